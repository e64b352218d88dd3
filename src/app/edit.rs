//! Makes the setup that an edit gives. Most edits change the scene's JSON, which is then checked like any other scene.

use super::LoadedSetup;
use super::columns::Columns;
use super::examples::{example_of, find_example};
use super::methods::{ChosenPrior, apply_valid};
use super::range_ends::make_room;
use super::stored::read_options;
use super::timeline;
use super::typing::{TypingHistory, typed_fields};
use crate::display::matching::inputs_named;
use crate::display::{
    Change, Draft, Edit, Edited, FOCUS, Field, Plan, REDUCTION, SIMULATED, Setup, Stage, as_typed,
    change_reduction, choice, place, retargeted,
};
use engine::named::Named;
use engine::run::FilterSettings;
use models::builtin::TemperedMixture;
use models::custom::Custom;
use models::datasets::Builtin;
use models::parameters::Applies;
use models::{CATALOGUE, ModelChoice, ModelEntry};
use scene::{Data, Problem, Scene, SceneError, Settings};
use serde_json::{Map, Value, json};

impl LoadedSetup {
    pub(super) fn edited(&self, edit: &Edit, typing: &TypingHistory) -> Result<Setup, SceneError> {
        let mut edited = self.setup.clone();
        match edit {
            Edit::Set(Field::Scene(path), value) => return self.with_scene_field(path, value, typing),
            Edit::Set(Field::Option(name), value) => {
                let mut options = edited.options.to_json();
                options[name] = value.clone();
                edited.options = read_options(Some(&options), edited.view)?;
                // Each step of an analysis has other panels.
                if edited.view.is_workbench && ["step", "shown"].contains(&name.as_str()) {
                    edited.stage = Stage { controls: edited.stage.controls, ..Stage::default() };
                }
            }
            Edit::Set(Field::Sweep(path), value) => {
                let mut plan = json!(edited.options.sweep);
                *place(&mut plan, path) = value.clone();
                // Contours take more values of the second setting than lines can.
                if path == "contours" {
                    plan.get_mut("lines")
                        .and_then(Value::as_object_mut)
                        .and_then(|lines| lines.remove("points"));
                }
                edited.options.sweep = Some(
                    Plan::read(&plan)
                        .map_err(|error| SceneError::new(format!("sweep.{path}"), error.problem))?,
                );
            }
            Edit::Pin(is_pinned) => edited.pinned = is_pinned.then(|| self.setup.scene.clone()),
            &Edit::SetFullSize(is_full) => {
                let sized = find_example(edited.view, &json!(edited.example))?.sized(is_full);
                let stage = Stage { callouts: Vec::new(), ..edited.stage }.with_featured_of(&sized.stage);
                edited = Setup { stage, ..sized };
            }
            Edit::KeepData => {
                let mut draft = self.draft();
                draft.scene["data"] = json!(Data::Values(self.problem().data.clone()));
                edited = self.finish(draft, Some(Change::Setting))?;
            }
            Edit::ImportData(data) => {
                let mut draft = self.draft();
                import_data(&mut draft, data, typing)?;
                edited = self.finish(draft, Some(Change::Setting))?;
                edited.example = None;
                edited.options.forget_scene();
            }
        }
        Ok(edited)
    }

    /// Returns the setup with a built-in model that the user has picked, and a notice of what else had to change.
    pub(super) fn with_model(
        &self,
        entry: &ModelEntry,
        typing: &TypingHistory,
        origin: Option<&Setup>,
    ) -> Result<(Setup, Option<String>), SceneError> {
        let mut draft = self.draft();
        let change = edit_scene(&mut draft, "model.name", &json!(entry.name), typing)?;
        let notice = self.suit_to_model(&mut draft.scene, entry, origin)?;
        let mut edited = self.finish(draft, Some(change))?;
        // An example lists the layers that its own model needs. Another model shows its usual ones.
        let example = example_of(&self.setup).map(|example| example.setup());
        if example.is_some_and(|example| {
            example.stage.layers == edited.stage.layers && example.scene.model.name() != entry.name
        }) {
            edited.stage.layers = None;
        }
        Ok((edited, notice))
    }

    fn with_scene_field(
        &self,
        path: &str,
        value: &Value,
        typing: &TypingHistory,
    ) -> Result<Setup, SceneError> {
        let mut draft = self.draft();
        if path.starts_with(FOCUS) {
            // The focus changes none of the filter's numbers, so an example still counts as unchanged.
            draft.scene["model"]["focus"] = value.clone();
            draft.options.forget_scene();
            return self.finish(draft, None);
        }
        let change = match (self.setup.view.edit)(&mut draft, path, value)? {
            Edited::Nothing => Some(edit_scene(&mut draft, path, value, typing)?),
            Edited::Scene => Some(Change::Setting),
            Edited::Display => None,
        };
        let mut edited = self.finish(draft, change)?;
        // A reduction of variance opens beside the filter that it replaces.
        let leaves_plain =
            path == REDUCTION && self.setup.scene.method.name() == "filter" && value != "filter";
        if leaves_plain
            && edited.pinned.is_none()
            && self.controls().iter().any(|control| control.path == "pinned")
        {
            edited.pinned = Some(self.setup.scene.clone());
        }
        if let Some(pinned) = self.setup.pinned.as_ref().filter(|_| path == "data.source") {
            // The pinned run also uses the new series, so its model must be put on the same scale.
            let mut pinned = pinned.to_value();
            pinned["data"] = json!(edited.scene.data);
            fit_to_data(&mut pinned);
            edited.pinned = Scene::from_value(&pinned).ok().or(edited.pinned);
        }
        Ok(edited)
    }

    /// Lets the view adapt its method to `change`, and reads the draft. Without a change, an example stays unchanged.
    fn finish(&self, mut draft: Draft, change: Option<Change>) -> Result<Setup, SceneError> {
        let mut edited = self.setup.clone();
        if let Some(change) = change {
            (edited.view.follow)(&mut draft, change)?;
            if change == Change::Variant {
                apply_valid(&mut draft.scene, self.user_priors().iter().map(ChosenPrior::setting).collect());
            }
            edited.is_changed = true;
        }
        (edited.scene, edited.options) = (Scene::from_value(&draft.scene)?, draft.options);
        (edited.view.adapt_stage)(&mut edited, &self.setup.scene);
        Ok(edited)
    }
}

fn import_data(
    Draft { before, problem, scene, .. }: &mut Draft,
    data: &Value,
    typing: &TypingHistory,
) -> Result<(), SceneError> {
    if before.scene.recorded().is_some() {
        return Err(SceneError::new(
            "A recorded run",
            "cannot take other data. Give its model and data in its file, or open an example first",
        ));
    }
    scene["data"] = data.clone();
    // A model that has no data cannot take any, so the default model replaces it.
    if !problem.description.has_data {
        scene["model"] = json!({});
    }
    // A column may replace a parameter of the same name.
    if before.scene.model.custom().is_some() {
        timeline::carry_start(&before.scene.data.inputs().timeline, &mut scene["data"]);
        scene["model"] =
            json!(ModelChoice::Custom(typing.read(&scene["model"], &scene::input_names(scene))?));
    }
    // A list of particle numbers fits only the length of the old data.
    if let Some(settings) = FilterSettings::of(&before.scene.method) {
        scene["method"]["particles"] = json!(settings.particles.mean().round());
    }
    Ok(())
}

fn edit_scene(
    Draft { before, problem, scene, .. }: &mut Draft,
    path: &str,
    value: &Value,
    typing: &TypingHistory,
) -> Result<Change, SceneError> {
    if change_reduction(&mut scene["method"], path, value).is_some() {
        return Ok(Change::Setting);
    }
    let is_simulated = problem.description.has_data && matches!(before.scene.data, Data::Simulate { .. });
    // Simulated data would otherwise change with the model.
    let is_kept = is_simulated
        && before.holds_data()
        && path.starts_with("model")
        && !is_unchanged_drive(problem, path, value);
    let data = if is_kept { &Data::Values(problem.data.clone()) } else { &before.scene.data };
    if is_kept {
        scene["data"] = json!(data);
    }
    let is_typed = before.scene.model.custom().is_some();
    if let Some(fields) = typed_fields(path, value).filter(|_| is_typed) {
        return typing.retype(scene, fields, (data, &before.scene.model)).map(|()| Change::ModelText);
    }
    if before.scene.model.custom().is_some_and(|custom| sets_size(custom, path)) {
        *place(scene, path) = value.clone();
        return typing.retype(scene, Map::new(), (data, &before.scene.model)).map(|()| Change::ModelText);
    }
    if let Some(target) =
        before.scene.model.target().filter(|_| ["model.shape", "model.logDensity"].contains(&path))
    {
        scene["model"] = retargeted(target, scene["model"].take(), path, value);
        return Ok(Change::Variant);
    }
    Ok(match path {
        "data.source" => {
            if value == SIMULATED {
                scene["data"] = simulated_with(scene["data"].get("inputs"));
                timeline::restore(&data.inputs().timeline, &mut scene["data"]);
            } else {
                scene["data"] = json!({ "builtin": choice::<Builtin>(path, value)? });
                timeline::carry_start(&data.inputs().timeline, &mut scene["data"]);
            }
            if !is_typed {
                timeline::suit_to_builtin_model(&mut scene["data"]);
            }
            fit_to_data(scene);
            Change::Variant
        }
        "model.name" => {
            scene["model"] = match value {
                // A model that is restored is given with all of its fields.
                Value::Object(_) => value.clone(),
                _ if value == models::custom::NAME => as_typed(problem),
                _ => json!({ "name": value }),
            };
            let kept = timeline::take_from_model(&mut scene["model"]);
            if value["name"] == models::custom::NAME {
                prefer_columns_of(data, &mut scene["model"], typing)?;
            }
            move_inputs_to_data(scene, data);
            fit_to_data(scene);
            adapt_to_model(scene, problem)?;
            kept.iter().for_each(|kept| timeline::restore(kept, &mut scene["data"]));
            Change::Model
        }
        _ if path
            .strip_prefix("model.")
            .is_some_and(|name| value.is_string() && scene["model"][name].is_string()) =>
        {
            *place(scene, path) = value.clone();
            drop_parameters_of_other_variants(&before.scene.model, &mut scene["model"]);
            adapt_to_model(scene, problem)?;
            Change::Variant
        }
        _ => {
            make_room(scene, &before.scene.model, path, value);
            *place(scene, path) = value.clone();
            if path == "model" { Change::Variant } else { Change::Setting }
        }
    })
}

/// Whether `path` is a parameter that decides the length of a vector, so that the model's names change with it.
fn sets_size(Custom { program, .. }: &Custom, path: &str) -> bool {
    let name = path.strip_prefix("model.parameters.");
    program
        .parameters
        .iter()
        .position(|parameter| Some(parameter.as_str()) == name)
        .is_some_and(|index| program.is_size(index))
}

/// Returns whether this is a robot's drive whose data the edit does not change. Such data must remain a simulation, so
/// that the user can continue to drive.
fn is_unchanged_drive(problem: &Problem, path: &str, value: &Value) -> bool {
    let mut scene = problem.scene.to_value();
    *place(&mut scene, path) = value.clone();
    problem.model.vehicle().is_some()
        && Scene::from_value(&scene).and_then(Problem::new).is_ok_and(|changed| changed.data == problem.data)
}

fn simulated_with(inputs: Option<&Value>) -> Value {
    inputs.map_or(json!({}), |inputs| json!({ "inputs": inputs }))
}

/// Gives a kept model the covariates of the user's data, in place of its saved covariates and parameters of those names.
fn prefer_columns_of(data: &Data, model: &mut Value, typing: &TypingHistory) -> Result<(), SceneError> {
    let mut inputs = model["inputs"].as_object().cloned().unwrap_or_default();
    let program = typing.read(model, &inputs.keys().cloned().collect::<Vec<_>>())?.program;
    let columns = inputs_named(data.inputs(), &[&program.inputs[..], &program.parameters[..]].concat());
    inputs.extend(columns.columns().map(|(name, column)| (name, json!(column))));
    let fits = |column: &Value| column.as_array().is_some_and(|column| column.len() == data.steps());
    if columns.steps().is_some() && data.width() == Some(program.series().len()) && inputs.values().all(fits)
    {
        let names: Vec<String> = inputs.keys().cloned().collect();
        *model = json!(ModelChoice::Custom(typing.read(model, &names)?));
        model["inputs"] = inputs.into();
    }
    Ok(())
}

/// Moves the covariates of a restored model into the data. If their length is not the data's, the data is simulated.
fn move_inputs_to_data(scene: &mut Value, data: &Data) {
    let Some(inputs) = scene["model"].as_object_mut().and_then(|model| model.remove("inputs")) else {
        return;
    };
    let fits = |column: &Value| column.as_array().is_some_and(|column| column.len() == data.steps());
    match inputs.as_object().is_some_and(|columns| columns.values().all(fits)) {
        true => scene["data"]["inputs"] = inputs,
        false => scene["data"] = simulated_with(Some(&inputs)),
    }
}

fn drop_parameters_of_other_variants(before: &ModelChoice, model: &mut Value) {
    let ModelChoice::Builtin(entry, _) = *before else { return };
    for parameter in entry.parameters {
        if let Applies::With(other, choices) = parameter.applies
            && !choices.iter().any(|choice| model[other] == *choice)
            && let Some(fields) = model.as_object_mut()
        {
            fields.remove(parameter.name);
        }
    }
}

/// Puts the model on the scale of a built-in series.
pub(super) fn fit_to_data(scene: &mut Value) {
    let Some(entry) = CATALOGUE.iter().find(|entry| scene["model"]["name"] == entry.name) else { return };
    let fitted = entry.fitted.iter().find(|(series, _)| scene["data"]["builtin"] == *series);
    for &(name, value) in fitted.into_iter().flat_map(|(_, values)| *values) {
        scene["model"][name] = json!(value);
    }
}

/// After a change of model, replaces the proposal or the data if the new model cannot use them.
fn adapt_to_model(scene: &mut Value, before: &Problem) -> Result<(), SceneError> {
    let parameters = scene["model"]["parameters"].clone();
    if let Some(inputs) = scene["data"].get_mut("inputs").and_then(Value::as_object_mut) {
        inputs.retain(|name, _| parameters.get(name).is_none());
    }
    let model = scene::model_of(scene)?;
    let description = scene::build(&model)?.describe();
    let mut inputs = scene["data"].as_object_mut().and_then(|data| data.remove("inputs"));
    if let Some(Value::Object(columns)) = &mut inputs {
        columns.retain(|name, _| description.inputs.iter().any(|input| input == name));
    }
    // A built-in model in the plane needs its own kind of data, but a typed model takes any data of the right width.
    let is_built_in = model.custom().is_none();
    if scene["method"]
        .get("proposal")
        .is_some_and(|chosen| !description.proposals.iter().any(|offered| chosen == offered.name()))
    {
        scene["method"].as_object_mut().and_then(|method| method.remove("proposal"));
    }
    let is_other_kind = description.observations.len() != before.data.observations.width()
        || is_built_in && description.planar != before.description.planar;
    let is_too_long = before.steps() > description.max_steps;
    // The data of a drive is valid only on its floor plan.
    let is_drive = before.model.vehicle().is_some();
    if is_too_long
        || is_drive
        || before.model.downcast::<TemperedMixture>().is_some()
        || scene["data"].get(SIMULATED).is_none()
            && (is_other_kind
                || !description.has_data
                || is_built_in
                    && description.planar
                    && description.observations != before.description.observations)
    {
        scene["data"] = json!({});
    } else if scene["data"].get("values").is_some() {
        let (data, _) = Columns::of(&before.scene.model)
            .rearrange(&Data::Values(before.data.clone()), Columns::of(&model));
        scene["data"] = json!(data.for_model(&description));
    }
    if let Some(inputs) = inputs.filter(|_| !description.inputs.is_empty() && !is_drive && !is_built_in) {
        scene["data"]["inputs"] = inputs;
    }
    if is_built_in {
        timeline::suit_to_builtin_model(&mut scene["data"]);
    }
    Ok(())
}
