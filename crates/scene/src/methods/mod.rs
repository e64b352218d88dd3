//! A scene's `method`. Each has a file here, which reads its settings and runs it into a result.

mod csmc;
mod ekf;
mod filter;
mod gibbs;
mod if2;
mod importance;
mod learning;
mod multilevel;
mod pairs;
mod pmmh;
mod recorded;
mod reduction;
mod sampler;
mod smc2;
mod smoother;

pub use learning::DEFAULT_PRIOR;
pub use multilevel::MAX_LEVELS;
pub use recorded::RecordedSettings;

use crate::fields::{Fields, read_number};
use crate::result::{Estimates, Exact};
use crate::{Data, Problem, Scene, SceneError};
use engine::Random;
use engine::data::Dataset;
use engine::filter::{MAX_PARTICLES, Record};
use engine::fitting::If2Settings;
use engine::inference::gibbs::GibbsSettings;
use engine::inference::pmmh::PmmhSettings;
use engine::inference::smc2::Smc2Settings;
use engine::model::Proposal;
use engine::multilevel::MultilevelSettings;
use engine::named::Named;
use engine::reduction::Reduction;
use engine::run::FilterSettings;
use engine::smoothing::SmootherSettings;
use engine::smoothing::conditional::CsmcSettings;
use engine::variance::pairs::PairsSettings;
use models::BuiltModel;
use models::ModelChoice;
use models::ekf::EkfSettings;
use models::parameters::Allowed;
use models::target::{ImportanceSettings, SamplerSettings};
use serde_json::Value;
use std::sync::Arc;

macro_rules! methods {
    ($($name:literal => $variant:ident($settings:ident) from $module:ident $(as $declared:literal)?,)+) => {
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        #[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
        #[serde(tag = "name", remote = "Self")]
        pub enum Method {
            $(#[serde(rename = $name)] $variant($(#[cfg_attr(feature = "typescript", ts(as = $declared))])? $settings),)+
        }

        impl Method {
            pub(crate) fn read(mut fields: Fields, given: Given) -> Result<Self, SceneError> {
                let method = match read_name(&mut fields, &[$($name,)+ "rao-blackwell", "twisted", "sqmc"], given.choice)? {
                    $($name => Self::$variant($module::read(&mut fields, given)?),)+
                    _ => Self::Filter(reduction::read(&mut fields, given)?),
                };
                fields.finish().map(|()| method)
            }

            pub fn name(&self) -> &'static str {
                match self {
                    Self::Filter(filter) if filter.reduction != Reduction::None => filter.reduction.name(),
                    $(Self::$variant(_) => $name,)+
                }
            }

            pub fn algorithm(&self) -> &dyn Algorithm {
                match self {
                    $(Self::$variant(settings) => settings,)+
                }
            }
        }

        $(impl Settings for $settings {
            fn of(method: &Method) -> Option<&Self> {
                match method {
                    Method::$variant(settings) => Some(settings),
                    other => (other.algorithm().filter()? as &dyn std::any::Any).downcast_ref(),
                }
            }

            fn method(&self) -> Method {
                Method::$variant(self.clone())
            }
        })+
    };
}

// The first is the default.
methods! {
    "filter" => Filter(FilterSettings) from filter,
    "pairs" => Pairs(PairsSettings) from pairs,
    "multilevel" => Multilevel(MultilevelSettings) from multilevel,
    "pmmh" => Pmmh(PmmhSettings) from pmmh,
    "smc2" => Smc2(Smc2Settings) from smc2,
    "ekf" => Ekf(EkfSettings) from ekf,
    "smoother" => Smoother(SmootherSettings) from smoother,
    "csmc" => Csmc(CsmcSettings) from csmc,
    "particle-gibbs" => Gibbs(GibbsSettings) from gibbs,
    "if2" => If2(If2Settings) from if2,
    "importance" => Importance(ImportanceSettings) from importance,
    "sampler" => Sampler(SamplerSettings) from sampler,
    "recorded" => Recorded(RecordedSettings) from recorded as "recorded::RecordedRun",
}

/// A filter that reduces its variance is written under its own name, and without the fields that it does not have.
impl serde::Serialize for Method {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let filter = match self {
            Self::Filter(filter) if filter.reduction != Reduction::None => filter,
            _ => return Self::serialize(self, serializer),
        };
        let (name, fields) = (Value::from(self.name()), serde_json::json!(filter));
        let has = |field: &str| {
            field == "particles"
                || filter.reduction != Reduction::Sqmc && !["proposal", "filter"].contains(&field)
        };
        let fields = fields.as_object().into_iter().flatten().map(|(field, value)| (field.as_str(), value));
        serializer.collect_map([("name", &name)].into_iter().chain(fields.filter(|(field, _)| has(field))))
    }
}

/// The methods that run a static target. The first is the default for a target.
pub(crate) const FOR_TARGETS: [&str; 2] = ["sampler", "importance"];

fn read_name(
    fields: &mut Fields,
    all: &[&'static str],
    model: &ModelChoice,
) -> Result<&'static str, SceneError> {
    if model.target().is_some() {
        let name = fields.among("name", &FOR_TARGETS, |name| name);
        return name.map_err(|error| SceneError::new(error.field, format!("for a target {}", error.problem)));
    }
    match fields.among("name", all, |name| name)? {
        name if FOR_TARGETS.contains(&name) => {
            Err(SceneError::new("model.name", format!("must be \"target\" for the method \"{name}\"")))
        }
        name => Ok(name),
    }
}

/// One method's own settings, or [`Method`] for work that suits them all.
pub trait Settings: Clone + 'static {
    /// Returns these settings if the method has them. A sampler also has the settings of a filter.
    fn of(method: &Method) -> Option<&Self>;

    fn method(&self) -> Method;

    /// Returns the method of `scene`, with these settings in place of its current ones.
    fn within(&self, scene: &Scene) -> Method {
        match (self.method(), &scene.method) {
            (Method::Filter(filter), Method::Sampler(sampler)) => {
                SamplerSettings::new(filter.particles.largest(), filter.resampling, sampler.tempering.clone())
                    .method()
            }
            (Method::Filter(filter), Method::Recorded(recorded)) if filter == recorded.filter => {
                scene.method.clone()
            }
            (method, _) => method,
        }
    }
}

impl Settings for Method {
    fn of(method: &Method) -> Option<&Self> {
        Some(method)
    }

    fn method(&self) -> Method {
        self.clone()
    }
}

/// What a scene can ask of any method.
pub trait Algorithm {
    /// The method's name, as it appears within a sentence.
    fn title(&self) -> &'static str;

    fn proposal(&self) -> Proposal;

    fn effort(&self) -> Effort;

    fn run(&self, problem: &Problem, random: Random) -> Estimates;

    fn exact(&self, problem: &Problem) -> Option<Exact> {
        Exact::of_filter(problem)
    }

    /// Returns the filter's settings, if the method is a single run of the filter loop.
    fn filter(&self) -> Option<&FilterSettings> {
        None
    }

    /// Returns the model and the data that the method runs, if those are not the scene's.
    fn substitute_problem(&self, _model: &ModelChoice) -> Option<(BuiltModel, Dataset)> {
        None
    }

    /// Refuses what would not fit in memory.
    fn check(&self, _scene: &Scene) -> Result<(), SceneError> {
        Ok(())
    }

    /// The number of threads that can usefully share one run.
    fn parts(&self) -> usize {
        1
    }

    /// Whether the result also has smoothed moments.
    fn smooths(&self) -> bool {
        false
    }

    /// How many numbers one run's result holds, unless that is a few for each step.
    fn result_size(&self) -> Option<usize> {
        None
    }
}

/// Roughly how much work a run is.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The number of particles held at once. `costly` is how many of them evaluate the model's full likelihood.
    pub particles: usize,
    pub costly: usize,
    /// The number of passes over the data.
    pub passes: f64,
}

impl Effort {
    pub fn new(particles: usize, passes: usize) -> Self {
        Self { particles, costly: particles, passes: passes as f64 }
    }

    pub fn times(self, runs: usize) -> Self {
        Self { passes: self.passes * runs as f64, ..self }
    }
}

/// The parts of a scene that are read before its method.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub choice: &'a ModelChoice,
    pub model: &'a BuiltModel,
    pub data: &'a Data,
    pub steps: usize,
    /// The arrays, if the method is a recorded run.
    pub record: Option<&'a Arc<Record>>,
}

const PARTICLES: Allowed = Allowed::Whole(2.0, MAX_PARTICLES as f64);

/// The name that stands for the best proposal that the model is known to have.
const BEST_PROPOSAL: &str = "auto";

fn read_proposal(
    fields: &mut Fields,
    model: &BuiltModel,
    default: &'static str,
) -> Result<Proposal, SceneError> {
    let offered = model.describe().proposals;
    let others =
        offered.iter().map(|proposal| proposal.name()).chain([BEST_PROPOSAL]).filter(|&name| name != default);
    let name = fields
        .among("proposal", &[default].into_iter().chain(others).collect::<Vec<_>>(), |name| name)
        .map_err(|error| SceneError::new(error.field, format!("for this model {}", error.problem)))?;
    Ok(offered.iter().copied().find(|proposal| proposal.name() == name).unwrap_or(Proposal::best_of(offered)))
}

/// Refuses a setting that needs a transition density if the model has none. `instead` says what works without one.
fn need_density(
    Given { model, data, .. }: Given,
    from_start: bool,
    (field, value): (&str, &str),
    instead: &str,
) -> Result<(), SceneError> {
    let refusal = |why| {
        SceneError::new(
            field,
            format!("cannot be {value}, which needs the transition density: {why}. {instead}"),
        )
    };
    model.why_no_density(data.inputs(), from_start).map(refusal).map_or(Ok(()), Err)
}

fn read_counts(counts: &[Value]) -> Result<Vec<usize>, SceneError> {
    let read =
        |(index, count)| Ok(read_number(|| format!("method.particles[{index}]"), count, PARTICLES)? as usize);
    counts.iter().enumerate().map(read).collect()
}
