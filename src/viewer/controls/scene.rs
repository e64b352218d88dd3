//! The controls of a scene: its method, its model and its data.

use super::{Controls, Group, Input};
use crate::Resampling;
use crate::model::parameters::{Allowed, Applies, Kind, Parameter, Setting, Slider};
use crate::model::{CATALOGUE, Proposal, WITHOUT_DATA};
use crate::named::Named;
use crate::scene::{Data, FilterSettings, MAX_PARTICLES, Method, MultilevelSettings, PairsSettings, Problem};
use crate::viewer::edit::SIMULATED;

pub const PARTICLES: Slider = Slider::log(2.0, MAX_PARTICLES as f64);

impl Controls {
    pub fn add_scene(&mut self, problem: &Problem) {
        let scene = &problem.scene;
        match &scene.method {
            Method::Filter(settings) => self.add_filter(settings, problem.description.proposals),
            Method::Pmmh(_) | Method::Smc2(_) => {}
            Method::Pairs(settings) => self.add_pairs(*settings, problem.description.proposals),
            Method::Multilevel(settings) => self.add_multilevel(settings, problem),
        }
        let has_levels = |parameters: &[Parameter]| {
            parameters.iter().any(|parameter| parameter.applies == Applies::Multilevel)
        };
        let models = CATALOGUE.iter().filter(|entry| match scene.method {
            Method::Multilevel(_) => has_levels(entry.parameters),
            Method::Pmmh(_) | Method::Smc2(_) => !WITHOUT_DATA.contains(&entry.name),
            _ => true,
        });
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

    fn add_pairs(&mut self, settings: PairsSettings, proposals: &[Proposal]) {
        self.add(Group::Method, "method.pairs", "Pairs M", Input::count(settings.pairs, PARTICLES));
        self.add(
            Group::Method,
            "method.particles",
            "Particles N",
            Input::count(settings.particles, PARTICLES),
        );
        self.add(Group::Method, "method.proposal", "Proposal", Input::named(settings.proposal, proposals));
    }

    fn add_multilevel(&mut self, settings: &MultilevelSettings, problem: &Problem) {
        let measure = problem.model.accuracy(settings.particles.len()).expect("the scene was validated");
        self.add(
            Group::Method,
            "levels",
            "Levels",
            Input::count(settings.particles.len(), Slider::linear(1.0, 8.0)),
        );
        for (level, &size) in settings.particles.iter().enumerate() {
            self.add(
                Group::Method,
                format!("method.particles[{level}]"),
                format!("Particles N_{{{level}}}"),
                Input::count(size, PARTICLES),
            );
            if let Some(&value) = settings.accuracy.get(level) {
                let input = Input::Number {
                    value,
                    whole: matches!(measure.allowed, Allowed::Whole(..)),
                    slider: Some(measure.slider),
                };
                self.add(
                    Group::Method,
                    format!("method.accuracy[{level}]"),
                    format!("{} of level {level}", measure.label),
                    input,
                );
            }
        }
        self.add(
            Group::Method,
            "method.cancel",
            "Cancel negative mass",
            Input::Switch { value: settings.cancel },
        )
        .hint = Some("Our own addition: tested, not proved.");
        self.add(
            Group::More,
            "method.resampling",
            "Resampling",
            Input::named(settings.resampling, Resampling::ALL),
        )
        .hint = Some("No threshold: the levels must be dealt afresh at every step.");
        if problem.description.walls.is_none() {
            self.add(
                Group::More,
                "method.marginal",
                "Sample exactly from (39)",
                Input::Switch { value: settings.marginal },
            )
            .hint = Some("The paper's O(N²) remedy, as a check on cancelling.");
        }
    }

    fn add_parameters(&mut self, problem: &Problem) {
        // Where parameters are learnt, their priors take the room.
        let in_sight = if problem.scene.method.inference().is_some() { 0 } else { 3 };
        let model = &problem.scene.model;
        let declared: Vec<_> = model
            .entry
            .parameters
            .iter()
            .filter_map(|parameter| Some((parameter, model.values.get(parameter.name)?)))
            .collect();
        // What sets a variant or the levels apart comes before what they all share.
        let declared = crate::numeric::sorted_by(declared, |(parameter, _)| {
            f64::from(matches!(parameter.kind, Kind::Number { .. }) && parameter.applies == Applies::Always)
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
                (_, Setting::Switch(value)) => {
                    _ = self.add(Group::Parameters, path, parameter.label, Input::Switch { value })
                }
                (&Kind::Number { allowed, slider, .. }, Setting::Number(value)) => {
                    let unit = if slider.in_data_units { data_unit(problem) } else { 1.0 };
                    let slider = Some(Slider { low: slider.low * unit, high: slider.high * unit, ..slider });
                    sliders += 1;
                    let group = if sliders <= in_sight { Group::Parameters } else { Group::More };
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
        let lengths = Slider::log(1.0, problem.description.most_steps.min(1000) as f64);
        if !problem.description.has_data {
            self.add(Group::Data, "data.simulate.steps", "Steps T", Input::count(problem.steps(), lengths));
            return;
        }
        let mut sources = vec![(SIMULATED, "Simulated")];
        if problem.description.observations.len() == 1 && !problem.description.planar {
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
                self.add(Group::More, "data.simulate.steps", "Steps T", Input::count(steps, lengths));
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
}

/// A power of ten that brings real data within the reach of sliders made for data near 1.
fn data_unit(problem: &Problem) -> f64 {
    let size = problem.data.observations.largest();
    let is_ordinary = problem.data.truth.is_some() || size == 0.0 || (0.05..100.0).contains(&size);
    if is_ordinary { 1.0 } else { 10f64.powf(size.log10().round() - 1.0) }
}
