//! What a model may offer for smoothing and simulation, beyond its core.

use super::{Distribution, Inputs, Observations, StateSpace, Step};
use crate::{Cloud, Random};
use std::sync::Arc;

/// A model whose transition density f can be evaluated.
pub trait TransitionDensity {
    /// Writes log f from each parent to the state with the same index. At step 0 it writes the log of the initial
    /// density.
    fn log_transitions(&self, step: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]);

    /// Returns log f of one transition, or `None` if that transition has no density.
    fn log_transition(&self, step: Step, parent: Option<&[f64]>, state: &[f64]) -> Option<f64> {
        let (parents, mut log) = (parent.map(|parent| Cloud::repeat(parent, 1)), [0.0]);
        self.log_transitions(step, parents.as_ref(), &Cloud::repeat(state, 1), &mut log);
        Some(log[0])
    }

    /// Says why this instance of the model has no density after all, as the rest of a sentence. `from_start` includes
    /// the initial distribution.
    fn why_no_density(&self, _inputs: &Inputs, _from_start: bool) -> Option<String> {
        None
    }
}

/// A model that can simulate data.
pub trait ObservationSampler {
    /// Draws one value of each series from g.
    fn sample_observation(
        &self,
        step: Step,
        parent: Option<&[f64]>,
        state: &[f64],
        random: &mut Random,
    ) -> Vec<f64>;

    /// Returns the distribution of one series given the state, if it has a closed form.
    fn observation_distribution(
        &self,
        _series: usize,
        _parent: Option<&[f64]>,
        _state: &[f64],
    ) -> Option<Distribution> {
        None
    }

    /// Draws an observation for every particle, and places the step's own observation in each particle's distribution.
    fn predict(
        &self,
        step: Step,
        parents: Option<&Cloud>,
        states: &Cloud,
        out: &mut Predictions,
        random: &mut Random,
    ) {
        let (mut parent, mut state) = (Vec::new(), Vec::new());
        for particle in 0..states.len() {
            states.copy_state(particle, &mut state);
            let parent = parents.map(|parents| {
                parents.copy_state(particle, &mut parent);
                &parent[..]
            });
            for (series, draw) in
                self.sample_observation(step, parent, &state, random).into_iter().enumerate()
            {
                let below = |y| self.observation_distribution(series, parent, &state)?.probabilities_below(y);
                out.set(series, particle, draw, step.value(series), below);
            }
        }
    }
}

/// What each particle predicts of one step's observations. Each cloud has a component for each series.
#[derive(Clone, Default)]
pub struct Predictions {
    /// A draw from g, which is NaN if the series needs a covariate that is missing.
    pub draws: Cloud,
    /// P(Y < y) and P(Y ≤ y) at the observed y. Only the components of observed series are written.
    pub below: [Cloud; 2],
}

impl Predictions {
    pub fn new(series: usize, particles: usize) -> Self {
        let blank = Cloud::new(series, particles);
        Self { below: [blank.clone(), blank.clone()], draws: blank }
    }

    /// If `below` has no closed form, the draw itself gives an unbiased estimate of the two probabilities.
    pub fn set(
        &mut self,
        series: usize,
        particle: usize,
        draw: f64,
        observed: Option<f64>,
        below: impl FnOnce(f64) -> Option<[f64; 2]>,
    ) {
        self.draws.component_mut(series)[particle] = draw;
        let Some(y) = observed else { return };
        let probabilities = below(y).unwrap_or([draw < y, draw <= y].map(f64::from));
        for (cloud, probability) in self.below.iter_mut().zip(probabilities) {
            cloud.component_mut(series)[particle] = probability;
        }
    }
}

/// A model that weights a filter's particles by something other than `log_likelihood`.
pub trait LikelihoodEstimator {
    /// Writes the log of an unbiased estimate of g. The filter calls it straight after it has moved the particles.
    fn estimate_likelihood(&self, step: Step, states: &Cloud, out: &mut [f64], random: &mut Random);

    /// Whether g is an integral over missing values of these observations, which `log_likelihood` cannot evaluate.
    fn is_integral(&self, _observations: &Observations) -> bool {
        false
    }
}

/// A model whose likelihood is slow on purpose. Exact answers and axes use its shortcut, and filters never do.
pub trait Shortcut {
    /// Returns the same model with a faster way to compute its likelihood.
    fn with_shortcut(&self) -> Arc<dyn StateSpace>;
}

/// A function from the true state to the next command. It returns `None` once the vehicle has arrived.
pub type Controller<'a> = Box<dyn FnMut(&[f64]) -> Option<Vec<f64>> + 'a>;

/// What a simulation needs of a model that is driven. Its inputs are the commands.
pub trait Vehicle {
    /// Draws the next true state, which starts at a known position and never jumps at random.
    fn move_truth(&self, step: Step, parent: Option<&[f64]>, random: &mut Random) -> Vec<f64>;

    /// Returns the controller of the default route. The controller draws nothing at random, so that a drive can be
    /// replayed from its commands.
    fn tour(&self) -> Controller<'_>;

    fn can_stand_at(&self, state: &[f64]) -> bool;
}
