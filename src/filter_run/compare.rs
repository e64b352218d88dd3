//! The pinned run beside the current one.

use super::{FilterSnapshot, Frame, add_filter_controls};
use crate::display::{Control, Controls, Table};
use numbers::text::{NO_NUMBER, amount, brief, count, fixed};
use numbers::{root_mean_square, sample_moments};

fn settings(run: FilterSnapshot) -> Vec<Control> {
    let mut controls = Controls::default();
    add_filter_controls(&mut controls, run.problem, run.settings);
    controls.0.retain(|control| !control.path.starts_with("data"));
    controls.0
}

/// Over the frames weighted so far.
pub fn table(snapshot: &FilterSnapshot) -> Option<Table> {
    let runs = [snapshot.of_other()?, *snapshot];
    let lists = runs.map(settings);
    let mut table = Table::new(&["", "pinned", "current"]);
    let is_same_model = runs[0].has_same_state(&runs[1]);
    for control in lists[1].iter().filter(|control| {
        is_same_model || control.path == "model.name" || !control.path.starts_with("model.")
    }) {
        let pinned = lists[0]
            .iter()
            .find(|other| other.path == control.path)
            .map_or(NO_NUMBER.to_owned(), |other| other.input.text());
        if pinned != control.input.text() {
            table = table.row(&control.label, [pinned, control.input.text()]);
        }
    }
    if table.rows.is_empty() {
        table = table.row("Change any control to compare", []);
    }

    let frames = snapshot.moment().weighted_frames();
    let last = |run: FilterSnapshot, show: &dyn Fn(&Frame) -> String| {
        run.first_frames(frames).last().map_or(NO_NUMBER.to_owned(), show)
    };
    if runs.iter().all(|run| !run.exact().is_empty()) {
        table = table.row("RMSE from exact", runs.map(|run| brief(root_mean_square(run.errors(frames)))));
    } else if let Some(truth) = &snapshot.problem.data.truth {
        let error = |run: FilterSnapshot| {
            root_mean_square(
                run.first_frames(frames).iter().map(|frame| frame.mean[0] - truth[frame.step][0]),
            )
        };
        table = table.row("RMSE from true state", runs.map(|run| brief(error(run))));
    }
    let mean_ess = |run: FilterSnapshot| {
        sample_moments(
            &run.first_frames(frames).iter().map(|frame| frame.ess_at_resampling()).collect::<Vec<_>>(),
        )
        .0
    };
    Some(
        table
            .row("Mean ESS", runs.map(|run| amount(mean_ess(run))))
            .row("Log-likelihood", runs.map(|run| last(run, &|frame| fixed(frame.log_likelihood, 2))))
            .row("Eves left", runs.map(|run| last(run, &|frame| count(frame.eves))))
            .row("Cost in particle moves", runs.map(|run| last(run, &|frame| count(moves(run, frame.step)))))
            .row("Cost in ms", runs.map(|run| last(run, &|frame| fixed(frame.milliseconds, 1)))),
    )
}

fn moves(run: FilterSnapshot, last_step: usize) -> u64 {
    (0..=last_step).map(|step| run.settings.particles.at(step) as u64).sum()
}
