//! One θ-particle: a value of the parameters, its filter, and the seeds that run that filter again.

use super::growth::{Ancestry, run_conditionally};
use crate::filter::InvalidSummary;
use crate::inference::PosteriorTarget;
use crate::model::StateSpace;
use crate::run::FilterRun;
use crate::{Filter, Phase, Random};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The settings and seeds that reproduce one θ's filter exactly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ReplaySpec {
    pub values: Vec<f64>,
    pub particles: usize,
    /// The steps at which the filter took a new random stream, each with that stream's seed.
    pub streams: Vec<(usize, u64)>,
    pub steps: usize,
    /// The steps before which the filter was doubled by conditional SMC, each with the seed that was used.
    #[serde(default)]
    pub growths: Vec<(usize, u64)>,
}

impl ReplaySpec {
    /// Runs the filter again, and calls `observer` after each step of the final, largest filter. Returns `None` if the
    /// model excludes the values or the run stops.
    pub fn run(&self, target: &PosteriorTarget, mut observer: impl FnMut(&Filter)) -> Option<FilterRun> {
        let mut particles =
            self.particles.checked_shr(self.growths.len() as u32).filter(|&first| first >= 2)?;
        let first_stream = random_for(self.streams.first().copied().unwrap_or_default());
        let mut run = target.start_filter(target.model_at(&self.values)?, particles, first_stream);
        let (mut ancestry, mut growths) = (Ancestry::default(), &self.growths[..]);
        let mut watch = |ancestry: &mut Ancestry, will_grow: bool, filter: &Filter, phase: Phase| match phase
        {
            _ if will_grow => ancestry.observe(filter, phase),
            Phase::Weighted => observer(filter),
            _ => {}
        };
        for step in 0..self.steps {
            if let Some(&stream) = self.streams.iter().rfind(|(first, _)| *first == step) {
                run.reseed(random_for(stream));
            }
            for phase in [Phase::Moved, Phase::Weighted] {
                run.advance_to(phase).inspect_err(|_| target.note_failure(&run.filter)).ok()?;
                watch(&mut ancestry, !growths.is_empty(), &run.filter, phase);
            }
            while let Some((&stream, later)) = growths.split_first().filter(|(next, _)| next.0 == step + 1) {
                let mut random = random_for(stream);
                let path = std::mem::take(&mut ancestry).draw_path(&mut random);
                (particles, growths) = (2 * particles, later);
                run = target.start_filter(run.model, particles, random.clone());
                let observer =
                    &mut |filter: &Filter, phase| watch(&mut ancestry, !later.is_empty(), filter, phase);
                run_conditionally(&mut run, particles, &path, &mut random, observer).ok()?;
                run.reseed(random);
            }
        }
        Some(run)
    }
}

fn random_for((step, seed): (usize, u64)) -> Random {
    Random::new(seed, step as u64)
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Theta {
    pub(super) point: Vec<f64>,
    pub replay_spec: ReplaySpec,
    /// The filter. It is `None` once its likelihood is 0, or if another member of the team holds it.
    #[serde(skip)]
    pub(super) run: Option<FilterRun>,
    outcome: Outcome,
    /// The log marginal likelihood estimate before the latest observation.
    earlier_log_likelihood: f64,
}

/// What every member of the team needs to know about a filter.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Outcome {
    log_likelihood: f64,
    invalid: InvalidSummary,
}

impl Outcome {
    fn of(run: Option<&FilterRun>) -> Self {
        Self {
            log_likelihood: run.map_or(f64::NEG_INFINITY, |run| run.filter.log_likelihood()),
            invalid: run.map(|run| run.filter.invalid().clone()).unwrap_or_default(),
        }
    }
}

impl Theta {
    /// Makes a θ-particle, and runs its filter from the start.
    pub(super) fn new(target: &PosteriorTarget, point: Vec<f64>, replay_spec: ReplaySpec) -> Self {
        let mut latest = [0.0; 2];
        let observer = |filter: &Filter| latest = [latest[1], filter.log_likelihood()];
        let run = target.log_prior(&point).is_finite().then(|| replay_spec.run(target, observer)).flatten();
        Self {
            point,
            replay_spec,
            outcome: Outcome::of(run.as_ref()),
            run,
            earlier_log_likelihood: latest[0],
        }
    }

    pub fn filter(&self) -> Option<&Filter> {
        self.run.as_ref().map(|run| &run.filter)
    }

    pub fn invalid(&self) -> &InvalidSummary {
        &self.outcome.invalid
    }

    pub fn model(&self) -> Option<Arc<dyn StateSpace>> {
        self.run.as_ref().map(|run| run.model.model.clone())
    }

    pub fn log_likelihood(&self) -> f64 {
        self.outcome.log_likelihood
    }

    /// The log of the estimated likelihood of the latest observation, given those before it.
    pub(super) fn log_increment(&self) -> f64 {
        match self.log_likelihood() {
            f64::NEG_INFINITY => f64::NEG_INFINITY,
            log => log - self.earlier_log_likelihood,
        }
    }

    /// Returns the log marginal likelihood estimate with the latest observation's likelihood raised to `exponent`.
    pub(super) fn tempered_log_likelihood(&self, exponent: f64) -> f64 {
        match exponent {
            1.0 => self.log_likelihood(),
            _ => self.earlier_log_likelihood + exponent * self.log_increment(),
        }
    }

    /// Runs the filter over one more observation. Every member must then pass the outcome to [`Self::extended`].
    pub(super) fn extend(&mut self, target: &PosteriorTarget) -> Outcome {
        if let Some(failed) = self.run.take_if(|run| run.advance_to(Phase::Weighted).is_err()) {
            target.note_failure(&failed.filter);
        }
        Outcome::of(self.run.as_ref())
    }

    pub(super) fn extended(&mut self, outcome: Outcome) {
        (self.earlier_log_likelihood, self.outcome) = (self.log_likelihood(), outcome);
        self.replay_spec.steps += 1;
    }

    /// Runs the filter again, if another member of the team held it.
    pub(super) fn restore(&mut self, target: &PosteriorTarget) {
        if self.run.is_none() && self.log_likelihood().is_finite() {
            self.run = self.replay_spec.run(target, |_| ());
        }
    }

    /// Starts a new random stream, so that the copies of one parent continue independently.
    pub(super) fn reseed(&mut self, seed: u64) {
        let stream = (self.replay_spec.steps, seed);
        self.replay_spec.streams.retain(|(first, _)| *first < stream.0);
        self.replay_spec.streams.push(stream);
        self.run.iter_mut().for_each(|run| run.reseed(random_for(stream)));
    }

    /// Returns the same θ with a filter of twice the size, run up to `steps`.
    pub(super) fn doubled(
        target: &PosteriorTarget,
        point: Vec<f64>,
        mut replay_spec: ReplaySpec,
        steps: usize,
        seed: u64,
    ) -> Self {
        // The new filter continues with the stream of the conditional SMC run.
        replay_spec.streams.retain(|(first, _)| *first < steps);
        if steps > 0 { &mut replay_spec.growths } else { &mut replay_spec.streams }.push((steps, seed));
        Self::new(target, point, ReplaySpec { particles: 2 * replay_spec.particles, steps, ..replay_spec })
    }
}
