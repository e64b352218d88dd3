//! The exact posterior of the parameters, and the exact smoother averaged over it.

use super::RunResults;
use super::inner_filter::tracked_steps;
use crate::jobs::{Answer, Clock, ExactAnswers, Job, Jobs, Message, Schedule, Task, Track, Work};
use engine::diagnostics::Comparison;
use engine::inference::pmmh::PmmhSettings;
use engine::inference::{Moments, Unknown, exact_paths, posterior};
use engine::model::Proposal;
use engine::run::FilterSettings;
use scene::{Problem, Scene};
use serde::{Deserialize, Serialize};
use std::iter::once_with;

#[derive(Serialize, Deserialize)]
pub struct SolvePosterior {
    /// Whether the evidence is wanted at every frame, and not only the last.
    at_every_frame: bool,
}

impl Task for SolvePosterior {
    const NAME: &str = "posterior";
    type Settings = PmmhSettings;
    type Recording = ExactAnswers;

    fn start(self, problem: Problem, settings: PmmhSettings, _: Clock) -> Work<Answer> {
        Box::new(once_with(move || {
            let steps = Schedule::new(problem.steps()).framed_steps();
            let steps = &steps[if self.at_every_frame { 0 } else { steps.len() - 1 }..];
            let target = problem.scene.exact.then(|| problem.target(&settings.filter, &settings.priors))?;
            Some(Message::Piece(posterior(&target, steps).map_or_else(Answer::None, Answer::Posterior)))
        }))
    }
}

impl SolvePosterior {
    /// The request leaves out what the answer does not depend on, so a change of N does not compute it again.
    pub fn request(
        jobs: &mut Jobs,
        scene: &Scene,
        unknowns: &[Unknown],
        at_every_frame: bool,
    ) -> Job<ExactAnswers> {
        let settings = settings_without_chain(&FilterSettings::plain(2, Proposal::Bootstrap), unknowns);
        jobs.request(Self { at_every_frame }, &scene.unseeded(), &settings)
    }
}

/// Settings for a job that needs a filter and priors, and runs no chain.
pub fn settings_without_chain(filter: &FilterSettings, unknowns: &[Unknown]) -> PmmhSettings {
    PmmhSettings {
        filter: filter.clone(),
        priors: unknowns.to_vec(),
        iterations: 1,
        burn_in: 0,
        step_size: 1.0,
        chains: 1,
        adapt: false,
        paths: false,
    }
}

#[derive(Serialize, Deserialize)]
pub struct SolvePaths;

impl Task for SolvePaths {
    const NAME: &str = "exact-paths";
    type Settings = PmmhSettings;
    type Recording = Vec<Track>;

    fn start(self, problem: Problem, settings: PmmhSettings, _: Clock) -> Work<Track> {
        Box::new(once_with(move || {
            let target = problem.target(&settings.filter, &settings.priors);
            let solve = || exact_paths(&target, &posterior(&target, &[target.steps() - 1]).ok()?);
            let exact = (problem.scene.exact && target.is_linear).then(solve).flatten();
            Some(Message::Piece(Track::of(&exact.unwrap_or_default(), tracked_steps(target.steps()))))
        }))
    }
}

impl SolvePaths {
    pub fn request(jobs: &mut Jobs, scene: &Scene, unknowns: &[Unknown]) -> Job<Vec<Track>> {
        let settings = settings_without_chain(&FilterSettings::plain(2, Proposal::Bootstrap), unknowns);
        jobs.request(Self, &scene.unseeded(), &settings)
    }
}

pub fn has_exact_likelihood(problem: &Problem) -> bool {
    problem.scene.exact && engine::exact::may_exist(&problem.guided())
}

impl RunResults<'_> {
    /// Returns the exact posterior mean of the first unknown.
    pub fn exact_posterior_mean(&self) -> Option<f64> {
        Some(self.answers.posterior.as_ref()?.moments[0].mean)
    }

    pub fn exact_log_evidence(&self, frame: usize) -> Option<f64> {
        self.answers.posterior.as_ref()?.log_evidences.get(frame).copied().filter(|log| !log.is_nan())
    }

    /// Compares each unknown's estimated moments with the exact ones, if those are known.
    pub fn compare_posterior(
        &self,
        unknowns: &[Unknown],
        estimates: impl Iterator<Item = Moments>,
    ) -> Comparison {
        let exact = self.answers.posterior.iter().flat_map(|exact| exact.moments.iter().copied());
        let unknowns = unknowns.iter().zip(estimates.zip(exact));
        Comparison::default()
            .posterior(unknowns.map(|(unknown, (estimate, exact))| (unknown.name.as_str(), estimate, exact)))
    }
}
