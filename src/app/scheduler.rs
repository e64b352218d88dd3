//! Decides which jobs run, and when a new setup replaces the one on screen.
//!
//! A change to the document starts new jobs. The old picture stays on screen until they have something to show, so a
//! bad or slow change never leaves the screen blank.

use super::active_run::ActiveRun;
use super::{Document, Interaction};
use crate::display::{Moment, PHASES};
use crate::jobs::{Axes, JobId, Jobs};
use serde::Serialize;
use std::collections::VecDeque;

/// The time that a new setup may take to reach the playhead before it is shown as it is, or dropped for a newer one.
const SWAP_TIMEOUT_MS: f64 = 120.0;
/// The same time while a mark is dragged. It is longer, because the effect of the drag shows only at the playhead.
const DRAG_SWAP_TIMEOUT_MS: f64 = 1500.0;
/// The number of finished long runs that keep their results after they have left the screen.
const MAX_CACHED: usize = 4;

pub struct Scheduler {
    jobs: Jobs,
    /// The document's revision when jobs were last started.
    started_revision: Option<u64>,
    shown: Option<ActiveRun>,
    /// The run that will replace the shown one, and the time at which it was started.
    incoming: Option<(ActiveRun, f64)>,
    /// The jobs of the last long runs that finished, newest first. Going back to such a run does not repeat it.
    cached: VecDeque<Vec<JobId>>,
    axes: Option<Axes>,
}

/// The range of the playhead, and the state of the work.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Status {
    /// The playhead's last position.
    pub end: usize,
    /// The last position that has been computed.
    pub reached: usize,
    /// The phase of each step that is shown when phases are not played.
    pub rest: usize,
    pub has_phases: bool,
    /// Whether a newer setup is waiting to be shown.
    pub is_changing: bool,
    /// The numbers of trials done and planned, if a study is shown.
    pub trials: Option<(usize, usize)>,
    /// Whether work was stopped before it was done.
    pub is_cancelled: bool,
    /// Whether the work is long enough to need a Cancel button.
    pub can_cancel: bool,
    pub is_held: bool,
    /// Whether the run was made elsewhere, and so has no seed.
    pub is_recorded: bool,
    /// A sentence that says how the user's data differs from the model's scale.
    pub scale_mismatch: Option<String>,
    /// The jobs that should be running.
    pub jobs: Vec<JobId>,
}

impl Scheduler {
    /// `shards` is the number of workers that share a study.
    pub(super) fn new(shards: usize) -> Self {
        let jobs = Jobs::new(shards);
        Self {
            jobs,
            started_revision: None,
            shown: None,
            incoming: None,
            cached: VecDeque::new(),
            axes: None,
        }
    }

    pub(super) fn jobs(&self) -> &Jobs {
        &self.jobs
    }

    pub(super) fn shown(&self) -> Option<&ActiveRun> {
        self.shown.as_ref()
    }

    pub(super) fn axes(&self) -> Option<&Axes> {
        self.axes.as_ref()
    }

    fn is_stale(&self, document: &Document) -> bool {
        self.started_revision != Some(document.revision())
    }

    /// Returns whether the run on screen is of the document's setup, and is finished.
    pub(super) fn has_finished(&self, document: &Document) -> bool {
        !self.is_stale(document)
            && self.incoming.is_none()
            && self.shown().is_some_and(|shown| shown.is_finished(&self.jobs))
    }

    pub(super) fn update(
        &mut self,
        document: &Document,
        interaction: &Interaction,
        now_ms: f64,
        playhead: f64,
    ) -> Status {
        if document.is_held() {
            self.show(None);
            self.incoming = None;
            let jobs = self.jobs.keep_only(&[], &self.cached_jobs());
            return Status { is_held: true, jobs, ..Status::default() };
        }
        let timeout_ms = if interaction.is_dragging_mark() { DRAG_SWAP_TIMEOUT_MS } else { SWAP_TIMEOUT_MS };
        self.swap_if_ready(now_ms, timeout_ms, playhead);
        let may_start = self.incoming.as_ref().is_none_or(|(_, started)| now_ms - started > timeout_ms);
        if self.is_stale(document) && may_start {
            self.incoming = Some((ActiveRun::start(document.loaded(), &mut self.jobs), now_ms));
            self.started_revision = Some(document.revision());
            self.swap_if_ready(now_ms, timeout_ms, playhead);
        }
        if let Some(shown) = self.shown.as_mut().filter(|_| self.incoming.is_none()) {
            shown.advance(&mut self.jobs);
        }
        let on_screen = self.shown.as_ref().map_or(&[][..], |shown| &shown.job_ids);
        let wanted = self.incoming.as_ref().map_or(on_screen, |(incoming, _)| &incoming.job_ids);
        let jobs = self.jobs.keep_only(wanted, &[on_screen, &self.cached_jobs()].concat());
        let is_changing = (self.incoming.is_some() && !jobs.is_empty()) || self.is_stale(document);
        let Some(shown) = &self.shown else { return Status { jobs, is_changing, ..Status::default() } };

        if let Some(fresh) = shown.axes(&self.jobs) {
            self.axes = self.axes.take().filter(|axes| interaction.keeps_axes(axes, &fresh)).or(Some(fresh));
        }
        let (progress, pace) = (self.jobs.progress(shown.view.run().main), shown.view.pace());
        let position = |frames: usize| PHASES * frames.saturating_sub(1) + pace.rest as usize;
        Status {
            end: position(if progress.is_finished { progress.frames } else { shown.view.times().len() }),
            reached: position(progress.frames),
            rest: pace.rest as usize,
            has_phases: pace.has_phases,
            is_changing,
            is_held: false,
            is_recorded: shown.setup.scene.recorded().is_some(),
            scale_mismatch: shown.scale_mismatch.clone(),
            trials: shown.view.trials(&self.jobs),
            is_cancelled: self.jobs.is_any_abandoned(),
            can_cancel: pace.is_long,
            jobs,
        }
    }

    fn swap_if_ready(&mut self, now_ms: f64, timeout_ms: f64, playhead: f64) {
        let wanted = |started: f64| {
            (now_ms - started <= timeout_ms).then(|| Moment::at(playhead, usize::MAX / 4).frame)
        };
        if let Some((incoming, _)) =
            self.incoming.take_if(|(incoming, started)| incoming.has_reached(wanted(*started), &self.jobs))
        {
            self.show(Some(incoming));
        }
    }

    fn show(&mut self, next: Option<ActiveRun>) {
        if let Some(previous) = std::mem::replace(&mut self.shown, next)
            && previous.view.pace().is_long
            && previous.is_finished(&self.jobs)
        {
            self.cached.retain(|jobs| *jobs != previous.job_ids);
            self.cached.push_front(previous.job_ids);
            self.cached.truncate(MAX_CACHED);
        }
    }

    fn cached_jobs(&self) -> Vec<JobId> {
        self.cached.iter().flatten().copied().collect()
    }

    /// Returns what to send a worker for this job, and forgets anything that an earlier attempt delivered.
    pub fn job_spec(&mut self, job: JobId) -> Option<String> {
        self.jobs.begin(job)
    }

    /// Returns a specification for each worker that should share the job.
    pub fn team_specs(&mut self, job: JobId) -> Vec<String> {
        self.jobs.begin_in_team(job)
    }

    pub fn kind(&self, job: JobId) -> Option<String> {
        self.jobs.kind(job)
    }

    pub fn receive(&mut self, job: JobId, encoded: &[u8]) -> Result<(), postcard::Error> {
        self.jobs.receive(job, encoded)
    }

    /// Stops asking for these jobs, and keeps what they have delivered.
    pub fn abandon(&mut self, jobs: &[JobId]) {
        self.jobs.set_abandoned(|job| jobs.contains(&job), true);
    }

    pub fn resume(&mut self) {
        self.jobs.set_abandoned(|_| true, false);
    }

    /// Returns a row for each finished run of the sweep on screen.
    pub fn sweep_csv(&self) -> Option<String> {
        self.shown()?.view.csv(&self.jobs)
    }
}
