//! What the smoothing pictures share: the whole series, with its exact smoother.

use crate::display::{
    Layer, Moment, Snapshot, Viewpoint, WholeSeries, draw_band, extends, layer, observations, panels,
    state_axis, truth_pen,
};
use crate::jobs::Track;
use crate::runs::exact_smoother::{ExactSmoothing, SmoothingRun};
use chart::{Chart, ChartSpec, DisplayList, Key, Pen, Point};

pub const PATHS: Layer = Layer { title: "Paths", ..layer::LINES };

panels! {
    Timeline:
    DATA = "observations", Strip "Data", observations::draw_strip, "The observations over time";
}

#[derive(Clone, Copy)]
pub struct Timeline<'a> {
    /// A snapshot at the last step of the data, wherever the playhead is.
    base: Snapshot<'a>,
    /// The position of the playhead among the method's frames.
    pub now: Moment,
    pub exact_smoothing: Option<&'a ExactSmoothing>,
}

extends!(Timeline: Snapshot);

impl<'a> Timeline<'a> {
    pub fn new(whole: &'a WholeSeries, smoothing: &'a SmoothingRun, at: &Viewpoint<'a>) -> Self {
        let (base, now) = (whole.snapshot(&smoothing.run, at), at.snapshot(&smoothing.run).moment());
        Self { base, now, exact_smoothing: smoothing.exact(at.jobs) }
    }

    pub fn exact_smoother(&self) -> Option<&'a Track> {
        Some(&self.exact_smoothing?.smoother).filter(|track| !track.0.is_empty())
    }

    pub fn why_no_exact(&self) -> Option<String> {
        self.exact_smoothing?.why_none.clone()
    }

    fn shows_observations(&self) -> bool {
        self.problem.description.observes_state && self.shows(layer::OBSERVATIONS)
    }

    fn has_gap(&self) -> bool {
        let series = self.problem.description.direct_observations[0];
        self.shows_observations() && self.problem.data.observations.rows().any(|row| row[series].is_nan())
    }

    /// Opens a chart of the state against time. `bands` names the source of any bands.
    pub fn open<'s>(
        &self,
        display: &'s mut DisplayList,
        title: &str,
        keys: Vec<Key>,
        bands: Option<&str>,
    ) -> Chart<'s> {
        let observed = Key::glyph(chart::Glyph::Diamond, display.theme.ink, "observations");
        ChartSpec::new(title, self.time_axis(), state_axis(self, 0))
            .keys(keys)
            .key(self.shows_observations().then_some(observed))
            .key(self.has_gap().then(|| Key::glyph(chart::Glyph::Ring, display.theme.extinct, "missing")))
            .key(self.truth(0).map(|_| Key::line(truth_pen(display), "true state")))
            .key(bands.map(|source| Key::note(format!("bands: {source}2.5 to 97.5%"))))
            .draw(display)
    }

    /// Opens the same chart as `open`, and draws the exact smoother on it.
    pub fn open_on_exact<'s>(
        &self,
        display: &'s mut DisplayList,
        title: &str,
        mut keys: Vec<Key>,
        has_band: bool,
    ) -> Chart<'s> {
        let (exact, pen) =
            (self.exact_smoother().filter(|_| self.shows(layer::EXACT)), Pen::solid(display.theme.ink, 1.3));
        keys.extend(exact.map(|_| Key::line(pen, "exact smoother")));
        let mut chart = self.open(display, title, keys, (has_band || exact.is_some()).then_some(""));
        exact.into_iter().for_each(|exact| draw_band(&mut chart, exact, pen, 0.1));
        chart
    }

    /// Adds the truth, the data, and a tooltip for the step under the pointer.
    pub fn finish(&self, chart: &mut Chart, describe: &dyn Fn(usize) -> Option<String>) {
        chart.line(&self.series(|frame| Some(self.truth(frame)?[0])), truth_pen(chart.display));
        if self.shows_observations() {
            observations::draw_over_time(
                self,
                chart,
                self.problem.description.direct_observations[0],
                chart.theme.ink,
            );
        }
        if chart.display.tip.is_none() {
            self.add_tooltip(chart, describe);
        }
    }

    pub fn add_tooltip(&self, chart: &mut Chart, describe: &dyn Fn(usize) -> Option<String>) {
        let Some(step) = self.hovered_frame(chart).map(|frame| self.schedule().step_of(frame)) else {
            return;
        };
        if let Some(text) = describe(step) {
            chart.tooltip_at(step as f64, format!("{}\n{text}", self.step_name(step)));
        }
    }

    /// Returns a path's points, with a gap wherever a circular state wraps around.
    pub fn path(&self, points: impl IntoIterator<Item = Point>) -> Vec<Point> {
        let longest = self.problem.description.ring.map_or(f64::INFINITY, |length| 0.5 * length as f64);
        let mut path: Vec<Point> = Vec::new();
        for point in points {
            if path.last().is_some_and(|last| (last.1 - point.1).abs() > longest) {
                path.push((f64::NAN, f64::NAN));
            }
            path.push(point);
        }
        path
    }
}
