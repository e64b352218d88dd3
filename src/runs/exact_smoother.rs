//! The exact filter and the exact smoother, against which the methods that smooth are measured.

use super::Run;
use crate::jobs::{Clock, Job, JobId, Jobs, Message, Schedule, Task, Track, Work};
use engine::exact::cross_check::REFUTED;
use engine::model::{Proposal, Quantiles};
use engine::run::FilterSettings;
use engine::smoothing::Smoothed;
use scene::Problem;
use serde::{Deserialize, Serialize};
use std::iter::once_with;
use std::sync::LazyLock;

#[derive(Default, Serialize, Deserialize)]
pub struct ExactSmoothing {
    pub filter: Track,
    pub smoother: Track,
    pub log_likelihood: Option<f64>,
    /// The reason why the tracks are empty, unless the scene asked for no exact answer.
    pub why_none: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct SolveSmoother;

fn solve(problem: &Problem) -> ExactSmoothing {
    let (model, steps) = (problem.guided(), Schedule::new(problem.steps()).framed_steps());
    let solution = problem.solve_exactly(None);
    let band = |quantiles: Quantiles| [quantiles[0], quantiles[4]];
    let filter_bands: Vec<_> =
        steps.iter().map_while(|&step| Some(band(solution.quantiles(step)?[0]))).collect();
    let exact = solution.steps;
    let log_likelihood = exact.last().map(|last| last.log_likelihood);
    let filter: Smoothed = exact.into_iter().map(|step| (step.mean, step.sd)).collect();
    let none = |why: String| ExactSmoothing { why_none: Some(why), ..ExactSmoothing::default() };
    if filter.mean.is_empty() {
        return none(problem.why_no_exact_answer());
    }
    match engine::exact::smooth_with_quantiles(&model, &steps) {
        Some((smoother, quantiles)) => ExactSmoothing {
            filter: Track::of(&filter, steps.clone()).with_bands(filter_bands),
            smoother: Track::of(&smoother, steps).with_bands(quantiles.into_iter().map(band)),
            log_likelihood,
            why_none: None,
        },
        None => none(engine::exact::NO_SMOOTHER.to_owned()),
    }
}

impl Task for SolveSmoother {
    const NAME: &str = "exact-smoother";
    type Settings = FilterSettings;
    type Recording = Vec<ExactSmoothing>;

    fn start(self, problem: Problem, _: FilterSettings, _: Clock) -> Work<ExactSmoothing> {
        Box::new(once_with(move || {
            Some(Message::Piece(if problem.scene.exact {
                solve(&problem)
            } else {
                ExactSmoothing::default()
            }))
        }))
    }
}

/// The jobs of a run that smooths.
pub struct SmoothingRun {
    pub run: Run,
    exact: Job<Vec<ExactSmoothing>>,
}

impl SmoothingRun {
    /// The request leaves out what the answers do not depend on, so a change of N does not compute them again.
    pub fn new(problem: Problem, main: JobId, jobs: &mut Jobs) -> Self {
        let exact = jobs.request(
            SolveSmoother,
            &problem.scene.unseeded(),
            &FilterSettings::plain(2, Proposal::Bootstrap),
        );
        Self { run: Run { problem, main, answers: exact.id }, exact }
    }

    /// Returns the exact answers, or only the reason for withholding them if the run's estimate refutes them.
    pub fn exact<'a>(&self, jobs: &'a Jobs) -> Option<&'a ExactSmoothing> {
        static WITHHELD: LazyLock<ExactSmoothing> = LazyLock::new(|| ExactSmoothing {
            why_none: Some(REFUTED.to_owned()),
            ..ExactSmoothing::default()
        });
        let exact = jobs.recording(&self.exact).first()?;
        let is_refuted = exact.log_likelihood.is_some_and(|log| jobs.progress(self.run.main).refutes(log));
        Some(if is_refuted { &WITHHELD } else { exact })
    }

    /// Returns the RMSE of smoothed means from the exact smoother.
    pub fn error(&self, estimate: &Track, jobs: &Jobs) -> Option<f64> {
        estimate.error_from(&self.exact(jobs)?.smoother)
    }
}
