//! A running filter, with the model, the random stream and the genealogy that belong to it.

mod settings;

pub use settings::{FilterSettings, Particles};

use crate::filter::Record;
use crate::model::Guided;
use crate::reduction::{KalmanParts, QuasiPoints, Reduction};
use crate::variance::{Assessment, Form, Genealogy, VarianceSettings};
use crate::{Filter, Phase, Random, Stopped};
use std::sync::Arc;

#[derive(Clone)]
pub struct FilterRun {
    pub model: Guided,
    pub filter: Filter,
    pub genealogy: Option<Genealogy>,
    pub kalman: KalmanParts,
    /// The points that take the place of random numbers in SQMC.
    pub quasi: Option<QuasiPoints>,
    /// The settings of the test function whose lag is adapted during the run.
    adapting: Option<VarianceSettings>,
    random: Random,
}

impl FilterRun {
    pub fn new(model: Guided, settings: &FilterSettings, random: Random) -> Self {
        let filter = Filter::new(settings.particles.as_slice(), settings.resampling, settings.ess_threshold);
        let (model, kalman) = settings.reduction.apply(model, &random);
        Self {
            model,
            kalman,
            quasi: (settings.reduction == Reduction::Sqmc).then(QuasiPoints::default),
            filter: filter.expect("the scene was validated"),
            genealogy: None,
            adapting: None,
            random,
        }
    }

    /// Makes the run follow a record, as [`Filter::replaying`] does.
    pub fn replaying(self, record: Arc<Record>, components: Vec<usize>) -> Self {
        Self { filter: self.filter.replaying(record, components), ..self }
    }

    /// Makes the run record what these variance estimators need, if any are wanted.
    pub fn for_variance(self, wanted: Option<VarianceSettings>) -> Self {
        Self { genealogy: wanted.map(|_| Genealogy::default()), adapting: wanted, ..self }
    }

    /// Turns off the adaptive lag, which makes a study of V alone faster.
    pub fn without_lag(self) -> Self {
        Self { adapting: None, ..self }
    }

    pub fn reseed(&mut self, random: Random) {
        self.random = random;
    }

    pub fn advance(&mut self) -> Result<Phase, Stopped> {
        let phase = match &self.quasi {
            Some(points) => self.filter.advance(&points.driving(&self.model), &mut self.random)?,
            None => self.filter.advance(&self.model, &mut self.random)?,
        };
        if let Some(genealogy) = &mut self.genealogy {
            genealogy.observe(&self.filter, phase);
            let is_due = |settings: &VarianceSettings| {
                phase == if settings.form == Form::Filter { Phase::Weighted } else { Phase::Moved }
            };
            self.adapting.filter(is_due).inspect(|&settings| genealogy.adapt_lag(&self.filter, settings));
        }
        Ok(phase)
    }

    pub fn advance_to(&mut self, phase: Phase) -> Result<(), Stopped> {
        while self.advance()? != phase {}
        Ok(())
    }

    /// The mean and the standard deviation of each component.
    pub fn moments(&self) -> Result<(Vec<f64>, Vec<f64>), Stopped> {
        let (mean, sd) = self.kalman.moments(self.filter.states(), self.filter.weights());
        if sd.iter().all(|sd| sd.is_finite()) {
            Ok((mean, sd))
        } else {
            Err(Stopped::new(
                self.filter.time(),
                "the states of the particles have grown too large to represent",
            ))
        }
    }

    /// Estimates the error from the current particles and weights. Returns `None` without a genealogy, or if an
    /// estimate overflows.
    pub fn assess(&self, settings: VarianceSettings) -> Option<Assessment> {
        let (filter, genealogy) = (&self.filter, self.genealogy.as_ref()?);
        let mut found = genealogy.assess(
            filter.time(),
            &filter.weights_of_valid(),
            filter.states().component(0),
            settings,
        )?;
        genealogy.add_standard_error(&mut found, filter, settings);
        Some(found)
    }

    /// Whether the step that has just been weighted is the last. An adaptive sampler decides its own last step.
    pub fn is_at_last_step(&self) -> bool {
        self.filter.time() + 1 >= self.model.observations.steps() || self.model.state.is_finished.get()
    }

    /// Runs from the start to the generation that `form` is about.
    pub fn finish(&mut self, form: Form) -> Result<(), Stopped> {
        self.advance_to(Phase::Weighted)?;
        while !self.is_at_last_step() {
            self.advance_to(Phase::Weighted)?;
        }
        if form == Form::Predictive { self.advance_to(Phase::Moved) } else { Ok(()) }
    }
}
