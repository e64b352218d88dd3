//! The scalar linear Gaussian model, or AR(1) plus noise: X_t ~ N(ρ·X_{t−1}, σ_x²) and Y_t ~ N(X_t, σ_y²).

use super::gaussian_moves;
use crate::levels::{Accuracy, Multilevel, level_fractions};
use crate::model::{BuiltModel, Model, ModelEntry, Needs, Typed};
use crate::parameters::{Allowed, Applies, Parameter, Slider};
use engine::model::{
    Capabilities, Description, Distribution, GridResolution, GuidedProposal, Levels, LinearForm,
    LinearSystem, LookAhead, Normal, ObservationSampler, Observations, Proposal, ScalarTransition,
    StateSpace, Step, TransitionDensity,
};
use engine::{Cloud, Random};
use numbers::{Lanes, update};

use nalgebra::{Matrix4, Vector4};

const SD: Slider = Slider::log(0.05, 20.0).in_data_units();

pub static ENTRY: ModelEntry = ModelEntry {
    name: "linear-gaussian",
    title: "Linear Gaussian",
    has_data: true,
    parameters: &[
        Parameter::number("rho", "Persistence ρ", 0.9, Allowed::From(-10.0, 10.0), Slider::STATIONARY),
        Parameter::positive("stateSd", "State sd σ_{x}", 1.0, SD),
        Parameter::positive("obsSd", "Noise sd σ_{y}", 1.0, SD),
        Parameter::number(
            "initialMean",
            "Initial mean m_{0}",
            0.0,
            Allowed::Any,
            Slider::linear(-20.0, 20.0).in_data_units(),
        )
        .of_initial_state(),
        Parameter::positive("initialSd", "Initial sd σ_{0}", 1.0, Slider::log(0.05, 50.0).in_data_units())
            .of_initial_state(),
        Parameter::positive("coarseScale", "Coarse scale", 0.5, Slider::linear(0.05, 1.5))
            .only(Applies::Multilevel),
        Parameter::number(
            "coarseBias",
            "Coarse bias",
            0.5,
            Allowed::From(-100.0, 100.0),
            Slider::linear(-2.0, 2.0),
        )
        .only(Applies::Multilevel),
    ],
    build: |values| {
        Ok(BuiltModel::new(LinearGaussian {
            rho: values.number("rho"),
            state_sd: values.number("stateSd"),
            obs_sd: values.number("obsSd"),
            initial: Normal::new(values.number("initialMean"), values.number("initialSd")),
            coarse: values.optional("coarseScale").zip(values.optional("coarseBias")),
        }))
    },
    equations: |_| {
        vec![
            r"X_0 \sim \mathcal N(m_0,\ \sigma_0^2)",
            r"X_t \sim \mathcal N(\rho X_{t-1},\ \sigma_x^2)",
            r"Y_t \sim \mathcal N(X_t,\ \sigma_y^2)",
        ]
    },
    fitted: &[
        (
            "nile",
            // The sds are the square roots of the variances 1469.1, 15099 and 1e7.
            &[
                ("rho", 1.0),
                ("stateSd", 38.328_840_316),
                ("obsSd", 122.877_988_26),
                ("initialSd", 3_162.277_660_2),
            ],
        ),
        (
            "pound-dollar",
            &[("rho", 0.5), ("initialMean", 0.0), ("stateSd", 0.3), ("obsSd", 0.65), ("initialSd", 0.35)],
        ),
    ],
    needs: Needs::NOTHING,
};

pub(super) struct LinearGaussian {
    rho: f64,
    state_sd: f64,
    obs_sd: f64,
    initial: Normal,
    /// The scale and bias of the level 0 likelihood.
    coarse: Option<(f64, f64)>,
}

impl LinearGaussian {
    /// Returns the model with an initial mean of 0.
    pub(super) fn centred(rho: f64, state_sd: f64, obs_sd: f64, initial_sd: f64) -> Self {
        Self { rho, state_sd, obs_sd, initial: Normal::new(0.0, initial_sd), coarse: None }
    }

    fn transition(&self, parent: f64) -> Normal {
        Normal::new(self.rho * parent, self.state_sd)
    }

    fn prior(&self, parent: Option<f64>) -> Normal {
        parent.map_or(self.initial, |parent| self.transition(parent))
    }

    fn optimal(&self, prior: Normal, step: Step) -> Normal {
        prior.given(1.0, step.observation[0] - prior.mean, self.obs_sd)
    }
}

impl StateSpace for LinearGaussian {
    fn describe(&self) -> Description {
        let proposals = &[Proposal::Bootstrap, Proposal::Optimal, Proposal::FullyAdapted];
        Description { observes_state: true, proposals, ..Description::SCALAR }
    }

    fn sample_transition(&self, _: Step, parents: Option<&Cloud>, states: &mut Cloud, random: &mut Random) {
        gaussian_moves::sample_autoregression(self.initial, self.rho, self.state_sd, parents, states, random);
    }

    fn log_likelihood(&self, step: Step, _: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        Normal::new(step.observation[0], self.obs_sd).log_densities(states.component(0), out);
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            transition_density: Some(self),
            proposal: Some(self),
            look_ahead: Some(self),
            observation_sampler: Some(self),
            scalar_transition: Some(self),
            grid: Some(self),
            linear_form: Some(self),
            ..Capabilities::NONE
        }
    }
}

impl TransitionDensity for LinearGaussian {
    fn log_transitions(&self, _: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        gaussian_moves::log_autoregression(self.initial, self.rho, self.state_sd, parents, states, out);
    }
}

impl GuidedProposal for LinearGaussian {
    fn sample_proposal(
        &self,
        _: Proposal,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_ratios: &mut [f64],
        random: &mut Random,
    ) {
        let states = states.component_mut(0);
        let Some(parents) = parents.map(|parents| parents.component(0)) else {
            let guide = |prior| self.optimal(prior, step);
            return gaussian_moves::sample_proposal(|_| self.initial, guide, states, log_ratios, random);
        };
        // This is the arithmetic of `optimal`, in lanes. Every particle has the same two sds.
        let (sd, variance) = (self.optimal(self.transition(0.0), step).sd, self.state_sd * self.state_sd);
        let (spread, log_narrowing) = (variance + self.obs_sd * self.obs_sd, (sd / self.state_sd).ln());
        let (rho, observed) = (self.rho, step.observation[0]);
        random.fill_normal(states);
        log_ratios.copy_from_slice(states);
        let moved = |noise: Lanes, parent: Lanes| {
            (parent * rho + (observed - parent * rho) * variance / spread) + noise * sd
        };
        update(states, parents, moved);
        update(
            log_ratios,
            parents,
            #[inline(always)]
            |noise, parent| {
                let prior_noise = (moved(noise, parent) - parent * rho) / self.state_sd;
                (noise * noise - prior_noise * prior_noise) * 0.5 + log_narrowing
            },
        );
    }
}

impl LookAhead for LinearGaussian {
    fn log_look_ahead(&self, _: Proposal, step: Step, parents: &Cloud, out: &mut [f64]) {
        let evidence = Normal::new(step.observation[0], self.state_sd.hypot(self.obs_sd));
        for (out, parent) in out.iter_mut().zip(parents.component(0)) {
            *out = evidence.log_density(self.rho * parent);
        }
    }
}

impl ObservationSampler for LinearGaussian {
    fn sample_observation(&self, _: Step, _: Option<&[f64]>, state: &[f64], random: &mut Random) -> Vec<f64> {
        vec![state[0] + self.obs_sd * random.normal()]
    }

    fn observation_distribution(&self, _: usize, _: Option<&[f64]>, state: &[f64]) -> Option<Distribution> {
        Some(Normal::new(state[0], self.obs_sd).into())
    }
}

impl ScalarTransition for LinearGaussian {
    fn distribution(&self, proposal: Proposal, step: Step, parent: Option<&[f64]>) -> Option<Distribution> {
        let prior = self.prior(parent.map(|parent| parent[0]));
        Some(Distribution::Normal(if proposal.uses(step) { self.optimal(prior, step) } else { prior }))
    }
}

impl GridResolution for LinearGaussian {
    fn finest_scale(&self, _: &Observations) -> Option<f64> {
        let precision = self.state_sd.min(self.initial.sd).powi(-2)
            + self.obs_sd.powi(-2)
            + (self.rho / self.state_sd).powi(2);
        Some(precision.sqrt().recip())
    }
}

impl LinearForm for LinearGaussian {
    fn linear_system(&self) -> LinearSystem {
        let first = |value| Vector4::new(value, 0.0, 0.0, 0.0);
        LinearSystem {
            dimension: 1,
            copies: 1,
            initial_mean: first(self.initial.mean),
            initial_covariance: Matrix4::from_diagonal(&first(self.initial.sd.powi(2))),
            transition: Matrix4::from_diagonal(&first(self.rho)),
            noise_covariance: Matrix4::from_diagonal(&first(self.state_sd.powi(2))),
            sensor_variance: self.obs_sd.powi(2),
        }
    }
}

impl Multilevel for LinearGaussian {
    fn accuracy(&self, count: usize) -> Accuracy {
        Accuracy::share(level_fractions(count).collect())
    }

    fn levels(&self, accuracies: &[f64]) -> Box<dyn Levels> {
        let (scale, bias) = self.coarse.expect("a multilevel scene has them");
        Box::new(TeachingLevels { obs_sd: self.obs_sd, scale, bias, accuracies: accuracies.to_vec() })
    }
}

impl Model for LinearGaussian {
    fn typed(&self) -> Option<Typed> {
        let mut typed = Typed::new(
            ["Normal(m_0, sigma_0)", "Normal(rho*x, sigma_x)", "Normal(x, sigma_y)"],
            vec![
                ("m_0", self.initial.mean),
                ("sigma_0", self.initial.sd),
                ("rho", self.rho),
                ("sigma_x", self.state_sd),
                ("sigma_y", self.obs_sd),
            ],
        );
        if let Some((scale, bias)) = self.coarse {
            typed.coarse = Some("c*Normal(x + b*sigma_y, sigma_y)");
            typed.parameters.extend([("c", scale), ("b", bias)]);
        }
        Some(typed)
    }

    fn multilevel(&self) -> Option<&dyn Multilevel> {
        Some(self)
    }
}

/// Likelihoods with a deliberate error in scale and in location. The error falls to 0 as the accuracy rises to 1.
struct TeachingLevels {
    obs_sd: f64,
    scale: f64,
    bias: f64,
    accuracies: Vec<f64>,
}

impl Levels for TeachingLevels {
    fn log_likelihood(&self, level: usize, step: Step, states: &[f64], out: &mut [f64]) {
        let coarseness = 1.0 - self.accuracies.get(level).unwrap_or(&1.0);
        let centre = step.observation[0] - coarseness * self.bias * self.obs_sd;
        let log_scale = (coarseness * self.scale + (1.0 - coarseness)).ln();
        Normal::new(centre, self.obs_sd).log_densities(states, out);
        out.iter_mut().for_each(|value| *value += log_scale);
    }
}
