//! A run of the particle filter.

mod checkpoints;
mod coalescence;
mod frame;
mod gain;
mod lineage;
mod point_strip;
mod recorder;
mod statistics;
mod subject;
mod variance;

pub use coalescence::{ChosenBar, Coalescence};
pub use frame::{CompactParticle, Frame, Particle, WHOLE_LIMIT, families_of, family_of};
pub use gain::{Gain, RecordGain};
pub use lineage::Column;
pub use recorder::RecordFilter;
pub use statistics::{FILTER_MEASURES, FILTER_STATISTICS};
pub use subject::{Estimate, Subject};
pub use variance::VARIANCE_STATISTICS;

use super::{Measure, Position, RecordedRun, Results, Run, read_in};
use crate::jobs::{ExactExtras, Job, Jobs, Schedule, SolveExact};
use engine::diagnostics::Diagnostic;
use engine::reduction::Reduction;
use engine::run::FilterSettings;
use engine::variance::Function;
use engine::variance::allocation::over_particles;
use scene::{Problem, SceneError, check_tree};
use std::rc::Rc;

pub struct RecordedFilter {
    pub run: Run,
    pub settings: FilterSettings,
    /// The job that records the frames. A study has none.
    pub frames: Option<Job<Vec<Rc<Frame>>>>,
    /// The estimate whose variance the statistics describe.
    pub function: Function,
    /// The job that compares a reduction of variance with the bootstrap filter, and its number of particles.
    pub gain: Option<(Job<Vec<f64>>, usize)>,
}

impl RecordedFilter {
    pub fn new(run: Run, settings: &FilterSettings, frames: Option<Job<Vec<Rc<Frame>>>>) -> Self {
        Self { run, settings: settings.clone(), frames, function: Function::default(), gain: None }
    }

    /// Also measures the gain, if the filter reduces its variance.
    pub fn with_gain(self, jobs: &mut Jobs) -> Self {
        let (problem, settings) =
            (&self.run.problem, RecordGain::settings(&self.run.problem, &self.settings));
        let scene = scene::Scene { variance: None, ..problem.scene.clone() };
        let request = || (jobs.request(RecordGain, &scene, &settings), settings.particles.largest());
        Self { gain: (settings.reduction != Reduction::None).then(request), ..self }
    }

    pub fn request(
        problem: Problem,
        settings: &FilterSettings,
        task: RecordFilter,
        jobs: &mut Jobs,
    ) -> Result<Self, SceneError> {
        // Up to this size the frames themselves hold the tree.
        let lineages = task.lineages && settings.particles.largest() > WHOLE_LIMIT;
        if lineages && !problem.is_open_ended() && problem.scene.recorded().is_none() {
            check_tree(settings, Schedule::new(problem.steps()).frames(), settings.has_exact_terms())?;
        }
        let wanted = if problem.scene.variance.is_some() { ExactExtras::Terms } else { ExactExtras::Nothing };
        let answers = SolveExact::request(jobs, &problem.scene, wanted).id;
        let task = RecordFilter { lineages, bar: task.bar.filter(|_| lineages), ..task };
        let frames = match task.is_incremental(&problem, settings) {
            true => jobs.request_incremental(task, &problem, settings),
            false => jobs.request(task, &problem.scene, settings),
        };
        Ok(Self::new(Run { problem, main: frames.id, answers }, settings, Some(frames)))
    }
}

pub type FilterResults<'a> = Results<'a, RecordedFilter>;

impl<'a> FilterResults<'a> {
    pub fn frames(&self) -> &'a [Rc<Frame>] {
        self.recorded.frames.as_ref().map_or(&[], |job| self.jobs.recording(job).as_slice())
    }

    pub fn gain(&self) -> Option<Gain> {
        let (job, particles) = self.recorded.gain.as_ref()?;
        Gain::of(self.jobs.recording(job).as_slice(), *particles)
    }

    /// Returns the mean number of particles, by which V is scaled to compare it with the terms.
    pub fn mean_count(&self) -> f64 {
        self.recorded.settings.particles.mean()
    }

    /// Returns Σ v_{p,n}/c_p, where c_p is N_p divided by the mean number of particles.
    pub fn total_of(&self, terms: &[f64]) -> f64 {
        let particles = &self.recorded.settings.particles;
        self.mean_count() * over_particles(terms, |frame| particles.at(self.schedule().step_of(frame)))
    }
}

impl RecordedRun for RecordedFilter {
    fn run(&self) -> &Run {
        &self.run
    }

    fn measures(&self) -> &'static [Measure] {
        FILTER_MEASURES
    }

    fn statistic(&self, name: &str, jobs: &Jobs) -> Option<f64> {
        let results = self.results(jobs);
        read_in(FILTER_STATISTICS, name, &results).or_else(|| {
            self.run.problem.scene.variance.and_then(|_| read_in(VARIANCE_STATISTICS, name, &results))
        })
    }

    fn diagnostics_until(&self, position: Position, jobs: &Jobs) -> Vec<Diagnostic> {
        let results = self.results(jobs);
        let frames = results.frames();
        let Some(latest) = frames.iter().take(position.weighted_frames()).next_back() else {
            return Vec::new();
        };
        let log_likelihood = self.run.problem.scene.has_log_weights().then_some(latest.log_likelihood);
        let comparison =
            results.compare_with_exact(position, log_likelihood, |frame| Some(&frames.get(frame)?.mean[..]));
        latest.diagnostics.iter().cloned().chain(comparison.diagnostic()).collect()
    }
}
