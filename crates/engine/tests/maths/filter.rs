//! The filter converges to the exact one, at the rate that theory gives.

use crate::support::*;
use serde_json::json;

#[test]
fn estimates_match_every_reference_filter() {
    for name in ["linear-gaussian", "missing-values", "nile", "pound-dollar", "growth"] {
        let file = reference(name);
        // The growth model has faint second modes, which few particles find.
        let method = json!({ "particles": if name == "growth" { 100_000 } else { 20_000 }, "resampling": "systematic" });
        let result =
            run(&reference_scene(&file, json!({ "method": method, "replicates": 40, "exact": false })));
        assert_mean(&likelihood_ratios(&result, file["logLikelihood"].as_f64().unwrap()), 1.0, 0.05, name);
        let (mean, sd) = (numbers(&file["mean"]), numbers(&file["sd"]));
        for step in (0..mean.len()).step_by(7) {
            let found: Vec<f64> = result.runs.iter().map(|run| means(run)[step]).collect();
            assert_mean(&found, mean[step], 0.03 * sd[step], &format!("{name}, mean {step}"));
            let found: Vec<f64> = result.runs.iter().map(|run| run.sd.as_ref().unwrap()[step][0]).collect();
            assert_mean(&found, sd[step], 0.03 * sd[step], &format!("{name}, sd {step}"));
        }
    }
}

#[test]
fn the_error_falls_as_the_root_of_n() {
    for name in ["linear-gaussian", "growth"] {
        let file = reference(name);
        let exact: Vec<Vec<f64>> = numbers(&file["mean"]).into_iter().map(|mean| vec![mean]).collect();
        let points = [500, 2000, 8000].map(|particles| {
            let result = run(&reference_scene(
                &file,
                json!({ "method": { "particles": particles }, "replicates": 80, "exact": false }),
            ));
            let squares: Vec<f64> =
                result.runs.iter().map(|run| root_mean_square_error(&means(run), &exact).powi(2)).collect();
            (f64::from(particles), mean_and_error(&squares).0.sqrt())
        });
        assert!((log_slope(&points) + 0.5).abs() < 0.1, "{name}: slope {}", log_slope(&points));
    }
}

#[test]
fn the_optimal_proposal_has_the_higher_mean_ess() {
    for model in ["linear-gaussian", "tracking"] {
        let mean_ess = |proposal| {
            let result = run(
                &json!({ "model": { "name": model }, "method": { "particles": 200, "proposal": proposal }, "replicates": 200 }),
            );
            mean_and_error(
                &result
                    .runs
                    .iter()
                    .map(|run| mean_and_error(run.ess.as_ref().unwrap()).0)
                    .collect::<Vec<_>>(),
            )
        };
        let ((optimal, first_error), (bootstrap, second_error)) =
            (mean_ess("optimal"), mean_ess("bootstrap"));
        assert!(
            optimal - bootstrap > STANDARD_ERRORS * first_error.hypot(second_error),
            "{model}: {optimal}, {bootstrap}"
        );
    }
}

#[test]
fn the_threshold_decides_when_eves_can_die() {
    let eves_and_ess = |threshold: f64| {
        let run = run(&json!({ "method": { "particles": 100, "essThreshold": threshold }, "data": { "simulate": { "steps": 12 } } })).runs.remove(0);
        (run.eves.unwrap(), run.ess.unwrap())
    };
    assert_eq!(eves_and_ess(0.0).0, [100; 12]);
    let (eves, ess) = eves_and_ess(0.4);
    assert!((1..12).all(|step| ess[step - 1] < 40.0 || eves[step] == eves[step - 1]));
    assert!(ess.iter().any(|&ess| ess >= 40.0) && eves[11] < 100);
}

#[test]
fn a_replicate_depends_on_nothing_but_its_seed_and_number() {
    let scene = json!({ "method": { "particles": 50 }, "replicates": 3, "seed": 7 });
    let runs = run(&scene).runs;
    assert_eq!(problem(&scene).replicate(2), runs[2]);
    assert_ne!(runs[1], runs[2]);
    let with_variance = run(&json!({ "method": { "particles": 50 }, "seed": 7, "variance": {} }));
    assert_eq!(with_variance.runs[0].mean, runs[0].mean);
}

#[test]
fn the_algorithm_and_its_seed_leave_the_data_alone() {
    let data = |scene| problem(&scene).data;
    assert_eq!(
        data(json!({})),
        data(json!({ "seed": 9, "method": { "particles": 5, "proposal": "optimal" } }))
    );
    assert_ne!(data(json!({})), data(json!({ "data": { "simulate": { "seed": 2 } } })));
}
