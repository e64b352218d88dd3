//! A setup whose jobs have been started.

use super::LoadedSetup;
use super::sweep::SweepDesign;
use crate::display::{Setup, View};
use crate::jobs::{Axes, Clock, JobId, Jobs, Shard, TaskEntry, Worker};
use crate::views::VIEWS;
use scene::SceneError;

pub fn start_worker(spec: &str, clock: Clock) -> Result<Worker, SceneError> {
    static APP_TASKS: [TaskEntry; 1] = [TaskEntry::of::<Shard<SweepDesign>>()];
    let of_views = VIEWS.iter().flat_map(|view| view.tasks);
    Worker::new(spec, of_views.chain(crate::runs::TASKS).chain(&APP_TASKS), clock)
}

pub struct ActiveRun {
    pub setup: Setup,
    pub view: Box<dyn View>,
    pub scale_mismatch: Option<String>,
    pub job_ids: Vec<JobId>,
}

impl ActiveRun {
    pub fn start(loaded: &LoadedSetup, jobs: &mut Jobs) -> Self {
        let LoadedSetup { setup, view } =
            LoadedSetup::with_jobs(loaded.setup.clone(), loaded.problem().clone(), jobs)
                .expect("it has loaded before");
        Self { setup, view, scale_mismatch: loaded.scale_mismatch(), job_ids: jobs.take_requested() }
    }

    pub fn advance(&mut self, jobs: &mut Jobs) {
        self.view.advance(jobs);
        self.job_ids.extend(jobs.take_requested());
    }

    /// Returns whether this frame can be drawn in full, or with `None`, whether anything can be drawn at all.
    pub fn has_reached(&self, frame: Option<usize>, jobs: &Jobs) -> bool {
        let Some(frame) = frame else { return jobs.has_reached(self.view.run().main, 0) };
        let mut runs = [self.view.run()].into_iter().chain(self.view.pinned());
        runs.all(|run| jobs.has_reached(run.main, frame) && jobs.has_reached(run.answers, frame))
    }

    /// Returns the run's axes. They also hold the pinned run if both runs have the same model.
    pub fn axes(&self, jobs: &Jobs) -> Option<Axes> {
        let mut axes = jobs.progress(self.view.run().main).axes.clone()?;
        let alike =
            self.view.pinned().filter(|run| run.problem.scene.model.name() == self.setup.scene.model.name());
        if let Some(other) = alike.and_then(|run| jobs.progress(run.main).axes.as_ref()) {
            for (extent, other) in axes.extents.iter_mut().zip(other.extents) {
                *extent = extent.including([other.low, other.high]);
            }
        }
        let (across, up): (Vec<f64>, Vec<f64>) = self.view.outlying(jobs).into_iter().unzip();
        for (extent, places) in axes.extents.iter_mut().zip([across, up]) {
            // A place that is further away is left out, because it would make the run itself too small to see.
            let (near, margin) = (extent.padded(5.0), 0.2 * extent.span());
            *extent = extent.including(
                places
                    .into_iter()
                    .filter(|&place| near.contains(place))
                    .flat_map(|place| [place - margin, place + margin]),
            );
        }
        Some(axes)
    }

    pub fn is_finished(&self, jobs: &Jobs) -> bool {
        self.job_ids.iter().all(|&job| jobs.progress(job).is_finished)
            && self.view.trials(jobs).is_none_or(|(done, planned)| done == planned)
    }
}
