//! The summary of a sweep's runs at one point.

use super::design::SweepOutput;
use crate::runs::{Evaluation, Measure};
use numbers::{NORMAL_95, Spread, sample_moments};

#[derive(Default)]
pub struct Tally<'a> {
    /// Each replicate that has the statistic, with its value, in order.
    pub runs: Vec<(usize, f64)>,
    exact: Vec<f64>,
    pub done: usize,
    /// The time of the latest run. The first run is not typical, since it also computes the exact answers.
    pub milliseconds: Option<f64>,
    pub refusal: Option<&'a str>,
    averages_likelihoods: bool,
}

impl<'a> Tally<'a> {
    pub fn new(averages_likelihoods: bool) -> Self {
        Self { averages_likelihoods, ..Self::default() }
    }

    pub fn add(&mut self, replicate: usize, output: &'a SweepOutput) {
        (self.done, self.milliseconds) = (self.done + 1, Some(output.milliseconds));
        match &output.evaluation {
            Ok(Evaluation { statistics, .. }) => {
                let value = statistics[0].filter(|value| value.is_finite() || self.averages_likelihoods);
                self.runs.extend(value.map(|value| (replicate, value)));
                self.exact.extend(statistics.get(1).copied().flatten());
            }
            Err(why) => self.refusal = Some(why),
        }
    }

    /// Returns the mean or the variance, with the half-width of its 95% interval. The half-width is NaN if the runs are
    /// too few.
    pub fn summary(&self, measure: Measure) -> Option<Spread> {
        let values: Vec<f64> = self.runs.iter().map(|&(_, value)| value).collect();
        let (spread, least) = match measure.variance_of {
            Some(_) => (Spread::of_variance(&values), 2),
            None if self.averages_likelihoods => (Spread::of_log_mean_exp(&values), 1),
            None => (Spread::of_mean(&values), 1),
        };
        let reach = if values.len() > least + 1 && spread.reach.is_finite() {
            student_95(values.len() - 1) * spread.reach
        } else {
            f64::NAN
        };
        (values.len() >= least).then_some(Spread { reach, ..spread })
    }

    /// Returns the exact value, which is averaged over the data sets if each run has new data.
    pub fn exact(&self) -> Option<f64> {
        (!self.exact.is_empty()).then(|| sample_moments(&self.exact).0)
    }
}

/// Returns Student's 97.5% quantile, by its expansion in 1/ν (Abramowitz & Stegun 26.7.5). It is 1% too small at ν = 2.
fn student_95(degrees: usize) -> f64 {
    [1.5895, 2.5558, 2.8225, 2.3723].into_iter().fold(0.0, |rest, term| (rest + term) / degrees as f64)
        + NORMAL_95
}
