//! Marks the controls that can be swept, and lists the controls of a sweep.

use super::factor::Factor;
use super::measures_of;

use super::view::{Sweep, can_redraw};
use crate::display::{Control, Controls, FOCUS, Group, Input, MAX_LINES, MAX_POINTS, RANGES, Setup, View};
use models::parameters::Slider;

/// The controls that cannot be swept, because they choose what is run and are not settings of it.
const FIXED: [&str; 7] =
    ["seed", "firstReplicate", "replicates", "exact", "method.name", "data.source", "data.simulate.seed"];

pub fn mark_sweepable(controls: &mut [Control], setup: &Setup, view: &dyn View) {
    for Control { path, group, input, can_sweep, .. } in
        controls.iter_mut().filter(|_| !view.measures().is_empty() && setup.scene.recorded().is_none())
    {
        let has_values = match input {
            Input::Choice { choices, .. } => choices.len() > 1,
            other => matches!(other, Input::Number { .. } | Input::Switch { .. }),
        };
        let is_setting = match path.strip_prefix("options.") {
            Some(option) => setup.view.measuring_options.contains(&option),
            None => ["model.", "method.", "data."].iter().any(|start| path.starts_with(start)),
        };
        *can_sweep = has_values
            && is_setting
            && !FIXED.contains(&path.as_str())
            && ![FOCUS, RANGES].iter().any(|start| path.starts_with(start))
            && !matches!(group, Group::Display | Group::Tools);
    }
}

fn add_range(controls: &mut Controls, factor: &Factor, name: &str, most: usize) {
    let Some(scale) = factor.scale else { return };
    for (field, label, value) in [
        ("from", format!("{}, from", factor.label), scale.from),
        ("to", format!("{}, to", factor.label), scale.to),
    ] {
        let input = Input::Number { value, whole: scale.is_whole, slider: scale.slider };
        controls.add(Group::Method, format!("sweep.{name}.{field}"), label, input);
    }
    let points = Input::count(scale.points, Slider::linear(2.0, most as f64));
    controls.add(Group::More, format!("sweep.{name}.points"), format!("{}, values", factor.label), points);
}

pub fn add(sweep: &Sweep, setup: &Setup, controls: &mut Controls) {
    let Sweep { inner, across, lines, measure, grid, has_contours, .. } = sweep;
    let mut of_run = inner.controls();
    of_run.retain(|control| !matches!(control.group, Group::Example | Group::Display | Group::Tools));
    let has_truth = inner.problem().data.truth.is_some();
    let measures = measures_of(&*inner.view)
        .filter(|offered| has_truth || !offered.needs_truth || offered.name == measure.name)
        .map(|offered| (offered.name, offered.label));
    controls.add(Group::Method, "sweep.reading", "Statistic", Input::choice(measure.name, measures));
    add_range(controls, across, "across", MAX_POINTS);
    let others = of_run.iter().filter(|control| control.can_sweep && control.path != across.path);
    let others = [(None, "Nothing else")]
        .into_iter()
        .chain(others.map(|control| (Some(&control.path), control.label.as_str())));
    controls.add(
        Group::Method,
        "sweep.compare",
        if *has_contours { "Second setting" } else { "A line for each" },
        Input::choice(lines.as_ref().map(|factor| &factor.path), others),
    );
    if lines.as_ref().is_some_and(|lines| lines.scale.and(across.scale).is_some()) {
        controls.add(
            Group::Method,
            "sweep.contours",
            "Draw as contours",
            Input::Switch { value: *has_contours },
        );
    }
    let most = if *has_contours { MAX_POINTS } else { MAX_LINES };
    lines.iter().for_each(|lines| add_range(controls, lines, "lines", most));
    controls.add(
        Group::Method,
        "replicates",
        "Seeds",
        Input::count(setup.scene.replicates, Slider::log(3.0, 1000.0)),
    );
    if can_redraw(inner.problem(), *measure) {
        controls.add(
            Group::Method,
            "sweep.redraw",
            "New data for each run",
            Input::Switch { value: grid.redraws },
        );
    }
    controls.add(
        Group::Method,
        "sweep.close",
        "Back to one run",
        Input::Button { value: true.into(), pressed: None },
    );
    of_run.retain(|control| grid.settings.iter().all(|(path, _)| *path != control.path));
    controls.0.extend(of_run);
}
