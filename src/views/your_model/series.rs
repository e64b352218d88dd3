//! What the pictures over time share: bands of quantiles, and the observations.

use super::Analysis;
use crate::display::{layer, observations, observed_name};
use chart::{Axis, Chart, Colour, Glyph, Key, Pen, Point, Theme};
use engine::model::Quantiles;
use numbers::Extent;
use numbers::text::brief;

/// Quantiles at each of some steps.
pub type Fan = Vec<(f64, Quantiles)>;

fn level(fan: &Fan, level: usize) -> Vec<Point> {
    fan.iter().map(|(step, quantiles)| (*step, quantiles[level])).collect()
}

/// A fan of one step has no width, so it is drawn across that step.
fn widened(fan: &Fan) -> Fan {
    match fan[..] {
        [(step, quantiles)] => vec![(step - 0.3, quantiles), (step + 0.3, quantiles)],
        _ => fan.clone(),
    }
}

pub fn fan_keys(colour: Colour) -> [Key; 2] {
    [Key::line(Pen::solid(colour, 2.0), "median"), Key::patch(colour.faded(0.3), "50% and 95%")]
}

/// Draws the median in its 50% and 95% bands. `name` starts the names of its series in the panel's table.
pub fn draw_fan(chart: &mut Chart, fan: &Fan, colour: Colour, name: &str) {
    let wide = widened(fan);
    for [low, high] in [[0, 4], [1, 3]] {
        chart.band(&level(&wide, low), &level(&wide, high), colour.faded(0.18));
    }
    chart.plain_line(&level(&wide, 2), Pen::solid(colour, if fan.len() > 300 { 1.0 } else { 2.0 }));
    for (index, share) in ["2.5%", "25%", "median", "75%", "97.5%"].into_iter().enumerate() {
        chart.enter(&format!("{name}{share}"), level(fan, index));
    }
}

pub fn exact_pen(theme: &Theme) -> Pen {
    Pen::dashed(theme.ink.faded(0.75), 1.0)
}

/// Draws only the edges of the 95% band.
pub fn draw_edges(chart: &mut Chart, fan: &Fan, pen: Pen, name: &str) {
    for (index, share) in [(0, "2.5%"), (4, "97.5%")] {
        chart.enter(&format!("{name} {share}"), level(fan, index));
        chart.plain_line(&level(&widened(fan), index), pen);
    }
}

/// Returns a range that holds `required`, and as much of the bands as it can without hiding `required`.
pub fn extent_around(required: Extent, fans: &[&Fan]) -> Extent {
    let edges =
        |level: usize| fans.iter().flat_map(|fan| fan.iter()).map(move |(_, quantiles)| quantiles[level]);
    let (core, whole) = (required.including(edges(2)), required.including(edges(0).chain(edges(4))));
    let limit = if core.span() > 0.0 { core.padded(1.5) } else { whole };
    whole.intersection(limit).padded(0.05)
}

pub fn describe(quantiles: Quantiles) -> String {
    format!("median {}\n95%: {} to {}", brief(quantiles[2]), brief(quantiles[0]), brief(quantiles[4]))
}

impl Analysis<'_> {
    /// The observations of the series that is drawn, with NaN where one is missing.
    pub(super) fn observed(&self) -> Vec<f64> {
        self.problem.data.observations.rows().map(|row| row[self.shown_series()]).collect()
    }

    pub(super) fn observed_axis(&self, extent: Extent) -> Axis {
        Axis::linear(extent, observed_name(self.problem, self.shown_series()))
    }

    /// Returns the quantiles at the steps that have a frame.
    pub(super) fn fan(&self, quantiles: impl Fn(usize) -> Option<Quantiles>) -> Fan {
        let steps = self.schedule().framed_steps().into_iter();
        steps.filter_map(|step| Some((step as f64, quantiles(step)?))).collect()
    }

    pub(super) fn data_key(&self, theme: &Theme) -> Key {
        Key::glyph(Glyph::Diamond, theme.ink, "data")
    }

    /// Draws the observations, which the user can drag.
    pub(super) fn draw_data(&self, chart: &mut Chart) {
        observations::draw_over_time(self, chart, self.shown_series(), chart.theme.ink);
    }

    pub(super) fn shows_exact(&self) -> bool {
        self.shows(layer::EXACT)
    }

    /// Adds a tooltip for the step under the pointer, unless a mark already has one.
    pub(super) fn add_tooltip(&self, chart: &mut Chart, describe: impl Fn(usize) -> Option<String>) {
        let step = self
            .hovered_frame(chart)
            .filter(|_| chart.display.tip.is_none())
            .map(|frame| self.schedule().step_of(frame));
        if let Some((step, text)) = step.and_then(|step| Some((step, describe(step)?))) {
            chart.tooltip_at(step as f64, format!("{}\n{text}", self.step_name(step)));
        }
    }
}
