//! The numbers of a run that a lesson can quote or check. Each is of the whole run, or of its last step.

use crate::film::Frame;
use crate::inference::Moments;
use crate::numeric::{NORMAL_95, largest, root_mean_square, sample_moments, sum};
use crate::plot::Shot;
use crate::study::Study;
use crate::text::{NO_NUMBER, amount, brief, count, fixed, percent};

type Show = fn(f64) -> String;
type Reading = (&'static str, Show, fn(&Shot) -> Option<f64>);

const WHOLE: Show = |value| count(value as u64);
const LOG: Show = |value| fixed(value, 2);

fn last<'a>(shot: &Shot<'a>) -> Option<&'a Frame> {
    shot.take.film.frames.last().filter(|_| shot.take.film.stopped.is_none())
}

fn mean_over(shot: &Shot, value: fn(&Frame) -> f64) -> Option<f64> {
    last(shot).map(|_| sample_moments(&shot.take.film.frames.iter().map(value).collect::<Vec<_>>()).0)
}

fn exact_log_likelihood(shot: &Shot) -> Option<f64> {
    Some(shot.take.exact().last()?.moments.log_likelihood)
}

fn error_from_exact(shot: &Shot, mean: &dyn Fn(usize) -> Option<f64>) -> Option<f64> {
    let errors = shot
        .take
        .exact()
        .iter()
        .enumerate()
        .map(|(frame, exact)| mean(frame).unwrap_or(f64::NAN) - exact.moments.mean[0]);
    Some(root_mean_square(errors))
}

fn error_from_truth(shot: &Shot, estimate: &dyn Fn(&Frame) -> f64) -> Option<f64> {
    let truth = shot.take.problem.data.truth.as_ref()?;
    Some(root_mean_square(shot.take.film.frames.iter().map(|frame| estimate(frame) - truth[frame.step][0])))
}

fn terms<'a>(shot: &Shot<'a>) -> Option<&'a [f64]> {
    shot.take.problem.scene.variance?;
    shot.exact_terms_at(shot.last_frame())
}

fn scheme<'a>(
    shot: &Shot<'a>,
    scheme: crate::Resampling,
) -> Option<&'a crate::study::resampling::SchemeTrial> {
    shot.schemes?.trials.iter().find(|trial| trial.scheme == scheme)
}

/// `Some` while that study is shown.
fn during(shot: &Shot, study: Study) -> Option<()> {
    (shot.options.study == Some(study)).then_some(())
}

/// Of the first unknown.
fn posterior(shot: &Shot) -> Option<Moments> {
    let kept = || shot.take.film.chain.first()?.get(shot.burn_in()..).map(Moments::of);
    shot.take.film.clouds.last().map(|frame| frame.posterior[0]).or_else(kept)
}

fn relative_variance(shot: &Shot, log_second_moment: Option<f64>) -> Option<f64> {
    Some((log_second_moment? - 2.0 * exact_log_likelihood(shot)?).exp_m1())
}

static READINGS: &[Reading] = &[
    ("particles", WHOLE, |shot| {
        let method = &shot.take.problem.scene.method;
        let filter = method
            .filter()
            .or(method.inference().map(|(filter, _)| filter))
            .map(|settings| settings.particles.most());
        let others = || {
            method
                .pairs()
                .map(|settings| settings.particles)
                .or(method.multilevel().map(|settings| settings.particles.iter().sum()))
        };
        filter.or_else(others).map(|count| count as f64)
    }),
    ("steps", WHOLE, |shot| Some(shot.take.problem.steps() as f64)),
    ("logLikelihood", LOG, |shot| Some(last(shot)?.log_likelihood)),
    ("exactLogLikelihood", LOG, exact_log_likelihood),
    ("logLikelihoodError", brief, |shot| gap(shot, "logLikelihood", "exactLogLikelihood")),
    ("mean", brief, |shot| Some(last(shot)?.mean[0])),
    ("exactMean", brief, |shot| Some(shot.take.exact().last()?.moments.mean[0])),
    ("rmse", brief, |shot| {
        let film = shot.take.film;
        error_from_exact(shot, &|frame| {
            film.frames.get(frame).map(|own| own.mean[0]).or_else(|| film.signed.get(frame)?.estimates.mean)
        })
    }),
    ("rmseFromTruth", brief, |shot| error_from_truth(shot, &|frame| frame.mean[0])),
    ("observationRmse", brief, |shot| {
        error_from_truth(shot, &|frame| shot.take.problem.data.observations.step(frame.step).observation[0])
    }),
    ("ess", amount, |shot| Some(last(shot)?.ess)),
    ("meanEssShare", percent, |shot| mean_over(shot, |frame| frame.ess_at_resampling() / frame.count as f64)),
    ("leastEss", amount, |shot| shot.take.film.frames.iter().map(|frame| frame.ess).reduce(f64::min)),
    ("eves", WHOLE, |shot| Some(last(shot)?.eves as f64)),
    ("resamplings", WHOLE, |shot| {
        last(shot).map(|_| shot.take.film.frames.iter().filter(|frame| frame.resampled).count() as f64)
    }),
    ("childless", percent, |shot| mean_over(shot, |frame| frame.childless as f64 / frame.count as f64)),
    ("multinomialLoss", percent, |shot| Some(scheme(shot, crate::Resampling::Multinomial)?.lost())),
    ("systematicLoss", percent, |shot| Some(scheme(shot, crate::Resampling::Systematic)?.lost())),
    ("errorBar", brief, |shot| shot.margin_at(shot.last_frame())),
    ("exactErrorBar", brief, |shot| {
        Some(NORMAL_95 * (shot.total_of(terms(shot)?) / shot.mean_count()).sqrt())
    }),
    ("errorBarRatio", brief, |shot| Some(read_off("errorBar", shot)? / read_off("exactErrorBar", shot)?)),
    ("exactVariance", brief, |shot| terms(shot).map(sum)),
    ("tallestShare", percent, |shot| terms(shot).map(|terms| largest(terms) / sum(terms))),
    ("lastFiveShare", percent, |shot| {
        terms(shot).map(|terms| sum(&terms[terms.len().saturating_sub(5)..]) / sum(terms))
    }),
    ("meanRatio", brief, |shot| {
        during(shot, Study::Convergence).map(|()| sample_moments(&shot.convergence().ratios()).0)
    }),
    ("meanLogRatio", LOG, |shot| {
        during(shot, Study::Convergence).map(|()| sample_moments(&shot.convergence().log_ratios).0)
    }),
    ("logRatioSd", LOG, |shot| {
        during(shot, Study::Convergence).map(|()| sample_moments(&shot.convergence().log_ratios).1)
    }),
    ("slope", LOG, |shot| during(shot, Study::Convergence).and_then(|()| shot.convergence().slope())),
    ("coverage", percent, |shot| {
        during(shot, Study::Estimators).map(|()| shot.evidence().rungs()[0].coverage.centre)
    }),
    ("optimalGain", brief, |shot| {
        during(shot, Study::Allocation).map(|()| shot.evidence().gains()[0].predicted[2])
    }),
    ("pairsVariance", brief, |shot| {
        relative_variance(shot, shot.take.film.pairs.last().map(|frame| frame.log_second_moment))
    }),
    ("exactPairsVariance", brief, |shot| {
        relative_variance(shot, shot.take.answers.log_second_moments.last().copied())
    }),
    ("pairsError", brief, |shot| second_moment_error(shot, 0)),
    ("replicatesError", brief, |shot| second_moment_error(shot, 1)),
    ("coarseRmse", brief, |shot| error_from_exact(shot, &|frame| shot.take.coarse_mean(frame))),
    ("negativeShare", percent, |shot| {
        let frames = &shot.take.film.signed;
        let late: Vec<f64> =
            frames[frames.len() / 2..].iter().map(|frame| frame.estimates.negative_fraction).collect();
        Some(sample_moments(&late).0)
    }),
    ("leastNetMass", brief, |shot| {
        shot.take.film.signed.iter().map(|frame| frame.estimates.net_mass).reduce(f64::min)
    }),
    ("posteriorMean", brief, |shot| Some(posterior(shot)?.mean)),
    ("exactPosteriorMean", brief, |shot| Some(shot.take.answers.posterior.as_ref()?.moments[0].mean)),
    ("posteriorMeanError", brief, |shot| gap(shot, "posteriorMean", "exactPosteriorMean")),
    ("acceptance", percent, |shot| {
        shot.take
            .film
            .chain
            .first()?
            .get(shot.burn_in()..)
            .map(crate::inference::diagnostics::acceptance_rate)
    }),
    ("noise", LOG, |shot| Some(shot.take.film.noise?.sd)),
    ("logEvidence", LOG, |shot| Some(shot.take.film.clouds.last()?.log_evidence)),
    ("exactLogEvidence", LOG, |shot| shot.take.answers.posterior.as_ref()?.log_evidences.last().copied()),
    ("logEvidenceError", brief, |shot| gap(shot, "logEvidence", "exactLogEvidence")),
];

fn gap(shot: &Shot, estimate: &str, exact: &str) -> Option<f64> {
    Some((read_off(estimate, shot)? - read_off(exact, shot)?).abs())
}

fn second_moment_error(shot: &Shot, kind: usize) -> Option<f64> {
    during(shot, Study::Paths)?;
    let last = crate::study::pairs::checkpoints(shot.take.problem.steps()).len() - 1;
    Some(root_mean_square(shot.evidence().second_moment_errors(last)[kind].iter().copied()))
}

fn find(name: &str) -> Option<&'static Reading> {
    READINGS.iter().find(|(own, ..)| own.eq_ignore_ascii_case(name.trim().trim_start_matches("pinned.")))
}

pub(super) fn is_known(name: &str) -> bool {
    find(name).is_some()
}

/// `pinned.ess` is the pinned run's `ess`.
pub fn read_off(name: &str, shot: &Shot) -> Option<f64> {
    let shot = if name.trim().starts_with("pinned.") { shot.of_other()? } else { *shot };
    (find(name)?.2)(&shot).filter(|value| value.is_finite())
}

/// Text, and the names between `{{` and `}}`, in turn.
fn pieces(text: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some((before, (name, after))) =
            text.split_once("{{").and_then(|(before, after)| Some((before, after.split_once("}}")?)))
        else {
            return Some((text, None));
        };
        rest = Some(after);
        Some((before, Some(name)))
    })
}

pub(super) fn unknown_in(text: &str) -> Option<&str> {
    pieces(text).filter_map(|(_, name)| name).find(|name| !is_known(name))
}

/// Without a finished run, each number is an ellipsis.
pub fn fill_in(text: &str, shot: Option<&Shot>) -> String {
    let said = |name: &str| match shot {
        Some(shot) => read_off(name, shot)
            .zip(find(name))
            .map_or(NO_NUMBER.to_owned(), |(value, (_, show, _))| show(value)),
        None => "…".to_owned(),
    };
    pieces(text).flat_map(|(words, name)| [words.to_owned(), name.map(said).unwrap_or_default()]).collect()
}
