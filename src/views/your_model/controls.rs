//! The controls that every step has: the choice of step and picture, the model, and the table of its parameters.

use super::options::{Options, StepName};
use super::texts::{write_prior, write_range};
use crate::display::{Controls, EDITOR, FOCUS, Group, Input, ModelOffer, PARTICLES, Panel, RANGES};
use engine::Resampling;
use engine::fitting::If2Settings;
use engine::model::MAX_SERIES;
use engine::named::Named;
use models::parameters::Slider;
use scene::Problem;

pub fn add_steps(controls: &mut Controls, step: StepName, pictures: &[Panel], picture: Panel) {
    use StepName::*;
    let steps = [Data, Model, Simulate, Filter, Fit, Check, Forecast, Compare];
    controls.add(Group::Display, "options.step", "Step", Input::named(step, &steps));
    if pictures.len() > 1 {
        let choices = pictures.iter().map(|panel| (panel.name, panel.title));
        controls.add(Group::Display, "options.shown", "Picture", Input::choice(picture.name, choices));
    }
}

pub fn add_series(controls: &mut Controls, problem: &Problem, options: &Options) {
    let names = &problem.description.observations;
    if names.len() > 1 {
        let choices = names.iter().take(MAX_SERIES).enumerate();
        controls.add(
            Group::Tools,
            "options.series",
            "Series",
            Input::choice(options.series_in(problem), choices),
        );
    }
}

pub fn add_keep(controls: &mut Controls) {
    controls.add(Group::Tools, "kept.add", "Keep for comparison", Input::button(true));
}

pub fn add_model(controls: &mut Controls, problem: &Problem, settings: &If2Settings) {
    let offer = ModelOffer { suits: |entry| entry.has_data, sliders_in_sight: usize::MAX, ..ModelOffer::ANY };
    controls.add_source(problem, offer);
    // The editor is always open, the table has the ranges, and the data is kept without being asked.
    controls
        .0
        .retain(|control| ![EDITOR, RANGES, "data.keep"].iter().any(|path| control.path.starts_with(path)));
    controls
        .0
        .iter_mut()
        .filter(|control| control.path == FOCUS)
        .for_each(|control| control.group = Group::Data);
    add_parameter_rows(controls, problem, settings);

    let filter = &settings.filter;
    let particles =
        Input::count(filter.particles.largest(), Slider { low: 10.0, high: 100_000.0, ..PARTICLES });
    controls.add(Group::Method, "method.particles", "Particles N", particles);
    controls.add(
        Group::Method,
        "method.starts",
        "Searches",
        Input::count(settings.starts, Slider::linear(1.0, 20.0)),
    );
    let passes = Input::count(settings.iterations, Slider::log(10.0, 500.0));
    controls.add(Group::Method, "method.iterations", "Passes in each search", passes);
    controls.add(
        Group::Method,
        "method.proposal",
        "Proposal",
        Input::named(filter.proposal, problem.description.proposals),
    );
    controls.add(
        Group::More,
        "method.resampling",
        "Resampling",
        Input::named(filter.resampling, Resampling::ALL),
    );
}

/// Adds each parameter's range, whether to fit it, and its prior.
fn add_parameter_rows(controls: &mut Controls, problem: &Problem, settings: &If2Settings) {
    let model = &problem.scene.model;
    for parameter in model.fittable() {
        let (name, label) = (parameter.name, parameter.label);
        let given = model.custom().map(|custom| {
            custom
                .program
                .parameters
                .iter()
                .position(|other| other == name)
                .and_then(|index| custom.given_range(index))
        });
        let (value, placeholder) =
            (given.flatten().map(write_range).unwrap_or_default(), write_range(parameter.range));
        let range = Input::Text { value, placeholder, is_fixed: given.is_none() };
        controls.add(Group::Unknowns, format!("range.{name}"), format!("Range of {label}"), range);
        let is_unknown = settings.unknowns.iter().any(|unknown| unknown == name);
        controls.add(
            Group::Unknowns,
            format!("unknown.{name}"),
            format!("Fit {label}"),
            Input::Switch { value: is_unknown },
        );
        if is_unknown {
            let chosen = settings.priors.iter().find(|unknown| unknown.name == name);
            let value = chosen.map(|unknown| write_prior(unknown.prior)).unwrap_or_default();
            let prior =
                Input::Text { value, placeholder: write_prior(problem.default_prior(name)), is_fixed: false };
            controls.add(Group::Unknowns, format!("prior.{name}"), format!("Prior of {label}"), prior);
        }
    }
}
