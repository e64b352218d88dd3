//! Models: what the filter moves its particles with, and what it weights them by.
//!
//! The filter knows only [`FeynmanKac`]: a move M_t and a potential G_t for each step. A state-space model,
//! its observations and a proposal together make one, with M = q and G = f·g/q.

mod ar1_decay;
pub mod beam;
pub mod big_data;
mod cloud;
mod conditioning;
pub mod custom;
mod gaussian_moves;
mod growth;
mod guided;
mod law;
mod levels;
mod linear_gaussian;
mod lotka_volterra;
mod normal;
pub mod parameters;
mod state_space;
mod tempered;
mod tracking;
mod volatility;

pub use cloud::Cloud;
pub use {
    guided::Guided,
    law::Law,
    levels::{Accuracy, Levels},
    normal::Normal,
    state_space::{Description, Fineness, LinearSystem, Proposal, StateSpace, Step},
    tempered::Tempered,
};

use crate::Random;
use parameters::ModelEntry;

/// Every model that a scene can name. The first is the default.
pub static CATALOGUE: &[&ModelEntry] = &[
    &linear_gaussian::ENTRY,
    &volatility::ENTRY,
    &growth::ENTRY,
    &tracking::ENTRY,
    &lotka_volterra::ENTRY,
    &tempered::ENTRY,
    &ar1_decay::ENTRY,
    &big_data::ENTRY,
    &beam::ENTRY,
];

/// Those of them that have potentials and no observations.
pub static WITHOUT_DATA: [&str; 2] = [tempered::ENTRY.name, ar1_decay::ENTRY.name];

/// A sequence of moves and potentials, applied to a whole cloud at a time.
pub trait FeynmanKac {
    /// The number of components in a particle's state.
    fn dimension(&self) -> usize {
        1
    }

    /// Draws `states` from M_step and writes each one's log G_step.
    ///
    /// Particle i descends from particle i of `parents`, which is `None` at step 0. The two jobs share a call
    /// because a potential may depend on the path that the move took.
    fn propagate(
        &self,
        step: usize,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_potentials: &mut [f64],
        random: &mut Random,
    );

    /// For auxiliary filters: writes a log factor that tilts the weights of `states` just before they become
    /// the parents of `next_step`, and returns true. That step's potential must divide the factor out again.
    fn look_ahead(&self, _next_step: usize, _states: &Cloud, _log_factors: &mut [f64]) -> bool {
        false
    }

    /// Why a call since this was last asked could not do its job. The filter then stops, with that reason.
    fn take_fault(&self) -> Option<String> {
        None
    }
}
