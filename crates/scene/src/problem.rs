//! A scene made ready to run: its model built and its data loaded.

use super::{Scene, SceneError};
use engine::data::{Dataset, Simulation};
use engine::exact::Solution;
use engine::filter::ALL_ZERO;
use engine::fitting::{Fit, If2Settings};
use engine::inference::{Domain, PosteriorTarget, Prior, Unknown};
use engine::model::{Description, Guided, Proposal};
use engine::multilevel::{MultilevelRun, MultilevelSettings, SignControl, Signed};
use engine::reduction::Reduction;
use engine::run::{FilterRun, FilterSettings};
use engine::team::Team;
use engine::variance::VarianceSettings;
use engine::variance::pairs::{PairsRun, PairsSettings};
use engine::{Random, Stopped};
use models::BuiltModel;
use models::custom::start_advice;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone)]
pub struct Problem {
    pub scene: Scene,
    pub model: BuiltModel,
    pub description: Description,
    pub data: Dataset,
    /// The data's true states, in the order in which the filter holds their components.
    pub truth: Option<Arc<[Vec<f64>]>>,
    /// A callback that receives the share of a replicate that is done.
    pub watcher: Option<Rc<dyn Fn(f64)>>,
    /// The threads that share each replicate. Each of them must run the same replicates.
    pub team: Team,
}

impl Problem {
    pub fn new(scene: Scene) -> Result<Self, SceneError> {
        let (model, data) = match scene.method.algorithm().substitute_problem(&scene.model) {
            Some(substitute) => substitute,
            None => (super::build(&scene.model)?, scene.data.load(&scene.model)?),
        };
        let reordered = scene.model.order().zip(data.truth.as_ref()).map(|(order, truth)| {
            truth.iter().map(|state| order.iter().map(|&component| state[component]).collect()).collect()
        });
        Ok(Self {
            scene,
            description: model.describe(),
            model,
            truth: reordered.or(data.truth.clone()),
            data,
            watcher: None,
            team: Team::default(),
        })
    }

    pub(crate) fn report_progress(&self, done: usize, all: usize) {
        self.watcher.iter().for_each(|watcher| watcher(done as f64 / all as f64));
    }

    /// Returns how many of this many threads should share the scene's one run. With several replicates, each thread
    /// takes whole runs instead.
    pub fn team_size(&self, threads: usize) -> usize {
        const LARGEST_TEAM: usize = 16;
        let parts = if self.scene.replicates == 1 { self.scene.method.algorithm().parts() } else { 1 };
        threads.min(parts).clamp(1, LARGEST_TEAM)
    }

    pub fn steps(&self) -> usize {
        self.data.observations.steps()
    }

    /// Whether a run finds its own length, which `steps` then only bounds.
    pub fn is_open_ended(&self) -> bool {
        self.description.is_adaptive
    }

    pub fn with_proposal(&self, proposal: Proposal) -> Guided {
        Guided::new(self.model.state_space(), self.data.observations.clone(), proposal)
    }

    fn before_reduction(&self, settings: &FilterSettings) -> Guided {
        Guided::new(
            self.model.state_space_for(settings.reduction),
            self.data.observations.clone(),
            settings.proposal,
        )
    }

    /// The reduction of variance that the scene's filter uses.
    pub fn reduction(&self) -> Reduction {
        self.scene.method.algorithm().filter().map_or(Reduction::None, |filter| filter.reduction)
    }

    /// Returns the names of the components that Kalman filters carry, in the model's own order.
    pub fn integrated(&self) -> Option<Vec<String>> {
        let reduction = Some(self.reduction()).filter(|&reduction| reduction == Reduction::RaoBlackwell)?;
        let model = self.scene.model.unfocused().build().ok()?;
        let (found, names) = (
            model.state_space_for(reduction).capabilities().structure?.marginalised().ok()?,
            model.describe().states,
        );
        let name = |component: usize| {
            if names == Description::SCALAR.states { "x" } else { &names[component] }.to_owned()
        };
        Some(found.integrated.into_iter().map(name).collect())
    }

    /// Returns a copy that uses the model's faster likelihood, if it has one.
    pub fn with_shortcut(&self) -> Self {
        Self { model: self.model.with_shortcut(), ..self.clone() }
    }

    /// The Feynman-Kac model of the scene's own proposal, for exact answers and pictures.
    pub fn guided(&self) -> Guided {
        Guided::new(
            self.model.with_shortcut().state_space(),
            self.data.observations.clone(),
            self.scene.method.algorithm().proposal(),
        )
    }

    /// Computes the exact filter, with the v_{p,n} that `terms` asks for.
    pub fn solve_exactly(&self, terms: Option<VarianceSettings>) -> Solution {
        let twisted = |terms| {
            let settings = self.scene.method.algorithm().filter()?;
            let (model, _) =
                settings.reduction.apply(self.before_reduction(settings), &Random::new(self.scene.seed, 0));
            model.model.capabilities().scalar_transition?;
            Some(engine::exact::solve_state_space(&model, Some(terms)))
                .filter(|solution| solution.terms.is_some())
        };
        // The exact terms are known only for the plain filter, and for a twist that is exact.
        match self.reduction() {
            Reduction::None => self.model.solve_exactly(&self.guided(), terms),
            reduction => (terms.filter(|_| matches!(reduction, Reduction::Twisted(_))).and_then(twisted))
                .unwrap_or_else(|| self.model.solve_exactly(&self.guided(), None)),
        }
    }

    pub fn why_no_exact_answer(&self) -> String {
        self.model.why_no_exact_answer(&self.guided())
    }

    /// Says why the transition has no density on this data, if it has none.
    pub fn why_no_density(&self) -> Option<String> {
        self.model.why_no_density(&self.data.observations.inputs, false)
    }

    /// Returns why a run stopped, with advice if a start before the first row may be what the model lacks.
    pub fn explained(&self, stopped: &Stopped) -> Stopped {
        let may_help = self.description.can_start_early && stopped.reason == ALL_ZERO;
        let advice = may_help.then(|| start_advice(stopped.step, &self.data.observations)).flatten();
        Stopped::new(stopped.step, stopped.reason.clone() + &advice.unwrap_or_default())
    }

    pub fn domains(&self, unknowns: &[Unknown]) -> Vec<Domain> {
        unknowns.iter().map(|unknown| self.scene.model.parameter(&unknown.name).domain()).collect()
    }

    /// The model as a function of these unknowns.
    pub fn target(&self, filter: &FilterSettings, unknowns: &[Unknown]) -> PosteriorTarget {
        PosteriorTarget {
            family: self.scene.model.family(unknowns.iter().map(|unknown| &unknown.name), filter.reduction),
            domains: self.domains(unknowns),
            observations: self.data.observations.clone(),
            is_linear: engine::exact::is_linear(&*self.model, &self.data.observations),
            unknowns: unknowns.to_vec(),
            filter: filter.clone(),
            failures: Rc::default(),
            team: self.team.clone(),
        }
    }

    /// The likelihood as a function of the unknowns.
    pub fn fit(&self, settings: &If2Settings, stream: Random) -> Fit {
        let (model, unknowns) = (&self.scene.model, &settings.unknowns);
        Fit {
            settings: settings.clone(),
            parameters: unknowns.iter().map(|name| model.free_parameter(name)).collect(),
            family: model.family(unknowns.iter(), Reduction::None),
            batched: model.batched(unknowns, settings.filter.proposal),
            observations: self.data.observations.clone(),
            stream,
        }
    }

    /// Returns each unknown of a fit with the prior that the user chose, or else with its default prior.
    pub fn priors_of(&self, settings: &If2Settings) -> Vec<Unknown> {
        let unknown = |name: &String| {
            let chosen = settings.priors.iter().find(|unknown| unknown.name == *name).cloned();
            chosen.unwrap_or_else(|| Unknown { name: name.clone(), prior: self.default_prior(name) })
        };
        settings.unknowns.iter().map(unknown).collect()
    }

    /// Simulates one series with the data's length, covariates and times. An error is the rest of a sentence.
    pub fn simulate(&self, replicate: usize) -> Result<Dataset, String> {
        let simulation = Simulation::new(self.steps(), 0, self.data.observations.inputs.clone());
        simulation.draw(&*self.model.with_shortcut(), None, self.stream(replicate))
    }

    pub fn default_prior(&self, name: &str) -> Prior {
        self.scene.model.parameter(name).default_prior(self.scene.data.largest())
    }

    /// Returns a caution if a prior is the default. An evidence falls in proportion to the width of the prior, so a
    /// default prior makes it arbitrary.
    pub fn evidence_note(&self, unknowns: &[Unknown]) -> Option<String> {
        let is_default = |unknown: &&Unknown| unknown.prior == self.default_prior(&unknown.name);
        let names: Vec<&str> =
            unknowns.iter().filter(is_default).map(|unknown| unknown.name.as_str()).collect();
        (!names.is_empty()).then(|| {
            format!(
                "This evidence depends on the default prior of {}, so it is not for comparing models.",
                names.join(" and ")
            )
        })
    }

    pub fn stream(&self, replicate: usize) -> Random {
        Random::new(self.scene.seed, (self.scene.first_replicate + replicate) as u64)
    }

    /// If the scene has a recorded run, the filter replays it.
    pub fn start_filter(&self, settings: &FilterSettings, random: Random) -> FilterRun {
        let run = FilterRun::new(self.before_reduction(settings), settings, random);
        let Some(recorded) = self.scene.recorded() else { return run };
        let components =
            self.scene.model.order().unwrap_or_else(|| (0..recorded.record.dimension()).collect());
        run.replaying(recorded.record.clone(), components)
    }

    pub fn start_pairs(&self, settings: PairsSettings, random: Random) -> PairsRun {
        PairsRun::new(self.with_proposal(settings.proposal), settings.particles, settings.pairs, random)
    }

    /// Runs the coarsest `levels_used` of the levels.
    pub fn start_multilevel(
        &self,
        settings: &MultilevelSettings,
        levels_used: usize,
        random: Random,
    ) -> MultilevelRun {
        let levels = self.model.multilevel().expect("the scene was validated").levels(&settings.accuracy);
        let sizes = &settings.particles[..levels_used];
        let model = Signed::new(
            self.model.state_space(),
            self.data.observations.clone(),
            levels,
            sizes,
            if levels_used > 1 { settings.sign_control() } else { SignControl::None },
        );
        MultilevelRun::new(model, settings.resampling, random)
    }
}
