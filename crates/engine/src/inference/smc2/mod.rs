//! SMC² (Chopin, Jacob & Papaspiliopoulos 2013): a cloud of parameters, each with its own filter.
//!
//! An observation reweights each θ by its filter's estimate of that observation's likelihood. When the weights grow
//! uneven, the cloud is resampled and moved by PMMH (resample-move; Gilks & Berzuini 2001). Only each filter's latest
//! particles are kept.
//!
//! A surprising observation is tempered in stages: the target is p(θ)·Z^N_{t−1}(θ)·ℓ_t(θ)^λ, where ℓ_t is that
//! observation's likelihood estimate and λ rises to 1. The cloud is resampled and moved after each stage.

mod growth;
mod settings;
mod sizing;
mod stages;
mod theta;

pub use settings::{Growth, Smc2Settings};
pub use theta::{ReplaySpec, Theta};

use super::walk::RandomWalk;
use super::{Moments, PosteriorTarget};
use crate::allowed::HUGE;
use crate::filter::{Resampler, Weights};
use crate::{Random, Resampling, Stopped};
use sizing::TOLERABLE_SD;

/// The cloud is resampled when its ESS is below this share of its size.
pub const ESS_THRESHOLD: f64 = 0.5;

/// The most particles in all the filters together. Resampling holds two copies, at about 100 bytes a particle.
pub const MAX_INNER_PARTICLES: usize = 5_000_000;

/// The most extra stages in a whole run, for each unknown. A stage moves the posterior by about one sd, so a run that
/// needs more has a model that is far from its data.
const MAX_EXTRA_STAGES: usize = 150;

/// What resampling and moving did at one step.
pub struct Rejuvenation {
    pub parents: Vec<u32>,
    /// The acceptance rate of the moves that caused the filters to be doubled, or else of the last moves.
    pub acceptance_rate: f64,
    pub has_doubled: bool,
    /// The ESS straight after the filters were doubled, if they were.
    pub ess_after_growth: Option<f64>,
    /// The number of tempering stages that the observation needed.
    pub stages: usize,
}

/// The cloud before an observation that is being taken in stages.
struct Checkpoint {
    thetas: Vec<(Vec<f64>, ReplaySpec)>,
    weights: Weights,
    log_evidence: f64,
}

/// The random numbers of one θ's moves. They do not depend on any filter, so every member of a team can draw them all.
struct MoveDraws {
    /// The new stream of a θ that does not move.
    seed: u64,
    /// Each move's step, the seed of its filter, and the largest fall in the log posterior density that it accepts.
    moves: Vec<(Vec<f64>, u64, f64)>,
}

pub struct Smc2 {
    pub target: PosteriorTarget,
    settings: Smc2Settings,
    pub thetas: Vec<Theta>,
    pub weights: Weights,
    pub log_evidence: f64,
    /// N_x, the number of particles in each filter.
    pub particles: usize,
    /// The first step at which N_x should have doubled, and could not.
    pub capped_at: Option<usize>,
    /// The lowest ESS so far, with its step.
    pub min_ess: (usize, f64),
    steps: usize,
    /// The power to which the latest observation's likelihood has been raised.
    exponent: f64,
    checkpoint: Option<Checkpoint>,
    extra_stages: usize,
    walk: RandomWalk,
    random: Random,
}

impl Smc2 {
    pub async fn new(target: PosteriorTarget, settings: &Smc2Settings, random: Random) -> Self {
        let walk = RandomWalk::with_sds(target.unknowns.iter().map(|unknown| unknown.prior.outline().sd));
        let mut sampler = Self {
            particles: target.particles(),
            target,
            settings: settings.clone(),
            thetas: Vec::new(),
            weights: Weights::default(),
            log_evidence: 0.0,
            capped_at: None,
            min_ess: (0, settings.theta_particles as f64),
            steps: 0,
            exponent: 1.0,
            checkpoint: None,
            extra_stages: 0,
            walk,
            random,
        };
        let draw = |_| (sampler.target.sample_prior(&mut sampler.random), sampler.random.seed());
        let draws: Vec<_> = (0..settings.theta_particles).map(draw).collect();
        sampler.thetas = sampler
            .target
            .share(draws.len(), |index| sampler.theta_at(draws[index].0.clone(), draws[index].1))
            .await;
        sampler.weights.make_even(settings.theta_particles);
        sampler
    }

    /// The number of observations processed so far.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Makes a θ-particle with a new filter, which is run up to the current step.
    fn theta_at(&self, point: Vec<f64>, seed: u64) -> Theta {
        let replay_spec = ReplaySpec {
            values: self.target.values(&point),
            particles: self.particles,
            streams: vec![(0, seed)],
            steps: self.steps,
            growths: Vec::new(),
        };
        Theta::new(&self.target, point, replay_spec)
    }

    fn log_posterior(&self, theta: &Theta) -> f64 {
        self.target.log_prior(&theta.point) + theta.tempered_log_likelihood(self.exponent)
    }

    fn reweight(&mut self, mut log_factors: Vec<f64>) -> Result<(), Stopped> {
        let log_mean = self.weights.multiply(&mut log_factors);
        self.log_evidence += log_mean.map_err(|_| {
            self.target
                .stopped(self.steps - 1, "no θ-particle has a positive estimate of the marginal likelihood")
        })?;
        if self.weights.ess() < self.min_ess.1 {
            self.min_ess = (self.steps - 1, self.weights.ess());
        }
        Ok(())
    }

    fn without_filters(&self) -> Vec<(Vec<f64>, ReplaySpec)> {
        self.thetas.iter().map(|theta| (theta.point.clone(), theta.replay_spec.clone())).collect()
    }

    /// Weights the cloud by the next observation, or by its first stage. [`Self::rejuvenate`] must follow.
    pub async fn observe(&mut self) -> Result<(), Stopped> {
        let outcomes =
            self.target.share(self.thetas.len(), |index| self.thetas[index].extend(&self.target)).await;
        self.thetas.iter_mut().zip(outcomes).for_each(|(theta, outcome)| theta.extended(outcome));
        (self.steps, self.exponent) = (self.steps + 1, 0.0);
        let (weights, log_evidence) = (self.weights.clone(), self.log_evidence);
        self.raise_exponent()?;
        self.checkpoint = (self.exponent < 1.0).then(|| Checkpoint {
            thetas: self.without_filters(),
            weights,
            log_evidence,
        });
        Ok(())
    }

    fn raise_exponent(&mut self) -> Result<(), Stopped> {
        let mut logs: Vec<f64> = self.thetas.iter().map(Theta::log_increment).collect();
        let rest = 1.0 - self.exponent;
        let power = stages::next_power(self.weights.normalised(), &logs, self.settings.temper_below, rest);
        self.exponent = if power == rest { 1.0 } else { self.exponent + power };
        numbers::scale(&mut logs, power);
        self.reweight(logs)
    }

    /// Finishes the observation's stages, and resamples and moves the cloud if its ESS is low.
    pub async fn rejuvenate(&mut self) -> Result<Option<Rejuvenation>, Stopped> {
        if self.exponent == 1.0 && !self.has_uneven_weights() {
            return Ok(None);
        }
        let parents = (0..self.thetas.len() as u32).collect();
        let mut rejuvenation = Rejuvenation {
            parents,
            acceptance_rate: 1.0,
            has_doubled: false,
            ess_after_growth: None,
            stages: 1,
        };
        while self.exponent < 1.0 {
            self.take_next_stage(&mut rejuvenation).await?;
        }
        if self.has_uneven_weights() {
            let rate = self.resample_and_move(&mut rejuvenation.parents).await;
            if rate < self.settings.exchange_below {
                self.grow(&mut rejuvenation, rate).await?;
            } else if !rejuvenation.has_doubled {
                rejuvenation.acceptance_rate = rate;
            }
        }
        Ok(Some(rejuvenation))
    }

    async fn take_next_stage(&mut self, rejuvenation: &mut Rejuvenation) -> Result<(), Stopped> {
        self.extra_stages += 1;
        let most = MAX_EXTRA_STAGES * self.target.unknowns.len();
        if self.extra_stages > most {
            let reason = format!(
                "the observations have needed more than {most} extra stages, so the model or the prior is far from the data; check its scale and the parameters that are held fixed"
            );
            return Err(Stopped::new(self.steps - 1, reason));
        }
        let rate = self.resample_and_move(&mut rejuvenation.parents).await;
        if !rejuvenation.has_doubled {
            rejuvenation.acceptance_rate = rate;
        }
        if rate < self.settings.exchange_below && self.noise(self.particles).await[0] > 1.0 {
            self.check_feasible().await?;
            // Between two observations the target depends on N_x, so the filters can grow only from before this one.
            if self.settings.grow == Growth::Conditional && self.can_double() {
                let before = self.checkpoint.take().expect("an observation in stages has one");
                (self.weights, self.log_evidence) = (before.weights, before.log_evidence);
                self.double(before.thetas, self.steps - 1).await?;
                rejuvenation.parents = (0..self.thetas.len() as u32).collect();
                (rejuvenation.acceptance_rate, rejuvenation.has_doubled, rejuvenation.stages) =
                    (rate, true, 1);
                return self.observe().await;
            }
        }
        rejuvenation.stages += 1;
        self.raise_exponent()
    }

    /// Doubles the filters, after only `rate` of the moves were accepted.
    async fn grow(&mut self, rejuvenation: &mut Rejuvenation, rate: f64) -> Result<(), Stopped> {
        rejuvenation.acceptance_rate = rate;
        self.check_feasible().await?;
        if !self.can_double() {
            return Ok(());
        }
        let first_size = 2 * self.particles;
        match self.settings.grow {
            Growth::Exchange => self.exchange().await?,
            Growth::Conditional => {
                self.double(self.without_filters(), self.steps).await?;
                // After an outlier the noise falls very slowly with N_x, so one step may double it only three times.
                while self.particles < 4 * first_size
                    && self.noise(self.particles).await[0] > TOLERABLE_SD
                    && self.can_double()
                {
                    self.double(self.without_filters(), self.steps).await?;
                }
            }
        }
        (rejuvenation.has_doubled, rejuvenation.ess_after_growth) = (true, Some(self.weights.ess()));
        // An exchange can leave a few θ with all the weight, and filters that were far too small have hardly moved.
        if self.has_uneven_weights() || self.particles > first_size {
            self.resample_and_move(&mut rejuvenation.parents).await;
        }
        Ok(())
    }

    fn has_uneven_weights(&self) -> bool {
        self.weights.ess() < ESS_THRESHOLD * self.thetas.len() as f64
    }

    /// Returns the share of moves accepted. `ancestors` follows each θ back to the start of the step.
    async fn resample_and_move(&mut self, ancestors: &mut Vec<u32>) -> f64 {
        let count = self.thetas.len();
        let weighted =
            self.thetas.iter().map(|theta| &theta.point[..]).zip(self.weights.normalised().iter().copied());
        self.walk = self.walk.fitted(weighted, 1.0 / (1.0 + self.weights.ess()));
        let mut parents = Vec::new();
        Resampler::new(Resampling::Systematic).resample(
            self.weights.normalised(),
            count,
            &mut self.random,
            &mut parents,
        );
        *ancestors = parents.iter().map(|&parent| ancestors[parent as usize]).collect();
        self.weights.make_even(count);
        let draws: Vec<MoveDraws> = (0..count).map(|_| self.draw_moves()).collect();
        let moved = self
            .target
            .share(count, |index| self.move_by_pmmh(&self.thetas[parents[index] as usize], &draws[index]))
            .await;
        let accepted: Vec<usize>;
        (self.thetas, accepted) = moved.into_iter().unzip();
        accepted.iter().sum::<usize>() as f64 / (count * self.settings.moves) as f64
    }

    fn draw_moves(&mut self) -> MoveDraws {
        let (seed, origin) = (self.random.seed(), vec![0.0; self.target.unknowns.len()]);
        let draw =
            |_| (self.walk.propose(&origin, &mut self.random), self.random.seed(), self.random.exponential());
        MoveDraws { seed, moves: (0..self.settings.moves).map(draw).collect() }
    }

    /// Returns the moved θ, and how many of its moves were accepted.
    fn move_by_pmmh(&self, parent: &Theta, draws: &MoveDraws) -> (Theta, usize) {
        let (mut latest, mut accepted) = (None, 0);
        for (step, seed, tolerance) in &draws.moves {
            let current = latest.as_ref().unwrap_or(parent);
            let proposed = self
                .theta_at(current.point.iter().zip(step).map(|(from, step)| from + step).collect(), *seed);
            if self.log_posterior(current) - self.log_posterior(&proposed) < *tolerance {
                (latest, accepted) = (Some(proposed), accepted + 1);
            }
        }
        let unmoved = || {
            let mut copy = parent.clone();
            copy.restore(&self.target);
            copy.reseed(draws.seed);
            copy
        };
        (latest.unwrap_or_else(unmoved), accepted)
    }

    /// Gives this member of the team every filter.
    pub fn restore_filters(&mut self) {
        self.thetas.iter_mut().for_each(|theta| theta.restore(&self.target));
    }

    /// One unknown's value in each θ. A θ with weight 0 may have overflowed, and its value is then replaced by 0.
    pub fn values(&self, unknown: usize) -> Vec<f64> {
        let value =
            |theta: &Theta| Some(theta.replay_spec.values[unknown]).filter(|value| value.abs() <= HUGE);
        self.thetas.iter().map(|theta| value(theta).unwrap_or(0.0)).collect()
    }

    pub fn posterior(&self) -> Vec<Moments> {
        (0..self.target.unknowns.len())
            .map(|unknown| Moments::weighted(&self.values(unknown), self.weights.normalised()))
            .collect()
    }
}
