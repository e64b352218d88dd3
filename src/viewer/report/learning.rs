//! What PMMH and SMC² have just done, and what they have found.

use super::{Report, Table, decimals_for};
use crate::Phase;
use crate::inference::Moments;
use crate::inference::diagnostics::{Mixing, acceptance_rate, effective_size, poor_mixing, split_r_hat};
use crate::inference::pmmh::Verdict;
use crate::plot::Shot;
use crate::text::{NO_NUMBER, amount, brief, count, counted, fixed, percent, significant};

/// Where the playhead is.
pub fn moment(shot: &Shot) -> String {
    let phase = shot.moment().phase as usize;
    match shot.chain_frame() {
        Some(frame) => {
            format!("iteration {} · {}", count(frame.iteration), ["propose", "filter", "decide"][phase])
        }
        None => {
            format!("{} · {}", shot.frame_name(shot.moment().frame), ["reweight", "resample", "move"][phase])
        }
    }
}

fn posterior_table(shot: &Shot, found: impl Fn(usize) -> Option<Moments>, is_final: bool) -> Table {
    let exact = |unknown: usize| shot.take.answers.posterior.as_ref().map(|exact| exact.moments[unknown]);
    (0..shot.unknowns().len()).fold(
        Table::new(&["Posterior", "found", if is_final { "exact" } else { "final exact" }]),
        |table, unknown| {
            let (both, symbol) = ([found(unknown), exact(unknown)], shot.unknown_symbol(unknown));
            let show = |value| {
                fixed(value, decimals_for(both[1].or(both[0]).map_or(1.0, |moments| 10.0 * moments.sd)))
            };
            let [means, sds] = [|moments: Moments| moments.mean, |moments: Moments| moments.sd]
                .map(|pick| both.map(|moments| moments.map(pick)));
            table.beside(&format!("Mean {symbol}"), means[0], means[1], show).beside(
                &format!("Sd {symbol}"),
                sds[0],
                sds[1],
                show,
            )
        },
    )
}

fn point(shot: &Shot, values: &[f64]) -> String {
    values
        .iter()
        .enumerate()
        .map(|(unknown, &value)| format!("{} = {}", shot.unknown_symbol(unknown), brief(value)))
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn pmmh(shot: &Shot) -> Option<Report> {
    let (latest, particles) =
        (&shot.chain_frame()?.latest, shot.take.problem.scene.method.pmmh()?.filter.particles.most());
    let (current, proposed) = (fixed(latest.from.log_likelihood, 2), fixed(latest.to.log_likelihood, 2));
    let caption = match (shot.moment().phase, latest.verdict) {
        (Phase::Moved, _) => format!(
            "Proposed {}, by a random step from {}.",
            point(shot, &latest.to.values),
            point(shot, &latest.from.values)
        ),
        (_, Verdict::RuledOut) => {
            "The prior or the model rules the proposal out, so it is rejected without running a filter."
                .to_owned()
        }
        _ if !latest.to.log_likelihood.is_finite() => {
            "The filter's estimate of the likelihood is 0, so the proposal is rejected.".to_owned()
        }
        (Phase::Weighted, _) => format!(
            "A filter of {} puts the proposal's log-likelihood at {proposed}. The current state keeps the estimate that it came with, {current}.",
            counted(particles, "particle")
        ),
        (Phase::Resampled, verdict) => format!(
            "With the prior, {proposed} against {current} gave the proposal a chance of {}: {}.",
            percent(latest.chance),
            if verdict == Verdict::Accepted { "accepted" } else { "rejected" }
        ),
    };
    let kept = |unknown: usize| shot.chains_from(shot.burn_in(), unknown);
    let each = |unknown: usize, show: &dyn Fn(&[f64]) -> String| {
        kept(unknown).map(|chain| if chain.len() < 2 { NO_NUMBER.to_owned() } else { show(chain) })
    };
    let mut mixing = Table::new(&["Mixing", "PMMH", "exact L"])
        .row("Kept", each(0, &|chain| count(chain.len())))
        .row("Accepted", each(0, &|chain| percent(acceptance_rate(chain))));
    for unknown in 0..shot.unknowns().len() {
        mixing = mixing.row(
            &format!("ESS of {}", shot.unknown_symbol(unknown)),
            each(unknown, &|chain| amount(effective_size(chain))),
        );
        mixing = mixing.row(
            &format!("Split R̂ of {}", shot.unknown_symbol(unknown)),
            each(unknown, &|chain| fixed(split_r_hat(chain).unwrap_or(f64::NAN), 2)),
        );
    }
    let noise = shot.take.film.noise;
    mixing = mixing.row("Sd of log L^{N}", [significant(noise.map_or(f64::NAN, |noise| noise.sd), 2)]);
    mixing = mixing.row(
        if noise.is_some_and(|noise| noise.is_at_mean) {
            "That sd is from 60 filters at the chain's mean."
        } else {
            "That sd is from 60 filters near the start."
        },
        [],
    );
    let warning = noise.filter(|noise| noise.sd > 2.0).map(|_| "log L^{N} is noisy, so the chain sticks after each lucky overestimate. Its target is still exact, but it needs far longer.".to_owned());
    let is_whole = kept(0)[0].len() == shot.take.problem.scene.method.pmmh()?.iterations;
    let each_unknown = (0..shot.unknowns().len()).filter(|_| is_whole);
    let poor =
        poor_mixing(each_unknown.map(|unknown| (shot.unknown_symbol(unknown), Mixing::of(kept(unknown)[0]))));
    let warnings: Vec<String> = poor
        .map(|fault| format!("T{}. Keep more iterations.", &fault[1..]))
        .into_iter()
        .chain(warning)
        .collect();
    let warning = (!warnings.is_empty()).then(|| warnings.join(" "));
    let found = |unknown: usize| Some(kept(unknown)[0]).filter(|chain| chain.len() > 1).map(Moments::of);
    Some(Report { warning, ..Report::saying(caption, [posterior_table(shot, found, true), mixing]) })
}

pub fn smc2(shot: &Shot) -> Option<Report> {
    let (frame, index, settings) = (shot.cloud_frame()?, shot.moment().frame, shot.smc2_settings()?);
    let worth = format!("the {} are worth {}", count(settings.theta_particles), amount(frame.ess));
    let caption = match (shot.moment().phase, frame.acceptance_rate) {
        (Phase::Moved, _) => format!(
            "Each θ's filter took in the observation at t = {}, and its likelihood estimate reweighted that θ: {worth}.",
            frame.step
        ),
        (_, None) => format!(
            "The weights are even enough at t = {}, so nothing is resampled or moved: {worth}.",
            frame.step
        ),
        (Phase::Weighted, Some(_)) => {
            "The ESS fell below half, so the θ-particles were resampled, each with its filter.".to_owned()
        }
        (Phase::Resampled, Some(rate)) if frame.has_exchanged => format!(
            "Only {} of the moves were accepted, so each θ exchanged its filter for one of {}, and was reweighted by the new estimate over the old.",
            percent(rate),
            counted(frame.particles, "particle")
        ),
        (Phase::Resampled, Some(rate)) => format!(
            "Each θ made {}, with a new filter from t = 0 for every proposal; {} were accepted.",
            counted(settings.moves, "PMMH move"),
            percent(rate)
        ),
    };
    let table = posterior_table(shot, |unknown| Some(frame.posterior[unknown]), index == shot.last_frame());
    let now = Table::new(&[&format!("At t = {}", frame.step), "", "exact"]).beside(
        "Log evidence",
        Some(frame.log_evidence),
        shot.exact_log_evidence(index),
        |log| fixed(log, 2),
    );
    let warning = frame.is_capped.then(|| {
        "Few moves are being accepted, but there is no room to double the filters again.".to_owned()
    });
    Some(Report {
        warning,
        ..Report::saying(caption, [table, now.row("N_{x} now", [count(frame.particles)])])
    })
}

pub fn profile(shot: &Shot) -> Report {
    let table = shot
        .evidence()
        .noise()
        .into_iter()
        .fold(Table::new(&["N", "sd of log L^{N}"]), |table, (particles, sd)| {
            table.row(&count(particles as u64), [brief(sd)])
        });
    Report::saying(
        "L^{N} is unbiased, so its log lies below the exact curve on average. Both the gap and the spread shrink as N grows.",
        [table],
    )
}
