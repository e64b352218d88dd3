//! A twisted model, written as an auxiliary particle filter.
//!
//! A particle moves by q ∝ f·ψ_t and is weighted by g/ψ_t, so the weighted particles still estimate the true filter. The
//! look-ahead then multiplies by the mean of ψ_{t+1}, which gives the twisted weights that resampling uses.
//!
//! A fitted twist can miss a mode, or have tails that are too light. A constant is then added to it, so that some
//! particles still move by f and no weight can be much larger than in the bootstrap filter.

use crate::model::{
    Capabilities, Description, Distribution, GuidedProposal, LookAhead, Proposal, ProposalMode,
    ScalarTransition, StateSpace, Step, Structure, Twist,
};
use crate::{Cloud, Random};
use numbers::{Exponential, Lanes, Logarithm};
use std::sync::Arc;

pub(super) struct Twisted {
    /// A model that has a [`Structure`] with normal transitions.
    pub plain: Arc<dyn StateSpace>,
    /// A twist for each step of the data.
    pub twists: Vec<Twist>,
    /// The log of the constant that is added to each twist. The list is empty if the twists are exact.
    pub log_floors: Vec<f64>,
    pub has_normal_start: bool,
}

/// Replaces each log x by log(x + e^`log_floor`).
fn add_floor(logs: &mut [f64], log_floor: f64) {
    let (exp, log, floor) = (Exponential::get(), Logarithm::get(), Lanes::splat(log_floor));
    numbers::map(logs, |logs| logs.max(floor) + log.of(exp.of(-(logs - floor).abs()) + 1.0));
}

impl Twisted {
    /// Moves some particles by f after all, each with the floor's share of its mean twist, and writes −log ψ.
    fn mix_with_plain(
        &self,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        logs: &mut [f64],
        random: &mut Random,
    ) {
        let (twist, log_floor, mut means) =
            (&self.twists[step.index], self.log_floors[step.index], vec![0.0; states.len()]);
        // The twisted move has already reported any invalid particle.
        let step = Step { run: None, ..step };
        structure_of(&*self.plain).log_mean_twist(twist, step, parents, &mut means);
        add_floor(&mut means, log_floor);
        random.fill_exponential(logs);
        let chosen: Vec<u32> = (0..)
            .zip(means.iter().zip(&*logs))
            .filter(|(_, (mean, draw))| **draw > **mean - log_floor)
            .map(|(particle, _)| particle)
            .collect();
        let (mut their_parents, mut moved) = (Cloud::default(), Cloud::new(states.dimension(), chosen.len()));
        parents.into_iter().for_each(|parents| their_parents.gather(parents, &chosen));
        self.plain.sample_transition(step, parents.map(|_| &their_parents), &mut moved, random);
        chosen
            .iter()
            .enumerate()
            .for_each(|(rank, &particle)| states.set(particle as usize, &moved.state(rank)));
        twist.log_values(states, logs);
        add_floor(logs, log_floor);
        // At step 0 there is no look-ahead, so the mean twist goes into the weight.
        let first = if parents.is_none() { means[0] } else { 0.0 };
        numbers::map(logs, |log| first - log);
    }
}

pub(super) fn structure_of(model: &dyn StateSpace) -> &dyn Structure {
    model.capabilities().structure.expect("only a model with a structure is twisted")
}

/// Writes log g, or its estimate if a missing series has to be drawn. It is 0 if nothing was observed.
pub(super) fn log_observation(
    model: &dyn StateSpace,
    step: Step,
    states: &Cloud,
    out: &mut [f64],
    random: &mut Random,
) {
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

    fn sample_transition(
        &self,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        random: &mut Random,
    ) {
        self.plain.sample_transition(step, parents, states, random);
    }

    fn log_likelihood(&self, step: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        self.plain.log_likelihood(step, parents, states, out);
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            proposal: Some(self),
            look_ahead: Some(self),
            scalar_transition: self.log_floors.is_empty().then_some(self),
            ..self.plain.capabilities()
        }
    }
}

impl GuidedProposal for Twisted {
    fn proposal_mode(&self, proposal: Proposal, step: Step) -> ProposalMode {
        let guides = proposal != Proposal::Bootstrap
            && step.index < self.twists.len()
            && (step.index > 0 || self.has_normal_start);
        ProposalMode { guides, looks_ahead: guides && step.index > 0 }
    }

    fn sample_proposal(
        &self,
        _: Proposal,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        logs: &mut [f64],
        random: &mut Random,
    ) {
        structure_of(&*self.plain).sample_twisted(
            &self.twists[step.index],
            step,
            parents,
            states,
            logs,
            random,
        );
        if !self.log_floors.is_empty() {
            self.mix_with_plain(step, parents, states, logs, random);
        }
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
        structure_of(&*self.plain).log_mean_twist(&self.twists[step.index], step, Some(parents), out);
        self.log_floors.get(step.index).into_iter().for_each(|&log_floor| add_floor(out, log_floor));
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
