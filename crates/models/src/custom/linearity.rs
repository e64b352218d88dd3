//! Decides from a user-defined model's text whether its optimal proposal has a closed form.
//!
//! The closed form exists if every draw of the transition is normal, and every observation is normal with a mean that
//! is linear in the transition's noise. Any function of the previous state is allowed, since the parent is known.

use super::expression::{Arithmetic, Function, Operator, Source};
use super::passes::fields_run;
use super::statement::{Action, Known, Statement};
use super::{Interpreter, Program, Role};
use engine::model::Step;

/// The cost of the proposal grows as the square of the number of draws.
pub const MAX_DRAWS: usize = 128;

/// How a value depends on the noise of this step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Dependence {
    Free,
    Linear,
    Nonlinear,
}

/// The dependence of each slot.
#[derive(Clone, PartialEq)]
struct Dependences(Vec<Dependence>);

impl Arithmetic for Dependences {
    type Value = Dependence;

    fn number(&mut self, _: f64) -> Dependence {
        Dependence::Free
    }

    fn read(&mut self, source: Source) -> Dependence {
        if let Source::Slot(slot) = source { self.0[slot] } else { Dependence::Free }
    }

    fn call(&mut self, _: &Function, inner: Dependence) -> Dependence {
        if inner == Dependence::Free { inner } else { Dependence::Nonlinear }
    }

    fn combine(&mut self, operator: Operator, a: Dependence, b: Dependence) -> Dependence {
        match (operator, a, b) {
            (Operator::Add | Operator::Subtract, ..)
            | (Operator::Multiply, Dependence::Free, _)
            | (Operator::Multiply | Operator::Divide, _, Dependence::Free)
            | (_, Dependence::Free, Dependence::Free) => a.max(b),
            _ => Dependence::Nonlinear,
        }
    }

    fn choose(&mut self, [condition, then, otherwise]: [Dependence; 3]) -> Dependence {
        if condition == Dependence::Free { then.max(otherwise) } else { Dependence::Nonlinear }
    }
}

/// Follows these fields. Returns the dependence of each slot, or else the line of a draw that is not normal and linear.
fn dependences(program: &Program, parameters: &[f64], roles: &[Role]) -> Result<Dependences, usize> {
    let (mut slots, mut draws, mut line) = (Dependences(vec![Dependence::Free; program.slots.len()]), 0, 1);
    let join = |slots: &mut Dependences, before: &Dependences, _| {
        slots.0.iter_mut().zip(&before.0).for_each(|(slot, before)| *slot = (*slot).max(*before));
    };
    for &role in roles {
        let follow = &mut |slots: &mut Dependences, statement: &Statement| {
            line = statement.line;
            slots.0[statement.slot] = match &statement.action {
                Action::Set(value) | Action::Repeat(value) => slots.evaluate(value),
                Action::Draw(draw) => {
                    let dependence = match draw.family.name {
                        "Normal" => Dependence::Linear,
                        "LogNormal" if role.weighs() => Dependence::Nonlinear,
                        _ => return None,
                    };
                    let [mean, sd] = [0, 1].map(|place| slots.evaluate(&draw.arguments[place]));
                    draws += 1;
                    (mean != Dependence::Nonlinear && sd == Dependence::Free && draws <= MAX_DRAWS)
                        .then_some(dependence)?
                }
            };
            Some(())
        };
        program.field(role).run_with_any_counts(parameters, &mut slots, follow, &join).ok_or(line)?;
    }
    Ok(slots)
}

/// `moves` are the fields that lead to the step's state.
pub fn has_optimal_proposal(program: &Program, parameters: &[f64], moves: &[Role]) -> bool {
    dependences(program, parameters, &[moves, &[Role::Observation]].concat()).is_ok()
}

/// Returns a line that keeps the state from being normal after these fields, if there is one.
pub fn nonlinear_move(program: &Program, parameters: &[f64], moves: &[Role]) -> Option<usize> {
    let slots = match dependences(program, parameters, moves) {
        Ok(slots) => slots,
        Err(line) => return Some(line),
    };
    let slot = slots.0[..program.dimension].iter().position(|&slot| slot == Dependence::Nonlinear)?;
    moves.iter().rev().find_map(|&role| Some(program.field(role).setters(slot).next_back()?.line))
}

impl Interpreter {
    /// Whether a model that has an optimal proposal can use it at this step.
    pub(super) fn has_optimal_proposal_at(&self, step: Step) -> bool {
        let mut draws = 0;
        let is_short = |(role, step)| {
            let count = &mut |statement: &Statement| {
                draws += usize::from(statement.draw().is_some());
                if draws <= MAX_DRAWS { Ok(()) } else { Err(()) }
            };
            self.program.field(role).run(Known::at(step, &self.values), count).is_ok()
        };
        (step.index > 0 || self.has_optimal_start[usize::from(step.follows_start())])
            && (!self.has_varying_counts || fields_run(Role::of_move(step.index > 0), step).all(is_short))
    }
}
