//! What a state-space model offers: its transition f, its likelihood g, and any better proposal q.

use super::custom::Typed;
use super::{Accuracy, Cloud, Law, Levels, Step};
use crate::Random;
use crate::model::Observations;

use nalgebra::{Matrix4, Vector4};
use std::any::Any;
use std::rc::Rc;

crate::named_choices! {
    /// How the filter draws a particle's next state.
    pub enum Proposal {
        /// The transition itself.
        Bootstrap = "bootstrap",
        /// The transition conditioned on the next observation.
        Optimal = "optimal",
        /// As `Optimal`, with the observation function replaced by its tangent.
        Linearised = "linearised",
        /// A normal fitted at the optimal proposal's mode.
        Laplace = "laplace",
        /// `Optimal`, after resampling on how well each parent predicts the next observation.
        FullyAdapted = "fully-adapted",
        /// Euler steps that are each pulled towards the next observation.
        Bridge = "bridge",
    }
}

impl Proposal {
    /// Whether this proposal has an observation to steer by. If not, it is the transition.
    pub fn uses(self, step: Step) -> bool {
        self != Self::Bootstrap && step.is_observed()
    }
}

/// How far a grid can rely on [`StateSpace::finest_scale`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fineness {
    /// It is worked out from the model, and tested.
    Known,
    Estimated,
    /// Kinks, edges or heavy tails make the grid converge slowly, whatever the scale.
    Rough,
}

/// The shape of a model, and the words for its parts.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// A name for each state component.
    pub states: &'static [&'static str],
    /// A name for each number observed at a step.
    pub observations: &'static [&'static str],
    /// Whether observation k is a noisy reading of component k, so that they can share an axis.
    pub observes_state: bool,
    /// Whether the first two components are a position, best drawn in the plane.
    pub planar: bool,
    /// Whether g depends on the previous state as well.
    pub likelihood_uses_parent: bool,
    /// Without data, g is a potential that the model fixes, and a scene's data sets only the number of steps.
    pub has_data: bool,
    pub most_steps: usize,
    /// A scalar state's normal moves are reflected to stay between these.
    pub walls: Option<[f64; 2]>,
    /// How closely two grids must agree. A likelihood with small jumps allows less than a smooth one.
    pub exact_tolerance: f64,
    pub fineness: Fineness,
    /// Where bearings are taken from.
    pub stations: &'static [[f64; 2]],
    pub proposals: &'static [Proposal],
}

impl Description {
    pub const SCALAR: Self = Self {
        states: &["state x"],
        observations: &["observation y"],
        observes_state: false,
        planar: false,
        likelihood_uses_parent: false,
        has_data: true,
        most_steps: crate::model::MAX_STEPS,
        walls: None,
        exact_tolerance: 1e-6,
        fineness: Fineness::Known,
        stations: &[],
        proposals: &[Proposal::Bootstrap],
    };
}

/// A linear Gaussian model of up to four components, padded with zeros. Sensor k reads component k.
pub struct LinearSystem {
    pub dimension: usize,
    pub initial_mean: Vector4<f64>,
    pub initial_covariance: Matrix4<f64>,
    pub transition: Matrix4<f64>,
    pub noise_covariance: Matrix4<f64>,
    pub sensor_variance: f64,
}

/// Throughout, `parents` is `None` at step 0, where the initial law stands in for f.
pub trait StateSpace: Any {
    fn describe(&self) -> Description;

    /// Draws `states` from f.
    fn sample_prior(&self, step: usize, parents: Option<&Cloud>, states: &mut Cloud, random: &mut Random);

    /// Writes log g. Called only when something was observed.
    fn log_likelihood(&self, step: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]);

    /// A model without data gives a placeholder, which it never reads.
    fn sample_observation(
        &self,
        _step: usize,
        _parent: Option<&[f64]>,
        _state: &[f64],
        _random: &mut Random,
    ) -> Vec<f64> {
        vec![0.0]
    }

    /// Draws `states` from q and adds log f/q to `log_ratios`. Called only for a proposal in the description,
    /// and when something was observed.
    fn sample_guided(
        &self,
        _proposal: Proposal,
        _step: Step,
        _parents: Option<&Cloud>,
        _states: &mut Cloud,
        _log_ratios: &mut [f64],
        _random: &mut Random,
    ) {
        unreachable!("this model offers only the bootstrap proposal")
    }

    /// Writes log p(y_step | parent). Only models that offer `FullyAdapted` have it.
    fn log_evidence(&self, _step: Step, _parents: &Cloud, _out: &mut [f64]) {
        unreachable!("this model offers no fully adapted filter")
    }

    /// The law of the first component under a proposal, where it is all that moves at random.
    fn law(&self, _proposal: Proposal, _step: Step, _parent: Option<&[f64]>) -> Option<Law> {
        None
    }

    /// log f of one move, where the move has a density that its ends determine.
    fn log_transition(&self, step: Step, parent: Option<&[f64]>, state: &[f64]) -> Option<f64> {
        Some(self.law(Proposal::Bootstrap, step, parent)?.log_density(state[0]))
    }

    /// For a scalar state: the width of the narrowest feature of f·g, in the state or in its parent, on these
    /// observations. The exact grid takes its spacing from this.
    fn finest_scale(&self, _observations: &Observations) -> Option<f64> {
        None
    }

    /// As in [`super::FeynmanKac`].
    fn take_fault(&self) -> Option<String> {
        None
    }

    /// The model as it would be typed, if it can be.
    fn typed(&self) -> Option<Typed> {
        None
    }

    /// The model in the Kalman filter's form, if it has one.
    fn linear_system(&self) -> Option<LinearSystem> {
        None
    }

    /// The same model with a quicker way to its likelihood, where the slow way is the point of the model. Exact
    /// answers and axes use it, and filters never do.
    fn shortcut(&self) -> Option<Rc<dyn StateSpace>> {
        None
    }

    /// For a multilevel filter with `count` levels, if the model has levels.
    fn accuracy(&self, _count: usize) -> Option<Accuracy> {
        None
    }

    /// A level for each of these accuracies, and then the model's own likelihood.
    fn levels(&self, _accuracies: &[f64]) -> Box<dyn Levels> {
        unreachable!("this model has no levels")
    }
}

impl dyn StateSpace {
    /// For a picture or an answer that belongs to one model alone.
    pub fn downcast<Model: StateSpace>(&self) -> Option<&Model> {
        (self as &dyn Any).downcast_ref()
    }
}
