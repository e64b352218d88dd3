//! The controls of a filter.

use crate::display::{Controls, Group, Input, ModelOffer, PARTICLES, Setup};
use engine::Resampling;
use engine::model::Proposal;
use engine::model::parameters::Slider;
use engine::named::Named;
use engine::run::FilterSettings;
use scene::Problem;

pub fn add_filter_controls(controls: &mut Controls, problem: &Problem, settings: &FilterSettings) {
    add_filter(controls, settings, problem.description.proposals);
    controls.add_source(problem, ModelOffer::ANY);
}

pub fn add_pin(controls: &mut Controls, setup: &Setup) {
    controls.add(Group::Tools, "pinned", "Pin to compare", Input::toggle(setup.pinned.is_some()));
}

fn add_filter(controls: &mut Controls, settings: &FilterSettings, proposals: &[Proposal]) {
    let varies = settings.particles.as_slice().len() > 1;
    controls
        .add(
            Group::Method,
            "method.particles",
            "Particles N",
            Input::count(settings.particles.mean().round() as usize, PARTICLES),
        )
        .hint = varies.then_some("The mean over the steps. Changing it makes them all equal.");
    controls.add(Group::Method, "method.proposal", "Proposal", Input::named(settings.proposal, proposals));
    controls.add(
        Group::Method,
        "method.resampling",
        "Resampling",
        Input::named(settings.resampling, Resampling::ALL),
    );
    let threshold =
        Input::Number { value: settings.ess_threshold, whole: false, slider: Some(Slider::linear(0.0, 1.0)) };
    controls.add(Group::Method, "method.essThreshold", "ESS threshold", threshold).hint =
        Some(match settings.ess_threshold {
            0.0 => "never resample",
            1.0 => "resample at every step",
            _ => "resample below this share of N",
        });
}
