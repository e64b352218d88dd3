//! A run's numbers, as JSON and as tidy CSV.

mod comparison;
mod csv;
mod particles;
mod simulations;

pub use comparison::{ComparisonTable, compare};
pub use csv::{MINUS_INFINITY, line, plain_text, row, tidy};
pub use simulations::Simulations;

use engine::diagnostics::Diagnostic;
use scene::{Data, ResultBuilder, Scene, SceneError};
use serde_json::{Value, json};

/// The most particles that are exported, counted over all the steps.
pub const MAX_PARTICLES: usize = 100_000;

/// Returns the result of the scene's first replicate, with the data, and with every particle if there are few enough.
pub fn numbers(scene: Scene) -> Result<Value, SceneError> {
    numbers_and_warnings(scene).map(|(numbers, _)| numbers)
}

/// Returns the same numbers as tidy CSV, and the run's warnings.
pub fn table(scene: Scene) -> Result<(String, Vec<Diagnostic>), SceneError> {
    numbers_and_warnings(scene).map(|(numbers, warnings)| (tidy(&numbers), warnings))
}

fn numbers_and_warnings(scene: Scene) -> Result<(Value, Vec<Diagnostic>), SceneError> {
    let mut builder = ResultBuilder::new(Scene { replicates: 1, ..scene })?;
    let result = builder.run_all();
    let mut numbers = json!(result);
    let problem = &builder.problem;
    if problem.description.has_data {
        numbers["data"] = json!(Data::Values(problem.data.clone()));
    }
    if let Some(particles) = particles::particles(problem) {
        numbers["particles"] = particles;
    }
    Ok((numbers, result.runs[0].diagnostics().to_vec()))
}
