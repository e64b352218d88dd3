//! The maximum and the profiles of an exact likelihood, against which iterated filtering is measured.
//!
//! The simplex method finds local maxima, so it climbs from several starts. A run whose estimate is clearly higher still
//! refutes the answer, which is then withheld.

use super::arm::{Visit, Walk};
use super::simplex::{Vertex, maximise};
use super::{ArmSpec, Curve, CurveKind, CurvePoint, Fit, INTERVAL_DROP};
use crate::exact::{is_linear, log_likelihoods_above, may_exist};
use crate::model::{Guided, Proposal};
use numbers::{golden_ratio_point, sorted_by};
use serde::{Deserialize, Serialize};

pub const REFUTED_MAXIMUM: &str = "There is no exact maximum, as iterated filtering found a higher likelihood than the numerical optimiser did.";
const NO_LIKELIHOOD: &str = "There is no exact maximum, as the likelihood has no exact value.";
const TOO_SLOW: &str = "There is no exact maximum, as it could not be found within the limit on computation.";

/// The work that one maximum, profile or surface may take, in evaluations of a density.
const MAX_WORK: usize = 800_000_000;
/// The work of one step of a Kalman filter, for each component.
const KALMAN_STEP_WORK: usize = 100;
/// A climb needs at least about this many evaluations for each unknown.
const EVALUATIONS_EACH: usize = 60;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExactMaximum {
    pub values: Vec<f64>,
    pub log_likelihood: f64,
}

impl ExactMaximum {
    /// Returns a value that the true log-likelihood is almost certainly above, from an estimate and its error.
    pub fn lower_bound(log_likelihood: f64, error: f64) -> f64 {
        log_likelihood - 5.0 * error
    }

    /// A run whose `lower_bound` is above this refutes the maximum.
    pub fn highest_credible(log_likelihood: f64) -> f64 {
        log_likelihood + 1.0
    }
}

/// An exact log-likelihood, with a limit on the work that it may take.
pub struct ExactLikelihood<'a> {
    fit: &'a Fit,
    is_linear: bool,
    /// The least work that an evaluation counts as, and the most that it may take.
    work_each: [usize; 2],
    work_left: usize,
}

impl<'a> ExactLikelihood<'a> {
    /// Fails with a sentence if the likelihood cannot be evaluated this many times.
    pub fn new(fit: &'a Fit, values: &[f64], evaluations: usize) -> Result<Self, String> {
        let model = Self::model(fit, values).filter(may_exist).ok_or(NO_LIKELIHOOD)?;
        let least = KALMAN_STEP_WORK * fit.observations.steps() * model.model.describe().states.len();
        let (is_linear, most) = (is_linear(&*model.model, &fit.observations), MAX_WORK / evaluations.max(1));
        let is_quick =
            least <= most && (is_linear || log_likelihoods_above(&model, &[], &mut { most }).is_some());
        is_quick
            .then_some(Self { fit, is_linear, work_each: [least, 8 * most], work_left: MAX_WORK })
            .ok_or(TOO_SLOW.into())
    }

    fn model(fit: &Fit, values: &[f64]) -> Option<Guided> {
        Some(Guided::new((fit.family)(values)?, fit.observations.clone(), Proposal::Bootstrap))
    }

    /// Returns `None` once the work has run out, and NaN if this value cannot be calculated.
    pub fn at(&mut self, values: &[f64]) -> Option<f64> {
        let ([least, most], model) = (self.work_each, Self::model(self.fit, values));
        let mut unused = most;
        let log = model
            .map_or(Some(f64::NEG_INFINITY), |model| log_likelihoods_above(&model, &[], &mut unused)?.pop());
        self.work_left = self.work_left.checked_sub(least.max(most - unused))?;
        Some(log.unwrap_or(f64::NAN))
    }

    fn sizes(&self, point: &[f64]) -> Vec<f64> {
        let size = |(parameter, coordinate): (&super::FreeParameter, &f64)| {
            if parameter.has_natural_unit() { 0.4 } else { 0.1 * coordinate.abs().max(1.0) }
        };
        self.fit.parameters.iter().zip(point).map(size).collect()
    }

    fn climb(&mut self, start: Vec<f64>, fixed: Option<usize>) -> Option<Vertex> {
        let (fit, tolerance, mut sizes) =
            (self.fit, if self.is_linear { 1e-9 } else { 1e-4 }, self.sizes(&start));
        fixed.into_iter().for_each(|fixed| sizes[fixed] = 0.0);
        maximise(
            &mut |point| Some(self.at(&fit.values(point))?.max(f64::NEG_INFINITY)),
            start,
            &sizes,
            tolerance,
        )
    }

    /// A climb also ends at the edge of the region where the likelihood can be calculated, which is no maximum.
    fn is_surrounded(&mut self, point: &[f64]) -> bool {
        let sizes = self.sizes(point);
        (0..2 * point.len()).all(|side| {
            let mut near = point.to_vec();
            near[side / 2] += sizes[side / 2] * if side % 2 == 0 { 0.05 } else { -0.05 };
            self.at(&self.fit.values(&near)).is_some_and(|log| !log.is_nan())
        })
    }
}

impl Fit {
    /// Fails with a sentence that says why there is no exact maximum.
    pub fn exact_maximum(&self) -> Result<ExactMaximum, String> {
        let own = self.start_point();
        let mut exact = ExactLikelihood::new(self, &self.values(&own), 3 * EVALUATIONS_EACH * own.len())?;
        let start = |number: usize| {
            let disperse = |(unknown, parameter): (usize, &super::FreeParameter)| {
                let unit = if parameter.has_natural_unit() { 2.0 } else { 0.1 * own[unknown].abs().max(1.0) };
                parameter.dispersed(golden_ratio_point(number * (2 * unknown + 1) + unknown), unit)
            };
            if number == 0 { own.clone() } else { self.parameters.iter().enumerate().map(disperse).collect() }
        };
        let starts = if exact.is_linear { 8 } else { 2 };
        let tops: Vec<Vertex> = (0..starts).map_while(|number| exact.climb(start(number), None)).collect();
        let has_enough = tops.len() >= 2;
        let (point, log_likelihood) = sorted_by(tops, |(_, height)| *height).pop().ok_or(TOO_SLOW)?;
        exact.work_left = MAX_WORK;
        let is_found = has_enough && log_likelihood.is_finite() && exact.is_surrounded(&point);
        is_found.then(|| ExactMaximum { values: self.values(&point), log_likelihood }).ok_or(TOO_SLOW.into())
    }

    /// Returns `None` if the curve cannot be calculated within the limit on computation.
    pub fn exact_curve(&self, maximum: &ExactMaximum, kind: CurveKind, unknown: usize) -> Option<Curve> {
        let (centre, top) = (self.point(&maximum.values), maximum.log_likelihood);
        let others = if kind == CurveKind::Profile { centre.len() - 1 } else { 0 };
        let mut exact =
            ExactLikelihood::new(self, &maximum.values, 50 * (1 + EVALUATIONS_EACH * others)).ok()?;
        let first_step = 0.05 * exact.sizes(&centre)[unknown];
        let (cutoff, parameter, mut points) = (top - INTERVAL_DROP, &self.parameters[unknown], Vec::new());
        let mut visit = |walk: &mut Walk, distance: f64| {
            let guess = walk.guess(distance);
            let (point, log_likelihood) = match kind {
                CurveKind::Slice => (guess.clone(), exact.at(&self.values(&guess))?),
                CurveKind::Profile => exact.climb(guess, Some(unknown))?,
            };
            points.push(CurvePoint { value: parameter.value(point[unknown]), log_likelihood, error: 0.0 });
            walk.add(Visit { distance, log_likelihood, point });
            (!log_likelihood.is_nan()).then_some(())
        };
        let mut interval = [None; 2];
        for (end, is_upward) in interval.iter_mut().zip([false, true]) {
            let mut walk =
                Walk::new(self, ArmSpec { kind, unknown, is_upward }, centre.clone(), top, first_step);
            while let Some(distance) = walk.next_distance() {
                visit(&mut walk, distance)?;
            }
            // Bisection then locates the outermost crossing of the cutoff.
            for _ in 0..12 {
                let inside = walk.visited.iter().rposition(|visit| visit.log_likelihood >= cutoff)?;
                let [near, far, ..] = &walk.visited[inside..] else { break };
                *end = Some(parameter.value(0.5 * (near.point[unknown] + far.point[unknown])));
                let middle = 0.5 * (near.distance + far.distance);
                visit(&mut walk, middle)?;
            }
        }
        points.push(CurvePoint { value: maximum.values[unknown], log_likelihood: top, error: 0.0 });
        let points = sorted_by(points, |point| point.value);
        let smooth = points.iter().map(|point| (point.value, point.log_likelihood)).collect();
        Some(Curve { unknown, points, smooth, cutoff, interval })
    }
}
