//! Exact answers: by the Kalman filter where the model is linear and Gaussian, and on a grid where its state
//! is scalar. A grid's answer counts only when a finer and wider grid gives the same.

mod grid;
pub mod kalman;
mod kernel;
mod terms;

pub use grid::{Grid, Slice};
pub use terms::Terms;

use crate::model::Guided;
use crate::variance::Form;

/// The filtering distribution at one step.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct ExactStep {
    /// Of the observations up to this step.
    pub log_likelihood: f64,
    pub mean: Vec<f64>,
    pub sd: Vec<f64>,
}

impl ExactStep {
    fn is_finite(&self) -> bool {
        self.mean.iter().chain(&self.sd).chain([&self.log_likelihood]).all(|value| value.is_finite())
    }

    fn agrees_with(&self, other: &Self) -> bool {
        const TOLERANCE: f64 = 1e-6;
        (self.log_likelihood - other.log_likelihood).abs() <= TOLERANCE * self.log_likelihood.abs().max(1.0)
            && (self.mean[0] - other.mean[0]).abs().max((self.sd[0] - other.sd[0]).abs())
                <= TOLERANCE * self.sd[0]
    }
}

/// Whatever can be known exactly about a filtering problem.
#[derive(Default)]
pub struct Solution {
    /// Empty if there is no exact filter.
    pub steps: Vec<ExactStep>,
    /// Whether each step's distribution is normal. If not, `grid` holds it.
    pub is_normal: bool,
    pub grid: Option<Grid>,
    /// v_{p,n} at the last step, for multinomial resampling at every step.
    pub terms: Option<Terms>,
}

/// `terms` names the form in which v_{p,n} is wanted, if it is.
pub fn solve(problem: &Guided, terms: Option<Form>) -> Solution {
    let normal =
        problem.model.linear_system().and_then(|system| kalman::filter(&system, &problem.observations));
    let on_grid =
        if normal.is_none() || terms.is_some() { solve_on_grid(problem, terms) } else { Solution::default() };
    match normal {
        Some(steps) => Solution { steps, is_normal: true, ..on_grid },
        None => on_grid,
    }
}

/// Refines the grid until two in a row agree, or the work allowed is spent.
pub fn solve_on_grid(problem: &Guided, form: Option<Form>) -> Solution {
    // Points for each unit of the model's finest scale, and how far below its peak a log density is followed.
    const GRIDS: [(f64, f64); 5] = [(1.0, 30.0), (1.3, 50.0), (1.9, 90.0), (2.9, 170.0), (4.3, 330.0)];
    let mut best = Solution::default();
    let Some(scale) = problem.model.finest_scale(problem.observations.largest()) else { return best };
    let mut work_left = 600_000_000;
    let mut coarser: Option<(Vec<ExactStep>, Option<Terms>)> = None;
    for (fineness, depth) in GRIDS {
        let Some(grid) = Grid::run(problem, scale / fineness, depth, form.is_some(), &mut work_left) else {
            continue;
        };
        let steps = grid.steps();
        let terms = form.and_then(|form| grid.terms(steps.len() - 1, form, None));
        if let Some((coarse_steps, coarse_terms)) = &coarser
            && steps.iter().zip(coarse_steps).all(|(fine, coarse)| fine.agrees_with(coarse))
        {
            let checked = terms
                .clone()
                .filter(|fine| coarse_terms.as_ref().is_some_and(|coarse| fine.agree_with(coarse)));
            best = Solution { steps: steps.clone(), is_normal: false, grid: Some(grid), terms: checked };
            if form.is_none() || best.terms.is_some() {
                break;
            }
        }
        coarser = Some((steps, terms));
    }
    best
}
