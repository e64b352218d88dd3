//! User-defined models, in the small language that docs/typed-models.md describes.
//!
//! Text is parsed (`syntax`), its loops are expanded (`expansion`), and its names are resolved (`slots`, `names`, `rules`)
//! into a [`Program`]. A program is never compiled. It is interpreted on batches of particles (`running`), on distributions
//! (`symbolic`), on every outcome at once (`outcomes`), and on integer bounds (`integer_bounds`).

mod batch;
mod capabilities;
mod data_check;
mod density;
mod describe;
mod diagnostic;
mod distributions;
pub mod elements;
mod expansion;
mod expression;
mod extended;
mod extended_bounds;
mod families;
mod family;
mod faults;
mod field;
mod formula;
mod integer_bounds;
mod integration;
mod interpreter;
mod interval;
mod kalman;
mod linearity;
mod misspelling;
mod multinomial;
mod names;
mod no_exact;
mod noise_form;
mod optimal;
mod outcomes;
mod passes;
mod prediction;
mod program;
mod proposal;
mod quadratic;
mod ranges;
mod rao_blackwell;
mod role;
mod rules;
mod running;
mod saturation;
mod scale;
mod slots;
mod statement;
mod structure;
mod symbolic;
mod syntax;
mod tangent;
mod twisting;
mod typeset;
mod vectorised_densities;
mod vectorised_draws;

pub use data_check::DataFault;
pub use diagnostic::{SourceDiagnostic, Span};
pub use expansion::MAX_TERMS;
pub use expression::Source;
pub use families::FAMILIES;
pub use formula::Formula;
pub use interpreter::Interpreter;
pub use multinomial::MULTINOMIALS;
pub use names::{TIME_WORDS, default_meaning, meaning_of};
pub use no_exact::start_advice;
pub use program::{Given, MAX_STATEMENTS, Program, Texts};
pub use role::Role;
pub(crate) use symbolic::{Invalid, Propagation, Symbol, Symbolic};
pub use syntax::{MAX_DEPTH, MAX_FIELD_LENGTH, function_signatures};
pub use typeset::{Equation, label};

use crate::model::Typed;
use crate::parameters::{ANY_NUMBER, Allowed, HUGE, Learnable, Slider};
use numbers::Extent;
use std::cell::Cell;
use std::sync::Arc;

pub const NAME: &str = "custom";

impl Typed {
    pub fn build(&self) -> Option<Interpreter> {
        let mut texts = Texts::default();
        texts.iter_mut().zip(self.fields).for_each(|(text, field)| *text = Some(field));
        let parameter =
            &|name: &str| self.parameters.iter().find(|(key, _)| *key == name).map(|&(_, value)| value);
        // Inference builds the same text at thousands of values, and only a size among them would change its program.
        thread_local!(static LATEST: Cell<Option<Arc<Program>>> = const { Cell::new(None) });
        let is_reusable = |program: &Arc<Program>| {
            program.texts() == texts
                && program
                    .sizes
                    .iter()
                    .all(|&(size, value)| parameter(&program.parameters[size]) == Some(value))
        };
        let parse = || Program::parse(texts, &Given { parameter, ..Given::NOTHING }).ok().map(Arc::new);
        let program = LATEST.take().filter(is_reusable).or_else(parse)?;
        LATEST.set(Some(program.clone()));
        let values = program.parameters.iter().map(|name| parameter(name)).collect::<Option<_>>()?;
        Custom { program, values, ranges: Vec::new(), focus: Vec::new() }.build().ok()
    }
}

/// A user-defined model, as a scene holds it.
#[derive(Clone, Debug, PartialEq)]
pub struct Custom {
    pub program: Arc<Program>,
    /// The value of each parameter.
    pub values: Vec<f64>,
    /// The ranges that the user gave, each with its parameter's index. An end may be infinite.
    pub ranges: Vec<(usize, Extent)>,
    /// The component to draw over time, or the two to draw in the plane. If this is empty, the first is drawn.
    pub focus: Vec<usize>,
}

impl Custom {
    /// Fails if these values make a repeat too long.
    pub fn build(&self) -> Result<Interpreter, SourceDiagnostic> {
        self.program.statements_per_step(&self.values).map(|_| Interpreter::new(self))
    }

    /// Returns the order in which the filter holds the components. Those in focus come first, so that no picture or
    /// estimator needs to ask which they are.
    pub fn order(&self) -> Vec<usize> {
        let rest = (0..self.program.states().len()).filter(|component| !self.focus.contains(component));
        self.focus.iter().copied().chain(rest).collect()
    }

    pub fn given_range(&self, parameter: usize) -> Option<Extent> {
        self.ranges.iter().find(|(index, _)| *index == parameter).map(|&(_, range)| range)
    }

    /// Returns the range inferred from the parameter's use. If the value lies outside that range, returns all numbers.
    pub fn inferred_range(&self, parameter: usize) -> Extent {
        let range = self.program.usages[parameter].range;
        if range.contains(self.values[parameter]) && range.span() > 0.0 { range } else { ANY_NUMBER }
    }

    pub fn parameter(&self, index: usize) -> Learnable<'_> {
        let (program, value, given) = (&self.program, self.values[index], self.given_range(index));
        let allowed = match (program.allowed[index], given) {
            (allowed @ Allowed::Whole(..), _) | (allowed, None) => allowed,
            (allowed, Some(given)) => {
                let [low, high] = allowed.bounds();
                Allowed::From(given.low.clamp(low, high), given.high.clamp(low, high))
            }
        };
        let range = given.map_or_else(
            || self.inferred_range(index),
            |given| given.intersection(program.allowed[index].range()),
        );
        Learnable {
            name: &program.parameters[index],
            label: &program.labels[index],
            value,
            allowed,
            range,
            is_location: program.usages[index].is_location,
            is_of_initial_state: program.is_only_initial(index),
            slider: slider_for(value, allowed, range),
        }
    }
}

/// Returns a slider within the range, with room around the value. An end that the range does not set is a round number.
fn slider_for(value: f64, allowed: Allowed, range: Extent) -> Slider {
    let size = value.abs().clamp(1e-80, 1e80);
    let power = if size > 1e-80 { 10f64.powf(size.log10().round()) } else { 1.0 };
    let reach = if size <= 2.0 * power { 2.0 * power } else { 5.0 * power };
    match allowed {
        _ if range.span() > 0.0 && range.span() <= HUGE => Slider::linear(range.low, range.high),
        Allowed::Whole(low, _) => Slider::linear(low.max(range.low), reach.max(20.0)),
        _ if range.low == 0.0 => Slider::log(power / 20.0, power * 20.0),
        _ => {
            let reach = if size > 0.8 * reach { 2.0 * reach } else { reach };
            Slider::linear(range.low.max(-reach), range.high.min(reach))
        }
    }
}
