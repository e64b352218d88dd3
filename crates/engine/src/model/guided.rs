//! The guided and auxiliary particle filters (Doucet, Godsill & Andrieu 2000; Pitt & Shephard 1999): a state-space
//! model, its observations and a proposal, as one Feynman-Kac model.

use super::{Observations, Proposal, ProposalMode, RunState, StateSpace, Step};
use crate::filter::InvalidShare;
use crate::{Cloud, FeynmanKac, Random};
use std::cell::RefCell;
use std::sync::Arc;

/// The Feynman-Kac model that moves by q and weights by f·g/q. Past the last observation it moves by f, with potential
/// 1.
#[derive(Clone)]
pub struct Guided {
    pub model: Arc<dyn StateSpace>,
    pub observations: Arc<Observations>,
    pub proposal: Proposal,
    pub state: RunState,
    dimension: usize,
    log_ratios: RefCell<Vec<f64>>,
    invalid: RefCell<Option<InvalidShare>>,
}

impl Guided {
    pub fn new(model: Arc<dyn StateSpace>, observations: Arc<Observations>, proposal: Proposal) -> Self {
        let dimension = model.describe().states.len();
        Self {
            model,
            observations,
            proposal,
            state: RunState::default(),
            dimension,
            log_ratios: RefCell::default(),
            invalid: RefCell::default(),
        }
    }

    /// A step whose problems are reported to this run.
    #[inline(always)]
    pub fn step(&self, index: usize) -> Step<'_> {
        self.observations.step(index).in_run(&self.state)
    }

    #[inline(always)]
    pub fn proposal_mode(&self, step: usize) -> ProposalMode {
        match self.proposal {
            Proposal::Bootstrap => ProposalMode::default(),
            proposal => self.model.proposal_mode(proposal, self.observations.step(step)),
        }
    }

    /// Returns the log look-ahead factor of each parent of `step`, or `None` if that step has no look-ahead.
    pub fn log_tilts(&self, step: usize, parents: &Cloud) -> Option<Vec<f64>> {
        let mut logs = vec![0.0; parents.len()];
        self.look_ahead(step, parents, &mut logs).then_some(logs)
    }

    /// Returns log g at these values of the first component, from one parent. The values are 0 if nothing was observed.
    pub fn log_likelihoods(&self, step: usize, parent: Option<&[f64]>, points: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; points.len()];
        let step = self.observations.step(step);
        if step.is_observed() {
            let parents = parent.map(|parent| Cloud::repeat(parent, points.len()));
            self.model.log_likelihood(step, parents.as_ref(), &Cloud::scalar(points.to_vec()), &mut out);
        }
        out
    }

    fn move_and_weigh(
        &self,
        index: usize,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_potentials: &mut [f64],
        random: &mut Random,
    ) {
        let (step, ProposalMode { guides, looks_ahead }) = (self.step(index), self.proposal_mode(index));
        let (capabilities, logs) = (self.model.capabilities(), &mut *self.log_ratios.borrow_mut());
        logs.clear();
        let guide = capabilities.proposal.filter(|_| guides);
        match guide {
            Some(guide) => {
                logs.resize(states.len(), 0.0);
                guide.sample_proposal(self.proposal, step, parents, states, logs, random);
            }
            None => self.model.sample_transition(step, parents, states, random),
        }
        // A fully adapted filter's f·g/q is p(y | parent), which its look-ahead has already applied.
        let is_adapted = looks_ahead && self.proposal == Proposal::FullyAdapted;
        if !is_adapted && guide.is_some_and(|guide| guide.writes_whole_weight(self.proposal)) {
            return log_potentials.copy_from_slice(logs);
        }
        if is_adapted || !step.is_observed() {
            return log_potentials.fill(0.0);
        }
        match capabilities.likelihood_estimator {
            Some(estimator) => estimator.estimate_likelihood(step, states, log_potentials, random),
            None => self.model.log_likelihood(step, parents, states, log_potentials),
        }
        log_potentials.iter_mut().zip(logs.iter()).for_each(|(potential, ratio)| *potential += *ratio);
        if let Some(parents) = parents.filter(|_| looks_ahead) {
            logs.resize(states.len(), 0.0);
            self.log_look_ahead(step, parents, logs);
            for (potential, &tilt) in log_potentials.iter_mut().zip(logs.iter()) {
                // A parent that the look-ahead excluded has weight 0, and dividing by its factor would give NaN.
                *potential = if tilt == f64::NEG_INFINITY { tilt } else { *potential - tilt };
            }
        }
    }

    fn log_look_ahead(&self, step: Step, parents: &Cloud, out: &mut [f64]) {
        match self.model.capabilities().look_ahead {
            Some(model) => model.log_look_ahead(self.proposal, step, parents, out),
            None => step.fail(|| "this proposal needs a model with the capability LookAhead".to_owned()),
        }
    }

    fn give_invalid_zero_weight(&self, log_weights: &mut [f64]) {
        self.invalid
            .replace(self.state.take_invalid().and_then(|invalid| invalid.give_zero_weight(log_weights)));
    }
}

impl FeynmanKac for Guided {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn propagate(
        &self,
        step: usize,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_potentials: &mut [f64],
        random: &mut Random,
    ) {
        self.move_and_weigh(step, parents, states, log_potentials, random);
        self.give_invalid_zero_weight(log_potentials);
    }

    fn take_fault(&self) -> Option<String> {
        self.state.take_fault()
    }

    fn take_invalid(&self) -> Option<InvalidShare> {
        self.invalid.take()
    }

    fn look_ahead(&self, next_step: usize, states: &Cloud, log_factors: &mut [f64]) -> bool {
        let looks = self.proposal_mode(next_step).looks_ahead;
        if looks {
            self.log_look_ahead(self.step(next_step), states, log_factors);
            self.give_invalid_zero_weight(log_factors);
        }
        looks
    }
}
