//! Observations: built in, simulated, or read from a user's file.

mod builtin;
mod simulate;

pub use builtin::Builtin;
pub use simulate::simulate;

use crate::model::{Description, Step};
use std::rc::Rc;

/// The longest series that a scene or a file may hold.
pub const MAX_STEPS: usize = 100_000;

/// The same count of numbers at each step. NaN marks a missing one.
#[derive(Clone, Debug)]
pub struct Observations {
    width: usize,
    values: Vec<f64>,
}

impl Observations {
    pub fn new(width: usize, values: Vec<f64>) -> Self {
        Self { width, values }
    }

    pub fn steps(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// Past the end, nothing is observed.
    pub fn step(&self, index: usize) -> Step<'_> {
        Step {
            index,
            observation: self.values.get(index * self.width..(index + 1) * self.width).unwrap_or_default(),
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks(self.width)
    }

    /// The size of the largest number observed.
    pub fn largest(&self) -> f64 {
        self.values.iter().fold(0.0, |largest, value| value.abs().max(largest))
    }

    pub fn first(&self, steps: usize) -> Self {
        Self::new(self.width, self.values[..steps * self.width].to_vec())
    }

    /// A copy with the numbers of one step replaced.
    pub fn with(&self, step: usize, observation: &[f64]) -> Self {
        let mut changed = self.clone();
        changed.values[step * self.width..][..self.width].copy_from_slice(observation);
        changed
    }
}

/// Bit for bit, so that one missing value equals another.
impl PartialEq for Observations {
    fn eq(&self, other: &Self) -> bool {
        let bits = |value: &f64| value.to_bits();
        self.width == other.width && self.values.iter().map(bits).eq(other.values.iter().map(bits))
    }
}

/// Observations, with whatever else is known about their steps.
#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    pub observations: Rc<Observations>,
    /// The hidden state at each step, if the data was simulated.
    pub truth: Option<Rc<[Vec<f64>]>>,
    /// A date or a name for each step.
    pub labels: Option<Rc<[String]>>,
    /// What the user calls the series.
    pub name: Option<String>,
}

impl Dataset {
    /// The true states are kept only if they have the shape of this model's.
    pub fn for_model(&self, model: Description) -> Self {
        Self {
            truth: self.truth.clone().filter(|truth| truth[0].len() == model.states.len()),
            ..self.clone()
        }
    }
}
