//! Sharing a budget of particles among the generations (Lee & Whiteley, §5.1).
//!
//! The variance is Σ v_p / N_p, which for a fixed Σ N_p is least when N_p is proportional to √v_p.

use crate::scene::MAX_PARTICLES;

/// Particle numbers with a mean of `mean`, but for rounding and the limits of 2 and a million.
pub fn optimal(terms: &[f64], mean: usize) -> Vec<usize> {
    allocate(terms, mean, f64::MIN_POSITIVE)
}

/// As `optimal`, from terms that a run with `mean` particles estimated. Those may be too small by chance, so
/// none counts for less than the paper's 2/log₂ N.
pub fn from_pilot(terms: &[f64], mean: usize) -> Vec<usize> {
    allocate(terms, mean, 2.0 / (mean as f64).log2())
}

fn allocate(terms: &[f64], mean: usize, floor: f64) -> Vec<usize> {
    let roots = terms.iter().map(|term| term.max(floor).sqrt());
    let per_root = mean as f64 * terms.len() as f64 / roots.clone().sum::<f64>();
    roots.map(|root| ((root * per_root).round() as usize).clamp(2, MAX_PARTICLES)).collect()
}

/// Σ term_p / N_p: the variance or the bias that these terms predict, to first order.
pub fn over_particles(terms: &[f64], particles: impl Fn(usize) -> usize) -> f64 {
    terms.iter().enumerate().map(|(step, term)| term / particles(step) as f64).sum()
}
