//! The unconstrained coordinates in which a search moves: a logit for a parameter with two ends, a log for a parameter
//! with one, and the value itself otherwise.

use super::Fit;
use numbers::{Extent, exp_in_place};

/// A logit beyond this has lost the digits that tell it from the end of its range.
const MAX_LOGIT: f64 = 25.0;
const MAX_LOG: f64 = 200.0;
/// A start at an end of its range is moved to this coordinate, from which a search can go either way.
const NEAR_END: f64 = 4.0;

/// A parameter to estimate.
#[derive(Clone, Debug, PartialEq)]
pub struct FreeParameter {
    pub name: String,
    /// The model's own value.
    pub start: f64,
    /// The values that the search may take. An end may be infinite.
    pub range: Extent,
    /// Whether a range with two ends is plausible throughout, and is not only a guard against absurd values.
    pub is_range_plausible: bool,
    /// Whether only the initial distribution uses the parameter.
    pub is_of_initial_state: bool,
}

impl FreeParameter {
    /// Whether each end of the range is finite.
    fn ends(&self) -> [bool; 2] {
        [self.range.low, self.range.high].map(f64::is_finite)
    }

    pub fn has_two_ends(&self) -> bool {
        self.ends() == [true; 2]
    }

    /// Whether a change of 1 in the coordinate is a moderate change, whatever the units of the data.
    pub(super) fn has_natural_unit(&self) -> bool {
        if self.has_two_ends() { self.is_range_plausible } else { self.ends() != [false; 2] }
    }

    /// The largest absolute coordinate.
    pub(super) fn limit(&self) -> f64 {
        match self.ends() {
            [true, true] => MAX_LOGIT,
            [false, false] => 1e80,
            _ => MAX_LOG,
        }
    }

    pub fn value(&self, coordinate: f64) -> f64 {
        let mut values = [coordinate];
        self.to_values(&mut values);
        values[0]
    }

    /// Replaces each coordinate by its value.
    pub(super) fn to_values(&self, numbers: &mut [f64]) {
        let (limit, Extent { low, high }) = (self.limit(), self.range);
        let sign = if self.ends() == [false, true] { -1.0 } else { 1.0 };
        numbers.iter_mut().for_each(|number| *number = sign * number.clamp(-limit, limit));
        if self.ends() == [false; 2] {
            return;
        }
        exp_in_place(numbers);
        match self.ends() {
            [true, true] => numbers::map(numbers, |odds| odds / (odds + 1.0) * (high - low) + low),
            [true, false] => numbers::map(numbers, |distance| distance + low),
            _ => numbers::map(numbers, |distance| high - distance),
        }
    }

    pub fn coordinate(&self, value: f64) -> f64 {
        let (above, below) = ((value - self.range.low).max(0.0), (self.range.high - value).max(0.0));
        let coordinate = match self.ends() {
            [true, true] => (above / below).ln(),
            [true, false] => above.ln(),
            [false, true] => -below.ln(),
            [false, false] => value,
        };
        if coordinate.is_finite() { coordinate } else { NEAR_END.copysign(coordinate) }
    }

    /// Returns a dispersed start for a `share` from 0 to 1. `unit` is a moderate change in the coordinate.
    pub(super) fn dispersed(&self, share: f64, unit: f64) -> f64 {
        match self.has_two_ends() && self.is_range_plausible {
            true => self.coordinate(self.range.at(0.05 + 0.9 * share)),
            false => self.coordinate(self.start) + 3.0 * (share - 0.5) * unit,
        }
    }
}

impl Fit {
    pub(super) fn values(&self, point: &[f64]) -> Vec<f64> {
        self.parameters
            .iter()
            .zip(point)
            .map(|(parameter, &coordinate)| parameter.value(coordinate))
            .collect()
    }

    pub(super) fn point(&self, values: &[f64]) -> Vec<f64> {
        self.parameters.iter().zip(values).map(|(parameter, &value)| parameter.coordinate(value)).collect()
    }

    pub(super) fn start_point(&self) -> Vec<f64> {
        self.parameters.iter().map(|parameter| parameter.coordinate(parameter.start)).collect()
    }

    /// The largest change in a coordinate that can be moderate. A location may have to reach the size of the data.
    pub(super) fn largest_unit(&self, unknown: usize) -> f64 {
        let parameter = &self.parameters[unknown];
        match parameter.ends() {
            [false, false] => parameter.start.abs().max(self.observations.largest()).max(1.0),
            _ => 1.0,
        }
    }
}
