//! Special functions that stay accurate far into their tails.

use super::{LOG_ROOT_TAU, round_to_index};
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};
use std::sync::OnceLock;

const TABLED_FACTORIALS: usize = 1 << 16;

/// The standard normal distribution function Φ.
pub fn normal_cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

/// Returns log Φ(x), which is finite even where Φ underflows.
pub fn log_normal_cdf(x: f64) -> f64 {
    match x {
        ..-5.0 => mills_ratio(-x).ln() - 0.5 * x * x - LOG_ROOT_TAU,
        ..0.0 => normal_cdf(x).ln(),
        _ => (-normal_cdf(-x)).ln_1p(),
    }
}

/// Returns the normal upper tail probability over the normal density, for an `x` of at least 0.
pub fn mills_ratio(x: f64) -> f64 {
    if x < 20.0 {
        return normal_cdf(-x) * libm::exp(0.5 * x * x + LOG_ROOT_TAU);
    }
    // This is Laplace's continued fraction.
    (1..=12).rev().fold(x, |tail, depth| x + f64::from(depth) / tail).recip()
}

/// Returns log I₀(x) − x, where I₀ is the modified Bessel function and `x` is at least 0.
pub fn log_scaled_bessel_i0(x: f64) -> f64 {
    let series = |ratio: &dyn Fn(f64) -> f64| {
        let terms = (1..100).scan(1.0, |term, k| {
            *term *= ratio(f64::from(k));
            Some(*term)
        });
        terms.take_while(|&term| term > 1e-17).sum::<f64>().ln_1p()
    };
    match x < 30.0 {
        true => series(&|k| 0.25 * x * x / (k * k)) - x,
        false => series(&|k| (2.0 * k - 1.0).powi(2) / (8.0 * k * x)) - 0.5 * (TAU * x).ln(),
    }
}

const FACTORIAL_BLOCK: usize = 256;
/// The table of log n! grows in blocks, so that a model with small counts computes few entries.
static LOG_FACTORIALS: [OnceLock<Box<[f64; FACTORIAL_BLOCK]>>; TABLED_FACTORIALS / FACTORIAL_BLOCK] =
    [const { OnceLock::new() }; _];

/// Returns log n!.
#[inline(always)]
pub fn log_factorial(n: f64) -> f64 {
    let index = round_to_index(n);
    match LOG_FACTORIALS.get(index / FACTORIAL_BLOCK).and_then(OnceLock::get) {
        Some(block) if f64::from(index as i32) == n => block[index % FACTORIAL_BLOCK],
        _ => new_log_factorial(n, index),
    }
}

/// Computes log n!, and the block of the table that holds `index`.
#[cold]
#[inline(never)]
fn new_log_factorial(n: f64, index: usize) -> f64 {
    if let Some(block) = LOG_FACTORIALS.get(index / FACTORIAL_BLOCK).filter(|_| index as f64 == n) {
        let first = index / FACTORIAL_BLOCK * FACTORIAL_BLOCK;
        block.get_or_init(|| Box::new(std::array::from_fn(|place| libm::lgamma((first + place + 1) as f64))));
    }
    libm::lgamma(n + 1.0)
}

/// Returns log(a!/b!), which keeps its digits when both numbers are large.
#[inline(always)]
pub fn log_factorial_ratio(a: f64, b: f64) -> f64 {
    if a < TABLED_FACTORIALS as f64 || b < TABLED_FACTORIALS as f64 {
        return log_factorial(a) - log_factorial(b);
    }
    large_log_factorial_ratio(a, b)
}

fn large_log_factorial_ratio(a: f64, b: f64) -> f64 {
    (b + 0.5) * libm::log1p((a - b) / b) + (a - b) * (libm::log(a) - 1.0) + (b - a) / (12.0 * a * b)
}

/// Returns the log of a Poisson probability by Stirling's series, for a count of at least 1,000.
pub fn log_poisson_probability(rate: f64, count: f64) -> f64 {
    (count - rate)
        - count * libm::log1p((count - rate) / rate)
        - 0.5 * libm::log(TAU * count)
        - 1.0 / (12.0 * count)
}

/// The derivative of log |Γ(x)|.
pub fn digamma(x: f64) -> f64 {
    match x {
        ..0.0 => digamma(1.0 - x) - PI / libm::tan(PI * x),
        ..20.0 => digamma(x + 1.0) - x.recip(),
        _ => {
            let small = (x * x).recip();
            x.ln() - 0.5 / x - small * (1.0 / 12.0 - small * (1.0 / 120.0 - small / 252.0))
        }
    }
}

/// The inverse of [`normal_cdf`], for a probability strictly between 0 and 1.
pub fn normal_quantile(probability: f64) -> f64 {
    let log_tail = probability.min(1.0 - probability).ln();
    // log Φ is concave, so Newton's method converges from any start.
    let lower = (0..8).fold(-(-2.0 * log_tail).sqrt(), |x: f64, _| {
        let log = log_normal_cdf(x);
        x - (log - log_tail) * libm::exp(log + 0.5 * x * x + LOG_ROOT_TAU)
    });
    if probability > 0.5 { -lower } else { lower }
}

/// The inverse of [`normal_cdf`] by Acklam's rational approximation, whose relative error is below 1.2e-9.
#[inline]
pub fn quick_normal_quantile(probability: f64) -> f64 {
    let tail = probability.min(1.0 - probability);
    if tail >= 0.02425 {
        let (q, r) = (probability - 0.5, (probability - 0.5) * (probability - 0.5));
        let above = ((((-39.696_830_286_653_76 * r + 220.946_098_424_520_5) * r - 275.928_510_446_968_7)
            * r
            + 138.357_751_867_269)
            * r
            - 30.664_798_066_147_16)
            * r
            + 2.506_628_277_459_239;
        let below = ((((-54.476_098_798_224_06 * r + 161.585_836_858_040_9) * r - 155.698_979_859_886_6)
            * r
            + 66.801_311_887_719_72)
            * r
            - 13.280_681_552_885_72)
            * r
            + 1.0;
        return q * above / below;
    }
    let q = (-2.0 * libm::log(tail)).sqrt();
    let above = ((((-7.784_894_002_430_293e-3 * q - 0.322_396_458_041_136_5) * q - 2.400_758_277_161_838)
        * q
        - 2.549_732_539_343_734)
        * q
        + 4.374_664_141_464_968)
        * q
        + 2.938_163_982_698_783;
    let below = (((7.784_695_709_041_462e-3 * q + 0.322_467_129_070_039_8) * q + 2.445_134_137_142_996) * q
        + 3.754_408_661_907_416)
        * q
        + 1.0;
    (above / below).copysign(probability - 0.5)
}

/// The series and the continued fractions below need about the square root of their shapes in terms.
const MAX_TERMS: u32 = 200_000;

/// Evaluates a₁/(b₁ + a₂/(b₂ + …)) by Lentz's method. `term` gives (aₖ, bₖ).
fn continued_fraction(term: &dyn Fn(f64) -> (f64, f64)) -> f64 {
    const TINY: f64 = 1e-150;
    let nonzero = |value: f64| if value.abs() < TINY { TINY } else { value };
    let (mut value, mut upper, mut lower) = (TINY, TINY, 0.0);
    for k in 1..MAX_TERMS {
        let (a, b) = term(f64::from(k));
        (upper, lower) = (nonzero(b + a / upper), nonzero(b + a * lower).recip());
        value *= upper * lower;
        if (upper * lower - 1.0).abs() < 1e-15 {
            break;
        }
    }
    value
}

/// The regularised incomplete gamma functions P and Q = 1 − P. The smaller one keeps its digits.
pub fn incomplete_gamma(shape: f64, x: f64) -> [f64; 2] {
    if x <= 0.0 {
        return [0.0, 1.0];
    }
    let factor = libm::exp(shape * x.ln() - x - libm::lgamma(shape));
    if x < shape + 1.0 {
        let terms = (1..MAX_TERMS).scan(1.0, |term, k| {
            *term *= x / (shape + f64::from(k));
            Some(*term)
        });
        let lower = (factor / shape * (1.0 + terms.take_while(|&term| term > 1e-17).sum::<f64>())).min(1.0);
        return [lower, 1.0 - lower];
    }
    let term =
        |k: f64| (if k == 1.0 { 1.0 } else { (k - 1.0) * (shape - k + 1.0) }, x + 2.0 * k - 1.0 - shape);
    let upper = (factor * continued_fraction(&term)).min(1.0);
    [1.0 - upper, upper]
}

/// The regularised incomplete beta function at `x`. `complement` is 1 − `x`, given separately to keep its digits.
pub fn incomplete_beta(a: f64, b: f64, x: f64, complement: f64) -> f64 {
    if x <= 0.0 || complement <= 0.0 {
        return f64::from(x > 0.0);
    }
    let lower_tail = |a: f64, b: f64, x: f64, complement: f64| {
        let log_beta = libm::lgamma(a) + libm::lgamma(b) - libm::lgamma(a + b);
        let term = |k: f64| {
            let m = (0.5 * (k - 1.0)).floor();
            let numerator = if k % 2.0 == 0.0 { -(a + m) * (a + b + m) } else { m * (b - m) };
            (if k == 1.0 { 1.0 } else { numerator * x / ((a + k - 2.0) * (a + k - 1.0)) }, 1.0)
        };
        (libm::exp(a * x.ln() + b * complement.ln() - log_beta) / a * continued_fraction(&term)).min(1.0)
    };
    match x < (a + 1.0) / (a + b + 2.0) {
        true => lower_tail(a, b, x, complement),
        false => 1.0 - lower_tail(b, a, complement, x),
    }
}
