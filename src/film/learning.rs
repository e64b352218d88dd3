//! Watches PMMH and SMC², and writes their frames.

use super::job::{Chunk, Work};
use super::{Schedule, evenly_spaced};
use crate::Phase;
use crate::inference::pmmh::{Chain, Move};
use crate::inference::smc2::{Recipe, Smc2};
use crate::inference::{Moments, Target};
use crate::model::Guided;
use crate::numeric::{sample_moments, weighted_moments};
use crate::random::{Purpose, Random};
use crate::scene::{FilterRun, PmmhSettings, Smc2Settings};
use serde::{Deserialize, Serialize};
use std::iter::{from_fn, once_with};

const MOST_THETAS: usize = 300;

/// The iterations that get a frame, counting from 1: each of the first sixty, and then ever fewer.
pub fn framed_iterations(length: usize) -> Vec<usize> {
    let growth = (length as f64 / 60.0).powf(1.0 / 240.0);
    let next = |&iteration: &usize| {
        (iteration < length).then(|| {
            if iteration < 60 {
                iteration + 1
            } else {
                ((iteration as f64 * growth).ceil() as usize).min(length)
            }
        })
    };
    std::iter::successors(Some(1), next).collect()
}

/// One filter's first component over time, at up to about a hundred steps: (step, mean, sd).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Track(pub Vec<(u32, f32, f32)>);

impl Track {
    fn record(&mut self, run: &FilterRun) {
        let (filter, steps) = (&run.filter, run.model.observations.steps());
        if filter.time().is_multiple_of(steps.div_ceil(120)) {
            let (mean, sd) = weighted_moments(filter.states().component(0), filter.weights());
            self.0.push((filter.time() as u32, mean as f32, sd as f32));
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ChainFrame {
    pub iteration: usize,
    pub latest: Move,
    /// Of the latest proposal's filter.
    pub track: Track,
}

/// The sd of log L^N at some values.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Noise {
    pub sd: f64,
    pub is_at_mean: bool,
}

fn noise(target: &Target, values: &[f64], is_at_mean: bool) -> Option<Chunk> {
    let (model, mut random) =
        (target.model_at(values)?, Random::for_purpose(target.problem.scene.seed, Purpose::Companion));
    let logs: Vec<f64> =
        (0..60).map(|_| target.estimate(model.clone(), target.particles(), random.fork())).collect();
    Some(Chunk::Noise(Noise { sd: sample_moments(&logs).1, is_at_mean }))
}

/// With `is_exact`, the chain uses the exact likelihood, and sends only its states.
pub fn chain(target: Target, settings: PmmhSettings, is_exact: bool) -> Work {
    let own = target.clone();
    let likelihood = move |model: Guided, random: Random, track: Option<&mut Track>| match track {
        _ if is_exact => crate::exact::log_likelihoods(&model, &mut 100_000_000)
            .and_then(|mut logs| logs.pop())
            .unwrap_or(f64::NEG_INFINITY),
        None => own.estimate(model, own.particles(), random),
        Some(track) => {
            let mut run = own.start_filter(model, own.particles(), random);
            _ = (0..own.problem.steps())
                .try_for_each(|_| run.advance_to(Phase::Weighted).map(|()| track.record(&run)));
            run.filter.log_likelihood()
        }
    };
    let random = target.problem.stream(usize::from(is_exact) << 20);
    let mut chain =
        match Chain::new(target, &settings, random, &mut |model, random| likelihood(model, random, None)) {
            Ok(chain) => chain,
            Err(stopped) => return Box::new([Some(Chunk::Stopped(stopped))].into_iter()),
        };
    let (framed, mut sums) = (framed_iterations(settings.length()), vec![0.0; settings.priors.len()]);
    Box::new((1..=settings.length()).flat_map(move |iteration| {
        let mut track = (!is_exact && framed.binary_search(&iteration).is_ok()).then(Track::default);
        let latest = chain.step(&mut |model, random| likelihood(model, random, track.as_mut()));
        if iteration > settings.burn_in {
            crate::numeric::add_scaled(&mut sums, 1.0 / settings.iterations as f64, &chain.state.values);
        }
        let noise = match iteration {
            _ if is_exact => None,
            last if last == settings.length() => noise(&chain.target, &sums, true),
            // Not at once, so that the first frames are not kept waiting.
            20 => noise(&chain.target, &chain.state.values, false),
            _ => None,
        };
        [
            Some(Chunk::State(chain.state.values.clone())),
            track.map(|track| Chunk::Chain(Box::new(ChainFrame { iteration, latest, track }))),
            noise,
        ]
    }))
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ShownTheta {
    pub index: u32,
    /// Before this step's observation, and after it. Both are relative to an even share.
    pub weights: [f64; 2],
    pub values: Vec<f64>,
}

/// A θ as it ends the step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SettledTheta {
    /// Its parent's values.
    pub from: Vec<f64>,
    pub recipe: Recipe,
    pub weight: f64,
    pub log_likelihood: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CloudFrame {
    pub step: usize,
    pub ess: f64,
    /// If the cloud was resampled and moved.
    pub acceptance_rate: Option<f64>,
    pub has_exchanged: bool,
    pub is_capped: bool,
    pub particles: usize,
    pub log_evidence: f64,
    pub posterior: Vec<Moments>,
    /// Some of the θ-particles.
    pub weighted: Vec<ShownTheta>,
    pub settled: Vec<SettledTheta>,
}

fn cloud_step(sampler: &mut Smc2, step: usize) -> Result<CloudFrame, crate::Stopped> {
    let (count, before) = (sampler.thetas.len(), sampler.weights.normalised().to_vec());
    sampler.observe()?;
    let (ess, values): (f64, Vec<Vec<f64>>) =
        (sampler.weights.ess(), sampler.thetas.iter().map(|theta| theta.recipe.values.clone()).collect());
    let shown = |index: usize| ShownTheta {
        index: index as u32,
        weights: [before[index], sampler.weights.normalised()[index]].map(|weight| weight * count as f64),
        values: values[index].clone(),
    };
    let weighted = evenly_spaced(count, MOST_THETAS).map(shown).collect();
    let renewal = sampler.renew()?;
    let settled = |index: usize| SettledTheta {
        from: values[renewal.as_ref().map_or(index, |renewal| renewal.parents[index] as usize)].clone(),
        recipe: sampler.thetas[index].recipe.clone(),
        weight: sampler.weights.normalised()[index] * count as f64,
        log_likelihood: sampler.thetas[index].log_likelihood(),
    };
    Ok(CloudFrame {
        step,
        ess,
        acceptance_rate: renewal.as_ref().map(|renewal| renewal.acceptance_rate),
        has_exchanged: renewal.as_ref().is_some_and(|renewal| renewal.has_exchanged),
        is_capped: sampler.capped_at.is_some(),
        particles: sampler.particles,
        log_evidence: sampler.log_evidence,
        posterior: sampler.posterior(),
        weighted,
        settled: evenly_spaced(count, MOST_THETAS).map(settled).collect(),
    })
}

pub fn cloud(target: Target, settings: &Smc2Settings) -> Work {
    let (schedule, random) = (Schedule::new(target.problem.steps()), target.problem.stream(0));
    let (mut sampler, mut steps) = (Smc2::new(target, settings, random), 0..schedule.steps);
    Box::new(from_fn(move || {
        let step = steps.next()?;
        Some(match cloud_step(&mut sampler, step) {
            Ok(frame) => schedule.has_frame(step).then(|| Chunk::Cloud(Box::new(frame))),
            Err(stopped) => {
                steps = 0..0;
                Some(Chunk::Stopped(stopped))
            }
        })
    }))
}

pub fn replay(target: Target, recipe: Recipe) -> Work {
    Box::new(once_with(move || {
        let mut track = Track::default();
        let log_likelihood = recipe.run(&target, |run| track.record(run))?.filter.log_likelihood();
        Some(Chunk::Replayed(track, log_likelihood))
    }))
}
