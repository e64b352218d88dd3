//! A scene's `forecast`: how far ahead to forecast, and the covariates and the times of those steps.

use super::fields::Fields;
use super::inputs::{check_against_model, inputs_to_value};
use super::{Data, Problem, Scene, SceneError};
use engine::data::Dataset;
use engine::model::{Description, Inputs, Timeline};
use engine::prediction::Future;
use models::ModelChoice;
use models::parameters::Allowed;
use numbers::text::counted;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

pub const MAX_HORIZON: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub struct ForecastSettings {
    pub steps: usize,
    /// The covariates and the times of the steps to forecast.
    inputs: Inputs,
}

/// Whether the model's transitions depend on times that cannot be continued without being told how.
pub fn needs_future_times(model: &ModelChoice, timeline: &Timeline) -> bool {
    model.custom().is_some_and(|custom| custom.program.reads_times()) && timeline.is_uneven()
}

impl ForecastSettings {
    pub(crate) fn read(
        value: Option<&Value>,
        (choice, model): (&ModelChoice, &Description),
        data: &Data,
    ) -> Result<Option<Self>, SceneError> {
        if value.is_none_or(Value::is_null) {
            return Ok(None);
        }
        let mut fields = Fields::new("forecast", value)?;
        let steps = fields.count("steps", 12, 1, MAX_HORIZON)?;
        let (mut given, mut columns) = (fields.object("inputs")?, Vec::new());
        for name in model.inputs.iter() {
            columns.push((name.to_owned(), read_column(&mut given, name, steps)?));
        }
        given.finish()?;
        let (times, timeline) = (fields.list("times", steps, steps)?, &data.inputs().timeline);
        fields.finish()?;
        let last = timeline.time(data.steps() - 1);
        if times.is_none() && needs_future_times(choice, timeline) {
            let problem = format!(
                "must be given, because the model reads time or dt and the data's times are uneven. Give {} after {last}",
                counted(steps, "time")
            );
            return Err(SceneError::new("forecast.times", problem));
        }
        if times.as_ref().is_some_and(|times| ![&[last], &times[..]].concat().is_sorted_by(|a, b| a < b)) {
            let problem = format!("must rise, and must start after the data's last time, which is {last}");
            return Err(SceneError::new("forecast.times", problem));
        }
        let timeline = Timeline { times: times.map(Into::into), ..Timeline::default() };
        Ok(Some(Self { steps, inputs: Inputs::new(columns).with_timeline(timeline) }))
    }

    /// Returns the covariates and the times of the first `known` steps, and then those of the forecast.
    fn continuing(&self, past: &Inputs, known: usize) -> Inputs {
        let continued = |(name, mut column): (String, Vec<f64>)| {
            let later = self.inputs.columns().find(|(other, _)| *other == name).map(|(_, later)| later);
            column.truncate(known);
            // A covariate that the model does not read needs no value.
            column.extend(later.unwrap_or_else(|| vec![f64::NAN; self.steps]));
            (name, column)
        };
        let mut timeline = past.timeline.clone();
        if let Some(later) = &self.inputs.timeline.times {
            timeline.times =
                Some((0..known).map(|step| timeline.time(step)).chain(later.iter().copied()).collect());
        }
        past.with_columns(past.columns().map(continued).collect()).with_timeline(timeline)
    }
}

/// Reads a covariate's future values. One number holds at every step.
fn read_column(given: &mut Fields, name: &str, steps: usize) -> Result<Vec<f64>, SceneError> {
    if !given.has(name) {
        let problem = format!(
            "must be given, because the model reads {name} at every step. Give {}, or one value for all the steps",
            counted(steps, "value")
        );
        return Err(SceneError::new(given.path(name), problem));
    }
    match given.take(name).is_some_and(Value::is_array) {
        true => Ok(given.list(name, steps, steps)?.unwrap_or_default()),
        false => Ok(vec![given.number(name, 0.0, Allowed::Any)?; steps]),
    }
}

impl Serialize for ForecastSettings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (inputs, times) = (inputs_to_value(&self.inputs, self.steps), &self.inputs.timeline.times);
        let fields = [("steps", json!(self.steps)), ("inputs", json!(inputs)), ("times", json!(times))];
        serializer.collect_map(fields.into_iter().filter(|(_, value)| !value.is_null()))
    }
}

impl Problem {
    /// Returns the data, continued by the steps of the scene's forecast.
    pub fn future(&self) -> Option<Future> {
        let (settings, first, past) = (self.scene.forecast.as_ref()?, self.steps(), &self.data.observations);
        let observations = past.continued(first, settings.steps, settings.continuing(&past.inputs, first));
        Some(Future { observations, first })
    }
}

impl Scene {
    /// Checks that the method can give the scene's `diagnostics` and `forecast`, and that the model can run the forecast.
    pub(crate) fn check_predictions(&self, model: &Description) -> Result<(), SceneError> {
        let method = self.method.name();
        let checks = ["filter", "smoother", "if2"];
        let forecasts = [&checks[..], &["pmmh", "smc2", "particle-gibbs"]].concat();
        for (field, is_wanted, methods) in [
            ("diagnostics", self.diagnostics, &checks[..]),
            ("forecast", self.forecast.is_some(), &forecasts),
        ] {
            if is_wanted && !model.has_data {
                return Err(SceneError::new(field, "needs a model with observations; leave it out"));
            } else if is_wanted && !methods.contains(&method) {
                let names = crate::fields::one_of(methods.iter().copied());
                return Err(SceneError::new(field, format!("needs method.name to be {names}; leave it out")));
            }
        }
        let Some(forecast) = self.forecast.as_ref().filter(|_| self.model.custom().is_some()) else {
            return Ok(());
        };
        let (steps, inputs) = (self.data.steps(), self.data.inputs());
        let blank = vec![f64::NAN; (steps + forecast.steps) * model.observations.len()];
        let observations = engine::model::Observations::new(
            model.observations.len(),
            blank,
            forecast.continuing(inputs, steps),
        );
        let whole = Dataset { observations: observations.into(), truth: None, labels: None, name: None };
        check_against_model(&self.model, &Data::Values(whole))
    }
}
