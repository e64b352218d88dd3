//! Sweeps, against the command line's own replicates and the exact answers.

use crate::driver::{Page, edit_all, example};
use crate::support::{assert_close, problem, run};
use particlescope::Scene;
use particlescope::app::PlaybackState;
use particlescope::app::sweep::Table;
use particlescope::display::Setup;
use particlescope::runs::{Evaluator, StatisticOptions};
use serde_json::{Value, json};

fn rows(scene: &Value, over: &[&str], statistics: &[&str], redraws: bool) -> Result<Vec<String>, String> {
    let owned = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect::<Vec<_>>();
    let table =
        Table::new(&Scene::from_value(scene).unwrap(), &owned(over), owned(statistics), redraws, || 0.0);
    let mut table = table.map_err(|error| error.to_string())?;
    Ok([table.header()].into_iter().chain((0..table.rows()).map(|row| table.row(row).0)).collect())
}

fn cell(row: &str, column: usize) -> f64 {
    row.trim().split(',').nth(column).unwrap().parse().unwrap()
}

#[test]
fn each_row_is_that_replicate_of_that_scene() {
    let mut scene = json!({ "data": { "simulate": { "steps": 12 } }, "replicates": 3, "seed": 5 });
    let over = ["method.particles=10,400", "method.resampling=multinomial,systematic"];
    let found = rows(&scene, &over, &["rmse", "logLikelihood"], false).unwrap();
    assert_eq!(found[0], "method.particles,method.resampling,replicate,rmse,logLikelihood\n");
    assert!(found.len() == 13 && found[12].starts_with("400,systematic,2,"));
    scene["method"] = json!({ "particles": 400, "resampling": "systematic" });
    let result = run(&scene);
    for (row, replicate) in found[10..].iter().zip(&result.runs) {
        let errors = replicate
            .mean
            .iter()
            .flatten()
            .zip(&result.exact.as_ref().unwrap().mean)
            .map(|(mean, exact)| mean[0].unwrap() - exact[0]);
        let rmse = (errors.map(|error| error * error).sum::<f64>() / 12.0).sqrt();
        assert_close(&[cell(row, 3), cell(row, 4)], &[rmse, replicate.log_likelihood.unwrap()], 1e-9, row);
    }
}

#[test]
fn a_row_does_not_depend_on_the_rows_before_it() {
    let scene = json!({ "model": { "name": "target" }, "method": { "name": "importance" }, "replicates": 2 });
    let over = ["options.estimand=tail", "method.particles=50,50"];
    let found = rows(&scene, &over, &["estimate", "estimateError"], false).unwrap();
    assert_eq!(found[1..3], found[3..]);
}

#[test]
fn a_scene_has_statistics_without_a_view() {
    let scene = json!({ "data": { "simulate": { "steps": 6 } }, "method": { "particles": 30 } });
    let names = ["logLikelihood", "exactLogLikelihood", "acceptance"].map(str::to_owned);
    let evaluation = Evaluator::new(|| 0.0).evaluate(problem(&scene), StatisticOptions::default(), &names, 0);
    let result = run(&scene);
    let expected = [result.runs[0].log_likelihood, Some(result.exact.unwrap().log_likelihood), None];
    assert_eq!(evaluation.unwrap().statistics, expected);
}

#[test]
fn data_is_held_unless_it_is_redrawn() {
    let scene = json!({ "model": { "obsSd": 1 }, "data": { "simulate": { "steps": 8 } }, "method": { "particles": 5 }, "replicates": 2 });
    let noises = |redraws| {
        let found = rows(&scene, &["model.obsSd=1,9"], &["observationRmse"], redraws).unwrap();
        found[1..].iter().map(|row| cell(row, 2)).collect::<Vec<_>>()
    };
    let (held, redrawn) = (noises(false), noises(true));
    assert_eq!(held, [redrawn[0]; 4]);
    assert_close(&redrawn[2..], &[9.0 * redrawn[0], 9.0 * redrawn[1]], 1e-9, "the noise");
    assert_ne!(redrawn[0], redrawn[1]);
}

#[test]
fn every_method_can_be_swept_with_the_readings_of_its_lessons() {
    let data = json!({ "simulate": { "steps": 6 } });
    for (method, reading) in [
        (json!({}), "errorBar"),
        (json!({ "name": "pairs" }), "pairsVariance"),
        (json!({ "name": "smoother" }), "smoothingError"),
        (json!({ "name": "csmc", "iterations": 20 }), "firstUpdateRate"),
        (json!({ "name": "pmmh", "iterations": 30, "burnIn": 0 }), "posteriorMeanError"),
        (json!({}), "systematicLoss"),
    ] {
        let found = rows(
            &json!({ "data": data, "method": method }),
            &["method.particles=8,20"],
            &[reading, "particles"],
            false,
        )
        .unwrap();
        assert!(cell(&found[2], 2) > 0.0 && cell(&found[2], 3) == 20.0, "{found:?}");
    }
    let found =
        rows(&json!({ "model": { "name": "target" } }), &["method.moves=1,2"], &["exactLogConstant"], false)
            .unwrap();
    assert_close(&[cell(&found[2], 2)], &[0.5 * std::f64::consts::TAU.ln()], 1e-6, "the constant");
}

#[test]
fn a_bad_sweep_is_refused_with_its_cause() {
    for (over, reading, cause) in [
        ("method.particles=10,1", "rmse", "method.particles must be"),
        ("method.particle=10", "rmse", "method.particle "),
        ("method.particles", "rmse", "--over must be like"),
        ("method.particles=", "rmse", "--over must be like"),
        ("replicates=1,2", "rmse", "cannot vary"),
        ("method.particles=10", "acceptance", "such as rmse"),
        ("model.name=tracking", "rmse", "the same data"),
    ] {
        let refusal = rows(&json!({}), &[over], &[reading], false).unwrap_err();
        assert!(refusal.contains(cause), "{over}: {refusal}");
    }
}

#[test]
fn a_click_opens_that_very_run_and_there_is_a_way_back() {
    let mut page = example("The Nile");
    let before = page.viewer.setup().clone();
    page.edit("replicates", json!(4));
    page.edit("sweep.over", json!("model.obsSd"));
    page.edit("sweep.across.points", json!(3));
    let (sweep, csv) = (page.viewer.setup().clone(), page.viewer.scheduler.sweep_csv().unwrap());
    let row = csv.lines().nth(3).unwrap();
    let at = page.draw(0, 0.0).plot.unwrap().place((cell(row, 0), cell(row, 2)));
    page.viewer.point(Some((0, (at.0 + 18.0 * (numbers::golden_ratio_point(2) - 0.5), at.1)))).unwrap();
    page.draw(0, 0.0);
    page.viewer.press(0.0).unwrap();
    page.settle();
    assert_eq!(page.panel_names()[0], "cloud");
    assert_eq!(
        page.viewer.with_statistics(0.0, |statistics| statistics.unwrap().read("logLikelihood")),
        Some(cell(row, 2))
    );
    let link = page.viewer.link(&PlaybackState::default()).fragment;
    assert!(link.contains("firstReplicate=2"), "{link}");

    page.edit("sweep.return", json!(true));
    assert_eq!(*page.viewer.setup(), sweep);
    let link = page.viewer.link(&PlaybackState::default()).fragment;
    page.edit("sweep.close", json!(true));
    assert_eq!((&page.viewer.setup().scene, &page.viewer.setup().stage), (&before.scene, &before.stage));
    page.viewer.open_link(&link).unwrap();
    let shared = Page::new(page.viewer.setup().clone(), 3);
    assert_eq!(shared.viewer.scheduler.sweep_csv().unwrap(), csv, "on three workers, from its link");
}

#[test]
fn the_likelihood_s_variance_follows_the_theory() {
    let across = json!({ "path": "data.simulate.steps", "from": 5, "to": 20, "points": 2 });
    let page = Page::of(json!({
        "view": "Variance",
        "scene": { "variance": {}, "method": { "particles": 400 }, "replicates": 500 },
        "options": { "sweep": { "across": across, "reading": "logLikelihoodVariance" } },
    }));
    let [found, reach, theory] =
        ["estimate", "estimate, ±", "theory for large N"].map(|name| page.series(0, 0.0, name));
    assert_eq!(theory.len(), 2);
    for point in 0..2 {
        // The reach is two standard errors.
        assert!(
            (found[point].1 - theory[point].1).abs() < 2.25 * reach[point].1
                && reach[point].1 < 0.2 * theory[point].1
        );
    }
}

#[test]
fn every_control_that_offers_a_sweep_gives_one() {
    for title in ["The Nile", "A handful of particles", "A good proposal", "Three smoothers compared"] {
        let mut setup: Setup = example(title).viewer.setup().clone();
        setup.scene.replicates = 2;
        let offered = Page::new(setup.clone(), 1)
            .viewer
            .document
            .page()
            .controls
            .into_iter()
            .filter(|control| control.can_sweep);
        let paths: Vec<String> =
            offered.map(|control| control.path).filter(|path| path != "model.name").collect();
        assert!(paths.len() > 3, "{title}");
        for path in paths {
            let mut page = Page::new(setup.clone(), 1);
            page.viewer.edit("sweep.over", &json!(path)).unwrap();
            page.edit("sweep.across.points", json!(2));
            page.check(0.0, (300.0, 150.0));
            assert!(
                page.viewer.screen().panel_table(0, 0.0).rows.iter().any(|row| row[0] == "estimate"),
                "{title}: {path}: {:?}",
                page.viewer.screen().report(0.0).warning
            );
        }
    }
}

#[test]
fn a_sweep_of_a_parameter_averages_likelihoods_and_counts_a_stopped_run_as_zero() {
    let model = json!({ "name": "custom", "initial": "Normal(0, 1)", "transition": "Normal(x, 1)", "observation": "Uniform(x - w, x + w)", "parameters": { "w": 0.2 } });
    let scene = json!({ "model": model, "data": { "values": [0.5] }, "method": { "particles": 4 }, "replicates": 2000 });
    let mut page = Page::of(json!({ "view": "Filter", "scene": scene }));
    page.viewer.edit("sweep.over", &json!("model.parameters.w")).unwrap();
    edit_all(
        &mut page.viewer,
        json!({ "sweep.across.points": 2, "sweep.across.from": 0.1, "sweep.across.to": 0.2 }),
    );
    page.settle();
    let csv = page.viewer.scheduler.sweep_csv().unwrap();
    assert!(csv.contains(",logLikelihood") && csv.matches("-Inf").count() > 2000, "most runs stop");
    // The likelihood is close to the normal density at 0.5. The standard error of its log is below 0.045.
    let means: Vec<f64> = page.series(0, 0.0, "estimate").iter().map(|point| point.1).collect();
    assert_close(&means, &[-1.045, -1.049], 0.15, &page.viewer.screen().panel_csv(0, 0.0)[..200]);
}

#[test]
fn evenly_spaced_values_have_no_rounding_error() {
    let found =
        rows(&json!({ "data": { "values": [1] } }), &["model.rho=-0.1:0.2:4"], &["logLikelihood"], false)
            .unwrap();
    assert_eq!(found[1..].iter().map(|row| cell(row, 0)).collect::<Vec<_>>(), [-0.1, 0.0, 0.1, 0.2]);
}
