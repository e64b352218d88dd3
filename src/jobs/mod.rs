//! The tasks that workers run, and the store of their results.
//!
//! A view asks the store of [`Jobs`] for a [`Task`]. A [`Worker`] runs it and sends back pieces, which add up to that
//! task's [`Recording`]. The size of a piece depends on the screen, never on N.

mod asynchronous;
mod axes;
mod curve;
mod encoding;
mod exact;
pub mod packed;
pub mod packed_run;
mod schedule;
mod store;
mod study;
mod task;
mod track;

pub use asynchronous::from_async;
pub use axes::{Axes, AxesOnly, BINS};
pub use curve::Curve;
pub use exact::{Answer, ExactAnswers, ExactExtras, ExactFrame, SolveExact};
pub use schedule::{Schedule, framed_iterations};
pub use store::{Job, JobId, Jobs, Progress};
pub use study::{
    Experiment, Outcome, Shard, StudyResults, Trial, TrialRunner, Trials, check_size, interleaved,
};
pub use task::{Clock, Message, Recording, Task, TaskEntry, Work, Worker, each_step, with_estimate};
pub use track::{Track, TrackPoint};
