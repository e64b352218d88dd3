//! Three smoothers on one run of a filter. The playhead goes from the last step to the first.

mod accuracy;
mod paths;
mod report;

use super::comparison;
use super::edit::add_method_choice;
use super::timeline::{self, DATA, PATHS, Timeline};
use crate::display::{
    Controls, Edit, Group, Input, Layout, PARTICLES, Pace, Panel, Report, Run, Setup, View, Viewpoint,
    WholeSeries, extends, layer, observations, panels,
};
use crate::filter_run::add_filter_controls;
use crate::jobs::{Jobs, Schedule};
use crate::runs::RecordedRun;
use crate::runs::smoother::{
    BackFrame, MAX_LAG, RecordSmoother, RecordedSmoother, SmoothedStep, Smoothings, track,
};
use chart::{Colour, DisplayList, Handle, Point, Theme};
use engine::Phase;
use engine::named::Named;
use engine::smoothing::{SmootherSettings, Smoothing};
use models::parameters::Slider;
use report::Subject;
use scene::Problem;

panels! {
    SmootherSnapshot:
    SMOOTHER = "smoother", Wide "Smoothed paths", paths::draw, "Paths traced back through the filter's particles, over the exact smoother", &[layer::OBSERVATIONS, layer::TRUTH, layer::PARTICLES, PATHS, layer::ESTIMATE, layer::EXACT];
    HINDSIGHT = "hindsight", Wide "Filter and smoother", draw_comparison, "The filtering distribution, which uses the data up to each step, and the smoothing distribution, which uses all the data", &[layer::OBSERVATIONS, layer::TRUTH];
    ERRORS = "smoothing-error", Strip "Error", accuracy::draw_errors, "The distance of each smoother's mean from the exact smoothed mean, at each step";
    DISTINCT = "distinct", Strip "Distinct particles", accuracy::draw_distinct, "The number of distinct particles that each smoother uses, at each step";
    BY_LAG = "error-by-lag", Side "Error by lag", accuracy::draw_by_lag, "The error of the fixed-lag smoother against its lag";
}

fn title(method: Smoothing) -> &'static str {
    ["Genealogy", "Fixed lag", "Backward sampling"][method as usize]
}

fn colour(method: Smoothing, theme: &Theme) -> Colour {
    [theme.pinned, theme.rival, theme.estimate][method as usize]
}

pub struct SmootherSnapshot<'a> {
    base: Timeline<'a>,
    settings: &'a SmootherSettings,
    recording: &'a Smoothings,
}

extends!(SmootherSnapshot: Timeline);

impl<'a> SmootherSnapshot<'a> {
    /// Returns the frames from the last step back to the playhead.
    fn reached(&self) -> &'a [BackFrame] {
        self.recording.frames.get(..=self.now.frame).unwrap_or_default()
    }

    /// Whether one path's choice of a parent is drawn, in place of many paths.
    fn shows_choice(&self) -> bool {
        has_room_for_choices(self.settings, self.problem) && self.shows(PATHS) && self.shows(layer::PARTICLES)
    }

    /// Returns the smoothers that this model allows.
    fn methods(&self) -> &'static [Smoothing] {
        &Smoothing::ALL[..self.recording.frames.first().map_or(0, |frame| frame.estimates.len())]
    }

    fn estimate(&self, method: Smoothing, step: usize) -> Option<&'a SmoothedStep> {
        let frame = self.reached().get(self.last_frame() - self.schedule().frame_of(step))?;
        frame.estimates.get(method as usize)
    }

    fn error(&self, method: Smoothing, frames: &[BackFrame]) -> Option<f64> {
        track(method, frames).error_from(self.exact_smoother()?)
    }
}

fn has_room_for_choices(settings: &SmootherSettings, problem: &Problem) -> bool {
    settings.smoothing == Smoothing::Backward && problem.steps() <= 50
}

fn draw_comparison(snapshot: &SmootherSnapshot, display: &mut DisplayList) {
    let (recording, Some(frame)) = (snapshot.recording, snapshot.reached().last()) else { return };
    match snapshot.exact_smoothing.filter(|_| snapshot.exact_smoother().is_some()) {
        Some(exact) => {
            comparison::draw(snapshot, display, [&exact.filter, &exact.smoother], "exact ", frame.step)
        }
        None if snapshot.has_all_answers => {
            let tracks = [&recording.filter, &track(snapshot.settings.smoothing, &recording.frames)];
            comparison::draw(snapshot, display, tracks, "the particles' ", frame.step);
        }
        None => display.message("Computing the exact smoother…"),
    }
}

struct SmootherView {
    recorded: RecordedSmoother,
    series: WholeSeries,
    subject: Subject,
}

pub fn open(setup: &Setup, problem: Problem, settings: &SmootherSettings, jobs: &mut Jobs) -> Box<dyn View> {
    let panels = setup.stage.panels.as_ref();
    let task = RecordSmoother { tries_lags: panels.is_none() || setup.stage.lists(BY_LAG) };
    Box::new(SmootherView {
        series: WholeSeries::of(&problem),
        recorded: RecordedSmoother::request(problem, settings, task, jobs),
        subject: match panels.and_then(|names| names.first()) {
            Some(first) if first == HINDSIGHT.name => Subject::Comparison,
            _ if setup.stage.lists(ERRORS) => Subject::Errors,
            _ => Subject::Paths,
        },
    })
}

impl SmootherView {
    fn snapshot<'a>(&'a self, at: &Viewpoint<'a>) -> SmootherSnapshot<'a> {
        let recording = at.jobs.recording(&self.recorded.recording);
        SmootherSnapshot {
            base: Timeline::new(&self.series, &self.recorded.smoothing, at),
            settings: &self.recorded.settings,
            recording,
        }
    }
}

impl View for SmootherView {
    fn run(&self) -> &Run {
        &self.recorded.smoothing.run
    }

    fn pace(&self) -> Pace {
        let has_phases = has_room_for_choices(&self.recorded.settings, &self.run().problem)
            && self.subject != Subject::Comparison;
        Pace { has_phases, rest: Phase::Resampled, is_long: false }
    }

    /// Returns the time of each frame, counted in steps back from the end.
    fn times(&self) -> Vec<usize> {
        let steps = self.run().problem.steps();
        Schedule::new(steps).framed_steps().into_iter().rev().map(|step| steps - 1 - step).collect()
    }

    fn add_controls(&self, _: &Setup, controls: &mut Controls) {
        let (settings, problem) = (&self.recorded.settings, &self.run().problem);
        add_method_choice(controls, "smoother");
        let has_density = problem.why_no_density().is_none();
        let methods = Smoothing::ALL.iter().filter(|&&method| has_density || method != Smoothing::Backward);
        let input = Input::choice(settings.smoothing, methods.map(|&method| (method, title(method))));
        controls.add(Group::Method, "method.smoothing", "Smoother", input);
        let group = |method| if settings.smoothing == method { Group::Method } else { Group::More };
        let lag = Input::count(settings.lag, Slider::linear(0.0, MAX_LAG as f64));
        controls.add(group(Smoothing::FixedLag), "method.lag", "Lag", lag);
        add_filter_controls(controls, problem, &settings.filter);
        if has_density {
            controls.add(
                Group::More,
                "method.paths",
                "Backward paths",
                Input::count(settings.paths, PARTICLES),
            );
        }
    }

    fn layout(&self) -> Layout {
        let cells = [(SMOOTHER, 0, 0..1), (BY_LAG, 1, 0..1), (ERRORS, 0, 1..2), (DISTINCT, 0, 2..3)];
        Layout::new(&[3.0, 1.1], &[3.3, 1.1, 1.1], (1, 1..3), cells)
    }

    fn panels(&self) -> Vec<Panel> {
        let data = Some(DATA).filter(|_| self.run().problem.description.has_data);
        [SMOOTHER, HINDSIGHT, ERRORS, DISTINCT, BY_LAG].into_iter().chain(data).collect()
    }

    fn lacks(&self, panel: Panel, at: &Viewpoint) -> bool {
        let timeline = Timeline::new(&self.series, &self.recorded.smoothing, at);
        [ERRORS, BY_LAG].contains(&panel) && timeline.has_all_answers && timeline.exact_smoother().is_none()
    }

    fn draw(&self, panel: &str, at: &Viewpoint, display: &mut DisplayList) {
        let snapshot = self.snapshot(at);
        draw_panel(panel, &snapshot, display);
        timeline::draw_panel(panel, &snapshot, display);
    }

    fn report(&self, at: &Viewpoint) -> Report {
        report::report(&self.snapshot(at), self.pace().has_phases, self.subject)
    }

    fn recorded(&self, _is_pinned: bool) -> Option<&dyn RecordedRun> {
        Some(&self.recorded)
    }

    fn drag(&self, handle: Handle, to: Option<Point>, latest: &Problem) -> Option<Edit> {
        observations::dragged(handle, to, latest)
    }
}
