//! The exact filter in a form that can be drawn.

use super::{Extent, Schedule};
use crate::exact::{ExactStep, Solution};
use crate::model::{Normal, Proposal};
use crate::scene::Problem;
use crate::variance::{Form, TestFunction};
use serde::{Deserialize, Serialize};

/// A smooth density, known by its log at evenly spaced points.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Curve {
    pub extent: Extent,
    logs: Vec<f32>,
}

impl Curve {
    /// By a parabola through the three nearest logs, which is exact for a normal density.
    pub fn density(&self, x: f64) -> f64 {
        let place = self.extent.share_of(x) * (self.logs.len() - 1) as f64;
        if !self.extent.contains(x) || self.logs.len() < 3 {
            return 0.0;
        }
        let middle = (place.round() as usize).clamp(1, self.logs.len() - 2);
        let [below, at, above] = [middle - 1, middle, middle + 1].map(|index| f64::from(self.logs[index]));
        let offset = place - middle as f64;
        let log = at + 0.5 * offset * (above - below + offset * (above - 2.0 * at + below));
        // Next to a point that was dropped as negligible, the log is not a number.
        if log.is_finite() { log.exp() } else { 0.0 }
    }

    /// The greatest density at a point.
    pub fn peak(&self) -> f64 {
        f64::from(self.logs.iter().copied().fold(f32::NEG_INFINITY, f32::max)).exp()
    }

    /// Between the 2.5% and 97.5% quantiles.
    fn central_interval(&self) -> Extent {
        let pieces = 16 * self.logs.len();
        let masses: Vec<f64> = (0..pieces)
            .map(|piece| self.density(self.extent.at((piece as f64 + 0.5) / pieces as f64)))
            .collect();
        let quantile = |share: f64| {
            let mut left = share * crate::numeric::sum(&masses);
            let piece = masses.iter().position(|mass| {
                left -= mass;
                left <= 0.0
            });
            piece.map_or(self.extent.high, |piece| {
                self.extent.at((piece as f64 + 1.0 + left / masses[piece]) / pieces as f64)
            })
        };
        Extent::new(quantile(0.025), quantile(0.975))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExactFrame {
    pub moments: ExactStep,
    /// Of the upright component.
    pub curve: Curve,
    pub band: Extent,
    /// The mean of the test function, where that is known without the exact terms.
    pub varied_mean: Option<f64>,
}

pub fn frames(problem: &Problem, solution: &Solution) -> Vec<ExactFrame> {
    if solution.steps.is_empty() {
        return Vec::new();
    }
    let (schedule, upright) = (Schedule::new(solution.steps.len()), usize::from(problem.description.planar));
    let variance = problem.scene.variance.unwrap_or_default();
    let frame = |step: usize| {
        let moments = solution.steps[step].clone();
        let varied_mean = match (variance.form, variance.function) {
            (Form::Predictive, TestFunction::Identity) => predicted_mean(problem, solution, step),
            (Form::Predictive, _) => None,
            (Form::Filter, TestFunction::Indicator) if !solution.is_normal => None,
            (Form::Filter, _) => Some(variance.moments_under(Normal::new(moments.mean[0], moments.sd[0])).0),
        };
        if let Some(model) = problem.model.tempering() {
            const POINTS: u32 = 3000;
            let extent = Extent::new(-50.0, 50.0);
            let log_density = |point| {
                model.log_target(step + 1, extent.at(f64::from(point) / f64::from(POINTS)))
                    - moments.log_likelihood
            };
            let curve = Curve { extent, logs: (0..=POINTS).map(|point| log_density(point) as f32).collect() };
            return ExactFrame { moments, varied_mean, band: curve.central_interval(), curve };
        }
        match &solution.grid {
            Some(grid) if !solution.is_normal => {
                let logs =
                    grid.slices[step].masses.iter().map(|mass| (mass / grid.spacing).ln() as f32).collect();
                let curve = Curve { extent: Extent::of(grid.points(step)), logs };
                ExactFrame { moments, varied_mean, band: curve.central_interval(), curve }
            }
            _ => {
                let law = Normal::new(moments.mean[upright], moments.sd[upright]);
                let within = |sds: f64| Extent::new(law.mean - sds * law.sd, law.mean + sds * law.sd);
                let logs =
                    [-8.0, 0.0, 8.0].map(|sds| law.log_density(law.mean + sds * law.sd) as f32).to_vec();
                ExactFrame {
                    moments,
                    varied_mean,
                    curve: Curve { extent: within(8.0), logs },
                    band: within(crate::numeric::NORMAL_95),
                }
            }
        }
    };
    (0..schedule.frames()).map(|index| frame(schedule.step_of(index))).collect()
}

/// The mean of the first component one step after `step`, given the observations up to `step`.
fn predicted_mean(problem: &Problem, solution: &Solution, step: usize) -> Option<f64> {
    if let Some(system) = problem.model.linear_system() {
        return Some(
            system
                .transition
                .row(0)
                .iter()
                .zip(&solution.steps[step].mean)
                .map(|(factor, mean)| factor * mean)
                .sum(),
        );
    }
    let (grid, next) = (solution.grid.as_ref()?, problem.data.observations.step(step + 1));
    let weighted =
        grid.points(step).into_iter().zip(&grid.slices[step].masses).filter(|(_, mass)| **mass > 0.0);
    weighted
        .map(|(point, mass)| {
            Some(mass * problem.model.law(Proposal::Bootstrap, next, Some(&[point]))?.moments().mean)
        })
        .sum::<Option<f64>>()
        .filter(|mean| mean.is_finite())
}
