//! The main controls: the stage that shows them, a change of model, the labels in messages, and renamed examples.

use crate::driver::{Page, edit_all, viewer_at};
use engine::diagnostics::WarningKind;
use particlescope::app::lesson::{self, Lesson};
use particlescope::app::{EXAMPLES, PlaybackState, Viewer};
use particlescope::display::{Input, Setup};
use serde_json::{Value, json};

const MAIN_VIEWS: [&str; 4] = ["Filter", "Genealogy", "Variance", "Multilevel"];

fn opening_of(view: &str) -> Viewer {
    Viewer::new(EXAMPLES.iter().find(|example| example.view.name == view).unwrap().setup(), 1).unwrap()
}

fn scene_of(viewer: &Viewer) -> Value {
    viewer.setup().scene.to_value()
}

fn link_of(viewer: &Viewer) -> String {
    viewer.link(&PlaybackState::default()).fragment
}

fn panels_and_controls(setup: &Setup) -> Value {
    json!([setup.stage.panels, setup.stage.controls])
}

#[test]
fn every_released_title_still_opens_an_example() {
    let titles = include_str!("../reference/example-titles-version-1.tsv");
    let mut opened = Vec::new();
    for (view, title) in titles.lines().map(|line| line.split_once('\t').unwrap()) {
        let mut viewer = opening_of(view);
        viewer.edit("example", &json!(title)).unwrap_or_else(|error| panic!("{view}: {error}"));
        let (by_command, mut stored) = (viewer.setup().clone(), viewer.stored(&PlaybackState::default()));
        stored["example"] = json!(title);
        viewer.open(&stored).unwrap();
        assert_eq!(*viewer.setup(), by_command, "{title}");

        let words = format!("{view} {title}").to_lowercase();
        let name: Vec<&str> = words
            .split(|letter: char| !letter.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let mut from_gallery = opening_of("Filter");
        from_gallery.edit("gallery", &json!(name.join("-"))).unwrap();
        assert_eq!(*from_gallery.setup(), by_command, "{title}");

        assert!(!opened.contains(&(view, by_command.example.clone())), "two titles open the example {title}");
        opened.push((view, by_command.example));
    }
    assert_eq!(opened.len(), 130);
}

#[test]
fn the_opening_stages_show_the_particles_the_model_and_the_resampling() {
    for view in MAIN_VIEWS {
        let page = opening_of(view).document.page();
        let in_sight = page.in_sight.unwrap();
        for name in ["method.particles", "model.name", "method.resampling"] {
            assert!(in_sight.iter().any(|path| path.starts_with(name)), "{view} lacks {name}");
        }
        assert!(!page.equations.is_empty(), "{view}");
    }
    let mut viewer = opening_of("Filter");
    viewer.edit("model.name", &json!("custom")).unwrap();
    assert!(viewer.document.page().in_sight.unwrap().contains(&"model.editor".to_owned()));
}

fn check_every_model_from(view: &str) {
    let menu =
        opening_of(view).document.page().controls.into_iter().find(|control| control.path == "model.name");
    let Some(Input::Choice { choices, .. }) = menu.map(|menu| menu.input) else {
        panic!("{view} has no menu")
    };
    assert!(choices.len() > 3, "{view}");
    let mut faults = Vec::new();
    for model in choices {
        let mut page = Page { viewer: opening_of(view), status: Default::default() };
        page.edit("model.name", model.value);
        let end = page.status.end as f64;
        assert_eq!(page.status.reached, page.status.end, "{}", model.label);
        for playhead in [page.status.rest as f64, end] {
            page.check(playhead, (300.0, 150.0));
            assert!(!page.viewer.screen().panel_table(0, playhead).rows.is_empty(), "{}", model.label);
        }
        let diagnostics = page.viewer.with_statistics(end, |statistics| {
            let statistics = statistics.expect("the run has finished");
            statistics.view.diagnostics(statistics.at)
        });
        let is_failure = |kind| {
            use WarningKind::{Collapse, EarlierCollapse, LowNetMass, Stopped};
            matches!(kind, Collapse | EarlierCollapse | LowNetMass | Stopped)
        };
        let failures = diagnostics.into_iter().filter(|diagnostic| is_failure(diagnostic.kind));
        faults.extend(failures.map(|diagnostic| format!("{}: {}", model.label, diagnostic.message)));
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn every_model_works_from_the_opening_of_filter() {
    check_every_model_from("Filter");
}

#[test]
fn every_model_works_from_the_opening_of_genealogy() {
    check_every_model_from("Genealogy");
}

#[test]
fn every_model_works_from_the_opening_of_variance() {
    check_every_model_from("Variance");
}

#[test]
fn every_model_works_from_the_opening_of_multilevel() {
    check_every_model_from("Multilevel");
}

#[test]
fn a_built_in_series_that_does_not_suit_the_model_is_replaced_with_a_notice() {
    for (model, data, words) in [
        ("growth", json!({ "simulate": { "steps": 50, "seed": 1 } }), "simulated"),
        ("tracking", json!({ "simulate": { "steps": 50, "seed": 1 } }), "simulated"),
        ("stochastic-volatility", json!({ "builtin": "pound-dollar" }), "Pound/dollar"),
    ] {
        let mut viewer = opening_of("Filter");
        viewer.edit("model.name", &json!(model)).unwrap();
        assert_eq!(scene_of(&viewer)["data"], data, "{model}");
        assert_eq!(viewer.setup().stage.layers, None, "the example's layers leave out the true state");
        let notice = viewer.document.take_notice().unwrap();
        assert!(notice.contains("Nile") && notice.contains(words), "{notice}");
    }
    // These two models have parameters for the series, or are the same model.
    for (link, model) in
        [("model.name=stochastic-volatility", "linear-gaussian"), ("model.rho=0.5", "custom")]
    {
        let mut viewer = viewer_at(&format!("v=2&data.builtin=pound-dollar&{link}"));
        viewer.edit("model.name", &json!(model)).unwrap();
        assert_eq!(scene_of(&viewer)["data"]["builtin"], "pound-dollar");
        assert_eq!(viewer.document.take_notice(), None);
    }
}

#[test]
fn a_change_of_model_keeps_what_the_user_chose() {
    let imported = json!({ "values": [900, 1100, 1000, 800], "name": "flows" });
    for edit in [json!({ "data.own": imported }), json!({ "data.keep": true }), json!({ "pinned": true })] {
        let mut viewer = opening_of("Filter");
        edit_all(&mut viewer, edit.clone());
        let before = scene_of(&viewer);
        viewer.edit("model.name", &json!("growth")).unwrap();
        let after = scene_of(&viewer);
        assert_eq!((&after["data"], &after["method"]), (&before["data"], &before["method"]), "{edit}");
        let mismatch = Page::new(viewer.setup().clone(), 1).status.scale_mismatch;
        assert_eq!(mismatch.is_some(), edit.get("pinned").is_none(), "{edit}");
    }

    let particles_after = |viewer: &mut Viewer, model: &str| {
        viewer.edit("model.name", &json!(model)).unwrap();
        scene_of(viewer)["method"]["particles"].take()
    };
    let mut viewer = opening_of("Filter");
    let models = ["robot", "growth", "linear-gaussian"];
    assert_eq!(models.map(|model| particles_after(&mut viewer, model)), [10_000, 2000, 200]);
    assert!(viewer.document.take_notice().unwrap().contains("from 2,000 to 200"));
    viewer.edit("method.particles", &json!(77)).unwrap();
    assert_eq!(models.map(|model| particles_after(&mut viewer, model)), [77; 3]);
}

#[test]
fn a_scene_with_no_stage_opens_on_the_main_picture() {
    let main = json!([["cloud"], ["method.particles", "model.name", "method.resampling"]]);
    let mut viewer = viewer_at("v=2&model.rho=0.5");
    assert_eq!(panels_and_controls(viewer.setup()), main);
    for stored in [json!({ "scene": {} }), json!({ "lesson": { "version": 2, "steps": [{}] } })] {
        viewer.open(&stored).unwrap();
        assert_eq!(panels_and_controls(viewer.setup()), main, "{stored}");
    }
    // Every method, study and sweep has a main picture and some controls, and its link keeps them.
    for example in EXAMPLES.iter() {
        let mut stored = example.setup().stored();
        stored.as_object_mut().unwrap().retain(|name, _| name != "stage" && name != "example");
        viewer.open(&stored).unwrap();
        // In Your model, the step chooses the picture.
        let pictures = (!viewer.setup().view.is_workbench).then_some(1);
        assert_eq!(viewer.setup().stage.panels.as_ref().map(Vec::len), pictures, "{}", example.title);
        assert!(!viewer.document.page().in_sight.unwrap().is_empty(), "{}", example.title);
        assert_eq!(viewer_at(&link_of(&viewer)).setup().stage, viewer.setup().stage, "{}", example.title);
    }
}

#[test]
fn released_links_and_lessons_with_no_stage_still_show_everything() {
    assert!(viewer_at("v=1&model.rho=0.5").setup().stage.is_everything());
    assert!(viewer_at("v=1&lesson=start-here&step=2&view=Filter").setup().stage.is_everything());
    assert!(!viewer_at("v=1&lesson=start-here&step=2").setup().stage.is_everything());
    for file in [json!({ "steps": [{}] }), json!({ "version": 1, "steps": [{}] })] {
        let mut copied = lesson::copy(&file).unwrap();
        copied["version"] = json!(2);
        for file in [file, copied] {
            assert!(Lesson::read(&file).unwrap().steps[0].setup.stage.is_everything(), "{file}");
        }
    }
}

#[test]
fn a_link_can_say_everything_and_a_partial_stage_keeps_its_meaning() {
    let mut viewer = opening_of("Filter");
    viewer.edit("stage.everything", &json!(true)).unwrap();
    assert!(link_of(&viewer).contains("&stage=everything"));
    for link in [link_of(&viewer), viewer.work().link] {
        assert_eq!(viewer_at(&link).setup(), viewer.setup(), "{link}");
    }
    for (stage, expected) in [
        ("stage.panels=ess", json!([["ess"], null])),
        ("stage.controls=seed", json!([null, ["seed"]])),
        ("stage.layers=particles", json!([null, null])),
    ] {
        let viewer = viewer_at(&format!("v=2&{stage}"));
        assert_eq!(panels_and_controls(viewer.setup()), expected);
        assert_eq!(viewer_at(&link_of(&viewer)).setup(), viewer.setup());
    }
    let refusal = viewer.open_link("v=2&stage=all").unwrap_err();
    assert_eq!(refusal.field, "stage");
}

#[test]
fn a_refusal_in_the_page_names_the_control_and_one_of_a_link_names_the_path() {
    let mut viewer = opening_of("Filter");
    let refusal = viewer.edit("method.particles", &json!(-1)).unwrap_err().to_string();
    assert!(refusal.starts_with("Particles N must be"), "{refusal}");
    let refusal = viewer.open_link("v=2&method.particles=-1").unwrap_err().to_string();
    assert!(refusal.starts_with("method.particles must be"), "{refusal}");

    let (mut tried, mut faults) = (Vec::new(), Vec::new());
    for example in EXAMPLES.iter() {
        let controls = Viewer::new(example.setup(), 1).unwrap().document.page().controls;
        for control in &controls {
            let key = (example.view.name, control.path.clone());
            if !matches!(control.input, Input::Number { .. }) || tried.contains(&key) {
                continue;
            }
            tried.push(key);
            for value in [json!("many"), json!(-1e300)] {
                let Err(refusal) = Viewer::new(example.setup(), 1).unwrap().edit(&control.path, &value)
                else {
                    continue;
                };
                let text = refusal.to_string();
                // One end of a range moves the other end along, so the refusal may be about the other end.
                let has_label = controls.iter().any(|other| {
                    refusal.field == other.label || refusal.field.ends_with(&format!("“{}”", other.label))
                });
                let has_path = ["method.", "model.", "data.", "variance.", "options.", "sweep."]
                    .iter()
                    .any(|root| text.trim_end_matches('.').contains(root));
                faults.extend((has_path || !has_label).then_some((control.path.clone(), text)));
            }
        }
    }
    assert!(tried.len() > 100, "{}", tried.len());
    assert_eq!(faults, []);
}
