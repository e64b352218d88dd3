//! Evaluates expressions for a batch of particles, so that the tree is walked once and each loop vectorises.

use super::expression::{Arithmetic, Expression, Function, Operator, Source, choose};
use super::extended::Extended;
use super::saturation::{ExtendedArithmetic, Saturation, correct, looks_saturated};
use super::statement::{Draw, Known};
use engine::model::{ParticleValues, RunState, Step};
use numbers::{exp_in_place, log_in_place, map, scale, update};
use std::cell::Cell;

/// The value of an expression. A value that is the same for every particle is computed only once.
#[derive(Clone, Debug)]
pub enum Value {
    Same(f64),
    Each(Vec<f64>),
}

impl Value {
    #[inline(always)]
    pub fn at(&self, index: usize) -> f64 {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[index],
        }
    }

    fn numbers(&mut self) -> &mut [f64] {
        match self {
            Self::Same(value) => std::slice::from_mut(value),
            Self::Each(values) => values,
        }
    }
}

/// For each particle, the extended form of a value that an ordinary number cannot hold. It is nearly always empty.
pub type Extensions = Vec<Option<Extended>>;

pub fn extension(lists: &[Extensions], place: usize, particle: usize) -> Option<Extended> {
    *lists.get(place)?.get(particle)?
}

fn keep(lists: &mut Vec<Extensions>, place: usize, extensions: Extensions) {
    if !extensions.is_empty() {
        lists.resize(lists.len().max(place + 1), Vec::new());
        lists[place] = extensions;
    }
}

/// Storage that is reused between batches, so that a step allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Buffers {
    pub slots: Vec<Value>,
    /// The arguments of the current draw.
    pub arguments: Vec<Value>,
    pub extended_slots: Vec<Extensions>,
    pub extended_arguments: Vec<Extensions>,
    spare: Vec<Vec<f64>>,
}

thread_local!(static BUFFERS: Cell<Buffers> = Cell::default());

impl Buffers {
    /// Lends this thread's buffers. They belong to the thread and not to a model, so that threads can share a model.
    pub fn lend<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        let mut buffers = BUFFERS.take();
        let outcome = work(&mut buffers);
        BUFFERS.set(buffers);
        outcome
    }
}

pub struct Batch<'a> {
    /// Where faults and invalid particles are recorded.
    pub run: Option<&'a RunState>,
    pub known: Known<'a>,
    /// The index of the batch's first particle in the whole cloud.
    pub first: usize,
    pub len: usize,
    pub buffers: &'a mut Buffers,
}

impl Batch<'_> {
    /// Returns a buffer of the batch's length, with unspecified contents.
    pub fn buffer(&mut self) -> Vec<f64> {
        let mut buffer = self.buffers.spare.pop().unwrap_or_default();
        buffer.resize(self.len, 0.0);
        buffer
    }

    pub fn copy_of(&mut self, values: &[f64]) -> Value {
        let mut copy = self.buffer();
        copy.copy_from_slice(values);
        Value::Each(copy)
    }

    pub fn recycle(&mut self, value: Value) {
        if let Value::Each(values) = value {
            self.buffers.spare.push(values);
        }
    }

    pub fn set(&mut self, slot: usize, value: Value) {
        let old = std::mem::replace(&mut self.buffers.slots[slot], value);
        self.recycle(old);
        if let Some(extensions) = self.buffers.extended_slots.get_mut(slot) {
            extensions.clear();
        }
    }

    /// Sets a slot to `value`, which is the plain result of `expression`.
    pub fn assign(&mut self, slot: usize, expression: &Expression, mut value: Value) {
        let extensions = self.correct(expression, &mut value);
        self.set(slot, value);
        keep(&mut self.buffers.extended_slots, slot, extensions);
    }

    /// Corrects the plain result of an expression wherever saturation has changed it.
    #[inline]
    pub fn correct(&self, expression: &Expression, value: &mut Value) -> Extensions {
        if self.known.saturation == Saturation::None {
            Vec::new()
        } else {
            self.evaluate_again(expression, value)
        }
    }

    #[cold]
    fn evaluate_again(&self, expression: &Expression, value: &mut Value) -> Extensions {
        let Buffers { slots, extended_slots, .. } = &*self.buffers;
        let is_extended = |slot: usize| extended_slots.get(slot).is_some_and(|list| !list.is_empty());
        let doubts_all = self.known.saturation.affects_every_result(expression)
            || expression.reads(&|source| matches!(source, Source::Slot(slot) if is_extended(slot)));
        let (is_same, mut extensions) = (matches!(value, Value::Same(_)), Vec::new());
        for (particle, result) in value.numbers().iter_mut().enumerate().take(self.len) {
            if doubts_all || looks_saturated(*result) {
                let slot = |slot: usize| {
                    extension(extended_slots, slot, particle)
                        .unwrap_or_else(|| slots[slot].at(particle).into())
                };
                let accurate =
                    self.as_seen_by(particle, |known| ExtendedArithmetic(known, &slot).evaluate(expression));
                correct(result, accurate.value());
                if !accurate.is_ordinary() {
                    extensions.resize(self.len, is_same.then_some(accurate));
                    extensions[particle] = Some(accurate);
                }
            }
        }
        extensions
    }

    /// Calls `work` with the values that are not in slots, as one particle has them.
    fn as_seen_by<T>(&self, particle: usize, work: impl FnOnce(Known) -> T) -> T {
        let own = self.run.map(|run| run.particle_values.borrow());
        let Some(own) = own.filter(|own| !own.places.is_empty() || own.previous.is_some()) else {
            return work(self.known);
        };
        let (particle, mut parameters) = (self.first + particle, self.known.parameters.to_vec());
        own.places
            .iter()
            .zip(own.parameters.state(particle))
            .for_each(|(&place, value)| parameters[place] = value);
        let previous = own.previous.as_ref().map(|previous| previous.state(particle));
        let step =
            Step { previous: previous.as_deref().unwrap_or(self.known.step.previous), ..self.known.step };
        work(Known { step, parameters: &parameters, ..self.known })
    }

    pub fn clear_arguments(&mut self) {
        self.buffers.extended_arguments.clear();
        while let Some(old) = self.buffers.arguments.pop() {
            self.recycle(old);
        }
    }

    pub fn evaluate_arguments(&mut self, draw: &Draw) {
        self.clear_arguments();
        for (place, argument) in draw.arguments.iter().enumerate() {
            let mut value = self.evaluate(argument);
            if self.known.saturation != Saturation::None && self.may_need_correction(draw, argument) {
                let extensions = self.evaluate_again(argument, &mut value);
                keep(&mut self.buffers.extended_arguments, place, extensions);
            }
            self.buffers.arguments.push(value);
        }
        let may_be_extreme =
            self.known.saturation == Saturation::Overflow || !self.buffers.extended_arguments.is_empty();
        if may_be_extreme && draw.family.is_categorical() {
            self.normalise_weights();
        }
    }

    /// A rate or an sd such as 5·exp(x) is already as accurate as an ordinary number can be.
    fn may_need_correction(&self, draw: &Draw, argument: &Expression) -> bool {
        matches!(draw.family.name, "Binomial" | "Bernoulli" | "Categorical")
            || !argument.has_exponential()
            || argument.harmful_saturation().is_some()
            || self.buffers.extended_slots.iter().any(|list| !list.is_empty())
    }

    /// Divides the weights of a categorical distribution by their sum, so that weights such as exp(800) become valid.
    #[cold]
    fn normalise_weights(&mut self) {
        let Buffers { arguments, extended_arguments, .. } = &mut *self.buffers;
        let weight = |place: usize, particle: usize| {
            extension(extended_arguments, place, particle)
                .unwrap_or_else(|| arguments[place].at(particle).into())
        };
        let mut shares = vec![Vec::new(); arguments.len()];
        for particle in 0..self.len {
            let weights = || (0..arguments.len()).map(|place| weight(place, particle));
            let total =
                weights().fold(Extended::from(0.0), |total, weight| total.combine(Operator::Add, weight));
            let divisor = if total.sign() > 0.0 { total } else { 1.0.into() };
            for (shares, weight) in shares.iter_mut().zip(weights()) {
                shares.push(Some(weight.combine(Operator::Divide, divisor)));
            }
        }
        for (argument, shares) in arguments.iter_mut().zip(&shares) {
            *argument = Value::Each(shares.iter().flatten().map(|share| share.value()).collect());
        }
        *extended_arguments = shares;
    }
}

/// Returns the value of a name for every particle of the cloud, if the run gives each particle its own.
fn particle_values(own: &ParticleValues, source: Source) -> Option<&[f64]> {
    match source {
        Source::Parameter(index) => {
            Some(own.parameters.component(own.places.iter().position(|&place| place == index)?))
        }
        Source::Previous(series) => Some(own.previous.as_ref()?.component(series)),
        _ => None,
    }
}

/// Whether multiplying by its reciprocal gives exactly what dividing by it does.
fn is_power_of_two(number: f64) -> bool {
    number.to_bits() << 12 == 0 && number.is_normal() && number.recip().is_normal()
}

/// Neighbours are often equal: they are copies of one parent, or the points of one line of an integral.
fn apply_once_per_run(function: fn(f64) -> f64, values: &mut [f64]) {
    for run in values.chunk_by_mut(|a, b| a.to_bits() == b.to_bits()) {
        run.fill(function(run[0]));
    }
}

fn combine_with_number(operator: Operator, values: &mut [f64], b: f64) {
    match operator {
        Operator::Add => map(values, |a| a + b),
        Operator::Subtract => combine_with_number(Operator::Add, values, -b),
        Operator::Multiply => scale(values, b),
        Operator::Divide if is_power_of_two(b) => scale(values, b.recip()),
        Operator::Divide => map(values, |a| a / b),
        Operator::Power if b == 2.0 => map(values, |a| a * a),
        _ => values.iter_mut().for_each(|a| *a = operator.apply(*a, b)),
    }
}

fn combine_number_with(operator: Operator, a: f64, values: &mut [f64]) {
    match operator {
        Operator::Add | Operator::Multiply => combine_with_number(operator, values, a),
        Operator::Subtract => map(values, |b| a - b),
        Operator::Divide => map(values, |b| a / b),
        _ => values.iter_mut().for_each(|b| *b = operator.apply(a, *b)),
    }
}

fn combine_each(operator: Operator, values: &mut [f64], others: &[f64]) {
    match operator {
        Operator::Add => update(values, others, |a, b| a + b),
        Operator::Subtract => update(values, others, |a, b| a - b),
        Operator::Multiply => update(values, others, |a, b| a * b),
        Operator::Divide => update(values, others, |a, b| a / b),
        _ => values.iter_mut().zip(others).for_each(|(a, &b)| *a = operator.apply(*a, b)),
    }
}

impl Arithmetic for Batch<'_> {
    type Value = Value;

    fn number(&mut self, number: f64) -> Value {
        Value::Same(number)
    }

    fn read(&mut self, source: Source) -> Value {
        let Source::Slot(slot) = source else {
            let own = self.run.map(|run| run.particle_values.borrow());
            return match own.as_deref().and_then(|own| particle_values(own, source)) {
                Some(values) => self.copy_of(&values[self.first..][..self.len]),
                None => Value::Same(self.known.read(source)),
            };
        };
        let Buffers { slots, spare, .. } = &mut *self.buffers;
        match &slots[slot] {
            Value::Same(value) => Value::Same(*value),
            Value::Each(values) => {
                let mut copy = spare.pop().unwrap_or_default();
                copy.clone_from(values);
                Value::Each(copy)
            }
        }
    }

    fn call(&mut self, function: &Function, mut inner: Value) -> Value {
        self.known.saturation.note_call(function, inner.numbers());
        match &mut inner {
            Value::Same(value) => *value = (function.apply)(*value),
            Value::Each(values) => match function.name {
                "exp" => exp_in_place(values),
                "log" => log_in_place(values),
                "sqrt" => map(values, |values| values.sqrt()),
                "abs" => map(values, |values| values.abs()),
                _ => apply_once_per_run(function.apply, values),
            },
        }
        inner
    }

    fn combine(&mut self, operator: Operator, a: Value, b: Value) -> Value {
        let can_saturate = operator == Operator::Power && !matches!(b, Value::Same(2.0));
        let results = match (a, b) {
            (Value::Same(a), Value::Same(b)) => return Value::Same(self.known.combine(operator, a, b)),
            (Value::Each(mut values), Value::Same(b)) => {
                combine_with_number(operator, &mut values, b);
                values
            }
            (Value::Same(a), Value::Each(mut values)) => {
                combine_number_with(operator, a, &mut values);
                values
            }
            (Value::Each(mut values), Value::Each(others)) => {
                combine_each(operator, &mut values, &others);
                self.buffers.spare.push(others);
                values
            }
        };
        if can_saturate {
            self.known.saturation.note_powers(&results);
        }
        Value::Each(results)
    }

    fn choose(&mut self, parts: [Value; 3]) -> Value {
        let at = |index| choose(parts[0].at(index), parts[1].at(index), parts[2].at(index));
        let chosen = if parts.iter().all(|part| matches!(part, Value::Same(_))) {
            Value::Same(at(0))
        } else {
            let mut values = self.buffer();
            values.iter_mut().enumerate().for_each(|(index, value)| *value = at(index));
            Value::Each(values)
        };
        parts.into_iter().for_each(|part| self.recycle(part));
        chosen
    }
}
