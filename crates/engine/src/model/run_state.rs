//! What a model may write while it runs. Each run has its own, so the model itself never changes.

use super::InvalidParticles;
use crate::Cloud;
use std::any::Any;
use std::cell::{Cell, RefCell, RefMut};

/// Values that all the particles normally share, but that differ between particles in this run. Only a model in the
/// model language reads them.
#[derive(Clone, Default)]
pub struct ParticleValues {
    /// The index of the model's parameter that each component of `parameters` gives, in iterated filtering.
    pub places: Vec<usize>,
    pub parameters: Cloud,
    /// Each particle's own latest observations, in a forecast.
    pub previous: Option<Cloud>,
}

#[derive(Default)]
pub struct RunState {
    pub particle_values: RefCell<ParticleValues>,
    /// Quasi-random numbers for the next transition, with a component for each of its first draws.
    pub uniforms: RefCell<Option<Cloud>>,
    fault: RefCell<Option<String>>,
    invalid: RefCell<Option<InvalidParticles>>,
    /// Whether an adaptive model has weighted its last step.
    pub is_finished: Cell<bool>,
    memory: RefCell<Option<Box<dyn Memory>>>,
}

trait Memory: Any + Send {
    fn copy(&self) -> Box<dyn Memory>;
}

impl<T: Any + Send + Clone> Memory for T {
    fn copy(&self) -> Box<dyn Memory> {
        Box::new(self.clone())
    }
}

impl Clone for RunState {
    fn clone(&self) -> Self {
        Self {
            particle_values: self.particle_values.clone(),
            uniforms: self.uniforms.clone(),
            fault: self.fault.clone(),
            invalid: self.invalid.clone(),
            is_finished: self.is_finished.clone(),
            memory: RefCell::new(self.memory.borrow().as_deref().map(Memory::copy)),
        }
    }
}

impl RunState {
    /// Records why the run must stop. Only the first reason is kept.
    pub fn fail(&self, reason: impl FnOnce() -> String) {
        self.fault.borrow_mut().get_or_insert_with(reason);
    }

    pub fn take_fault(&self) -> Option<String> {
        self.fault.take()
    }

    /// The particles that were invalid in the latest move, or in a likelihood since then.
    pub fn invalid(&self) -> RefMut<'_, Option<InvalidParticles>> {
        self.invalid.borrow_mut()
    }

    /// Marks one particle as invalid. Only the first reason is kept.
    pub fn mark_invalid(&self, particle: usize, reason: impl FnOnce() -> String) {
        self.invalid().get_or_insert_with(|| InvalidParticles::new(reason())).insert(particle);
    }

    pub fn is_invalid(&self, particle: usize) -> bool {
        self.invalid.borrow().as_ref().is_some_and(|invalid| invalid.contains(particle))
    }

    pub fn take_invalid(&self) -> Option<InvalidParticles> {
        self.invalid.take()
    }

    /// What an adaptive model remembers from one step to the next. A model always asks for the same type.
    pub fn memory<T: Any + Send + Clone + Default>(&self) -> RefMut<'_, T> {
        RefMut::map(self.memory.borrow_mut(), |memory| {
            let memory: &mut dyn Any = &mut **memory.get_or_insert_with(|| Box::new(T::default()));
            memory.downcast_mut().expect("a model has one type of memory")
        })
    }
}
