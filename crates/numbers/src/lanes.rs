//! Loops over slices of f64, several numbers at a time. The shipped build turns off automatic
//! vectorising, which swells the download for the sake of loops that do not matter.

use wide::bytemuck::cast;
use wide::{f64x2, f64x4, u64x2};

pub type Lanes = f64x4;
const WIDTH: usize = 4;

/// Adding this to a small float leaves its nearest whole number in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// The last few of a slice, made up to a full set of lanes.
#[inline(never)]
fn padded(rest: &[f64]) -> Lanes {
    Lanes::from(std::array::from_fn::<f64, WIDTH, _>(|lane| rest.get(lane).copied().unwrap_or(0.0)))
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

/// Σ term(a_i, b_i). It keeps two sets of running sums, because one would wait on its own additions.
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

/// The constants of e^x. V8 builds a vector constant afresh at every use, which takes longer than the sums, so
/// they are read from memory instead.
pub struct Exponential {
    limits: [f64x2; 2],
    log2_e: f64x2,
    rounder: f64x2,
    log_2: [f64x2; 2],
    series: [f64x2; 10],
    one: f64x2,
}

const fn splats<const COUNT: usize>(values: [f64; COUNT]) -> [f64x2; COUNT] {
    let (mut splats, mut index) = ([f64x2::ZERO; COUNT], 0);
    while index < COUNT {
        splats[index] = f64x2::splat(values[index]);
        index += 1;
    }
    splats
}

static EXPONENTIAL: Exponential = Exponential {
    limits: splats([-709.1, 710.0]),
    log2_e: f64x2::splat(std::f64::consts::LOG2_E),
    // With the exponent's bias in it, the low bits of a sum are ready to be shifted into place.
    rounder: f64x2::splat(ROUNDER + 1023.0),
    // In two parts. The first has so few bits that its multiples are exact.
    log_2: splats([0.693_145_751_953_125, 1.428_606_820_309_417_2e-6]),
    // A Chebyshev fit of (e^r − 1 − r)/r² on |r| ≤ (log 2)/2.
    series: splats([
        0.500_000_000_000_000_1,
        0.166_666_666_666_666_69,
        0.041_666_666_666_624_13,
        0.008_333_333_333_330_062,
        0.001_388_888_891_721_371_7,
        0.000_198_412_698_630_536_18,
        2.480_152_129_595_437_6e-5,
        2.755_726_845_999_706_4e-6,
        2.762_008_844_540_974_6e-7,
        2.510_038_549_551_032e-8,
    ]),
    one: f64x2::ONE,
};

impl Exponential {
    pub fn get() -> &'static Self {
        std::hint::black_box(&EXPONENTIAL)
    }

    /// e^x to within a few units in the last place, in arithmetic that is the same on every machine. It is 0 below
    /// −708.75, where the true value is subnormal, and infinite above 709.44.
    #[inline(always)]
    pub fn of(&self, x: Lanes) -> Lanes {
        let [first, second]: [f64x2; 2] = cast(x);
        cast([self.of_two(first), self.of_two(second)])
    }

    #[inline(always)]
    fn of_two(&self, x: f64x2) -> f64x2 {
        let (c, [low, high]) = (&self.series, self.limits);
        let held = x.simd_lt(low).select(low, x);
        let held = high.simd_lt(held).select(high, held);
        let rounded = held * self.log2_e + self.rounder;
        let twos = rounded - self.rounder;
        let r = held - twos * self.log_2[0] - twos * self.log_2[1];
        let square = r * r;
        let last = (r * c[7] + c[6]) + square * (r * c[9] + c[8]);
        let series =
            (r * c[1] + c[0]) + square * ((r * c[3] + c[2]) + square * ((r * c[5] + c[4]) + square * last));
        ((r + square * series) + self.one) * cast::<u64x2, f64x2>(cast::<f64x2, u64x2>(rounded) << 52)
    }
}

#[inline(always)]
fn map(values: &mut [f64], change: impl Fn(Lanes) -> Lanes) {
    let (blocks, rest) = values.as_chunks_mut::<WIDTH>();
    for block in blocks {
        *block = change(Lanes::from(*block)).to_array();
    }
    if !rest.is_empty() {
        let changed = change(padded(rest)).to_array();
        rest.iter_mut().zip(changed).for_each(|(value, changed)| *value = changed);
    }
}

pub fn exp_in_place(values: &mut [f64]) {
    let exp = Exponential::get();
    map(
        values,
        #[inline(always)]
        |values| exp.of(values),
    );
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
    let (blocks, rest) = values.as_chunks::<{ 2 * WIDTH }>();
    let mut best = [Lanes::splat(f64::NEG_INFINITY); 2];
    for &block in blocks {
        let [first, second]: [Lanes; 2] = cast(block);
        best =
            [first.simd_gt(best[0]).select(first, best[0]), second.simd_gt(best[1]).select(second, best[1])];
    }
    let mut peak = f64::NEG_INFINITY;
    for &value in cast::<_, [f64; 2 * WIDTH]>(best).iter().chain(rest) {
        peak = if value > peak { value } else { peak };
    }
    peak
}

/// Replaces each value by the total up to and including it, and returns the last. Adding up a few apart from the
/// total means that fewer additions wait on one another.
#[inline(never)]
pub fn accumulate(values: &mut [f64]) -> f64 {
    let ((blocks, rest), mut total) = (values.as_chunks_mut::<WIDTH>(), 0.0);
    for block in blocks {
        let [a, b, c, d] = *block;
        *block = [total + a, total + (a + b), total + (a + b + c), total + (a + b + c + d)];
        total = block[WIDTH - 1];
    }
    for value in rest {
        total += *value;
        *value = total;
    }
    total
}

/// The floor of a number from 0 to 2³¹, or one less if it is whole. A cast would check its range, which is slow.
#[inline(always)]
pub fn whole_part(value: f64) -> usize {
    ((value - 0.5 + ROUNDER).to_bits() as i32).max(0) as usize
}
