//! A scalar model typed as three lines, with a fourth for the multilevel filter.

mod batches;
mod expression;
mod family;
mod parse;
mod scale;
mod typeset;

pub use family::FAMILIES;
pub use parse::{DEEPEST, LONGEST_LINE, Role, meaning_of};

use super::levels::evenly_up;
use super::parameters::{Allowed, Slider};
use super::{Accuracy, Cloud, Description, Fineness, Law, Levels, Proposal, StateSpace, Step};
use crate::Random;
use crate::model::Observations;
use expression::Expression;
use family::Smoothness;
use parse::Line;
use std::cell::RefCell;
use std::rc::Rc;

pub const NAME: &str = "custom";

/// A model as it is typed: its lines in the order of [`Role::ALL`], and a value for each free name.
pub struct Typed {
    pub lines: Vec<&'static str>,
    pub parameters: Vec<(&'static str, f64)>,
}

impl Default for Typed {
    fn default() -> Self {
        Self {
            lines: vec!["Normal(0, 1)", "Normal(a*x, s)", "Normal(x, 1)"],
            parameters: vec![("a", 0.9), ("s", 1.0)],
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct Lines {
    lines: Vec<Line>,
    /// The free names, in the order in which they first appear.
    pub names: Vec<String>,
    pub labels: Vec<String>,
    /// How many of them the model itself uses. The rest belong to the cheaper observation alone.
    pub own_names: usize,
}

impl Lines {
    /// Takes three lines or four. Fails with the one at fault, and the rest of a sentence about it.
    pub fn parse(texts: &[&str]) -> Result<Self, (Role, String)> {
        let (mut lines, mut names, mut own_names) = (Vec::new(), Vec::new(), 0);
        for (text, role) in texts.iter().zip(Role::ALL) {
            lines.push(parse::parse(text, role, &mut names).map_err(|problem| (role, problem))?);
            own_names = if role == Role::Coarse { own_names } else { names.len() };
        }
        Ok(Self { lines, labels: names.iter().map(|name| typeset::label(name)).collect(), names, own_names })
    }

    pub fn texts(&self) -> impl Iterator<Item = (Role, &str)> {
        self.lines.iter().map(|line| (line.role, line.text.as_str()))
    }

    /// In TeX.
    pub fn equation(&self, role: Role) -> Option<String> {
        Some(typeset::equation(self.lines.get(role as usize)?, &self.names))
    }

    /// What a parameter can sensibly be, going by any place where it stands alone.
    pub fn sensible(&self, parameter: usize) -> Allowed {
        let is_it = |expression: &Expression| *expression == Expression::Parameter(parameter);
        let places = self.lines.iter().flat_map(|line| {
            let arguments =
                line.arguments.iter().zip(line.family.arguments.iter().map(|&(_, allowed)| allowed));
            arguments.chain(line.factor.iter().map(|factor| (factor, Allowed::Positive)))
        });
        places
            .filter(|(expression, _)| is_it(expression))
            .map(|(_, allowed)| allowed)
            .find(|allowed| !matches!(allowed, Allowed::Any))
            .unwrap_or(Allowed::Any)
    }
}

#[derive(Clone, Debug)]
pub struct Custom {
    pub lines: Rc<Lines>,
    /// One for each name.
    pub values: Vec<f64>,
    spare: RefCell<Vec<Vec<f64>>>,
    /// Shared with the model's levels.
    fault: Rc<RefCell<Option<String>>>,
}

impl PartialEq for Custom {
    fn eq(&self, other: &Self) -> bool {
        self.lines == other.lines && self.values == other.values
    }
}

impl Custom {
    pub fn new(lines: Rc<Lines>, values: Vec<f64>) -> Self {
        Self { lines, values, spare: RefCell::default(), fault: Rc::default() }
    }

    /// Wide enough for the parameter's value, in round numbers.
    pub fn slider(&self, parameter: usize) -> Slider {
        let size = self.values[parameter].abs().clamp(1e-80, 1e80);
        let power = if size > 1e-80 { 10f64.powf(size.log10().round()) } else { 1.0 };
        let reach = if size <= 2.0 * power { 2.0 * power } else { 5.0 * power };
        match self.lines.sensible(parameter) {
            Allowed::Positive | Allowed::NotNegative => Slider::log(power / 20.0, power * 20.0),
            Allowed::From(low, high) => Slider::linear(low, high),
            Allowed::Whole(..) => Slider::linear(0.0, reach.max(20.0)),
            _ => Slider::linear(-reach, reach),
        }
    }

    fn line(&self, role: Role) -> &Line {
        &self.lines.lines[role as usize]
    }
}

impl StateSpace for Custom {
    fn describe(&self) -> Description {
        let observation = self.line(Role::Observation);
        let is_centred_on_state =
            observation.arguments.iter().zip(observation.family.arguments).any(|(argument, (name, _))| {
                *argument == Expression::State && matches!(*name, "mean" | "centre")
            });
        let moves = || [Role::Initial, Role::Transition].into_iter().map(|role| self.line(role).family);
        // An edge in y is no edge in x, so of the observations only these two are rough for a grid.
        let is_rough = matches!(observation.family.name, "Laplace" | "Uniform")
            || moves().any(|family| family.smoothness == Smoothness::Rough);
        let (fineness, exact_tolerance) = match (is_rough, moves().all(|family| family.is_normal())) {
            (true, _) => (Fineness::Rough, 1e-3),
            (false, false) => (Fineness::Rough, 1e-4),
            (false, true) => (Fineness::Estimated, 1e-6),
        };
        Description { observes_state: is_centred_on_state, fineness, exact_tolerance, ..Description::SCALAR }
    }

    fn sample_prior(&self, step: usize, parents: Option<&Cloud>, states: &mut Cloud, random: &mut Random) {
        match parents {
            Some(parents) => {
                self.draw(Role::Transition, step, parents.component(0), states.component_mut(0), random)
            }
            None => self.draw(Role::Initial, step, &vec![0.0; states.len()], states.component_mut(0), random),
        }
    }

    fn log_likelihood(&self, step: Step, _: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        self.weigh(Role::Observation, step, states.component(0), out);
    }

    fn sample_observation(
        &self,
        step: usize,
        _: Option<&[f64]>,
        state: &[f64],
        random: &mut Random,
    ) -> Vec<f64> {
        let mut observation = vec![0.0];
        self.draw(Role::Observation, step, state, &mut observation, random);
        observation
    }

    fn take_fault(&self) -> Option<String> {
        self.fault.take()
    }

    fn law(&self, _: Proposal, step: Step, parent: Option<&[f64]>) -> Option<Law> {
        let role = if parent.is_some() { Role::Transition } else { Role::Initial };
        self.law_at(role, step.index, parent.map_or(0.0, |parent| parent[0]))
    }

    fn finest_scale(&self, observations: &Observations) -> Option<f64> {
        scale::estimate(self, observations)
    }

    fn accuracy(&self, count: usize) -> Option<Accuracy> {
        (self.lines.lines.len() > Role::Coarse as usize).then(|| Accuracy::share(evenly_up(count).collect()))
    }

    fn levels(&self, accuracies: &[f64]) -> Box<dyn Levels> {
        Box::new(Blended { model: self.clone(), accuracies: accuracies.to_vec() })
    }
}

/// Level 0 is the cheaper line. A level between it and the model's own takes a weighted mean of their logs.
struct Blended {
    model: Custom,
    accuracies: Vec<f64>,
}

impl Levels for Blended {
    fn log_likelihood(&self, level: usize, step: Step, states: &[f64], out: &mut [f64]) {
        let accuracy = self.accuracies.get(level).copied().unwrap_or(1.0);
        self.model.weigh(if accuracy == 1.0 { Role::Observation } else { Role::Coarse }, step, states, out);
        if 0.0 < accuracy && accuracy < 1.0 {
            let mut own = vec![0.0; states.len()];
            self.model.weigh(Role::Observation, step, states, &mut own);
            out.iter_mut().zip(own).for_each(|(log, own)| *log = (1.0 - accuracy) * *log + accuracy * own);
        }
    }
}
