//! A built-in model, a user-defined model or a static target, with a value for each parameter.

use crate::custom::{Custom, Role};
use crate::model::{BuiltModel, ModelEntry};
use crate::parameters::{Allowed, Applies, Kind, Learnable, ParameterError, Setting, Values};
use crate::target::{ImportanceSampler, StaticTarget};
use crate::{custom, target};
use engine::inference::ModelFamily;
use numbers::Extent;
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum ModelChoice {
    Builtin(&'static ModelEntry, Values),
    Custom(Custom),
    Target(StaticTarget),
}

impl ModelChoice {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Builtin(entry, _) => entry.name,
            Self::Custom(_) => custom::NAME,
            Self::Target(_) => target::NAME,
        }
    }

    pub fn custom(&self) -> Option<&Custom> {
        if let Self::Custom(custom) = self { Some(custom) } else { None }
    }

    pub fn target(&self) -> Option<&StaticTarget> {
        if let Self::Target(target) = self { Some(target) } else { None }
    }

    /// The path of a parameter within a scene.
    pub fn path_of(&self, name: &str) -> String {
        format!("model.{}{name}", if self.custom().is_some() { "parameters." } else { "" })
    }

    pub fn learnable(&self) -> Vec<Learnable<'_>> {
        let numbers: Vec<Learnable> = match self {
            Self::Builtin(entry, values) => {
                let parameters =
                    entry.parameters.iter().filter(|parameter| parameter.applies != Applies::Multilevel);
                parameters
                    .filter_map(|parameter| {
                        let Kind::Number { allowed, slider, .. } = parameter.kind else { return None };
                        let value = values.optional(parameter.name)?;
                        let is_usual = slider.is_usual_range && slider.low < value && value < slider.high;
                        Some(Learnable {
                            name: parameter.name,
                            label: parameter.label,
                            value,
                            allowed,
                            range: if is_usual {
                                Extent::new(slider.low, slider.high)
                            } else {
                                allowed.range()
                            },
                            is_location: slider.in_data_units,
                            is_of_initial_state: parameter.is_of_initial_state,
                            slider,
                        })
                    })
                    .collect()
            }
            Self::Target(_) => Vec::new(),
            Self::Custom(custom) => (0..custom.program.model_parameter_count)
                .filter(|&index| !custom.program.sets_varying_count(index))
                .map(|index| custom.parameter(index))
                .collect(),
        };
        numbers.into_iter().filter(|number| !matches!(number.allowed, Allowed::Whole(..))).collect()
    }

    /// Panics if `name` is not a learnable parameter.
    pub fn parameter(&self, name: &str) -> Learnable<'_> {
        self.learnable()
            .into_iter()
            .find(|parameter| parameter.name == name)
            .expect("the unknowns were checked")
    }

    /// Returns the model with these parameter values, or `None` if a value is not allowed.
    pub fn with<'a>(&self, changes: impl Iterator<Item = (&'a str, f64)>) -> Option<Self> {
        let mut changed = self.clone();
        for (name, value) in changes {
            changed.set(name, self.parameter(name).allowed, value)?;
        }
        Some(changed)
    }

    fn set(&mut self, name: &str, allowed: Allowed, value: f64) -> Option<()> {
        allowed.contains(value).then_some(())?;
        match self {
            Self::Builtin(_, values) => {
                values.0.iter_mut().find(|(key, _)| *key == name)?.1 = Setting::Number(value)
            }
            Self::Target(_) => return None,
            Self::Custom(custom) => {
                custom.values[custom.program.parameters.iter().position(|key| key == name)?] = value
            }
        }
        Some(())
    }

    /// Returns the model as a function of these unknowns, which is how the inference methods take it.
    pub fn family<'a>(
        &self,
        unknowns: impl Iterator<Item = &'a String>,
        reduction: engine::reduction::Reduction,
    ) -> ModelFamily {
        let unknowns: Vec<_> = unknowns.map(|name| (name.clone(), self.parameter(name).allowed)).collect();
        let model = self.clone();
        Arc::new(move |values| {
            let mut changed = model.clone();
            unknowns
                .iter()
                .zip(values)
                .try_for_each(|((name, allowed), &value)| changed.set(name, *allowed, value))?;
            Some(changed.build().ok()?.state_space_for(reduction))
        })
    }

    /// Returns the declared index of each component that the filter holds, or `None` if the two orders are the same.
    pub fn order(&self) -> Option<Vec<usize>> {
        self.custom().map(Custom::order).filter(|order| !order.is_sorted())
    }

    /// Returns the model with its components in their declared order.
    pub fn unfocused(&self) -> Self {
        self.custom().map_or_else(
            || self.clone(),
            |custom| Self::Custom(Custom { focus: Vec::new(), ..custom.clone() }),
        )
    }

    pub fn build(&self) -> Result<BuiltModel, ParameterError> {
        match self {
            Self::Builtin(entry, values) => (entry.build)(values),
            Self::Target(target) => Ok(BuiltModel::new(ImportanceSampler { target: target.clone() })),
            Self::Custom(custom) => match custom.build() {
                Ok(model) => Ok(BuiltModel::new(model)),
                Err(diagnostic) => Err((
                    diagnostic.role.field(),
                    "must repeat a whole number of times, and within the limit",
                )),
            },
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
            Self::Target(StaticTarget { shape, formula, values, start }) => {
                map.serialize_entry("shape", shape.map_or(target::TYPED, |shape| shape.name))?;
                if shape.is_none() {
                    map.serialize_entry("logDensity", &formula.text)?;
                }
                map.serialize_entry("parameters", &InOrder(&formula.parameters, values))?;
                map.serialize_entry("startMean", &start.mean)?;
                map.serialize_entry("startSd", &start.sd)?;
                map.serialize_entry("startTails", &start.tails)?;
            }
            Self::Custom(Custom { program, values, ranges, focus }) => {
                for (role, text) in Role::ALL.into_iter().zip(program.texts()) {
                    text.map_or(Ok(()), |text| map.serialize_entry(role.field(), text))?;
                }
                map.serialize_entry("parameters", &InOrder(&program.parameters, values))?;
                if !ranges.is_empty() {
                    let ends =
                        |range: Extent| [range.low, range.high].map(|end| end.is_finite().then_some(end));
                    let named = ranges
                        .iter()
                        .map(|&(parameter, range)| (&program.parameters[parameter], ends(range)));
                    map.serialize_entry("ranges", &named.collect::<BTreeMap<_, _>>())?;
                }
                if !focus.is_empty() {
                    let names: Vec<&String> =
                        focus.iter().map(|&component| &program.states()[component]).collect();
                    map.serialize_entry("focus", &names)?;
                }
            }
        }
        map.end()
    }
}

/// Names with their values, as a map that keeps their order.
struct InOrder<'a>(&'a [String], &'a [f64]);

impl Serialize for InOrder<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}
