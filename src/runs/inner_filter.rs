//! The record of a filter or a path inside a method that learns parameters.

use crate::jobs::{Track, TrackPoint};
use engine::Filter;
use numbers::weighted_moments;

const MAX_STEPS: usize = 120;

/// The steps of a filter or a path that are sent to be drawn.
pub fn tracked_steps(steps: usize) -> impl Iterator<Item = usize> {
    (0..steps).step_by(steps.div_ceil(MAX_STEPS))
}

pub fn record(track: &mut Track, filter: &Filter, steps: usize) {
    if filter.time().is_multiple_of(steps.div_ceil(MAX_STEPS)) {
        let (mean, sd) = weighted_moments(filter.states().component(0), filter.weights());
        track.0.push(TrackPoint::normal(filter.time(), mean, sd));
    }
}
