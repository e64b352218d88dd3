//! Stages: those of the examples and lessons, how they are stored, and how a reader changes one.

use crate::driver::Page;
use chart::{DisplayList, Mark, Rect, Theme};
use particlescope::app::lesson::{COURSE, Lesson};
use particlescope::app::{EXAMPLES, LoadedSetup, PlaybackState, Viewer, gallery};
use particlescope::display::Setup;
use serde_json::json;
use std::path::Path;

fn opened(link: &str) -> Page {
    let mut page = Page::new(EXAMPLES[0].setup(), 1);
    page.viewer.open_link(link).unwrap();
    page.settle();
    page
}

#[test]
fn every_example_and_lesson_step_shows_a_few_things_that_it_has() {
    let steps = COURSE.iter().flat_map(|lesson| Lesson::read(&json!(lesson.name)).unwrap().steps);
    let examples = EXAMPLES.iter().map(|example| (example.title.clone(), example.setup(), 2));
    for (title, setup, least) in examples.chain(steps.map(|step| (step.title, step.setup, 0))) {
        let view = LoadedSetup::new(setup.clone()).unwrap().view;
        let of_step = || view.layout().panels.iter().map(|cell| cell.panel.name.to_owned()).collect();
        let panels = setup.stage.panels.clone().or(setup.view.is_workbench.then(of_step)).unwrap();
        let (controls, offered) = (setup.stage.controls.clone().unwrap(), view.panels());
        assert!(panels.len() <= 3, "{title}");
        assert!(
            panels.iter().all(|name| name == "numbers" || offered.iter().any(|panel| panel.name == name)),
            "{title}"
        );
        let in_sight = Viewer::new(setup, 1).unwrap().document.page().in_sight.unwrap();
        assert!((least..=4).contains(&in_sight.len()), "{title}: {in_sight:?}");
        assert!(controls.iter().all(|name| in_sight.iter().any(|path| path.starts_with(name))), "{title}");
    }
}

#[test]
fn the_gallery_has_a_thumbnail_of_each_example_and_no_others() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("www/gallery/thumbnails");
    let mut files: Vec<String> =
        folder.read_dir().unwrap().map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    let mut wanted: Vec<String> = gallery().iter().map(|exhibit| format!("{}.webp", exhibit.name)).collect();
    files.sort();
    wanted.sort();
    assert_eq!(files, wanted, "run `npm run thumbnails`");
}

#[test]
fn a_released_link_without_a_stage_shows_everything_and_one_with_it_comes_back_whole() {
    let page = opened("v=1&view=Filter&example=The+Nile");
    assert_eq!(page.panel_names(), ["cloud", "slice", "ess", "likelihood"]);
    assert!(page.viewer.screen().layout().notes.is_some() && page.viewer.document.page().in_sight.is_none());
    let link = page.viewer.link(&PlaybackState::default()).fragment;
    assert!(link.contains("&stage=everything") && !link.contains("stage."), "{link}");
    assert_eq!(opened(&link).viewer.setup(), page.viewer.setup());

    let callouts = json!([{ "text": "x_{t} <b>", "x": 3, "y": 0, "from": 2 }]);
    let stage =
        json!({ "panels": ["cloud", "eves"], "layers": [], "controls": ["method"], "callouts": callouts });
    let mut page = opened("v=1");
    page.viewer.open(&json!({ "scene": {}, "stage": stage })).unwrap();
    let mut again = opened(&page.viewer.link(&PlaybackState::default()).fragment);
    assert_eq!(again.viewer.setup(), page.viewer.setup());
    assert_eq!(again.panel_names(), ["cloud", "eves"]);
    assert_eq!(again.viewer.document.page().in_sight.unwrap().len(), 5);
    let has_callout = |page: &mut Page, playhead| page.words(0, playhead).contains(&"x_{t} <b>".to_owned());
    assert_eq!([4.0, 7.0].map(|playhead| has_callout(&mut again, playhead)), [false, true]);
    again.edit("method.particles", json!(50));
    assert!(has_callout(&mut again, 7.0));
    again.edit("data.simulate.seed", json!(2));
    assert!(!has_callout(&mut again, 7.0), "it pointed at other data");
}

#[test]
fn a_bad_stage_is_refused_by_its_field() {
    for (stage, words) in [
        ("stage.panels=cloud,tree", ["stage.panels[1]", "\"heat\""]),
        ("stage.layers=dots", ["stage.layers[0]", "\"particles\""]),
        ("stage.controls=method.particle", ["stage.controls[0]", "\"method.particles\""]),
        ("stage.panels=3", ["stage.panels", "list"]),
        ("stage.panel=cloud", ["stage.panel", "layers"]),
        ("stage.callouts=[{\"side\":\"up\"}]", ["stage.callouts[0].side", "\"above\""]),
    ] {
        let mut viewer = Viewer::new(EXAMPLES[0].setup(), 1).unwrap();
        let refusal = viewer.open_link(&format!("v=1&{stage}")).unwrap_err().to_string();
        assert!(words.iter().all(|word| refusal.contains(word)), "{refusal}");
        assert_eq!(*viewer.setup(), EXAMPLES[0].setup());
    }
}

#[test]
fn layers_build_a_picture_up() {
    let mut page = opened("v=1&stage.panels=cloud&stage.layers=observations");
    let loaded = LoadedSetup::new(page.viewer.setup().clone()).unwrap();
    let series =
        [&loaded.problem().description.observations[0], "true state", "particle", "estimate", "exact mean"];
    let drawn = |page: &Page| series.map(|name| !page.series(0, 31.0, name).is_empty());
    for (rank, layer) in ["truth", "particles", "estimate", "exact"].into_iter().enumerate() {
        assert_eq!(drawn(&page), std::array::from_fn(|series| series <= rank));
        page.edit(&format!("stage.layers.{layer}"), json!(true));
    }
    assert_eq!(drawn(&page), [true; 5]);
}

#[test]
fn panels_come_and_go_and_a_stage_outlasts_other_changes() {
    let mut page = opened("v=1&stage.panels=cloud&stage.controls=method.particles,model.obsSd");
    for (path, value, names) in [
        ("stage.panels.ess", json!(true), &["cloud", "ess"][..]),
        ("stage.panels.step", json!(true), &["step", "cloud", "ess"]),
        ("stage.panels.step", json!(false), &["cloud", "ess"]),
        ("stage.everything", json!(true), &["cloud", "slice", "ess", "likelihood"]),
        ("stage.everything", json!(false), &["cloud", "ess"]),
        ("model.name", json!("tracking"), &["plane", "ess"]),
        ("model.name", json!("stochastic-volatility"), &["cloud", "ess"]),
    ] {
        page.edit(path, value);
        assert_eq!(page.panel_names(), names, "{path}");
    }
    assert_eq!(opened(&page.viewer.link(&PlaybackState::default()).fragment).panel_names(), ["cloud", "ess"]);
    page.edit("stage.everything", json!(true));
    page.edit("view", json!("Genealogy"));
    assert_eq!(page.panel_names().len(), 4, "everything still shows");
    page.edit("gallery", json!("genealogy-ten-eves"));
    assert_eq!(page.panel_names(), ["tree"]);
}

#[test]
fn no_panel_is_empty_from_the_first_step_on() {
    let titles = [
        "The Nile",
        "Volatility: two lags",
        "Tracking by bearings",
        "Drawing the offspring",
        "Path degeneracy on the Nile",
        "Where a variance term comes from",
        "A handful of particles",
        "PMMH: linear Gaussian",
        "SMC²: linear Gaussian",
    ];
    for title in titles {
        let setup: Setup = EXAMPLES.iter().find(|example| example.title == title).unwrap().setup();
        let mut page = Page::new(setup, 1);
        for toggle in page.viewer.screen().toggles(&page.viewer.setup().stage).panels {
            page.edit(&toggle.path, json!(true));
        }
        for playhead in [page.status.rest, page.status.end].map(|phase| phase as f64) {
            page.check(playhead, (300.0, 150.0));
            for (index, name) in page.panel_names().into_iter().enumerate() {
                let is_too_early = name == "acceptance" && playhead < 3.0;
                assert!(
                    is_too_early || !page.viewer.screen().panel_table(index, playhead).rows.is_empty(),
                    "{title}: {name} at {playhead}"
                );
            }
        }
    }
}

#[test]
fn an_inner_filter_appears_only_once_it_is_asked_for() {
    let setup = EXAMPLES.iter().find(|example| example.title == "SMC²: linear Gaussian").unwrap().setup();
    for everything in [false, true] {
        let mut page = Page::new(setup.clone(), 1);
        page.edit("stage.everything", json!(everything));
        assert!(!page.panel_names().contains(&"inner-filter"));
        page.choose_particle(page.status.end as f64);
        page.settle();
        assert!(page.panel_names().contains(&"inner-filter"));
    }
}

#[test]
fn two_runs_are_titled_by_what_differs() {
    let mut page = opened("v=1&stage.panels=cloud,ess&method.particles=500&pinned.method.particles=50");
    for panel in 0..2 {
        let words = page.words(panel, 31.0);
        assert!(["N = 50", "N = 500"].iter().all(|name| words.contains(&name.to_string())), "{words:?}");
        assert!(!words.join(" ").to_lowercase().contains("pinned"), "{words:?}");
    }
    page.edit("method.particles", json!(50));
    page.edit("method.resampling", json!("systematic"));
    assert!(page.words(0, 31.0).contains(&"Multinomial resampling".to_owned()));
}

#[test]
fn a_callout_stands_clear_of_the_marks_and_keeps_its_perch_while_they_barely_change() {
    let (theme, area) = (Theme::get(false), Rect::between((0.0, 0.0), (600.0, 400.0)));
    let beside = |dark: Rect, last| {
        let mut display =
            DisplayList::new(600.0, 400.0, theme, |text, size, _| 0.5 * size * text.len() as f64);
        display.marks.push(Mark::Rect(dark, theme.ink));
        let position = display.callout((300.0, 200.0), "Look here", None, area, last);
        let Some(&Mark::Text { at, .. }) = display.marks.last() else { panic!("no words") };
        (position, at)
    };
    let (below, words) = beside(Rect::between((0.0, 0.0), (600.0, 230.0)), None);
    assert!(words.1 > 230.0, "{words:?}");
    assert!(beside(Rect::between((0.0, 170.0), (600.0, 400.0)), Some(below)).1.1 < 170.0);
    let speck = Rect::between(words, words);
    assert_eq!(beside(speck, Some(below)).0, below);
    assert_ne!(beside(speck, None).0, below);
}

#[test]
fn a_released_callout_finds_its_series_after_the_series_is_renamed() {
    let terrain = r#"model.name=terrain&method.particles=8&stage.panels=hills"#;
    let pinned = "model.name=terrain&pinned.model.name=terrain&pinned.model.stateSd=2&stage.panels=ess";
    let conditional = "method.name=csmc&method.particles=5&method.iterations=5&stage.panels=conditional";
    for (scene, series, is_found) in [
        (terrain, "guess", true),
        (terrain, "particle", true),
        (terrain, "no such series", false),
        (pinned, "Gusts = 2", true),
        (conditional, "held path", true),
    ] {
        let callouts = json!([{ "text": "Here", "on": series }]).to_string().replace('=', "%3D");
        let viewer = crate::driver::viewer_at(&format!("v=1&{scene}&stage.callouts={callouts}"));
        let mut page = Page::new(viewer.setup().clone(), 1);
        assert_eq!(page.words(0, 4.0).contains(&"Here".to_owned()), is_found, "{series}");
    }
}
