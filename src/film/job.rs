//! The work that the page hands to a worker, in pieces small enough to stop between.

use super::filter::FilterRecorder;
use super::multilevel::MultilevelRecorder;
use super::{
    ChainFrame, CloudFrame, ExactFrame, Frame, Noise, Opening, PairsFrame, Schedule, SignedFrame, Track,
    exact, learning, pairs, scripted,
};
use crate::exact::{Posterior, Terms};
use crate::inference::Target;
use crate::inference::smc2::Recipe;
use crate::scene::{Method, Problem};
use crate::study::{Design, Outcome};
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
    /// The frames of Lee & Whiteley's Figure 1, in place of a run's.
    Scripted,
    /// The exact filter, with the terms at every frame if the scene has `variance`, or with the second moment if
    /// its method is Pairs. If the method has priors, it is the posterior instead.
    Exact,
    /// PMMH's chain, with the exact likelihood.
    ExactChain,
    /// A filter with only the coarsest level's likelihood.
    CoarseLevel,
    /// The filter of one of SMC²'s θ-particles.
    Replay(Recipe),
    /// Parameters that suit the data.
    Fit,
    /// One worker's share of a study's trials.
    Study { design: Design, lane: usize, lanes: usize },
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
    CoarseMean(Option<f64>),
    Pairs(PairsFrame),
    /// A chain's values after one more iteration.
    State(Vec<f64>),
    Chain(Box<ChainFrame>),
    Noise(Noise),
    Cloud(Box<CloudFrame>),
    Replayed(Track, f64),
    Posterior(Box<Posterior>),
    Fitted(Vec<(String, f64)>),
    Stopped(Stopped),
    SecondMoments(Vec<f64>),
    Exact(Vec<ExactFrame>),
    Terms {
        frame: usize,
        terms: Terms,
    },
    Trial {
        index: usize,
        outcome: Outcome,
    },
    Finished,
}

/// Each item is one piece of work, and whatever came of it.
pub(super) type Work = Box<dyn Iterator<Item = Option<Chunk>>>;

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
        let work: Work = match order.task {
            Task::Opening => Box::new(once_with(move || Some(Chunk::Opening(Opening::of(&problem))))),
            Task::Film { lineages } => film(problem, lineages, clock),
            Task::Scripted => {
                let frames = scripted::frames(problem.scene.variance.unwrap_or_default())
                    .into_iter()
                    .map(|frame| Chunk::Frame(Box::new(frame)));
                Box::new([Chunk::Opening(Opening::of(&problem))].into_iter().chain(frames).map(Some))
            }
            Task::Exact if !problem.scene.exact => Box::new([Some(Chunk::Exact(Vec::new()))].into_iter()),
            Task::Exact if problem.scene.method.inference().is_some() => Box::new(once_with(move || {
                crate::exact::posterior(&Target::new(&problem), problem.scene.method.smc2().is_some())
                    .map(Box::new)
                    .map(Chunk::Posterior)
            })),
            Task::Exact => exact_answers(problem),
            Task::ExactChain => learning::chain(Target::new(&problem), problem.pmmh_settings().clone(), true),
            Task::CoarseLevel => super::multilevel::coarse_means(&problem),
            Task::Fit => Box::new(once_with(move || crate::inference::fit::fit(&problem).map(Chunk::Fitted))),
            Task::Replay(recipe) => learning::replay(Target::new(&problem), recipe),
            Task::Study { design, lane, lanes } => {
                let trials = design.trials(&problem).into_iter().enumerate();
                // Dealt by a hash, since the cost of trials repeats with a period that could match the lanes.
                let share = trials.filter(move |&(index, _)| {
                    ((index as u32).wrapping_mul(0x9E37_79B1) >> 16) as usize % lanes == lane
                });
                let bench = design.bench(problem, clock);
                Box::new(
                    share.map(move |(index, trial)| Some(Chunk::Trial { index, outcome: bench.run(trial) })),
                )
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
    let opened = [Some(Chunk::Opening(opening.clone()))].into_iter();
    let mut step: Box<dyn FnMut(usize) -> Result<Option<Chunk>, Stopped>> = match problem.scene.method.clone()
    {
        Method::Pmmh(settings) => {
            return Box::new(opened.chain(learning::chain(Target::new(&problem), settings, false)));
        }
        Method::Smc2(settings) => {
            return Box::new(opened.chain(learning::cloud(Target::new(&problem), &settings)));
        }
        Method::Filter(_) => {
            let mut recorder = FilterRecorder::new(&problem, opening.clone(), lineages, clock);
            Box::new(move |_| Ok(recorder.step()?.map(Box::new).map(Chunk::Frame)))
        }
        Method::Pairs(settings) => {
            let mut run = problem.start_pairs(settings, problem.stream(0));
            Box::new(
                move |step| Ok(pairs::record_step(&mut run, schedule.has_frame(step))?.map(Chunk::Pairs)),
            )
        }
        Method::Multilevel(_) => {
            let mut recorder = MultilevelRecorder::new(&problem, opening.clone());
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
    Box::new(opened.chain(frames))
}

fn exact_answers(problem: Problem) -> Work {
    let schedule = Schedule::new(problem.steps());
    let variance = problem.scene.variance;
    let pooled = move |frame, terms: Terms| {
        let pool = |terms: Vec<f64>| schedule.pool_terms(&terms, schedule.step_of(frame));
        Some(Chunk::Terms {
            frame,
            terms: Terms { variance: terms.variance.map(pool), bias: pool(terms.bias), ..terms },
        })
    };
    Box::new(once_with(move || (crate::exact::solve(&problem.guided(), variance), problem)).flat_map(
        move |(solution, problem)| {
            let filter = Some(Chunk::Exact(exact::frames(&problem, &solution)));
            // The last frame's terms come first, since they set the axis.
            let last = solution.terms.clone().and_then(|terms| pooled(schedule.frames() - 1, terms));
            let earlier_frames = if last.is_some() { schedule.frames() - 1 } else { 0 };
            let mut earlier = None;
            let rest = (0..earlier_frames).map(move |frame| {
                earlier = solution.quadrature()?.terms(schedule.step_of(frame), variance?, earlier.as_ref());
                pooled(frame, earlier.clone()?)
            });
            let second_moments = once_with(move || {
                crate::exact::log_second_moments(&problem.guided(), problem.scene.method.pairs()?.particles)
                    .map(Chunk::SecondMoments)
            });
            [filter, last].into_iter().chain(rest).chain(second_moments)
        },
    ))
}
