//! The points in the unit square that drive one step. The first coordinate picks a parent, and the second a move.

use crate::filter_run::FilterSnapshot;
use chart::{Axis, ChartSpec, DisplayList, Glyph, Key, Pen, Point};
use engine::Random;
use numbers::Extent;
use numbers::special::quick_normal_quantile;
use numbers::text::{count, fixed, plain};

/// The space between the two squares, as a share of their side.
const GAP: f64 = 0.12;

pub fn draw(snapshot: &FilterSnapshot, display: &mut DisplayList) {
    let (Some(frame), theme) = (snapshot.frame(), display.theme) else { return };
    let Some(quasi) = &frame.quasi_points else {
        return display
            .message("This filter uses random points. Choose quasi-Monte Carlo to see Sobol points.");
    };
    if quasi.points.is_empty() {
        return display.message("The first step has no parents to choose. Go to the next step.");
    }
    let (strip, mut random) = (quasi.range, Random::new(snapshot.problem.scene.seed, frame.step as u64));
    let in_square = |first: f64| (first - strip.low) / strip.span();
    let independent: Vec<Point> = quasi.points.iter().map(|_| (random.uniform(), random.uniform())).collect();
    let sobol: Vec<Point> =
        quasi.points.iter().map(|&[first, second]| (1.0 + GAP + in_square(first), second)).collect();
    let subset = match sobol.len() < frame.count {
        true => format!(": {} of the {} points", count(sobol.len()), count(frame.count)),
        false => String::new(),
    };
    let label = format!(
        "first coordinate, from {} to {} in each square{subset}",
        plain(strip.low),
        plain(strip.high)
    );
    let across = Axis::linear(Extent::new(0.0, 2.0 + GAP), label).without_ticks();
    let stripe = theme.likelihood.faded(0.16);
    let title =
        format!("At t = {}: the horizontal position picks a parent, and the height picks a move", frame.step);
    let mut chart =
        ChartSpec::new(title, across, Axis::linear(Extent::new(0.0, 1.0), "quantile of the move"))
            .key(Key::glyph(Glyph::Dot, theme.pinned, "random points (left)"))
            .key(Key::glyph(Glyph::Dot, theme.estimate, "scrambled Sobol points (right)"))
            .key(Key::patch(stripe, "a stripe for each parent, as wide as its weight"))
            .draw(display);
    let edges: Vec<f64> =
        [0.0].into_iter().chain(quasi.boundaries.iter().copied().map(in_square)).chain([1.0]).collect();
    for left in [0.0, 1.0 + GAP] {
        edges
            .windows(2)
            .step_by(2)
            .for_each(|ends| chart.bar((left + ends[0], 0.0), (left + ends[1], 1.0), stripe));
        let corners = [(left, 0.0), (left + 1.0, 0.0), (left + 1.0, 1.0), (left, 1.0), (left, 0.0)];
        chart.plain_line(&corners, Pen::solid(theme.muted, 1.0));
    }
    let radius = (28.0 / (sobol.len() as f64).sqrt()).clamp(2.0, 5.5);
    chart.glyphs(Glyph::Dot, theme.pinned, radius, independent);
    chart.glyphs(Glyph::Dot, theme.estimate, radius, sobol.iter().copied());
    let places: Vec<(Point, usize)> = sobol.iter().map(|&point| chart.place(point)).zip(0..).collect();
    if let Some(slot) = chart.display.nearest(10.0, places.into_iter()) {
        let [first, second] = quasi.points[slot];
        chart.display.tip = Some(format!(
            "Point ({}, {})\npicks parent {} in order of state\nand a normal noise of {}",
            fixed(first, 3),
            fixed(second, 3),
            count(quasi.parents_before + 1 + quasi.boundaries.partition_point(|&edge| edge <= first)),
            fixed(quick_normal_quantile(second), 2)
        ));
    }
}
