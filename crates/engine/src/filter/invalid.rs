//! How many particles had weight 0 because the model was not defined for them.

use serde::{Deserialize, Serialize};

/// The invalid particles of one call to a model.
#[derive(Clone, Debug, PartialEq)]
pub struct InvalidShare {
    /// The share of the particles that were invalid, from 0 to 1.
    pub share: f64,
    /// What was wrong with the first of them.
    pub reason: String,
}

/// The invalid particles of one or more runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct InvalidSummary {
    /// The step and the reason of the first invalid particle.
    pub first: Option<(usize, String)>,
    sum_of_shares: f64,
    steps: f64,
}

impl InvalidSummary {
    pub(crate) fn count_step(&mut self) {
        self.steps += 1.0;
    }

    pub(crate) fn add(&mut self, step: usize, invalid: &InvalidShare) {
        self.sum_of_shares += invalid.share;
        self.first.get_or_insert_with(|| (step, invalid.reason.clone()));
    }

    /// Adds the steps of another run.
    pub fn merge(&mut self, other: &Self) {
        self.sum_of_shares += other.sum_of_shares;
        self.steps += other.steps;
        if self.first.is_none() {
            self.first.clone_from(&other.first);
        }
    }

    /// The share of invalid particles, averaged over the steps.
    pub fn share(&self) -> f64 {
        (self.sum_of_shares / self.steps.max(1.0)).min(1.0)
    }
}
