//! Tasks, and the worker that runs a task in small pieces so that it can be cancelled between them.

use super::Axes;
use super::encoding::encode;
use engine::Stopped;
use engine::team::{Mailbox, Team};
use scene::{Problem, Scene, SceneError, Settings, parse_json};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::any::Any;
use std::cell::RefCell;
use std::iter::from_fn;
use std::rc::Rc;

/// A function that returns the milliseconds since a fixed moment.
pub type Clock = fn() -> f64;

#[derive(Serialize, Deserialize)]
pub enum Message<Piece> {
    Axes(Axes),
    Piece(Piece),
    Stopped(Stopped),
    /// The log of the whole run's unbiased estimate of a likelihood or an evidence.
    Estimate(f64),
    Finished,
}

/// A running task. Each item does a little work, and may produce a message.
pub type Work<Piece> = Box<dyn Iterator<Item = Option<Message<Piece>>>>;

/// The accumulated pieces of a task.
pub trait Recording: Default + Any {
    type Piece: Serialize + DeserializeOwned + 'static;

    fn add(&mut self, piece: Self::Piece);

    fn frame_count(&self) -> usize {
        0
    }

    /// Forgets all but the first frames.
    fn keep_first(&mut self, _frames: usize) {
        *self = Self::default();
    }

    /// Returns whether the recording has everything about this frame.
    fn covers(&self, frame: usize) -> bool {
        self.frame_count() > frame
    }
}

/// Most tasks send a piece for each frame.
impl<Piece: Serialize + DeserializeOwned + 'static> Recording for Vec<Piece> {
    type Piece = Piece;

    fn add(&mut self, piece: Piece) {
        self.push(piece);
    }

    fn frame_count(&self) -> usize {
        self.len()
    }

    fn keep_first(&mut self, frames: usize) {
        self.truncate(frames);
    }
}

/// A kind of job. Its fields are the inputs that it needs besides a scene.
pub trait Task: Serialize + DeserializeOwned + 'static {
    const NAME: &str;
    type Settings: Settings;
    type Recording: Recording;

    /// The size of the largest team that should share this task. A shared task must wait only by `await`.
    fn most_workers(_settings: &Self::Settings) -> usize {
        1
    }

    fn start(
        self,
        problem: Problem,
        settings: Self::Settings,
        clock: Clock,
    ) -> Work<<Self::Recording as Recording>::Piece>;

    /// Starts the task when the page already has the first frames. Only [`super::Jobs::request_incremental`] leads to that.
    fn resume(
        self,
        problem: Problem,
        settings: Self::Settings,
        clock: Clock,
        _kept: usize,
    ) -> Work<<Self::Recording as Recording>::Piece> {
        self.start(problem, settings, clock)
    }
}

/// Sends the axes, and then the piece that `record` returns for each step, until a step fails.
pub fn each_step<Piece: 'static>(
    axes: Axes,
    steps: usize,
    mut record: impl FnMut(usize) -> Result<Option<Piece>, Stopped> + 'static,
) -> Work<Piece> {
    let mut steps = 0..steps;
    let pieces = from_fn(move || {
        Some(record(steps.next()?).map_or_else(
            |stopped| {
                steps = 0..0;
                Some(Message::Stopped(stopped))
            },
            |piece| piece.map(Message::Piece),
        ))
    });
    Box::new([Some(Message::Axes(axes))].into_iter().chain(pieces))
}

/// Ends the work with the last estimate that `read` finds in its pieces, unless the work stops early.
pub fn with_estimate<Piece: 'static>(mut work: Work<Piece>, read: fn(&Piece) -> Option<f64>) -> Work<Piece> {
    let mut latest = None;
    Box::new(from_fn(move || {
        let Some(message) = work.next() else { return latest.take().map(|log| Some(Message::Estimate(log))) };
        match &message {
            Some(Message::Piece(piece)) => latest = read(piece).or(latest),
            Some(Message::Stopped(_)) => latest = None,
            _ => {}
        }
        Some(message)
    }))
}

/// A function that does a little work, appends any message to the bytes, and returns whether work remains.
type Encoder = Box<dyn FnMut(&mut Vec<u8>) -> bool>;

/// An entry in the list in which a worker looks up a task by name.
pub struct TaskEntry {
    name: &'static str,
    start: fn(&[u8], Problem, Clock, usize) -> Option<Encoder>,
}

impl TaskEntry {
    pub const fn of<T: Task>() -> Self {
        Self { name: T::NAME, start: start::<T> }
    }
}

fn start<T: Task>(fields: &[u8], problem: Problem, clock: Clock, kept: usize) -> Option<Encoder> {
    let settings = T::Settings::of(&problem.scene.method)?.clone();
    let mut work = postcard::from_bytes::<T>(fields).ok()?.resume(problem, settings, clock, kept);
    Some(Box::new(move |bytes| {
        let next = work.next();
        let goes_on = next.is_some();
        if let Some(message) = next.unwrap_or(Some(Message::Finished)) {
            encode(&message, bytes);
        }
        goes_on
    }))
}

pub struct Worker {
    encoder: Encoder,
    clock: Clock,
    pub is_finished: bool,
    /// The messages to and from the other members, if a team shares the job.
    pub mailbox: Rc<RefCell<Mailbox>>,
}

impl Worker {
    /// Starts the job whose specification [`super::Jobs::begin`] returned.
    pub fn new(
        spec: &str,
        mut tasks: impl Iterator<Item = &'static TaskEntry>,
        clock: Clock,
    ) -> Result<Self, SceneError> {
        let spec = parse_json(spec)?;
        let (mut problem, mailbox) = (Problem::new(Scene::from_value(&spec["scene"])?)?, Rc::default());
        if let Some((rank, size @ 2..)) = spec["rank"].as_u64().zip(spec["members"].as_u64()) {
            problem.team = Team::with_mailbox(rank as usize, size as usize, Rc::clone(&mailbox));
        }
        let fields: Vec<u8> = spec["fields"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(|byte| Some(byte.as_u64()? as u8))
            .collect();
        let encoder = tasks
            .find(|task| spec["task"] == task.name)
            .and_then(|task| {
                (task.start)(&fields, problem, clock, spec["kept"].as_u64().unwrap_or(0) as usize)
            })
            .ok_or_else(|| SceneError::new("The job", "is not one that this build knows"))?;
        Ok(Self { encoder, clock, is_finished: false, mailbox })
    }

    /// Works for about this long, or until it has a message for its team. Returns the messages for the page, encoded.
    pub fn pump(&mut self, milliseconds: f64) -> Vec<u8> {
        let deadline = (self.clock)() + milliseconds;
        let mut bytes = Vec::new();
        while !self.is_finished {
            self.is_finished = !(self.encoder)(&mut bytes);
            if (self.clock)() >= deadline || self.mailbox.borrow().outgoing.is_some() {
                break;
            }
        }
        bytes
    }
}
