//! Simulated series as CSV, with a row for each replicate and step.

use super::line;
use engine::model::{Description, Names};
use scene::{Problem, Scene, SceneError};
use serde_json::json;

pub struct Simulations(Problem);

/// A model that gives no names calls its state x and its series y.
fn column_names(names: &Names, unnamed: &Names, symbol: &str) -> Vec<String> {
    if names == unnamed { vec![symbol.to_owned()] } else { names.iter().map(super::plain_text).collect() }
}

impl Simulations {
    pub fn new(scene: Scene) -> Result<Self, SceneError> {
        let problem = Problem::new(Scene { model: scene.model.unfocused(), ..scene })?;
        match problem.description.has_data && problem.scene.has_model() {
            true => Ok(Self(problem)),
            false => Err(SceneError::new(
                "model.name",
                "must be a model with observations, so that it can be simulated",
            )),
        }
    }

    pub fn replicates(&self) -> usize {
        self.0.scene.replicates
    }

    pub fn header(&self) -> String {
        let (description, unnamed) = (&self.0.description, Description::SCALAR);
        let names = [
            vec!["replicate".to_owned(), "step".to_owned()],
            column_names(&description.states, &unnamed.states, "x"),
            column_names(&description.observations, &unnamed.observations, "y"),
        ];
        line(names.concat())
    }

    /// Returns one replicate's rows. Fails with a sentence if that replicate cannot be simulated.
    pub fn rows(&self, replicate: usize) -> Result<String, String> {
        let dataset = self.0.simulate(replicate).map_err(|why| format!("Replicate {replicate} {why}."))?;
        let written = |&value: &f64| {
            if value.is_nan() {
                String::new()
            } else {
                json!(value).to_string().trim_end_matches(".0").to_owned()
            }
        };
        let steps =
            dataset.truth.iter().flat_map(|truth| truth.iter()).zip(dataset.observations.rows()).enumerate();
        let row = |(step, (state, observed)): (usize, (&Vec<f64>, &[f64]))| {
            line(
                [replicate.to_string(), step.to_string()]
                    .into_iter()
                    .chain(state.iter().chain(observed).map(written)),
            )
        };
        Ok(steps.map(row).collect())
    }
}
