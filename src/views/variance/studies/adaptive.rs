//! Doubling N until V is at most δ, and then running afresh: Lee & Whiteley's §5.2 and Figure 5.
//!
//! The last run must be a fresh one. The round that passed was chosen for its small V, and so is biased.

use super::design::Finding;
use super::{Design, Measured};
use crate::jobs::{Bench, Trial};
use crate::views::variance::Estimate;
use engine::Resampling;
use engine::filter::MAX_PARTICLES;
use engine::run::Particles;
use engine::variance::Function;
use numbers::Spread;
use scene::check_tree;
use serde::{Deserialize, Serialize};

/// Arm k has 2^k times the chosen δ.
pub const RUNGS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Round {
    pub particles: usize,
    pub variance: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Adapted {
    pub rounds: Vec<Round>,
    /// The fresh run, with its own V. `None` if the particle limit came first.
    pub last: Option<(Estimate, f64)>,
}

fn tolerance_on(chosen: f64, arm: usize) -> f64 {
    chosen * f64::from(1 << arm)
}

impl Bench<Design> {
    pub fn adapt(&self, trial: Trial) -> Option<Adapted> {
        let (own, tolerance) = (&self.settings, tolerance_on(self.design.tolerance, trial.arm));
        let fits = |count: usize| {
            let settings = own.with_particles(Particles::Constant(count));
            count <= MAX_PARTICLES
                && (own.ess_threshold == 0.0
                    || check_tree(
                        &settings,
                        self.problem.steps() + 1,
                        own.resampling == Resampling::Multinomial,
                    )
                    .is_ok())
        };
        let run = |count: usize, run: usize| {
            let (estimate, assessment, eves) =
                self.assess_with(Particles::Constant(count), self.stream(trial, run))?;
            // With one Eve, or a function that no particle tells apart from a constant, V says nothing of the error.
            let is_flat = self.design.function == Function::Mean && assessment.function.fixed_lag[0] == 0.0;
            Some((estimate, self.design.function.pick(&assessment.variance).total, eves == 1 || is_flat))
        };
        let (mut count, mut rounds) = (own.particles.mean() as usize, Vec::new());
        while fits(count) {
            let (_, variance, is_blind) = run(count, rounds.len())?;
            rounds.push(Round { particles: count, variance });
            if (0.0..=tolerance).contains(&variance) && !is_blind {
                let (estimate, variance, _) = run(count, rounds.len())?;
                return Some(Adapted { rounds, last: Some((estimate, variance)) });
            }
            count *= 2;
        }
        Some(Adapted { rounds, last: None })
    }
}

/// The trials at one δ. Those that met the particle limit are counted and otherwise left out.
pub struct Achieved {
    pub tolerance: f64,
    pub at_limit: usize,
    /// Of the fresh runs, with its standard error.
    pub variance: Spread,
    pub particles: Spread,
}

impl<'a> Measured<'a> {
    pub fn adapted(self, arm: usize) -> impl Iterator<Item = &'a Adapted> + Clone {
        self.base
            .findings(arm)
            .filter_map(|finding| if let Finding::Adapted(trial) = finding { Some(trial) } else { None })
    }

    /// From the chosen δ upwards.
    pub fn achieved(self) -> Vec<Achieved> {
        let truth =
            self.truth((0..RUNGS).flat_map(|arm| self.adapted(arm)).filter_map(|trial| Some(trial.last?.0)));
        let achieved = |arm: usize| {
            let finished = self.adapted(arm).filter_map(|trial| {
                Some((self.subject().error(trial.last?.0, truth), trial.rounds.last()?.particles as f64))
            });
            let (errors, counts): (Vec<f64>, Vec<f64>) = finished.unzip();
            Achieved {
                tolerance: tolerance_on(self.design.tolerance, arm),
                at_limit: self.adapted(arm).count() - errors.len(),
                variance: Spread::of_variance(&errors),
                particles: Spread::of_mean(&counts),
            }
        };
        (0..RUNGS).map(achieved).collect()
    }
}
