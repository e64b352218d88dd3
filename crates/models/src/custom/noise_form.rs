//! Affine forms in standard normal noises for a batch of particles, and the conditioning of those noises on observations.

use super::batch::{Batch, Value};
use super::expression::{Arithmetic, Function, Operator, Source, choose};
use numbers::LOG_ROOT_TAU;

/// A conditional sd below this fraction of the marginal sd is treated as rounding error.
const MIN_RELATIVE_SD: f64 = 1e-12;

/// Applies an operation to each particle's pair of values. Two shared values give a shared result.
pub fn pointwise(a: &Value, b: &Value, operation: impl Fn(f64, f64) -> f64) -> Value {
    match (a, b) {
        (&Value::Same(a), &Value::Same(b)) => Value::Same(operation(a, b)),
        (Value::Each(a), &Value::Same(b)) => Value::Each(a.iter().map(|&a| operation(a, b)).collect()),
        (&Value::Same(a), Value::Each(b)) => Value::Each(b.iter().map(|&b| operation(a, b)).collect()),
        (Value::Each(a), Value::Each(b)) => {
            Value::Each(a.iter().zip(b).map(|(&a, &b)| operation(a, b)).collect())
        }
    }
}

/// Adds a·b to `total`.
pub fn add_product(total: &mut Value, a: &Value, b: &Value) {
    match (&mut *total, a, b) {
        (_, Value::Same(0.0), _) | (_, _, Value::Same(0.0)) => {}
        (Value::Each(totals), &Value::Same(factor), Value::Each(values))
        | (Value::Each(totals), Value::Each(values), &Value::Same(factor)) => {
            numbers::add_scaled(totals, factor, values)
        }
        (Value::Each(totals), Value::Each(a), Value::Each(b)) => {
            totals.iter_mut().zip(a.iter().zip(b)).for_each(|(total, (a, b))| *total += a * b)
        }
        (Value::Same(0.0), ..) => *total = pointwise(a, b, |a, b| a * b),
        _ => *total = pointwise(total, &pointwise(a, b, |a, b| a * b), |total, product| total + product),
    }
}

pub fn dot(a: &[Value], b: &[Value]) -> Value {
    let mut total = Value::Same(0.0);
    a.iter().zip(b).for_each(|(a, b)| add_product(&mut total, a, b));
    total
}

/// The slope in each noise. Those past the end of the list are 0.
pub type Slopes = Vec<Value>;

fn pair_slopes(a: &[Value], b: &[Value], operation: impl Fn(&Value, &Value) -> Value) -> Slopes {
    const ZERO: &Value = &Value::Same(0.0);
    (0..a.len().max(b.len()))
        .map(|noise| operation(a.get(noise).unwrap_or(ZERO), b.get(noise).unwrap_or(ZERO)))
        .collect()
}

/// The affine form mean + Σ slope·noise.
pub struct NoiseForm {
    pub mean: Value,
    pub slopes: Slopes,
}

/// Arithmetic on affine forms. A nonlinear result loses its slopes, and `linearity` has checked that no draw reads one.
pub struct NoiseForms<'a, 'b> {
    /// The batch that holds the mean of each slot.
    pub batch: &'a mut Batch<'b>,
    pub slopes: Vec<Slopes>,
}

impl Arithmetic for NoiseForms<'_, '_> {
    type Value = NoiseForm;

    fn number(&mut self, number: f64) -> NoiseForm {
        NoiseForm { mean: Value::Same(number), slopes: Vec::new() }
    }

    fn read(&mut self, source: Source) -> NoiseForm {
        let slopes = if let Source::Slot(slot) = source { self.slopes[slot].clone() } else { Vec::new() };
        NoiseForm { mean: self.batch.read(source), slopes }
    }

    fn call(&mut self, function: &Function, inner: NoiseForm) -> NoiseForm {
        NoiseForm { mean: self.batch.call(function, inner.mean), slopes: Vec::new() }
    }

    fn combine(&mut self, operator: Operator, a: NoiseForm, b: NoiseForm) -> NoiseForm {
        let apply = |a: &Value, b: &Value| pointwise(a, b, |a, b| operator.apply(a, b));
        let slopes = match operator {
            Operator::Add | Operator::Subtract => pair_slopes(&a.slopes, &b.slopes, apply),
            Operator::Multiply | Operator::Divide if b.slopes.is_empty() => {
                a.slopes.iter().map(|slope| apply(slope, &b.mean)).collect()
            }
            Operator::Multiply if a.slopes.is_empty() => {
                b.slopes.iter().map(|slope| apply(slope, &a.mean)).collect()
            }
            _ => Vec::new(),
        };
        NoiseForm { mean: self.batch.combine(operator, a.mean, b.mean), slopes }
    }

    fn choose(&mut self, [condition, then, otherwise]: [NoiseForm; 3]) -> NoiseForm {
        let slopes = pair_slopes(&then.slopes, &otherwise.slopes, |then, otherwise| {
            let at =
                |particle| choose(condition.mean.at(particle), then.at(particle), otherwise.at(particle));
            Value::Each((0..self.batch.len).map(at).collect())
        });
        NoiseForm { mean: self.batch.choose([condition.mean, then.mean, otherwise.mean]), slopes }
    }
}

/// The noises given some observations. Each observation fixes the noise along one direction, and the directions are
/// orthonormal (Gram-Schmidt), so an observation without noise of its own needs no special case.
pub struct ConditionedNoise {
    /// Each direction, with the value of the noise along it.
    fixed: Vec<(Slopes, Value)>,
    /// The log density of the observations. It is NaN for a particle where an observation had no variance left.
    pub log_density: Value,
}

impl ConditionedNoise {
    pub fn new() -> Self {
        Self { fixed: Vec::new(), log_density: Value::Same(0.0) }
    }

    /// Splits Σ slope·noise into the part that the observations fix, and the slopes and the sd of the rest.
    pub fn split(&self, mut slopes: Slopes) -> (Value, Slopes, Value) {
        let (mut known, whole) = (Value::Same(0.0), dot(&slopes, &slopes));
        for (direction, value) in &self.fixed {
            let along = dot(&slopes, direction);
            add_product(&mut known, &along, value);
            let back = pointwise(&along, &Value::Same(-1.0), |along, sign| along * sign);
            slopes.resize(slopes.len().max(direction.len()), Value::Same(0.0));
            slopes.iter_mut().zip(direction).for_each(|(slope, unit)| add_product(slope, &back, unit));
        }
        let sd = pointwise(&dot(&slopes, &slopes), &whole, |left, whole| {
            if left <= MIN_RELATIVE_SD * MIN_RELATIVE_SD * whole { 0.0 } else { left.sqrt() }
        });
        (known, slopes, sd)
    }

    /// `log_jacobian` is added to the log density.
    pub fn observe(&mut self, mean: &Value, slopes: Slopes, observed: f64, log_jacobian: f64) {
        let (known, rest, sd) = self.split(slopes);
        let residual = pointwise(mean, &known, |mean, known| observed - mean - known);
        let value = pointwise(&residual, &sd, |residual, sd| residual / sd);
        let mut log_sd = sd.clone();
        match &mut log_sd {
            Value::Same(sd) => *sd = sd.ln(),
            Value::Each(sds) => numbers::log_in_place(sds),
        }
        let peak = pointwise(&log_sd, &Value::Same(log_jacobian - LOG_ROOT_TAU), |log_sd, constant| {
            if log_sd > f64::NEG_INFINITY { constant - log_sd } else { f64::NAN }
        });
        let log_density = pointwise(&peak, &value, |peak, value| peak - 0.5 * value * value);
        add_product(&mut self.log_density, &Value::Same(1.0), &log_density);
        self.fix(&rest, &sd, value);
    }

    /// Fixes the noise along the slopes that `split` left, at `value` times their sd.
    pub fn fix(&mut self, rest: &[Value], sd: &Value, value: Value) {
        let unit = |slope| pointwise(slope, sd, |slope, sd| if sd == 0.0 { 0.0 } else { slope / sd });
        self.fixed.push((rest.iter().map(unit).collect(), value));
    }

    pub fn directions(&self) -> impl Iterator<Item = &Slopes> {
        self.fixed.iter().map(|(direction, _)| direction)
    }

    /// Turns independent standard normal draws into draws given the observations.
    pub fn condition(&self, noises: &mut [Value]) {
        for (direction, value) in &self.fixed {
            let shift = pointwise(value, &dot(direction, noises), |wanted, drawn| wanted - drawn);
            noises.iter_mut().zip(direction).for_each(|(noise, unit)| add_product(noise, unit, &shift));
        }
    }
}

pub fn write(value: &Value, out: &mut [f64]) {
    match value {
        Value::Same(value) => out.fill(*value),
        Value::Each(values) => out.copy_from_slice(values),
    }
}
