//! Maximum likelihood by iterated filtering.

use super::filter::run_watched;
use super::learning::{read_filter, read_priors};
use super::{Algorithm, Effort, Given};
use crate::fields::{Fields, one_of, unexpected};
use crate::result::{Estimates, Exact, Profile, Search};
use crate::{Problem, Scene, SceneError};
use engine::Random;
use engine::diagnostics::{invalid_particles, of_fit};
use engine::fitting::{Curve, CurveKind, Fit, If2Settings, SearchEnd, aic};
use engine::model::Proposal;
use engine::run::Particles;
use std::collections::BTreeMap;

pub fn read(
    fields: &mut Fields,
    given @ Given { choice, model, .. }: Given,
) -> Result<If2Settings, SceneError> {
    let filter = read_filter(fields, model, 1000)?;
    let fittable: Vec<String> = choice.fittable().iter().map(|parameter| parameter.name.to_owned()).collect();
    let unknowns = read_names(fields, "unknowns", &fittable)?.unwrap_or_else(|| choice.usual_unknowns());
    let priors =
        fields.take("priors").filter(|priors| priors.as_object().is_none_or(|priors| !priors.is_empty()));
    Ok(If2Settings {
        filter,
        iterations: fields.count("iterations", 60, 1, 10_000)?,
        starts: fields.count("starts", 4, 1, 100)?,
        profile: read_names(fields, "profile", &unknowns)?.unwrap_or_default(),
        priors: priors.map(|priors| read_priors(Some(priors), given)).transpose()?.unwrap_or_default(),
        unknowns,
    })
}

/// Reads a list of some of the `allowed` names, and returns them in that order.
fn read_names(
    fields: &mut Fields,
    field: &str,
    allowed: &[String],
) -> Result<Option<Vec<String>>, SceneError> {
    let Some(value) = fields.take(field) else { return Ok(None) };
    let list = value
        .as_array()
        .ok_or_else(|| unexpected(fields.path(field), "a list of names of parameters", value))?;
    if let Some(index) = list.iter().position(|name| allowed.iter().all(|allowed| name != allowed)) {
        let wanted = match allowed {
            [] => "left out, since there is no parameter to choose".to_owned(),
            _ => one_of(allowed.iter().map(String::as_str)),
        };
        return Err(unexpected(format!("{}[{index}]", fields.path(field)), wanted, &list[index]));
    }
    Ok(Some(allowed.iter().filter(|&name| list.iter().any(|listed| listed == name)).cloned().collect()))
}

fn finite(number: f64) -> Option<f64> {
    number.is_finite().then_some(number)
}

fn by_name(fit: &Fit, values: &[f64]) -> BTreeMap<String, f64> {
    fit.settings.unknowns.iter().cloned().zip(values.iter().copied()).collect()
}

/// Returns `None` if there are no curves.
fn curves_by_name(fit: &Fit, curves: &[Curve], kind: CurveKind) -> Option<BTreeMap<String, Profile>> {
    let named = |curve: &Curve| {
        let (values, log_likelihood) =
            curve.points.iter().map(|point| (point.value, finite(point.log_likelihood))).unzip();
        let interval = (kind == CurveKind::Profile).then_some(curve.interval);
        (fit.settings.unknowns[curve.unknown].clone(), Profile { values, log_likelihood, interval })
    };
    (!curves.is_empty()).then(|| curves.iter().map(named).collect())
}

/// Returns the same data, with the model at these values of the unknowns.
fn problem_at(problem: &Problem, fit: &Fit, values: &[f64]) -> Option<Problem> {
    let model = problem
        .scene
        .model
        .with(fit.settings.unknowns.iter().map(String::as_str).zip(values.iter().copied()))?;
    let (built, scene) = (model.build().ok()?, Scene { model, ..problem.scene.clone() });
    Some(Problem { scene, model: built, watcher: None, ..problem.clone() })
}

fn has_predictions(scene: &Scene) -> bool {
    scene.diagnostics || scene.forecast.is_some()
}

impl Algorithm for If2Settings {
    fn title(&self) -> &'static str {
        "iterated filtering"
    }

    fn proposal(&self) -> Proposal {
        self.filter.proposal
    }

    fn effort(&self) -> Effort {
        Effort::new(self.filter.particles.largest(), self.iterations * (self.starts + 6 * self.profile.len()))
    }

    fn run(&self, problem: &Problem, random: Random) -> Estimates {
        let fit = problem.fit(self, random.clone());
        let (fitted, invalid) = match fit.run(&problem.team, &|done, all| problem.report_progress(done, all))
        {
            Ok(outcome) => outcome,
            Err(stopped) => return Estimates::stopped(stopped),
        };
        let (maximum, evaluation) = (&fitted.maximum, &fitted.maximum.evaluation);
        let at_estimate =
            problem_at(problem, &fit, &maximum.values).filter(|_| has_predictions(&problem.scene));
        let filter = self.filter.with_particles(Particles::Constant(maximum.particles));
        let predicted = at_estimate
            .map(|problem| run_watched(&filter, &problem, random, &mut |_| ()))
            .unwrap_or_default();
        let search = |end: &SearchEnd| Search {
            start: by_name(&fit, &end.start),
            estimate: by_name(&fit, &end.values),
            log_likelihood: finite(end.evaluation.log_likelihood),
            log_likelihood_error: finite(end.evaluation.error),
        };
        Estimates {
            estimate: Some(by_name(&fit, &maximum.values)),
            log_likelihood: Some(evaluation.log_likelihood),
            log_likelihood_error: Some(evaluation.error),
            aic: Some(aic(evaluation.log_likelihood, self.unknowns.len())),
            conditional_log_likelihood: Some(evaluation.conditional.clone()),
            searches: Some(fitted.searches.iter().map(search).collect()),
            slice: curves_by_name(&fit, &fitted.slices, CurveKind::Slice),
            profile: curves_by_name(&fit, &fitted.profiles, CurveKind::Profile),
            ..predicted
        }
        .warn(of_fit(&fit, &fitted))
        .warn(invalid_particles(&invalid).filter(|_| !has_predictions(&problem.scene)))
    }

    fn parts(&self) -> usize {
        self.starts.max(2 * self.profile.len())
    }

    fn exact(&self, problem: &Problem) -> Option<Exact> {
        let fit = problem.fit(self, problem.stream(0));
        let maximum = match fit.exact_maximum() {
            Ok(maximum) => maximum,
            Err(why) => {
                let no_maximum =
                    Some(format!("{why} The other exact answers are at the model's own values."));
                return Some(Exact { no_maximum, ..Exact::of_filter(problem)? });
            }
        };
        let at_maximum = problem_at(problem, &fit, &maximum.values)?;
        let arms = fit.arms(CurveKind::Profile);
        let curve = |arms: &[engine::fitting::ArmSpec]| {
            fit.exact_curve(&maximum, CurveKind::Profile, arms[0].unknown)
        };
        Some(Exact {
            estimate: Some(by_name(&fit, &maximum.values)),
            maximum: Some(maximum.log_likelihood),
            profile: curves_by_name(
                &fit,
                &arms.chunks(2).filter_map(curve).collect::<Vec<_>>(),
                CurveKind::Profile,
            ),
            ..Exact::of_solution(&at_maximum, &at_maximum.solve_exactly(None))?
        })
    }
}
