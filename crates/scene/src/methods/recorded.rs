//! A particle filter that was run elsewhere. The filter loop replays it, so its result is a filter's.

use super::{Algorithm, Effort, Given, filter, read_proposal};
use crate::fields::Fields;
use crate::recorded::{ARRAY_FIELDS, NAME_FIELD, Written, has_no_model, is_small};
use crate::result::{Estimates, Exact};
use crate::{Method, Problem, Scene, SceneError};
use engine::Random;
use engine::data::Dataset;
use engine::filter::Record;
use engine::model::{Inputs, Observations, Proposal};
use engine::run::{FilterSettings, Particles};
use engine::variance::Form;
use models::{BuiltModel, ModelChoice};
use serde::{Serialize, Serializer};
use std::sync::Arc;

/// The ESS threshold that stands for a run that resampled at some steps only. Its real rule is not known.
const SOMETIMES: f64 = 0.5;

#[derive(Clone, Debug, PartialEq)]
pub struct RecordedSettings {
    pub record: Arc<Record>,
    /// The settings of a filter that would make such a run.
    pub filter: FilterSettings,
}

pub fn read(fields: &mut Fields, given: Given) -> Result<RecordedSettings, SceneError> {
    let record = given.record.expect("the arrays are read before the model").clone();
    ARRAY_FIELDS.into_iter().chain([NAME_FIELD]).for_each(|field| _ = fields.take(field));
    let steps = record.steps();
    let counts: Vec<usize> = steps.iter().map(|step| step.weights.len()).collect();
    let filter = FilterSettings {
        reduction: Default::default(),
        particles: match counts.iter().all(|&count| count == counts[0]) {
            true => Particles::Constant(counts[0]),
            false => Particles::EachStep(counts),
        },
        proposal: match has_no_model(given.choice) {
            true => fields.choice("proposal")?,
            false => read_proposal(fields, given.model, "bootstrap")?,
        },
        resampling: fields.choice("resampling")?,
        ess_threshold: match steps.iter().filter(|step| step.ancestors.is_some()).count() {
            resamplings if resamplings + 1 == steps.len() => 1.0,
            0 => 0.0,
            _ => SOMETIMES,
        },
    };
    Ok(RecordedSettings { record, filter })
}

impl RecordedSettings {
    /// Whether the JSON of a scene holds the arrays, and not only their name.
    pub fn is_inline(&self) -> bool {
        is_small(&self.record)
    }
}

impl Serialize for RecordedSettings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Written { settings: self, has_arrays: self.is_inline() }.serialize(serializer)
    }
}

#[cfg(feature = "typescript")]
pub use declared::RecordedRun;

#[cfg(feature = "typescript")]
#[allow(dead_code, reason = "only its TypeScript declaration is used")]
mod declared {
    /// The fields of the method, as a scene has them.
    #[derive(ts_rs::TS)]
    #[ts(rename_all = "camelCase", optional_fields)]
    pub struct RecordedRun {
        pub proposal: engine::Proposal,
        pub resampling: engine::Resampling,
        #[ts(type = "(number | number[])[][]", optional)]
        pub states: Option<()>,
        #[ts(type = "(number | \"-Infinity\")[][]", optional)]
        pub log_weights: Option<()>,
        pub weights: Option<Vec<Vec<f64>>>,
        pub ancestors: Option<Vec<Option<Vec<u32>>>>,
        pub resampled: Option<Vec<bool>>,
        pub resampling_weights: Option<Vec<Option<Vec<f64>>>>,
        /// The name of a large run, in place of its arrays.
        pub arrays: Option<String>,
    }
}

impl Algorithm for RecordedSettings {
    fn title(&self) -> &'static str {
        "a recorded run"
    }

    fn proposal(&self) -> Proposal {
        self.filter.proposal
    }

    fn effort(&self) -> Effort {
        self.filter.effort()
    }

    fn run(&self, problem: &Problem, random: Random) -> Estimates {
        let run = filter::run_watched(&self.filter, problem, random, &mut |_| ());
        Estimates { log_likelihood: run.log_likelihood.filter(|_| self.record.has_logs()), ..run }
    }

    fn exact(&self, problem: &Problem) -> Option<Exact> {
        self.filter.exact(problem)
    }

    fn filter(&self) -> Option<&FilterSettings> {
        Some(&self.filter)
    }

    fn substitute_problem(&self, model: &ModelChoice) -> Option<(BuiltModel, Dataset)> {
        let built = has_no_model(model).then(|| model.build().ok())??;
        let missing = Observations::new(1, vec![f64::NAN; self.record.steps().len()], Inputs::default());
        Some((built, Dataset { observations: Arc::new(missing), truth: None, labels: None, name: None }))
    }

    fn check(&self, scene: &Scene) -> Result<(), SceneError> {
        if scene.replicates > 1 {
            return Err(SceneError::new("replicates", "must be 1 for a recorded run"));
        }
        if scene.variance.is_some_and(|variance| variance.form == Form::Predictive) {
            return Err(SceneError::new(
                "variance.form",
                "must be \"filter\" for a recorded run. For the predictive form, record one more step, with equal weights",
            ));
        }
        Ok(())
    }
}

impl Scene {
    /// Returns the run that was made elsewhere, if that is the scene's method.
    #[doc(hidden)]
    pub fn recorded(&self) -> Option<&RecordedSettings> {
        if let Method::Recorded(settings) = &self.method { Some(settings) } else { None }
    }

    /// Returns false for a recorded run that came without a model and data.
    #[doc(hidden)]
    pub fn has_model(&self) -> bool {
        !has_no_model(&self.model)
    }

    /// Returns false for a recorded run whose weights give no estimate of the marginal likelihood.
    #[doc(hidden)]
    pub fn has_log_weights(&self) -> bool {
        self.recorded().is_none_or(|recorded| recorded.record.has_logs())
    }

    /// Returns the index by which the user knows the filter's particle at `place`. A recorded run has its own order.
    #[doc(hidden)]
    pub fn given_index(&self, step: usize, place: usize) -> usize {
        self.recorded().map_or(place, |recorded| recorded.record.given_index(step, place))
    }
}
