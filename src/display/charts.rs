//! Axes, pens and keys that many panels share.

use super::Snapshot;
use crate::jobs::Track;
use chart::{Axis, Chart, DisplayList, Key, Pen};
use engine::model::Description;
use models::datasets::Builtin;
use numbers::Extent;
use numbers::text::excerpt;
use scene::{Data, Problem};

pub fn state_axis(snapshot: &Snapshot, component: usize) -> Axis {
    state_axis_over(snapshot, component, snapshot.axes.extents[component])
}

pub fn state_axis_over(snapshot: &Snapshot, component: usize, extent: Extent) -> Axis {
    let problem = snapshot.problem;
    let axis =
        if problem.description.whole[component].is_some() { Axis::whole_numbers } else { Axis::linear };
    axis(extent, state_name(problem, component))
}

/// Returns the model's name for a state component. If the model gives none, and the data observes the state directly,
/// the state takes the name of the data's quantity.
fn state_name(problem: &Problem, component: usize) -> String {
    let description = &problem.description;
    if description.states != Description::SCALAR.states {
        return description.states[component].to_owned();
    }
    let is_observed_directly = description.observes_state && description.observations.len() == 1;
    let quantity = is_observed_directly.then(|| observed_quantity(problem)).flatten();
    quantity.unwrap_or_else(|| "hidden state x".to_owned())
}

/// Returns the model's name for a series. If the model gives none, the series takes the name of the data's quantity.
pub fn observed_name(problem: &Problem, series: usize) -> String {
    let names = &problem.description.observations;
    let quantity = (*names == Description::SCALAR.observations).then(|| observed_quantity(problem)).flatten();
    quantity.unwrap_or_else(|| names[series].to_owned())
}

/// Returns the name of an imported column, or the quantity of a built-in series.
fn observed_quantity(problem: &Problem) -> Option<String> {
    /// The importer gives this name to a column that has no heading.
    const UNNAMED: &str = "Your data";
    match (&problem.scene.data, problem.data.name.as_deref().map(str::trim)) {
        (Data::Builtin { series, .. }, _) => Some(series.quantity().to_owned()),
        (_, Some(name)) => (!name.is_empty() && !name.contains(UNNAMED)).then(|| excerpt(name)),
        (_, None) => Builtin::source_of(&problem.data).map(|series| series.quantity().to_owned()),
    }
}

/// Returns the width of one frame on a chart with the time axis.
pub fn column_width(snapshot: &Snapshot, chart: &Chart) -> f64 {
    chart.unit_width() * snapshot.schedule().stride as f64
}

pub fn truth_pen(display: &DisplayList) -> Pen {
    Pen::dashed(display.theme.truth, 1.6)
}

/// Returns a key that says that steps are skipped, if they are.
pub fn stride_key(snapshot: &Snapshot) -> Option<Key> {
    let stride = snapshot.schedule().stride;
    (stride > 1).then(|| Key::note(format!("one step in {stride} shown")))
}

/// Draws a mean, in its 95% band.
pub fn draw_band(chart: &mut Chart, track: &Track, pen: Pen, opacity: f64) {
    let [low, high] = [0, 1]
        .map(|end| track.0.iter().map(|point| (point.step as f64, point.band[end])).collect::<Vec<_>>());
    chart.band(&low, &high, pen.colour.faded(opacity));
    chart.line(&track.line(0.0), pen);
}
