//! The controls that choose how a filter reduces its variance, and the edit that changes that choice.

use super::{Controls, Group, Input};
use engine::reduction::{MAX_POINTS, Reduction, Twisting};
use models::parameters::Slider;
use scene::Problem;
use serde_json::{Value, json};

pub const REDUCTION: &str = "method.filter";

impl Controls {
    pub fn add_reduction(&mut self, problem: &Problem, reduction: Reduction) {
        let has_formulas = problem.model.formulas().is_some() || problem.scene.model.custom().is_some();
        if !has_formulas {
            return;
        }
        let labels = ["No reduction", "Rao-Blackwellisation", "Twisting", "Quasi-Monte Carlo"];
        let choices = Reduction::ALL.map(Reduction::name).into_iter().zip(labels);
        self.add(Group::Method, REDUCTION, "Variance reduction", Input::choice(reduction.name(), choices));
        if let Reduction::Twisted(Twisting { look_ahead, refits }) = reduction {
            let last = problem.steps() - 1;
            let ahead = look_ahead.map_or(last, |steps| steps.min(last));
            let input = Input::count(ahead, Slider::linear(0.0, last.max(1) as f64));
            self.add(Group::Method, "method.lookAhead", "Steps of look-ahead", input).hint =
                (ahead == last).then_some("Each move uses all the later observations.");
            self.add(
                Group::More,
                "method.refits",
                "Refits of the twist",
                Input::count(refits, Slider::linear(0.0, 5.0)),
            );
        }
    }
}

/// Changes a filter, or the filter inside PMMH, and keeps the settings that still apply. Returns `None`, and changes
/// nothing, if the edit is not such a change.
pub fn change_reduction(method: &mut Value, path: &str, value: &Value) -> Option<()> {
    let named = |name: &Value| Reduction::ALL.into_iter().find(|reduction| name == reduction.name());
    let (reduction, is_filter) = (named(value)?, named(&method["name"]).is_some());
    (path == REDUCTION || path == "method.name" && is_filter).then_some(())?;
    let field = if is_filter { "name" } else { "filter" };
    if method.get(field).map_or(Some(Reduction::None), named) == Some(reduction) {
        return Some(());
    }
    let most = if reduction == Reduction::Sqmc { MAX_POINTS as u64 } else { u64::MAX };
    let particles =
        method["particles"].as_u64().or(method["particles"][0].as_u64()).map(|count| count.min(most));
    let is_kept = |name: &str| match name {
        "proposal" | "lookAhead" | "refits" | "paths" => false,
        "resampling" | "essThreshold" => reduction != Reduction::Sqmc,
        _ => true,
    };
    method.as_object_mut()?.retain(|name, _| is_kept(name));
    method[field] = value.clone();
    particles.into_iter().for_each(|particles| method["particles"] = json!(particles));
    Some(())
}
