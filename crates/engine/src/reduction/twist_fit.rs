//! Fits the twisting functions, backwards in time.
//!
//! The ideal ψ_t is g_t times the mean of ψ_{t+1} after a transition. Its log is fitted by a quadratic, at normal points
//! that have the mean and the sd of a small pilot filter. For a linear Gaussian model the fit is exact.

use super::Twisting;
use super::twisted::{Twisted, log_observation, structure_of};
use crate::model::{Guided, Proposal, StateSpace, Twist};
use crate::{Cloud, FeynmanKac, Filter, Random, Resampling};
use nalgebra::{DMatrix, DVector};
use numbers::special::quick_normal_quantile;
use numbers::{root_mean_square, sample_moments};
use std::sync::Arc;

/// The cost of the regression grows as the sixth power of the dimension.
pub const MAX_TWISTED_DIMENSION: usize = 24;
const PILOT_PARTICLES: usize = 64;
/// A fit whose residuals are this small is exact, apart from rounding.
const EXACT: f64 = 1e-10;

/// The mean and the sd of each component, around which one step's twist must be good.
type Region = Vec<(f64, f64)>;

pub(super) fn fit(plain: &Guided, twisting: Twisting, random: &mut Random) -> Arc<dyn StateSpace> {
    let regression = Regression::new(plain.dimension());
    let has_normal_start = structure_of(&*plain.model).has_normal_start(plain.observations.step(0));
    let mut regions = vec![vec![(0.0, 1.0); plain.dimension()]; plain.observations.steps()];
    let mut pilot = Guided::new(plain.model.clone(), plain.observations.clone(), Proposal::Bootstrap);
    for _ in 0..=twisting.refits {
        find_regions(&pilot, &mut regions, random);
        let (twists, misfit) = fit_backwards(plain, twisting, &regression, &regions, random);
        let model = Arc::new(Twisted { plain: plain.model.clone(), twists, has_normal_start });
        pilot = Guided::new(model, plain.observations.clone(), Proposal::Typed);
        if misfit < EXACT {
            break;
        }
    }
    pilot.model
}

/// Runs a pilot filter. If it stops, the later regions stay as they were.
fn find_regions(pilot: &Guided, regions: &mut [Region], random: &mut Random) {
    let mut filter = Filter::new(&[PILOT_PARTICLES], Resampling::Systematic, 1.0).expect("the settings are valid");
    for region in regions {
        if filter.step(pilot, random).is_err() {
            return;
        }
        for (component, place) in region.iter_mut().enumerate() {
            let values = filter.states().component(component);
            // A twisted pilot's particles have already seen the observation before they are weighted.
            let (mut mean, mut sd) = sample_moments(values);
            if pilot.proposal == Proposal::Bootstrap {
                let (weighted_mean, weighted_sd) = numbers::weighted_moments(values, filter.weights());
                (mean, sd) = (weighted_mean, weighted_sd.max(0.1 * sd));
            }
            // Along a component that does not vary, any width gives the same twist.
            *place = (mean, if sd > 1e-12 * mean.abs() { sd } else { 1e-3 * mean.abs().max(1e-3) });
        }
    }
}

/// Returns the twists, and the largest root mean square residual.
fn fit_backwards(
    plain: &Guided,
    twisting: Twisting,
    regression: &Regression,
    regions: &[Region],
    random: &mut Random,
) -> (Vec<Twist>, f64) {
    let (last, structure) = (regions.len() - 1, structure_of(&*plain.model));
    let ahead = twisting.look_ahead.map_or(last, |steps| steps.min(last));
    // Each of these has the last step that it looks at, and the twist for the step after the current one.
    let mut later: Vec<(usize, Option<Twist>)> = Vec::new();
    let (mut twists, mut misfit, count) = (Vec::new(), 0.0_f64, regression.points.len());
    let (mut of_observation, mut logs) = (vec![0.0; count], vec![0.0; count]);
    for (step, region) in regions.iter().enumerate().rev() {
        let points = regression.points_in(region);
        log_observation(&*plain.model, plain.observations.step(step), &points, &mut of_observation, random);
        later.retain(|(end, _)| *end <= step + ahead);
        later.extend((step >= ahead).then_some((step, None)));
        for (_, twist) in &mut later {
            match twist {
                Some(next) => structure.log_mean_twist(next, plain.observations.step(step + 1), &points, &mut logs),
                None => logs.fill(0.0),
            }
            numbers::add_scaled(&mut logs, 1.0, &of_observation);
            let (fitted, residual) = regression.fit(&logs, region);
            (*twist, misfit) = (Some(fitted), misfit.max(residual));
        }
        twists.extend(later[0].1.clone());
    }
    twists.reverse();
    (twists, misfit)
}

/// A least-squares fit of a quadratic at standard points. The points are the same at every step, so it is solved once.
struct Regression {
    points: Cloud,
    /// The pair of components of each quadratic term.
    pairs: Vec<(usize, usize)>,
    features: DMatrix<f64>,
    solver: DMatrix<f64>,
}

impl Regression {
    fn new(dimension: usize) -> Self {
        let pairs: Vec<_> = (0..dimension).flat_map(|row| (0..=row).map(move |column| (row, column))).collect();
        let terms = 1 + dimension + pairs.len();
        let (count, mut random) = (2 * terms + 10, Random::new(0, 0));
        let mut points = Cloud::new(dimension, count);
        for component in 0..dimension {
            let values = points.component_mut(component);
            (0..).zip(values.iter_mut()).for_each(|(rank, value)| *value = quick_normal_quantile((f64::from(rank) + 0.5) / count as f64));
            random.shuffle(values);
        }
        let features = DMatrix::from_fn(count, terms, |point, term| match term.checked_sub(1) {
            None => 1.0,
            Some(component) if component < dimension => points.component(component)[point],
            Some(term) => {
                let (row, column) = pairs[term - dimension];
                points.component(row)[point] * points.component(column)[point]
            }
        });
        let gram = (features.transpose() * &features).cholesky().expect("there are twice as many points as terms");
        Self { solver: gram.solve(&features.transpose()), points, pairs, features }
    }

    fn points_in(&self, region: &Region) -> Cloud {
        let mut points = self.points.clone();
        for (component, &(mean, sd)) in region.iter().enumerate() {
            numbers::map(points.component_mut(component), |score| mean + score * sd);
        }
        points
    }

    /// Returns the twist and its root mean square residual. A poor fit is flattened, because the weights divide by it.
    fn fit(&self, logs: &[f64], region: &Region) -> (Twist, f64) {
        let (dimension, logs) = (region.len(), DVector::from_column_slice(logs));
        let mut terms = &self.solver * &logs;
        let factor = |row: usize, column: usize| if row == column { -2.0 } else { -1.0 };
        let mut curvature = DMatrix::zeros(dimension, dimension);
        for (&(row, column), term) in self.pairs.iter().zip(terms.iter().skip(1 + dimension)) {
            (curvature[(row, column)], curvature[(column, row)]) = (factor(row, column) * term, factor(row, column) * term);
        }
        let curvature = positive_part(curvature);
        for (&(row, column), term) in self.pairs.iter().zip(terms.iter_mut().skip(1 + dimension)) {
            *term = curvature[(row, column)] / factor(row, column);
        }
        let residual = root_mean_square((&self.features * &terms - logs).iter().copied());
        if !residual.is_finite() {
            return (Twist::flat(dimension), f64::INFINITY);
        }
        let (strength, sd) = (residual.max(1.0).recip(), |component: usize| region[component].1);
        let entry = |place: usize| strength * curvature[place] / (sd(place / dimension) * sd(place % dimension));
        let twist = Twist {
            centre: region.iter().map(|&(mean, _)| mean).collect(),
            slope: (0..dimension).map(|component| strength * terms[1 + component] / sd(component)).collect(),
            curvature: (0..dimension * dimension).map(entry).collect(),
        };
        (twist, residual)
    }
}

/// Keeps what a Cholesky factorisation with pivoting finds before its pivots stop being positive. That is all of a
/// positive semi-definite matrix.
fn positive_part(mut rest: DMatrix<f64>) -> DMatrix<f64> {
    let mut kept = DMatrix::zeros(rest.nrows(), rest.nrows());
    for _ in 0..rest.nrows() {
        let (best, pivot) = rest.diagonal().argmax();
        if pivot <= 0.0 || pivot.is_nan() {
            break;
        }
        let column = rest.column(best).map(|entry| entry.max(-pivot).min(pivot) / pivot.sqrt());
        let square = DMatrix::from_fn(rest.nrows(), rest.nrows(), |row, other| column[row] * column[other]);
        kept += &square;
        rest -= square;
    }
    kept
}
