//! Inverse distribution functions, with which quasi-Monte Carlo turns a point into a draw.

use super::{Distribution, Normal};
use numbers::special::quick_normal_quantile;
use std::f64::consts::PI;

impl Distribution {
    /// Returns the quantile at a level strictly between 0 and 1, or `None` if it has no quick exact form.
    pub fn quantile(self, level: f64) -> Option<f64> {
        Some(match self {
            Self::Point(value) => value,
            Self::Normal(Normal { mean, sd }) => mean + sd * quick_normal_quantile(level),
            Self::LogNormal(of_log) => Self::Normal(of_log).quantile(level)?.exp(),
            Self::Uniform(extent) => extent.at(level),
            Self::Laplace { centre, scale } => {
                centre + scale * (2.0 * level.min(1.0 - level)).ln().copysign(level - 0.5)
            }
            Self::StudentT { degrees: 1.0, centre, scale } => centre + scale * (PI * (level - 0.5)).tan(),
            Self::Gamma { shape: 1.0, rate } => -(-level).ln_1p() / rate,
            Self::Binomial { trials: 1.0, complement, .. } => f64::from(level > complement),
            Self::Binomial { .. } | Self::Poisson(_) => self.count_at(level)?,
            _ => return None,
        })
    }

    /// Searches from the normal approximation, which is only a few counts away.
    fn count_at(self, level: f64) -> Option<f64> {
        let Normal { mean, sd } = self.outline();
        // For such large counts, a correction for the skewness (Cornish–Fisher) is right to within 0.01 of a count.
        if sd > 1000.0 {
            let skew = if let Self::Binomial { probability, complement, .. } = self {
                complement - probability
            } else {
                1.0
            };
            let score = quick_normal_quantile(level);
            return Some((mean + sd * score + skew * (score * score - 1.0) / 6.0).round());
        } else if sd == 0.0 {
            return Some(mean);
        }
        let most = if let Self::Binomial { trials, .. } = self { trials } else { f64::INFINITY };
        let mut count = (mean + sd * quick_normal_quantile(level)).round().clamp(0.0, most);
        let (mut at_most, mass) = (self.cdf(count)?, |count: f64| self.log_density(count).exp());
        while count > 0.0 && at_most - mass(count) >= level {
            (at_most, count) = (at_most - mass(count), count - 1.0);
        }
        while at_most < level && (count < mean || mass(count + 1.0) > 0.0) {
            (at_most, count) = (at_most + mass(count + 1.0), count + 1.0);
        }
        Some(count)
    }
}
