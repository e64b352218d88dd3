//! The settings of the two methods that learn parameters.

use super::fields::{Fields, one_of, read_number, unexpected};
use super::{FilterSettings, MAX_PARTICLES, ModelChoice, Particles, SceneError};
use crate::Resampling;
use crate::inference::{Prior, PriorFamily, Unknown};
use crate::model::StateSpace;
use crate::model::parameters::Allowed;
use crate::named::Named;
use serde::{Serialize, Serializer};
use serde_json::Value;

const MAX_ITERATIONS: usize = 200_000;
/// Of all of SMC²'s filters together. Resampling holds two copies, at about 100 bytes a particle.
pub const MAX_INNER_PARTICLES: usize = 5_000_000;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct PmmhSettings {
    #[serde(flatten)]
    pub filter: FilterSettings,
    /// Those that are kept, after the burn-in.
    pub iterations: usize,
    pub burn_in: usize,
    /// The random walk's sd, as a share of the prior's. With `adapt`, it is only where the burn-in starts.
    pub step_size: f64,
    pub adapt: bool,
    #[serde(serialize_with = "by_name")]
    #[cfg_attr(feature = "typescript", ts(type = "Priors"))]
    pub priors: Vec<Unknown>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Smc2Settings {
    #[serde(flatten)]
    pub filter: FilterSettings,
    pub theta_particles: usize,
    /// The PMMH moves after each resampling.
    pub moves: usize,
    /// N_x doubles when a smaller share of them than this is accepted.
    pub exchange_below: f64,
    #[serde(serialize_with = "by_name")]
    #[cfg_attr(feature = "typescript", ts(type = "Priors"))]
    pub priors: Vec<Unknown>,
}

fn by_name<S: Serializer>(unknowns: &[Unknown], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(unknowns.iter().map(|unknown| (&unknown.name, unknown.prior)))
}

impl PmmhSettings {
    pub(super) fn read(
        fields: &mut Fields,
        choice: &ModelChoice,
        model: &dyn StateSpace,
    ) -> Result<Self, SceneError> {
        Ok(Self {
            filter: read_filter(fields, model)?,
            iterations: fields.count("iterations", 2000, 1, MAX_ITERATIONS)?,
            burn_in: fields.count("burnIn", 500, 0, MAX_ITERATIONS)?,
            step_size: fields.number("stepSize", 0.4, Allowed::Between(0.0, 1000.0))?,
            adapt: fields.switch("adapt", true)?,
            priors: read_priors(fields.take("priors"), choice)?,
        })
    }

    pub fn length(&self) -> usize {
        self.burn_in + self.iterations
    }
}

impl Smc2Settings {
    pub(super) fn read(
        fields: &mut Fields,
        choice: &ModelChoice,
        model: &dyn StateSpace,
    ) -> Result<Self, SceneError> {
        let (filter, theta_particles) =
            (read_filter(fields, model)?, fields.count("thetaParticles", 300, 2, 100_000)?);
        let most = MAX_INNER_PARTICLES / theta_particles;
        if filter.particles.most() > most {
            let problem = format!(
                "must be at most {} for this many filters to fit in memory; lower it or method.thetaParticles",
                crate::text::count(most)
            );
            return Err(SceneError::new("method.particles", problem));
        }
        Ok(Self {
            filter,
            theta_particles,
            moves: fields.count("moves", 3, 1, 100)?,
            exchange_below: fields.number("exchangeBelow", 0.1, Allowed::From(0.0, 1.0))?,
            priors: read_priors(fields.take("priors"), choice)?,
        })
    }
}

/// Only the likelihood matters here, so the scheme that estimates it best is the default.
fn read_filter(fields: &mut Fields, model: &dyn StateSpace) -> Result<FilterSettings, SceneError> {
    const SCHEMES: [Resampling; 4] =
        [Resampling::Systematic, Resampling::Multinomial, Resampling::Stratified, Resampling::Residual];
    if !model.describe().has_data {
        return Err(SceneError::new(
            "model.name",
            "must be a model with data, for its parameters to be learnt",
        ));
    }
    Ok(FilterSettings {
        particles: Particles::Constant(fields.count("particles", 100, 2, MAX_PARTICLES)?),
        proposal: super::method::read_proposal(fields, model)?,
        resampling: fields.among("resampling", &SCHEMES, Resampling::name)?,
        ess_threshold: fields.number("essThreshold", 1.0, Allowed::From(0.0, 1.0))?,
    })
}

/// In the order of the model's parameters. By default the first is unknown.
fn read_priors(value: Option<&Value>, model: &ModelChoice) -> Result<Vec<Unknown>, SceneError> {
    let (mut fields, mut unknowns) = (Fields::new("method.priors", value)?, Vec::new());
    for parameter in model.learnable().into_iter().take(if value.is_some() { usize::MAX } else { 1 }) {
        let prior = match fields.take(parameter.name) {
            Some(prior) => read_prior(fields.path(parameter.name), prior)?,
            None if value.is_none() => model.default_prior(parameter.name, None),
            None => continue,
        };
        unknowns.push(Unknown { name: parameter.name.to_owned(), prior });
    }
    fields.finish()?;
    if unknowns.is_empty() {
        Err(SceneError::new("method.priors", "must name at least one unknown parameter"))
    } else {
        Ok(unknowns)
    }
}

fn read_prior(path: String, value: &Value) -> Result<Prior, SceneError> {
    let is_lone = value.as_object().is_some_and(|object| object.len() == 1);
    let Some(&family) = PriorFamily::ALL.iter().find(|family| is_lone && value.get(family.name()).is_some())
    else {
        let names = one_of(PriorFamily::ALL.iter().map(|family| family.name()));
        return Err(SceneError::new(path, format!("must be like {{\"uniform\": [0, 1]}}, with {names}")));
    };
    let (path, list, [first, second]) =
        (format!("{path}.{}", family.name()), &value[family.name()], family.numbers());
    let Some([a, b]) = list.as_array().map(Vec::as_slice) else {
        return Err(unexpected(path, format!("[{}, {}]", first.0, second.0), list));
    };
    let numbers = [
        read_number(|| format!("{path}[0]"), a, first.1)?,
        read_number(|| format!("{path}[1]"), b, second.1)?,
    ];
    if family == PriorFamily::Uniform && numbers[0] >= numbers[1] {
        return Err(SceneError::new(path, "must run from a lower number to a higher one"));
    }
    Ok(Prior { family, numbers })
}
