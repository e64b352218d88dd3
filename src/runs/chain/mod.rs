//! A run of PMMH or particle Gibbs, with a second chain to compare it with.

mod recorder;

pub use recorder::{ChainFrame, ChainRecording, RecordChain, RecordGibbs};

use super::posterior::{SolvePaths, SolvePosterior, has_exact_likelihood, settings_without_chain};
use super::{LOG, Measure, Position, RecordedRun, Results, Run, Statistic, WHOLE, absolute_error, read_in};
use crate::jobs::{Job, JobId, Jobs, Track};
use engine::diagnostics::{Diagnostic, of_chain};
use engine::inference::Moments;
use engine::inference::diagnostics::{Mixing, acceptance_rate, effective_size};
use engine::inference::gibbs::GibbsSettings;
use engine::inference::pmmh::PmmhSettings;
use engine::model::Proposal;
use engine::run::FilterSettings;
use engine::{Phase, Resampling};
use numbers::text::{brief, percent};
use scene::Problem;
use std::ops::Range;

pub struct RecordedChain {
    pub run: Run,
    /// The settings of the PMMH chain, which for particle Gibbs is the second chain.
    pub settings: PmmhSettings,
    pub chain: Job<ChainRecording>,
    /// The other chains of PMMH's `chains`.
    pub further: Vec<Job<ChainRecording>>,
    /// The second chain. It uses the exact likelihood beside PMMH, and is PMMH beside particle Gibbs.
    pub other: Option<Job<ChainRecording>>,
    pub exact_state: Option<Job<Vec<Track>>>,
}

impl RecordedChain {
    pub fn request_pmmh(problem: Problem, settings: &PmmhSettings, jobs: &mut Jobs) -> Self {
        let answers = SolvePosterior::request(jobs, &problem.scene, &settings.priors, false).id;
        // No chain depends on how many others there are.
        let one = PmmhSettings { chains: 1, ..settings.clone() };
        let other = has_exact_likelihood(&problem).then(|| {
            let filter = FilterSettings::plain(2, Proposal::Bootstrap);
            jobs.request(
                RecordChain::Exact,
                &problem.scene,
                &PmmhSettings { filter, paths: false, ..one.clone() },
            )
        });
        let chain = jobs.request(RecordChain::Main, &problem.scene, &one);
        let further = (1..settings.chains)
            .map(|number| jobs.request(RecordChain::Further(number), &problem.scene, &one))
            .collect();
        let exact_state = settings.paths.then(|| SolvePaths::request(jobs, &problem.scene, &settings.priors));
        Self {
            run: Run { problem, main: chain.id, answers },
            settings: settings.clone(),
            chain,
            further,
            other,
            exact_state,
        }
    }

    pub fn request_gibbs(problem: Problem, gibbs: &GibbsSettings, jobs: &mut Jobs) -> Self {
        let answers = SolvePosterior::request(jobs, &problem.scene, &gibbs.priors, false).id;
        let filter = FilterSettings { resampling: Resampling::Systematic, ..gibbs.conditional.filter() };
        let rival = PmmhSettings {
            iterations: gibbs.conditional.iterations,
            burn_in: gibbs.conditional.burn_in,
            step_size: 0.4,
            adapt: true,
            ..settings_without_chain(&filter, &gibbs.priors)
        };
        let chain = jobs.request(RecordGibbs, &problem.scene, gibbs);
        let other = Some(jobs.request(RecordChain::Rival, &problem.scene, &rival));
        let exact_state = Some(SolvePaths::request(jobs, &problem.scene, &gibbs.priors));
        let settings = PmmhSettings { paths: true, ..rival };
        Self {
            run: Run { problem, main: chain.id, answers },
            settings,
            chain,
            further: Vec::new(),
            other,
            exact_state,
        }
    }

    pub fn chains<'a>(&self, jobs: &'a Jobs) -> Vec<&'a ChainRecording> {
        [&self.chain].into_iter().chain(&self.further).map(|job| jobs.recording(job)).collect()
    }
}

/// Returns an unknown's values in each chain, one chain after another, at those iterations that every chain has made.
pub fn pooled(chains: &[&ChainRecording], unknown: usize, iterations: Range<usize>) -> Vec<f64> {
    let each = || chains.iter().map(|chain| chain.values(unknown, iterations.clone()));
    let length = each().map(<[f64]>::len).min().unwrap_or(0);
    each().flat_map(|values| &values[..length]).copied().collect()
}

impl ChainRecording {
    /// Counts the iterations whose proposal has been accepted or rejected at `position`.
    pub fn iterations_done(&self, position: Position) -> usize {
        self.frames
            .get(position.frame)
            .map_or(0, |frame| frame.iteration - usize::from(position.phase != Phase::Resampled))
    }

    /// Returns an unknown's values at as many of these iterations as have been delivered.
    pub fn values(&self, unknown: usize, iterations: Range<usize>) -> &[f64] {
        let values = self.chain.get(unknown).map_or(&[][..], Vec::as_slice);
        values.get(iterations.start..iterations.end.min(values.len())).unwrap_or_default()
    }

    /// Returns the effective samples a second over these iterations, or `None` if the chain has never moved.
    pub fn effective_per_second(&self, unknown: usize, iterations: Range<usize>) -> Option<f64> {
        let kept = self.values(unknown, iterations);
        let seconds = 1e-3 * self.milliseconds * kept.len() as f64 / self.chain.get(unknown)?.len() as f64;
        (kept.len() > 1).then(|| effective_size(kept) / seconds).filter(|speed| speed.is_finite())
    }
}

impl<'a> Results<'a, RecordedChain> {
    fn recording(&self) -> &'a ChainRecording {
        self.jobs.recording(&self.recorded.chain)
    }

    /// Returns the first unknown's values after the burn-in.
    fn kept(&self) -> Option<Vec<f64>> {
        let iterations = self.recorded.settings.burn_in..usize::MAX;
        Some(pooled(&self.recorded.chains(self.jobs), 0, iterations)).filter(|kept| !kept.is_empty())
    }

    fn mixing(&self) -> Option<Mixing> {
        Some(Mixing::of(&self.kept()?, self.recorded.settings.chains))
    }

    fn mean(&self) -> Option<f64> {
        Some(Moments::of(&self.kept()?).mean)
    }
}

type Read = fn(&Results<RecordedChain>) -> Option<f64>;

pub static STATISTICS: &[Statistic<Read>] = &[
    ("particles", WHOLE, |results| Some(results.recorded.settings.filter.particles.largest() as f64)),
    ("posteriorMean", brief, |results| results.mean()),
    ("exactPosteriorMean", brief, |results| results.exact_posterior_mean()),
    ("posteriorMeanError", brief, |results| absolute_error(results.mean(), results.exact_posterior_mean())),
    ("acceptance", percent, |results| results.kept().map(|kept| acceptance_rate(&kept))),
    ("effectiveSize", WHOLE, |results| Some(results.mixing()?.ess.round())),
    ("rHat", LOG, |results| results.mixing()?.r_hat),
    ("effectivePerSecond", WHOLE, |results| {
        results.recording().effective_per_second(0, results.recorded.settings.burn_in..usize::MAX)
    }),
    ("noise", LOG, |results| Some(results.recording().noise?.sd)),
    ("exactLogEvidence", LOG, |results| results.answers.posterior.as_ref()?.log_evidences.last().copied()),
];

impl RecordedRun for RecordedChain {
    fn run(&self) -> &Run {
        &self.run
    }

    fn measures(&self) -> &'static [Measure] {
        const {
            &[
                Measure::new("effectivePerSecond", "Effective samples per second"),
                Measure::new("effectiveSize", "Effective sample size"),
                Measure::new("acceptance", "Acceptance rate"),
                Measure::new("posteriorMeanError", "Error of the posterior mean"),
                Measure::new("posteriorMean", "Posterior mean").against("exactPosteriorMean"),
            ]
        }
    }

    fn statistic(&self, name: &str, jobs: &Jobs) -> Option<f64> {
        read_in(STATISTICS, name, &self.results(jobs))
    }

    fn next_needed_job(&mut self, jobs: &mut Jobs) -> Option<JobId> {
        self.further.iter().map(|job| job.id).find(|&job| !jobs.progress(job).is_finished)
    }

    fn diagnostics_until(&self, position: Position, jobs: &Jobs) -> Vec<Diagnostic> {
        let (recording, unknowns) = (jobs.recording(&self.chain), &self.settings.priors);
        let Some(frame) = recording.frames.get(position.frame) else { return Vec::new() };
        let mut diagnostics = [&frame.diagnostics[..], &recording.filter_diagnostics].concat();
        let iterations = self.settings.burn_in..recording.iterations_done(position);
        let chains = self.chains(jobs);
        let pooled: Vec<Vec<f64>> =
            (0..unknowns.len()).map(|unknown| pooled(&chains, unknown, iterations.clone())).collect();
        let kept: Vec<&[f64]> = pooled.iter().map(Vec::as_slice).collect();
        diagnostics.extend(
            self.further
                .iter()
                .find_map(|job| jobs.progress(job.id).stopped.as_ref())
                .map(Diagnostic::stopped),
        );
        // The mixing and the posterior are judged only when the chain is complete.
        if kept[0].len() == chains.len() * self.settings.iterations {
            diagnostics.extend(of_chain(&self.run.problem.domains(unknowns), unknowns, &kept, chains.len()));
            let exact_state = self.exact_state.as_ref().and_then(|job| jobs.recording(job).first());
            let states = exact_state.into_iter().flat_map(|exact| frame.state.paired_with(exact));
            let moments = kept.iter().map(|values| Moments::of(values));
            diagnostics.extend(
                self.run.results(jobs).compare_posterior(unknowns, moments).means(states).diagnostic(),
            );
        }
        diagnostics
    }
}
