//! Turns the view's options into a scene that forecasts from the chosen origin.

use crate::views::your_model::options::{FUTURE_TIMES, Options};
use engine::data::Dataset;
use engine::fitting::If2Settings;
use engine::model::Timeline;
use numbers::text::counted;
use scene::{Data, Problem, Scene, Settings, needs_future_times};
use serde_json::json;

pub struct Plan {
    /// The last step that the forecast uses.
    pub origin: usize,
    /// The times of the data and of the forecast.
    pub timeline: Timeline,
    /// The scene with the data up to the origin. It has no forecast if no step can be forecast.
    pub scene: Scene,
    /// What the user must give for the whole horizon to be forecast.
    pub request: Option<String>,
}

/// Lists the names in `options.future` that a forecast past the end of the data needs.
pub fn needed_columns(problem: &Problem) -> Vec<String> {
    let needs_times = needs_future_times(&problem.scene.model, &problem.data.observations.inputs.timeline);
    problem.description.inputs.iter().chain(needs_times.then_some(FUTURE_TIMES)).map(str::to_owned).collect()
}

pub fn column_label(name: &str) -> String {
    if name == FUTURE_TIMES { "Future times".to_owned() } else { format!("Future {name}") }
}

/// Returns the user's value of a column, this many steps after the last step of the data.
fn given(options: &Options, name: &str, later: usize) -> Option<f64> {
    match &options.future.get(name)?[..] {
        &[constant] if name != FUTURE_TIMES => Some(constant),
        values => values.get(later).copied(),
    }
}

fn first_steps(data: &Dataset, steps: usize) -> Data {
    let observations = data.observations.continued(steps, 0, data.observations.inputs.first(steps)).into();
    let labels = data.labels.as_ref().map(|labels| labels[..steps].into());
    Data::Values(Dataset { observations, truth: None, labels, name: data.name.clone() })
}

impl Plan {
    pub fn new(problem: &Problem, options: &Options, settings: &If2Settings) -> Self {
        let (data, known) = (&problem.data.observations, problem.steps());
        let origin = options.origin.unwrap_or(usize::MAX).min(known - 1);
        let (needed, wanted_later) =
            (needed_columns(problem), (origin + 1 + options.horizon).saturating_sub(known));
        let given_steps = |name: &String| {
            (0..wanted_later).take_while(|&later| given(options, name, later).is_some()).count()
        };
        let shortest = needed
            .iter()
            .min_by_key(|name| given_steps(name))
            .filter(|name| given_steps(name) < wanted_later);
        let mut request = shortest.map(|name| {
            let reason = match name.as_str() {
                FUTURE_TIMES => "the data's times are uneven".to_owned(),
                _ => format!("the model reads {name}"),
            };
            let constant = if name == FUTURE_TIMES { "" } else { ", or one value for all the steps" };
            format!(
                "A forecast after the data needs “{}”, because {reason}. Give {}{constant}.",
                column_label(name),
                counted(wanted_later, "value")
            )
        });
        let end = (origin + 1 + options.horizon).min(known + shortest.map_or(wanted_later, given_steps));

        let mut timeline = data.inputs.timeline.clone();
        let uses_given_times = needed.iter().any(|name| name == FUTURE_TIMES);
        let time = |step: usize| {
            let later = step.checked_sub(known).filter(|_| uses_given_times);
            later
                .and_then(|later| given(options, FUTURE_TIMES, later))
                .unwrap_or(data.inputs.timeline.time(step))
        };
        let times = timeline.times.as_ref().map(|_| (0..end.max(known)).map(time).collect::<Vec<f64>>());

        let method = settings.filter.method();
        let mut scene =
            Scene { data: first_steps(&problem.data, origin + 1), method, ..problem.scene.clone() };
        let mut forecast = json!({ "steps": end - origin - 1 });
        for (name, column) in data.inputs.columns().filter(|(name, _)| needed.contains(name)) {
            let value = |step: usize| {
                step.checked_sub(known)
                    .map_or_else(|| Some(column[step]), |later| given(options, &name, later))
            };
            forecast["inputs"][&name] = (origin + 1..end).map(value).collect();
        }
        times.iter().for_each(|times| forecast["times"] = json!(times[origin + 1..end]));
        let mut whole = scene.to_value();
        whole["forecast"] = forecast;
        match Scene::from_value(&whole) {
            _ if end == origin + 1 => {}
            Ok(with_forecast) => (scene, timeline.times) = (with_forecast, times.map(Into::into)),
            Err(error) => request = Some(format!("The forecast cannot be made: {error}")),
        }
        Self { origin, timeline, scene, request }
    }
}
