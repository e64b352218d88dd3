//! The record of one step of a filter.

use super::point_strip::PointStrip;
use super::{Coalescence, Column};
use crate::jobs::packed;
use bytemuck::{Pod, Zeroable};
use engine::diagnostics::Diagnostic;
use engine::variance::Assessment;
use serde::{Deserialize, Serialize};

/// A frame holds at most this many particles. From a larger system it takes a sample, evenly spaced by index.
pub const WHOLE_LIMIT: usize = 400;

pub const CROWD_LIMIT: usize = 4000;

/// Returns the number of state components that a frame keeps.
pub fn kept_components(dimension: usize) -> usize {
    if dimension <= 16 { dimension } else { 2 }
}

/// Above this many Eves, neighbours by index share a colour and a band in the chart of family sizes.
const MAX_FAMILIES: usize = 1000;
const GROUPS: usize = 24;

/// Returns the number of families that are drawn for a run that starts with this many particles.
pub fn families_of(eves: usize) -> usize {
    if eves <= MAX_FAMILIES { eves } else { GROUPS }
}

pub fn family_of(eve: u32, eves: usize) -> u32 {
    (u64::from(eve) * families_of(eves) as u64 / eves as u64) as u32
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Particle {
    pub index: u32,
    /// The index of the particle's ancestor in the previous frame.
    pub parent: u32,
    pub eve: u32,
    pub offspring: u32,
    /// The particle's weight before this step's potential. `weight` is the weight after it.
    pub carried: f64,
    pub weight: f64,
    /// The particle's weight at resampling, which differs from `weight` when the filter looks ahead.
    pub probability: f64,
    pub log_potential: f64,
}

/// A particle in few bytes, for a picture of thousands.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct CompactParticle {
    /// The first three components, or as many as there are.
    pub state: [f32; 3],
    pub carried: f32,
    pub weight: f32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Frame {
    pub step: usize,
    pub count: usize,
    pub mean: Vec<f64>,
    pub sd: Vec<f64>,
    pub ess: f64,
    /// The value is NaN for a recorded run that has no log-weights.
    pub log_likelihood: f64,
    pub eves: usize,
    /// The time that the filter itself has taken so far.
    pub milliseconds: f64,

    /// The histograms of the vertical component, before and after weighting.
    #[serde(with = "packed")]
    pub before: Vec<f32>,
    #[serde(with = "packed")]
    pub after: Vec<f32>,
    #[serde(with = "packed")]
    pub particles: Vec<Particle>,
    /// The state of each of `particles`, end to end, and that of its parent. Step 0 has no parents.
    #[serde(with = "packed")]
    pub states: Vec<f64>,
    #[serde(with = "packed")]
    pub parent_states: Vec<f64>,
    /// Up to `CROWD_LIMIT` particles, if they were requested. They are evenly spaced by index, and include the
    /// heaviest.
    #[serde(with = "packed")]
    pub crowd: Vec<CompactParticle>,
    /// Each living family with its size, in rising order.
    pub families: Vec<(u32, u32)>,
    /// The ancestry of some particles, where the frames are not whole and the view needs it.
    pub lineages: Vec<Column>,
    /// The counts of coalescing pairs, if those lineages were chosen to explain a variance term.
    pub coalescence: Option<Coalescence>,
    /// The variance estimates, with the terms pooled by frame. In the predictive form they describe the next step's
    /// particles.
    pub assessment: Option<Assessment>,
    /// The diagnostics of the run so far.
    pub diagnostics: Vec<Diagnostic>,
    pub resampled: bool,
    /// The ESS that was compared with the threshold.
    pub deciding_ess: f64,
    pub childless: usize,
    pub eves_after: usize,
    /// The families among the offspring. The list is empty if there was no resampling.
    pub families_after: Vec<(u32, u32)>,
    /// The vertical component of some of the offspring, evenly spaced by index, if the frame holds only a sample.
    #[serde(with = "packed")]
    pub offspring: Vec<f32>,
    /// The uniform numbers of the resampling, if the frame holds every particle.
    #[serde(with = "packed")]
    pub points: Vec<f64>,
    /// For each of `particles`, the sds of the first two components in its Kalman filter, and their correlation.
    #[serde(with = "packed")]
    pub spreads: Vec<[f64; 3]>,
    pub quasi_points: Option<PointStrip>,
}

impl Frame {
    pub fn is_whole(&self) -> bool {
        self.particles.len() == self.count
    }

    pub fn state(&self, slot: usize) -> &[f64] {
        let width = kept_components(self.mean.len());
        &self.states[slot * width..][..width]
    }

    pub fn parent_state(&self, slot: usize) -> Option<&[f64]> {
        let width = kept_components(self.mean.len());
        self.parent_states.get(slot * width..(slot + 1) * width)
    }

    /// The ESS that decided the resampling. It is less than `ess` when the filter looks ahead.
    pub fn ess_at_resampling(&self) -> f64 {
        if self.deciding_ess > 0.0 { self.deciding_ess } else { self.ess }
    }

    /// The variance of N·W over the particles.
    pub fn weight_variance(&self) -> f64 {
        self.count as f64 / self.ess - 1.0
    }
}
