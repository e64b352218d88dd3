//! Everything that the page shows of a setup, apart from its pictures.

use super::commands::attach_commands;
use super::examples::{example_of, examples_in};
use super::staging::is_within;
use super::sweep::mark_sweepable;
use super::{LoadedSetup, Names};
use crate::display::{Control, Controls, EDITOR, Group, Input, distinct};
use crate::views::VIEWS;
use models::ModelChoice;
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Page {
    pub view: &'static str,
    pub views: Vec<&'static str>,
    /// An introductory sentence for a newcomer.
    pub lead: Option<&'static str>,
    pub about: String,
    /// The example's playback speed, in steps a second.
    pub speed: Option<f64>,
    /// The model's equations in TeX, one for each line.
    pub equations: Vec<&'static str>,
    pub names: Names,
    /// Whether the pictures are of the scene's first run, and not of a study or of values that were set by hand.
    pub shows_run: bool,
    pub is_sweep: bool,
    /// Whether the model's editor and a table of its parameters take the place of the settings.
    pub is_workbench: bool,
    pub controls: Vec<Control>,
    /// The paths of the controls that the stage shows, in the stage's order. Without this list, all controls show.
    pub in_sight: Option<Vec<String>>,
    pub is_everything: bool,
}

impl LoadedSetup {
    pub(super) fn controls(&self) -> Vec<Control> {
        let Self { setup, view } = self;
        let (mut controls, example) = (Controls::default(), example_of(setup));
        let current = example.filter(|_| !setup.is_changed).map_or("", |example| &example.title);
        let titles = examples_in(setup.view).map(|example| (example.title.as_str(), &example.title));
        controls.add(Group::Example, "example", "Example", Input::choice(current, titles));
        if let Some(example) = example.filter(|example| !example.full.is_empty()) {
            controls.add(Group::Tools, "size", "Paper's size", Input::toggle(example.is_full_size(setup)));
        }
        view.add_controls(setup, &mut controls);
        mark_sweepable(&mut controls.0, setup, &**view);

        controls.0
    }
}

impl Page {
    pub(super) fn new(loaded: &LoadedSetup) -> Self {
        let LoadedSetup { setup, view } = loaded;
        let (mut controls, example, uses_scene) = (loaded.controls(), example_of(setup), view.uses_scene());
        controls.iter_mut().for_each(|control| attach_commands(control, setup));
        let paths = || controls.iter().map(|control| &control.path);
        let in_sight = setup.stage.controls.as_ref().map(|names| {
            // The button that edits a user-defined model goes with the menu of models.
            let names = names
                .iter()
                .flat_map(|name| [name.as_str()].into_iter().chain((name == "model.name").then_some(EDITOR)));
            distinct(names.flat_map(|name| paths().filter(|path| is_within(path, name)).cloned()))
        });
        let about = match example {
            _ if setup.is_sweep() && example.is_none_or(|example| !example.describes(setup)) => {
                "This sweep runs your scene many times, with different values of a setting.".to_owned()
            }
            None if setup.scene.recorded().is_some() => {
                "This run was made elsewhere, so its settings cannot be changed. The Filter, Genealogy and Variance views show it.".to_owned()
            }
            None => "This is your own scene. The other views will use it too.".to_owned(),
            Some(example) if example.describes(setup) => example.about.clone(),
            Some(example) => format!("You have changed the example “{}”.", example.title),
        };
        let model = &setup.scene.model;
        Self {
            view: setup.view.name,
            views: VIEWS.iter().map(|view| view.name).collect(),
            lead: example
                .filter(|example| example.describes(setup))
                .and_then(|example| example.lead.as_deref()),
            about,
            speed: example.map(|example| example.speed),
            equations: match model {
                ModelChoice::Builtin(entry, values) if uses_scene => (entry.equations)(values),
                _ => Vec::new(),
            },
            shows_run: uses_scene && setup.is_single_run(),
            is_sweep: setup.is_sweep(),
            // A lesson or a figure names its picture, and needs the room for its own text and controls.
            is_workbench: setup.view.is_workbench && setup.stage.panels.is_none(),
            names: Names::of(model, &view.run().problem.description),
            is_everything: setup.stage.is_everything(),
            in_sight,
            controls,
        }
    }
}
