//! Runs a scene on the current thread, and returns the statistics that were asked for.

use super::chain::RecordedChain;
use super::conditional::RecordedPaths;
use super::ekf::RecordedEkf;
use super::filter::{RecordFilter, RecordedFilter};
use super::fit::RecordedFit;
use super::importance::{Estimand, RecordedDraws};
use super::multilevel::RecordedMultilevel;
use super::pairs::RecordedPairs;
use super::resampling::RecordedResampling;
use super::sampler::{RecordSampler, RecordedSampler};
use super::smc2::RecordedSmc2;
use super::smoother::{RecordSmoother, RecordedSmoother};
use super::{COMMON_STATISTICS, Measure, RecordedRun, TASKS, read_in};
use crate::jobs::{Clock, ExactAnswers, JobId, Jobs, Worker};
use engine::diagnostics::Diagnostic;
use engine::variance::Function;
use scene::{Method, Problem, SceneError};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The time that the method alone takes, in milliseconds. Every run has this statistic.
pub const TIME: Measure = Measure::new("time", "Time per run, ms");

/// This statistic is 1 for a run that has a warning, and 0 for a run that has none.
pub const WARNING: Measure = Measure::new("warning", "Share of runs with a warning");

/// The name of the statistic that is −∞, and not missing, for a filter that stopped.
pub const LIKELIHOOD: &str = "logLikelihood";

/// A browser's clock is coarse, so a run that is quicker than this is repeated.
const MIN_TIMED_MS: f64 = 4.0;

/// The choices that affect a statistic and are not part of the scene.
#[derive(Default)]
pub struct StatisticOptions {
    /// The estimate whose variance a filter reports.
    pub function: Function,
    /// The quantity that importance sampling estimates.
    pub estimand: Estimand,
    /// The threshold of a target's tail probability.
    pub cut: f64,
    /// The weights on which to compare the resampling schemes, in place of the filter's last weights.
    pub weights: Option<Vec<f64>>,
    /// Whether an SMC sampler reports a filter's statistics.
    pub sampler_as_filter: bool,
}

/// Requests the jobs of a run, without the extras that only pictures need.
fn record(
    problem: Problem,
    options: StatisticOptions,
    jobs: &mut Jobs,
) -> Result<Box<dyn RecordedRun>, SceneError> {
    let StatisticOptions { function, estimand, cut, weights, sampler_as_filter } = options;
    let (method, has_variance) = (problem.scene.method.clone(), problem.scene.variance.is_some());
    let mut filter = |problem, settings| {
        RecordedFilter::request(problem, settings, RecordFilter::PLAIN, jobs)
            .map(|filter| RecordedFilter { function, ..filter })
    };
    Ok(match &method {
        Method::Filter(settings) if has_variance => Box::new(filter(problem, settings)?),
        Method::Filter(settings) => {
            Box::new(RecordedResampling { filter: filter(problem, settings)?, weights })
        }
        Method::Recorded(settings) => Box::new(filter(problem, &settings.filter)?),
        Method::Sampler(settings) if sampler_as_filter => Box::new(filter(problem, settings.filter())?),
        Method::Sampler(settings) => {
            let task = RecordSampler { cut, has_chain: false, has_curves: false };
            Box::new(RecordedSampler::request(problem, settings, task, jobs))
        }
        Method::Importance(settings) => {
            Box::new(RecordedDraws::request(problem, *settings, estimand, cut, jobs))
        }
        Method::Pairs(settings) => Box::new(RecordedPairs::request(problem, *settings, jobs)),
        Method::Multilevel(settings) => Box::new(RecordedMultilevel::request(problem, settings, jobs)),
        Method::Pmmh(settings) => Box::new(RecordedChain::request_pmmh(problem, settings, jobs)),
        Method::Gibbs(settings) => Box::new(RecordedChain::request_gibbs(problem, settings, jobs)),
        Method::Smc2(settings) => Box::new(RecordedSmc2::request(problem, settings, jobs)),
        Method::Ekf(_) => Box::new(RecordedEkf::request(problem, jobs)),
        Method::Smoother(settings) => {
            Box::new(RecordedSmoother::request(problem, settings, RecordSmoother { tries_lags: false }, jobs))
        }
        Method::If2(settings) => Box::new(RecordedFit::request(problem, settings, jobs)),
        Method::Csmc(settings) => Box::new(RecordedPaths::request(problem, *settings, jobs)),
    })
}

#[derive(Serialize, Deserialize)]
pub struct Evaluation {
    /// A value for each name. It is `None` if the run has no such statistic, or the value is not finite. Only
    /// [`LIKELIHOOD`] can be −∞.
    pub statistics: Vec<Option<f64>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Evaluates runs one after another, and keeps the exact answers that later runs can use.
pub struct Evaluator {
    clock: Clock,
    jobs: Jobs,
    /// For each group of runs, the finished jobs that its next run may share.
    reusable: BTreeMap<usize, Vec<JobId>>,
}

impl Evaluator {
    pub fn new(clock: Clock) -> Self {
        Self { clock, jobs: Jobs::new(1), reusable: BTreeMap::new() }
    }

    /// Runs the scene's first replicate. The exact answers are kept until the next run in the same `group`.
    pub fn evaluate(
        &mut self,
        problem: Problem,
        options: StatisticOptions,
        names: &[String],
        group: usize,
    ) -> Result<Evaluation, SceneError> {
        let mut recorded = record(problem, options, &mut self.jobs)?;
        while let Some(job) = recorded.next_needed_job(&mut self.jobs) {
            self.finish(job)?;
        }
        let run = recorded.run();
        let mut statistics: Vec<Option<f64>> =
            names.iter().map(|name| (name == TIME.name).then(|| self.time(&run.problem))).collect();
        self.finish(run.main)?;
        self.finish(run.answers)?;
        let results = run.results(&self.jobs);
        let mut diagnostics = recorded.diagnostics_until(results.end(), &self.jobs);
        diagnostics.extend(results.progress.stopped.as_ref().map(Diagnostic::stopped));

        let is_impossible =
            results.progress.stopped.is_some() && !matches!(run.problem.scene.method, Method::Ekf(_));

        let mut finished = vec![run.answers];
        let mut extras =
            self.jobs.take_requested().into_iter().filter(|job| ![run.main, run.answers].contains(job));
        for (value, name) in statistics.iter_mut().zip(names).filter(|(value, _)| value.is_none()) {
            if name == WARNING.name {
                *value = Some(f64::from(!diagnostics.is_empty()));
                continue;
            } else if name == LIKELIHOOD && is_impossible {
                *value = Some(f64::NEG_INFINITY);
                continue;
            }
            // Few statistics need a run's other jobs, so those run only while a value is missing.
            loop {
                *value = read_in(COMMON_STATISTICS, name, &run.results(&self.jobs))
                    .or_else(|| recorded.statistic(name, &self.jobs))
                    .filter(|value| value.is_finite());
                let Some(job) = value.is_none().then(|| extras.next()).flatten() else { break };
                self.finish(job)?;
                finished.push(job);
            }
        }
        self.reusable.insert(group, finished);
        self.jobs.keep_only(&self.reusable.values().flatten().copied().collect::<Vec<_>>(), &[]);
        Ok(Evaluation { statistics, diagnostics })
    }

    fn finish(&mut self, job: JobId) -> Result<(), SceneError> {
        if self.jobs.progress(job).is_finished || self.reusable.values().any(|jobs| jobs.contains(&job)) {
            return Ok(());
        }
        let mut worker = Worker::new(&self.jobs.begin(job).unwrap_or_default(), TASKS.iter(), self.clock)?;
        // The exact variance terms of the last step arrive first, and no statistic needs the others.
        let has_enough = |jobs: &Jobs| {
            jobs.recording_if::<ExactAnswers>(job).is_some_and(|answers| !answers.terms.is_empty())
        };
        while !worker.is_finished && !has_enough(&self.jobs) {
            self.jobs.receive(job, &worker.pump(0.0)).expect("this build wrote them");
        }
        Ok(())
    }

    fn time(&self, problem: &Problem) -> f64 {
        let (start, mut runs) = ((self.clock)(), 0.0);
        while runs == 0.0 || runs < 50.0 && (self.clock)() - start < MIN_TIMED_MS {
            std::hint::black_box(problem.replicate(0));
            runs += 1.0;
        }
        ((self.clock)() - start) / runs
    }
}
