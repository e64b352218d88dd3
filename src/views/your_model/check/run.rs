//! A filter that checks each observation, which the steps Filter and Check share.

use crate::display::{Run, extends};
use crate::jobs::{Job, Jobs};
use crate::runs::predictions::{CheckedStep, Checks, RecordChecks, SolveChecks};
use crate::runs::{LOG, Statistic, WHOLE, read_in};
use crate::views::your_model::Analysis;
use crate::views::your_model::options::Options;
use crate::views::your_model::series::Fan;
use engine::diagnostics::{Comparison, Diagnostic};
use engine::exact::cross_check::{REFUTED, highest_credible};
use engine::fitting::If2Settings;
use engine::model::{Proposal, Quantiles};
use engine::run::FilterSettings;
use numbers::text::{brief, percent};
use scene::{Problem, Scene, Settings};

pub struct CheckedRun {
    pub run: Run,
    /// The scene whose result has the same numbers.
    pub scene: Scene,
    checks: Job<Vec<Checks>>,
    exact: Job<Vec<Result<Checks, String>>>,
}

pub struct CheckSnapshot<'a> {
    base: Analysis<'a>,
    pub checks: &'a Checks,
    pub exact: Option<&'a Checks>,
    pub why_no_exact: Option<String>,
}

extends!(CheckSnapshot: Analysis);

impl CheckSnapshot<'_> {
    /// Returns `None` if the filter stopped.
    pub fn log_likelihood(&self) -> Option<f64> {
        (self.checks.steps.len() == self.problem.steps()).then(|| self.checks.log_likelihood())
    }

    /// Returns the exact quantiles, or none if they are not known or are hidden.
    pub fn exact_fan(&self, quantiles: fn(&CheckedStep) -> Option<Quantiles>) -> Fan {
        self.fan(|step| quantiles(&self.exact.filter(|_| self.shows_exact())?.steps[step]))
    }
}

type Read = fn(&CheckSnapshot) -> Option<f64>;

pub static STATISTICS: &[Statistic<Read>] = &[
    ("logLikelihood", LOG, |snapshot| snapshot.log_likelihood()),
    ("exactLogLikelihood", LOG, |snapshot| Some(snapshot.exact?.log_likelihood())),
    ("leastExplainedStep", WHOLE, |snapshot| Some(snapshot.least_explained()?.0 as f64)),
    ("predictiveCoverage", percent, |snapshot| Some(snapshot.checks.residuals().coverage(0.95))),
    ("residualSd", brief, |snapshot| Some(snapshot.checks.residuals().moments().1)),
    ("residualCorrelation", brief, |snapshot| Some(snapshot.checks.residuals().autocorrelations()[0]?.0)),
];

impl CheckedRun {
    pub fn request(problem: Problem, options: &Options, settings: &If2Settings, jobs: &mut Jobs) -> Self {
        let (series, plain) = (options.series_in(&problem), FilterSettings::plain(2, Proposal::Bootstrap));
        let checks = jobs.request(RecordChecks(series), &problem.scene, &settings.filter);
        let exact = jobs.request(SolveChecks(series), &problem.scene.unseeded(), &plain);
        let scene = Scene { method: settings.filter.method(), diagnostics: true, ..problem.scene.clone() };
        Self { run: Run { problem, main: checks.id, answers: checks.id }, scene, checks, exact }
    }

    pub fn snapshot<'a>(&self, base: Analysis<'a>) -> Option<CheckSnapshot<'a>> {
        let mut snapshot = CheckSnapshot {
            base,
            checks: base.jobs.recording(&self.checks).first()?,
            exact: None,
            why_no_exact: None,
        };
        let estimate = snapshot.log_likelihood().unwrap_or(f64::NEG_INFINITY);
        match base.jobs.recording(&self.exact).first() {
            Some(Ok(exact)) if estimate > highest_credible(exact.log_likelihood()) => {
                snapshot.why_no_exact = Some(REFUTED.to_owned())
            }
            Some(Ok(exact)) => snapshot.exact = Some(exact),
            Some(Err(why)) => snapshot.why_no_exact = Some(why.clone()),
            None => {}
        }
        Some(snapshot)
    }

    pub fn diagnostics(&self, analysis: Analysis) -> Vec<Diagnostic> {
        let Some(snapshot) = self.snapshot(analysis) else { return Vec::new() };
        let logs = snapshot.log_likelihood().zip(snapshot.exact.map(Checks::log_likelihood));
        let far = Comparison::default().log_likelihood(logs, snapshot.problem.steps()).diagnostic();
        snapshot.checks.diagnostics.iter().cloned().chain(far).collect()
    }

    pub fn statistic(&self, name: &str, analysis: Analysis) -> Option<f64> {
        read_in(STATISTICS, name, &self.snapshot(analysis)?)
    }
}
