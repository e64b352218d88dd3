//! Forecasts of the state and the observations, many steps after the data.

use super::{Member, normalised};
use crate::exact::{kalman, kalman_predictions};
use crate::filter::InvalidSummary;
use crate::model::{Marginal, Normal, Observations, StateSpace};
use crate::{Cloud, Random, Stopped};
use serde::{Deserialize, Serialize};

/// A small filter's particles are copied until there are this many, so that the outer quantiles are not too noisy.
const MIN_PATHS: usize = 4000;

/// The data up to a forecast's origin, and then the steps to forecast, with their covariates and times.
#[derive(Clone)]
pub struct Future {
    pub observations: Observations,
    /// The first step to forecast.
    pub first: usize,
}

/// Both lists run over the horizons, and then over the components or the series.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Forecast {
    pub states: Vec<Vec<Marginal>>,
    pub observations: Vec<Vec<Marginal>>,
}

/// Simulates a path from each particle, a step at a time.
pub struct Forecaster {
    members: Vec<Member>,
    /// For each member, the observations that its particles drew at the latest step.
    drawn: Vec<Option<Cloud>>,
    random: Random,
    pub forecast: Forecast,
    /// The paths that were dropped because the model is not defined for them.
    pub invalid: InvalidSummary,
}

impl Forecaster {
    /// The weights of all the members together must sum to 1. `stream` is not advanced.
    pub fn new(mut members: Vec<Member>, stream: &Random) -> Self {
        let copies =
            MIN_PATHS.div_ceil(members.iter().map(|member| member.weights.len()).sum::<usize>().max(1));
        for Member { states, weights, .. } in members.iter_mut().filter(|_| copies > 1) {
            let indices: Vec<u32> = (0..weights.len() as u32).cycle().take(copies * weights.len()).collect();
            *weights = indices.iter().map(|&index| weights[index as usize] / copies as f64).collect();
            states.iter_mut().for_each(|states| states.gather(&states.clone(), &indices));
        }
        let (drawn, random) = (vec![None; members.len()], stream.branch(1));
        Self { members, drawn, random, forecast: Forecast::default(), invalid: InvalidSummary::default() }
    }

    pub fn is_finished(&self, future: &Future) -> bool {
        future.first + self.forecast.states.len() >= future.observations.steps()
    }

    /// Forecasts one more step. After a failure, the earlier horizons stand.
    pub fn advance(&mut self, future: &Future) -> Result<(), Stopped> {
        let index = future.first + self.forecast.states.len();
        let mut lost = None::<crate::filter::InvalidShare>;
        for (member, drawn) in self.members.iter_mut().zip(&mut self.drawn) {
            let (predictions, invalid) =
                member.advance(future.observations.step(index), drawn.take(), &mut self.random)?;
            *drawn = Some(predictions.draws);
            if let Some(mut invalid) = invalid {
                invalid.share += lost.as_ref().map_or(0.0, |lost| lost.share);
                lost = Some(invalid);
            }
        }
        self.invalid.count_step();
        lost.iter().for_each(|lost| self.invalid.add(index, lost));
        let weights = normalised(self.members.iter().flat_map(|member| &member.weights).copied().collect());
        let weights = weights.ok_or_else(|| {
            let reason = lost.map(|lost| format!(", because {}", lost.reason)).unwrap_or_default();
            Stopped::new(index, format!("no path of the forecast is valid{reason}"))
        })?;
        let summarise = |clouds: Vec<&Cloud>| {
            let pooled = |component: usize| {
                let values: Vec<f64> =
                    clouds.iter().flat_map(|cloud| cloud.component(component)).copied().collect();
                Marginal::of_sample(&values, &weights)
            };
            (0..clouds[0].dimension())
                .map(pooled)
                .collect::<Option<Vec<_>>>()
                .ok_or_else(|| Stopped::new(index, "the forecast has grown too large to represent"))
        };
        let states = summarise(self.members.iter().flat_map(|member| &member.states).collect())?;
        self.forecast.observations.push(summarise(self.drawn.iter().flatten().collect())?);
        self.forecast.states.push(states);
        Ok(())
    }

    pub fn finish(&mut self, future: &Future) -> Result<(), Stopped> {
        while !self.is_finished(future) {
            self.advance(future)?;
        }
        Ok(())
    }
}

/// Returns the Kalman filter's forecast, which is its filter at steps with no observation.
pub fn exact_forecast(model: &dyn StateSpace, Future { observations, first }: &Future) -> Option<Forecast> {
    // The filter would take the last real observation as the previous one at every horizon.
    (!model.describe().reads_previous || observations.steps() == first + 1).then_some(())?;
    let (filter, predictions) = (kalman(model, observations)?, kalman_predictions(model, observations)?);
    let states = filter.steps[*first..].iter().map(|step| {
        step.mean
            .iter()
            .zip(&step.sd)
            .map(|(&mean, &sd)| Marginal::of_normal(Normal::new(mean, sd)))
            .collect()
    });
    let observed = predictions[*first..]
        .iter()
        .map(|step| step.iter().map(|&distribution| Marginal::of_distribution(distribution?)).collect());
    Some(Forecast { states: states.collect(), observations: observed.collect::<Option<_>>()? })
}
