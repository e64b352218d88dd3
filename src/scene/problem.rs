//! A scene made ready to run: its model built and its data loaded.

use super::{
    FilterRun, FilterSettings, MultilevelSettings, PairsSettings, PmmhSettings, Scene, SceneError,
    Smc2Settings,
};
use crate::Random;
use crate::data::Dataset;
use crate::model::{Description, Guided, Proposal, StateSpace};
use crate::multilevel::{Cure, MultilevelRun, Signed};
use crate::variance::pairs::PairsRun;
use std::rc::Rc;

#[derive(Clone)]
pub struct Problem {
    pub scene: Scene,
    pub model: Rc<dyn StateSpace>,
    pub description: Description,
    pub data: Dataset,
}

impl Problem {
    pub fn new(scene: Scene) -> Result<Self, SceneError> {
        let model = scene.model.build()?;
        let data = scene.data.load(model.as_ref())?;
        Ok(Self { scene, description: model.describe(), model, data })
    }

    pub fn steps(&self) -> usize {
        self.data.observations.steps()
    }

    pub fn with_proposal(&self, proposal: Proposal) -> Guided {
        Guided::new(self.model.clone(), self.data.observations.clone(), proposal)
    }

    /// With the model's shortcut, if it has one.
    pub fn hurried(&self) -> Self {
        Self { model: self.model.shortcut().unwrap_or_else(|| self.model.clone()), ..self.clone() }
    }

    /// The Feynman-Kac model of the scene's own proposal, for exact answers and pictures.
    pub fn guided(&self) -> Guided {
        Guided::new(
            self.model.shortcut().unwrap_or_else(|| self.model.clone()),
            self.data.observations.clone(),
            self.scene.method.proposal(),
        )
    }

    /// Only for a scene whose method is the filter.
    pub fn filter_settings(&self) -> &FilterSettings {
        self.scene.method.filter().expect("the method is the filter")
    }

    /// Only for a scene whose method is the multilevel filter.
    pub fn multilevel_settings(&self) -> &MultilevelSettings {
        self.scene.method.multilevel().expect("the method is the multilevel filter")
    }

    /// Only for a scene whose method is PMMH.
    pub fn pmmh_settings(&self) -> &PmmhSettings {
        self.scene.method.pmmh().expect("the method is PMMH")
    }

    /// Only for a scene whose method is SMC².
    pub fn smc2_settings(&self) -> &Smc2Settings {
        self.scene.method.smc2().expect("the method is SMC²")
    }

    pub fn stream(&self, replicate: usize) -> Random {
        Random::new(self.scene.seed, replicate as u64)
    }

    pub fn start_filter(&self, settings: &FilterSettings, random: Random) -> FilterRun {
        FilterRun::new(self.with_proposal(settings.proposal), settings, random)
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
        let levels = self.model.levels(&settings.accuracy);
        let sizes = &settings.particles[..levels_used];
        let model = Signed::new(
            self.model.clone(),
            self.data.observations.clone(),
            levels,
            sizes,
            if levels_used > 1 { settings.cure() } else { Cure::None },
        );
        MultilevelRun::new(model, settings.resampling, random)
    }
}
