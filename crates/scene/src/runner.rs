//! Runs a scene into its result.

use super::result::{Estimates, Exact, RunResult};
use super::{Problem, Scene, SceneError, limits};

/// Runs every replicate of a scene, and works out its exact answers.
pub fn run(scene: &Scene) -> Result<RunResult, SceneError> {
    let problem = Problem::for_result(scene.clone())?;
    let runs = (0..scene.replicates).map(|replicate| problem.replicate(replicate)).collect();
    Ok(RunResult { scene: scene.clone(), runs, exact: problem.exact() })
}

impl Problem {
    /// Refuses a scene whose whole result would not fit in memory.
    pub fn for_result(scene: Scene) -> Result<Self, SceneError> {
        let problem = Self::new(scene)?;
        limits::check_result(&problem.scene, problem.description.states.len())?;
        Ok(problem)
    }

    pub fn replicate(&self, replicate: usize) -> Estimates {
        self.scene.method.algorithm().run(self, self.stream(replicate))
    }

    pub fn exact(&self) -> Option<Exact> {
        self.scene.exact.then(|| self.scene.method.algorithm().exact(self))?
    }
}
