//! Resampling: choosing parents so that particle i expects N·W_i children.
//!
//! Every scheme drops rising points of [0, 1) onto the cumulative weights. They differ in how evenly the
//! points are spread, and in whether the whole part of N·W_i is handed out first.

use crate::Random;
use crate::numeric::{scale, sum};

crate::named::named_choices! {
    /// A resampling scheme.
    pub enum Resampling {
        /// Independent points. The only scheme that the variance estimators' theory covers.
        Multinomial = "multinomial",
        /// One independent point in each of N equal strata.
        Stratified = "stratified",
        /// The same offset in each of N equal strata.
        Systematic = "systematic",
        /// ⌊N·W⌋ children for certain, and the rest by multinomial resampling on what is left.
        Residual = "residual",
    }
}

/// A scheme with its working space.
#[derive(Clone, Debug)]
pub struct Resampler {
    scheme: Resampling,
    points: Vec<f64>,
    remainders: Vec<f64>,
    drawn: Vec<u32>,
}

impl Resampler {
    pub fn new(scheme: Resampling) -> Self {
        Self { scheme, points: Vec::new(), remainders: Vec::new(), drawn: Vec::new() }
    }

    /// Writes `count` parents in rising order. The weights need a positive sum, but not a sum of 1.
    pub fn resample(&mut self, weights: &[f64], count: usize, random: &mut Random, ancestors: &mut Vec<u32>) {
        let scheme = self.scheme;
        self.resample_with(
            weights,
            count,
            |wanted, points| draw_points(scheme, wanted, random, points),
            ancestors,
        );
    }

    /// As `resample`, with `supply` writing as many rising points of [0, 1) as it is asked for.
    pub fn resample_with(
        &mut self,
        weights: &[f64],
        count: usize,
        supply: impl FnOnce(usize, &mut Vec<f64>),
        ancestors: &mut Vec<u32>,
    ) {
        self.points.clear();
        if self.scheme != Resampling::Residual {
            supply(count, &mut self.points);
            return invert_cumulative(weights, &self.points, ancestors);
        }
        let per_weight = count as f64 / sum(weights);
        // Without the nudge, N·(1/N) can round to just under 1 and leave an even cloud wholly to chance.
        let certain = |weight: f64| (weight * per_weight * (1.0 + 1e-12)).floor();
        self.remainders.clear();
        self.remainders
            .extend(weights.iter().map(|&weight| (weight * per_weight - certain(weight)).max(0.0)));
        let handed_out: f64 = weights.iter().map(|&weight| certain(weight)).sum();
        supply(count - handed_out as usize, &mut self.points);
        invert_cumulative(&self.remainders, &self.points, &mut self.drawn);
        ancestors.clear();
        let mut drawn = self.drawn.iter().peekable();
        for (parent, &weight) in (0..).zip(weights) {
            let by_chance = std::iter::from_fn(|| drawn.next_if_eq(&&parent)).count();
            ancestors.extend(std::iter::repeat_n(parent, certain(weight) as usize + by_chance));
        }
    }

    /// The points of the last resampling.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// What the points fell on in the last residual resampling: N·W less its whole part.
    pub fn remainders(&self) -> &[f64] {
        &self.remainders
    }
}

fn draw_points(scheme: Resampling, count: usize, random: &mut Random, points: &mut Vec<f64>) {
    // A local copy stays in registers.
    let mut local = random.clone();
    let stratum = (count as f64).recip();
    match scheme {
        Resampling::Stratified => {
            points.extend((0..count as u32).map(|index| (f64::from(index) + local.uniform()) * stratum))
        }
        Resampling::Systematic => {
            let offset = local.uniform();
            points.extend((0..count as u32).map(|index| (f64::from(index) + offset) * stratum));
        }
        Resampling::Multinomial | Resampling::Residual => {
            // Sorted uniforms in O(N): their gaps are normalised exponentials.
            let mut reached = 0.0;
            points.extend((0..count).map(|_| {
                reached += local.exponential();
                reached
            }));
            scale(points, (reached + local.exponential()).recip());
        }
    }
    *random = local;
}

/// For each of the rising `points` in [0, 1], finds the particle whose share of the weight it falls on.
fn invert_cumulative(weights: &[f64], points: &[f64], ancestors: &mut Vec<u32>) {
    // The cumulative sum may round to below the last point, which then belongs to the last live particle.
    let last = weights.iter().rposition(|&weight| weight > 0.0).unwrap_or(0);
    let total = sum(weights);
    ancestors.clear();
    ancestors.resize(points.len(), last as u32);
    let (mut point, mut particle, mut below) = (0, 0, 0.0);
    // A merge of two rising lists, with selects where branches would be unpredictable.
    while point < points.len() && particle < last {
        let above = below + weights[particle];
        let passed = above <= points[point] * total;
        ancestors[point] = particle as u32;
        below = if passed { above } else { below };
        particle += usize::from(passed);
        point += usize::from(!passed);
    }
    ancestors[point..].fill(last as u32);
}
