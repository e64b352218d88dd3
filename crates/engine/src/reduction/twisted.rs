//! A twisted model, written as an auxiliary particle filter.
//!
//! A particle moves by q ∝ f·ψ_t and is weighted by g/ψ_t, so the weighted particles still estimate the true filter. The
//! look-ahead then multiplies by the mean of ψ_{t+1}, which gives the twisted weights that resampling uses.

use crate::model::{
    Capabilities, Description, Distribution, GuidedProposal, LookAhead, Proposal, ProposalMode, ScalarTransition,
    StateSpace, Step, Structure, Twist,
};
use crate::{Cloud, Random};
use std::sync::Arc;

pub(super) struct Twisted {
    /// A model that has a [`Structure`] with normal transitions.
    pub plain: Arc<dyn StateSpace>,
    /// A twist for each step of the data.
    pub twists: Vec<Twist>,
    pub has_normal_start: bool,
}

pub(super) fn structure_of(model: &dyn StateSpace) -> &dyn Structure {
    model.capabilities().structure.expect("only a model with a structure is twisted")
}

/// Writes log g, or its estimate if a missing series has to be drawn. It is 0 if nothing was observed.
pub(super) fn log_observation(model: &dyn StateSpace, step: Step, states: &Cloud, out: &mut [f64], random: &mut Random) {
    match model.capabilities().likelihood_estimator {
        _ if !step.is_observed() => out.fill(0.0),
        Some(estimator) => estimator.estimate_likelihood(step, states, out, random),
        None => model.log_likelihood(step, None, states, out),
    }
}

impl StateSpace for Twisted {
    fn describe(&self) -> Description {
        self.plain.describe()
    }

    fn sample_transition(&self, step: Step, parents: Option<&Cloud>, states: &mut Cloud, random: &mut Random) {
        self.plain.sample_transition(step, parents, states, random);
    }

    fn log_likelihood(&self, step: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        self.plain.log_likelihood(step, parents, states, out);
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities { proposal: Some(self), look_ahead: Some(self), scalar_transition: Some(self), ..self.plain.capabilities() }
    }
}

impl GuidedProposal for Twisted {
    fn proposal_mode(&self, proposal: Proposal, step: Step) -> ProposalMode {
        let guides = proposal != Proposal::Bootstrap && step.index < self.twists.len() && (step.index > 0 || self.has_normal_start);
        ProposalMode { guides, looks_ahead: guides && step.index > 0 }
    }

    fn sample_proposal(&self, _: Proposal, step: Step, parents: Option<&Cloud>, states: &mut Cloud, logs: &mut [f64], random: &mut Random) {
        structure_of(&*self.plain).sample_twisted(&self.twists[step.index], step, parents, states, logs, random);
        let mut of_observation = vec![0.0; states.len()];
        log_observation(&*self.plain, step, states, &mut of_observation, random);
        numbers::add_scaled(logs, 1.0, &of_observation);
    }

    fn writes_whole_weight(&self, _: Proposal) -> bool {
        true
    }
}

impl LookAhead for Twisted {
    fn log_look_ahead(&self, _: Proposal, step: Step, parents: &Cloud, out: &mut [f64]) {
        structure_of(&*self.plain).log_mean_twist(&self.twists[step.index], step, parents, out);
    }
}

impl ScalarTransition for Twisted {
    fn distribution(&self, proposal: Proposal, step: Step, parent: Option<&[f64]>) -> Option<Distribution> {
        match self.plain.distribution(Proposal::Bootstrap, step, parent)? {
            plain if !self.proposal_mode(proposal, step).guides => Some(plain),
            _ if self.twists[step.index].centre.len() > 1 => None,
            Distribution::Normal(normal) => Some(self.twists[step.index].applied_to(normal).into()),
            point => Some(point),
        }
    }

    fn has_invalid_move(&self, step: Step, parent: Option<&[f64]>) -> bool {
        self.plain.capabilities().scalar_transition.is_some_and(|plain| plain.has_invalid_move(step, parent))
    }
}
