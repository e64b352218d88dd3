//! The filters with less variance and PMMH's further chains, in the page's views.

use crate::driver::{Page, example};
use crate::support::{assert_close, run};
use serde_json::json;

fn statistic(page: &Page, name: &str) -> f64 {
    let value = page.viewer.with_statistics(page.status.end as f64, |statistics| statistics?.read(name));
    value.unwrap_or_else(|| panic!("no {name}"))
}

#[test]
fn each_reduction_shows_the_commands_run_in_every_view() {
    for name in ["rao-blackwell", "twisted", "sqmc"] {
        let scene = json!({ "model": { "obsSd": 0.5 }, "data": { "values": [0.3, null, 2.0, 1.0] }, "method": { "particles": 16 } });
        let mut page = Page::of(json!({ "view": "Filter", "scene": scene }));
        page.edit("method.filter", json!(name));
        assert_eq!(json!(page.viewer.setup())["pinned"]["method"]["name"], "filter");
        let expected = run(&page.scene()).runs.remove(0);
        let found = ["logLikelihood", "mean"].map(|name| statistic(&page, name));
        assert_eq!(found, [expected.log_likelihood.unwrap(), expected.mean.unwrap()[3][0].unwrap()]);
        for view in ["Genealogy", "Variance", "Resampling", "Smoothing", "Parameters", "Your model"] {
            page.edit("view", json!(view));
            page.check(page.status.end as f64, (300.0, 150.0));
        }
    }
}

#[test]
fn the_mixture_of_kalman_particles_is_a_density() {
    let page = example("Particles that are Gaussians");
    let curve = page.series(0, page.status.end as f64, "their mixture");
    let area: f64 =
        curve.windows(2).map(|pair| 0.5 * (pair[0].1 + pair[1].1) * (pair[1].0 - pair[0].0)).sum();
    assert_close(&[area], &[1.0], 0.02, "the area");
}

#[test]
fn sobol_points_have_one_point_in_each_cell() {
    let mut page = example("Sobol points");
    // With many particles, the picture shows a strip of the square.
    for (particles, side) in [(64, 8.0), (4096, 16.0)] {
        page.edit("method.particles", json!(particles));
        let points = page.series(0, 16.0, "scrambled Sobol points (right)");
        let cells = points.iter().map(|(across, up)| ((side * (across - 1.12)) as u8, (side * up) as u8));
        let expected = (side * side) as usize;
        assert_eq!(
            (points.len(), cells.collect::<std::collections::BTreeSet<_>>().len()),
            (expected, expected)
        );
    }
}

#[test]
fn the_page_pools_the_chains_as_the_command_does() {
    let mut page = example("Chains in separate modes");
    let expected = run(&page.scene()).runs.remove(0);
    let numbers = [expected.mixing.unwrap()["a"].r_hat.unwrap(), expected.posterior.unwrap()["a"].mean];
    assert_eq!(["rHat", "posteriorMean"].map(|name| statistic(&page, name)), numbers);
    assert!(
        page.viewer
            .screen()
            .report(page.status.end as f64)
            .warning
            .unwrap()
            .contains("chains have not mixed")
    );
    page.edit("method.chains", json!(1));
    assert!(statistic(&page, "rHat") < 1.1);
}
