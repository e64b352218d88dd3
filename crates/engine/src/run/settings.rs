//! How a filter is to be run.

use crate::Resampling;
use crate::model::Proposal;
use crate::reduction::Reduction;
use serde::Serialize;

/// How a particle filter is to be run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct FilterSettings {
    /// The number of particles.
    pub particles: Particles,
    /// The distribution that each particle is drawn from.
    pub proposal: Proposal,
    /// The resampling scheme.
    pub resampling: Resampling,
    /// The filter resamples when the ESS is below this share of N. With 0 it never does, and with 1 it always does.
    pub ess_threshold: f64,
    #[doc(hidden)]
    #[serde(flatten)]
    #[cfg_attr(feature = "typescript", ts(skip))]
    pub reduction: Reduction,
}

/// The number of particles N.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(untagged)]
pub enum Particles {
    /// The same number at every step.
    Constant(usize),
    /// One number for each step, and perhaps one more for the predictive form's last generation.
    EachStep(Vec<usize>),
}

#[doc(hidden)]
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

    pub fn largest(&self) -> usize {
        self.as_slice().iter().copied().max().unwrap_or(0)
    }
}

impl FilterSettings {
    /// Makes the settings of a bootstrap filter with systematic resampling at every step, which suits estimates of the
    /// likelihood.
    pub fn bootstrap(particles: usize) -> Self {
        Self { resampling: Resampling::Systematic, ..Self::plain(particles, Proposal::Bootstrap) }
    }

    /// Makes settings with multinomial resampling at every step, which is what the theory of variances assumes.
    #[doc(hidden)]
    pub fn plain(particles: usize, proposal: Proposal) -> Self {
        Self {
            particles: Particles::Constant(particles),
            proposal,
            resampling: Resampling::Multinomial,
            ess_threshold: 1.0,
            reduction: Reduction::None,
        }
    }

    #[doc(hidden)]
    pub fn with_particles(&self, particles: Particles) -> Self {
        Self { particles, ..*self }
    }

    /// Whether the exact v_{p,n} describe this filter.
    #[doc(hidden)]
    pub fn has_exact_terms(&self) -> bool {
        self.resampling == Resampling::Multinomial && self.ess_threshold == 1.0
    }
}
