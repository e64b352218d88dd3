//! A scene is everything needed to repeat a run. The page, the command line and the package all use this type.

mod data;
pub(crate) mod fields;
mod filter_run;
mod inference;
mod learning;
mod limits;
mod method;
mod model;
mod problem;
pub mod result;
mod runner;

pub use data::Data;
pub use filter_run::FilterRun;
pub use inference::{MAX_INNER_PARTICLES, PmmhSettings, Smc2Settings};
pub use limits::{MAX_PARTICLES, MAX_REPLICATES, check_tree};
pub use method::{FilterSettings, MAX_LEVELS, Method, MultilevelSettings, PairsSettings, Particles};
pub(crate) use model::read_custom;
pub use model::{Learnable, ModelChoice};
pub use problem::Problem;
pub use runner::run;

use crate::model::parameters::Allowed;
use crate::variance::VarianceSettings;
use fields::Fields;
use serde::Serialize;
use serde_json::Value;

/// The version of the scene format that this build writes.
const VERSION: usize = 1;

/// A model, data, a method and a seed. It is always valid, and serialises with every default filled in.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Scene {
    pub(crate) version: usize,
    pub(crate) model: ModelChoice,
    pub(crate) data: Data,
    pub(crate) method: Method,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) variance: Option<VarianceSettings>,
    pub(crate) seed: u64,
    pub(crate) replicates: usize,
    pub(crate) exact: bool,
}

/// Why a scene was refused.
#[derive(Clone, Debug, PartialEq, Serialize, thiserror::Error)]
#[error("{field} {problem}.")]
#[non_exhaustive]
pub struct SceneError {
    /// The path of the field at fault, such as `method.particles`.
    pub field: String,
    /// The rest of a sentence that starts with the field.
    pub problem: String,
}

impl SceneError {
    pub(crate) fn new(field: impl Into<String>, problem: impl Into<String>) -> Self {
        Self { field: field.into(), problem: problem.into() }
    }
}

impl Scene {
    /// Reads and checks a scene. Every field has a default, so `{}` is one.
    pub fn from_json(text: &str) -> Result<Self, SceneError> {
        Self::from_value(&parse_json(text)?)
    }

    pub(crate) fn from_value(value: &Value) -> Result<Self, SceneError> {
        let mut fields = Fields::new("", Some(value))?;
        if let Some(version) =
            fields.take("version").filter(|version| version.as_f64() != Some(VERSION as f64))
        {
            return Err(fields::unexpected(
                "version",
                format!("{VERSION}, the only one that this release reads"),
                version,
            ));
        }
        let (model, data, method) =
            (fields.object("model")?, fields.object("data")?, fields.object("method")?);
        let is_multilevel = value["method"]["name"] == "multilevel";
        let model = ModelChoice::read(model, is_multilevel)?;
        let built = model.build()?;
        let data = Data::read(data, built.describe())?;
        let method = Method::read(method, &model, built.as_ref(), data.steps())?;
        let variance = Self::read_variance(fields.take("variance"), &method)?;
        let (seed, replicates) = (fields.seed()?, fields.count("replicates", 1, 1, MAX_REPLICATES)?);
        let exact = fields.switch("exact", true)?;
        fields.finish()?;
        let scene = Self { version: VERSION, model, data, method, variance, seed, replicates, exact };
        limits::check_run(&scene)?;
        Ok(scene)
    }

    fn read_variance(value: Option<&Value>, method: &Method) -> Result<Option<VarianceSettings>, SceneError> {
        if value.is_none_or(Value::is_null) {
            return Ok(None);
        }
        if !matches!(method, Method::Filter(_)) {
            return Err(SceneError::new("variance", "applies only to the method \"filter\"; leave it out"));
        }
        let mut fields = Fields::new("variance", value)?;
        let settings = VarianceSettings {
            form: fields.choice("form")?,
            function: fields.choice("function")?,
            threshold: fields.number("threshold", 0.0, Allowed::Any)?,
            centred: fields.switch("centred", true)?,
        };
        fields.finish()?;
        Ok(Some(settings))
    }

    pub(crate) fn to_value(&self) -> Value {
        serde_json::to_value(self).expect("a scene is plain data")
    }
}

impl<'de> serde::Deserialize<'de> for Scene {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_value(&Value::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

pub fn parse_json(text: &str) -> Result<Value, SceneError> {
    let text = text.trim_start_matches('\u{FEFF}');
    serde_json::from_str(text)
        .map_err(|error| SceneError::new("The scene", format!("is not valid JSON: {error}")))
}
