//! The methods that are a filter with less variance: `rao-blackwell`, `twisted` and `sqmc`.

use super::Given;
use crate::fields::{Fields, read_number};
use crate::{Scene, SceneError};
use engine::Resampling;
use engine::filter::MAX_PARTICLES;
use engine::model::{MAX_STEPS, Proposal};
use engine::reduction::{MAX_POINTS, Reduction, Twisting};
use engine::run::{FilterSettings, Particles};
use engine::variance::{Form, TestFunction};
use models::parameters::Allowed;
use numbers::text::count;

/// The most fits of a twist in one pass over the data, which take some seconds.
const MAX_FITS: usize = 2_000_000;

/// Reads the reduction that `field` names, with its own fields, and checks that it can run the model.
pub fn read_reduction(
    fields: &mut Fields,
    field: &str,
    given: Given,
    particles: usize,
) -> Result<Reduction, SceneError> {
    let reduction = match fields.among(field, &Reduction::ALL, Reduction::name)? {
        Reduction::Twisted(usual) => Reduction::Twisted(Twisting {
            look_ahead: read_look_ahead(fields, given.steps)?,
            refits: fields.count("refits", usual.refits, 0, 20)?,
        }),
        Reduction::Sqmc if particles > MAX_POINTS => {
            let problem = format!(
                "must be at most {} for SQMC, which is the number of Sobol points",
                count(MAX_POINTS)
            );
            return Err(SceneError::new(fields.path("particles"), problem));
        }
        other => other,
    };
    match reduction.obstacle(&*given.model.state_space_for(reduction)) {
        Some(why) => Err(SceneError::new(
            fields.path(field),
            format!("cannot be \"{}\" for this model, because {why}", reduction.name()),
        )),
        None => Ok(reduction),
    }
}

fn read_look_ahead(fields: &mut Fields, steps: usize) -> Result<Option<usize>, SceneError> {
    let Some(value) = fields.take("lookAhead").filter(|&value| value != Twisting::ALL) else {
        return Ok(None);
    };
    let ahead = read_number(|| fields.path("lookAhead"), value, Allowed::Whole(0.0, MAX_STEPS as f64))
        .map_err(|error| {
            SceneError::new(error.field, format!("must be \"{}\", or else {}", Twisting::ALL, error.problem))
        })? as usize;
    match ahead.saturating_mul(steps.saturating_sub(ahead)) <= MAX_FITS {
        true => Ok(Some(ahead)),
        false => Err(SceneError::new(
            fields.path("lookAhead"),
            format!(
                "must be at most {} for this many steps, or be \"{}\"",
                count(MAX_FITS / steps),
                Twisting::ALL
            ),
        )),
    }
}

pub fn read(fields: &mut Fields, given: Given) -> Result<FilterSettings, SceneError> {
    let particles = fields.count("particles", 1000, 2, MAX_PARTICLES)?;
    let reduction = read_reduction(fields, "name", given, particles)?;
    // The first coordinate of Sobol points is stratified, and SQMC resamples with it at every step.
    let (resampling, ess_threshold) = match reduction {
        Reduction::Sqmc => (Resampling::Stratified, 1.0),
        _ => (fields.choice("resampling")?, fields.number("essThreshold", 1.0, Allowed::From(0.0, 1.0))?),
    };
    Ok(FilterSettings {
        particles: Particles::Constant(particles),
        proposal: Proposal::Bootstrap,
        resampling,
        ess_threshold,
        reduction,
    })
}

/// Refuses the variance estimates that would describe something other than the state.
pub fn check_variance(reduction: Reduction, scene: &Scene) -> Result<(), SceneError> {
    let Some(variance) = scene.variance.filter(|_| reduction != Reduction::None) else { return Ok(()) };
    if variance.form == Form::Predictive {
        return Err(SceneError::new(
            "variance.form",
            format!("must be \"filter\" for {}", reduction.title()),
        ));
    }
    match reduction == Reduction::RaoBlackwell && variance.function != TestFunction::Identity {
        true => Err(SceneError::new(
            "variance.function",
            format!("must be \"x\" for {}, whose particles hold Kalman means", reduction.title()),
        )),
        false => Ok(()),
    }
}
