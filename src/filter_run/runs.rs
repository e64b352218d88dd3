//! The jobs of a filter's run, and of any run that it is compared with.

use super::{FilterSnapshot, add_filter_controls};
use crate::display::matching::{reorder_series, reorder_states};
use crate::display::{Controls, Run, Viewpoint};
use crate::jobs::{Job, Jobs};
use crate::runs::RecordedRun;
use crate::runs::filter::RecordedFilter;
use crate::runs::filter::{Frame, RecordFilter};
use engine::run::FilterSettings;
use engine::variance::Function;
use models::ModelChoice;
use scene::{Data, Problem, Scene, SceneError, Settings};
use std::rc::Rc;

pub struct FilterRuns {
    current: RecordedFilter,
    pinned: Option<RecordedFilter>,
    names: Option<[String; 2]>,
}

impl FilterRuns {
    pub fn request(
        problem: Problem,
        settings: &FilterSettings,
        pinned: Option<&Scene>,
        task: RecordFilter,
        jobs: &mut Jobs,
    ) -> Result<Self, SceneError> {
        let pinned = pinned.map(|pinned| on_same_data(pinned, &problem)).transpose()?;
        let current = RecordedFilter::request(problem, settings, task, jobs)?.with_gain(jobs);
        let request = |scene: Scene| {
            let settings = FilterSettings::of(&scene.method).cloned();
            let settings = settings.ok_or_else(|| SceneError::new("pinned.method.name", "must be filter"))?;
            RecordedFilter::request(Problem::new(scene)?, &settings, task, jobs)
        };
        let pinned = pinned.map(request).transpose()?;
        let named = |pinned| {
            super::compare::names(
                [pinned, &current].map(|filter: &RecordedFilter| (&filter.run.problem, &filter.settings)),
            )
        };
        Ok(Self { names: pinned.as_ref().map(named), current, pinned })
    }

    /// Wraps frames that do not come from a filter. A study passes `None`, since it has no frames.
    pub fn of(run: Run, settings: &FilterSettings, frames: Option<Job<Vec<Rc<Frame>>>>) -> Self {
        Self { current: RecordedFilter::new(run, settings, frames), pinned: None, names: None }
    }

    /// Chooses the estimate whose variance both runs report.
    pub fn estimating(mut self, function: Function) -> Self {
        self.pinned.iter_mut().chain([&mut self.current]).for_each(|filter| filter.function = function);
        self
    }

    pub fn recorded(&self, is_pinned: bool) -> &RecordedFilter {
        self.pinned.as_ref().filter(|_| is_pinned).unwrap_or(&self.current)
    }

    pub fn run(&self) -> &Run {
        &self.current.run
    }

    pub fn pinned(&self) -> Option<&Run> {
        self.pinned.as_ref().map(|filter| &filter.run)
    }

    pub fn names(&self) -> Option<&[String; 2]> {
        self.names.as_ref()
    }

    pub fn add_controls(&self, controls: &mut Controls) {
        add_filter_controls(controls, &self.run().problem, &self.current.settings);
    }

    pub fn snapshot<'a>(&'a self, at: &Viewpoint<'a>) -> FilterSnapshot<'a> {
        let mut base = at.snapshot(self.run());
        let name = |run: usize| self.names().map(|names| names[run].as_str());
        base.name = name(1);
        let other = self.pinned.as_ref().map(|pinned| {
            let mut other = at.snapshot(&pinned.run);
            (other.name, other.is_pinned, other.selected) = (name(0), true, None);
            if other.problem.scene.model.name() != base.problem.scene.model.name() {
                other.axes = other.progress.axes.as_ref().unwrap_or(other.axes);
            }
            (other, pinned.results(at.jobs))
        });
        let current = FilterSnapshot::new((base, self.current.results(at.jobs)), other);
        current.of_other().filter(|_| at.is_pinned).unwrap_or(current)
    }
}

/// Returns the pinned scene with the data of the current scene.
fn on_same_data(pinned: &Scene, current: &Problem) -> Result<Scene, SceneError> {
    let misfit = |error: SceneError| {
        SceneError::new(
            "The pinned run",
            format!("cannot follow this change, because {} {}. Unpin it first", error.field, error.problem),
        )
    };
    let mut pinned = pinned.clone();
    if let (ModelChoice::Custom(model), Some(other)) = (&mut pinned.model, current.scene.model.custom()) {
        let place = |&component: &usize| {
            model.program.states().iter().position(|name| *name == other.program.states()[component])
        };
        model.focus = other.focus.iter().map(place).collect::<Option<_>>().unwrap_or(model.focus.clone());
    }
    let description = scene::build(&pinned.model)?.describe();
    if description.planar != current.description.planar
        || description.observations.len() != current.description.observations.len()
    {
        return Err(SceneError::new(
            "The pinned run",
            "cannot share axes and data with this model. Unpin it first",
        ));
    }
    if description.has_data != current.description.has_data {
        return Err(SceneError::new("The pinned run", "cannot share data with this model. Unpin it first"));
    }
    let data = match &current.scene.data {
        Data::Builtin { .. } => current.scene.data.for_model(&description),
        _ if !description.has_data => current.scene.data.clone(),
        _ if pinned.model == current.scene.model => current.scene.data.clone(),
        _ => {
            let mut dataset = current.data.for_model(&description);
            if let Some((from, to)) = current.scene.model.custom().zip(pinned.model.custom()) {
                reorder_series(&mut dataset, from.program.series(), to.program.series());
                reorder_states(&mut dataset, from.program.states(), to.program.states());
            }
            Data::Values(dataset)
        }
    };
    Scene::from_value(&Scene { data, variance: current.scene.variance, ..pinned }.to_value()).map_err(misfit)
}
