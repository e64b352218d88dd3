//! Conditional SMC: a chain whose states are whole paths.

mod pictures;
mod report;

use super::edit::add_method_choice;
use super::timeline::{self, DATA, PATHS, Timeline};
use crate::display::{
    Controls, Edit, Group, Input, Layout, ModelOffer, PARTICLES, Pace, Panel, Report, Run, Setup, View,
    Viewpoint, WholeSeries, extends, layer, observations, panels,
};
use crate::jobs::{Jobs, framed_iterations};
use crate::runs::RecordedRun;
use crate::runs::conditional::{PathFrame, RecordedPaths, columns};
use chart::{DisplayList, Handle, Point};
use engine::smoothing::conditional::CsmcSettings;
use models::parameters::Slider;
use scene::Problem;

panels! {
    PathSnapshot:
    CONDITIONAL = "conditional", Large "One iteration", pictures::draw_iteration, "The reference path through the particles, and the new path that is drawn from their ancestor tree", &[layer::OBSERVATIONS, layer::TRUTH, layer::PARTICLES, PATHS, layer::EXACT];
    PILE = "pile", Wide "All the paths", pictures::draw_all_paths, "The paths that the chain has drawn so far, with the exact smoother", &[layer::OBSERVATIONS, layer::TRUTH, PATHS, layer::ESTIMATE, layer::EXACT];
    UPDATE_RATE = "update-rate", Strip "Update rate", pictures::draw_update_rate, "How often each step of the path has changed";
}

pub struct PathSnapshot<'a> {
    base: Timeline<'a>,
    settings: CsmcSettings,
    columns: &'a [usize],
    frames: &'a [PathFrame],
}

extends!(PathSnapshot: Timeline);

impl<'a> PathSnapshot<'a> {
    fn frame(&self) -> Option<&'a PathFrame> {
        self.frames.get(self.now.frame)
    }

    fn is_burning_in(&self) -> bool {
        self.frame().is_some_and(|frame| frame.iteration <= self.settings.burn_in)
    }

    /// Returns the number of iterations in the estimate.
    fn sample_size(&self) -> usize {
        let skipped = if self.is_burning_in() { 0 } else { self.settings.burn_in };
        self.frame().map_or(0, |frame| frame.iteration - skipped)
    }

    fn error(&self, frame: &PathFrame) -> Option<f64> {
        frame.estimate.error_from(self.exact_smoother()?)
    }
}

struct PathView {
    recorded: RecordedPaths,
    series: WholeSeries,
    columns: Vec<usize>,
    /// Whether the large picture shows all the paths. That picture has no phases.
    shows_all_paths: bool,
}

pub fn open(setup: &Setup, problem: Problem, settings: CsmcSettings, jobs: &mut Jobs) -> Box<dyn View> {
    let (series, columns) = (WholeSeries::of(&problem), columns(problem.steps()));
    let shows_all_paths =
        setup.stage.panels.is_some() && !setup.stage.lists(CONDITIONAL) && setup.stage.lists(PILE);
    Box::new(PathView {
        recorded: RecordedPaths::request(problem, settings, jobs),
        series,
        columns,
        shows_all_paths,
    })
}

impl PathView {
    fn snapshot<'a>(&'a self, at: &Viewpoint<'a>) -> PathSnapshot<'a> {
        let frames = at.jobs.recording(&self.recorded.frames);
        PathSnapshot {
            base: Timeline::new(&self.series, &self.recorded.smoothing, at),
            settings: self.recorded.settings,
            columns: &self.columns,
            frames,
        }
    }
}

impl View for PathView {
    fn run(&self) -> &Run {
        &self.recorded.smoothing.run
    }

    fn pace(&self) -> Pace {
        Pace { has_phases: !self.shows_all_paths, ..Pace::LONG }
    }

    fn times(&self) -> Vec<usize> {
        framed_iterations(self.recorded.settings.length())
    }

    fn add_controls(&self, _: &Setup, controls: &mut Controls) {
        let (settings, problem) = (self.recorded.settings, &self.run().problem);
        add_method_choice(controls, "csmc");
        let particles = Input::count(settings.particles, Slider { high: 10_000.0, ..PARTICLES });
        controls.add(Group::Method, "method.particles", "Particles N", particles);
        if problem.why_no_density().is_none() {
            let switch = Input::Switch { value: settings.ancestor_sampling };
            controls.add(Group::Method, "method.ancestorSampling", "Ancestor sampling", switch);
        }
        controls.add_chain_length(settings.iterations, settings.burn_in);
        controls.add_source(problem, ModelOffer::ANY);
    }

    fn layout(&self) -> Layout {
        Layout::stacked(&[CONDITIONAL, PILE, UPDATE_RATE], &[2.3, 2.0, 1.0])
    }

    fn panels(&self) -> Vec<Panel> {
        let data = Some(DATA).filter(|_| self.run().problem.description.has_data);
        PANELS.iter().copied().chain(data).collect()
    }

    fn draw(&self, panel: &str, at: &Viewpoint, display: &mut DisplayList) {
        let snapshot = self.snapshot(at);
        draw_panel(panel, &snapshot, display);
        timeline::draw_panel(panel, &snapshot, display);
    }

    fn report(&self, at: &Viewpoint) -> Report {
        report::report(&self.snapshot(at), self.shows_all_paths)
    }

    fn recorded(&self, _is_pinned: bool) -> Option<&dyn RecordedRun> {
        Some(&self.recorded)
    }

    fn drag(&self, handle: Handle, to: Option<Point>, latest: &Problem) -> Option<Edit> {
        observations::dragged(handle, to, latest)
    }
}
