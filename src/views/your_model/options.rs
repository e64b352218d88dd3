//! The options of the view Your model, and the models that the user has kept for comparison.

use crate::display::{Panel, ViewOptions, optional};
use engine::fitting::comparison::Criterion;
use engine::model::{MAX_SERIES, MAX_STEPS};
use engine::named_choices;
use models::parameters::Allowed;
use scene::fields::{Fields, unexpected};
use scene::{MAX_HORIZON, Problem, SceneError};
use serde::Serialize;
use serde_json::Value;
use std::collections::BTreeMap;

pub const MAX_KEPT: usize = 7;
const LONGEST_NAME: usize = 60;
/// The key under which `future` holds the times. A covariate cannot have this name.
pub const FUTURE_TIMES: &str = "t";

named_choices! {
    /// The first is the default.
    pub enum StepName {
        Simulate = "simulate",
        Data = "data",
        Model = "model",
        Filter = "filter",
        Fit = "fit",
        Check = "check",
        Forecast = "forecast",
        Compare = "compare",
    }
}

/// A model with its unknowns. It is fitted to whatever data the scene has.
#[derive(Clone, PartialEq, Serialize)]
pub struct KeptModel {
    pub name: String,
    /// These two are in the form of a scene's fields.
    pub model: Value,
    pub method: Value,
    /// The covariates and the start time that belong to this model, in the form of a scene's `data`.
    pub data: Value,
}

#[derive(Clone, Serialize)]
pub struct Options {
    pub step: StepName,
    /// The name of the large picture. Without it, or if the step has no such picture, the step shows its first.
    pub shown: Option<String>,
    series: usize,
    /// The indices of the unknowns on the horizontal and vertical axes.
    pub across: usize,
    pub up: usize,
    pub horizon: usize,
    /// The last step that a forecast may use. Without it, the forecast uses all the data.
    pub origin: Option<usize>,
    /// The values of each covariate after the data. A list of one value holds at every step.
    pub future: BTreeMap<String, Vec<f64>>,
    /// Whether a second forecast is mixed over the posterior of the unknowns.
    pub uncertain: bool,
    pub criterion: Criterion,
    /// The name of the current model.
    pub name: String,
    pub kept: Vec<KeptModel>,
}

fn read_name(fields: &mut Fields) -> Result<String, SceneError> {
    let name = fields.text("name")?.unwrap_or_default().trim();
    match name.chars().count() {
        ..=LONGEST_NAME => Ok(name.to_owned()),
        _ => Err(SceneError::new(fields.path("name"), format!("may have at most {LONGEST_NAME} characters"))),
    }
}

fn read_kept(value: Option<&Value>) -> Result<Vec<KeptModel>, SceneError> {
    let Some(value) = value else { return Ok(Vec::new()) };
    let read = |(index, entry): (usize, &Value)| {
        let mut fields = Fields::new(format!("options.kept[{index}]"), Some(entry))?;
        let name = read_name(&mut fields)?;
        let mut part = |name: &str| {
            fields.object(name)?;
            Ok::<_, SceneError>(entry.get(name).cloned().unwrap_or(Value::Object(serde_json::Map::new())))
        };
        let kept = KeptModel { name, model: part("model")?, method: part("method")?, data: part("data")? };
        fields.finish().map(|()| kept)
    };
    let list = value.as_array().filter(|list| list.len() <= MAX_KEPT);
    let list = list
        .ok_or_else(|| unexpected("options.kept", format!("a list of at most {MAX_KEPT} models"), value))?;
    list.iter().enumerate().map(read).collect()
}

fn read_future(mut fields: Fields) -> Result<BTreeMap<String, Vec<f64>>, SceneError> {
    let mut future = BTreeMap::new();
    while let Some(name) = fields.unasked() {
        future.extend(fields.list(name, 1, MAX_HORIZON)?.map(|values| (name.to_owned(), values)));
    }
    Ok(future)
}

impl ViewOptions for Options {
    fn read(fields: &mut Fields) -> Result<Self, SceneError> {
        let origin = optional(fields, "origin", |fields, name| {
            fields.optional(name, Allowed::Whole(0.0, MAX_STEPS as f64))
        })?;
        Ok(Self {
            step: fields.choice("step")?,
            shown: optional(fields, "shown", |fields, name| fields.text(name))?.map(str::to_owned),
            series: fields.count("series", 0, 0, MAX_SERIES)?,
            across: fields.count("across", 0, 0, 100)?,
            up: fields.count("up", 1, 0, 100)?,
            horizon: fields.count("horizon", 12, 1, MAX_HORIZON)?,
            origin: origin.map(|origin| origin as usize),
            future: read_future(fields.object("future")?)?,
            uncertain: fields.switch("uncertain", false)?,
            criterion: fields.choice("criterion")?,
            name: read_name(fields)?,
            kept: read_kept(fields.take("kept"))?,
        })
    }

    fn forget_scene(&mut self) {
        self.origin = None;
    }
}

impl Options {
    /// The index of the series to draw.
    pub fn series_in(&self, problem: &Problem) -> usize {
        self.series.min(problem.data.observations.width() - 1)
    }

    pub fn picture_among(&self, pictures: &[Panel]) -> Panel {
        *pictures.iter().find(|panel| self.shown.as_deref() == Some(panel.name)).unwrap_or(&pictures[0])
    }

    /// The name of the current model. If the user has given none, it is the first number that no kept model has.
    pub fn current_name(&self) -> String {
        let numbered = (1..).map(|number| format!("Model {number}"));
        let mut names = [self.name.clone()].into_iter().filter(|name| !name.is_empty()).chain(numbered);
        names.find(|name| self.kept.iter().all(|kept| kept.name != *name)).unwrap_or_default()
    }
}
