//! The warnings that come from comparing a run with the exact answers.

use crate::result::{Estimates, Exact};
use crate::{Method, Problem};
use engine::diagnostics::{Comparison, Diagnostic, below_maximum, misleading_ess, of_target};

/// A number for each step and component.
type Table<T> = [Vec<T>];

/// Lists the step, the estimate, and the exact mean and sd, for each step and component that has them all.
fn paired<'a, T: Copy + Into<Option<f64>>>(
    found: Option<&'a Table<T>>,
    exact: Option<(&'a Table<f64>, &'a Table<f64>)>,
) -> impl Iterator<Item = (usize, f64, f64, f64)> {
    let (means, sds) = exact.unwrap_or_default();
    let steps = found.unwrap_or_default().iter().zip(means.iter().zip(sds)).enumerate();
    steps.flat_map(|(step, (found, (means, sds)))| {
        let components = found.iter().zip(means.iter().zip(sds));
        components.filter_map(move |(&found, (&mean, &sd))| Some((step, found.into()?, mean, sd)))
    })
}

pub(crate) fn against_exact(problem: &Problem, run: &Estimates, exact: &Exact) -> Vec<Diagnostic> {
    if problem.unbiased_log_estimate(run) > exact.highest_credible() {
        // The estimate refutes the exact answer, which is therefore withheld.
        return Vec::new();
    }
    if let Method::If2(_) = problem.scene.method {
        let found = run.log_likelihood.zip(run.log_likelihood_error).zip(exact.maximum);
        return found
            .and_then(|((log, error), maximum)| below_maximum(log, error, maximum))
            .into_iter()
            .collect();
    }
    let log_likelihoods = run.log_likelihood.map(|found| (found, exact.log_likelihood));
    if problem.scene.model.target().is_some() {
        let weights = exact.weights.unwrap_or_default();
        let misleading = match (&problem.scene.method, run.ess.as_deref()) {
            (Method::Importance(settings), Some(&[ess])) => {
                misleading_ess(ess, settings.particles, weights.ess_limit)
            }
            _ => None,
        };
        let far = Comparison::default().log_constant(log_likelihoods).diagnostic();
        return [of_target(weights.has_infinite_variance), misleading, far].into_iter().flatten().collect();
    }
    let unknowns = run
        .posterior
        .iter()
        .flatten()
        .filter_map(|(name, &found)| Some((name.as_str(), found, *exact.posterior.as_ref()?.get(name)?)));
    let comparison = Comparison::default()
        .posterior(unknowns)
        .log_evidence(run.log_evidence.zip(exact.log_evidence))
        .log_likelihood(log_likelihoods, problem.steps())
        .means(paired(run.mean.as_deref(), Some((&exact.mean, &exact.sd))))
        .means(paired(
            run.smoothed_mean.as_deref(),
            exact.smoothed_mean.as_deref().zip(exact.smoothed_sd.as_deref()),
        ));
    comparison.diagnostic().into_iter().collect()
}
