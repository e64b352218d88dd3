//! Checks whether a reader could do an exercise, as far as that can be known without running it.

use super::exercise::{differs_only_in, has_same_subject};
use super::statistics::{format_of, is_setting, is_share, pointer_to};
use super::{Condition, Exercise};
use crate::app::staging::is_within;
use crate::app::{LoadedSetup, Viewer};
use crate::display::{Control, IMPORT, Input, Setup};
use crate::filter_run::is_filter_of_data;
use crate::runs::filter::FILTER_STATISTICS;
use crate::runs::{COMMON_STATISTICS, format_in};
use serde_json::{Value, json};

/// The result of changing a control during an exercise, ordered from the worst to the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    /// The step then says that its picture has gone, or that something fixed was changed.
    LeavesTheStep,
    None,
    ChangesTheRun,
}

/// Returns a few values, other than the current one, that a reader could give to this input.
fn other_values(input: &Input) -> Vec<Value> {
    match input {
        &Input::Number { value, whole: true, .. } => vec![json!(value + 1.0), json!(value - 1.0)],
        &Input::Number { value, .. } => [0.99 * value, 1.01 * value, value + 0.01].map(Value::from).into(),
        Input::Choice { chosen, choices } => (choices.iter().enumerate())
            .filter(|&(index, choice)| Some(index) != *chosen && choice.value != IMPORT)
            .map(|(_, choice)| choice.value.clone())
            .collect(),
        Input::Switch { value } => vec![json!(!value)],
        Input::Line { value, .. } | Input::Expression { value, .. } => vec![json!(format!("{value} "))],
        Input::Text { value, placeholder, .. } => {
            vec![json!(if value.is_empty() { placeholder } else { "" })]
        }
        Input::Button { value, .. } => vec![value.clone()],
    }
}

/// Tries the control and judges the result by the rules that judge the reader, so that no list of controls is needed.
fn effect_of(control: &Control, setup: &Setup, free: &[String]) -> Effect {
    let effect = |value: Value| {
        let mut viewer = Viewer::new(setup.clone(), 1).ok()?;
        viewer.edit(&control.path, &value).ok()?;
        let tried = viewer.setup();
        Some(
            if !has_same_subject(setup, tried)
                || !differs_only_in(free.iter().map(String::as_str), setup, tried)
            {
                Effect::LeavesTheStep
            } else if tried.scene == setup.scene && differs_only_in(std::iter::empty(), setup, tried) {
                Effect::None
            } else {
                Effect::ChangesTheRun
            },
        )
    };
    let mut best = None;
    for effect in other_values(&control.input).into_iter().filter_map(effect) {
        if effect == Effect::ChangesTheRun {
            return effect;
        }
        best = best.max(Some(effect));
    }
    best.unwrap_or(Effect::None)
}

fn free_controls_fault(loaded: &LoadedSetup, free: &[String]) -> Option<String> {
    let (setup, controls) = (&loaded.setup, loaded.controls());
    // A picture of values that are set by hand is changed with the pointer, and needs no control.
    let mut can_change = !loaded.view.uses_scene();
    for name in free {
        let named = controls.iter().filter(|control| is_within(&control.path, name));
        match named.map(|control| (effect_of(control, setup, free), &control.label)).max() {
            Some((Effect::LeavesTheStep, label)) => {
                return Some(format!(
                    "The exercise cannot let the reader change {label}, because that replaces the step's picture"
                ));
            }
            Some((effect, _)) => can_change |= effect == Effect::ChangesTheRun,
            // Observations, for example, have no control and are dragged.
            None => can_change |= setup.scene.to_value().pointer(&pointer_to(name)).is_some(),
        }
    }
    (!can_change).then(|| "The exercise lets the reader change nothing that affects the run".to_owned())
}

/// Returns false if no run of this picture has the statistic.
fn may_have(loaded: &LoadedSetup, name: &str) -> bool {
    let LoadedSetup { setup, view } = loaded;
    if let Some(name) = name.strip_prefix("pinned.") {
        return setup.pinned.is_some() && may_have(loaded, name);
    }
    if is_setting(name) || format_in(COMMON_STATISTICS, name).is_some() {
        return true;
    }
    let measure = view.measures().iter().find(|measure| measure.name == name);
    let is_of_view = measure.is_some()
        || (setup.view.statistic_format)(name).is_some()
        || is_filter_of_data(&setup.scene.method) && format_in(FILTER_STATISTICS, name).is_some();
    let lacks_truth =
        measure.is_some_and(|measure| measure.needs_truth) && loaded.problem().data.truth.is_none();
    is_of_view && !lacks_truth && !setup.is_sweep()
}

/// Returns the lowest and the highest value that a statistic can have when only the `free` fields change.
fn range_of(name: &str, setup: &Setup, free: &[String]) -> [f64; 2] {
    let fixed = |path: &str| {
        let is_free = free.iter().any(|name| is_within(path, name));
        setup.scene.to_value().pointer(&pointer_to(path))?.as_f64().filter(|_| !is_free)
    };
    let particles = fixed("method.particles").filter(|_| is_filter_of_data(&setup.scene.method));
    let is_data_fixed = !free.iter().any(|name| is_within(name, "data") || is_within(name, "drive"));
    let steps =
        (is_data_fixed && is_filter_of_data(&setup.scene.method)).then(|| setup.scene.data.steps() as f64);
    let only = |value: Option<f64>| value.map_or([f64::NEG_INFINITY, f64::INFINITY], |value| [value; 2]);
    match name {
        "particles" => only(particles),
        "ess" | "leastEss" | "eves" => [1.0, particles.unwrap_or(f64::INFINITY)],
        "steps" => only(steps),
        "resamplings" => [0.0, steps.unwrap_or(f64::INFINITY)],
        "effectiveSize" | "effectivePerSecond" | "firstStepParticles" | "rungs" | "evaluations" => {
            [0.0, f64::INFINITY]
        }
        // This statistic is written as a percentage, but it can be above 100%.
        "exactRelativeSd" => [0.0, f64::INFINITY],
        _ if is_setting(name) => only(fixed(name)),
        _ if is_share(name) => [0.0, 1.0],
        _ if name.ends_with("Error") || name.to_lowercase().contains("rmse") => [0.0, f64::INFINITY],
        _ => only(None),
    }
}

/// Returns why the goal cannot be met, as the rest of a sentence whose subject is the goal.
fn goal_fault(goal: &Condition, exercise: &Exercise, loaded: &LoadedSetup) -> Option<String> {
    let name = &goal.statistic;
    if let Some(missing) = goal.statistics().find(|name| !may_have(loaded, name)) {
        return Some(format!("needs {missing}, which this step's picture does not measure"));
    }
    // Several goals may bound the same statistic.
    let bounds = exercise.goals.iter().filter(|other| other.statistic == *name).map(Condition::interval);
    let [least, most] = bounds.reduce(|a, b| [a[0].max(b[0]), a[1].min(b[1])])?;
    let [lowest, highest] = range_of(name, &loaded.setup, &exercise.free);
    let show = |value: f64| match format_of(name).filter(|_| is_share(name)) {
        Some(as_percentage) => as_percentage(value),
        None => numbers::text::plain(value),
    };
    if least > most {
        Some(format!("asks for at least {} and at most {}, and no number is both", show(least), show(most)))
    } else if least > highest {
        Some(format!(
            "asks for at least {}, but the statistic cannot be above {}",
            show(least),
            show(highest)
        ))
    } else if most < lowest {
        Some(format!("asks for at most {}, but the statistic cannot be below {}", show(most), show(lowest)))
    } else if is_share(name) && most.is_finite() && most > highest {
        Some(format!("asks for at most {}, but the statistic is never above {}", show(most), show(highest)))
    } else {
        None
    }
}

/// Returns a sentence, without its full stop, that says why the exercise cannot be done.
pub fn exercise_fault(setup: &Setup, exercise: &Exercise) -> Option<String> {
    let loaded = LoadedSetup::new(setup.clone()).ok()?;
    if exercise.goals.is_empty() {
        return Some("The exercise has no goal".to_owned());
    }
    let of_goal =
        |(index, goal)| Some(format!("Goal {} {}", index + 1, goal_fault(goal, exercise, &loaded)?));
    exercise
        .goals
        .iter()
        .enumerate()
        .find_map(of_goal)
        .or_else(|| free_controls_fault(&loaded, &exercise.free))
}

impl LoadedSetup {
    /// Returns the statistics that an exercise on this picture can set goals for, each with its label.
    pub fn goal_statistics(&self) -> Vec<(&'static str, &'static str)> {
        let view = &self.view;
        let measures = view.measures().iter().filter(|measure| measure.variance_of.is_none());
        (measures.map(|measure| (measure.name, measure.label)))
            .chain(view.uses_scene().then_some(("particles", "Particles")))
            .filter(|(name, _)| may_have(self, name))
            .collect()
    }

    /// Returns the paths of the controls that an exercise on this picture can leave to the reader.
    pub fn exercise_controls(&self) -> Vec<String> {
        let is_useful = |control: &Control| {
            effect_of(control, &self.setup, std::slice::from_ref(&control.path)) == Effect::ChangesTheRun
        };
        self.controls().into_iter().filter(is_useful).map(|control| control.path).collect()
    }
}
