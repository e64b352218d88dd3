//! The exact answers, in a form that can be drawn.

use super::{Clock, Curve, Job, Jobs, Message, Recording, Schedule, Task, Work};
use engine::exact::{ExactStep, Solution, Terms};
use engine::model::{Normal, Proposal, Tempered};
use engine::run::FilterSettings;
use engine::variance::pairs::PairsSettings;
use engine::variance::{Form, TestFunction};
use numbers::Extent;
use scene::{Method, Problem, Scene, Settings};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::iter::once_with;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExactFrame {
    pub moments: ExactStep,
    /// Of the upright component.
    pub curve: Curve,
    pub band: Extent,
    /// The mean of the test function, where that is known without the exact terms.
    pub varied_mean: Option<f64>,
}

fn frames(problem: &Problem, solution: &Solution) -> Vec<ExactFrame> {
    if solution.steps.is_empty() {
        return Vec::new();
    }
    let (schedule, upright) = (Schedule::new(solution.steps.len()), usize::from(problem.description.planar));
    let variance = problem.scene.variance.unwrap_or_default();
    let frame = |step: usize| {
        let moments = solution.steps[step].clone();
        let varied_mean = match (variance.form, variance.function) {
            (Form::Predictive, TestFunction::Identity) => predicted_mean(problem, solution, step),
            (Form::Predictive, _) => None,
            (Form::Filter, TestFunction::Indicator) if !solution.is_normal => None,
            (Form::Filter, _) => Some(variance.moments_under(Normal::new(moments.mean[0], moments.sd[0])).0),
        };
        if let Some(model) = problem.model.downcast::<Tempered>() {
            const POINTS: u32 = 3000;
            let extent = Extent::new(-50.0, 50.0);
            let log_density = |point| {
                model.log_target(step + 1, extent.at(f64::from(point) / f64::from(POINTS)))
                    - moments.log_likelihood
            };
            let curve = Curve { extent, logs: (0..=POINTS).map(|point| log_density(point) as f32).collect() };
            return ExactFrame { moments, varied_mean, band: curve.central_interval(), curve };
        }
        match &solution.grid {
            Some(grid) if !solution.is_normal => {
                let logs =
                    grid.slices[step].masses.iter().map(|mass| (mass / grid.spacing).ln() as f32).collect();
                let curve = Curve { extent: Extent::of(grid.points(step)), logs };
                ExactFrame { moments, varied_mean, band: curve.central_interval(), curve }
            }
            _ => {
                let law = Normal::new(moments.mean[upright], moments.sd[upright]);
                let within = |sds: f64| Extent::new(law.mean - sds * law.sd, law.mean + sds * law.sd);
                let logs =
                    [-8.0, 0.0, 8.0].map(|sds| law.log_density(law.mean + sds * law.sd) as f32).to_vec();
                ExactFrame {
                    moments,
                    varied_mean,
                    curve: Curve { extent: within(8.0), logs },
                    band: within(numbers::NORMAL_95),
                }
            }
        }
    };
    (0..schedule.frames()).map(|index| frame(schedule.step_of(index))).collect()
}

/// The mean of the first component one step after `step`, given the observations up to `step`.
fn predicted_mean(problem: &Problem, solution: &Solution, step: usize) -> Option<f64> {
    if let Some(system) = problem.model.linear_system() {
        return Some(
            system
                .transition
                .row(0)
                .iter()
                .zip(&solution.steps[step].mean)
                .map(|(factor, mean)| factor * mean)
                .sum(),
        );
    }
    let (grid, next) = (solution.grid.as_ref()?, problem.data.observations.step(step + 1));
    let weighted =
        grid.points(step).into_iter().zip(&grid.slices[step].masses).filter(|(_, mass)| **mass > 0.0);
    weighted
        .map(|(point, mass)| {
            Some(mass * problem.model.law(Proposal::Bootstrap, next, Some(&[point]))?.moments().mean)
        })
        .sum::<Option<f64>>()
        .filter(|mean| mean.is_finite())
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Filter(Vec<ExactFrame>),
    /// At a frame.
    Terms(usize, Terms),
    SecondMoments(Vec<f64>),
}

#[derive(Default)]
pub struct ExactAnswers {
    /// `None` until it is known, and empty if there is no exact filter.
    pub exact: Option<Vec<ExactFrame>>,
    /// By frame.
    pub terms: BTreeMap<usize, Terms>,
    /// log E[(Z^N)²] at each step, if it was asked for and is known.
    pub log_second_moments: Vec<f64>,
}

impl Recording for ExactAnswers {
    type Piece = Answer;

    fn add(&mut self, piece: Answer) {
        match piece {
            Answer::Filter(frames) => self.exact = Some(frames),
            Answer::Terms(frame, terms) => _ = self.terms.insert(frame, terms),
            Answer::SecondMoments(logs) => self.log_second_moments = logs,
        }
    }

    fn covers(&self, frame: usize) -> bool {
        self.terms.contains_key(&frame)
    }
}

/// What is wanted besides the exact filter.
#[derive(Clone, Copy)]
pub enum Wanted {
    Nothing,
    /// At every frame.
    Terms,
    /// Of the likelihood estimate from this many particles.
    SecondMoment(usize),
}

/// The scene says what is wanted: the terms by its `variance`, and the second moment by having Pairs as its method.
#[derive(Serialize, Deserialize)]
pub struct Solve;

impl Task for Solve {
    const NAME: &str = "exact";
    type Settings = Method;
    type Recording = ExactAnswers;

    fn start(self, problem: Problem, _: Method, _: Clock) -> Work<Answer> {
        if problem.scene.exact {
            exact_answers(problem)
        } else {
            Box::new([Some(Message::Piece(Answer::Filter(Vec::new())))].into_iter())
        }
    }
}

impl Solve {
    /// It asks with only what the answers depend on, so that dragging N does not work them out again.
    pub fn request(jobs: &mut Jobs, scene: &Scene, wanted: Wanted) -> Job<ExactAnswers> {
        let proposal = scene.method.algorithm().proposal();
        let (method, variance) = match wanted {
            Wanted::Nothing => (FilterSettings::plain(2, Proposal::Bootstrap).method(), None),
            Wanted::Terms => {
                (FilterSettings::plain(2, proposal).method(), Some(scene.variance.unwrap_or_default()))
            }
            Wanted::SecondMoment(particles) => {
                (PairsSettings { particles, pairs: 2, proposal }.method(), None)
            }
        };
        jobs.request(Self, &Scene { variance, seed: 0, ..scene.clone() }, &method)
    }
}

fn exact_answers(problem: Problem) -> Work<Answer> {
    let schedule = Schedule::new(problem.steps());
    let variance = problem.scene.variance;
    let pooled = move |frame, terms: Terms| {
        let pool = |terms: Vec<f64>| schedule.pool_terms(&terms, schedule.step_of(frame));
        Some(Answer::Terms(
            frame,
            Terms { variance: terms.variance.map(pool), bias: pool(terms.bias), ..terms },
        ))
    };
    Box::new(once_with(move || (engine::exact::solve(&problem.guided(), variance), problem)).flat_map(
        move |(solution, problem)| {
            let filter = Some(Answer::Filter(frames(&problem, &solution)));
            // The last frame's terms come first, since they set the axis.
            let last = solution.terms.clone().and_then(|terms| pooled(schedule.frames() - 1, terms));
            let earlier_frames = if last.is_some() { schedule.frames() - 1 } else { 0 };
            let mut earlier = None;
            let rest = (0..earlier_frames).map(move |frame| {
                earlier = solution.quadrature()?.terms(schedule.step_of(frame), variance?, earlier.as_ref());
                pooled(frame, earlier.clone()?)
            });
            let second_moments = once_with(move || {
                engine::exact::log_second_moments(
                    &problem.guided(),
                    PairsSettings::of(&problem.scene.method)?.particles,
                )
                .map(Answer::SecondMoments)
            });
            [filter, last]
                .into_iter()
                .chain(rest)
                .chain(second_moments)
                .map(|answer| answer.map(Message::Piece))
        },
    ))
}
