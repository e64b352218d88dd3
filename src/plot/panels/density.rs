//! Densities over time, as heat maps.

use super::cloud::{state_axis, stride_key, tell_step, truth_pen};
use crate::film::{BINS, Extent};
use crate::plot::draw::{Chart, ChartSpec, Colour, Key, Mark, Rect};
use crate::plot::{Sheet, Shot};

/// The density at which shading is full. It is the same for estimates and exact answers, and at every step.
fn full_density(shot: &Shot) -> f64 {
    0.4 / shot.axes.narrow_sd
}

/// `densities(frame)` gives the density in each of `rows` equal parts of `extent`, from the bottom.
fn shade(
    shot: &Shot,
    chart: &mut Chart,
    extent: Extent,
    rows: usize,
    colour: Colour,
    densities: impl Fn(usize) -> Vec<f64>,
) {
    let frames = shot.past();
    let row_at = |value: f64| extent.share_of(value) * rows as f64;
    let visible =
        row_at(chart.y.extent.low).round() as usize..(row_at(chart.y.extent.high).round() as usize).min(rows);
    if frames.is_empty() || visible.is_empty() {
        return;
    }
    let mut cells = vec![colour; frames.len() * visible.len()];
    for (column, frame) in frames.clone().enumerate() {
        for (row, density) in densities(frame)[visible.clone()].iter().rev().enumerate() {
            cells[row * frames.len() + column] = colour.faded((density / full_density(shot)).sqrt());
        }
    }
    let half = 0.5 * shot.schedule().stride as f64;
    let corner =
        |time: f64, row: usize| chart.area.clamp(chart.place((time, extent.at(row as f64 / rows as f64))));
    let area = Rect::between(
        corner(shot.time_of(frames.start) - half, visible.start),
        corner(shot.time_of(frames.end - 1) + half, visible.end),
    );
    chart.sheet.marks.push(Mark::Raster { area, columns: frames.len(), cells });
}

/// How many of a frame's bins to merge, by Scott's rule, so that a histogram is neither ragged nor blunt.
pub fn bins_to_merge(sd: f64, extent: Extent, particles: f64) -> usize {
    let wanted = 3.2 * sd * particles.powf(-1.0 / 3.0) / extent.span() * BINS as f64;
    (1..=BINS / 8).rfind(|&merged| BINS.is_multiple_of(merged) && merged as f64 <= wanted).unwrap_or(1)
}

pub fn merged_densities(masses: &[f32], merged: usize, extent: Extent) -> Vec<f64> {
    let width = extent.span() * merged as f64 / BINS as f64;
    masses.chunks(merged).map(|bins| f64::from(bins.iter().sum::<f32>()) / width).collect()
}

pub fn shade_estimated(shot: &Shot, chart: &mut Chart, colour: Colour) {
    let Some(extent) = shot.take.film.opening.as_ref().map(|opening| opening.upright_extent()) else {
        return;
    };
    let merged = bins_to_merge(shot.axes.narrow_sd, extent, shot.take.eve_count() as f64);
    shade(shot, chart, extent, BINS / merged, colour, |frame| {
        merged_densities(&shot.take.film.frames[frame].after, merged, extent)
    });
}

fn draw_map(shot: &Shot, sheet: &mut Sheet, title: &str, colour: Colour, fill: impl Fn(&mut Chart)) {
    let (truth, pen) = (&shot.take.problem.data.truth, truth_pen(sheet));
    let mut chart = ChartSpec::new(title, shot.time_axis(), state_axis(shot, 0))
        .key(Key::patch(colour.faded(0.7), "stronger is denser"))
        .key(truth.is_some().then(|| Key::glyph(crate::plot::draw::Glyph::Ring, pen.colour, "true state")))
        .key(stride_key(shot))
        .tall()
        .draw(sheet);
    fill(&mut chart);
    if let Some(truth) = truth {
        let radius = (0.25 * super::cloud::column_width(shot, &chart)).clamp(1.0, 3.4);
        chart.glyphs(
            crate::plot::draw::Glyph::Ring,
            pen.colour,
            radius,
            shot.series(|frame| Some(truth[shot.schedule().step_of(frame)][0])),
        );
    }
    tell_step(shot, &mut chart);
}

pub fn draw_estimated(shot: &Shot, sheet: &mut Sheet) {
    let title = format!("The filter from {}", crate::text::counted(shot.take.eve_count(), "particle"));
    let colour = shot.colour(sheet.theme);
    draw_map(shot, sheet, &shot.title(&title), colour, |chart| {
        chart.enter("mean", shot.series(|frame| Some(shot.take.film.frames[frame].mean[0])));
        shade_estimated(shot, chart, colour)
    });
}

pub fn draw_exact(shot: &Shot, sheet: &mut Sheet) {
    let (exact, extent, colour) = (shot.take.exact(), shot.axes.upright_extent(), sheet.theme.ink.faded(0.9));
    if exact.is_empty() {
        return sheet.message(if shot.take.answers.exact.is_some() {
            "This model has no exact filter to show here."
        } else {
            "Working out the exact filter…"
        });
    }
    let densities = |frame: usize| {
        (0..BINS).map(|bin| exact[frame].curve.density(extent.at((bin as f64 + 0.5) / BINS as f64))).collect()
    };
    draw_map(shot, sheet, "The exact filter", colour, |chart| {
        chart.enter("mean", shot.series(|frame| Some(exact[frame].moments.mean[0])));
        shade(shot, chart, extent, BINS, colour, densities)
    });
}
