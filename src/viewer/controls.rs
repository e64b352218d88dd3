//! The controls that apply to a setup. The page draws whatever is listed here.

use super::edit::SIMULATED;
use super::{Setup, View, examples};
use crate::Resampling;
use crate::model::parameters::{Allowed, Applies, Kind, Parameter, Setting, Slider};
use crate::model::{CATALOGUE, Proposal};
use crate::named::Named;
use crate::plot::{Function, Picture, Strip, TreeLayout};
use crate::scene::{Data, FilterSettings, MAX_LEVELS, MAX_PARTICLES, Method, MultilevelSettings, Problem};
use crate::study::Study;
use crate::variance::Form;
use serde::Serialize;
use serde_json::{Value, json};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Page {
    pub view: View,
    pub views: &'static [View],
    pub about: String,
    /// The example's pace, in steps a second.
    pub speed: Option<f64>,
    /// TeX, a line each.
    pub equations: Vec<&'static str>,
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
        controls.add_scene(problem);
        controls.add_display(setup, problem);
        Self {
            view: setup.view,
            views: View::ALL,
            about: example
                .map_or("Your scene, carried over from the last view.", |example| &example.about)
                .to_owned(),
            speed: example.map(|example| example.speed),
            equations: (setup.scene.model.entry.equations)(&setup.scene.model.values),
            controls: controls.0,
        }
    }
}

const PARTICLES: Slider = Slider::log(2.0, MAX_PARTICLES as f64);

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

    pub fn add_scene(&mut self, problem: &Problem) {
        let scene = &problem.scene;
        match &scene.method {
            Method::Filter(settings) => self.add_filter(settings, problem.description.proposals),
            Method::Multilevel(settings) => self.add_multilevel(settings),
        }
        let has_levels = |parameters: &[Parameter]| {
            parameters.iter().any(|parameter| parameter.applies == Applies::Multilevel)
        };
        let models =
            CATALOGUE.iter().filter(|entry| scene.method.filter().is_some() || has_levels(entry.parameters));
        self.add(
            Group::Model,
            "model.name",
            "Model",
            Input::choice(scene.model.entry.name, models.map(|entry| (entry.name, entry.title))),
        );
        self.add_parameters(problem);
        self.add_data(problem);
        self.add(Group::More, "seed", "Seed of the run", Input::seed(scene.seed));
    }

    fn add_filter(&mut self, settings: &FilterSettings, proposals: &[Proposal]) {
        let varies = settings.particles.as_slice().len() > 1;
        self.add(
            Group::Method,
            "method.particles",
            "Particles N",
            Input::count(settings.particles.mean().round() as usize, PARTICLES),
        )
        .hint = varies.then_some("The mean over the steps. Changing it makes them all equal.");
        self.add(Group::Method, "method.proposal", "Proposal", Input::named(settings.proposal, proposals));
        self.add(
            Group::Method,
            "method.resampling",
            "Resampling",
            Input::named(settings.resampling, Resampling::ALL),
        );
        let threshold = Input::Number {
            value: settings.ess_threshold,
            whole: false,
            slider: Some(Slider::linear(0.0, 1.0)),
        };
        self.add(Group::Method, "method.essThreshold", "ESS threshold", threshold).hint =
            Some(match settings.ess_threshold {
                0.0 => "never resample",
                1.0 => "resample at every step",
                _ => "resample below this share of N",
            });
    }

    fn add_multilevel(&mut self, settings: &MultilevelSettings) {
        for (level, &size) in settings.particles.iter().enumerate() {
            self.add(
                Group::Method,
                format!("method.particles[{level}]"),
                format!("Particles N_{{{level}}}"),
                Input::count(size, PARTICLES),
            );
        }
        self.add(
            Group::Method,
            "method.resampling",
            "Resampling",
            Input::named(settings.resampling, Resampling::ALL),
        )
        .hint = Some("No threshold: the levels must be dealt afresh at every step.");
        self.add(
            Group::More,
            "levels",
            "Levels",
            Input::count(settings.particles.len(), Slider::linear(1.0, MAX_LEVELS as f64)),
        );
        self.add(
            Group::More,
            "method.cancel",
            "Cancel negative mass",
            Input::Switch { value: settings.cancel },
        )
        .hint = Some("This project's own addition: tested, not proved.");
    }

    fn add_parameters(&mut self, problem: &Problem) {
        const IN_SIGHT: usize = 3;
        let model = &problem.scene.model;
        let mut declared: Vec<_> = model
            .entry
            .parameters
            .iter()
            .filter_map(|parameter| Some((parameter, model.values.get(parameter.name)?)))
            .collect();
        // What sets a variant or the levels apart comes before what they all share.
        declared.sort_by_key(|(parameter, _)| {
            matches!(parameter.kind, Kind::Number { .. }) && parameter.applies == Applies::Always
        });
        let mut sliders = 0;
        for (parameter, setting) in declared {
            let path = format!("model.{}", parameter.name);
            match (&parameter.kind, setting) {
                (Kind::Choice(choices), Setting::Choice(chosen)) => {
                    _ = self.add(
                        Group::Model,
                        path,
                        parameter.label,
                        Input::choice(chosen, choices.iter().copied()),
                    )
                }
                (&Kind::Number { allowed, slider, .. }, Setting::Number(value)) => {
                    let unit = if slider.in_data_units { data_unit(problem) } else { 1.0 };
                    let slider = Some(Slider { low: slider.low * unit, high: slider.high * unit, ..slider });
                    sliders += 1;
                    let group = if sliders <= IN_SIGHT { Group::Parameters } else { Group::More };
                    self.add(
                        group,
                        path,
                        parameter.label,
                        Input::Number { value, whole: matches!(allowed, Allowed::Whole(..)), slider },
                    );
                }
                _ => {}
            }
        }
    }

    fn add_data(&mut self, problem: &Problem) {
        let mut sources = vec![(SIMULATED, "Simulated")];
        if !problem.description.planar {
            sources.extend([("nile", "Nile flows"), ("pound-dollar", "Pound/dollar returns")]);
        }
        let source = match problem.scene.data {
            Data::Simulate { .. } => SIMULATED,
            Data::Builtin { series, .. } => series.name(),
            Data::Values(_) => {
                sources.push(("values", "Fixed values"));
                "values"
            }
        };
        self.add(Group::Data, "data.source", "Data", Input::choice(source, sources));
        match problem.scene.data {
            Data::Simulate { steps, seed } => {
                self.add(
                    Group::More,
                    "data.simulate.steps",
                    "Steps T",
                    Input::count(steps, Slider::log(1.0, 1000.0)),
                );
                self.add(Group::More, "data.simulate.seed", "Seed of the data", Input::seed(seed));
                self.add(
                    Group::More,
                    "data.keep",
                    "Keep this data",
                    Input::Button { value: true.into(), pressed: None },
                )
                .hint = Some("Simulated data follows the model. Keep it to try a wrong model on it.");
            }
            Data::Builtin { series, .. } => {
                _ = self.add(
                    Group::More,
                    "data.last",
                    "Last steps",
                    Input::count(problem.steps(), Slider::log(1.0, series.steps() as f64)),
                )
            }
            Data::Values(_) => {}
        }
    }

    fn add_display(&mut self, setup: &Setup, problem: &Problem) {
        let options = &setup.options;
        let toggle = |is_on: bool, on: Value| Input::Button {
            value: if is_on { false.into() } else { on },
            pressed: Some(is_on),
        };
        if options.study.is_some() {
            self.add(
                Group::Method,
                "replicates",
                "Runs",
                Input::count(setup.scene.replicates, Slider::log(10.0, 10_000.0)),
            );
        } else {
            self.add_pictures(setup, problem);
            if setup.view.can_compare() {
                self.add(
                    Group::Tools,
                    "pinned",
                    "Pin to compare",
                    toggle(setup.pinned.is_some(), true.into()),
                );
            }
        }
        if setup.view == View::Filter {
            if options.study.is_none() {
                self.add(
                    Group::Tools,
                    "options.pseudocode",
                    "Pseudocode",
                    toggle(options.pseudocode, true.into()),
                );
            }
            self.add(
                Group::Tools,
                "options.study",
                "Repeat",
                toggle(options.study.is_some(), json!(Study::Convergence)),
            );
        }
    }

    fn add_pictures(&mut self, setup: &Setup, problem: &Problem) {
        let options = &setup.options;
        let mut add = |path, label, input| _ = self.add(Group::Display, path, label, input);
        match setup.view {
            View::Filter => {
                if !problem.description.planar {
                    add(
                        "options.picture",
                        "Picture",
                        Input::choice(
                            options.picture,
                            [(Picture::Cloud, "Cloud"), (Picture::Heat, "Heat map")],
                        ),
                    );
                }
                add(
                    "options.strip",
                    "Strip",
                    Input::choice(
                        options.strip,
                        [(Strip::Likelihood, "Likelihood"), (Strip::Weights, "Weight variance")],
                    ),
                );
            }
            View::Resampling if options.weights.is_some() => add(
                "options.weights",
                "Use the filter's weights",
                Input::Button { value: Value::Null, pressed: None },
            ),
            View::Genealogy => add(
                "options.tree",
                "Layout",
                Input::choice(
                    options.tree,
                    [(TreeLayout::Value, "By value"), (TreeLayout::Index, "By index")],
                ),
            ),
            View::Variance => {
                add("options.function", "Variance of", Input::named(options.function, Function::ALL));
                add(
                    "variance.form",
                    "Form",
                    Input::named(
                        setup.scene.variance.map_or(Form::Filter, |variance| variance.form),
                        Form::ALL,
                    ),
                );
            }
            _ => {}
        }
        let frames = crate::film::Schedule::new(problem.steps());
        if setup.view != View::Resampling && frames.frames() > 13 {
            let sizes = [0, 100, 30, 10]
                .into_iter()
                .filter(|&size| size + 1 < frames.frames() || size == options.window);
            let label = |size: usize| {
                if size == 0 {
                    "All steps".to_owned()
                } else {
                    format!("{} steps", crate::text::count(size * frames.stride))
                }
            };
            self.add(
                Group::More,
                "options.window",
                "Time axis",
                Input::choice(options.window, sizes.map(|size| (size, label(size)))),
            );
        }
    }
}

/// A power of ten that brings real data within the reach of sliders made for data near 1.
fn data_unit(problem: &Problem) -> f64 {
    let size = problem.data.observations.largest();
    let is_ordinary = problem.data.truth.is_some() || size == 0.0 || (0.05..100.0).contains(&size);
    if is_ordinary { 1.0 } else { 10f64.powf(size.log10().round() - 1.0) }
}
