//! A state-space model, its observations and a proposal, as one Feynman-Kac model.

use super::{Cloud, FeynmanKac, Proposal, StateSpace};
use crate::Random;
use crate::model::Observations;
use std::cell::RefCell;
use std::rc::Rc;

/// Moves by q and weights by f·g/q. Past the last observation it moves by f, with potential 1.
#[derive(Clone)]
pub struct Guided {
    pub model: Rc<dyn StateSpace>,
    pub observations: Rc<Observations>,
    pub proposal: Proposal,
    log_ratios: RefCell<Vec<f64>>,
}

impl Guided {
    pub fn new(model: Rc<dyn StateSpace>, observations: Rc<Observations>, proposal: Proposal) -> Self {
        Self { model, observations, proposal, log_ratios: RefCell::default() }
    }

    /// log g along the first component, from one parent. It is 0 where nothing was observed.
    pub fn log_likelihoods(&self, step: usize, parent: Option<&[f64]>, points: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; points.len()];
        let step = self.observations.step(step);
        if step.is_observed() {
            let parents = parent.map(|parent| Cloud::repeat(parent, points.len()));
            self.model.log_likelihood(step, parents.as_ref(), &Cloud::scalar(points.to_vec()), &mut out);
        }
        out
    }
}

impl FeynmanKac for Guided {
    fn dimension(&self) -> usize {
        self.model.describe().states.len()
    }

    fn propagate(
        &self,
        index: usize,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_potentials: &mut [f64],
        random: &mut Random,
    ) {
        let step = self.observations.step(index);
        if !step.is_observed() {
            self.model.sample_prior(index, parents, states, random);
            log_potentials.fill(0.0);
        } else if self.proposal == Proposal::Bootstrap {
            self.model.sample_prior(index, parents, states, random);
            self.model.log_likelihood(step, parents, states, log_potentials);
        } else {
            let log_ratios = &mut *self.log_ratios.borrow_mut();
            log_ratios.clear();
            log_ratios.resize(states.len(), 0.0);
            self.model.sample_guided(self.proposal, step, parents, states, log_ratios, random);
            if self.proposal == Proposal::FullyAdapted && parents.is_some() {
                // f·g/q is p(y | parent), which the look-ahead has already applied.
                log_potentials.fill(0.0);
            } else {
                self.model.log_likelihood(step, parents, states, log_potentials);
                log_potentials.iter_mut().zip(log_ratios).for_each(|(potential, ratio)| *potential += *ratio);
            }
        }
    }

    fn take_fault(&self) -> Option<String> {
        self.model.take_fault()
    }

    fn look_ahead(&self, next_step: usize, states: &Cloud, log_factors: &mut [f64]) -> bool {
        let step = self.observations.step(next_step);
        let looks = self.proposal == Proposal::FullyAdapted && step.is_observed();
        if looks {
            self.model.log_evidence(step, states, log_factors);
        }
        looks
    }
}
