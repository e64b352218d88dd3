//! Everything that the user has chosen: a view, a scene, and how to show it.

use super::{Options, Stage, ViewEntry};
use scene::{Scene, SceneError, Settings};
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Setup {
    pub view: &'static ViewEntry,
    pub scene: Scene,
    pub options: Options,
    pub stage: Stage,
    /// The run to compare with. It takes its data and its variance form from `scene`.
    pub pinned: Option<Scene>,
    /// The title of the example that the setup came from. `is_changed` tells whether its scene has been changed since.
    pub example: Option<String>,
    pub is_changed: bool,
}

impl Setup {
    /// Returns false only for an example whose scene is unchanged.
    pub fn is_user_scene(&self) -> bool {
        self.is_changed || self.example.is_none()
    }

    /// Returns whether the data must stay as it is when the model changes, because models are being compared on it.
    pub fn holds_data(&self) -> bool {
        self.pinned.is_some() || self.view.is_workbench
    }

    pub fn is_sweep(&self) -> bool {
        self.options.sweep.is_some()
    }

    /// Returns whether the pictures are of a single run, and not of a study or a sweep.
    pub fn is_single_run(&self) -> bool {
        self.options.study.is_none() && !self.is_sweep()
    }

    /// Returns whether the two setups give the same pictures when everything is shown.
    pub fn is_same_run(&self, other: &Self) -> bool {
        (self.view, &self.scene, &self.options, &self.pinned, &self.stage.featured)
            == (other.view, &other.scene, &other.options, &other.pinned, &other.stage.featured)
    }

    /// Fails if the scene's method has settings of another type.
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
