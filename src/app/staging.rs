//! Decides which panels a stage shows, and which panels and layers the user can add or remove.

use super::LoadedSetup;
use super::arrange::arrange;
use super::examples::example_of;
use super::stored::is_option;
use super::sweep::sweep_controls;
use crate::display::{
    Command, Group, Layer, Layout, NUMBERS, Panel, Setup, Shape, Stage, View, Viewpoint, distinct,
};
use crate::filter_run::strips::ESS;
use scene::SceneError;
use scene::fields::{one_of, unexpected};
use serde::Serialize;

/// The number of particles, the model or the target, and the resampling scheme.
const MAIN_CONTROLS: [&str; 4] = ["method.particles", "model.name", "model.shape", "method.resampling"];

/// A panel or a layer that can be added to the stage or removed from it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct StageToggle {
    /// The name of the toggle, such as `stage.panels.ess`.
    pub path: String,
    /// The command that shows the panel or layer if it is hidden, and hides it if it is shown.
    pub command: Command,
    pub title: &'static str,
    pub summary: Option<&'static str>,
    pub is_shown: bool,
    /// Whether this is the only picture, which cannot be removed.
    pub is_needed: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct StageToggles {
    pub panels: Vec<StageToggle>,
    pub layers: Vec<StageToggle>,
}

/// Returns whether `name` covers the control at `path`. A name covers its own path and every path below it.
pub fn is_within(path: &str, name: &str) -> bool {
    path.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}

/// Returns the stage's panels that this setup has. If it does not have the large one, the view's main panel replaces
/// it.
fn chosen(stage: &Stage, view: &dyn View) -> Vec<Panel> {
    let whole = view.layout().panels.into_iter().map(|cell| cell.panel);
    let Some(names) = &stage.panels else { return distinct(whole.chain([NUMBERS])) };
    let offered = view.panels();
    let named = |name: &String| offered.iter().copied().find(|panel| panel.name == name);
    let main =
        names.iter().find(|&name| name != NUMBERS.name).and_then(named).into_iter().chain(whole).take(1);
    distinct(main.chain(names.iter().filter_map(named)).chain(stage.lists(NUMBERS).then_some(NUMBERS)))
}

fn layers_of(panels: &[Panel]) -> Vec<Layer> {
    distinct(panels.iter().flat_map(|panel| panel.layers).copied())
}

pub fn hidden_layers(stage: &Stage, panels: &[Panel]) -> Vec<Layer> {
    layers_of(panels).into_iter().filter(|layer| !stage.shows(layer)).collect()
}

pub fn layout_of(stage: &Stage, view: &dyn View, at: &Viewpoint) -> Layout {
    if stage.panels.is_none() {
        return view.layout().without(|panel| view.lacks(panel, at));
    }
    let mut panels = chosen(stage, view);
    panels.retain(|&panel| !view.lacks(panel, at));
    if panels.first().is_none_or(|&first| first == NUMBERS) {
        panels.splice(..0, view.layout().panels.first().map(|cell| cell.panel));
    }
    arrange(&panels, view.pinned().is_some())
}

fn names_of<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<Vec<String>> {
    Some(names.into_iter().map(str::to_owned).collect())
}

impl LoadedSetup {
    /// Returns whether a stage may name this control. Parameters and options appear and disappear as other settings
    /// change, so a stage may name one that is absent now.
    pub(super) fn knows_control(&self, name: &str) -> bool {
        name.starts_with("model.")
            || name.starts_with("sweep.") && self.setup.is_sweep()
            || name.strip_prefix("options.").is_some_and(is_option)
            || self.controls().iter().any(|control| is_within(&control.path, name))
    }

    /// Checks the names of the controls in a stage that comes from a link, a file or an embed.
    pub(super) fn check_stage(&self) -> Result<(), SceneError> {
        let Some((index, name)) = self
            .setup
            .stage
            .controls
            .iter()
            .flatten()
            .enumerate()
            .find(|(_, name)| !self.knows_control(name))
        else {
            return Ok(());
        };
        let controls = self.controls();
        let paths = controls.iter().map(|control| control.path.as_str());
        Err(unexpected(format!("stage.controls[{index}]"), one_of(paths), &name.as_str().into()))
    }

    /// Returns the stage of the setup's example, or else the view's main picture with the main controls.
    pub(super) fn default_stage(&self) -> Stage {
        if let Some(example) =
            example_of(&self.setup).filter(|example| example.setup().is_sweep() == self.setup.is_sweep())
        {
            let Setup { mut stage, scene, .. } = example.setup();
            if (&scene.model, &scene.data) != (&self.setup.scene.model, &self.setup.scene.data) {
                stage.callouts.clear();
            }
            stage.controls.iter_mut().for_each(|names| names.retain(|name| self.knows_control(name)));
            return stage;
        }
        if self.setup.view.is_workbench {
            return Stage { controls: Some(self.main_controls()), ..Stage::default() };
        }
        // The user of a recorded run has come to check it, so the ESS and the numbers are shown too.
        let is_check =
            |panel: &Panel| self.setup.scene.recorded().is_some() && [ESS, NUMBERS].contains(panel);
        let checks = self.view.panels().into_iter().chain([NUMBERS]).filter(is_check);
        let main = self.view.layout().panels.first().map(|cell| cell.panel);
        Stage {
            panels: names_of(main.into_iter().chain(checks).map(|panel| panel.name)),
            controls: Some(self.main_controls()),
            ..Stage::default()
        }
    }

    fn main_controls(&self) -> Vec<String> {
        if self.setup.is_sweep() {
            return sweep_controls().into();
        }
        let controls = self.controls();
        let is_offered = |name: &&str| controls.iter().any(|control| is_within(&control.path, name));
        let main: Vec<String> = MAIN_CONTROLS.into_iter().filter(is_offered).map(str::to_owned).collect();
        if !main.is_empty() {
            return main;
        }
        // A picture of values that were set by hand has no filter, so its first settings are shown.
        let settings =
            controls.iter().filter(|control| !matches!(control.group, Group::Example | Group::Tools));
        settings.take(3).map(|control| control.path.clone()).collect()
    }

    pub(super) fn with_panel(&self, name: &str, is_shown: bool) -> Result<Stage, SceneError> {
        let (mut stage, offered) = (self.setup.stage.clone(), [self.view.panels(), vec![NUMBERS]].concat());
        let panel = *offered.iter().find(|panel| panel.name == name).ok_or_else(|| {
            unexpected("stage.panels", one_of(offered.iter().map(|panel| panel.name)), &name.into())
        })?;
        let mut panels = chosen(&stage, &*self.view);
        let first = panels[0];
        match (panels.contains(&panel), is_shown) {
            (true, false) => panels.retain(|&other| other != panel),
            (false, true) => {
                // The panel's usual layers are shown too, unless another panel has them and the stage already decides
                // about them.
                let known = layers_of(&panels);
                let new = panel.layers.iter().filter(|layer| layer.is_usual && !known.contains(layer));
                stage.layers = stage
                    .layers
                    .map(|names| distinct(names.into_iter().chain(new.map(|layer| layer.name.to_owned()))));
                let leads = panel.shape == Shape::Large
                    || panel.shape == Shape::Wide && matches!(panels[0].shape, Shape::Strip | Shape::Side);
                panels.insert(if leads { 0 } else { panels.len() }, panel);
            }
            _ => return Ok(stage),
        }
        // A callout that names no panel is on the first one, and must stay on that panel when another becomes the
        // first.
        for callout in stage.callouts.iter_mut().filter(|_| panels.first() != Some(&first)) {
            callout.panel.get_or_insert(first.name.to_owned());
        }
        Ok(Stage { panels: names_of(panels.iter().map(|panel| panel.name)), ..stage })
    }

    pub(super) fn with_layer(&self, name: &str, is_shown: bool) -> Result<Stage, SceneError> {
        let (stage, all) = (&self.setup.stage, layers_of(&self.setup.view.panels.concat()));
        if all.iter().all(|layer| layer.name != name) {
            return Err(unexpected("stage.layers", one_of(all.iter().map(|layer| layer.name)), &name.into()));
        }
        let in_use = layers_of(&chosen(stage, &*self.view));
        let stays = |layer: &Layer| stage.shows(layer) && (stage.layers.is_some() || in_use.contains(layer));
        let shown = all.iter().filter(|layer| if layer.name == name { is_shown } else { stays(layer) });
        Ok(Stage { layers: names_of(shown.map(|layer| layer.name)), ..stage.clone() })
    }

    /// Returns the toggles without running anything, so some of them may turn out to have nothing to show.
    pub fn possible_toggles(&self) -> StageToggles {
        let Self { setup: Setup { stage, .. }, view } = self;
        StageToggles::new(stage, &arrange(&chosen(stage, &**view), false), view.panels(), &|_| true)
    }
}

impl StageToggles {
    pub(super) fn new(
        stage: &Stage,
        layout: &Layout,
        panels: Vec<Panel>,
        applies: &dyn Fn(&Layer) -> bool,
    ) -> Self {
        let pictures = distinct(layout.panels.iter().map(|cell| cell.panel));
        let is_shown = |panel: Panel| pictures.contains(&panel) || panel == NUMBERS && layout.notes.is_some();
        let panel = |panel: Panel| StageToggle {
            command: Command::ShowPanel(panel.name.to_owned(), !is_shown(panel)),
            path: format!("stage.panels.{}", panel.name),
            title: panel.title,
            summary: Some(panel.summary),
            is_shown: is_shown(panel),
            is_needed: pictures == [panel],
        };
        let layer = |layer: Layer| StageToggle {
            command: Command::ShowLayer(layer.name.to_owned(), !stage.shows(&layer)),
            path: format!("stage.layers.{}", layer.name),
            title: layer.title,
            summary: None,
            is_shown: stage.shows(&layer),
            is_needed: false,
        };
        Self {
            panels: panels.into_iter().chain([NUMBERS]).map(panel).collect(),
            layers: layers_of(&pictures).into_iter().filter(applies).map(layer).collect(),
        }
    }
}
