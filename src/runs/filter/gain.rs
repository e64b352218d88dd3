//! What a reduction of variance gains over the bootstrap filter, at equal N and at equal time.

use crate::jobs::{Clock, Message, Task, Work};
use engine::Resampling;
use engine::reduction::Reduction;
use engine::run::{FilterSettings, Particles};
use engine::variance::Form;
use numbers::sample_moments;
use numbers::text::{count, significant};
use scene::Problem;
use serde::{Deserialize, Serialize};

/// A ratio of two variances from this many runs each is right to within a factor of about 2.
const RUNS: usize = 30;
/// A run is measured with fewer particles if it has more particle-steps than this.
const MAX_WORK: usize = 100_000;
const FEWEST_PARTICLES: usize = 32;
/// An sd of log Z below this is rounding error.
const NO_ERROR: f64 = 1e-7;

/// The task that times independent runs of the bootstrap filter and of the scene's filter, in turn.
#[derive(Serialize, Deserialize)]
pub struct RecordGain;

/// The estimate of log Z and the milliseconds of each of the two filters.
pub type RunPair = [(f64, f64); 2];

impl RecordGain {
    /// Returns the settings at which the gain is measured.
    pub fn settings(problem: &Problem, settings: &FilterSettings) -> FilterSettings {
        let particles = settings.particles.largest().min((MAX_WORK / problem.steps()).max(FEWEST_PARTICLES));
        settings.with_particles(Particles::Constant(particles))
    }
}

impl Task for RecordGain {
    const NAME: &str = "gain";
    type Settings = FilterSettings;
    type Recording = Vec<RunPair>;

    fn start(self, problem: Problem, settings: FilterSettings, clock: Clock) -> Work<RunPair> {
        let resampling = if settings.reduction == Reduction::Sqmc { Resampling::Systematic } else { settings.resampling };
        let both = [FilterSettings { reduction: Reduction::None, resampling, ..settings.clone() }, settings];
        Box::new((0..RUNS).map(move |replicate| {
            let timed = |settings: &FilterSettings| {
                let started = clock();
                let mut run = problem.start_filter(settings, problem.stream(replicate));
                _ = run.finish(Form::Filter);
                (run.filter.log_likelihood(), clock() - started)
            };
            Some(Message::Piece(both.each_ref().map(timed)))
        }))
    }
}

#[derive(Clone, Copy)]
pub struct Gain {
    pub particles: usize,
    /// The sd of log Z, for the bootstrap filter and then for the other.
    pub sds: [f64; 2],
    /// How many times as long a run takes as one of the bootstrap filter.
    pub cost: f64,
}

impl Gain {
    /// Returns `None` until every run has been made, and if a run of the scene's filter stopped.
    pub fn of(runs: &[RunPair], particles: usize) -> Option<Self> {
        let sds = [0, 1].map(|which| sample_moments(&runs.iter().map(|pair| pair[which].0).collect::<Vec<_>>()).1);
        let [plain, own] = [0, 1].map(|which| runs.iter().map(|pair| pair[which].1).sum::<f64>());
        (runs.len() == RUNS && sds[1].is_finite()).then_some(Self { particles, sds, cost: own / plain })
    }

    /// The bootstrap filter's variance of log Z, divided by that of the other filter.
    pub fn at_equal_count(self) -> Option<f64> {
        Some((self.sds[0] / self.sds[1]).powi(2)).filter(|gain| gain.is_finite() && self.sds[1] > NO_ERROR)
    }

    /// The same ratio when the bootstrap filter spends the extra time on particles, and its variance falls as 1/N.
    pub fn at_equal_time(self) -> Option<f64> {
        Some(self.at_equal_count()? / self.cost).filter(|gain| gain.is_finite() && *gain > 0.0)
    }

    pub fn sentence(self) -> String {
        let times = |ratio: f64| match ratio >= 1.0 {
            true => format!("{} times smaller", significant(ratio, 2)),
            false => format!("{} times larger", significant(ratio.recip(), 2)),
        };
        let opening = format!("Over {RUNS} runs with N = {}", count(self.particles));
        match (self.at_equal_count(), self.at_equal_time()) {
            (Some(at_count), Some(at_time)) => format!(
                "{opening}, the variance of log Z is {} than that of the bootstrap filter. At equal time, it is {}.",
                times(at_count),
                times(at_time)
            ),
            (Some(at_count), None) => format!("{opening}, the variance of log Z is {} than that of the bootstrap filter.", times(at_count)),
            _ if self.sds[1] <= NO_ERROR => format!("{opening}, log Z has no variance, which no bootstrap filter matches in any time."),
            _ => format!("{opening}, the bootstrap filter sometimes stopped, and this filter never did."),
        }
    }
}
