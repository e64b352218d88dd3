//! What running a scene gives. Lists run over time from 0, and no number is NaN.

use super::{Problem, Scene};
use engine::Stopped;
use engine::diagnostics::{Diagnostic, WarningKind};
use engine::exact::{ExactStep, Solution};
use engine::inference::Moments;
use engine::inference::diagnostics::Mixing;
use engine::smoothing::Smoothed;
use engine::variance::{ForBoth, FunctionEstimates, VarianceEstimate};
use serde::Serialize;
use std::collections::BTreeMap;

/// A scene with its runs and its exact answers.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[non_exhaustive]
pub struct RunResult {
    /// The scene, with every default filled in.
    #[cfg_attr(feature = "typescript", ts(type = "Scene"))]
    #[serde(serialize_with = "Scene::write_in_result")]
    pub scene: Scene,
    /// The estimates of each replicate.
    pub runs: Vec<Estimates>,
    /// The exact answers, unless the scene skips them or there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact: Option<Exact>,
    /// Why there is no `exact`, in a sentence, unless the scene skips it.
    #[serde(rename = "noExact", skip_serializing_if = "Option::is_none")]
    pub no_exact: Option<String>,
}

/// What one replicate estimated. Each method fills in its own fields.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Estimates {
    /// The log marginal likelihood estimate. If the run stopped it is minus infinity, which JSON writes as null.
    #[cfg_attr(feature = "typescript", ts(type = "number | null", optional))]
    pub log_likelihood: Option<f64>,
    /// The filter mean, by step and component. A multilevel mean is null where the net mass is exactly 0.
    pub mean: Option<Vec<Vec<Option<f64>>>>,
    /// The standard deviation of the filter, by step and component.
    pub sd: Option<Vec<Vec<f64>>>,
    /// The effective sample size after weighting.
    pub ess: Option<Vec<f64>>,
    /// The number of distinct Eve indices.
    pub eves: Option<Vec<usize>>,
    /// The variance estimates at the last step.
    pub variance: Option<ForBoth<VarianceEstimate>>,
    /// The test function's estimates at the last step. They come with `variance`.
    pub test_function: Option<FunctionEstimates>,
    /// The log of the Pairs estimate of E[(Z^N)²] at each step.
    pub log_second_moment: Option<Vec<f64>>,
    /// The multilevel mean from the resampled particles.
    pub mean_after_resampling: Option<Vec<Vec<Option<f64>>>>,
    /// The share of negative particles after resampling.
    pub negative_fraction: Option<Vec<f64>>,
    /// The sum of the signed weights over the sum of their sizes, before resampling.
    pub net_mass: Option<Vec<f64>>,
    /// Whether the negative mass was cancelled at each step.
    pub cancelled: Option<Vec<bool>>,
    /// The multilevel estimate of the likelihood, which can be negative. Absent if a net mass was exactly 0.
    pub signed_likelihood: Option<engine::multilevel::SignedLog>,
    /// PMMH's kept iterations, for each unknown parameter.
    pub chain: Option<BTreeMap<String, Vec<f64>>>,
    /// The posterior moments of each unknown parameter.
    pub posterior: Option<BTreeMap<String, Moments>>,
    /// The chain's mixing diagnostics, for each unknown parameter.
    pub mixing: Option<BTreeMap<String, Mixing>>,
    /// The share of PMMH's kept iterations that accepted their proposal.
    pub acceptance_rate: Option<f64>,
    /// SMC²'s estimate of the log of the likelihood averaged over the prior.
    pub log_evidence: Option<f64>,
    /// Why `logEvidence` should not be used to compare models, if a prior is a default one.
    pub evidence_note: Option<String>,
    /// SMC²'s final θ-particles, for each unknown parameter.
    pub draws: Option<BTreeMap<String, Vec<f64>>>,
    /// The weights of `draws`, which sum to 1.
    pub weights: Option<Vec<f64>>,
    /// SMC²'s N_x after each step.
    pub particles: Option<Vec<usize>>,
    /// The number of stages in which SMC² took each observation.
    pub stages: Option<Vec<usize>>,
    /// The mean given all the data, by step and component.
    pub smoothed_mean: Option<Vec<Vec<f64>>>,
    /// The standard deviation that goes with `smoothedMean`.
    pub smoothed_sd: Option<Vec<Vec<f64>>>,
    /// For each step, the share of a chain's kept iterations in which its state changed.
    pub update_rate: Option<Vec<f64>>,
    /// A sampler's exponents, from 0 to 1. The run's lists have an entry for each.
    pub exponents: Option<Vec<f64>>,
    /// log p(y_t | the earlier observations) at each step. It comes with `diagnostics`, a fit and SMC².
    pub conditional_log_likelihood: Option<Vec<f64>>,
    /// The filter's quantiles at 2.5, 25, 50, 75 and 97.5%, by step and component.
    pub quantiles: Option<Vec<Vec<[f64; 5]>>>,
    /// The probability integral transform, by step and series. It is null where the series is missing.
    pub pit: Option<Vec<Vec<Option<f64>>>>,
    /// The distribution of each series given the earlier observations, by step.
    pub predictive: Option<Marginals>,
    /// The distributions at the steps after the data.
    pub forecast: Option<Forecast>,
    /// The maximum likelihood estimate of each unknown parameter.
    pub estimate: Option<BTreeMap<String, f64>>,
    /// The profile likelihood of each parameter that the method's `profile` lists.
    pub profile: Option<BTreeMap<String, Profile>>,
    /// The Monte Carlo standard error of a fit's `logLikelihood`.
    #[cfg_attr(feature = "typescript", ts(type = "number | null", optional))]
    pub log_likelihood_error: Option<f64>,
    /// Akaike's information criterion: twice the number of unknowns, less twice `logLikelihood`.
    pub aic: Option<f64>,
    /// Where each search of a fit started and ended.
    pub searches: Option<Vec<Search>>,
    /// The log-likelihood along each unknown, with the others at their estimates.
    pub slice: Option<BTreeMap<String, Profile>>,
    /// The components that the Kalman filters of a Rao-Blackwellised filter carry.
    pub integrated: Option<Vec<String>>,
    /// Why some of these numbers should not be trusted.
    pub warning: Option<Warning>,
    /// Why the run ended early.
    pub stopped: Option<Stopped>,
}

/// Distributions, by step and then by component or series. An entry is null if it needs a covariate that is missing.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Marginals {
    /// The means.
    pub mean: Vec<Vec<Option<f64>>>,
    /// The standard deviations.
    pub sd: Vec<Vec<Option<f64>>>,
    /// The quantiles at 2.5, 25, 50, 75 and 97.5%.
    pub quantiles: Vec<Vec<Option<[f64; 5]>>>,
}

/// A forecast. Its step 0 is the first step after the data.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Forecast {
    /// The hidden state.
    pub state: Marginals,
    /// The observed series.
    pub observation: Marginals,
}

/// One search for the maximum likelihood.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Search {
    /// The value of each unknown at the start.
    pub start: BTreeMap<String, f64>,
    /// The value of each unknown at the end.
    pub estimate: BTreeMap<String, f64>,
    /// The log-likelihood at the end, or null if its estimate is 0.
    pub log_likelihood: Option<f64>,
    /// Its Monte Carlo standard error, or null if that is unknown.
    pub log_likelihood_error: Option<f64>,
}

/// The log-likelihood along one parameter.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Profile {
    /// The parameter's values, in increasing order.
    pub values: Vec<f64>,
    /// The log-likelihood at each, or null if its estimate is 0.
    pub log_likelihood: Vec<Option<f64>>,
    /// A profile's 95% interval. An end is null if the log-likelihood does not fall enough on that side.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pub interval: Option<[Option<f64>; 2]>,
}

/// Every reason not to trust a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Warning {
    /// The first step affected.
    pub step: usize,
    /// Each problem, in full sentences.
    pub reason: String,
    /// A short name for each problem.
    pub kinds: Vec<WarningKind>,
    #[serde(skip)]
    #[doc(hidden)]
    pub diagnostics: Vec<Diagnostic>,
}

impl Warning {
    fn of(diagnostics: Vec<Diagnostic>) -> Option<Self> {
        Some(Self {
            step: diagnostics.iter().map(|found| found.step).min()?,
            reason: diagnostics.iter().map(|found| found.message.as_str()).collect::<Vec<_>>().join(" "),
            kinds: diagnostics.iter().map(|found| found.kind).collect(),
            diagnostics,
        })
    }
}

/// Exact answers, under the names that a run uses.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Exact {
    /// The log marginal likelihood of all the observations.
    pub log_likelihood: f64,
    /// The filter mean, by step and component.
    pub mean: Vec<Vec<f64>>,
    /// The standard deviation of the filter, by step and component.
    pub sd: Vec<Vec<f64>>,
    /// The exact v_{p,n}, for a scalar state with multinomial resampling at every step.
    pub variance: Option<ForBoth<ExactTerms>>,
    /// The test function's mean and bias. They come with `variance`.
    pub test_function: Option<ExactFunction>,
    /// The posterior moments of one or two unknown parameters. The fields above are then at the model's own values.
    pub posterior: Option<BTreeMap<String, Moments>>,
    /// The log evidence. It comes with `posterior`.
    pub log_evidence: Option<f64>,
    /// Why a method that learns parameters has no `posterior`, in a sentence.
    pub no_posterior: Option<String>,
    /// The log of E[(Z^N)²] at each step, for the Pairs method and a scalar state.
    pub log_second_moment: Option<Vec<f64>>,
    /// The exponents of a sampler at which `mean` and `sd` are given. An entry of those is empty if the variance is infinite.
    pub exponents: Option<Vec<f64>>,
    /// The mean given all the data, for a method that smooths. With unknown parameters it is averaged over their posterior.
    pub smoothed_mean: Option<Vec<Vec<f64>>>,
    /// The standard deviation that goes with `smoothedMean`.
    pub smoothed_sd: Option<Vec<Vec<f64>>>,
    /// Why a method that smooths has no `smoothedMean`, in a sentence.
    pub no_smoother: Option<String>,
    /// log p(y_t | the earlier observations) at each step. It comes with `diagnostics`, a fit and SMC².
    pub conditional_log_likelihood: Option<Vec<f64>>,
    /// The filter's quantiles at 2.5, 25, 50, 75 and 97.5%, by step and component.
    pub quantiles: Option<Vec<Vec<[f64; 5]>>>,
    /// The probability integral transform, by step and series. It is null where the series is missing.
    pub pit: Option<Vec<Vec<Option<f64>>>>,
    /// The distribution of each series given the earlier observations, by step.
    pub predictive: Option<Marginals>,
    /// The distributions at the steps after the data.
    pub forecast: Option<Forecast>,
    /// The maximum likelihood estimate of each unknown parameter.
    pub estimate: Option<BTreeMap<String, f64>>,
    /// The profile likelihood of each parameter that the method's `profile` lists.
    pub profile: Option<BTreeMap<String, Profile>>,
    /// The log-likelihood at `estimate`. The other fields are then at `estimate` too.
    pub maximum: Option<f64>,
    /// Why a fit has no `maximum`, in a sentence.
    pub no_maximum: Option<String>,
    /// What is known of the weights, for a static target.
    #[serde(skip)]
    #[doc(hidden)]
    pub weights: Option<engine::diagnostics::ExactWeights>,
}

impl Estimates {
    /// Returns the diagnostics that make up the run's warning.
    #[doc(hidden)]
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.warning.as_ref().map_or(&[], |warning| &warning.diagnostics)
    }

    /// Adds diagnostics to the run's warning.
    pub(crate) fn warn(self, more: impl IntoIterator<Item = Diagnostic>) -> Self {
        Self { warning: Warning::of(self.diagnostics().iter().cloned().chain(more).collect()), ..self }
    }

    pub(crate) fn with_smoothed(self, smoothed: Option<Smoothed>) -> Self {
        let (smoothed_mean, smoothed_sd) = smoothed.map(|smoothed| (smoothed.mean, smoothed.sd)).unzip();
        Self { smoothed_mean, smoothed_sd, ..self }
    }

    pub(crate) fn stopped(stopped: Stopped) -> Self {
        Self { stopped: Some(stopped), ..Self::default() }
    }
}

impl Exact {
    pub(crate) fn with_smoothed(self, smoothed: Option<Smoothed>) -> Self {
        let (smoothed_mean, smoothed_sd) = smoothed.map(|smoothed| (smoothed.mean, smoothed.sd)).unzip();
        Self { smoothed_mean, smoothed_sd, ..self }
    }

    pub(crate) fn of_smoother(problem: &Problem) -> Option<Self> {
        let filter = Self::of_solution(problem, &problem.solve_exactly(None))?;
        Some(filter.with_smoothed(engine::exact::smooth(&problem.guided())))
    }

    /// Returns the exact filter, or `None` if there is none.
    pub(crate) fn of_steps(steps: Vec<ExactStep>) -> Option<Self> {
        let log_likelihood = steps.last()?.log_likelihood;
        let (mean, sd) = steps.into_iter().map(|step| (step.mean, step.sd)).unzip();
        Some(Self { log_likelihood, mean, sd, ..Self::default() })
    }

    pub(crate) fn of_filter(problem: &Problem) -> Option<Self> {
        Self::of_steps(problem.solve_exactly(None).steps)
    }

    /// Returns the exact filter, with the scene's diagnostics and forecast.
    pub(crate) fn of_solution(problem: &Problem, solution: &Solution) -> Option<Self> {
        Some(Self::of_steps(solution.steps.clone())?.with_predictions(problem, solution))
    }
}

/// Exact answers about the test function.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct ExactFunction {
    /// Its mean at the last step.
    pub mean: f64,
    /// The leading term of the bias of that mean's estimate.
    pub bias: f64,
}

/// The exact terms of an asymptotic variance.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct ExactTerms {
    /// v_{p,n} for each step p.
    pub terms: Vec<f64>,
}
