//! The four schemes on one set of weights: a single draw of each, and what many draws come to.

use crate::Resampling;
use crate::filter::Resampler;
use crate::named::Named;
use crate::random::Random;

pub const REPEATS: usize = 2000;

pub struct SchemeTrial {
    pub scheme: Resampling,
    /// The uniforms of the single draw, in rising order.
    pub points: Vec<f64>,
    /// The shares that they fall on: the weights, or what residual resampling leaves of them.
    pub shares: Vec<f64>,
    pub children: Vec<u32>,
    /// Each particle's number of children, over the repeats.
    pub means: Vec<f64>,
    pub variances: Vec<f64>,
    /// The mean share of particles with no child.
    pub lost: f64,
}

impl SchemeTrial {
    /// The single draw uses `points` if they are given.
    pub fn new(scheme: Resampling, weights: &[f64], points: Option<&[f64]>, random: &mut Random) -> Self {
        let count = weights.len();
        let (mut resampler, mut ancestors) = (Resampler::new(scheme), Vec::new());
        match points {
            Some(given) => {
                resampler.resample_with(weights, count, |_, points| given.clone_into(points), &mut ancestors)
            }
            None => resampler.resample(weights, count, random, &mut ancestors),
        }
        let mut shares =
            if scheme == Resampling::Residual { resampler.remainders() } else { weights }.to_vec();
        let total = crate::numeric::sum(&shares);
        shares.iter_mut().for_each(|share| *share = if total > 0.0 { *share / total } else { 0.0 });
        let (points, children) = (resampler.points(), count_children(&ancestors, count));

        let (mut means, mut squares, mut childless) = (vec![0.0; count], vec![0.0; count], 0);
        let mut counts = vec![0_u32; count];
        for _ in 0..REPEATS {
            resampler.resample(weights, count, random, &mut ancestors);
            ancestors.iter().for_each(|&parent| counts[parent as usize] += 1);
            for (parent, children) in counts.iter_mut().map(std::mem::take).enumerate() {
                means[parent] += f64::from(children);
                squares[parent] += f64::from(children * children);
                childless += usize::from(children == 0);
            }
        }
        let repeats = REPEATS as f64;
        means.iter_mut().for_each(|total| *total /= repeats);
        let variances = means
            .iter()
            .zip(squares)
            .map(|(mean, square)| ((square - repeats * mean * mean) / (repeats - 1.0)).max(0.0))
            .collect();
        Self {
            scheme,
            points,
            shares,
            children,
            means,
            variances,
            lost: childless as f64 / (repeats * count as f64),
        }
    }
}

fn count_children(ancestors: &[u32], parents: usize) -> Vec<u32> {
    let mut children = vec![0; parents];
    ancestors.iter().for_each(|&parent| children[parent as usize] += 1);
    children
}

pub struct SchemeComparison {
    /// They sum to 1.
    pub weights: Vec<f64>,
    pub trials: Vec<SchemeTrial>,
}

impl SchemeComparison {
    /// `actual` is the scheme and the uniforms that the filter itself used on these weights.
    pub fn new(weights: &[f64], actual: Option<(Resampling, &[f64])>, seed: u64, stream: usize) -> Self {
        let trial = |(index, &scheme): (usize, &Resampling)| {
            let points = actual.filter(|&(used, _)| used == scheme).map(|(_, points)| points);
            // A stream for each scheme keeps its uniforms still while a weight is dragged.
            SchemeTrial::new(
                scheme,
                weights,
                points,
                &mut Random::new(seed, (1 << 48) + (4 * stream + index) as u64),
            )
        };
        let total = crate::numeric::sum(weights);
        Self {
            weights: weights.iter().map(|weight| weight / total).collect(),
            trials: Resampling::ALL.iter().enumerate().map(trial).collect(),
        }
    }

    /// N·W for each particle.
    pub fn expected(&self) -> impl Iterator<Item = f64> {
        self.weights.iter().map(|weight| weight * self.weights.len() as f64)
    }
}
