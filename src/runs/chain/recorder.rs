//! Runs PMMH or particle Gibbs, and records its frames.

use crate::jobs::{Axes, Clock, Message, Recording, Task, Track, TrackPoint, Work, framed_iterations};
use crate::runs::inner_filter::{record, tracked_steps};
use engine::diagnostics::{Diagnostic, of_paths, of_pmmh_filters};
use engine::inference::gibbs::{Gibbs, GibbsSettings};
use engine::inference::pmmh::{Chain, Move, MoveOutcome, PmmhSettings, State};
use engine::inference::{PathSampler, PosteriorTarget};
use engine::model::Guided;
use engine::smoothing::PathMoments;
use engine::{Filter, Random};
use scene::Problem;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ChainFrame {
    pub iteration: usize,
    pub latest: Move,
    /// The filter of the latest proposal, or particle Gibbs's latest path.
    pub track: Track,
    /// The moments of the paths that have been kept so far, if any.
    pub state: Track,
    /// The diagnostics of particle Gibbs's paths so far.
    pub diagnostics: Vec<Diagnostic>,
}

/// The sd of log L^N at one value of the parameters.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Noise {
    pub sd: f64,
    pub is_at_mean: bool,
}

fn noise(target: &PosteriorTarget, seed: u64, values: &[f64], is_at_mean: bool) -> Piece {
    let pilot = target.pilot(values, seed);
    Piece::Noise(
        pilot.as_ref().map(|pilot| Noise { sd: pilot.sd, is_at_mean }),
        of_pmmh_filters(target, pilot.as_ref()),
    )
}

#[derive(Serialize, Deserialize)]
pub enum Piece {
    /// The values after one more iteration, and the milliseconds that it took.
    State(Vec<f64>, f64),
    Frame(Box<ChainFrame>),
    /// The noise of the marginal likelihood estimate, and the diagnostics of the filters that measured it.
    Noise(Option<Noise>, Vec<Diagnostic>),
}

#[derive(Default)]
pub struct ChainRecording {
    pub frames: Vec<ChainFrame>,
    /// For each unknown, its value after each iteration.
    pub chain: Vec<Vec<f64>>,
    pub noise: Option<Noise>,
    pub filter_diagnostics: Vec<Diagnostic>,
    pub milliseconds: f64,
}

impl Recording for ChainRecording {
    type Piece = Piece;

    fn add(&mut self, piece: Piece) {
        match piece {
            Piece::State(values, milliseconds) => {
                self.milliseconds += milliseconds;
                self.chain.resize(values.len(), Vec::new());
                self.chain.iter_mut().zip(values).for_each(|(chain, value)| chain.push(value));
            }
            Piece::Frame(frame) => self.frames.push(*frame),
            Piece::Noise(noise, diagnostics) => (self.noise, self.filter_diagnostics) = (noise, diagnostics),
        }
    }

    fn frame_count(&self) -> usize {
        self.frames.len()
    }
}

/// The role of a PMMH chain. Only the main chain sends more than its states.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum RecordChain {
    Main,
    /// The chain that uses the exact likelihood in place of the filter's estimate.
    Exact,
    /// The chain that is compared with particle Gibbs.
    Rival,
    /// A chain with this number, which is pooled with the main one.
    Further(usize),
}

impl Task for RecordChain {
    const NAME: &str = "chain";
    type Settings = PmmhSettings;
    type Recording = ChainRecording;

    fn start(self, problem: Problem, settings: PmmhSettings, clock: Clock) -> Work<Piece> {
        let axes = (self == Self::Main).then(|| Message::Axes(Axes::of(&problem)));
        Box::new([axes].into_iter().chain(chain(&problem, settings, self, clock)))
    }
}

fn state_track(path_moments: &PathMoments, steps: usize) -> Track {
    Track::of(&path_moments.smoothed(), tracked_steps(steps))
}

fn chain(problem: &Problem, settings: PmmhSettings, role: RecordChain, clock: Clock) -> Work<Piece> {
    let (is_main, is_exact) = (role == RecordChain::Main, role == RecordChain::Exact);
    let (target, seed) = (problem.target(&settings.filter, &settings.priors), problem.scene.seed);
    let estimator = target.clone();
    let likelihood = move |model: Guided, random: Random, track: Option<&mut Track>| match track {
        _ if is_exact => engine::exact::log_likelihoods(&model, &mut 100_000_000)
            .and_then(|mut logs| logs.pop())
            .unwrap_or(f64::NEG_INFINITY),
        None => estimator.estimate(model, estimator.particles(), random),
        Some(track) => {
            let look = |filter: &Filter| record(track, filter, estimator.steps());
            estimator.run_filter(model, estimator.particles(), random, look).log_likelihood()
        }
    };
    let number = if let RecordChain::Further(number) = role { number } else { 0 };
    let random = PmmhSettings::stream_of(number, &problem.stream(usize::from(is_exact) << 20));
    let mut paths = (is_main && settings.paths).then(|| PathSampler::new(random.clone().fork().fork()));
    let mut chain = match Chain::new(target, &settings, number, random, &mut |model, random| {
        likelihood(model, random, None)
    }) {
        Ok(chain) => chain,
        Err(stopped) => return Box::new([Some(Message::Stopped(stopped))].into_iter()),
    };
    let (framed, mut sums) = (framed_iterations(settings.length()), vec![0.0; settings.priors.len()]);
    Box::new((1..=settings.length()).flat_map(move |iteration| {
        let mut track = (is_main && framed.binary_search(&iteration).is_ok()).then(Track::default);
        let started = clock();
        let latest = chain.step(&mut |model, random| likelihood(model, random, track.as_mut()));
        let milliseconds = clock() - started;
        if iteration > settings.burn_in {
            paths.iter_mut().for_each(|paths| paths.follow(&chain));
            numbers::add_scaled(&mut sums, 1.0 / settings.iterations as f64, &chain.state.values);
        }
        let noise = match iteration {
            _ if !is_main => None,
            last if last == settings.length() => Some(noise(&chain.target, seed, &sums, true)),
            // The first measurement waits until iteration 20, so that it does not delay the first frames.
            20 => Some(noise(&chain.target, seed, &chain.state.values, false)),
            _ => None,
        };
        [
            Some(Piece::State(chain.state.values.clone(), milliseconds)),
            track.map(|track| {
                let state =
                    paths.as_ref().map(|paths| state_track(&paths.path_moments, chain.target.steps()));
                Piece::Frame(Box::new(ChainFrame {
                    iteration,
                    latest,
                    track,
                    state: state.unwrap_or_default(),
                    diagnostics: Vec::new(),
                }))
            }),
            noise,
        ]
        .map(|piece| piece.map(Message::Piece))
    }))
}

#[derive(Serialize, Deserialize)]
pub struct RecordGibbs;

impl Task for RecordGibbs {
    const NAME: &str = "gibbs";
    type Settings = GibbsSettings;
    type Recording = ChainRecording;

    fn start(
        self,
        problem: Problem,
        GibbsSettings { conditional, priors }: GibbsSettings,
        clock: Clock,
    ) -> Work<Piece> {
        let (framed, steps) = (framed_iterations(conditional.length()), problem.steps());
        let mut chain =
            Gibbs::new(problem.target(&conditional.filter(), &priors), conditional, problem.stream(0));
        let mut iterate = move |iteration: usize| {
            let chain = chain.as_mut().map_err(|stopped| stopped.clone())?;
            let state = |chain: &Gibbs| State { values: chain.values(), log_likelihood: chain.log_density };
            let (from, started) = (state(chain), clock());
            chain.step()?;
            let values = Piece::State(chain.values(), clock() - started);
            let frame = framed.binary_search(&iteration).is_ok().then(|| ChainFrame {
                iteration,
                latest: Move {
                    from,
                    to: state(chain),
                    acceptance_probability: 1.0,
                    outcome: MoveOutcome::Accepted,
                },
                track: Track(
                    tracked_steps(steps)
                        .map(|step| TrackPoint::normal(step, chain.paths.path[step][0], 0.0))
                        .collect(),
                ),
                state: state_track(&chain.path_moments, steps),
                diagnostics: of_paths(&chain.paths),
            });
            Ok([Some(values), frame.map(|frame| Piece::Frame(Box::new(frame)))])
        };
        let mut goes_on = true;
        let messages = (1..=conditional.length()).map_while(move |iteration| {
            let pieces = goes_on.then(|| iterate(iteration))?;
            goes_on = pieces.is_ok();
            Some(pieces.map_or_else(
                |stopped| [Some(Message::Stopped(stopped)), None],
                |pieces| pieces.map(|piece| piece.map(Message::Piece)),
            ))
        });
        Box::new([Some(Message::Axes(Axes::of(&problem)))].into_iter().chain(messages.flatten()))
    }
}
