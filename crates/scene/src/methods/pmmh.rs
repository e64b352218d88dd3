//! Particle marginal Metropolis-Hastings.

use super::learning::{MAX_ITERATIONS, exact_with_posterior, of_chain, read_filter, read_priors};
use super::reduction::read_reduction;
use super::{Algorithm, Effort, Given};
use crate::fields::Fields;
use crate::result::{Estimates, Exact};
use crate::{Problem, SceneError};
use engine::Random;
use engine::diagnostics::of_pmmh_filters;
use engine::inference::Moments;
use engine::inference::pmmh::{PmmhRun, PmmhSettings};
use engine::model::Proposal;
use engine::prediction::members_of_draws;
use engine::reduction::Reduction;
use engine::run::FilterSettings;
use models::parameters::Allowed;

const MAX_CHAINS: usize = 16;

pub fn read(
    fields: &mut Fields,
    given @ Given { model, steps, .. }: Given,
) -> Result<PmmhSettings, SceneError> {
    let defaults = PmmhSettings::new(Vec::new());
    let mut settings = PmmhSettings {
        filter: read_filter(fields, model, defaults.filter.particles.largest())?,
        iterations: fields.count("iterations", defaults.iterations, 1, MAX_ITERATIONS)?,
        burn_in: fields.count("burnIn", defaults.burn_in, 0, MAX_ITERATIONS)?,
        step_size: fields.number("stepSize", defaults.step_size, Allowed::Between(0.0, 1000.0))?,
        adapt: fields.switch("adapt", defaults.adapt)?,
        paths: fields.switch("paths", defaults.paths)?,
        chains: fields.count("chains", defaults.chains, 1, MAX_CHAINS)?,
        priors: read_priors(fields.take("priors"), given)?,
    };
    let reduction = read_reduction(fields, "filter", given, settings.filter.particles.largest())?;
    if reduction != Reduction::None {
        let is_default = |value: &serde_json::Value| value == super::BEST_PROPOSAL || value == "bootstrap";
        let conflicts = [
            ("proposal", !fields.take("proposal").is_none_or(is_default)),
            ("paths", settings.paths),
            ("essThreshold", reduction == Reduction::Sqmc && settings.filter.ess_threshold < 1.0),
        ];
        if let Some((field, _)) = conflicts.into_iter().find(|&(_, conflicts)| conflicts) {
            return Err(SceneError::new(
                fields.path(field),
                format!("must be left out when the filter is \"{}\"", reduction.name()),
            ));
        }
        (settings.filter.reduction, settings.filter.proposal) = (reduction, Proposal::Bootstrap);
    }
    if settings.paths {
        crate::limits::check_history(settings.filter.particles.largest(), steps, model)?;
    }
    Ok(settings)
}

impl Algorithm for PmmhSettings {
    fn title(&self) -> &'static str {
        "PMMH"
    }

    fn proposal(&self) -> Proposal {
        self.filter.proposal
    }

    fn effort(&self) -> Effort {
        Effort::new(self.filter.particles.largest(), self.chains * self.length())
    }

    fn run(&self, problem: &Problem, random: Random) -> Estimates {
        let target = problem.target(&self.filter, &self.priors);
        let PmmhRun { draws, acceptance_rate, smoothed } =
            match self.run_chains(&target, random.clone(), &|done, all| problem.report_progress(done, all)) {
                Ok(run) => run,
                Err(stopped) => return Estimates::stopped(stopped),
            };
        let means: Vec<f64> = draws.iter().map(|values| Moments::of(values).mean).collect();
        let rest = Estimates { acceptance_rate: Some(acceptance_rate), ..Estimates::default() }
            .with_smoothed(smoothed)
            .warn(of_pmmh_filters(&target, target.pilot(&means, problem.scene.seed).as_ref()))
            .with_forecast(problem, &random, || {
                {
                    // A forecast starts from plain particles.
                    let plain = FilterSettings { reduction: Reduction::None, ..self.filter.clone() };
                    members_of_draws(
                        &problem.target(&plain, &self.priors),
                        &draws,
                        target.particles(),
                        &random,
                    )
                }
            });
        of_chain(&target, draws, self.chains, rest)
    }

    fn parts(&self) -> usize {
        self.chains
    }

    fn smooths(&self) -> bool {
        self.paths
    }

    fn exact(&self, problem: &Problem) -> Option<Exact> {
        exact_with_posterior(
            problem,
            &problem
                .target(&FilterSettings { reduction: Reduction::None, ..self.filter.clone() }, &self.priors),
        )
    }

    fn result_size(&self) -> Option<usize> {
        Some(self.chains * self.iterations * self.priors.len())
    }
}
