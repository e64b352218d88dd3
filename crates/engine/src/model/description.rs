//! The shape of a model, and the words for its parts.

use super::{Inputs, MAX_SERIES, MAX_STEPS, Proposal};
use numbers::Extent;
use std::sync::Arc;

/// How far a grid can rely on [`super::GridResolution::finest_scale`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScaleReliability {
    /// The scale is derived from the model, and tested.
    Known,
    Estimated,
    /// Kinks, edges or heavy tails make the grid converge slowly, whatever the scale.
    Rough,
}

/// A list of names that is cheap to clone, since a model is described at every step.
#[derive(Clone, Debug)]
pub enum Names {
    /// Names that are known at compile time.
    Fixed(&'static [&'static str]),
    /// Names that are made at run time.
    Typed(Arc<[String]>),
}

impl Names {
    /// Returns the number of names.
    pub fn len(&self) -> usize {
        match self {
            Self::Fixed(names) => names.len(),
            Self::Typed(names) => names.len(),
        }
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns the names in order.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| &self[index])
    }
}

impl std::ops::Index<usize> for Names {
    type Output = str;

    fn index(&self, index: usize) -> &str {
        match self {
            Self::Fixed(names) => names[index],
            Self::Typed(names) => &names[index],
        }
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

/// The shape of a model. Start from [`Description::new`].
#[derive(Clone, Debug)]
pub struct Description {
    /// A name for each state component. Pictures show the first, or the first two.
    pub states: Names,
    /// A name for each number observed at a step.
    pub observations: Names,
    /// A name for each covariate that the model reads.
    pub inputs: Names,
    /// Whether each component that is drawn has a noisy observation, so that they can share an axis.
    #[doc(hidden)]
    pub observes_state: bool,
    /// The indices of those direct observations.
    #[doc(hidden)]
    pub direct_observations: [usize; 2],
    /// Whether the first two components are best drawn in the plane.
    #[doc(hidden)]
    pub planar: bool,
    /// For each of the first two components, bounds on it if it is always a whole number.
    #[doc(hidden)]
    pub whole: [Option<Extent>; 2],
    /// Which of the first few observations are counts.
    #[doc(hidden)]
    pub counts: [bool; MAX_SERIES],
    /// Whether g may depend on the previous state as well. If it does not, `false` makes backward sampling faster.
    pub likelihood_uses_parent: bool,
    /// Whether g depends on a component besides the first.
    #[doc(hidden)]
    pub likelihood_uses_others: bool,
    /// Whether the model has observations. If not, g is a potential that the model fixes, and a scene's data sets only
    /// the number of steps.
    #[doc(hidden)]
    pub has_data: bool,
    #[doc(hidden)]
    pub max_steps: usize,
    /// The bounds at which the normal transitions of a scalar state are reflected.
    #[doc(hidden)]
    pub walls: Option<[f64; 2]>,
    /// The length of the ring on which a scalar state lies. The transition is the same from every point, and g has
    /// kinks only at whole numbers.
    #[doc(hidden)]
    pub ring: Option<usize>,
    /// The bounds of the first two components, if the model has a map. A scalar state has its bounds twice.
    #[doc(hidden)]
    pub bounds: Option<[Extent; 2]>,
    /// The fixed cost of a step where it is large, in units of one simple particle move.
    #[doc(hidden)]
    pub extra_cost: f64,
    /// How closely two grids must agree. A likelihood with small jumps allows less than a smooth one.
    #[doc(hidden)]
    pub exact_tolerance: f64,
    #[doc(hidden)]
    pub scale_reliability: ScaleReliability,
    /// Whether the observations are angles in radians, so that values a whole turn apart are equal.
    #[doc(hidden)]
    pub observes_angles: bool,
    /// Whether the initial distribution may be at a time before step 0.
    #[doc(hidden)]
    pub can_start_early: bool,
    /// Whether the model reads the previous value of a series.
    #[doc(hidden)]
    pub reads_previous: bool,
    /// Whether the potentials adapt to the particles. A run then finds its own last step.
    #[doc(hidden)]
    pub is_adaptive: bool,
    /// The proposals that the model offers. Any but the bootstrap needs [`super::GuidedProposal`].
    pub proposals: &'static [Proposal],
}

impl Description {
    /// Describes a model with these state components and these observed series.
    pub fn new(states: &'static [&'static str], observations: &'static [&'static str]) -> Self {
        Self {
            states: Names::Fixed(states),
            observations: Names::Fixed(observations),
            likelihood_uses_parent: true,
            ..Self::SCALAR
        }
    }

    /// Names the covariates that the model reads, in the order in which [`super::Step::inputs`] holds them.
    pub fn with_covariates(self, names: &'static [&'static str]) -> Self {
        Self { inputs: Names::Fixed(names), ..self }
    }

    /// Describes a model with one state component and one observed series.
    #[doc(hidden)]
    pub const SCALAR: Self = Self {
        states: Names::Fixed(&["state x"]),
        observations: Names::Fixed(&["observation y"]),
        inputs: Names::Fixed(&[]),
        observes_state: false,
        direct_observations: [0, 1],
        planar: false,
        whole: [None; 2],
        counts: [false; MAX_SERIES],
        likelihood_uses_parent: false,
        likelihood_uses_others: false,
        has_data: true,
        max_steps: MAX_STEPS,
        walls: None,
        ring: None,
        bounds: None,
        extra_cost: 0.0,
        exact_tolerance: 1e-6,
        scale_reliability: ScaleReliability::Known,
        observes_angles: false,
        can_start_early: false,
        reads_previous: false,
        is_adaptive: false,
        proposals: &[Proposal::Bootstrap],
    };

    /// Returns the part of `inputs` that this model can use.
    #[doc(hidden)]
    pub fn usable(&self, inputs: &Inputs) -> Inputs {
        let mut usable = inputs.among(&self.inputs);
        usable.timeline.start.take_if(|_| !self.can_start_early);
        usable
    }

    #[doc(hidden)]
    pub fn is_count(&self, series: usize) -> bool {
        self.counts.get(series) == Some(&true)
    }

    /// The values of a first component that has only a few, such as a regime.
    #[doc(hidden)]
    pub fn few_values(&self) -> Option<std::ops::RangeInclusive<i32>> {
        let bounds =
            self.whole[0].filter(|bounds| (1.0..8.0).contains(&bounds.span()) && bounds.low.abs() < 1e6)?;
        (!self.planar).then_some(bounds.low as i32..=bounds.high as i32)
    }
}
