//! Runs a scene into its result.

use super::result::{Estimates, Exact, ExactFunction, ExactTerms, RunResult, Warning};
use super::{FilterSettings, Method, MultilevelSettings, PairsSettings, Problem, Scene, SceneError, limits};
use crate::inference::{Target, by_name};
use crate::variance::Form;
use crate::variance::allocation::over_particles;
use crate::{Phase, Random, Stopped};

/// Runs every replicate of a scene, and works out its exact answers.
///
/// ```
/// let scene = particlescope::Scene::from_json(r#"{"data": {"values": [0.3, null, 1.2]}}"#)?;
/// let result = particlescope::run(&scene)?;
/// let (estimate, exact) = (result.runs[0].log_likelihood.unwrap(), result.exact.unwrap().log_likelihood);
/// assert!((estimate - exact).abs() < 0.2);
/// # Ok::<(), particlescope::SceneError>(())
/// ```
pub fn run(scene: &Scene) -> Result<RunResult, SceneError> {
    let problem = Problem::for_result(scene.clone())?;
    let runs = (0..scene.replicates).map(|replicate| problem.replicate(replicate)).collect();
    Ok(RunResult { scene: scene.clone(), runs, exact: problem.exact() })
}

impl Problem {
    /// Refuses a scene whose whole result would not fit in memory.
    pub fn for_result(scene: Scene) -> Result<Self, SceneError> {
        let problem = Self::new(scene)?;
        limits::check_result(&problem.scene, problem.description.states.len())?;
        Ok(problem)
    }

    pub fn replicate(&self, replicate: usize) -> Estimates {
        match &self.scene.method {
            Method::Filter(settings) => self.run_filter(settings, self.stream(replicate)),
            Method::Pairs(settings) => self.run_pairs(*settings, self.stream(replicate)),
            Method::Pmmh(settings) => self.run_pmmh(settings, self.stream(replicate)),
            Method::Smc2(settings) => self.run_smc2(settings, self.stream(replicate)),
            Method::Multilevel(settings) => self.run_multilevel(settings, self.stream(replicate)),
        }
    }

    pub fn exact(&self) -> Option<Exact> {
        if !self.scene.exact {
            return None;
        }
        let covered = self.scene.method.filter().filter(|settings| settings.has_exact_terms());
        let solution = crate::exact::solve(&self.guided(), covered.and(self.scene.variance));
        let log_likelihood = solution.steps.last()?.log_likelihood;
        let (mean, sd) = solution.steps.into_iter().map(|step| (step.mean, step.sd)).unzip();
        let learnt =
            self.scene.method.inference().and_then(|(_, unknowns)| {
                Some((unknowns, crate::exact::posterior(&Target::new(self), false)?))
            });
        Some(Exact {
            posterior: learnt
                .as_ref()
                .map(|(unknowns, posterior)| by_name(unknowns, posterior.moments.iter().copied())),
            log_evidence: learnt.and_then(|(_, posterior)| posterior.log_evidences.last().copied()),
            log_likelihood,
            mean,
            sd,
            test_function: solution.terms.as_ref().zip(covered).map(|(terms, settings)| ExactFunction {
                mean: terms.mean,
                bias: over_particles(&terms.bias, |step| settings.particles.at(step)),
            }),
            variance: solution.terms.map(|terms| terms.variance.map(|terms| ExactTerms { terms })),
            log_second_moment: self
                .scene
                .method
                .pairs()
                .and_then(|settings| crate::exact::log_second_moments(&self.guided(), settings.particles)),
        })
    }

    fn run_filter(&self, settings: &FilterSettings, random: Random) -> Estimates {
        let mut run = self.start_filter(settings, random).with_genealogy(self.scene.variance.is_some());
        let (mut means, mut sds, mut ess, mut eves) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let outcome = (|| -> Result<(), Stopped> {
            for _ in 0..self.steps() {
                run.advance_to(Phase::Weighted)?;
                let (mean, sd) = run.moments()?;
                means.push(mean.into_iter().map(Some).collect());
                sds.push(sd);
                ess.push(run.filter.ess());
                eves.push(run.filter.eve_count());
            }
            if self.scene.variance.is_some_and(|variance| variance.form == Form::Predictive) {
                run.advance_to(Phase::Moved)?;
            }
            Ok(())
        })();
        let assessment =
            self.scene.variance.filter(|_| outcome.is_ok()).and_then(|settings| run.assess(settings));
        let (variance, test_function) = assessment.map(|found| (found.variance, found.function)).unzip();
        let overflowed = outcome.is_ok() && run.genealogy.is_some() && variance.is_none();
        Estimates {
            log_likelihood: Some(if outcome.is_ok() {
                run.filter.log_likelihood()
            } else {
                f64::NEG_INFINITY
            }),
            mean: Some(means),
            sd: Some(sds),
            ess: Some(ess),
            eves: Some(eves),
            variance,
            test_function,
            warning: overflowed.then(|| Warning {
                step: self.steps() - 1,
                reason: "the variance estimate is too large to hold in a number; raise method.particles"
                    .to_owned(),
            }),
            stopped: outcome.err(),
            ..Estimates::default()
        }
    }

    fn run_pairs(&self, settings: PairsSettings, random: Random) -> Estimates {
        let (mut run, mut logs) = (self.start_pairs(settings, random), Vec::new());
        let outcome = (0..self.steps()).try_for_each(|_| run.step().map(|log| logs.push(log)));
        Estimates { log_second_moment: Some(logs), stopped: outcome.err(), ..Estimates::default() }
    }

    fn run_multilevel(&self, settings: &MultilevelSettings, random: Random) -> Estimates {
        let mut run = self.start_multilevel(settings, settings.particles.len(), random);
        let mut steps = Vec::new();
        let outcome = (0..self.steps()).try_for_each(|_| run.step(|_| ()).map(|step| steps.push(step)));
        Estimates {
            mean: Some(steps.iter().map(|step| vec![step.mean]).collect()),
            mean_after_resampling: Some(steps.iter().map(|step| vec![step.mean_after_resampling]).collect()),
            negative_fraction: Some(steps.iter().map(|step| step.negative_fraction).collect()),
            signed_likelihood: steps.last().filter(|_| outcome.is_ok()).and_then(|step| step.likelihood),
            net_mass: Some(steps.iter().map(|step| step.net_mass).collect()),
            warning: steps.iter().position(|step| step.has_collapsed()).map(|step| Warning {
                step,
                reason: "the net mass fell to zero or below, so the estimates from here on cannot be trusted"
                    .to_owned(),
            }),
            stopped: outcome.err(),
            ..Estimates::default()
        }
    }
}
