//! The view Your model, against the command line's numbers, and the tables of `simulate` and `compare`.

use crate::driver::{Page, example};
use crate::support::{assert_close, run};
use particlescope::Scene;
use particlescope::app::export::{Simulations, compare, tidy};
use serde_json::{Value, json};

fn level(method: Value) -> Value {
    let model = json!({
        "name": "custom",
        "initial": "level ~ Normal(1100, 200)",
        "transition": "level ~ Normal(level, stateSd)",
        "observation": "flow ~ Normal(level, obsSd)",
        "parameters": { "stateSd": 20, "obsSd": 200 },
    });
    json!({ "model": model, "data": { "builtin": "nile", "last": 40 }, "method": method })
}

fn quick_fit() -> Value {
    json!({ "name": "if2", "particles": 200, "iterations": 20, "starts": 2, "unknowns": ["obsSd"] })
}

fn at_step(scene: Value, options: Value) -> Page {
    Page::of(json!({ "view": "Your model", "scene": scene, "options": options }))
}

fn statistic(page: &Page, name: &str) -> f64 {
    let value = page.viewer.with_statistics(page.status.end as f64, |statistics| statistics?.read(name));
    value.unwrap_or_else(|| panic!("no {name}"))
}

fn refusal(page: &mut Page, path: &str, text: &str) -> String {
    let before = page.scene();
    let error = page.viewer.edit(path, &json!(text)).unwrap_err().to_string();
    assert_eq!(page.scene(), before);
    error
}

#[test]
fn a_fit_is_that_of_the_command_for_any_number_of_workers() {
    let page = at_step(level(quick_fit()), json!({ "step": "fit" }));
    let fitted = run(&page.scene()).runs.remove(0);
    let expected = [fitted.log_likelihood.unwrap(), fitted.estimate.unwrap()["obsSd"]];
    for page in [Page::new(page.viewer.setup().clone(), 3), page] {
        assert_eq!(["logLikelihood", "estimate"].map(|name| statistic(&page, name)), expected);
    }
}

#[test]
fn using_the_estimates_changes_only_the_unknowns() {
    let mut page = at_step(level(quick_fit()), json!({ "step": "fit" }));
    let (before, estimate) = (page.scene(), statistic(&page, "estimate"));
    assert_eq!(before["model"]["parameters"]["obsSd"], 200.0);
    page.edit("adopt", json!(true));
    let parameters = page.scene()["model"]["parameters"].take();
    assert_close(&[parameters["obsSd"].as_f64().unwrap() / estimate], &[1.0], 1e-3, "obsSd");
    assert_eq!(parameters["stateSd"], before["model"]["parameters"]["stateSd"]);
}

#[test]
fn the_least_explained_step_is_an_outlier() {
    let mut values = vec![json!(1000); 12];
    (values[7], values[3]) = (json!(1900), Value::Null);
    let mut scene = level(quick_fit());
    scene["data"] = json!({ "values": values });
    assert_eq!(statistic(&at_step(scene, json!({ "step": "filter" })), "leastExplainedStep"), 7.0);
}

#[test]
fn a_forecast_from_an_earlier_origin_is_the_exact_one_of_the_shorter_data() {
    let values = [1120.0, 1160.0, 963.0, 1210.0, 400.0, 380.0, 420.0];
    let mut scene = level(json!({ "name": "if2", "particles": 20_000 }));
    scene["data"] = json!({ "values": values });
    let page = at_step(scene.clone(), json!({ "step": "forecast", "origin": 3, "horizon": 3 }));
    (scene["data"], scene["method"], scene["forecast"]) =
        (json!({ "values": values[..4] }), json!({}), json!({ "steps": 3 }));
    let exact = run(&scene).exact.unwrap().forecast.unwrap().observation.quantiles[2][0].unwrap();
    assert_close(&[statistic(&page, "forecastWidth") / (exact[4] - exact[0])], &[1.0], 0.03, "the width");
    assert_eq!(statistic(&page, "forecastCoverage"), 0.0);
}

#[test]
fn a_forecast_asks_for_a_future_covariate() {
    let mut scene = level(quick_fit());
    scene["model"]["observation"] = json!("flow ~ Normal(level + rain, obsSd)");
    scene["data"] = json!({ "values": [1100, 1000, 1200], "inputs": { "rain": [0, -100, 100] } });
    let mut page = at_step(scene, json!({ "step": "forecast", "horizon": 2 }));
    let report = json!(page.viewer.screen().report(0.0)).to_string();
    assert!(report.contains("rain"), "{report}");
    assert!(refusal(&mut page, "future.rain", "1, wet").contains("“wet”"));
    page.edit("future.rain", json!("50"));
    assert!(statistic(&page, "forecastWidth") > 2.0 * 1.9 * 200.0);
}

#[test]
fn ranges_and_priors_are_read_from_text() {
    let mut page = at_step(level(quick_fit()), json!({}));
    page.edit("range.obsSd", json!("50 to 500"));
    page.edit("prior.obsSd", json!("log-normal(5, 0.5)"));
    assert_eq!(page.scene()["model"]["ranges"]["obsSd"], json!([50.0, 500.0]));
    assert_eq!(page.scene()["method"]["priors"]["obsSd"], json!({ "logNormal": [5.0, 0.5] }));
    assert!(refusal(&mut page, "range.obsSd", "0 to 1").contains("Change that value first"));
    assert!(refusal(&mut page, "prior.obsSd", "Normal(1)").contains("Normal(mean, sd)"));
    page.edit("unknown.stateSd", json!(true));
    assert_eq!(page.scene()["method"]["unknowns"].as_array().unwrap().len(), 2);
}

#[test]
fn opening_a_kept_model_does_not_lose_the_current_one() {
    let mut page = at_step(level(quick_fit()), json!({}));
    let first = page.scene()["model"].take();
    page.edit("kept.add", json!(true));
    page.edit("model.transition", json!("level ~ Laplace(level, stateSd)"));
    let second = page.scene()["model"].take();
    page.edit("kept.open", json!(0));
    assert_eq!(page.scene()["model"], first);
    assert_eq!(json!(page.viewer.setup())["options"]["kept"][1]["model"], second);
}

#[test]
fn a_drop_in_the_level_explains_the_nile_best() {
    let mut page = example("Three models of the Nile");
    assert!(page.caption(0.0).contains("One drop"));
    // The exact maxima are −625.83 with three unknowns, and −638.81 with two.
    assert_close(&[statistic(&page, "modelDifference")], &[23.96], 1.0, "the difference in AIC");
}

#[test]
fn simulated_series_have_the_models_names_and_distribution() {
    let mut scene = level(json!({}));
    scene["replicates"] = json!(2000);
    let simulations = Simulations::new(Scene::from_value(&scene).unwrap()).unwrap();
    assert_eq!(simulations.header(), "replicate,step,level,flow\n");
    let last =
        |replicate| simulations.rows(replicate).unwrap().trim().rsplit(',').next().unwrap().parse().unwrap();
    let (mean, sd) = numbers::sample_moments(&(0..2000).map(last).collect::<Vec<f64>>());
    let exact_sd = (2.0 * 200.0_f64.powi(2) + 39.0 * 20.0_f64.powi(2)).sqrt();
    assert_close(&[mean, sd], &[1100.0, exact_sd], 4.0 * exact_sd / 2000.0_f64.sqrt(), "the last flow");
}

#[test]
fn a_comparison_says_when_a_difference_is_within_its_error() {
    let result = |change: Value| {
        let mut scene = level(quick_fit());
        change.as_object().unwrap().iter().for_each(|(field, value)| scene[field] = value.clone());
        json!(run(&scene)).to_string()
    };
    let (names, first) = (["a", "=b"].map(str::to_owned), result(json!({})));
    let fixed = result(json!({ "method": { "name": "if2", "unknowns": [] } }));
    let same = compare(&names, &[first.clone(), first.clone()]).unwrap();
    let different = compare(&names, &[first.clone(), fixed]).unwrap();
    assert!(
        same.verdict.contains("within") && !different.verdict.contains("within"),
        "{}",
        different.verdict
    );
    assert!(different.summary.contains("'=b"), "{}", different.summary);
    assert_eq!(different.by_step.lines().count(), 1 + 2 * 40);
    let other = result(json!({ "data": { "builtin": "nile", "last": 39 } }));
    assert!(compare(&names, &[first, other]).err().unwrap().to_string().contains("other observations"));
}

#[test]
fn the_tidy_table_has_a_fit_with_its_checks_and_forecast() {
    let mut scene = level(quick_fit());
    (scene["diagnostics"], scene["forecast"]) = (json!(true), json!({ "steps": 2 }));
    let table = tidy(&json!(run(&scene)));
    for (quantity, rows) in [("pit,", 40), ("estimate.obsSd,", 1), ("forecast.observation.quantiles", 10)] {
        let start = format!("estimate,{quantity}");
        assert_eq!(table.lines().filter(|line| line.starts_with(&start)).count(), rows, "{quantity}");
    }
}
