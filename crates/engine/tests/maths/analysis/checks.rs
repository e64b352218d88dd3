//! A scene's `diagnostics`.

use super::*;
use crate::support::*;
use engine::prediction::Residuals;
use numbers::special::normal_cdf;
use scene::result::Estimates;

#[test]
fn the_exact_checks_are_the_kalman_filters() {
    let values = awkward_values(20);
    for model in linear_models() {
        let exact =
            run(&json!({ "model": model, "data": { "values": values }, "diagnostics": true })).exact.unwrap();
        for (step, (expected, value)) in kalman([0.9, 1.0, 1.0], &values).iter().zip(&values).enumerate() {
            let (mean, sd) = expected.predicted_observation;
            assert_close(
                &exact.quantiles.as_ref().unwrap()[step][0],
                &quantiles_of(expected.filtered),
                1e-10,
                "filter",
            );
            let predicted = exact.predictive.as_ref().unwrap().quantiles[step][0].unwrap();
            assert_close(&predicted, &quantiles_of((mean, sd)), 1e-10, "predictive");
            let conditional = exact.conditional_log_likelihood.as_ref().unwrap()[step];
            assert_close(&[conditional], &[expected.conditional], 1e-10, "conditional");
            let (pit, wanted) =
                (exact.pit.as_ref().unwrap()[step][0], value.map(|y| normal_cdf((y - mean) / sd)));
            assert_close(pit.as_slice(), wanted.as_slice(), 1e-10, "PIT");
        }
    }
}

#[test]
fn every_proposal_gives_the_kalman_filters_checks() {
    let values = awkward_values(14);
    for (model, proposal) in linear_models()
        .iter()
        .flat_map(|model| ["bootstrap", "optimal", "fully-adapted"].map(|name| (model, name)))
    {
        let method = json!({ "particles": 8000, "proposal": proposal, "essThreshold": 0.6 });
        let scene = json!({ "model": model, "data": { "values": values }, "method": method, "diagnostics": true, "replicates": 24 });
        let runs = run(&scene).runs;
        let each = |read: &dyn Fn(&Estimates) -> f64| runs.iter().map(read).collect::<Vec<_>>();
        for (step, expected) in kalman([0.9, 1.0, 1.0], &values)
            .iter()
            .enumerate()
            .filter(|(step, _)| [0, 1, 7, 9, 11, 12].contains(step))
        {
            let (mean, sd) = expected.predicted_observation;
            for level in [0, 2, 3] {
                let filtered = each(&|run| run.quantiles.as_ref().unwrap()[step][0][level]);
                assert_mean(&filtered, quantiles_of(expected.filtered)[level], 0.04, proposal);
                let predicted =
                    each(&|run| run.predictive.as_ref().unwrap().quantiles[step][0].unwrap()[level]);
                assert_mean(&predicted, quantiles_of((mean, sd))[level], 0.04, proposal);
            }
            let conditional = each(&|run| run.conditional_log_likelihood.as_ref().unwrap()[step]);
            assert_mean(&conditional, expected.conditional, 0.03, proposal);
            match values[step] {
                Some(y) => {
                    let pits = each(&|run| run.pit.as_ref().unwrap()[step][0].unwrap());
                    assert_mean(&pits, normal_cdf((y - mean) / sd), 0.003, proposal)
                }
                None => assert_eq!(runs[0].pit.as_ref().unwrap()[step], [None]),
            }
        }
    }
}

#[test]
fn checks_and_forecasts_change_none_of_the_filters_numbers() {
    let plain = run(&json!({ "variance": { "form": "predictive" } })).runs.remove(0);
    let checked = run(&json!({ "variance": { "form": "predictive" }, "diagnostics": true, "forecast": {} }))
        .runs
        .remove(0);
    assert_eq!(
        (plain.mean, plain.variance, plain.log_likelihood),
        (checked.mean, checked.variance, checked.log_likelihood)
    );
    let total: f64 = checked.conditional_log_likelihood.unwrap().iter().sum();
    assert_close(
        &[total],
        &[plain.log_likelihood.unwrap()],
        1e-12,
        "the sum of the conditional log-likelihoods",
    );
}

fn residuals(model: &Value, data: &Value, series: usize) -> Residuals {
    let scene = json!({ "model": model, "data": data, "method": { "particles": 400 }, "diagnostics": true, "exact": false });
    Residuals::new(run(&scene).runs[0].pit.as_ref().unwrap().iter().map(|step| step[series]).collect())
}

#[test]
fn the_pit_of_the_true_model_is_uniform_and_independent() {
    let shares = json!({
        "name": "custom", "initial": "Normal(0, 1)", "transition": "Normal(0.8*x, 0.6)",
        "observation": "(a, b, c) ~ Multinomial(9, exp(x), 1, 2)\nangle ~ VonMises(x, 3)\nkind ~ Categorical(1, exp(x), 2)",
    });
    let leverage = json!({ "name": "stochastic-volatility", "variant": "leverage" });
    for (model, series) in
        [(count_model(), 0), (shares.clone(), 1), (shares.clone(), 3), (shares, 4), (leverage, 0)]
    {
        let residuals = residuals(&model, &json!({ "simulate": { "steps": 3000 } }), series);
        assert!(residuals.uniformity() > 1e-5, "{model}: {:?}", residuals.histogram());
        assert!(residuals.independence().unwrap() > 1e-5, "{model}");
        assert!(
            (residuals.coverage(0.95) - 0.95).abs() < STANDARD_ERRORS * f64::sqrt(0.95 * 0.05 / 3000.0),
            "{model}"
        );
    }
}

#[test]
fn the_pit_reveals_a_wrong_spread_and_a_wrong_persistence() {
    let values: Vec<f64> = problem(&json!({ "data": { "simulate": { "steps": 400 } } }))
        .data
        .observations
        .rows()
        .map(|row| row[0])
        .collect();
    let data = json!({ "values": values });
    assert!(residuals(&json!({ "obsSd": 3 }), &data, 0).uniformity() < 1e-6);
    assert!(residuals(&json!({ "rho": 0, "stateSd": 2.3 }), &data, 0).independence().unwrap() < 1e-6);
}

#[test]
fn the_tests_of_the_residuals_have_their_stated_level() {
    let mut random = engine::Random::new(1, 0);
    let mut series =
        || Residuals::new((0..120).map(|step| Some(random.uniform()).filter(|_| step % 7 != 3)).collect());
    let all: Vec<Residuals> = (0..2000).map(|_| series()).collect();
    let rejections =
        |p: &dyn Fn(&Residuals) -> f64| all.iter().map(|one| f64::from(p(one) < 0.1)).collect::<Vec<_>>();
    assert_mean(&rejections(&Residuals::uniformity), 0.1, 0.01, "Pearson's test");
    assert_mean(&rejections(&|one| one.independence().unwrap()), 0.1, 0.01, "the Ljung-Box test");
}

#[test]
fn the_quantiles_of_a_grid_are_the_kalman_filters() {
    let values = awkward_values(20);
    let solution =
        engine::exact::solve_on_grid(&problem(&json!({ "data": { "values": values } })).guided(), None);
    for (step, expected) in kalman([0.9, 1.0, 1.0], &values).iter().enumerate() {
        assert_close(
            &solution.quantiles(step).unwrap()[0],
            &quantiles_of(expected.filtered),
            2e-3,
            "quantiles",
        );
    }
}

#[test]
fn quantiles_follow_two_modes() {
    // The sign of x cannot be learnt, and x² is 9 within 0.1.
    let model = json!({ "name": "custom", "initial": "Normal(0, 3)", "transition": "Normal(x, 0.1)", "observation": "Normal(x^2, 0.1)" });
    let result = run(
        &json!({ "model": model, "data": { "values": [9] }, "method": { "particles": 200_000 }, "diagnostics": true }),
    );
    // Half of the mass is in each mode, whose sd is 0.1 / (2·3).
    let outer = 3.0 + 1.644_854 / 60.0;
    for quantiles in [result.runs[0].quantiles.clone(), result.exact.unwrap().quantiles] {
        let [lowest, lower, _, upper, highest] = quantiles.unwrap()[0][0];
        assert_close(&[lowest, lower, upper, highest], &[-outer, -3.0, 3.0, outer], 2e-3, "quantiles");
    }
}

#[test]
fn every_built_in_model_with_data_can_be_checked() {
    for entry in models::CATALOGUE.iter().filter(|entry| entry.has_data) {
        let scene = json!({ "model": { "name": entry.name }, "data": { "simulate": { "steps": 3 } }, "method": { "particles": 50 }, "diagnostics": true, "exact": false });
        let pit = run(&scene).runs.remove(0).pit.unwrap();
        assert!(
            pit.len() == 3
                && pit.iter().flatten().all(|pit| pit.is_some_and(|pit| (0.0..=1.0).contains(&pit))),
            "{}",
            entry.name
        );
    }
    assert!(
        refusal(json!({ "method": { "name": "pmmh" }, "diagnostics": true }))
            .starts_with("diagnostics needs method.name")
    );
}
