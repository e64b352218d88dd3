//! The Feynman-Kac model (Del Moral 2004), which is all that the filter knows of a model.

use super::{Cloud, InvalidShare};
use crate::Random;

/// A sequence of Markov kernels M_t and potentials G_t, applied to a whole cloud at a time.
pub trait FeynmanKac {
    /// The number of components in a particle's state.
    fn dimension(&self) -> usize {
        1
    }

    /// Draws `states` from M_step and writes each one's log G_step.
    ///
    /// Particle i descends from particle i of `parents`, which is `None` at step 0. One call does both, because a
    /// potential may depend on the path that the move took.
    fn propagate(
        &self,
        step: usize,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_potentials: &mut [f64],
        random: &mut Random,
    );

    /// Makes the filter an auxiliary one. Writes a log factor that tilts the weights of `states` just before they
    /// become the parents of `next_step`, and returns true. That step's potential must divide the factor out again.
    fn look_ahead(&self, _next_step: usize, _states: &Cloud, _log_factors: &mut [f64]) -> bool {
        false
    }

    /// Chooses as many parents as there are particles, in increasing order and in place of the resampling scheme.
    /// Returns false to leave the choice to the scheme.
    #[doc(hidden)]
    fn choose_parents(
        &self,
        _states: &Cloud,
        _weights: &[f64],
        _random: &mut Random,
        _ancestors: &mut Vec<u32>,
    ) -> bool {
        false
    }

    /// Returns and clears the reason why a call has failed, if one has. The filter then stops with that reason.
    fn take_fault(&self) -> Option<String> {
        None
    }

    /// The particles to which the latest call gave weight 0, because the model is not defined for them.
    #[doc(hidden)]
    fn take_invalid(&self) -> Option<InvalidShare> {
        None
    }
}
