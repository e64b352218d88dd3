//! Fits the twisting functions, backwards in time.
//!
//! The ideal ψ_t is g_t times the mean of ψ_{t+1} after a transition. Its log is fitted by a quadratic, at normal points
//! that have the mean and the sd of a small pilot filter. For a linear Gaussian model the fit is exact, and
//! the Kalman smoother takes the place of the pilot.

use super::Twisting;
use super::twisted::{Twisted, log_observation, structure_of};
use crate::model::{Guided, Proposal, Smoothed, StateSpace, Twist};
use crate::{Cloud, FeynmanKac, Filter, Random, Resampling};
use nalgebra::{DMatrix, DVector};
use numbers::special::quick_normal_quantile;
use numbers::{root_mean_square, sample_moments, weighted_moments};
use std::sync::Arc;

/// The cost of the regression grows as the sixth power of the dimension.
pub const MAX_TWISTED_DIMENSION: usize = 24;
const PILOT_PARTICLES: usize = 64;
/// The least and the greatest ratio of a twist's floor to its typical mean. The least keeps the weights that remove the
/// twist bounded.
const FLOORS: [f64; 2] = [0.03, 0.5];

/// The mean and the sd of each component, around which one step's twist must be good.
type Region = Vec<(f64, f64)>;

/// Along a component that does not vary, any width gives the same twist.
fn with_width((mean, sd): (f64, f64)) -> (f64, f64) {
    (mean, if sd > 1e-12 * mean.abs() { sd } else { 1e-3 * mean.abs().max(1e-3) })
}

pub(super) fn fit(plain: &Guided, twisting: Twisting, random: &mut Random) -> Arc<dyn StateSpace> {
    let (regression, structure) = (Regression::new(plain.dimension()), structure_of(&*plain.model));
    let has_normal_start = structure.has_normal_start(plain.observations.step(0));
    let twisted = |twists, log_floors| {
        Arc::new(Twisted { plain: plain.model.clone(), twists, log_floors, has_normal_start })
    };
    let kalman = plain.model.capabilities().symbolic_kalman;
    if let Some(Smoothed { mean, sd }) = kalman.and_then(|model| model.kalman_smoother(&plain.observations)) {
        let region =
            |(means, sds): (Vec<f64>, Vec<f64>)| means.into_iter().zip(sds).map(with_width).collect();
        let regions: Vec<Region> = mean.into_iter().zip(sd).map(region).collect();
        return twisted(fit_backwards(plain, twisting, &regression, &regions, random).0, Vec::new());
    }

    let mut regions = vec![vec![(0.0, 1.0); plain.dimension()]; plain.observations.steps()];
    let mut pilot = Guided::new(plain.model.clone(), plain.observations.clone(), Proposal::Bootstrap);
    let mut strength = 1.0;
    for refits in 0..=twisting.refits {
        let before_weighting = find_regions(&pilot, &mut regions, random);
        if refits == 0 {
            strength = quadratic_share(plain, &regression, &before_weighting, random).powi(6);
        }
        let (mut twists, misfit) = fit_backwards(plain, twisting, &regression, &regions, random);
        twists
            .iter_mut()
            .flat_map(|twist| twist.slope.iter_mut().chain(&mut twist.curvature))
            .for_each(|term| *term *= strength);
        let log_floor = |step: usize| {
            let centre = |earlier: usize| regions[earlier].iter().map(|&(mean, _)| mean).collect::<Vec<_>>();
            let (parent, mut typical) =
                (step.checked_sub(1).map(|earlier| Cloud::repeat(&centre(earlier), 1)), [0.0]);
            if step > 0 || has_normal_start {
                structure.log_mean_twist(
                    &twists[step],
                    plain.observations.step(step),
                    parent.as_ref(),
                    &mut typical,
                );
            }
            (FLOORS[1] * misfit).max(FLOORS[0]).ln() + if typical[0].is_finite() { typical[0] } else { 0.0 }
        };
        let log_floors = (0..twists.len()).map(log_floor).collect();
        pilot = Guided::new(twisted(twists, log_floors), plain.observations.clone(), Proposal::Typed);
    }
    pilot.model
}

/// Runs a pilot filter, and returns the regions of its particles before they are weighted. If it stops, the later
/// `regions` stay as they were.
fn find_regions(pilot: &Guided, regions: &mut [Region], random: &mut Random) -> Vec<Region> {
    let mut filter =
        Filter::new(&[PILOT_PARTICLES], Resampling::Systematic, 1.0).expect("the settings are valid");
    let of_step = |region: &mut Region| {
        filter.step(pilot, random).ok()?;
        let components =
            || (0..filter.states().dimension()).map(|component| filter.states().component(component));
        let moved: Region = components().map(sample_moments).map(with_width).collect();
        let weighted = |(values, &(_, moved_sd)): (&[f64], &(f64, f64))| {
            let (mean, sd) = weighted_moments(values, filter.weights());
            (mean, sd.max(0.1 * moved_sd))
        };
        // A twisted pilot's particles have already seen the observation before they are weighted.
        *region = if pilot.proposal == Proposal::Bootstrap {
            components().zip(&moved).map(weighted).collect()
        } else {
            moved.clone()
        };
        Some(moved)
    };
    regions.iter_mut().map_while(of_step).collect()
}

/// Returns the share of the steps at which log g is roughly quadratic over all that the bootstrap filter predicts. If it
/// is not, the state may have several modes, and a twist would favour one of them.
fn quadratic_share(
    plain: &Guided,
    regression: &Regression,
    predicted: &[Region],
    random: &mut Random,
) -> f64 {
    let mut logs = vec![0.0; regression.points.len()];
    let is_poor = |&(step, region): &(usize, &Region)| {
        log_observation(
            &*plain.model,
            plain.observations.step(step),
            &regression.points_in(region),
            &mut logs,
            random,
        );
        regression.fit(&logs, region).1 > (0.15 * sample_moments(&logs).1).max(1.0)
    };
    1.0 - predicted.iter().enumerate().filter(is_poor).count() as f64 / predicted.len().max(1) as f64
}

/// Returns the twists, and the mean over the steps of their mean squared residuals, each counted as at most 1.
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
    let (mut twists, mut misfit, count) = (Vec::new(), 0.0, regression.points.len());
    let (mut of_observation, mut logs) = (vec![0.0; count], vec![0.0; count]);
    for (step, region) in regions.iter().enumerate().rev() {
        let points = regression.points_in(region);
        log_observation(&*plain.model, plain.observations.step(step), &points, &mut of_observation, random);
        later.retain(|(end, _)| *end <= step + ahead);
        later.extend((step >= ahead).then_some((step, None)));
        for (rank, (_, twist)) in later.iter_mut().enumerate() {
            match twist {
                Some(next) => structure.log_mean_twist(
                    next,
                    plain.observations.step(step + 1),
                    Some(&points),
                    &mut logs,
                ),
                None => logs.fill(0.0),
            }
            numbers::add_scaled(&mut logs, 1.0, &of_observation);
            let (fitted, residual) = regression.fit(&logs, region);
            *twist = Some(fitted);
            if rank == 0 {
                misfit += residual.min(1.0).powi(2) / regions.len() as f64;
            }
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
        let pairs: Vec<_> =
            (0..dimension).flat_map(|row| (0..=row).map(move |column| (row, column))).collect();
        let terms = 1 + dimension + pairs.len();
        let (count, mut random) = (2 * terms + 10, Random::new(0, 0));
        let mut points = Cloud::new(dimension, count);
        for component in 0..dimension {
            let values = points.component_mut(component);
            (0..).zip(values.iter_mut()).for_each(|(rank, value)| {
                *value = quick_normal_quantile((f64::from(rank) + 0.5) / count as f64)
            });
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
        let gram =
            (features.transpose() * &features).cholesky().expect("there are twice as many points as terms");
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
            (curvature[(row, column)], curvature[(column, row)]) =
                (factor(row, column) * term, factor(row, column) * term);
        }
        let curvature = positive_part(curvature);
        for (&(row, column), term) in self.pairs.iter().zip(terms.iter_mut().skip(1 + dimension)) {
            *term = curvature[(row, column)] / factor(row, column);
        }
        let residual = root_mean_square((&self.features * &terms - &logs).iter().copied());
        if !residual.is_finite() {
            return (Twist::flat(dimension), f64::INFINITY);
        }
        let (strength, sd) = (residual.max(1.0).recip(), |component: usize| region[component].1);
        let entry =
            |place: usize| strength * curvature[place] / (sd(place / dimension) * sd(place % dimension));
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
