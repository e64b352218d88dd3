//! Studies: many independent runs of a scene, and what they show together.
//!
//! A study is a fixed list of trials, each with its own random stream. Summaries take the outcomes in the
//! list's order, so they do not depend on which worker ran what.

pub mod convergence;
pub mod resampling;

use crate::film::Schedule;
use crate::scene::{FilterSettings, Particles, Problem};
use crate::{Phase, Random};
use serde::{Deserialize, Serialize};

crate::named::named_choices! {
    pub enum Study {
        /// The spread of the likelihood and the mean, and the error against N.
        Convergence = "convergence",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    /// Which of the study's settings this is. Arm 0 is the scene itself.
    pub arm: usize,
    pub replicate: usize,
    /// In place of the scene's number.
    pub particles: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub arm: usize,
    /// Minus infinity if the run stopped.
    pub log_likelihood: f64,
    /// The first component's mean at each frame, or only at the last on arm 0. Empty if the run stopped.
    pub means: Vec<f64>,
}

impl Study {
    pub fn trials(self, problem: &Problem) -> Vec<Trial> {
        match self {
            Self::Convergence => convergence::trials(problem),
        }
    }
}

impl Trial {
    pub fn run(&self, problem: &Problem) -> Outcome {
        let own = problem.filter_settings();
        let settings = FilterSettings {
            particles: self.particles.map_or(own.particles.clone(), Particles::Constant),
            ..*own
        };
        // On arm 0 this is the scene's own replicate, so the command line gives the same numbers.
        let random = Random::new(problem.scene.seed, (self.arm as u64) << 32 | self.replicate as u64);
        let mut run = problem.start_filter(&settings, random);
        let schedule = Schedule::new(problem.steps());
        let mut means = Vec::new();
        let outcome = (0..schedule.steps).try_for_each(|step| {
            run.advance_to(Phase::Weighted)?;
            if step + 1 == schedule.steps || (self.arm > 0 && schedule.has_frame(step)) {
                means.push(run.moments()?.0[0]);
            }
            Ok::<(), crate::Stopped>(())
        });
        match outcome {
            Ok(()) => Outcome { arm: self.arm, log_likelihood: run.filter.log_likelihood(), means },
            Err(_) => Outcome { arm: self.arm, log_likelihood: f64::NEG_INFINITY, means: Vec::new() },
        }
    }
}
