//! One pass of iterated filtering, as a Feynman-Kac model. A particle is a state together with its own parameters, and
//! those take a random step before each move.

use super::Fit;
use crate::filter::InvalidShare;
use crate::model::{Guided, StateSpace};
use crate::{Cloud, FeynmanKac, Random};
use std::cell::RefCell;
use std::sync::Arc;

/// A model that reads each particle's parameters from [`crate::model::ParticleValues`].
#[derive(Clone)]
pub struct BatchedModel {
    pub model: Arc<dyn StateSpace>,
    /// The index that the model gives to each unknown.
    pub places: Vec<usize>,
}

pub(super) struct PerturbedModel<'a> {
    fit: &'a Fit,
    /// The coordinates with which the particles start.
    swarm: &'a Cloud,
    /// For each coordinate, the sd of the sum of its random steps over the whole pass.
    sds: &'a [f64],
    batched: Option<Guided>,
    pub state_dimension: usize,
    /// Storage for the parents and the states without their parameters.
    parts: RefCell<[Cloud; 2]>,
}

impl<'a> PerturbedModel<'a> {
    /// Returns `None` if the model does not accept `centre`, which has a value for each unknown.
    pub fn new(fit: &'a Fit, swarm: &'a Cloud, sds: &'a [f64], centre: &[f64]) -> Option<Self> {
        let batched = fit.batched.as_ref().map(|BatchedModel { model, places }| {
            let guided = Guided::new(model.clone(), fit.observations.clone(), fit.settings.filter.proposal);
            guided.state.particle_values.borrow_mut().places.clone_from(places);
            guided
        });
        let state_dimension = batched.clone().or_else(|| fit.model_at(centre))?.dimension();
        Some(Self { fit, swarm, sds, batched, state_dimension, parts: RefCell::default() })
    }

    /// Writes the particles' new coordinates into `particles`, and their values into `values`.
    fn perturb(
        &self,
        parents: Option<&Cloud>,
        particles: &mut Cloud,
        values: &mut Cloud,
        random: &mut Random,
    ) {
        values.reshape(self.sds.len(), particles.len());
        for (unknown, parameter) in self.fit.parameters.iter().enumerate() {
            let component = self.state_dimension + unknown;
            let before =
                parents.map_or(self.swarm.component(unknown), |parents| parents.component(component));
            let sd = match parameter.is_of_initial_state {
                true => self.sds[unknown] * f64::from(parents.is_none()),
                false => self.sds[unknown] / (self.fit.observations.steps() as f64).sqrt(),
            };
            let coordinates = particles.component_mut(component);
            if sd > 0.0 {
                random.fill_normal(coordinates);
                numbers::update(coordinates, before, |noise, before| before + noise * sd);
            } else {
                coordinates.copy_from_slice(before);
            }
            values.component_mut(unknown).copy_from_slice(coordinates);
            parameter.to_values(values.component_mut(unknown));
        }
    }

    /// Moves each particle with a model of its own.
    fn move_singly(
        &self,
        step: usize,
        values: &Cloud,
        (parents, states): (Option<&Cloud>, &mut Cloud),
        logs: &mut [f64],
        random: &mut Random,
    ) {
        let (mut numbers, mut parent, mut state) =
            (Vec::new(), Cloud::default(), Cloud::new(self.state_dimension, 1));
        for particle in 0..states.len() {
            values.copy_state(particle, &mut numbers);
            let log = &mut logs[particle..=particle];
            log[0] = f64::NEG_INFINITY;
            let Some(model) = self.fit.model_at(&numbers) else { continue };
            parents.into_iter().for_each(|parents| parent.gather(parents, &[particle as u32]));
            move_without_look_ahead(&model, step, parents.map(|_| &parent), &mut state, log, random);
            state.copy_state(0, &mut numbers);
            states.set(particle, &numbers);
        }
    }
}

/// A look-ahead would use the parameters before their random step, so its factor goes back into the weight.
fn move_without_look_ahead(
    model: &Guided,
    step: usize,
    parents: Option<&Cloud>,
    states: &mut Cloud,
    logs: &mut [f64],
    random: &mut Random,
) {
    let tilts = parents.and_then(|parents| model.log_tilts(step, parents));
    model.propagate(step, parents, states, logs, random);
    tilts.iter().for_each(|tilts| numbers::add_scaled(logs, 1.0, tilts));
}

impl FeynmanKac for PerturbedModel<'_> {
    fn dimension(&self) -> usize {
        self.state_dimension + self.sds.len()
    }

    fn propagate(
        &self,
        step: usize,
        parents: Option<&Cloud>,
        particles: &mut Cloud,
        logs: &mut [f64],
        random: &mut Random,
    ) {
        let [parent_states, states] = &mut *self.parts.borrow_mut();
        parents
            .into_iter()
            .for_each(|parents| parent_states.copy_components(parents, 0..self.state_dimension));
        let parent_states = parents.map(|_| &*parent_states);
        states.reshape(self.state_dimension, particles.len());
        if let Some(model) = &self.batched {
            self.perturb(
                parents,
                particles,
                &mut model.state.particle_values.borrow_mut().parameters,
                random,
            );
            move_without_look_ahead(model, step, parent_states, states, logs, random);
        } else {
            let mut values = Cloud::default();
            self.perturb(parents, particles, &mut values, random);
            self.move_singly(step, &values, (parent_states, states), logs, random);
        }
        // One particle with absurd parameters must not end the pass.
        logs.iter_mut()
            .filter(|log| log.is_nan() || **log == f64::INFINITY)
            .for_each(|log| *log = f64::NEG_INFINITY);
        for component in 0..self.state_dimension {
            particles.component_mut(component).copy_from_slice(states.component(component));
        }
    }

    fn take_fault(&self) -> Option<String> {
        self.batched.as_ref()?.take_fault()
    }

    fn take_invalid(&self) -> Option<InvalidShare> {
        self.batched.as_ref()?.take_invalid()
    }
}
