//! The controls of a filter.

use crate::display::{Controls, Group, Input, ModelOffer, PARTICLES, Setup, distinct};
use engine::Resampling;
use engine::named::Named;
use engine::reduction::{MAX_POINTS, Reduction};
use engine::run::FilterSettings;
use models::parameters::Slider;
use models::target::SamplerSettings;
use numbers::text::counted;
use scene::{Problem, Settings};

pub fn add_filter_controls(controls: &mut Controls, problem: &Problem, settings: &FilterSettings) {
    if problem.scene.recorded().is_some() {
        return super::recorded::add_controls(controls, problem);
    }
    match SamplerSettings::of(&problem.scene.method) {
        Some(sampler) => add_sampler(controls, sampler),
        None => add_filter(controls, settings, problem),
    }
    controls.add_source(problem, ModelOffer::ANY);
}

pub fn add_pin(controls: &mut Controls, setup: &Setup) {
    if setup.scene.recorded().is_none() || setup.pinned.is_some() {
        controls.add(Group::Tools, "pinned", "Pin to compare", Input::toggle(setup.pinned.is_some()));
    }
}

fn add_filter(controls: &mut Controls, settings: &FilterSettings, problem: &Problem) {
    let is_quasi = settings.reduction == Reduction::Sqmc;
    let slider = if is_quasi { Slider { high: MAX_POINTS as f64, ..PARTICLES } } else { PARTICLES };
    let varies = settings.particles.as_slice().len() > 1;
    controls
        .add(
            Group::Method,
            "method.particles",
            "Particles N",
            Input::count(settings.particles.mean().round() as usize, slider),
        )
        .hint = varies
        .then_some("This is the mean of N over the steps. If you change it, every step gets the same N.");
    if settings.reduction == Reduction::None {
        controls.add(
            Group::Method,
            "method.proposal",
            "Proposal",
            Input::named(settings.proposal, problem.description.proposals),
        );
    }
    controls.add_reduction(problem, settings.reduction);
    if is_quasi {
        return;
    }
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
            _ => "resample when ESS / N is below this value",
        });
}

/// Returns fixed exponents. The first steps are the shortest, since the distribution changes fastest there.
fn fixed_exponents(steps: usize) -> Vec<f64> {
    let rounded = |exponent: f64| format!("{exponent:.2e}").parse().unwrap_or(exponent);
    (0..=steps).map(|step| rounded((step as f64 / steps as f64).powi(3))).collect()
}

fn add_sampler(controls: &mut Controls, settings: &SamplerSettings) {
    let (filter, tempering) = (settings.filter(), &settings.tempering);
    controls.add(
        Group::Method,
        "method.particles",
        "Particles N",
        Input::count(filter.particles.largest(), PARTICLES),
    );
    let ladders = [1, 3, 6, 12, 25, 50].map(fixed_exponents).into_iter().chain(tempering.exponents.clone());
    let label =
        |ladder: Vec<f64>| (Some(ladder.clone()), format!("Fixed, {}", counted(ladder.len() - 1, "step")));
    let ladders = [(None, "Adaptive".to_owned())].into_iter().chain(distinct(ladders).into_iter().map(label));
    controls.add(
        Group::Method,
        "method.exponents",
        "Schedule",
        Input::choice(tempering.exponents.clone(), ladders),
    );
    if tempering.exponents.is_none() {
        let share = Input::number(tempering.ess_share, Slider::linear(0.05, 0.95));
        controls.add(Group::Method, "method.essShare", "Share of ESS to keep", share);
    }
    controls.add(
        Group::Method,
        "method.moves",
        "Moves per step",
        Input::count(tempering.moves, Slider::linear(0.0, 20.0)),
    );
    controls.add(
        Group::More,
        "method.resampling",
        "Resampling",
        Input::named(filter.resampling, Resampling::ALL),
    );
}
