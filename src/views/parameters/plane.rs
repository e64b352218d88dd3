//! The plane of two unknowns, with the exact posterior's contours. With one unknown, it has that one's density.

use super::snapshot::LearningSnapshot;
use crate::display::{Layer, Snapshot, layer};
use chart::{Axis, Chart, ChartSpec, Glyph, Key, Pen, Point, Sheet, contour};
use engine::inference::{Posterior, Unknown};
use numbers::{Extent, scattered};
use scene::Data;

pub const TRUTH: Layer = Layer { title: "True parameters", applies: is_simulated, ..layer::TRUTH };
pub const EXACT: Layer = Layer { applies: has_likelihood, ..layer::EXACT };

/// Whether the likelihood can be worked out exactly, and the scene asks for that.
pub fn has_likelihood(&Snapshot { problem, .. }: &Snapshot) -> bool {
    super::has_exact_likelihood(problem)
}

fn is_simulated(&Snapshot { problem, .. }: &Snapshot) -> bool {
    matches!(problem.scene.data, Data::Simulate { .. }) && problem.data.truth.is_some()
}

pub fn open<'a>(
    snapshot: &LearningSnapshot,
    sheet: &'a mut Sheet,
    title: &str,
    keys: impl IntoIterator<Item = Key>,
) -> Chart<'a> {
    let (exact, pen, is_plane) = (
        snapshot.posterior.filter(|_| snapshot.shows(EXACT)),
        Pen::solid(sheet.theme.ink, 1.1),
        snapshot.unknowns.len() > 1,
    );
    let density = exact.filter(|_| !is_plane).map(|exact| exact.marginal(0));
    let y = match &density {
        _ if is_plane => snapshot.parameter_axis(snapshot.unknown_on(1)),
        Some(density) => {
            Axis::from_zero(1.1 * Extent::of(density.iter().map(|point| point.1)).high, "density")
        }
        None => Axis::from_zero(1.0, "").without_ticks(),
    };
    let when = if snapshot.is_sequential { "final " } else { "" };
    let mut chart = ChartSpec::new(title, snapshot.parameter_axis(snapshot.unknown_on(0)), y)
        .keys(keys)
        .key(exact.map(|_| {
            Key::line(pen, if is_plane { format!("{when}exact 50, 80, 95%") } else { format!("{when}exact") })
        }))
        .key(has_truth(snapshot).then(|| Key::glyph(Glyph::Cross, sheet.theme.truth, "true")))
        .tall()
        .draw(sheet);
    match (exact, density) {
        (_, Some(density)) => chart.line(&density, pen),
        (Some(exact), None) => draw_contours(snapshot, &mut chart, exact, pen),
        (None, None) if !snapshot.has_all_answers => chart.remark("working out the exact posterior…"),
        (None, None) => {}
    }
    chart
}

fn has_truth(snapshot: &LearningSnapshot) -> bool {
    is_simulated(snapshot) && snapshot.shows(TRUTH)
}

/// Call it last, or a crowd of dots would bury it.
pub fn mark_truth(snapshot: &LearningSnapshot, chart: &mut Chart) {
    if has_truth(snapshot) {
        let value = |unknown: &Unknown| snapshot.problem.scene.model.parameter(&unknown.name).value;
        let truth = point(snapshot, chart, &snapshot.unknowns.iter().map(value).collect::<Vec<_>>(), 0);
        chart.glyphs(Glyph::Dot, chart.theme.paper.faded(0.85), 8.5, [truth]);
        chart.glyphs(Glyph::Cross, chart.theme.truth, 5.0, [truth]);
    }
}

/// With one unknown, the `serial` scatters the points over a band.
pub fn point(snapshot: &LearningSnapshot, chart: &Chart, values: &[f64], serial: usize) -> Point {
    (
        values[snapshot.unknown_on(0)],
        if values.len() > 1 {
            values[snapshot.unknown_on(1)]
        } else {
            chart.y.extent.at(0.04 + 0.3 * scattered(serial))
        },
    )
}

/// Round the densest regions that hold 50, 80 and 95% of the mass.
fn draw_contours(snapshot: &LearningSnapshot, chart: &mut Chart, exact: &Posterior, pen: Pen) {
    let side = exact.axes[0].0.len();
    let density =
        |cell: usize| exact.masses[cell] / (exact.axes[0].1[cell % side] * exact.axes[1].1[cell / side]);
    let cells: Vec<(f64, f64)> = (0..side * side)
        .filter(|&cell| exact.masses[cell] > 1e-9)
        .map(|cell| (density(cell), exact.masses[cell]))
        .collect();
    let cells = numbers::sorted_by(cells, |(density, _)| -density);
    // A log density is nearly quadratic, so it interpolates better.
    let logs: Vec<f64> = (0..side * side).map(|cell| density(cell).max(1e-300).ln()).collect();
    for mut left in [0.5, 0.8, 0.95] {
        let level = cells.iter().find(|(_, mass)| {
            left -= mass;
            left <= 0.0
        });
        let place = |column: usize, row: usize| {
            chart.place(point(snapshot, chart, &[exact.axes[0].0[column], exact.axes[1].0[row]], 0))
        };
        let mut segments = contour(
            side,
            level.map_or(f64::INFINITY, |(density, _)| density.ln()),
            |column, row| logs[row * side + column],
            place,
        );
        segments.retain(|segment| segment.iter().all(|&end| chart.area.contains(end)));
        chart.sheet.lines(segments, pen);
    }
}
