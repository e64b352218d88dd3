//! Predictions of observations: one step ahead, to check a model, and many steps ahead, to forecast.
//!
//! Both move a copy of a filter's particles by the transition f, with a random stream of their own. The filter's own
//! numbers are therefore the same with them and without them, and a guided filter's proposal does not affect them.

mod checks;
mod forecast;
mod posterior;
mod residuals;

pub use checks::{Checker, StepCheck, exact_checks};
pub use forecast::{Forecast, Forecaster, Future, exact_forecast};
pub use posterior::{members_of_draws, members_of_smc2};
pub use residuals::{Residuals, summary_statistics};

use crate::filter::InvalidShare;
use crate::model::{Predictions, RunState, StateSpace, Step};
use crate::{Cloud, Random, Stopped};
use std::sync::Arc;

/// Weighted particles, with the model that moves them. A posterior is a list of these.
#[derive(Clone)]
pub struct Member {
    pub model: Arc<dyn StateSpace>,
    /// The particles, which are `None` before step 0.
    pub states: Option<Cloud>,
    pub weights: Vec<f64>,
}

impl Member {
    pub fn of_filter(model: Arc<dyn StateSpace>, filter: &crate::Filter) -> Self {
        Self { model, states: Some(filter.states().clone()), weights: filter.weights().to_vec() }
    }

    /// Moves the particles to `step`, and draws their observations. An invalid particle gets weight 0, and the weights
    /// are not normalised again. `previous` has each particle's own latest observations.
    fn advance(
        &mut self,
        step: Step,
        previous: Option<Cloud>,
        random: &mut Random,
    ) -> Result<(Predictions, Option<InvalidShare>), Stopped> {
        let (description, run, count) = (self.model.describe(), RunState::default(), self.weights.len());
        run.particle_values.borrow_mut().previous = previous;
        let (step, mut states) = (step.in_run(&run), Cloud::new(description.states.len(), count));
        let mut predictions = Predictions::new(description.observations.len(), count);
        self.model.sample_transition(step, self.states.as_ref(), &mut states, random);
        match self.model.capabilities().observation_sampler {
            Some(sampler) => sampler.predict(step, self.states.as_ref(), &states, &mut predictions, random),
            None => step.fail(|| "the model cannot draw its observations".to_owned()),
        }
        if let Some(reason) = run.take_fault() {
            return Err(Stopped::new(step.index, reason));
        }
        let invalid = run.take_invalid().map(|invalid| {
            let [below, at_most] = &mut predictions.below;
            [&mut predictions.draws, below, at_most]
                .into_iter()
                .for_each(|cloud| invalid.replace_states(cloud));
            let share = invalid.indices().map(|particle| std::mem::take(&mut self.weights[particle])).sum();
            InvalidShare { share, reason: invalid.reason }
        });
        self.states = Some(states);
        Ok((predictions, invalid))
    }
}

/// Returns the weights divided by their sum, or `None` if they are all 0.
fn normalised(mut weights: Vec<f64>) -> Option<Vec<f64>> {
    let total = Some(numbers::sum(&weights)).filter(|&total| total > 0.0)?;
    weights.iter_mut().for_each(|weight| *weight /= total);
    Some(weights)
}
