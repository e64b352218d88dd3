//! MCMC diagnostics: autocorrelation, effective sample size (Geyer 1992) and split R̂ (Gelman and others 2013).

use numbers::{sample_moments, sum_pairs};

/// Above this R̂, the chains have not mixed.
pub const MAX_R_HAT: f64 = 1.05;

/// Returns the autocorrelation at each of `lags`. The list is empty for a chain that has never moved.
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
/// sequence, on the means of blocks so that a long chain that mixes slowly costs no more than a short one.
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
    // The ESS cannot exceed the number of states that the chain has visited.
    (sample_moments(chain).1.powi(2) / variance_of_mean)
        .min(1.0 + acceptance_rate(chain) * (chain.len() - 1) as f64)
}

/// The share of iterations after the first at which the chain moved.
pub fn acceptance_rate(chain: &[f64]) -> f64 {
    chain.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64 / (chain.len() as f64 - 1.0)
}

/// How well a chain has mixed in one parameter.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Mixing {
    /// The effective sample size.
    pub ess: f64,
    /// Split R̂, which is near 1 if the halves of all the chains agree. It is `None` if no half moved.
    pub r_hat: Option<f64>,
}

impl Mixing {
    /// `draws` has this many chains of equal length, one after another.
    #[doc(hidden)]
    pub fn of(draws: &[f64], chains: usize) -> Self {
        let each = || draws.chunks(draws.len().div_ceil(chains).max(1));
        let (r_hat, mut ess) = (split_r_hat(draws, chains), each().map(effective_size).sum::<f64>());
        // Chains that disagree are worth only as much as the spread of their means shows.
        if chains > 1 && r_hat.is_some_and(|r_hat| r_hat > MAX_R_HAT) {
            let means: Vec<f64> = each().map(|chain| sample_moments(chain).0).collect();
            ess = ess.min(chains as f64 * (sample_moments(draws).1 / sample_moments(&means).1).powi(2));
        }
        Self { ess, r_hat }
    }
}

/// Returns R̂ (Gelman and others 2013, §11.4), with the two halves of each chain as the sequences.
pub fn split_r_hat(draws: &[f64], chains: usize) -> Option<f64> {
    let (length, half) = (draws.len() / chains, draws.len() / chains / 2);
    let halves =
        || draws.chunks_exact(length.max(1)).flat_map(|chain| [&chain[..half], &chain[chain.len() - half..]]);
    halves().any(has_moved).then_some(())?;
    let (means, sds): (Vec<f64>, Vec<f64>) = halves().map(sample_moments).unzip();
    let (within, between) = (numbers::dot(&sds, &sds) / sds.len() as f64, sample_moments(&means).1.powi(2));
    Some((1.0 - 1.0 / half as f64 + between / within).sqrt()).filter(|r_hat| r_hat.is_finite())
}
