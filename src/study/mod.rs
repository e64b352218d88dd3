//! Studies: many independent runs of a scene, and what they show together.
//!
//! A study is a fixed list of trials, each with its own random stream. Summaries take the outcomes in the
//! list's order, so they do not depend on which worker ran what.

pub mod adaptive;
pub mod allocation;
pub mod convergence;
pub mod cost;
pub mod estimators;
mod evidence;
pub mod pairs;
pub mod profile;
pub mod resampling;

pub use evidence::{Estimate, Evidence, Subject};

use crate::film::{Clock, Schedule};
use crate::named::named_choices;
use crate::scene::Problem;
use crate::variance::Function;
use crate::{Random, SceneError};
use serde::{Deserialize, Serialize};
use std::cell::OnceCell;

named_choices! {
    pub enum Study {
        /// The spread of the likelihood and the mean, and the error against N.
        Convergence = "convergence",
        /// The single-run variance estimators against N, and how often their intervals cover.
        Estimators = "estimators",
        /// The mean and the spread of each v_{p,n}.
        Bars = "bars",
        Allocation = "allocation",
        Adaptive = "adaptive",
        /// V pooled over a few runs, against their sample variance.
        Pooled = "pooled",
        Bias = "bias",
        /// Pairs against independent replicates.
        Paths = "paths",
        /// The two ways of putting an error bar on a mean of likelihood estimates.
        Strategies = "strategies",
        /// The multilevel filter beside bootstrap filters that match its time and its error.
        Matched = "matched",
        /// Its error as a fixed time is shared differently among the levels.
        Sweep = "sweep",
        /// Its error as every level grows.
        Scaling = "scaling",
        /// The likelihood estimate along one parameter.
        Profile = "profile",
    }
}

/// A study with its settings. The rest are the scene's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Design {
    pub study: Study,
    pub function: Function,
    /// The adaptive filter's δ.
    pub tolerance: f64,
    pub budget: pairs::Budget,
    /// The pairs and the particles of the long runs that stand in for an exact answer.
    pub benchmark: usize,
    /// Which unknown the likelihood is followed along.
    pub along: usize,
    /// What the first stage found, if this is the second.
    pub calibration: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trial {
    /// Which of the study's settings this is. Arm 0 is the scene itself.
    pub arm: usize,
    pub replicate: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub arm: usize,
    /// `None` if a run stopped or an estimate overflowed.
    pub finding: Option<Finding>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Finding {
    Followed(convergence::Followed),
    Assessed(estimators::Assessed),
    Allocated(Box<allocation::Allocated>),
    Adapted(adaptive::Adapted),
    Compared(Box<pairs::Compared>),
    Benchmark(pairs::Reference),
    Timed(cost::Timed),
    Profiled(profile::Profiled),
}

/// The outcomes of a study may hold about this many numbers.
const MOST_NUMBERS: usize = 20_000_000;

impl Design {
    /// A replicate of every arm, and then the next, so that every picture fills in at once.
    pub fn trials(self, problem: &Problem) -> Vec<Trial> {
        let arms = if problem.scene.method.multilevel().is_some() {
            self.cost_arms()
        } else {
            0..self.arms(problem)
        };
        let every_arm = (0..problem.scene.replicates)
            .flat_map(|replicate| arms.clone().map(move |arm| Trial { arm, replicate }));
        match self.study {
            Study::Convergence => convergence::trials(problem),
            Study::Paths | Study::Strategies => [pairs::BENCHMARK].into_iter().chain(every_arm).collect(),
            Study::Profile => [profile::CURVE].into_iter().chain(every_arm).collect(),
            _ => every_arm.collect(),
        }
    }

    /// The stage that follows this one, given what this one found.
    pub fn second_stage(self, calibration: [f64; 2]) -> Option<Self> {
        matches!(self.study, Study::Matched | Study::Sweep)
            .then_some(Self { calibration: Some(calibration), ..self })
    }

    pub fn arms(self, problem: &Problem) -> usize {
        let halvings =
            |most: usize| ((problem.filter_settings().particles.mean().log2()) as usize).clamp(1, most);
        match self.study {
            Study::Estimators | Study::Bias => halvings(6),
            Study::Allocation => halvings(3),
            Study::Adaptive => adaptive::RUNGS,
            Study::Profile => profile::CURVE.arm,
            Study::Matched | Study::Sweep | Study::Scaling => cost::SCALES.len() * cost::KINDS.len(),
            _ => 1,
        }
    }

    pub fn check(self, problem: &Problem) -> Result<(), SceneError> {
        let each_trial = 24
            + match self.study {
                Study::Bars => Schedule::new(problem.steps()).frames(),
                Study::Paths | Study::Strategies => 3 * pairs::checkpoints(problem.steps()).len(),
                _ => 0,
            };
        let most = MOST_NUMBERS / (each_trial * self.arms(problem));
        if problem.scene.replicates > most {
            return Err(SceneError::new(
                "replicates",
                format!("must be at most {} for this experiment to fit in memory", crate::text::count(most)),
            ));
        }
        if problem
            .scene
            .method
            .multilevel()
            .is_some_and(|settings| settings.particles.len() < 2 || settings.marginal)
        {
            return Err(SceneError::new(
                "Repeat",
                "needs two levels or more, and cannot afford sampling from (39)",
            ));
        }
        if self.study == Study::Allocation && problem.filter_settings().ess_threshold < 1.0 {
            return Err(SceneError::new(
                "method.essThreshold",
                "must be 1 for allocation, which resamples to a new number at every step",
            ));
        }
        Ok(())
    }

    pub fn bench(self, problem: Problem, clock: Clock) -> Bench {
        Bench { design: self, problem, clock, exact: OnceCell::new() }
    }
}

/// Runs a study's trials.
pub struct Bench {
    design: Design,
    problem: Problem,
    clock: Clock,
    /// The exact terms or means, for the studies that need them.
    exact: OnceCell<Option<Vec<f64>>>,
}

impl Bench {
    pub fn run(&self, trial: Trial) -> Outcome {
        let finding = match self.design.study {
            Study::Convergence => self.follow(trial).map(Finding::Followed),
            Study::Estimators | Study::Bars | Study::Pooled | Study::Bias => {
                self.assess(trial).map(Finding::Assessed)
            }
            Study::Allocation => self.allocate(trial).map(Box::new).map(Finding::Allocated),
            Study::Matched | Study::Sweep | Study::Scaling => self.time(trial).map(Finding::Timed),
            Study::Profile => Some(Finding::Profiled(self.profile(trial))),
            Study::Adaptive => self.adapt(trial).map(Finding::Adapted),
            Study::Paths | Study::Strategies if trial == pairs::BENCHMARK => {
                self.benchmark().map(Finding::Benchmark)
            }
            Study::Paths | Study::Strategies => Some(Finding::Compared(Box::new(self.compare(trial)))),
        };
        Outcome { arm: trial.arm, finding }
    }

    /// A trial's run number `run`. The first on arm 0 is the scene's own replicate, as the command line runs it.
    fn stream(&self, trial: Trial, run: usize) -> Random {
        Random::new(
            self.problem.scene.seed,
            (run as u64) << 40 | (trial.arm as u64) << 32 | trial.replicate as u64,
        )
    }
}
