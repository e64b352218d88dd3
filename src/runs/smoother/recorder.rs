//! Runs the filter, and then all three smoothers back over its particles.

use crate::jobs::{
    Axes, Clock, Recording, Schedule, Task, Track, TrackPoint, Work, each_step, with_estimate,
};
use engine::diagnostics::{Diagnostic, of_filter};
use engine::model::Guided;
use engine::named::Named;
use engine::smoothing::{BackwardPass, History, SmootherSettings, Smoothing, backward_weights};
use engine::{Cloud, Phase, Random};
use numbers::evenly_spaced;
use scene::Problem;
use serde::{Deserialize, Serialize};

pub const MAX_DOTS: usize = 100;
pub const MAX_PATHS: usize = 40;
pub const MAX_LAG: usize = 40;

/// One smoother's estimate at one step.
#[derive(Serialize, Deserialize)]
pub struct SmoothedStep {
    pub track_point: TrackPoint,
    /// The number of distinct particles that the estimate uses.
    pub distinct: usize,
}

/// The choice of a parent by the highlighted path, whose backward weights are computed in full.
#[derive(Serialize, Deserialize)]
pub struct Choice {
    /// The probability of choosing each particle that is drawn.
    pub probabilities: Vec<f32>,
    pub state: f64,
    pub probability: f64,
    /// The effective number of candidates.
    pub candidates: f64,
    pub is_own_parent: bool,
}

#[derive(Serialize, Deserialize)]
pub struct BackFrame {
    pub step: usize,
    /// Each smoother's estimate, in the order of [`Smoothing::ALL`]. Backward sampling is missing if there is no
    /// transition density.
    pub estimates: Vec<SmoothedStep>,
    /// The states of some of the final particles' ancestors, and of some of the backward paths.
    pub ancestors: Vec<f32>,
    pub paths: Vec<f32>,
    /// The steps from this one to one lag later, each with the states of some lineages.
    pub window: Vec<(usize, Vec<f32>)>,
    pub choice: Option<Choice>,
}

#[derive(Serialize, Deserialize)]
pub enum Piece {
    /// The filter at a frame, with some of its particles and their normalised weights times N.
    Cloud(TrackPoint, Vec<(f32, f32)>),
    /// The filter's log marginal likelihood and diagnostics, after its last step.
    Filtered(f64, Vec<Diagnostic>),
    Lags(Vec<Track>),
    Back(BackFrame),
}

#[derive(Default)]
pub struct Smoothings {
    pub filter: Track,
    pub log_likelihood: Option<f64>,
    pub diagnostics: Vec<Diagnostic>,
    pub clouds: Vec<Vec<(f32, f32)>>,
    /// The means at each lag from 0.
    pub by_lag: Vec<Track>,
    /// The frames, from the last step to the first.
    pub frames: Vec<BackFrame>,
}

impl Recording for Smoothings {
    type Piece = Piece;

    fn add(&mut self, piece: Piece) {
        match piece {
            Piece::Cloud(track_point, dots) => {
                self.filter.0.push(track_point);
                self.clouds.push(dots);
            }
            Piece::Filtered(log_likelihood, diagnostics) => {
                (self.log_likelihood, self.diagnostics) = (Some(log_likelihood), diagnostics)
            }
            Piece::Lags(tracks) => self.by_lag = tracks,
            Piece::Back(frame) => self.frames.push(frame),
        }
    }

    fn frame_count(&self) -> usize {
        self.frames.len()
    }
}

fn track_point(step: usize, (states, masses): (Cloud, Vec<f64>)) -> TrackPoint {
    TrackPoint::of_sample(step, states.component(0), &masses)
}

fn dots(history: &History, step: usize) -> impl Iterator<Item = usize> {
    evenly_spaced(history.cloud(step).len(), MAX_DOTS)
}

fn states(history: &History, step: usize, indices: &[u32]) -> Vec<f32> {
    indices.iter().map(|&index| history.cloud(step).component(0)[index as usize] as f32).collect()
}

/// Chooses the particles whose lineages are drawn: all of them if they are few, or else a systematic sample.
fn drawn(history: &History, step: usize) -> Vec<u32> {
    let mut totals = history.weights(step).to_vec();
    if totals.len() <= MAX_PATHS {
        return (0..totals.len() as u32).collect();
    }
    let each = numbers::accumulate(&mut totals) / MAX_PATHS as f64;
    let at = |rank: usize| totals.partition_point(|&total| total < (rank as f64 + 0.5) * each) as u32;
    (0..MAX_PATHS).map(at).collect()
}

struct WayBack {
    model: Guided,
    schedule: Schedule,
    lag: usize,
    passes: Vec<BackwardPass>,
    ancestors: Vec<u32>,
    /// The current particle of the highlighted path, and the random stream of its choices.
    bold: u32,
    random: Random,
}

impl WayBack {
    fn new(problem: &Problem, settings: &SmootherSettings, history: &History) -> Self {
        let mut streams = problem.stream(0);
        let (backwards, has_density) = (streams.fork(), problem.why_no_density().is_none());
        let ways = Smoothing::ALL.iter().filter(|&&way| has_density || way != Smoothing::Backward);
        let passes = ways.map(|&way| BackwardPass::new(way, settings, history, backwards.clone())).collect();
        Self {
            model: problem.guided(),
            schedule: Schedule::new(problem.steps()),
            lag: settings.lag,
            passes,
            ancestors: drawn(history, history.steps() - 1),
            bold: 0,
            random: streams.fork(),
        }
    }

    fn choose(&mut self, history: &History, step: usize) -> Option<Choice> {
        let (cloud, weights) = (history.cloud(step), history.weights(step));
        let parent = (step + 1 < history.steps()).then(|| history.parent(step + 1, self.bold));
        let probabilities = parent.map_or(Some(weights.to_vec()), |_| {
            let child = history.cloud(step + 1).state(self.bold as usize);
            backward_weights(&self.model, step + 1, cloud, weights, &child)
        });
        self.bold = probabilities
            .as_ref()
            .map(|probabilities| self.random.choose(probabilities) as u32)
            .or(parent)?;
        let probabilities = probabilities?;
        Some(Choice {
            probabilities: dots(history, step).map(|index| probabilities[index] as f32).collect(),
            state: cloud.component(0)[self.bold as usize],
            probability: probabilities[self.bold as usize],
            candidates: numbers::dot(&probabilities, &probabilities).recip(),
            is_own_parent: parent == Some(self.bold),
        })
    }

    fn window(&self, history: &History, step: usize) -> Vec<(usize, Vec<f32>)> {
        let end = (step + self.lag).min(history.steps() - 1);
        let (mut lineages, mut window) = (drawn(history, end), Vec::new());
        for later in (step..=end).rev() {
            if later == end || (later - step).is_multiple_of(self.lag.div_ceil(MAX_LAG)) {
                window.push((later, states(history, later, &lineages)));
            }
            history.replace_by_parents(&mut lineages, later);
        }
        window
    }

    fn frame(&mut self, history: &History, step: usize) -> Option<BackFrame> {
        let is_framed = self.schedule.has_frame(step);
        // The fixed-lag smoother keeps no state between steps, so it can skip those that have no frame.
        let needed =
            self.passes.iter_mut().filter(|pass| is_framed || !matches!(pass, BackwardPass::FixedLag(..)));
        needed.for_each(|pass| pass.go_to(step, history, &self.model));
        let choice =
            (self.passes.len() == Smoothing::ALL.len()).then(|| self.choose(history, step)).flatten();
        if step + 1 < history.steps() {
            history.replace_by_parents(&mut self.ancestors, step + 1);
        }
        let paths = match self.passes.last() {
            Some(BackwardPass::Backward(drawn)) => {
                evenly_spaced(drawn.indices.len(), MAX_PATHS).map(|path| drawn.indices[path]).collect()
            }
            _ => Vec::new(),
        };
        let cloud = history.cloud(step);
        let estimate = |pass: &BackwardPass| SmoothedStep {
            track_point: track_point(step, pass.sample(cloud)),
            distinct: pass.distinct(cloud),
        };
        is_framed.then(|| BackFrame {
            step,
            estimates: self.passes.iter().map(estimate).collect(),
            ancestors: states(history, step, &self.ancestors),
            paths: states(history, step, &paths),
            window: self.window(history, step),
            choice,
        })
    }
}

fn cloud(history: &History, step: usize) -> Piece {
    let (states, weights) = (history.cloud(step).component(0), history.weights(step));
    let dot = |index: usize| (states[index] as f32, (weights[index] * weights.len() as f64) as f32);
    Piece::Cloud(TrackPoint::of_sample(step, states, weights), dots(history, step).map(dot).collect())
}

fn lags(history: &History, schedule: Schedule) -> Vec<Track> {
    let track = |means: Vec<f64>| {
        Track(
            schedule
                .framed_steps()
                .into_iter()
                .map(|step| TrackPoint::normal(step, means[step], 0.0))
                .collect(),
        )
    };
    history.means_by_lag(MAX_LAG.min(schedule.steps - 1)).into_iter().map(track).collect()
}

#[derive(Serialize, Deserialize)]
pub struct RecordSmoother {
    /// Whether every lag is to be tried.
    pub tries_lags: bool,
}

impl Task for RecordSmoother {
    const NAME: &str = "smoother";
    type Settings = SmootherSettings;
    type Recording = Smoothings;

    fn start(self, problem: Problem, settings: SmootherSettings, _: Clock) -> Work<Piece> {
        let (schedule, steps) = (Schedule::new(problem.steps()), problem.steps());
        let mut run = problem.start_filter(&settings.filter, problem.stream(0));
        let (mut history, mut way_back) = (History::default(), None);
        let work = each_step(Axes::of(&problem), 2 * steps + 2, move |turn| {
            Ok(if turn < steps {
                run.advance_to(Phase::Weighted).and_then(|()| run.moments())?;
                history.record(&run.filter);
                schedule.has_frame(turn).then(|| cloud(&history, turn))
            } else if turn == steps {
                Some(Piece::Filtered(run.filter.log_likelihood(), of_filter(&run.filter, steps - 1)))
            } else if turn == steps + 1 {
                self.tries_lags.then(|| Piece::Lags(lags(&history, schedule)))
            } else {
                let way_back = way_back.get_or_insert_with(|| WayBack::new(&problem, &settings, &history));
                way_back.frame(&history, 2 * steps + 1 - turn).map(Piece::Back)
            })
        });
        with_estimate(work, |piece| if let Piece::Filtered(log, _) = piece { Some(*log) } else { None })
    }
}
