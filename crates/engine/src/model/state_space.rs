//! The core of a state-space model: its transition f and its observation density g.

use super::{
    Description, Distribution, FiniteState, GridResolution, GuidedProposal, Inputs, LikelihoodEstimator,
    LinearForm, LookAhead, ObservationSampler, Proposal, ProposalMode, ScalarTransition, Shortcut, Step,
    Structure, SymbolicKalman, TransitionDensity, Vehicle,
};
use crate::{Cloud, Random};
use std::sync::Arc;

/// A hidden Markov chain with observations. This is all that the bootstrap filter, PMMH and SMC² need.
///
/// Each method works on a whole cloud. Particle i of `states` descends from particle i of `parents`. At step 0
/// `parents` is `None`, and the initial distribution takes the place of f.
///
/// A model does not change while it runs, so many runs and threads can share one. It reports a problem with
/// [`Step::fail`] or [`Step::mark_invalid`].
pub trait StateSpace: Send + Sync {
    /// Names the components of the state and the observed series.
    fn describe(&self) -> Description;

    /// Draws `states` from f.
    fn sample_transition(&self, step: Step, parents: Option<&Cloud>, states: &mut Cloud, random: &mut Random);

    /// Writes log g for each particle. The filter calls it only if at least one series was observed.
    fn log_likelihood(&self, step: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]);

    /// Lists the further traits that the model implements.
    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities::NONE
    }
}

/// What else a model can do. Write it as `Capabilities { transition_density: Some(self), ..Capabilities::NONE }`.
///
/// A method that needs a capability returns an error for a model that lacks it.
#[derive(Clone, Copy)]
pub struct Capabilities<'a> {
    /// The transition density, which backward sampling, ancestor sampling and particle Gibbs need.
    pub transition_density: Option<&'a dyn TransitionDensity>,
    /// The guided proposal, which every proposal but the bootstrap needs.
    pub proposal: Option<&'a dyn GuidedProposal>,
    /// The look-ahead, which the fully adapted filter needs.
    pub look_ahead: Option<&'a dyn LookAhead>,
    #[doc(hidden)]
    pub observation_sampler: Option<&'a dyn ObservationSampler>,
    #[doc(hidden)]
    pub likelihood_estimator: Option<&'a dyn LikelihoodEstimator>,
    #[doc(hidden)]
    pub vehicle: Option<&'a dyn Vehicle>,
    #[doc(hidden)]
    pub shortcut: Option<&'a dyn Shortcut>,
    #[doc(hidden)]
    pub scalar_transition: Option<&'a dyn ScalarTransition>,
    #[doc(hidden)]
    pub grid: Option<&'a dyn GridResolution>,
    #[doc(hidden)]
    pub linear_form: Option<&'a dyn LinearForm>,
    #[doc(hidden)]
    pub symbolic_kalman: Option<&'a dyn SymbolicKalman>,
    #[doc(hidden)]
    pub finite_state: Option<&'a dyn FiniteState>,
    #[doc(hidden)]
    pub structure: Option<&'a dyn Structure>,
}

impl Capabilities<'_> {
    /// The capabilities of a model that has only the core.
    pub const NONE: Self = Self {
        transition_density: None,
        proposal: None,
        look_ahead: None,
        observation_sampler: None,
        likelihood_estimator: None,
        vehicle: None,
        shortcut: None,
        scalar_transition: None,
        grid: None,
        linear_form: None,
        symbolic_kalman: None,
        finite_state: None,
        structure: None,
    };
}

/// Questions that every model can answer, with `None` where it lacks the capability.
#[doc(hidden)]
impl dyn StateSpace + '_ {
    pub fn proposal_mode(&self, proposal: Proposal, step: Step) -> ProposalMode {
        self.capabilities().proposal.map(|guide| guide.proposal_mode(proposal, step)).unwrap_or_default()
    }

    pub fn distribution(
        &self,
        proposal: Proposal,
        step: Step,
        parent: Option<&[f64]>,
    ) -> Option<Distribution> {
        self.capabilities().scalar_transition?.distribution(proposal, step, parent)
    }

    pub fn log_transition(&self, step: Step, parent: Option<&[f64]>, state: &[f64]) -> Option<f64> {
        self.capabilities().transition_density?.log_transition(step, parent, state)
    }

    /// Says why the transition has no density, as the rest of a sentence. `from_start` includes the initial
    /// distribution.
    pub fn why_no_density(&self, inputs: &Inputs, from_start: bool) -> Option<String> {
        match self.capabilities().transition_density {
            Some(density) => density.why_no_density(inputs, from_start),
            None => Some("this model's transition has no density in closed form".to_owned()),
        }
    }

    pub fn vehicle(&self) -> Option<&dyn Vehicle> {
        self.capabilities().vehicle
    }

    pub fn shortcut(&self) -> Option<Arc<dyn StateSpace>> {
        self.capabilities().shortcut.map(Shortcut::with_shortcut)
    }
}
