//! The pictures of the step Check. Each shows, in grey, what a right model would give.

use super::CheckSnapshot;
use crate::display::{layer, panels, stride_key};
use crate::views::your_model::series::{describe, draw_edges, draw_fan, exact_pen, extent_around, fan_keys};
use chart::{Axis, ChartSpec, Colour, DisplayList, Glyph, Key, Pen, Point, Theme, symmetric};
use numbers::text::{count, fixed};
use numbers::{Extent, NORMAL_95};

fn usual_colour(theme: &Theme) -> Colour {
    theme.extinct.faded(0.3)
}

fn usual_key(theme: &Theme) -> Key {
    Key::patch(usual_colour(theme), "95% under a right model")
}

fn draw_predictions(snapshot: &CheckSnapshot, display: &mut DisplayList) {
    let (theme, observed) = (display.theme, snapshot.observed());
    let predicted = |step: usize| snapshot.checks.steps.get(step)?.predicted;
    let (fan, exact) = (snapshot.fan(predicted), snapshot.exact_fan(|step| step.predicted));
    let y = snapshot.observed_axis(extent_around(Extent::of(observed.iter().copied()), &[&fan]));
    let mut chart = ChartSpec::new("Predictions one step ahead", snapshot.time_axis(), y)
        .key(snapshot.data_key(theme))
        .keys(fan_keys(theme.estimate))
        .key((!exact.is_empty()).then(|| Key::line(exact_pen(theme), "exact 95%")))
        .key(Key::glyph(Glyph::Ring, theme.negative, "outside"))
        .key(stride_key(snapshot))
        .draw(display);
    draw_fan(&mut chart, &fan, theme.estimate, "");
    draw_edges(&mut chart, &exact, exact_pen(theme), "exact");
    let outside = fan.iter().map(|(step, band)| (*step, observed[*step as usize], band));
    let outside = outside
        .filter(|(_, value, band)| *value < band[0] || *value > band[4])
        .map(|(step, value, _)| (step, value));
    chart.glyphs(Glyph::Ring, theme.negative, if fan.len() > 300 { 3.5 } else { 7.0 }, outside);
    snapshot.draw_data(&mut chart);
    snapshot.add_tooltip(&mut chart, |step| predicted(step).map(describe));
}

fn draw_residuals(snapshot: &CheckSnapshot, display: &mut DisplayList) {
    let (theme, residuals) = (display.theme, snapshot.checks.residuals());
    // A long series keeps the largest residual among the steps of each frame.
    let largest = |(frame, scores): (usize, &[Option<f64>])| {
        let observed = (frame * snapshot.schedule().stride..)
            .zip(scores)
            .filter_map(|(step, score)| Some((step as f64, (*score)?)));
        observed.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    };
    let points: Vec<Point> =
        residuals.scores.chunks(snapshot.schedule().stride).enumerate().filter_map(largest).collect();
    let exact = snapshot.exact.filter(|exact| snapshot.shows_exact() && exact.residuals().count() > 0);
    let reach = points.iter().fold(3.0, |reach, point| point.1.abs().max(reach));
    let note = (snapshot.schedule().stride > 1)
        .then(|| format!("the largest of each {} steps", count(snapshot.schedule().stride)));
    let mut chart = ChartSpec::new(
        "Residuals",
        snapshot.time_axis(),
        Axis::linear(symmetric(1.05 * reach), "normal quantile of the PIT"),
    )
    .key(Key::glyph(Glyph::Dot, theme.estimate, "residual"))
    .key(exact.map(|_| Key::glyph(Glyph::Ring, theme.ink, "exact")))
    .key(usual_key(theme))
    .key(note.map(Key::note))
    .draw(display);
    chart.bar((chart.x.extent.low, -NORMAL_95), (chart.x.extent.high, NORMAL_95), usual_colour(theme));
    chart.level(0.0, Pen::solid(theme.muted, 1.0));
    let radius = if points.len() > 300 { 1.6 } else { 3.2 };
    let exact_points =
        points.iter().filter_map(|&(step, _)| Some((step, exact?.residuals().scores[step as usize]?)));
    chart.glyphs(Glyph::Ring, theme.ink.faded(0.6), radius + 1.6, exact_points);
    chart.glyphs(Glyph::Dot, theme.estimate, radius, points);
    snapshot.add_tooltip(&mut chart, |step| {
        Some(format!(
            "PIT {}\nresidual {}",
            fixed(snapshot.checks.steps.get(step)?.pit?, 3),
            fixed(residuals.scores[step]?, 2)
        ))
    });
}

fn draw_histogram(snapshot: &CheckSnapshot, display: &mut DisplayList) {
    let (theme, residuals) = (display.theme, snapshot.checks.residuals());
    let counts = residuals.histogram();
    let (width, pen) = ((counts.len() as f64).recip(), Pen::dashed(theme.muted, 1.2));
    let [low, high] = residuals.usual_counts(width).map(|count| count as f64);
    let top = 1.1 * counts.iter().fold(high.max(1.0), |top, &count| top.max(count as f64));
    let x = Axis::linear(Extent::new(0.0, 1.12), "PIT").ticks_within(Extent::new(0.0, 1.0));
    let mut chart = ChartSpec::new(
        "Histogram of the PIT values",
        x,
        Axis::whole_numbers(Extent::new(0.0, top), "observations"),
    )
    .key(Key::line(pen, "expected"))
    .key(usual_key(theme))
    .draw(display);
    chart.polygon([(0.0, low), (1.0, low), (1.0, high), (0.0, high)], usual_colour(theme));
    for (bin, &count) in counts.iter().enumerate() {
        let left = bin as f64 * width;
        chart.bar((left + 0.12 * width, 0.0), (left + 0.88 * width, count as f64), theme.estimate.faded(0.7));
        chart.enter("observations", [(left + 0.5 * width, count as f64)]);
    }
    chart.line(&[0.0, 1.0].map(|x| (x, residuals.count() as f64 * width)), pen);
    if let Some((x, _)) = chart.pointer_value().filter(|&(x, _)| (0.0..1.0).contains(&x)) {
        chart.tooltip_at(
            x,
            format!("{} in this bin", count(counts[((x / width) as usize).min(counts.len() - 1)])),
        );
    }
}

fn draw_autocorrelation(snapshot: &CheckSnapshot, display: &mut DisplayList) {
    let (theme, lags) = (display.theme, snapshot.checks.residuals().autocorrelations());
    let known = || lags.iter().zip(1..).filter_map(|(entry, lag)| Some((f64::from(lag), (*entry)?)));
    let reach = known().fold(0.1, |reach, (_, (value, error))| value.abs().max(NORMAL_95 * error).max(reach));
    let last = lags.len() as f64;
    let x =
        Axis::whole_numbers(Extent::new(0.5, 1.08 * last + 0.5), "lag").ticks_within(Extent::new(1.0, last));
    let mut chart = ChartSpec::new(
        "Autocorrelation of the residuals",
        x,
        Axis::linear(symmetric(1.1 * reach), "autocorrelation"),
    )
    .key(usual_key(theme))
    .draw(display);
    let edge = |sign: f64| -> Vec<Point> {
        known()
            .flat_map(|(lag, (_, error))| [-0.5, 0.5].map(|side| (lag + side, sign * NORMAL_95 * error)))
            .collect()
    };
    chart.band(&edge(-1.0), &edge(1.0), usual_colour(theme));
    chart.level(0.0, Pen::solid(theme.muted, 1.0));
    known().for_each(|(lag, (value, _))| chart.bar((lag - 0.2, 0.0), (lag + 0.2, value), theme.estimate));
    chart.enter("autocorrelation", known().map(|(lag, (value, _))| (lag, value)));
    let hovered = chart.pointer_value().and_then(|(x, _)| known().find(|(lag, _)| *lag == x.round()));
    hovered
        .into_iter()
        .for_each(|(lag, (value, _))| chart.tooltip_at(lag, format!("Lag {lag}: {}", fixed(value, 2))));
}

panels! {
    CheckSnapshot:
    PREDICTIONS = "predictions", Large "Predictions", draw_predictions, "The distribution of each observation given the earlier ones, with the data", &[layer::EXACT];
    RESIDUALS = "residuals", Large "Residuals", draw_residuals, "The normal quantile of each observation's probability integral transform, over time", &[layer::EXACT];
    PIT_HISTOGRAM = "pit-histogram", Large "Histogram", draw_histogram, "The histogram of the probability integral transforms";
    RESIDUAL_AUTOCORRELATION = "residual-autocorrelation", Large "Autocorrelation", draw_autocorrelation, "The autocorrelation of the residuals at each lag";
}
