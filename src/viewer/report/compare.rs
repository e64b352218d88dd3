//! The pinned run beside the current one.

use super::Table;
use crate::numeric::{root_mean_square, sample_moments};
use crate::plot::{Shot, Take};
use crate::text::{NO_NUMBER, amount, brief, count, fixed};
use crate::viewer::controls::{Control, Controls};

fn settings(take: Take) -> Vec<Control> {
    let mut controls = Controls::default();
    controls.add_scene(take.problem);
    controls.0.retain(|control| !control.path.starts_with("data"));
    controls.0
}

/// Over the frames weighted so far.
pub fn table(shot: &Shot) -> Option<Table> {
    let takes = [shot.other?, shot.take];
    let lists = takes.map(settings);
    let mut table = Table::new(&["", "pinned", "current"]);
    let is_same_model = takes[0].has_same_state(takes[1]);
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

    let frames = shot.moment().weighted_frames();
    let last = |take: Take, show: &dyn Fn(&crate::film::Frame) -> String| {
        take.first_frames(frames).last().map_or(NO_NUMBER.to_owned(), show)
    };
    if takes.iter().all(|take| !take.exact().is_empty()) {
        table = table.row("RMSE from exact", takes.map(|take| brief(root_mean_square(take.errors(frames)))));
    } else if let Some(truth) = &shot.take.problem.data.truth {
        let error = |take: Take| {
            root_mean_square(
                take.first_frames(frames).iter().map(|frame| frame.mean[0] - truth[frame.step][0]),
            )
        };
        table = table.row("RMSE from true state", takes.map(|take| brief(error(take))));
    }
    let mean_ess = |take: Take| {
        sample_moments(
            &take.first_frames(frames).iter().map(|frame| frame.ess_at_resampling()).collect::<Vec<_>>(),
        )
        .0
    };
    Some(
        table
            .row("Mean ESS", takes.map(|take| amount(mean_ess(take))))
            .row("Log-likelihood", takes.map(|take| last(take, &|frame| fixed(frame.log_likelihood, 2))))
            .row("Eves left", takes.map(|take| last(take, &|frame| count(frame.eves))))
            .row(
                "Cost in particle moves",
                takes.map(|take| last(take, &|frame| count(moves(take, frame.step)))),
            )
            .row("Cost in ms", takes.map(|take| last(take, &|frame| fixed(frame.milliseconds, 1)))),
    )
}

fn moves(take: Take, last_step: usize) -> u64 {
    (0..=last_step).map(|step| take.problem.filter_settings().particles.at(step) as u64).sum()
}
