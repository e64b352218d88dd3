//! Watches PMMH, and writes its frames.

use crate::jobs::{Axes, Clock, Message, Recording, Task, Work};
use crate::views::parameters::inner::Track;
use engine::inference::Target;
use engine::inference::pmmh::{Chain, Move, PmmhSettings};
use engine::model::Guided;
use engine::random::Purpose;
use engine::{Phase, Random};
use numbers::sample_moments;
use scene::Problem;
use serde::{Deserialize, Serialize};

/// The iterations that get a frame, counting from 1: each of the first sixty, and then ever fewer.
pub fn framed_iterations(length: usize) -> Vec<usize> {
    let growth = (length as f64 / 60.0).powf(1.0 / 240.0);
    let next = |&iteration: &usize| {
        (iteration < length).then(|| {
            if iteration < 60 {
                iteration + 1
            } else {
                ((iteration as f64 * growth).ceil() as usize).min(length)
            }
        })
    };
    std::iter::successors(Some(1), next).collect()
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ChainFrame {
    pub iteration: usize,
    pub latest: Move,
    /// Of the latest proposal's filter.
    pub track: Track,
}

/// The sd of log L^N at some values.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Noise {
    pub sd: f64,
    pub is_at_mean: bool,
}

fn noise(target: &Target, seed: u64, values: &[f64], is_at_mean: bool) -> Option<Piece> {
    let (model, mut random) = (target.model_at(values)?, Random::for_purpose(seed, Purpose::Companion));
    let logs: Vec<f64> =
        (0..60).map(|_| target.estimate(model.clone(), target.particles(), random.fork())).collect();
    Some(Piece::Noise(Noise { sd: sample_moments(&logs).1, is_at_mean }))
}

#[derive(Serialize, Deserialize)]
pub enum Piece {
    /// The values after one more iteration.
    State(Vec<f64>),
    Frame(Box<ChainFrame>),
    Noise(Noise),
}

#[derive(Default)]
pub struct ChainRecording {
    pub frames: Vec<ChainFrame>,
    /// For each unknown, its value after each iteration.
    pub chain: Vec<Vec<f64>>,
    pub noise: Option<Noise>,
}

impl Recording for ChainRecording {
    type Piece = Piece;

    fn add(&mut self, piece: Piece) {
        match piece {
            Piece::State(values) => {
                self.chain.resize(values.len(), Vec::new());
                self.chain.iter_mut().zip(values).for_each(|(chain, value)| chain.push(value));
            }
            Piece::Frame(frame) => self.frames.push(*frame),
            Piece::Noise(noise) => self.noise = Some(noise),
        }
    }

    fn frame_count(&self) -> usize {
        self.frames.len()
    }
}

#[derive(Serialize, Deserialize)]
pub struct RecordChain {
    /// Whether the chain uses the exact likelihood. It then sends only its states.
    pub is_exact: bool,
}

impl Task for RecordChain {
    const NAME: &str = "chain";
    type Settings = PmmhSettings;
    type Recording = ChainRecording;

    fn start(self, problem: Problem, settings: PmmhSettings, _: Clock) -> Work<Piece> {
        let axes = (!self.is_exact).then(|| Message::Axes(Axes::of(&problem)));
        Box::new([axes].into_iter().chain(chain(&problem, settings, self.is_exact)))
    }
}

fn chain(problem: &Problem, settings: PmmhSettings, is_exact: bool) -> Work<Piece> {
    let (target, seed) = (problem.target(&settings.filter, &settings.priors), problem.scene.seed);
    let own = target.clone();
    let likelihood = move |model: Guided, random: Random, track: Option<&mut Track>| match track {
        _ if is_exact => engine::exact::log_likelihoods(&model, &mut 100_000_000)
            .and_then(|mut logs| logs.pop())
            .unwrap_or(f64::NEG_INFINITY),
        None => own.estimate(model, own.particles(), random),
        Some(track) => {
            let mut run = own.start_filter(model, own.particles(), random);
            _ = (0..own.steps())
                .try_for_each(|_| run.advance_to(Phase::Weighted).map(|()| track.record(&run)));
            run.filter.log_likelihood()
        }
    };
    let random = problem.stream(usize::from(is_exact) << 20);
    let mut chain =
        match Chain::new(target, &settings, random, &mut |model, random| likelihood(model, random, None)) {
            Ok(chain) => chain,
            Err(stopped) => return Box::new([Some(Message::Stopped(stopped))].into_iter()),
        };
    let (framed, mut sums) = (framed_iterations(settings.length()), vec![0.0; settings.priors.len()]);
    Box::new((1..=settings.length()).flat_map(move |iteration| {
        let mut track = (!is_exact && framed.binary_search(&iteration).is_ok()).then(Track::default);
        let latest = chain.step(&mut |model, random| likelihood(model, random, track.as_mut()));
        if iteration > settings.burn_in {
            numbers::add_scaled(&mut sums, 1.0 / settings.iterations as f64, &chain.state.values);
        }
        let noise = match iteration {
            _ if is_exact => None,
            last if last == settings.length() => noise(&chain.target, seed, &sums, true),
            // Not at once, so that the first frames are not kept waiting.
            20 => noise(&chain.target, seed, &chain.state.values, false),
            _ => None,
        };
        [
            Some(Piece::State(chain.state.values.clone())),
            track.map(|track| Piece::Frame(Box::new(ChainFrame { iteration, latest, track }))),
            noise,
        ]
        .map(|piece| piece.map(Message::Piece))
    }))
}
