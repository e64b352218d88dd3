//! The stochastic Lotka-Volterra model, by the Euler-Maruyama scheme: Kostov & Whiteley (2016), §3.2.
//!
//! dX = S·h dt + S·diag(√h) dW with the rates h = (c₁x₁, c₂x₁x₂, c₃x₂), and Y_t ~ N(X_t, σ²I). X_0 is one unit of time
//! after the given start. A population that an Euler step takes below 0 is set to 0, and stays there.

use super::conditioning::{LinearObservation, standard_normals};
use crate::model::{BuiltModel, Model, ModelEntry, Needs, Typed};
use crate::parameters::{Allowed, Parameter, Slider};
use engine::model::{
    Capabilities, Description, Distribution, GuidedProposal, Names, Normal, ObservationSampler, Proposal,
    StateSpace, Step,
};
use engine::{Cloud, Random};
use nalgebra::{Matrix2, Matrix2x3, Vector2, Vector3};

pub static ENTRY: ModelEntry = ModelEntry {
    name: "lotka-volterra",
    title: "Lotka-Volterra",
    has_data: true,
    parameters: &[
        Parameter::positive("c1", "Birth rate c_{1}", 0.5, Slider::log(0.1, 1.0)),
        Parameter::positive("c2", "Predation rate c_{2}", 0.0025, Slider::log(0.001, 0.01)),
        Parameter::positive("c3", "Death rate c_{3}", 0.3, Slider::log(0.1, 1.0)),
        Parameter::positive("obsSd", "Noise sd σ", 3.162_277_660_168_379_5, Slider::log(1.0, 50.0)),
        Parameter::positive("prey", "Prey at start", 100.0, Slider::log(20.0, 500.0)),
        Parameter::positive("predators", "Predators at start", 100.0, Slider::log(20.0, 500.0)),
        Parameter::number(
            "eulerSteps",
            "Euler steps",
            5.0,
            Allowed::Whole(1.0, 100.0),
            Slider::linear(1.0, 20.0),
        ),
    ],
    build: |values| {
        Ok(BuiltModel::new(LotkaVolterra {
            rates: Vector3::new(values.number("c1"), values.number("c2"), values.number("c3")),
            obs_sd: values.number("obsSd"),
            start: Vector2::new(values.number("prey"), values.number("predators")),
            euler_steps: values.number("eulerSteps") as usize,
        }))
    },
    equations: |_| {
        vec![
            r"dX = S h\,dt + S\operatorname{diag}(\sqrt h)\,dW",
            r"h = (c_1 x_1,\ c_2 x_1 x_2,\ c_3 x_2)",
            r"S = \left(\begin{smallmatrix} 1 & -1 & 0 \\ 0 & 1 & -1 \end{smallmatrix}\right)",
            r"Y_t \sim \mathcal N(X_t,\ \sigma^2 I)",
        ]
    },
    fitted: &[],
    needs: Needs { parameters: &[("obsSd", 14.0)], ..Needs::particles(1000, 20_000) },
};

/// The stoichiometry matrix S: how a birth, a predation and a death change the two populations.
const REACTIONS: Matrix2x3<f64> = Matrix2x3::new(1.0, -1.0, 0.0, 0.0, 1.0, -1.0);

struct LotkaVolterra {
    rates: Vector3<f64>,
    obs_sd: f64,
    start: Vector2<f64>,
    euler_steps: usize,
}

impl LotkaVolterra {
    /// Moves one unit of time. `draw` is given the state, the drift and the noise root of one Euler step,
    /// and how many steps follow it.
    fn advance(
        &self,
        parents: Option<&Cloud>,
        particle: usize,
        mut draw: impl FnMut(Vector2<f64>, Vector2<f64>, Matrix2x3<f64>, f64) -> Vector3<f64>,
    ) -> Vector2<f64> {
        let mut state = parents.map_or(self.start, |parents| parents.get(particle).into());
        for steps_after in (0..self.euler_steps).rev() {
            let expected = self.rates.component_mul(&Vector3::new(state.x, state.x * state.y, state.y))
                / self.euler_steps as f64;
            let drift = REACTIONS * expected;
            let root = REACTIONS * nalgebra::Matrix3::from_diagonal(&expected.map(f64::sqrt));
            let moved = state + drift + root * draw(state, drift, root, steps_after as f64);
            state = moved.map(|population| if population < 0.0 { 0.0 } else { population });
        }
        state
    }
}

impl StateSpace for LotkaVolterra {
    fn describe(&self) -> Description {
        Description {
            states: Names::Fixed(&["prey", "predators"]),
            observations: Names::Fixed(&["prey", "predators"]),
            observes_state: true,
            planar: true,
            proposals: &[Proposal::Bootstrap, Proposal::Bridge],
            ..Description::SCALAR
        }
    }

    fn sample_transition(&self, _: Step, parents: Option<&Cloud>, states: &mut Cloud, random: &mut Random) {
        for particle in 0..states.len() {
            states.set(
                particle,
                self.advance(parents, particle, |_, _, _, _| standard_normals(random)).as_slice(),
            );
        }
    }

    fn log_likelihood(&self, step: Step, _: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        let peak = Normal::new(0.0, self.obs_sd).log_density(0.0);
        out.fill(0.0);
        for (species, counted) in step.observation.iter().enumerate().filter(|(_, counted)| !counted.is_nan())
        {
            for (out, population) in out.iter_mut().zip(states.component(species)) {
                *out += peak - 0.5 * ((counted - population) / self.obs_sd).powi(2);
            }
        }
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities { proposal: Some(self), observation_sampler: Some(self), ..Capabilities::NONE }
    }
}

impl GuidedProposal for LotkaVolterra {
    /// The bridge of Golightly & Wilkinson: each step is conditioned on y as if drift and diffusion stayed
    /// as they are until it is observed.
    fn sample_proposal(
        &self,
        _: Proposal,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_ratios: &mut [f64],
        random: &mut Random,
    ) {
        let counted = Vector2::from_column_slice(step.observation);
        for (particle, log_ratio) in log_ratios.iter_mut().enumerate() {
            let state = self.advance(parents, particle, |state, drift, root, steps_after| {
                let error = root * root.transpose() * steps_after + Matrix2::identity() * self.obs_sd.powi(2);
                let residual = counted - state - drift * (steps_after + 1.0);
                let (noise, ratio) = LinearObservation::new(residual, root, error).sample(random);
                *log_ratio += ratio;
                noise
            });
            states.set(particle, state.as_slice());
        }
    }
}

impl ObservationSampler for LotkaVolterra {
    fn sample_observation(&self, _: Step, _: Option<&[f64]>, state: &[f64], random: &mut Random) -> Vec<f64> {
        state.iter().map(|population| population + self.obs_sd * random.normal()).collect()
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

impl Model for LotkaVolterra {
    fn typed(&self) -> Option<Typed> {
        macro_rules! euler_steps {
            () => {
                "repeat n {\n  \
                   h1 = c1*prey/n\n  \
                   h2 = c2*prey*predators/n\n  \
                   h3 = c3*predators/n\n  \
                   born ~ Normal(h1, sqrt(h1))\n  \
                   eaten ~ Normal(h2, sqrt(h2))\n  \
                   died ~ Normal(h3, sqrt(h3))\n  \
                   prey = max(prey + born - eaten, 0)\n  \
                   predators = max(predators + eaten - died, 0)\n\
                 }"
            };
        }
        let fields = [
            concat!(
                "prey = prey0\npredators = predators0\n# The first count comes one step after the start.\n",
                euler_steps!()
            ),
            euler_steps!(),
            "prey_seen ~ Normal(prey, sigma)\npredators_seen ~ Normal(predators, sigma)",
        ];
        let parameters = vec![
            ("prey0", self.start.x),
            ("predators0", self.start.y),
            ("n", self.euler_steps as f64),
            ("c1", self.rates.x),
            ("c2", self.rates.y),
            ("c3", self.rates.z),
            ("sigma", self.obs_sd),
        ];
        Some(Typed { focus: &["prey", "predators"], ..Typed::new(fields, parameters) })
    }
}
