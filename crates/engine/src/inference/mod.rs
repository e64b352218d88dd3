//! Learning a model's parameters, with the filter's unbiased marginal likelihood estimate in place of the exact value.
//!
//! The methods work in *coordinates*: the log of a parameter whose prior is on the positive numbers, and any other
//! parameter as it is. A random walk suits those better, and the prior density carries the Jacobian.

pub mod diagnostics;
pub mod gibbs;
mod paths;
pub mod pmmh;
mod posterior;
mod prior;
pub mod smc2;
mod target;
mod walk;

pub use paths::{PathSampler, exact_paths};
pub use posterior::{Posterior, posterior};
pub use prior::{Prior, PriorFamily};
pub(crate) use target::priors_by_name;
pub use target::{Domain, ModelFamily, PILOT_FILTERS, PilotRuns, PosteriorTarget, Unknown};

use numbers::weighted_moments;
use std::collections::BTreeMap;

/// The posterior mean and standard deviation of one parameter.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Moments {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
}

impl Moments {
    pub(crate) fn weighted(values: &[f64], weights: &[f64]) -> Self {
        let (mean, sd) = weighted_moments(values, weights);
        Self { mean, sd }
    }

    #[doc(hidden)]
    pub fn of(values: &[f64]) -> Self {
        Self::weighted(values, &vec![1.0 / values.len() as f64; values.len()])
    }
}

/// Maps each unknown's name to its value.
pub fn by_name<T>(unknowns: &[Unknown], values: impl IntoIterator<Item = T>) -> BTreeMap<String, T> {
    unknowns.iter().map(|unknown| unknown.name.clone()).zip(values).collect()
}
