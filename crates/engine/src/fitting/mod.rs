//! Maximum likelihood by iterated filtering, or IF2 (Ionides, Nguyen, Atchadé, Stoev & King 2015).
//!
//! A fit has four parts. Several [`Search`]es climb from dispersed starts. Fresh filters estimate the likelihood at the
//! best of their ends, which is the [`Maximum`]. [`Arm`]s then walk away from it, to give slices and profiles. Each part
//! has its own random stream, so the result is the same however the parts are shared among workers.

mod arm;
pub mod comparison;
mod coordinates;
pub mod exact;
mod likelihood;
mod profile;
mod search;
mod simplex;
mod swarm;

pub use arm::{Arm, ArmSpec, CurveKind, CurvePoint};
pub use coordinates::FreeParameter;
pub use likelihood::Evaluation;
pub use profile::{Curve, INTERVAL_DROP};
pub use search::{Search, SearchEnd};
pub use swarm::BatchedModel;

use crate::filter::InvalidSummary;
use crate::inference::{ModelFamily, Unknown};
use crate::model::Observations;
use crate::run::FilterSettings;
use crate::team::Team;
use crate::{Random, Stopped};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The Monte Carlo error that the estimate of the maximum aims for.
const WANTED_ERROR: f64 = 0.1;
/// To reach that error, the filters may have up to this many times the particles of a search.
const MAX_GROWTH: f64 = 10.0;
const MAX_GROWN_PARTICLES: usize = 100_000;

/// How iterated filtering is to be run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct If2Settings {
    #[serde(flatten)]
    pub filter: FilterSettings,
    /// The parameters to estimate. The others keep their values.
    pub unknowns: Vec<String>,
    /// The number of passes over the data in each search.
    pub iterations: usize,
    /// The number of searches. The first starts from the model's own values.
    pub starts: usize,
    /// The unknowns whose profile likelihood is wanted.
    pub profile: Vec<String>,
    /// The priors that the user has chosen for the Bayesian steps of an analysis. The fit does not use them.
    #[serde(serialize_with = "crate::inference::priors_by_name", skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "typescript", ts(type = "Priors | undefined"))]
    pub priors: Vec<Unknown>,
}

/// A likelihood to maximise.
#[derive(Clone)]
pub struct Fit {
    pub settings: If2Settings,
    pub parameters: Vec<FreeParameter>,
    pub family: ModelFamily,
    /// Without this, a model is built for each particle at each step, which is much slower.
    pub batched: Option<BatchedModel>,
    pub observations: Arc<Observations>,
    pub stream: Random,
}

/// The best end of a search, with a fresh estimate of its likelihood. The estimate that made it the best is too high.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Maximum {
    pub values: Vec<f64>,
    pub evaluation: Evaluation,
    /// The number of particles in the filters of that estimate.
    pub particles: usize,
    /// Each coordinate's rough standard error, with the others held fixed.
    resolution: Vec<f64>,
}

/// Everything that a fit found.
#[derive(Clone, Debug, PartialEq)]
pub struct Fitted {
    pub searches: Vec<SearchEnd>,
    pub maximum: Maximum,
    /// A slice for each unknown.
    pub slices: Vec<Curve>,
    pub profiles: Vec<Curve>,
}

/// The parts of a fit, each of which has its own random streams.
#[derive(Clone, Copy)]
enum Part {
    Search,
    Maximum,
    Arm,
}

impl Fit {
    fn stream_of(&self, part: Part, number: usize) -> Random {
        self.stream.branch((part as u64 + 1) << 32 | number as u64)
    }

    fn particles(&self) -> usize {
        self.settings.filter.particles.largest()
    }

    /// The number of searches. With nothing to estimate, one evaluation is enough.
    pub fn starts(&self) -> usize {
        if self.parameters.is_empty() { 1 } else { self.settings.starts }
    }

    /// Fails if no search ended with a positive likelihood. Also returns the invalid particles of its filters.
    pub fn maximum(&self, searches: &[SearchEnd]) -> Result<(Maximum, InvalidSummary), Stopped> {
        let log_of = |end: &&SearchEnd| end.evaluation.log_likelihood;
        let best =
            searches.iter().max_by(|a, b| log_of(a).total_cmp(&log_of(b))).expect("a fit has a search");
        let growth = (best.evaluation.error / WANTED_ERROR).powi(2).clamp(1.0, MAX_GROWTH).ceil() as usize;
        let particles = (growth * self.particles()).min(MAX_GROWN_PARTICLES).max(self.particles());
        let mut random = self.stream_of(Part::Maximum, 0);
        let (evaluation, invalid) = self.evaluate(&best.values, particles, likelihood::FILTERS, &mut random);
        if let Some(Stopped { step, reason }) = &evaluation.stopped {
            let reason = format!("no search found parameters with a positive likelihood, because {reason}");
            return Err(Stopped::new(*step, reason));
        }
        let resolution = self.resolution(&self.point(&best.values), None, &mut random);
        Ok((Maximum { values: best.values.clone(), evaluation, particles, resolution }, invalid))
    }

    /// Lists the arms of every slice, or of every profile that was asked for. The two arms of a curve are neighbours.
    pub fn arms(&self, kind: CurveKind) -> Vec<ArmSpec> {
        let is_wanted = |&unknown: &usize| {
            kind == CurveKind::Slice || self.settings.profile.contains(&self.parameters[unknown].name)
        };
        let unknowns = (0..self.parameters.len()).filter(is_wanted);
        unknowns
            .flat_map(|unknown| [false, true].map(|is_upward| ArmSpec { kind, unknown, is_upward }))
            .collect()
    }

    /// Runs the whole fit. `progress` receives the work done and the work planned.
    pub fn run(
        &self,
        team: &Team,
        progress: &dyn Fn(usize, usize),
    ) -> Result<(Fitted, InvalidSummary), Stopped> {
        let parts = self.starts() + 1 + self.settings.profile.len();
        let iterations = self.settings.iterations;
        let search = |number: usize| {
            let mut search = Search::from_start(self, number);
            while search.pass(self) {
                progress(number * iterations + search.passes_done(), parts * iterations);
            }
            search.end(self)
        };
        let searches = team.map(self.starts(), search);
        let (maximum, invalid) = self.maximum(&searches)?;
        let curves = |kind: CurveKind| {
            let arms = self.arms(kind);
            let points: Vec<Vec<CurvePoint>> = team.map(arms.len(), |arm| {
                progress(self.starts() + if kind == CurveKind::Slice { 0 } else { 1 + arm / 2 }, parts);
                Arm::new(self.clone(), maximum.clone(), arms[arm]).collect()
            });
            let curve = |(arms, points): (&[ArmSpec], &[Vec<CurvePoint>])| {
                Curve::new(self, &maximum, arms[0].unknown, points.iter().flatten().copied())
            };
            arms.chunks(2).zip(points.chunks(2)).map(curve).collect()
        };
        let (slices, profiles) = (curves(CurveKind::Slice), curves(CurveKind::Profile));
        Ok((Fitted { searches, maximum, slices, profiles }, invalid))
    }
}

/// Akaike's information criterion.
pub fn aic(log_likelihood: f64, unknowns: usize) -> f64 {
    2.0 * (unknowns as f64 - log_likelihood)
}
