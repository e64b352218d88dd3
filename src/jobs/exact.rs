//! The exact answers, in a form that can be drawn.

use super::{Clock, Curve, Job, Jobs, Message, Progress, Recording, Schedule, Task, Work};
use engine::Cloud;
use engine::exact::cross_check::{REFUTED, REFUTED_POSTERIOR};
use engine::exact::{ExactStep, Solution, Terms};
use engine::inference::Posterior;
use engine::model::{Coordinate, Lattice, Normal, Proposal};
use engine::reduction::Reduction;
use engine::run::{FilterSettings, Particles};
use engine::variance::pairs::PairsSettings;
use engine::variance::{Form, TestFunction};
use models::builtin::TemperedMixture;
use models::target::TemperedSampler;
use models::target::exact::TemperedDensity;
use numbers::Extent;
use scene::{Method, Problem, Scene, Settings};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::iter::once_with;
use std::sync::LazyLock;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExactFrame {
    pub moments: ExactStep,
    /// The density of the vertical component.
    pub curve: Curve,
    pub band: Extent,
    /// The correlation of the first two components, if the filtering distribution is Gaussian.
    pub correlation: Option<f64>,
    /// The mean of the test function, where that is known without the exact terms.
    pub varied_mean: Option<f64>,
}

fn frames(problem: &Problem, solution: &Solution) -> Vec<ExactFrame> {
    let (schedule, variance) =
        (Schedule::new(solution.steps.len()), problem.scene.variance.unwrap_or_default());
    let frame = |step: usize| {
        let moments = solution.steps[step].clone();
        let varied_mean = match (variance.form, variance.function) {
            (Form::Predictive, TestFunction::Identity) => predicted_mean(problem, solution, step),
            (Form::Predictive, _) => None,
            (Form::Filter, _) if moments.sd[0] == 0.0 => Some(variance.apply(moments.mean[0])),
            (Form::Filter, TestFunction::Indicator) if solution.normal.is_none() => None,
            (Form::Filter, _) => Some(variance.moments_under(Normal::new(moments.mean[0], moments.sd[0])).0),
        };
        let (curve, band) = upright_distribution(problem, solution, step);
        let correlation = solution.normal.as_ref().map(|normal| normal.correlations[step]);
        ExactFrame { moments, curve, band, correlation, varied_mean }
    };
    (0..schedule.frames()).map(|index| frame(schedule.step_of(index))).collect()
}

/// Returns the density of the vertical component, and its central 95% interval.
fn upright_distribution(problem: &Problem, solution: &Solution, step: usize) -> (Curve, Extent) {
    let (moments, upright) = (&solution.steps[step], usize::from(problem.description.planar));
    if let Some(sampler) = problem.model.downcast() {
        return tempered_distribution(sampler, step, moments);
    }
    let curve = match (
        problem.model.downcast::<TemperedMixture>(),
        &solution.forward,
        &solution.grid,
        &solution.ring,
    ) {
        (Some(model), ..) => {
            const POINTS: u32 = 3000;
            let extent = Extent::new(-50.0, 50.0);
            let places = (0..=POINTS).map(|point| extent.at(f64::from(point) / f64::from(POINTS)));
            Curve::smooth(
                Coordinate::Plain,
                extent,
                places.map(|x| model.log_target(step + 1, x) - moments.log_likelihood),
            )
        }
        (.., Some(ring)) => Curve::smooth(
            Coordinate::Plain,
            Extent::of(ring.points.iter().copied()),
            ring.densities(step).map(f64::ln),
        ),
        (_, Some(forward), ..) => {
            let (values, masses) =
                (forward.tables[step].states.component(upright), &forward.tables[step].masses);
            let rising = numbers::sorted_by(values.iter().zip(masses), |(value, _)| **value);
            let quantile = |mut left: f64| {
                let found = rising.iter().find(|(_, mass)| {
                    left -= **mass;
                    left <= 0.0
                });
                found.map_or(f64::NAN, |(value, _)| **value)
            };
            return (Curve::stepped(values, masses), Extent::new(quantile(0.025), quantile(0.975)));
        }
        (.., Some(grid), _) if solution.normal.is_none() => {
            let (Lattice { coordinate, spacing }, slice) = (grid.lattice(step), &grid.slices[step]);
            let ends = [0, slice.masses.len() as i64 - 1].map(|index| (slice.first + index) as f64 * spacing);
            let density = |(mass, point): (&f64, f64)| (mass / spacing / coordinate.stretch(point)).ln();
            Curve::smooth(
                coordinate,
                Extent::of(ends),
                slice.masses.iter().zip(grid.points(step)).map(density),
            )
        }
        _ => {
            let distribution = Normal::new(moments.mean[upright], moments.sd[upright]);
            return (
                Curve::normal(distribution),
                Extent::of(
                    [-1.0, 1.0].map(|side| distribution.mean + side * numbers::NORMAL_95 * distribution.sd),
                ),
            );
        }
    };
    let band = curve.central_interval();
    (curve, band)
}

/// Returns a sampler's density at a step. A target in the plane has no curve, since the other coordinate would have to
/// be integrated out.
fn tempered_distribution(sampler: &TemperedSampler, step: usize, moments: &ExactStep) -> (Curve, Extent) {
    const POINTS: usize = 2000;
    let exponent = sampler.tempering.exponents.as_ref().map_or(1.0, |exponents| exponents[step + 1]);
    let (blend, [_]) = (TemperedDensity::new(&sampler.target, exponent), &moments.mean[..]) else {
        return (Curve::point(moments.mean[1]), Extent::of([moments.mean[1]]));
    };
    let extent = blend.rough_integral().range.padded(0.2);
    let (mut points, mut logs) = (Cloud::new(1, POINTS), vec![0.0; POINTS]);
    (0..POINTS)
        .for_each(|point| points.component_mut(0)[point] = extent.at(point as f64 / (POINTS - 1) as f64));
    blend.log_values(&points, &mut logs, &mut Vec::new());
    let curve =
        Curve::smooth(Coordinate::Plain, extent, logs.into_iter().map(|log| log - moments.log_likelihood));
    let band = curve.central_interval();
    (curve, band)
}

/// The mean of the first component one step after `step`, given the observations up to `step`.
fn predicted_mean(problem: &Problem, solution: &Solution, step: usize) -> Option<f64> {
    if let Some(normal) = &solution.normal {
        return Some(normal.predicted_means[step]).filter(|mean| mean.is_finite());
    }
    let (grid, next) = (solution.grid.as_ref()?, problem.data.observations.step(step + 1));
    let weighted =
        grid.points(step).into_iter().zip(&grid.slices[step].masses).filter(|(_, mass)| **mass > 0.0);
    weighted
        .map(|(point, mass)| {
            Some(mass * problem.model.distribution(Proposal::Bootstrap, next, Some(&[point]))?.moments().mean)
        })
        .sum::<Option<f64>>()
        .filter(|mean| mean.is_finite())
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Filter(Vec<ExactFrame>),
    /// The reason why there is no exact filter, or no exact posterior.
    None(String),
    /// A frame, and the variance terms at that frame.
    Terms(usize, Terms),
    SecondMoments(Vec<f64>),
    Posterior(Posterior),
}

#[derive(Default)]
pub struct ExactAnswers {
    /// The exact filter. It is `None` until it has been computed, and empty if there is none.
    pub exact: Option<Vec<ExactFrame>>,
    /// The reason why there is no exact answer, unless the scene asked for none.
    pub why_none: Option<String>,
    /// The exact variance terms at each frame.
    pub terms: BTreeMap<usize, Terms>,
    /// log E[(Z^N)²] at each step, if it was asked for and is known.
    pub log_second_moments: Vec<f64>,
    /// The exact posterior. A method that learns parameters has this in place of the other fields.
    pub posterior: Option<Posterior>,
}

impl ExactAnswers {
    /// Returns these answers, or only the reason for withholding them if the run's estimate refutes them.
    pub fn checked_against(&self, run: &Progress) -> &Self {
        static WITHHELD: LazyLock<[ExactAnswers; 2]> = LazyLock::new(|| {
            [REFUTED, REFUTED_POSTERIOR].map(|why| ExactAnswers {
                exact: Some(Vec::new()),
                why_none: Some(why.to_owned()),
                ..ExactAnswers::default()
            })
        });
        let log_likelihood =
            self.exact.as_ref().and_then(|frames| Some(frames.last()?.moments.log_likelihood));
        let log_evidence =
            self.posterior.as_ref().and_then(|posterior| posterior.log_evidences.last().copied());
        match log_likelihood.or(log_evidence) {
            Some(exact) if run.refutes(exact) => &WITHHELD[usize::from(self.posterior.is_some())],
            _ => self,
        }
    }
}

impl Recording for ExactAnswers {
    type Piece = Answer;

    fn add(&mut self, piece: Answer) {
        match piece {
            Answer::Filter(frames) => self.exact = Some(frames),
            Answer::None(why) => (self.exact, self.why_none) = (Some(Vec::new()), Some(why)),
            Answer::Terms(frame, terms) => _ = self.terms.insert(frame, terms),
            Answer::SecondMoments(logs) => self.log_second_moments = logs,
            Answer::Posterior(posterior) => self.posterior = Some(posterior),
        }
    }

    fn covers(&self, frame: usize) -> bool {
        self.terms.contains_key(&frame) || self.posterior.is_some()
    }
}

/// The answers to compute in addition to the exact filter.
#[derive(Clone, Copy)]
pub enum ExactExtras {
    Nothing,
    /// The variance terms at every frame.
    Terms,
    /// The second moment of the marginal likelihood estimate from this many particles.
    SecondMoment(usize),
}

/// The task that computes exact answers. It adds the terms if the scene has a `variance`, and the second moment if the
/// method is Pairs.
#[derive(Serialize, Deserialize)]
pub struct SolveExact;

impl Task for SolveExact {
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

impl SolveExact {
    /// The request leaves out what the answers do not depend on, so a change of N does not compute them again.
    pub fn request(jobs: &mut Jobs, scene: &Scene, wanted: ExactExtras) -> Job<ExactAnswers> {
        if !scene.has_model() {
            let problem = Problem::new(scene.clone()).ok();
            let why_none = problem.and_then(|problem| problem.why_no_exact(None));
            let answers = ExactAnswers { exact: Some(Vec::new()), why_none, ..ExactAnswers::default() };
            return jobs.already_done::<Self>(scene, answers);
        }
        // The terms of a filter that reduces its variance depend on its settings, and a twist also on its seed.
        let reduced = FilterSettings::of(&scene.method).filter(|filter| filter.reduction != Reduction::None);
        if let (Some(filter), ExactExtras::Terms) = (reduced, wanted) {
            return jobs.request(Self, scene, &filter.with_particles(Particles::Constant(2)).method());
        }
        let proposal = scene.method.algorithm().proposal();
        let (method, variance) = match wanted {
            ExactExtras::Nothing => (FilterSettings::plain(2, Proposal::Bootstrap).method(), None),
            ExactExtras::Terms => {
                (FilterSettings::plain(2, proposal).method(), Some(scene.variance.unwrap_or_default()))
            }
            ExactExtras::SecondMoment(_) if scene.model.target().is_some() => (scene.method.clone(), None),
            ExactExtras::SecondMoment(particles) => {
                (PairsSettings { particles, pairs: 2, proposal }.method(), None)
            }
        };
        // The method of a recorded run is replaced too, so that the worker needs none of its arrays.
        let held = if scene.recorded().is_some() { &method } else { &scene.method }.clone();
        jobs.request(Self, &Scene { variance, method: held, ..scene.unseeded() }, &method)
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
    Box::new(once_with(move || (problem.solve_exactly(variance), problem)).flat_map(
        move |(solution, problem)| {
            let filter = Some(match solution.steps.is_empty() {
                true => Answer::None(problem.why_no_exact_answer()),
                false => Answer::Filter(frames(&problem, &solution)),
            });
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
