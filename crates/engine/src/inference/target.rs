//! The posterior that the inference methods target: a model as a function of its unknown parameters, the priors and the
//! data.

use super::{Prior, PriorFamily};
use crate::allowed::Allowed;
use crate::filter::InvalidSummary;
use crate::model::{Guided, Observations, StateSpace};
use crate::random::Purpose;
use crate::run::{FilterRun, FilterSettings, Particles};
use crate::team::Team;
use crate::{Filter, Phase, Random, Stopped};
use numbers::{Extent, sample_moments};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

pub const PILOT_FILTERS: usize = 60;

/// A parameter to be inferred.
#[derive(Clone, Debug, PartialEq)]
pub struct Unknown {
    /// The name that messages use.
    pub name: String,
    /// The prior, which is independent of the other parameters.
    pub prior: Prior,
}

impl Unknown {
    /// Makes a parameter with a prior of this family and these numbers.
    pub fn new(name: &str, family: PriorFamily, numbers: [f64; 2]) -> Self {
        Self { name: name.to_owned(), prior: Prior { family, numbers } }
    }
}

/// What the model says of an unknown, apart from its prior.
#[derive(Clone, Copy)]
pub struct Domain {
    /// The value at which a chain starts.
    pub start: f64,
    /// The values that the model accepts. Any other value has likelihood 0.
    pub allowed: Allowed,
    /// The values that make sense. An end may be infinite.
    pub range: Extent,
    /// Whether `range` is only the usual one, as for a stationary autoregression.
    pub is_usual_range: bool,
}

/// A function from the unknowns' values to a model. It returns `None` for values that have no model.
pub type ModelFamily = Arc<dyn Fn(&[f64]) -> Option<Arc<dyn StateSpace>> + Send + Sync>;

pub(crate) fn priors_by_name<S: serde::Serializer>(
    unknowns: &[Unknown],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(unknowns.iter().map(|unknown| (&unknown.name, unknown.prior)))
}

#[derive(Clone)]
pub struct PosteriorTarget {
    pub family: ModelFamily,
    /// The domain of each unknown.
    pub domains: Vec<Domain>,
    pub observations: Arc<Observations>,
    /// Whether the Kalman filter gives the likelihood.
    pub is_linear: bool,
    pub unknowns: Vec<Unknown>,
    pub filter: FilterSettings,
    /// The failures of the filters, which all clones share.
    pub failures: Rc<RefCell<Failures>>,
    pub team: Team,
}

/// Why the filters have stopped. Each stop counts as a likelihood of 0.
#[derive(Default, Serialize, Deserialize)]
pub struct Failures {
    pub first: Option<Stopped>,
    /// The first stop that was a fault in the model or the proposal, where the true likelihood may not be 0.
    pub first_fault: Option<Stopped>,
}

/// The results of several trial filters at one value of the parameters.
pub struct PilotRuns {
    /// The sd of the log marginal likelihood estimate.
    pub sd: f64,
    pub invalid: InvalidSummary,
}

/// Returns the sd of the finite logs, or infinity unless most are finite.
pub(super) fn sd_of_logs(logs: impl ExactSizeIterator<Item = f64>) -> f64 {
    let (count, finite) = (logs.len(), logs.filter(|log| log.is_finite()).collect::<Vec<f64>>());
    if 2 * finite.len() > count { sample_moments(&finite).1 } else { f64::INFINITY }
}

impl PosteriorTarget {
    pub fn steps(&self) -> usize {
        self.observations.steps()
    }

    pub fn particles(&self) -> usize {
        self.filter.particles.largest()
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

    /// The values at which a chain starts.
    pub fn start_values(&self) -> Vec<f64> {
        self.domains.iter().map(|domain| domain.start).collect()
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
        let prior = self.unknowns[unknown].prior;
        let valid = self.domains[unknown].allowed.bounds().map(|bound| prior.coordinate(bound));
        let (outline, support) = (prior.outline(), prior.support());
        Extent::new(
            (outline.mean - sds * outline.sd).max(support.low).max(valid[0]),
            (outline.mean + sds * outline.sd).min(support.high).min(valid[1]),
        )
    }

    /// Returns `None` if these values are not valid for the model.
    pub fn model_at(&self, values: &[f64]) -> Option<Guided> {
        Some(Guided::new((self.family)(values)?, self.observations.clone(), self.filter.proposal))
    }

    /// Returns `None` if the prior or the model excludes this point.
    pub fn allowed_model(&self, point: &[f64]) -> Option<Guided> {
        self.log_prior(point).is_finite().then(|| self.model_at(&self.values(point)))?
    }

    pub fn start_filter(&self, model: Guided, particles: usize, random: Random) -> FilterRun {
        FilterRun::new(model, &self.filter.with_particles(Particles::Constant(particles)), random)
    }

    /// One estimate of the log marginal likelihood. It is −∞ if the run stops.
    pub fn estimate(&self, model: Guided, particles: usize, random: Random) -> f64 {
        self.run_filter(model, particles, random, |_| ()).log_likelihood()
    }

    /// Runs a filter over all the data, or until it stops. `observer` is called after each step.
    pub fn run_filter(
        &self,
        model: Guided,
        particles: usize,
        random: Random,
        mut observer: impl FnMut(&Filter),
    ) -> Filter {
        let mut run = self.start_filter(model, particles, random);
        _ = (0..self.steps())
            .try_for_each(|_| run.advance_to(Phase::Weighted).map(|()| observer(&run.filter)));
        self.note_failure(&run.filter);
        run.filter
    }

    pub(super) fn note_failure(&self, filter: &Filter) {
        let Some((stopped, is_fault)) = filter.failure() else { return };
        let Failures { first, first_fault } = &mut *self.failures.borrow_mut();
        first.get_or_insert_with(|| stopped.clone());
        if is_fault {
            first_fault.get_or_insert_with(|| stopped.clone());
        }
    }

    /// Joins each member's part of a list. The members also agree on which filter was the first to fail.
    async fn join<T: Serialize + DeserializeOwned>(&self, own: Vec<T>) -> Vec<T> {
        let (parts, failures): (Vec<Vec<T>>, Vec<Failures>) =
            self.team.gather((own, self.failures.take())).await.into_iter().unzip();
        self.failures.replace(Failures {
            first: failures.iter().find_map(|failures| failures.first.clone()),
            first_fault: failures.iter().find_map(|failures| failures.first_fault.clone()),
        });
        parts.into_iter().flatten().collect()
    }

    /// Computes the items, each on one member of the team.
    pub(super) async fn share<T: Serialize + DeserializeOwned>(
        &self,
        count: usize,
        item: impl FnMut(usize) -> T,
    ) -> Vec<T> {
        self.join(self.team.part(count).map(item).collect()).await
    }

    /// A stop of the whole method, with the cause of the first filter's stop if there was one.
    pub(super) fn stopped(&self, step: usize, reason: &str) -> Stopped {
        match &self.failures.borrow().first {
            Some(first) => Stopped::new(step, format!("{reason}; the first filter to fail {first}")),
            None => Stopped::new(step, reason),
        }
    }

    /// Runs [`PILOT_FILTERS`] filters on a stream that no replicate uses. `None` if the model rules the values out.
    pub fn pilot(&self, values: &[f64], seed: u64) -> Option<PilotRuns> {
        let (model, mut random) = (self.model_at(values)?, Random::for_purpose(seed, Purpose::Companion));
        let mut invalid = InvalidSummary::default();
        let sd = sd_of_logs((0..PILOT_FILTERS).map(|_| {
            let filter = self.run_filter(model.clone(), self.particles(), random.fork(), |_| ());
            invalid.merge(filter.invalid());
            filter.log_likelihood()
        }));
        Some(PilotRuns { sd, invalid })
    }
}
