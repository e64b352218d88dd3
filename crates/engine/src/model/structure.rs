//! What a model may reveal about its formulas, so that a filter can use less randomness.

use super::{Normal, StateSpace, Step};
use crate::{Cloud, Random};
use std::sync::Arc;

/// A twisting function ψ, with log ψ(x) = slope·δ − ½ δᵀ·curvature·δ and δ = x − centre.
#[derive(Clone, Debug)]
pub struct Twist {
    pub centre: Vec<f64>,
    pub slope: Vec<f64>,
    /// A positive semi-definite matrix, by rows.
    pub curvature: Vec<f64>,
}

/// A model in which each particle carries a Kalman filter for some of the components.
///
/// Its state has the original components, with the Kalman mean in place of each integrated one. After them come the
/// rows of a lower triangular square root of the Kalman covariance. Its typed proposal moves and weights the particles.
pub struct Marginalised {
    pub model: Arc<dyn StateSpace>,
    /// The integrated components, in increasing order.
    pub integrated: Vec<usize>,
}

/// Each reason for a refusal is the rest of a sentence.
pub trait Structure {
    /// Integrates out the components that are linear and Gaussian given the others. Fails if there are none.
    fn marginalised(&self) -> Result<Marginalised, String>;

    /// Says why the transition is not normal given the parent.
    fn why_not_normal(&self) -> Option<String>;

    /// Whether the state at step 0 is normal.
    fn has_normal_start(&self, step: Step) -> bool;

    /// Writes the log of the mean of ψ after a transition from each parent, or under the initial distribution.
    fn log_mean_twist(&self, twist: &Twist, step: Step, parents: Option<&Cloud>, out: &mut [f64]);

    /// Draws `states` from q ∝ f·ψ, and writes log f/q. After step 0, it subtracts what `log_mean_twist` writes.
    fn sample_twisted(
        &self,
        twist: &Twist,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        logs: &mut [f64],
        random: &mut Random,
    );

    /// Says why some draw of the state cannot be made from one uniform number.
    fn why_not_invertible(&self) -> Option<String>;

    /// Returns the number of draws in the transition to this step. A run that has [`super::RunState::uniforms`] makes
    /// the first of them by inversion.
    fn draw_count(&self, step: Step) -> usize;
}

impl Twist {
    pub fn flat(dimension: usize) -> Self {
        Self {
            centre: vec![0.0; dimension],
            slope: vec![0.0; dimension],
            curvature: vec![0.0; dimension * dimension],
        }
    }

    /// Writes log ψ for each particle.
    pub fn log_values(&self, states: &Cloud, out: &mut [f64]) {
        let (mut offsets, mut factors) = (states.clone(), vec![0.0; states.len()]);
        for (component, &centre) in self.centre.iter().enumerate() {
            numbers::map(offsets.component_mut(component), |value| value - centre);
        }
        out.fill(0.0);
        for (row, curvatures) in self.curvature.chunks(self.centre.len()).enumerate() {
            factors.fill(self.slope[row]);
            for (column, curvature) in curvatures.iter().enumerate() {
                numbers::add_scaled(&mut factors, -0.5 * curvature, offsets.component(column));
            }
            numbers::update(&mut factors, offsets.component(row), |factor, offset| factor * offset);
            numbers::add_scaled(out, 1.0, &factors);
        }
    }

    /// Returns the distribution whose density is proportional to ψ times this one, for a scalar state.
    pub fn applied_to(&self, Normal { mean, sd }: Normal) -> Normal {
        let variance = sd * sd / (1.0 + sd * sd * self.curvature[0]);
        Normal::new(
            mean + variance * (self.slope[0] - self.curvature[0] * (mean - self.centre[0])),
            variance.sqrt(),
        )
    }
}
