//! Gives a model that the user picks from the menu the data and the number of particles that it needs.
//!
//! Only what an example supplied is changed. Data and settings that the user chose stay as they are. A sweep over
//! models must use the same data for all of them, so it does not come through this module.

use super::LoadedSetup;
use super::columns::join_notices;
use super::examples::example_of;
use super::recent::is_edited_series;
use crate::display::{Setup, builtin_title};
use engine::named::Named;
use models::datasets::Builtin;
use models::scale_mismatch::scale_mismatch;
use models::{CATALOGUE, ModelEntry};
use numbers::text::count;
use scene::{Data, SceneError};
use serde_json::{Value, json};

/// The length of newly simulated data, unless the example has a simulation of another length.
const USUAL_STEPS: usize = 50;
/// An example with at most this many particles is about the individual particles, so their number is kept.
const FEW_PARTICLES: u64 = 32;

/// Returns the N that the model `name` gets in place of the example's.
fn suited_particles(name: &str, of_example: u64) -> u64 {
    let entry = CATALOGUE.iter().find(|entry| entry.name == name).filter(|_| of_example > FEW_PARTICLES);
    entry.map_or(of_example, |entry| {
        of_example.clamp(entry.needs.fewest_particles, entry.needs.most_particles)
    })
}

/// Returns N if the method is a filter that has the same N at every step.
fn particles_of(method: &Value) -> Option<u64> {
    method["particles"].as_u64().filter(|_| method["name"] == "filter")
}

impl LoadedSetup {
    /// Adapts `scene`, which is this setup's scene with the model `entry` and its default values. `origin` is the
    /// lesson step or the example that the setup came from, if the setup does not name one. Returns what to tell the
    /// user.
    pub(super) fn suit_to_model(
        &self,
        scene: &mut Value,
        entry: &ModelEntry,
        origin: Option<&Setup>,
    ) -> Result<Option<String>, SceneError> {
        let example = example_of(&self.setup).map(|example| example.setup());
        let data = &self.setup.scene.data;
        let is_user_data = matches!(data, Data::Values(_))
            && example.iter().chain(origin).all(|given| given.scene.data != *data);
        if is_user_data || self.setup.holds_data() {
            // The loss of the series or of its covariates has a notice of its own.
            let is_kept = scene["data"] != json!({}) && data.inputs().names().is_empty();
            return Ok((is_user_data && is_kept && is_edited_series(&self.setup)).then(|| {
                "This model runs on the series that you edited. For other data, use All settings → Data."
                    .to_owned()
            }));
        }
        for &(name, value) in entry.needs.parameters {
            scene["model"][name] = json!(value);
        }
        let of_data = self.suit_data(scene, entry, example.as_ref())?;
        Ok(join_notices([of_data, example.and_then(|example| self.suit_particles(scene, entry, &example))]))
    }

    fn suit_data(
        &self,
        scene: &mut Value,
        entry: &ModelEntry,
        example: Option<&Setup>,
    ) -> Result<Option<String>, SceneError> {
        let model = scene::build(&scene::model_of(scene)?)?;
        let own_series =
            Builtin::ALL.iter().copied().find(|series| entry.needs.series == Some(series.name()));
        // The edit has already emptied `data` if the model cannot read data of this shape.
        let is_emptied = scene["data"] == json!({});
        let (old_name, suits) = match self.setup.scene.data {
            Data::Simulate(_) => (None, true),
            Data::Builtin { series, .. } => {
                let is_fitted = entry.fitted.iter().any(|(name, _)| *name == series.name());
                (
                    Some(format!("“{}”", builtin_title(series))),
                    own_series.map_or(is_fitted, |own| own == series),
                )
            }
            Data::Values(_) => (
                Some("of the example".to_owned()),
                !is_emptied && scale_mismatch(&model, &self.problem().data.observations).is_none(),
            ),
        };
        if suits && !is_emptied {
            return Ok(None);
        }
        if let Some((series, old_name)) = own_series.zip(old_name.as_ref()) {
            (scene["model"], scene["data"]) = (json!({ "name": entry.name }), json!({ "builtin": series }));
            super::edit::fit_to_data(scene);
            let new_name = builtin_title(series);
            return Ok(Some(format!(
                "This model does not suit the data {old_name}, so it runs on “{new_name}”."
            )));
        }
        let steps = match example.map(|example| &example.scene.data) {
            Some(Data::Simulate(simulation)) => simulation.steps,
            _ => USUAL_STEPS,
        };
        scene["data"] = json!({ "simulate": { "steps": steps.min(model.describe().max_steps) } });
        Ok(old_name.map(|old_name| match entry.has_data {
            true => {
                format!("This model does not suit the data {old_name}, so it runs on data simulated from it.")
            }
            false => format!("This model has no observations, so it does not use the data {old_name}."),
        }))
    }

    fn suit_particles(&self, scene: &mut Value, entry: &ModelEntry, example: &Setup) -> Option<String> {
        let (current, of_example) =
            (particles_of(&scene["method"])?, particles_of(&json!(example.scene.method))?);
        let for_model = |name: &str| match name == example.scene.model.name() {
            true => of_example,
            false => suited_particles(name, of_example),
        };
        let (is_chosen, wanted) =
            (current != for_model(self.setup.scene.model.name()), for_model(entry.name));
        if is_chosen || wanted == current || !self.setup.is_single_run() {
            return None;
        }
        scene["method"]["particles"] = json!(wanted);
        Some(format!(
            "The number of particles has changed from {} to {}, to suit the model.",
            count(current),
            count(wanted)
        ))
    }
}
