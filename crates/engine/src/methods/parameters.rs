//! Methods that estimate a model's unknown parameters.

use super::checks::{self, MethodError};
use super::nan_watch::NanWatch;
use crate::Random;
use crate::allowed::{ANY_NUMBER, Allowed};
use crate::diagnostics::{Diagnostic, of_chain, of_paths, of_pmmh_filters, of_smc2};
use crate::inference::gibbs::GibbsSettings;
use crate::inference::pmmh::PmmhSettings;
use crate::inference::smc2::{ESS_THRESHOLD, Smc2, Smc2Settings};
use crate::inference::{Domain, ModelFamily, Moments, PosteriorTarget, Unknown};
use crate::model::{Observations, Smoothed, StateSpace};
use crate::run::FilterSettings;
use crate::team::finish;
use std::sync::Arc;

/// A model as a function of its unknown parameters.
#[derive(Clone)]
pub struct ParametricModel {
    family: ModelFamily,
    start: Vec<f64>,
}

/// A sample from the posterior distribution of the parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PosteriorSample {
    /// The draws of each parameter, in the order of the priors.
    pub draws: Vec<Vec<f64>>,
    /// The weight of each draw. The weights sum to 1, and are equal for a Markov chain.
    pub weights: Vec<f64>,
    /// The posterior mean and standard deviation of each parameter.
    pub moments: Vec<Moments>,
    /// The log of the estimate of the evidence, which only SMC² gives.
    pub log_evidence: Option<f64>,
    /// The posterior moments of the hidden state. Particle Gibbs gives them, and so does PMMH with `paths`.
    pub states: Option<Smoothed>,
    /// The reasons not to trust this run. A healthy run has none.
    pub warnings: Vec<Diagnostic>,
}

impl ParametricModel {
    /// Makes a parametric model. `build` takes the parameters in the order of their priors, and returns `None` for
    /// values that have no model. `start` holds values that the priors allow, in the same order. Each Markov chain starts there.
    pub fn new<Model: StateSpace + 'static>(
        start: &[f64],
        build: impl Fn(&[f64]) -> Option<Model> + Send + Sync + 'static,
    ) -> Self {
        let family: ModelFamily = Arc::new(move |values| Some(Arc::new(build(values)?)));
        Self { family, start: start.to_vec() }
    }

    /// Checks the inputs, and returns the posterior's target with the model at the starting values.
    fn target(
        &self,
        watch: &NanWatch,
        observations: &Observations,
        filter: FilterSettings,
        unknowns: &[Unknown],
    ) -> Result<(PosteriorTarget, Arc<dyn StateSpace>), MethodError> {
        checks::priors(unknowns, &self.start)?;
        let model = (self.family)(&self.start).ok_or_else(|| {
            MethodError::Invalid(format!("the starting values {:?} have no model", self.start))
        })?;
        checks::filter(&*model, observations, &filter)?;
        let domain =
            |&start| Domain { start, allowed: Allowed::Any, range: ANY_NUMBER, is_usual_range: false };
        let (family, watch) = (self.family.clone(), watch.clone());
        let target = PosteriorTarget {
            family: Arc::new(move |values| family(values).map(|model| watch.watch(model))),
            domains: self.start.iter().map(domain).collect(),
            observations: Arc::new(observations.clone()),
            is_linear: false,
            unknowns: unknowns.to_vec(),
            filter,
            failures: Default::default(),
            team: Default::default(),
        };
        Ok((target, model))
    }
}

impl PosteriorSample {
    fn of_chain(
        target: &PosteriorTarget,
        draws: Vec<Vec<f64>>,
        chains: usize,
        states: Option<Smoothed>,
    ) -> Self {
        let columns: Vec<&[f64]> = draws.iter().map(Vec::as_slice).collect();
        Self {
            weights: vec![(columns[0].len() as f64).recip(); columns[0].len()],
            moments: columns.iter().map(|values| Moments::of(values)).collect(),
            warnings: of_chain(&target.domains, &target.unknowns, &columns, chains),
            log_evidence: None,
            states,
            draws,
        }
    }
}

/// Runs particle marginal Metropolis-Hastings (Andrieu, Doucet & Holenstein 2010).
pub fn pmmh(
    model: &ParametricModel,
    observations: &Observations,
    settings: &PmmhSettings,
    random: &mut Random,
) -> Result<PosteriorSample, MethodError> {
    NanWatch::around(|watch| {
        let (target, _) = model.target(watch, observations, settings.filter.clone(), &settings.priors)?;
        checks::at_least("iterations", settings.iterations, 1)?;
        checks::at_least("chains", settings.chains, 1)?;
        checks::within("step_size", settings.step_size, Allowed::Positive)?;
        let run = settings.run_chains(&target, random.fork(), &|_, _| ())?;
        let mut sample = PosteriorSample::of_chain(&target, run.draws, settings.chains, run.smoothed);
        let means: Vec<f64> = sample.moments.iter().map(|moments| moments.mean).collect();
        sample.warnings.extend(of_pmmh_filters(&target, target.pilot(&means, random.seed()).as_ref()));
        Ok(sample)
    })
}

/// Runs particle Gibbs (Andrieu, Doucet & Holenstein 2010). It needs [`crate::TransitionDensity`].
pub fn particle_gibbs(
    model: &ParametricModel,
    observations: &Observations,
    settings: &GibbsSettings,
    random: &mut Random,
) -> Result<PosteriorSample, MethodError> {
    NanWatch::around(|watch| {
        let (target, at_start) =
            model.target(watch, observations, settings.conditional.filter(), &settings.priors)?;
        checks::transition_density(&*at_start, observations, "particle Gibbs", true)?;
        checks::at_least("iterations", settings.conditional.iterations, 1)?;
        let (chain, draws) = settings.run_chain(target, random.fork(), &|_| ())?;
        let mut sample =
            PosteriorSample::of_chain(&chain.target, draws, 1, Some(chain.path_moments.smoothed()));
        sample.warnings.extend(of_paths(&chain.paths));
        Ok(sample)
    })
}

/// Runs SMC² (Chopin, Jacob & Papaspiliopoulos 2013).
pub fn smc2(
    model: &ParametricModel,
    observations: &Observations,
    settings: &Smc2Settings,
    random: &mut Random,
) -> Result<PosteriorSample, MethodError> {
    NanWatch::around(|watch| {
        let (target, _) = model.target(watch, observations, settings.filter.clone(), &settings.priors)?;
        checks::at_least("theta_particles", settings.theta_particles, 2)?;
        checks::at_least("moves", settings.moves, 1)?;
        checks::within("exchange_below", settings.exchange_below, Allowed::From(0.0, 1.0))?;
        checks::within("temper_below", settings.temper_below, Allowed::From(0.0, ESS_THRESHOLD))?;
        let mut sampler = finish(Smc2::new(target, settings, random.fork()));
        for _ in 0..observations.steps() {
            finish(sampler.observe())?;
            finish(sampler.rejuvenate())?;
        }
        Ok(PosteriorSample {
            draws: (0..settings.priors.len()).map(|unknown| sampler.values(unknown)).collect(),
            weights: sampler.weights.normalised().to_vec(),
            moments: sampler.posterior(),
            log_evidence: Some(sampler.log_evidence),
            states: None,
            warnings: of_smc2(&sampler),
        })
    })
}
