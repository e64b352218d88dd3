//! The stochastic volatility model, with the variants of Williams (2021), §1.2.
//!
//! In the basic model, X_t ~ N(ρ·X_{t−1}, σ²) and the return is Y_t ~ N(0, β²·exp X_t).

mod returns;

use super::gaussian_moves;
use crate::model::{BuiltModel, Model, ModelEntry, Needs, Typed};
use crate::parameters::{Allowed, Applies, Parameter, ParameterError, Slider, Values};
use engine::model::{
    Capabilities, Description, Distribution, GridResolution, GuidedProposal, Inputs, Names, Normal,
    ObservationSampler, Observations, Proposal, ScalarTransition, StateSpace, Step, TransitionDensity,
};
use engine::{Cloud, Random};
use returns::Returns;

const CORRELATION: Allowed = Allowed::Between(-1.0, 1.0);

pub static ENTRY: ModelEntry = ModelEntry {
    name: "stochastic-volatility",
    title: "Stochastic volatility",
    has_data: true,
    parameters: &[
        Parameter::choice(
            "variant",
            "Variant",
            &[
                ("basic", "Basic"),
                ("student-t", "Student-t noise"),
                ("leverage", "Leverage"),
                ("skew", "Skew"),
                ("ar2", "AR(2) volatility"),
            ],
        ),
        Parameter::number("rho", "Persistence ρ", 0.95, CORRELATION, Slider::linear(-0.99, 0.99))
            .only(Applies::With("variant", &["basic", "student-t", "leverage", "skew"])),
        Parameter::number(
            "rho1",
            "First lag ρ_{1}",
            1.2,
            Allowed::Between(-2.0, 2.0),
            Slider::linear(-1.9, 1.9),
        )
        .only(Applies::With("variant", &["ar2"])),
        Parameter::number("rho2", "Second lag ρ_{2}", -0.3, CORRELATION, Slider::linear(-0.99, 0.99))
            .only(Applies::With("variant", &["ar2"])),
        Parameter::positive("sigma", "State sd σ", 0.25, Slider::log(0.02, 2.0)),
        Parameter::positive("beta", "Return scale β", 0.5, Slider::log(0.05, 20.0).in_data_units()),
        Parameter::number(
            "degrees",
            "Degrees of freedom ν",
            5.0,
            Allowed::From(0.5, 1000.0),
            Slider::log(1.0, 100.0),
        )
        .only(Applies::With("variant", &["student-t"])),
        Parameter::number("leverage", "Leverage λ", -0.6, CORRELATION, Slider::linear(-0.95, 0.95))
            .only(Applies::With("variant", &["leverage"])),
        Parameter::number("skew", "Skew α", -0.3, Allowed::Any, Slider::linear(-1.0, 1.0))
            .only(Applies::With("variant", &["skew"])),
    ],
    build: |values| Ok(BuiltModel::new(Volatility::new(values)?)),
    equations: |values| {
        let (start, state) = (
            r"X_0 \text{ stationary},\ \ U_t, V_t \sim \mathcal N(0, 1)",
            r"X_t = \rho X_{t-1} + \sigma U_t",
        );
        let observation = r"Y_t = \beta e^{X_t/2}\, V_t";
        match values.choice("variant") {
            "student-t" => vec![
                r"X_0 \text{ stationary},\ \ U_t \sim \mathcal N(0, 1)",
                state,
                r"Y_t = \beta e^{X_t/2}\, V_t,\ \ V_t \sim t_\nu",
            ],
            "leverage" => vec![start, state, observation, r"\operatorname{corr}(U_t, V_t) = \lambda"],
            "skew" => vec![start, state, r"Y_t = \alpha X_t + \beta e^{X_t/2}\, V_t"],
            "ar2" => vec![start, r"X_t = \rho_1 X_{t-1} + \rho_2 X_{t-2} + \sigma U_t", observation],
            _ => vec![start, state, observation],
        }
    },
    // The flows are not returns, but their root mean square at least puts the model on their scale.
    fitted: &[("nile", &[("beta", 935.0)]), ("pound-dollar", &[("beta", 0.5)])],
    needs: Needs { series: Some("pound-dollar"), ..Needs::NOTHING },
};

struct Volatility {
    rho: f64,
    /// The second lag's coefficient. If it is present, the state is (X_t, X_{t−1}).
    rho2: Option<f64>,
    sigma: f64,
    /// The stationary distribution, and the correlation between consecutive states under it.
    stationary: Normal,
    autocorrelation: f64,
    returns: Returns,
}

impl Volatility {
    fn new(values: &Values) -> Result<Self, ParameterError> {
        let rho = values.optional("rho1").unwrap_or_else(|| values.number("rho"));
        let (rho2, sigma) = (values.optional("rho2"), values.number("sigma"));
        let second = rho2.unwrap_or(0.0);
        let autocorrelation = rho / (1.0 - second);
        if autocorrelation.abs() >= 1.0 {
            return Err((
                "rho1",
                "must satisfy |ρ₁| + ρ₂ < 1, or the volatility has no stationary distribution",
            ));
        }
        let sd = sigma / ((1.0 - second * second) * (1.0 - autocorrelation * autocorrelation)).sqrt();
        Ok(Self {
            rho,
            rho2,
            sigma,
            stationary: Normal::new(0.0, sd),
            autocorrelation,
            returns: Returns::new(values),
        })
    }

    fn transition(&self, previous: f64, before_that: f64) -> Normal {
        Normal::new(self.rho * previous + self.rho2.unwrap_or(0.0) * before_that, self.sigma)
    }

    fn prior(&self, parent: Option<&[f64]>) -> Normal {
        parent.map_or(self.stationary, |parent| self.transition(parent[0], parent[parent.len() - 1]))
    }

    /// Returns a function from a particle's index to its transition distribution.
    fn priors<'a>(&'a self, parents: Option<&'a Cloud>) -> impl Fn(usize) -> Normal + 'a {
        let lags = parents.map(|parents| (parents.component(0), parents.component(parents.dimension() - 1)));
        move |particle| {
            lags.map_or(self.stationary, |(first, last)| self.transition(first[particle], last[particle]))
        }
    }

    fn fill_lag(&self, parents: Option<&Cloud>, states: &mut Cloud, random: &mut Random) {
        match (self.rho2, parents) {
            (None, _) => {}
            (Some(_), Some(parents)) => states.component_mut(1).copy_from_slice(parents.component(0)),
            (Some(_), None) => {
                let sd = self.stationary.sd * (1.0 - self.autocorrelation.powi(2)).sqrt();
                for particle in 0..states.len() {
                    let mean = self.autocorrelation * states.component(0)[particle];
                    states.component_mut(1)[particle] = mean + sd * random.normal();
                }
            }
        }
    }
}

impl StateSpace for Volatility {
    fn describe(&self) -> Description {
        Description {
            states: Names::Fixed(if self.rho2.is_some() {
                &["log-volatility", "previous log-volatility"]
            } else {
                &["log-volatility"]
            }),
            observations: Names::Fixed(&["return y"]),
            likelihood_uses_parent: self.returns.has_leverage(),
            proposals: &[Proposal::Bootstrap, Proposal::Laplace],
            ..Description::SCALAR
        }
    }

    fn sample_transition(&self, _: Step, parents: Option<&Cloud>, states: &mut Cloud, random: &mut Random) {
        if self.rho2.is_none() {
            return gaussian_moves::sample_autoregression(
                self.stationary,
                self.rho,
                self.sigma,
                parents,
                states,
                random,
            );
        }
        gaussian_moves::sample(states.component_mut(0), random, self.priors(parents));
        self.fill_lag(parents, states, random);
    }

    fn log_likelihood(&self, step: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        self.returns.log_densities(step.observation[0], states.component(0), self.priors(parents), out);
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

impl TransitionDensity for Volatility {
    fn log_transitions(&self, _: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        gaussian_moves::log_autoregression(self.stationary, self.rho, self.sigma, parents, states, out);
    }

    fn why_no_density(&self, _: &Inputs, _: bool) -> Option<String> {
        self.rho2
            .map(|_| "the second component is a copy of the first, and has no noise of its own".to_owned())
    }

    fn log_transition(&self, _: Step, parent: Option<&[f64]>, state: &[f64]) -> Option<f64> {
        Some(self.prior(parent).log_density(state[0]))
    }
}

impl GuidedProposal for Volatility {
    fn sample_proposal(
        &self,
        _: Proposal,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_ratios: &mut [f64],
        random: &mut Random,
    ) {
        let guide = |prior| self.returns.laplace(step.observation[0], prior);
        gaussian_moves::sample_proposal(
            self.priors(parents),
            guide,
            states.component_mut(0),
            log_ratios,
            random,
        );
        self.fill_lag(parents, states, random);
    }
}

impl ObservationSampler for Volatility {
    fn sample_observation(
        &self,
        _: Step,
        parent: Option<&[f64]>,
        state: &[f64],
        random: &mut Random,
    ) -> Vec<f64> {
        vec![self.returns.sample(state[0], self.prior(parent), random)]
    }

    fn observation_distribution(
        &self,
        _: usize,
        parent: Option<&[f64]>,
        state: &[f64],
    ) -> Option<Distribution> {
        Some(self.returns.distribution(state[0], self.prior(parent)))
    }
}

impl ScalarTransition for Volatility {
    fn distribution(&self, proposal: Proposal, step: Step, parent: Option<&[f64]>) -> Option<Distribution> {
        let prior = self.prior(parent);
        Some(Distribution::Normal(if proposal.uses(step) {
            self.returns.laplace(step.observation[0], prior)
        } else {
            prior
        }))
    }
}

impl GridResolution for Volatility {
    fn finest_scale(&self, _: &Observations) -> Option<f64> {
        // g itself has no feature much narrower than 0.4, except through leverage.
        self.rho2.is_none().then(|| (0.7 * self.sigma * self.returns.noise_variance().sqrt()).min(0.4))
    }
}

impl Model for Volatility {
    fn typed(&self) -> Option<Typed> {
        let (observation, observation_parameters) = self.returns.typed();
        let (initial, transition, rhos) = match self.rho2 {
            Some(rho2) => (
                "x ~ Normal(0, sigma/sqrt((1 - rho2^2)*(1 - (rho1/(1 - rho2))^2)))\n\
                 before ~ Normal(rho1/(1 - rho2)*x, sigma/sqrt(1 - rho2^2))",
                "mean = rho1*x + rho2*before\nbefore = x\nx ~ Normal(mean, sigma)",
                vec![("rho1", self.rho), ("rho2", rho2)],
            ),
            None if self.returns.has_leverage() => (
                "x ~ Normal(0, sigma/sqrt(1 - rho^2))\nshock = x*sqrt(1 - rho^2)/sigma",
                "shock ~ Normal(0, 1)\nx = rho*x + sigma*shock",
                vec![("rho", self.rho)],
            ),
            None => ("Normal(0, sigma/sqrt(1 - rho^2))", "Normal(rho*x, sigma)", vec![("rho", self.rho)]),
        };
        Some(Typed::new(
            [initial, transition, observation],
            [rhos, vec![("sigma", self.sigma)], observation_parameters].concat(),
        ))
    }
}
