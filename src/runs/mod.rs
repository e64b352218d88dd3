//! One run of each method: the frames that a worker records, and the statistics and diagnostics of those frames.
//!
//! Nothing here draws. The views, the lessons and the sweeps all read these numbers, so they cannot disagree.
//! [`Evaluator`] computes them for a scene without any view.

pub mod chain;
pub mod conditional;
pub mod ekf;
mod evaluator;
pub mod exact_smoother;
pub mod filter;
pub mod fit;
pub mod importance;
pub mod inner_filter;
pub mod multilevel;
pub mod pairs;
pub mod posterior;
pub mod predictions;
pub mod resampling;
mod results;
pub mod sampler;
pub mod smc2;
pub mod smoother;
mod statistics;
pub mod target;

pub use evaluator::{Evaluation, Evaluator, LIKELIHOOD, StatisticOptions, TIME, WARNING};
pub use results::{Position, Results, Run, RunResults};
pub use statistics::{
    COMMON_STATISTICS, Format, LOG, Measure, Statistic, WHOLE, absolute_error, format_in, read_in,
};

use crate::jobs::{AxesOnly, JobId, Jobs, SolveExact, TaskEntry};
use engine::diagnostics::Diagnostic;

/// The tasks that record a run or compute its exact answers.
pub static TASKS: &[TaskEntry] = &[
    TaskEntry::of::<AxesOnly>(),
    TaskEntry::of::<SolveExact>(),
    TaskEntry::of::<chain::RecordChain>(),
    TaskEntry::of::<chain::RecordGibbs>(),
    TaskEntry::of::<conditional::RecordPaths>(),
    TaskEntry::of::<ekf::RecordEkf>(),
    TaskEntry::of::<exact_smoother::SolveSmoother>(),
    TaskEntry::of::<filter::RecordFilter>(),
    TaskEntry::of::<filter::RecordGain>(),
    TaskEntry::of::<fit::RecordArm>(),
    TaskEntry::of::<fit::RecordMaximum>(),
    TaskEntry::of::<fit::RecordSearch>(),
    TaskEntry::of::<fit::SolveCurve>(),
    TaskEntry::of::<fit::SolveMaximum>(),
    TaskEntry::of::<importance::RecordDraws>(),
    TaskEntry::of::<multilevel::CoarseLevel>(),
    TaskEntry::of::<multilevel::RecordLevels>(),
    TaskEntry::of::<pairs::RecordPairs>(),
    TaskEntry::of::<posterior::SolvePaths>(),
    TaskEntry::of::<posterior::SolvePosterior>(),
    TaskEntry::of::<predictions::RecordChecks>(),
    TaskEntry::of::<predictions::RecordForecast>(),
    TaskEntry::of::<predictions::RecordPosterior>(),
    TaskEntry::of::<predictions::SolveChecks>(),
    TaskEntry::of::<predictions::SolveForecast>(),
    TaskEntry::of::<sampler::RecordSampler>(),
    TaskEntry::of::<smc2::RecordCloud>(),
    TaskEntry::of::<smc2::Replay>(),
    TaskEntry::of::<smoother::RecordSmoother>(),
    TaskEntry::of::<target::SolveTarget>(),
];

/// A run whose jobs have been requested. Its numbers come from what those jobs have delivered so far.
pub trait RecordedRun {
    fn run(&self) -> &Run;

    /// Lists the statistics that are worth sweeping.
    fn measures(&self) -> &'static [Measure];

    /// Returns one of this method's statistics. [`COMMON_STATISTICS`] has those that all methods share.
    fn statistic(&self, name: &str, jobs: &Jobs) -> Option<f64>;

    /// Returns the reasons not to trust the part of the run up to `position`.
    fn diagnostics_until(&self, position: Position, jobs: &Jobs) -> Vec<Diagnostic>;

    /// Returns a job that must finish before the run has its numbers, if the run has jobs that wait for others.
    fn next_needed_job(&mut self, _jobs: &mut Jobs) -> Option<JobId> {
        None
    }

    fn results<'a>(&'a self, jobs: &'a Jobs) -> Results<'a, Self>
    where
        Self: Sized,
    {
        Results { base: self.run().results(jobs), recorded: self, jobs }
    }
}
