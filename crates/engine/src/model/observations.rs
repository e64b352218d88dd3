//! What was observed at each step, and what else was known then.

use super::inputs::{are_identical, row_or_last};
use super::{Inputs, Step};

/// The longest series that a scene or a file may hold.
pub const MAX_STEPS: usize = 100_000;
/// The most series that a user-defined model may observe.
pub const MAX_SERIES: usize = 32;

/// The observed data, with one value for each series at each step. NaN marks a missing value.
#[derive(Clone, Debug)]
pub struct Observations {
    width: usize,
    values: Vec<f64>,
    /// The latest value of each series, before each step and after the last. The list is empty if there are more than
    /// `MAX_SERIES` series.
    latest: Vec<f64>,
    #[doc(hidden)]
    pub inputs: Inputs,
}

impl Observations {
    /// Makes the observations of one series.
    pub fn of_series(values: &[f64]) -> Self {
        Self::new(1, values.to_vec(), Inputs::default())
    }

    /// Makes the observations of several series, from a row for each step.
    pub fn of_rows<const SERIES: usize>(rows: &[[f64; SERIES]]) -> Self {
        const { assert!(SERIES > 0, "a row needs at least one series") };
        Self::new(SERIES, rows.as_flattened().to_vec(), Inputs::default())
    }

    /// Adds covariates, each with its name and a value for every step. [`Step::inputs`] holds them in this order.
    pub fn with_covariates(self, columns: Vec<(String, Vec<f64>)>) -> Self {
        Self { inputs: self.inputs.with_columns(columns), ..self }
    }

    #[doc(hidden)]
    pub fn new(width: usize, values: Vec<f64>, inputs: Inputs) -> Self {
        let latest = if width <= MAX_SERIES { vec![0.0; width] } else { Vec::new() };
        let mut observations = Self { width, values: Vec::with_capacity(values.len()), latest, inputs };
        values.chunks(width).for_each(|row| observations.push(row));
        observations
    }

    #[doc(hidden)]
    pub fn push(&mut self, row: &[f64]) {
        for &value in row.iter().filter(|_| self.width <= MAX_SERIES) {
            self.latest.push(if value.is_nan() {
                self.latest[self.latest.len() - self.width]
            } else {
                value
            });
        }
        self.values.extend(row);
    }

    /// The number of steps.
    pub fn steps(&self) -> usize {
        self.values.len() / self.width
    }

    #[doc(hidden)]
    pub fn width(&self) -> usize {
        self.width
    }

    /// Returns one step. A step past the end has no observation.
    #[doc(hidden)]
    pub fn step(&self, index: usize) -> Step<'_> {
        Step {
            observation: self.values.get(index * self.width..(index + 1) * self.width).unwrap_or_default(),
            previous: row_or_last(&self.latest, self.width, index),
            ..self.inputs.step(index)
        }
    }

    #[doc(hidden)]
    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks(self.width)
    }

    /// The largest absolute value observed.
    #[doc(hidden)]
    pub fn largest(&self) -> f64 {
        self.values.iter().fold(0.0, |largest, value| value.abs().max(largest))
    }

    #[doc(hidden)]
    pub fn first(&self, steps: usize) -> Self {
        Self::new(self.width, self.values[..steps * self.width].to_vec(), self.inputs.clone())
    }

    /// Returns the first `known` steps, and then `more` steps with nothing observed. `inputs` must cover them all.
    #[doc(hidden)]
    pub fn continued(&self, known: usize, more: usize, inputs: Inputs) -> Self {
        let mut values = self.values[..known * self.width].to_vec();
        values.resize((known + more) * self.width, f64::NAN);
        Self::new(self.width, values, inputs)
    }

    /// Returns the number of initial steps at which both have the same observations, covariates and times.
    #[doc(hidden)]
    pub fn shared_steps(&self, other: &Self) -> usize {
        let is_same = |&index: &usize| {
            let (step, other) = (self.step(index), other.step(index));
            (step.time, step.gap) == (other.time, other.gap)
                && are_identical(step.inputs, other.inputs)
                && are_identical(step.observation, other.observation)
        };
        (0..self.steps().min(other.steps())).take_while(is_same).count()
    }

    /// A copy with the numbers of one step replaced.
    #[doc(hidden)]
    pub fn with(&self, step: usize, observation: &[f64]) -> Self {
        let mut values = self.values.clone();
        values[step * self.width..][..self.width].copy_from_slice(observation);
        Self::new(self.width, values, self.inputs.clone())
    }
}

/// The comparison is bit for bit, so that one missing value equals another.
impl PartialEq for Observations {
    fn eq(&self, other: &Self) -> bool {
        self.width == other.width && self.inputs == other.inputs && are_identical(&self.values, &other.values)
    }
}
