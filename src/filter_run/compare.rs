//! The pinned run beside the current one.

use super::{FilterSnapshot, add_filter_controls};
use crate::display::{Control, Controls, Table};
use crate::runs::filter::Frame;
use engine::run::FilterSettings;
use numbers::text::{NO_NUMBER, amount, brief, count, excerpt, fixed};
use numbers::{root_mean_square, sample_moments};
use scene::Problem;

/// A control that is set differently: its label, and its setting in each run.
type Difference = (Control, [String; 2]);

fn differences(runs: [(&Problem, &FilterSettings); 2]) -> Vec<Difference> {
    let [pinned, current] = runs.map(|(problem, settings)| {
        let mut controls = Controls::default();
        add_filter_controls(&mut controls, problem, settings);
        controls.0
    });
    let is_same_model = runs[0].0.scene.model.name() == runs[1].0.scene.model.name();
    let counts = |path: &str| {
        !path.starts_with("data") && (is_same_model || path == "model.name" || !path.starts_with("model."))
    };
    let beside_pinned = |control: Control| {
        let other = pinned.iter().find(|other| other.path == control.path);
        let settings = [other.map_or(NO_NUMBER.to_owned(), |other| other.input.text()), control.input.text()];
        // A setting that only one of two kinds of filter has is part of the difference between those kinds.
        let is_shared = other.is_some() || runs[0].1.reduction.name() == runs[1].1.reduction.name();
        (counts(&control.path) && is_shared && settings[0] != settings[1]).then_some((control, settings))
    };
    current.into_iter().filter_map(beside_pinned).collect()
}

fn phrase(control: &Control, setting: &str, filter: &FilterSettings) -> String {
    match (control.path.as_str(), setting) {
        ("method.particles", _) => format!("N = {setting}"),
        ("method.essThreshold", "0") => "Never resampled".to_owned(),
        ("method.essThreshold", "1") => "Always resampled".to_owned(),
        ("method.essThreshold", _) => format!("Resampled below {setting} N"),
        ("method.proposal" | "method.resampling", _) => format!("{setting} {}", control.label.to_lowercase()),
        ("method.filter", "No reduction") if filter.proposal == engine::Proposal::Bootstrap => {
            "Bootstrap filter".to_owned()
        }
        ("model.name" | "method.filter", _) => setting.to_owned(),
        ("seed", _) => format!("Seed {setting}"),
        _ => format!("{} = {}", control.label, excerpt(setting)),
    }
}

/// Names the pinned run and the current run by the settings in which they differ.
pub fn names(runs: [(&Problem, &FilterSettings); 2]) -> [String; 2] {
    const MOST: usize = 2;
    let differences = differences(runs);
    let names = [0, 1].map(|run| {
        let phrases = differences
            .iter()
            .take(MOST)
            .map(|(control, settings)| phrase(control, &settings[run], runs[run].1));
        phrases.chain((differences.len() > MOST).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ")
    });
    if names[0] == names[1] { ["Pinned run", "This run"].map(str::to_owned) } else { names }
}

/// Compares the two runs over the frames that have been weighted.
pub fn table(snapshot: &FilterSnapshot) -> Option<Table> {
    let runs = [snapshot.of_other()?, *snapshot];
    let differences = differences(runs.map(|run| (run.problem, run.settings)));
    // Long names do not fit in the headings. The first rows then identify the columns.
    let headings = match runs.map(|run| run.name.filter(|name| name.chars().count() <= 12)) {
        [Some(pinned), Some(current)] => ["", pinned, current],
        _ => ["", "first", "second"],
    };
    let mut table = Table::new(&headings);
    if differences.is_empty() {
        table = table.row("Change any control to compare", []);
    }
    for (control, settings) in differences {
        table = table.row(&control.label, settings);
    }

    let frames = snapshot.moment().weighted_frames();
    let last = |run: FilterSnapshot, show: &dyn Fn(&Frame) -> String| {
        run.first_frames(frames).last().map_or(NO_NUMBER.to_owned(), |frame| show(frame))
    };
    if runs.iter().all(|run| !run.exact().is_empty()) {
        table = table.row("RMSE from exact", runs.map(|run| brief(root_mean_square(run.errors(frames)))));
    } else if let Some(truth) = &snapshot.problem.truth {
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
            .row(snapshot.log_z_name(), runs.map(|run| last(run, &|frame| fixed(frame.log_likelihood, 2))))
            .row("Eves left", runs.map(|run| last(run, &|frame| count(frame.eves))))
            .row("Cost in particle moves", runs.map(|run| last(run, &|frame| count(moves(run, frame.step)))))
            .row("Cost in ms", runs.map(|run| last(run, &|frame| fixed(frame.milliseconds, 1)))),
    )
}

fn moves(run: FilterSnapshot, last_step: usize) -> u64 {
    (0..=last_step).map(|step| run.settings.particles.at(step) as u64).sum()
}
