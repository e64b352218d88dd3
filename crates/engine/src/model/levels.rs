//! Likelihoods at rising levels of accuracy, for the multilevel filter.

use super::Step;
use super::parameters::{Allowed, Slider};

/// What makes one of a model's levels more accurate than another.
pub struct Accuracy {
    pub label: &'static str,
    pub allowed: Allowed,
    pub slider: Slider,
    /// For each level below the finest.
    pub defaults: Vec<f64>,
}

impl Accuracy {
    /// For levels that are a share of the way from the coarsest likelihood to the model's own.
    pub fn share(defaults: Vec<f64>) -> Self {
        Self {
            label: "Accuracy",
            allowed: Allowed::From(0.0, 1.0),
            slider: Slider::linear(0.0, 1.0),
            defaults,
        }
    }
}

/// The last level is the model's own likelihood. The state is scalar.
pub trait Levels {
    /// Writes log g^level, with any correction as it was last fitted.
    fn log_likelihood(&self, level: usize, step: Step, states: &[f64], out: &mut [f64]);

    /// Writes log g^level and log g^(level − 1) for that level's own particles, and on the way fits any correction
    /// of the coarser to the finer. Levels are taken from the finest down, so that the sum still telescopes.
    fn fit_and_compare(
        &mut self,
        level: usize,
        step: Step,
        states: &[f64],
        fine: &mut [f64],
        coarse: &mut [f64],
    ) {
        self.log_likelihood(level, step, states, fine);
        self.log_likelihood(level - 1, step, states, coarse);
    }
}

/// For each of `count` levels but the last, how far it is from level 0 towards the last.
pub fn evenly_up(count: usize) -> impl Iterator<Item = f64> {
    (0..count - 1).map(move |level| level as f64 / (count - 1) as f64)
}
