//! The models that a scene can name: those that are built in, those that a user writes, and static targets. Their
//! parameters, sliders and equations are here too. Each module uses only those above it in this list.

pub mod parameters;

pub mod priors;

pub mod levels;

pub mod model;

pub mod custom;

pub mod target;

pub mod builtin;

pub mod choice;

pub mod datasets;

pub mod ekf;

pub mod scale_mismatch;

pub mod fitting;

pub use builtin::CATALOGUE;
pub use choice::ModelChoice;
pub use model::{BuiltModel, ModelEntry, Needs, Typed};
pub use parameters::Learnable;
