//! How a filter is to be run.

use crate::Resampling;
use crate::model::Proposal;
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct FilterSettings {
    pub particles: Particles,
    pub proposal: Proposal,
    pub resampling: Resampling,
    /// A share of N: 0 never resamples, and 1 always does.
    pub ess_threshold: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(untagged)]
pub enum Particles {
    Constant(usize),
    /// One for each step, and perhaps one more for the predictive form's last generation.
    EachStep(Vec<usize>),
}

impl Particles {
    pub fn as_slice(&self) -> &[usize] {
        match self {
            Self::Constant(count) => std::slice::from_ref(count),
            Self::EachStep(counts) => counts,
        }
    }

    pub fn at(&self, step: usize) -> usize {
        let counts = self.as_slice();
        counts[step.min(counts.len() - 1)]
    }

    pub fn mean(&self) -> f64 {
        self.as_slice().iter().map(|&count| count as f64).sum::<f64>() / self.as_slice().len() as f64
    }

    pub fn most(&self) -> usize {
        self.as_slice().iter().copied().max().unwrap_or(0)
    }
}

impl FilterSettings {
    /// Multinomial resampling at every step, which is what the theory of variances assumes.
    pub fn plain(particles: usize, proposal: Proposal) -> Self {
        Self {
            particles: Particles::Constant(particles),
            proposal,
            resampling: Resampling::Multinomial,
            ess_threshold: 1.0,
        }
    }

    pub fn with_particles(&self, particles: Particles) -> Self {
        Self { particles, ..*self }
    }

    /// Whether the exact v_{p,n} describe this filter.
    pub fn has_exact_terms(&self) -> bool {
        self.resampling == Resampling::Multinomial && self.ess_threshold == 1.0
    }
}
