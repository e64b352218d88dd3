//! Changes one control. Most are a path into the scene's JSON, which is then read and checked like any scene.

use super::{Setup, View};
use crate::data::Builtin;
use crate::model::custom::{self, Role};
use crate::model::parameters::{Allowed, Applies};
use crate::model::{CATALOGUE, Proposal};
use crate::named::Named;
use crate::plot::Options;
use crate::scene::ModelChoice;
use crate::scene::fields::{one_of, read_number, unexpected};
use crate::scene::{Data, MAX_LEVELS, Problem};
use crate::variance::{Function, TestFunction};
use crate::{Scene, SceneError};
use serde_json::{Value, json};
use std::collections::BTreeMap;

pub const SIMULATED: &str = "simulate";
/// The test function φ = 1, which every run has besides the scene's own.
pub const CONSTANT: &str = "one";

pub fn choice<T: Named>(path: &str, value: &Value) -> Result<T, SceneError> {
    let chosen = T::ALL.iter().copied().find(|choice| value == choice.name());
    chosen.ok_or_else(|| unexpected(path, one_of(T::ALL.iter().map(|choice| choice.name())), value))
}

/// The place that `a.b` or `a.b[2]` names.
fn place<'a>(root: &'a mut Value, path: &str) -> &'a mut Value {
    path.split(['.', '[']).fold(root, |value, key| {
        match key.strip_suffix(']').and_then(|index| index.parse::<usize>().ok()) {
            Some(index) if value.get(index).is_some() => &mut value[index],
            _ => {
                if !value.is_object() {
                    *value = json!({});
                }
                &mut value[key]
            }
        }
    })
}

impl Setup {
    /// `problem` is this setup's scene, loaded.
    pub(super) fn edited(
        &self,
        problem: &Problem,
        path: &str,
        value: &Value,
        typed_values: &BTreeMap<String, f64>,
    ) -> Result<Self, SceneError> {
        let mut edited = self.clone();
        if path == "pinned" {
            edited.pinned = (value == true).then(|| self.scene.clone());
        } else if path == "size" {
            edited = super::examples::find(self.view, &json!(self.example))?.sized(value == true);
        } else if path == "repeat" {
            edited.options.study = self.studies().first().copied().filter(|_| value == true);
            if edited.scene.replicates == 1 {
                edited.scene.replicates = match self.view {
                    View::Filter => 1000,
                    View::Multilevel | View::Parameters => 20,
                    _ => 100,
                };
            }
        } else if path == "function" {
            edited.options.function = if value == CONSTANT { Function::Likelihood } else { Function::Mean };
            if let Some(variance) = edited.scene.variance.as_mut().filter(|_| value != CONSTANT) {
                variance.function = choice(path, value)?;
                if variance.function == TestFunction::Indicator && variance.threshold == 0.0 {
                    variance.threshold = middle_of_states(problem);
                }
            }
        } else if let Some(name) = path.strip_prefix("options.") {
            let mut options = json!(self.options);
            options[name] = value.clone();
            edited.options = Options::read(&options)?;
        } else {
            edited.scene = self.edited_scene(problem, path, value, typed_values)?;
            if path == "data.own" {
                edited.example = None;
                edited.options.weights = None;
                edited.options.scripted = false;
            }
            edited.is_changed = true;
            edited.options.replay = None;
            edited.options.study = self.options.study.and_then(|own| {
                edited
                    .studies()
                    .iter()
                    .copied()
                    .find(|&study| study == own)
                    .or(edited.studies().first().copied())
            });
            if path == "data.source"
                && let Some(pinned) = &self.pinned
            {
                // The pinned run goes onto the new series too, and needs its scale as much.
                let mut pinned = pinned.to_value();
                pinned["data"] = json!(edited.scene.data);
                fit_to_data(&mut pinned);
                edited.pinned = Scene::from_value(&pinned).ok().or(edited.pinned);
            }
        }
        Ok(edited)
    }

    fn edited_scene(
        &self,
        problem: &Problem,
        path: &str,
        value: &Value,
        typed_values: &BTreeMap<String, f64>,
    ) -> Result<Scene, SceneError> {
        let mut scene = self.scene.to_value();
        let is_simulated = problem.description.has_data && matches!(self.scene.data, Data::Simulate { .. });
        // Simulated data would change with the model, and take the pinned run with it.
        if path == "data.keep" || (is_simulated && self.pinned.is_some() && path.starts_with("model")) {
            scene["data"] = json!(Data::Values(problem.data.clone()));
        }
        let line = Role::ALL.into_iter().find(|role| path.strip_prefix("model.") == Some(role.field()));
        match path {
            "data.keep" => {}
            "data.own" => {
                scene["data"] = value.clone();
                // A model without data cannot take any, and a list of particle numbers fits only the old length.
                if !problem.description.has_data {
                    scene["model"] = json!({});
                }
                if let Some(settings) = self.scene.method.filter() {
                    scene["method"]["particles"] = json!(settings.particles.mean().round());
                }
            }
            _ if self.scene.model.custom().is_some() && line.is_some() => {
                line.map_or(Ok(()), |role| super::own::retype(&mut scene, role, value, typed_values))?
            }
            "data.source" if value == SIMULATED => scene["data"] = json!({}),
            "data.source" => {
                scene["data"] = json!({ "builtin": choice::<Builtin>(path, value)? });
                fit_to_data(&mut scene);
            }
            "method.name" if self.view == View::Parameters => {
                let kept = ["particles", "proposal", "resampling", "essThreshold", "priors"]
                    .map(|field| (field.to_owned(), scene["method"][field].clone()));
                scene["method"] =
                    Value::Object(kept.into_iter().chain([("name".to_owned(), value.clone())]).collect());
            }
            _ if path.starts_with("unknown.") || path.starts_with("prior.") => {
                let (model, name) = (&self.scene.model, path.split_once('.').map_or("", |(_, name)| name));
                model
                    .learnable()
                    .iter()
                    .find(|parameter| parameter.name == name)
                    .ok_or_else(|| SceneError::new(path, "names no parameter"))?;
                let family = if value.is_boolean() { None } else { Some(choice(path, value)?) };
                scene["method"]["priors"][name] = json!(model.default_prior(name, family));
                if value == false {
                    scene["method"]["priors"].as_object_mut().and_then(|priors| priors.remove(name));
                }
            }
            "method.name" => {
                // Pairs is at its best for the small N at which the filter's bars are at their worst.
                scene["method"] = json!({ "name": value, "proposal": self.scene.method.proposal() });
                scene["variance"] = if value == "filter" { json!({}) } else { Value::Null };
            }
            "levels" => {
                let count =
                    read_number(|| path.to_owned(), value, Allowed::Whole(1.0, MAX_LEVELS as f64))? as usize;
                let sizes = &problem.multilevel_settings().particles;
                // The two ends stay, and the levels between them fall by equal ratios.
                let (first, last) = (sizes[0] as f64, sizes[sizes.len() - 1] as f64);
                let size = |level: usize| {
                    (first * (last / first).powf(level as f64 / (count - 1).max(1) as f64)).round()
                };
                scene["method"]["particles"] = (0..count).map(size).collect();
                forget_accuracies(&mut scene);
            }
            "method.cancel" | "method.marginal" => {
                (scene["method"]["cancel"], scene["method"]["marginal"]) = (false.into(), false.into());
                *place(&mut scene, path) = value.clone();
            }
            "model.name" => {
                // A model that was kept comes back whole.
                let typed = (value == custom::NAME).then(|| super::own::as_typed(problem));
                scene["model"] = match typed.or(value.is_object().then(|| value.clone())) {
                    Some(typed) if self.view == View::Multilevel => super::own::with_levels(typed),
                    Some(typed) => typed,
                    None => json!({ "name": value }),
                };
                forget_accuracies(&mut scene);
                fit_to_data(&mut scene);
                suit_the_model(&mut scene, problem)?;
            }
            _ if path.starts_with("model.")
                && value.is_string()
                && scene["model"][&path[6..]].is_string() =>
            {
                *place(&mut scene, path) = value.clone();
                self.drop_parameters_of_other_variants(&mut scene["model"]);
                suit_the_model(&mut scene, problem)?;
            }
            _ => *place(&mut scene, path) = value.clone(),
        }
        let is_new_ground = matches!(path, "model" | "model.name" | "data.source")
            || (path.starts_with("model.") && value.is_string() && line.is_none());
        if is_new_ground && self.scene.method.inference().is_some() {
            renew_priors(&mut scene)?;
        }
        Scene::from_value(&scene)
    }

    fn drop_parameters_of_other_variants(&self, model: &mut Value) {
        let ModelChoice::Builtin(entry, _) = self.scene.model else { return };
        for parameter in entry.parameters {
            if let Applies::With(other, choices) = parameter.applies
                && !choices.iter().any(|choice| model[other] == *choice)
                && let Some(fields) = model.as_object_mut()
            {
                fields.remove(parameter.name);
            }
        }
    }
}

/// After a change of model or of series, the unknowns that still exist get priors that suit their new values.
pub(super) fn renew_priors(scene: &mut Value) -> Result<(), SceneError> {
    let model = Scene::from_value(&json!({ "model": scene["model"] }))?.model;
    let old = scene["method"].as_object_mut().and_then(|method| method.remove("priors")).unwrap_or_default();
    for parameter in model.learnable().into_iter().filter(|parameter| old.get(parameter.name).is_some()) {
        scene["method"]["priors"][parameter.name] = json!(model.default_prior(parameter.name, None));
    }
    Ok(())
}

fn forget_accuracies(scene: &mut Value) {
    scene["method"].as_object_mut().and_then(|method| method.remove("accuracy"));
}

/// Puts the model on the scale of a built-in series.
fn fit_to_data(scene: &mut Value) {
    let Some(entry) = CATALOGUE.iter().find(|entry| scene["model"]["name"] == entry.name) else { return };
    let fitted = entry.fitted.iter().find(|(series, _)| scene["data"]["builtin"] == *series);
    for &(name, value) in fitted.into_iter().flat_map(|(_, values)| *values) {
        scene["model"][name] = json!(value);
    }
}

/// After a change of model, replaces the proposal or the data if the new model cannot use them.
fn suit_the_model(scene: &mut Value, before: &Problem) -> Result<(), SceneError> {
    let description = Scene::from_value(&json!({ "model": scene["model"] }))?.model.build()?.describe();
    if scene["method"]
        .get("proposal")
        .is_some_and(|own| !description.proposals.iter().any(|offered| own == offered.name()))
    {
        scene["method"]["proposal"] = json!(Proposal::Bootstrap);
    }
    let is_other_kind = description.observations.len() != before.data.observations.width()
        || description.planar != before.description.planar;
    let is_too_long = before.steps() > description.most_steps;
    if is_too_long
        || before.model.tempering().is_some()
        || scene["data"].get(SIMULATED).is_none()
            && (is_other_kind
                || !description.has_data
                || description.planar && description.observations != before.description.observations)
    {
        scene["data"] = json!({});
    } else if scene["data"].get("values").is_some() {
        scene["data"] = json!(Data::Values(before.data.for_model(description)));
    }
    Ok(())
}

/// A round number near where the first state component usually is.
fn middle_of_states(problem: &Problem) -> f64 {
    let observed = problem
        .data
        .observations
        .rows()
        .map(|row| row[0])
        .filter(|value| problem.description.observes_state && !value.is_nan());
    let [median] = crate::numeric::quantiles(&observed.collect::<Vec<_>>(), [0.5]);
    format!("{median:.1e}").parse().ok().filter(|median: &f64| median.is_finite()).unwrap_or(0.0)
}
