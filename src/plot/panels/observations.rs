//! The observations, which can be dragged and deleted.

use super::cloud::column_width;
use crate::plot::draw::{Axis, Chart, ChartSpec, Colour, Glyph, Key, Point};
use crate::plot::{Sheet, Shot, Target};
use crate::text::significant;

/// Offers the observation under the pointer for dragging.
pub fn offer(shot: &Shot, chart: &mut Chart, sensor: Option<usize>, places: &[(usize, Point)]) {
    let Some((step, at)) = chart.sheet.nearest(7.0, places.iter().map(|&(step, at)| (at, (step, at)))) else {
        return;
    };
    let row = shot.take.problem.data.observations.step(step).observation;
    let values = sensor.map_or(row, |sensor| &row[sensor..=sensor]);
    let said = if values.iter().all(|value| value.is_nan()) {
        "missing\nDrag to put it back".to_owned()
    } else {
        format!(
            "y = {}\nDrag to move, double-click to delete",
            values.iter().map(|&value| significant(value, 4)).collect::<Vec<_>>().join(", ")
        )
    };
    chart.sheet.tip = Some(format!("{}: {said}", shot.step_name(step)));
    chart.sheet.target = Some(Target::Observation { step, sensor });
    chart.sheet.glyphs(Glyph::Ring, chart.theme.ink, [(at, 7.0)]);
}

/// Those still to come are faint. A missing one leaves a ring on the time axis.
pub fn draw_over_time(shot: &Shot, chart: &mut Chart, sensor: usize, colour: Colour) {
    let radius = (0.3 * column_width(shot, chart)).clamp(1.1, 4.0);
    let (mut seen, mut coming, mut missing) = (Vec::new(), Vec::new(), Vec::new());
    for frame in shot.window() {
        let step = shot.schedule().step_of(frame);
        let value = shot.take.problem.data.observations.step(step).observation[sensor];
        chart.enter(shot.take.problem.description.observations[sensor], [(step as f64, value)]);
        if value.is_nan() {
            missing.push((step, (chart.across(step as f64), chart.area.bottom - 5.0)));
        } else {
            if frame <= shot.moment().frame { &mut seen } else { &mut coming }
                .push((step, chart.area.clamp(chart.place((step as f64, value)))));
        }
    }
    let sized = |places: &[(usize, Point)], radius: f64| {
        places.iter().map(|&(_, at)| (at, radius)).collect::<Vec<_>>()
    };
    chart.sheet.glyphs(Glyph::Diamond, colour.faded(0.25), sized(&coming, radius));
    chart.sheet.glyphs(Glyph::Diamond, chart.theme.paper, sized(&seen, 1.3 * radius));
    chart.sheet.glyphs(Glyph::Diamond, colour, sized(&seen, radius));
    chart.sheet.glyphs(Glyph::Ring, chart.theme.extinct, sized(&missing, radius.min(3.0)));
    offer(shot, chart, Some(sensor), &[seen, coming, missing].concat());
}

pub fn draw_strip(shot: &Shot, sheet: &mut Sheet) {
    let names = shot.take.problem.description.observations;
    let colours = [sheet.theme.ink, sheet.theme.likelihood];
    let spec = ChartSpec::new("Observations", shot.time_axis(), Axis::linear(shot.axes.observed, ""));
    let mut chart = names
        .iter()
        .zip(colours)
        .fold(spec, |spec, (name, colour)| spec.key(Key::glyph(Glyph::Diamond, colour, *name)))
        .draw(sheet);
    for (sensor, colour) in colours.into_iter().enumerate().take(names.len()) {
        draw_over_time(shot, &mut chart, sensor, colour);
    }
}
