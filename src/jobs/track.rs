//! The mean, the sd and a 95% band of the state's first component, at some of the steps.

use engine::smoothing::Smoothed;
use numbers::{NORMAL_95, root_mean_square, weighted_moments, weighted_quantiles};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct TrackPoint {
    pub step: usize,
    pub mean: f64,
    pub sd: f64,
    /// The 2.5% and 97.5% quantiles.
    pub band: [f64; 2],
}

impl TrackPoint {
    /// Makes a point whose band is that of a normal distribution.
    pub fn normal(step: usize, mean: f64, sd: f64) -> Self {
        Self { step, mean, sd, band: [mean - NORMAL_95 * sd, mean + NORMAL_95 * sd] }
    }

    /// Summarises a sample whose weights sum to 1.
    pub fn of_sample(step: usize, values: &[f64], weights: &[f64]) -> Self {
        let (mean, sd) = weighted_moments(values, weights);
        Self { step, mean, sd, band: weighted_quantiles(values, weights, [0.025, 0.975]) }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Track(pub Vec<TrackPoint>);

impl Track {
    pub fn of(smoothed: &Smoothed, steps: impl IntoIterator<Item = usize>) -> Self {
        let track_point =
            |step| Some(TrackPoint::normal(step, smoothed.mean.get(step)?[0], smoothed.sd[step][0]));
        Self(steps.into_iter().filter_map(track_point).collect())
    }

    /// Replaces the bands of the first points.
    pub fn with_bands(mut self, bands: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.0.iter_mut().zip(bands).for_each(|(point, band)| point.band = band);
        self
    }

    /// Returns the points (step, mean + `sds` × sd).
    pub fn line(&self, sds: f64) -> Vec<(f64, f64)> {
        self.0.iter().map(|point| (point.step as f64, point.mean + sds * point.sd)).collect()
    }

    /// Finds a step by binary search, so the steps must be in increasing order.
    pub fn at(&self, step: usize) -> Option<TrackPoint> {
        self.0.binary_search_by_key(&step, |point| point.step).ok().map(|index| self.0[index])
    }

    /// Returns the step, the mean, and the exact mean and sd, at each step that both tracks have.
    pub fn paired_with(&self, exact: &Self) -> impl Iterator<Item = (usize, f64, f64, f64)> {
        self.0.iter().filter_map(|point| {
            exact.at(point.step).map(|exact| (point.step, point.mean, exact.mean, exact.sd))
        })
    }

    /// Returns the RMSE of the means, over the steps that both tracks have.
    pub fn error_from(&self, exact: &Self) -> Option<f64> {
        let errors = self.0.iter().filter_map(|point| Some(point.mean - exact.at(point.step)?.mean));
        Some(root_mean_square(errors)).filter(|error| error.is_finite() && !exact.0.is_empty())
    }
}
