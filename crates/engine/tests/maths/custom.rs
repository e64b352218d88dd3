//! Typed models: their parser, their distributions, their exact answers and their faults.

use crate::support::*;
use engine::Random;
use engine::model::custom::{DEEPEST, LONGEST_LINE, Lines, Role};
use engine::model::{Proposal, Step};
use proptest::prelude::*;
use scene::Scene;
use serde_json::{Value, json};

fn typed([initial, transition, observation]: [&str; 3]) -> Value {
    json!({ "name": "custom", "initial": initial, "transition": transition, "observation": observation })
}

fn refusal(model: Value) -> String {
    Scene::from_json(&json!({ "model": model }).to_string()).unwrap_err().to_string()
}

#[test]
fn the_growth_model_typed_in_matches_the_reference() {
    let file = reference("growth");
    let mut model =
        typed(["Normal(0, sqrt(2))", "Normal(x/2 + 25*x/(1 + x^2) + 8*cos(1.2*t), s)", "Normal(x^2/20, 1)"]);
    model["parameters"] = json!({ "s": 10f64.sqrt() });
    let mut scene = json!({ "model": model, "data": { "values": file["values"] }, "variance": {}, "method": { "particles": 5000 } });
    let exact = run(&scene).exact.unwrap();
    assert_close(&[exact.log_likelihood], &[file["logLikelihood"].as_f64().unwrap()], 1e-6, "log-likelihood");
    let flat = |list: &Value| {
        list.as_array()
            .unwrap()
            .iter()
            .map(|entry| entry.as_f64().or(entry[0].as_f64()).unwrap())
            .collect::<Vec<_>>()
    };
    assert_close(&exact.mean.concat(), &flat(&file["mean"]), 1e-5, "mean");
    assert_close(&exact.sd.concat(), &flat(&file["sd"]), 1e-5, "sd");
    assert_close(
        &exact.variance.unwrap().likelihood.terms,
        &numbers(&file["filterTerms"]["likelihood"]),
        1e-4,
        "terms",
    );

    (scene["variance"], scene["replicates"], scene["exact"]) = (Value::Null, json!(200), json!(false));
    assert_mean(&likelihood_ratios(&run(&scene), exact.log_likelihood), 1.0, 0.06, "Z");
}

fn mean_of(expression: &str, x: f64) -> f64 {
    let model = problem(&json!({ "model": typed(["N(0, 1)", &format!("N({expression}, 1)"), "N(x, 1)"]), "data": { "values": [0] } })).model;
    model.law(Proposal::Bootstrap, Step { index: 3, observation: &[] }, Some(&[x])).unwrap().moments().mean
}

#[test]
fn arithmetic_follows_the_usual_rules() {
    let x = 0.7f64;
    let cases = [
        ("1 - 2 - x", -1.0 - x),
        ("8/4/x", 2.0 / x),
        ("-x^2", -x * x),
        ("2^3^2 + 2**-x", 512.0 + 2f64.powf(-x)),
        ("1 + 2*x² − t", 2.0 * x * x - 2.0),
        ("1e-1*e^x + .5E+1", 0.1 * x.exp() + 5.0),
        ("(t > 2)*pi + (x < 0)", std::f64::consts::PI),
        ("min(x, 0.2) + max(x, t)", 3.2),
        ("exp(x) + ln(x) + sqrt(x) + abs(-x) + floor(3*x)", x.exp() + x.ln() + x.sqrt() + x + 2.0),
        (
            "sin(x) + 2*cos(x) + 3*tan(x) + 4*atan(x) + 5*tanh(x)",
            x.sin() + 2.0 * x.cos() + 3.0 * x.tan() + 4.0 * x.atan() + 5.0 * x.tanh(),
        ),
        ("logistic(x)", x.exp() / (1.0 + x.exp())),
    ];
    for (expression, expected) in cases {
        assert_close(&[mean_of(expression, x)], &[expected], 1e-13, expression);
    }
}

/// Each line with one value of y, its density there from the textbook formula, and its chance of at most y.
#[test]
fn each_distribution_has_its_density_and_its_draws() {
    use std::f64::consts::{E, PI};
    let phi = (-0.5f64).exp() / (2.0 * PI).sqrt();
    let cases = [
        ("Normal(1, 2)", 3.0, phi / 2.0, 0.841_344_746),
        ("Student-t(2, 1, 2)", 3.0, 3f64.powf(-1.5) / 2.0, 0.5 + 0.5 / 3f64.sqrt()),
        ("Laplace(1, 2)", 3.0, 0.25 / E, 1.0 - 0.5 / E),
        ("Cauchy(1, 2)", 3.0, 0.25 / PI, 0.75),
        ("Uniform(1, 6)", 3.0, 0.2, 0.4),
        ("log-normal(0.5, 0.5)", E, 2.0 * phi / E, 0.841_344_746),
        ("Gamma(3, 2)", 1.5, 9.0 * E.powi(-3), 1.0 - 8.5 * E.powi(-3)),
        ("Poisson(3)", 2.0, 4.5 * E.powi(-3), 8.5 * E.powi(-3)),
        ("Binomial(5, 0.3)", 1.0, 1.5 * 0.7f64.powi(4), 2.2 * 0.7f64.powi(4)),
        ("Bernoulli(0.3)", 0.0, 0.7, 0.7),
    ];
    for (line, y, density, below) in cases {
        // With x in its first number, nothing is shared among the particles.
        for line in [line.to_owned(), line.replacen('(', "(0*x + ", 1)] {
            let scene = json!({ "model": typed(["Normal(0, 1)", "Normal(0, 1)", &line]), "data": { "values": [y] }, "exact": false });
            assert_close(&[run(&scene).runs[0].log_likelihood.unwrap()], &[density.ln()], 1e-12, &line);
            let (model, mut random) = (problem(&scene).model, Random::new(1, 0));
            let draws: Vec<f64> = (0..50_000)
                .map(|_| f64::from(model.sample_observation(0, None, &[0.0], &mut random)[0] <= y))
                .collect();
            assert_mean(&draws, below, 0.003, &line);
        }
    }
}

#[test]
fn the_grid_agrees_with_many_filters_for_every_kind_of_line() {
    let models = [
        ["Normal(1, 0.5)", "Normal(0.2 + 0.8*x + 0.3*sin(t), 0.3)", "Poisson(exp(x))"],
        ["Normal(0, 1)", "Normal(0.9*x, 0.5)", "Binomial(12, logistic(x))"],
        ["Normal(0, 1)", "Normal(0.9*x, 0.5)", "Bernoulli(logistic(2*x))"],
        ["Normal(0, 1)", "Normal(0.9*x, 0.5)", "Cauchy(x, 0.5)"],
        ["Normal(0, 1)", "Normal(0.9*x, 0.5)", "Gamma(4, 4*exp(-x))"],
        ["Normal(0, 1)", "Normal(0.9*x, 0.5)", "Laplace(x, 1)"],
        ["Normal(0, 1)", "Normal(0.9*x, 0.5)", "Uniform(x - 2, x + 2)"],
        ["Normal(0, 1)", "StudentT(4, 0.9*x, 0.5)", "Normal(x, 1)"],
        ["Cauchy(0, 1)", "Cauchy(0.5*x, 0.3)", "Normal(x, 2)"],
        ["Laplace(0, 1)", "Laplace(x, 0.5)", "Normal(x, 1)"],
        ["Uniform(-1, 1)", "Uniform(x - 1, x + 1)", "Normal(x, 1)"],
        ["LogNormal(1, 0.3)", "LogNormal(0.2 + 0.8*log(x), 0.2)", "LogNormal(log(x), 0.3)"],
        ["Gamma(10, 2)", "Gamma(20, 20/(1 + 0.8*x))", "Poisson(x)"],
    ];
    for lines in models {
        // Few particles follow a Cauchy jump.
        let particles = if lines[1].starts_with("Cauchy") { 25_000 } else { 1000 };
        let result = run(
            &json!({ "model": typed(lines), "data": { "simulate": { "steps": 10 } }, "method": { "particles": particles }, "variance": {}, "replicates": 300 }),
        );
        let exact = result.exact.as_ref().unwrap_or_else(|| panic!("{lines:?} has no exact answer"));
        let ratios = likelihood_ratios(&result, exact.log_likelihood);
        assert_mean(&ratios, 1.0, 0.03, &format!("{lines:?}: Z"));
        let weighted = |of: &dyn Fn(&scene::result::Estimates) -> f64, power| {
            result
                .runs
                .iter()
                .zip(&ratios)
                .map(|(run, ratio)| ratio.powi(power) * of(run))
                .collect::<Vec<_>>()
        };
        assert_mean(
            &weighted(&|run| means(run)[9] - exact.mean[9][0], 1),
            0.0,
            0.01,
            &format!("{lines:?}: mean"),
        );
        let term =
            exact.variance.as_ref().unwrap_or_else(|| panic!("{lines:?} has no terms")).likelihood.terms[8];
        assert_mean(
            &weighted(&|run| run.variance.as_ref().unwrap().likelihood.terms[8], 2),
            term,
            0.1 * term.max(1.0),
            &format!("{lines:?}: term"),
        );
    }
}

#[test]
fn pairs_levels_and_learning_give_what_they_give_for_the_built_in_model() {
    let mut model = typed(["Normal(0, 1)", "Normal(rho*x, 1)", "Normal(x, 1)"]);
    (model["coarseObservation"], model["parameters"]) =
        (json!("0.5*Normal(x + 0.5, 1)"), json!({ "rho": 0.9 }));
    let priors = json!({ "rho": { "uniform": [-1, 1] } });
    let methods = [
        (json!({ "name": "pairs" }), "/logSecondMoment/7"),
        (json!({ "name": "multilevel" }), "/mean/7/0"),
        (json!({ "name": "pmmh", "priors": priors, "iterations": 100 }), "/posterior/rho/mean"),
        (json!({ "name": "smc2", "priors": priors, "thetaParticles": 50 }), "/logEvidence"),
    ];
    for (method, pointer) in methods {
        let [own, built_in] = [&model, &json!({})].map(|model| {
            let result = json!(run(
                &json!({ "model": model, "method": method, "data": { "simulate": { "steps": 8 } } })
            ));
            [&result["runs"][0], &result["exact"]]
                .map(|part| part.pointer(pointer).and_then(Value::as_f64).unwrap())
        });
        assert_close(&own, &built_in, 1e-5, pointer);
    }
}

#[test]
fn a_fault_stops_the_run_and_names_the_line_and_the_step() {
    let cases = [
        (["Normal(0, -1)", "Normal(x, 1)", "Normal(x, 1)"], 0, "the initial line's sd is −1"),
        (["Normal(0, 1)", "Normal(x, 1.5 - t)", "Normal(x, 1)"], 2, "the transition line's sd is −0.5"),
        (
            ["Normal(0, 1)", "Normal(log(x), 1)", "Normal(x, 1)"],
            1,
            "the transition line's mean is not a number",
        ),
        (["Normal(0, 1)", "Normal(max(sqrt(x), 1), 1)", "Normal(x, 1)"], 1, "mean is not a number"),
        (["Normal(0, 1)", "Uniform(1, x)", "Normal(x, 1)"], 1, "low end is 1"),
        (["Normal(0, 1)", "Normal(x, 1)", "Bernoulli(x)"], 0, "the observation line's probability is"),
        (["Normal(0, 1)", "Normal(x, 1)", "Poisson(exp(x))"], 3, "needs a count, but the observation is 1.5"),
    ];
    for (lines, step, reason) in cases {
        let result = run(&json!({ "model": typed(lines), "data": { "values": [1, 0, null, 1.5] } }));
        let stopped = result.runs[0].stopped.as_ref().unwrap();
        assert!(stopped.step == step && stopped.reason.contains(reason), "{stopped}");
        assert_eq!(means(&result.runs[0]).len(), step);
        assert!(result.exact.is_none());
    }
    let simulated = scene::run(&scene(&json!({ "model": typed(["N(0, 1)", "N(x, 3 - t)", "N(x, 1)"]) })));
    assert!(simulated.unwrap_err().to_string().contains("step 3: the transition line's sd is 0"));
}

#[test]
fn an_error_points_at_its_place() {
    let deep = format!("Normal({}x{}, 1)", "(".repeat(DEEPEST), ")".repeat(DEEPEST));
    let cases = [
        ("Normal(x + , 1)", "character 12: a number, a name or a bracket"),
        ("Normal(2x, 1)", "character 9: an operator is missing"),
        ("Normal(x)", "character 9: it is written Normal(mean, sd)"),
        ("Normal(x, 1, 2)", "character 12: it is written"),
        ("Normal(x, 1", "character 12: a closing bracket is missing"),
        ("Normal(x, 1) + 2", "character 14: nothing may follow"),
        ("Norml(x, 1)", "character 1: it must start with one of Normal"),
        ("Poisson(x)", "for observations only"),
        ("Normal(alert(1), 1)", "character 8: alert is not one of the functions"),
        ("Normal(X, 1)", "write x for the state"),
        ("Normal(1.2.3, 1)", "1.2.3 is not a finite number"),
        (&deep, "nest at most 32 deep"),
        (&" ".repeat(LONGEST_LINE + 1), "at most 500 characters"),
    ];
    for (line, message) in cases {
        let error = refusal(typed(["Normal(0, 1)", line, "Normal(x, 1)"]));
        assert!(error.starts_with("model.transition") && error.contains(message), "{error}");
    }
    assert!(
        refusal(json!({ "name": "custom", "initial": "Normal(x, 1)" }))
            .contains("no state x before the first")
    );
    assert!(
        refusal(json!({ "name": "custom", "observation": "Normal(x, r)" }))
            .contains("model.parameters.r needs a value")
    );
    assert!(
        refusal(json!({ "name": "custom", "parameters": { "b": 1 } }))
            .contains("model.parameters.b is not used")
    );
}

#[test]
fn typesetting_keeps_the_meaning() {
    let lines =
        Lines::parse(&["N(0, 1)", "N(a - (b - x)*2 - (-x)^2, 2*sigma_x)", "Poisson(exp(x/2)^k1)"]).unwrap();
    assert_eq!(
        lines.equation(Role::Transition).unwrap(),
        r"X_t \sim \mathcal N(a - (b - X_{t-1}) \cdot 2 - (-X_{t-1})^{2},\allowbreak\ (2\,σ_{x})^2)"
    );
    assert_eq!(
        lines.equation(Role::Observation).unwrap(),
        r"Y_t \sim \operatorname{Poisson}((e^{X_t/2})^{k_{1}})"
    );
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn any_text_gives_an_error_or_a_model_that_runs(
        line in prop_oneof![
            ".{0,40}",
            r"(Normal|Gamma|Uniform|t|Poisson|Binomial|2\*N)\((x|t|[0-9]|1e99|[-+*/^(),.<e_² ]|exp\(|log\(|min\(|σ){0,12}\)",
            r"(Normal|Gamma|Uniform|Laplace|Cauchy|LogNormal|Binomial)\(-?(x|t|[0-9]|1e99)([-+*/^](x|t|[0-9]|1e99|log\(x\)|exp\(x\))){0,3}, (x|t|[0-9]|1e99|1e-99)\)",
        ],
        role in 0..4usize,
    ) {
        let mut model = typed(["Normal(0, 1)", "Normal(x, 1)", "Normal(x, 1)"]);
        model[Role::ALL[role].field()] = json!(line);
        let text = json!({ "model": model, "data": { "values": [1, null, 0] }, "method": { "particles": 5 }, "exact": false }).to_string();
        match Scene::from_json(&text) {
            Err(error) => prop_assert!(error.field.starts_with("model.")),
            Ok(scene) => {
                let run = scene::run(&scene).unwrap().runs.remove(0);
                prop_assert!(run.stopped.is_some() || run.log_likelihood.unwrap().is_finite());
            }
        }
    }
}
