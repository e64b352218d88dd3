//! A scene's `method`: the algorithm and its settings.

use super::fields::{Fields, read_number, unexpected};
use super::{MAX_PARTICLES, ModelChoice, PmmhSettings, SceneError, Smc2Settings};
use crate::Resampling;
use crate::inference::Unknown;
use crate::model::parameters::Allowed;
use crate::model::{Law, Proposal, StateSpace, Step};
use crate::multilevel::Cure;
use crate::named::Named;
use serde::Serialize;
use serde_json::Value;

pub const MAX_LEVELS: usize = 16;
const MOST_MARGINAL: usize = 5000;
const PARTICLES: Allowed = Allowed::Whole(2.0, MAX_PARTICLES as f64);

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "name", rename_all = "lowercase")]
pub enum Method {
    Filter(FilterSettings),
    Pairs(PairsSettings),
    Multilevel(MultilevelSettings),
    Pmmh(PmmhSettings),
    Smc2(Smc2Settings),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct FilterSettings {
    pub particles: Particles,
    pub proposal: Proposal,
    pub resampling: Resampling,
    /// A share of N: 0 never resamples, and 1 always does.
    pub ess_threshold: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(untagged)]
pub enum Particles {
    Constant(usize),
    /// One for each step, and perhaps one more for the predictive form's last generation.
    EachStep(Vec<usize>),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct MultilevelSettings {
    /// One for each level, coarsest first.
    pub particles: Vec<usize>,
    /// One for each level but the finest. The model says what it measures.
    pub accuracy: Vec<f64>,
    pub resampling: Resampling,
    pub cancel: bool,
    /// Whether to sample from the paper's (39).
    pub marginal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct PairsSettings {
    /// N, of the filter whose second moment is wanted.
    pub particles: usize,
    /// M.
    pub pairs: usize,
    pub proposal: Proposal,
}

impl Particles {
    pub fn as_slice(&self) -> &[usize] {
        match self {
            Self::Constant(count) => std::slice::from_ref(count),
            Self::EachStep(counts) => counts,
        }
    }

    pub fn at(&self, step: usize) -> usize {
        let counts = self.as_slice();
        counts[step.min(counts.len() - 1)]
    }

    pub fn mean(&self) -> f64 {
        self.as_slice().iter().map(|&count| count as f64).sum::<f64>() / self.as_slice().len() as f64
    }

    pub fn most(&self) -> usize {
        self.as_slice().iter().copied().max().unwrap_or(0)
    }
}

impl FilterSettings {
    /// Multinomial resampling at every step, which is what the theory of variances assumes.
    pub fn plain(particles: usize, proposal: Proposal) -> Self {
        Self {
            particles: Particles::Constant(particles),
            proposal,
            resampling: Resampling::Multinomial,
            ess_threshold: 1.0,
        }
    }

    pub fn with_particles(&self, particles: Particles) -> Self {
        Self { particles, ..*self }
    }

    /// Whether the exact v_{p,n} describe this filter.
    pub fn has_exact_terms(&self) -> bool {
        self.resampling == Resampling::Multinomial && self.ess_threshold == 1.0
    }

    fn read(fields: &mut Fields, model: &dyn StateSpace, steps: usize) -> Result<Self, SceneError> {
        let particles = match fields.take("particles") {
            None => Particles::Constant(1000),
            Some(Value::Array(counts)) if counts.len() == steps || counts.len() == steps + 1 => {
                Particles::EachStep(read_counts(counts)?)
            }
            Some(list @ Value::Array(_)) => {
                return Err(unexpected(
                    "method.particles",
                    format!("a number, or a list of {steps}, one for each step"),
                    list,
                ));
            }
            Some(count) => {
                Particles::Constant(read_number(|| fields.path("particles"), count, PARTICLES)? as usize)
            }
        };
        Ok(Self {
            particles,
            proposal: read_proposal(fields, model)?,
            resampling: fields.choice("resampling")?,
            ess_threshold: fields.number("essThreshold", 1.0, Allowed::From(0.0, 1.0))?,
        })
    }
}

impl MultilevelSettings {
    fn read(fields: &mut Fields, model: &dyn StateSpace) -> Result<Self, SceneError> {
        let particles = match fields.take("particles") {
            None => vec![4000, 1000],
            Some(Value::Array(counts)) if (1..=MAX_LEVELS).contains(&counts.len()) => read_counts(counts)?,
            Some(other) => {
                return Err(unexpected(
                    "method.particles",
                    format!("a list with a number for each of 1 to {MAX_LEVELS} levels"),
                    other,
                ));
            }
        };
        let Some(measure) = model.accuracy(particles.len()) else {
            return Err(SceneError::new(
                "model.name",
                "must be a model with levels for the multilevel filter: \"linear-gaussian\", \"big-data\", \"beam\", or \"custom\" with a coarseObservation",
            ));
        };
        let accuracy = match fields.take("accuracy") {
            None => measure.defaults,
            Some(Value::Array(list)) if list.len() + 1 == particles.len() => list
                .iter()
                .enumerate()
                .map(|(level, value)| {
                    read_number(|| format!("method.accuracy[{level}]"), value, measure.allowed)
                })
                .collect::<Result<_, _>>()?,
            Some(other) => {
                return Err(unexpected(
                    "method.accuracy",
                    format!("a list of {}, one for each level but the finest", particles.len() - 1),
                    other,
                ));
            }
        };
        let (resampling, cancel, marginal) = (
            fields.choice("resampling")?,
            fields.switch("cancel", false)?,
            fields.switch("marginal", false)?,
        );
        let misfit = match marginal {
            true if cancel => "cannot be used together with method.cancel".to_owned(),
            true if model.describe().walls.is_some() => {
                "needs normal moves, and this model's are reflected".to_owned()
            }
            true if model
                .law(Proposal::Bootstrap, Step { index: 1, observation: &[] }, Some(&[1.0]))
                .and_then(Law::normal)
                .is_none() =>
            {
                "needs normal moves, and this model's are not".to_owned()
            }
            true if particles.iter().sum::<usize>() > MOST_MARGINAL => format!(
                "costs N² a step, so it allows at most {} particles in all",
                crate::text::count(MOST_MARGINAL)
            ),
            _ => return Ok(Self { particles, accuracy, resampling, cancel, marginal }),
        };
        Err(SceneError::new("method.marginal", misfit))
    }

    pub fn cure(&self) -> Cure {
        if self.cancel {
            Cure::Cancel
        } else if self.marginal {
            Cure::Marginal
        } else {
            Cure::None
        }
    }
}

impl PairsSettings {
    fn read(fields: &mut Fields, model: &dyn StateSpace) -> Result<Self, SceneError> {
        Ok(Self {
            particles: fields.count("particles", 50, 2, MAX_PARTICLES)?,
            pairs: fields.count("pairs", 1000, 2, MAX_PARTICLES)?,
            proposal: read_proposal(fields, model)?,
        })
    }
}

pub(super) fn read_proposal(fields: &mut Fields, model: &dyn StateSpace) -> Result<Proposal, SceneError> {
    let proposal = fields.among("proposal", model.describe().proposals, Proposal::name);
    proposal.map_err(|error| SceneError::new(error.field, format!("for this model {}", error.problem)))
}

fn read_counts(counts: &[Value]) -> Result<Vec<usize>, SceneError> {
    let read =
        |(index, count)| Ok(read_number(|| format!("method.particles[{index}]"), count, PARTICLES)? as usize);
    counts.iter().enumerate().map(read).collect()
}

impl Method {
    pub(super) fn read(
        mut fields: Fields,
        choice: &ModelChoice,
        model: &dyn StateSpace,
        steps: usize,
    ) -> Result<Self, SceneError> {
        let method =
            match fields.among("name", &["filter", "pairs", "multilevel", "pmmh", "smc2"], |name| name)? {
                "filter" => Self::Filter(FilterSettings::read(&mut fields, model, steps)?),
                "pairs" => Self::Pairs(PairsSettings::read(&mut fields, model)?),
                "pmmh" => Self::Pmmh(PmmhSettings::read(&mut fields, choice, model)?),
                "smc2" => Self::Smc2(Smc2Settings::read(&mut fields, choice, model)?),
                _ => Self::Multilevel(MultilevelSettings::read(&mut fields, model)?),
            };
        fields.finish()?;
        Ok(method)
    }

    /// As a sentence would name it.
    pub fn title(&self) -> &'static str {
        match self {
            Self::Filter(_) => "the particle filter",
            Self::Pairs(_) => "the Pairs algorithm",
            Self::Multilevel(_) => "the multilevel filter",
            Self::Pmmh(_) => "PMMH",
            Self::Smc2(_) => "SMC²",
        }
    }

    pub fn filter(&self) -> Option<&FilterSettings> {
        if let Self::Filter(settings) = self { Some(settings) } else { None }
    }

    pub fn pairs(&self) -> Option<PairsSettings> {
        if let Self::Pairs(settings) = self { Some(*settings) } else { None }
    }

    pub fn pmmh(&self) -> Option<&PmmhSettings> {
        if let Self::Pmmh(settings) = self { Some(settings) } else { None }
    }

    pub fn smc2(&self) -> Option<&Smc2Settings> {
        if let Self::Smc2(settings) = self { Some(settings) } else { None }
    }

    /// The inner filter and the unknowns, if the method learns parameters.
    pub fn inference(&self) -> Option<(&FilterSettings, &[Unknown])> {
        match self {
            Self::Pmmh(PmmhSettings { filter, priors, .. })
            | Self::Smc2(Smc2Settings { filter, priors, .. }) => Some((filter, priors)),
            _ => None,
        }
    }

    pub fn proposal(&self) -> Proposal {
        match self {
            Self::Filter(filter)
            | Self::Pmmh(PmmhSettings { filter, .. })
            | Self::Smc2(Smc2Settings { filter, .. }) => filter.proposal,
            Self::Pairs(settings) => settings.proposal,
            Self::Multilevel(_) => Proposal::Bootstrap,
        }
    }

    pub fn multilevel(&self) -> Option<&MultilevelSettings> {
        if let Self::Multilevel(settings) = self { Some(settings) } else { None }
    }
}
