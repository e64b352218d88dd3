//! Translates the names of controls into commands. Lessons give their solutions by these names, so each name must keep
//! its meaning in every later release.

use super::migration::featured_after;
use crate::display::{Command, Control, EDITOR, Edit, IMPORT, Input, Setup};
use serde_json::Value;

/// Returns the command that gives `value` to the control with this name.
pub fn command_for(name: &str, value: &Value, setup: &Setup) -> Command {
    let is_on = value == true;
    let text = || value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let index = |place: usize| value[place].as_u64().unwrap_or(0) as usize;
    if let Some(featured) = featured_after(name, value, setup) {
        return Command::FeaturePanels(featured);
    }
    if let Some(panel) = name.strip_prefix("stage.panels.") {
        return Command::ShowPanel(panel.to_owned(), is_on);
    }
    if let Some(layer) = name.strip_prefix("stage.layers.") {
        return Command::ShowLayer(layer.to_owned(), is_on);
    }
    match name {
        _ if name.starts_with("continue.") => Command::RunMethod(value.clone()),
        "view" => Command::OpenView(text()),
        "example" => Command::OpenExample(text()),
        "gallery" => Command::OpenGalleryEntry(text()),
        "fit" => Command::FitModel,
        "adopt" => Command::UseBestSettings,
        "stage.everything" => Command::ShowEverything(is_on),
        "stage.callouts" => Command::SetCallouts(value.clone()),
        "sweep.over" => Command::StartSweep(text()),
        "sweep.compare" => Command::CompareInSweep((!value.is_null()).then(text)),
        "sweep.open" => Command::OpenSweepRun(index(0), index(1)),
        "sweep.return" => Command::ReturnToSweep,
        "sweep.close" => Command::CloseSweep,
        EDITOR => Command::OpenEditor,
        "data.source" | "data.import" if value == IMPORT => Command::OpenImporter,
        _ => Command::Edit(Edit::for_control(name, value)),
    }
}

/// Gives a button or a switch its command, and a menu one command for each choice.
pub fn attach_commands(control: &mut Control, setup: &Setup) {
    let command = |value: &Value| command_for(&control.path, value, setup);
    control.commands = match &control.input {
        Input::Button { value, .. } => vec![command(value)],
        Input::Switch { value } => vec![command(&Value::Bool(!value))],
        Input::Choice { choices, .. } => choices.iter().map(|choice| command(&choice.value)).collect(),
        Input::Number { .. } | Input::Line { .. } | Input::Expression { .. } | Input::Text { .. } => {
            Vec::new()
        }
    };
}
