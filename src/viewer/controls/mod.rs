//! The controls that apply to a setup. The page draws whatever is listed here.

mod display;
mod learning;
mod model;
mod scene;

use super::{Setup, View, examples};
use crate::model::parameters::Slider;
use crate::named::Named;
use crate::scene::{ModelChoice, Problem};
use serde::Serialize;
use serde_json::{Value, json};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Page {
    pub view: View,
    pub views: &'static [View],
    pub about: String,
    /// The example's pace, in steps a second.
    pub speed: Option<f64>,
    /// TeX, a line each.
    pub equations: Vec<&'static str>,
    /// How each distribution is typed, if the model is a typed one.
    pub signatures: Vec<String>,
    /// How many numbers the model observes at each step.
    pub observed: usize,
    /// Whether the pictures are of the scene's own first run, and not of a study or of something set by hand.
    pub shows_run: bool,
    pub controls: Vec<Control>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Control {
    pub path: String,
    pub label: String,
    pub group: Group,
    pub input: Input,
    pub hint: Option<&'static str>,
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
    /// Folded away.
    More,
    /// Above the pictures, on the left and on the right.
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
    /// The chosen one's index, or none if the state is none of them.
    Choice {
        chosen: Option<usize>,
        choices: Vec<Choice>,
    },
    Switch {
        value: bool,
    },
    /// A line of a typed model, with its TeX.
    Line {
        value: String,
        equation: Option<String>,
    },
    /// Pressing it sets the path to `value`.
    Button {
        #[cfg_attr(feature = "typescript", ts(type = "unknown"))]
        value: Value,
        pressed: Option<bool>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Choice {
    #[cfg_attr(feature = "typescript", ts(type = "string | number"))]
    pub value: Value,
    pub label: String,
}

impl Input {
    fn count(value: usize, slider: Slider) -> Self {
        Self::Number { value: value as f64, whole: true, slider: Some(slider) }
    }

    fn number(value: f64, slider: impl Into<Option<Slider>>) -> Self {
        Self::Number { value, whole: false, slider: slider.into() }
    }

    /// A button that stays pressed.
    fn toggle(is_on: bool) -> Self {
        Self::Button { value: (!is_on).into(), pressed: Some(is_on) }
    }

    fn seed(seed: u64) -> Self {
        Self::Number { value: seed as f64, whole: true, slider: None }
    }

    fn choice<T: Serialize + PartialEq>(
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

    /// Labelled by their names, as a sentence would start them.
    fn named<T: Named + Serialize + PartialEq>(current: T, choices: &[T]) -> Self {
        let label = |name: &str| name[..1].to_uppercase() + &name[1..].replace('-', " ");
        Self::choice(current, choices.iter().map(|&choice| (choice, label(choice.name()))))
    }

    /// The value, in words.
    pub fn text(&self) -> String {
        match self {
            Self::Number { value, whole: true, .. } => crate::text::count(*value as u64),
            Self::Number { value, .. } => crate::text::plain(*value),
            Self::Choice { chosen, choices } => {
                chosen.map(|chosen| choices[chosen].label.clone()).unwrap_or_default()
            }
            Self::Switch { value } => if *value { "on" } else { "off" }.to_owned(),
            Self::Line { value, .. } => value.clone(),
            Self::Button { .. } => String::new(),
        }
    }
}

#[derive(Default)]
pub struct Controls(pub Vec<Control>);

impl Page {
    pub(super) fn new(setup: &Setup, problem: &Problem) -> Self {
        let mut controls = Controls::default();
        let example = examples::of(setup.view).find(|example| Some(&example.title) == setup.example.as_ref());
        let current = example.filter(|_| !setup.is_changed).map_or("", |example| &example.title);
        let titles = examples::of(setup.view).map(|example| (example.title.as_str(), &example.title));
        controls.add(Group::Example, "example", "Example", Input::choice(current, titles));
        if let Some(example) = example.filter(|example| !example.full.is_empty()) {
            controls.add(Group::Tools, "size", "Paper's size", Input::toggle(example.is_full_size(setup)));
        }
        // Hand-set weights and the scripted system come from no model.
        let uses_scene = setup.options.weights.is_none() && !setup.options.scripted;
        if uses_scene {
            controls.add_method_choice(setup);
            if let Some((filter, unknowns)) = problem.scene.method.inference() {
                controls.add_learning(problem, filter, unknowns, setup.options.study.is_some());
                controls.add_axes(setup, unknowns);
            }
            controls.add_scene(problem);
        }
        controls.add_display(setup, problem);
        let about = match example {
            None => "Your own scene. It follows you to the other views.".to_owned(),
            Some(example) if example.describes(setup) => example.about.clone(),
            Some(example) => format!("Your scene, changed from “{}”.", example.title),
        };
        Self {
            view: setup.view,
            views: View::ALL,
            about,
            speed: example.map(|example| example.speed),
            equations: match &setup.scene.model {
                ModelChoice::Builtin(entry, values) if uses_scene => (entry.equations)(values),
                _ => Vec::new(),
            },
            signatures: setup
                .scene
                .model
                .custom()
                .filter(|_| uses_scene)
                .map(|_| model::signatures())
                .unwrap_or_default(),
            shows_run: uses_scene && setup.options.study.is_none(),
            observed: problem.description.observations.len(),
            controls: controls.0,
        }
    }
}

impl Controls {
    fn add(
        &mut self,
        group: Group,
        path: impl Into<String>,
        label: impl Into<String>,
        input: Input,
    ) -> &mut Control {
        self.0.push(Control { path: path.into(), label: label.into(), group, input, hint: None });
        self.0.last_mut().expect("one was just added")
    }
}
