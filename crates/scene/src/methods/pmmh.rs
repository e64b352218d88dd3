//! Particle marginal Metropolis-Hastings.

use super::learning::{exact_with_posterior, read_filter, read_priors};
use super::{Algorithm, Effort, Given};
use crate::fields::Fields;
use crate::result::{Estimates, Exact, Warning};
use crate::{Problem, SceneError};
use engine::Random;
use engine::inference::diagnostics::{Mixing, poor_mixing};
use engine::inference::pmmh::{Chain, PmmhSettings, Verdict};
use engine::inference::{Moments, by_name};
use engine::model::Proposal;
use engine::model::parameters::Allowed;

const MAX_ITERATIONS: usize = 200_000;

pub fn read(fields: &mut Fields, Given { choice, model, .. }: Given) -> Result<PmmhSettings, SceneError> {
    Ok(PmmhSettings {
        filter: read_filter(fields, model)?,
        iterations: fields.count("iterations", 2000, 1, MAX_ITERATIONS)?,
        burn_in: fields.count("burnIn", 500, 0, MAX_ITERATIONS)?,
        step_size: fields.number("stepSize", 0.4, Allowed::Between(0.0, 1000.0))?,
        adapt: fields.switch("adapt", true)?,
        priors: read_priors(fields.take("priors"), choice)?,
    })
}

impl Algorithm for PmmhSettings {
    fn title(&self) -> &'static str {
        "PMMH"
    }

    fn proposal(&self) -> Proposal {
        self.filter.proposal
    }

    fn effort(&self) -> Effort {
        Effort::new(self.filter.particles.most(), self.length())
    }

    fn run(&self, problem: &Problem, random: Random) -> Estimates {
        let target = problem.target(&self.filter, &self.priors);
        let likelihood = &mut |model, random| target.estimate(model, target.particles(), random);
        let mut chain = match Chain::new(target.clone(), self, random, likelihood) {
            Ok(chain) => chain,
            Err(stopped) => return Estimates { stopped: Some(stopped), ..Estimates::default() },
        };
        (0..self.burn_in).for_each(|_| _ = chain.step(likelihood));
        let (mut kept, mut accepted) = (vec![Vec::new(); self.priors.len()], 0);
        for _ in 0..self.iterations {
            accepted += usize::from(chain.step(likelihood).verdict == Verdict::Accepted);
            kept.iter_mut().zip(&chain.state.values).for_each(|(kept, &value)| kept.push(value));
        }
        let mixing: Vec<Mixing> = kept.iter().map(|values| Mixing::of(values)).collect();
        let names = self.priors.iter().map(|unknown| unknown.name.as_str());
        let reason = match accepted {
            0 => Some("the chain never moved; raise method.particles or lower method.stepSize".to_owned()),
            _ => poor_mixing(names.zip(mixing.iter().copied()))
                .map(|fault| fault + "; raise method.iterations or method.particles"),
        };
        Estimates {
            mixing: Some(by_name(&self.priors, mixing)),
            posterior: Some(by_name(&self.priors, kept.iter().map(|values| Moments::of(values)))),
            chain: Some(by_name(&self.priors, kept)),
            acceptance_rate: Some(accepted as f64 / self.iterations as f64),
            warning: reason.map(|reason| Warning { step: 0, reason }),
            ..Estimates::default()
        }
    }

    fn exact(&self, problem: &Problem) -> Option<Exact> {
        exact_with_posterior(problem, &problem.target(&self.filter, &self.priors))
    }

    fn result_size(&self) -> Option<usize> {
        Some(self.iterations * self.priors.len())
    }
}
