//! Everything that the user has chosen: a view, a scene, and how to show it.

use super::{Stage, StoredOptions, ViewEntry};
use scene::{Scene, SceneError, Settings};
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Setup {
    pub view: &'static ViewEntry,
    pub scene: Scene,
    pub options: StoredOptions,
    pub stage: Stage,
    /// The run to compare with. It takes its data and its variance form from `scene`.
    pub pinned: Option<Scene>,
    /// The title of the example that this came from, and whether its scene has been changed since.
    pub example: Option<String>,
    pub is_changed: bool,
}

impl Setup {
    /// Whether it is anything but an example as it comes.
    pub fn is_own(&self) -> bool {
        self.is_changed || self.example.is_none()
    }

    /// Fails if the method is another.
    pub fn settings<S: Settings>(&self) -> Result<&S, SceneError> {
        S::of(&self.scene.method).ok_or_else(|| self.misplaced())
    }

    pub fn misplaced(&self) -> SceneError {
        SceneError::new(
            "The scene",
            format!("has a method or a variance that the {} view cannot show", self.view.name),
        )
    }
}
