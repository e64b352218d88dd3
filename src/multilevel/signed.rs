//! The multilevel filter as a Feynman-Kac model on (state, sign).

use super::{Levels, cancel};
use crate::Random;
use crate::data::Observations;
use crate::model::{Cloud, FeynmanKac, StateSpace, Step};
use crate::numeric::{exp_in_place, largest};
use std::cell::RefCell;
use std::rc::Rc;

/// The state component that holds the sign of a particle's weight.
pub const SIGN: usize = 1;

pub struct Signed {
    model: Rc<dyn StateSpace>,
    observations: Rc<Observations>,
    pub levels: Box<dyn Levels>,
    /// The particles of each level, coarsest first. They lie in the cloud in that order.
    sizes: Vec<usize>,
    cancel: bool,
    work: RefCell<Work>,
}

#[derive(Default)]
struct Work {
    /// Particle i descends from resampled particle `deal[i]`.
    deal: Vec<u32>,
    parents: Cloud,
    moved: Cloud,
    coarser: Vec<f64>,
    log_potentials: Vec<f64>,
}

impl Signed {
    /// With fewer `sizes` than there are levels, the finer levels are left out.
    pub fn new(
        model: Rc<dyn StateSpace>,
        observations: Rc<Observations>,
        levels: Box<dyn Levels>,
        sizes: &[usize],
        cancel: bool,
    ) -> Self {
        Self { model, observations, levels, sizes: sizes.to_vec(), cancel, work: RefCell::default() }
    }

    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// The sign that the children of `parent` start with.
    pub fn inherited_sign(&self, parents: &Cloud, parent: usize) -> f64 {
        if self.cancel { 1.0 } else { parents.component(SIGN)[parent] }
    }

    /// Writes log |g^ℓ − g^{ℓ−1}|·S/N_ℓ for each particle, and turns its sign where the difference is negative.
    fn weigh(
        &self,
        step: Step,
        states: &[f64],
        signs: &mut [f64],
        log_potentials: &mut [f64],
        coarser: &mut Vec<f64>,
    ) {
        let mut start = 0;
        for (level, &size) in self.sizes.iter().enumerate() {
            let range = start..start + size;
            start += size;
            let (positions, logs) = (&states[range.clone()], &mut log_potentials[range.clone()]);
            self.levels.log_likelihood(level, step, positions, logs);
            if level > 0 {
                coarser.resize(size, 0.0);
                self.levels.log_likelihood(level - 1, step, positions, coarser);
                for ((log, &coarse), sign) in logs.iter_mut().zip(coarser.iter()).zip(&mut signs[range]) {
                    *sign *= if *log < coarse { -1.0 } else { 1.0 };
                    *log = log_difference(*log, coarse);
                }
            }
            let log_share = (size as f64 / states.len() as f64).ln();
            logs.iter_mut().for_each(|log| *log -= log_share);
        }
    }
}

/// log |e^a − e^b|, for logs too far from 0 to exponentiate.
fn log_difference(a: f64, b: f64) -> f64 {
    if a == b { f64::NEG_INFINITY } else { a.max(b) + (-(-(a - b).abs()).exp_m1()).ln() }
}

impl FeynmanKac for Signed {
    fn dimension(&self) -> usize {
        2
    }

    fn propagate(
        &self,
        index: usize,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_potentials: &mut [f64],
        random: &mut Random,
    ) {
        let work = &mut *self.work.borrow_mut();
        let count = states.len();
        if let Some(parents) = parents {
            work.deal.clear();
            work.deal.extend(0..count as u32);
            // Resampling leaves the particles sorted by their parents' level, but each level needs a fair sample.
            if self.sizes.len() > 1 {
                random.shuffle(&mut work.deal);
            }
            work.parents.reshape(1, count);
            let dealt = work.parents.component_mut(0).iter_mut().zip(states.component_mut(SIGN));
            for ((position, sign), &parent) in dealt.zip(&work.deal) {
                *position = parents.component(0)[parent as usize];
                *sign = self.inherited_sign(parents, parent as usize);
            }
        } else {
            states.component_mut(SIGN).fill(1.0);
        }
        work.moved.reshape(1, count);
        self.model.sample_prior(index, parents.map(|_| &work.parents), &mut work.moved, random);
        states.component_mut(0).copy_from_slice(work.moved.component(0));

        let step = self.observations.step(index);
        if step.is_observed() {
            self.weigh(
                step,
                work.moved.component(0),
                states.component_mut(SIGN),
                log_potentials,
                &mut work.coarser,
            );
        } else {
            log_potentials.fill(0.0);
        }
        if self.cancel {
            work.log_potentials.clear();
            work.log_potentials.extend_from_slice(log_potentials);
        }
    }

    /// With cancellation, tilts each weight to what is left of it once the negative mass has been used up.
    fn look_ahead(&self, _: usize, states: &Cloud, log_factors: &mut [f64]) -> bool {
        if self.cancel {
            let weights = &mut self.work.borrow_mut().log_potentials;
            let peak = largest(weights);
            weights.iter_mut().for_each(|log| *log -= peak);
            exp_in_place(weights);
            weights.iter_mut().zip(states.component(SIGN)).for_each(|(weight, sign)| *weight *= sign);
            cancel::remaining_weights(states.component(0), weights, log_factors);
            for (factor, weight) in log_factors.iter_mut().zip(weights.iter()) {
                *factor = if *factor > 0.0 && *weight != 0.0 {
                    factor.ln() - weight.abs().ln()
                } else {
                    f64::NEG_INFINITY
                };
            }
        }
        self.cancel
    }
}
