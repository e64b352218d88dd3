//! What a model may offer so that its filter can be computed exactly.

use super::{Coordinate, Distribution, Lattice, NormalFilter, Observations, Proposal, Smoothed, Step};
use crate::Cloud;
use nalgebra::{Matrix4, Vector4};

/// A model in which only the first component moves at random, by a distribution in closed form.
pub trait ScalarTransition {
    /// Returns the distribution of the first component under a proposal.
    fn distribution(&self, proposal: Proposal, step: Step, parent: Option<&[f64]>) -> Option<Distribution>;

    /// Whether the model is undefined for this parent, which then has no offspring.
    fn has_invalid_move(&self, _step: Step, _parent: Option<&[f64]>) -> bool {
        false
    }
}

/// A model with a scalar state that knows how fine a grid must be.
pub trait GridResolution {
    /// Returns the width of the narrowest feature of f·g on these observations, in the state or in its parent. It is
    /// `None` if that width is not known from the model's formulas.
    fn finest_scale(&self, observations: &Observations) -> Option<f64>;

    /// Returns the coarsest lattices that could resolve the state, at step 0 and after it.
    fn lattices(&self, observations: &Observations) -> Option<[Lattice; 2]> {
        Some([Lattice { coordinate: Coordinate::Plain, spacing: self.finest_scale(observations)? }; 2])
    }
}

/// A linear Gaussian model of up to four components, padded with zeros. Sensor k reads component k.
pub struct LinearSystem {
    pub dimension: usize,
    /// The number of independent copies of the system. Their components and sensors are stored one copy after another.
    pub copies: usize,
    pub initial_mean: Vector4<f64>,
    pub initial_covariance: Matrix4<f64>,
    pub transition: Matrix4<f64>,
    pub noise_covariance: Matrix4<f64>,
    pub sensor_variance: f64,
}

/// A model that is linear and Gaussian.
pub trait LinearForm {
    fn linear_system(&self) -> LinearSystem;

    /// Returns the Kalman smoother of a system whose components depend on each other. The engine smooths the others.
    fn smooth_jointly(&self, _observations: &Observations) -> Option<Smoothed> {
        None
    }
}

#[derive(Clone, Copy)]
pub enum KalmanFailure {
    Nonlinear,
    /// The data is impossible from this step on.
    Impossible(usize),
    /// The numbers overflow, or an observation has no density.
    Degenerate,
}

/// A model that finds out whether it is linear and Gaussian by running the Kalman filter on its own formulas.
pub trait SymbolicKalman {
    fn kalman_filter(&self, observations: &Observations) -> Result<NormalFilter, KalmanFailure>;

    fn kalman_smoother(&self, observations: &Observations) -> Option<Smoothed>;

    /// Returns the distribution of each series at each step, given the earlier steps.
    fn kalman_predictions(&self, observations: &Observations) -> Option<Vec<Vec<Option<Distribution>>>>;
}

/// A row for each way that a parent can move. A row for which a distribution is invalid is left out.
pub struct Outcomes {
    pub parents: Vec<u32>,
    pub log_probabilities: Vec<f64>,
    pub states: Cloud,
    /// Whether a possible row was left out for being too unlikely.
    pub is_cut: bool,
}

/// A model whose states can be listed, as the forward algorithm needs.
pub trait FiniteState {
    /// Whether every transition has finitely many outcomes, which a Poisson count does not.
    fn has_finite_draws(&self) -> bool;

    /// Lists the moves from each parent, except those whose log probability is below that parent's entry in `floors`.
    /// It takes one from `work_left` for each row of each draw, and returns `None` if there are too many.
    fn outcomes(
        &self,
        step: Step,
        parents: Option<&Cloud>,
        floors: &[f64],
        work_left: &mut usize,
    ) -> Option<Outcomes>;
}
