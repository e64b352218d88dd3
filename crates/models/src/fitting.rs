//! What iterated filtering needs of a model that a scene names.

use crate::choice::ModelChoice;
use crate::parameters::Learnable;
use engine::allowed::Allowed;
use engine::fitting::{BatchedModel, FreeParameter};
use engine::model::{Proposal, StateSpace};
use std::sync::Arc;

/// A whole number above this is taken to be a known count, such as a population.
const LARGEST_UNKNOWN_COUNT: f64 = 100.0;

impl ModelChoice {
    /// Lists the parameters that may differ from particle to particle. The number of passes of a repeat cannot.
    pub fn fittable(&self) -> Vec<Learnable<'_>> {
        let sets_count = |name: &str| {
            self.custom().is_some_and(|custom| {
                let index = custom.program.parameters.iter().position(|other| other == name);
                index.is_some_and(|index| custom.program.sets_count(index))
            })
        };
        let is_free = |parameter: &Learnable| parameter.range.span() > 0.0 && !sets_count(parameter.name);
        self.learnable().into_iter().filter(is_free).collect()
    }

    /// Lists the parameters that are estimated unless the user chooses others. One series says little about its initial
    /// distribution, and a count that the user has typed is usually known.
    pub fn usual_unknowns(&self) -> Vec<String> {
        let is_count = |&Learnable { value, allowed, is_location, .. }: &Learnable| {
            let may_be_count =
                self.custom().is_some() && !is_location && !matches!(allowed, Allowed::Positive);
            may_be_count && value > LARGEST_UNKNOWN_COUNT && value.fract() == 0.0
        };
        let is_usual = |parameter: &Learnable| !parameter.is_of_initial_state && !is_count(parameter);
        self.fittable().into_iter().filter(is_usual).map(|parameter| parameter.name.to_owned()).collect()
    }

    pub fn free_parameter(&self, name: &str) -> FreeParameter {
        let Learnable { value, range, is_of_initial_state, .. } = self.parameter(name);
        let is_range_plausible = self.custom().is_some() || range.span() <= 2.0;
        FreeParameter { name: name.to_owned(), start: value, range, is_range_plausible, is_of_initial_state }
    }

    /// Returns the model in the model language, where each particle can have its own values of the unknowns. Returns
    /// `None` if a built-in model has no such form with this proposal.
    pub fn batched(&self, unknowns: &[String], proposal: Proposal) -> Option<BatchedModel> {
        if let Some(custom) = self.custom() {
            let place = |name| custom.program.parameters.iter().position(|other| other == name);
            let places = unknowns.iter().map(place).collect::<Option<_>>()?;
            return Some(BatchedModel { model: self.build().ok()?.state_space(), places });
        }
        // The model language names the parameters by their symbols, so each unknown is traced by a value of its own.
        let tracers: Vec<f64> = (unknowns.iter().zip(1..))
            .map(|(name, rank)| {
                let parameter = self.free_parameter(name);
                parameter.value(parameter.coordinate(parameter.start) + 1.234e-6 * f64::from(rank))
            })
            .collect();
        let traced = self.with(unknowns.iter().map(String::as_str).zip(tracers.iter().copied()))?;
        let typed = traced.build().ok()?.typed()?;
        let model = typed.build().filter(|model| model.describe().proposals.contains(&proposal))?;
        let place = |tracer: &f64| {
            let (symbol, _) = typed.parameters.iter().find(|(_, value)| value == tracer)?;
            model.program.parameters.iter().position(|name| name == symbol)
        };
        let places = tracers.iter().map(place).collect::<Option<_>>()?;
        Some(BatchedModel { model: Arc::new(model), places })
    }
}
