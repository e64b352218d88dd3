//! What the Pairs algorithm has just done, and how it fares against independent replicates.

use super::{Report, Table};
use crate::Phase;
use crate::numeric::{quantiles, root_mean_square, sample_moments};
use crate::plot::Shot;
use crate::study::pairs::{Budget, Compared, checkpoints};
use crate::text::{amount, brief, count, counted, fixed};

pub fn report(shot: &Shot) -> Option<Report> {
    let (frame, settings) = (shot.pairs_frame()?, shot.take.problem.scene.method.pairs()?);
    let (pairs, particles) = (counted(settings.pairs, "pair"), count(settings.particles));
    let caption = match (shot.moment().phase, shot.next_pairs_frame()) {
        (Phase::Moved, _) if frame.step == 0 => format!(
            "Drew {pairs} of independent members. Each pair stands for two lineages of a filter with N = {particles}."
        ),
        (Phase::Moved, _) => {
            format!("Moved the two members of each pair independently, to t = {}.", frame.step)
        }
        (Phase::Weighted, _) => format!(
            "Weighted each pair by G_{{1}}²/N + (1 − 1/N)·G_{{1}}G_{{2}}: the {pairs} are worth {}. N is only a number here, and costs nothing.",
            amount(frame.ess)
        ),
        (Phase::Resampled, Some(next)) => format!(
            "Resampled, and in {} of the {pairs} the second member jumped to the first, as when two lineages pick the same parent.",
            count(next.coalesced)
        ),
        (Phase::Resampled, None) => "Resampled the pairs.".to_owned(),
    };
    let Some(index) = shot.moment().weighted_frames().checked_sub(1) else {
        return Some(Report::saying(caption, []));
    };
    let (estimate, exact) =
        (Some(shot.take.film.pairs[index].log_second_moment), shot.exact_second_moment(index));
    let excess = |log: Option<f64>| Some(log? - 2.0 * shot.take.exact().get(index)?.moments.log_likelihood);
    let table = Table::new(&[&format!("At t = {}", shot.time_of(index)), "Pairs", "exact"])
        .beside("log E[(Z^{N})²]", estimate, exact, |log| fixed(log, 3))
        .beside("log of that over Z²", excess(estimate), excess(exact), |log| fixed(log, 3))
        .beside("Variance of Z^{N}/Z", excess(estimate), excess(exact), |log| brief(log.exp_m1()));
    Some(Report::saying(caption, [table]))
}

fn mean_over(trials: &[&Compared], value: impl Fn(&Compared) -> f64) -> f64 {
    sample_moments(&trials.iter().map(|trial| value(trial)).collect::<Vec<_>>()).0
}

pub fn paths(shot: &Shot) -> Report {
    let (evidence, steps) = (shot.evidence(), shot.take.problem.steps());
    let (trials, Some(reference)) = (evidence.compared(), evidence.reference()) else {
        return Report::default();
    };
    let errors = evidence.second_moment_errors(checkpoints(steps).len() - 1);
    let replicates = amount(mean_over(&trials, |trial| trial.replicates as f64));
    let table = Table::new(&[&format!("At t = {}", steps - 1), "Pairs", "replicates"])
        .row("How many", [count(shot.pair_count()), replicates.trim_end_matches(".0").to_owned()])
        .row("Time in ms", [0, 1].map(|kind| amount(mean_over(&trials, |trial| trial.milliseconds[kind]))))
        .row("Median error", errors.each_ref().map(|errors| brief(quantiles(errors, [0.5])[0])))
        .row("RMS error", errors.each_ref().map(|errors| brief(root_mean_square(errors.iter().copied()))));
    let times = [1, 5, 10, 25, 50, 100].into_iter().filter(|&step| step < steps - 1).chain([steps - 1]);
    let logs = times.fold(Table::new(&["t", "log Z", "log E[(Z^{N})²]"]), |table, step| {
        table.row(
            &count(step),
            [reference.log_likelihoods[step], reference.log_second_moments[step]].map(|log| fixed(log, 2)),
        )
    });
    let source = if shot.take.answers.log_second_moments.is_empty() {
        "Natural logs, from the benchmark, which has an error of its own."
    } else {
        "Natural logs of the exact values."
    };
    let terms = if shot.options.budget == Budget::EqualTime {
        "The replicates ran for as long as the pairs did."
    } else {
        "There are as many replicates as pairs."
    };
    let caption = format!(
        "{terms} Both are unbiased, but the replicates' mean rests on rare, huge values of Z^{{N}}, so it is usually too low once the variance is large."
    );
    Report::saying(caption, [table, logs.row(source, [])])
}

pub fn strategies(shot: &Shot) -> Report {
    let last = shot.take.problem.steps() - 1;
    let estimates = shot.evidence().variance_estimates(checkpoints(last + 1).len() - 1);
    let each = |value: &dyn Fn(&[f64]) -> String| estimates.each_ref().map(|sample| value(sample));
    let table = Table::new(&[&format!("At t = {last}"), "Pairs", "sample"])
        .row("Median", each(&|sample| brief(quantiles(sample, [0.5])[0])))
        .row("Mean", each(&|sample| brief(sample_moments(sample).0)))
        .row("Their sd", each(&|sample| brief(sample_moments(sample).1)))
        .row("Negative", each(&|sample| count(sample.iter().filter(|&&variance| variance < 0.0).count())))
        .row("Reference", [brief(shot.variance_of_mean(last))])
        .row("Negative estimates lie on the floor of the box plot, and are not in the densities.", []);
    Report::saying(
        "The mean of M filters estimates Z. Its variance can be estimated from their spread, or as (Ξ − mean²)/(M − 1) with one run of Pairs.",
        [table],
    )
}
