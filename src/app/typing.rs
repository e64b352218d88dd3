//! Retyping one line of the user's own model.

use engine::model::ModelChoice;
use engine::model::custom::Role;
use scene::fields::Fields;
use scene::{SceneError, read_custom};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// Changes a line. A name that is new starts where it last stood, since typing makes names come and go.
pub fn retype(
    scene: &mut Value,
    role: Role,
    text: &Value,
    earlier: &BTreeMap<String, f64>,
) -> Result<(), SceneError> {
    scene["model"][role.field()] = text.clone();
    if role == Role::Coarse && text.as_str().is_some_and(|text| text.trim().is_empty()) {
        scene["model"].as_object_mut().and_then(|model| model.remove(role.field()));
    }
    let stand_in = |name: &str| earlier.get(name).copied().unwrap_or(1.0);
    let model =
        ModelChoice::Custom(read_custom(&mut Fields::new("model", Some(&scene["model"]))?, Some(&stand_in))?);
    scene["model"] = json!(model);
    Ok(())
}
