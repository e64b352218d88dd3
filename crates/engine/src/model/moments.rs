//! The means and standard deviations of a hidden state over time.

use super::Affine;
use serde::{Deserialize, Serialize};

/// The filtering distribution at one step.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct ExactStep {
    /// The log marginal likelihood of the observations up to this step.
    pub log_likelihood: f64,
    pub mean: Vec<f64>,
    pub sd: Vec<f64>,
}

impl ExactStep {
    pub fn is_finite(&self) -> bool {
        self.mean.iter().chain(&self.sd).chain([&self.log_likelihood]).all(|value| value.is_finite())
    }
}

/// A filter that is normal at every step.
#[derive(Default)]
pub struct NormalFilter {
    pub steps: Vec<ExactStep>,
    /// The correlation of the first two components, at each step.
    pub correlations: Vec<f64>,
    /// The mean of the first component, one transition after each step.
    pub predicted_means: Vec<f64>,
}

impl NormalFilter {
    /// Adds a step. Returns `None` if its numbers are not finite.
    pub fn push(&mut self, log_likelihood: f64, state: &[Affine]) -> Option<()> {
        let (mean, sd): (Vec<f64>, Vec<f64>) =
            state.iter().map(|component| (component.mean, component.sd())).unzip();
        let correlation = state.get(1).map(|second| state[0].covariance(second) / sd[0] / sd[1]);
        self.steps.push(Some(ExactStep { log_likelihood, mean, sd }).filter(ExactStep::is_finite)?);
        self.correlations.push(correlation.filter(|correlation| correlation.is_finite()).unwrap_or(0.0));
        Some(())
    }
}

/// The moments of each state given all the data.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Smoothed {
    /// The mean, by step and then by component.
    pub mean: Vec<Vec<f64>>,
    /// The standard deviation, in the same order.
    pub sd: Vec<Vec<f64>>,
}

impl FromIterator<(Vec<f64>, Vec<f64>)> for Smoothed {
    fn from_iter<Steps: IntoIterator<Item = (Vec<f64>, Vec<f64>)>>(steps: Steps) -> Self {
        let (mean, sd) = steps.into_iter().unzip();
        Self { mean, sd }
    }
}

impl Smoothed {
    #[doc(hidden)]
    pub fn reversed(mut self) -> Self {
        self.mean.reverse();
        self.sd.reverse();
        self
    }
}

impl Smoothed {
    /// Returns the moments of an equal mixture.
    pub(crate) fn mixture(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let mixed = |step: usize, component: usize| {
            let mean = parts.iter().map(|part| part.mean[step][component]).sum::<f64>() / parts.len() as f64;
            let spreads =
                parts.iter().map(|part| part.sd[step][component].hypot(part.mean[step][component] - mean));
            (mean, numbers::root_mean_square(spreads))
        };
        let of_step = |(step, means): (usize, &Vec<f64>)| {
            (0..means.len()).map(|component| mixed(step, component)).unzip()
        };
        parts[0].mean.iter().enumerate().map(of_step).collect()
    }
}
