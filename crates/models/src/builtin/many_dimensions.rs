//! Independent copies of the linear Gaussian model, which show weight collapse (compare Snyder et al. 2008).
//!
//! X_t ~ N(ρ·X_{t−1}, σ_x²I) and Y_t ~ N(X_t, σ_y²I). The Kalman filter treats each copy separately, but a particle
//! must fit all of them at once.

use super::linear_gaussian::LinearGaussian;
use super::transitions::log_each_transition;
use crate::model::{BuiltModel, Model, ModelEntry, Needs};
use crate::parameters::{Allowed, Parameter, Slider};
use engine::model::{
    Capabilities, Description, Distribution, GridResolution, GuidedProposal, LinearForm, LinearSystem,
    LookAhead, MAX_STEPS, Names, Normal, ObservationSampler, Observations, Proposal, ScalarTransition,
    StateSpace, Step, TransitionDensity,
};
use engine::{Cloud, Random};
use numbers::update;

/// The limit on the dimension times the number of steps.
const MAX_NUMBERS: usize = 1_000_000;

pub static ENTRY: ModelEntry = ModelEntry {
    name: "many-dimensions",
    title: "Many dimensions",
    has_data: true,
    parameters: &[
        Parameter::number(
            "dimension",
            "Dimensions",
            10.0,
            Allowed::Whole(1.0, 1000.0),
            Slider::log(1.0, 200.0),
        ),
        Parameter::positive("obsSd", "Noise sd σ_{y}", 1.0, Slider::log(0.1, 10.0)),
        Parameter::positive("stateSd", "State sd σ_{x}", 1.0, Slider::log(0.1, 10.0)),
        Parameter::number("rho", "Persistence ρ", 0.9, Allowed::From(-10.0, 10.0), Slider::STATIONARY),
        Parameter::positive("initialSd", "Initial sd σ_{0}", 1.0, Slider::log(0.1, 10.0)).of_initial_state(),
    ],
    build: |values| {
        let [rho, state_sd, obs_sd, initial_sd] =
            ["rho", "stateSd", "obsSd", "initialSd"].map(|name| values.number(name));
        let names = |symbol| {
            Names::Typed(
                (1..=values.number("dimension") as usize).map(|number| format!("{symbol}{number}")).collect(),
            )
        };
        Ok(BuiltModel::new(ManyDimensions {
            rho,
            state_sd,
            obs_sd,
            initial_sd,
            states: names("x"),
            observations: names("y"),
        }))
    },
    equations: |_| {
        vec![
            r"X_0 \sim \mathcal N(0,\ \sigma_0^2 I)",
            r"X_t \sim \mathcal N(\rho X_{t-1},\ \sigma_x^2 I)",
            r"Y_t \sim \mathcal N(X_t,\ \sigma_y^2 I)",
        ]
    },
    fitted: &[],
    needs: Needs { parameters: &[("dimension", 3.0)], ..Needs::particles(2000, u64::MAX) },
};

pub struct ManyDimensions {
    rho: f64,
    state_sd: f64,
    obs_sd: f64,
    initial_sd: f64,
    states: Names,
    observations: Names,
}

impl ManyDimensions {
    fn copy(&self) -> LinearGaussian {
        LinearGaussian::centred(self.rho, self.state_sd, self.obs_sd, self.initial_sd)
    }

    fn only_copy(&self) -> Option<LinearGaussian> {
        (self.states.len() == 1).then(|| self.copy())
    }

    fn prior(&self, parent: Option<f64>) -> Normal {
        parent
            .map_or(Normal::new(0.0, self.initial_sd), |parent| Normal::new(self.rho * parent, self.state_sd))
    }

    /// Writes the log density of the observed components, each with mean `factor` times the cloud's and with this sd.
    fn log_densities(&self, step: Step, cloud: &Cloud, factor: f64, sd: f64, out: &mut [f64]) {
        let (peak, precision) = (Normal::new(0.0, sd).log_density(0.0), sd.recip());
        out.fill(0.0);
        for (component, value) in
            (0..self.states.len()).filter_map(|component| Some((component, step.value(component)?)))
        {
            update(
                out,
                cloud.component(component),
                #[inline(always)]
                |log, x| {
                    let z = (x * factor - value) * precision;
                    log + (peak - z * z * 0.5)
                },
            );
        }
    }

    /// Returns the factor by which each dimension multiplies ESS/N at this step, for large N, as a geometric mean over
    /// the data. The formula assumes resampling at every step and no missing observations.
    ///
    /// The weight is a normal likelihood with variance `noise`, of a quantity with variance `spread` over the particles.
    pub fn typical_share(&self, proposal: Proposal, step: usize) -> f64 {
        let (mut carried, mut fresh, sensor) = (0.0, self.initial_sd.powi(2), self.obs_sd.powi(2));
        for _ in 0..step {
            let predicted: f64 = carried + fresh;
            (carried, fresh) =
                (self.rho.powi(2) * predicted * sensor / (predicted + sensor), self.state_sd.powi(2));
        }
        let (spread, noise) = if proposal == Proposal::Bootstrap {
            (carried + fresh, sensor)
        } else {
            (carried, fresh + sensor)
        };
        let ratio = spread / noise;
        (1.0 + 2.0 * ratio).sqrt() / (1.0 + ratio) * (-ratio / (1.0 + 2.0 * ratio)).exp()
    }
}

impl StateSpace for ManyDimensions {
    fn describe(&self) -> Description {
        let dimension = self.states.len();
        Description {
            states: self.states.clone(),
            observations: self.observations.clone(),
            observes_state: true,
            likelihood_uses_others: dimension > 1,
            max_steps: MAX_STEPS.min(MAX_NUMBERS / dimension),
            extra_cost: 0.5 * (dimension - 1) as f64,
            proposals: &[Proposal::Bootstrap, Proposal::Optimal, Proposal::FullyAdapted],
            ..Description::SCALAR
        }
    }

    fn sample_transition(&self, _: Step, parents: Option<&Cloud>, states: &mut Cloud, random: &mut Random) {
        for component in 0..self.states.len() {
            let values = states.component_mut(component);
            random.fill_normal(values);
            match parents {
                None => numbers::scale(values, self.initial_sd),
                Some(parents) => update(values, parents.component(component), |noise, parent| {
                    parent * self.rho + noise * self.state_sd
                }),
            }
        }
    }

    fn log_likelihood(&self, step: Step, _: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        self.log_densities(step, states, 1.0, self.obs_sd, out);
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

impl TransitionDensity for ManyDimensions {
    fn log_transitions(&self, _: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        log_each_transition(parents, states, out, |parent, state| {
            let log_density = |(component, &value): (usize, &f64)| {
                self.prior(parent.map(|parent| parent[component])).log_density(value)
            };
            state.iter().enumerate().map(log_density).sum()
        });
    }
}

impl GuidedProposal for ManyDimensions {
    fn sample_proposal(
        &self,
        _: Proposal,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_ratios: &mut [f64],
        random: &mut Random,
    ) {
        let (sd, mut noises) = (self.prior(parents.map(|_| 0.0)).sd, vec![0.0; states.len()]);
        // For a residual of 1, the conditional mean is the Kalman gain.
        let seen = Normal::new(0.0, sd).given(1.0, 1.0, self.obs_sd);
        for component in 0..self.states.len() {
            let (value, guide) =
                step.value(component).map_or((0.0, Normal::new(0.0, sd)), |value| (value, seen));
            let (values, log_narrowing, precision) =
                (states.component_mut(component), (guide.sd / sd).ln(), sd.recip());
            random.fill_normal(&mut noises);
            update(log_ratios, &noises, |log, noise| log + (noise * noise * 0.5 + log_narrowing));
            match parents {
                None => numbers::fill(values, 0.0),
                Some(parents) => update(values, parents.component(component), |_, parent| parent * self.rho),
            }
            let moves = &mut noises;
            update(moves, values, |noise, mean| (value - mean) * guide.mean + noise * guide.sd);
            numbers::add_scaled(values, 1.0, moves);
            update(log_ratios, moves, |log, moved| log - (moved * precision) * (moved * precision) * 0.5);
        }
    }
}

impl LookAhead for ManyDimensions {
    fn log_look_ahead(&self, _: Proposal, step: Step, parents: &Cloud, out: &mut [f64]) {
        self.log_densities(step, parents, self.rho, self.state_sd.hypot(self.obs_sd), out);
    }
}

impl ObservationSampler for ManyDimensions {
    fn sample_observation(&self, _: Step, _: Option<&[f64]>, state: &[f64], random: &mut Random) -> Vec<f64> {
        state.iter().map(|value| value + self.obs_sd * random.normal()).collect()
    }

    fn observation_distribution(
        &self,
        series: usize,
        _: Option<&[f64]>,
        state: &[f64],
    ) -> Option<Distribution> {
        Some(Normal::new(state[series], self.obs_sd).into())
    }
}

impl ScalarTransition for ManyDimensions {
    fn distribution(&self, proposal: Proposal, step: Step, parent: Option<&[f64]>) -> Option<Distribution> {
        self.only_copy()?.distribution(proposal, step, parent)
    }
}

impl GridResolution for ManyDimensions {
    fn finest_scale(&self, observations: &Observations) -> Option<f64> {
        self.only_copy()?.finest_scale(observations)
    }
}

impl LinearForm for ManyDimensions {
    fn linear_system(&self) -> LinearSystem {
        LinearSystem { copies: self.states.len(), ..self.copy().linear_system() }
    }
}

impl Model for ManyDimensions {
    fn formulas(&self) -> Option<crate::model::Typed> {
        let fields = [
            "for k in 1..d { x[k] ~ Normal(0, sigma_0) }",
            "for k in 1..d { x[k] ~ Normal(rho*x[k], sigma_x) }",
            "for k in 1..d { y[k] ~ Normal(x[k], sigma_y) }",
        ];
        let sds = [("sigma_0", self.initial_sd), ("sigma_x", self.state_sd), ("sigma_y", self.obs_sd)];
        Some(crate::model::Typed::new(
            fields,
            [&[("d", self.states.len() as f64), ("rho", self.rho)][..], &sds].concat(),
        ))
    }
}
