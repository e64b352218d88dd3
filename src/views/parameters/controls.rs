//! The controls of the methods that learn parameters.

use super::snapshot::symbol_of;
use crate::display::{Controls, Group, Input, ModelOffer, PARTICLES, Setup};
use engine::Resampling;
use engine::inference::{Prior, PriorFamily, Unknown};
use engine::named::Named;
use engine::reduction::Reduction;
use engine::run::FilterSettings;
use models::parameters::Slider;
use scene::{Data, Problem};

/// Returns a hint if the prior is centred on the model's value of the parameter that is being estimated.
fn prior_hint(problem: &Problem, name: &str, prior: Prior) -> Option<&'static str> {
    let is_simulated = matches!(problem.scene.data, Data::Simulate { .. });
    problem.scene.model.parameter(name).is_centre_of(prior).then_some(if is_simulated {
        "The prior is centred on the true value, which generated this data. In a real study, that value is unknown."
    } else {
        "The prior is centred on the value in the model. Change it to express what you know."
    })
}

pub fn add_method_choice(controls: &mut Controls, name: &str) {
    controls.add(
        Group::Display,
        "method.name",
        "Method",
        Input::choice(name, [("pmmh", "PMMH"), ("particle-gibbs", "Particle Gibbs"), ("smc2", "SMC²")]),
    );
}

pub fn add_particles(controls: &mut Controls, label: &str, filter: &FilterSettings) {
    let input = Input::count(filter.particles.largest(), Slider { high: 10_000.0, ..PARTICLES });
    controls.add(Group::Method, "method.particles", label, input);
}

fn add_inner_filter(controls: &mut Controls, problem: &Problem, filter: &FilterSettings) {
    if problem.scene.method.name() == "pmmh" {
        controls.add_reduction(problem, filter.reduction);
    }
    match filter.reduction {
        Reduction::Sqmc => return,
        Reduction::None => {
            controls.add(
                Group::More,
                "method.proposal",
                "Proposal",
                Input::named(filter.proposal, problem.description.proposals),
            );
        }
        _ => {}
    }
    controls.add(
        Group::More,
        "method.resampling",
        "Resampling",
        Input::named(filter.resampling, Resampling::ALL),
    );
    controls.add(
        Group::More,
        "method.essThreshold",
        "ESS threshold",
        Input::number(filter.ess_threshold, Slider::linear(0.0, 1.0)),
    );
}

/// Adds controls for the inner filter (if given), the unknowns and their priors, the model and the data.
pub fn add_learning(
    controls: &mut Controls,
    problem: &Problem,
    filter: Option<&FilterSettings>,
    unknowns: &[Unknown],
) {
    filter.into_iter().for_each(|filter| add_inner_filter(controls, problem, filter));
    for (rank, parameter) in problem.scene.model.learnable().into_iter().enumerate() {
        let (name, unknown) =
            (parameter.name, unknowns.iter().find(|unknown| unknown.name == parameter.name));
        controls
            .add(
                if rank < 3 || unknown.is_some() { Group::Unknowns } else { Group::More },
                format!("unknown.{name}"),
                format!("{} is unknown", parameter.label),
                Input::Switch { value: unknown.is_some() },
            )
            .hint = unknown.is_none().then_some("It is fixed at the model's value.");
        let Some(Unknown { prior, .. }) = unknown else { continue };
        controls
            .add(
                Group::Unknowns,
                format!("prior.{name}"),
                format!("Prior of {}", symbol_of(parameter.label)),
                Input::choice(prior.family, PriorFamily::ALL.iter().map(|&family| (family, family.title()))),
            )
            .hint = prior_hint(problem, name, *prior);
        for (place, (label, _)) in prior.family.numbers().into_iter().enumerate() {
            controls.add(
                Group::Unknowns,
                format!("method.priors.{name}.{}[{place}]", prior.family.name()),
                label,
                Input::number(prior.numbers[place], None),
            );
        }
    }
    // The model's sliders are not shown at first, to leave room for the priors.
    controls.add_source(
        problem,
        ModelOffer { suits: |entry| entry.has_data, sliders_in_sight: 0, ..ModelOffer::ANY },
    );
}

/// Adds the choice of the unknown on one axis, excluding `taken`.
pub fn add_axis(
    controls: &mut Controls,
    setup: &Setup,
    unknowns: &[Unknown],
    (path, label): (&str, &str),
    chosen: usize,
    taken: Option<usize>,
) {
    let labels = unknowns.iter().map(|unknown| setup.scene.model.parameter(&unknown.name).label).enumerate();
    controls.add(
        Group::Display,
        path,
        label,
        Input::choice(chosen, labels.filter(|&(unknown, _)| Some(unknown) != taken)),
    );
}

/// Adds the choice of the two unknowns to draw, if there are more than two.
pub fn add_axes(controls: &mut Controls, setup: &Setup, unknowns: &[Unknown], [across, up]: [usize; 2]) {
    if unknowns.len() > 2 {
        add_axis(controls, setup, unknowns, ("options.across", "Horizontal axis"), across, None);
        add_axis(controls, setup, unknowns, ("options.up", "Vertical axis"), up, Some(across));
    }
}
