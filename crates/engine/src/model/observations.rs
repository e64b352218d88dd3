//! What was observed at each step.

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

/// A time and what was observed then. NaN marks a missing number.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    pub index: usize,
    pub observation: &'a [f64],
}

impl Step<'_> {
    pub fn is_observed(&self) -> bool {
        self.observation.iter().any(|value| !value.is_nan())
    }
}
