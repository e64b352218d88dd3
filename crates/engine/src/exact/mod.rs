//! Exact answers: by the Kalman filter where the model is linear and Gaussian, by the forward algorithm where its state
//! is discrete, and on a grid where it is scalar. A grid's answer counts only when a finer and wider grid gives the
//! same. docs/exact.md describes the methods and their checks.

mod backward;
mod concavity;
pub mod cross_check;
mod deep;
mod forward;
mod gaussian_sum;
mod grid;
mod kalman;
mod kernel;
mod likelihood;
mod log_sums;
mod parents;
mod peak_search;
mod pruning;
mod quantiles;
mod refinement;
mod ring;
mod second_moment;
mod smoother;
mod terms;

pub use crate::model::{ExactStep, NormalFilter};
pub use forward::{Failure as ForwardFailure, Forward};
pub use grid::{Grid, Slice};
pub use likelihood::{log_likelihoods, log_likelihoods_above};
pub use ring::Ring;
pub use second_moment::log_second_moments;
pub use smoother::{NO_SMOOTHER, smooth, smooth_with_quantiles};
pub use terms::{Quadrature, Terms};

use crate::model::{Description, Distribution, Guided, Observations, Proposal, StateSpace};
use crate::variance::{Form, VarianceSettings};
use refinement::Refinement;

impl ExactStep {
    /// Builds the steps of a scalar state, from each step's log evidence, mean and sd.
    pub fn of_masses(steps: impl Iterator<Item = (f64, (f64, f64))>) -> Vec<Self> {
        let mut log_likelihood = 0.0;
        let step = |(log_evidence, (mean, sd))| {
            log_likelihood += log_evidence;
            Self { log_likelihood, mean: vec![mean], sd: vec![sd] }
        };
        steps.map(step).collect()
    }

    fn agrees_with(&self, other: &Self, tolerance: f64) -> bool {
        // The cap keeps the log marginal likelihood's decimals right when one far outlier makes it very low.
        (self.log_likelihood - other.log_likelihood).abs()
            <= tolerance * self.log_likelihood.abs().clamp(1.0, (0.1 / tolerance).max(100.0))
            && (self.mean[0] - other.mean[0]).abs().max((self.sd[0] - other.sd[0]).abs())
                <= tolerance * self.sd[0] + 1e-15 * self.mean[0].abs()
    }
}

/// Runs the Kalman filter. Returns `None` if the model is not linear and Gaussian, or if the calculation fails.
pub fn kalman(model: &dyn StateSpace, observations: &Observations) -> Option<NormalFilter> {
    let capabilities = model.capabilities();
    match capabilities.symbolic_kalman {
        Some(symbolic) => symbolic.kalman_filter(observations).ok(),
        None => kalman::filter(&capabilities.linear_form?.linear_system(), observations),
    }
}

/// Returns the Kalman filter's distribution of each series at each step, given the earlier steps. An entry is `None` if
/// the series needs a covariate that is missing.
pub fn kalman_predictions(
    model: &dyn StateSpace,
    observations: &Observations,
) -> Option<Vec<Vec<Option<Distribution>>>> {
    let capabilities = model.capabilities();
    match capabilities.symbolic_kalman {
        Some(symbolic) => symbolic.kalman_predictions(observations),
        None => kalman::predictions(&capabilities.linear_form?.linear_system(), observations),
    }
}

pub fn is_linear(model: &dyn StateSpace, observations: &Observations) -> bool {
    model.capabilities().linear_form.is_some() || kalman(model, observations).is_some()
}

/// Whether the likelihood is of a kind that can be calculated at many parameter values. The calculation may still be
/// too slow.
pub fn may_exist(problem: &Guided) -> bool {
    is_linear(problem.model.as_ref(), &problem.observations)
        || has_few_states(problem).unwrap_or_else(|| lattices(problem).is_some())
}

fn lattices(problem: &Guided) -> Option<[crate::model::Lattice; 2]> {
    problem.model.capabilities().grid?.lattices(&problem.observations)
}

/// Whether the forward algorithm is quick enough to run hundreds of times. `None` if the state is not discrete.
pub fn has_few_states(problem: &Guided) -> Option<bool> {
    problem.model.capabilities().finite_state?;
    Some(Forward::solve(problem, false, &mut (MAX_DENSITIES / 300)).is_some())
}

/// Whatever can be known exactly about a filtering problem.
#[derive(Default)]
pub struct Solution {
    /// The exact filter at each step. The list is empty if there is no exact filter.
    pub steps: Vec<ExactStep>,
    /// The filter, if each step's distribution is normal. Otherwise one of the next four fields holds the filter.
    pub normal: Option<NormalFilter>,
    pub forward: Option<Forward>,
    pub grid: Option<Grid>,
    pub ring: Option<Ring>,
    /// A quadrature that the model supplies itself.
    pub special: Option<Box<dyn Quadrature>>,
    /// v_{p,n} at the last step, for multinomial resampling at every step.
    pub terms: Option<Terms>,
}

impl Solution {
    pub fn quadrature(&self) -> Option<&dyn Quadrature> {
        let on_grid = self.grid.as_ref().map(|grid| grid as _).or(self.special.as_deref());
        on_grid
            .or(self.forward.as_ref().map(|forward| forward as _))
            .or(self.ring.as_ref().map(|ring| ring as _))
    }
}

/// `terms` says which v_{p,n} are wanted, if any are.
pub fn solve_state_space(problem: &Guided, terms: Option<VarianceSettings>) -> Solution {
    let normal = kalman(problem.model.as_ref(), &problem.observations);
    let on_points = match (normal.is_none() || terms.is_some()) && !likelihood_is_integral(problem) {
        true => solve_forward(problem, terms).unwrap_or_else(|| solve_on_grid(problem, terms)),
        false => Solution::default(),
    };
    match normal {
        Some(normal) => Solution { steps: normal.steps.clone(), normal: Some(normal), ..on_points },
        None => on_points,
    }
}

fn solve_forward(problem: &Guided, wanted: Option<VarianceSettings>) -> Option<Solution> {
    let wanted = wanted.filter(|_| problem.proposal == Proposal::Bootstrap);
    let forward = Forward::solve(problem, wanted.is_some(), &mut { MAX_DENSITIES })?;
    let steps = Some(forward.steps()).filter(|steps| steps.iter().all(ExactStep::is_finite))?;
    let terms = wanted
        .filter(|_| forward.has_terms())
        .and_then(|wanted| forward.terms(steps.len() - 1, wanted, None));
    Some(Solution { steps, terms, forward: Some(forward), ..Solution::default() })
}

fn likelihood_is_integral(problem: &Guided) -> bool {
    let estimator = problem.model.capabilities().likelihood_estimator;
    estimator.is_some_and(|estimator| estimator.is_integral(&problem.observations))
}

/// The most densities that one answer may evaluate.
const MAX_DENSITIES: usize = 600_000_000;
/// The most densities that all the grids of one answer may evaluate, including a deep grid.
const MAX_GRID_DENSITIES: usize = 1_000_000_000;

/// Refines the grid until two in a row agree.
pub fn solve_on_grid(problem: &Guided, wanted: Option<VarianceSettings>) -> Solution {
    let Description { exact_tolerance: tolerance, walls, ring, .. } = problem.model.describe();
    // The predictive form's last move is taken in closed form, which ignores walls.
    let wanted = wanted.filter(|wanted| walls.is_none() || wanted.form == Form::Filter);
    let work_left = &mut { MAX_GRID_DENSITIES };
    if ring.is_some() {
        return first_to_agree(
            &mut Ring::refine(problem, wanted.is_some(), work_left).map(|ring| ring.into_solution(wanted)),
            tolerance,
            wanted.is_some(),
        );
    }
    let solution = |grid: Grid| Solution {
        steps: grid.steps(),
        terms: wanted.and_then(|wanted| grid.terms(grid.slices.len() - 1, wanted, None)),
        grid: Some(grid),
        ..Solution::default()
    };
    first_to_agree(
        &mut Refinement::new(problem, wanted.is_some(), work_left).map(solution),
        tolerance,
        wanted.is_some(),
    )
}

/// Returns the first solution that agrees with the one before it. If the filters agree but the terms never do, returns
/// the last such solution without its terms.
fn first_to_agree(
    solutions: &mut dyn Iterator<Item = Solution>,
    tolerance: f64,
    wants_terms: bool,
) -> Solution {
    let mut best = Solution::default();
    let mut coarser: Option<(Vec<ExactStep>, Option<Terms>)> = None;
    // Smooth densities converge quickly, so terms that still differ on three finer grids are infinite.
    let mut tries_left = if tolerance > 1e-6 { usize::MAX } else { 4 };
    for mut solution in solutions {
        let Some((steps, terms)) = coarser.replace((solution.steps.clone(), solution.terms.clone())) else {
            continue;
        };
        let tolerance = solution.grid.as_ref().map_or(tolerance, Grid::tolerance);
        if solution
            .steps
            .iter()
            .zip(&steps)
            .all(|(fine, coarse)| fine.is_finite() && fine.agrees_with(coarse, tolerance))
        {
            solution.terms.take_if(|fine| {
                terms.as_ref().is_none_or(|coarse| !fine.agree_with(coarse, 10.0 * tolerance))
            });
            best = solution;
            tries_left -= 1;
            if !wants_terms || best.terms.is_some() || tries_left == 0 {
                break;
            }
        }
    }
    best
}
