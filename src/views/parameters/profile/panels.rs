//! The noisy likelihood along one parameter, and how its noise falls with N.

use super::ProfileSnapshot;
use super::design::{CURVE, POINTS};
use crate::display::panels;
use chart::{Axis, ChartSpec, Glyph, Key, Pen, Sheet};
use numbers::text::{brief, count, fixed};
use numbers::{Extent, evenly_spaced, quantiles, scattered};

/// How far below its peak the log-likelihood is followed.
const DEPTH: f64 = 40.0;

pub fn draw(snapshot: &ProfileSnapshot, sheet: &mut Sheet) {
    let (evidence, theme, exact_pen) = (snapshot.evidence(), sheet.theme, Pen::solid(sheet.theme.ink, 1.6));
    let (exact, columns) = (
        evidence.profiled(CURVE.arm),
        (0..POINTS).map(|arm| evidence.profiled(arm)).filter(|column| !column.is_empty()).collect::<Vec<_>>(),
    );
    let median = |column: &Vec<(f64, f64)>| {
        (column[0].0, quantiles(&column.iter().map(|point| point.1).collect::<Vec<_>>(), [0.5])[0])
    };
    let medians: Vec<(f64, f64)> = columns.iter().map(median).collect();
    let guide = if exact.is_empty() { &medians } else { &exact };
    let (values, logs) =
        (Extent::of(guide.iter().map(|point| point.0)), Extent::of(guide.iter().map(|point| point.1)));
    if logs.low > logs.high {
        return;
    }
    let y =
        Axis::linear(Extent::new((logs.low - 8.0).max(logs.high - DEPTH), logs.high + 5.0), "log-likelihood");
    let mut chart = ChartSpec::new(
        "Estimates of the log-likelihood, with the other parameters held",
        Axis::linear(values.padded(0.04), snapshot.label()),
        y,
    )
    .key(Key::glyph(Glyph::Dot, theme.estimate, "one filter's estimate"))
    .key((!exact.is_empty()).then(|| Key::line(exact_pen, "exact")))
    .key((snapshot.problem.scene.replicates > 100).then(|| Key::note("100 of each column shown")))
    .tall()
    .draw(sheet);
    let width = 0.008 * values.span();
    let dots = columns.iter().flat_map(|column| {
        evenly_spaced(column.len(), 100)
            .map(|run| (column[run].0 + width * (scattered(run) - 0.5), column[run].1))
    });
    chart.glyphs(Glyph::Dot, theme.estimate.faded(0.45), 2.4, dots);
    chart.line(&exact, exact_pen);
    if let Some(&(value, median)) = chart
        .pointer_value()
        .and_then(|(x, _)| medians.iter().min_by(|a, b| (a.0 - x).abs().total_cmp(&(b.0 - x).abs())))
    {
        chart.tell_at(value, format!("At {}: median {}", brief(value), fixed(median, 2)));
    }
}

pub fn draw_noise(snapshot: &ProfileSnapshot, sheet: &mut Sheet) {
    let (noise, goal_pen) = (snapshot.evidence().noise(), Pen::dashed(sheet.theme.muted, 1.0));
    if noise.is_empty() {
        return;
    }
    let counts = Axis::ladder(&noise.iter().map(|rung| rung.0).collect::<Vec<_>>(), "N");
    let mut chart = ChartSpec::new(
        "The noise, at the model's values",
        counts,
        Axis::log_around(noise.iter().map(|rung| rung.1).chain([1.0]), "sd of log L^{N}"),
    )
    .key(Key::line(goal_pen, "about right for PMMH"))
    .tall()
    .draw(sheet);
    chart.level(1.0, goal_pen);
    chart.named_line("measured", &noise, Pen::solid(chart.theme.estimate, 1.4));
    chart.glyphs(Glyph::Dot, chart.theme.estimate, 3.8, noise.iter().copied());
    let hovered = chart.sheet.nearest(12.0, noise.iter().map(|&rung| (chart.place(rung), rung)));
    chart.sheet.tip =
        hovered.map(|(particles, sd)| format!("N = {}: {}", count(particles as u64), brief(sd)));
}

panels! {
    ProfileSnapshot:
    PROFILE = "profile", Large "Likelihood curve", draw, "Estimates of the log-likelihood along one parameter, over the exact curve";
    NOISE = "noise", Side "Noise against N", draw_noise, "The standard deviation of the log-likelihood estimate against N";
}
