//! Watches a multilevel filter and writes its frames.

use super::{BINS, Extent, evenly_spaced};
use crate::multilevel::{MultilevelRun, SIGN, SignedStep};
use crate::random::{Purpose, Random};
use crate::scene::Problem;
use crate::{Filter, Stopped};
use serde::{Deserialize, Serialize};

/// Of all levels together.
const MOST_SHOWN: usize = 800;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct SignedParticle {
    pub index: u32,
    pub state: f64,
    /// As a share of the sum of the weights' sizes.
    pub weight: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SignedFrame {
    pub step: usize,
    pub estimates: SignedStep,
    /// The mean from a separate bootstrap filter that has only the level 0 likelihood.
    pub coarse_mean: Option<f64>,
    /// Histograms of the positive weight, and of the size of the negative weight.
    pub positive: Vec<f32>,
    pub negative: Vec<f32>,
    /// Some of each level's particles.
    pub levels: Vec<Vec<SignedParticle>>,
}

pub struct MultilevelRecorder {
    run: MultilevelRun,
    coarse: MultilevelRun,
    extent: Extent,
}

impl MultilevelRecorder {
    pub fn new(problem: &Problem, extent: Extent) -> Self {
        let settings = problem.multilevel_settings();
        Self {
            run: problem.start_multilevel(settings, settings.particles.len(), problem.stream(0)),
            coarse: problem.start_multilevel(
                settings,
                1,
                Random::for_purpose(problem.scene.seed, Purpose::Companion),
            ),
            extent,
        }
    }

    pub fn step(&mut self, wants_frame: bool) -> Result<Option<SignedFrame>, Stopped> {
        let (sizes, extent) = (self.run.model.sizes().to_vec(), self.extent);
        let mut seen = None;
        let estimates = self.run.step(|filter| {
            seen = wants_frame.then(|| {
                (
                    mass_with_sign(filter, extent, 1.0),
                    mass_with_sign(filter, extent, -1.0),
                    sample(filter, &sizes),
                )
            });
        })?;
        let coarse_mean = self.coarse.step(|_| ()).ok().and_then(|step| step.mean);
        let step = self.run.filter.time();
        Ok(seen.map(|(positive, negative, levels)| SignedFrame {
            step,
            estimates,
            coarse_mean,
            positive,
            negative,
            levels,
        }))
    }
}

fn mass_with_sign(filter: &Filter, extent: Extent, wanted: f64) -> Vec<f32> {
    let weights = filter
        .weights()
        .iter()
        .zip(filter.states().component(SIGN))
        .map(|(&weight, &sign)| if sign == wanted { weight } else { 0.0 });
    extent.histogram(BINS, filter.states().component(0).iter().copied().zip(weights))
}

fn sample(filter: &Filter, sizes: &[usize]) -> Vec<Vec<SignedParticle>> {
    let particle = |index: usize| SignedParticle {
        index: index as u32,
        state: filter.states().component(0)[index],
        weight: filter.weights()[index] * filter.states().component(SIGN)[index],
    };
    let mut end = 0;
    let level = |&size: &usize| {
        end += size;
        evenly_spaced(size, MOST_SHOWN / sizes.len()).map(|index| particle(end - size + index)).collect()
    };
    sizes.iter().map(level).collect()
}
