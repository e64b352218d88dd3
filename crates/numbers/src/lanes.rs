//! SIMD loops over slices. The release build turns off auto-vectorisation, which enlarges the download, so the loops
//! that matter are vectorised here.

use crate::widest::{WIDENS_LOOPS, with_widest_vectors};
use wide::bytemuck::cast;
use wide::{f64x2, f64x4, i32x4};

pub type Lanes = f64x4;
pub(crate) const WIDTH: usize = 4;

/// Adding this to a small float leaves its nearest whole number in the low bits.
pub(crate) const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// Fills four lanes from the one to three values that remain at the end of a slice, by repeating the last.
#[inline(never)]
fn padded(rest: &[f64]) -> Lanes {
    Lanes::from([rest[0], rest[rest.len() / 2], rest[rest.len() - 1], rest[rest.len() - 1]])
}

/// `value`, or `floor` where that is greater. A NaN in `value` stays, and one in `floor` is ignored.
#[inline(always)]
pub(crate) fn at_least(value: f64x2, floor: f64x2) -> f64x2 {
    // Only wasm's single instruction treats NaN in this way.
    if cfg!(target_feature = "simd128") {
        value.fast_max(floor)
    } else {
        value.simd_lt(floor).select(floor, value)
    }
}

/// `value`, or `cap` where that is smaller. NaN is treated as in [`at_least`].
#[inline(always)]
pub(crate) fn at_most(value: f64x2, cap: f64x2) -> f64x2 {
    if cfg!(target_feature = "simd128") { value.fast_min(cap) } else { cap.simd_lt(value).select(cap, value) }
}

/// Replaces each of `values` by `change(itself, the input beside it)`.
#[inline(always)]
pub fn update(values: &mut [f64], inputs: &[f64], change: impl Fn(Lanes, Lanes) -> Lanes) {
    let (input_blocks, input_rest) = inputs[..values.len()].as_chunks::<WIDTH>();
    let (blocks, rest) = values.as_chunks_mut::<WIDTH>();
    for (block, &input) in blocks.iter_mut().zip(input_blocks) {
        *block = change(Lanes::from(*block), Lanes::from(input)).to_array();
    }
    if !rest.is_empty() {
        let changed = change(padded(rest), padded(input_rest)).to_array();
        rest.iter_mut().zip(changed).for_each(|(value, changed)| *value = changed);
    }
}

/// Returns Σ term(a_i, b_i). Two accumulators let the processor overlap the additions.
#[inline(always)]
pub fn sum_lanes(a: &[f64], b: &[f64], term: impl Fn(Lanes, Lanes) -> Lanes) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) =
        (a.as_chunks::<{ 2 * WIDTH }>(), b[..a.len()].as_chunks::<{ 2 * WIDTH }>());
    let mut sums = [Lanes::ZERO; 2];
    for (&a, &b) in a_blocks.iter().zip(b_blocks) {
        let ([a0, a1], [b0, b1]): ([Lanes; 2], [Lanes; 2]) = (cast(a), cast(b));
        sums = [sums[0] + term(a0, b0), sums[1] + term(a1, b1)];
    }
    let [w, x, y, z] = (sums[0] + sums[1]).to_array();
    let mut total = (w + x) + (y + z);
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        total += term(Lanes::splat(a), Lanes::splat(b)).to_array()[0];
    }
    total
}

/// Replaces each of `values` by `change(itself)`.
#[inline(always)]
pub fn map(values: &mut [f64], change: impl Fn(Lanes) -> Lanes) {
    let (blocks, rest) = values.as_chunks_mut::<WIDTH>();
    for block in blocks {
        *block = change(Lanes::from(*block)).to_array();
    }
    if !rest.is_empty() {
        let changed = change(padded(rest)).to_array();
        rest.iter_mut().zip(changed).for_each(|(value, changed)| *value = changed);
    }
}

pub fn fill(values: &mut [f64], value: f64) {
    map(values, |_| Lanes::splat(value));
}

pub fn scale(values: &mut [f64], factor: f64) {
    map(values, |values| values * factor);
}

/// Adds `factor` times `values` to `sums`.
pub fn add_scaled(sums: &mut [f64], factor: f64, values: &[f64]) {
    update(sums, values, |sum, value| sum + value * factor);
}

pub fn sum(values: &[f64]) -> f64 {
    sum_lanes(values, values, |value, _| value)
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_lanes(a, b, |a, b| a * b)
}

/// The largest value that is not NaN, or −∞.
pub fn largest(values: &[f64]) -> f64 {
    let larger = |best: f64, &value: &f64| if value > best { value } else { best };
    if WIDENS_LOOPS && values.len() >= 256 {
        let ((blocks, rest), mut best) = (values.as_chunks::<32>(), [f64::NEG_INFINITY; 32]);
        with_widest_vectors(
            #[inline(always)]
            || {
                for block in blocks {
                    for lane in 0..best.len() {
                        best[lane] = if block[lane] > best[lane] { block[lane] } else { best[lane] };
                    }
                }
            },
        );
        return best.iter().chain(rest).fold(f64::NEG_INFINITY, larger);
    }
    let (blocks, rest) = values.as_chunks::<{ 2 * WIDTH }>();
    let mut best = [f64x2::splat(f64::NEG_INFINITY); 4];
    for &block in blocks {
        let [a, b, c, d]: [f64x2; 4] = cast(block);
        best = [at_least(best[0], a), at_least(best[1], b), at_least(best[2], c), at_least(best[3], d)];
    }
    let best = at_least(at_least(best[0], best[1]), at_least(best[2], best[3]));
    best.to_array().iter().chain(rest).fold(f64::NEG_INFINITY, larger)
}

/// Whether every value is from `low` to `high`, and so not NaN.
pub fn all_within(values: &[f64], low: f64, high: f64) -> bool {
    let (blocks, rest) = values.as_chunks::<WIDTH>();
    let mut holds = Lanes::ZERO.simd_eq(Lanes::ZERO);
    for &block in blocks {
        holds &=
            Lanes::from(block).simd_ge(Lanes::splat(low)) & Lanes::from(block).simd_le(Lanes::splat(high));
    }
    holds.all() && rest.iter().all(|value| (low..=high).contains(value))
}

/// Returns the cumulative sums of four values, starting from `total`. The order of the additions keeps their dependency
/// chain short.
#[inline(always)]
pub fn totals_after(total: f64, [a, b, c, d]: [f64; WIDTH]) -> [f64; WIDTH] {
    [total + a, total + (a + b), total + (a + b + c), total + (a + b + c + d)]
}

/// Replaces each value by the total up to and including it, and returns the last.
#[inline(never)]
pub fn accumulate(values: &mut [f64]) -> f64 {
    let ((blocks, rest), mut total) = (values.as_chunks_mut::<WIDTH>(), 0.0);
    for block in blocks {
        *block = totals_after(total, *block);
        total = block[WIDTH - 1];
    }
    for value in rest {
        total += *value;
        *value = total;
    }
    total
}

/// Writes the cumulative sums of `values`, multiplied by `factor`.
#[inline(never)]
pub fn accumulate_scaled(out: &mut [f64], values: &[f64], factor: f64) {
    let ((value_blocks, value_rest), mut total) = (values[..out.len()].as_chunks::<WIDTH>(), 0.0);
    let (blocks, rest) = out.as_chunks_mut::<WIDTH>();
    for (block, &values) in blocks.iter_mut().zip(value_blocks) {
        let [a, b, c, d] = totals_after(total, values);
        (*block, total) = ([a * factor, b * factor, c * factor, d * factor], d);
    }
    for (out, value) in rest.iter_mut().zip(value_rest) {
        total += value;
        *out = total * factor;
    }
}

/// Writes the values at `indices`.
#[inline(never)]
pub fn gather<T: Copy>(out: &mut [T], values: &[T], indices: &[u32]) {
    let (index_blocks, index_rest) = indices[..out.len()].as_chunks::<WIDTH>();
    let (blocks, rest) = out.as_chunks_mut::<WIDTH>();
    for (block, &[a, b, c, d]) in blocks.iter_mut().zip(index_blocks) {
        *block = [values[a as usize], values[b as usize], values[c as usize], values[d as usize]];
    }
    for (out, &index) in rest.iter_mut().zip(index_rest) {
        *out = values[index as usize];
    }
}

/// Counts the runs of equal values.
pub fn count_runs(values: &[u32]) -> usize {
    let Some(later) = values.get(1..) else { return 0 };
    let ((blocks, rest), (later_blocks, later_rest)) =
        (values[..later.len()].as_chunks::<WIDTH>(), later.as_chunks::<WIDTH>());
    let mut repeats = i32x4::ZERO;
    for (&block, &later) in blocks.iter().zip(later_blocks) {
        // A true comparison has the value −1.
        repeats -= cast::<_, i32x4>(block).simd_eq(cast::<_, i32x4>(later));
    }
    let last_repeats = rest.iter().zip(later_rest).filter(|(a, b)| a == b).count();
    values.len() - repeats.reduce_add() as usize - last_repeats
}

/// Rounds a number from −½ to 2³² to the nearest integer. This avoids the slow range check of a cast.
#[inline(always)]
pub fn round_to_index(value: f64) -> usize {
    (value + ROUNDER).to_bits() as u32 as usize
}
