//! Draws from a typed line, or weighs by it, for a whole cloud.

use super::expression::{Batch, Value};
use super::family::Smoothness;
use super::{Custom, Role};
use crate::Random;
use crate::model::parameters::{Allowed, HUGE};
use crate::model::{Law, Normal, Step};
use numbers::text::plain;
use numbers::{dot, update};

/// The states taken at once, so that the buffers of a long expression stay in the cache.
const AT_ONCE: usize = 1024;

type Arguments = [Value; 3];

fn numbers(arguments: &Arguments, index: usize) -> [f64; 3] {
    [arguments[0].at(index), arguments[1].at(index), arguments[2].at(index)]
}

impl Custom {
    fn with_arguments<T>(
        &self,
        role: Role,
        step: usize,
        states: &[f64],
        work: impl FnOnce(&Arguments) -> T,
    ) -> T {
        let mut batch = Batch {
            states,
            time: step as f64,
            parameters: &self.values,
            spare: &mut self.spare.borrow_mut(),
        };
        let arguments = [0, 1, 2].map(|place| {
            self.line(role).arguments.get(place).map_or(Value::Same(0.0), |own| batch.evaluate(own))
        });
        let outcome = work(&arguments);
        arguments.into_iter().for_each(|argument| batch.recycle(argument));
        outcome
    }

    pub(super) fn law_at(&self, role: Role, step: usize, state: f64) -> Option<Law> {
        self.with_arguments(role, step, &[state], |arguments| {
            self.line(role).family.law(numbers(arguments, 0))
        })
    }

    /// Only the first fault is kept.
    fn complain(&self, role: Role, complaint: impl FnOnce() -> String) {
        self.fault
            .borrow_mut()
            .get_or_insert_with(|| format!("the {} line's {}", role.title().to_lowercase(), complaint()));
    }

    fn checked_law(&self, role: Role, numbers: [f64; 3], state: f64) -> Option<Law> {
        let family = self.line(role).family;
        let law = family.law(numbers);
        if law.is_none() {
            let place =
                || if role == Role::Initial { String::new() } else { format!(" (at x = {})", plain(state)) };
            self.complain(role, || family.complaint(numbers) + &place());
        }
        law
    }

    /// The commonest line has a loop of its own: a normal whose mean varies, with everything in range.
    fn plain_normal<'a>(&self, role: Role, arguments: &'a Arguments) -> Option<(&'a [f64], f64)> {
        match arguments {
            [Value::Each(means), Value::Same(sd), _]
                if self.line(role).family.is_normal()
                    && Allowed::Positive.contains(*sd)
                    && dot(means, means) <= HUGE * HUGE =>
            {
                Some((means, *sd))
            }
            _ => None,
        }
    }

    /// A draw with no law is NaN.
    pub(super) fn draw(&self, role: Role, step: usize, states: &[f64], out: &mut [f64], random: &mut Random) {
        for (states, out) in states.chunks(AT_ONCE).zip(out.chunks_mut(AT_ONCE)) {
            self.with_arguments(role, step, states, |arguments| {
                // Normal moves use the random stream as the built-in models do, so that one opened here runs as before.
                let is_bulk = role != Role::Observation && self.line(role).family.is_normal();
                if is_bulk {
                    random.fill_normal(out);
                    if let Some((means, sd)) = self.plain_normal(role, arguments) {
                        return update(out, means, |noise, mean| mean + noise * sd);
                    }
                }
                for (index, out) in out.iter_mut().enumerate() {
                    *out = match self.checked_law(role, numbers(arguments, index), states[index]) {
                        Some(Law::Normal(Normal { mean, sd })) if is_bulk => mean + sd * *out,
                        law => law.map_or(f64::NAN, |law| law.sample(random)),
                    };
                    if !out.is_finite() {
                        self.complain(role, || "draw is too large to hold in a number".to_owned());
                    }
                }
            });
        }
    }

    /// A state with no law has density 0.
    pub(super) fn weigh(&self, role: Role, step: Step, states: &[f64], out: &mut [f64]) {
        let (line, y) = (self.line(role), step.observation[0]);
        if line.family.smoothness == Smoothness::Counts && (y < 0.0 || y.fract() != 0.0) {
            self.complain(role, || {
                format!("{} needs a count, but the observation is {}", line.family.name, plain(y))
            });
            return out.fill(f64::NEG_INFINITY);
        }
        for (states, out) in states.chunks(AT_ONCE).zip(out.chunks_mut(AT_ONCE)) {
            self.with_arguments(role, step.index, states, |arguments| {
                if let Some((means, sd)) = self.plain_normal(role, arguments) {
                    return Normal::new(y, sd).log_densities(means, out);
                }
                let is_shared = matches!(arguments[0], Value::Same(_))
                    || matches!(line.family.name, "Poisson" | "Cauchy" | "Bernoulli");
                let mut shared = None;
                for (index, out) in out.iter_mut().enumerate() {
                    *out = match self.checked_law(role, numbers(arguments, index), states[index]) {
                        Some(law) if is_shared => {
                            *shared.get_or_insert_with(|| law.log_constant(y)) + law.log_shape(y)
                        }
                        Some(law) => law.log_density(y),
                        None => f64::NEG_INFINITY,
                    };
                }
            });
        }
        if let Some(factor) = &line.factor {
            let factor = Batch { states: &[], time: 0.0, parameters: &self.values, spare: &mut Vec::new() }
                .evaluate(factor)
                .at(0);
            if factor <= 0.0 {
                self.complain(role, || format!("factor is {}, but must be above 0", plain(factor)));
            }
            let log = factor.max(0.0).ln();
            out.iter_mut().for_each(|out| *out += log);
        }
    }
}
