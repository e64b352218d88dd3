//! A scene's `model`: an entry of the catalogue, with a value for each parameter.

use super::SceneError;
use super::fields::Fields;
use crate::film::Extent;
use crate::inference::{Prior, PriorFamily};
use crate::model::parameters::{Allowed, Applies, Kind, ModelEntry, Parameter, Setting, Slider, Values};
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

    /// The parameters that can be unknown: the real numbers that the filter reads.
    pub fn learnable(&self) -> impl Iterator<Item = (&'static Parameter, Allowed, Slider)> {
        self.entry.parameters.iter().filter_map(|parameter| match parameter.kind {
            Kind::Number { allowed: Allowed::Whole(..), .. } => None,
            Kind::Number { allowed, slider, .. } if parameter.applies != Applies::Multilevel => {
                self.values.get(parameter.name).map(|_| (parameter, allowed, slider))
            }
            _ => None,
        })
    }

    fn learnable_called(&self, name: &str) -> (&'static Parameter, Allowed, Slider) {
        self.learnable().find(|(parameter, ..)| parameter.name == name).expect("the unknowns were checked")
    }

    pub fn allowed(&self, name: &str) -> Allowed {
        self.learnable_called(name).1
    }

    pub fn label(&self, name: &str) -> &'static str {
        self.learnable_called(name).0.label
    }

    /// Without a family, it is log-normal for a positive parameter, and otherwise uniform.
    pub fn default_prior(&self, name: &str, family: Option<PriorFamily>) -> Prior {
        let (_, allowed, slider) = self.learnable_called(name);
        let family = family.unwrap_or(if allowed.bounds()[0] >= 0.0 {
            PriorFamily::LogNormal
        } else {
            PriorFamily::Uniform
        });
        Prior::around(family, self.values.number(name), Extent::new(slider.low, slider.high))
    }

    /// `None` if a value is not allowed.
    pub fn with<'a>(&self, changes: impl Iterator<Item = (&'a str, f64)>) -> Option<Self> {
        let mut changed = self.clone();
        for (name, value) in changes {
            changed
                .values
                .0
                .iter_mut()
                .find(|(own, _)| *own == name && self.allowed(name).contains(value))?
                .1 = Setting::Number(value);
        }
        Some(changed)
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
