//! Adapts the user's scene to another view.

use super::LoadedSetup;
use super::methods::{MethodMemory, RememberedMethod, apply_valid};
use crate::display::{Change, Draft, EDITOR, Setup, Stage, ViewEntry, distinct};
use crate::filter_run::is_filter_of_data;
use engine::variance::{Form, VarianceSettings};
use scene::{Scene, SceneError};
use serde_json::{Value, json};

/// The name of the switches that make parameters unknown.
const UNKNOWNS: &str = "unknown";

impl LoadedSetup {
    pub(super) fn example_for_filter(&self, view: &ViewEntry) -> Option<&'static str> {
        view.example_for_filters.filter(|_| is_filter_of_data(&self.setup.scene.method))
    }

    /// Users who bring their own scene must be able to edit its model, and to see which parameters are estimated.
    pub(super) fn with_controls_of_carried_scene(self) -> Setup {
        let editor = self.setup.scene.model.custom().map(|_| EDITOR);
        let added =
            editor.into_iter().chain(self.knows_control(UNKNOWNS).then_some(UNKNOWNS)).map(str::to_owned);
        let mut setup = self.setup;
        setup.stage.controls = setup.stage.controls.map(|names| distinct(names.into_iter().chain(added)));
        setup
    }

    /// Returns a setup that shows this scene in the view of `other`. Fails with the reason why that view cannot run it.
    pub(super) fn carried_to(&self, other: &Setup, memory: &MethodMemory) -> Result<Setup, String> {
        let (setup, problem) = (&self.setup, self.problem());
        let with = |scene: &Value| {
            let (scene, options) = (Scene::from_value(scene)?, other.options.clone());
            let stage = Stage { callouts: Vec::new(), ..other.stage.clone() };
            let mut carried =
                Setup { view: other.view, scene, options, stage, example: None, ..setup.clone() };
            (carried.options.window, carried.options.study, carried.options.sweep) =
                (setup.options.window, None, None);
            carried.options.forget_scene();
            (other.view.adapt_stage)(&mut carried, &other.scene);
            Ok::<_, SceneError>(Self::new(carried)?.with_controls_of_carried_scene())
        };
        let why = |error: SceneError| {
            let SceneError { field, problem, .. } = self.labelled(error);
            let field = field.strip_prefix("The ").map_or(field.clone(), |rest| format!("the {rest}"));
            format!("{field} {problem}")
        };
        let variance = other.view.has_variance.then(|| other.scene.variance.unwrap_or_default());
        // A recorded run has no predictive form.
        let form = |form| if setup.scene.recorded().is_some() { Form::Filter } else { form };
        let variance = variance.map(|variance| VarianceSettings { form: form(variance.form), ..variance });
        let scene = Scene { variance, ..setup.scene.clone() }.to_value();
        let [current, wanted] = [setup, other].map(|setup| setup.scene.method.algorithm().title());
        let refusal = match with(&scene) {
            Ok(carried) => return Ok(carried),
            Err(error) if current == wanted => why(error),
            Err(_) => format!("it is set up for {current}, and this view runs {wanted}"),
        };
        // The user's model and data go to the view even if their method cannot, and then use that view's method.
        let takes_filter = self.example_for_filter(other.view).is_some();
        let is_analysis = setup.view.is_workbench || other.view.is_workbench;
        if !takes_filter
            && !is_analysis
            && setup.scene.model.custom().is_none()
            && problem.data.name.is_none()
        {
            return Err(refusal);
        }
        let run_by = |earlier| with(&self.with_method_of(other, earlier)?);
        let remembered = memory.latest(other.view, &setup.scene.model);
        remembered
            .and_then(|earlier| run_by(Some(earlier)).ok())
            .map_or_else(|| run_by(None).map_err(why), Ok)
    }

    /// Returns this scene's JSON with the `earlier` method of the view of `other`, or else with the method of `other`.
    fn with_method_of(&self, other: &Setup, earlier: Option<&RememberedMethod>) -> Result<Value, SceneError> {
        // The draft is given to the other view, so it must have that view's type of options.
        let mut draft = Draft { options: other.options.clone(), ..self.draft() };
        (draft.scene["method"], draft.scene["variance"]) = earlier.map_or_else(
            || (json!(other.scene.method), json!(other.scene.variance)),
            |earlier| (earlier.method.clone(), earlier.variance.clone()),
        );
        draft.forget_in_method("proposal");
        let mut shared = Vec::new();
        // A method that has a resampling scheme starts with a forward run. That run takes the filter's settings, so
        // that the view shows the particles that the user has just seen.
        if self.example_for_filter(other.view).is_some() && draft.scene["method"].get("resampling").is_some()
        {
            let filter = json!(self.setup.scene.method);
            draft.forget_in_method("paths");
            for (field, value) in filter
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(field, _)| !["name", "lookAhead", "refits"].contains(&field.as_str()))
            {
                draft.scene["method"][field] = value.clone();
                shared.push(format!("method.{field}"));
            }
        }
        (other.view.follow)(&mut draft, Change::View)?;
        if let Some(earlier) = earlier {
            let mut settings = earlier.settings_for(&draft.model()?);
            settings.retain(|(path, _)| !shared.contains(path));
            apply_valid(&mut draft.scene, settings);
        }
        Ok(draft.scene)
    }
}
