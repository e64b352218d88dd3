//! The signed particles of one step, added up in columns of the state.

use engine::multilevel::{MultilevelRun, SIGN};
use serde::{Deserialize, Serialize};

pub const COLUMNS: usize = 36;

/// In each column, the positive share of all the weight, and the size of the negative share. The end
/// columns hold all that lies beyond them.
pub type Shares = Vec<[f32; 2]>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tally {
    /// The columns lie on one grid for the whole run, of this width, and start this many from 0.
    pub width: f64,
    pub first: i64,
    /// By phase: once moved, once weighted, and once resampled.
    pub phases: Vec<Shares>,
}

impl Tally {
    /// Call it once the particles are weighted.
    pub fn begin(run: &MultilevelRun, width: f64) -> Self {
        let (filter, states) = (&run.filter, run.filter.states());
        let centre = numbers::weighted_moments(states.component(0), filter.weights()).0;
        let middle = 0.5 * (centre + numbers::sample_moments(states.component(0)).0);
        let mut tally = Self {
            width,
            first: ((middle / width).clamp(-1e15, 1e15).round() as i64) - COLUMNS as i64 / 2,
            phases: Vec::new(),
        };
        let (count, place) = (states.len() as f64, |index: usize| states.component(0)[index]);
        let inherited = |index| run.model.origin(filter, index).map_or(1.0, |origin| origin.sign);
        tally.add((0..states.len()).map(|index| (place(index), inherited(index) / count)));
        tally.add(
            (0..states.len())
                .map(|index| (place(index), filter.weights()[index] * states.component(SIGN)[index])),
        );
        tally
    }

    /// Call it once the parents are chosen.
    pub fn finish(&mut self, run: &MultilevelRun) {
        let (states, chosen) = (run.filter.states(), run.filter.ancestors().unwrap_or_default());
        let child = |parent: usize| {
            (states.component(0)[parent], run.model.inherited_sign(states, parent) / chosen.len() as f64)
        };
        self.add(chosen.iter().map(|&parent| child(parent as usize)));
    }

    fn add(&mut self, signed: impl Iterator<Item = (f64, f64)>) {
        let mut shares = vec![[0.0_f64; 2]; COLUMNS];
        for (state, weight) in signed {
            let column = ((state / self.width - self.first as f64) as usize).min(COLUMNS - 1);
            shares[column][usize::from(weight < 0.0)] += weight.abs();
        }
        self.phases.push(shares.into_iter().map(|signs| signs.map(|share| share as f32)).collect());
    }
}
