//! The controls of a scene: its method and its data.

use super::{Controls, Group, Input};
use crate::Resampling;
use crate::model::Proposal;
use crate::model::parameters::{Allowed, Slider};
use crate::named::Named;
use crate::scene::{Data, FilterSettings, MAX_PARTICLES, Method, MultilevelSettings, PairsSettings, Problem};
use crate::viewer::edit::SIMULATED;

/// The page opens its dialog for this choice, and sends what is read as `data.own`.
const IMPORT: &str = "import";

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
        self.add_model(problem);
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
        let source = match &problem.scene.data {
            Data::Simulate { .. } => SIMULATED,
            Data::Builtin { series, .. } => series.name(),
            Data::Values(dataset) => {
                sources.push(("values", dataset.name.as_deref().unwrap_or("Fixed values")));
                "values"
            }
        };
        if problem.description.observations.len() <= 2 {
            sources.push((IMPORT, "Your own data…"));
        }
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
