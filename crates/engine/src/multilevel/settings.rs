//! How a multilevel filter is to be run.

use super::Cure;
use crate::Resampling;
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct MultilevelSettings {
    /// One for each level, coarsest first.
    pub particles: Vec<usize>,
    /// One for each level but the finest. The model says what it measures.
    pub accuracy: Vec<f64>,
    pub resampling: Resampling,
    pub cancel: bool,
    /// Whether to sample from the paper's (39).
    pub marginal: bool,
}

impl MultilevelSettings {
    pub fn cure(&self) -> Cure {
        if self.cancel {
            Cure::Cancel
        } else if self.marginal {
            Cure::Marginal
        } else {
            Cure::None
        }
    }
}
