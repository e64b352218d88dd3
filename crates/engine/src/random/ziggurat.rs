//! Normal and exponential draws in bulk, by the ziggurat method (Marsaglia & Tsang 2000), which is exact in
//! distribution.
//!
//! rand_distr has the same method with 256 layers, and makes the single draws. With 1024, a quarter as many draws leave
//! the fast path, and each that does costs as much as twenty that stay on it.

use rand::rngs::Xoshiro256PlusPlus as Generator;
use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1, StandardNormal};
use std::sync::LazyLock;

const LAYERS: usize = 1024;
/// The unit in which a draw's position across its layer is a whole number.
const PER_BIT: f64 = 1.0 / (1u64 << 53) as f64;
/// The number of low bits of that position that the fast test ignores.
const IGNORED: u32 = 23;

/// Layers of equal area under a falling curve. Layer k is `widths[k]` wide, and lies wholly under the curve as far as
/// `widths[k + 1]`. Layer 0 represents the base and the tail together.
struct Ziggurat {
    widths: [f64; LAYERS + 1],
    /// The curve at each width.
    heights: [f64; LAYERS + 1],
    /// Each width times `PER_BIT`.
    units: [f64; LAYERS],
    /// A position whose high bits are below its layer's bound is certainly under the curve.
    bounds: [u32; LAYERS],
    curve: fn(f64) -> f64,
}

impl Ziggurat {
    /// Only one `edge` for the base makes the top layer end at the curve's peak.
    fn new(edge: f64, tail_area: f64, curve: fn(f64) -> f64, inverse: fn(f64) -> f64) -> Self {
        let (area, mut widths) = (edge * curve(edge) + tail_area, [0.0; LAYERS + 1]);
        (widths[0], widths[1]) = (area / curve(edge), edge);
        for layer in 2..LAYERS {
            widths[layer] = inverse(curve(widths[layer - 1]) + area / widths[layer - 1]);
        }
        let top_area = widths[LAYERS - 1] * (1.0 - curve(widths[LAYERS - 1]));
        assert!((top_area / area - 1.0).abs() < 1e-8, "the ziggurat's layers must have equal areas");
        let bound =
            |layer: usize| (widths[layer + 1] / widths[layer] / PER_BIT / f64::from(1 << IGNORED)) as u32;
        Self {
            widths,
            heights: widths.map(curve),
            units: std::array::from_fn(|layer| widths[layer] * PER_BIT),
            bounds: std::array::from_fn(|layer| bound(layer).saturating_sub(1)),
            curve,
        }
    }

    fn is_under_curve(&self, layer: usize, x: f64, generator: &mut Generator) -> bool {
        let (bottom, top) = (self.heights[layer], self.heights[layer + 1]);
        bottom + (top - bottom) * generator.random::<f64>() < (self.curve)(x)
    }

    /// Writes a draw, and returns its layer unless it is surely under the curve. `place` turns the high bits into a place
    /// across the layer.
    #[inline(always)]
    fn draw(&self, generator: &mut Generator, out: &mut f64, place: impl Fn(u64) -> i64) -> Option<usize> {
        let bits = generator.next_u64();
        let (layer, place) = (bits as usize % LAYERS, place(bits));
        let bound = self.bounds[layer];
        *out = place as f64 * self.units[layer];
        (((place >> IGNORED) as u32).wrapping_add(bound) >= 2 * bound).then_some(layer)
    }

    /// Draws until one may not be under the curve, and returns its index and its layer. With no call in it, the loop keeps
    /// the generator in registers. It is written out four times because the compiler will not unroll it.
    #[inline(never)]
    fn fill_quickly(
        &self,
        generator: &mut Generator,
        out: &mut [f64],
        place: impl Fn(u64) -> i64 + Copy,
    ) -> Option<(usize, usize)> {
        let (mut local, (blocks, rest)) = (generator.clone(), out.as_chunks_mut::<4>());
        let doubtful = 'draws: {
            for (block, [a, b, c, d]) in blocks.iter_mut().enumerate() {
                if let Some(layer) = self.draw(&mut local, a, place) {
                    break 'draws Some((4 * block, layer));
                }
                if let Some(layer) = self.draw(&mut local, b, place) {
                    break 'draws Some((4 * block + 1, layer));
                }
                if let Some(layer) = self.draw(&mut local, c, place) {
                    break 'draws Some((4 * block + 2, layer));
                }
                if let Some(layer) = self.draw(&mut local, d, place) {
                    break 'draws Some((4 * block + 3, layer));
                }
            }
            for (lane, value) in rest.iter_mut().enumerate() {
                if let Some(layer) = self.draw(&mut local, value, place) {
                    break 'draws Some((4 * blocks.len() + lane, layer));
                }
            }
            None
        };
        *generator = local;
        doubtful
    }

    fn fill(
        &self,
        generator: &mut Generator,
        mut out: &mut [f64],
        place: impl Fn(u64) -> i64 + Copy,
        settle: fn(usize, f64, &mut Generator) -> f64,
    ) {
        while let Some((index, layer)) = self.fill_quickly(generator, out, place) {
            if out[index].abs() >= self.widths[layer + 1] {
                out[index] = settle(layer, out[index], generator);
            }
            out = &mut out[index + 1..];
        }
    }
}

static NORMAL: LazyLock<Ziggurat> = LazyLock::new(|| {
    const EDGE: f64 = 4.038_849_846_109_504;
    let tail_area = std::f64::consts::FRAC_PI_2.sqrt() * libm::erfc(EDGE / std::f64::consts::SQRT_2);
    Ziggurat::new(EDGE, tail_area, |x| libm::exp(-0.5 * x * x), |height| (-2.0 * libm::log(height)).sqrt())
});

static EXPONENTIAL: LazyLock<Ziggurat> = LazyLock::new(|| {
    const EDGE: f64 = 9.256_164_544_265_543;
    Ziggurat::new(EDGE, libm::exp(-EDGE), |x| libm::exp(-x), |height| -libm::log(height))
});

/// Finishes a draw that failed the fast test. A rejected draw is replaced by a new one from rand_distr, which is also
/// exact.
fn settle_normal(layer: usize, x: f64, generator: &mut Generator) -> f64 {
    if layer > 0 {
        return if NORMAL.is_under_curve(layer, x, generator) { x } else { StandardNormal.sample(generator) };
    }
    loop {
        let [beyond, test]: [f64; 2] = [(); 2].map(|()| Exp1.sample(generator));
        let beyond = beyond / NORMAL.widths[1];
        if 2.0 * test > beyond * beyond {
            return (NORMAL.widths[1] + beyond).copysign(x);
        }
    }
}

fn settle_exponential(layer: usize, x: f64, generator: &mut Generator) -> f64 {
    if layer > 0 && EXPONENTIAL.is_under_curve(layer, x, generator) {
        return x;
    }
    let fresh: f64 = Exp1.sample(generator);
    if layer == 0 { EXPONENTIAL.widths[1] + fresh } else { fresh }
}

pub fn fill_normal(generator: &mut Generator, out: &mut [f64]) {
    NORMAL.fill(generator, out, |bits| bits as i64 >> 10 | 1, settle_normal);
}

pub fn fill_exponential(generator: &mut Generator, out: &mut [f64]) {
    EXPONENTIAL.fill(generator, out, |bits| (bits >> 11) as i64, settle_exponential);
}
