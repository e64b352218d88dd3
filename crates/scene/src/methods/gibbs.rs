//! Particle Gibbs.

use super::learning::{exact_with_posterior, need_data, of_chain, read_priors};
use super::{Algorithm, Effort, Given, csmc, need_density};
use crate::fields::Fields;
use crate::result::{Estimates, Exact};
use crate::{Problem, Scene, SceneError};
use engine::Random;
use engine::inference::gibbs::GibbsSettings;
use engine::model::Proposal;
use engine::prediction::members_of_draws;

/// Conditional SMC is exact with a few particles, but the ordinary filters that start a forecast need more.
const MIN_FORECAST_PARTICLES: usize = 500;

pub fn read(fields: &mut Fields, given: Given) -> Result<GibbsSettings, SceneError> {
    need_data(given.model)?;
    need_density(given, true, ("method.name", "\"particle-gibbs\""), "PMMH does not need it")?;
    Ok(GibbsSettings {
        conditional: csmc::read(fields, given)?,
        priors: read_priors(fields.take("priors"), given)?,
    })
}

impl Algorithm for GibbsSettings {
    fn title(&self) -> &'static str {
        "particle Gibbs"
    }

    fn proposal(&self) -> Proposal {
        Proposal::Bootstrap
    }

    fn effort(&self) -> Effort {
        self.conditional.effort()
    }

    fn run(&self, problem: &Problem, random: Random) -> Estimates {
        let target = problem.target(&self.conditional.filter(), &self.priors);
        match self.run_chain(target, random.clone(), &|done| {
            problem.report_progress(done, self.conditional.length())
        }) {
            Ok((chain, draws)) => {
                let particles = chain.target.particles().max(MIN_FORECAST_PARTICLES);
                let rest =
                    csmc::of_paths(&chain.paths, &chain.path_moments).with_forecast(problem, &random, || {
                        members_of_draws(&chain.target, &draws, particles, &random)
                    });
                of_chain(&chain.target, draws, 1, rest)
            }
            Err(stopped) => Estimates::stopped(stopped),
        }
    }

    fn exact(&self, problem: &Problem) -> Option<Exact> {
        exact_with_posterior(problem, &problem.target(&self.conditional.filter(), &self.priors))
    }

    fn check(&self, scene: &Scene) -> Result<(), SceneError> {
        csmc::check_likelihood(scene)
    }

    fn smooths(&self) -> bool {
        true
    }

    fn result_size(&self) -> Option<usize> {
        Some(self.conditional.iterations * self.priors.len())
    }
}
