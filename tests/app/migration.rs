//! Links and lessons of version 1 keep their meaning, although some defaults have changed.

use crate::driver::Page;
use particlescope::app::lesson::Lesson;
use particlescope::app::{EXAMPLES, PlaybackState, Viewer};
use serde_json::{Value, json};

fn opened(link: &str) -> Viewer {
    let mut viewer = Viewer::new(EXAMPLES[0].setup(), 1).unwrap();
    viewer.open_link(link).unwrap();
    viewer
}

fn method_of(link: &str) -> Value {
    json!(opened(link).setup().scene)["method"].take()
}

#[test]
fn a_link_of_version_1_gets_the_old_defaults_and_one_of_version_2_the_new() {
    let cases = [
        ("method.name=multilevel", "cancel", json!(false), json!("auto")),
        ("method.name=pmmh", "proposal", json!("bootstrap"), json!("optimal")),
        ("method.name=smc2", "grow", json!("exchange"), json!("conditional")),
        ("method.name=smc2", "temperBelow", json!(0.0), json!(0.3)),
        ("method.name=smc2&method.grow=conditional", "resampling", json!("multinomial"), json!("systematic")),
        (
            "method.name=pmmh&method.proposal=fully-adapted",
            "proposal",
            json!("fully-adapted"),
            json!("fully-adapted"),
        ),
        (
            "model.name=stochastic-volatility&method.name=particle-gibbs",
            "priors",
            json!({ "rho": { "uniform": [-0.99, 0.99] } }),
            json!({ "rho": { "uniform": [-1.0, 1.0] } }),
        ),
        (
            "model.name=lotka-volterra&method.name=pmmh",
            "priors",
            json!({ "c1": { "logNormal": [-0.693, 0.7] } }),
            json!({ "c1": { "logNormal": [-0.693, 1.5] } }),
        ),
    ];
    for (link, field, old, new) in cases {
        assert_eq!(
            [1, 2].map(|version| method_of(&format!("v={version}&{link}"))[field].take()),
            [old, new],
            "{link}"
        );
        let migrated = opened(&format!("v=1&{link}"));
        assert_eq!(
            opened(&migrated.link(&PlaybackState::default()).fragment).setup(),
            migrated.setup(),
            "{link}"
        );
    }
}

#[test]
fn a_default_prior_that_could_cut_off_the_posterior_is_not_kept() {
    assert_eq!(
        method_of("v=1&model.name=custom&method.name=pmmh")["priors"],
        json!({ "a": { "normal": [0.9, 10.0] } })
    );
}

#[test]
fn a_sweep_of_version_1_keeps_the_values_that_it_had() {
    let link = "view=Multilevel&method.name=multilevel&method.particles=[40,10]&data.simulate.steps=3&options.sweep.across.path=method.cancel";
    let points = |version: u32| {
        let mut page = Page::new(opened(&format!("v={version}&{link}")).setup().clone(), 1);
        page.settle();
        page.viewer.screen().report(0.0).tables[0].rows.len()
    };
    assert_eq!([points(1), points(2)], [2, 3]);
}

#[test]
fn a_lesson_without_a_version_is_of_version_1() {
    let proposal = |version: Value| {
        let mut lesson = json!({ "steps": [{ "scene": { "method": { "name": "pmmh" } } }] });
        version.as_u64().into_iter().for_each(|version| lesson["version"] = json!(version));
        Lesson::read(&lesson).map(|lesson| json!(lesson.steps[0].setup.scene)["method"]["proposal"].take())
    };
    assert_eq!(
        [Value::Null, json!(1), json!(2)].map(|version| proposal(version).unwrap()),
        ["bootstrap", "bootstrap", "optimal"]
    );
    assert!(proposal(json!(3)).unwrap_err().to_string().starts_with("lesson.version must be"));
}

#[test]
fn every_version_2_link_opens_as_the_scene_that_it_was_made_from() {
    let folder = format!("{}/tests/fixtures/version-2", env!("CARGO_MANIFEST_DIR"));
    for name in ["pmmh", "smc2", "multilevel", "ranges"] {
        let [link, scene] = ["link", "json"]
            .map(|ending| std::fs::read_to_string(format!("{folder}/{name}.{ending}")).unwrap());
        assert_eq!(
            json!(opened(&link).setup().scene),
            serde_json::from_str::<Value>(&scene).unwrap(),
            "{name}"
        );
    }
}

/// Returns the panels of the full layout, after the link's scene has run.
fn full_layout(link: &str) -> Vec<&'static str> {
    let mut page = Page::new(opened(&format!("v=2&data.simulate.steps=3&{link}")).setup().clone(), 1);
    page.edit("stage.everything", json!(true));
    page.panel_names()
}

#[test]
fn the_options_that_chose_panels_give_the_layouts_that_they_gave() {
    let multilevel = "method.name=multilevel&method.particles=[40,10]";
    let cases: [(String, &[&str]); 7] = [
        ("options.picture=cloud".into(), &["cloud", "slice", "ess", "likelihood"]),
        ("options.strip=weights".into(), &["cloud", "slice", "ess", "weights"]),
        ("options.picture=heat&options.strip=weights".into(), &["heat", "slice", "exact-heat", "weights"]),
        (
            "options.picture=heat&stage.panels=ess&stage.controls=seed".into(),
            &["heat", "slice", "exact-heat", "likelihood"],
        ),
        ("options.aspect=sum".into(), &["cloud", "slice", "ess", "likelihood"]),
        (format!("{multilevel}&options.aspect=sum"), &["telescope", "signed-estimate", "negative-share"]),
        (
            format!("{multilevel}&options.aspect=over-time"),
            &["signed-estimate", "signed-likelihood", "net-mass", "negative-share"],
        ),
    ];
    for (link, panels) in cases {
        assert_eq!(full_layout(&link), panels, "{link}");
        let migrated = opened(&format!("v=2&{link}"));
        assert_eq!(
            opened(&migrated.link(&PlaybackState::default()).fragment).setup(),
            migrated.setup(),
            "{link}"
        );
    }
    // This model has no beam to draw.
    assert_eq!(full_layout(&format!("{multilevel}&options.aspect=beam")), full_layout(multilevel));
    let refusal = opened("v=2").open_link("v=2&options.picture=hot").unwrap_err();
    assert!(refusal.to_string().starts_with("options.picture must be"), "{refusal}");
}

#[test]
fn a_lesson_may_set_the_options_that_chose_panels_and_name_their_menus() {
    let step = json!({
    "options": { "picture": "heat", "strip": "weights" },
    "stage": { "controls": ["options.picture"] },
    "exercise": { "solution": { "options.picture": "cloud" } },
    });
    let mut viewer = opened("v=2");
    viewer.open(&json!({ "lesson": { "steps": [step] } })).unwrap();
    assert_eq!(viewer.setup().stage.featured, ["heat", "weights"]);
    viewer.solve().unwrap();
    assert_eq!(viewer.setup().stage.featured, ["weights"]);

    let page = viewer.document.page();
    assert_eq!(page.in_sight.unwrap(), ["options.picture"]);
    let menu = page.controls.iter().find(|control| control.path == "options.picture").unwrap();
    assert_eq!(menu.input.text(), "Cloud");
    viewer.execute(&menu.commands[1]).unwrap();
    assert_eq!(viewer.setup().stage.featured, ["heat", "weights"]);
}

#[test]
fn each_new_kind_of_link_and_saved_work_opens_as_it_was_stored() {
    let folder = format!("{}/tests/fixtures/version-2", env!("CARGO_MANIFEST_DIR"));
    for name in [
        "analysis",
        "forecast",
        "comparison",
        "contours",
        "chains",
        "rao-blackwell",
        "twisted",
        "sqmc",
        "pmmh-filter",
    ] {
        let stored: Value =
            serde_json::from_str(&std::fs::read_to_string(format!("{folder}/{name}.json")).unwrap()).unwrap();
        let mut viewer = opened(stored["link"].as_str().unwrap());
        assert_eq!(json!(viewer.setup()), stored["setup"], "{name}, from its link");
        viewer.open_work(stored["work"]["link"].as_str().unwrap()).unwrap();
        viewer.document.restore_context(stored["work"]["context"].as_str().unwrap()).unwrap();
        assert_eq!(json!(viewer.setup().scene), stored["setup"]["scene"], "{name}, from saved work");
        viewer.open(&json!({ "scene": stored["setup"]["scene"] })).unwrap();
        assert_eq!(json!(viewer.setup().scene), stored["setup"]["scene"], "{name}, from its scene");
    }
}
