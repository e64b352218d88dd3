//! The controls that choose what is shown of a scene, and which study is made of it.

use super::scene::PARTICLES;
use super::{Controls, Group, Input};
use crate::model::parameters::Slider;
use crate::named::Named;
use crate::plot::{Aspect, Focus, Picture, Strip, TreeLayout};
use crate::scene::Problem;
use crate::study::pairs::Budget;
use crate::study::{Study, Subject};
use crate::variance::{Form, Function, LONGEST_LAG, TestFunction};
use crate::viewer::edit::CONSTANT;
use crate::viewer::{Setup, View};
use serde_json::Value;

fn title(study: Study) -> &'static str {
    match study {
        Study::Convergence => "Convergence",
        Study::Estimators => "Estimators against N",
        Study::Bars => "Spread of the bars",
        Study::Allocation => "Allocation",
        Study::Adaptive => "Adaptive N",
        Study::Pooled => "Pooled estimate",
        Study::Bias => "Bias",
        Study::Paths => "Against replicates",
        Study::Strategies => "Two strategies",
        Study::Matched => "Against bootstrap",
        Study::Sweep => "Sweep the split",
        Study::Scaling => "Scale up",
        Study::Profile => "Noisy likelihood",
    }
}

impl Controls {
    pub(super) fn add_method_choice(&mut self, setup: &Setup) {
        if setup.view == View::Parameters && setup.options.study.is_none() {
            let name = if setup.scene.method.pmmh().is_some() { "pmmh" } else { "smc2" };
            self.add(
                Group::Display,
                "method.name",
                "Method",
                Input::choice(name, [("pmmh", "PMMH"), ("smc2", "SMC²")]),
            );
        }
        if setup.view == View::Variance {
            let name = if setup.scene.method.pairs().is_some() { "pairs" } else { "filter" };
            self.add(
                Group::Method,
                "method.name",
                "Method",
                Input::choice(name, [("filter", "Particle filter"), ("pairs", "Pairs")]),
            );
        }
    }

    pub(super) fn add_display(&mut self, setup: &Setup, problem: &Problem) {
        let options = &setup.options;
        match options.study {
            Some(study) => self.add_study(setup, problem, study),
            None => self.add_pictures(setup, problem),
        }
        if setup.scene.variance.is_some() {
            self.add_test_function(setup, problem);
        }
        if setup.can_compare() {
            self.add(Group::Tools, "pinned", "Pin to compare", Input::toggle(setup.pinned.is_some()));
        }
        if setup.view == View::Filter && options.study.is_none() {
            self.add(Group::Tools, "options.pseudocode", "Pseudocode", Input::toggle(options.pseudocode));
        }
        if !setup.studies().is_empty() {
            let label = if setup.view == View::Parameters { title(Study::Profile) } else { "Repeat" };
            self.add(Group::Tools, "repeat", label, Input::toggle(options.study.is_some()));
        }
    }

    fn add_study(&mut self, setup: &Setup, problem: &Problem, study: Study) {
        let options = &setup.options;
        if setup.studies().len() > 1 {
            self.add(
                Group::Display,
                "options.study",
                "Experiment",
                Input::choice(study, setup.studies().iter().map(|&study| (study, title(study)))),
            );
        }
        self.add(
            Group::Method,
            "replicates",
            "Runs",
            Input::count(setup.scene.replicates, Slider::log(10.0, 10_000.0)),
        )
        .hint = match study {
            Study::Convergence => Some("Up to 360 more measure the error against N."),
            Study::Estimators | Study::Allocation | Study::Bias => Some("At N, and at each halving of it."),
            Study::Matched | Study::Sweep | Study::Scaling => Some("Of each filter."),
            Study::Profile => Some("At each value of the parameter."),
            Study::Adaptive => Some("At each δ. Every one starts from N."),
            _ => None,
        };
        if study == Study::Adaptive {
            self.add(
                Group::Method,
                "options.tolerance",
                "Target variance δ",
                Input::number(options.tolerance, Slider::log(1e-4, 1.0)),
            );
        }
        if study == Study::Sweep {
            self.add(
                Group::Display,
                "adopt",
                "Adopt the best split",
                Input::Button { value: true.into(), pressed: None },
            );
        }
        if study == Study::Paths {
            self.add(
                Group::Display,
                "options.budget",
                "At",
                Input::choice(
                    options.budget,
                    [(Budget::EqualTime, "Equal cost"), (Budget::EqualCount, "Equal M")],
                ),
            );
        }
        if setup.scene.method.pairs().is_some() {
            let group = if problem.model.finest_scale(&problem.data.observations).is_some() {
                Group::More
            } else {
                Group::Method
            };
            self.add(
                group,
                "options.benchmark",
                "Benchmark M′",
                Input::count(options.benchmark, PARTICLES),
            )
            .hint = Some("One long run, used where nothing is exact.");
        }
    }

    fn add_test_function(&mut self, setup: &Setup, problem: &Problem) {
        let (options, variance) = (&setup.options, setup.scene.variance.unwrap_or_default());
        let (function, is_bias) = (options.function(), options.study == Some(Study::Bias));
        if options.study != Some(Study::Pooled) {
            let current = if function == Function::Likelihood { CONSTANT } else { variance.function.name() };
            let choices =
                [(CONSTANT, "1: likelihood"), ("x", "x"), ("square", "x²"), ("indicator", "Indicator")];
            self.add(
                Group::Display,
                "function",
                "Test function φ",
                Input::choice(current, choices.into_iter().skip(is_bias.into())),
            );
        }
        if function == Function::Mean && !is_bias {
            self.add(
                Group::Display,
                "variance.centred",
                "Centred",
                Input::Switch { value: variance.centred },
            );
        }
        if function == Function::Mean && variance.function == TestFunction::Indicator {
            self.add(
                Group::Method,
                "variance.threshold",
                "Indicator's threshold",
                Input::number(variance.threshold, None),
            );
        }
        if options.study.is_none()
            && options.focus == Focus::OverTime
            && Subject::of(function, problem) == Subject::Mean
        {
            self.add(
                Group::Method,
                "options.lag",
                "Lag",
                Input::count(options.lag, Slider::linear(0.0, LONGEST_LAG as f64)),
            );
        }
        if !options.scripted {
            self.add(Group::Method, "variance.form", "Form", Input::named(variance.form, Form::ALL));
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
            View::Multilevel => {
                let aspects = [
                    (Aspect::Beam, "The beam"),
                    (Aspect::Step, "One step"),
                    (Aspect::Sum, "Sum of levels"),
                    (Aspect::OverTime, "Over time"),
                ];
                add(
                    "options.aspect",
                    "Show",
                    Input::choice(
                        setup.aspect(problem),
                        aspects.into_iter().skip(problem.model.beam().is_none().into()),
                    ),
                );
            }
            View::Variance if setup.can_compare() && setup.pinned.is_none() => {
                add("options.focus", "Show", Input::named(options.focus, Focus::ALL))
            }
            _ => {}
        }
        let frames = crate::film::Schedule::new(problem.steps());
        if !matches!(setup.view, View::Resampling | View::Parameters) && frames.frames() > 13 {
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
