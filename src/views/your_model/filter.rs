//! The step Filter: how well the model explains each observation, and what it says of the state.

use super::check::{CheckSnapshot, CheckedRun};
use super::series::{describe, draw_edges, draw_fan, exact_pen, extent_around, fan_keys};
use super::{Analysis, Step};
use crate::display::{
    Panel, Report, Run, Table, layer, observations, panels, state_axis_over, stride_key, truth_pen,
};
use chart::{Axis, ChartSpec, DisplayList, Glyph, Key, Point};
use engine::diagnostics::Diagnostic;
use numbers::Extent;
use numbers::text::{amount, fixed};
use scene::Scene;

/// Returns the step with the lowest value.
fn lowest(values: impl Iterator<Item = (usize, f64)>) -> Option<(usize, f64)> {
    values.filter(|(_, value)| !value.is_nan()).min_by(|a, b| a.1.total_cmp(&b.1))
}

impl CheckSnapshot<'_> {
    /// The conditional log-likelihood of a step, or NaN if nothing was observed then.
    fn conditional(&self, step: usize) -> f64 {
        let is_observed = self.problem.data.observations.step(step).is_observed();
        if is_observed { self.checks.steps[step].conditional } else { f64::NAN }
    }

    pub fn least_explained(&self) -> Option<(usize, f64)> {
        lowest((0..self.checks.steps.len()).map(|step| (step, self.conditional(step))))
    }

    /// Returns the lowest value among the steps of each frame, so that a long series hides no bad step.
    fn lowest_in_frames(&self, value: impl Fn(usize) -> f64) -> Vec<Point> {
        let steps: Vec<usize> = (0..self.checks.steps.len()).collect();
        let point = |frame: &[usize]| {
            lowest(frame.iter().map(|&step| (step, value(step)))).unwrap_or((frame[0], f64::NAN))
        };
        steps.chunks(self.schedule().stride).map(point).map(|(step, value)| (step as f64, value)).collect()
    }
}

fn draw_conditional(snapshot: &CheckSnapshot, display: &mut DisplayList) {
    let (theme, points) = (display.theme, snapshot.lowest_in_frames(|step| snapshot.conditional(step)));
    let exact = snapshot.exact.filter(|_| snapshot.shows_exact()).map(|exact| {
        points
            .iter()
            .map(|&(step, value)| (step, exact.steps[step as usize].conditional + 0.0 * value))
            .collect::<Vec<Point>>()
    });
    let extent = Extent::of(points.iter().chain(exact.iter().flatten()).map(|point| point.1)).padded(0.08);
    let mut chart = ChartSpec::new(
        "Conditional log-likelihood",
        snapshot.time_axis(),
        Axis::linear(extent, "log p(y_{t} | earlier y)"),
    )
    .key(Key::glyph(Glyph::Dot, theme.estimate, "estimate"))
    .key(exact.as_ref().map(|_| Key::line(exact_pen(theme), "exact")))
    .key(Key::glyph(Glyph::Ring, theme.negative, "lowest"))
    .key(stride_key(snapshot))
    .draw(display);
    chart.plain_line(&points, chart::Pen::solid(theme.estimate.faded(0.4), 1.4));
    exact.iter().for_each(|exact| chart.line(exact, exact_pen(theme)));
    chart.glyphs(Glyph::Dot, theme.estimate, if points.len() > 200 { 1.4 } else { 3.0 }, points);
    chart.glyphs(
        Glyph::Ring,
        theme.negative,
        8.0,
        snapshot.least_explained().map(|(step, value)| (step as f64, value)),
    );
    snapshot.add_tooltip(&mut chart, |step| Some(fixed(snapshot.checks.steps.get(step)?.conditional, 2)));
}

fn draw_ess(snapshot: &CheckSnapshot, display: &mut DisplayList) {
    let (ess, particles) = (&snapshot.checks.ess, snapshot.settings.filter.particles.largest() as f64);
    let mut chart =
        ChartSpec::new("Effective sample size (ESS) / N", snapshot.time_axis(), Axis::percent(1.06))
            .draw(display);
    chart.highlighted_line(&snapshot.lowest_in_frames(|step| ess[step] / particles), chart.theme.estimate);
    snapshot.add_tooltip(&mut chart, |step| Some(format!("ESS {}", amount(*ess.get(step)?))));
}

fn draw_state(snapshot: &CheckSnapshot, display: &mut DisplayList) {
    let (theme, description) = (display.theme, &snapshot.problem.description);
    let (fan, exact) =
        (snapshot.fan(|step| snapshot.checks.steps.get(step)?.state), snapshot.exact_fan(|step| step.state));
    let truth = snapshot.series(|frame| Some(snapshot.truth(frame)?[0]));
    let sensor = description.observes_state.then_some(description.direct_observations[0]);
    let observed = sensor
        .iter()
        .flat_map(|&sensor| snapshot.problem.data.observations.rows().map(move |row| row[sensor]));
    let extent = extent_around(Extent::of(observed.chain(truth.iter().map(|point| point.1))), &[&fan]);
    let mut chart =
        ChartSpec::new("The filtered state", snapshot.time_axis(), state_axis_over(snapshot, 0, extent))
            .keys(fan_keys(theme.estimate))
            .key((!exact.is_empty()).then(|| Key::line(exact_pen(theme), "exact 95%")))
            .key(sensor.map(|_| snapshot.data_key(theme)))
            .key(snapshot.truth(0).map(|_| Key::line(truth_pen(display), "true state")))
            .key(stride_key(snapshot))
            .draw(display);
    draw_fan(&mut chart, &fan, theme.estimate, "");
    draw_edges(&mut chart, &exact, exact_pen(theme), "exact");
    chart.line(&truth, truth_pen(chart.display));
    sensor
        .into_iter()
        .for_each(|sensor| observations::draw_over_time(snapshot, &mut chart, sensor, theme.ink));
    snapshot.add_tooltip(&mut chart, |step| snapshot.checks.steps.get(step)?.state.map(describe));
}

panels! {
    CheckSnapshot:
    CONDITIONAL = "conditional-likelihood", Large "Each observation", draw_conditional, "The log-likelihood of each observation, given the earlier ones", &[layer::EXACT];
    FILTER_ESS = "filter-ess", Strip "ESS", draw_ess, "The effective sample size over time";
    FILTERED_STATE = "filtered-state", Large "State", draw_state, "The quantiles of the filtering distribution over time", &[layer::EXACT, layer::TRUTH];
}

pub struct FilterStep(pub CheckedRun);

impl Step for FilterStep {
    fn run(&self) -> &Run {
        &self.0.run
    }

    fn pictures(&self) -> Vec<Panel> {
        vec![CONDITIONAL, FILTERED_STATE]
    }

    fn companion(&self, picture: Panel) -> Option<Panel> {
        (picture == CONDITIONAL).then_some(FILTER_ESS)
    }

    fn draw(&self, panel: &str, analysis: Analysis, display: &mut DisplayList) {
        self.0.snapshot(analysis).inspect(|snapshot| draw_panel(panel, snapshot, display));
    }

    fn report(&self, analysis: Analysis) -> Report {
        let Some(snapshot) = self.0.snapshot(analysis) else { return Report::default() };
        let (worst, fewest) =
            (snapshot.least_explained(), lowest(snapshot.checks.ess.iter().copied().enumerate()));
        let (exact, log) = (snapshot.exact, |value: f64| fixed(value, 2));
        let place = |found: Option<(usize, f64)>| {
            found.map(|(step, _)| format!(", at {}", snapshot.step_name(step))).unwrap_or_default()
        };
        let exact_worst = exact.zip(worst).map(|(exact, (step, _))| exact.steps[step].conditional);
        let table = Table::new(&["At these parameter values", "estimate", "exact"])
            .beside(
                "Log-likelihood",
                snapshot.log_likelihood(),
                exact.map(|exact| exact.log_likelihood()),
                log,
            )
            .beside(
                &format!("Lowest conditional log-likelihood{}", place(worst)),
                worst.map(|(_, value)| value),
                exact_worst,
                log,
            )
            .beside(&format!("Smallest ESS{}", place(fewest)), fewest.map(|(_, ess)| ess), None, amount);
        let caption = worst.filter(|_| snapshot.log_likelihood().is_some()).map(|(step, _)| {
            format!(
                "The model explains the observation at {} least well. The conditional log-likelihoods add up to the log-likelihood.",
                snapshot.step_name(step)
            )
        });
        Report {
            no_exact: snapshot.why_no_exact.clone(),
            ..Report::saying(caption.unwrap_or_default(), [table])
        }
    }

    fn diagnostics(&self, analysis: Analysis) -> Vec<Diagnostic> {
        self.0.diagnostics(analysis)
    }

    fn statistic(&self, name: &str, analysis: Analysis) -> Option<f64> {
        self.0.statistic(name, analysis)
    }

    fn scene_of_pictures(&self) -> Option<&Scene> {
        Some(&self.0.scene)
    }
}
