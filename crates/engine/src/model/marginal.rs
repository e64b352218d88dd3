//! The summary of one quantity's distribution that bands and forecasts report.

use super::{Distribution, Normal};
use numbers::special::normal_quantile;
use numbers::{weighted_moments, weighted_quantiles};
use serde::{Deserialize, Serialize};

/// The probabilities at which quantiles are reported.
pub const QUANTILE_LEVELS: [f64; 5] = [0.025, 0.25, 0.5, 0.75, 0.975];

pub type Quantiles = [f64; 5];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Marginal {
    pub mean: f64,
    pub sd: f64,
    pub quantiles: Quantiles,
}

impl Marginal {
    /// Summarises a sample whose weights sum to 1. Returns `None` if a number is missing or overflows.
    pub fn of_sample(values: &[f64], weights: &[f64]) -> Option<Self> {
        let (mean, sd) = weighted_moments(values, weights);
        sd.is_finite().then(|| Self {
            mean,
            sd,
            quantiles: weighted_quantiles(values, weights, QUANTILE_LEVELS),
        })
    }

    pub fn of_normal(Normal { mean, sd }: Normal) -> Self {
        let quantile = |level: f64| if level == 0.5 { mean } else { mean + sd * normal_quantile(level) };
        Self { mean, sd, quantiles: QUANTILE_LEVELS.map(quantile) }
    }

    /// Returns `None` unless the distribution is normal or log-normal.
    pub fn of_distribution(distribution: Distribution) -> Option<Self> {
        let quantiles = match distribution {
            Distribution::Normal(normal) => Self::of_normal(normal).quantiles,
            Distribution::LogNormal(of_log) => Self::of_normal(of_log).quantiles.map(f64::exp),
            _ => return None,
        };
        let Normal { mean, sd } = distribution.moments();
        sd.is_finite().then_some(Self { mean, sd, quantiles })
    }
}
