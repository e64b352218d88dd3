//! Distribution functions, which the probability integral transform needs.

use super::{Distribution, Normal, TruncatedNormal};
use numbers::Extent;
use numbers::special::{incomplete_beta, incomplete_gamma, normal_cdf};

/// Above this shape, gamma functions lose more digits than the normal or the Poisson limit does.
const LARGEST_SHAPE: f64 = 1e9;

impl Distribution {
    /// Returns P(Y < y) and P(Y ≤ y), or `None` if the distribution function has no closed form.
    pub fn probabilities_below(self, y: f64) -> Option<[f64; 2]> {
        match self {
            Self::Point(value) => Some([value < y, value <= y].map(f64::from)),
            _ if self.is_count() => Some([self.cdf(y.ceil() - 1.0)?, self.cdf(y.floor())?]),
            _ => Some([self.cdf(y)?; 2]),
        }
    }

    /// For a count, `y` must be whole.
    pub(super) fn cdf(self, y: f64) -> Option<f64> {
        let inflated = |zero_probability: f64, counted: Self| {
            Some(zero_probability + (1.0 - zero_probability) * counted.cdf(y)?)
        };
        Some(match self {
            _ if self.is_count() && y < 0.0 => 0.0,
            Self::Normal(Normal { mean, sd }) => normal_cdf((y - mean) / sd),
            Self::StudentT { degrees, centre, scale } if degrees > LARGEST_SHAPE => {
                normal_cdf((y - centre) / scale)
            }
            Self::StudentT { degrees, centre, scale } => {
                let square = ((y - centre) / scale).powi(2);
                let total = degrees + square;
                let tail = 0.5 * incomplete_beta(0.5 * degrees, 0.5, degrees / total, square / total);
                if y < centre { tail } else { 1.0 - tail }
            }
            Self::Laplace { centre, scale } => {
                let tail = 0.5 * (-(y - centre).abs() / scale).exp();
                if y < centre { tail } else { 1.0 - tail }
            }
            Self::Uniform(extent) => extent.share_of(y).clamp(0.0, 1.0),
            Self::LogNormal(of_log) => Self::Normal(of_log).cdf(y.max(0.0).ln())?,
            Self::Gamma { shape, rate } => incomplete_gamma(shape, rate * y)[0],
            Self::Beta { a, b } => incomplete_beta(a, b, y, 1.0 - y),
            Self::TruncatedNormal(truncated) => truncated_cdf(truncated, y),
            Self::Point(value) => f64::from(value <= y),
            Self::VonMises(_) => return None,
            Self::Poisson(rate) => incomplete_gamma(y + 1.0, rate)[1],
            Self::NegativeBinomial { mean, size } if size > LARGEST_SHAPE => Self::Poisson(mean).cdf(y)?,
            Self::NegativeBinomial { mean, size } => {
                incomplete_beta(size, y + 1.0, size / (size + mean), mean / (size + mean))
            }
            Self::ZeroInflatedPoisson { rate, zero_probability } => {
                inflated(zero_probability, Self::Poisson(rate))?
            }
            Self::ZeroInflatedNegativeBinomial { mean, size, zero_probability } => {
                inflated(zero_probability, Self::NegativeBinomial { mean, size })?
            }
            Self::Binomial { trials, .. } if y >= trials => 1.0,
            Self::Binomial { trials, probability, complement } => {
                incomplete_beta(trials - y, y + 1.0, complement, probability)
            }
        })
    }
}

/// Cutting the support at y divides the density by the probability below y.
fn truncated_cdf(whole: TruncatedNormal, y: f64) -> f64 {
    if y <= whole.support.low || y >= whole.support.high {
        return f64::from(y >= whole.support.high);
    }
    let lower = TruncatedNormal { support: Extent::new(whole.support.low, y), ..whole };
    (whole.log_density(lower.mode()) - lower.log_density(lower.mode())).exp().min(1.0)
}
