//! Checks, forecasts and maximum likelihood, against a Kalman filter that is written out here.

mod checks;
mod cumulative;
mod fitting;
mod forecasts;

use crate::support::problem;
use serde_json::{Value, json};

/// The standard normal quantiles at 2.5, 25, 50, 75 and 97.5%, from tables.
const Z: [f64; 5] =
    [-1.959_963_984_540_054, -0.674_489_750_196_081_7, 0.0, 0.674_489_750_196_081_7, 1.959_963_984_540_054];

fn quantiles_of((mean, sd): (f64, f64)) -> [f64; 5] {
    Z.map(|z| mean + z * sd)
}

/// Each pair is a mean and an sd.
struct KalmanStep {
    predicted_observation: (f64, f64),
    filtered: (f64, f64),
    conditional: f64,
}

/// X_0 ~ N(0, 1), X_t ~ N(rho·X_{t−1}, state_sd²) and Y_t ~ N(X_t, obs_sd²).
fn kalman([rho, state_sd, obs_sd]: [f64; 3], values: &[Option<f64>]) -> Vec<KalmanStep> {
    let (mut mean, mut variance) = (0.0, 1.0);
    let step = |value: &Option<f64>| {
        let (spread, predicted) = (variance + obs_sd * obs_sd, mean);
        let conditional = value.map_or(0.0, |y| {
            mean += variance / spread * (y - predicted);
            variance *= obs_sd * obs_sd / spread;
            -0.5 * ((std::f64::consts::TAU * spread).ln() + (y - predicted).powi(2) / spread)
        });
        let filtered = (mean, f64::sqrt(variance));
        (mean, variance) = (rho * mean, rho * rho * variance + state_sd * state_sd);
        KalmanStep { predicted_observation: (predicted, f64::sqrt(spread)), filtered, conditional }
    };
    values.iter().map(step).collect()
}

fn log_likelihood(parameters: [f64; 3], values: &[Option<f64>]) -> f64 {
    kalman(parameters, values).iter().map(|step| step.conditional).sum()
}

/// Data from the default linear model, with the first observation missing, a gap, and an outlier.
fn awkward_values(steps: usize) -> Vec<Option<f64>> {
    let data = problem(&json!({ "data": { "simulate": { "steps": steps, "seed": 5 } } })).data;
    let value = |(step, row): (usize, &[f64])| match step {
        0 | 6..=8 => None,
        11 => Some(row[0] + 3.0),
        _ => Some(row[0]),
    };
    data.observations.rows().enumerate().map(value).collect()
}

/// The default linear model, built in and in the model language.
fn linear_models() -> [Value; 2] {
    let typed = json!({
        "name": "custom", "initial": "Normal(0, 1)", "transition": "Normal(rho*x, stateSd)", "observation": "Normal(x, obsSd)",
        "parameters": { "rho": 0.9, "stateSd": 1, "obsSd": 1 },
    });
    [json!({ "name": "linear-gaussian" }), typed]
}

fn count_model() -> Value {
    json!({
        "name": "custom", "initial": "n ~ Poisson(8)", "transition": "kept ~ Binomial(n, 0.7)\nborn ~ Poisson(2.4)\nn = kept + born",
        "observation": "cases ~ NegativeBinomial(0.5*n, 6)",
    })
}

fn refusal(scene: Value) -> String {
    scene::Scene::from_value(&scene).unwrap_err().to_string()
}

#[test]
fn weighted_quantiles_are_those_of_the_sorted_values() {
    let mut random = engine::Random::new(1, 0);
    for outlier in [0.0, 1e12] {
        let mut values: Vec<f64> = (0..3000).map(|_| (8.0 * random.normal()).round() / 4.0).collect();
        let weights: Vec<f64> = (0..3000).map(|index| random.uniform() * f64::from(index % 5 > 0)).collect();
        values[1] = outlier;
        let (shares, total) = ([0.025, 0.5, 0.975], weights.iter().sum::<f64>());
        let below = |limit: f64| {
            values.iter().zip(&weights).filter(|pair| *pair.0 <= limit).map(|pair| pair.1).sum::<f64>()
        };
        let smallest = |share: f64| {
            values.iter().copied().filter(|&value| below(value) >= share * total).fold(f64::MAX, f64::min)
        };
        assert_eq!(numbers::weighted_quantiles(&values, &weights, shares), shares.map(smallest));
    }
}

#[test]
fn an_outlier_beyond_every_particle_gets_its_own_residual() {
    let scene = serde_json::json!({ "model": { "rho": 0, "obsSd": 1e-4 }, "data": { "values": [0, -5, 5] }, "diagnostics": true, "method": { "particles": 5000, "proposal": "optimal" } });
    let pit = crate::support::run(&scene).runs.remove(0).pit.unwrap();
    let residuals = [1, 2].map(|step| numbers::special::normal_quantile(pit[step][0].unwrap()));
    crate::support::assert_close(&residuals, &[-5.0, 5.0], 0.2, "the residuals");
}
