//! The user's own model and data: opening a model in the editor, retyping a line, and taking in a series.

use super::Viewer;
use crate::SceneError;
use crate::model::custom::{self, Role};
use crate::scene::fields::Fields;
use crate::scene::{ModelChoice, Problem, read_custom};
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// That the data is far from the model's scale.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Misfit {
    pub message: String,
    /// The parameters on offer, in words. Editing `fit` takes them.
    pub offer: Option<String>,
    pub is_searching: bool,
}

/// The scene's model as it would be typed, or the default typed model if it cannot be.
pub fn as_typed(problem: &Problem) -> Value {
    if problem.scene.model.custom().is_some() {
        return json!(problem.scene.model);
    }
    let typed = problem.model.typed().unwrap_or_default();
    let mut model =
        json!({ "name": custom::NAME, "parameters": typed.parameters.into_iter().collect::<Value>() });
    Role::ALL.iter().zip(typed.lines).for_each(|(role, line)| model[role.field()] = line.into());
    model
}

/// A typed model with a coarse level, which is half its likelihood unless it has one already.
pub fn with_levels(mut model: Value) -> Value {
    if model.get(Role::Coarse.field()).is_none() {
        model[Role::Coarse.field()] =
            format!("0.5*{}", model[Role::Observation.field()].as_str().unwrap_or_default()).into();
    }
    model
}

/// Changes a line. A name that is new starts where it last stood, since typing makes names come and go.
pub fn retype(
    scene: &mut Value,
    role: Role,
    text: &Value,
    earlier: &BTreeMap<String, f64>,
) -> Result<(), SceneError> {
    scene["model"][role.field()] = text.clone();
    if role == Role::Coarse && text.as_str().is_some_and(|text| text.trim().is_empty()) {
        if scene["method"]["name"] == "multilevel" {
            return Err(SceneError::new("model.coarseObservation", "is needed for level 0"));
        }
        scene["model"].as_object_mut().and_then(|model| model.remove(role.field()));
    }
    let stand_in = |name: &str| earlier.get(name).copied().unwrap_or(1.0);
    let model =
        ModelChoice::Custom(read_custom(&mut Fields::new("model", Some(&scene["model"]))?, Some(&stand_in))?);
    scene["model"] = json!(model);
    if let Some(priors) = scene["method"].get_mut("priors").and_then(Value::as_object_mut) {
        priors.retain(|name, _| model.learnable().iter().any(|parameter| parameter.name == name));
        if priors.is_empty() {
            scene["method"].as_object_mut().and_then(|method| method.remove("priors"));
        }
    }
    Ok(())
}

impl Viewer {
    fn fitted(&self) -> Option<&[(String, f64)]> {
        // While a newer scene is on its way, the offer on screen is not for it.
        let reel = self.shown.as_ref().filter(|reel| {
            reel.setup.scene.model == self.setup.scene.model && reel.setup.scene.data == self.setup.scene.data
        })?;
        reel.misfit(&self.jobs)?.1.fitted.as_deref()
    }

    pub(super) fn misfit(&self) -> Option<Misfit> {
        let (message, search) = self.shown.as_ref()?.misfit(&self.jobs)?;
        let said = |(name, value): &(String, f64)| {
            format!(
                "{} = {}",
                self.setup.scene.model.parameter(name).label.rsplit(' ').next().unwrap_or(name),
                crate::text::plain(*value)
            )
        };
        Some(Misfit {
            message: message.to_owned(),
            offer: self.fitted().map(|values| values.iter().map(said).collect::<Vec<_>>().join(", ")),
            is_searching: !search.is_finished,
        })
    }

    pub(super) fn fitted_model(&self) -> Result<Value, SceneError> {
        let values = self.fitted().into_iter().flatten().map(|(name, value)| (name.as_str(), *value));
        let model = self.fitted().and(self.setup.scene.model.with(values));
        model.map(|model| json!(model)).ok_or_else(|| SceneError::new("The fit", "is not ready"))
    }
}
