//! PMMH: one chain, beside another that has the exact likelihood.

pub mod panels;
mod recorder;
mod report;

pub use recorder::RecordChain;

use super::controls::{add_axes, add_learning, add_method_choice, add_particles};
use super::options::Options;
use super::posterior::SolvePosterior;
use super::snapshot::{Explored, LearningSnapshot};
use super::{PACE, REPEAT, stacked_pair};
use crate::display::{
    Controls, Group, Input, LOG, Layout, Pace, Reading, Report, Run, Setup, View, Viewpoint, WHOLE, extends,
    gap, read_in,
};
use crate::jobs::{Job, Jobs};
use chart::Sheet;
use engine::Phase;
use engine::inference::diagnostics::acceptance_rate;
use engine::inference::pmmh::PmmhSettings;
use engine::inference::{Moments, Posterior};
use engine::model::Proposal;
use engine::model::parameters::Slider;
use engine::run::FilterSettings;
use numbers::Extent;
use numbers::text::{brief, count, percent};
use panels::{
    AUTOCORRELATION, CHAIN, FIRST_MARGINAL, FIRST_TRACE, INNER_FILTER, SECOND_MARGINAL, SECOND_TRACE,
};
use recorder::{ChainFrame, ChainRecording, framed_iterations};
use scene::Problem;

impl Explored for ChainRecording {
    fn all(&self, unknown: usize) -> Extent {
        Extent::of(self.chain.get(unknown).into_iter().flatten().copied())
    }

    fn landmarks(&self, unknown: usize) -> Vec<f64> {
        self.frames.first().map(|frame| frame.latest.from.values[unknown]).into_iter().collect()
    }
}

pub struct ChainSnapshot<'a> {
    base: LearningSnapshot<'a>,
    settings: &'a PmmhSettings,
    recording: &'a ChainRecording,
    exact_chain: Option<&'a ChainRecording>,
}

extends!(ChainSnapshot: LearningSnapshot);

impl<'a> ChainSnapshot<'a> {
    fn chain_frame(&self) -> Option<&'a ChainFrame> {
        self.recording.frames.get(self.moment().frame)
    }

    /// The iterations that have been decided.
    fn iterations_done(&self) -> usize {
        self.chain_frame()
            .map_or(0, |frame| frame.iteration - usize::from(self.moment().phase != Phase::Resampled))
    }

    /// One unknown's values so far in PMMH's chain and in the exact one, each from iteration `first`.
    fn chains_from(&self, first: usize, unknown: usize) -> [&'a [f64]; 2] {
        [Some(self.recording), self.exact_chain].map(|recording| {
            let chain =
                recording.and_then(|recording| recording.chain.get(unknown)).map_or(&[][..], Vec::as_slice);
            chain.get(first..self.iterations_done().min(chain.len())).unwrap_or_default()
        })
    }

    fn is_burning_in(&self) -> bool {
        self.burn_in() > 0 && self.iterations_done() <= self.burn_in()
    }

    /// What is kept of them, or until anything is, their burn-in.
    fn usable_chains(&self, unknown: usize) -> [&'a [f64]; 2] {
        self.chains_from(if self.is_burning_in() { 0 } else { self.burn_in() }, unknown)
    }

    fn burn_in(&self) -> usize {
        self.settings.burn_in
    }

    /// The first unknown, over the whole chain after its burn-in.
    fn kept(&self) -> Option<&'a [f64]> {
        self.recording.chain.first()?.get(self.burn_in()..)
    }

    fn mean(&self) -> Option<f64> {
        Some(Moments::of(self.kept()?).mean)
    }
}

type Read = fn(&ChainSnapshot) -> Option<f64>;

pub static READINGS: &[Reading<Read>] = &[
    ("particles", WHOLE, |snapshot| Some(snapshot.settings.filter.particles.most() as f64)),
    ("posteriorMean", brief, |snapshot| snapshot.mean()),
    ("exactPosteriorMean", brief, |snapshot| snapshot.exact_mean()),
    ("posteriorMeanError", brief, |snapshot| gap(snapshot.mean(), snapshot.exact_mean())),
    ("acceptance", percent, |snapshot| snapshot.kept().map(acceptance_rate)),
    ("noise", LOG, |snapshot| Some(snapshot.recording.noise?.sd)),
    ("exactLogEvidence", LOG, |snapshot| snapshot.posterior?.log_evidences.last().copied()),
];

struct ChainView {
    run: Run,
    settings: PmmhSettings,
    shown: [usize; 2],
    chain: Job<ChainRecording>,
    exact_chain: Option<Job<ChainRecording>>,
    posterior: Job<Vec<Posterior>>,
}

pub fn open(options: &Options, problem: Problem, settings: &PmmhSettings, jobs: &mut Jobs) -> Box<dyn View> {
    let scene = &problem.scene;
    let posterior = SolvePosterior::request(jobs, scene, &settings.priors, false);
    let exact_chain = super::has_exact_likelihood(&problem).then(|| {
        let settings =
            PmmhSettings { filter: FilterSettings::plain(2, Proposal::Bootstrap), ..settings.clone() };
        jobs.request(RecordChain { is_exact: true }, scene, &settings)
    });
    let chain = jobs.request(RecordChain { is_exact: false }, scene, settings);
    let (run, shown) =
        (Run { problem, main: chain.id, answers: posterior.id }, options.axes(settings.priors.len()));
    Box::new(ChainView { run, settings: settings.clone(), shown, chain, exact_chain, posterior })
}

impl ChainView {
    fn snapshot<'a>(&'a self, at: &Viewpoint<'a>) -> ChainSnapshot<'a> {
        let recording = at.jobs.recording(&self.chain);
        let base = LearningSnapshot {
            base: at.snapshot(&self.run),
            unknowns: &self.settings.priors,
            shown: self.shown,
            posterior: at.jobs.recording(&self.posterior).first(),
            is_sequential: false,
            explored: recording,
        };
        let exact_chain = self
            .exact_chain
            .as_ref()
            .filter(|_| base.shows(panels::EXACT_CHAIN))
            .map(|job| at.jobs.recording(job));
        ChainSnapshot { base, settings: &self.settings, recording, exact_chain }
    }
}

impl View for ChainView {
    fn run(&self) -> &Run {
        &self.run
    }

    fn pace(&self) -> Pace {
        PACE
    }

    fn times(&self) -> Vec<usize> {
        framed_iterations(self.settings.length())
    }

    fn add_controls(&self, setup: &Setup, controls: &mut Controls) {
        let settings = &self.settings;
        add_method_choice(controls, "pmmh");
        add_particles(controls, "Particles N", &settings.filter);
        controls.add(
            Group::Method,
            "method.iterations",
            "Iterations kept",
            Input::count(settings.iterations, Slider::log(100.0, 100_000.0)),
        );
        controls.add(
            Group::Method,
            "method.burnIn",
            "Burn-in",
            Input::count(settings.burn_in, Slider::linear(0.0, 2000.0)),
        );
        controls.add(
            Group::Method,
            "method.stepSize",
            "Step, in prior sds",
            Input::number(settings.step_size, Slider::log(0.01, 5.0)),
        );
        controls.add(
            Group::Method,
            "method.adapt",
            "Adapt it during burn-in",
            Input::Switch { value: settings.adapt },
        );
        add_learning(controls, &self.run.problem, &settings.filter, &settings.priors);
        add_axes(controls, setup, &settings.priors, self.shown);
        controls.add_repeat(REPEAT, setup);
    }

    fn layout(&self) -> Layout {
        let cells = [
            vec![(CHAIN, 0, 0..2), (INNER_FILTER, 1, 0..1), (AUTOCORRELATION, 1, 1..2)],
            stacked_pair(&self.settings.priors, [FIRST_TRACE, SECOND_TRACE], 0, 2),
            stacked_pair(&self.settings.priors, [FIRST_MARGINAL, SECOND_MARGINAL], 1, 2),
        ];
        Layout::new(&[1.65, 1.1, 0.92], &[1.25, 1.25, 0.85, 0.85], (2, 0..4), cells.concat())
    }

    fn draw(&self, panel: &str, at: &Viewpoint, sheet: &mut Sheet) {
        panels::draw_panel(panel, &self.snapshot(at), sheet);
    }

    fn report(&self, at: &Viewpoint) -> Report {
        let snapshot = self.snapshot(at);
        let phase = ["propose", "filter", "decide"][snapshot.moment().phase as usize];
        let iteration = snapshot.chain_frame().map_or(1, |frame| frame.iteration);
        Report::at(format!("iteration {} · {phase}", count(iteration)), report::report(&snapshot))
    }

    fn reading(&self, name: &str, at: &Viewpoint) -> Option<f64> {
        read_in(READINGS, name, &self.snapshot(at))
    }
}
