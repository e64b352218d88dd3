//! The view Your model: one analysis, from the data to a conclusion, in steps that share a model and its parameters.
//!
//! The scene's method is always iterated filtering, whose settings list the unknowns and their priors. The steps that
//! do not fit use its filter, at the model's own values.

mod check;
mod compare;
mod controls;
mod data;
mod edit;
mod filter;
mod fit;
mod forecast;
mod options;
mod series;
mod simulate;
mod texts;

use crate::display::{
    Area, Cell, Controls, Edit, Layout, Moment, Opened, Pace, Panel, Report, Run, Setup, Snapshot, View,
    ViewEntry, Viewpoint, WholeSeries, extends, observations, options_of,
};
use crate::jobs::{Jobs, TaskEntry};
use crate::runs::{self, Format, format_in};
use chart::{DisplayList, Handle, Point};
use engine::Phase;
use engine::diagnostics::Diagnostic;
use engine::fitting::If2Settings;
use options::{Options, StepName};
use scene::{Effort, Problem, Scene, Settings};

pub static ENTRY: ViewEntry = ViewEntry {
    name: "Your model",
    examples: include_str!("examples.json"),
    panels: &[
        data::PANELS,
        simulate::PANELS,
        filter::PANELS,
        fit::PANELS,
        check::PANELS,
        forecast::PANELS,
        compare::PANELS,
    ],
    shows: |method| If2Settings::of(method).is_some(),
    is_workbench: true,
    adopts: edit::adopt,
    read_options: options_of::<Options>,
    tasks: &[
        TaskEntry::of::<data::OneFrame>(),
        TaskEntry::of::<simulate::RecordSimulations>(),
        TaskEntry::of::<fit::RecordSurface>(),
    ],
    statistic_format,
    open,
    edit: edit::edit,
    follow: edit::follow,
    ..ViewEntry::PLAIN
};

fn statistic_format(name: &str) -> Option<Format> {
    format_in(runs::fit::STATISTICS, name)
        .or(format_in(check::STATISTICS, name))
        .or(format_in(forecast::STATISTICS, name))
        .or(format_in(compare::STATISTICS, name))
}

/// What every step draws from.
#[derive(Clone, Copy)]
pub struct Analysis<'a> {
    /// A snapshot at the last step of the data.
    base: Snapshot<'a>,
    /// The position of the playhead, which only a fit has.
    now: Moment,
    jobs: &'a Jobs,
    options: &'a Options,
    settings: &'a If2Settings,
}

extends!(Analysis: Snapshot);

impl Analysis<'_> {
    fn shown_series(&self) -> usize {
        self.options.series_in(self.problem)
    }
}

/// One step of the analysis, with its jobs.
trait Step {
    fn run(&self) -> &Run;

    /// Lists the pictures from which the user chooses the large one.
    fn pictures(&self) -> Vec<Panel>;

    /// Returns the strip that goes under a large picture, if it has one.
    fn companion(&self, _picture: Panel) -> Option<Panel> {
        None
    }

    fn add_controls(&self, _options: &Options, _controls: &mut Controls) {}

    fn draw(&self, panel: &str, analysis: Analysis, display: &mut DisplayList);

    fn report(&self, analysis: Analysis) -> Report;

    fn diagnostics(&self, _analysis: Analysis) -> Vec<Diagnostic> {
        Vec::new()
    }

    fn statistic(&self, _name: &str, _analysis: Analysis) -> Option<f64> {
        None
    }

    /// Returns the work of the step, given the work of one fit.
    fn effort(&self, of_fit: Effort) -> Effort {
        Effort { passes: 2.0, ..of_fit }
    }

    /// Whether the work can take long enough to need a Cancel button.
    fn is_long(&self) -> bool {
        false
    }

    fn times(&self) -> Vec<usize> {
        vec![0]
    }

    fn trials(&self, _jobs: &Jobs) -> Option<(usize, usize)> {
        None
    }

    fn advance(&mut self, _jobs: &mut Jobs) {}

    fn scene_of_pictures(&self) -> Option<&Scene> {
        None
    }

    fn best_settings(&self, _analysis: Analysis) -> Option<Edit> {
        None
    }

    fn drag(&self, handle: Handle, to: Option<Point>, latest: &Problem) -> Option<Edit> {
        observations::dragged(handle, to, latest)
    }
}

struct Workbench {
    step: Box<dyn Step>,
    options: Options,
    settings: If2Settings,
    whole: WholeSeries,
}

fn open(setup: &Setup, problem: Problem, jobs: &mut Jobs) -> Opened {
    let (options, settings) =
        (setup.options.of_view::<Options>().clone(), setup.settings::<If2Settings>()?.clone());
    let whole = WholeSeries::of(&problem);
    let step: Box<dyn Step> = match options.step {
        StepName::Data => Box::new(data::DataStep::request(problem, jobs)),
        StepName::Model | StepName::Simulate => {
            Box::new(simulate::SimulateStep::request(problem, &options, jobs))
        }
        StepName::Filter => {
            Box::new(filter::FilterStep(check::CheckedRun::request(problem, &options, &settings, jobs)))
        }
        StepName::Fit => Box::new(fit::FitStep::request(problem, &options, &settings, jobs)),
        StepName::Check => {
            Box::new(check::CheckStep(check::CheckedRun::request(problem, &options, &settings, jobs)))
        }
        StepName::Forecast => Box::new(forecast::ForecastStep::request(problem, &options, &settings, jobs)),
        StepName::Compare => Box::new(compare::CompareStep::request(problem, &options, jobs)),
    };
    Ok(Box::new(Workbench { step, options, settings, whole }))
}

impl Workbench {
    fn analysis<'a>(&'a self, at: &Viewpoint<'a>) -> Analysis<'a> {
        let (base, now) = (self.whole.snapshot(self.run(), at), at.snapshot(self.run()).moment());
        Analysis { base, now, jobs: at.jobs, options: &self.options, settings: &self.settings }
    }

    fn picture(&self) -> Panel {
        self.options.picture_among(&self.step.pictures())
    }
}

impl View for Workbench {
    fn run(&self) -> &Run {
        self.step.run()
    }

    fn pace(&self) -> Pace {
        Pace { has_phases: false, rest: Phase::Weighted, is_long: self.step.is_long() }
    }

    fn times(&self) -> Vec<usize> {
        self.step.times()
    }

    fn scene_of_pictures(&self) -> &Scene {
        self.step.scene_of_pictures().unwrap_or(&self.run().problem.scene)
    }

    fn effort(&self, of_run: Effort) -> Effort {
        self.step.effort(of_run)
    }

    fn add_controls(&self, _: &Setup, controls: &mut Controls) {
        controls::add_steps(controls, self.options.step, &self.step.pictures(), self.picture());
        self.step.add_controls(&self.options, controls);
        controls::add_model(controls, &self.run().problem, &self.settings);
    }

    /// Stacks the large picture, its strip if it has one, and the table.
    fn layout(&self) -> Layout {
        let panels: Vec<Panel> =
            [self.picture()].into_iter().chain(self.step.companion(self.picture())).collect();
        let row = |row: usize| Area { columns: 0..1, rows: row..row + 1 };
        Layout {
            columns: vec![1.0],
            rows: if panels.len() > 1 { vec![1.9, 1.1, 0.95] } else { vec![2.85, 1.1] },
            notes: Some(row(panels.len())),
            panels: panels.into_iter().zip(0..).map(|(panel, place)| Cell::new(panel, row(place))).collect(),
            is_staged: true,
        }
    }

    fn panels(&self) -> Vec<Panel> {
        let with_companion = |picture: Panel| [picture].into_iter().chain(self.step.companion(picture));
        crate::display::distinct(self.step.pictures().into_iter().flat_map(with_companion))
    }

    fn draw(&self, panel: &str, at: &Viewpoint, display: &mut DisplayList) {
        self.step.draw(panel, self.analysis(at), display);
    }

    fn report(&self, at: &Viewpoint) -> Report {
        self.step.report(self.analysis(at))
    }

    fn diagnostics(&self, at: &Viewpoint) -> Vec<Diagnostic> {
        self.step.diagnostics(self.analysis(at))
    }

    fn statistic(&self, name: &str, at: &Viewpoint) -> Option<f64> {
        self.step.statistic(name, self.analysis(at))
    }

    fn trials(&self, jobs: &Jobs) -> Option<(usize, usize)> {
        self.step.trials(jobs)
    }

    fn advance(&mut self, jobs: &mut Jobs) {
        self.step.advance(jobs);
    }

    fn best_settings(&self, at: &Viewpoint) -> Option<Edit> {
        self.step.best_settings(self.analysis(at))
    }

    fn drag(&self, handle: Handle, to: Option<Point>, latest: &Problem) -> Option<Edit> {
        self.step.drag(handle, to, latest)
    }
}
