//! Decides how many particles each θ's filter needs, and doubles the filters.

use super::growth::Ancestry;
use super::{Growth, MAX_INNER_PARTICLES, ReplaySpec, Smc2, Theta};
use crate::filter::MAX_PARTICLES;
use crate::inference::target::sd_of_logs;
use crate::random::Purpose;
use crate::smoothing::History;
use crate::{FeynmanKac, Random, Stopped};
use numbers::text::{brief, count};

/// With a noisier log marginal likelihood estimate than this, PMMH hardly moves.
pub(super) const TOLERABLE_SD: f64 = 2.0;
/// With this sd, fewer than one move in twenty is accepted.
const INFEASIBLE_SD: f64 = 3.0;
const TRIAL_FILTERS: usize = 12;
/// Beyond this many particles, a trial's sd is extrapolated as 1/√N.
const MAX_TRIAL_PARTICLES: usize = 20_000;

impl Smc2 {
    /// The sd of the log marginal likelihood estimate at the most probable θ: at the current exponent, and at 1.
    ///
    /// The trials use a separate random stream, so they change no result.
    pub(super) async fn noise(&self, particles: usize) -> [f64; 2] {
        let best = self.thetas.iter().max_by(|a, b| self.log_posterior(a).total_cmp(&self.log_posterior(b)));
        let Theta { point, replay_spec, .. } = best.expect("there are at least two θ-particles");
        let mut random = Random::for_purpose(replay_spec.streams[0].1, Purpose::Pilot);
        let seeds = [(); TRIAL_FILTERS].map(|()| random.seed());
        let trial = |index: usize| {
            let (streams, growths) = (vec![(0, seeds[index])], Vec::new());
            let replay_spec = ReplaySpec { particles, streams, growths, ..replay_spec.clone() };
            let theta = Theta::new(&self.target, point.clone(), replay_spec);
            [self.exponent, 1.0].map(|exponent| theta.tempered_log_likelihood(exponent))
        };
        let logs: Vec<[f64; 2]> = self.target.share(TRIAL_FILTERS, trial).await;
        [0, 1].map(|which| sd_of_logs(logs.iter().map(|logs| logs[which])))
    }

    /// The most particles that each filter has room for.
    fn max_particles(&self) -> usize {
        let most = MAX_PARTICLES.min(MAX_INNER_PARTICLES / self.thetas.len());
        let model = self.thetas.iter().find_map(|theta| self.target.model_at(&theta.replay_spec.values));
        let dimension = model.map_or(1, |model| model.dimension());
        match self.settings.grow {
            Growth::Exchange => most,
            Growth::Conditional => {
                most.min((History::MAX_BYTES / Ancestry::size(1, self.steps, dimension)) as usize)
            }
        }
    }

    /// Stops if even the largest filters would be too noisy. Doubling them up to that size would take minutes.
    pub(super) async fn check_feasible(&self) -> Result<(), Stopped> {
        let most = self.max_particles().max(self.particles);
        let (largest_trial, mut particles) =
            (most.min(MAX_TRIAL_PARTICLES.max(self.particles)), self.particles);
        loop {
            particles = (8 * particles).min(largest_trial);
            let shrinkage =
                if particles == largest_trial { (particles as f64 / most as f64).sqrt() } else { 1.0 };
            let [now, whole] = self.noise(particles).await.map(|sd| sd * shrinkage);
            if now <= 1.0 || whole <= INFEASIBLE_SD {
                return Ok(());
            }
            if particles == largest_trial {
                let symptom = match whole.is_finite() {
                    true => format!(
                        "the estimate of the log marginal likelihood has a standard deviation of about {}",
                        brief(whole)
                    ),
                    false => "most filters end with every weight zero".to_owned(),
                };
                let reason = format!(
                    "even with {} particles, which is the limit for each filter, {symptom}; the model is probably far from the data, so check its scale and the parameters that are held fixed",
                    count(most)
                );
                return Err(Stopped::new(self.steps - 1, reason));
            }
        }
    }

    /// Whether the filters can be doubled. The first step at which they cannot is remembered.
    pub(super) fn can_double(&mut self) -> bool {
        let has_room = 2 * self.particles <= self.max_particles();
        if !has_room {
            self.capped_at.get_or_insert(self.steps - 1);
        }
        has_room
    }

    fn seeds(&mut self) -> Vec<u64> {
        (0..self.thetas.len()).map(|_| self.random.seed()).collect()
    }

    /// Gives each θ a new filter of twice the size, and weights it by the new estimate over the old. The mean of those
    /// weights multiplies the evidence, as in any other reweighting.
    pub(super) async fn exchange(&mut self) -> Result<(), Stopped> {
        self.particles *= 2;
        let seeds = self.seeds();
        let new = self
            .target
            .share(seeds.len(), |index| self.theta_at(self.thetas[index].point.clone(), seeds[index]))
            .await;
        let log_ratios = new
            .iter()
            .zip(&self.thetas)
            .map(|(new, old)| new.log_likelihood() - old.log_likelihood())
            .collect();
        self.thetas = new;
        self.reweight(log_ratios)
    }

    /// Replaces the θ-particles by these, each doubled by conditional SMC after the first `steps` observations.
    pub(super) async fn double(
        &mut self,
        thetas: Vec<(Vec<f64>, ReplaySpec)>,
        steps: usize,
    ) -> Result<(), Stopped> {
        (self.particles, self.steps) = (2 * self.particles, steps);
        let seeds = self.seeds();
        self.thetas.clear();
        self.thetas = self
            .target
            .share(seeds.len(), |index| {
                let (point, replay_spec) = thetas[index].clone();
                Theta::doubled(&self.target, point, replay_spec, steps, seeds[index])
            })
            .await;
        let mut weighted = self.thetas.iter().zip(self.weights.normalised());
        if steps > 0 && weighted.any(|(theta, &weight)| weight > 0.0 && !theta.log_likelihood().is_finite()) {
            return Err(self.target.stopped(steps - 1, "a filter failed as it was being doubled"));
        }
        Ok(())
    }
}
