//! One search of iterated filtering: passes over the data, with random steps that shrink geometrically.
//!
//! The first steps are large enough to cross the parameter space. The last are a fraction of each parameter's standard
//! error, so that the swarm settles on the maximum of the whole likelihood and not of its last observations.

use super::swarm::PerturbedModel;
use super::{Evaluation, Fit, Part, likelihood};
use crate::filter::Resampler;
use crate::{Cloud, Filter, Random, Resampling};
use serde::{Deserialize, Serialize};

/// The sd of a coordinate's random steps over the first pass, in its natural unit.
const FIRST_SD: f64 = 0.6;
/// The same sd over the last pass, in standard errors.
const LAST_SD: f64 = 0.2;
/// The standard errors are measured this many times in a search, because they change as it climbs.
const MEASUREMENTS: usize = 5;
/// The share of the passes, at the end, whose means are averaged into the estimate.
const AVERAGED_SHARE: f64 = 0.2;
const STARTS_TRIED: usize = 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SearchEnd {
    pub start: Vec<f64>,
    pub values: Vec<f64>,
    pub evaluation: Evaluation,
}

pub struct Search {
    /// The mean coordinates at the start and after each pass.
    means: Vec<Vec<f64>>,
    swarm: Cloud,
    resolution: Vec<f64>,
    /// The unknown that a profile holds fixed.
    fixed: Option<usize>,
    passes: usize,
    /// The point in the cooling schedule at which the search starts, from 0 to 1.
    first_coolness: f64,
    /// The log-likelihood of the latest pass, with the parameters' random steps. It is −∞ if that pass stopped.
    pub log_likelihood: f64,
    random: Random,
}

impl Search {
    /// Search 0 starts from the model's own values, and the others from dispersed ones.
    pub fn from_start(fit: &Fit, number: usize) -> Self {
        let (mut random, own) = (fit.stream_of(Part::Search, number), fit.start_point());
        let mut search = Self::new(fit, own.clone(), fit.resolution(&own, None, &mut random), random);
        for _ in (0..STARTS_TRIED).filter(|_| number > 0) {
            let disperse = |unknown: usize| {
                let unit = search.unit(fit, unknown);
                fit.parameters[unknown].dispersed(search.random.uniform(), unit)
            };
            let point: Vec<f64> = (0..own.len()).map(disperse).collect();
            (search.swarm, search.means) = (Cloud::repeat(&point, fit.particles()), vec![point]);
            if fit.rough_log_likelihood(&search.estimate(fit), &mut search.random).is_finite() {
                break;
            }
        }
        search
    }

    /// Starts near a maximum, with one unknown held fixed.
    pub(super) fn holding(
        fit: &Fit,
        fixed: usize,
        point: Vec<f64>,
        resolution: Vec<f64>,
        random: Random,
    ) -> Self {
        let passes = if point.len() > 1 { fit.settings.iterations.div_ceil(2) } else { 0 };
        Self { fixed: Some(fixed), passes, first_coolness: 0.35, ..Self::new(fit, point, resolution, random) }
    }

    fn new(fit: &Fit, point: Vec<f64>, resolution: Vec<f64>, random: Random) -> Self {
        Self {
            swarm: Cloud::repeat(&point, fit.particles()),
            passes: if point.is_empty() { 0 } else { fit.settings.iterations },
            means: vec![point],
            resolution,
            fixed: None,
            first_coolness: 0.0,
            log_likelihood: f64::NEG_INFINITY,
            random,
        }
    }

    pub fn passes_done(&self) -> usize {
        self.means.len() - 1
    }

    /// A moderate change in a coordinate. Without a natural unit, it is what one observation could resolve.
    fn unit(&self, fit: &Fit, unknown: usize) -> f64 {
        let parameter = &fit.parameters[unknown];
        let observations = if parameter.is_of_initial_state { 16 } else { fit.observations.steps() };
        match parameter.has_natural_unit() {
            true => 1.0,
            false => (self.resolution[unknown] * (observations as f64).sqrt()).min(fit.largest_unit(unknown)),
        }
    }

    fn step_sds(&self, fit: &Fit) -> Vec<f64> {
        let done = self.passes_done() as f64 / (self.passes as f64 - 1.0).max(1.0);
        let coolness = self.first_coolness + (1.0 - self.first_coolness) * done;
        let sd = |unknown: usize| {
            let (first, last) = (FIRST_SD * self.unit(fit, unknown), LAST_SD * self.resolution[unknown]);
            first * (last / first).powf(coolness) * f64::from(self.fixed != Some(unknown))
        };
        (0..fit.parameters.len()).map(sd).collect()
    }

    /// Makes one pass, and returns true. Returns false if the search is over.
    pub fn pass(&mut self, fit: &Fit) -> bool {
        let done = self.passes_done();
        if done >= self.passes {
            return false;
        }
        if self.fixed.is_none() && done > 0 && done.is_multiple_of(self.passes.div_ceil(MEASUREMENTS)) {
            self.resolution = fit.resolution(&self.means[done], Some(&self.resolution), &mut self.random);
        }
        self.log_likelihood = f64::NEG_INFINITY;
        // A pass that stops has learnt nothing, and the next one tries again from the same swarm.
        if let Some(swarm) = self.filter_once(fit) {
            self.swarm = swarm;
        }
        let mean = |unknown: usize| {
            let limit = fit.parameters[unknown].limit();
            (numbers::sum(self.swarm.component(unknown)) / self.swarm.len() as f64).clamp(-limit, limit)
        };
        self.means.push((0..fit.parameters.len()).map(mean).collect());
        true
    }

    fn filter_once(&mut self, fit: &Fit) -> Option<Cloud> {
        let (sds, settings) = (self.step_sds(fit), &fit.settings.filter);
        let model = PerturbedModel::new(fit, &self.swarm, &sds, &self.mean(fit))?;
        let mut filter = Filter::new(&[fit.particles()], settings.resampling, settings.ess_threshold).ok()?;
        (0..fit.observations.steps()).try_for_each(|_| filter.step(&model, &mut self.random)).ok()?;
        self.log_likelihood = filter.log_likelihood();
        let (mut chosen, mut weighted, mut swarm) = (Vec::new(), Cloud::default(), Cloud::default());
        Resampler::new(Resampling::Systematic).resample(
            filter.weights(),
            fit.particles(),
            &mut self.random,
            &mut chosen,
        );
        weighted.copy_components(filter.states(), model.state_dimension..filter.states().dimension());
        swarm.gather(&weighted, &chosen);
        Some(swarm)
    }

    /// The values at the swarm's mean.
    pub fn mean(&self, fit: &Fit) -> Vec<f64> {
        fit.values(&self.means[self.passes_done()])
    }

    /// The values of up to `count` particles of the swarm.
    pub fn sample(&self, fit: &Fit, count: usize) -> Vec<Vec<f64>> {
        numbers::evenly_spaced(self.swarm.len(), count)
            .map(|particle| fit.values(&self.swarm.state(particle)))
            .collect()
    }

    /// Averages the last passes, which removes much of the noise that resampling adds to the swarm's mean.
    pub(super) fn final_point(&self) -> Vec<f64> {
        let last = &self.means[self.passes_done() - (AVERAGED_SHARE * self.passes_done() as f64) as usize..];
        let mean = |unknown: usize| last.iter().map(|point| point[unknown]).sum::<f64>() / last.len() as f64;
        (0..last[0].len()).map(mean).collect()
    }

    fn estimate(&self, fit: &Fit) -> Vec<f64> {
        fit.values(&self.final_point())
    }

    /// Estimates the likelihood where the search has ended, with ordinary filters.
    pub fn end(&mut self, fit: &Fit) -> SearchEnd {
        let values = self.estimate(fit);
        let (evaluation, _) = fit.evaluate(&values, fit.particles(), likelihood::FILTERS, &mut self.random);
        SearchEnd { start: fit.values(&self.means[0]), values, evaluation }
    }
}
