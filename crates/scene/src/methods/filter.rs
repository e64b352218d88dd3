//! The particle filter.

use super::{Algorithm, Effort, Given, PARTICLES, read_counts, read_proposal};
use crate::fields::{Fields, read_number, unexpected};
use crate::result::{Estimates, Exact, ExactFunction, ExactTerms};
use crate::{Problem, Scene, SceneError, check_tree};
use engine::diagnostics::{of_filter, of_variance};
use engine::model::Proposal;
use engine::prediction::{Checker, Member};
use engine::reduction::Reduction;
use engine::run::{FilterRun, FilterSettings, Particles};
use engine::variance::Form;
use engine::variance::allocation::over_particles;
use engine::{Phase, Random, Resampling, Stopped};
use models::parameters::Allowed;
use serde_json::Value;

pub fn read(fields: &mut Fields, Given { model, steps, .. }: Given) -> Result<FilterSettings, SceneError> {
    let particles = match fields.take("particles") {
        None => Particles::Constant(1000),
        Some(Value::Array(counts)) if counts.len() == steps || counts.len() == steps + 1 => {
            Particles::EachStep(read_counts(counts)?)
        }
        Some(list @ Value::Array(_)) => {
            return Err(unexpected(
                "method.particles",
                format!("a number, or a list of {steps}, one for each step"),
                list,
            ));
        }
        Some(count) => {
            Particles::Constant(read_number(|| fields.path("particles"), count, PARTICLES)? as usize)
        }
    };
    Ok(FilterSettings {
        particles,
        proposal: read_proposal(fields, model, "bootstrap")?,
        resampling: fields.choice("resampling")?,
        ess_threshold: fields.number("essThreshold", 1.0, Allowed::From(0.0, 1.0))?,
        reduction: Reduction::None,
    })
}

/// Runs the filter, and calls `observer` each time that the filter has been weighted.
pub fn run_watched(
    settings: &FilterSettings,
    problem: &Problem,
    random: Random,
    observer: &mut dyn FnMut(&FilterRun),
) -> Estimates {
    let (mut checker, mut checks) = (problem.scene.diagnostics.then(|| Checker::new(&random)), Vec::new());
    let mut run = problem.start_filter(settings, random.clone()).for_variance(problem.scene.variance);
    let (mut means, mut sds, mut ess, mut eves) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut origin = None;
    let outcome = (|| -> Result<(), Stopped> {
        for step in 0..problem.steps() {
            problem.report_progress(step, problem.steps());
            run.advance_to(Phase::Weighted)?;
            let (mean, sd) = run.moments()?;
            checks.extend(checker.as_mut().map(|checker| checker.check(&run)).transpose()?);
            observer(&run);
            means.push(mean.into_iter().map(Some).collect());
            sds.push(sd);
            ess.push(run.filter.ess());
            eves.push(run.filter.eve_count());
            if run.is_at_last_step() {
                break;
            }
            // A twisted filter's own weights are those with which it resamples.
            if matches!(settings.reduction, Reduction::Twisted(_)) {
                run.advance()?;
                ess[step] = run.filter.ess();
            }
        }
        origin =
            problem.scene.forecast.as_ref().map(|_| Member::of_filter(run.model.model.clone(), &run.filter));
        if problem.scene.variance.is_some_and(|variance| variance.form == Form::Predictive) {
            run.advance_to(Phase::Moved)?;
        }
        Ok(())
    })();
    let wanted = problem.scene.variance.filter(|_| outcome.is_ok());
    let assessment = wanted.and_then(|settings| run.assess(settings));
    let mut diagnostics = of_filter(&run.filter, ess.len().saturating_sub(1));
    diagnostics
        .extend(wanted.into_iter().flat_map(|settings| of_variance(&run, settings, assessment.as_ref())));
    let (variance, test_function) = assessment
        .map(|found| {
            let mut function = found.function;
            function.adaptive_lag = found.adaptive;
            (found.variance, function)
        })
        .unzip();
    let estimates = Estimates {
        log_likelihood: Some(if outcome.is_ok() { run.filter.log_likelihood() } else { f64::NEG_INFINITY }),
        mean: Some(means),
        sd: Some(sds),
        ess: Some(ess),
        eves: Some(eves),
        integrated: problem.integrated(),
        variance,
        test_function,
        stopped: outcome.err(),
        ..Estimates::default()
    }
    .warn(diagnostics)
    .with_forecast(problem, &random, || origin.into_iter().collect());
    if checker.is_some() { estimates.with_checks(&checks) } else { estimates }
}

impl Algorithm for FilterSettings {
    fn title(&self) -> &'static str {
        self.reduction.title()
    }

    fn proposal(&self) -> Proposal {
        self.proposal
    }

    fn effort(&self) -> Effort {
        Effort::new(self.particles.largest(), 1)
    }

    fn run(&self, problem: &Problem, random: Random) -> Estimates {
        run_watched(self, problem, random, &mut |_| ())
    }

    fn filter(&self) -> Option<&FilterSettings> {
        Some(self)
    }

    fn exact(&self, problem: &Problem) -> Option<Exact> {
        let solution = problem.solve_exactly(problem.scene.variance.filter(|_| self.has_exact_terms()));
        let exact = Exact::of_solution(problem, &solution)?;
        Some(Exact {
            test_function: solution.terms.as_ref().map(|terms| ExactFunction {
                mean: terms.mean,
                bias: over_particles(&terms.bias, |step| self.particles.at(step)),
            }),
            variance: solution.terms.map(|terms| terms.variance.map(|terms| ExactTerms { terms })),
            ..exact
        })
    }

    fn check(&self, scene: &Scene) -> Result<(), SceneError> {
        super::reduction::check_variance(self.reduction, scene)?;
        if scene.variance.is_none() || self.ess_threshold == 0.0 {
            return Ok(());
        }
        check_tree(self, scene.data.steps() + 1, self.resampling == Resampling::Multinomial)
    }
}
