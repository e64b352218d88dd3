//! The Kalman filter (Kalman 1960) and smoother for a user-defined model, by symbolic execution on normal distributions.
//!
//! Each value is an affine form, mean + Σ loading·noise, in independent standard normal noises. The model may be
//! written in any way: it is linear and Gaussian if every value that matters keeps that form.

use super::{Interpreter, Invalid, Propagation, Role, Symbol, Symbolic};
use engine::model::{
    Affine, Distribution, KalmanFailure, NormalFilter, Observations, StateSpace, SymbolicKalman,
};
use engine::smoothing::Smoothed;
use std::convert::Infallible;

/// The number of loadings that the smoother may keep.
const MAX_LOADINGS: usize = 40_000_000;

#[derive(Clone, Copy)]
pub enum Obstacle {
    /// The line that is not linear and Gaussian.
    Nonlinear(Role, usize),
    /// The model is linear up to this step, where a distribution is invalid or the data is impossible.
    Invalid(usize),
    Overflow,
    /// At this step, the line has no noise and reads only what is already known.
    Determined(usize, usize),
}

/// Conditions on the step's observations, and returns their log density. A missing one is drawn like any noise.
fn observe(symbolic: &mut Symbolic) -> Result<f64, Obstacle> {
    let mut total = 0.0;
    symbolic.run::<Obstacle>(Role::Observation, &mut |symbolic, statement, draw| {
        let Some(value) = symbolic.observed(statement.slot) else {
            return Ok(symbolic.draw(draw).unwrap_or(Symbol::Known(f64::NAN)));
        };
        let arguments = symbolic.arguments(draw);
        let invalid = Obstacle::Invalid(symbolic.step.index);
        let determined = Obstacle::Determined(symbolic.step.index, statement.line);
        total += match (
            Symbolic::known_distribution(draw, &arguments).transpose().or(Err(invalid))?,
            Symbolic::normal_part(draw, &arguments),
        ) {
            (_, Some(Ok((mean, 0.0)))) if mean.is_known() => return Err(determined),
            (Some(distribution), _) if !distribution.is_count() || (value >= 0.0 && value.fract() == 0.0) => {
                Distribution::log_density(distribution, draw.family.point_of(value))
            }
            (Some(_), _) | (_, Some(Err(Invalid))) => return Err(invalid),
            (_, Some(Ok((mean, sd)))) if draw.family.is_normal() => symbolic.condition(&mean, sd, value),
            (_, Some(Ok((mean, sd)))) => symbolic.condition(&mean, sd, value.ln()) - value.ln(),
            (None, None) => {
                let (role, line) = symbolic.intractable_at(&arguments);
                return Err(Obstacle::Nonlinear(role, line));
            }
        };
        Ok(Symbol::Known(value))
    })?;
    if total == f64::NEG_INFINITY { Err(Obstacle::Invalid(symbolic.step.index)) } else { Ok(total) }
}

/// Returns each series' distribution before the step's observations are seen.
fn predict(model: &Interpreter, symbolic: &Symbolic) -> Vec<Option<Distribution>> {
    let mut predicted = vec![None; model.program.width];
    let Ok(()) = symbolic.clone().run::<Infallible>(Role::Observation, &mut |symbolic, statement, draw| {
        let arguments = symbolic.arguments(draw);
        predicted[statement.slot - model.program.dimension] = match Symbolic::normal_part(draw, &arguments) {
            Some(Ok((mean, sd))) => draw.family.distribution([mean.mean, mean.sd().hypot(sd), 0.0, 0.0, 0.0]),
            _ => Symbolic::known_distribution(draw, &arguments).and_then(Result::ok),
        };
        Ok(symbolic.draw(draw).unwrap_or(Symbol::Known(f64::NAN)))
    });
    predicted
}

pub fn filter(model: &Interpreter, observations: &Observations) -> Result<NormalFilter, Obstacle> {
    filter_watched(model, observations, &mut |_| ())
}

/// `before_update` receives the predicted state of each step.
fn filter_watched(
    model: &Interpreter,
    observations: &Observations,
    before_update: &mut dyn FnMut(&Symbolic),
) -> Result<NormalFilter, Obstacle> {
    let (mut symbolic, dimension) =
        (Symbolic::new(model, observations.step(0), Propagation::Normal), model.describe().states.len());
    let (mut found, mut log_likelihood) = (NormalFilter::default(), 0.0);
    symbolic
        .run(Role::Initial, &mut |symbolic, _, draw| symbolic.draw(draw))
        .or(Err(Obstacle::Invalid(0)))?;
    for step in 0..observations.steps() {
        let state = |symbolic: &Symbolic| {
            let affine = |component| {
                let (role, line) =
                    symbolic.intractable_at(std::slice::from_ref(symbolic.component(component)));
                symbolic.component(component).affine().ok_or(Obstacle::Nonlinear(role, line))
            };
            (0..dimension).map(affine).collect::<Result<Vec<_>, _>>()
        };
        state(&symbolic)?;
        before_update(&symbolic);
        log_likelihood += observe(&mut symbolic)?;
        let state = state(&symbolic)?;
        found.push(log_likelihood, &state).ok_or(Obstacle::Overflow)?;

        symbolic.step = observations.step(step + 1);
        let moved = symbolic.run(Role::Transition, &mut |symbolic, _, draw| symbolic.draw(draw));
        let next = symbolic.component(0).affine().filter(|_| moved.is_ok());
        found.predicted_means.push(next.map_or(f64::NAN, |next| next.mean));
        // The transition after the last step is only a prediction, so it may fail.
        if step + 1 < observations.steps() {
            moved.or(Err(Obstacle::Invalid(step + 1)))?;
        }
    }
    Ok(found)
}

/// The forward pass writes each state in terms of a few noises, and records how those depend on the next step's noises.
/// The backward pass only substitutes, so it inverts no covariance, however diffuse or singular that is.
fn smooth(model: &Interpreter, observations: &Observations) -> Option<Smoothed> {
    let mut symbolic = Symbolic::new(model, observations.step(0), Propagation::Normal);
    (3 * observations.steps() <= MAX_LOADINGS / model.program.states().len().pow(2)).then_some(())?;
    let mut records = Vec::new();
    for step in 0..observations.steps() {
        symbolic.step = observations.step(step);
        symbolic.run(Role::of_move(step > 0), &mut |symbolic, _, draw| symbolic.draw(draw)).ok()?;
        observe(&mut symbolic).ok()?;
        records.push(symbolic.renew_noises()?);
    }
    let mut noises = Vec::new();
    let smoothed = records.iter().rev().map(|[filtered, earlier]| {
        let state = Affine::substitute(filtered, &noises);
        noises = Affine::substitute(earlier, &noises);
        // In a long gap, an explosive model's filter mean can be so large that the smoothed mean is lost in it.
        let is_accurate = |(before, after): (&Affine, &Affine)| {
            1e-11 * before.mean.abs() <= after.mean.abs() + after.sd() || after.is_known()
        };
        let moments = state.iter().map(|part| (part.mean, part.sd())).unzip();
        filtered.iter().zip(&state).all(is_accurate).then_some(moments)
    });
    smoothed.collect::<Option<Smoothed>>().map(Smoothed::reversed)
}

impl SymbolicKalman for Interpreter {
    fn kalman_filter(&self, observations: &Observations) -> Result<NormalFilter, KalmanFailure> {
        filter(self, observations).map_err(|obstacle| match obstacle {
            Obstacle::Nonlinear(..) => KalmanFailure::Nonlinear,
            Obstacle::Invalid(step) => KalmanFailure::Impossible(step),
            Obstacle::Overflow | Obstacle::Determined(..) => KalmanFailure::Degenerate,
        })
    }

    fn kalman_smoother(&self, observations: &Observations) -> Option<Smoothed> {
        smooth(self, observations)
    }

    fn kalman_predictions(&self, observations: &Observations) -> Option<Vec<Vec<Option<Distribution>>>> {
        let mut steps = Vec::new();
        filter_watched(self, observations, &mut |symbolic| steps.push(predict(self, symbolic))).ok()?;
        // A series can be linear given another series of the same step, and still have no closed form alone.
        let is_complete = |(predicted, row): (&Vec<Option<Distribution>>, &[f64])| {
            predicted.iter().zip(row).all(|(distribution, value)| distribution.is_some() || value.is_nan())
        };
        steps.iter().zip(observations.rows()).all(is_complete).then_some(steps)
    }
}
