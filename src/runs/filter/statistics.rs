//! The statistics of a filter's run.

use super::{FilterResults, Frame};
use crate::runs::{LOG, Measure, Statistic, WHOLE, absolute_error};
use numbers::text::{amount, brief, percent};
use numbers::{root_mean_square, sample_moments};

fn last<'a>(results: &FilterResults<'a>) -> Option<&'a Frame> {
    results.frames().last().map(AsRef::as_ref).filter(|_| results.progress.stopped.is_none())
}

fn log_likelihood(results: &FilterResults) -> Option<f64> {
    last(results).filter(|_| results.problem.scene.has_log_weights()).map(|frame| frame.log_likelihood)
}

fn mean_over(results: &FilterResults, value: fn(&Frame) -> f64) -> Option<f64> {
    last(results)
        .map(|_| sample_moments(&results.frames().iter().map(|frame| value(frame)).collect::<Vec<_>>()).0)
}

fn error_from_truth(results: &FilterResults, estimate: &dyn Fn(&Frame) -> f64) -> Option<f64> {
    let truth = results.problem.truth.as_ref()?;
    Some(root_mean_square(results.frames().iter().map(|frame| estimate(frame) - truth[frame.step][0])))
}

type Read = fn(&FilterResults) -> Option<f64>;

pub static FILTER_STATISTICS: &[Statistic<Read>] = &[
    ("logLikelihood", LOG, log_likelihood),
    ("mean", brief, |results| Some(last(results)?.mean[0])),
    ("rmseFromTruth", brief, |results| error_from_truth(results, &|frame| frame.mean[0])),
    ("exactRmseFromTruth", brief, |results| {
        let truth = |frame| Some(results.problem.truth.as_ref()?.get(results.schedule().step_of(frame))?[0]);
        Some(results.error_from_exact(&truth))
    }),
    ("exactLogLikelihoodVariance", brief, |results| {
        let terms = results
            .answers
            .terms
            .get(&results.last_frame())
            .filter(|_| results.recorded.settings.has_exact_terms())?;
        Some(results.total_of(&terms.variance.likelihood) / results.recorded.settings.particles.mean())
    }),
    ("observationRmse", brief, |results| {
        error_from_truth(results, &|frame| results.problem.data.observations.step(frame.step).observation[0])
    }),
    ("gainAtEqualN", brief, |results| results.gain()?.ratios()[0]),
    ("gainAtEqualTime", brief, |results| results.gain()?.ratios()[1]),
    ("ess", amount, |results| Some(last(results)?.ess)),
    ("meanEssShare", percent, |results| {
        mean_over(results, |frame| frame.ess_at_resampling() / frame.count as f64)
    }),
    ("leastEss", amount, |results| results.frames().iter().map(|frame| frame.ess).reduce(f64::min)),
    ("eves", WHOLE, |results| Some(last(results)?.eves as f64)),
    ("resamplings", WHOLE, |results| {
        last(results).map(|_| results.frames().iter().filter(|frame| frame.resampled).count() as f64)
    }),
    ("childless", percent, |results| mean_over(results, |frame| frame.childless as f64 / frame.count as f64)),
    ("particles", WHOLE, |results| Some(results.recorded.settings.particles.largest() as f64)),
    ("logLikelihoodError", brief, |results| {
        absolute_error(log_likelihood(results), results.exact_log_likelihood())
    }),
    ("rmse", brief, |results| {
        Some(results.error_from_exact(&|frame| Some(results.frames().get(frame)?.mean[0])))
    }),
];

pub static FILTER_MEASURES: &[Measure] = &[
    Measure::new("rmse", "RMSE from the exact mean"),
    Measure::new("rmseFromTruth", "RMSE from the true state").of_truth().against("exactRmseFromTruth"),
    Measure::new("meanEssShare", "ESS / N, on average"),
    Measure::new("eves", "Eves left"),
    Measure::new("resamplings", "Resamplings"),
    Measure::new("logLikelihood", "Log marginal likelihood").against("exactLogLikelihood"),
    Measure {
        exact: Some(("exactLogLikelihoodVariance", "theory for large N")),
        variance_of: Some("logLikelihood"),
        ..Measure::new("logLikelihoodVariance", "Variance of log Z")
    },
];
