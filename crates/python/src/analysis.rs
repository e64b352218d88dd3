//! Simulations from a model, and comparisons of models.

use crate::refusal;
use crate::scenes::Scene;
use particlescope::app::export;
use pyo3::prelude::*;

/// Returns the CSV of every replicate, and a sentence for each replicate that cannot be simulated.
#[pyfunction]
pub fn simulate(py: Python, scene: &Scene) -> PyResult<(String, Vec<String>)> {
    let simulations = export::Simulations::new(scene.0.clone()).map_err(refusal)?;
    let (mut table, mut failures) = (simulations.header(), Vec::new());
    for replicate in 0..simulations.replicates() {
        py.check_signals()?;
        match simulations.rows(replicate) {
            Ok(rows) => table += &rows,
            Err(why) => failures.push(why),
        }
    }
    match failures.len() < simulations.replicates() {
        true => Ok((table, failures)),
        false => Err(refusal(&failures[0])),
    }
}

/// Returns the CSV of a comparison, and its verdict.
#[pyfunction]
pub fn compare(names: Vec<String>, results: Vec<String>, by_step: bool) -> PyResult<(String, String)> {
    let table = export::compare(&names, &results).map_err(refusal)?;
    Ok((if by_step { table.by_step } else { table.summary }, table.verdict))
}
