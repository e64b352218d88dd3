//! A density in a form that is small to send and smooth to draw.

use numbers::Extent;
use serde::{Deserialize, Serialize};

/// A smooth density, known by its log at evenly spaced points.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Curve {
    pub extent: Extent,
    pub(super) logs: Vec<f32>,
}

impl Curve {
    /// By a parabola through the three nearest logs, which is exact for a normal density.
    pub fn density(&self, x: f64) -> f64 {
        let place = self.extent.share_of(x) * (self.logs.len() - 1) as f64;
        if !self.extent.contains(x) || self.logs.len() < 3 {
            return 0.0;
        }
        let middle = (place.round() as usize).clamp(1, self.logs.len() - 2);
        let [below, at, above] = [middle - 1, middle, middle + 1].map(|index| f64::from(self.logs[index]));
        let offset = place - middle as f64;
        let log = at + 0.5 * offset * (above - below + offset * (above - 2.0 * at + below));
        // Next to a point that was dropped as negligible, the log is not a number.
        if log.is_finite() { log.exp() } else { 0.0 }
    }

    /// The greatest density at a point.
    pub fn peak(&self) -> f64 {
        f64::from(self.logs.iter().copied().fold(f32::NEG_INFINITY, f32::max)).exp()
    }

    /// Between the 2.5% and 97.5% quantiles.
    pub(super) fn central_interval(&self) -> Extent {
        let pieces = 16 * self.logs.len();
        let masses: Vec<f64> = (0..pieces)
            .map(|piece| self.density(self.extent.at((piece as f64 + 0.5) / pieces as f64)))
            .collect();
        let quantile = |share: f64| {
            let mut left = share * numbers::sum(&masses);
            let piece = masses.iter().position(|mass| {
                left -= mass;
                left <= 0.0
            });
            piece.map_or(self.extent.high, |piece| {
                self.extent.at((piece as f64 + 1.0 + left / masses[piece]) / pieces as f64)
            })
        };
        Extent::new(quantile(0.025), quantile(0.975))
    }
}
