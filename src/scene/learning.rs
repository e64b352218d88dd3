//! Runs the two methods that learn parameters into their results.

use super::result::{Estimates, Warning};
use super::{PmmhSettings, Problem, Smc2Settings};
use crate::inference::diagnostics::{Mixing, poor_mixing};
use crate::inference::pmmh::{Chain, Verdict};
use crate::inference::smc2::Smc2;
use crate::inference::{Moments, Target, by_name};
use crate::{Random, Stopped};

impl Problem {
    pub(super) fn run_pmmh(&self, settings: &PmmhSettings, random: Random) -> Estimates {
        let target = Target::new(self);
        let likelihood = &mut |model, random| target.estimate(model, target.particles(), random);
        let mut chain = match Chain::new(target.clone(), settings, random, likelihood) {
            Ok(chain) => chain,
            Err(stopped) => return Estimates { stopped: Some(stopped), ..Estimates::default() },
        };
        (0..settings.burn_in).for_each(|_| _ = chain.step(likelihood));
        let (mut kept, mut accepted) = (vec![Vec::new(); settings.priors.len()], 0);
        for _ in 0..settings.iterations {
            accepted += usize::from(chain.step(likelihood).verdict == Verdict::Accepted);
            kept.iter_mut().zip(&chain.state.values).for_each(|(kept, &value)| kept.push(value));
        }
        let mixing: Vec<Mixing> = kept.iter().map(|values| Mixing::of(values)).collect();
        let names = settings.priors.iter().map(|unknown| unknown.name.as_str());
        let reason = match accepted {
            0 => Some("the chain never moved; raise method.particles or lower method.stepSize".to_owned()),
            _ => poor_mixing(names.zip(mixing.iter().copied()))
                .map(|fault| fault + "; raise method.iterations or method.particles"),
        };
        Estimates {
            mixing: Some(by_name(&settings.priors, mixing)),
            posterior: Some(by_name(&settings.priors, kept.iter().map(|values| Moments::of(values)))),
            chain: Some(by_name(&settings.priors, kept)),
            acceptance_rate: Some(accepted as f64 / settings.iterations as f64),
            warning: reason.map(|reason| Warning { step: 0, reason }),
            ..Estimates::default()
        }
    }

    pub(super) fn run_smc2(&self, settings: &Smc2Settings, random: Random) -> Estimates {
        let (mut sampler, mut ess, mut particles) =
            (Smc2::new(Target::new(self), settings, random), Vec::new(), Vec::new());
        let outcome = (0..self.steps()).try_for_each(|_| {
            sampler.observe()?;
            ess.push(sampler.weights.ess());
            sampler.renew()?;
            particles.push(sampler.particles);
            Ok::<(), Stopped>(())
        });
        Estimates {
            posterior: outcome.is_ok().then(|| by_name(&settings.priors, sampler.posterior())),
            log_evidence: outcome.is_ok().then_some(sampler.log_evidence),
            ess: Some(ess),
            particles: Some(particles),
            warning: sampler.capped_at.map(|step| Warning {
                step,
                reason: "few moves were accepted, but there is no room to double the filters again"
                    .to_owned(),
            }),
            stopped: outcome.err(),
            ..Estimates::default()
        }
    }
}
