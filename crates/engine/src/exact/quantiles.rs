//! The quantiles of an exact filter or smoother.

use super::{Quadrature, Solution};
use crate::Cloud;
use crate::model::{Marginal, Normal, QUANTILE_LEVELS, Quantiles};
use numbers::{accumulate, weighted_quantiles};

/// The number of parts into which each cell of a grid is divided.
const SUBDIVISIONS: usize = 16;

pub(super) fn of_normals(means: &[f64], sds: &[f64]) -> Vec<Quantiles> {
    means.iter().zip(sds).map(|(&mean, &sd)| Marginal::of_normal(Normal::new(mean, sd)).quantiles).collect()
}

pub(super) fn of_discrete(states: &Cloud, masses: &[f64]) -> Vec<Quantiles> {
    let of_component = |component| weighted_quantiles(states.component(component), masses, QUANTILE_LEVELS);
    (0..states.dimension()).map(of_component).collect()
}

/// A grid that gives accurate moments can be too coarse for quantiles. The log masses are therefore interpolated by
/// cubics, which is exact for a normal density.
pub(super) fn of_grid(points: &Cloud, masses: &[f64]) -> Vec<Quantiles> {
    let points = points.component(0);
    if points.len() < 4 {
        return of_discrete(&Cloud::scalar(points.to_vec()), masses);
    }
    let logs: Vec<f64> = masses.iter().map(|mass| mass.ln()).collect();
    let cubic = |values: &[f64], place: f64| {
        let first = (place as usize).saturating_sub(1).min(values.len() - 4);
        let basis = |node: usize| {
            let others = (first..first + 4).filter(|&other| other != node);
            others.map(|other| (place - other as f64) / (node as f64 - other as f64)).product::<f64>()
        };
        (first..first + 4).map(|node| values[node] * basis(node)).sum::<f64>()
    };
    let density = |part: usize| {
        let (cell, place) = (part / SUBDIVISIONS, (part as f64 + 0.5) / SUBDIVISIONS as f64);
        let [left, right] = [masses[cell], masses[cell + 1]];
        // A cubic is not valid next to an edge of the support.
        match left.max(right) < 1e-12 {
            true => 0.0,
            false => Some(cubic(&logs, place).exp())
                .filter(|density| (f64::MIN_POSITIVE..2.0 * left.max(right)).contains(density))
                .unwrap_or(left + place.fract() * (right - left)),
        }
    };
    let mut totals: Vec<f64> = (0..(points.len() - 1) * SUBDIVISIONS).map(density).collect();
    let total = accumulate(&mut totals);
    vec![QUANTILE_LEVELS.map(|level| {
        let part = totals.partition_point(|&below| below < level * total).min(totals.len() - 1);
        let before = part.checked_sub(1).map_or(0.0, |earlier| totals[earlier]);
        cubic(
            points,
            (part as f64 + (level * total - before) / (totals[part] - before)) / SUBDIVISIONS as f64,
        )
    })]
}

impl Solution {
    /// Returns the filter's quantiles at a step, for each component.
    pub fn quantiles(&self, step: usize) -> Option<Vec<Quantiles>> {
        let moments = self.steps.get(step)?;
        Some(match self {
            Self { normal: Some(_), .. } => of_normals(&moments.mean, &moments.sd),
            Self { forward: Some(forward), .. } => {
                of_discrete(&forward.tables[step].states, &forward.tables[step].masses)
            }
            Self { grid: Some(grid), .. } => of_grid(&Cloud::scalar(grid.points(step)), grid.masses(step)),
            Self { ring: Some(ring), .. } => of_grid(&Cloud::scalar(ring.points.clone()), ring.masses(step)),
            _ => return None,
        })
    }
}
