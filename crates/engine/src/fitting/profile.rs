//! A slice or a profile: a smooth curve through its noisy points, and its 95% interval.
//!
//! The curve is a local quadratic regression. The interval is widened for the Monte Carlo error in the position of the
//! peak (Ionides, Bretó, Park, Smith & King 2017).

use super::{CurvePoint, Fit, FreeParameter, Maximum};
use nalgebra::{Matrix3, Vector3};
use numbers::{Extent, NORMAL_95, sorted_by};
use serde::{Deserialize, Serialize};

/// A 95% interval holds the values whose profile log-likelihood is within this of the top.
pub const INTERVAL_DROP: f64 = 0.5 * NORMAL_95 * NORMAL_95;
/// The arms do not reach much lower than this.
const MAX_DROP: f64 = 3.5;
/// A point this far below the top says nothing about the shape near the top, and would bend the regression.
const CLIFF: f64 = 9.0;
const NEIGHBOURS: usize = 8;
const SMOOTH_POINTS_IN_GAP: usize = 12;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    pub unknown: usize,
    /// The points, in order of value.
    pub points: Vec<CurvePoint>,
    /// The smooth curve, as pairs of a value and a log-likelihood.
    pub smooth: Vec<(f64, f64)>,
    /// The log-likelihood at the ends of the interval.
    pub cutoff: f64,
    /// An end is `None` if the curve does not fall to the cutoff on that side.
    pub interval: [Option<f64>; 2],
}

/// A parabola around a centre, with the covariance of its coefficients.
struct Parabola {
    coefficients: Vector3<f64>,
    covariance: Matrix3<f64>,
}

/// Fits a parabola to the points nearest `centre`, with tricube weights. Its argument is scaled to the neighbourhood.
fn fit_near(points: &[(f64, f64)], centre: f64) -> Option<Parabola> {
    let distances = sorted_by(points.iter().map(|(x, _)| (x - centre).abs()), |&distance| distance);
    let reach = 1.2 * distances.get(NEIGHBOURS - 1).or(distances.last())?;
    let rows = points.iter().map(|&(x, y)| {
        let offset = (x - centre) / reach;
        (Vector3::new(1.0, offset, offset * offset), y, (1.0 - offset.abs().powi(3)).max(0.0).powi(3))
    });
    let (gram, moments) =
        rows.clone().fold((Matrix3::zeros(), Vector3::zeros()), |(gram, moments), (row, y, weight)| {
            (gram + weight * row * row.transpose(), moments + weight * y * row)
        });
    let inverse: Matrix3<f64> = gram.try_inverse().filter(|_| points.len() > 3)?;
    let (coefficients, used) = (inverse * moments, rows.clone().filter(|row| row.2 > 0.0).count() as f64);
    let squares: f64 = rows.map(|(row, y, weight)| weight * (y - row.dot(&coefficients)).powi(2)).sum();
    Some(Parabola { coefficients, covariance: inverse * squares / (used - 3.0).max(1.0) })
}

/// Returns how far below its peak the interval reaches.
fn widened_drop(Parabola { coefficients, covariance }: Parabola) -> f64 {
    let (bend, slope) = (-coefficients[2], coefficients[1]);
    // This is the gradient of the peak's position, slope / (2·bend), in the coefficients.
    let gradient = Vector3::new(0.0, 0.5 / bend, 0.5 * slope / (bend * bend));
    let widening = 2.0 * bend * gradient.dot(&(covariance * gradient));
    if widening > 0.0 { (INTERVAL_DROP * (1.0 + widening)).min(MAX_DROP) } else { INTERVAL_DROP }
}

impl Curve {
    /// `arms` has the points on both sides of the maximum, in any order.
    pub fn new(fit: &Fit, maximum: &Maximum, unknown: usize, arms: impl Iterator<Item = CurvePoint>) -> Self {
        let (log_likelihood, error) = (maximum.evaluation.log_likelihood, maximum.evaluation.error);
        let centre = CurvePoint { value: maximum.values[unknown], log_likelihood, error };
        Self::through(&fit.parameters[unknown], unknown, sorted_by(arms.chain([centre]), |point| point.value))
    }

    fn through(parameter: &FreeParameter, unknown: usize, points: Vec<CurvePoint>) -> Self {
        let heights = Extent::of(points.iter().map(|point| point.log_likelihood));
        let is_kept = |point: &&CurvePoint| point.log_likelihood > heights.high - CLIFF;
        // Heights are taken from the top, since a log-likelihood can be large enough to spoil the regression.
        let place =
            |point: &CurvePoint| (parameter.coordinate(point.value), point.log_likelihood - heights.high);
        let kept: Vec<(f64, f64)> = points.iter().filter(is_kept).map(place).collect();
        let slack = 0.1 + 2.0 * typical_error(&points);
        let between = |pair: &[(f64, f64)]| {
            let ([(left, left_height), (right, right_height)], kept) = ([pair[0], pair[1]], &kept);
            (0..=SMOOTH_POINTS_IN_GAP).map(move |part| {
                let share = part as f64 / SMOOTH_POINTS_IN_GAP as f64;
                let (x, straight) =
                    (left + share * (right - left), left_height + share * (right_height - left_height));
                let fitted = fit_near(kept, x).map_or(straight, |parabola| parabola.coefficients[0]);
                // A parabola overshoots where a plateau meets a steep side.
                (
                    x,
                    fitted
                        .max(left_height.min(right_height) - slack)
                        .min(left_height.max(right_height) + slack)
                        .min(0.0),
                )
            })
        };
        let mut smooth: Vec<(f64, f64)> = kept.windows(2).flat_map(between).collect();
        smooth.extend(kept.last().filter(|_| kept.len() == 1));
        let (peak, top) = smooth.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let cutoff = top - fit_near(&kept, peak).map_or(INTERVAL_DROP, widened_drop);
        let end = |inwards: &[(f64, f64)], outermost: Option<&CurvePoint>| {
            let crossing = match inwards.iter().position(|&(_, height)| height >= cutoff)? {
                0 if outermost.is_some_and(|point| is_kept(&point)) => return None,
                0 => inwards[0].0,
                first => {
                    let [(outside, low), (inside, high)] = [inwards[first - 1], inwards[first]];
                    outside + (inside - outside) * (cutoff - low) / (high - low)
                }
            };
            Some(parameter.value(crossing))
        };
        let reversed: Vec<(f64, f64)> = smooth.iter().rev().copied().collect();
        Self {
            unknown,
            interval: [end(&smooth, points.first()), end(&reversed, points.last())],
            smooth: smooth.iter().map(|&(x, height)| (parameter.value(x), height + heights.high)).collect(),
            cutoff: cutoff + heights.high,
            points,
        }
    }

    /// The highest log-likelihood on the smooth curve.
    pub fn top(&self) -> f64 {
        Extent::of(self.smooth.iter().map(|&(_, height)| height)).high
    }

    /// Whether the log-likelihood at the low end (0) or the high end (1) is as high as anywhere, within its error.
    pub fn is_highest_at(&self, end: usize) -> bool {
        let point = [self.points.first(), self.points.last()][end];
        let tolerance = 0.1 + 3.0 * typical_error(&self.points);
        self.interval[end].is_none()
            && point.is_some_and(|point| point.log_likelihood >= self.top() - tolerance)
    }
}

fn typical_error(points: &[CurvePoint]) -> f64 {
    let errors: Vec<f64> = points.iter().map(|point| point.error.min(1.0)).collect();
    numbers::quantiles(&errors, [0.5])[0]
}
