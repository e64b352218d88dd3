//! A setup during an edit. Its scene is JSON, which is then read and checked like any other scene.

use super::{Options, Setup};
use engine::inference::Unknown;
use engine::named::Named;
use models::ModelChoice;
use models::custom::Role;
use scene::fields::{one_of, unexpected};
use scene::{Problem, SceneError};
use serde_json::{Value, json};

pub struct Draft<'a> {
    /// The setup before the edit. `problem` is its loaded scene.
    pub before: &'a Setup,
    pub problem: &'a Problem,
    pub scene: Value,
    pub options: Options,
}

/// The result of offering an edit to a view.
#[derive(Clone, Copy, PartialEq)]
pub enum Edited {
    /// The view does not handle this control.
    Nothing,
    /// The view changed the scene, which now counts as the user's.
    Scene,
    /// The view changed only how the scene is shown, so an example still counts as unchanged.
    Display,
}

/// The extent of a change to a scene, ordered from the smallest to the largest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Change {
    Setting,
    /// The text of a typed model has changed.
    ModelText,
    /// The series, the model's variant, or all of the model's values have changed.
    Variant,
    Model,
    /// The model and the data have come from another view.
    View,
}

impl Draft<'_> {
    /// Turns a study on or off. A scene that has one replicate is given `runs` replicates.
    pub fn repeat(&mut self, study: impl Named, runs: usize, is_on: &Value) -> Edited {
        self.options.study = (is_on == true).then(|| study.name().to_owned());
        if self.before.scene.replicates == 1 {
            self.scene["replicates"] = runs.into();
        }
        Edited::Display
    }

    pub fn forget_in_method(&mut self, field: &str) -> Option<Value> {
        self.scene["method"].as_object_mut()?.remove(field)
    }

    /// Fails if the model, as drafted, is not valid.
    pub fn model(&self) -> Result<ModelChoice, SceneError> {
        scene::model_of(&self.scene)
    }
}

pub fn choice<T: Named>(path: &str, value: &Value) -> Result<T, SceneError> {
    let chosen = T::ALL.iter().copied().find(|choice| value == choice.name());
    chosen.ok_or_else(|| unexpected(path, one_of(T::ALL.iter().map(|choice| choice.name())), value))
}

/// Splits `a[2]` into `a` and 2.
fn split_index(key: &str) -> Option<(&str, usize)> {
    let (list, index) = key.strip_suffix(']')?.rsplit_once('[')?;
    Some((list, index.parse().ok()?))
}

/// Returns the value that a path such as `a.b` or `a.b[2]` names, and creates it if it is missing. If `b` is not a list,
/// `b[2]` is a name, as it is for an element of a model's vector.
pub fn place<'a>(root: &'a mut Value, path: &str) -> &'a mut Value {
    path.split('.').fold(root, |value, key| match split_index(key) {
        Some((list, index)) if value[list].get(index).is_some() => &mut value[list][index],
        _ => {
            if !value.is_object() {
                *value = json!({});
            }
            &mut value[key]
        }
    })
}

/// Returns the scene's model in the model language, or the default typed model if it cannot be written in it.
pub fn as_typed(problem: &Problem) -> Value {
    if problem.scene.model.custom().is_some() {
        return json!(problem.scene.model);
    }
    let typed = problem.model.typed().unwrap_or_default();
    let mut model = json!({ "name": models::custom::NAME, "parameters": typed.parameters.into_iter().collect::<Value>() });
    Role::ALL.iter().zip(typed.fields).for_each(|(role, text)| model[role.field()] = text.into());
    if let Some(text) = typed.coarse {
        model[Role::Coarse.field()] = text.into();
    }
    if !typed.focus.is_empty() {
        model["focus"] = typed.focus.into();
    }
    model
}

/// Returns priors in the form of a method's `priors`.
pub fn priors_value(unknowns: &[Unknown]) -> Value {
    unknowns.iter().map(|unknown| (unknown.name.as_str(), json!(unknown.prior))).collect()
}
