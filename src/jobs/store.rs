//! The jobs that have been asked for, and what each has delivered. Setups that need the same job share it.

use super::{Axes, Message, Recording, Task};
use engine::Stopped;
use engine::model::Observations;
use scene::{Method, Problem, Scene, Settings};
use serde_json::{Value, json};
use std::any::Any;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

pub type JobId = u32;

/// The id of a job, with the type of its recording.
pub struct Job<R> {
    pub id: JobId,
    recording: PhantomData<R>,
}

/// The progress of a job.
#[derive(Default)]
pub struct Progress {
    pub axes: Option<Axes>,
    pub frames: usize,
    pub stopped: Option<Stopped>,
    /// The value of [`Message::Estimate`], once that has arrived.
    pub log_estimate: Option<f64>,
    pub is_finished: bool,
}

impl Progress {
    /// Whether the run's estimate shows that this exact log marginal likelihood or log evidence is wrong.
    pub fn refutes(&self, exact: f64) -> bool {
        self.log_estimate.is_some_and(|log| log > engine::exact::cross_check::highest_credible(exact))
    }
}

/// A [`Recording`] of any kind.
trait Receiver: Any {
    fn receive(&mut self, progress: &mut Progress, encoded: &[u8]) -> Result<(), postcard::Error>;

    fn has(&self, frame: usize) -> bool;

    fn keep(&mut self, frames: usize);
}

impl<R: Recording> Receiver for R {
    fn receive(&mut self, progress: &mut Progress, mut encoded: &[u8]) -> Result<(), postcard::Error> {
        while !encoded.is_empty() {
            let message;
            (message, encoded) = postcard::take_from_bytes(encoded)?;
            match message {
                Message::Axes(axes) => progress.axes = Some(axes),
                Message::Piece(piece) => self.add(piece),
                Message::Stopped(stopped) => progress.stopped = Some(stopped),
                Message::Estimate(log) => progress.log_estimate = Some(log),
                Message::Finished => progress.is_finished = true,
            }
            progress.frames = self.frame_count();
        }
        Ok(())
    }

    fn has(&self, frame: usize) -> bool {
        self.covers(frame)
    }

    fn keep(&mut self, frames: usize) {
        self.keep_first(frames);
    }
}

#[derive(PartialEq)]
struct JobSpec {
    task: &'static str,
    fields: Vec<u8>,
    scene: Scene,
}

impl JobSpec {
    fn is_alike_but_for_data(&self, other: &Self) -> bool {
        (self.task, &self.fields) == (other.task, &other.fields)
            && self.scene == Scene { data: self.scene.data.clone(), ..other.scene.clone() }
    }
}

struct Entry {
    id: JobId,
    spec: JobSpec,
    progress: Progress,
    recording: Box<dyn Receiver>,
    is_abandoned: bool,
    /// The job's observations, if a later job may reuse its frames.
    observations: Option<Arc<Observations>>,
    /// The number of frames that were copied from an earlier job.
    kept: usize,
    /// The number of workers that may share the job.
    members: usize,
}

pub struct Jobs {
    /// The jobs, oldest first.
    entries: Vec<Entry>,
    requested: Vec<JobId>,
    next: JobId,
    /// The number of workers that share a study or a large job.
    pub shards: usize,
}

impl Jobs {
    pub fn new(shards: usize) -> Self {
        Self { entries: Vec::new(), requested: Vec::new(), next: 0, shards: shards.max(1) }
    }

    /// Requests a task on `scene`, with these settings as its method.
    pub fn request<T: Task>(&mut self, task: T, scene: &Scene, settings: &T::Settings) -> Job<T::Recording> {
        let fields = postcard::to_stdvec(&task).expect("a task is plain data");
        let id = self.enter(T::NAME, fields, scene, settings.within(scene), Box::<T::Recording>::default());
        let members = T::most_workers(settings).min(self.shards);
        self.entries.iter_mut().filter(|entry| entry.id == id).for_each(|entry| entry.members = members);
        Job { id, recording: PhantomData }
    }

    /// Enters a task whose result is already known, so that no worker runs it.
    pub fn already_done<T: Task>(&mut self, scene: &Scene, recording: T::Recording) -> Job<T::Recording> {
        let id = self.enter(T::NAME, Vec::new(), scene, scene.method.clone(), Box::new(recording));
        self.entries
            .iter_mut()
            .filter(|entry| entry.id == id)
            .for_each(|entry| entry.progress.is_finished = true);
        Job { id, recording: PhantomData }
    }

    /// Requests a task that has a frame for each step, where no frame depends on later data. The job reuses the frames
    /// of
    /// an earlier job for as many steps as their data agree.
    pub fn request_incremental<T, Frame>(
        &mut self,
        task: T,
        problem: &Problem,
        settings: &T::Settings,
    ) -> Job<T::Recording>
    where
        T: Task<Recording = Vec<Rc<Frame>>>,
        Vec<Rc<Frame>>: Recording,
    {
        let (newest, observations) = (self.next, &problem.data.observations);
        let job = self.request(task, &problem.scene, settings);
        if job.id <= newest {
            return job;
        }
        let (new, earlier) = self.entries.split_last_mut().expect("it has just been entered");
        let shared = |other: &Entry| {
            let is_alike = other.spec.is_alike_but_for_data(&new.spec);
            other
                .observations
                .as_ref()
                .filter(|_| is_alike)
                .map_or(0, |earlier| earlier.shared_steps(observations).min(other.progress.frames))
        };
        if let Some((kept @ 1.., source)) =
            earlier.iter().map(|other| (shared(other), other)).max_by_key(|(kept, _)| *kept)
            && let Some(frames) = (&*source.recording as &dyn Any).downcast_ref::<T::Recording>()
        {
            (new.kept, new.recording) = (kept, Box::new(frames[..kept].to_vec()));
            new.progress =
                Progress { axes: source.progress.axes.clone(), frames: kept, ..Progress::default() };
        }
        new.observations = Some(observations.clone());
        job
    }

    fn enter(
        &mut self,
        task: &'static str,
        fields: Vec<u8>,
        scene: &Scene,
        method: Method,
        recording: Box<dyn Receiver>,
    ) -> JobId {
        // A task makes one run, or lists its own trials.
        let spec = JobSpec { task, fields, scene: Scene { method, replicates: 1, ..scene.clone() } };
        let id = self.entries.iter().find(|entry| entry.spec == spec).map(|entry| entry.id);
        let id = id.unwrap_or_else(|| {
            self.next += 1;
            let progress = Progress::default();
            self.entries.push(Entry {
                id: self.next,
                spec,
                progress,
                recording,
                is_abandoned: false,
                observations: None,
                kept: 0,
                members: 1,
            });
            self.next
        });
        self.requested.push(id);
        id
    }

    /// The jobs that have been requested since this was last called.
    pub fn take_requested(&mut self) -> Vec<JobId> {
        std::mem::take(&mut self.requested)
    }

    fn entry(&self, id: JobId) -> &Entry {
        self.entries.iter().find(|entry| entry.id == id).expect("a job is kept while its view is")
    }

    pub fn recording<R: Recording>(&self, job: &Job<R>) -> &R {
        self.recording_if(job.id).expect("a task always makes the same kind of recording")
    }

    pub fn recording_if<R: Recording>(&self, id: JobId) -> Option<&R> {
        (&*self.entry(id).recording as &dyn Any).downcast_ref()
    }

    pub fn progress(&self, id: JobId) -> &Progress {
        &self.entry(id).progress
    }

    /// Returns whether the job has sent everything about this frame.
    pub fn has_reached(&self, id: JobId, frame: usize) -> bool {
        self.progress(id).is_finished || self.entry(id).recording.has(frame)
    }

    /// Removes every job that is in neither list, and returns the unfinished jobs in `wanted`.
    pub fn keep_only(&mut self, wanted: &[JobId], shown: &[JobId]) -> Vec<JobId> {
        self.entries.retain(|entry| wanted.contains(&entry.id) || shown.contains(&entry.id));
        let is_due = |entry: &&Entry| !(entry.progress.is_finished || entry.is_abandoned);
        self.entries.iter().filter(is_due).map(|entry| entry.id).filter(|id| wanted.contains(id)).collect()
    }

    /// Returns a key that is equal for jobs that differ only in their data. A worker may keep checkpoints that help
    /// with such a job.
    pub fn kind(&self, id: JobId) -> Option<String> {
        let JobSpec { task, fields, scene } = &self.entries.iter().find(|entry| entry.id == id)?.spec;
        Some(json!([task, fields, scene.model, scene.method, scene.seed]).to_string())
    }

    /// Returns the job's specification for a worker, and discards whatever an earlier attempt delivered.
    pub fn begin(&mut self, id: JobId) -> Option<String> {
        Some(self.restart(id)?.to_string())
    }

    /// As [`Self::begin`], with a specification for each member of the team that should share the job. The page needs
    /// only the first member's results.
    pub fn begin_in_team(&mut self, id: JobId) -> Vec<String> {
        let Some(mut spec) = self.restart(id) else { return Vec::new() };
        let members = self.entry(id).members;
        let of_member = |rank: usize| {
            (spec["rank"], spec["members"]) = (rank.into(), members.into());
            spec.to_string()
        };
        (0..members).map(of_member).collect()
    }

    fn restart(&mut self, id: JobId) -> Option<Value> {
        let Entry { spec, progress, recording, kept, .. } =
            self.entries.iter_mut().find(|entry| entry.id == id)?;
        *progress = Progress {
            axes: progress.axes.take().filter(|_| *kept > 0),
            frames: *kept,
            ..Progress::default()
        };
        recording.keep(*kept);
        Some(json!({ "task": spec.task, "fields": spec.fields, "scene": spec.scene, "kept": kept }))
    }

    pub fn receive(&mut self, id: JobId, encoded: &[u8]) -> Result<(), postcard::Error> {
        let entry = self.entries.iter_mut().find(|entry| entry.id == id);
        entry.map_or(Ok(()), |entry| entry.recording.receive(&mut entry.progress, encoded))
    }

    pub fn is_any_abandoned(&self) -> bool {
        self.entries.iter().any(|entry| entry.is_abandoned)
    }

    pub fn set_abandoned(&mut self, applies: impl Fn(JobId) -> bool, is_abandoned: bool) {
        for entry in self.entries.iter_mut().filter(|entry| applies(entry.id)) {
            entry.is_abandoned = is_abandoned;
        }
    }
}
