//! A run of iterated filtering. Its searches run together, and its later parts are requested as the earlier ones end.

mod tasks;

pub use tasks::{
    PassFrame, RecordArm, RecordMaximum, RecordSearch, SWARM_DOTS, SearchRecord, SolveCurve, SolveMaximum,
    fit_of, pass_schedule,
};

use super::{LOG, Measure, Position, RecordedRun, Results, Run, Statistic, WHOLE, read_in};
use crate::jobs::{Job, JobId, Jobs};
use engine::diagnostics::{Diagnostic, below_maximum, of_fit};
use engine::fitting::exact::{ExactMaximum, REFUTED_MAXIMUM};
use engine::fitting::{
    ArmSpec, Curve, CurveKind, CurvePoint, Fit, Fitted, If2Settings, Maximum, SearchEnd, aic,
};
use engine::model::Proposal;
use engine::run::FilterSettings;
use numbers::Extent;
use numbers::text::brief;
use scene::Problem;
use tasks::FoundMaximum;

pub struct RecordedFit {
    pub run: Run,
    pub fit: Fit,
    /// The settings without those that no job depends on, so that a new profile or prior repeats no search.
    pub job_settings: If2Settings,
    searches: Vec<Job<SearchRecord>>,
    maximum: Option<Job<Vec<FoundMaximum>>>,
    arms: Vec<(ArmSpec, Job<Vec<CurvePoint>>)>,
    exact: Job<Vec<Result<ExactMaximum, String>>>,
    exact_curves: Vec<(CurveKind, Job<Vec<Curve>>)>,
}

impl RecordedFit {
    pub fn request(problem: Problem, settings: &If2Settings, jobs: &mut Jobs) -> Self {
        let job_settings = If2Settings { profile: Vec::new(), priors: Vec::new(), ..settings.clone() };
        let fit = fit_of(&problem, settings);
        let searches: Vec<_> = (0..fit.starts())
            .map(|number| jobs.request(RecordSearch(number), &problem.scene, &job_settings))
            .collect();
        let exact = jobs.request(SolveMaximum, &problem.scene.unseeded(), &exact_settings(&job_settings));
        let run = Run { problem, main: searches[0].id, answers: searches[0].id };
        let (arms, exact_curves) = (Vec::new(), Vec::new());
        let mut recorded =
            Self { run, fit, job_settings, searches, maximum: None, arms, exact, exact_curves };
        recorded.advance(jobs);
        recorded
    }

    /// Requests the jobs whose inputs have arrived.
    pub fn advance(&mut self, jobs: &mut Jobs) {
        let (scene, settings) = (&self.run.problem.scene, &self.job_settings);
        if let Some(ends) = self.maximum.is_none().then(|| self.results(jobs).ends()).flatten() {
            self.maximum = Some(jobs.request(RecordMaximum(ends), scene, settings));
        }
        let specs = [CurveKind::Slice, CurveKind::Profile].map(|kind| self.fit.arms(kind)).concat();
        if let Some(maximum) = self.results(jobs).maximum().filter(|_| self.arms.is_empty()).cloned() {
            let request = |&spec| (spec, jobs.request(RecordArm(maximum.clone(), spec), scene, settings));
            self.arms = specs.iter().map(request).collect();
        }
        if let Some(Ok(exact)) = self.results(jobs).exact().filter(|_| self.exact_curves.is_empty()) {
            let (exact, scene, settings) = (exact.clone(), scene.unseeded(), exact_settings(settings));
            let request = |&ArmSpec { kind, unknown, .. }| {
                (kind, jobs.request(SolveCurve(exact.clone(), kind, unknown), &scene, &settings))
            };
            self.exact_curves = specs.iter().step_by(2).map(request).collect();
        }
    }

    /// Returns the numbers of parts done and planned: the searches, the final estimate, and the arms of any curves.
    pub fn progress(&self, jobs: &Jobs) -> (usize, usize) {
        let arms = [CurveKind::Slice, CurveKind::Profile].map(|kind| self.fit.arms(kind).len());
        let has_arms = self.results(jobs).outcome().is_none_or(Result::is_ok);
        let planned = self.searches.len() + 1 + if has_arms { arms[0] + arms[1] } else { 0 };
        (self.parts().filter(|&job| jobs.progress(job).is_finished).count(), planned)
    }

    fn parts(&self) -> impl Iterator<Item = JobId> {
        let searches = self.searches.iter().map(|job| job.id).chain(self.maximum.iter().map(|job| job.id));
        searches.chain(self.arms.iter().map(|(_, job)| job.id))
    }
}

/// The exact answers depend on the unknowns alone.
pub fn exact_settings(settings: &If2Settings) -> If2Settings {
    If2Settings {
        filter: FilterSettings::plain(2, Proposal::Bootstrap),
        iterations: 1,
        starts: 1,
        ..settings.clone()
    }
}

pub type FitResults<'a> = Results<'a, RecordedFit>;

impl<'a> FitResults<'a> {
    pub fn searches(&self) -> impl Iterator<Item = &'a SearchRecord> + use<'a> {
        let jobs = self.jobs;
        self.recorded.searches.iter().map(|search| jobs.recording(search))
    }

    /// Returns `None` until every search has ended.
    pub fn ends(&self) -> Option<Vec<SearchEnd>> {
        self.searches().map(|search| search.end.clone()).collect()
    }

    pub fn outcome(&self) -> Option<&'a FoundMaximum> {
        self.jobs.recording(self.recorded.maximum.as_ref()?).first()
    }

    pub fn maximum(&self) -> Option<&'a Maximum> {
        Some(&self.outcome()?.as_ref().ok()?.0)
    }

    /// Returns the exact maximum, or the reason why there is none. It is `None` while that is not known.
    pub fn exact(&self) -> Option<Result<&'a ExactMaximum, &'a str>> {
        let lower_bound = self.maximum().map_or(f64::NEG_INFINITY, |Maximum { evaluation, .. }| {
            ExactMaximum::lower_bound(evaluation.log_likelihood, evaluation.error)
        });
        Some(match self.jobs.recording(&self.recorded.exact).first()? {
            Ok(exact) if lower_bound > ExactMaximum::highest_credible(exact.log_likelihood) => {
                Err(REFUTED_MAXIMUM)
            }
            Ok(exact) => Ok(exact),
            Err(why) => Err(why),
        })
    }

    /// Returns a curve through its points so far, and whether it is complete.
    pub fn curve(&self, kind: CurveKind, unknown: usize) -> Option<(Curve, bool)> {
        let arms = self.recorded.arms.iter().filter(|(spec, _)| (spec.kind, spec.unknown) == (kind, unknown));
        arms.clone().next()?;
        let points = arms.clone().flat_map(|(_, job)| self.jobs.recording(job)).copied();
        let is_complete = arms.clone().all(|(_, job)| self.jobs.progress(job.id).is_finished);
        Some((Curve::new(&self.recorded.fit, self.maximum()?, unknown, points), is_complete))
    }

    pub fn complete_curve(&self, kind: CurveKind, unknown: usize) -> Option<Curve> {
        self.curve(kind, unknown).and_then(|(curve, is_complete)| is_complete.then_some(curve))
    }

    pub fn exact_curve(&self, kind: CurveKind, unknown: usize) -> Option<&'a Curve> {
        self.exact()?.ok()?;
        let jobs = self.recorded.exact_curves.iter().filter(|(its_kind, _)| *its_kind == kind);
        jobs.flat_map(|(_, job)| self.jobs.recording(job)).find(|curve| curve.unknown == unknown)
    }

    /// Returns the reasons not to trust the fit, from the parts that are complete.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let (maximum, invalid) = match self.outcome() {
            None => return Vec::new(),
            Some(Err(stopped)) => return vec![Diagnostic::stopped(stopped)],
            Some(Ok(found)) => found.clone(),
        };
        let fit = &self.recorded.fit;
        let curves = |kind| {
            (0..fit.parameters.len()).filter_map(|unknown| self.complete_curve(kind, unknown)).collect()
        };
        let (log, error) = (maximum.evaluation.log_likelihood, maximum.evaluation.error);
        let far = self.exact().and_then(|exact| below_maximum(log, error, exact.ok()?.log_likelihood));
        let (searches, slices, profiles) =
            (self.ends().unwrap_or_default(), curves(CurveKind::Slice), curves(CurveKind::Profile));
        of_fit(fit, &Fitted { searches, maximum, slices, profiles })
            .into_iter()
            .chain(invalid)
            .chain(far)
            .collect()
    }

    fn log_likelihood(&self) -> Option<f64> {
        Some(self.maximum()?.evaluation.log_likelihood)
    }

    /// Returns one end of the interval of the first parameter that has a profile.
    fn interval_end(&self, end: usize) -> Option<f64> {
        let unknown = self.recorded.fit.arms(CurveKind::Profile).first()?.unknown;
        self.complete_curve(CurveKind::Profile, unknown)?.interval[end]
    }
}

type Read = fn(&FitResults) -> Option<f64>;

pub static STATISTICS: &[Statistic<Read>] = &[
    ("particles", WHOLE, |results| Some(results.recorded.fit.settings.filter.particles.largest() as f64)),
    ("logLikelihood", LOG, |results| results.log_likelihood()),
    ("monteCarloError", LOG, |results| Some(results.maximum()?.evaluation.error)),
    ("aic", LOG, |results| Some(aic(results.log_likelihood()?, results.recorded.fit.parameters.len()))),
    ("exactMaximum", LOG, |results| Some(results.exact()?.ok()?.log_likelihood)),
    ("shortfall", LOG, |results| Some(results.exact()?.ok()?.log_likelihood - results.log_likelihood()?)),
    ("estimate", brief, |results| results.maximum()?.values.first().copied()),
    ("exactEstimate", brief, |results| results.exact()?.ok()?.values.first().copied()),
    ("intervalLow", brief, |results| results.interval_end(0)),
    ("intervalHigh", brief, |results| results.interval_end(1)),
    ("searchSpread", LOG, |results| {
        Some(Extent::of(results.ends()?.iter().map(|end| end.evaluation.log_likelihood)).span())
    }),
];

impl RecordedRun for RecordedFit {
    fn run(&self) -> &Run {
        &self.run
    }

    fn measures(&self) -> &'static [Measure] {
        const {
            &[
                Measure::new("logLikelihood", "Maximised log-likelihood").against("exactMaximum"),
                Measure::new("aic", "AIC"),
                Measure::new("estimate", "Estimate of the first unknown").against("exactEstimate"),
            ]
        }
    }

    fn statistic(&self, name: &str, jobs: &Jobs) -> Option<f64> {
        read_in(STATISTICS, name, &self.results(jobs))
    }

    fn diagnostics_until(&self, _: Position, jobs: &Jobs) -> Vec<Diagnostic> {
        self.results(jobs).diagnostics()
    }

    fn next_needed_job(&mut self, jobs: &mut Jobs) -> Option<JobId> {
        self.advance(jobs);
        self.parts().chain([self.exact.id]).find(|&job| !jobs.progress(job).is_finished)
    }
}
