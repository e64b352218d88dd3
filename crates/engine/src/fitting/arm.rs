//! Walks one parameter away from the maximum, until the log-likelihood has clearly fallen.
//!
//! A slice holds the other parameters at the maximum. A profile maximises over them at each point. The points are spaced
//! evenly in z = √(2·drop), which is the distance from the maximum in standard errors.

use super::{Fit, Maximum, Part, Search};
use crate::Random;
use serde::{Deserialize, Serialize};

const MAX_POINTS: usize = 16;
const Z_SPACING: f64 = 0.55;
/// An arm ends at this z, which is well outside a 95% interval.
const LAST_Z: f64 = 2.8;
/// A wider gap in z than this gets a point in its middle.
const WIDEST_GAP: f64 = 1.0;
/// An arm gives up at this many times the coordinate's largest unit.
const FARTHEST: f64 = 25.0;
const FILTERS_EACH: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum CurveKind {
    Slice,
    Profile,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ArmSpec {
    pub kind: CurveKind,
    pub unknown: usize,
    pub is_upward: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CurvePoint {
    pub value: f64,
    pub log_likelihood: f64,
    pub error: f64,
}

/// The points of an arm so far, in order of distance. The first is the maximum.
pub(super) struct Walk {
    unknown: usize,
    sign: f64,
    first_distance: f64,
    farthest: f64,
    top: f64,
    pub visited: Vec<Visit>,
}

pub(super) struct Visit {
    pub distance: f64,
    pub log_likelihood: f64,
    pub point: Vec<f64>,
}

impl Walk {
    pub fn new(fit: &Fit, spec: ArmSpec, point: Vec<f64>, top: f64, standard_error: f64) -> Self {
        let (ArmSpec { unknown, .. }, sign) = (spec, if spec.is_upward { 1.0 } else { -1.0 });
        let farthest = (FARTHEST * fit.largest_unit(unknown))
            .min(fit.parameters[unknown].limit() - sign * point[unknown]);
        let visited = vec![Visit { distance: 0.0, log_likelihood: top, point }];
        Self { unknown, sign, first_distance: 0.7 * standard_error, farthest, top, visited }
    }

    fn z(&self, visit: &Visit) -> f64 {
        (2.0 * (self.top - visit.log_likelihood).clamp(0.0, 1e6)).sqrt()
    }

    pub fn next_distance(&self) -> Option<f64> {
        let last = self.visited.last().filter(|_| self.visited.len() <= MAX_POINTS)?;
        let z = self.z(last);
        if z < LAST_Z && last.distance < self.farthest {
            let growth = ((z + Z_SPACING) / z).clamp(1.15, 2.5);
            return Some((last.distance * growth).max(self.first_distance).min(self.farthest));
        }
        let gaps = self.visited.windows(2).filter(|pair| {
            // Across a narrow gap, a large fall is noise, and more points there would only repeat it.
            self.z(&pair[0]) < LAST_Z - Z_SPACING && pair[0].distance < 0.9 * pair[1].distance
        });
        let gaps = gaps
            .map(|pair| (self.z(&pair[1]) - self.z(&pair[0]), 0.5 * (pair[0].distance + pair[1].distance)));
        gaps.filter(|(gap, _)| *gap > WIDEST_GAP).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, middle)| middle)
    }

    /// Returns the point at this distance. Its other coordinates follow the line through the nearest visits.
    pub fn guess(&self, distance: f64) -> Vec<f64> {
        let place = self.visited.partition_point(|visit| visit.distance < distance);
        let inner = &self.visited[place.max(1) - 1];
        // Beyond the last visit, the slope is taken from the maximum, since a short baseline would be noisy.
        let other = self.visited.get(place).unwrap_or(&self.visited[0]);
        let share = (distance - inner.distance) / (other.distance - inner.distance);
        let share = if share.is_finite() { share.max(-0.5) } else { 0.0 };
        let mut point: Vec<f64> =
            inner.point.iter().zip(&other.point).map(|(a, b)| a + share * (b - a)).collect();
        point[self.unknown] = self.visited[0].point[self.unknown] + self.sign * distance;
        point
    }

    pub fn add(&mut self, visit: Visit) {
        self.visited.insert(self.visited.partition_point(|other| other.distance < visit.distance), visit);
    }
}

/// Gives the points of one arm, one at a time.
pub struct Arm {
    fit: Fit,
    maximum: Maximum,
    spec: ArmSpec,
    walk: Walk,
    random: Random,
}

impl Arm {
    pub fn new(fit: Fit, maximum: Maximum, spec: ArmSpec) -> Self {
        let (point, top) = (fit.point(&maximum.values), maximum.evaluation.log_likelihood);
        let walk = Walk::new(&fit, spec, point, top, maximum.resolution[spec.unknown]);
        let random =
            fit.stream_of(Part::Arm, 4 * spec.unknown + 2 * spec.kind as usize + usize::from(spec.is_upward));
        Self { fit, maximum, spec, walk, random }
    }
}

impl Iterator for Arm {
    type Item = CurvePoint;

    fn next(&mut self) -> Option<CurvePoint> {
        let (fit, distance, unknown) = (&self.fit, self.walk.next_distance()?, self.spec.unknown);
        let (mut point, mut particles) = (self.walk.guess(distance), self.maximum.particles);
        match self.spec.kind {
            CurveKind::Slice => particles = particles.min(2 * fit.particles()),
            CurveKind::Profile => {
                let resolution = self.maximum.resolution.clone();
                let mut search = Search::holding(fit, unknown, point, resolution, self.random.fork());
                while search.pass(fit) {}
                point = search.final_point();
            }
        }
        let values = fit.values(&point);
        let (evaluation, _) = fit.evaluate(&values, particles, FILTERS_EACH, &mut self.random);
        let log_likelihood = evaluation.log_likelihood;
        self.walk.add(Visit { distance, log_likelihood, point });
        Some(CurvePoint { value: values[unknown], log_likelihood, error: evaluation.error })
    }
}
