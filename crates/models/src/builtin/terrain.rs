//! Terrain-aided navigation: an aircraft flies around a ring of known hills, and measures only the ground's height.
//!
//! X_t = (X_{t−1} + v + σ_x·U_t) mod L with U_t standard normal, and Y_t ~ N(h(X_t), σ_y²).

use super::transitions::log_each_transition;
use crate::model::{BuiltModel, Model, ModelEntry, Needs};
use crate::parameters::{Allowed, Applies, Kind, Parameter, Slider};
use engine::model::{
    Capabilities, Description, Distribution, GridResolution, Names, Normal, ObservationSampler, Observations,
    StateSpace, Step, TransitionDensity,
};
use engine::{Cloud, Random};
use numbers::Extent;

pub static ENTRY: ModelEntry = ModelEntry {
    name: "terrain",
    title: "Flight over terrain",
    has_data: true,
    parameters: &[
        Parameter {
            name: "heights",
            label: "The hills",
            kind: Kind::List { default: usual_hills, min_length: 2, max_length: 2000 },
            applies: Applies::Always,
            is_of_initial_state: false,
        },
        Parameter::positive("obsSd", "Altimeter noise", 0.6, Slider::log(0.1, 5.0)),
        Parameter::positive("stateSd", "Wind noise", 0.5, Slider::log(0.1, 4.0)),
        Parameter::number("speed", "Speed", 1.5, Allowed::From(-1e6, 1e6), Slider::linear(0.0, 6.0)),
    ],
    build: |values| {
        let [speed, state_sd, obs_sd] = ["speed", "stateSd", "obsSd"].map(|name| values.number(name));
        Ok(BuiltModel::new(Terrain { heights: values.list("heights").to_vec(), speed, state_sd, obs_sd }))
    },
    equations: |_| {
        vec![
            r"X_0 \sim \operatorname{Uniform}(0, L)",
            r"X_t = (X_{t-1} + v + \sigma_x U_t) \bmod L",
            r"Y_t \sim \mathcal N(h(X_t),\ \sigma_y^2)",
        ]
    },
    fitted: &[],
    needs: Needs::NOTHING,
};

/// Returns the default terrain: three hills with similar lower slopes, and then a sea.
fn usual_hills() -> Vec<f64> {
    const HILLS: [(f64, f64, f64); 3] = [(13.0, 7.0, 4.2), (32.0, 10.0, 5.2), (52.0, 5.5, 3.6)];
    let height = |x: f64| {
        HILLS
            .iter()
            .map(|(centre, top, width)| top * libm::exp(-0.5 * ((x - centre) / width).powi(2)))
            .sum::<f64>()
    };
    (0..100).map(|x| (100.0 * height(f64::from(x))).round() / 100.0).collect()
}

pub struct Terrain {
    /// The heights at 0, 1, …, which are interpolated linearly. The last is joined to the first.
    pub heights: Vec<f64>,
    pub speed: f64,
    state_sd: f64,
    pub obs_sd: f64,
}

impl Terrain {
    pub fn length(&self) -> f64 {
        self.heights.len() as f64
    }

    fn wrapped(&self, x: f64) -> f64 {
        // Just below 0, the remainder can round up to the length itself.
        Some(if (0.0..self.length()).contains(&x) { x } else { x.rem_euclid(self.length()) })
            .filter(|&x| x < self.length())
            .unwrap_or(0.0)
    }

    pub fn height(&self, x: f64) -> f64 {
        let x = self.wrapped(x);
        let (left, right) =
            (self.heights[x as usize], self.heights.get(x as usize + 1).unwrap_or(&self.heights[0]));
        left + (x - x.floor()) * (right - left)
    }
}

impl StateSpace for Terrain {
    fn describe(&self) -> Description {
        Description {
            states: Names::Fixed(&["position"]),
            observations: Names::Fixed(&["height of the ground"]),
            ring: Some(self.heights.len()),
            bounds: Some([Extent::new(0.0, self.length()); 2]),
            ..Description::SCALAR
        }
    }

    fn sample_transition(&self, _: Step, parents: Option<&Cloud>, states: &mut Cloud, random: &mut Random) {
        let states = states.component_mut(0);
        let Some(parents) = parents else { return states.fill_with(|| self.length() * random.uniform()) };
        random.fill_normal(states);
        for (state, parent) in states.iter_mut().zip(parents.component(0)) {
            *state = self.wrapped(parent + self.speed + self.state_sd * *state);
        }
    }

    fn log_likelihood(&self, step: Step, _: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        let peak = Normal::new(0.0, self.obs_sd).log_density(0.0);
        for (out, &x) in out.iter_mut().zip(states.component(0)) {
            *out = peak - 0.5 * ((step.observation[0] - self.height(x)) / self.obs_sd).powi(2);
        }
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            transition_density: Some(self),
            observation_sampler: Some(self),
            grid: Some(self),
            ..Capabilities::NONE
        }
    }
}

impl TransitionDensity for Terrain {
    fn log_transitions(&self, _: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        log_each_transition(parents, states, out, |parent, state| {
            // The initial state is uniform. A wrapped normal with so large an sd is also uniform, to within rounding.
            let Some(parent) = parent.filter(|_| self.state_sd < 2.0 * self.length()) else {
                return -self.length().ln();
            };
            let (miss, noise) =
                (self.wrapped(state[0] - parent[0] - self.speed), Normal::new(0.0, self.state_sd));
            let laps = (9.0 * self.state_sd / self.length()).ceil() as i32;
            let logs: Vec<f64> =
                (-laps..laps).map(|lap| noise.log_density(miss + f64::from(lap) * self.length())).collect();
            numbers::log_mean_exp(&logs) + (logs.len() as f64).ln()
        });
    }
}

impl ObservationSampler for Terrain {
    fn sample_observation(&self, _: Step, _: Option<&[f64]>, state: &[f64], random: &mut Random) -> Vec<f64> {
        vec![self.height(state[0]) + self.obs_sd * random.normal()]
    }

    fn observation_distribution(&self, _: usize, _: Option<&[f64]>, state: &[f64]) -> Option<Distribution> {
        Some(Normal::new(self.height(state[0]), self.obs_sd).into())
    }
}

impl GridResolution for Terrain {
    fn finest_scale(&self, _: &Observations) -> Option<f64> {
        let next = self.heights.iter().cycle().skip(1);
        let steepest = self
            .heights
            .iter()
            .zip(next)
            .fold(0.0, |steepest, (here, next)| (next - here).abs().max(steepest));
        Some((2.0 / self.state_sd.powi(2) + (steepest / self.obs_sd).powi(2)).sqrt().recip())
    }
}

impl Model for Terrain {}
