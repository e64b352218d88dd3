//! Nothing of the user's is lost or changed unasked.

use crate::driver::Page;
use crate::support::*;
use particlescope::app::{EXAMPLES, Viewer};
use particlescope::display::{Input, Setup};
use serde_json::{Value, json};

const TYPED: &str = "Laplace(0.25*x, 2)";

fn with_own_model_and_data() -> Viewer {
    let mut viewer = Viewer::new(EXAMPLES[0].setup(), 1).unwrap();
    viewer.edit("model.name", &json!("custom")).unwrap();
    viewer.edit("model.transition", &json!(TYPED)).unwrap();
    viewer.edit("data.own", &json!({ "values": [1.0, 2.5, null, 4.0], "name": "tides" })).unwrap();
    viewer
}

fn choose(viewer: &mut Viewer, path: &str, label: &str) {
    let control = viewer.document.page().controls.into_iter().find(|control| control.path == path).unwrap();
    let Input::Choice { choices, .. } = control.input else { panic!("{path} is not a list") };
    let index = choices.iter().position(|choice| choice.label.contains(label));
    viewer.execute(&control.commands[index.unwrap_or_else(|| panic!("no {label} in {choices:?}"))]).unwrap();
}

fn scene_of(viewer: &Viewer) -> Value {
    json!(viewer.document.scene())
}

#[test]
fn a_typed_model_and_pasted_data_stay_in_the_lists() {
    let mut viewer = with_own_model_and_data();
    let original = scene_of(&viewer);
    viewer.edit("model.name", &json!("tracking")).unwrap();
    assert!(scene_of(&viewer)["data"]["values"].is_null());
    choose(&mut viewer, "model.name", TYPED);
    choose(&mut viewer, "data.source", "tides");
    assert_eq!(scene_of(&viewer), original);

    viewer.edit("data.source", &json!("nile")).unwrap();
    choose(&mut viewer, "data.source", "tides");
    assert_eq!(scene_of(&viewer), original);

    for example in &EXAMPLES[1..3] {
        viewer.edit("example", &json!(example.title)).unwrap();
        viewer.edit("method.particles", &json!(77)).unwrap();
    }
    choose(&mut viewer, "example", "tides");
    assert_eq!(scene_of(&viewer), original);

    viewer.open_link("v=1&lesson=resampling&step=1").unwrap();
    viewer.open_link("v=1").unwrap();
    choose(&mut viewer, "example", "tides");
    assert_eq!(scene_of(&viewer), original);
}

#[test]
fn a_view_that_cannot_run_a_changed_scene_says_why_and_keeps_it() {
    for (view, method) in [("Multilevel", "the multilevel filter"), ("Parameters", "PMMH")] {
        let mut viewer = Viewer::new(EXAMPLES[0].setup(), 1).unwrap();
        viewer.edit("view", &json!(view)).unwrap();
        viewer.edit("view", &json!("Filter")).unwrap();
        assert_eq!(viewer.document.take_notice(), None, "an example needs no word");

        viewer.edit("model.name", &json!("growth")).unwrap();
        let original = scene_of(&viewer);
        viewer.edit("view", &json!(view)).unwrap();
        let notice = viewer.document.take_notice().unwrap();
        assert!(notice.contains(&format!("this view runs {method}")) && notice.contains("kept in Filter"));
        viewer.edit("seed", &json!(5)).unwrap();
        viewer.edit("view", &json!("Filter")).unwrap();
        assert_eq!(scene_of(&viewer), original);

        let mut viewer = with_own_model_and_data();
        let original = scene_of(&viewer);
        viewer.edit("view", &json!(view)).unwrap();
        assert!(viewer.document.take_notice().unwrap().starts_with("This view runs"));
        assert_eq!(scene_of(&viewer)["model"]["transition"], TYPED);
        viewer.edit("view", &json!("Filter")).unwrap();
        assert_eq!(scene_of(&viewer), original);
    }
}

#[test]
fn a_prior_made_from_the_truth_says_so() {
    let hint = |link: &str| {
        let mut viewer = Viewer::new(EXAMPLES[0].setup(), 1).unwrap();
        viewer.open_link(&format!("v=1&method.name=pmmh&{link}")).unwrap();
        if !link.contains("priors") {
            viewer.edit("unknown.obsSd", &json!(true)).unwrap();
        }
        viewer
            .document
            .page()
            .controls
            .into_iter()
            .find(|control| control.path == "prior.obsSd")
            .unwrap()
            .hint
    };
    assert!(hint("model.obsSd=3").unwrap().contains("true value"));
    assert!(hint("data.builtin=nile").unwrap().contains("the value in the model"));
    assert_eq!(hint("model.obsSd=3&method.priors.obsSd.logNormal=[0,2]"), None);
}

#[test]
fn a_chain_that_has_not_mixed_is_flagged_on_the_page_and_in_the_result() {
    let wide = json!({ "logNormal": [0, 1] });
    let priors = json!({ "rho": { "uniform": [-1, 1] }, "stateSd": wide, "obsSd": wide, "initialSd": wide });
    let scene = json!({ "method": { "name": "pmmh", "iterations": 600, "priors": priors }, "exact": false });
    let found = run(&scene).runs.remove(0);
    let mixing = found.mixing.unwrap();
    assert!(mixing.len() == 4 && found.warning.unwrap().reason.contains("has not mixed in"));

    let mut page = Page::of(json!({ "view": "Parameters", "scene": scene }));
    let end = page.status.end as f64;
    assert!(page.viewer.screen().report(end).warning.unwrap().starts_with("The chain has not mixed"));
    assert_eq!(page.number("Split R̂ of ρ", end), format!("{:.2}", mixing["rho"].r_hat.unwrap()));

    let long = json!({ "data": { "simulate": { "steps": 10 } }, "method": { "name": "pmmh", "iterations": 10_000 } });
    assert_eq!(run(&long).runs[0].warning, None);
}

#[test]
fn the_word_on_ill_fitting_data_tells_its_numbers_apart() {
    for (observation, value, words) in [
        ("Poisson(0.0001)", 40.0, "near 40, but this model expects nearly every value to be 0."),
        ("Normal(5000, 0.001)", 5001.0, "near 5001, but this model expects nearly every value to be 5000."),
    ] {
        let model = json!({ "name": "custom", "transition": "Normal(0, 1)", "observation": observation });
        let scene = json!({ "model": model, "data": { "values": [value, value, value] } });
        let message = Page::of(json!({ "view": "Filter", "scene": scene })).status.scale_mismatch.unwrap();
        assert!(message.ends_with(words), "{message}");
    }
}

#[test]
fn a_parameter_with_one_of_the_language_s_own_names_is_refused_with_that_reason() {
    for (name, words) in [
        ("e", "as e is the constant 2.718…; call it something else, such as e0"),
        ("t", "as t is the number of the step"),
        ("exp", "as exp is a function"),
        ("b", "the model's lines have no parameters"),
    ] {
        let model = json!({
            "name": "custom", "initial": "Normal(0,1)", "transition": "Normal(x+cos(e*t),1)",
            "observation": "Normal(x,1)", "parameters": { name: 1.2 },
        });
        let error = particlescope::Scene::from_json(&json!({ "model": model }).to_string()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_built_in_model_opens_in_the_editor_and_runs_as_before() {
    let volatility = |variant| json!({ "name": "stochastic-volatility", "variant": variant });
    for model in [
        json!({ "rho": 0.7, "initialMean": 2 }),
        json!({ "name": "growth" }),
        volatility("basic"),
        volatility("student-t"),
        volatility("skew"),
    ] {
        let before = json!({ "model": model, "data": { "simulate": { "steps": 12 } } });
        let mut viewer =
            Viewer::new(Setup::restore(&json!({ "view": "Filter", "scene": before })).unwrap(), 1).unwrap();
        viewer.edit("model.name", &json!("custom")).unwrap();
        let after = json!(viewer.setup().scene);
        assert_eq!(after["model"]["name"], "custom");
        let [before, after] = [before, after]
            .map(|scene| run(&scene))
            .map(|result| [result.runs[0].log_likelihood.unwrap(), result.exact.unwrap().log_likelihood]);
        assert_close(&after, &before, 1e-6, &model.to_string());
    }
}

#[test]
fn a_model_that_is_opened_for_editing_keeps_its_unknowns_and_their_priors() {
    for (model, unknown, typed) in [
        ("linear-gaussian", "stateSd", "sigma_x"),
        ("linear-gaussian", "obsSd", "sigma_y"),
        ("stochastic-volatility", "sigma", "sigma"),
        ("growth", "obsSd", "sigma_y"),
    ] {
        let mut viewer = Viewer::new(EXAMPLES[0].setup(), 1).unwrap();
        let prior = format!("method.priors.{unknown}.uniform=[0.1,7]");
        viewer.open_link(&format!("v=1&model.name={model}&method.name=pmmh&{prior}")).unwrap();
        viewer.edit("model.name", &json!("custom")).unwrap();
        assert_eq!(
            scene_of(&viewer)["method"]["priors"],
            json!({ typed: { "uniform": [0.1, 7.0] } }),
            "{model}"
        );
    }
}

#[test]
fn the_credible_interval_is_that_of_the_exact_posterior() {
    let mut page = Page::new(EXAMPLES[0].setup(), 1);
    let chain = "method.name=pmmh&method.iterations=8000&method.priors.obsSd.uniform=[0.2,3]";
    page.viewer
        .open_link(&format!("v=1&data.simulate.steps=30&{chain}&stage.panels=first-marginal"))
        .unwrap();
    page.settle();
    let (ends, exact) = (page.series(0, 1e9, "95% interval"), page.series(0, 1e9, "exact"));
    let below = |end: f64| -> f64 {
        let cells = exact
            .windows(2)
            .map(|pair| (pair[1].0.min(end) - pair[0].0).max(0.0) * 0.5 * (pair[0].1 + pair[1].1));
        cells.sum()
    };
    // A tail's share has an sd of 0.005 at an ESS of 1,000.
    assert!((below(ends[0].0) - 0.025).abs() < 0.02 && (below(ends[1].0) - 0.975).abs() < 0.02, "{ends:?}");
}

fn with_two_series() -> Viewer {
    let model = json!({
        "name": "custom", "initial": "a ~ Normal(0, 1); b ~ Normal(5, 1)", "transition": "a ~ Normal(a, 1)",
        "observation": "low ~ Normal(a, 1); high ~ Normal(b, 1)",
    });
    let data = json!({ "values": [[0.1, 5.1], [null, 4.9]], "truth": [[0.2, 5.0], [0.3, 5.0]] });
    Viewer::new(
        Setup::restore(&json!({ "view": "Filter", "scene": { "model": model, "data": data } })).unwrap(),
        1,
    )
    .unwrap()
}

#[test]
fn each_series_keeps_its_data_when_lines_change_places() {
    let swapped = "high ~ Normal(b, 1); low ~ Normal(a, 1)";
    for typed in [
        &[swapped][..],
        &["low ~ Normal(a, 1)", swapped],
        &["top ~ Normal(b, 1); low ~ Normal(a, 1)"],
        &["u ~ Normal(a, 1); v ~ Normal(b, 1)", "v ~ Normal(b, 1); u ~ Normal(a, 1)"],
    ] {
        let mut viewer = with_two_series();
        typed.iter().for_each(|text| viewer.edit("model.observation", &json!(text)).unwrap());
        assert_eq!(scene_of(&viewer)["data"]["values"], json!([[5.1, 0.1], [4.9, null]]), "{typed:?}");
    }
    let mut viewer = with_two_series();
    viewer.edit("model.initial", &json!("b ~ Normal(5, 1); a ~ Normal(0, 1)")).unwrap();
    assert_eq!(scene_of(&viewer)["data"]["truth"], json!([[5.0, 0.2], [5.0, 0.3]]));
    assert_eq!(scene_of(&viewer)["data"]["values"], json!([[0.1, 5.1], [null, 4.9]]));
}

#[test]
fn a_changed_filter_goes_to_smoothing_with_the_same_particles() {
    let mut page = crate::driver::example("Path degeneracy on the Nile");
    page.edit("method.particles", json!(50));
    let original = page.scene();
    page.edit("view", json!("Smoothing"));
    let smoother = page.scene();
    assert_eq!(
        (&smoother["method"]["smoothing"], &smoother["method"]["paths"]),
        (&json!("backward"), &json!(50))
    );
    assert_eq!(run(&smoother).runs[0].mean, run(&original).runs[0].mean);
    assert_eq!(page.panel_names()[0], "smoother");
    page.edit("view", json!("Genealogy"));
    assert_eq!(page.scene(), original);
}

#[test]
fn a_finished_chain_is_not_run_again_after_a_look_at_another_view() {
    let scene =
        json!({ "data": { "simulate": { "steps": 5 } }, "method": { "name": "pmmh", "iterations": 200 } });
    let mut page = Page::of(json!({ "view": "Parameters", "scene": scene }));
    let end = page.status.end;
    page.edit("view", json!("Smoothing"));
    page.viewer.edit("view", &json!("Parameters")).unwrap();
    let status = page.viewer.update(0.0, 0.0);
    assert_eq!((status.jobs, status.reached), (vec![], end));
}

#[test]
fn a_prior_that_cuts_the_posterior_off_says_so() {
    let model = json!({
        "name": "custom", "initial": "Normal(0, 0.1)", "transition": "Normal(0, 0.1)",
        "observation": "Normal(level + x, 0.5)", "parameters": { "level": 2 },
    });
    for name in ["pmmh", "smc2"] {
        let method = json!({ "name": name, "priors": { "level": { "uniform": [-2, 2] } } });
        let scene = json!({ "model": model, "data": { "values": [2.1, 1.7, 2.4, 2.0] }, "method": method });
        let mut page = Page::of(json!({ "view": "Parameters", "scene": scene }));
        let warning =
            |page: &Page| page.viewer.screen().report(page.status.end as f64).warning.unwrap_or_default();
        assert!(warning(&page).starts_with("The prior of level ends at 2,"), "{}", warning(&page));
        page.edit("unknown.level", json!(true));
        assert_eq!(page.scene()["method"]["priors"]["level"], json!({ "normal": [2.0, 20.0] }));
        assert!(!warning(&page).contains("prior"));
    }
}
