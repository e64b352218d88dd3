//! What a reduction of variance gains over the bootstrap filter, at equal N and at equal time.

use crate::jobs::{Clock, Message, Task, Work};
use engine::Resampling;
use engine::reduction::Reduction;
use engine::run::{FilterSettings, Particles};
use engine::variance::Form;
use numbers::text::{count, plain, significant};
use numbers::{sample_moments, sorted_by};
use scene::Problem;
use serde::{Deserialize, Serialize};

/// A ratio of two variances from this many runs each is right to within a factor of about 2.
const RUNS: usize = 30;
/// A run is measured with fewer particles if it has more particle-steps than this.
const MAX_WORK: usize = 100_000;
const FEWEST_PARTICLES: usize = 32;
/// A coarse clock can make the bootstrap filter seem free, so the ratio of the times is limited.
const MAX_COST: f64 = 200.0;
/// An sd of log Z below this is rounding error.
const NO_ERROR: f64 = 1e-7;
/// The runs cannot tell a smaller ratio from 1.
const SAME_RATIO: f64 = 1.5;

/// The task that runs the bootstrap filter and the scene's filter in turn, and then the bootstrap filter for as long as
/// the other took. Each piece is one run's estimate of log Z.
#[derive(Serialize, Deserialize)]
pub struct RecordGain;

impl RecordGain {
    /// Returns the settings at which the gain is measured.
    pub fn settings(problem: &Problem, settings: &FilterSettings) -> FilterSettings {
        let particles = settings.particles.largest().min((MAX_WORK / problem.steps()).max(FEWEST_PARTICLES));
        settings.with_particles(Particles::Constant(particles))
    }
}

/// Leaves out the slowest runs, which other work may have interrupted.
fn typical_total(milliseconds: &[f64]) -> f64 {
    sorted_by(milliseconds.iter().copied(), |&time| time).iter().take(RUNS * 4 / 5).sum()
}

impl Task for RecordGain {
    const NAME: &str = "gain";
    type Settings = FilterSettings;
    type Recording = Vec<f64>;

    fn start(self, problem: Problem, own: FilterSettings, clock: Clock) -> Work<f64> {
        let resampling =
            if own.reduction == Reduction::Sqmc { Resampling::Systematic } else { own.resampling };
        let (mut bootstrap, mut times) = (
            FilterSettings { reduction: Reduction::None, resampling, ..own.clone() },
            [Vec::new(), Vec::new()],
        );
        Box::new((0..3 * RUNS).map(move |number| {
            if number == 2 * RUNS {
                let cost = (typical_total(&times[1]) / typical_total(&times[0])).min(MAX_COST);
                bootstrap.particles = Particles::Constant(((cost * own.particles.mean()) as usize).max(2));
            }
            let (is_own, started) = (number < 2 * RUNS && number % 2 == 1, clock());
            let mut run =
                problem.start_filter(if is_own { &own } else { &bootstrap }, problem.stream(number));
            _ = run.finish(Form::Filter);
            times[usize::from(is_own)].push(clock() - started);
            Some(Message::Piece(run.filter.log_likelihood()))
        }))
    }
}

#[derive(Clone, Copy)]
pub struct Gain {
    particles: usize,
    /// The sd of log Z for the scene's filter, and for the bootstrap filter at equal N and at equal time.
    sd: f64,
    bootstrap_sds: [f64; 2],
}

impl Gain {
    /// Returns `None` until every run has been made, and if a run of the scene's filter stopped.
    pub fn of(logs: &[f64], particles: usize) -> Option<Self> {
        let (in_turn, at_equal_time) = (logs.len() == 3 * RUNS).then(|| logs.split_at(2 * RUNS))?;
        let sd_from = |first: usize| {
            sample_moments(&in_turn.iter().skip(first).step_by(2).copied().collect::<Vec<_>>()).1
        };
        let bootstrap_sds = [sd_from(0), sample_moments(at_equal_time).1];
        Some(Self { particles, sd: sd_from(1), bootstrap_sds }).filter(|gain| gain.sd.is_finite())
    }

    /// The bootstrap filter's variance of log Z divided by that of the scene's filter, at equal N and at equal time.
    pub fn ratios(self) -> [Option<f64>; 2] {
        self.bootstrap_sds
            .map(|sd| Some((sd / self.sd).powi(2)).filter(|ratio| ratio.is_normal() && self.sd > NO_ERROR))
    }

    pub fn sentence(self) -> String {
        let times = |ratio: f64| {
            let size = ratio.max(ratio.recip());
            if size < SAME_RATIO {
                return "about the same".to_owned();
            }
            let size = if size < 1e6 {
                plain(format!("{size:.1e}").parse().unwrap_or(size))
            } else {
                significant(size, 2)
            };
            format!("about {size} times {}", if ratio >= 1.0 { "smaller" } else { "larger" })
        };
        let opening = format!("Over {RUNS} runs with N = {}", count(self.particles));
        match self.ratios() {
            [Some(at_count), at_time] => format!(
                "Against the bootstrap filter, the variance of log Z is {} at N = {}{}.",
                times(at_count),
                count(self.particles),
                at_time.map(|ratio| format!(", and {} at equal time", times(ratio))).unwrap_or_default()
            ),
            _ if self.sd <= NO_ERROR => format!(
                "{opening}, log Z has no variance. The bootstrap filter cannot reach that, however long it runs."
            ),
            _ => format!(
                "{opening}, this filter never stopped. The bootstrap filter did, or it had no variance to reduce."
            ),
        }
    }
}
