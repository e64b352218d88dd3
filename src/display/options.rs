//! Choices about how a scene is shown or studied, which leave the scene itself alone.

use engine::named::Named;
use scene::SceneError;
use scene::fields::Fields;
use serde::Serialize;
use serde_json::{Value, json};

/// Every view's options in one object, checked, and with their defaults filled in. Each view reads its own from it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct StoredOptions(pub Value);

impl StoredOptions {
    /// The two that all views share.
    pub fn read_common(fields: &mut Fields) -> Result<Value, SceneError> {
        let study = optional(fields, "study", |fields, name| fields.text(name))?;
        Ok(json!({ "window": fields.count("window", 0, 0, 1000)?, "study": study }))
    }

    pub fn fields(&self) -> Result<Fields<'_>, SceneError> {
        Fields::new("options", Some(&self.0))
    }

    /// How many frames the time axis shows at once, or 0 for all.
    pub fn window(&self) -> usize {
        self.0["window"].as_u64().unwrap_or(0) as usize
    }

    pub fn study_name(&self) -> Option<&str> {
        self.0["study"].as_str()
    }

    /// `None` if there is none, or it is not one of these.
    pub fn study<Study: Named>(&self) -> Option<Study> {
        Study::ALL.iter().copied().find(|study| self.study_name() == Some(study.name()))
    }
}

/// Reads an option that is unset when it is null or absent.
pub fn optional<'a, T>(
    fields: &mut Fields<'a>,
    name: &str,
    read: impl FnOnce(&mut Fields<'a>, &str) -> Result<Option<T>, SceneError>,
) -> Result<Option<T>, SceneError> {
    if fields.is_null(name) {
        fields.take(name);
        return Ok(None);
    }
    read(fields, name)
}
