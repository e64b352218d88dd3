//! The commands with which the page, a picture or a lesson changes what is shown.

use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Command {
    Edit(Edit),
    /// Goes to the view with this name.
    OpenView(String),
    /// Opens the current view's example with this title.
    OpenExample(String),
    /// Opens the example that has this name in the gallery.
    OpenGalleryEntry(String),
    /// Brings back the recent scene at this index.
    RestoreScene(usize),
    /// Brings back the recent typed model at this index.
    RestoreModel(usize),
    /// Brings back the recent series at this index.
    RestoreSeries(usize),
    /// Takes the model and the data to the view that fits the parameters.
    FitModel,
    /// Takes the model and the data to the view that shows this method, which is in the form of a scene's `method`.
    RunMethod(#[cfg_attr(feature = "typescript", ts(type = "unknown"))] Value),
    /// Takes the settings that the study or the fit on screen has found to be best.
    UseBestSettings,
    ShowPanel(String, bool),
    ShowLayer(String, bool),
    ShowEverything(bool),
    /// Replaces the stage's `featured` list.
    FeaturePanels(Vec<String>),
    /// Replaces the stage's callouts with these, which are in their stored form.
    SetCallouts(#[cfg_attr(feature = "typescript", ts(type = "unknown"))] Value),
    /// Starts a sweep over the control with this name.
    StartSweep(String),
    /// Gives the sweep a line for each value of the control with this name, or a single line.
    CompareInSweep(Option<String>),
    /// Leaves the sweep for one of its runs, which is given by its condition and its replicate.
    OpenSweepRun(usize, usize),
    ReturnToSweep,
    CloseSweep,
    /// Opens the model editor. The page carries out this command itself.
    OpenEditor,
    /// Opens the dialog for importing data. The page carries out this command itself.
    OpenImporter,
}

/// A change that makes a new setup from the current one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Edit {
    Set(Field, #[cfg_attr(feature = "typescript", ts(type = "unknown"))] Value),
    /// Pins the current scene for comparison, or unpins it.
    Pin(bool),
    /// Reopens the example at the size that its paper used, or at the usual size.
    SetFullSize(bool),
    /// Fixes the simulated data, so that it no longer follows the model.
    KeepData,
    /// Replaces the data with the user's, which is in the form of a scene's `data`.
    ImportData(#[cfg_attr(feature = "typescript", ts(type = "unknown"))] Value),
}

/// The place of a value in a setup.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Field {
    /// A path into the scene, or the name of a setting that the view translates into such paths.
    Scene(String),
    Option(String),
    /// A path into the sweep's plan.
    Sweep(String),
}

impl Command {
    /// Returns whether the command replaces the whole setup with another one.
    pub fn replaces_setup(&self) -> bool {
        matches!(
            self,
            Self::OpenView(_)
                | Self::FitModel
                | Self::RunMethod(_)
                | Self::OpenExample(_)
                | Self::OpenGalleryEntry(_)
                | Self::RestoreScene(_)
        )
    }
}

impl Field {
    /// Returns the field that the control with this name sets.
    pub fn named(name: &str) -> Self {
        match name.split_once('.') {
            Some(("options", option)) => Self::Option(option.to_owned()),
            Some(("sweep", path)) => Self::Sweep(path.to_owned()),
            _ => Self::Scene(name.to_owned()),
        }
    }
}

impl Edit {
    pub fn scene(path: &str, value: Value) -> Self {
        Self::Set(Field::Scene(path.to_owned()), value)
    }

    pub fn option(name: &str, value: Value) -> Self {
        Self::Set(Field::Option(name.to_owned()), value)
    }

    /// Returns the edit that gives `value` to the control with this name.
    pub fn for_control(name: &str, value: &Value) -> Self {
        match name {
            "pinned" => Self::Pin(value == true),
            "size" => Self::SetFullSize(value == true),
            "data.keep" => Self::KeepData,
            "data.own" => Self::ImportData(value.clone()),
            _ => Self::Set(Field::named(name), value.clone()),
        }
    }
}
