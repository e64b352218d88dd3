//! The page's logic and pictures, driven without a browser.

use crate::driver::{Page, SIZE};
use crate::vocabulary::assert_standard_at;
use chart::to_svg;
use particlescope::Random;
use particlescope::app::{EXAMPLES, LoadedSetup, Status, Viewer};
use particlescope::display::{Input, Setup};
use serde_json::{Value, json};

#[test]
fn every_example_draws_from_start_to_end() {
    for example in EXAMPLES.iter() {
        assert!(
            example.full.is_empty()
                || example.is_full_size(&example.sized(true)) && !example.is_full_size(&example.setup())
        );
        LoadedSetup::new(example.sized(true)).unwrap();
        let mut setup = json!(example.setup());
        setup["scene"]["replicates"] = json!(setup["scene"]["replicates"].as_u64().unwrap().min(12));
        if let Some(iterations) = setup["scene"]["method"].get_mut("iterations") {
            *iterations = json!(100);
        }
        let mut page = Page {
            viewer: Viewer::new(Setup::restore(&setup).unwrap(), 2).unwrap(),
            status: Status::default(),
        };
        page.cheapen();
        page.settle();
        for share in [0.0, 0.013, 0.5, 0.77, 1.0] {
            let playhead = share * page.status.end as f64;
            page.check(playhead, (60.0 + 300.0 * share, 170.0));
            assert_standard_at(&mut page, &example.title, playhead);
        }
        for (index, cell) in page.viewer.screen().layout().panels.iter().enumerate() {
            let table = page.viewer.screen().panel_table(index, page.status.end as f64);
            // SMC² shows an inner filter only once one is chosen.
            assert!(
                !table.rows.is_empty() || table.header[0].is_empty(),
                "{}: {} has no numbers",
                example.title,
                cell.panel.name
            );
        }
        let warning = page.viewer.screen().report(page.status.end as f64).warning;
        assert!(
            warning.as_ref().is_none_or(|warning| !warning.contains("stopped")),
            "{}: {warning:?}",
            example.title
        );
    }
}

fn random_value(path: &str, input: &Input, random: &mut Random) -> Value {
    let mut pick = |count: usize| (random.uniform() * count as f64) as usize;
    match input {
        Input::Choice { choices, .. } => choices[pick(choices.len())].value.clone(),
        Input::Switch { value } => json!(!value),
        Input::Line { .. } => json!(
            [
                "Laplace(0.5*x, 1)",
                "Uniform(x - 3, x + w)",
                "Normal(x, x)",
                "Cauchy(0, 1)",
                "Gamma(2, 1)",
                "Poisson(exp(x))",
                "("
            ][pick(7)]
        ),
        Input::Expression { .. } => json!(
            ["-abs(x)", "-a*x^2 - y^4", "log(x^2 + y^2 < 1)", "-log(1 + x^2)", "x", "-1e12*x^2", "("]
                [pick(7)]
        ),
        Input::Text { .. } => {
            json!(["", "2", "1, 2", "0.1 to 3", "Normal(0, 1)", "LogNormal(0, -1)", "<b>"][pick(7)])
        }
        Input::Button { value, .. } => value.clone(),
        Input::Number { whole: true, .. } if path.contains("particles") || path.contains("pairs") => {
            json!([2, 3, 8, 33, 400, 401, 1200][pick(7)])
        }
        Input::Number { whole: true, .. } => json!([0, 1, 2, 3, 17][pick(5)]),
        Input::Number { .. } if path == "options.tolerance" => json!([0.05, 1.0, 1e100][pick(3)]),
        Input::Number { slider, .. } => {
            let (low, high) = slider.map_or((0.0, 1.0), |slider| (slider.low, slider.high));
            json!([low, high, low, high, 0.5 * (low + high), 0.0, 1e-100, 1e100, -1e100, 1e-9, 1e9][pick(11)])
        }
    }
}

#[test]
fn random_changes_never_break_a_picture() {
    let mut random = Random::new(1, 0);
    for example in EXAMPLES.iter() {
        let mut viewer = Viewer::new(example.setup(), 1).unwrap();
        // Small, so that many changes can be tried.
        for (path, value) in [
            ("method.particles", json!(40)),
            ("method.particles", json!([40, 20])),
            ("method.pairs", json!(40)),
            ("method.iterations", json!(30)),
            ("method.burnIn", json!(30)),
            ("method.thetaParticles", json!(20)),
            ("options.benchmark", json!(100)),
            ("replicates", json!(3)),
        ] {
            _ = viewer.edit(path, &value);
        }
        _ = viewer.edit(
            if json!(viewer.setup())["scene"]["data"]["builtin"].is_null() {
                "data.simulate.steps"
            } else {
                "data.last"
            },
            &json!(12),
        );
        let mut page = Page { viewer, status: Status::default() };
        for _ in 0..6 {
            let controls: Vec<_> = page
                .viewer
                .document
                .page()
                .controls
                .into_iter()
                .filter(|control| !["example", "size", "adopt"].contains(&control.path.as_str()))
                .collect();
            let control = &controls[(random.uniform() * controls.len() as f64) as usize];
            let before = page.viewer.setup().clone();
            if page
                .viewer
                .edit(&control.path, &random_value(&control.path, &control.input, &mut random))
                .is_err()
            {
                assert_eq!(*page.viewer.setup(), before);
            }
            if control.path == "repeat" {
                page.viewer.edit("replicates", &json!(3)).unwrap();
            } else if ["data.source", "model.name"].contains(&control.path.as_str()) {
                _ = page.viewer.edit(
                    if json!(page.viewer.setup())["scene"]["data"]["builtin"].is_null() {
                        "data.simulate.steps"
                    } else {
                        "data.last"
                    },
                    &json!(12),
                );
            }
            page.cheapen();
            page.settle();
            let playhead = random.uniform() * page.status.end as f64;
            page.check(playhead, (SIZE.0 * random.uniform(), SIZE.1 * random.uniform()));
        }
    }
}

#[test]
fn a_study_does_not_depend_on_the_number_of_workers() {
    let setup = json!({ "view": "Filter", "scene": { "data": { "simulate": { "steps": 8 } }, "replicates": 90 }, "options": { "study": "convergence" } });
    let [one, three] = [1, 3].map(|shards| {
        let mut page = Page::new(Setup::restore(&setup).unwrap(), shards);
        (
            page.viewer.screen().report(0.0),
            page.status.trials,
            format!("{:?}", (0..4).map(|panel| page.draw(panel, 0.0).marks).collect::<Vec<_>>()),
        )
    });
    assert_eq!(one, three);
    assert_eq!(one.1, Some((450, 450)));
}

#[test]
fn a_particle_s_arithmetic_adds_up() {
    for (model, proposal) in [
        ("linear-gaussian", "optimal"),
        ("linear-gaussian", "fully-adapted"),
        ("growth", "linearised"),
        ("tracking", "optimal"),
    ] {
        let scene = json!({ "model": { "name": model }, "data": { "simulate": { "steps": 5 } }, "method": { "particles": 8, "proposal": proposal } });
        let mut page = Page::of(json!({ "view": "Filter", "scene": scene }));
        page.choose_particle(7.0);
        let factor = if proposal == "fully-adapted" { "f·g/q, in the look-ahead" } else { "f·g/q" };
        let [f, g, q, potential] = ["Transition f", "Likelihood g", "Proposal q", factor]
            .map(|label| page.number(label, 7.0).replace('−', "-").parse::<f64>().unwrap());
        // Each is shown to three figures.
        assert!((f * g / q / potential - 1.0).abs() < 0.02, "{model}: {f} {g} {q} {potential}");
        if model == "linear-gaussian" {
            assert!(q <= 0.5642 && page.number("Proposal", 7.0).ends_with("0.707²)"));
        }
    }
}

#[test]
fn a_pinned_run_keeps_the_data_and_lists_what_differs() {
    let mut page = Page::of(json!({ "view": "Filter", "scene": { "data": { "simulate": { "steps": 5 } } } }));
    let before = page.number("Log marginal likelihood", 13.0);
    page.edit("pinned", json!(true));
    page.edit("model.obsSd", json!(3));
    page.edit("method.resampling", json!("residual"));
    let rows = page.viewer.screen().report(13.0).tables.remove(0).rows;
    assert_eq!(rows[..2], [["Resampling", "Multinomial", "Residual"], ["Noise sd σ_{y}", "1", "3"]]);
    assert_eq!(page.number("Log marginal likelihood", 13.0), before);
    assert!(page.viewer.edit("model.name", &json!("tracking")).unwrap_err().to_string().contains("Unpin"));
}

#[test]
fn an_edited_scene_follows_the_user_and_an_example_does_not() {
    let mut page = Page::new(EXAMPLES[0].setup(), 1);
    let particles = |page: &Page| json!(page.viewer.setup())["scene"]["method"]["particles"].clone();
    page.edit("view", json!("Genealogy"));
    assert_eq!(particles(&page), 10);
    page.edit("method.particles", json!(77));
    page.edit("view", json!("Variance"));
    assert_eq!(particles(&page), 77);
    page.edit("view", json!("Multilevel"));
    page.edit("view", json!("Variance"));
    assert_eq!(particles(&page), 77);
}

#[test]
fn a_picture_renders_as_svg_with_labels_kept_as_text() {
    let data = json!({ "values": [0.1, 0.5], "labels": ["<b>_{1}", "&"] });
    let display =
        Page::of(json!({ "view": "Filter", "scene": { "data": data, "method": { "particles": 5 } } }))
            .draw(0, 4.0);
    let svg = to_svg(display);
    assert!(svg.starts_with("<svg width=\"740\" height=\"330\""));
    assert!(svg.contains("&lt;b&gt;_{1}") && !svg.contains("<b>"));
    assert!(svg.matches("<circle").count() >= 10);
}

#[test]
fn the_highlighted_pairs_are_those_that_coalesce_at_the_chosen_term() {
    // In Figure 1 the last generation's parents are (3, 2, 2, 3), and their Eves (2, 1, 1, 2).
    let mut page =
        Page::new(EXAMPLES.iter().find(|example| example.title.starts_with("Fig. 1")).unwrap().setup(), 1);
    assert!(
        page.viewer
            .screen()
            .report(10.0)
            .caption
            .contains("2 pairs of the current particles coalesce at p = 2, in 2 ancestors")
    );
    assert_eq!(page.number("V = (Σ S)² − C·D", 10.0), "−0.4375");
    page.edit("options.bar", json!(1));
    assert!(page.viewer.screen().report(10.0).caption.starts_with("No two"));
    // A step earlier, the first and third particles are both offspring of the second.
    assert!(page.viewer.screen().report(7.0).caption.contains("1 pair of"));
}

#[test]
fn the_repeats_of_resampling_add_up_over_several_drawings() {
    let weights = [0.5, 1.5, 1.0, 1.0];
    let mut page = Page::of(json!({ "view": "Resampling", "scene": {}, "options": { "weights": weights } }));
    assert_eq!((0..20).filter(|_| page.viewer.screen().report(2.0).is_partial).count(), 3);
    assert_eq!(page.viewer.screen().report(2.0).tables[0].header[0], "2,000 repeats");
    // A binomial's variance is N·W·(1 − W). Over 2,000 repeats their mean has a standard error below 0.015.
    let expected = weights.iter().map(|expected| expected * (1.0 - expected / 4.0) / 4.0).sum::<f64>();
    assert!((page.number("multinomial", 2.0).parse::<f64>().unwrap() - expected).abs() < 4.5 * 0.015);
}

#[test]
fn a_panel_s_numbers_are_steps_and_not_places_on_the_screen() {
    let mut viewer = Viewer::new(EXAMPLES[0].setup(), 2).unwrap();
    viewer
        .open_link("v=1&method.name=pairs&method.pairs=50&replicates=4&options.study=paths&options.budget=equal-count&data.simulate.steps=101")
        .unwrap();
    let mut page = Page { viewer, status: Status::default() };
    page.settle();
    let boxes =
        page.viewer.screen().layout().panels.iter().position(|cell| cell.panel.name == "boxes").unwrap();
    let rows = page.viewer.screen().panel_table(boxes, 0.0).rows;
    let steps: Vec<_> =
        rows.iter().filter(|row| row[0] == "Pairs, median").map(|row| row[1].as_str()).collect();
    assert_eq!(steps, ["20", "40", "60", "80", "100"]);
}
