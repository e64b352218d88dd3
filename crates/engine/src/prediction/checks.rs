//! What a filter says about each observation before and after it sees it.
//!
//! The probability integral transform, or PIT, is the predictive distribution function at the observation (Dawid 1984).
//! For a count it is drawn uniformly between F(y − 1) and F(y) (Dunn & Smyth 1996). Under the true model, the values
//! of one series are independent and uniform.

use super::{Member, normalised};
use crate::exact::{Solution, kalman_predictions};
use crate::model::{Distribution, Guided, Marginal, Predictions, QUANTILE_LEVELS, Quantiles};
use crate::run::FilterRun;
use crate::{Random, Stopped};
use numbers::special::normal_cdf;
use numbers::{dot, sum, weighted_moments, weighted_quantiles};
use serde::{Deserialize, Serialize};

/// The checks of one step. A list is empty if its numbers are not known.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StepCheck {
    /// log p(y_t | the earlier observations).
    pub conditional_log_likelihood: f64,
    /// The filter's quantiles, for each component.
    pub quantiles: Vec<Quantiles>,
    /// The distribution of each series, given the earlier observations.
    pub predictive: Vec<Option<Marginal>>,
    /// The PIT of each series, which is `None` where the series is missing.
    pub pit: Vec<Option<f64>>,
}

/// Follows a filter, and checks each step.
pub struct Checker {
    /// The filter's weighted particles, one step back.
    before: Option<Member>,
    log_likelihood: f64,
    random: Random,
}

impl Checker {
    /// `stream` is the filter's random stream, which this does not advance.
    pub fn new(stream: &Random) -> Self {
        Self { before: None, log_likelihood: 0.0, random: stream.branch(0) }
    }

    /// Call this each time that the filter has been weighted.
    pub fn check(&mut self, FilterRun { model, filter, .. }: &FilterRun) -> Result<StepCheck, Stopped> {
        let (step, states) = (model.observations.step(filter.time()), filter.states());
        let now = Member::of_filter(model.model.clone(), filter);
        let mut predicted = self.before.replace(now).unwrap_or_else(|| Member {
            model: model.model.clone(),
            states: None,
            weights: vec![1.0; states.len()],
        });
        let (predictions, _) = predicted.advance(step, None, &mut self.random)?;
        let weights = normalised(predicted.weights);
        let all_series = 0..model.observations.width();
        let pit = |series: usize| {
            let weights = step.value(series).and(weights.as_ref())?;
            let [below, at_most] =
                predictions.below.each_ref().map(|cloud| dot(cloud.component(series), weights));
            let pit = (below + self.random.uniform() * (at_most - below)).clamp(0.0, 1.0);
            Some(with_resolved_tail(pit, step.value(series)?, &predictions, series, weights))
                .filter(|pit| !pit.is_nan())
        };
        let predictive = |series| Marginal::of_sample(predictions.draws.component(series), weights.as_ref()?);
        let quantiles =
            |component| weighted_quantiles(states.component(component), filter.weights(), QUANTILE_LEVELS);
        let earlier = std::mem::replace(&mut self.log_likelihood, filter.log_likelihood());
        Ok(StepCheck {
            conditional_log_likelihood: filter.log_likelihood() - earlier,
            quantiles: (0..states.dimension()).map(quantiles).collect(),
            predictive: all_series.clone().map(predictive).collect(),
            pit: all_series.map(pit).collect(),
        })
    }
}

/// An observation beyond all the particles has a tail probability that rests on the nearest one, and is far too small.
/// A normal distribution with the predictive mean and sd then gives a better estimate.
fn with_resolved_tail(
    pit: f64,
    observed: f64,
    predictions: &Predictions,
    series: usize,
    weights: &[f64],
) -> f64 {
    const FEWEST_PARTICLES: f64 = 5.0;
    let (is_upper, tail, one_particle) = (pit > 0.5, pit.min(1.0 - pit), dot(weights, weights));
    if tail >= one_particle {
        return pit;
    }
    let tails = predictions.below[usize::from(!is_upper)].component(series).iter().zip(weights);
    let terms: Vec<f64> =
        tails.map(|(below, weight)| weight * if is_upper { 1.0 - below } else { *below }).collect();
    if sum(&terms).powi(2) > FEWEST_PARTICLES * dot(&terms, &terms) {
        return pit;
    }
    let (mean, sd) = weighted_moments(predictions.draws.component(series), weights);
    let tail = normal_cdf(-(observed - mean).abs() / sd).min(one_particle).max(tail);
    if is_upper { 1.0 - tail } else { tail }
}

/// Returns the checks of the exact filter. Only the Kalman filter gives predictions.
pub fn exact_checks(problem: &Guided, solution: &Solution) -> Vec<StepCheck> {
    let is_continuous = |steps: &Vec<Vec<Option<Distribution>>>| {
        steps
            .iter()
            .flatten()
            .flatten()
            .all(|&distribution| Marginal::of_distribution(distribution).is_some())
    };
    let predictions = (solution.normal.as_ref())
        .and_then(|_| kalman_predictions(&*problem.model, &problem.observations))
        .filter(is_continuous)
        .unwrap_or_default();
    let check = |index: usize| {
        let (step, predicted) =
            (problem.observations.step(index), predictions.get(index).into_iter().flatten());
        let pit = |(series, distribution): (usize, &Option<Distribution>)| {
            Some(distribution.as_ref()?.probabilities_below(step.value(series)?)?[1])
        };
        let earlier = index.checked_sub(1).map_or(0.0, |earlier| solution.steps[earlier].log_likelihood);
        StepCheck {
            conditional_log_likelihood: solution.steps[index].log_likelihood - earlier,
            quantiles: solution.quantiles(index).unwrap_or_default(),
            predictive: predicted
                .clone()
                .map(|&distribution| Marginal::of_distribution(distribution?))
                .collect(),
            pit: predicted.enumerate().map(pit).collect(),
        }
    };
    (0..solution.steps.len()).map(check).collect()
}
