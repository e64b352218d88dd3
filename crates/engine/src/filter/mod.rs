//! The particle filter, or sequential importance resampling (Gordon, Salmond & Smith 1993; Del Moral 2004). Every
//! method in the crate runs this one loop.
//!
//! A step has three phases. *Move* draws x_t^i from M_t given its parent, *weight* sets W_t^i ∝ W_{t−1}^i·G_t(x_t^i),
//! and *resample* chooses the next parents. The marginal likelihood estimate is Z^N = Π_t Σ_i W_{t−1}^i·G_t(x_t^i). The
//! filter returns to its caller after each phase, so estimators and pictures stay outside it.

mod cloud;
mod collapse;
mod feynman_kac;
mod invalid;
mod inversion;
mod record;
mod replay;
mod resampling;
pub mod tree;
mod weights;

pub use cloud::Cloud;
pub use collapse::{Collapses, is_collapse};
pub use feynman_kac::FeynmanKac;
pub use invalid::{InvalidShare, InvalidSummary};
pub use record::{Record, RecordedStep};
pub use resampling::{Resampler, Resampling};
pub use weights::{ALL_ZERO, Weights};

use crate::Random;
use numbers::{count_runs, gather};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// The most particles that a scene may ask of one filter.
pub const MAX_PARTICLES: usize = 1_000_000;

/// The phase that the filter has just finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The particles are new, and still carry their parents' weights.
    Moved,
    /// The weighted particles approximate the filter.
    Weighted,
    /// The next parents are chosen. If the weights were even enough, each particle is simply kept.
    Resampled,
}

/// Why a run could not go on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[error("stopped at step {step}: {reason}")]
#[non_exhaustive]
pub struct Stopped {
    /// The step that failed. Earlier ones stand.
    pub step: usize,
    /// The cause, in words.
    pub reason: String,
}

impl Stopped {
    #[doc(hidden)]
    pub fn new(step: usize, reason: impl Into<String>) -> Self {
        Self { step, reason: reason.into() }
    }
}

/// Settings that no filter can run with.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// The list of particle numbers is empty, or one number is below 2 or does not fit in 32 bits.
    #[error("every generation needs at least 2 particles, and fewer than 2^32")]
    Particles,
    /// The ESS threshold is outside [0, 1].
    #[error("the ESS threshold must be from 0 to 1")]
    Threshold,
}

/// A bootstrap, guided or auxiliary particle filter, according to the model that it is stepped with.
#[derive(Clone, Debug)]
pub struct Filter {
    particles: Vec<usize>,
    ess_threshold: f64,
    resampler: Resampler,
    /// The step and the phase last finished.
    position: Option<(usize, Phase)>,
    stopped: Option<Stopped>,
    states: Cloud,
    parents: Cloud,
    log_potentials: Vec<f64>,
    weights: Weights,
    log_likelihood: f64,
    resampled: bool,
    ancestors: Vec<u32>,
    eves: Vec<u32>,
    spare_eves: Vec<u32>,
    eve_count: usize,
    collapses: Option<Collapses>,
    invalid: InvalidSummary,
    /// The invalid particles of the latest call to the model.
    latest_invalid: Option<InvalidShare>,
    has_model_fault: bool,
    /// The run that the filter follows, if it was made elsewhere.
    replay: Option<replay::Replay>,
}

impl Filter {
    /// Makes a filter. `particles[t]` is the number of particles at step t, and the last entry holds from then on.
    ///
    /// The filter resamples when the effective sample size is below `ess_threshold`·N, always if that is 1, and
    /// whenever the number of particles changes.
    pub fn new(
        particles: &[usize],
        resampling: Resampling,
        ess_threshold: f64,
    ) -> Result<Self, SettingsError> {
        if particles.is_empty() || particles.iter().any(|&count| count < 2 || u32::try_from(count).is_err()) {
            return Err(SettingsError::Particles);
        }
        if !(0.0..=1.0).contains(&ess_threshold) {
            return Err(SettingsError::Threshold);
        }
        Ok(Self {
            particles: particles.to_vec(),
            ess_threshold,
            resampler: Resampler::new(resampling),
            position: None,
            stopped: None,
            states: Cloud::default(),
            parents: Cloud::default(),
            log_potentials: Vec::new(),
            weights: Weights::default(),
            log_likelihood: 0.0,
            resampled: false,
            ancestors: Vec::new(),
            eves: Vec::new(),
            spare_eves: Vec::new(),
            eve_count: 0,
            collapses: None,
            invalid: InvalidSummary::default(),
            latest_invalid: None,
            has_model_fault: false,
            replay: None,
        })
    }

    /// Runs the next phase. After a failure, every later call returns the same error.
    pub fn advance(&mut self, model: &dyn FeynmanKac, random: &mut Random) -> Result<Phase, Stopped> {
        if let Some(stopped) = &self.stopped {
            return Err(stopped.clone());
        }
        let (step, phase) = match self.position {
            None => (0, Phase::Moved),
            Some((step, Phase::Moved)) => (step, Phase::Weighted),
            Some((step, Phase::Weighted)) => (step, Phase::Resampled),
            Some((step, Phase::Resampled)) => (step + 1, Phase::Moved),
        };
        if phase == Phase::Moved {
            self.inherit(step);
        }
        match phase {
            _ if self.replay.is_some() => self.replay_phase(step, phase)?,
            Phase::Moved => self.move_particles(step, model, random)?,
            Phase::Weighted => self.apply_potentials(step)?,
            Phase::Resampled => self.choose_parents(step + 1, model, random)?,
        }
        self.position = Some((step, phase));
        Ok(phase)
    }

    /// Runs on until the next step has been weighted.
    pub fn step(&mut self, model: &dyn FeynmanKac, random: &mut Random) -> Result<(), Stopped> {
        while self.advance(model, random)? != Phase::Weighted {}
        Ok(())
    }

    fn particles_at(&self, step: usize) -> usize {
        self.particles[step.min(self.particles.len() - 1)]
    }

    /// Gives the particles of a new step their parents, Eves and weights.
    fn inherit(&mut self, step: usize) {
        let count = self.particles_at(step);
        if step == 0 {
            self.eves.extend(0..count as u32);
            self.eve_count = count;
            self.weights.make_even(count);
        } else if self.resampled {
            self.parents.gather(&self.states, &self.ancestors);
            self.inherit_eves();
            self.weights.make_even(count);
        } else {
            std::mem::swap(&mut self.parents, &mut self.states);
        }
    }

    fn move_particles(
        &mut self,
        step: usize,
        model: &dyn FeynmanKac,
        random: &mut Random,
    ) -> Result<(), Stopped> {
        let count = self.particles_at(step);
        self.states.reshape(model.dimension(), count);
        self.log_potentials.resize(count, 0.0);
        let parents = (step > 0).then_some(&self.parents);
        // The model may be shared, so a fault that another caller left in it is discarded.
        model.take_fault();
        model.propagate(step, parents, &mut self.states, &mut self.log_potentials, random);
        self.invalid.count_step();
        self.check_model(step, model)
    }

    /// Stops if the model's latest call failed, or left no valid particle.
    fn check_model(&mut self, step: usize, model: &dyn FeynmanKac) -> Result<(), Stopped> {
        self.latest_invalid = model.take_invalid();
        if let Some(reason) = model.take_fault() {
            self.has_model_fault = true;
            return Err(self.stop(step, reason));
        }
        let Some(invalid) = &self.latest_invalid else { return Ok(()) };
        self.invalid.add(step, invalid);
        if invalid.share < 1.0 { Ok(()) } else { Err(self.stop(step, invalid.reason.clone())) }
    }

    fn inherit_eves(&mut self) {
        if self.eve_count == 1 {
            return self.eves.resize(self.ancestors.len(), self.eves[0]);
        }
        self.spare_eves.resize(self.ancestors.len(), 0);
        gather(&mut self.spare_eves, &self.eves, &self.ancestors);
        self.eve_count = count_runs(&self.spare_eves);
        std::mem::swap(&mut self.eves, &mut self.spare_eves);
    }

    #[cold]
    fn stop(&mut self, step: usize, reason: impl Into<String>) -> Stopped {
        self.log_likelihood = f64::NEG_INFINITY;
        self.stopped.insert(Stopped::new(step, reason)).clone()
    }

    fn apply_potentials(&mut self, step: usize) -> Result<(), Stopped> {
        let outcome = self.weights.multiply(&mut self.log_potentials);
        self.add_to_likelihood(step, outcome)
    }

    /// `outcome` is the log of the mean potential, or why the weights are not valid.
    fn add_to_likelihood(&mut self, step: usize, outcome: Result<f64, &'static str>) -> Result<(), Stopped> {
        match outcome {
            Ok(log_mean) if (self.log_likelihood + log_mean).is_finite() => {
                self.log_likelihood += log_mean;
                if is_collapse(self.ess(), self.states.len(), step) {
                    self.collapses = Some(Collapses::add(self.collapses, step, self.ess()));
                }
                Ok(())
            }
            outcome => {
                let reason =
                    outcome.err().unwrap_or("the log marginal likelihood is too far from 0 to represent");
                let reason = match self.latest_invalid.as_ref().filter(|_| reason == ALL_ZERO) {
                    Some(invalid) => {
                        format!("{reason}; some particles were invalid, because {}", invalid.reason)
                    }
                    None => reason.to_owned(),
                };
                Err(self.stop(step, reason))
            }
        }
    }

    fn choose_parents(
        &mut self,
        next_step: usize,
        model: &dyn FeynmanKac,
        random: &mut Random,
    ) -> Result<(), Stopped> {
        model.take_fault();
        if model.look_ahead(next_step, &self.states, &mut self.log_potentials) {
            self.check_model(next_step, model)?;
            self.apply_potentials(next_step)?;
        }
        let (count, next_count) = (self.states.len(), self.particles_at(next_step));
        self.resampled = self.ess_threshold >= 1.0
            || next_count != count
            || self.ess() < self.ess_threshold * count as f64;
        if self.resampled
            && !model.choose_parents(&self.states, self.weights.normalised(), random, &mut self.ancestors)
        {
            self.resampler.resample(self.weights.normalised(), next_count, random, &mut self.ancestors);
        }
        Ok(())
    }

    /// The step that the particles belong to, counting from 0.
    pub fn time(&self) -> usize {
        self.position.map_or(0, |(step, _)| step)
    }

    /// The particles.
    pub fn states(&self) -> &Cloud {
        &self.states
    }

    /// The particles' weights, which sum to 1.
    pub fn weights(&self) -> &[f64] {
        self.weights.normalised()
    }

    /// The effective sample size, 1 / Σ W².
    pub fn ess(&self) -> f64 {
        self.weights.ess()
    }

    /// The log of the unbiased estimate of the normalising constant so far. It is −∞ once the run has stopped.
    pub fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }

    /// The parents chosen by the latest resampling phase, in increasing order, or `None` if that phase kept every
    /// particle.
    pub fn ancestors(&self) -> Option<&[u32]> {
        self.resampled.then_some(&self.ancestors)
    }

    /// For each particle, the index of its ancestor at step 0 (its Eve), in increasing order.
    pub fn eves(&self) -> &[u32] {
        &self.eves
    }

    /// How many particles of step 0 still have descendants.
    pub fn eve_count(&self) -> usize {
        self.eve_count
    }

    /// Returns `None` if the weights have never collapsed.
    pub(crate) fn collapses(&self) -> Option<Collapses> {
        self.collapses
    }

    /// Whether every resampling is multinomial, as the theory of the variance estimators assumes.
    pub(crate) fn is_multinomial(&self) -> bool {
        self.scheme() == Resampling::Multinomial || self.ess_threshold == 0.0
    }

    pub(crate) fn scheme(&self) -> Resampling {
        self.resampler.scheme
    }

    /// The particles so far that had weight 0 because the model was not defined for them.
    #[doc(hidden)]
    pub fn invalid(&self) -> &InvalidSummary {
        &self.invalid
    }

    /// Why the run stopped, and whether the cause was a fault in the model and not a likelihood of 0.
    pub(crate) fn failure(&self) -> Option<(&Stopped, bool)> {
        self.stopped.as_ref().map(|stopped| (stopped, self.has_model_fault))
    }

    /// The weights, without the particles whose move was invalid and that have not been weighted yet.
    pub(crate) fn weights_of_valid(&self) -> Cow<'_, [f64]> {
        if self.latest_invalid.is_none() || !matches!(self.position, Some((_, Phase::Moved))) {
            return self.weights().into();
        }
        let mut weights = self.weights().to_vec();
        for (weight, _) in weights.iter_mut().zip(&self.log_potentials).filter(|(_, log)| log.is_infinite()) {
            *weight = 0.0;
        }
        let total = numbers::sum(&weights);
        numbers::scale(&mut weights, total.recip());
        weights.into()
    }

    /// Particle i's parent is particle i of this cloud.
    #[doc(hidden)]
    pub fn parents(&self) -> Option<&Cloud> {
        (self.time() > 0).then_some(&self.parents)
    }

    /// Replaces one parent straight after a resampling, for conditional SMC. The ancestors and the Eves are then
    /// unsorted.
    pub(crate) fn set_parent(&mut self, child: usize, parent: u32) {
        self.ancestors[child] = parent;
    }

    /// Makes the latest resampling conditional on one offspring of `parent`, and returns that offspring's index. `slot`
    /// is a uniform index. The ancestors and the Eves may then be unsorted.
    pub(crate) fn resample_given(&mut self, parent: usize, slot: usize, random: &mut Random) -> usize {
        if !self.resampled {
            return parent;
        }
        self.resampler.condition(self.weights.normalised(), parent, slot, random, &mut self.ancestors)
    }

    /// The uniforms of the latest resampling.
    #[doc(hidden)]
    pub fn resampling_points(&self) -> Vec<f64> {
        self.resampler.points()
    }

    /// The log potentials of the latest move, which are valid only until the weight phase.
    #[doc(hidden)]
    pub fn log_potentials(&self) -> &[f64] {
        &self.log_potentials
    }
}
