//! What the studies of variance share: the runs that they make, and the errors of those runs.

use super::{Bench, Design, Finding, Outcome};
use crate::Random;
use crate::numeric::{log_mean_exp, sample_moments, sum_pairs};
use crate::scene::{FilterRun, Particles, Problem};
use crate::variance::{Assessment, Function, VarianceSettings};
use serde::{Deserialize, Serialize};

/// What a run estimated at its last step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub log_likelihood: f64,
    /// Of the test function.
    pub mean: f64,
}

/// The quantity whose variance V estimates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Likelihood,
    Mean,
    /// The mean of φ, times Z^N/Z.
    Uncentred,
}

impl Subject {
    pub fn of(function: Function, problem: &Problem) -> Self {
        match function {
            Function::Likelihood => Self::Likelihood,
            Function::Mean if problem.scene.variance.is_none_or(|variance| variance.centred) => Self::Mean,
            Function::Mean => Self::Uncentred,
        }
    }

    pub fn error(self, estimate: Estimate, truth: Estimate) -> f64 {
        let ratio = (estimate.log_likelihood - truth.log_likelihood).exp();
        match self {
            Self::Likelihood => ratio - 1.0,
            Self::Mean => estimate.mean - truth.mean,
            Self::Uncentred => ratio * estimate.mean - truth.mean,
        }
    }

    /// The error on the scale where ± 1.96 √V is its 95% interval.
    pub fn error_for_interval(self, estimate: Estimate, truth: Estimate) -> f64 {
        let log_ratio = estimate.log_likelihood - truth.log_likelihood;
        match self {
            Self::Likelihood => log_ratio,
            Self::Mean => estimate.mean - truth.mean,
            Self::Uncentred => estimate.mean - truth.mean * (-log_ratio).exp(),
        }
    }
}

/// A study's outcomes so far, with whatever is known exactly.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    pub problem: &'a Problem,
    pub design: Design,
    pub outcomes: &'a [&'a Outcome],
    pub exact: Option<Estimate>,
}

impl<'a> Evidence<'a> {
    pub fn subject(self) -> Subject {
        Subject::of(self.design.function, self.problem)
    }

    pub fn findings(self, arm: usize) -> impl Iterator<Item = &'a Finding> + Clone {
        self.outcomes
            .iter()
            .filter(move |outcome| outcome.arm == arm)
            .filter_map(|outcome| outcome.finding.as_ref())
    }

    /// The exact answer, or failing that the mean of these runs.
    pub fn truth(self, runs: impl Iterator<Item = Estimate>) -> Estimate {
        self.exact.unwrap_or_else(|| {
            let (logs, means): (Vec<f64>, Vec<f64>) = runs.map(|run| (run.log_likelihood, run.mean)).unzip();
            Estimate { log_likelihood: log_mean_exp(&logs), mean: sample_moments(&means).0 }
        })
    }
}

/// The scene's particle numbers, halved once for each arm.
pub fn particles_on(problem: &Problem, arm: usize) -> Particles {
    let halved = |count: usize| (count >> arm).max(2);
    match &problem.filter_settings().particles {
        Particles::Constant(count) => Particles::Constant(halved(*count)),
        Particles::EachStep(counts) => Particles::EachStep(counts.iter().copied().map(halved).collect()),
    }
}

impl Bench {
    pub(super) fn variance(&self) -> VarianceSettings {
        self.problem.scene.variance.unwrap_or_default()
    }

    fn finished(&self, particles: Particles, with_genealogy: bool, random: Random) -> Option<FilterRun> {
        let settings = self.problem.filter_settings().with_particles(particles);
        let mut run = self.problem.start_filter(&settings, random).with_genealogy(with_genealogy);
        run.finish(self.variance().form).ok().map(|()| run)
    }

    pub(super) fn estimate_with(&self, particles: Particles, random: Random) -> Option<Estimate> {
        let (filter, settings) = (self.finished(particles, false, random)?.filter, self.variance());
        let mean = sum_pairs(filter.weights(), filter.states().component(0), |weight, state| {
            weight * settings.apply(state)
        });
        mean.is_finite().then(|| Estimate { log_likelihood: filter.log_likelihood(), mean })
    }

    /// With the number of Eves left.
    pub(super) fn assess_with(
        &self,
        particles: Particles,
        random: Random,
    ) -> Option<(Estimate, Assessment, usize)> {
        let run = self.finished(particles, true, random)?;
        let assessment = run.assess(self.variance())?;
        Some((
            Estimate { log_likelihood: run.filter.log_likelihood(), mean: assessment.function.mean },
            assessment,
            run.filter.eve_count(),
        ))
    }
}
