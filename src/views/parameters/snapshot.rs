//! The snapshot that all parameter-learning methods share.

use crate::display::{Snapshot, extends};
use chart::Axis;
use engine::inference::{Posterior, Unknown};
use numbers::Extent;

/// Returns the last word of a parameter's label if that is a symbol, or else the whole label.
pub fn symbol_of(label: &str) -> &str {
    let last = label.rsplit_once(' ').map(|(_, symbol)| symbol);
    last.filter(|symbol| symbol.contains('{') || symbol.chars().count() == 1).unwrap_or(label)
}

/// The parameter values that a method has visited, which set the range of an axis.
pub trait VisitedValues {
    /// Returns the range that the axis must cover when there is no exact posterior.
    fn extent(&self, unknown: usize) -> Extent;

    /// Returns the values that the axis must always include.
    fn required_values(&self, unknown: usize) -> Vec<f64>;
}

#[derive(Clone, Copy)]
pub struct LearningSnapshot<'a> {
    pub base: Snapshot<'a>,
    pub unknowns: &'a [Unknown],
    /// The indices of the unknowns on the horizontal and vertical axes.
    pub shown: [usize; 2],
    pub posterior: Option<&'a Posterior>,
    /// Whether the method takes the data step by step, so that the exact posterior applies only to its last step.
    pub is_sequential: bool,
    pub visited: &'a dyn VisitedValues,
    /// The values that any further chains have visited, for the unknown on each axis.
    pub further: [Extent; 3],
}

extends!(LearningSnapshot: Snapshot);

impl<'a> LearningSnapshot<'a> {
    /// The unknown on axis 0 or 1. Axis 2 has the first of the others.
    pub fn unknown_on(&self, axis: usize) -> usize {
        let other = || (0..self.unknowns.len()).find(|unknown| !self.shown.contains(unknown));
        self.shown.get(axis).copied().or_else(other).unwrap_or(0)
    }

    pub fn unknown_label(&self, unknown: usize) -> &'a str {
        self.problem.scene.model.parameter(&self.unknowns[unknown].name).label
    }

    pub fn unknown_symbol(&self, unknown: usize) -> &'a str {
        symbol_of(self.unknown_label(unknown))
    }

    /// Returns an axis that covers the exact posterior (or the visited values) and the method's required values.
    pub fn parameter_axis(&self, unknown: usize) -> Axis {
        let extent = match self.posterior.map(|exact| exact.marginal(unknown)) {
            Some(marginal) => {
                let peak = Extent::of(marginal.iter().map(|point| point.1)).high;
                Extent::of(marginal.iter().filter(|point| point.1 > 0.002 * peak).map(|point| point.0))
            }
            None => self.visited.extent(unknown),
        };
        let further = (0..3).find(|&axis| self.unknown_on(axis) == unknown).map(|axis| self.further[axis]);
        let further = further
            .filter(|extent| extent.low <= extent.high)
            .into_iter()
            .flat_map(|extent| [extent.low, extent.high]);
        Axis::linear(
            extent.including(further).including(self.visited.required_values(unknown)).padded(0.07),
            self.unknown_label(unknown),
        )
    }
}
