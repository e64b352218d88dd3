//! What a filter has just done, for the Filter and Genealogy views.

use super::{Report, Table, decimals_for, particle};
use crate::Phase;
use crate::film::Frame;
use crate::model::{Proposal, Tempered};
use crate::plot::Shot;
use crate::text::{amount, brief, count, counted, fixed, percent, plain, significant};

pub fn report(shot: &Shot, is_about_eves: bool) -> Option<Report> {
    let frame = shot.frame()?;
    let caption = match shot.moment().phase {
        Phase::Moved => moved(shot, frame),
        Phase::Weighted if is_about_eves => families(shot, frame),
        Phase::Weighted => weighted(shot, frame),
        Phase::Resampled => resampled(shot, frame),
    };
    let table = match particle::table(shot) {
        Some(table) => table,
        None if is_about_eves => eve_table(shot, frame),
        None => estimates(shot),
    };
    let is_degenerate = shot.moment().phase != Phase::Moved && frame.ess < 2.0 && frame.count >= 20;
    let warning = (is_degenerate && !is_about_eves).then(|| {
        "One particle holds nearly all the weight, so this step's estimates rest on it alone.".to_owned()
    });
    Some(Report { caption, warning, tables: vec![table], ..Report::default() })
}

fn moved(shot: &Shot, frame: &Frame) -> String {
    let (problem, particles) = (shot.take.problem, counted(frame.count, "particle"));
    let proposal = problem.filter_settings().proposal;
    match (frame.step, proposal.uses(problem.data.observations.step(frame.step))) {
        (0, false) => format!(
            "Drew {particles} from the initial law, with equal weights. Each is the Eve of its own family."
        ),
        (0, true) => {
            format!("Drew {particles} from the proposal q, which already knows the first observation.")
        }
        (step, false) if !problem.description.has_data => match problem.model.tempering() {
            Some(model) => format!(
                "Gave each of {particles} {}, which leave the target at β = {} as it is.",
                counted(model.moves, "Metropolis move"),
                plain(Tempered::BETAS[step])
            ),
            None => format!("Moved {particles} to t = {step} by the transition f."),
        },
        (step, false) => {
            format!("Moved {particles} to t = {step} by the transition f, blind to what is observed there.")
        }
        (step, true) => {
            format!("Moved {particles} to t = {step} by the proposal q, which aims at the observation.")
        }
    }
}

fn weighted(shot: &Shot, frame: &Frame) -> String {
    let problem = shot.take.problem;
    let step = problem.data.observations.step(frame.step);
    let worth = format!("the {} are worth {} (the ESS)", counted(frame.count, "particle"), amount(frame.ess));
    let values: Vec<String> = step
        .observation
        .iter()
        .take(2)
        .map(|&value| significant(value, 3))
        .chain(step.observation.get(2).map(|_| "…".to_owned()))
        .collect();
    let observed = format!(
        "y_{{{}}} = {}",
        frame.step,
        if let [only] = &values[..] { only.clone() } else { format!("({})", values.join(", ")) }
    );
    match problem.filter_settings().proposal {
        _ if !step.is_observed() => {
            format!("Nothing was observed at t = {}, so the weights stay as they were: {worth}.", frame.step)
        }
        _ if problem.model.tempering().is_some() => format!(
            "Weighted from the target at β = {} to that at {}: {worth}.",
            plain(Tempered::BETAS[frame.step]),
            plain(Tempered::BETAS[frame.step + 1])
        ),
        _ if !problem.description.has_data => format!("Weighted by the potential G: {worth}."),
        Proposal::Bootstrap => format!("Weighted by the likelihood of {observed}: {worth}."),
        Proposal::FullyAdapted if frame.step > 0 => {
            format!("The look-ahead has already weighed {observed}, so nothing changes: {worth}.")
        }
        _ => format!("Weighted by f·g/q at {observed}: {worth}."),
    }
}

fn remain(eves: usize) -> String {
    format!("{} {}", counted(eves, "Eve"), if eves == 1 { "remains" } else { "remain" })
}

fn resampled(shot: &Shot, frame: &Frame) -> String {
    let settings = shot.take.problem.filter_settings();
    let looks_ahead = settings.proposal == Proposal::FullyAdapted
        && shot.take.problem.data.observations.step(frame.step + 1).is_observed();
    if frame.resampled {
        let basis =
            if looks_ahead { ", on how well each particle predicts the next observation" } else { "" };
        let lost = format!("{} of {} had no child", count(frame.childless), counted(frame.count, "particle"));
        format!("Resampled at t = {}{basis}: {lost}; {}.", frame.step, remain(frame.eves_after))
    } else if settings.ess_threshold == 0.0 {
        "This filter never resamples: every particle goes on with the weight that it has.".to_owned()
    } else {
        let (ess, threshold) =
            (amount(frame.deciding_ess), amount(settings.ess_threshold * frame.count as f64));
        format!(
            "Did not resample at t = {}: the ESS, {ess}, is not below the threshold, {threshold}.",
            frame.step
        )
    }
}

fn families(shot: &Shot, frame: &Frame) -> String {
    let (particles, eves) = (counted(frame.count, "particle"), shot.take.eve_count());
    match frame.eves {
        1 => format!(
            "At t = {}, all {particles} descend from one Eve: there is only one account of the early steps left.",
            frame.step
        ),
        left => format!(
            "At t = {}, the {particles} descend from {} of the {} Eves.",
            frame.step,
            count(left),
            count(eves)
        ),
    }
}

fn eve_table(shot: &Shot, frame: &Frame) -> Table {
    let frames =
        shot.take.first_frames(shot.moment().frame + usize::from(shot.moment().phase == Phase::Resampled));
    let resampled: Vec<f64> = frames
        .iter()
        .filter(|frame| frame.resampled)
        .map(|frame| frame.childless as f64 / frame.count as f64)
        .collect();
    let eves = if shot.moment().phase == Phase::Resampled { frame.eves_after } else { frame.eves };
    let table = Table::new(&["So far", ""]).row("Eves left", [count(eves)]);
    let lost = if resampled.is_empty() {
        crate::text::NO_NUMBER.to_owned()
    } else {
        percent(crate::numeric::sample_moments(&resampled).0)
    };
    let table =
        if shot.schedule().stride == 1 { table.row("Resamplings", [count(resampled.len())]) } else { table };
    table.row("Childless each time", [lost])
}

/// Of the latest step to have been weighted.
fn estimates(shot: &Shot) -> Table {
    let Some(index) = shot.moment().weighted_frames().checked_sub(1) else {
        return Table::new(&["Nothing is weighted yet"]);
    };
    let (frame, exact) =
        (&shot.take.film.frames[index], shot.take.exact().get(index).map(|exact| &exact.moments));
    let mut table = Table::new(&[&format!("At t = {}", frame.step), "estimate", "exact"]);
    table = table.beside(
        "Log-likelihood",
        Some(frame.log_likelihood),
        exact.map(|exact| exact.log_likelihood),
        |value| fixed(value, 2),
    );
    let description = shot.take.problem.description;
    let show = |value| fixed(value, decimals_for(shot.axes.narrow_sd));
    for component in 0..=shot.axes.upright {
        let label = if description.planar {
            format!("Mean {}", description.states[component])
        } else {
            "Mean".to_owned()
        };
        table =
            table.beside(&label, Some(frame.mean[component]), exact.map(|exact| exact.mean[component]), show);
    }
    if !description.planar {
        table = table.beside("Spread (sd)", Some(frame.sd[0]), exact.map(|exact| exact.sd[0]), show);
    }
    if exact.is_some() && !shot.options.pseudocode {
        table = table
            .row("RMSE from exact", [brief(crate::numeric::root_mean_square(shot.take.errors(index + 1)))]);
    }
    if shot.options.pseudocode {
        // The pseudocode needs the room.
        table.rows.truncate(if super::pseudocode::lines(shot).len() > 5 { 1 } else { 2 });
        return table;
    }
    table.row("ESS", [amount(frame.ess)]).row("Eves left", [count(frame.eves)])
}
