//! Draws a hidden path and its observations from a model.

use super::Dataset;
use crate::Cloud;
use crate::model::{Controller, Inputs, Observations, RunState, StateSpace, Step};
use crate::random::{Purpose, Random};
use std::sync::Arc;

/// A sudden change of the true state, of which the filter knows nothing.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Jump {
    pub step: usize,
    pub state: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Simulation {
    pub steps: usize,
    pub seed: u64,
    /// The covariates and the times. A vehicle drives itself after its commands end.
    pub inputs: Inputs,
    /// The jumps, which only a vehicle can have.
    pub jumps: Vec<Jump>,
}

impl Simulation {
    pub fn new(steps: usize, seed: u64, inputs: Inputs) -> Self {
        Self { steps, seed, inputs, jumps: Vec::new() }
    }

    /// Simulates the data. A longer series from the same seed starts with the shorter one. An error is the rest of a
    /// sentence.
    pub fn run(&self, model: &dyn StateSpace) -> Result<Dataset, String> {
        self.run_with(model, model.vehicle().map(|vehicle| vehicle.tour()))
    }

    /// Simulates the data with a controller for the vehicle, and ends early if the vehicle arrives.
    pub fn run_with(
        &self,
        model: &dyn StateSpace,
        controller: Option<Controller>,
    ) -> Result<Dataset, String> {
        self.draw(model, controller, Random::for_purpose(self.seed, Purpose::Data))
    }

    /// Simulates from this random stream, in place of the stream of `seed`.
    pub fn draw(
        &self,
        model: &dyn StateSpace,
        mut controller: Option<Controller>,
        mut random: Random,
    ) -> Result<Dataset, String> {
        let description = model.describe();
        let sampler = model.capabilities().observation_sampler;
        if sampler.is_none() && description.has_data {
            return Err("needs a model that can draw its observations".to_owned());
        }
        let state_of_run = RunState::default();
        let mut observations =
            Observations::new(description.observations.len(), Vec::new(), self.inputs.clone());
        let (mut truth, mut commands) = (Vec::<Vec<f64>>::new(), Vec::new());
        for index in 0..self.steps {
            let (given, parent) = (observations.step(index), truth.last().map(Vec::as_slice));
            let command =
                match (controller.as_mut().filter(|_| index >= self.inputs.steps().unwrap_or(0)), parent) {
                    (None, _) => Some(given.inputs.to_vec()),
                    (Some(_), None) => Some(vec![0.0; description.inputs.len()]),
                    (Some(controller), Some(parent)) => controller(parent),
                };
            let Some(command) = command else { break };
            let step = Step { inputs: &command, ..given }.in_run(&state_of_run);
            let moved = move_truth(model, step, parent, &mut random);
            let state =
                self.jumps.iter().rfind(|jump| jump.step == index).map_or(moved, |jump| jump.state.clone());
            // A model without data gets a placeholder, which it never reads.
            let observation = sampler.map_or_else(
                || vec![0.0],
                |sampler| sampler.sample_observation(step, parent, &state, &mut random),
            );
            if let Some(fault) =
                state_of_run.take_invalid().map(|invalid| invalid.reason).or(state_of_run.take_fault())
            {
                return Err(format!("stops at step {index}: {fault}"));
            }
            // An observation is missing if it needs a covariate that is missing.
            let may_be_missing = command.iter().any(|input| input.is_nan());
            let observed = observation.iter().filter(|value| !(may_be_missing && value.is_nan()));
            if !state.iter().chain(observed).all(|value| value.abs() <= crate::allowed::HUGE) {
                return Err(format!(
                    "overflows at step {index} under this model; change its parameters or use fewer steps"
                ));
            }
            observations.push(&observation);
            truth.push(state);
            commands.push(command);
        }
        if controller.is_some() {
            let column = |(input, name): (usize, &str)| {
                (name.to_owned(), commands.iter().map(|command| command[input]).collect())
            };
            observations.inputs =
                self.inputs.with_columns(description.inputs.iter().enumerate().map(column).collect());
        }
        let observations = Arc::new(observations);
        Ok(Dataset {
            observations,
            truth: description.has_data.then(|| truth.into()),
            labels: None,
            name: None,
        })
    }
}

fn move_truth(model: &dyn StateSpace, step: Step, parent: Option<&[f64]>, random: &mut Random) -> Vec<f64> {
    if let Some(vehicle) = model.vehicle() {
        return vehicle.move_truth(step, parent, random);
    }
    let mut cloud = Cloud::new(parent.map_or_else(|| model.describe().states.len(), <[f64]>::len), 1);
    model.sample_transition(step, parent.map(|parent| Cloud::repeat(parent, 1)).as_ref(), &mut cloud, random);
    cloud.state(0)
}
