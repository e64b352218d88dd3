//! How fine a grid a typed model needs. A small filter finds where the state goes, and the lines are probed there.
//! It is only where refining starts: an answer still counts only when two grids agree.

use super::{Custom, Role};
use crate::model::Observations;
use crate::model::{Guided, Proposal};
use crate::random::{Purpose, Random};
use crate::{Filter, Resampling};
use std::rc::Rc;

const PARTICLES: usize = 96;
const MOST_STEPS: usize = 200;
const PROBES: usize = 6;

/// 1/width² of a line's density, as a function of the state that it is given.
fn sharpness(model: &Custom, role: Role, step: usize, state: f64, nudge: f64) -> Option<f64> {
    let (here, there) =
        (model.law_at(role, step, state)?.outline(), model.law_at(role, step, state + nudge)?.outline());
    // A change of scale bends the log density more than its slope alone says.
    Some(
        (((there.mean - here.mean) / here.sd).powi(2) + 12.0 * (there.sd / here.sd).ln().powi(2))
            / (nudge * nudge),
    )
    .filter(|value| value.is_finite())
}

/// `None` if the filter meets a fault.
pub fn estimate(model: &Custom, observations: &Observations) -> Option<f64> {
    let steps = observations.steps().min(MOST_STEPS);
    let own = Rc::new(Custom::new(model.lines.clone(), model.values.clone()));
    let problem = Guided::new(own, Rc::new(observations.first(steps)), Proposal::Bootstrap);
    let (mut filter, mut random) = (
        Filter::new(&[PARTICLES], Resampling::Systematic, 1.0).ok()?,
        Random::for_purpose(0, Purpose::Pilot),
    );
    let mut sharpnesses = Vec::new();
    for step in 0..steps {
        if let Err(stopped) = filter.step(&problem, &mut random) {
            // So few particles may all miss a narrow likelihood, which is no fault of the model's.
            (stopped.reason == crate::filter::ALL_ZERO).then_some(())?;
            break;
        }
        for particle in (0..PARTICLES).step_by(PARTICLES / PROBES) {
            let (state, parent) = (
                filter.states().component(0)[particle],
                filter.parents().map(|parents| parents.component(0)[particle]),
            );
            let width = model
                .law_at(
                    if step == 0 { Role::Initial } else { Role::Transition },
                    step,
                    parent.unwrap_or(0.0),
                )?
                .outline()
                .sd;
            let of = |role, step| sharpness(model, role, step, state, 1e-3 * width).unwrap_or(0.0);
            sharpnesses.push(width.powi(-2) + of(Role::Transition, step + 1) + of(Role::Observation, step));
        }
    }
    let [sharpest] = numbers::quantiles(&sharpnesses, [0.99]);
    let initial = model.law_at(Role::Initial, 0, 0.0)?.outline().sd;
    Some(sharpest.sqrt().recip().min(initial)).filter(|scale| scale.is_normal())
}
