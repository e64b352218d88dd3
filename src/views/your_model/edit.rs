//! Edits of the table of parameters, of a forecast's covariates and of the kept models.

use super::options::{KeptModel, MAX_KEPT, Options};
use super::texts::{read_numbers, read_prior, read_range};
use crate::display::{Change, Draft, Edited};
use engine::fitting::If2Settings;
use engine::model::Proposal;
use engine::run::FilterSettings;
use scene::{Data, MAX_HORIZON, Problem, Scene, SceneError, Settings};
use serde_json::{Value, json};

/// The fields of a scene's `data` that depend on the model.
pub const MODEL_DATA: [&str; 2] = ["inputs", "start"];

fn remove(object: &mut Value, name: &str) {
    object.as_object_mut().and_then(|fields| fields.shift_remove(name));
}

/// Adds a name to a list of names, or removes it.
fn set_member(list: &mut Value, name: &str, is_member: bool) {
    let others = list.as_array().into_iter().flatten().filter(|other| *other != name).cloned();
    *list = others.chain(is_member.then(|| json!(name))).collect();
}

pub fn edit(draft: &mut Draft, path: &str, value: &Value) -> Result<Edited, SceneError> {
    let (text, refusal) =
        (value.as_str().unwrap_or_default().trim(), |problem: String| SceneError::new(path, problem));
    let method = &mut draft.scene["method"];
    match path.split_once('.').unwrap_or((path, "")) {
        ("unknown", name) => set_member(&mut method["unknowns"], name, value == true),
        ("prior", name) if text.is_empty() => {
            method.get_mut("priors").into_iter().for_each(|priors| remove(priors, name))
        }
        ("prior", name) => method["priors"][name] = json!(read_prior(text).map_err(refusal)?),
        ("range", name) if text.is_empty() => {
            draft.scene["model"].get_mut("ranges").into_iter().for_each(|ranges| remove(ranges, name))
        }
        ("range", name) => {
            let (range, model) = (read_range(text).map_err(refusal)?, &mut draft.scene["model"]);
            if let Some(current) =
                model["parameters"][name].as_f64().filter(|&current| !range.contains(current))
            {
                let current = numbers::text::plain(current);
                return Err(refusal(format!(
                    "must hold the parameter's value, {current}. Change that value first"
                )));
            }
            model["ranges"][name] = json!([range.low, range.high]);
        }
        ("future", name) => {
            let (values, future) =
                (read_numbers(text).map_err(refusal)?, &mut draft.options.of_view_mut::<Options>().future);
            if values.len() > MAX_HORIZON || values.iter().any(|value| !value.is_finite()) {
                return Err(refusal(format!("must be at most {MAX_HORIZON} finite numbers")));
            }
            _ = if values.is_empty() { future.remove(name) } else { future.insert(name.to_owned(), values) };
        }
        ("estimates", "") => {
            value[1].is_object().then(|| method["priors"] = value[1].clone());
            draft.scene["model"] = value[0].clone();
        }
        ("seed", "next") => draft.scene["seed"] = value.clone(),
        ("kept", action) => edit_kept(draft, action, value.as_u64().unwrap_or(0) as usize)?,
        _ => return Ok(Edited::Nothing),
    }
    Ok(Edited::Scene)
}

impl KeptModel {
    pub fn of(scene: &Scene, name: String) -> Self {
        let data = json!(scene.data);
        let own = MODEL_DATA.iter().filter_map(|&field| Some((field, data.get(field)?.clone())));
        let mut method = json!(scene.method);
        remove(&mut method, "profile");
        Self { name, model: json!(scene.model), method, data: own.collect() }
    }

    /// Returns whether the two would give the same fit, apart from their starting values.
    pub fn is_same_model(&self, other: &Self) -> bool {
        let fixed_part = |kept: &Self| {
            let mut model = kept.model.clone();
            for name in kept.method["unknowns"].as_array().into_iter().flatten().filter_map(Value::as_str) {
                remove(
                    if model["name"] == models::custom::NAME { &mut model["parameters"] } else { &mut model },
                    name,
                );
            }
            (model, kept.method["unknowns"].clone(), kept.method["priors"].clone(), kept.data.clone())
        };
        fixed_part(self) == fixed_part(other)
    }

    /// Returns the JSON of the scene in which this model runs on the problem's observations.
    pub fn on_data_of(&self, problem: &Problem) -> Value {
        let mut scene = problem.scene.to_value();
        (scene["model"], scene["method"]) = (self.model.clone(), self.method.clone());
        scene["method"]["name"] = json!("if2");
        if !matches!(problem.scene.data, Data::Builtin { .. }) {
            scene["data"] = json!(Data::Values(problem.data.clone()));
        }
        // The true states are those of another model, unless this is the current one.
        if self.model != json!(problem.scene.model) {
            remove(&mut scene["data"], "truth");
        }
        let newer = scene["data"]["inputs"].clone();
        for field in MODEL_DATA {
            remove(&mut scene["data"], field);
            self.data.get(field).into_iter().for_each(|own| scene["data"][field] = own.clone());
        }
        // The data may have been replaced since the model was kept.
        for (name, column) in
            scene["data"].get_mut("inputs").and_then(Value::as_object_mut).into_iter().flatten()
        {
            newer.get(name).into_iter().for_each(|newer| column.clone_from(newer));
        }
        scene
    }
}

fn edit_kept(draft: &mut Draft, action: &str, index: usize) -> Result<(), SceneError> {
    let options = draft.options.of_view_mut::<Options>();
    let current = KeptModel::of(&draft.before.scene, options.current_name());
    if action == "remove" {
        _ = (index < options.kept.len()).then(|| options.kept.remove(index));
        return Ok(());
    }
    let opened = options.kept.get(index).filter(|_| action == "open").cloned();
    // Opening a kept model keeps the current one too, so that it is not lost.
    match options.kept.iter().position(|kept| kept.is_same_model(&current)) {
        Some(same) if options.name.is_empty() => {
            options.kept[same] = KeptModel { name: options.kept[same].name.clone(), ..current }
        }
        Some(same) => options.kept[same] = current,
        None if options.kept.len() < MAX_KEPT => options.kept.push(current),
        None => {
            return Err(SceneError::new(
                "The comparison",
                format!("can keep at most {MAX_KEPT} models. Remove one first"),
            ));
        }
    }
    options.name.clear();
    if let Some(opened) = opened {
        draft.scene = opened.on_data_of(draft.problem);
    }
    Ok(())
}

/// Keeps the unknowns, the profiles and the priors valid for the model. Another model starts with its usual unknowns.
pub fn follow(draft: &mut Draft, change: Change) -> Result<(), SceneError> {
    let (model, before) = (draft.model()?, &draft.before.scene);
    if change >= Change::Model {
        draft.scene["method"] = json!({ "name": "if2" });
    }
    if change == Change::View {
        // The unknowns and the priors of a Bayesian method carry over.
        let priors = json!(before.method)["priors"].take();
        draft.scene["replicates"] = json!(1);
        if let Some(names) = priors.as_object().map(|priors| priors.keys().cloned().collect::<Value>()) {
            let is_chosen =
                |(name, prior): &(&String, &Value)| **prior != json!(draft.problem.default_prior(name));
            let chosen = priors.as_object().into_iter().flatten().filter(is_chosen);
            draft.scene["method"]["priors"] =
                chosen.map(|(name, prior)| (name.clone(), prior.clone())).collect();
            draft.scene["method"]["unknowns"] = names;
        }
    }
    let method = &mut draft.scene["method"];
    if change == Change::ModelText || change == Change::Variant {
        if method["proposal"] == json!(Proposal::best_of(draft.problem.description.proposals)) {
            remove(method, "proposal");
        }
        let old = before.model.learnable();
        for name in
            model.usual_unknowns().iter().filter(|&name| old.iter().all(|parameter| parameter.name != name))
        {
            set_member(&mut method["unknowns"], name, true);
        }
    }
    // A new parameter has the value 1 until the user types, for example, the size of a population.
    for parameter in before
        .model
        .learnable()
        .iter()
        .filter(|parameter| change == Change::Setting && parameter.value == 1.0)
    {
        let is_usual =
            |model: &models::ModelChoice| model.usual_unknowns().iter().any(|name| name == parameter.name);
        if is_usual(&before.model) && !is_usual(&model) {
            set_member(&mut method["unknowns"], parameter.name, false);
        }
    }
    let fittable = model.fittable();
    let is_fittable = |name: &str| fittable.iter().any(|parameter| parameter.name == name);
    if let Some(unknowns) = method.get_mut("unknowns").and_then(Value::as_array_mut) {
        unknowns.retain(|name| name.as_str().is_some_and(is_fittable));
    }
    let unknowns = method["unknowns"].as_array().cloned().unwrap_or_default();
    if let Some(profile) = method.get_mut("profile").and_then(Value::as_array_mut) {
        profile.retain(|name| unknowns.contains(name));
    }
    if let Some(priors) = method.get_mut("priors").and_then(Value::as_object_mut) {
        priors.retain(|name, _| is_fittable(name));
    }
    Ok(())
}

/// Returns the scene and the options with which the view shows a scene's `diagnostics` or `forecast`.
pub fn adopt(scene: &Scene) -> Option<(Value, Value)> {
    let is_fit = If2Settings::of(&scene.method).is_some();
    let is_filter = FilterSettings::of(&scene.method).is_some() && scene.variance.is_none();
    ((scene.diagnostics || scene.forecast.is_some()) && (is_fit || is_filter)).then_some(())?;
    let mut adopted = scene.to_value();
    let forecast = adopted["forecast"].take();
    let mut options =
        json!({ "step": if is_fit { "fit" } else if forecast.is_null() { "check" } else { "forecast" } });
    if !forecast.is_null() {
        (options["horizon"], options["future"]) =
            (forecast["steps"].clone(), forecast.get("inputs").cloned().unwrap_or(json!({})));
        forecast
            .get("times")
            .into_iter()
            .for_each(|times| options["future"][super::options::FUTURE_TIMES] = times.clone());
    }
    adopted["method"]["name"] = json!("if2");
    adopted["method"]["particles"] = json!(scene.method.algorithm().effort().particles);
    Some((adopted, options))
}
