//! Sums, moments and quantiles of slices of f64.

use crate::lanes::{accumulate, dot, largest, sum, sum_lanes};
use crate::{Extent, order_of, sorted_by};

/// 95% of a normal distribution lies within this many standard deviations of its mean.
pub const NORMAL_95: f64 = 1.959_963_984_540_054;

/// log √(2π).
pub const LOG_ROOT_TAU: f64 = 0.918_938_533_204_672_8;

/// Returns Σ term(a_i, b_i), for a term that cannot be computed in [`crate::Lanes`].
#[inline]
pub fn sum_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(&a, &b)| term(a, b)).sum()
}

/// The mean and standard deviation of `values` under normalised `weights`.
pub fn weighted_moments(values: &[f64], weights: &[f64]) -> (f64, f64) {
    let mean = dot(values, weights);
    let variance = sum_lanes(values, weights, |value, weight| weight * (value - mean) * (value - mean));
    (mean, variance.sqrt())
}

/// The mean and the standard deviation of a sample, with the divisor n − 1.
pub fn sample_moments(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = sum(values) / count;
    (mean, (sum_pairs(values, values, |value, _| (value - mean).powi(2)) / (count - 1.0).max(1.0)).sqrt())
}

pub fn root_mean_square(values: impl Iterator<Item = f64>) -> f64 {
    let (count, squares) =
        values.fold((0.0, 0.0), |(count, squares), value| (count + 1.0, squares + value * value));
    (squares / count).sqrt()
}

/// log(e^a + e^b).
pub fn log_add(a: f64, b: f64) -> f64 {
    match (a.max(b), a.min(b)) {
        (high, f64::NEG_INFINITY) | (high @ f64::INFINITY, _) => high,
        (high, low) => high + (low - high).exp().ln_1p(),
    }
}

/// The log of the mean of the exponentials.
pub fn log_mean_exp(logs: &[f64]) -> f64 {
    let peak = largest(logs);
    if peak.is_finite() {
        peak + (logs.iter().map(|log| (log - peak).exp()).sum::<f64>() / logs.len() as f64).ln()
    } else {
        peak
    }
}

/// Returns sample quantiles by linear interpolation, or NaN if the sample is empty.
pub fn quantiles<const COUNT: usize>(sample: &[f64], shares: [f64; COUNT]) -> [f64; COUNT] {
    let sorted = sorted_by(sample.iter().copied(), |&value| value);
    shares.map(|share| {
        let place = share * (sorted.len() as f64 - 1.0);
        match (sorted.get(place as usize), sorted.get(place.ceil() as usize)) {
            (Some(&below), Some(&above)) if below.is_finite() => below + place.fract() * (above - below),
            (below, _) => below.copied().unwrap_or(f64::NAN),
        }
    })
}

/// Returns, for each share, the smallest value at which the cumulative weight reaches that share of the total.
pub fn weighted_quantiles<const COUNT: usize>(
    values: &[f64],
    weights: &[f64],
    shares: [f64; COUNT],
) -> [f64; COUNT] {
    // A histogram finds the bin of each quantile, so that only those bins need to be sorted.
    const BINS: usize = 512;
    let extent = Extent::of(values.iter().copied());
    let per_unit = if extent.span() > 1e-300 { (BINS - 1) as f64 / extent.span() } else { 0.0 };
    let (mut bins, mut totals) = (vec![0u16; values.len()], [0.0; BINS]);
    for ((bin, value), weight) in bins.iter_mut().zip(values).zip(weights) {
        *bin = (((value - extent.low) * per_unit) as u16).min(BINS as u16 - 1);
        totals[usize::from(*bin)] += weight;
    }
    let total = accumulate(&mut totals);
    let bin_of = |share: f64| totals.partition_point(|&below| below < share * total);
    let (mut is_wanted, mut candidates) = ([false; BINS + 1], Vec::new());
    shares.iter().for_each(|&share| is_wanted[bin_of(share)] = true);
    for (index, &bin) in bins.iter().enumerate() {
        if is_wanted[usize::from(bin)] && weights[index] > 0.0 {
            candidates.push(index);
        }
    }
    shares.map(|share| {
        let bin = bin_of(share);
        let members: Vec<usize> =
            candidates.iter().copied().filter(|&index| usize::from(bins[index]) == bin).collect();
        let mut left = share * total - bin.checked_sub(1).map_or(0.0, |earlier| totals[earlier]);
        let order = order_of(&members.iter().map(|&index| values[index]).collect::<Vec<_>>());
        let reached = order.iter().find(|&&(_, member)| {
            left -= weights[members[member as usize]];
            left <= 0.0
        });
        reached.or(order.last()).map_or(f64::NAN, |&(value, _)| value)
    })
}

/// A value and the half-width of its error bar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub centre: f64,
    pub reach: f64,
}

impl Spread {
    /// The mean and the standard deviation.
    pub fn of(sample: impl IntoIterator<Item = f64>) -> Self {
        let (centre, reach) = sample_moments(&sample.into_iter().collect::<Vec<_>>());
        Self { centre, reach }
    }

    /// The mean and its standard error.
    pub fn of_mean(sample: &[f64]) -> Self {
        let (centre, sd) = sample_moments(sample);
        Self { centre, reach: sd / (sample.len() as f64).sqrt() }
    }

    /// The sample variance and its standard error. Both are NaN for a sample of one value.
    pub fn of_variance(sample: &[f64]) -> Self {
        let (count, mean) = (sample.len() as f64, sample_moments(sample).0);
        Self::of_mean(
            &sample.iter().map(|value| (value - mean).powi(2) * count / (count - 1.0)).collect::<Vec<_>>(),
        )
    }

    /// The log of the mean of the exponentials, and its jackknife standard error. A log of −∞ counts as 0. The error is
    /// infinite unless at least two logs are finite.
    pub fn of_log_mean_exp(logs: &[f64]) -> Self {
        let (centre, count) = (log_mean_exp(logs), logs.len() as f64);
        let without = |left_out: usize| match 1.0 - (logs[left_out] - centre).exp() / count {
            // The subtraction loses the other terms if this one dominates.
            rest if rest < 0.01 => log_mean_exp(&[&logs[..left_out], &logs[left_out + 1..]].concat()),
            rest => centre + (rest * count / (count - 1.0)).ln(),
        };
        let sd = sample_moments(&(0..logs.len()).map(without).collect::<Vec<_>>()).1;
        Self { centre, reach: if sd.is_finite() { sd * (count - 1.0) / count.sqrt() } else { f64::INFINITY } }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { centre: factor * self.centre, reach: factor * self.reach }
    }
}
