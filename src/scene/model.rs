//! A scene's `model`: an entry of the catalogue or a typed model, with a value for each parameter.

use super::SceneError;
use super::fields::Fields;
use crate::film::Extent;
use crate::inference::{Prior, PriorFamily};
use crate::model::custom::{self, Custom, Lines, Role, Typed};
use crate::model::parameters::{Allowed, Applies, Kind, ModelEntry, Setting, Slider, Values};
use crate::model::{CATALOGUE, StateSpace};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum ModelChoice {
    Builtin(&'static ModelEntry, Values),
    Custom(Custom),
}

/// A parameter that can be unknown: a real number that the filter reads.
#[derive(Clone, Copy)]
pub struct Learnable<'a> {
    pub name: &'a str,
    pub label: &'a str,
    pub value: f64,
    pub allowed: Allowed,
    pub slider: Slider,
}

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
        return Err(SceneError::new(parameters.path(&crate::text::excerpt(name)), problem));
    }
    Ok(Custom::new(Rc::new(lines), values))
}

impl ModelChoice {
    pub(super) fn read(mut fields: Fields, is_multilevel: bool) -> Result<Self, SceneError> {
        let entries: Vec<_> = CATALOGUE.iter().copied().map(Some).chain([None]).collect();
        let choice =
            match fields.among("name", &entries, |entry| entry.map_or(custom::NAME, |entry| entry.name))? {
                Some(entry) => Self::Builtin(entry, read_values(entry, &mut fields, is_multilevel)?),
                None => Self::Custom(read_custom(&mut fields, None)?),
            };
        fields.finish()?;
        Ok(choice)
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Builtin(entry, _) => entry.name,
            Self::Custom(_) => custom::NAME,
        }
    }

    pub fn custom(&self) -> Option<&Custom> {
        if let Self::Custom(custom) = self { Some(custom) } else { None }
    }

    /// The path of a parameter within a scene.
    pub fn path_of(&self, name: &str) -> String {
        format!("model.{}{name}", if self.custom().is_some() { "parameters." } else { "" })
    }

    pub fn learnable(&self) -> Vec<Learnable<'_>> {
        let numbers: Vec<Learnable> = match self {
            Self::Builtin(entry, values) => {
                let own =
                    entry.parameters.iter().filter(|parameter| parameter.applies != Applies::Multilevel);
                own.filter_map(|parameter| {
                    let Kind::Number { allowed, slider, .. } = parameter.kind else { return None };
                    Some(Learnable {
                        name: parameter.name,
                        label: parameter.label,
                        value: values.optional(parameter.name)?,
                        allowed,
                        slider,
                    })
                })
                .collect()
            }
            Self::Custom(custom) => (0..custom.lines.own_names)
                .map(|index| Learnable {
                    name: &custom.lines.names[index],
                    label: &custom.lines.labels[index],
                    value: custom.values[index],
                    allowed: custom.lines.sensible(index),
                    slider: custom.slider(index),
                })
                .collect(),
        };
        numbers.into_iter().filter(|number| !matches!(number.allowed, Allowed::Whole(..))).collect()
    }

    /// Only for a name that is learnable.
    pub fn parameter(&self, name: &str) -> Learnable<'_> {
        self.learnable()
            .into_iter()
            .find(|parameter| parameter.name == name)
            .expect("the unknowns were checked")
    }

    /// Without a family, it is log-normal for a positive parameter, and otherwise uniform.
    pub fn default_prior(&self, name: &str, family: Option<PriorFamily>) -> Prior {
        let Learnable { value, allowed, slider, .. } = self.parameter(name);
        let is_positive = allowed.bounds()[0] >= 0.0 && !matches!(allowed, Allowed::From(_, 1.0));
        let family =
            family.unwrap_or(if is_positive { PriorFamily::LogNormal } else { PriorFamily::Uniform });
        Prior::around(family, value, Extent::new(slider.low, slider.high))
    }

    /// `None` if a value is not allowed.
    pub fn with<'a>(&self, changes: impl Iterator<Item = (&'a str, f64)>) -> Option<Self> {
        let mut changed = self.clone();
        for (name, value) in changes {
            self.parameter(name).allowed.contains(value).then_some(())?;
            match &mut changed {
                Self::Builtin(_, values) => {
                    values.0.iter_mut().find(|(own, _)| *own == name)?.1 = Setting::Number(value)
                }
                Self::Custom(custom) => {
                    custom.values[custom.lines.names.iter().position(|own| own == name)?] = value
                }
            }
        }
        Some(changed)
    }

    pub fn build(&self) -> Result<Rc<dyn StateSpace>, SceneError> {
        match self {
            Self::Builtin(entry, values) => (entry.build)(values)
                .map_err(|(name, problem)| SceneError::new(format!("model.{name}"), problem)),
            Self::Custom(custom) => Ok(Rc::new(Custom::new(custom.lines.clone(), custom.values.clone()))),
        }
    }
}

impl Serialize for ModelChoice {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", self.name())?;
        match self {
            Self::Builtin(_, values) => {
                values.0.iter().try_for_each(|(name, setting)| map.serialize_entry(name, setting))?
            }
            Self::Custom(Custom { lines, values, .. }) => {
                lines.texts().try_for_each(|(role, text)| map.serialize_entry(role.field(), text))?;
                map.serialize_entry(
                    "parameters",
                    &lines.names.iter().zip(values.iter().copied()).collect::<serde_json::Value>(),
                )?;
            }
        }
        map.end()
    }
}
