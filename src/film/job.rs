//! The work that the page hands to a worker, in pieces small enough to stop between.

use super::filter::FilterRecorder;
use super::multilevel::MultilevelRecorder;
use super::{ExactFrame, Frame, Opening, Schedule, SignedFrame, exact};
use crate::exact::Terms;
use crate::scene::{Method, Problem};
use crate::study::{Outcome, Study};
use crate::{Scene, SceneError, Stopped};
use serde::{Deserialize, Serialize};
use std::iter::{from_fn, once_with};

/// Milliseconds since any fixed moment.
pub type Clock = fn() -> f64;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Task {
    /// The axes alone.
    Opening,
    /// The frames of replicate 0.
    Film { lineages: bool },
    /// The exact filter, and the exact terms at every frame if the scene has `variance`.
    Exact,
    /// One worker's share of a study's trials.
    Study { study: Study, lane: usize, lanes: usize },
}

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub task: Task,
    pub scene: Scene,
}

#[derive(Serialize, Deserialize)]
pub enum Chunk {
    Opening(Opening),
    Frame(Box<Frame>),
    Signed(Box<SignedFrame>),
    Stopped(Stopped),
    Exact(Vec<ExactFrame>),
    Terms { frame: usize, terms: Terms },
    Trial { index: usize, outcome: Outcome },
    Finished,
}

/// Each item is one piece of work, and whatever came of it.
type Work = Box<dyn Iterator<Item = Option<Chunk>>>;

pub struct Job {
    work: Work,
    clock: Clock,
    pub is_finished: bool,
}

impl Job {
    /// `order` is an [`Order`] as JSON.
    pub fn new(order: &str, clock: Clock) -> Result<Self, SceneError> {
        let order: Order = serde_json::from_str(order)
            .map_err(|error| SceneError::new("The job", format!("is unreadable: {error}")))?;
        let problem = Problem::new(order.scene)?;
        let work: Work =
            match order.task {
                Task::Opening => Box::new(once_with(move || Some(Chunk::Opening(Opening::of(&problem))))),
                Task::Film { lineages } => film(problem, lineages, clock),
                Task::Exact => exact_answers(problem),
                Task::Study { study, lane, lanes } => {
                    let trials = study.trials(&problem).into_iter().enumerate();
                    // Dealt by a hash, since the cost of trials repeats with a period that could match the lanes.
                    let share = trials.filter(move |&(index, _)| {
                        ((index as u32).wrapping_mul(0x9E37_79B1) >> 16) as usize % lanes == lane
                    });
                    Box::new(share.map(move |(index, trial)| {
                        Some(Chunk::Trial { index, outcome: trial.run(&problem) })
                    }))
                }
            };
        Ok(Self { work, clock, is_finished: false })
    }

    /// Works for about this long, and returns the chunks made, encoded.
    pub fn pump(&mut self, milliseconds: f64) -> Vec<u8> {
        let deadline = (self.clock)() + milliseconds;
        let mut chunks = Vec::new();
        while !self.is_finished {
            let piece = self.work.next();
            self.is_finished = piece.is_none();
            chunks.extend(piece.unwrap_or(Some(Chunk::Finished)));
            if (self.clock)() >= deadline {
                break;
            }
        }
        postcard::to_stdvec(&chunks).expect("chunks are plain data")
    }
}

fn film(problem: Problem, lineages: bool, clock: Clock) -> Work {
    let opening = Opening::of(&problem);
    let schedule = Schedule::new(problem.steps());
    let mut step: Box<dyn FnMut(usize) -> Result<Option<Chunk>, Stopped>> = match problem.scene.method {
        Method::Filter(_) => {
            let mut recorder = FilterRecorder::new(&problem, opening.clone(), lineages, clock);
            Box::new(move |_| Ok(recorder.step()?.map(Box::new).map(Chunk::Frame)))
        }
        Method::Multilevel(_) => {
            let mut recorder = MultilevelRecorder::new(&problem, opening.upright_extent());
            Box::new(move |step| {
                Ok(recorder.step(schedule.has_frame(step))?.map(Box::new).map(Chunk::Signed))
            })
        }
    };
    let mut steps = 0..schedule.steps;
    let frames = from_fn(move || {
        Some(step(steps.next()?).unwrap_or_else(|stopped| {
            steps = 0..0;
            Some(Chunk::Stopped(stopped))
        }))
    });
    Box::new([Some(Chunk::Opening(opening))].into_iter().chain(frames))
}

fn exact_answers(problem: Problem) -> Work {
    let schedule = Schedule::new(problem.steps());
    let form = problem.scene.variance.map(|variance| variance.form);
    let pooled = move |frame, terms: Terms| {
        Some(Chunk::Terms {
            frame,
            terms: terms.map(|terms| schedule.pool_terms(&terms, schedule.step_of(frame))),
        })
    };
    Box::new(once_with(move || (crate::exact::solve(&problem.guided(), form), problem)).flat_map(
        move |(solution, problem)| {
            let filter = Some(Chunk::Exact(exact::frames(&problem, &solution)));
            // The last frame's terms come first, since they set the axis.
            let last = solution.terms.clone().and_then(|terms| pooled(schedule.frames() - 1, terms));
            let earlier_frames = if last.is_some() { schedule.frames() - 1 } else { 0 };
            let mut earlier = None;
            let rest = (0..earlier_frames).map(move |frame| {
                earlier = solution.grid.as_ref()?.terms(schedule.step_of(frame), form?, earlier.as_ref());
                pooled(frame, earlier.clone()?)
            });
            [filter, last].into_iter().chain(rest)
        },
    ))
}
