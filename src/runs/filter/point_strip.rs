//! The points that drove one step of SQMC, as a frame holds them.

use super::frame::WHOLE_LIMIT;
use crate::jobs::packed;
use numbers::Extent;
use serde::{Deserialize, Serialize};

/// The points and the parents within one range of the first coordinate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PointStrip {
    /// This is from 0 to 1, unless there are too many points to draw.
    pub range: Extent,
    #[serde(with = "packed")]
    pub points: Vec<[f64; 2]>,
    /// The cumulative weights of the parents, in order of state.
    #[serde(with = "packed")]
    pub boundaries: Vec<f64>,
    pub parents_before: usize,
}

impl PointStrip {
    pub fn new((mut points, boundaries): (Vec<[f64; 2]>, Vec<f64>)) -> Self {
        // Sobol points are as even in a strip whose width is a power of ½ as they are in the whole square.
        let width = (points.len().div_ceil(WHOLE_LIMIT).next_power_of_two() as f64).recip();
        let low = if width < 1.0 { 0.5 } else { 0.0 };
        let range = Extent::new(low, low + width);
        points.retain(|&[first, _]| range.contains(first));
        let parents_before = boundaries.partition_point(|&boundary| boundary < low);
        let inside = boundaries[parents_before..].iter().take_while(|&&boundary| boundary < range.high);
        Self { range, points, boundaries: inside.take(4 * WHOLE_LIMIT).copied().collect(), parents_before }
    }
}
