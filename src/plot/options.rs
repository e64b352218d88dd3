//! Choices about how a scene is shown or studied, which leave the scene itself alone.

use crate::inference::smc2::Recipe;
use crate::model::parameters::Allowed;
use crate::named::named_choices;
use crate::scene::fields::read_number;
use crate::study::pairs::Budget;
use crate::study::{Design, Study};
use crate::variance::Function;
use crate::{Scene, SceneError};
use serde::{Deserialize, Serialize};

/// The Resampling view shows no more particles than this.
pub const MOST_WEIGHTS: usize = 32;

named_choices! {
    pub enum Picture {
        Cloud = "cloud",
        Heat = "heat",
    }
}

named_choices! {
    pub enum Strip {
        Likelihood = "likelihood",
        Weights = "weights",
    }
}

named_choices! {
    pub enum TreeLayout {
        Value = "value",
        Index = "index",
    }
}

named_choices! {
    /// What the Variance view shows of one run.
    pub enum Focus {
        Bars = "bars",
        Tree = "tree",
        OverTime = "over-time",
    }
}

named_choices! {
    /// What the Multilevel view shows of one run.
    pub enum Aspect {
        Step = "step",
        Sum = "sum",
        OverTime = "over-time",
        Beam = "beam",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    pub picture: Picture,
    pub strip: Strip,
    pub tree: TreeLayout,
    pub function: Function,
    pub focus: Focus,
    pub aspect: Aspect,
    /// The frame of the chosen bar.
    pub bar: Option<usize>,
    pub lag: usize,
    /// How many frames the time axis shows at once, or 0 for all.
    pub window: usize,
    pub pseudocode: bool,
    /// Weights set by hand in the Resampling view, in place of the filter's.
    pub weights: Option<Vec<f64>>,
    /// Whether the Variance view shows Lee & Whiteley's Figure 1, in place of a run.
    pub scripted: bool,
    /// The unknowns across and up the picture.
    pub across: usize,
    pub up: usize,
    /// The chosen θ-particle's filter.
    pub replay: Option<Recipe>,
    pub study: Option<Study>,
    /// These are the study's, as in [`Design`].
    pub tolerance: f64,
    pub budget: Budget,
    pub benchmark: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            picture: Picture::Cloud,
            strip: Strip::Likelihood,
            tree: TreeLayout::Value,
            function: Function::Likelihood,
            focus: Focus::Bars,
            aspect: Aspect::Step,
            bar: None,
            lag: 15,
            window: 0,
            pseudocode: false,
            weights: None,
            scripted: false,
            across: 0,
            up: 1,
            replay: None,
            study: None,
            tolerance: 0.01,
            budget: Budget::EqualTime,
            benchmark: 10_000,
        }
    }
}

impl Options {
    pub fn read(value: &serde_json::Value) -> Result<Self, SceneError> {
        let limits = [
            ("lag", Allowed::Whole(0.0, crate::variance::LONGEST_LAG as f64)),
            ("tolerance", Allowed::Positive),
            ("benchmark", Allowed::Whole(2.0, crate::scene::MAX_PARTICLES as f64)),
            ("window", Allowed::Whole(0.0, 1000.0)),
            ("bar", Allowed::Whole(0.0, 1001.0)),
            ("across", Allowed::Whole(0.0, 100.0)),
            ("up", Allowed::Whole(0.0, 100.0)),
        ];
        for (name, allowed) in limits.into_iter().filter(|(name, _)| !value[name].is_null()) {
            read_number(|| format!("options.{name}"), &value[name], allowed)?;
        }
        let options = Self::deserialize(value)
            .map_err(|error| SceneError::new("options", format!("are not allowed: {error}")))?;
        let are_usable = |weights: &Vec<f64>| {
            (2..=MOST_WEIGHTS).contains(&weights.len())
                && weights.iter().all(|&weight| Allowed::NotNegative.contains(weight))
        };
        if !options.weights.iter().all(are_usable) {
            return Err(SceneError::new(
                "options.weights",
                format!("must be 2 to {MOST_WEIGHTS} numbers that are not negative"),
            ));
        }
        Ok(options)
    }

    /// Whether the options that stand in for part of a run fit this scene.
    pub fn fit(&self, scene: &Scene) -> bool {
        let has_figure = scene.variance.is_some()
            && scene.data.steps() == 4
            && scene.model.name() == crate::model::CATALOGUE[0].name;
        let can_replay = |recipe: &Recipe| {
            scene.method.smc2().is_some_and(|settings| {
                recipe.values.len() == settings.priors.len()
                    && recipe.steps <= scene.data.steps()
                    && (2..=crate::scene::MAX_INNER_PARTICLES / settings.theta_particles)
                        .contains(&recipe.particles)
            })
        };
        (!self.scripted || has_figure) && self.replay.iter().all(can_replay)
    }

    /// Some studies are about one estimate only.
    pub fn function(&self) -> Function {
        match self.study {
            Some(Study::Pooled) => Function::Likelihood,
            Some(Study::Bias | Study::Convergence) => Function::Mean,
            _ => self.function,
        }
    }

    /// The unknowns to draw. They differ unless there is only one.
    pub fn axes(&self, unknowns: usize) -> [usize; 2] {
        let (across, up) = (self.across.min(unknowns - 1), self.up.min(unknowns - 1));
        [across, if up == across { (across + 1) % unknowns } else { up }]
    }

    pub fn design(&self) -> Option<Design> {
        let Self { tolerance, budget, benchmark, .. } = *self;
        self.study.map(|study| Design {
            study,
            function: self.function(),
            tolerance,
            budget,
            benchmark,
            along: self.across,
            calibration: None,
        })
    }
}
