//! The picture of a sweep over two numeric settings, as contours of its statistic.

use super::factor::Factor;
use super::picture::{RUN, axis_of};
use super::tally::Tally;
use super::view::Sweep;
use crate::display::Surface;
use chart::{Axis, ChartSpec, DisplayList, Glyph, Key, Pen};
use numbers::Extent;

fn places(factor: &Factor) -> Vec<f64> {
    (0..factor.values.len()).map(|index| factor.place(index)).collect()
}

fn upright_axis(factor: &Factor) -> Axis {
    let Extent { low, high } = Extent::of(places(factor));
    match factor.scale.is_some_and(|scale| scale.is_log) && high > low {
        true => Axis::log(
            Extent::new(low * (low / high).powf(0.04), high * (high / low).powf(0.04)),
            &factor.label,
        ),
        false => Axis::linear(Extent::new(low, high).padded(0.04), &factor.label),
    }
}

pub fn draw(sweep: &Sweep, tallies: &[Tally], display: &mut DisplayList) {
    let Some(lines) = &sweep.lines else { return };
    let (nodes, theme) = ([&sweep.across, lines].map(places), display.theme);
    let [columns, rows] = [nodes[0].len(), nodes[1].len()];
    let surface = |value: &dyn Fn(&Tally) -> Option<f64>| {
        let height =
            |cell: usize| value(&tallies[cell % columns * rows + cell / columns]).unwrap_or(f64::NAN);
        Surface { nodes: nodes.clone(), heights: (0..tallies.len()).map(height).collect() }
    };
    let estimate = |tally: &Tally| Some(tally.summary(sweep.measure)?.centre);
    let place = |condition: usize| (nodes[0][condition / rows], nodes[1][condition % rows]);
    let done: Vec<(usize, f64)> = tallies
        .iter()
        .enumerate()
        .filter_map(|(condition, tally)| Some((condition, estimate(tally)?)))
        .collect();
    let best = done.iter().filter(|_| sweep.averages_likelihoods).max_by(|a, b| a.1.total_cmp(&b.1));
    let (pen, exact_pen) = (Pen::solid(theme.estimate, 2.0), Pen::dashed(theme.ink, 1.2));
    let exact = sweep.measure.exact.filter(|_| tallies.iter().any(|tally| tally.exact().is_some()));
    let mut chart = ChartSpec::new(sweep.measure.label, axis_of(&sweep.across), upright_axis(lines))
        .key(Key::line(pen, if sweep.averages_likelihoods { "fall from the highest" } else { "estimate" }))
        .key(exact.map(|(_, label)| Key::line(exact_pen, label)))
        .key(best.map(|&(_, value)| {
            Key::glyph(Glyph::Cross, theme.estimate, format!("highest: {}", sweep.show(value)))
        }))
        .key(sweep.data_note().map(Key::note))
        .draw(display);
    let draw_lines = if sweep.averages_likelihoods { Surface::draw_drops } else { Surface::draw_levels };
    if exact.is_some() {
        draw_lines(&surface(&|tally| tally.exact()), &mut chart, exact_pen, false);
    }
    draw_lines(&surface(&estimate), &mut chart, pen, true);
    chart.glyphs(Glyph::Dot, theme.extinct, 2.0, done.iter().map(|&(condition, _)| place(condition)));
    chart.glyphs(Glyph::Cross, theme.estimate, 6.0, best.map(|&(condition, _)| place(condition)));
    chart.record_axis_labels([&sweep.across.label, sweep.measure.label]);
    for &(condition, value) in &done {
        chart.enter(&lines.setting(condition % rows), [(place(condition).0, value)]);
    }
    let dots: Vec<_> = done.iter().map(|&entry| (chart.place(place(entry.0)), entry)).collect();
    if let Some((condition, value)) = chart.display.nearest(12.0, dots.into_iter()) {
        let name = sweep.condition_name(condition).replace(['{', '}'], "");
        chart.display.tip =
            Some(format!("{name}\nOver the runs: {}\nClick to open a run", sweep.show(value)));
        chart.display.handle = Some(RUN.at([condition, 0]));
    }
}
