//! Runs SMC², and records its frames.

use crate::jobs::{Axes, Clock, Message, Schedule, Task, Track, Work, from_async, with_estimate};
use crate::runs::inner_filter;
use engine::Stopped;
use engine::diagnostics::{Diagnostic, of_smc2};
use engine::inference::Moments;
use engine::inference::smc2::{ReplaySpec, Smc2, Smc2Settings};
use numbers::evenly_spaced;
use scene::Problem;
use serde::{Deserialize, Serialize};
use std::iter::once_with;

const MAX_THETAS: usize = 300;
/// With fewer particles than this, a worker would spend most of a step on its messages.
const PARTICLES_PER_WORKER: usize = 25_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ShownTheta {
    pub index: u32,
    /// The normalised weight times the number of θ-particles, before and after this step's observation.
    pub weights: [f64; 2],
    pub values: Vec<f64>,
}

/// A θ-particle at the end of the step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SettledTheta {
    /// The values of its parent.
    pub from: Vec<f64>,
    pub replay_spec: ReplaySpec,
    pub weight: f64,
    pub log_likelihood: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CloudFrame {
    pub step: usize,
    pub ess: f64,
    /// The acceptance rate of the moves, if the θ-particles were resampled and moved.
    pub acceptance_rate: Option<f64>,
    pub has_doubled: bool,
    /// The ESS just after the filters were doubled.
    pub ess_after_growth: Option<f64>,
    /// The number of stages in which the observation was added.
    pub stages: usize,
    pub diagnostics: Vec<Diagnostic>,
    pub particles: usize,
    pub log_evidence: f64,
    pub posterior: Vec<Moments>,
    /// Some of the θ-particles.
    pub weighted: Vec<ShownTheta>,
    pub settled: Vec<SettledTheta>,
}

async fn cloud_step(sampler: &mut Smc2, step: usize) -> Result<CloudFrame, Stopped> {
    let (count, before) = (sampler.thetas.len(), sampler.weights.normalised().to_vec());
    sampler.observe().await?;
    let (ess, values): (f64, Vec<Vec<f64>>) = (
        sampler.weights.ess(),
        sampler.thetas.iter().map(|theta| theta.replay_spec.values.clone()).collect(),
    );
    let shown = |index: usize| ShownTheta {
        index: index as u32,
        weights: [before[index], sampler.weights.normalised()[index]].map(|weight| weight * count as f64),
        values: values[index].clone(),
    };
    let weighted = evenly_spaced(count, MAX_THETAS).map(shown).collect();
    let renewal = sampler.rejuvenate().await?;
    let settled = |index: usize| SettledTheta {
        from: values[renewal.as_ref().map_or(index, |renewal| renewal.parents[index] as usize)].clone(),
        replay_spec: sampler.thetas[index].replay_spec.clone(),
        weight: sampler.weights.normalised()[index] * count as f64,
        log_likelihood: sampler.thetas[index].log_likelihood(),
    };
    Ok(CloudFrame {
        step,
        ess,
        acceptance_rate: renewal.as_ref().map(|renewal| renewal.acceptance_rate),
        has_doubled: renewal.as_ref().is_some_and(|renewal| renewal.has_doubled),
        ess_after_growth: renewal.as_ref().and_then(|renewal| renewal.ess_after_growth),
        stages: renewal.as_ref().map_or(1, |renewal| renewal.stages),
        diagnostics: of_smc2(sampler),
        particles: sampler.particles,
        log_evidence: sampler.log_evidence,
        posterior: sampler.posterior(),
        weighted,
        settled: evenly_spaced(count, MAX_THETAS).map(settled).collect(),
    })
}

#[derive(Serialize, Deserialize)]
pub struct RecordCloud;

impl Task for RecordCloud {
    const NAME: &str = "cloud";
    type Settings = Smc2Settings;
    type Recording = Vec<CloudFrame>;

    fn most_workers(settings: &Smc2Settings) -> usize {
        let particles = settings.theta_particles * settings.filter.particles.largest();
        (particles / PARTICLES_PER_WORKER).clamp(1, settings.theta_particles)
    }

    fn start(self, problem: Problem, settings: Smc2Settings, _: Clock) -> Work<CloudFrame> {
        let schedule = Schedule::new(problem.steps());
        let work = from_async(async move |sender| {
            sender.send(Some(Message::Axes(Axes::of(&problem)))).await;
            let target = problem.target(&settings.filter, &settings.priors);
            let mut sampler = Smc2::new(target, &settings, problem.stream(0)).await;
            for step in 0..schedule.steps {
                match cloud_step(&mut sampler, step).await {
                    Ok(frame) => sender.send(schedule.has_frame(step).then_some(Message::Piece(frame))).await,
                    Err(stopped) => return sender.send(Some(Message::Stopped(stopped))).await,
                }
            }
        });
        with_estimate(work, |frame| Some(frame.log_evidence))
    }
}

/// Runs one θ-particle's filter again, and sends it with its log marginal likelihood estimate.
#[derive(Serialize, Deserialize)]
pub struct Replay(pub ReplaySpec);

impl Task for Replay {
    const NAME: &str = "replay";
    type Settings = Smc2Settings;
    type Recording = Vec<(Track, f64)>;

    fn start(self, problem: Problem, settings: Smc2Settings, _: Clock) -> Work<(Track, f64)> {
        Box::new(once_with(move || {
            let (target, mut track) = (problem.target(&settings.filter, &settings.priors), Track::default());
            let log_likelihood = self
                .0
                .run(&target, |filter| inner_filter::record(&mut track, filter, target.steps()))?
                .filter
                .log_likelihood();
            Some(Message::Piece((track, log_likelihood)))
        }))
    }
}
