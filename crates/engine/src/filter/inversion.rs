//! Finds the particle that each of some rising points falls on, without a branch that chance decides.
//!
//! Walking along both lists one number at a time would mispredict at nearly every step.

use numbers::{accumulate, sum, whole_part};
use wide::bytemuck::cast;
use wide::{f64x2, i32x4};

/// Rounding may leave a point beyond the end, and it belongs to the last particle with any weight.
fn last_alive(weights: &[f64]) -> usize {
    weights.iter().rposition(|&weight| weight > 0.0).unwrap_or(0)
}

/// For the points (k + `offset`)/`count`. Each particle works out how many points lie below its upper boundary,
/// and writes its successor's index there. A running maximum fills the gaps.
#[inline(never)]
pub fn invert_evenly(weights: &[f64], count: usize, offset: f64, ancestors: &mut Vec<u32>) {
    let first = weights.iter().position(|&weight| weight > 0.0).unwrap_or(0);
    ancestors.resize(count + 1, 0);
    ancestors.fill(0);
    ancestors[0] = first as u32;
    let (marks, per_weight, mut reached) = (&mut ancestors[..=count], count as f64 / sum(weights), 0.0);
    for (successor, weight) in (first as u32 + 1..).zip(&weights[first..last_alive(weights)]) {
        reached += weight;
        marks[whole_part(reached * per_weight + (1.0 - offset)).min(count)] = successor;
    }
    ancestors.pop();
    ancestors.iter_mut().fold(0, |most, value| {
        *value = most.max(*value);
        *value
    });
}

const BLOCK: usize = 4;

/// Working space for points that are not evenly spaced.
#[derive(Clone, Debug, Default)]
pub struct Inverter {
    boundaries: Vec<f64>,
}

impl Inverter {
    /// `points` rise from 0 to 1. They are as they were afterwards.
    pub fn invert(&mut self, weights: &[f64], points: &mut Vec<f64>, ancestors: &mut Vec<u32>) {
        let (count, last) = (points.len(), last_alive(weights));
        self.boundaries.clear();
        self.boundaries.reserve_exact(weights.len() + BLOCK);
        self.boundaries.extend_from_slice(&weights[..=last]);
        let total = accumulate(&mut self.boundaries);
        self.boundaries.truncate(last);
        self.boundaries.extend([f64::INFINITY; BLOCK]);

        points.reserve_exact(BLOCK);
        points.resize(count.next_multiple_of(BLOCK), 1.0);
        ancestors.resize(points.len(), 0);
        merge(self.boundaries.as_chunks().0, total, points.as_chunks().0, ancestors.as_chunks_mut().0);
        points.truncate(count);
        ancestors.truncate(count);
    }
}

/// Counts the boundaries at or below each point times `total`. It compares a block of each list in every way, and
/// then leaves whichever block ends lower.
#[inline(never)]
fn merge(boundaries: &[[f64; BLOCK]], total: f64, points: &[[f64; BLOCK]], counts: &mut [[u32; BLOCK]]) {
    let (mut passed, mut done, mut so_far) = (0, 0, i32x4::ZERO);
    let counts = &mut counts[..points.len()];
    while done < points.len() {
        let edges = &boundaries[passed];
        let pairs = cast::<_, [f64x2; 2]>(points[done]).map(
            #[inline(always)]
            |pair| pair * total,
        );
        // A comparison that holds is −1 in both halves of its lane.
        let [low, high] = pairs.map(
            #[inline(always)]
            |pair| {
                let [a, b, c, d] = edges.map(
                    #[inline(always)]
                    |edge| cast::<_, i32x4>(f64x2::splat(edge).simd_le(pair)),
                );
                ((a + b) + (c + d)).to_array()
            },
        );
        so_far -= i32x4::from([low[0], low[2], high[0], high[2]]);
        counts[done] = cast(so_far);
        let moves_on = usize::from(edges[BLOCK - 1] <= points[done][BLOCK - 1] * total);
        (passed, done) = (passed + moves_on, done + 1 - moves_on);
        // A new block of points starts from the boundaries passed.
        let fresh = i32x4::splat(((BLOCK * passed) & moves_on.wrapping_sub(1)) as i32);
        so_far = (so_far & i32x4::splat(-(moves_on as i32))) | fresh;
    }
}
