//! Special functions that stay accurate far into their tails.

use super::LOG_ROOT_TAU;
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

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
