//! A scene's `model`: an entry of the catalogue, with a value for each parameter.

use super::SceneError;
use super::fields::Fields;
use crate::model::parameters::{Applies, Kind, ModelEntry, Setting, Values};
use crate::model::{CATALOGUE, StateSpace};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::rc::Rc;

#[derive(Clone)]
pub struct ModelChoice {
    pub entry: &'static ModelEntry,
    pub values: Values,
}

impl ModelChoice {
    pub(super) fn read(mut fields: Fields, is_multilevel: bool) -> Result<Self, SceneError> {
        let entry = fields.among("name", CATALOGUE, |entry| entry.name)?;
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
        fields.finish()?;
        Ok(Self { entry, values })
    }

    pub fn build(&self) -> Result<Rc<dyn StateSpace>, SceneError> {
        (self.entry.build)(&self.values)
            .map_err(|(name, problem)| SceneError::new(format!("model.{name}"), problem))
    }
}

impl PartialEq for ModelChoice {
    fn eq(&self, other: &Self) -> bool {
        self.entry.name == other.entry.name && self.values == other.values
    }
}

impl std::fmt::Debug for ModelChoice {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} {:?}", self.entry.name, self.values)
    }
}

impl Serialize for ModelChoice {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", self.entry.name)?;
        self.values.0.iter().try_for_each(|(name, setting)| map.serialize_entry(name, setting))?;
        map.end()
    }
}
