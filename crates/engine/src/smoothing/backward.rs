//! Forward filtering, backward sampling, or FFBS (Godsill, Doucet & West 2004). A path at x_t takes particle j as its
//! parent with probability proportional to W_{t−1}^j·f(x_t | x_{t−1}^j).
//!
//! Those probabilities cost O(N) for each path. But the true parent of a weighted particle already has that
//! distribution. One Metropolis step from it keeps the distribution and removes much of the dependence on the
//! genealogy, at a cost of O(1) (Bunch & Godsill 2013; Dau & Chopin 2023).

use super::History;
use crate::filter::Resampler;
use crate::model::Guided;
use crate::{Cloud, Random, Resampling};
use numbers::{add_scaled, largest, scale, sum};
use std::hint::select_unpredictable;

/// Writes log f from each parent to the state with the same index, plus log g if g depends on the parent.
fn log_links(model: &Guided, step: usize, parents: &Cloud, states: &Cloud, out: &mut Vec<f64>) {
    let step = model.observations.step(step);
    out.resize(states.len(), 0.0);
    let density = model.model.capabilities().transition_density.expect("the method checked for a density");
    density.log_transitions(step, Some(parents), states, out);
    if model.model.describe().likelihood_uses_parent && step.is_observed() {
        let mut logs = vec![0.0; out.len()];
        model.model.log_likelihood(step, Some(parents), states, &mut logs);
        add_scaled(out, 1.0, &logs);
    }
}

/// Returns each parent's probability, given a state at `step`. Returns `None` if no parent could have produced that
/// state.
pub fn backward_weights(
    model: &Guided,
    step: usize,
    parents: &Cloud,
    weights: &[f64],
    state: &[f64],
) -> Option<Vec<f64>> {
    let mut probabilities = Vec::new();
    log_links(model, step, parents, &Cloud::repeat(state, parents.len()), &mut probabilities);
    probabilities
        .iter_mut()
        .zip(weights)
        .filter(|(_, weight)| **weight == 0.0)
        .for_each(|(log, _)| *log = f64::NEG_INFINITY);
    let peak = Some(largest(&probabilities)).filter(|peak| peak.is_finite())?;
    probabilities.iter_mut().for_each(|log| *log -= peak);
    numbers::exp_in_place(&mut probabilities);
    numbers::update(&mut probabilities, weights, |link, weight| link * weight);
    let total = Some(sum(&probabilities)).filter(|total| total.is_normal())?;
    scale(&mut probabilities, total.recip());
    Some(probabilities)
}

/// Returns a stride near `count` over the golden ratio, which visits each of `count` positions on a ring once.
fn golden_stride(count: usize) -> usize {
    fn common_divisor(a: usize, b: usize) -> usize {
        if b == 0 { a } else { common_divisor(b, a % b) }
    }
    ((0.618_034 * count as f64) as usize..count)
        .find(|&stride| common_divisor(count, stride) == 1)
        .unwrap_or(1)
}

/// A set of paths that are sampled backwards together.
pub struct Backward {
    /// Each path's particle at the earliest step that has been reached.
    pub indices: Vec<u32>,
    states: Cloud,
    masses: Vec<f64>,
    random: Random,
    resampler: Resampler,
    stride: usize,
    systematic_sample: Vec<u32>,
    proposed: Vec<u32>,
    parents: Cloud,
    logs: [Vec<f64>; 3],
}

impl Backward {
    pub fn new(history: &History, paths: usize, mut random: Random) -> Self {
        let (mut resampler, mut indices) = (Resampler::new(Resampling::Systematic), Vec::new());
        let (last, mut states) = (history.steps() - 1, Cloud::default());
        resampler.resample(history.weights(last), paths, &mut random, &mut indices);
        states.gather(history.cloud(last), &indices);
        Self {
            indices,
            states,
            masses: vec![(paths as f64).recip(); paths],
            random,
            resampler,
            stride: golden_stride(paths),
            systematic_sample: Vec::new(),
            proposed: vec![0; paths],
            parents: Cloud::default(),
            logs: Default::default(),
        }
    }

    /// Assigns a systematic sample to the paths as their proposals. The start is uniform, so each path's proposal has
    /// the distribution W, whatever its past. These proposals cover the weights more evenly than independent ones, and
    /// cost two draws in all.
    fn propose(&mut self, weights: &[f64]) {
        let count = self.indices.len();
        self.resampler.resample(weights, count, &mut self.random, &mut self.systematic_sample);
        let (systematic_sample, stride, mut place) =
            (&self.systematic_sample[..count], self.stride, self.random.below(count));
        for proposal in &mut self.proposed {
            *proposal = systematic_sample[place];
            place += stride;
            place -= select_unpredictable(place >= count, count, 0);
        }
    }

    /// Moves every path from `step` to the step before.
    pub fn step_back(&mut self, step: usize, history: &History, model: &Guided) {
        history.replace_by_parents(&mut self.indices, step);
        self.propose(history.weights(step - 1));
        let [current, proposed, exponentials] = &mut self.logs;
        for (indices, logs) in [(&self.indices, &mut *current), (&self.proposed, &mut *proposed)] {
            self.parents.gather(history.cloud(step - 1), indices);
            log_links(model, step, &self.parents, &self.states, logs);
        }
        exponentials.resize(self.indices.len(), 0.0);
        self.random.fill_exponential(exponentials);
        let tests = current.iter().zip(&*proposed).zip(&*exponentials);
        for ((index, &proposal), ((current, proposed), &exponential)) in
            self.indices.iter_mut().zip(&self.proposed).zip(tests)
        {
            *index = select_unpredictable(current - proposed < exponential, proposal, *index);
        }
        self.states.gather(history.cloud(step - 1), &self.indices);
    }

    /// The mean and the sd of each component, over the paths.
    pub(super) fn sample(&self) -> (Cloud, Vec<f64>) {
        (self.states.clone(), self.masses.clone())
    }

    pub(super) fn distinct(&self, particles: usize) -> usize {
        let mut is_used = vec![false; particles];
        self.indices.iter().for_each(|&index| is_used[index as usize] = true);
        is_used.into_iter().map(usize::from).sum()
    }
}
