//! The nonlinear growth model of Gordon, Salmond & Smith (1993), whose observations cannot distinguish x from −x.
//!
//! X_t ~ N(x/2 + 25x/(1 + x²) + 8·cos(1.2t), σ_x²) with x = X_{t−1}, and Y_t ~ N(X_t²/20, σ_y²).

use super::gaussian_moves;
use super::transitions::log_each_transition;
use crate::model::{BuiltModel, Model, ModelEntry, Needs, Typed};
use crate::parameters::{Parameter, Slider};
use engine::model::{
    Capabilities, Description, Distribution, GridResolution, GuidedProposal, Normal, ObservationSampler,
    Observations, Proposal, ScalarTransition, StateSpace, Step, TransitionDensity,
};
use engine::{Cloud, Random};

pub static ENTRY: ModelEntry = ModelEntry {
    name: "growth",
    title: "Nonlinear growth",
    has_data: true,
    parameters: &[
        Parameter::positive("stateSd", "State sd σ_{x}", 3.162_277_660_168_379_5, Slider::log(0.3, 10.0)),
        Parameter::positive("obsSd", "Noise sd σ_{y}", 1.0, Slider::log(0.2, 10.0)),
        Parameter::positive(
            "initialSd",
            "Initial sd σ_{0}",
            std::f64::consts::SQRT_2,
            Slider::log(0.3, 10.0),
        )
        .of_initial_state(),
    ],
    build: |values| {
        Ok(BuiltModel::new(Growth {
            state_sd: values.number("stateSd"),
            obs_sd: values.number("obsSd"),
            initial: Normal::new(0.0, values.number("initialSd")),
        }))
    },
    equations: |_| {
        vec![
            r"X_0 \sim \mathcal N(0,\ \sigma_0^2)",
            r"X_t \sim \mathcal N(m_t(X_{t-1}),\ \sigma_x^2)",
            r"m_t(x) = \tfrac x2 + \tfrac{25x}{1+x^2} + 8\cos 1.2t",
            r"Y_t \sim \mathcal N(X_t^2/20,\ \sigma_y^2)",
        ]
    },
    fitted: &[],
    needs: Needs::particles(2000, u64::MAX),
};

struct Growth {
    state_sd: f64,
    obs_sd: f64,
    initial: Normal,
}

fn observed(x: f64) -> f64 {
    x * x / 20.0
}

impl Growth {
    fn transition(&self, step: usize) -> impl Fn(f64) -> Normal {
        let forcing = 8.0 * (1.2 * step as f64).cos();
        move |x| Normal::new(x / 2.0 + 25.0 * x / (1.0 + x * x) + forcing, self.state_sd)
    }

    /// Conditions on y as if x²/20 were its tangent at the prior mean.
    fn linearised(&self, prior: Normal, step: Step) -> Normal {
        prior.given(prior.mean / 10.0, step.observation[0] - observed(prior.mean), self.obs_sd)
    }
}

impl StateSpace for Growth {
    fn describe(&self) -> Description {
        Description { proposals: &[Proposal::Bootstrap, Proposal::Linearised], ..Description::SCALAR }
    }

    fn sample_transition(
        &self,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        random: &mut Random,
    ) {
        gaussian_moves::sample_transition(self.initial, self.transition(step.index), parents, states, random);
    }

    fn log_likelihood(&self, step: Step, _: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        let peak = Normal::new(0.0, self.obs_sd).log_density(0.0);
        for (out, &x) in out.iter_mut().zip(states.component(0)) {
            let z = (step.observation[0] - observed(x)) / self.obs_sd;
            *out = peak - 0.5 * z * z;
        }
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            transition_density: Some(self),
            proposal: Some(self),
            observation_sampler: Some(self),
            scalar_transition: Some(self),
            grid: Some(self),
            ..Capabilities::NONE
        }
    }
}

impl TransitionDensity for Growth {
    fn log_transitions(&self, step: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        log_each_transition(parents, states, out, |parent, state| {
            parent.map_or(self.initial, |parent| self.transition(step.index)(parent[0])).log_density(state[0])
        });
    }
}

impl GuidedProposal for Growth {
    fn sample_proposal(
        &self,
        _: Proposal,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_ratios: &mut [f64],
        random: &mut Random,
    ) {
        let transition = self.transition(step.index);
        let prior =
            |particle| parents.map_or(self.initial, |parents| transition(parents.component(0)[particle]));
        gaussian_moves::sample_proposal(
            prior,
            |prior| self.linearised(prior, step),
            states.component_mut(0),
            log_ratios,
            random,
        );
    }
}

impl ObservationSampler for Growth {
    fn sample_observation(&self, _: Step, _: Option<&[f64]>, state: &[f64], random: &mut Random) -> Vec<f64> {
        vec![observed(state[0]) + self.obs_sd * random.normal()]
    }

    fn observation_distribution(&self, _: usize, _: Option<&[f64]>, state: &[f64]) -> Option<Distribution> {
        Some(Normal::new(observed(state[0]), self.obs_sd).into())
    }
}

impl ScalarTransition for Growth {
    fn distribution(&self, proposal: Proposal, step: Step, parent: Option<&[f64]>) -> Option<Distribution> {
        let prior = parent.map_or(self.initial, |parent| self.transition(step.index)(parent[0]));
        Some(Distribution::Normal(if proposal.uses(step) { self.linearised(prior, step) } else { prior }))
    }
}

impl GridResolution for Growth {
    fn finest_scale(&self, observations: &Observations) -> Option<f64> {
        // The transition's mean has slope 25.5 at 0, and the observation's is x/10.
        let farthest = (20.0 * (observations.largest() + 3.0 * self.obs_sd)).sqrt();
        Some((self.state_sd / 25.5).min(10.0 * self.obs_sd / farthest).min(self.initial.sd).min(0.2))
    }
}

impl Model for Growth {
    fn typed(&self) -> Option<Typed> {
        Some(Typed::new(
            [
                "Normal(0, sigma_0)",
                "Normal(x/2 + 25*x/(1 + x^2) + 8*cos(1.2*t), sigma_x)",
                "Normal(x^2/20, sigma_y)",
            ],
            vec![("sigma_0", self.initial.sd), ("sigma_x", self.state_sd), ("sigma_y", self.obs_sd)],
        ))
    }
}
