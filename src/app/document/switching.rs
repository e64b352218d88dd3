//! Goes to another view, example or link without losing the user's scene.

use super::Document;
use crate::app::LoadedSetup;
use crate::app::examples::{Example, example_of, examples_in, find_example, first_example};
use crate::app::stored::read_options;
use crate::app::sweep::SweepHistory;
use crate::app::work::{discards_work, is_same_work};
use crate::display::{Setup, Stage, ViewEntry};
use models::scale_mismatch::values_on_scale;
use scene::{Scene, SceneError};
use serde_json::{Value, json};

impl Document {
    /// Replaces the whole setup, and remembers the old one if it was the user's.
    fn replace(&mut self, setup: Setup) -> Result<(), SceneError> {
        let (before, mut methods) = (self.setup().clone(), self.methods.clone());
        if before.is_user_scene() {
            methods.remember(&self.loaded);
        }
        let is_expanded = before.stage.is_everything() || self.collapsed_stage.is_some();
        self.set_setup(setup)?;
        (self.methods, self.work_number) = (methods, self.work_number + 1);
        self.recent.remember(&before, &self.loaded.setup, true);
        self.sweep_history = SweepHistory::default();
        self.match_expansion(is_expanded)?;
        self.last_in_view.insert(before.view.name, before);
        Ok(())
    }

    /// Takes the setup of a link or a file. `step` is the setup of the lesson's step that it belongs to, if any.
    /// With `is_leaving_step`, the current scene is a lesson's, so it is not remembered as the user's work.
    pub(in crate::app) fn open(&mut self, loaded: LoadedSetup, step: Option<&Setup>, is_leaving_step: bool) {
        if !is_leaving_step {
            self.recent.remember(&self.loaded.setup, &loaded.setup, true);
        }
        if step.is_some() || !is_same_work(self.scene(), &loaded.setup.scene) {
            self.work_number += 1;
        }
        if step.is_some() || loaded.setup.example != self.setup().example {
            self.methods.forget(loaded.setup.view);
        }
        self.origin = step.cloned().or(self.origin.take());
        self.is_held = loaded.is_heavy();
        self.loaded = loaded;
        self.revision += 1;
        self.collapsed_stage = None;
        self.sweep_history = SweepHistory::default();
    }

    pub(in crate::app) fn restore_scene(&mut self, index: usize) -> Result<(), SceneError> {
        self.replace(self.recent.scene(index)?.clone())
    }

    /// An example starts without the settings that its view's methods had before.
    pub(in crate::app) fn open_example(&mut self, example: &Example) -> Result<(), SceneError> {
        self.replace(example.setup()).map(|()| self.methods.forget(example.view))
    }

    /// Replaces the setup with one that has the same model and data in another view, and so is the same work.
    fn continue_as(&mut self, setup: Setup) -> Result<(), SceneError> {
        let (number, example) = (self.work_number, example_of(self.setup()));
        self.replace(setup)?;
        self.work_number = number;
        self.origin = example.map(Example::setup).or(self.origin.take());
        Ok(())
    }

    /// Continues with this scene's JSON in the view that shows its method, on the stage of an example of that method.
    fn continue_with(&mut self, scene: &Value, options: Option<&Value>) -> Result<(), SceneError> {
        let mut setup = Setup::showing(Scene::from_value(scene)?, None)?;
        let mut examples = examples_in(setup.view).map(Example::setup);
        let host = examples.find(|example| {
            example.scene.method.name() == setup.scene.method.name() && example.is_single_run()
        });
        let earlier = self.last_in_view.get(setup.view.name).map(|earlier| earlier.options.to_json());
        let mut merged = earlier.filter(|_| setup.view.is_workbench).unwrap_or(json!({}));
        options
            .and_then(Value::as_object)
            .into_iter()
            .flatten()
            .for_each(|(name, value)| merged[name] = value.clone());
        setup.options = read_options(Some(&merged), setup.view)?;
        setup.stage = Stage { callouts: Vec::new(), ..host.map(|host| host.stage).unwrap_or_default() };
        self.adapted_from = Some((self.setup().view, setup.scene.clone()));
        self.continue_as(LoadedSetup::new(setup)?.with_controls_of_carried_scene())
    }

    pub(in crate::app) fn run_method(&mut self, method: &Value) -> Result<(), SceneError> {
        let mut scene = self.scene().to_value();
        (scene["method"], scene["variance"]) = (method.clone(), Value::Null);
        self.continue_with(&scene, None)
    }

    /// Starts a fit from values on the scale of the data.
    pub(in crate::app) fn open_fit(&mut self) -> Result<(), SceneError> {
        let mut scene = self.scene().to_value();
        for (name, value) in values_on_scale(&self.scene().model, &self.loaded.problem().data.observations) {
            scene["model"][name] = json!(value);
        }
        (scene["method"], scene["variance"], scene["replicates"]) =
            (json!({ "name": "if2" }), Value::Null, json!(1));
        self.continue_with(&scene, Some(&json!({ "step": "fit", "shown": null })))
    }

    /// A scene that the user has changed goes with them to any view that can show it. An unchanged example does not.
    pub(in crate::app) fn open_view(&mut self, view: &'static ViewEntry) -> Result<(), SceneError> {
        let previous = self.last_in_view.get(view.name).cloned().unwrap_or_else(|| first_example(view));
        let (scene, from) = (self.scene(), self.setup().view.name);
        let is_return =
            self.adapted_from.as_ref().is_some_and(|(source, adapted)| *source == view && adapted == scene);
        if is_return
            && (previous.is_user_scene() || view.is_workbench)
            && !discards_work(scene, &scene.data, &previous.scene)
        {
            return self.continue_as(previous);
        }
        if !self.setup().is_user_scene() || !self.loaded.view.uses_scene() || is_return {
            return self.replace(previous);
        }
        let host = match self.loaded.example_for_filter(view) {
            Some(title) if !previous.is_user_scene() => find_example(view, &json!(title))?.setup(),
            _ => previous.clone(),
        };
        let carried = match self.loaded.carried_to(&host, &self.methods) {
            Ok(carried) => carried,
            Err(why) => {
                self.notice = (!previous.is_user_scene()).then(|| {
                    format!("Your scene cannot run here: {why}. This view shows an example, and your scene is kept in {from}.")
                });
                return self.replace(previous);
            }
        };
        if carried.scene.method != scene.method {
            let is_retyped = carried.scene.model != scene.model;
            self.notice = Some(format!(
                "This view runs {} on your model and data.{} Your scene is kept as it was in {from}.",
                carried.scene.method.algorithm().title(),
                if is_retyped { " The model was given a coarse level." } else { "" }
            ));
            self.adapted_from = Some((self.setup().view, carried.scene.clone()));
        }
        self.recent.remember(&previous, &carried, true);
        self.continue_as(carried)
    }
}
