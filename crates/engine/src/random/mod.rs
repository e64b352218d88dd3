//! Seeded random numbers, in independent streams.

mod counts;
mod ziggurat;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng, TryRng};
use rand_distr::{Distribution, Exp1, StandardNormal};
use std::convert::Infallible;

/// A random generator whose output depends on its seed and stream alone. It implements `rand::Rng`.
#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

/// Streams for work that must not disturb the replicates, which count up from 0.
#[derive(Clone, Copy)]
pub enum Purpose {
    Data,
    Pilot,
    Companion,
    Model,
}

impl Random {
    /// Makes stream number `stream` of `seed`. Replicate r of a scene uses stream r.
    pub fn new(seed: u64, stream: u64) -> Self {
        // Hashing the seed first keeps (seed, stream) and (seed + 1, stream - 1) apart.
        let key: u64 = Xoshiro256PlusPlus::seed_from_u64(seed).random();
        Self(Xoshiro256PlusPlus::seed_from_u64(key ^ stream))
    }

    #[doc(hidden)]
    pub fn for_purpose(seed: u64, purpose: Purpose) -> Self {
        Self::new(seed, u64::MAX - purpose as u64)
    }

    /// A seed that JSON and JavaScript hold exactly.
    pub(crate) fn seed(&mut self) -> u64 {
        self.0.random::<u64>() >> 11
    }

    /// A new stream, seeded from this one.
    #[doc(hidden)]
    pub fn fork(&mut self) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(self.0.random()))
    }

    /// One of many new streams that follow from this one. This stream does not advance.
    #[doc(hidden)]
    pub fn branch(&self, number: u64) -> Self {
        Self::new(self.clone().0.random(), number)
    }

    /// A draw from the uniform distribution on [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// A draw from the standard normal distribution.
    #[inline]
    pub fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }

    /// Fills `out` with standard normal draws.
    pub fn fill_normal(&mut self, out: &mut [f64]) {
        ziggurat::fill_normal(&mut self.0, out);
    }

    /// Fills the lists with draws of `normal`: the first entry of each list, then the second of each, and so on.
    #[doc(hidden)]
    pub fn fill_normal_across<const COUNT: usize>(&mut self, mut lists: [&mut [f64]; COUNT]) {
        for place in 0..lists[0].len() {
            for list in &mut lists {
                list[place] = self.normal();
            }
        }
    }

    #[doc(hidden)]
    pub fn fill_exponential(&mut self, out: &mut [f64]) {
        ziggurat::fill_exponential(&mut self.0, out);
    }

    #[inline]
    #[doc(hidden)]
    pub fn exponential(&mut self) -> f64 {
        Exp1.sample(&mut self.0)
    }

    /// Draws from any distribution of rand_distr.
    pub fn sample<T>(&mut self, distribution: impl Distribution<T>) -> T {
        distribution.sample(&mut self.0)
    }

    /// Draws a uniform index below `count`. The draw is a u32, so that 32-bit and 64-bit machines give the same result.
    #[doc(hidden)]
    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }

    /// Draws an index with probability proportional to its weight.
    #[doc(hidden)]
    pub fn choose(&mut self, weights: &[f64]) -> usize {
        let mut left = self.uniform() * numbers::sum(weights);
        let reached = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        reached.or_else(|| weights.iter().rposition(|&weight| weight > 0.0)).unwrap_or(0)
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            // The draw is a u32, so that 32-bit and 64-bit machines give the same result.
            items.swap(last, self.0.random_range(0..=last as u32) as usize);
        }
    }
}

impl TryRng for Random {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0.try_next_u32()
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}
