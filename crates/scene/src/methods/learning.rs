//! What the methods that learn parameters share: an inner filter, priors and the exact posterior.

use super::{BEST_PROPOSAL, Given, read_proposal};
use crate::fields::{Fields, one_of, read_number, unexpected};
use crate::result::{Estimates, Exact};
use crate::{Problem, SceneError};
use engine::Resampling;
use engine::filter::MAX_PARTICLES;
use engine::inference::diagnostics::Mixing;
use engine::inference::{
    Moments, PosteriorTarget, Prior, PriorFamily, Unknown, by_name, exact_paths, posterior,
};
use engine::named::Named;
use engine::reduction::Reduction;
use engine::run::{FilterSettings, Particles};
use models::BuiltModel;
use models::parameters::Allowed;
use serde_json::Value;

pub const MAX_ITERATIONS: usize = 200_000;
/// The word that stands in place of a prior to give a parameter its default prior.
pub const DEFAULT_PRIOR: &str = "default";

pub fn need_data(model: &BuiltModel) -> Result<(), SceneError> {
    let refusal = || {
        SceneError::new("model.name", "must be a model with data, so that its parameters can be estimated")
    };
    model.describe().has_data.then_some(()).ok_or_else(refusal)
}

/// Reads the inner filter. Only the likelihood matters here, so the scheme that estimates it best is the default.
pub fn read_filter(
    fields: &mut Fields,
    model: &BuiltModel,
    particles: usize,
) -> Result<FilterSettings, SceneError> {
    const SCHEMES: [Resampling; 4] =
        [Resampling::Systematic, Resampling::Multinomial, Resampling::Stratified, Resampling::Residual];
    need_data(model)?;
    Ok(FilterSettings {
        particles: Particles::Constant(fields.count("particles", particles, 2, MAX_PARTICLES)?),
        proposal: read_proposal(fields, model, BEST_PROPOSAL)?,
        resampling: fields.among("resampling", &SCHEMES, Resampling::name)?,
        ess_threshold: fields.number("essThreshold", 1.0, Allowed::From(0.0, 1.0))?,
        reduction: Reduction::None,
    })
}

/// Reads the priors, in the order of the model's parameters. By default only the first parameter is unknown.
pub fn read_priors(
    value: Option<&Value>,
    Given { choice, data, .. }: Given,
) -> Result<Vec<Unknown>, SceneError> {
    let (mut fields, mut unknowns) = (Fields::new("method.priors", value)?, Vec::new());
    for parameter in choice.learnable().into_iter().take(if value.is_some() { usize::MAX } else { 1 }) {
        let prior = match fields.take(parameter.name) {
            Some(prior) if prior != DEFAULT_PRIOR => read_prior(fields.path(parameter.name), prior)?,
            None if value.is_some() => continue,
            _ => parameter.default_prior(data.largest()),
        };
        unknowns.push(Unknown { name: parameter.name.to_owned(), prior });
    }
    fields.finish()?;
    if unknowns.is_empty() {
        Err(SceneError::new("method.priors", "must name at least one unknown parameter"))
    } else {
        Ok(unknowns)
    }
}

fn read_prior(path: String, value: &Value) -> Result<Prior, SceneError> {
    let is_lone = value.as_object().is_some_and(|object| object.len() == 1);
    let Some(&family) = PriorFamily::ALL.iter().find(|family| is_lone && value.get(family.name()).is_some())
    else {
        let names = one_of(PriorFamily::ALL.iter().map(|family| family.name()));
        return Err(SceneError::new(
            path,
            format!("must be \"{DEFAULT_PRIOR}\", or be like {{\"uniform\": [0, 1]}}, with {names}"),
        ));
    };
    let (path, list, [first, second]) =
        (format!("{path}.{}", family.name()), &value[family.name()], family.numbers());
    let Some([a, b]) = list.as_array().map(Vec::as_slice) else {
        return Err(unexpected(path, format!("[{}, {}]", first.0, second.0), list));
    };
    let numbers = [
        read_number(|| format!("{path}[0]"), a, first.1)?,
        read_number(|| format!("{path}[1]"), b, second.1)?,
    ];
    let prior = Prior { family, numbers };
    // Each number is allowed, so only a uniform prior with its ends in the wrong order can fail here.
    if !prior.is_valid() {
        return Err(SceneError::new(path, "must run from a lower number to a higher one"));
    }
    Ok(prior)
}

/// Adds a chain's kept values to `rest`, with what they say of the posterior and of how well it mixed.
pub fn of_chain(
    PosteriorTarget { domains, unknowns, .. }: &PosteriorTarget,
    kept: Vec<Vec<f64>>,
    chains: usize,
    rest: Estimates,
) -> Estimates {
    let diagnostics = engine::diagnostics::of_chain(
        domains,
        unknowns,
        &kept.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        chains,
    );
    Estimates {
        mixing: Some(by_name(unknowns, kept.iter().map(|values| Mixing::of(values, chains)))),
        posterior: Some(by_name(unknowns, kept.iter().map(|values| Moments::of(values)))),
        chain: Some(by_name(unknowns, kept)),
        ..rest
    }
    .warn(diagnostics)
}

pub fn exact_with_posterior(problem: &Problem, target: &PosteriorTarget) -> Option<Exact> {
    let (exact, learnt) = (Exact::of_filter(problem)?, posterior(target, &[problem.steps() - 1]));
    let paths = learnt
        .as_ref()
        .ok()
        .filter(|_| problem.scene.method.algorithm().smooths())
        .and_then(|learnt| exact_paths(target, learnt));
    Some(Exact {
        no_posterior: learnt.as_ref().err().cloned(),
        log_evidence: learnt.as_ref().ok().and_then(|learnt| learnt.log_evidences.last().copied()),
        posterior: learnt.ok().map(|learnt| by_name(&target.unknowns, learnt.moments)),
        ..exact.with_smoothed(paths)
    })
}
