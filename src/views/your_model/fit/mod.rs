//! The step Fit: maximum likelihood by iterated filtering.

mod panels;
mod report;
mod surface;

pub use panels::PANELS;
pub use surface::RecordSurface;

use super::controls::add_keep;
use super::options::Options;
use super::{Analysis, Step};
use crate::display::{Controls, Edit, Group, Input, Panel, Report, Run, extends, priors_value};
use crate::jobs::{Job, Jobs};
use crate::runs::RecordedRun;
use crate::runs::fit::{FitResults, RecordedFit, pass_schedule};
use chart::DisplayList;
use engine::diagnostics::Diagnostic;
use engine::fitting::exact::ExactMaximum;
use engine::fitting::{CurveKind, If2Settings};
use panels::{CLIMB, PROFILE, PROGRESS, SLICE};
use scene::{Effort, Problem, Scene, Settings};
use serde_json::json;
use surface::{LikelihoodSurface, Span};

/// The unknown on the horizontal axis, and the one on the vertical axis if there are several.
type AxesShown = (usize, Option<usize>);

pub struct FitStep {
    recorded: RecordedFit,
    /// The scene with the profile that the picture needs.
    scene: Scene,
    picture: Panel,
    /// It is `None` if there are no unknowns.
    axes_shown: Option<AxesShown>,
    surface: Option<Job<Vec<LikelihoodSurface>>>,
}

pub struct FitSnapshot<'a> {
    base: Analysis<'a>,
    results: FitResults<'a>,
    axes_shown: Option<AxesShown>,
    surface: Option<&'a LikelihoodSurface>,
}

extends!(FitSnapshot: Analysis);

impl<'a> FitSnapshot<'a> {
    fn label(&self, unknown: usize) -> &'a str {
        self.problem.scene.model.parameter(&self.settings.unknowns[unknown]).label
    }

    fn exact_maximum(&self) -> Option<&'a ExactMaximum> {
        self.results.exact()?.ok().filter(|_| self.shows_exact())
    }
}

impl FitStep {
    pub fn request(problem: Problem, options: &Options, settings: &If2Settings, jobs: &mut Jobs) -> Self {
        let count = settings.unknowns.len();
        let axes_shown = count.checked_sub(1).map(|last| {
            let (across, up) = (options.across.min(last), options.up.min(last));
            (across, (count > 1).then_some(if up == across { (across + 1) % count } else { up }))
        });
        let picture = options.picture_among(PANELS);
        // A profile is expensive, so it is computed only if the scene lists it or the picture shows it.
        let mut settings = settings.clone();
        let shown =
            axes_shown.filter(|_| picture == PROFILE).map(|(across, _)| settings.unknowns[across].clone());
        settings.profile = settings
            .unknowns
            .iter()
            .filter(|&name| settings.profile.contains(name) || shown.as_ref() == Some(name))
            .cloned()
            .collect();
        let scene = Scene { method: settings.method(), ..problem.scene.clone() };
        let recorded = RecordedFit::request(problem, &settings, jobs);
        let mut step = Self { recorded, scene, picture, axes_shown, surface: None };
        step.advance(jobs);
        step
    }

    fn snapshot<'a>(&'a self, base: Analysis<'a>) -> FitSnapshot<'a> {
        let surface = self.surface.as_ref().and_then(|job| base.jobs.recording(job).first());
        FitSnapshot { base, results: self.recorded.results(base.jobs), axes_shown: self.axes_shown, surface }
    }

    fn add_axes(&self, controls: &mut Controls) {
        let (Some((across, Some(up))), model) = (self.axes_shown, &self.scene.model) else { return };
        let unknowns = &self.recorded.fit.settings.unknowns;
        let labels = || unknowns.iter().map(|name| model.parameter(name).label).enumerate();
        if [SLICE, PROFILE].contains(&self.picture) {
            controls.add(Group::Tools, "options.across", "Parameter", Input::choice(across, labels()));
        } else if self.picture == CLIMB && unknowns.len() > 2 {
            controls.add(Group::Tools, "options.across", "Horizontal axis", Input::choice(across, labels()));
            let others = labels().filter(|(unknown, _)| *unknown != across);
            controls.add(Group::Tools, "options.up", "Vertical axis", Input::choice(up, others));
        }
    }
}

impl Step for FitStep {
    fn run(&self) -> &Run {
        &self.recorded.run
    }

    fn pictures(&self) -> Vec<Panel> {
        PANELS.to_vec()
    }

    fn add_controls(&self, _: &Options, controls: &mut Controls) {
        self.add_axes(controls);
        let (problem, settings) = (&self.recorded.run.problem, &self.recorded.fit.settings);
        if self.axes_shown.is_some() {
            controls.add(Group::Tools, "adopt", "Use these estimates", Input::button(true));
        }
        add_keep(controls);
        for (name, title) in
            [("pmmh", "PMMH"), ("smc2", "SMC²")].into_iter().filter(|_| self.axes_shown.is_some())
        {
            let method = json!({ "name": name, "priors": priors_value(&problem.priors_of(settings)) });
            controls.add(
                Group::Tools,
                format!("continue.{name}"),
                format!("Posterior by {title}"),
                Input::button(method),
            );
        }
    }

    fn draw(&self, panel: &str, analysis: Analysis, display: &mut DisplayList) {
        panels::draw_panel(panel, &self.snapshot(analysis), display);
    }

    fn report(&self, analysis: Analysis) -> Report {
        report::report(&self.snapshot(analysis), &self.times())
    }

    fn diagnostics(&self, analysis: Analysis) -> Vec<Diagnostic> {
        self.recorded.results(analysis.jobs).diagnostics()
    }

    fn statistic(&self, name: &str, analysis: Analysis) -> Option<f64> {
        self.recorded.statistic(name, analysis.jobs)
    }

    fn effort(&self, of_fit: Effort) -> Effort {
        of_fit
    }

    fn is_long(&self) -> bool {
        true
    }

    fn times(&self) -> Vec<usize> {
        pass_schedule(&self.recorded.job_settings).framed_steps()
    }

    /// A slice or a profile does not change with the playhead, so it shows the progress of the work instead.
    fn trials(&self, jobs: &Jobs) -> Option<(usize, usize)> {
        (![CLIMB, PROGRESS].contains(&self.picture)).then(|| self.recorded.progress(jobs))
    }

    fn advance(&mut self, jobs: &mut Jobs) {
        self.recorded.advance(jobs);
        let results = self.recorded.results(jobs);
        let is_due = self.surface.is_none() && self.picture == CLIMB;
        if let (Some((across, up)), Some(maximum)) = (self.axes_shown.filter(|_| is_due), results.maximum()) {
            let span = |unknown| Span::of_searches(&results, unknown);
            let task =
                RecordSurface { estimate: maximum.values.clone(), across: span(across), up: up.map(span) };
            self.surface = Some(jobs.request(task, &self.scene, &self.recorded.job_settings));
        }
    }

    fn scene_of_pictures(&self) -> Option<&Scene> {
        Some(&self.scene)
    }

    fn best_settings(&self, analysis: Analysis) -> Option<Edit> {
        let (values, model) = (&self.recorded.results(analysis.jobs).maximum()?.values, &self.scene.model);
        // Four figures are easy to read, but a value near an end of its range needs more to stay apart from it.
        let rounded = |(parameter, &value): (&engine::fitting::FreeParameter, &f64)| {
            let room = (value - parameter.range.low).min(parameter.range.high - value).min(value.abs());
            let candidates =
                (3..16).filter_map(|decimals| format!("{value:.decimals$e}").parse::<f64>().ok());
            candidates.into_iter().find(|near| (near - value).abs() <= 1e-3 * room).unwrap_or(value)
        };
        let values = self.recorded.fit.parameters.iter().zip(values).map(rounded);
        let (unknowns, results) = (&analysis.settings.unknowns, self.recorded.results(analysis.jobs));
        let mut scene = self.recorded.run.problem.scene.to_value();
        scene["model"] = json!(model.with(unknowns.iter().map(String::as_str).zip(values))?);
        // A default prior follows the value. An estimate that the data do not bound is no guide to the scale.
        for (index, unknown) in self.recorded.run.problem.priors_of(analysis.settings).into_iter().enumerate()
        {
            let is_open = results
                .complete_curve(CurveKind::Slice, index)
                .is_some_and(|slice| slice.interval.contains(&None));
            if is_open {
                scene["method"]["priors"][unknown.name] = json!(unknown.prior);
            }
        }
        Some(Edit::scene("estimates", json!([scene["model"], scene["method"]["priors"]])))
    }
}
