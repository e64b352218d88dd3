//! Inversion of the cumulative weights at sorted points, without unpredictable branches.
//!
//! A merge of the two lists, one number at a time, would mispredict a branch at nearly every step.

use numbers::{accumulate_scaled, round_to_index, sum, totals_after};
use wide::bytemuck::cast;
use wide::{f64x2, i32x4, u32x4};

const BLOCK: usize = 4;

/// Returns the last particle with a positive weight, which takes any point that rounding leaves beyond the end.
fn last_alive(weights: &[f64]) -> usize {
    weights.iter().rposition(|&weight| weight > 0.0).unwrap_or(0)
}

/// Inverts at the points (k + `offset`)/`count`. Each particle counts the points below its upper boundary, and writes
/// its successor's index at that position. A running maximum fills the gaps.
#[inline(never)]
pub fn invert_evenly(weights: &[f64], count: usize, offset: f64, ancestors: &mut Vec<u32>) {
    let first = weights.iter().position(|&weight| weight > 0.0).unwrap_or(0);
    ancestors.resize(count.next_multiple_of(BLOCK).max(BLOCK), 0);
    ancestors.fill(0);
    ancestors[0] = first as u32;
    let (marks, per_weight) = (&mut ancestors[..count], count as f64 / sum(weights));
    let (blocks, rest) = weights[first..last_alive(weights)].as_chunks::<BLOCK>();
    let (mut successor, mut reached, shift) = (first as u32, 0.0, 0.5 - offset);
    let mut mark = |boundary: f64| {
        successor += 1;
        if let Some(mark) = marks.get_mut(round_to_index(boundary * per_weight + shift)) {
            *mark = successor;
        }
    };
    for &block in blocks {
        let [a, b, c, d] = totals_after(reached, block);
        mark(a);
        mark(b);
        mark(c);
        mark(d);
        reached = d;
    }
    for weight in rest {
        reached += weight;
        mark(reached);
    }
    keep_running_maximum(ancestors.as_chunks_mut().0);
    ancestors.truncate(count);
}

fn keep_running_maximum(blocks: &mut [[u32; BLOCK]]) {
    let mut so_far = u32x4::ZERO;
    for block in blocks {
        let [a, b, c, _] = *block;
        let of_two = u32x4::from(*block).max(u32x4::from([a, a, b, c]));
        let [a, b, ..] = of_two.to_array();
        *block = of_two.max(u32x4::from([a, b, a, b])).max(so_far).to_array();
        so_far = u32x4::splat(block[BLOCK - 1]);
    }
}

/// Working space for points that are not evenly spaced.
#[derive(Clone, Debug, Default)]
pub struct Inverter {
    boundaries: Vec<f64>,
}

impl Inverter {
    /// Inverts at `points`, which increase from 0 to `reach`. The list is padded during the call, and then restored.
    pub fn invert(&mut self, weights: &[f64], points: &mut Vec<f64>, reach: f64, ancestors: &mut Vec<u32>) {
        let (count, last) = (points.len(), last_alive(weights));
        self.boundaries.reserve_exact((weights.len() + BLOCK).saturating_sub(self.boundaries.len()));
        self.boundaries.resize(last + BLOCK, 0.0);
        accumulate_scaled(&mut self.boundaries[..last], weights, reach / sum(weights));
        self.boundaries[last..].fill(f64::INFINITY);

        points.reserve_exact(BLOCK);
        points.resize(count.next_multiple_of(BLOCK), reach);
        ancestors.resize(points.len(), 0);
        merge(self.boundaries.as_chunks().0, points.as_chunks().0, ancestors.as_chunks_mut().0);
        points.truncate(count);
        ancestors.truncate(count);
    }
}

/// A position in both lists, counted in blocks.
struct Cursor {
    passed: usize,
    done: usize,
    /// For each point of the current block, the boundaries found so far to be at or below it.
    so_far: i32x4,
}

/// How many of the edges are at or below each of two points, negated, in both halves of that point's lane.
#[inline(always)]
fn minus_edges_below(&[a, b, c, d]: &[f64; BLOCK], points: f64x2) -> [i32; 4] {
    let below = |edge: f64| cast::<_, i32x4>(f64x2::splat(edge).simd_le(points));
    ((below(a) + below(b)) + (below(c) + below(d))).to_array()
}

impl Cursor {
    /// Compares every pair from a block of each list, and then advances past whichever block ends lower.
    #[inline(always)]
    fn advance(&mut self, boundaries: &[[f64; BLOCK]], points: &[[f64; BLOCK]], counts: &mut [[u32; BLOCK]]) {
        let (edges, block) = (&boundaries[self.passed], points[self.done]);
        let [first, second]: [f64x2; 2] = cast(block);
        let (low, high) = (minus_edges_below(edges, first), minus_edges_below(edges, second));
        self.so_far -= i32x4::from([low[0], low[2], high[0], high[2]]);
        counts[self.done] = cast(self.so_far);
        let moves_on = usize::from(edges[BLOCK - 1] <= block[BLOCK - 1]);
        (self.passed, self.done) = (self.passed + moves_on, self.done + 1 - moves_on);
        // A new block of points starts from the boundaries passed.
        let fresh = i32x4::splat(((BLOCK * self.passed) & moves_on.wrapping_sub(1)) as i32);
        self.so_far = (self.so_far & i32x4::splat(-(moves_on as i32))) | fresh;
    }
}

/// Counts the boundaries at or below each point. Each advance depends on the one before, so the two halves are
/// interleaved to keep the processor busy.
#[inline(never)]
fn merge(boundaries: &[[f64; BLOCK]], points: &[[f64; BLOCK]], counts: &mut [[u32; BLOCK]]) {
    let (half, counts) = (points.len() / 2, &mut counts[..points.len()]);
    let Some(&[middle, ..]) = points.get(half) else { return };
    let passed = boundaries.partition_point(|edges| edges[BLOCK - 1] <= middle);
    let mut lower = Cursor { passed: 0, done: 0, so_far: i32x4::ZERO };
    let mut upper = Cursor { passed, done: half, so_far: i32x4::splat((BLOCK * passed) as i32) };
    while lower.done < half && upper.done < points.len() {
        lower.advance(boundaries, points, counts);
        upper.advance(boundaries, points, counts);
    }
    let (mut last, end) = if lower.done < half { (lower, half) } else { (upper, points.len()) };
    while last.done < end {
        last.advance(boundaries, points, counts);
    }
}
