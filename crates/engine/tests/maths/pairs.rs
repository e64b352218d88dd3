//! The Pairs algorithm is unbiased for the second moment, and the exact second moment is the reference one.

use crate::support::*;
use scene::result::RunResult;
use serde_json::{Value, json};

fn ar1(steps: usize, particles: usize, pairs: usize, replicates: usize) -> Value {
    json!({
        "model": { "name": "ar1-decay" }, "data": { "simulate": { "steps": steps } },
        "method": { "name": "pairs", "particles": particles, "pairs": pairs }, "replicates": replicates,
    })
}

fn ratios(result: &RunResult, step: usize, log_moment: f64) -> Vec<f64> {
    result.runs.iter().map(|run| (run.log_second_moment.as_ref().unwrap()[step] - log_moment).exp()).collect()
}

#[test]
fn on_ar1_decay_both_match_the_reference_up_to_step_500() {
    let file = reference("ar1-decay");
    for (particles, excess) in [(50, 4.033), (250, 0.810)] {
        let expected = numbers(&file[format!("logSecondMomentN{particles}")]);
        let result = run(&ar1(501, particles, 2000, 60));
        let exact = result.exact.as_ref().unwrap();
        let moments = exact.log_second_moment.as_ref().unwrap();
        assert_close(moments, &expected, 1e-7, "exact");
        assert!((moments[500] - 2.0 * exact.log_likelihood - excess).abs() < 5e-4);
        for (step, precision) in [(0, 0.005), (50, 0.03), (500, 0.1)] {
            assert_mean(
                &ratios(&result, step, expected[step]),
                1.0,
                precision,
                &format!("N = {particles}, step {step}"),
            );
        }
    }
}

#[test]
fn on_the_linear_gaussian_series_both_match_the_reference() {
    let file = reference("linear-gaussian");
    let expected = numbers(&file["logSecondMomentN50"]);
    let result = run(&reference_scene(
        &file,
        json!({ "method": { "name": "pairs", "pairs": 20_000 }, "replicates": 60 }),
    ));
    assert_close(
        result.exact.as_ref().unwrap().log_second_moment.as_ref().unwrap(),
        &expected,
        1e-6,
        "exact",
    );
    for (step, precision) in [(10, 0.02), (expected.len() - 1, 0.12)] {
        assert_mean(&ratios(&result, step, expected[step]), 1.0, precision, &format!("step {step}"));
    }
}

#[test]
fn two_pairs_are_enough_to_be_unbiased() {
    let result = run(&ar1(3, 2, 2, 100_000));
    assert_mean(
        &ratios(&result, 2, result.exact.as_ref().unwrap().log_second_moment.as_ref().unwrap()[2]),
        1.0,
        0.01,
        "M = 2",
    );
}

#[test]
fn every_kind_of_proposal_gives_the_second_moment_of_its_own_filter() {
    let values = json!({ "values": [0.9, null, -0.8, 1.1] });
    let short = json!({ "simulate": { "steps": 3 } });
    let cases = [
        (json!({}), &values, "optimal"),
        (json!({}), &values, "fully-adapted"),
        (json!({ "name": "stochastic-volatility", "variant": "leverage" }), &values, "laplace"),
        (json!({ "name": "tracking" }), &short, "fully-adapted"),
        (json!({ "name": "lotka-volterra", "obsSd": 30 }), &short, "bridge"),
        (json!({ "name": "tempered-mixture", "moves": 1 }), &short, "bootstrap"),
    ];
    for (model, data, proposal) in cases {
        // With N = 2 the second moment is as far as it can be from Z², so a wrong coalescence shows.
        let with = |method: Value, replicates| {
            run(&json!({ "model": model, "data": data, "method": method, "replicates": replicates }))
        };
        let pairs =
            with(json!({ "name": "pairs", "particles": 2, "pairs": 2000, "proposal": proposal }), 100);
        let logs = pairs.runs[0].log_second_moment.clone().unwrap();
        let (last, unit) = (logs.len() - 1, logs[logs.len() - 1]);
        let filters = with(json!({ "particles": 2, "proposal": proposal }), 100_000);
        let squares: Vec<f64> = likelihood_ratios(&filters, unit / 2.0).iter().map(|z| z * z).collect();
        let by_pairs = ratios(&pairs, last, unit);
        let ((a, a_error), (b, b_error)) = (mean_and_error(&by_pairs), mean_and_error(&squares));
        assert!(
            a_error.hypot(b_error) < 0.03 && (a - b).abs() < STANDARD_ERRORS * a_error.hypot(b_error),
            "{model} {proposal}: {a} ± {a_error}, {b} ± {b_error}"
        );
        let exact = pairs.exact.and_then(|exact| exact.log_second_moment);
        assert_eq!(exact.is_some(), data == &values, "{model}");
        exact
            .into_iter()
            .for_each(|exact| assert_mean(&by_pairs, (exact[last] - unit).exp(), 0.01, proposal));
    }
}
