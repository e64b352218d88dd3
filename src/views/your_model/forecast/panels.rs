//! The fans of the future observations and states.

use super::{ForecastSnapshot, ORIGIN};
use crate::display::{layer, panels, state_axis_over, truth_pen};
use crate::views::your_model::series::{
    Fan, describe, draw_edges, draw_fan, exact_pen, extent_around, fan_keys,
};
use chart::{Align, Axis, Chart, ChartSpec, DisplayList, Glyph, Key, Pen, Point, TextStyle};
use engine::model::Quantiles;
use engine::prediction::Forecast;
use numbers::{Extent, evenly_spaced};
use std::ops::Range;

const MAX_POINTS: usize = 1000;
/// The pointer can take hold of the origin within this many pixels.
const GRIP: f64 = 12.0;

type Pick<'a> = &'a dyn Fn(&Forecast, usize) -> Quantiles;

impl ForecastSnapshot<'_> {
    /// The steps of the data that are drawn. The range grows a page at a time, so that it holds still during a drag.
    fn steps_shown(&self) -> Range<usize> {
        let (steps, page) = (self.problem.steps(), 120.max(4 * self.options.horizon));
        steps.saturating_sub((steps - self.plan.origin + page / 8).div_ceil(page) * page)..steps
    }

    fn points(&self, value: impl Fn(usize) -> Option<f64>) -> Vec<Point> {
        let shown = self.steps_shown();
        let steps = evenly_spaced(shown.len(), MAX_POINTS).map(|rank| shown.start + rank);
        steps.filter_map(|step| Some((step as f64, value(step).filter(|value| !value.is_nan())?))).collect()
    }

    fn fan_of(&self, forecast: Option<&Forecast>, pick: Pick) -> Fan {
        let Some(forecast) = forecast else { return Fan::new() };
        let horizons = evenly_spaced(forecast.states.len(), MAX_POINTS);
        horizons.map(|horizon| ((self.plan.origin + 1 + horizon) as f64, pick(forecast, horizon))).collect()
    }

    /// Opens the chart, and draws the fans and the origin on it. `axis` makes the vertical axis from its range.
    fn draw_fans<'a>(
        &self,
        display: &'a mut DisplayList,
        (title, keys): (&str, Vec<Key>),
        (required, axis): (Extent, &dyn Fn(Extent) -> Axis),
        pick: Pick,
    ) -> Chart<'a> {
        let (theme, exact) = (display.theme, self.exact.filter(|_| self.shows_exact()));
        let [fan, exact, mixed] =
            [Some(&self.outlook.forecast), exact, self.mixed].map(|forecast| self.fan_of(forecast, pick));
        let ends = [self.steps_shown().start, self.problem.steps() - 1 + self.options.horizon]
            .map(|step| step as f64);
        let (x, mixed_pen) =
            (self.time_axis_over(ends, 1.0, &self.plan.timeline), Pen::solid(theme.pinned, 2.0));
        let mut chart = ChartSpec::new(title, x, axis(extent_around(required, &[&fan, &mixed])))
            .keys(keys)
            .keys(fan_keys(theme.estimate))
            .key((!exact.is_empty()).then(|| Key::line(exact_pen(theme), "exact 95%")))
            .key((!mixed.is_empty()).then(|| Key::line(mixed_pen, "95% with uncertain parameters")))
            .draw(display);
        draw_fan(&mut chart, &fan, theme.estimate, "");
        draw_edges(&mut chart, &exact, exact_pen(theme), "exact");
        draw_edges(&mut chart, &mixed, mixed_pen, "with uncertain parameters,");
        let hovered =
            chart.pointer_value().and_then(|(x, _)| fan.iter().find(|(step, _)| *step == x.round()));
        if let Some(&(step, quantiles)) = hovered {
            chart.tooltip_at(
                step,
                format!("Horizon {}\n{}", step as usize - self.plan.origin, describe(quantiles)),
            );
        }
        self.draw_origin(&mut chart);
        chart
    }

    fn draw_origin(&self, chart: &mut Chart) {
        let (origin, colour, area) = (self.plan.origin as f64, chart.theme.likelihood, chart.area);
        let x = chart.across(origin);
        let is_hovered = chart
            .display
            .pointer
            .is_some_and(|pointer| area.contains(pointer) && (pointer.0 - x).abs() < GRIP);
        chart.vertical_line(origin, Pen::solid(colour, if is_hovered { 3.0 } else { 1.6 }));
        chart.display.glyphs(Glyph::Dot, colour, [((x, area.top + 9.0), 6.0)]);
        let style = TextStyle::small(chart.theme.text_colour(colour)).bold();
        let (shift, align) = if x - area.left > 110.0 { (-12.0, Align::Right) } else { (12.0, Align::Left) };
        chart.display.label((x + shift, area.top + 9.0), "drag the origin", style.aligned(align));
        if is_hovered {
            chart.display.tip =
                Some(format!("The forecast uses the data up to {}", self.step_name(self.plan.origin)));
            chart.display.handle = Some(ORIGIN);
        }
    }
}

fn draw_observations(snapshot: &ForecastSnapshot, display: &mut DisplayList) {
    let (theme, series) = (display.theme, snapshot.shown_series());
    let points = snapshot.points(|step| snapshot.problem.data.observations.step(step).value(series));
    let (used, later) =
        points.split_at(points.partition_point(|point| point.0 <= snapshot.plan.origin as f64));
    let later_key = (!later.is_empty()).then(|| Key::glyph(Glyph::Ring, theme.ink, "what happened"));
    let heading = ("Forecast", [snapshot.data_key(theme)].into_iter().chain(later_key).collect());
    let required = Extent::of(points.iter().map(|point| point.1));
    let pick = |forecast: &Forecast, horizon: usize| forecast.observations[horizon][series].quantiles;
    let mut chart =
        snapshot.draw_fans(display, heading, (required, &|extent| snapshot.observed_axis(extent)), &pick);
    let radius = (0.45 * chart.unit_width()).clamp(1.6, 4.0);
    chart.plain_line(used, Pen::solid(theme.ink.faded(0.25), 1.0));
    chart.glyphs(Glyph::Diamond, theme.ink, radius, used.iter().copied());
    chart.glyphs(Glyph::Ring, theme.ink, radius, later.iter().copied());
}

fn draw_state(snapshot: &ForecastSnapshot, display: &mut DisplayList) {
    let (colour, filtered) = (display.theme.muted, &snapshot.outlook.filtered);
    let medians = snapshot.points(|step| Some(filtered.get(step)?[2]));
    let past: Fan = medians.iter().map(|&(step, _)| (step, filtered[step as usize])).collect();
    let truth = snapshot.points(|step| {
        Some(snapshot.problem.truth.as_ref().filter(|_| snapshot.shows(layer::TRUTH))?[step][0])
    });
    let truth_key = (!truth.is_empty()).then(|| Key::line(truth_pen(display), "true state"));
    let heading = (
        "Forecast of the state",
        [Key::patch(colour.faded(0.3), "filter")].into_iter().chain(truth_key).collect(),
    );
    let required = extent_around(Extent::of(truth.iter().map(|point| point.1)), &[&past]);
    let pick = |forecast: &Forecast, horizon: usize| forecast.states[horizon][0].quantiles;
    let mut chart = snapshot.draw_fans(
        display,
        heading,
        (required, &|extent| state_axis_over(snapshot, 0, extent)),
        &pick,
    );
    draw_fan(&mut chart, &past, colour, "filter ");
    chart.line(&truth, truth_pen(chart.display));
}

panels! {
    ForecastSnapshot:
    FORECAST = "forecast", Large "Observations", draw_observations, "The quantiles of the future observations, with the data", &[layer::EXACT];
    STATE_FORECAST = "state-forecast", Large "State", draw_state, "The quantiles of the state before and after the forecast's origin", &[layer::EXACT, layer::TRUTH];
}
