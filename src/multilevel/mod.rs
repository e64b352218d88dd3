//! The multilevel bootstrap particle filter of Heine & Burrows.
//!
//! The likelihood is a telescoping sum, g = g⁰ + (g¹ − g⁰) + …, and each term has its own share of the particles.
//! A difference can be negative, so each particle carries a sign. With the sign as a second state component
//! and the size of the weight as the potential, the ordinary filter loop runs it.

mod cancel;
mod signed;

pub use signed::{SIGN, Signed};

use crate::model::Step;
use crate::numeric::sum_pairs;
use crate::{Filter, Random, Resampling, Stopped};

/// A likelihood at rising levels of accuracy. The last is the model's own.
pub trait Levels {
    /// Writes log g^level for a scalar state.
    fn log_likelihood(&self, level: usize, step: Step, states: &[f64], out: &mut [f64]);
}

/// What one step estimated.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct SignedStep {
    /// Σw / Σ|w| before resampling. The estimates divide by it, and so break down as it nears 0.
    pub net_mass: f64,
    /// `None` where the net mass is exactly 0.
    pub mean: Option<f64>,
    pub mean_after_resampling: Option<f64>,
    /// The share of the resampled particles that are negative.
    pub negative_fraction: f64,
}

/// A multilevel filter under way.
pub struct MultilevelRun {
    pub model: Signed,
    pub filter: Filter,
    random: Random,
}

impl MultilevelRun {
    pub fn new(model: Signed, resampling: Resampling, random: Random) -> Self {
        let filter =
            Filter::new(&[model.sizes().iter().sum()], resampling, 1.0).expect("the scene was validated");
        Self { model, filter, random }
    }

    /// Moves, weights and resamples. `look` sees the filter while it holds the sizes of the signed weights.
    pub fn step(&mut self, look: impl FnOnce(&Filter)) -> Result<SignedStep, Stopped> {
        self.filter.step(&self.model, &mut self.random)?;
        look(&self.filter);
        let (states, weights) = (self.filter.states(), self.filter.weights());
        let (positions, signs) = (states.component(0), states.component(SIGN));
        let net_mass = 1.0 - sum_pairs(weights, signs, |weight, sign| weight * (1.0 - sign));
        let signed_positions: Vec<f64> =
            positions.iter().zip(signs).map(|(position, sign)| position * sign).collect();
        let mean = ratio(crate::numeric::dot(&signed_positions, weights), net_mass);

        self.filter.advance(&self.model, &mut self.random)?;
        let (states, ancestors) = (self.filter.states(), self.filter.ancestors().unwrap_or_default());
        let (mut net_count, mut total) = (0.0, 0.0);
        for &parent in ancestors {
            let sign = self.model.inherited_sign(states, parent as usize);
            net_count += sign;
            total += sign * states.component(0)[parent as usize];
        }
        let count = ancestors.len() as f64;
        let negative_fraction = (count - net_count) / (2.0 * count);
        Ok(SignedStep { net_mass, mean, mean_after_resampling: ratio(total, net_count), negative_fraction })
    }
}

impl SignedStep {
    /// Whether negative mass has caught up with positive, before resampling or after.
    pub fn has_collapsed(&self) -> bool {
        self.net_mass <= 0.0 || self.negative_fraction >= 0.5
    }
}

fn ratio(total: f64, mass: f64) -> Option<f64> {
    Some(total / mass).filter(|mean| mean.is_finite())
}
