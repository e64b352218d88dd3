//! Summaries of one series' PIT values, each with what the true model would give.

use crate::model::Distribution;
use numbers::special::{incomplete_gamma, normal_quantile};
use numbers::{NORMAL_95, sample_moments};

/// A PIT nearer than this to 0 or 1 has lost its digits, or is beyond what the particles can resolve.
const SMALLEST_TAIL: f64 = 1e-15;

pub struct Residuals {
    /// The PIT of each step, or `None` where the series is missing.
    pit: Vec<Option<f64>>,
    /// The normal quantile of each PIT. These are standard normal under the true model.
    pub scores: Vec<Option<f64>>,
}

impl Residuals {
    pub fn new(pit: Vec<Option<f64>>) -> Self {
        let score = |pit: f64| normal_quantile(pit.clamp(SMALLEST_TAIL, 1.0 - SMALLEST_TAIL));
        Self { scores: pit.iter().map(|pit| pit.map(score)).collect(), pit }
    }

    pub fn count(&self) -> usize {
        self.pit.iter().flatten().count()
    }

    /// The share of the observations inside their central predictive interval of this probability.
    pub fn coverage(&self, probability: f64) -> f64 {
        let inside = self.pit.iter().flatten().filter(|&&pit| (pit - 0.5).abs() <= 0.5 * probability);
        inside.count() as f64 / self.count() as f64
    }

    /// The mean and the standard deviation of the scores.
    pub fn moments(&self) -> (f64, f64) {
        sample_moments(&self.scores.iter().flatten().copied().collect::<Vec<_>>())
    }

    /// Counts the PIT values in equal bins. There are at most ten, and each expects at least five values.
    pub fn histogram(&self) -> Vec<usize> {
        let bins = (self.count() / 5).clamp(2, 10);
        let mut counts = vec![0; bins];
        self.pit.iter().flatten().for_each(|pit| counts[((pit * bins as f64) as usize).min(bins - 1)] += 1);
        counts
    }

    /// The central 95% interval of the number of values that fall in a set of this probability.
    pub fn usual_counts(&self, probability: f64) -> [usize; 2] {
        let binomial = Distribution::binomial(self.count() as f64, probability);
        let counts: Vec<usize> = (0..=self.count()).collect();
        [0.025, 0.975].map(|level| {
            counts.partition_point(|&count| {
                binomial.probabilities_below(count as f64).is_some_and(|[_, at_most]| at_most < level)
            })
        })
    }

    /// The p-value of Pearson's test that the histogram is flat.
    pub fn uniformity(&self) -> f64 {
        let counts = self.histogram();
        let expected = self.count() as f64 / counts.len() as f64;
        let statistic: f64 = counts.iter().map(|&count| (count as f64 - expected).powi(2) / expected).sum();
        chi_square_tail(counts.len() - 1, statistic)
    }

    /// Returns the autocorrelation of the scores at each lag from 1, and its standard error under independence. Only
    /// pairs of observed steps count, so a lag may have none.
    pub fn autocorrelations(&self) -> Vec<Option<(f64, f64)>> {
        let ((mean, sd), count) = (self.moments(), self.count() as f64);
        let at_lag = |lag: usize| {
            let pairs = self.scores.iter().zip(self.scores.iter().skip(lag)).filter_map(|(a, b)| a.zip(*b));
            let (pairs, total) = pairs
                .fold((0.0, 0.0), |(pairs, total), (a, b)| (pairs + 1.0, total + (a - mean) * (b - mean)));
            (pairs > 0.0 && sd > 0.0)
                .then(|| (total / (sd * sd * (count - 1.0)), f64::sqrt(pairs / (count * (count + 2.0)))))
        };
        (1..=(self.count() / 4).clamp(1, 20)).map(at_lag).collect()
    }

    /// The p-value of the Ljung-Box test that the scores are uncorrelated, on up to ten lags.
    pub fn independence(&self) -> Option<f64> {
        let squares: Vec<f64> = self
            .autocorrelations()
            .iter()
            .take(10)
            .flatten()
            .map(|(value, error)| (value / error).powi(2))
            .collect();
        (!squares.is_empty()).then(|| chi_square_tail(squares.len(), numbers::sum(&squares)))
    }

    /// Returns the step and the score of the observation that is farthest from its prediction.
    pub fn farthest(&self) -> Option<(usize, f64)> {
        let observed = self.scores.iter().enumerate().filter_map(|(step, score)| Some((step, (*score)?)));
        observed.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }

    /// The size that the largest score exceeds with probability 1% under the true model.
    pub fn outlier_limit(&self) -> f64 {
        (-normal_quantile(0.005 / self.count().max(1) as f64)).max(NORMAL_95)
    }
}

fn chi_square_tail(degrees: usize, statistic: f64) -> f64 {
    incomplete_gamma(0.5 * degrees as f64, 0.5 * statistic)[1]
}

/// Returns a series' mean, standard deviation, largest value and autocorrelation at lag 1, by which simulations can be
/// compared with data. NaN marks a missing value, and a statistic that does not exist.
pub fn summary_statistics(series: &[f64]) -> [f64; 4] {
    let values: Vec<f64> = series.iter().copied().filter(|value| !value.is_nan()).collect();
    let (mean, sd) = sample_moments(&values);
    let products =
        series.windows(2).map(|pair| (pair[0] - mean) * (pair[1] - mean)).filter(|product| !product.is_nan());
    let autocorrelation = products.sum::<f64>() / (sd * sd * (values.len() as f64 - 1.0));
    [mean, sd, values.iter().copied().fold(f64::NAN, f64::max), autocorrelation]
}
