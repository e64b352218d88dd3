//! Which weights the schemes are tried on.

use super::MOST_WEIGHTS;
use super::schemes::SchemeComparison;
use crate::filter_run::FilterSnapshot;
use engine::Resampling;
use numbers::{evenly_spaced, sum};

#[derive(Clone, PartialEq)]
pub struct SchemeInputs {
    weights: Vec<f64>,
    /// The scheme and the uniforms that the filter itself used, if these are all of its weights.
    actual: Option<(Resampling, Vec<f64>)>,
    seed: u64,
    frame: usize,
}

impl SchemeInputs {
    /// `None` if the weights to be shown are all zero.
    pub fn of(snapshot: &FilterSnapshot, by_hand: Option<&Vec<f64>>) -> Option<Self> {
        let frame = snapshot.frame()?;
        let own = || {
            evenly_spaced(frame.particles.len(), MOST_WEIGHTS)
                .map(|slot| frame.particles[slot].chance)
                .collect()
        };
        let weights: Vec<f64> = by_hand.cloned().unwrap_or_else(own);
        let is_actual = by_hand.is_none() && frame.count <= MOST_WEIGHTS && !frame.points.is_empty();
        let actual = is_actual.then(|| (snapshot.settings.resampling, frame.points.clone()));
        (sum(&weights) > 1e-300).then_some(Self {
            weights,
            actual,
            seed: snapshot.problem.scene.seed,
            frame: snapshot.moment().frame,
        })
    }

    pub fn compare(&self) -> SchemeComparison {
        SchemeComparison::new(
            &self.weights,
            self.actual.as_ref().map(|(scheme, points)| (*scheme, &points[..])),
            self.seed,
            self.frame,
        )
    }
}
