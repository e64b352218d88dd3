//! The data from which a picture is drawn: a run as far as it has been computed, and a moment in it.

use super::{Layer, Moment, PHASES, Panel, layer};
use crate::jobs::{Axes, ExactAnswers, ExactFrame, Jobs, Progress, Schedule};
use crate::runs::{Run, RunResults};
use chart::{Axis, Chart, ChartSpec, Colour, Handle, StepTimes, Theme};
use engine::model::Timeline;
use numbers::Extent;
use scene::Problem;
use std::ops::Range;

/// The state of the app that a view needs in order to draw or report.
#[derive(Clone, Copy)]
pub struct Viewpoint<'a> {
    pub jobs: &'a Jobs,
    pub playhead: f64,
    /// The axes to draw on, which may be held from an earlier run.
    pub axes: &'a Axes,
    /// The number of frames that the time axis shows at once, or 0 for all.
    pub page: usize,
    pub selected: Option<Handle>,
    /// The layers to leave out.
    pub hidden: &'a [Layer],
    /// The panels that a report is shown with.
    pub panels: &'a [Panel],
    /// Whether the app asks about the pinned run instead of the current one.
    pub is_pinned: bool,
}

impl<'a> Viewpoint<'a> {
    pub fn snapshot(&self, run: &'a Run) -> Snapshot<'a> {
        let RunResults { problem, progress, answers } = run.results(self.jobs);
        Snapshot {
            problem,
            progress,
            answers,
            has_all_answers: self.jobs.progress(run.answers).is_finished,
            playhead: self.playhead,
            axes: self.axes,
            page: self.page,
            selected: self.selected,
            hidden: self.hidden,
            panels: self.panels,
            name: None,
            is_pinned: false,
        }
    }
}

/// The progress of a filter that has reached the last step, for pictures that always show the whole series.
pub struct WholeSeries(Progress);

impl WholeSeries {
    pub fn of(problem: &Problem) -> Self {
        Self(Progress { frames: Schedule::new(problem.steps()).frames(), ..Progress::default() })
    }

    /// Returns a snapshot at the last step of the data, wherever the playhead is.
    pub fn snapshot<'a>(&'a self, run: &'a Run, at: &Viewpoint<'a>) -> Snapshot<'a> {
        Snapshot { progress: &self.0, playhead: f64::MAX, page: 0, ..at.snapshot(run) }
    }
}

/// Lets a snapshot be used as the one in its field `base`.
macro_rules! extends {
    ($snapshot:ident: $base:ident) => {
        impl<'a> std::ops::Deref for $snapshot<'a> {
            type Target = $base<'a>;

            fn deref(&self) -> &$base<'a> {
                &self.base
            }
        }
    };
}
pub(crate) use extends;

/// The part that every method's snapshot has. Each view `extends` it with its settings and frames.
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub problem: &'a Problem,
    pub progress: &'a Progress,
    pub answers: &'a ExactAnswers,
    pub has_all_answers: bool,
    pub playhead: f64,
    pub axes: &'a Axes,
    page: usize,
    pub selected: Option<Handle>,
    hidden: &'a [Layer],
    panels: &'a [Panel],
    /// In a comparison, a description of how this run differs from the other.
    pub name: Option<&'a str>,
    pub is_pinned: bool,
}

impl<'a> Snapshot<'a> {
    pub fn run_results(&self) -> RunResults<'a> {
        RunResults { problem: self.problem, progress: self.progress, answers: self.answers }
    }

    pub fn moment(&self) -> Moment {
        Moment::at(self.playhead, self.progress.frames)
    }

    pub fn shows(&self, layer: Layer) -> bool {
        !self.hidden.contains(&layer)
    }

    /// Returns whether the panel is on the stage. A caption mentions only panels that are.
    pub fn is_staged(&self, panel: Panel) -> bool {
        self.panels.contains(&panel)
    }

    pub fn is_layer_staged(&self, layer: Layer) -> bool {
        self.shows(layer) && self.panels.iter().any(|panel| panel.layers.contains(&layer))
    }

    pub fn is_compared(&self) -> bool {
        self.name.is_some()
    }

    /// Returns the exact filter's frames, or none if the layer of exact answers is hidden.
    pub fn exact(&self) -> &'a [ExactFrame] {
        self.answers.exact.as_deref().filter(|_| self.shows(layer::EXACT)).unwrap_or_default()
    }

    /// Returns whether it is known that there is no exact filter.
    pub fn lacks_exact(&self) -> bool {
        self.answers.exact.as_ref().is_some_and(Vec::is_empty)
    }

    /// Returns the true state at a frame, if it is known and that layer shows.
    pub fn truth(&self, frame: usize) -> Option<&'a [f64]> {
        let truth = self.problem.truth.as_ref().filter(|_| self.shows(layer::TRUTH))?;
        Some(truth.get(self.schedule().step_of(frame))?)
    }

    pub fn last_frame(&self) -> usize {
        self.run_results().last_frame()
    }

    /// Returns a text such as "t = 12 · move", given a name for each phase.
    pub fn moment_name(&self, phases: Option<[&str; PHASES]>) -> String {
        let Moment { frame, phase, .. } = self.moment();
        self.frame_name(frame)
            + &phases.map(|names| format!(" · {}", names[phase as usize])).unwrap_or_default()
    }

    pub fn exact_now(&self) -> Option<&'a ExactFrame> {
        self.exact().get(self.moment().frame)
    }

    pub fn schedule(&self) -> Schedule {
        self.run_results().schedule()
    }

    pub fn colour(&self, theme: &Theme) -> Colour {
        if self.is_pinned { theme.pinned } else { theme.estimate }
    }

    /// Adds the run's name to a panel's title when two runs are compared.
    pub fn title(&self, title: &str) -> String {
        self.name.map_or_else(|| title.to_owned(), |name| format!("{name} · {title}"))
    }

    /// Starts a chart that is drawn once for each of two runs. In a comparison, its title is the run's name.
    pub fn chart_of_run(&self, theme: &Theme, title: &str, x: Axis, y: Axis) -> ChartSpec {
        ChartSpec::new(self.name.unwrap_or(title), x, y).coloured(self.name.map(|_| self.colour(theme)))
    }

    /// Returns the frames on the time axis: all of them, or the page that the playhead is on.
    pub fn window(&self) -> Range<usize> {
        let (frames, size) = (self.schedule().frames(), self.page);
        if size == 0 || size + 1 >= frames {
            return 0..frames;
        }
        // Pages overlap by a frame, so that a move always starts in view.
        let start = (self.moment().frame.saturating_sub(1) / size * size).min(frames - size - 1);
        start..start + size + 1
    }

    /// Returns the frames on the time axis that have been weighted.
    pub fn past(&self) -> Range<usize> {
        self.window().start
            ..self.moment().weighted_frames().min(self.progress.frames).max(self.window().start)
    }

    pub fn time_of(&self, frame: usize) -> f64 {
        self.schedule().step_of(frame) as f64
    }

    /// Returns the points (time, value) over the frames that have been weighted. A missing value leaves a gap.
    pub fn series(&self, value: impl Fn(usize) -> Option<f64>) -> Vec<(f64, f64)> {
        self.past().map(|frame| (self.time_of(frame), value(frame).unwrap_or(f64::NAN))).collect()
    }

    fn timeline(&self) -> &Timeline {
        &self.problem.data.observations.inputs.timeline
    }

    pub fn time_axis(&self) -> Axis {
        let (window, stride) = (self.window(), self.schedule().stride as f64);
        self.time_axis_over(
            [window.start, window.end - 1].map(|frame| self.time_of(frame)),
            stride,
            self.timeline(),
        )
    }

    /// Returns a time axis from one step to another. `timeline` may continue past the data.
    pub fn time_axis_over(&self, [first, last]: [f64; 2], stride: f64, timeline: &Timeline) -> Axis {
        // The room on the right is for the last step's likelihood curve and its offspring.
        let extent = Extent::new(
            first - (0.5 * stride).max(0.032 * (last - first)),
            last + (1.1 * stride).max(0.035 * (last - first)),
        );
        let axis = Axis::whole_numbers(extent, "time t").ticks_within(Extent::new(first, last));
        let Timeline { times, unit, .. } = timeline;
        let shown =
            times.as_ref().and_then(|times| times.get(first as usize..times.len().min(last as usize + 1)));
        match (shown.and_then(|times| StepTimes::new(first as usize, times)), &self.problem.data.labels) {
            (Some(times), _) => {
                axis.timed_by(times, unit.as_ref().map_or("time".to_owned(), |unit| format!("time ({unit})")))
            }
            (None, Some(labels)) => axis.named_by(labels.clone()),
            (None, None) => axis,
        }
    }

    /// Returns the weighted frame nearest the pointer, on a chart with the time axis.
    pub fn hovered_frame(&self, chart: &Chart) -> Option<usize> {
        let frame = (chart.pointer_value()?.0 / self.schedule().stride as f64).round().max(0.0) as usize;
        self.past().contains(&frame).then_some(frame)
    }

    /// Returns a text such as "t = 12", with the step's label or its time if it has one.
    pub fn step_name(&self, step: usize) -> String {
        match self.problem.data.labels.as_ref().and_then(|labels| labels.get(step)) {
            Some(label) => format!("t = {step} ({})", numbers::text::excerpt(label)),
            None if self.timeline().times.is_some() => {
                format!("t = {step} (time {})", numbers::text::precise(self.timeline().time(step), 10))
            }
            None => format!("t = {step}"),
        }
    }

    pub fn frame_name(&self, frame: usize) -> String {
        self.step_name(self.schedule().step_of(frame))
    }
}
