//! The Kalman filter (Kalman 1960) and the Rauch-Tung-Striebel smoother (1965), for a linear Gaussian system.
//!
//! An observation y with noise variance r updates the mean m and the variance P by K = P/(P + r), m ← m + K·(y − m) and
//! P ← (1 − K)·P. The filter takes one sensor at a time, so that any of them can be missing.

use super::{ExactStep, NormalFilter};
use crate::model::Affine;
use crate::model::Observations;
use crate::model::{Distribution, LinearSystem, Normal};
use crate::smoothing::Smoothed;
use nalgebra::Matrix4;

/// Returns `None` if the numbers overflow.
pub fn filter(system: &LinearSystem, observations: &Observations) -> Option<NormalFilter> {
    let sensors = observations.width() / system.copies;
    let of_copy = |copy: usize| {
        let rows = observations.rows().map(move |row| &row[copy * sensors..][..sensors]);
        if system.dimension == 1 {
            filter_scalar(system, rows.map(|row| row[0]))
        } else {
            filter_one(system, rows, &mut |_| ())
        }
    };
    let mut whole = of_copy(0)?;
    for copy in 1..system.copies {
        for (step, copy_step) in whole.steps.iter_mut().zip(of_copy(copy)?.steps) {
            step.log_likelihood += copy_step.log_likelihood;
            step.mean.extend(copy_step.mean);
            step.sd.extend(copy_step.sd);
        }
    }
    whole.steps.iter().all(ExactStep::is_finite).then_some(whole)
}

/// Returns only the log marginal likelihood at each step, which is faster than `filter`.
pub fn log_likelihoods(system: &LinearSystem, observations: &Observations) -> Option<Vec<f64>> {
    if observations.width() > 1 || system.dimension > 1 {
        return Some(filter(system, observations)?.steps.iter().map(|step| step.log_likelihood).collect());
    }
    scalar_steps(system, observations.rows().map(|row| row[0])).map(|step| Some(step?.0)).collect()
}

/// The log marginal likelihood, the mean and the variance at each step, or `None` where they overflow. No variance is
/// found by a subtraction, so a diffuse initial distribution costs no accuracy.
fn scalar_steps(
    system: &LinearSystem,
    values: impl Iterator<Item = f64>,
) -> impl Iterator<Item = Option<(f64, f64, f64)>> {
    let (mut log_likelihood, mut mean, mut variance) =
        (0.0, system.initial_mean[0], system.initial_covariance[0]);
    let (factor, sensor) = (system.transition[0], system.sensor_variance);
    values.map(move |value| {
        if !value.is_nan() {
            let spread = variance + sensor;
            log_likelihood += Normal::new(mean, spread.sqrt()).log_density(value);
            let (gain, kept) = (variance / spread, sensor / spread);
            mean = kept * mean + gain * value;
            variance = if gain > kept { gain * sensor } else { kept * variance };
        }
        let is_finite = log_likelihood.is_finite() && mean.is_finite() && variance.is_finite();
        let step = is_finite.then_some((log_likelihood, mean, variance));
        (mean, variance) = (factor * mean, factor * variance * factor + system.noise_covariance[0]);
        step
    })
}

fn filter_scalar(system: &LinearSystem, values: impl Iterator<Item = f64>) -> Option<NormalFilter> {
    let step = |(log_likelihood, mean, variance): (f64, f64, f64)| ExactStep {
        log_likelihood,
        mean: vec![mean],
        sd: vec![variance.sqrt()],
    };
    let steps: Vec<ExactStep> =
        scalar_steps(system, values).map(|moments| moments.map(step)).collect::<Option<_>>()?;
    let predicted_means = steps.iter().map(|step| system.transition[0] * step.mean[0]).collect();
    Some(NormalFilter { correlations: vec![0.0; steps.len()], steps, predicted_means })
}

/// Returns the lower triangular Cholesky factor. A component with no variance left gets a column of zeros.
fn root(mut covariance: Matrix4<f64>) -> Matrix4<f64> {
    let mut root = Matrix4::zeros();
    for component in 0..4 {
        if covariance[(component, component)] > 0.0 {
            let mut column = covariance.column(component) / covariance[(component, component)].sqrt();
            column.rows_mut(0, component).fill(0.0);
            covariance -= column * column.transpose();
            root.set_column(component, &column);
        }
    }
    root
}

/// Returns the distribution of each series at each step, given the earlier steps.
pub fn predictions(
    system: &LinearSystem,
    observations: &Observations,
) -> Option<Vec<Vec<Option<Distribution>>>> {
    let (sensors, mut found) = (observations.width() / system.copies, vec![Vec::new(); observations.steps()]);
    for copy in 0..system.copies {
        let (rows, mut steps) =
            (observations.rows().map(|row| &row[copy * sensors..][..sensors]), found.iter_mut());
        let observed = |part: &Affine| {
            Some(Normal::new(part.mean, part.sd().hypot(system.sensor_variance.sqrt())).into())
        };
        filter_one(system, rows, &mut |state| {
            steps.next().into_iter().for_each(|step| step.extend(state[..sensors].iter().map(observed)))
        })?;
    }
    Some(found)
}

/// `before_update` receives the predicted state of each step.
fn filter_one<'a>(
    system: &LinearSystem,
    rows: impl Iterator<Item = &'a [f64]>,
    before_update: &mut dyn FnMut(&[Affine]),
) -> Option<NormalFilter> {
    let (size, initial, noise) =
        (system.dimension, root(system.initial_covariance), root(system.noise_covariance));
    let start = |k: usize| Affine::new(system.initial_mean[k], initial.row(k).iter().copied().collect());
    let mut state: Vec<Affine> = (0..size).map(start).collect();
    let (mut found, mut log_likelihood) = (NormalFilter::default(), 0.0);
    for observation in rows {
        before_update(&state);
        for (sensor, &value) in observation.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            let signal = state[sensor].clone();
            log_likelihood += signal.condition(state.iter_mut(), system.sensor_variance.sqrt(), value);
        }
        found.push(log_likelihood, &state)?;
        let moved = |k: usize| {
            // The state uses at most four noises, and the transition's come after them.
            let drawn = Affine::new(0.0, [0.0; 4].iter().chain(noise.row(k).iter()).copied().collect());
            let terms = system.transition.row(k);
            let terms = terms.iter().zip(&state).filter(|(factor, _)| **factor != 0.0);
            terms.fold(drawn, |sum, (&factor, part)| sum.plus(factor, part))
        };
        state = (0..size).map(moved).collect();
        Affine::compress(&mut state.iter_mut().collect::<Vec<_>>(), 0);
        found.predicted_means.push(state[0].mean);
    }
    Some(found)
}

/// Runs the Rauch-Tung-Striebel smoother, for independent scalar components that each follow this system.
pub fn smooth_scalars(system: &LinearSystem, filter: &NormalFilter) -> Smoothed {
    let (factor, noise) = (system.transition[(0, 0)], system.noise_covariance[(0, 0)]);
    let mut smoothed: Smoothed =
        filter.steps.iter().map(|step| (step.mean.clone(), step.sd.clone())).collect();
    for step in (0..filter.steps.len() - 1).rev() {
        for component in 0..system.copies {
            let (mean, variance) = (smoothed.mean[step][component], smoothed.sd[step][component].powi(2));
            let predicted = factor * factor * variance + noise;
            if predicted > 0.0 {
                let (gain, kept) = (factor * variance / predicted, noise / predicted);
                smoothed.mean[step][component] = kept * mean + gain * smoothed.mean[step + 1][component];
                smoothed.sd[step][component] =
                    (variance * kept).sqrt().hypot(gain * smoothed.sd[step + 1][component]);
            }
        }
    }
    smoothed
}
