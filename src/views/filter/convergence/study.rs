//! The likelihood estimate is unbiased, its log is not, and errors shrink as N^(−1/2).

use crate::jobs::{Bench, ExactFrame, Experiment, Outcome, Schedule, Trial};
use engine::Phase;
use engine::run::{FilterSettings, Particles};
use numbers::{log_mean_exp, root_mean_square, sample_moments};
use serde::{Deserialize, Serialize};

const RUNGS: usize = 6;
const MOST_ON_A_RUNG: usize = 60;

/// The particle numbers at which the error is measured. Arm k + 1 has the k-th.
pub fn ladder(settings: &FilterSettings) -> Vec<usize> {
    let top = (4 * settings.particles.most()).clamp(2048, 16_384).next_power_of_two();
    (0..RUNGS).rev().map(|rung| top >> rung).collect()
}

/// The rungs are spread among the scene's own replicates, so that every picture fills in at once.
fn trials(replicates: usize) -> Vec<Trial> {
    let rounds = replicates.min(MOST_ON_A_RUNG);
    let round = |round: usize| {
        let own = (round * replicates / rounds..(round + 1) * replicates / rounds)
            .map(|replicate| Trial { arm: 0, replicate });
        own.chain((1..=RUNGS).map(move |arm| Trial { arm, replicate: round }))
    };
    (0..rounds).flat_map(round).collect()
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Followed {
    pub log_likelihood: f64,
    /// The first component's mean at each frame, or only at the last on arm 0.
    pub means: Vec<f64>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Design;

impl Experiment for Design {
    const NAME: &str = "convergence";
    type Settings = FilterSettings;
    type Finding = Followed;

    fn trials(self, replicates: usize, _: &FilterSettings) -> Vec<Trial> {
        trials(replicates)
    }

    fn run(bench: &Bench<Self>, trial: Trial) -> Option<Followed> {
        bench.follow(trial)
    }
}

impl Bench<Design> {
    fn follow(&self, trial: Trial) -> Option<Followed> {
        let own = &self.settings;
        let particles = trial
            .arm
            .checked_sub(1)
            .map_or(own.particles.clone(), |rung| Particles::Constant(ladder(own)[rung]));
        let mut run = self.problem.start_filter(&own.with_particles(particles), self.stream(trial, 0));
        let (schedule, mut means) = (Schedule::new(self.problem.steps()), Vec::new());
        for step in 0..schedule.steps {
            run.advance_to(Phase::Weighted).ok()?;
            if step + 1 == schedule.steps || (trial.arm > 0 && schedule.has_frame(step)) {
                means.push(run.moments().ok()?.0[0]);
            }
        }
        Some(Followed { log_likelihood: run.filter.log_likelihood(), means })
    }
}

/// With no exact answer, each quantity is measured from the replicates' own mean.
pub struct Convergence {
    pub is_exact: bool,
    /// log(Z^N / Z) for each replicate.
    pub log_ratios: Vec<f64>,
    /// √N times the error of the last mean, for each replicate that got there.
    pub scaled_errors: Vec<f64>,
    /// (N, the root mean square error over steps and replicates).
    pub errors: Vec<(f64, f64)>,
}

impl Convergence {
    pub fn new(settings: &FilterSettings, outcomes: &[&Outcome<Followed>], exact: &[ExactFrame]) -> Self {
        let stopped = Followed { log_likelihood: f64::NEG_INFINITY, means: Vec::new() };
        let arm = |arm: usize| {
            outcomes
                .iter()
                .filter(move |outcome| outcome.arm == arm)
                .map(|outcome| outcome.finding.as_ref().unwrap_or(&stopped))
        };
        let logs: Vec<f64> = arm(0).map(|outcome| outcome.log_likelihood).collect();
        let log_likelihood =
            exact.last().map_or_else(|| log_mean_exp(&logs), |last| last.moments.log_likelihood);
        let last_means: Vec<f64> = arm(0).filter_map(|outcome| outcome.means.last().copied()).collect();
        let last_mean =
            exact.last().map_or_else(|| sample_moments(&last_means).0, |last| last.moments.mean[0]);
        let root = settings.particles.mean().sqrt();

        let errors = ladder(settings).into_iter().zip(1..).filter_map(|(count, rung)| {
            let paths: Vec<&[f64]> =
                arm(rung).map(|outcome| &outcome.means[..]).filter(|path| !path.is_empty()).collect();
            let at_frame = |frame: usize| match exact.get(frame) {
                Some(exact) => root_mean_square(paths.iter().map(|path| path[frame] - exact.moments.mean[0])),
                None => sample_moments(&paths.iter().map(|path| path[frame]).collect::<Vec<_>>()).1,
            };
            let error = root_mean_square((0..paths.first()?.len()).map(at_frame));
            error.is_normal().then_some((count as f64, error))
        });
        Self {
            is_exact: !exact.is_empty(),
            log_ratios: logs
                .iter()
                .map(|&log| if log.is_finite() { log - log_likelihood } else { log })
                .collect(),
            scaled_errors: last_means.iter().map(|mean| root * (mean - last_mean)).collect(),
            errors: errors.collect(),
        }
    }

    pub fn ratios(&self) -> Vec<f64> {
        self.log_ratios.iter().map(|log| log.exp()).collect()
    }

    /// Of the least squares line on log axes.
    pub fn slope(&self) -> Option<f64> {
        let (x, y): (Vec<f64>, Vec<f64>) =
            self.errors.iter().map(|(count, error)| (count.ln(), error.ln())).unzip();
        let centre = sample_moments(&x).0;
        let along = |values: &[f64]| numbers::sum_pairs(&x, values, |x, value| (x - centre) * value);
        (x.len() > 1).then(|| along(&y) / along(&x))
    }
}
