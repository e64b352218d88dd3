//! The controls that apply to a setup. The page draws whatever is listed here.

mod data;
mod model;
mod reduction;
mod study;
mod target;
mod typed;

pub use data::{IMPORT, SIMULATED, builtin_title};
pub use model::ModelOffer;
pub use target::retargeted;
pub use typed::{EDITOR, FOCUS, RANGES};

pub use reduction::{REDUCTION, change_reduction};

use super::{Command, Field};
use engine::filter::MAX_PARTICLES;
use engine::named::Named;
use models::custom::Equation;
use models::parameters::Slider;
use scene::Problem;
use serde::Serialize;
use serde_json::{Value, json};

pub const PARTICLES: Slider = Slider::log(2.0, MAX_PARTICLES as f64);

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Control {
    /// The name by which links, stages, lessons and sweeps refer to the control.
    pub path: String,
    /// The field that a number or a text is entered into.
    pub field: Field,
    /// The command of a button or a switch, or one command for each choice of a menu. The app fills these in.
    pub commands: Vec<Command>,
    pub label: String,
    pub group: Group,
    pub input: Input,
    pub hint: Option<&'static str>,
    #[serde(rename = "canSweep")]
    pub can_sweep: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Group {
    Example,
    Method,
    Unknowns,
    Model,
    Parameters,
    Data,
    /// These controls are in a folded section.
    More,
    /// `Display` and `Tools` are above the pictures, on the left and on the right.
    Display,
    Tools,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Input {
    Number {
        value: f64,
        whole: bool,
        slider: Option<Slider>,
    },
    /// A menu. `chosen` is the index of the current choice, if the current state is one of the choices.
    Choice {
        chosen: Option<usize>,
        choices: Vec<Choice>,
    },
    Switch {
        value: bool,
    },
    /// A field of a typed model.
    Line {
        value: String,
        equations: Vec<Equation>,
        #[serde(rename = "isInUse")]
        is_in_use: bool,
    },
    /// One expression, with its TeX.
    Expression {
        value: String,
        tex: String,
    },
    /// A short text that the view reads. An empty text stands for `placeholder`.
    Text {
        value: String,
        placeholder: String,
        #[serde(rename = "isFixed")]
        is_fixed: bool,
    },
    /// A press gives `value` to the control.
    Button {
        #[serde(skip)]
        value: Value,
        pressed: Option<bool>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Choice {
    #[serde(skip)]
    pub value: Value,
    pub label: String,
}

impl Input {
    pub fn count(value: usize, slider: Slider) -> Self {
        Self::Number { value: value as f64, whole: true, slider: Some(slider) }
    }

    pub fn number(value: f64, slider: impl Into<Option<Slider>>) -> Self {
        Self::Number { value, whole: false, slider: slider.into() }
    }

    pub fn button(value: impl Into<Value>) -> Self {
        Self::Button { value: value.into(), pressed: None }
    }

    /// Returns a button that stays pressed while `is_on`.
    pub fn toggle(is_on: bool) -> Self {
        Self::Button { value: (!is_on).into(), pressed: Some(is_on) }
    }

    pub fn seed(seed: u64) -> Self {
        Self::Number { value: seed as f64, whole: true, slider: None }
    }

    pub fn choice<T: Serialize + PartialEq>(
        current: T,
        choices: impl IntoIterator<Item = (T, impl Into<String>)>,
    ) -> Self {
        let (values, labels): (Vec<T>, Vec<String>) =
            choices.into_iter().map(|(value, label)| (value, label.into())).unzip();
        let chosen = values.iter().position(|value| *value == current);
        Self::Choice {
            chosen,
            choices: values
                .iter()
                .zip(labels)
                .map(|(value, label)| Choice { value: json!(value), label })
                .collect(),
        }
    }

    /// Returns a menu whose labels are the names of the choices, each with a capital letter.
    pub fn named<T: Named + Serialize + PartialEq>(current: T, choices: &[T]) -> Self {
        let label = |name: &str| name[..1].to_uppercase() + &name[1..].replace('-', " ");
        Self::choice(current, choices.iter().map(|&choice| (choice, label(choice.name()))))
    }

    /// Returns the current value as text.
    pub fn text(&self) -> String {
        match self {
            Self::Number { value, whole: true, .. } => numbers::text::count(*value as u64),
            Self::Number { value, .. } => numbers::text::plain(*value),
            Self::Choice { chosen, choices } => {
                chosen.map(|chosen| choices[chosen].label.clone()).unwrap_or_default()
            }
            Self::Switch { value } => if *value { "on" } else { "off" }.to_owned(),
            Self::Line { value, .. } | Self::Expression { value, .. } | Self::Text { value, .. } => {
                value.clone()
            }
            Self::Button { .. } => String::new(),
        }
    }
}

#[derive(Default)]
pub struct Controls(pub Vec<Control>);

impl Controls {
    /// Adds the controls of the model, the data and the seed.
    pub fn add_source(&mut self, problem: &Problem, offer: ModelOffer) {
        if let Some(target) = problem.scene.model.target() {
            self.add_target(
                target,
                if problem.scene.method.algorithm().filter().is_some() { "Start" } else { "Proposal" },
            );
        } else {
            self.add_model(problem, offer);
            self.add_data(problem);
        }
        self.add(Group::More, "seed", "Seed of the run", Input::seed(problem.scene.seed));
        if let first @ 1.. = problem.scene.first_replicate {
            self.add(Group::More, "firstReplicate", "Replicate number", Input::seed(first as u64));
        }
    }

    pub fn add(
        &mut self,
        group: Group,
        path: impl Into<String>,
        label: impl Into<String>,
        input: Input,
    ) -> &mut Control {
        let path = path.into();
        self.0.push(Control {
            field: Field::named(&path),
            commands: Vec::new(),
            path,
            label: label.into(),
            group,
            input,
            hint: None,
            can_sweep: false,
        });
        self.0.last_mut().expect("one was just added")
    }
}
