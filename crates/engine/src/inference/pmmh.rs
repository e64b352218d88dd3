//! Particle marginal Metropolis-Hastings, or PMMH (Andrieu, Doucet & Holenstein 2010).
//!
//! A proposal θ′ is accepted with probability min(1, p(θ′)·Z^N(θ′) / (p(θ)·Z^N(θ))), where Z^N is a filter's likelihood
//! estimate. The chain keeps the estimate that its state was accepted with. Its target is therefore the exact posterior
//! for any N, but it can stay for a long time at an overestimate.

use super::target::priors_by_name;
use super::walk::{RandomWalk, accepts};
use super::{PathSampler, PosteriorTarget, Unknown};
use crate::model::{Guided, Smoothed};
use crate::run::FilterSettings;
use crate::team::finish;
use crate::{Random, Stopped};
use serde::{Deserialize, Serialize};

const STARTS_TRIED: usize = 200;
/// A proposal whose log posterior density is this much lower is more than ten posterior sds away.
const FAR_TOO_LOW: f64 = 100.0;

/// How PMMH is to be run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct PmmhSettings {
    /// The filter that estimates each likelihood.
    #[serde(flatten)]
    pub filter: FilterSettings,
    /// The number of iterations that are kept, after the burn-in.
    pub iterations: usize,
    /// The number of iterations that are discarded first.
    pub burn_in: usize,
    /// The random walk's sd, as a share of the prior's. With `adapt`, this is only the initial value.
    pub step_size: f64,
    /// Whether the random walk is fitted to the chain during the burn-in.
    pub adapt: bool,
    /// Whether a path of the state is kept with each θ.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "typescript", ts(as = "Option<bool>", optional))]
    pub paths: bool,
    /// The number of chains. The first starts from the model's own values, and the others from draws of the prior.
    #[serde(skip_serializing_if = "is_one")]
    #[cfg_attr(feature = "typescript", ts(as = "Option<usize>", optional))]
    pub chains: usize,
    /// The unknown parameters.
    #[serde(serialize_with = "priors_by_name")]
    #[cfg_attr(feature = "typescript", ts(type = "Priors"))]
    pub priors: Vec<Unknown>,
}

fn is_one(count: &usize) -> bool {
    *count == 1
}

/// The iterations after the burn-in.
#[derive(Serialize, Deserialize)]
pub struct PmmhRun {
    /// The values of each unknown, with the chains one after another.
    pub draws: Vec<Vec<f64>>,
    pub acceptance_rate: f64,
    pub smoothed: Option<Smoothed>,
}

impl PmmhSettings {
    /// Makes the default settings for these unknowns.
    pub fn new(priors: Vec<Unknown>) -> Self {
        let filter = FilterSettings::bootstrap(100);
        Self {
            filter,
            iterations: 2000,
            burn_in: 500,
            step_size: 0.4,
            adapt: true,
            paths: false,
            chains: 1,
            priors,
        }
    }

    /// Runs every chain. `progress` receives the iterations that this thread has done, and those that it has in all.
    #[doc(hidden)]
    pub fn run_chains(
        &self,
        target: &PosteriorTarget,
        random: Random,
        progress: &dyn Fn(usize, usize),
    ) -> Result<PmmhRun, Stopped> {
        let (own, length) = (target.team.part(self.chains), self.length());
        let runs = target.share(self.chains, |number| {
            // A chain's reason for stopping must not depend on the chains that its thread ran before it.
            let alone = PosteriorTarget { failures: Default::default(), ..target.clone() };
            let progress =
                &|iteration| progress((number - own.start) * length + iteration, own.len() * length);
            let run = self.run_chain(&alone, number, Self::stream_of(number, &random), progress);
            let first_fault = &mut target.failures.borrow_mut().first_fault;
            *first_fault = first_fault.take().or(alone.failures.take().first_fault);
            run
        });
        let runs = finish(runs).into_iter().collect::<Result<Vec<_>, _>>()?;
        let pooled = |unknown: usize| runs.iter().flat_map(|run| &run.draws[unknown]).copied().collect();
        Ok(PmmhRun {
            draws: (0..self.priors.len()).map(pooled).collect(),
            acceptance_rate: runs.iter().map(|run| run.acceptance_rate).sum::<f64>() / runs.len() as f64,
            smoothed: runs
                .into_iter()
                .map(|run| run.smoothed)
                .collect::<Option<Vec<_>>>()
                .map(Smoothed::mixture),
        })
    }

    /// Returns the random stream of one chain, given that of the whole run.
    #[doc(hidden)]
    pub fn stream_of(chain: usize, random: &Random) -> Random {
        if chain == 0 { random.clone() } else { random.branch((chain as u64) << 32) }
    }

    fn run_chain(
        &self,
        target: &PosteriorTarget,
        number: usize,
        random: Random,
        progress: &dyn Fn(usize),
    ) -> Result<PmmhRun, Stopped> {
        let mut paths = self.paths.then(|| PathSampler::new(random.clone().fork().fork()));
        let likelihood = &mut |model, random| target.estimate(model, target.particles(), random);
        let mut chain = Chain::new(target.clone(), self, number, random, likelihood)?;
        let (mut draws, mut accepted) = (vec![Vec::new(); self.priors.len()], 0);
        for iteration in 0..self.length() {
            progress(iteration);
            let outcome = chain.step(likelihood).outcome;
            if iteration >= self.burn_in {
                accepted += usize::from(outcome == MoveOutcome::Accepted);
                draws.iter_mut().zip(&chain.state.values).for_each(|(draws, &value)| draws.push(value));
                paths.iter_mut().for_each(|paths| paths.follow(&chain));
            }
        }
        let smoothed = paths.map(|paths| paths.path_moments.smoothed());
        Ok(PmmhRun { draws, acceptance_rate: accepted as f64 / self.iterations as f64, smoothed })
    }

    #[doc(hidden)]
    pub fn length(&self) -> usize {
        self.burn_in + self.iterations
    }
}

/// Gives a model's log marginal likelihood, or an estimate of it from this stream.
pub type Likelihood<'a> = &'a mut dyn FnMut(Guided, Random) -> f64;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum MoveOutcome {
    Accepted,
    Rejected,
    /// The prior or the model's valid range excluded the proposal, so no filter was run.
    RuledOut,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct State {
    pub values: Vec<f64>,
    pub log_likelihood: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Move {
    pub from: State,
    pub to: State,
    /// The acceptance probability.
    pub acceptance_probability: f64,
    pub outcome: MoveOutcome,
}

pub struct Chain {
    pub target: PosteriorTarget,
    pub state: State,
    /// The stream that the state's estimate came from.
    pub(super) stream: Random,
    point: Vec<f64>,
    walk: RandomWalk,
    random: Random,
    iteration: usize,
    /// Adaptation ends with the burn-in, so that the kept iterations are those of a plain Markov chain.
    adapts_until: usize,
    /// The points since the walk was last fitted.
    recent: Vec<Vec<f64>>,
    /// For each proposal since then, how far its log posterior density was below the current one.
    shortfalls: Vec<f64>,
}

impl Chain {
    /// Chain 0 starts from the model's own values, if those are possible. Any other start is a draw of the prior.
    pub fn new(
        target: PosteriorTarget,
        settings: &PmmhSettings,
        number: usize,
        mut random: Random,
        likelihood: Likelihood,
    ) -> Result<Self, Stopped> {
        let start = (0..STARTS_TRIED).find_map(|tried| {
            let point = if tried == 0 && number == 0 {
                target.point(&target.start_values())
            } else {
                target.sample_prior(&mut random)
            };
            let (model, stream) = (target.allowed_model(&point)?, random.fork());
            let log_likelihood = likelihood(model, stream.clone());
            log_likelihood.is_finite().then_some((point, log_likelihood, stream))
        });
        let (point, log_likelihood, stream) = start.ok_or_else(|| {
            target.stopped(0, &format!("no starting value has a positive estimate of the marginal likelihood, among the model's own values and {} from the prior", STARTS_TRIED - 1))
        })?;
        Ok(Self {
            state: State { values: target.values(&point), log_likelihood },
            walk: RandomWalk::with_sds(
                target.unknowns.iter().map(|unknown| settings.step_size * unknown.prior.outline().sd),
            ),
            adapts_until: if settings.adapt { settings.burn_in } else { 0 },
            target,
            stream,
            point,
            random,
            iteration: 0,
            recent: Vec::new(),
            shortfalls: Vec::new(),
        })
    }

    pub fn step(&mut self, likelihood: Likelihood) -> Move {
        let point = self.walk.propose(&self.point, &mut self.random);
        let trial = self.target.allowed_model(&point).map(|model| (model, self.random.fork()));
        let (estimate, stream) =
            trial.map(|(model, stream)| (likelihood(model, stream.clone()), stream)).unzip();
        let (from, to) = (
            self.state.clone(),
            State {
                values: self.target.values(&point),
                log_likelihood: estimate.unwrap_or(f64::NEG_INFINITY),
            },
        );
        let (current, proposed) = (
            self.target.log_prior(&self.point) + from.log_likelihood,
            self.target.log_prior(&point) + to.log_likelihood,
        );
        let outcome = match estimate {
            None => MoveOutcome::RuledOut,
            Some(_) if accepts(current, proposed, &mut self.random) => MoveOutcome::Accepted,
            Some(_) => MoveOutcome::Rejected,
        };
        if let Some(stream) = stream.filter(|_| outcome == MoveOutcome::Accepted) {
            (self.point, self.state, self.stream) = (point, to.clone(), stream);
        }
        self.iteration += 1;
        if self.iteration <= self.adapts_until {
            self.shortfalls.push((current - proposed).min(1e6));
            self.adapt();
        }
        Move { from, to, acceptance_probability: (proposed - current).exp().min(1.0), outcome }
    }

    /// Fits the walk to windows of growing length, so that the initial transient is forgotten. There is no target
    /// acceptance rate, since a noisy likelihood may put any rate out of reach.
    fn adapt(&mut self) {
        self.recent.push(self.point.clone());
        if self.recent.len() >= (self.iteration / 3).max(25) {
            let moves = self.recent.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64;
            let share = 1.0 / self.recent.len() as f64;
            self.walk =
                self.walk.fitted(self.recent.iter().map(|point| (&point[..], share)), 5.0 / (10.0 + moves));
            // Under a wide prior the first step can be so long that nothing is accepted, and then there is nothing to
            // fit. The shortfall grows as the square of the step, which says how much to shorten it.
            let [shortfall] = numbers::quantiles(&self.shortfalls, [0.25]);
            if moves <= 2.0 && shortfall > FAR_TOO_LOW {
                self.walk = self.walk.scaled((2.0 / shortfall).sqrt().max(0.02));
            }
            self.recent.clear();
            self.shortfalls.clear();
        }
    }
}
