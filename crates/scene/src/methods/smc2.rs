//! SMC².

use super::learning::{exact_with_posterior, read_filter, read_priors};
use super::{Algorithm, Effort, Given};
use crate::fields::Fields;
use crate::result::{Estimates, Exact};
use crate::{Problem, SceneError};
use engine::diagnostics::of_smc2;
use engine::inference::by_name;
use engine::inference::smc2::{ESS_THRESHOLD, MAX_INNER_PARTICLES, Smc2, Smc2Settings};
use engine::model::Proposal;
use engine::prediction::members_of_smc2;
use engine::team::finish;
use engine::{Random, Stopped};
use models::parameters::Allowed;

pub fn read(fields: &mut Fields, given: Given) -> Result<Smc2Settings, SceneError> {
    let defaults = Smc2Settings::new(Vec::new());
    let (filter, theta_particles) = (
        read_filter(fields, given.model, defaults.filter.particles.largest())?,
        fields.count("thetaParticles", defaults.theta_particles, 2, 100_000)?,
    );
    let most = MAX_INNER_PARTICLES / theta_particles;
    if filter.particles.largest() > most {
        let problem = format!(
            "must be at most {} for this many filters to fit in memory; lower it or the number of θ-particles",
            numbers::text::count(most)
        );
        return Err(SceneError::new("method.particles", problem));
    }
    Ok(Smc2Settings {
        filter,
        theta_particles,
        moves: fields.count("moves", defaults.moves, 1, 100)?,
        exchange_below: fields.number("exchangeBelow", defaults.exchange_below, Allowed::From(0.0, 1.0))?,
        grow: fields.choice("grow")?,
        temper_below: fields.number(
            "temperBelow",
            defaults.temper_below,
            Allowed::From(0.0, ESS_THRESHOLD),
        )?,
        priors: read_priors(fields.take("priors"), given)?,
    })
}

impl Algorithm for Smc2Settings {
    fn title(&self) -> &'static str {
        "SMC²"
    }

    fn proposal(&self) -> Proposal {
        self.filter.proposal
    }

    fn effort(&self) -> Effort {
        Effort::new(self.filter.particles.largest() * self.theta_particles, 1 + 4 * self.moves)
    }

    fn run(&self, problem: &Problem, random: Random) -> Estimates {
        let mut sampler = finish(Smc2::new(problem.target(&self.filter, &self.priors), self, random.clone()));
        let (mut ess, mut particles, mut stages) = (Vec::new(), Vec::new(), Vec::new());
        let (mut conditional, mut earlier) = (Vec::new(), 0.0);
        let outcome = (0..problem.steps()).try_for_each(|done| {
            problem.report_progress(done, problem.steps());
            finish(sampler.observe())?;
            let weighted_ess = sampler.weights.ess();
            stages.push(finish(sampler.rejuvenate())?.map_or(1, |renewal| renewal.stages));
            conditional.push(sampler.log_evidence - std::mem::replace(&mut earlier, sampler.log_evidence));
            ess.push(weighted_ess);
            particles.push(sampler.particles);
            Ok::<(), Stopped>(())
        });
        let so_far = Estimates {
            ess: Some(ess),
            particles: Some(particles),
            stages: Some(stages),
            ..Estimates::default()
        };
        if let Err(stopped) = outcome {
            return Estimates { stopped: Some(stopped), ..so_far };
        }
        if problem.scene.forecast.is_some() {
            sampler.restore_filters();
        }
        Estimates {
            posterior: Some(by_name(&self.priors, sampler.posterior())),
            log_evidence: Some(sampler.log_evidence),
            conditional_log_likelihood: Some(conditional),
            evidence_note: problem.evidence_note(&self.priors),
            draws: Some(by_name(&self.priors, (0..self.priors.len()).map(|unknown| sampler.values(unknown)))),
            weights: Some(sampler.weights.normalised().to_vec()),
            ..so_far
        }
        .warn(of_smc2(&sampler))
        .with_forecast(problem, &random, || members_of_smc2(&sampler, &random))
    }

    fn parts(&self) -> usize {
        self.theta_particles.div_ceil(25)
    }

    fn exact(&self, problem: &Problem) -> Option<Exact> {
        exact_with_posterior(problem, &problem.target(&self.filter, &self.priors))
    }
}
