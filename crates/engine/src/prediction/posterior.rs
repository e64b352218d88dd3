//! The particles from which a forecast starts when the parameters are uncertain.

use super::Member;
use crate::filter::Resampler;
use crate::inference::PosteriorTarget;
use crate::inference::smc2::Smc2;
use crate::model::StateSpace;
use crate::{Cloud, Filter, Random, Resampling};
use numbers::evenly_spaced;
use std::sync::Arc;

/// The most draws of the parameters that a forecast is mixed over.
const MAX_DRAWS: usize = 400;
/// The number of states that are drawn for each.
const PATHS_EACH: usize = 10;

fn resampled(model: Arc<dyn StateSpace>, filter: &Filter, mass: f64, random: &mut Random) -> Member {
    let (mut chosen, mut states) = (Vec::new(), Cloud::default());
    Resampler::new(Resampling::Multinomial).resample(filter.weights(), PATHS_EACH, random, &mut chosen);
    states.gather(filter.states(), &chosen);
    Member { model, states: Some(states), weights: vec![mass / PATHS_EACH as f64; PATHS_EACH] }
}

/// Runs a filter for evenly spaced iterations of a chain. `draws` has the kept values of each unknown. An iteration
/// whose filter stops is left out.
pub fn members_of_draws(
    target: &PosteriorTarget,
    draws: &[Vec<f64>],
    particles: usize,
    stream: &Random,
) -> Vec<Member> {
    let (mut random, iterations) = (stream.branch(2), evenly_spaced(draws[0].len(), MAX_DRAWS));
    let mass = (iterations.clone().count() as f64).recip();
    let member = |iteration: usize| {
        let model = target.model_at(&draws.iter().map(|values| values[iteration]).collect::<Vec<_>>())?;
        let filter = target.run_filter(model.clone(), particles, random.fork(), |_| ());
        filter.log_likelihood().is_finite().then(|| resampled(model.model, &filter, mass, &mut random))
    };
    iterations.filter_map(member).collect()
}

/// Resamples the θ-particles, each of which already has a filter.
pub fn members_of_smc2(sampler: &Smc2, stream: &Random) -> Vec<Member> {
    let (mut random, mut chosen) = (stream.branch(2), Vec::new());
    Resampler::new(Resampling::Systematic).resample(
        sampler.weights.normalised(),
        MAX_DRAWS,
        &mut random,
        &mut chosen,
    );
    let member = |&index: &u32| {
        let theta = &sampler.thetas[index as usize];
        Some(resampled(theta.model()?, theta.filter()?, (MAX_DRAWS as f64).recip(), &mut random))
    };
    chosen.iter().filter_map(member).collect()
}
