//! Runs a scene into its result.

use super::comparison::against_exact;
use super::result::{Estimates, Exact, RunResult};
use super::{Problem, Scene, SceneError, limits};
use engine::diagnostics::Diagnostic;
use serde_json::json;
use std::cell::OnceCell;

/// Runs every replicate of a scene, and computes its exact answers.
pub fn run(scene: &Scene) -> Result<RunResult, SceneError> {
    Ok(ResultBuilder::new(scene.clone())?.run_all())
}

/// Assembles a scene's result, either whole or as JSON a piece at a time.
///
/// The JSON is [`Self::json_opening`], then [`Self::json_run`] for each replicate, and then [`Self::json_closing`].
/// Separate builders may run the replicates, so several threads can share one result.
pub struct ResultBuilder {
    pub problem: Problem,
    exact: OnceCell<Option<Exact>>,
    /// The highest [`Problem::unbiased_log_estimate`] of the runs so far. The exact answers are checked against it.
    pub highest_estimate: f64,
}

impl ResultBuilder {
    /// Refuses a scene whose whole result would not fit in memory.
    pub fn new(scene: Scene) -> Result<Self, SceneError> {
        let problem = Problem::new(scene)?;
        limits::check_result(&problem.scene, &problem.description)?;
        Ok(Self { problem, exact: OnceCell::new(), highest_estimate: f64::NEG_INFINITY })
    }

    fn exact(&self) -> Option<&Exact> {
        self.exact.get_or_init(|| self.problem.exact()).as_ref()
    }

    /// Returns the log estimate above which a run refutes the exact answers.
    pub fn highest_credible(&self) -> f64 {
        self.exact().map_or(f64::INFINITY, Exact::highest_credible)
    }

    /// Runs one replicate, and adds the warnings that need the exact answers.
    pub fn run(&mut self, replicate: usize) -> Estimates {
        let (exact, run) = (self.exact(), self.problem.replicate(replicate));
        let diagnostics =
            exact.filter(|_| run.stopped.is_none()).map(|exact| against_exact(&self.problem, &run, exact));
        self.highest_estimate = self.highest_estimate.max(self.problem.unbiased_log_estimate(&run));
        run.warn(diagnostics.unwrap_or_default())
    }

    pub fn run_all(&mut self) -> RunResult {
        let runs = (0..self.problem.scene.replicates).map(|replicate| self.run(replicate)).collect();
        self.with_runs(runs)
    }

    fn with_runs(&self, runs: Vec<Estimates>) -> RunResult {
        let (exact, no_exact) = self.problem.checked_exact(self.exact().cloned(), self.highest_estimate);
        RunResult { scene: self.problem.scene.clone(), runs, exact, no_exact }
    }

    /// Returns the result's JSON up to its first run. The exact answers are not computed for this.
    pub fn json_opening(&self) -> String {
        let scene = self.problem.scene.clone();
        split_at_runs(&RunResult { scene, runs: Vec::new(), exact: None, no_exact: None }).0
    }

    /// Returns a replicate's JSON, after a comma unless it is the first.
    pub fn json_run(replicate: usize, run: &Estimates) -> String {
        let separator = if replicate > 0 { "," } else { "" };
        separator.to_owned() + &serde_json::to_string(run).expect("a run is plain data")
    }

    /// Returns the result's JSON after its last run.
    pub fn json_closing(&self) -> String {
        split_at_runs(&self.with_runs(Vec::new())).1
    }
}

/// Splits the JSON of a result that has no runs, at the place where the runs belong.
fn split_at_runs(result: &RunResult) -> (String, String) {
    const START_OF_RUNS: &str = r#","runs":["#;
    let mut opening = json!(result).to_string();
    // The search starts from the end, since the scene may have a covariate with this name.
    let start = opening.rfind(START_OF_RUNS).expect("a result has runs");
    let closing = opening.split_off(start + START_OF_RUNS.len());
    (opening, closing)
}

impl Problem {
    pub fn replicate(&self, replicate: usize) -> Estimates {
        let mut run = self.scene.method.algorithm().run(self, self.stream(replicate));
        self.restore_order(run.mean.as_deref_mut().unwrap_or_default());
        for rows in [&mut run.sd, &mut run.smoothed_mean, &mut run.smoothed_sd].into_iter().flatten() {
            self.restore_order(rows);
        }
        self.restore_order_of_predictions(&mut run.quantiles, &mut run.forecast);
        run.stopped = run.stopped.map(|stopped| self.explained(&stopped));
        let stopped = run.stopped.as_ref().map(Diagnostic::stopped);
        run.warn(stopped)
    }

    pub fn exact(&self) -> Option<Exact> {
        let mut exact = self.scene.exact.then(|| self.scene.method.algorithm().exact(self))??;
        for rows in [
            Some(&mut exact.mean),
            Some(&mut exact.sd),
            exact.smoothed_mean.as_mut(),
            exact.smoothed_sd.as_mut(),
        ]
        .into_iter()
        .flatten()
        {
            self.restore_order(rows);
        }
        self.restore_order_of_predictions(&mut exact.quantiles, &mut exact.forecast);
        Some(exact)
    }

    /// Returns `None` if there is an exact answer, or the scene skips it.
    pub fn why_no_exact(&self, exact: Option<&Exact>) -> Option<String> {
        (self.scene.exact && exact.is_none()).then(|| self.why_no_exact_answer())
    }

    /// A result lists the components in the model's own order, whichever are in focus.
    pub fn restore_order<T: Copy>(&self, rows: &mut [Vec<T>]) {
        let Some(order) = self.scene.model.order() else { return };
        for row in rows {
            order.iter().zip(row.clone()).for_each(|(&component, value)| row[component] = value);
        }
    }
}
