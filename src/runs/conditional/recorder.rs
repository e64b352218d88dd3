//! Runs conditional SMC, and records its frames.

use crate::jobs::{Axes, Clock, Schedule, Task, Track, Work, each_step, framed_iterations};
use engine::diagnostics::{Diagnostic, of_paths};
use engine::model::Proposal;
use engine::smoothing::conditional::{CsmcSettings, PathChain};
use engine::smoothing::{History, Path, PathMoments};
use numbers::{evenly_spaced, weighted_quantiles};
use scene::Problem;
use serde::{Deserialize, Serialize};

const MAX_COLUMNS: usize = 200;
/// The bands come from about this many of the kept paths.
const MAX_VISITS: usize = 1000;
pub const MAX_LINES: usize = 16;

/// The steps that are drawn. The exact smoother has them too.
pub fn columns(steps: usize) -> Vec<usize> {
    let framed = Schedule::new(steps).framed_steps();
    let stride = framed.len().div_ceil(MAX_COLUMNS);
    let is_kept = |index: usize| index.is_multiple_of(stride) || index + 1 == framed.len();
    (0..framed.len()).filter(|&index| is_kept(index)).map(|index| framed[index]).collect()
}

/// One iteration of the chain. Its lists have an entry for each column.
#[derive(Serialize, Deserialize)]
pub struct PathFrame {
    pub iteration: usize,
    pub held: Vec<f32>,
    pub picked: Vec<f32>,
    /// The number of steps at which those two paths differ, and the first such step.
    pub changed: usize,
    pub first_change: Option<usize>,
    /// Some particles, and the ancestors of some of the last ones.
    pub clouds: Vec<Vec<f32>>,
    pub lineages: Vec<Vec<f32>>,
    /// The moments of the paths that have been kept. During the burn-in, they are the moments of the paths so far.
    pub estimate: Track,
    pub update_rates: Vec<f64>,
    pub diagnostics: Vec<Diagnostic>,
}

fn frame(
    iteration: usize,
    columns: &[usize],
    held: &Path,
    chain: &PathChain,
    history: &History,
    (path_moments, visited): (&PathMoments, &[Vec<f64>]),
) -> PathFrame {
    let band = |states: &Vec<f64>| weighted_quantiles(states, &vec![1.0; states.len()], [0.025, 0.975]);
    let (picked, last, rates) = (&chain.path, history.steps() - 1, path_moments.update_rates());
    let shown = evenly_spaced(history.cloud(last).len(), MAX_LINES);
    let state = |step: usize, index: usize| history.cloud(step).component(0)[index] as f32;
    let lineage = |particle: usize| {
        let indices: Vec<u32> = history.lineage(last, particle as u32).collect();
        columns.iter().map(|&step| state(step, indices[last - step] as usize)).collect()
    };
    let changes = (0..=last).filter(|&step| held[step] != picked[step]);
    let [held, picked] =
        [held, picked].map(|path| columns.iter().map(|&step| path[step][0] as f32).collect());
    PathFrame {
        iteration,
        held,
        picked,
        first_change: changes.clone().next(),
        changed: changes.count(),
        clouds: columns.iter().map(|&step| shown.clone().map(|index| state(step, index)).collect()).collect(),
        lineages: shown.map(lineage).collect(),
        estimate: Track::of(&path_moments.smoothed(), columns.iter().copied())
            .with_bands(visited.iter().map(band)),
        update_rates: columns.iter().map(|&step| rates[step]).collect(),
        diagnostics: of_paths(chain),
    }
}

#[derive(Serialize, Deserialize)]
pub struct RecordPaths;

impl Task for RecordPaths {
    const NAME: &str = "paths";
    type Settings = CsmcSettings;
    type Recording = Vec<PathFrame>;

    fn start(self, problem: Problem, settings: CsmcSettings, _: Clock) -> Work<PathFrame> {
        let (model, mut path_moments) = (problem.with_proposal(Proposal::Bootstrap), PathMoments::default());
        let (framed, columns) = (framed_iterations(settings.length()), columns(problem.steps()));
        let mut visited = vec![Vec::new(); columns.len()];
        let mut chain = PathChain::new(&model, settings, problem.stream(0));
        each_step(Axes::of(&problem), settings.length(), move |done| {
            let chain = chain.as_mut().map_err(|stopped| stopped.clone())?;
            let (held, history) = chain.step(&model)?;
            if done == settings.burn_in {
                path_moments = PathMoments::default();
                visited.iter_mut().for_each(Vec::clear);
            }
            if path_moments.count.is_multiple_of(settings.iterations.div_ceil(MAX_VISITS)) {
                visited.iter_mut().zip(&columns).for_each(|(states, &step)| states.push(chain.path[step][0]));
            }
            path_moments.add(&chain.path, &held);
            let is_framed = framed.binary_search(&(done + 1)).is_ok();
            Ok(is_framed
                .then(|| frame(done + 1, &columns, &held, chain, &history, (&path_moments, &visited))))
        })
    }
}
