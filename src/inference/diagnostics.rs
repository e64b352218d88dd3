//! How well a Markov chain mixes.

use crate::numeric::{sample_moments, sum_pairs};

/// At each of `lags`. A chain that has never moved has none.
pub fn autocorrelations(chain: &[f64], lags: impl Iterator<Item = usize>) -> Vec<f64> {
    let mean = sample_moments(chain).0;
    let covariance =
        |lag: usize| sum_pairs(&chain[..chain.len() - lag], &chain[lag..], |a, b| (a - mean) * (b - mean));
    let variance = covariance(0);
    lags.take_while(|&lag| lag < chain.len() && has_moved(chain))
        .map(|lag| covariance(lag) / variance)
        .collect()
}

fn has_moved(chain: &[f64]) -> bool {
    chain.iter().any(|&value| value != chain[0])
}

/// The number of independent draws that would give the chain's mean as precisely. It uses Geyer's initial positive
/// sequence, on the means of blocks so that a long, sticky chain costs no more than a short one.
pub fn effective_size(chain: &[f64]) -> f64 {
    if !has_moved(chain) {
        return chain.len().min(1) as f64;
    }
    let blocks: Vec<f64> =
        chain.chunks_exact(chain.len().div_ceil(1000)).map(|block| sample_moments(block).0).collect();
    let pair =
        |pair: usize| autocorrelations(&blocks, [2 * pair, 2 * pair + 1].into_iter()).iter().sum::<f64>();
    let time = 2.0 * (0..blocks.len() / 2).map(pair).take_while(|&sum| sum > 0.0).sum::<f64>() - 1.0;
    let variance_of_mean = sample_moments(&blocks).1.powi(2) * time.max(1.0) / blocks.len() as f64;
    // A chain is worth no more than the states that it has visited.
    (sample_moments(chain).1.powi(2) / variance_of_mean)
        .min(1.0 + acceptance_rate(chain) * (chain.len() - 1) as f64)
}

/// The share of iterations after the first at which the chain moved.
pub fn acceptance_rate(chain: &[f64]) -> f64 {
    chain.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64 / (chain.len() as f64 - 1.0)
}
