//! A scene's `model`: an entry of the catalogue or a typed model, with a value for each parameter.

use super::SceneError;
use super::fields::Fields;
use engine::model::custom::{self, Custom, Lines, Role, Typed};
use engine::model::parameters::{Allowed, Applies, Kind, ModelEntry, Setting, Values};
use engine::model::{CATALOGUE, ModelChoice, StateSpace};
use std::rc::Rc;

fn read_values(entry: &ModelEntry, fields: &mut Fields, is_multilevel: bool) -> Result<Values, SceneError> {
    let mut values = Values::default();
    for parameter in entry.parameters {
        let applies = match parameter.applies {
            Applies::Always => true,
            Applies::With(other, choices) => choices.contains(&values.choice(other)),
            // Accepted with any method, so that one model can be run both ways.
            Applies::Multilevel => is_multilevel || fields.has(parameter.name),
        };
        if applies {
            let setting = match parameter.kind {
                Kind::Number { default, allowed, .. } => {
                    Setting::Number(fields.number(parameter.name, default, allowed)?)
                }
                Kind::Switch => Setting::Switch(fields.switch(parameter.name, true)?),
                Kind::Choice(choices) => {
                    Setting::Choice(fields.among(parameter.name, choices, |(name, _)| name)?.0)
                }
            };
            values.0.push((parameter.name, setting));
        }
    }
    Ok(values)
}

/// `stand_in` gives the value of a name that has none.
pub fn read_custom(
    fields: &mut Fields,
    stand_in: Option<&dyn Fn(&str) -> f64>,
) -> Result<Custom, SceneError> {
    let (defaults, mut texts) = (Typed::default(), Vec::new());
    let has_own_transition = fields.has(Role::Transition.field());
    for role in Role::ALL {
        texts.extend(fields.text(role.field())?.or(defaults.lines.get(role as usize).copied()));
    }
    let lines = Lines::parse(&texts)
        .map_err(|(role, problem)| SceneError::new(fields.path(role.field()), problem))?;
    let mut parameters = fields.object("parameters")?;
    let mut value_of = |name: &String| {
        let default = defaults
            .parameters
            .iter()
            .find(|(own, _)| own == name && !has_own_transition)
            .map(|&(_, value)| value);
        // A mistyped name must not quietly become a parameter with some default.
        let value =
            parameters.optional(name, Allowed::Any)?.or(stand_in.map(|stand_in| stand_in(name))).or(default);
        value.ok_or_else(|| {
            SceneError::new(parameters.path(name), "needs a value, as the model's lines use that name")
        })
    };
    let values = lines.names.iter().map(&mut value_of).collect::<Result<_, _>>()?;
    if let Some(name) = parameters.unasked().filter(|_| stand_in.is_none()) {
        let problem = match custom::meaning_of(name) {
            Some(meaning) => format!(
                "cannot be a parameter, as {name} is {meaning}; call it something else, such as {name}0, here and in the lines"
            ),
            None if lines.names.is_empty() => "is not used: the model's lines have no parameters".to_owned(),
            None => {
                format!("is not used by the model's lines; their parameters are {}", lines.names.join(", "))
            }
        };
        return Err(SceneError::new(parameters.path(&numbers::text::excerpt(name)), problem));
    }
    Ok(Custom::new(Rc::new(lines), values))
}

pub fn read_model(mut fields: Fields, is_multilevel: bool) -> Result<ModelChoice, SceneError> {
    let entries: Vec<_> = CATALOGUE.iter().copied().map(Some).chain([None]).collect();
    let choice =
        match fields.among("name", &entries, |entry| entry.map_or(custom::NAME, |entry| entry.name))? {
            Some(entry) => ModelChoice::Builtin(entry, read_values(entry, &mut fields, is_multilevel)?),
            None => ModelChoice::Custom(read_custom(&mut fields, None)?),
        };
    fields.finish()?;
    Ok(choice)
}

pub fn build(model: &ModelChoice) -> Result<Rc<dyn StateSpace>, SceneError> {
    model.build().map_err(|(name, problem)| SceneError::new(format!("model.{name}"), problem))
}
