//! Estimates of the likelihood at fixed parameters, and of how sharply it falls in each coordinate.

use super::Fit;
use crate::filter::InvalidSummary;
use crate::model::Guided;
use crate::run::{FilterRun, Particles};
use crate::{Phase, Random, Stopped};
use numbers::{Extent, Spread, log_add};
use serde::{Deserialize, Serialize};

/// The number of filters behind an estimate that is reported with its error.
pub const FILTERS: usize = 10;

/// The mean of several filters' estimates of the likelihood.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evaluation {
    /// The log of that mean. It is −∞ if every filter stopped.
    pub log_likelihood: f64,
    /// Its Monte Carlo standard error.
    pub error: f64,
    /// The increase of `log_likelihood` at each step.
    pub conditional: Vec<f64>,
    /// Why the last filter stopped, if they all did.
    pub stopped: Option<Stopped>,
}

impl Fit {
    /// Returns `None` if these values are not valid for the model.
    pub fn model_at(&self, values: &[f64]) -> Option<Guided> {
        Some(Guided::new((self.family)(values)?, self.observations.clone(), self.settings.filter.proposal))
    }

    /// Also returns the invalid particles of the filters.
    pub fn evaluate(
        &self,
        values: &[f64],
        particles: usize,
        filters: usize,
        random: &mut Random,
    ) -> (Evaluation, InvalidSummary) {
        let settings = self.settings.filter.with_particles(Particles::Constant(particles));
        let (mut totals, mut logs) = (vec![f64::NEG_INFINITY; self.observations.steps()], Vec::new());
        let (mut invalid, mut stopped) = (InvalidSummary::default(), None);
        for model in self.model_at(values).iter().cycle().take(filters) {
            let mut run = FilterRun::new(model.clone(), &settings, random.fork());
            let add = |total: &mut f64| {
                run.advance_to(Phase::Weighted)
                    .map(|()| *total = log_add(*total, run.filter.log_likelihood()))
            };
            stopped = totals.iter_mut().try_for_each(add).err();
            invalid.merge(run.filter.invalid());
            logs.push(run.filter.log_likelihood());
        }
        let Spread { centre, reach } = Spread::of_log_mean_exp(&logs);
        let stopped = (!centre.is_finite()).then(|| {
            stopped.unwrap_or_else(|| Stopped::new(0, "the model does not accept these parameter values"))
        });
        let mut earlier = (filters as f64).ln();
        let conditional = totals.iter().map(|&total| total - std::mem::replace(&mut earlier, total));
        let conditional = conditional.take_while(|log| log.is_finite()).collect();
        (Evaluation { log_likelihood: centre, error: reach, conditional, stopped }, invalid)
    }

    /// One small filter's estimate of the log-likelihood.
    pub fn rough_log_likelihood(&self, values: &[f64], random: &mut Random) -> f64 {
        let particles = (self.particles() / 2).max(self.particles().min(100));
        self.evaluate(values, particles, 1, random).0.log_likelihood
    }

    /// Returns each coordinate's rough standard error, with the others held fixed. It finds a step over which the
    /// log-likelihood bends by much more than its noise, and takes the log-likelihood to be quadratic over that step.
    pub(super) fn resolution(&self, point: &[f64], earlier: Option<&[f64]>, random: &mut Random) -> Vec<f64> {
        let mut at = |unknown: usize, shift: f64| {
            let mut shifted = point.to_vec();
            shifted[unknown] += shift;
            self.rough_log_likelihood(&self.values(&shifted), random)
        };
        if point.is_empty() {
            return Vec::new();
        }
        let centres = [(); 3].map(|()| at(0, 0.0));
        let (centre, noise) = (numbers::sum(&centres) / 3.0, Extent::of(centres).span());
        let (wanted, root_steps) = ((6.0 * noise).max(8.0), (self.observations.steps() as f64).sqrt());
        let resolve = |unknown: usize| {
            let largest = self.largest_unit(unknown);
            let guess = earlier.map_or(largest / root_steps, |earlier| earlier[unknown]);
            if !centre.is_finite() {
                return guess;
            }
            let (mut shift, mut bend) = ((guess * (2.0 * wanted).sqrt()).min(3.0 * largest), 0.0);
            for tries_left in (0..6).rev() {
                bend = (2.0 * centre - at(unknown, shift) - at(unknown, -shift)).abs();
                let is_found = bend < 6.0 * wanted && (bend > wanted || shift >= 3.0 * largest);
                if is_found || tries_left == 0 {
                    break;
                }
                shift = (shift * (2.5 * wanted / bend).sqrt().clamp(0.1, 4.0)).min(3.0 * largest);
            }
            (shift / bend.min(1e4 * wanted).sqrt()).min(largest)
        };
        (0..point.len()).map(resolve).collect()
    }
}
