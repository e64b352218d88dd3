//! Rao-Blackwellisation, twisting and SQMC, against exact answers and enumeration.

use crate::support::{assert_close, assert_mean, likelihood_ratios, log_slope, means, run};
use engine::model::Normal;
use numbers::sample_moments;
use scene::Scene;
use serde_json::{Value, json};

fn typed(initial: &str, transition: &str, observation: &str) -> Value {
    json!({ "name": "custom", "initial": initial, "transition": transition, "observation": observation })
}

fn scene(model: &Value, values: &Value, method: Value, replicates: usize) -> Value {
    json!({ "model": model, "data": { "values": values }, "method": method, "replicates": replicates })
}

fn sd_of_log_likelihood(scene: &Value) -> f64 {
    sample_moments(&run(scene).runs.iter().map(|run| run.log_likelihood.unwrap()).collect::<Vec<_>>()).1
}

fn refusal(model: Value, method: Value) -> String {
    Scene::from_value(&json!({ "model": model, "method": method })).unwrap_err().to_string()
}

/// Linear Gaussian models, with a gap, an outlier, a vague start, a component without noise and a partly missing step.
fn linear_cases() -> Vec<(Value, Value)> {
    let awkward = json!([0.4, null, 1.5, 30.0, 2.0, null, null, -1.0]);
    let trend = typed(
        "level ~ Normal(0, 1e6)\nslope ~ Normal(0, 1)",
        "level = level + slope\nslope ~ Normal(slope, 0.3)",
        "y ~ Normal(level, 1)",
    );
    let pair = typed(
        "a ~ Normal(0, 1)\nb = 2",
        "repeat 2 { a ~ Normal(0.8*a + b, 1) }\nb ~ Normal(0.5*b - a/4, 0.4)",
        "p ~ Normal(a, 1)\nq ~ Normal(a - b + p, 0.5)",
    );
    let rows = json!([[1, 2], [3, null], [null, null], [2, 6]]);
    vec![
        (json!({}), awkward.clone()),
        (trend, awkward),
        (json!({ "name": "tracking" }), rows.clone()),
        (pair, rows),
    ]
}

#[test]
fn a_linear_model_has_no_variance_under_rao_blackwellisation_or_a_full_twist() {
    for (model, values) in linear_cases() {
        let result = run(&scene(&model, &values, json!({ "name": "rao-blackwell", "particles": 3 }), 1));
        let (found, exact) = (&result.runs[0], result.exact.as_ref().unwrap());
        assert_eq!(found.integrated.as_ref().unwrap().len(), exact.mean[0].len(), "{model}");
        assert_close(&[found.log_likelihood.unwrap()], &[exact.log_likelihood], 1e-7, "log Z");
        assert_close(
            &means(found),
            &exact.mean.iter().map(|mean| mean[0]).collect::<Vec<_>>(),
            1e-7,
            "the means",
        );
        assert_close(&found.sd.as_ref().unwrap().concat(), &exact.sd.concat(), 1e-7, "the sds");
        for twisted in run(&scene(&model, &values, json!({ "name": "twisted", "particles": 5 }), 3)).runs {
            assert_close(
                &[twisted.log_likelihood.unwrap()],
                &[exact.log_likelihood],
                1e-6,
                &model.to_string(),
            );
        }
    }
}

#[test]
fn rao_blackwellisation_agrees_with_every_path_of_a_switching_model() {
    let model = typed(
        "level ~ Normal(0, 2)\nregime ~ Bernoulli(0.3)",
        "regime ~ Bernoulli(if(regime, 0.6, 0.2))\nlevel ~ Normal(if(regime, -0.5, 1)*level, if(regime, 3, 0.2))",
        "y ~ Normal(level + regime, 0.5)",
    );
    let values = [Some(0.3), Some(0.5), None, Some(6.0), Some(5.7), Some(-2.0), None];
    let (mut total, mut first, mut second) = (0.0, 0.0, 0.0);
    for path in 0..1 << values.len() {
        let (mut level, mut weight, mut chance) = (Normal::new(0.0, 2.0), 1.0, 0.3);
        for (step, value) in values.iter().enumerate() {
            let is_on = path >> step & 1 == 1;
            let (factor, sd, shift) = if is_on { (-0.5, 3.0, 1.0) } else { (1.0, 0.2, 0.0) };
            weight *= if is_on { chance } else { 1.0 - chance };
            chance = if is_on { 0.6 } else { 0.2 };
            if step > 0 {
                level = Normal::new(factor * level.mean, (factor * level.sd).hypot(sd));
            }
            if let Some(value) = value {
                weight *= Normal::new(level.mean + shift, level.sd.hypot(0.5)).log_density(*value).exp();
                level = level.given(1.0, value - shift - level.mean, 0.5);
            }
        }
        (total, first, second) = (
            total + weight,
            first + weight * level.mean,
            second + weight * (level.mean.powi(2) + level.sd.powi(2)),
        );
    }
    let of = |particles: usize, replicates| {
        run(&scene(
            &model,
            &json!(values),
            json!({ "name": "rao-blackwell", "particles": particles }),
            replicates,
        ))
    };
    assert_mean(&likelihood_ratios(&of(10, 6000), total.ln()), 1.0, 0.02, "Z^N/Z");
    let large = of(200_000, 1).runs.remove(0);
    let (mean, sd) = (first / total, (second / total - (first / total).powi(2)).sqrt());
    assert_close(&[means(&large)[6], large.sd.unwrap()[6][0]], &[mean, sd], 0.03, "the last moments");
    assert_eq!(large.integrated.unwrap(), ["level"]);
}

#[test]
fn a_sampled_component_informs_the_integrated_one() {
    // A nonlinear function that changes nothing makes the filter sample the position, and keeps the exact answer known.
    let model = |position: &str| {
        typed(
            "p ~ Normal(0, 1)\nv ~ Normal(0, 1)",
            "v ~ Normal(0.9*v, 0.5)\np ~ Normal(p + v, 0.3)",
            &format!("y ~ Normal({position}, 1)"),
        )
    };
    let values = json!([0.5, 2.0, null, 4.0, 3.0]);
    let exact = run(&scene(&model("p"), &values, json!({}), 1)).exact.unwrap();
    let of = |particles: usize, replicates| {
        run(&scene(
            &model("max(p, -1e9)"),
            &values,
            json!({ "name": "rao-blackwell", "particles": particles }),
            replicates,
        ))
    };
    assert_mean(&likelihood_ratios(&of(12, 5000), exact.log_likelihood), 1.0, 0.02, "Z^N/Z");
    let large = of(100_000, 1).runs.remove(0);
    assert_close(
        &large.mean.unwrap().concat().into_iter().flatten().collect::<Vec<_>>(),
        &exact.mean.concat(),
        0.03,
        "the means",
    );
    assert_close(&large.sd.unwrap().concat(), &exact.sd.concat(), 0.03, "the sds");
    assert_eq!(large.integrated.unwrap(), ["v"]);
}

#[test]
fn twisting_and_sqmc_are_unbiased_and_estimate_the_true_filter() {
    let (values, counts) = (json!([0.4, null, -1.5, 0.2, null, 1.1]), json!([2, null, 0, 6, 3, null]));
    let varying_sd = typed("Uniform(-2, 2)", "Normal(0.7*x, 0.5 + 0.3*sin(x))", "Poisson(2*exp(x))");
    let chain = typed(
        "Poisson(4)",
        "stay ~ Binomial(x, 0.6)\nnew ~ Poisson(2)\nx = stay + new",
        "Poisson(0.5*x + 0.3)",
    );
    let [sqmc, one_step, all] = [
        json!({ "name": "sqmc" }),
        json!({ "name": "twisted", "lookAhead": 1 }),
        json!({ "name": "twisted", "essThreshold": 0.5 }),
    ];
    for (model, values, method) in [
        (json!({}), &values, &sqmc),
        (json!({}), &values, &one_step),
        (json!({ "name": "stochastic-volatility" }), &values, &sqmc),
        (json!({ "name": "stochastic-volatility" }), &values, &all),
        (varying_sd.clone(), &counts, &all),
        (varying_sd, &counts, &sqmc),
        (chain, &counts, &sqmc),
        (typed("x = 9", "(x, gone) ~ Multinomial(x, 0.9, 0.1)", "Poisson(0.3*x + 0.2)"), &counts, &sqmc),
        (
            json!({ "name": "many-dimensions", "dimension": 3 }),
            &json!([[0.5, 1, null], [1, 0, -1], [0, 0, 0]]),
            &sqmc,
        ),
    ] {
        let (mut scene, what) = (scene(&model, values, method.clone(), 1500), format!("{model} {method}"));
        scene["method"]["particles"] = json!(11);
        let result = run(&scene);
        let exact = result.exact.as_ref().unwrap();
        assert_mean(&likelihood_ratios(&result, exact.log_likelihood), 1.0, 0.035, &what);
        (scene["method"]["particles"], scene["replicates"]) = (json!(60_000), json!(1));
        let large = run(&scene).runs.remove(0);
        assert_close(&means(&large), &exact.mean.iter().map(|mean| mean[0]).collect::<Vec<_>>(), 0.04, &what);
        assert_close(&large.sd.unwrap().concat(), &exact.sd.concat(), 0.04, &what);
    }
}

#[test]
fn the_variance_terms_fall_with_the_look_ahead_to_zero() {
    let totals = [json!(0), json!(1), json!(3), json!("all")].map(|ahead| {
        let method = json!({ "name": "twisted", "particles": 100_000, "lookAhead": ahead });
        let result = run(&json!({ "data": { "simulate": { "steps": 8 } }, "method": method, "variance": {} }));
        let exact: f64 = result.exact.unwrap().variance.unwrap().likelihood.terms.iter().sum();
        let repeated = json!({ "data": { "simulate": { "steps": 8 } }, "method": { "name": "twisted", "particles": 200, "lookAhead": ahead }, "replicates": 600 });
        assert_close(&[200.0 * sd_of_log_likelihood(&repeated).powi(2)], &[exact], 0.25 * exact + 1e-6, "N times the variance");
        exact
    });
    assert!(totals[0] > 3.0 * totals[1] && totals[1] > 3.0 * totals[2] && totals[3] < 1e-6, "{totals:?}");
}

#[test]
fn the_error_of_sqmc_falls_faster_than_one_over_root_n() {
    let point = |particles: usize| {
        let method = json!({ "name": "sqmc", "particles": particles });
        (
            particles as f64,
            sd_of_log_likelihood(
                &json!({ "data": { "simulate": { "steps": 20 } }, "method": method, "replicates": 60 }),
            ),
        )
    };
    let slope = log_slope(&[64, 512, 4096].map(point));
    assert!(slope < -0.7, "{slope}");
}

#[test]
fn pmmh_keeps_the_exact_posterior_with_each_filter() {
    for filter in ["rao-blackwell", "twisted", "sqmc"] {
        let method =
            json!({ "name": "pmmh", "filter": filter, "particles": 16, "iterations": 3000, "burnIn": 200 });
        let mut result =
            run(&json!({ "data": { "values": [1.0, 2.5, null, 3.0, 1.5, 2.0] }, "method": method }));
        assert_eq!(Scene::from_value(&json!(result.scene)).unwrap(), result.scene);
        let [own, exact] = [result.runs.remove(0).posterior, result.exact.unwrap().posterior]
            .map(|posterior| posterior.unwrap()["rho"]);
        assert_close(&[own.mean, own.sd], &[exact.mean, exact.sd], 0.25 * exact.sd, filter);
    }
}

#[test]
fn a_model_that_does_not_suit_is_refused_with_its_line() {
    let gamma = typed("Normal(0, 1)", "size ~ Gamma(2, 2)\nx ~ Normal(x, size)", "Poisson(exp(x))");
    for (method, cause) in [
        ("sqmc", "line 1 of the transition draws from Gamma"),
        ("twisted", "line 1 of the transition"),
        ("rao-blackwell", "the observation line does not use x"),
    ] {
        let refusal = refusal(gamma.clone(), json!({ "name": method }));
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert!(
        refusal(json!({ "name": "terrain" }), json!({ "name": "twisted" }))
            .contains("cannot be \"twisted\" for this model")
    );
    assert!(refusal(json!({}), json!({ "name": "sqmc", "particles": 70_000 })).contains("65,536"));
    assert!(refusal(json!({}), json!({ "name": "twisted", "lookAhead": "some" })).contains("\"all\""));
}

#[test]
fn a_twist_stays_exact_after_a_very_vague_start() {
    let trend = typed(
        "a ~ Normal(0, 1e6)\nb ~ Normal(0, 1e6)",
        "a ~ Normal(a + b, 0.3)\nb ~ Normal(b, 0.1)",
        "Normal(a, 0.1)",
    );
    for model in [trend, typed("Normal(0, 1e8)", "Normal(x, 0.3)", "Normal(x, 0.1)")] {
        let result = run(&scene(
            &model,
            &json!([0.5, 1.2, -0.3, 0.8]),
            json!({ "name": "twisted", "particles": 50 }),
            30,
        ));
        assert_close(
            &likelihood_ratios(&result, result.exact.as_ref().unwrap().log_likelihood),
            &[1.0; 30],
            1e-3,
            "Z^N/Z",
        );
    }
}

#[test]
fn a_twist_that_fits_badly_keeps_the_other_modes_and_the_tails() {
    let growth = |name: &str| json!({ "model": { "name": "growth" }, "data": { "simulate": { "steps": 30 } }, "method": { "name": name, "particles": 2000 }, "replicates": 30, "exact": false });
    let [plain, twisted] = ["filter", "twisted"].map(|name| sd_of_log_likelihood(&growth(name)));
    assert!(twisted < 3.0 * plain, "{twisted} against {plain}");
    let product = typed(
        "a ~ Normal(0, 1)\nb ~ Normal(1, 0.5)",
        "a ~ Normal(0.8*a, 0.5)\nb ~ Normal(b, 0.2)",
        "Normal(a*b, 0.5)",
    );
    let last_sds = |method: Value, replicates| -> Vec<f64> {
        let runs = run(&scene(&product, &json!([0.5, 1.2, -0.3, 0.8]), method, replicates)).runs;
        runs.into_iter().map(|run| run.sd.unwrap()[3][0]).collect()
    };
    let [median] = numbers::quantiles(&last_sds(json!({ "name": "twisted", "particles": 4096 }), 21), [0.5]);
    assert_close(&[median], &last_sds(json!({ "particles": 400_000 }), 1), 0.025, "the last sd");
}
