//! Exact binomial and Poisson draws, for many particles at once.
//!
//! A small mean uses inversion by sequential search, for several draws in step. A larger one uses transformed rejection, BTRS and PTRS (Hörmann
//! 1993). Each stage is a separate pass over the draws that still need it, so few branches are mispredicted and the
//! logarithms are vectorised.

use super::Random;
use numbers::special::{log_factorial, log_factorial_ratio, log_poisson_probability};
use numbers::{Lanes, Logarithm, exp_in_place, log_in_place, update};

/// Transformed rejection is valid from a mean of 10, and faster than inversion from about this one.
const LARGE_MEAN: f64 = 28.0;
/// The number of draws that are made together. Their arrays stay in the fastest cache.
const SIZE: usize = 256;
/// Above this rate, a draw cannot be held in 64 bits.
const MAX_RATE: f64 = 1.844e19;

/// 1/k, since a division would be the slowest part of the search. Below `LARGE_MEAN`, the probability of a count
/// beyond this table is less than 1e-20.
static RECIPROCALS: [[Lanes; 4]; 24] = {
    let (mut table, mut index) = ([[Lanes::ZERO; 4]; 24], 0);
    while index < 4 * table.len() {
        table[index / 4][index % 4] = Lanes::new([1.0 / (index + 1) as f64; 4]);
        index += 1;
    }
    table
};

/// The constants of transformed rejection, under Hörmann's names.
#[derive(Clone, Copy)]
struct Hat {
    a: f64,
    b: f64,
    c: f64,
    /// A candidate whose second uniform v has v·`squeeze[0]` ≤ `squeeze[1]` needs no further test.
    squeeze: [f64; 2],
}

/// The distributions of a batch of draws.
trait Counts {
    fn mean(&self, index: usize) -> f64;

    /// Returns [log P(0), a, b] for four draws, such that P(k)/P(k − 1) = a/k − b.
    fn recurrence(&self, indices: [usize; 4], log: &Logarithm) -> [Lanes; 3];

    fn largest(&self, index: usize) -> f64;

    fn hat(&self, index: usize) -> Hat;

    /// Returns [s, r, p, t]. The candidate is accepted if log(s·height) ≤ p·log r + t, where the height is its
    /// uniform height under the hat.
    fn test(&self, index: usize, hat: Hat, count: f64) -> [f64; 4];
}

#[inline(always)]
fn lanes_at(values: &[f64], [a, b, c, d]: [usize; 4]) -> Lanes {
    Lanes::new([values[a], values[b], values[c], values[d]])
}

struct Binomials<'a> {
    trials: &'a [f64],
    /// Each is at most ½.
    probabilities: &'a [f64],
}

impl Counts for Binomials<'_> {
    #[inline(always)]
    fn mean(&self, index: usize) -> f64 {
        self.trials[index] * self.probabilities[index]
    }

    #[inline(always)]
    fn recurrence(&self, indices: [usize; 4], log: &Logarithm) -> [Lanes; 3] {
        let (trials, p) = (lanes_at(self.trials, indices), lanes_at(self.probabilities, indices));
        let complement = 1.0 - p;
        let odds = p / complement;
        // The second term corrects the rounding error in 1 − p for a small p.
        [trials * (log.of(complement) + ((1.0 - complement) - p)), (trials + 1.0) * odds, odds]
    }

    #[inline(always)]
    fn largest(&self, index: usize) -> f64 {
        self.trials[index]
    }

    #[inline(always)]
    fn hat(&self, index: usize) -> Hat {
        let (mean, p) = (self.mean(index), self.probabilities[index]);
        let b = 1.15 + 2.53 * (mean * (1.0 - p)).sqrt();
        Hat { a: -0.0873 + 0.0248 * b + 0.01 * p, b, c: mean + 0.5, squeeze: [b, 0.92 * b - 4.2] }
    }

    #[inline(always)]
    fn test(&self, index: usize, Hat { b, .. }: Hat, count: f64) -> [f64; 4] {
        let (trials, p) = (self.trials[index], self.probabilities[index]);
        let mode = ((trials + 1.0) * p).floor();
        let factorials = match (0.0..=trials).contains(&count) {
            true => log_factorial_ratio(mode, count) + log_factorial_ratio(trials - mode, trials - count),
            false => f64::NEG_INFINITY,
        };
        [(2.83 + 5.1 / b) * (b - 1.15) * (1.0 / 2.53), p / (1.0 - p), count - mode, factorials]
    }
}

struct Poissons<'a>(&'a [f64]);

impl Counts for Poissons<'_> {
    #[inline(always)]
    fn mean(&self, index: usize) -> f64 {
        self.0[index]
    }

    #[inline(always)]
    fn recurrence(&self, indices: [usize; 4], _: &Logarithm) -> [Lanes; 3] {
        let rates = lanes_at(self.0, indices);
        [-rates, rates, Lanes::ZERO]
    }

    #[inline(always)]
    fn largest(&self, _: usize) -> f64 {
        f64::INFINITY
    }

    #[inline(always)]
    fn hat(&self, index: usize) -> Hat {
        let b = 0.931 + 2.53 * self.0[index].sqrt();
        Hat {
            a: -0.059 + 0.02483 * b,
            b,
            c: self.0[index] + 0.43,
            squeeze: [b - 2.0, 0.9277 * (b - 2.0) - 3.6224],
        }
    }

    #[inline(always)]
    fn test(&self, index: usize, Hat { b, .. }: Hat, count: f64) -> [f64; 4] {
        let (rate, scale) = (self.0[index], 1.1239 + 1.1328 / (b - 3.4));
        match count {
            ..0.0 => [scale, 1.0, 0.0, f64::NEG_INFINITY],
            // Above this count, the terms of the plain formula cancel and lose their digits.
            ..6e4 => [scale, rate, count, -rate - log_factorial(count)],
            _ => [scale, 1.0, 0.0, log_poisson_probability(rate, count)],
        }
    }
}

/// A list of indices, to which an entry can be added on a condition without a branch.
struct Pending {
    indices: [u16; SIZE],
    len: usize,
}

impl Pending {
    const EMPTY: Self = Self { indices: [0; SIZE], len: 0 };

    #[inline(always)]
    fn push_if(&mut self, index: usize, is_wanted: bool) {
        self.indices[self.len % SIZE] = index as u16;
        self.len += usize::from(is_wanted);
    }

    #[inline(always)]
    fn as_slice(&self) -> &[u16] {
        &self.indices[..self.len]
    }
}

/// Draws up to `SIZE` counts.
fn draw(counts: &impl Counts, out: &mut [f64], random: &mut Random) {
    // The oldest x86-64 processors have no instruction for `floor`.
    numbers::with_widest_vectors(
        #[inline(always)]
        || draw_in_stages(counts, out, random),
    );
}

#[inline(always)]
fn draw_in_stages(counts: &impl Counts, out: &mut [f64], random: &mut Random) {
    // A local copy stays in registers.
    let (mut local, mut small, mut large) = (random.clone(), Pending::EMPTY, Pending::EMPTY);
    let [mut uniforms, mut first, mut second, mut powers, mut terms] = [[0.0; SIZE]; 5];
    for (index, out) in out.iter_mut().enumerate() {
        let (mean, uniform) = (counts.mean(index), local.uniform());
        (*out, uniforms[index % SIZE]) = (0.0, uniform);
        // P(0) is at least 1 − mean, so a smaller uniform gives 0.
        small.push_if(index, (mean < LARGE_MEAN) & (uniform >= 1.0 - mean));
        large.push_if(index, mean >= LARGE_MEAN);
    }

    invert(counts, &mut small, &uniforms, out);

    while large.len > 0 {
        let mut doubtful = Pending::EMPTY;
        for index in large.as_slice().iter().map(|&index| usize::from(index)) {
            let (Hat { a, b, c, squeeze }, u, v) =
                (counts.hat(index), uniforms[index % SIZE] - 0.5, local.uniform());
            let margin = 0.5 - u.abs();
            out[index] = ((2.0 * a / margin + b) * u + c).floor();
            (first[doubtful.len % SIZE], second[doubtful.len % SIZE]) = (v, margin);
            doubtful.push_if(index, (margin < 0.07) | (v * squeeze[0] > squeeze[1]));
        }
        for (place, index) in doubtful.as_slice().iter().map(|&index| usize::from(index)).enumerate() {
            let (hat, place, scale) = (counts.hat(index), place % SIZE, second[place % SIZE].powi(2));
            let [factor, ratio, power, term] = counts.test(index, hat, out[index]);
            first[place] *= factor * scale / (hat.a + hat.b * scale);
            (second[place], powers[place], terms[place]) = (ratio, power, term);
        }
        log_in_place(&mut first[..doubtful.len]);
        log_in_place(&mut second[..doubtful.len]);
        large.len = 0;
        for (place, &index) in doubtful.as_slice().iter().enumerate() {
            let place = place % SIZE;
            let is_accepted = first[place] < powers[place] * second[place] + terms[place];
            uniforms[usize::from(index) % SIZE] = local.uniform();
            large.push_if(usize::from(index), !is_accepted);
        }
    }
    *random = local;
}

/// Makes the listed draws by inverting their distribution functions.
#[inline(always)]
fn invert(counts: &impl Counts, listed: &mut Pending, uniforms: &[f64; SIZE], out: &mut [f64]) {
    // The last group is filled by repeating a draw.
    while !listed.len.is_multiple_of(4) {
        listed.push_if(listed.indices[listed.len - 1].into(), true);
    }
    let (groups, log) = (listed.as_slice().as_chunks::<4>().0, Logarithm::get());
    let widened = |&[a, b, c, d]: &[u16; 4]| [a as usize, b as usize, c as usize, d as usize];
    let (mut zeros, mut ratios) = ([[0.0; 4]; SIZE / 4], [[Lanes::ZERO; 2]; SIZE / 4]);
    for ((group, zero), ratio) in groups.iter().zip(&mut zeros).zip(&mut ratios) {
        let [log_zero, a, b] = counts.recurrence(widened(group), log);
        (*zero, *ratio) = (log_zero.to_array(), [a, b]);
    }
    exp_in_place(zeros[..groups.len()].as_flattened_mut());
    for ((group, &zero), &ratio) in groups.iter().zip(&zeros).zip(&ratios) {
        let indices = widened(group);
        let found = search(lanes_at(uniforms, indices), zero.into(), ratio);
        for (index, count) in indices.into_iter().zip(found.to_array()) {
            let largest = counts.largest(index);
            out[index] = if count < largest { count } else { largest };
        }
    }
}

/// Counts the cumulative probabilities that are at most each uniform. It tests for the end only at every fourth term,
/// because a mispredicted branch costs more than the extra terms.
#[inline(always)]
fn search(mut uniforms: Lanes, zeros: Lanes, [a, b]: [Lanes; 2]) -> Lanes {
    let (mut masses, mut counts) = (zeros, Lanes::ZERO);
    for reciprocals in &RECIPROCALS {
        let mut is_beyond = Lanes::ZERO;
        for &reciprocal in reciprocals {
            uniforms -= masses;
            masses *= a * reciprocal - b;
            is_beyond = uniforms.simd_ge(Lanes::ZERO);
            counts += is_beyond & Lanes::ONE;
        }
        if is_beyond.none() {
            break;
        }
    }
    counts
}

fn binomials(trials: &[f64], probabilities: &[f64], out: &mut [f64], random: &mut Random) {
    for ((out, trials), probabilities) in
        out.chunks_mut(SIZE).zip(trials.chunks(SIZE)).zip(probabilities.chunks(SIZE))
    {
        if numbers::all_within(probabilities, 0.0, 0.5) {
            draw(&Binomials { trials, probabilities }, out, random);
            continue;
        }
        // For a probability above ½, the failures are counted instead.
        let mut smaller = [0.0; SIZE];
        smaller.iter_mut().zip(probabilities).for_each(|(smaller, &p)| *smaller = p.min(1.0 - p));
        draw(&Binomials { trials, probabilities: &smaller }, out, random);
        for ((out, trials), _) in out.iter_mut().zip(trials).zip(probabilities).filter(|(_, p)| **p > 0.5) {
            *out = trials - *out;
        }
    }
}

#[doc(hidden)]
impl Random {
    /// Every number of trials must be whole and finite, and every probability must be from 0 to 1.
    pub fn fill_binomial(&mut self, trials: &[f64], probabilities: &[f64], out: &mut [f64]) {
        binomials(trials, probabilities, out, self);
    }

    /// A draw is NaN if its rate is negative or too large.
    pub fn fill_poisson(&mut self, rates: &[f64], out: &mut [f64]) {
        for (out, rates) in out.chunks_mut(SIZE).zip(rates.chunks(SIZE)) {
            if numbers::all_within(rates, 0.0, MAX_RATE) {
                draw(&Poissons(rates), out, self);
                continue;
            }
            let is_valid = |rate: &f64| (0.0..=MAX_RATE).contains(rate);
            draw(
                &Poissons(
                    &rates.iter().map(|rate| if is_valid(rate) { *rate } else { 0.0 }).collect::<Vec<_>>(),
                ),
                out,
                self,
            );
            out.iter_mut()
                .zip(rates)
                .filter(|(_, rate)| !is_valid(rate))
                .for_each(|(out, _)| *out = f64::NAN);
        }
    }

    /// Fills `out` with gamma draws of one positive shape and rate 1 (Marsaglia & Tsang 2000).
    pub fn fill_gamma(&mut self, shape: f64, out: &mut [f64]) {
        let d = shape + f64::from(shape < 1.0) - 1.0 / 3.0;
        let c = (9.0 * d).sqrt().recip();
        self.fill_normal(out);
        for value in out.iter_mut() {
            *value = loop {
                let (x, uniform) = (*value, self.uniform());
                let cube = (1.0 + c * x).powi(3);
                let is_accepted = || {
                    uniform < 1.0 - 0.0331 * x.powi(4)
                        || libm::log(uniform) < 0.5 * x * x + d * (1.0 - cube + libm::log(cube))
                };
                if cube > 0.0 && is_accepted() {
                    break d * cube;
                }
                *value = self.normal();
            };
        }
        // A draw for shape + 1, times U^(1/shape), has the wanted shape.
        for out in out.chunks_mut(SIZE).filter(|_| shape < 1.0) {
            let factors = &mut [0.0; SIZE][..out.len()];
            self.fill_exponential(factors);
            numbers::scale(factors, -shape.recip());
            exp_in_place(factors);
            update(out, factors, |value, factor| value * factor);
        }
    }
}
