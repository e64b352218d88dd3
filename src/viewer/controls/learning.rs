//! The controls of the methods that learn parameters.

use super::scene::PARTICLES;
use super::{Controls, Group, Input};
use crate::Resampling;
use crate::inference::{Prior, PriorFamily, Unknown};
use crate::model::parameters::Slider;
use crate::named::Named;
use crate::scene::{Data, FilterSettings, Method, Problem};

/// Owns up to a prior that was made from the very value that is to be learnt.
fn prior_hint(problem: &Problem, name: &str, prior: Prior) -> Option<&'static str> {
    let is_simulated = matches!(problem.scene.data, Data::Simulate { .. });
    prior.is_centred_on(problem.scene.model.parameter(name).value).then_some(if is_simulated {
        "Centred on the true value, which made this data. A real study would not know it."
    } else {
        "Centred on the model's own value. Set it from what you know."
    })
}

impl Controls {
    pub(super) fn add_learning(
        &mut self,
        problem: &Problem,
        filter: &FilterSettings,
        unknowns: &[Unknown],
        is_study: bool,
    ) {
        let label = if problem.scene.method.pmmh().is_some() { "Particles N" } else { "Particles N_{x}" };
        self.add(
            Group::Method,
            "method.particles",
            label,
            Input::count(filter.particles.most(), Slider { high: 10_000.0, ..PARTICLES }),
        );
        match &problem.scene.method {
            _ if is_study => {}
            Method::Pmmh(settings) => {
                self.add(
                    Group::Method,
                    "method.iterations",
                    "Iterations kept",
                    Input::count(settings.iterations, Slider::log(100.0, 100_000.0)),
                );
                self.add(
                    Group::Method,
                    "method.burnIn",
                    "Burn-in",
                    Input::count(settings.burn_in, Slider::linear(0.0, 2000.0)),
                );
                self.add(
                    Group::Method,
                    "method.stepSize",
                    "Step, in prior sds",
                    Input::number(settings.step_size, Slider::log(0.01, 5.0)),
                );
                self.add(
                    Group::Method,
                    "method.adapt",
                    "Adapt it during burn-in",
                    Input::Switch { value: settings.adapt },
                );
            }
            Method::Smc2(settings) => {
                self.add(
                    Group::Method,
                    "method.thetaParticles",
                    "Particles N_{θ}",
                    Input::count(settings.theta_particles, Slider::log(10.0, 10_000.0)),
                );
                self.add(
                    Group::Method,
                    "method.exchangeBelow",
                    "Double N_{x} below",
                    Input::number(settings.exchange_below, Slider::linear(0.0, 0.5)),
                )
                .hint = Some("this acceptance rate");
                self.add(
                    Group::More,
                    "method.moves",
                    "PMMH moves",
                    Input::count(settings.moves, Slider::linear(1.0, 10.0)),
                );
            }
            _ => {}
        }
        self.add(
            Group::More,
            "method.proposal",
            "Proposal",
            Input::named(filter.proposal, problem.description.proposals),
        );
        self.add(
            Group::More,
            "method.resampling",
            "Resampling",
            Input::named(filter.resampling, Resampling::ALL),
        );
        self.add(
            Group::More,
            "method.essThreshold",
            "ESS threshold",
            Input::number(filter.ess_threshold, Slider::linear(0.0, 1.0)),
        );
        for (rank, parameter) in problem.scene.model.learnable().into_iter().enumerate() {
            let (name, unknown) =
                (parameter.name, unknowns.iter().find(|unknown| unknown.name == parameter.name));
            self.add(
                if rank < 3 || unknown.is_some() { Group::Unknowns } else { Group::More },
                format!("unknown.{name}"),
                format!("{} is unknown", parameter.label),
                Input::Switch { value: unknown.is_some() },
            );
            let Some(Unknown { prior, .. }) = unknown else { continue };
            self.add(
                Group::Unknowns,
                format!("prior.{name}"),
                "Its prior",
                Input::choice(prior.family, PriorFamily::ALL.iter().map(|&family| (family, family.title()))),
            )
            .hint = prior_hint(problem, name, *prior);
            for (place, (label, _)) in prior.family.numbers().into_iter().enumerate() {
                self.add(
                    Group::Unknowns,
                    format!("method.priors.{name}.{}[{place}]", prior.family.name()),
                    label,
                    Input::number(prior.numbers[place], None),
                );
            }
        }
    }

    /// Which unknowns are drawn, where there are too many to draw at once.
    pub(super) fn add_axes(&mut self, setup: &crate::viewer::Setup, unknowns: &[Unknown]) {
        let (options, is_study) = (&setup.options, setup.options.study.is_some());
        let labels =
            || unknowns.iter().map(|unknown| setup.scene.model.parameter(&unknown.name).label).enumerate();
        let [across, up] = options.axes(unknowns.len());
        if unknowns.len() > 2 || (is_study && unknowns.len() > 1) {
            self.add(
                Group::Display,
                "options.across",
                if is_study { "Along" } else { "Across" },
                Input::choice(across, labels()),
            );
        }
        if unknowns.len() > 2 && !is_study {
            self.add(
                Group::Display,
                "options.up",
                "Up",
                Input::choice(up, labels().filter(|&(unknown, _)| unknown != across)),
            );
        }
    }
}
