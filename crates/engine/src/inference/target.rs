//! A model as a function of its unknown parameters.

use super::Prior;
use crate::Random;
use crate::model::{Guided, ModelChoice, Observations};
use crate::run::{FilterRun, FilterSettings, Particles};
use numbers::Extent;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub struct Unknown {
    pub name: String,
    pub prior: Prior,
}

pub(super) fn priors_by_name<S: serde::Serializer>(
    unknowns: &[Unknown],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(unknowns.iter().map(|unknown| (&unknown.name, unknown.prior)))
}

#[derive(Clone)]
pub struct Target {
    pub model: ModelChoice,
    pub observations: Rc<Observations>,
    /// Whether the Kalman filter gives its likelihood.
    pub is_linear: bool,
    pub unknowns: Vec<Unknown>,
    pub filter: FilterSettings,
}

impl Target {
    pub fn steps(&self) -> usize {
        self.observations.steps()
    }

    pub fn particles(&self) -> usize {
        self.filter.particles.most()
    }

    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        self.unknowns
            .iter()
            .zip(point)
            .map(|(unknown, &coordinate)| unknown.prior.value(coordinate))
            .collect()
    }

    pub fn point(&self, values: &[f64]) -> Vec<f64> {
        self.unknowns.iter().zip(values).map(|(unknown, &value)| unknown.prior.coordinate(value)).collect()
    }

    /// The values that the model has.
    pub fn own_values(&self) -> Vec<f64> {
        self.unknowns.iter().map(|unknown| self.model.parameter(&unknown.name).value).collect()
    }

    pub fn log_prior(&self, point: &[f64]) -> f64 {
        self.unknowns
            .iter()
            .zip(point)
            .map(|(unknown, &coordinate)| unknown.prior.log_density(coordinate))
            .sum()
    }

    pub fn sample_prior(&self, random: &mut Random) -> Vec<f64> {
        self.unknowns.iter().map(|unknown| unknown.prior.sample(random)).collect()
    }

    /// The coordinates that both the prior and the model allow for one unknown, within `sds` of the prior's centre.
    pub fn range(&self, unknown: usize, sds: f64) -> Extent {
        let Unknown { name, prior } = &self.unknowns[unknown];
        let valid = self.model.parameter(name).allowed.bounds().map(|bound| prior.coordinate(bound));
        let (outline, support) = (prior.outline(), prior.support());
        Extent::new(
            (outline.mean - sds * outline.sd).max(support.low).max(valid[0]),
            (outline.mean + sds * outline.sd).min(support.high).min(valid[1]),
        )
    }

    /// `None` if these values are not valid for the model.
    pub fn model_at(&self, values: &[f64]) -> Option<Guided> {
        let names = self.unknowns.iter().map(|unknown| unknown.name.as_str());
        let model = self.model.with(names.zip(values.iter().copied()))?.build().ok()?;
        Some(Guided::new(model, self.observations.clone(), self.filter.proposal))
    }

    /// `None` if the prior or the model rules this point out.
    pub fn allowed_model(&self, point: &[f64]) -> Option<Guided> {
        self.log_prior(point).is_finite().then(|| self.model_at(&self.values(point)))?
    }

    pub fn start_filter(&self, model: Guided, particles: usize, random: Random) -> FilterRun {
        FilterRun::new(model, &self.filter.with_particles(Particles::Constant(particles)), random)
    }

    /// One estimate of the log-likelihood. It is −∞ if the run stops.
    pub fn estimate(&self, model: Guided, particles: usize, random: Random) -> f64 {
        let mut run = self.start_filter(model, particles, random);
        run.finish(crate::variance::Form::Filter).map_or(f64::NEG_INFINITY, |()| run.filter.log_likelihood())
    }
}
