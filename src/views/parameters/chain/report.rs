//! A chain's caption and its tables of estimates and mixing.

use super::ChainSnapshot;
use crate::display::{Report, Table};
use crate::views::parameters::posterior::posterior_table;
use engine::Phase;
use engine::inference::diagnostics::{Mixing, acceptance_rate, split_r_hat};
use engine::inference::pmmh::MoveOutcome;
use engine::inference::{Moments, PILOT_FILTERS};
use numbers::text::{NO_NUMBER, amount, brief, count, counted, fixed, percent, significant};

fn point(snapshot: &ChainSnapshot, values: &[f64]) -> String {
    values
        .iter()
        .enumerate()
        .map(|(unknown, &value)| format!("{} = {}", snapshot.unknown_symbol(unknown), brief(value)))
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn report(snapshot: &ChainSnapshot, describes_state: bool) -> Option<Report> {
    let (latest, particles) = (&snapshot.chain_frame()?.latest, snapshot.settings.filter.particles.largest());
    let (current, proposed) = (fixed(latest.from.log_likelihood, 2), fixed(latest.to.log_likelihood, 2));
    let caption = match (snapshot.moment().phase, latest.outcome) {
        _ if describes_state && !snapshot.is_burning_in() => format!(
            "The band summarises the paths that have been kept so far, one from each of {}.",
            counted(snapshot.iterations_done() - snapshot.burn_in(), "iteration")
        ),
        _ if snapshot.is_gibbs => format!(
            "Conditional SMC with {} drew a new path of the state. Given that path, the parameters moved to {}.",
            counted(particles, "particle"),
            point(snapshot, &latest.to.values)
        ),
        (Phase::Moved, _) => format!(
            "The chain proposes {}, by a random step from {}.",
            point(snapshot, &latest.to.values),
            point(snapshot, &latest.from.values)
        ),
        (_, MoveOutcome::RuledOut) => {
            "The prior or the model does not allow the proposal, so the chain rejects it without running a filter."
                .to_owned()
        }
        _ if !latest.to.log_likelihood.is_finite() => {
            "The filter's estimate of the marginal likelihood is 0, so the proposal is rejected.".to_owned()
        }
        (Phase::Weighted, _) => format!(
            "A filter with {} estimates the proposal's log marginal likelihood as {proposed}. The current value of θ keeps its earlier estimate, {current}.",
            counted(particles, "particle")
        ),
        (Phase::Resampled, outcome) => format!(
            "The estimate of log Z is {proposed} for the proposal and {current} for the current θ. With the prior, the acceptance probability is {}, and the proposal was {}.",
            percent(latest.acceptance_probability),
            if outcome == MoveOutcome::Accepted { "accepted" } else { "rejected" }
        ),
    };
    let kept = |unknown: usize| snapshot.chains_from(snapshot.burn_in(), unknown);
    let pooled = |unknown: usize| snapshot.pooled_from(snapshot.burn_in(), unknown);
    let each = |unknown: usize, show: &dyn Fn(&[f64], usize) -> String| {
        [(&pooled(unknown)[..], snapshot.chains.len()), (kept(unknown)[1], 1)].map(|(draws, chains)| {
            if draws.len() < 2 * chains { NO_NUMBER.to_owned() } else { show(draws, chains) }
        })
    };
    let mut mixing = Table::new(if snapshot.is_gibbs {
        &["Mixing", "Gibbs", "PMMH"]
    } else {
        &["Mixing", "PMMH", "exact Z"]
    })
    .row("Kept", each(0, &|chain, _| count(chain.len())))
    .row(
        if snapshot.is_gibbs { "Moved" } else { "Accepted" },
        each(0, &|chain, _| percent(acceptance_rate(chain))),
    );
    for unknown in 0..snapshot.unknowns.len() {
        mixing = mixing.row(
            &format!("ESS of {}", snapshot.unknown_symbol(unknown)),
            each(unknown, &|draws, chains| amount(Mixing::of(draws, chains).ess)),
        );
        mixing = mixing.row(
            &format!("Split R̂ of {}", snapshot.unknown_symbol(unknown)),
            each(unknown, &|draws, chains| fixed(split_r_hat(draws, chains).unwrap_or(f64::NAN), 2)),
        );
    }
    if snapshot.settings.filter.reduction != engine::reduction::Reduction::None {
        let speed =
            snapshot.recording.effective_per_second(0, snapshot.burn_in()..snapshot.iterations_done());
        mixing = mixing.row(
            &format!("ESS of {} per second", snapshot.unknown_symbol(0)),
            [speed.map_or(NO_NUMBER.to_owned(), amount)],
        );
    }
    let noise = snapshot.recording.noise;
    if !snapshot.is_gibbs {
        mixing = mixing.row("Sd of log Z^{N}", [significant(noise.map_or(f64::NAN, |noise| noise.sd), 2)]);
        let place = if noise.is_some_and(|noise| noise.is_at_mean) {
            "at the chain's mean"
        } else {
            "near the start"
        };
        mixing = mixing.row(&format!("That sd is from {PILOT_FILTERS} filters {place}."), []);
    }
    let estimate = |unknown: usize| {
        Some(pooled(unknown)).filter(|draws| draws.len() > 1).map(|draws| Moments::of(&draws))
    };
    Some(Report::saying(caption, [posterior_table(snapshot, estimate, true), mixing]))
}
