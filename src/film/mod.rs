//! Records a run as frames for the page. A frame's size depends on the screen, never on N.
//!
//! A worker runs a [`Job`] and sends what it makes as [`Chunk`]s, which the page collects in a [`Footage`].

mod exact;
mod extent;
mod filter;
mod footage;
mod frame;
mod job;
mod learning;
mod lineage;
mod multilevel;
mod pairs;
mod scripted;

pub use exact::{Curve, ExactFrame};
pub use extent::{BINS, Extent, Opening};
pub use footage::Footage;
pub use frame::{Frame, Particle, WHOLE_LIMIT, families_of, family_of};
pub use job::{Chunk, Clock, Job, Order, Task};
pub use learning::{ChainFrame, CloudFrame, Noise, Track, framed_iterations};
pub use lineage::{Column, LineNode, evenly_spaced};
pub use multilevel::{LevelFrame, SignedFrame, SignedParticle};
pub use pairs::{Pair, PairsFrame};

const MOST_FRAMES: usize = 1000;

/// Which steps get a frame: all of them, or in a long series every `stride`-th and the last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    pub steps: usize,
    pub stride: usize,
}

impl Schedule {
    pub fn new(steps: usize) -> Self {
        Self { steps, stride: steps.div_ceil(MOST_FRAMES) }
    }

    pub fn frames(self) -> usize {
        self.frame_of(self.steps - 1) + 1
    }

    /// The first frame at or after `step`.
    pub fn frame_of(self, step: usize) -> usize {
        step.div_ceil(self.stride)
    }

    /// The frame after the last stands for the predictive form's last generation.
    pub fn step_of(self, frame: usize) -> usize {
        if frame >= self.frames() { self.steps } else { (frame * self.stride).min(self.steps - 1) }
    }

    pub fn has_frame(self, step: usize) -> bool {
        self.step_of(self.frame_of(step)) == step
    }

    /// Adds up the terms of the steps that each frame covers, given the observations up to `last`.
    pub fn pool_terms(self, terms: &[f64], last: usize) -> Vec<f64> {
        let mut pooled = vec![0.0; self.frame_of(last) + 1];
        terms[..=last].iter().enumerate().for_each(|(step, term)| pooled[self.frame_of(step)] += term);
        pooled.extend(terms.get(last + 1));
        pooled
    }
}

/// How many frames a scene's film has, if it runs to the end.
pub fn frame_count(problem: &crate::scene::Problem) -> usize {
    problem.scene.method.pmmh().map_or_else(
        || Schedule::new(problem.steps()).frames(),
        |settings| framed_iterations(settings.length()).len(),
    )
}
