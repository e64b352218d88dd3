//! Finds the particle that each of some rising points falls on, without a branch that chance decides.
//!
//! Walking along both lists at once mispredicts at nearly every step. Instead, each particle works out how many
//! points lie below its upper boundary, and writes its successor's index there. A running maximum fills the gaps.

use crate::numeric::{Lanes, ROUNDER, sum};

/// The floor of a number from 0 to 2³¹, or one less if it is whole. A cast would check its range, which is slow.
#[inline(always)]
fn whole_part(value: f64) -> usize {
    ((value - 0.5 + ROUNDER).to_bits() as i32).max(0) as usize
}

#[inline(never)]
fn running_maximum(values: &mut [u32]) {
    values.iter_mut().fold(0, |most, value| {
        *value = most.max(*value);
        *value
    });
}

/// `below(c)` counts the points below c, where the points and the cumulative weights both run from 0 to `count`.
#[inline(never)]
fn scatter(weights: &[f64], count: usize, ancestors: &mut Vec<u32>, below: impl Fn(f64) -> usize) {
    let is_alive = |&weight: &f64| weight > 0.0;
    // Rounding may leave points beyond either end, and those belong to the nearest particle with any weight.
    let (first, last) =
        (weights.iter().position(is_alive).unwrap_or(0), weights.iter().rposition(is_alive).unwrap_or(0));
    ancestors.resize(count + 1, 0);
    ancestors.fill(0);
    ancestors[0] = first as u32;
    let (marks, per_weight, mut reached) = (&mut ancestors[..=count], count as f64 / sum(weights), 0.0);
    for (successor, weight) in (first as u32 + 1..).zip(&weights[first..last]) {
        reached += weight;
        marks[below(reached * per_weight).min(count)] = successor;
    }
    ancestors.pop();
    running_maximum(ancestors);
}

/// For the points (k + `offset`)/`count`.
pub fn invert_evenly(weights: &[f64], count: usize, offset: f64, ancestors: &mut Vec<u32>) {
    scatter(weights, count, ancestors, |reached| whole_part(reached + (1.0 - offset)));
}

/// Working space for points that are not evenly spaced.
#[derive(Clone, Debug, Default)]
pub struct Inverter {
    /// For each whole number, how many of the scaled points lie below it.
    guide: Vec<u32>,
}

impl Inverter {
    /// `points` rise from 0 to 1. They are as they were afterwards.
    pub fn invert(&mut self, weights: &[f64], points: &mut Vec<f64>, ancestors: &mut Vec<u32>) {
        // A stratum rarely holds more points than this.
        const AT_ONCE: usize = 4;
        let (count, scale) = (points.len(), points.len() as f64);
        self.guide.resize(count + 2, 0);
        self.guide.fill(0);
        for (so_far, point) in (1..).zip(points.iter()) {
            self.guide[whole_part(point * scale).min(count) + 1] = so_far;
        }
        running_maximum(&mut self.guide);
        points.extend([f64::INFINITY; AT_ONCE]);
        let (guide, padded, per_point) = (&self.guide[..=count], &points[..], scale.recip());
        scatter(
            weights,
            count,
            ancestors,
            #[inline(always)]
            |reached| {
                let (mut below, boundary) =
                    (guide[whole_part(reached).min(count)] as usize, reached * per_point);
                loop {
                    let next: [f64; AT_ONCE] =
                        padded[below..below + AT_ONCE].try_into().expect("it has that length");
                    let more =
                        Lanes::from(next).simd_lt(Lanes::splat(boundary)).to_bitmask().count_ones() as usize;
                    below += more;
                    if more < AT_ONCE {
                        return below;
                    }
                }
            },
        );
        points.truncate(count);
    }
}
