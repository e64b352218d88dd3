//! A scene's `data`: where its observations come from.

use super::SceneError;
use super::fields::{Fields, read_number, unexpected};
use engine::data::{Builtin, Dataset};
use engine::model::parameters::Allowed;
use engine::model::{Description, MAX_STEPS, Observations, StateSpace};
use numbers::text::{count, counted};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Simulate { steps: usize, seed: u64 },
    Builtin { series: Builtin, last: Option<usize> },
    Values(Dataset),
}

impl Data {
    pub(super) fn read(mut fields: Fields, model: Description) -> Result<Self, SceneError> {
        const SOURCES: [&str; 3] = ["values", "builtin", "simulate"];
        if SOURCES.iter().filter(|source| fields.has(source)).count() > 1 {
            return Err(SceneError::new("data", "must have only one of values, builtin and simulate"));
        }
        if let Some(source) = SOURCES[..2].iter().find(|source| !model.has_data && fields.has(source)) {
            return Err(SceneError::new(
                fields.path(source),
                "does not apply, as this model has no data; data.simulate.steps sets its length",
            ));
        }
        let width = model.observations.len();
        let data = if let Some(values) = fields.take("values") {
            Self::Values(read_values(values, &mut fields, model)?)
        } else if fields.has("builtin") {
            let series: Builtin = fields.choice("builtin")?;
            if width != 1 {
                return Err(SceneError::new(
                    "data.builtin",
                    format!("has one number a step, but this model observes {width}"),
                ));
            }
            let last = fields.optional("last", Allowed::Whole(1.0, series.steps() as f64))?;
            Self::Builtin { series, last: last.map(|last| last as usize) }
        } else {
            fields.take("builtin");
            let mut simulate = fields.object("simulate")?;
            let (steps, seed) =
                (simulate.count("steps", model.most_steps.min(100), 1, model.most_steps)?, simulate.seed()?);
            simulate.finish()?;
            Self::Simulate { steps, seed }
        };
        fields.finish()?;
        Ok(data)
    }

    pub fn steps(&self) -> usize {
        match self {
            Self::Simulate { steps, .. } => *steps,
            Self::Builtin { series, last } => last.unwrap_or_else(|| series.steps()),
            Self::Values(dataset) => dataset.observations.steps(),
        }
    }

    pub fn load(&self, model: &dyn StateSpace) -> Result<Dataset, SceneError> {
        match self {
            Self::Simulate { steps, seed } => engine::data::simulate(model, *steps, *seed)
                .map_err(|problem| SceneError::new("data.simulate", problem)),
            Self::Builtin { series, last } => Ok(series.load(*last)),
            Self::Values(dataset) => Ok(dataset.clone()),
        }
    }
}

fn read_values(values: &Value, fields: &mut Fields, model: Description) -> Result<Dataset, SceneError> {
    let rows = values.as_array().filter(|rows| (1..=MAX_STEPS).contains(&rows.len()));
    let rows = rows.ok_or_else(|| {
        unexpected("data.values", format!("a list of 1 to {} steps", count(MAX_STEPS)), values)
    })?;
    let width = model.observations.len();
    let mut numbers = Vec::with_capacity(width * rows.len());
    for (step, row) in rows.iter().enumerate() {
        let field = || format!("data.values[{step}]");
        let cells = match row {
            Value::Null => &vec![Value::Null; width][..],
            Value::Array(cells) if cells.len() == width => cells,
            cell if width == 1 && !cell.is_array() => std::slice::from_ref(cell),
            other => {
                return Err(unexpected(
                    field(),
                    format!("null or {} for this model", counted(width, "number")),
                    other,
                ));
            }
        };
        for cell in cells {
            numbers.push(if cell.is_null() { f64::NAN } else { read_number(field, cell, Allowed::Any)? });
        }
    }
    let dimension = model.states.len();
    let read_state = |state: &Value| {
        let components = state.as_array().filter(|components| components.len() == dimension)?;
        components
            .iter()
            .map(|component| component.as_f64().filter(|&value| Allowed::Any.contains(value)))
            .collect()
    };
    Ok(Dataset {
        observations: Rc::new(Observations::new(width, numbers)),
        truth: read_for_each_step(
            fields,
            "truth",
            rows.len(),
            &format!("a list of {}", counted(dimension, "number")),
            read_state,
        )?,
        labels: read_for_each_step(fields, "labels", rows.len(), "text", |label| {
            label.as_str().map(str::to_owned)
        })?,
        name: fields.text("name")?.map(str::to_owned),
    })
}

fn read_for_each_step<T>(
    fields: &mut Fields,
    name: &'static str,
    steps: usize,
    wanted: &str,
    read: impl Fn(&Value) -> Option<T>,
) -> Result<Option<Rc<[T]>>, SceneError> {
    let Some(value) = fields.take(name) else { return Ok(None) };
    let entries = value.as_array().filter(|entries| entries.len() == steps);
    let entries = entries.ok_or_else(|| {
        unexpected(fields.path(name), format!("a list of {steps}, one for each step"), value)
    })?;
    let read =
        |(step, entry)| read(entry).ok_or_else(|| unexpected(format!("data.{name}[{step}]"), wanted, entry));
    entries.iter().enumerate().map(read).collect::<Result<_, _>>().map(Some)
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = match self {
            Self::Simulate { steps, seed } => json!({ "simulate": { "steps": steps, "seed": seed } }),
            Self::Builtin { series, last: None } => json!({ "builtin": series }),
            Self::Builtin { series, last } => json!({ "builtin": series, "last": last }),
            Self::Values(Dataset { observations, truth, labels, name }) => {
                // NaN becomes null.
                let rows =
                    observations.rows().map(|row| if let [only] = row { json!(only) } else { json!(row) });
                let mut data = json!({ "values": rows.collect::<Value>() });
                if let Some(truth) = truth {
                    data["truth"] = json!(**truth);
                }
                if let Some(labels) = labels {
                    data["labels"] = json!(**labels);
                }
                if let Some(name) = name {
                    data["name"] = json!(name);
                }
                data
            }
        };
        value.serialize(serializer)
    }
}
