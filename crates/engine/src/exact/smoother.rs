//! The exact smoother: Rauch-Tung-Striebel for a linear Gaussian model, and otherwise the forward-backward algorithm,
//! p(x_t | y_{0:T−1}) ∝ p(x_t | y_{0:t})·p(y_{t+1:T−1} | x_t) (Rabiner 1989).

use super::quantiles::{of_discrete, of_grid, of_normals};
use super::refinement::Refinement;
use super::{Forward, MAX_DENSITIES, MAX_GRID_DENSITIES, Quadrature, Ring, kalman, likelihood_is_integral};
use crate::Cloud;
use crate::model::{Guided, Proposal, Quantiles, ScaleReliability};
use crate::smoothing::Smoothed;
use numbers::{add_scaled, exp_in_place, largest, scale, sum};

pub const NO_SMOOTHER: &str =
    "There is no exact smoother, as it could not be calculated within the limit on computation.";

/// The moments, and the first component's quantiles at the steps that were asked for.
type Answer = (Smoothed, Vec<Quantiles>);

pub fn smooth(problem: &Guided) -> Option<Smoothed> {
    Some(smooth_with_quantiles(problem, &[])?.0)
}

/// `wanted` lists steps in increasing order.
pub fn smooth_with_quantiles(problem: &Guided, wanted: &[usize]) -> Option<Answer> {
    let (model, steps) = (problem.model.as_ref(), problem.observations.steps());
    if let Some(filter) = kalman(model, &problem.observations) {
        let capabilities = model.capabilities();
        let smoothed = match capabilities.linear_form.map(|linear| (linear, linear.linear_system())) {
            Some((_, system)) if system.dimension == 1 => Some(kalman::smooth_scalars(&system, &filter)),
            Some((linear, _)) => linear.smooth_jointly(&problem.observations),
            None => capabilities.symbolic_kalman?.kalman_smoother(&problem.observations),
        }?;
        let at = |&step: &usize| of_normals(&smoothed.mean[step][..1], &smoothed.sd[step])[0];
        let quantiles = wanted.iter().map(at).collect();
        return Some((smoothed, quantiles));
    }
    (!likelihood_is_integral(problem)).then_some(())?;
    let problem = &Guided::new(problem.model.clone(), problem.observations.clone(), Proposal::Bootstrap);
    if let Some(forward) = Forward::solve(problem, true, &mut { MAX_DENSITIES }) {
        return forward.has_terms().then(|| {
            on_points(&forward, steps, &|step| forward.tables[step].states.clone(), (wanted, of_discrete))
        })?;
    }
    let (description, work_left) = (model.describe(), &mut { MAX_GRID_DENSITIES });
    let mut answers: Box<dyn Iterator<Item = (Option<Answer>, f64)>> = match description.ring {
        Some(_) => Box::new(Ring::refine(problem, true, work_left).map(|ring| {
            (
                on_points(&ring, steps, &|_| Cloud::scalar(ring.points.clone()), (wanted, of_grid)),
                description.exact_tolerance,
            )
        })),
        None => Box::new(Refinement::new(problem, false, work_left).map(|grid| {
            (
                on_points(&grid, steps, &|step| Cloud::scalar(grid.points(step)), (wanted, of_grid)),
                grid.tolerance(),
            )
        })),
    };
    // A late surprise can pull the past out to where the filter had next to no mass, so its own check is not enough.
    let mut coarser = answers.next()?.0;
    answers.find_map(|(finer, tolerance)| {
        let ((finer, quantiles), (coarser, _)) = finer.clone().zip(std::mem::replace(&mut coarser, finer))?;
        // Where the rule converges exponentially, the finer grid is far more accurate than its distance from the coarser.
        // At a corner or an edge, its error can be as large as that distance, or a little larger.
        let tolerance = match description.scale_reliability {
            ScaleReliability::Rough => tolerance,
            ScaleReliability::Estimated if tolerance > description.exact_tolerance => 0.5 * tolerance,
            _ => 10.0 * tolerance,
        };
        let agrees = |step: usize| {
            let (mean, sd) = (finer.mean[step][0], finer.sd[step][0]);
            (mean - coarser.mean[step][0]).abs().max((sd - coarser.sd[step][0]).abs())
                <= tolerance * sd + 1e-15 * mean.abs()
        };
        (0..steps).all(agrees).then_some((finer, quantiles))
    })
}

type QuantileRule = fn(&Cloud, &[f64]) -> Vec<Quantiles>;

fn on_points(
    filter: &dyn Quadrature,
    steps: usize,
    points: &dyn Fn(usize) -> Cloud,
    (wanted, quantiles_of): (&[usize], QuantileRule),
) -> Option<Answer> {
    let mut quantiles = Vec::new();
    let mut log_later = vec![0.0; filter.masses(steps - 1).len()];
    let moments = (0..steps).rev().map(|step| {
        if step + 1 < steps {
            log_later = filter.log_step_back(step + 1, &log_later);
        }
        let mut masses = filter.log_masses(step);
        add_scaled(&mut masses, 1.0, &log_later);
        let peak = largest(&masses);
        masses.iter_mut().for_each(|log| *log -= peak);
        exp_in_place(&mut masses);
        let total = Some(sum(&masses)).filter(|total| total.is_normal())?;
        scale(&mut masses, total.recip());
        let points = points(step);
        quantiles.extend(wanted.binary_search(&step).ok().map(|_| quantiles_of(&points, &masses)[0]));
        Some(points.moments(&masses))
    });
    let smoothed = moments.collect::<Option<Smoothed>>()?.reversed();
    quantiles.reverse();
    Some((smoothed, quantiles))
}
