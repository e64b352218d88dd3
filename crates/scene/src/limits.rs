//! The memory limits that a scene is checked against before anything is allocated. WebAssembly has 4 GB at most.

use super::{Scene, SceneError};
use engine::model::Description;
use engine::run::FilterSettings;
use engine::smoothing::History;
use models::BuiltModel;
use numbers::text::count;

pub const MAX_REPLICATES: usize = 100_000;
/// The most nodes in a genealogy, at 12 bytes a node and with room for growth between prunings.
const MAX_TREE_NODES: f64 = 120e6;
/// The most numbers in a cloud. A filter holds two clouds, at 8 bytes a number.
const MAX_CLOUD_NUMBERS: f64 = 40e6;
const MAX_RESULT_NUMBERS: f64 = 60e6;

/// Checks that a genealogy fits in memory. `thins` says that every generation comes from multinomial resampling.
/// Another scheme may keep every lineage alive.
pub fn check_tree(settings: &FilterSettings, generations: usize, thins: bool) -> Result<(), SceneError> {
    let generations = generations as f64;
    // At most about 2N/(k + 2) lineages reach back k generations, and the tree is pruned after growing by half.
    let nodes_each = if thins { 1.5 * (1.0 + 2.0 * (1.0 + generations / 2.0).ln()) } else { generations };
    let most = (MAX_TREE_NODES / nodes_each) as usize;
    if settings.particles.largest() > most {
        let problem = format!(
            "must be at most {} for this genealogy to fit in memory; lower it, use fewer steps, or use multinomial resampling at every step",
            count(most)
        );
        return Err(SceneError::new("method.particles", problem));
    }
    Ok(())
}

/// Checks the memory of a method that keeps every particle of every step.
pub fn check_history(particles: usize, steps: usize, model: &BuiltModel) -> Result<(), SceneError> {
    let most = (History::MAX_BYTES / History::size(1, steps, model.describe().states.len())) as usize;
    if particles > most {
        let problem = format!(
            "must be at most {} for every step's particles to fit in memory; lower it or use fewer steps",
            count(most)
        );
        return Err(SceneError::new("method.particles", problem));
    }
    Ok(())
}

pub(super) fn check_clouds(scene: &Scene, model: &Description) -> Result<(), SceneError> {
    let (particles, mut dimension) = (scene.method.algorithm().effort().particles, model.states.len());
    // A Rao-Blackwellised particle also holds a triangular matrix.
    if scene.method.name() == engine::reduction::Reduction::RaoBlackwell.name() {
        dimension += dimension.min(24) * (dimension.min(24) + 1) / 2;
    }
    if particles as f64 * dimension as f64 > MAX_CLOUD_NUMBERS {
        let problem = format!(
            "asks for {} particles of {} components, and only {} of those fit in memory; lower it or the dimension",
            count(particles),
            count(dimension),
            count(MAX_CLOUD_NUMBERS as usize / dimension)
        );
        let is_pairs = matches!(scene.method, super::Method::Pairs(_));
        return Err(SceneError::new(if is_pairs { "method.pairs" } else { "method.particles" }, problem));
    }
    Ok(())
}

pub(super) fn check_result(scene: &Scene, model: &Description) -> Result<(), SceneError> {
    let dimension = model.states.len();
    let predicted_steps = usize::from(scene.diagnostics) * scene.data.steps()
        + scene.forecast.as_ref().map_or(0, |forecast| forecast.steps);
    let numbers_each_step = 2 * dimension + 2 + 3 * usize::from(scene.variance.is_some());
    let (algorithm, steps) = (scene.method.algorithm(), scene.data.steps());
    let numbers = algorithm.result_size().unwrap_or(steps * numbers_each_step)
        + usize::from(algorithm.smooths()) * steps * (2 * dimension + 1)
        + predicted_steps * 8 * (dimension + model.observations.len());
    let most = (MAX_RESULT_NUMBERS / numbers as f64) as usize;
    if scene.replicates > most {
        let problem = format!(
            "must be at most {} for the result to fit in memory; lower it or use fewer steps",
            count(most)
        );
        return Err(SceneError::new("replicates", problem));
    }
    Ok(())
}
