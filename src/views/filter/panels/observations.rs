//! The observations, which can be dragged and deleted.

use crate::display::{Edit, Snapshot, column_width};
use chart::{Axis, Chart, ChartSpec, Colour, Glyph, Grip, Handle, Key, Point, Sheet};
use numbers::text::significant;
use scene::{Data, Problem};
use serde_json::json;

/// By step and sensor.
const OBSERVATION: Handle = Handle::new("observation", Grip::Drag);
/// The two numbers of the step move together, as a point in the plane.
const BOTH: usize = usize::MAX;

/// The step's only number, where the state runs across the picture.
const ACROSS: usize = usize::MAX - 1;

/// The data with an observation taken to a place in its picture, or with `None` made a missing one.
pub fn dragged(handle: Handle, to: Option<Point>, problem: &Problem) -> Option<Edit> {
    let ([step, sensor], (x, y)) = (handle.among(OBSERVATION)?, to.unwrap_or((f64::NAN, f64::NAN)));
    let mut data = problem.data.clone();
    let mut row = data.observations.step(step).observation.to_vec();
    match &mut row[..] {
        [first, second] if sensor == BOTH => (*first, *second) = (x, y),
        [only] if sensor == ACROSS => *only = x,
        row => *row.get_mut(sensor)? = y,
    }
    data.observations = data.observations.with(step, &row).into();
    Some(("data", json!(Data::Values(data))))
}

/// Offers the observation under the pointer for dragging.
pub fn offer(snapshot: &Snapshot, chart: &mut Chart, sensor: Option<usize>, places: &[(usize, Point)]) {
    let Some((step, at)) = chart.sheet.nearest(7.0, places.iter().map(|&(step, at)| (at, (step, at)))) else {
        return;
    };
    let row = snapshot.problem.data.observations.step(step).observation;
    let values = sensor.map_or(row, |sensor| &row[sensor..=sensor]);
    let said = if values.iter().all(|value| value.is_nan()) {
        "missing\nDrag to put it back".to_owned()
    } else {
        format!(
            "y = {}\nDrag to move, double-click to delete",
            values.iter().map(|&value| significant(value, 4)).collect::<Vec<_>>().join(", ")
        )
    };
    chart.sheet.tip = Some(format!("{}: {said}", snapshot.step_name(step)));
    chart.sheet.handle = Some(OBSERVATION.at([step, sensor.unwrap_or(BOTH)]));
    chart.sheet.glyphs(Glyph::Ring, chart.theme.ink, [(at, 7.0)]);
}

pub fn offer_across(snapshot: &Snapshot, chart: &mut Chart, step: usize, at: Point) {
    offer(snapshot, chart, Some(0), &[(step, at)]);
    chart.sheet.handle = chart.sheet.handle.map(|handle| handle.at([step, ACROSS]));
}

/// Those still to come are faint. A missing one leaves a ring on the time axis.
pub fn draw_over_time(snapshot: &Snapshot, chart: &mut Chart, sensor: usize, colour: Colour) {
    let radius = (0.42 * column_width(snapshot, chart)).clamp(1.1, 4.0);
    let (mut seen, mut coming, mut missing) = (Vec::new(), Vec::new(), Vec::new());
    for frame in snapshot.window() {
        let step = snapshot.schedule().step_of(frame);
        let value = snapshot.problem.data.observations.step(step).observation[sensor];
        chart.enter(snapshot.problem.description.observations[sensor], [(step as f64, value)]);
        if value.is_nan() {
            missing.push((step, (chart.across(step as f64), chart.area.bottom - 5.0)));
        } else {
            if frame <= snapshot.moment().frame { &mut seen } else { &mut coming }
                .push((step, chart.area.clamp(chart.place((step as f64, value)))));
        }
    }
    let sized = |places: &[(usize, Point)], radius: f64| {
        places.iter().map(|&(_, at)| (at, radius)).collect::<Vec<_>>()
    };
    chart.sheet.glyphs(Glyph::Diamond, colour.faded(0.32), sized(&coming, radius));
    chart.sheet.glyphs(Glyph::Diamond, chart.theme.paper, sized(&seen, 1.3 * radius));
    chart.sheet.glyphs(Glyph::Diamond, colour, sized(&seen, radius));
    chart.sheet.glyphs(Glyph::Ring, chart.theme.extinct, sized(&missing, radius.min(3.0)));
    offer(snapshot, chart, Some(sensor), &[seen, coming, missing].concat());
}

pub fn draw_strip(snapshot: &Snapshot, sheet: &mut Sheet) {
    let names = snapshot.problem.description.observations;
    let colours = [sheet.theme.ink, sheet.theme.likelihood];
    let spec = ChartSpec::new("Observations", snapshot.time_axis(), Axis::linear(snapshot.axes.observed, ""));
    let mut chart = names
        .iter()
        .zip(colours)
        .fold(spec, |spec, (name, colour)| spec.key(Key::glyph(Glyph::Diamond, colour, *name)))
        .draw(sheet);
    for (sensor, colour) in colours.into_iter().enumerate().take(names.len()) {
        draw_over_time(snapshot, &mut chart, sensor, colour);
    }
}
