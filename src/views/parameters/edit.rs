//! Edits of the method and its priors, and their updates when the model changes.

use crate::display::{Change, Draft, Edited, choice, priors_value};
use engine::fitting::If2Settings;
use engine::model::Proposal;
use scene::{DEFAULT_PRIOR, SceneError, Settings};
use serde_json::{Value, json};

pub fn edit(draft: &mut Draft, path: &str, value: &Value) -> Result<Edited, SceneError> {
    let method = &mut draft.scene["method"];
    match path.split_once('.') {
        Some(("method", "name")) => {
            let fields: &[&str] = match value.as_str() {
                Some("particle-gibbs") => &["particles", "priors"],
                _ => &["particles", "proposal", "resampling", "essThreshold", "priors"],
            };
            let kept =
                fields.iter().filter_map(|&field| Some((field.to_owned(), method.get(field)?.clone())));
            *method = Value::Object(kept.chain([("name".to_owned(), value.clone())]).collect());
        }
        Some(("unknown" | "prior", name)) => {
            let parameter =
                draft.before.scene.model.learnable().into_iter().find(|parameter| parameter.name == name);
            let parameter = parameter.ok_or_else(|| SceneError::new(path, "names no parameter"))?;
            method["priors"][name] = match value.is_boolean() {
                true => DEFAULT_PRIOR.into(),
                false => json!(parameter.wide_prior(choice(path, value)?)),
            };
            if value == false {
                method["priors"].as_object_mut().and_then(|priors| priors.remove(name));
            }
        }
        _ => return Ok(Edited::Nothing),
    }
    Ok(Edited::Scene)
}

fn range_in<'a>(model: &'a Value, name: &str) -> &'a Value {
    &model["ranges"][name]
}

/// Updates the priors. Editing the model's text keeps them, and choosing another model resets them to defaults.
pub fn follow(draft: &mut Draft, change: Change) -> Result<(), SceneError> {
    draft.options.forget_scene();
    if change == Change::Setting {
        // A default prior follows its parameter's range.
        for parameter in draft.before.scene.model.learnable() {
            let (name, before) = (parameter.name, json!(draft.before.scene.model));
            let is_default =
                draft.scene["method"]["priors"].get(name) == Some(&json!(draft.problem.default_prior(name)));
            if is_default && range_in(&draft.scene["model"], name) != range_in(&before, name) {
                draft.scene["method"]["priors"][name] = DEFAULT_PRIOR.into();
            }
        }
        return Ok(());
    }
    // If the proposal was the best for the old model, the best for the new model replaces it.
    if draft.scene["method"]["proposal"] == json!(Proposal::best_of(draft.problem.description.proposals)) {
        draft.forget_in_method("proposal");
    }
    // The unknowns of a fit stay unknown.
    if let Some(fit) = If2Settings::of(&draft.before.scene.method).filter(|fit| !fit.unknowns.is_empty()) {
        draft.scene["method"]["priors"] = priors_value(&draft.problem.priors_of(fit));
        return Ok(());
    }
    let (model, old) = (draft.model()?, draft.forget_in_method("priors").unwrap_or_default());
    let before = &draft.before.scene.model;
    let became_custom = change == Change::Model && before.custom().is_none() && model.custom().is_some();
    let earlier = before.learnable();
    for parameter in model.learnable() {
        // A built-in model that is opened for editing names its parameters by their symbols.
        let counterpart = earlier.iter().filter(|_| became_custom).find(|previous| {
            previous.value == parameter.value
                && (previous.name == parameter.name
                    || previous.label.rsplit(' ').next() == Some(parameter.label))
        });
        if let Some(prior) = counterpart.and_then(|previous| old.get(previous.name)) {
            draft.scene["method"]["priors"][parameter.name] = prior.clone();
        } else if let Some(prior) = old.get(parameter.name) {
            draft.scene["method"]["priors"][parameter.name] =
                if change == Change::ModelText { prior.clone() } else { DEFAULT_PRIOR.into() };
        }
    }
    Ok(())
}
