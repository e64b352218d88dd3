//! Sampling and densities for scalar Gaussian transitions.

use engine::model::Normal;
use engine::{Cloud, Random};
use std::hint::black_box;

/// Draws each state from `distribution(i)`.
#[inline]
pub fn sample(states: &mut [f64], random: &mut Random, distribution: impl Fn(usize) -> Normal) {
    random.fill_normal(states);
    for (particle, state) in states.iter_mut().enumerate() {
        let Normal { mean, sd } = distribution(particle);
        *state = mean + sd * *state;
    }
}

/// Draws each state from `initial` at step 0, and afterwards as `factor` times its parent plus noise of this sd.
pub fn sample_autoregression(
    initial: Normal,
    factor: f64,
    sd: f64,
    parents: Option<&Cloud>,
    states: &mut Cloud,
    random: &mut Random,
) {
    let states = states.component_mut(0);
    let Some(parents) = parents else { return sample(states, random, |_| initial) };
    random.fill_normal(states);
    numbers::update(states, parents.component(0), |noise, parent| parent * factor + noise * sd);
}

/// Writes the log transition densities that match `sample_autoregression`.
pub fn log_autoregression(
    initial: Normal,
    factor: f64,
    sd: f64,
    parents: Option<&Cloud>,
    states: &Cloud,
    out: &mut [f64],
) {
    let Some(parents) = parents else { return initial.log_densities(states.component(0), out) };
    let (peak, precision) = (Normal::new(0.0, sd).log_density(0.0), sd.recip());
    out.copy_from_slice(states.component(0));
    numbers::update(
        out,
        parents.component(0),
        #[inline(always)]
        |state, parent| {
            let z = (state - parent * factor) * precision;
            peak - z * z * 0.5
        },
    );
}

/// Draws each state from `initial` at step 0, and from `transition(parent)` afterwards.
#[inline]
pub fn sample_transition(
    initial: Normal,
    transition: impl Fn(f64) -> Normal,
    parents: Option<&Cloud>,
    states: &mut Cloud,
    random: &mut Random,
) {
    let states = states.component_mut(0);
    match parents {
        None => sample(states, random, |_| initial),
        Some(parents) => {
            let parents = &parents.component(0)[..states.len()];
            sample(states, random, |particle| transition(parents[particle]));
        }
    }
}

/// Draws each state from `guide(prior(i))`, and writes log f/q.
#[inline]
pub fn sample_proposal(
    prior: impl Fn(usize) -> Normal,
    guide: impl Fn(Normal) -> Normal,
    states: &mut [f64],
    log_ratios: &mut [f64],
    random: &mut Random,
) {
    random.fill_normal(states);
    // The sds are often the same for every particle.
    let (mut narrowing, mut log_narrowing) = (1.0, 0.0);
    for (particle, (state, log_ratio)) in states.iter_mut().zip(log_ratios).enumerate() {
        let (prior, noise) = (prior(particle), *state);
        let proposal = guide(prior);
        *state = proposal.mean + proposal.sd * noise;
        let prior_noise = (*state - prior.mean) / prior.sd;
        if proposal.sd / prior.sd != narrowing {
            narrowing = proposal.sd / prior.sd;
            // Without `black_box`, the compiler takes the log before the test, for every particle.
            log_narrowing = black_box(narrowing).ln();
        }
        *log_ratio = 0.5 * (noise * noise - prior_noise * prior_noise) + log_narrowing;
    }
}
