//! A vectorised, table-driven e^x, which gives the same bits on every machine.
//!
//! With x = (k/256)·log 2 + r, the power 2^(k/256) comes from a table and the exponent's bits, and e^r from a short series.

use crate::lanes::{Lanes, ROUNDER, WIDTH, at_least, at_most, map};
use crate::widest::{WIDENS_LOOPS, with_widest_vectors};
use std::f64::consts::LOG2_E;
use wide::bytemuck::cast;
use wide::{f64x2, u64x2};

const PARTS: usize = 256;
/// Shifting k left by this many bits puts k / 256 in a float's exponent field.
const SHIFT: u32 = 52 - PARTS.ilog2();

/// The constants of e^x. They are read from memory because V8 rebuilds a vector constant at every use, which is slow.
pub struct Exponential {
    limits: [f64x2; 2],
    parts_per_unit: f64x2,
    rounder: f64x2,
    log_part: [f64x2; 2],
    series: [f64x2; 3],
    one: f64x2,
    /// The bits of 2^(j/256), minus `j << SHIFT`, which is added back with k.
    powers: [u64; PARTS],
}

/// Returns the bits of 2^(part/256), by its Taylor series in fixed point.
const fn power_bits(part: usize) -> u64 {
    const ONE: u128 = 1 << 63;
    const LOG_2: u128 = 0x58B9_0BFB_E8E7_BCD6;
    let x = LOG_2 * part as u128 / PARTS as u128;
    let (mut fraction, mut term, mut order) = (0, x, 1);
    while term > 0 {
        fraction += term;
        order += 1;
        term = term * x / ONE / order;
    }
    1f64.to_bits() + ((fraction + (1 << 10)) >> 11) as u64
}

static EXPONENTIAL: Exponential = Exponential {
    // At these limits, the bits of the power are those of 0 and of infinity.
    limits: [f64x2::splat(-709.0895), f64x2::splat(709.7828)],
    parts_per_unit: f64x2::splat(PARTS as f64 * LOG2_E),
    rounder: f64x2::splat(ROUNDER),
    // (log 2)/256 is split in two (Cody–Waite). The first part has so few bits that its multiples are exact.
    log_part: [
        f64x2::splat(0.693_145_751_953_125 / PARTS as f64),
        f64x2::splat(1.428_606_820_309_417_2e-6 / PARTS as f64),
    ],
    // A Chebyshev fit of (e^r − 1 − r)/r² on |r| ≤ (log 2)/512.
    series: [
        f64x2::splat(0.5),
        f64x2::splat(0.166_666_678_121_559_52),
        f64x2::splat(0.041_666_668_575_815_46),
    ],
    one: f64x2::ONE,
    powers: {
        let (mut powers, mut part) = ([0; PARTS], 0);
        while part < PARTS {
            powers[part] = power_bits(part) - ((part as u64) << SHIFT);
            part += 1;
        }
        powers
    },
};

impl Exponential {
    pub fn get() -> &'static Self {
        std::hint::black_box(&EXPONENTIAL)
    }

    /// Returns e^x to within two units in the last place. A subnormal result is too small, and is 0 for x below
    /// −709.09.
    #[inline(always)]
    pub fn of(&self, x: Lanes) -> Lanes {
        let [first, second]: [f64x2; 2] = cast(x);
        cast([self.of_two(first), self.of_two(second)])
    }

    /// Returns e^min(x, `cap`).
    #[inline(always)]
    pub fn of_capped(&self, x: Lanes, cap: f64) -> Lanes {
        let ([first, second], cap): ([f64x2; 2], _) = (cast(x), f64x2::splat(cap));
        cast([self.of_low(at_most(first, cap)), self.of_low(at_most(second, cap))])
    }

    #[inline(always)]
    fn of_two(&self, x: f64x2) -> f64x2 {
        self.of_low(at_most(x, self.limits[1]))
    }

    /// Returns e^x. The caller must ensure that x is not above the upper limit.
    #[inline(always)]
    fn of_low(&self, x: f64x2) -> f64x2 {
        let (c, clamped) = (&self.series, at_least(x, self.limits[0]));
        let rounded = clamped * self.parts_per_unit + self.rounder;
        let parts = rounded - self.rounder;
        let r = clamped - parts * self.log_part[0] - parts * self.log_part[1];
        let (bytes, square): ([u8; 16], _) = (cast(rounded), r * r);
        let within_octave =
            u64x2::from([self.powers[usize::from(bytes[0])], self.powers[usize::from(bytes[8])]]);
        let power: f64x2 = cast(within_octave + (cast::<f64x2, u64x2>(rounded) << SHIFT));
        ((r + square * ((c[0] + r * c[1]) + square * c[2])) + self.one) * power
    }
}

/// Replaces each value by e^(value − `shift`), with the arithmetic of [`Exponential::of`]. The compiler cannot widen a
/// loop that reads a table, so that is a pass of its own.
#[inline(never)]
fn exp_shifted(values: &mut [f64], shift: f64) {
    let one = |lanes: f64x2| lanes.to_array()[0];
    let ([low, high], c, log_part) =
        (EXPONENTIAL.limits.map(one), EXPONENTIAL.series.map(one), EXPONENTIAL.log_part.map(one));
    let parts_per_unit = one(EXPONENTIAL.parts_per_unit);
    with_widest_vectors(
        #[inline(always)]
        move || {
            let mut powers = [0u64; 64];
            for values in values.chunks_mut(powers.len()) {
                for (value, power) in values.iter_mut().zip(&mut powers) {
                    let capped = if high < *value - shift { high } else { *value - shift };
                    let clamped = if capped < low { low } else { capped };
                    let rounded = clamped * parts_per_unit + ROUNDER;
                    let parts = rounded - ROUNDER;
                    let r = clamped - parts * log_part[0] - parts * log_part[1];
                    let square = r * r;
                    (*value, *power) =
                        ((r + square * ((c[0] + r * c[1]) + square * c[2])) + 1.0, rounded.to_bits());
                }
                for (value, &power) in values.iter_mut().zip(&powers) {
                    *value *= f64::from_bits(
                        EXPONENTIAL.powers[power as usize % PARTS].wrapping_add(power << SHIFT),
                    );
                }
            }
        },
    );
}

pub fn exp_in_place(values: &mut [f64]) {
    if WIDENS_LOOPS {
        return exp_shifted(values, 0.0);
    }
    let exp = Exponential::get();
    map(
        values,
        #[inline(always)]
        |values| exp.of(values),
    );
}

/// Writes e^(log − `peak`) for logs that are at most `peak`. Returns the sum of those, and the sum of their squares.
#[inline(never)]
pub fn exp_and_sum(out: &mut [f64], logs: &[f64], peak: f64) -> (f64, f64) {
    let (exp, peak, mut sums, mut squares) =
        (Exponential::get(), f64x2::splat(peak), f64x2::ZERO, f64x2::ZERO);
    let (log_blocks, log_rest) = logs[..out.len()].as_chunks::<WIDTH>();
    let (blocks, rest) = out.as_chunks_mut::<WIDTH>();
    let mut add = |[first, second]: [f64x2; 2]| {
        sums += first + second;
        squares += first * first + second * second;
    };
    if WIDENS_LOOPS {
        // Each part is added up while it is still in the fastest cache.
        for (blocks, logs) in blocks.chunks_mut(256).zip(log_blocks.chunks(256)) {
            blocks.copy_from_slice(logs);
            exp_shifted(blocks.as_flattened_mut(), peak.to_array()[0]);
            blocks.iter().for_each(|&block| add(cast(block)));
        }
    } else {
        for (block, &logs) in blocks.iter_mut().zip(log_blocks) {
            let [first, second]: [f64x2; 2] = cast(logs);
            let weights = [exp.of_low(first - peak), exp.of_low(second - peak)];
            *block = cast(weights);
            add(weights);
        }
    }
    let (mut sum, mut square) = (sums.reduce_add(), squares.reduce_add());
    for (out, &log) in rest.iter_mut().zip(log_rest) {
        *out = exp.of_low(f64x2::splat(log) - peak).to_array()[0];
        sum += *out;
        square += *out * *out;
    }
    (sum, square)
}
