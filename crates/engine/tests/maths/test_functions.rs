//! Variances, biases and fixed-lag estimates for each test function, against what many runs really do.

use crate::support::*;
use serde_json::json;

#[test]
fn the_exact_terms_add_up_to_the_variance_of_many_runs() {
    for model in [
        json!({}),
        json!({ "name": "stochastic-volatility" }),
        json!({ "name": "tempered-mixture", "moves": 1 }),
    ] {
        for (function, form, centred) in [
            ("square", "filter", true),
            ("square", "predictive", false),
            ("indicator", "filter", false),
            ("indicator", "filter", true),
            ("indicator", "predictive", true),
            ("x", "filter", false),
        ] {
            let variance =
                json!({ "form": form, "function": function, "threshold": 0.37, "centred": centred });
            let result = run(
                &json!({ "model": model, "data": { "simulate": { "steps": 2 } }, "method": { "particles": 400 }, "variance": variance, "replicates": 3000 }),
            );
            let exact = result.exact.as_ref().unwrap();
            let (truth, total) = (
                exact.test_function.as_ref().unwrap().mean,
                exact.variance.as_ref().unwrap().mean.terms.iter().sum::<f64>(),
            );
            let ratios = likelihood_ratios(&result, exact.log_likelihood);
            let errors = result.runs.iter().zip(ratios).map(|(run, z)| {
                run.test_function.as_ref().unwrap().mean * if centred { 1.0 } else { z } - truth
            });
            let what = format!("{model} {variance}");
            assert_mean(
                &errors.map(|error| 400.0 * error * error / total).collect::<Vec<_>>(),
                1.0,
                0.04,
                &what,
            );
        }
    }
}

#[test]
fn the_indicator_s_exact_mean_is_the_normal_tail_wherever_it_cuts_the_lattice() {
    for threshold in [-3.0, 0.0, 0.123, 1.9] {
        let exact = run(&json!({ "data": { "values": [1] }, "variance": { "function": "indicator", "threshold": threshold } })).exact.unwrap();
        // The posterior is N(1/2, 1/2).
        assert_close(
            &[exact.test_function.unwrap().mean],
            &[0.5 * libm::erfc(threshold - 0.5)],
            1e-6,
            "tail",
        );
    }
}

#[test]
fn the_bias_is_the_exact_one_both_as_measured_and_as_estimated() {
    for form in ["filter", "predictive"] {
        let with = |particles: usize, replicates| {
            run(
                &json!({  "data": { "values": [0.3, 1.8, 2.0] }, "method": { "particles": particles }, "variance": { "form": form }, "replicates": replicates }),
            )
        };
        let exact = with(100, 1).exact.unwrap().test_function.unwrap();
        let problem =
            problem(&json!({ "data": { "values": [0.3, 1.8, 2.0] }, "method": { "particles": 100 } }));
        let error = |replicate| {
            let mut run = problem.start_filter(settings(&problem), problem.stream(replicate));
            run.finish(serde_json::from_value(json!(form)).unwrap()).unwrap();
            (run.moments().unwrap().0[0] - exact.mean) / exact.bias
        };
        let errors: Vec<f64> = (0..400_000).map(error).collect();
        assert_mean(&errors, 1.0, 0.06, "measured");
        let estimates: Vec<f64> = with(10_000, 100)
            .runs
            .iter()
            .map(|run| 100.0 * run.test_function.as_ref().unwrap().bias / exact.bias)
            .collect();
        assert_mean(&estimates, 1.0, 0.02, "estimated");
    }
}

#[test]
fn a_fixed_lag_survives_the_last_eve() {
    let result = run(&json!({
        "model": { "rho": 0.5 }, "data": { "values": vec![0; 1500] }, "method": { "particles": 200 }, "variance": {}, "replicates": 60,
    }));
    let total: f64 = result.exact.unwrap().variance.unwrap().mean.terms.iter().sum();
    let collapsed: Vec<_> = result.runs.iter().filter(|run| run.eves.as_ref().unwrap()[1499] == 1).collect();
    assert!(
        collapsed.len() > 50 && collapsed.iter().all(|run| run.variance.as_ref().unwrap().mean.total == 0.0)
    );
    let lagged: Vec<f64> = collapsed
        .iter()
        .map(|run| 200.0 * run.test_function.as_ref().unwrap().fixed_lag[3] / total)
        .collect();
    assert_mean(&lagged, 1.0, 0.03, "lag 3");
}
