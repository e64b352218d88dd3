//! Iterated filtering, its profiles and its warnings.

use super::*;
use crate::support::*;
use engine::WarningKind;
use scene::result::Estimates;

/// Maximises a function with one peak by ternary search.
fn peak(function: &dyn Fn(f64) -> f64, [mut low, mut high]: [f64; 2]) -> (f64, f64) {
    for _ in 0..50 {
        let [left, right] = [1.0, 2.0].map(|third| low + third * (high - low) / 3.0);
        if function(left) < function(right) { low = left } else { high = right }
    }
    (low, function(low))
}

fn kinds(run: &Estimates) -> Vec<WarningKind> {
    run.warning.as_ref().map(|warning| warning.kinds.clone()).unwrap_or_default()
}

fn fit(model: Value, data: Value, mut method: Value) -> scene::result::RunResult {
    method["name"] = "if2".into();
    run(&json!({ "model": model, "data": data, "method": method }))
}

#[test]
fn the_maximum_and_the_profile_interval_are_the_kalman_filters() {
    let values = awkward_values(80);
    let profile = |rho: f64| peak(&|sd| log_likelihood([rho, sd, 1.0], &values), [0.05, 5.0]).1;
    let (rho, top) = peak(&profile, [0.0, 1.2]);
    let ends =
        [[0.0, rho], [rho, 1.2]].map(|side| peak(&|rho| -(profile(rho) - top + 1.920_729_4).abs(), side).0);
    for (model, proposal) in linear_models().into_iter().zip(["bootstrap", "fully-adapted"]) {
        let method = json!({ "unknowns": ["rho", "stateSd"], "profile": ["rho"], "proposal": proposal });
        let result = fit(model, json!({ "values": values }), method);
        let (run, exact) = (&result.runs[0], result.exact.unwrap());
        assert_close(
            &[exact.maximum.unwrap(), exact.estimate.unwrap()["rho"]],
            &[top, rho],
            1e-4,
            "the exact maximum",
        );
        assert_close(
            &exact.profile.unwrap()["rho"].interval.unwrap().map(Option::unwrap),
            &ends,
            1e-4,
            "the exact interval",
        );

        let estimate = run.estimate.as_ref().unwrap();
        let reached = log_likelihood([estimate["rho"], estimate["stateSd"], 1.0], &values);
        // A drop of 0.3 is less than 0.8 standard errors from the maximum.
        assert!(top - reached < 0.3, "{proposal} reached {reached}, not {top}");
        assert!((run.log_likelihood.unwrap() - reached).abs() < 6.0 * run.log_likelihood_error.unwrap());
        assert_close(&[run.aic.unwrap()], &[4.0 - 2.0 * run.log_likelihood.unwrap()], 1e-12, "AIC");
        // Each end must be where the true profile has a confidence level between 87 and 99%.
        for end in run.profile.as_ref().unwrap()["rho"].interval.unwrap() {
            assert!(
                (1.15..3.3).contains(&(top - profile(end.unwrap()))),
                "{proposal}: {end:?} against {ends:?}"
            );
        }
        assert_eq!(kinds(run), []);
    }
}

#[test]
fn the_reported_error_is_the_spread_of_the_estimate() {
    let values = awkward_values(30);
    let method = json!({ "name": "if2", "unknowns": [], "particles": 300, "proposal": "bootstrap" });
    let runs =
        run(&json!({ "data": { "values": values }, "method": method, "replicates": 400, "exact": false }))
            .runs;
    let truth = log_likelihood([0.9, 1.0, 1.0], &values);
    let excess = |run: &Estimates| {
        (run.log_likelihood.unwrap() - truth).powi(2) - run.log_likelihood_error.unwrap().powi(2)
    };
    assert_mean(
        &runs.iter().map(excess).collect::<Vec<_>>(),
        0.0,
        0.002,
        "the squared error, less its estimate",
    );
}

#[test]
fn a_fit_finds_the_scale_of_the_data_and_keeps_the_other_parameters() {
    // Durbin & Koopman (2012, §2.10.3) give the variances 1469.1 and 15099 for a diffuse start.
    let model = json!({ "rho": 1, "initialSd": 10_000 });
    let result = fit(model, json!({ "builtin": "nile" }), json!({ "unknowns": ["stateSd", "obsSd"] }));
    let exact = result.exact.unwrap();
    let estimate = exact.estimate.unwrap();
    assert_close(
        &[estimate["stateSd"].powi(2), estimate["obsSd"].powi(2)],
        &[1469.1, 15_099.0],
        2e-3,
        "variances",
    );
    assert!((result.runs[0].log_likelihood.unwrap() - exact.maximum.unwrap()).abs() < 0.6);
    assert_eq!(result.runs[0].estimate.as_ref().unwrap().len(), 2);
}

#[test]
fn initial_values_and_locations_far_from_their_start_are_found() {
    let model = json!({
        "name": "custom", "initial": "x = x0", "transition": "x = x + drift", "observation": "y ~ Normal(x, s)",
        "parameters": { "x0": 0, "drift": 0, "s": 1 },
    });
    let values: Vec<f64> =
        (0..30).map(|step| 500.0 + 3.0 * f64::from(step) + f64::from(step * 7 % 11) - 5.0).collect();
    let result = fit(model, json!({ "values": values }), json!({ "unknowns": ["x0", "drift", "s"] }));
    // This is a linear regression, so least squares gives the maximum.
    let mean = values.iter().sum::<f64>() / 30.0;
    let centred = || values.iter().zip(0..).map(|(y, step)| (f64::from(step) - 14.5, y - mean));
    let slope = centred().map(|(t, y)| t * y).sum::<f64>() / centred().map(|(t, _)| t * t).sum::<f64>();
    let variance = centred().map(|(t, y)| (y - slope * t).powi(2)).sum::<f64>() / 30.0;
    let top = -15.0 * ((std::f64::consts::TAU * variance).ln() + 1.0);
    assert_close(&[result.exact.unwrap().maximum.unwrap()], &[top], 1e-7, "the exact maximum");
    assert!((top - result.runs[0].log_likelihood.unwrap()).abs() < 0.5, "{:?}", result.runs[0].searches);
}

#[test]
fn a_model_without_a_form_in_the_model_language_is_fitted_too() {
    let model = json!({ "name": "many-dimensions", "dimension": 2 });
    let result = fit(
        model,
        json!({ "simulate": { "steps": 25 } }),
        json!({ "unknowns": ["stateSd"], "particles": 300, "starts": 2 }),
    );
    let (run, maximum) = (&result.runs[0], result.exact.unwrap().maximum.unwrap());
    assert!((maximum - run.log_likelihood.unwrap()).abs() < 0.3 + 6.0 * run.log_likelihood_error.unwrap());
}

fn typed(observation: &str, parameters: Value) -> Value {
    json!({ "name": "custom", "initial": "Normal(0, 1)", "transition": "Normal(0.9*x, 1)", "observation": observation, "parameters": parameters })
}

#[test]
fn a_flat_profile_is_said_to_be_flat() {
    // Only the sum of a and b matters.
    let model = typed("Normal(x + a + b, 1)", json!({ "a": 1, "b": 1 }));
    let run =
        fit(model, json!({ "values": awkward_values(20) }), json!({ "profile": ["a"], "particles": 500 }))
            .runs
            .remove(0);
    assert_eq!(run.profile.unwrap()["a"].interval, Some([None, None]));
    assert!(run.warning.unwrap().reason.contains("The profile likelihood is flat in a"));
}

#[test]
fn a_maximum_on_a_boundary_is_said_to_be_there() {
    // These values change less than the transition alone would make them, so they leave no room for noise.
    let values: Vec<f64> = (0..30).map(|step| (f64::from(step) / 5.0).sin()).collect();
    let run =
        fit(typed("Normal(x, s)", json!({ "s": 1 })), json!({ "values": values }), json!({})).runs.remove(0);
    assert_eq!(kinds(&run), [WarningKind::MaximumOnBoundary]);
    assert!(run.warning.unwrap().reason.contains("as s approaches 0, the end of its range"));
}

#[test]
fn searches_that_end_on_different_peaks_are_said_to_disagree() {
    // The likelihood has a peak near each multiple of the true frequency's alias.
    let values: Vec<f64> = (0..40).map(|step| 3.0 * (2.0 * f64::from(step)).sin()).collect();
    let model = json!({
        "name": "custom", "initial": "x = 0", "transition": "x = 0", "observation": "y ~ Normal(3*sin(w*t), 1)",
        "parameters": { "w": 0.5 }, "ranges": { "w": [0, 3] },
    });
    let run =
        fit(model, json!({ "values": values }), json!({ "starts": 12, "iterations": 3, "particles": 10 }))
            .runs
            .remove(0);
    assert!(kinds(&run).contains(&WarningKind::SearchesDisagree), "{:?}", run.searches);
}

#[test]
fn a_population_is_not_estimated_by_default_and_bad_settings_name_their_cause() {
    let model = json!({
        "name": "custom", "initial": "n = round(share*town)", "transition": "repeat 2*m { n ~ Binomial(n, p) }",
        "observation": "y ~ Poisson(rate*n/town)", "parameters": { "share": 0.5, "town": 38_000, "m": 1, "p": 0.9, "rate": 2 },
    });
    let written = scene(&json!({ "model": model, "method": { "name": "if2" } })).to_value();
    assert_eq!(written["method"]["unknowns"], json!(["p", "rate"]));
    let with = |method: Value| refusal(json!({ "model": model, "method": method }));
    assert!(
        with(json!({ "name": "if2", "unknowns": ["m"] }))
            .starts_with("method.unknowns[0] must be one of \"share\"")
    );
    assert!(
        with(json!({ "name": "if2", "profile": ["town"] }))
            .starts_with("method.profile[0] must be one of \"p\", \"rate\"")
    );
}

#[test]
fn impossible_data_stops_the_fit_with_its_cause() {
    let model = typed("y ~ Binomial(3, p)", json!({ "p": 0.5 }));
    let run = fit(model, json!({ "values": [1, 7] }), json!({ "iterations": 5 })).runs.remove(0);
    let stopped = run.stopped.unwrap();
    assert!(
        stopped.step == 1
            && stopped.reason.starts_with("no search found parameters with a positive likelihood")
    );
}
