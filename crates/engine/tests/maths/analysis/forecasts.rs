//! A scene's `forecast`.

use super::*;
use crate::support::*;
use scene::result::{Estimates, Forecast};

/// The Kalman filter's steps after the data.
fn kalman_forecast(parameters: [f64; 3], values: &[Option<f64>], steps: usize) -> Vec<KalmanStep> {
    kalman(parameters, &[values, &vec![None; steps]].concat()).split_off(values.len())
}

fn of_runs(runs: &[Estimates], read: impl Fn(&Forecast) -> Option<f64>) -> Vec<f64> {
    runs.iter().map(|run| read(run.forecast.as_ref().unwrap()).unwrap()).collect()
}

#[test]
fn forecasts_are_the_kalman_filters() {
    // The first series ends with the outlier, and the second in the gap.
    for values in [awkward_values(12), awkward_values(8)] {
        for (model, proposal) in linear_models().into_iter().zip(["fully-adapted", "optimal"]) {
            let method = json!({ "particles": 3000, "proposal": proposal });
            let result = run(
                &json!({ "model": model, "data": { "values": values }, "method": method, "forecast": { "steps": 5 }, "replicates": 24 }),
            );
            let exact = result.exact.unwrap().forecast.unwrap();
            for (horizon, expected) in kalman_forecast([0.9, 1.0, 1.0], &values, 5).iter().enumerate() {
                let [state, observation] =
                    [expected.filtered, expected.predicted_observation].map(quantiles_of);
                assert_close(&exact.state.quantiles[horizon][0].unwrap(), &state, 1e-10, "the exact state");
                assert_close(
                    &exact.observation.quantiles[horizon][0].unwrap(),
                    &observation,
                    1e-10,
                    "the exact observation",
                );
                let upper =
                    of_runs(&result.runs, |forecast| Some(forecast.observation.quantiles[horizon][0]?[4]));
                assert_mean(&upper, observation[4], 0.04, "the observation's upper quantile");
                assert_mean(
                    &of_runs(&result.runs, |forecast| forecast.state.sd[horizon][0]),
                    expected.filtered.1,
                    0.02,
                    "sd",
                );
            }
        }
    }
}

#[test]
fn the_intervals_of_a_count_model_cover_as_stated() {
    // An interval of whole numbers holds at least its stated probability with its ends, and at most that without them.
    let mut inside = [[Vec::new(), Vec::new()], [Vec::new(), Vec::new()]];
    for seed in 0..900 {
        let data =
            problem(&json!({ "model": count_model(), "data": { "simulate": { "steps": 9, "seed": seed } } }))
                .data;
        let values: Vec<f64> = data.observations.rows().map(|row| row[0]).collect();
        let scene = json!({ "model": count_model(), "data": { "values": values[..6] }, "method": { "particles": 300 }, "forecast": { "steps": 3 }, "exact": false, "seed": seed });
        let forecast = run(&scene).runs.remove(0).forecast.unwrap();
        let pairs = [(&forecast.observation, values[8]), (&forecast.state, data.truth.unwrap()[8][0])];
        for (marginals, value) in pairs {
            let quantiles = marginals.quantiles[2][0].unwrap();
            for ([closed, open], end) in inside.iter_mut().zip([0, 1]) {
                closed.push(f64::from(quantiles[end] <= value && value <= quantiles[4 - end]));
                open.push(f64::from(quantiles[end] < value && value < quantiles[4 - end]));
            }
        }
    }
    for ([closed, open], stated) in inside.iter().zip([0.95, 0.5]) {
        let error = STANDARD_ERRORS * f64::sqrt(stated * (1.0 - stated) / 900.0);
        let [closed, open] = [closed, open].map(|sample| mean_and_error(sample).0);
        assert!(closed > stated - error && open < stated + error, "{stated}: {open} to {closed}");
    }
}

#[test]
fn each_path_reads_its_own_previous_observation() {
    let model = json!({ "name": "custom", "initial": "x = 0", "transition": "x = 0", "observation": "y ~ Normal(0.8*previous(y), 1)" });
    let result = run(
        &json!({ "model": model, "data": { "values": [1, 5] }, "forecast": { "steps": 3 }, "replicates": 20 }),
    );
    assert_mean(
        &of_runs(&result.runs, |forecast| forecast.observation.mean[2][0]),
        5.0 * 0.512,
        0.01,
        "mean",
    );
    assert_mean(
        &of_runs(&result.runs, |forecast| forecast.observation.sd[2][0]),
        f64::sqrt(1.0 + 0.64 + 0.4096),
        0.01,
        "sd",
    );
    assert_eq!(result.exact.unwrap().forecast, None);
}

#[test]
fn a_forecast_asks_for_the_covariates_and_the_times_that_it_lacks() {
    let model = json!({ "name": "custom", "initial": "x = 0", "transition": "x = x + dose*dt", "observation": "y ~ Normal(x, 1)" });
    let data = json!({ "values": [0, 1, 4], "inputs": { "dose": [1, 1, 1] }, "times": [0, 1, 4] });
    let with = |forecast: Value| json!({ "model": model, "data": data, "forecast": forecast });
    assert!(
        refusal(with(json!({ "steps": 2 })))
            .starts_with("forecast.inputs.dose must be given, because the model reads dose")
    );
    assert!(refusal(with(json!({ "steps": 2, "inputs": { "dose": [1] } }))).contains("a list of 2 numbers"));
    assert!(
        refusal(with(json!({ "steps": 2, "inputs": { "dose": 1 } })))
            .starts_with("forecast.times must be given")
    );
    assert!(
        refusal(with(json!({ "steps": 2, "inputs": { "dose": 1 }, "times": [4, 5] })))
            .starts_with("forecast.times must rise")
    );
    let result = run(&with(json!({ "steps": 2, "inputs": { "dose": [2, 10] }, "times": [6, 6.5] })));
    assert_eq!(scene(&result.scene.to_value()), result.scene);
    for forecast in [result.runs[0].forecast.clone(), result.exact.unwrap().forecast] {
        let means: Vec<f64> = forecast.unwrap().state.mean.iter().map(|step| step[0].unwrap()).collect();
        assert_close(&means, &[8.0, 13.0], 1e-12, "the states");
    }
}

#[test]
fn the_bayesian_methods_mix_the_forecast_over_the_posterior() {
    let values = awkward_values(12);
    // The midpoint rule, under a uniform prior on rho from 0 to 1.2.
    let (mut total, mut first, mut second) = (0.0, 0.0, 0.0);
    for rho in (0..600).map(|cell| (f64::from(cell) + 0.5) / 500.0) {
        let mass = log_likelihood([rho, 1.0, 1.0], &values).exp();
        let (mean, sd) = kalman_forecast([rho, 1.0, 1.0], &values, 6)[5].predicted_observation;
        (total, first, second) = (total + mass, first + mass * mean, second + mass * (mean * mean + sd * sd));
    }
    for mut method in [
        json!({ "name": "pmmh", "iterations": 1000 }),
        json!({ "name": "smc2" }),
        json!({ "name": "particle-gibbs", "iterations": 1500 }),
    ] {
        method["priors"] = json!({ "rho": { "uniform": [0, 1.2] } });
        let runs = run(&json!({ "data": { "values": values }, "method": method, "forecast": { "steps": 6 }, "replicates": 16, "exact": false })).runs;
        assert_mean(&of_runs(&runs, |forecast| forecast.observation.mean[5][0]), first / total, 0.06, "mean");
        let squares = of_runs(&runs, |forecast| {
            Some(forecast.observation.mean[5][0]?.hypot(forecast.observation.sd[5][0]?).powi(2))
        });
        assert_mean(&squares, second / total, 0.04 * second / total, "second moment");
    }
}

#[test]
fn a_forecast_that_overflows_stops_and_keeps_its_earlier_steps() {
    let scene =
        json!({ "model": { "rho": 10 }, "data": { "values": [1, 10] }, "forecast": { "steps": 400 } });
    let run = run(&scene).runs.remove(0);
    assert!(run.stopped.unwrap().reason.contains("too large"));
    assert!(
        (100..200).contains(&run.forecast.unwrap().state.mean.len())
            && run.log_likelihood.unwrap().is_finite()
    );
}
