//! A scene is everything needed to repeat a run. The page, the command line and the package all use this type.

mod comparison;
mod cross_check;
mod data;
pub mod fields;
mod forecast;
mod inputs;
mod limits;
mod methods;
mod model;
mod prediction;
mod problem;
pub mod recorded;
pub mod result;
mod runner;
mod simulation;
mod target;
mod timeline;
mod typed;
mod writing;

pub use data::Data;
pub use forecast::{ForecastSettings, MAX_HORIZON, needs_future_times};
pub use inputs::{input_names, inputs_to_value};
pub use limits::{MAX_REPLICATES, check_tree};
pub use methods::{Algorithm, DEFAULT_PRIOR, Effort, MAX_LEVELS, Method, RecordedSettings, Settings};
pub use model::{build, model_of};
pub use problem::Problem;
pub use runner::{ResultBuilder, run};
pub use timeline::write_timeline;
pub use typed::{declared_parameters, read_custom};

use engine::variance::VarianceSettings;
use fields::Fields;
use methods::Given;
use models::ModelChoice;
use models::parameters::Allowed;
use serde::Serialize;
use serde_json::Value;

/// The version of the scene format that this build writes.
const VERSION: usize = 1;

/// A model, data, a method and a seed. It is always valid, and serialises with every default filled in.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    #[doc(hidden)]
    pub version: usize,
    #[doc(hidden)]
    pub model: ModelChoice,
    #[doc(hidden)]
    pub data: Data,
    #[doc(hidden)]
    pub method: Method,
    #[doc(hidden)]
    pub variance: Option<VarianceSettings>,
    /// Whether each run checks the model against each observation.
    #[doc(hidden)]
    pub diagnostics: bool,
    #[doc(hidden)]
    pub forecast: Option<ForecastSettings>,
    #[doc(hidden)]
    pub seed: u64,
    #[doc(hidden)]
    pub replicates: usize,
    /// The random stream of the first replicate, so that any one of a study's runs can be a scene by itself.
    #[doc(hidden)]
    pub first_replicate: usize,
    #[doc(hidden)]
    pub exact: bool,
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
    #[doc(hidden)]
    pub fn new(field: impl Into<String>, problem: impl Into<String>) -> Self {
        Self { field: field.into(), problem: problem.into() }
    }
}

impl Scene {
    /// Reads and checks a scene. Every field has a default, so `{}` is one.
    pub fn from_json(text: &str) -> Result<Self, SceneError> {
        let file = recorded::parse_file(text)?;
        Self::from_value(&file.value)
    }

    #[doc(hidden)]
    pub fn from_value(value: &Value) -> Result<Self, SceneError> {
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
        let (_, data, method) = (fields.object("model")?, fields.object("data")?, fields.object("method")?);
        let is_recorded = value["method"]["name"] == recorded::METHOD;
        let record = is_recorded.then(|| recorded::read_record(&value["method"])).transpose()?;
        let (model, recorded_data) = match &record {
            Some(record) => {
                recorded::model_and_data(value, record).map(|(model, data)| (model, Some(data)))?
            }
            None => (model_of(value)?, None),
        };
        let built = build(&model)?;
        let data = recorded_data.map_or_else(|| Data::read(data, &model, &*built), Ok)?;
        inputs::check_against_model(&model, &data)?;
        let given = Given {
            choice: &model,
            model: &built,
            data: &data,
            steps: data.steps(),
            record: record.as_ref(),
        };
        let method = Method::read(method, given)?;
        let variance = Self::read_variance(fields.take("variance"), &method)?;
        let diagnostics = fields.switch("diagnostics", false)?;
        let forecast = ForecastSettings::read(fields.take("forecast"), (&model, &built.describe()), &data)?;
        let (seed, replicates) = (fields.seed()?, fields.count("replicates", 1, 1, MAX_REPLICATES)?);
        let first_replicate = fields.count("firstReplicate", 0, 0, 1_000_000_000)?;
        let exact = fields.switch("exact", true)?;
        fields.finish()?;
        let scene = Self {
            version: VERSION,
            model,
            data,
            method,
            variance,
            diagnostics,
            forecast,
            seed,
            replicates,
            first_replicate,
            exact,
        };
        limits::check_clouds(&scene, &built.describe())?;
        scene.check_predictions(&built.describe())?;
        scene.method.algorithm().check(&scene)?;
        Ok(scene)
    }

    fn read_variance(value: Option<&Value>, method: &Method) -> Result<Option<VarianceSettings>, SceneError> {
        if value.is_none_or(Value::is_null) {
            return Ok(None);
        }
        if method.algorithm().filter().is_none() {
            return Err(SceneError::new(
                "variance",
                "applies only to the methods \"filter\", \"rao-blackwell\", \"twisted\", \"sqmc\", \"sampler\" and \"recorded\"; leave it out",
            ));
        }
        let mut fields = Fields::new("variance", value)?;
        let settings = VarianceSettings {
            form: fields.choice("form")?,
            function: fields.choice("function")?,
            threshold: fields.number("threshold", 0.0, Allowed::Any)?,
            centred: fields.switch("centred", true)?,
            adaptive_lag: fields.switch("adaptiveLag", false)?,
        };
        fields.finish()?;
        Ok(Some(settings))
    }

    /// Returns a copy without its seed, for work that does not depend on the random stream.
    #[doc(hidden)]
    pub fn unseeded(&self) -> Self {
        Self { seed: 0, first_replicate: 0, ..self.clone() }
    }

    #[doc(hidden)]
    pub fn to_value(&self) -> Value {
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
    serde_json::from_str(text).map_err(invalid_json)
}

fn invalid_json(error: serde_json::Error) -> SceneError {
    SceneError::new("The scene", format!("is not valid JSON: {error}"))
}
