//! Finds the components that are linear and Gaussian given the others, so that Kalman filters can carry them.
//!
//! A normal draw stays a distribution for as long as every line uses it linearly. A line that needs a number makes the
//! filter sample the value first. A component that no line needs as a number is integrated out.

use super::expression::{Arithmetic, Expression, Function, Operator, Source};
use super::statement::{Action, Statement};
use super::{Interpreter, Role};

/// The size of a particle grows as the square of this number.
const MAX_INTEGRATED: usize = 24;

/// Follows an expression, to find a slot that it needs as a number.
struct Needs<'a> {
    is_normal: &'a dyn Fn(usize) -> bool,
    /// In a product of two normal values, the other one is sampled, so that this slot can stay normal.
    target: usize,
}

/// A normal slot on which a value depends linearly, if there is one. The error is a slot that must be sampled.
type Need = Result<Option<usize>, usize>;

fn as_number(value: Need) -> Need {
    value?.map_or(Ok(None), Err)
}

impl Arithmetic for Needs<'_> {
    type Value = Need;

    fn number(&mut self, _: f64) -> Need {
        Ok(None)
    }

    fn read(&mut self, source: Source) -> Need {
        Ok(if let Source::Slot(slot) = source {
            Some(slot).filter(|&slot| (self.is_normal)(slot))
        } else {
            None
        })
    }

    fn call(&mut self, _: &Function, inner: Need) -> Need {
        as_number(inner)
    }

    fn combine(&mut self, operator: Operator, a: Need, b: Need) -> Need {
        match (operator, a?, b?) {
            (Operator::Multiply, Some(a), Some(b)) => Err(if a == self.target { b } else { a }),
            (Operator::Add | Operator::Subtract | Operator::Multiply, a, b) => Ok(a.or(b)),
            (Operator::Divide, a, b) => as_number(Ok(b)).and(Ok(a)),
            (_, a, b) => as_number(Ok(a.or(b))),
        }
    }

    fn choose(&mut self, [condition, then, otherwise]: [Need; 3]) -> Need {
        as_number(condition)?;
        Ok(then?.or(otherwise?))
    }
}

/// Whether a statement draws from a distribution whose first argument may be normal.
pub(super) fn is_normal_draw(role: Role, statement: &Statement) -> bool {
    statement
        .draw()
        .is_some_and(|draw| draw.family.is_normal() || role.weighs() && draw.family.name == "LogNormal")
}

/// Returns what a statement's value depends on, or a slot that must be sampled before it runs.
pub(super) fn need_of(role: Role, statement: &Statement, is_normal: &dyn Fn(usize) -> bool) -> Need {
    let mut needs = Needs { is_normal, target: statement.slot };
    let mut need = |expression: &Expression| needs.evaluate(expression);
    match &statement.action {
        Action::Set(value) | Action::Repeat(value) => need(value),
        Action::Draw(draw) => {
            let numbers = &draw.arguments[usize::from(is_normal_draw(role, statement))..];
            numbers.iter().try_for_each(|argument| as_number(need(argument)).map(drop))?;
            need(&draw.arguments[0])
        }
    }
}

/// What is known of each slot before the data is seen.
#[derive(Clone, PartialEq)]
struct Flow {
    /// For a normal slot, the slot of which it is a linear function. That is the slot itself unless it is such a copy.
    origins: Vec<Option<usize>>,
    /// For a slot that some line needs as a number, the first such line.
    needed_at: Vec<Option<(Role, usize)>>,
}

impl Flow {
    fn follow(&mut self, role: Role, statement: &Statement, dimension: usize) {
        let read = loop {
            match need_of(role, statement, &|slot| self.origins[slot].is_some()) {
                Ok(read) => break read,
                Err(slot) => {
                    for slot in [self.origins[slot].unwrap_or(slot), slot] {
                        self.origins[slot] = None;
                        self.needed_at[slot].get_or_insert((role, statement.line));
                    }
                }
            }
        };
        let mut is_copy = statement.slot >= dimension;
        statement.for_each_source(&mut |source| {
            is_copy &= !matches!(source, Source::Slot(slot) if Some(slot) != read && self.origins[slot].is_some());
        });
        self.origins[statement.slot] = match statement.draw() {
            Some(_) => (is_normal_draw(role, statement) && !role.weighs()).then_some(statement.slot),
            None => read.and_then(|read| if is_copy { self.origins[read] } else { Some(statement.slot) }),
        };
    }
}

impl Interpreter {
    /// Returns the integrated components, in the filter's order. An error is the rest of a sentence.
    pub(super) fn integrated_components(&self) -> Result<Vec<usize>, String> {
        let (program, dimension) = (&self.program, self.order.len());
        let mut flow =
            Flow { origins: vec![None; program.slots.len()], needed_at: vec![None; program.slots.len()] };
        let join = |flow: &mut Flow, before: &Flow, _| {
            flow.origins
                .iter_mut()
                .zip(&before.origins)
                .for_each(|(origin, before)| *origin = before.or(*origin));
        };
        let mut was_normal = vec![false; dimension];
        // Each step can pass a normal value on to one more component.
        for step in 0..dimension + 2 {
            let before = flow.clone();
            for role in [Role::of_move(step > 0), Role::Observation] {
                let follow = &mut |flow: &mut Flow, statement: &Statement| {
                    flow.follow(role, statement, dimension);
                    Some(())
                };
                let field = program.field(role).run_with_any_counts(&self.values, &mut flow, follow, &join);
                field.ok_or("a step has too many statements to analyse")?;
            }
            for (slot, was_normal) in was_normal.iter_mut().enumerate() {
                flow.origins[slot].take_if(|_| flow.needed_at[slot].is_some());
                *was_normal |= flow.origins[slot].is_some();
            }
            if step > 0 && flow == before {
                break;
            }
        }
        let is_integrated = |&component: &usize| {
            was_normal[self.order[component]] && flow.needed_at[self.order[component]].is_none()
        };
        let integrated: Vec<usize> = (0..dimension).filter(is_integrated).collect();
        let first_need =
            flow.needed_at.iter().zip(&program.slots).find_map(|(place, name)| Some((name, (*place)?)));
        match (integrated.len(), first_need) {
            (0, Some((name, (role, line)))) => Err(format!(
                "no component is linear and Gaussian given the others: {} does not use {name} linearly with normal noise",
                program.field(role).place_of(line)
            )),
            (0, None) => Err("no component of its state is linear in a draw from Normal".to_owned()),
            (..=MAX_INTEGRATED, _) => Ok(integrated),
            (count, _) => Err(format!(
                "it has {count} linear components, and a particle can carry at most {MAX_INTEGRATED}"
            )),
        }
    }
}
