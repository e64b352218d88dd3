//! Links, stored files and exported numbers.

use crate::driver::Page;
use crate::support::*;
use particlescope::app::export::{numbers as exported, row, tidy};
use particlescope::app::lesson::Lesson;
use particlescope::app::{EXAMPLES, LoadedSetup, PlaybackState, Viewer};
use particlescope::display::{Setup, Stage};
use proptest::prelude::*;
use serde_json::{Value, json};

fn fresh() -> Viewer {
    Viewer::new(EXAMPLES[0].setup(), 1).unwrap()
}

/// These files are what users have stored. They are never to be edited: a new release adds a folder of its own.
fn stored_in(folder: &str, name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/fixtures/{folder}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A file writes 2 where the engine writes 2.0.
fn with_floats(value: Value) -> Value {
    match value {
        Value::Number(number) => json!(number.as_f64()),
        Value::Array(items) => items.into_iter().map(with_floats).collect(),
        Value::Object(fields) => fields.into_iter().map(|(name, field)| (name, with_floats(field))).collect(),
        other => other,
    }
}

fn fixture(name: &str) -> String {
    stored_in("version-1", name)
}

fn paused_at(playhead: usize) -> PlaybackState {
    PlaybackState { playhead: Some(playhead), ..PlaybackState::default() }
}

#[test]
fn a_link_keeps_the_speed_the_enlarged_panel_and_what_is_hidden() {
    let playback = PlaybackState {
        playhead: Some(14),
        speed: Some(0.5),
        panel: Some("ess".into()),
        hidden: vec!["model".into()],
    };
    let mut viewer = fresh();
    assert_eq!(viewer.open_link("v=1&t=4&phase=resample&speed=0.5&panel=ess&hide=model").unwrap(), playback);
    assert_eq!(fresh().open_link(&viewer.link(&playback).fragment).unwrap(), playback);
}

#[test]
fn every_version_1_file_and_link_opens_whole() {
    for name in ["filter", "variance", "custom", "pairs", "multilevel", "pmmh", "smc2"] {
        let mut stored: Value = serde_json::from_str(&fixture(&format!("{name}.json"))).unwrap();
        if name == "smc2" {
            // A scene file gets today's defaults for the fields that it lacks, but its link keeps those of its day.
            assert_eq!(json!(scene(&stored))["method"]["grow"], "conditional");
            (stored["method"]["grow"], stored["method"]["temperBelow"]) = (json!("exchange"), json!(0.0));
        }
        let mut viewer = fresh();
        viewer.open_link(&fixture(&format!("{name}.link"))).unwrap();
        assert_eq!(viewer.setup().scene, scene(&stored), "{name}");
        assert_eq!(json!(viewer.setup().scene), stored, "{name}");
    }
    let mut viewer = fresh();
    let playback = viewer.open_link(&fixture("filter.link")).unwrap();
    assert_eq!(
        (playback.playhead, playback.hidden),
        (Some(3 * 12 + 2), vec!["model".to_owned(), "seed".to_owned()])
    );
    let stored = viewer.stored(&PlaybackState::default());
    assert_eq!(
        (&stored["stage"], &stored["pinned"]["method"]["particles"]),
        (&json!({ "featured": ["heat"] }), &json!(50))
    );

    let lesson = Lesson::read(&serde_json::from_str(&fixture("lesson.json")).unwrap()).unwrap();
    assert_eq!(
        (lesson.steps[0].playback.playhead, lesson.steps[0].prediction.as_ref().unwrap().answer),
        (Some(3 * 9 + 1), 1)
    );
    assert_eq!(lesson.steps[1].exercise.as_ref().unwrap().goals[0].statistic, "rmse");
    viewer.open_link(&fixture("lesson.link")).unwrap();
    assert_eq!(viewer.step_content(0.0).unwrap().title, "Ask for more");
}

#[test]
fn every_file_and_link_with_a_stage_opens_whole_and_keeps_its_numbers() {
    let fixture = |name: String| stored_in("version-1-stages", &name);
    let file = |name: &str| serde_json::from_str::<Value>(&fixture(format!("{name}.json"))).unwrap();
    let opened = |name: &str| {
        let mut viewer = fresh();
        viewer.open_link(&fixture(format!("{name}.link"))).unwrap();
        viewer
    };
    let Value::Object(numbers) = file("log-likelihoods") else { panic!("not an object") };
    for name in numbers.keys().map(String::as_str).chain(["csmc", "particle-gibbs", "sweep"]) {
        let setup = opened(name).setup().clone();
        assert_eq!(with_floats(json!(setup.scene)), with_floats(file(name)), "{name}");
        assert!(setup.stage.panels.is_some() && setup.stage.controls.is_some(), "{name}");
    }
    for (name, released) in numbers {
        let found = json!(crate::support::run(&file(&name)).runs[0])["logLikelihood"].as_f64().unwrap();
        // The epidemic's binomial draws now come from a faster sampler, so it agrees only within its Monte Carlo error.
        let tolerance = if name == "typed" { 1.0 } else { 1e-8 };
        assert!((found - released.as_f64().unwrap()).abs() < tolerance, "{name}: {found}");
    }
    let sweep = &opened("sweep").setup().options.to_json()["sweep"].clone();
    assert_eq!((&sweep["lines"]["only"], &sweep["redraw"]), (&json!(["bootstrap", "optimal"]), &json!(true)));

    let [by_hand, asking, task] = &Lesson::read(&file("lesson")).unwrap().steps[..] else {
        panic!("not 3 steps")
    };
    assert_eq!(by_hand.setup.options.to_json()["byHand"]["task"], "weigh");
    assert_eq!(asking.prediction.as_ref().unwrap().replies.len(), 3);
    assert_eq!(task.setup.stage.callouts[0].text, "The event starts here");
    assert_eq!(opened("lesson").step_content(0.0).unwrap().title, "A poor proposal");
}

#[test]
fn every_example_comes_back_from_its_link() {
    for example in EXAMPLES.iter() {
        let (original, mut opened) = (Viewer::new(example.setup(), 1).unwrap(), fresh());
        let link = original.link(&paused_at(7)).fragment;
        let playback = opened.open_link(&link).unwrap();
        assert_eq!(opened.setup(), original.setup(), "{link}");
        let setup = example.setup();
        // Of the steps of Your model, only a fit has more than one frame.
        let has_one_frame = setup.view.is_workbench && setup.options.to_json()["step"] != "fit";
        let plays = setup.options.study_name().is_none() && !setup.is_sweep();
        assert_eq!(playback.playhead, plays.then_some(if has_one_frame { 2 } else { 7 }), "{link}");
        let bare = Viewer::new(Setup { stage: Stage::default(), ..example.setup() }, 1).unwrap();
        let length = bare.link(&paused_at(7)).fragment.len();
        // A typed model's text has to go into its link.
        let typed = example
            .setup()
            .scene
            .model
            .custom()
            .map_or(0, |custom| custom.program.texts().into_iter().flatten().map(str::len).sum());
        let kept = example.setup().options.to_json().get("kept").map_or(0, |kept| kept.to_string().len());
        assert!(length < 520 + typed + kept && link.len() < length + 400, "{link}");
        assert!(!LoadedSetup::new(example.setup()).unwrap().is_heavy(), "{link}");
    }
    let mut viewer = fresh();
    viewer.open(&json!({ "scene": { "model": { "rho": 0.5 }, "method": { "particles": 64 } } })).unwrap();
    assert_eq!(
        viewer.link(&paused_at(37)).fragment,
        "v=2&view=Filter&model.rho=0.5&method.particles=64&stage.panels=cloud\
         &stage.controls=method.particles,model.name,method.resampling&t=12"
    );
}

#[test]
fn data_too_large_for_a_link_is_kept_beside_it() {
    let (mut viewer, mut random) = (fresh(), particlescope::Random::new(1, 0));
    viewer
        .edit("data.own", &json!({ "values": (0..6000).map(|_| random.normal()).collect::<Vec<_>>() }))
        .unwrap();
    let (link, mut opened) = (viewer.link(&PlaybackState::default()), fresh());
    assert!(
        opened
            .open_link(&link.fragment)
            .unwrap_err()
            .to_string()
            .contains("Ask its author for the scene file")
    );
    opened.open(&serde_json::from_str(&link.overflow.unwrap()).unwrap()).unwrap();
    assert_eq!(opened.setup().scene, viewer.setup().scene);
}

#[test]
fn a_broken_link_says_what_is_wrong_and_changes_nothing() {
    let cut = fixture("custom.link");
    let cases = [
        ("view=Filter", "does not give its version"),
        ("v=3", "is of version 3"),
        ("v=1&view=Filte", "view must be one of"),
        ("v=1&method.particles=1", "method.particles must be a whole number"),
        ("v=1&seed=1&seed=2", "gives seed twice"),
        ("v=1&colour=red", "colour is not a field"),
        ("v=1&method.par", "\"method.par\" where a name=value"),
        ("v=1&view=Multilevel", "the Multilevel view cannot show"),
        ("v=1&view=Resampling&options.weights=[1,-1]", "options.weights must be"),
        ("v=1&lesson=none", "the name of one of the lessons"),
        (&cut[..cut.len() - 20], "cut short"),
    ];
    let mut viewer = fresh();
    for (link, message) in cases {
        let error = viewer.open_link(link).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
        assert_eq!(*viewer.setup(), EXAMPLES[0].setup());
    }
}

#[test]
fn a_heavy_link_starts_no_work_until_it_is_released_or_lightened() {
    let mut viewer = fresh();
    for lighten in [false, true] {
        viewer.open_link("v=1&method.particles=1000000").unwrap();
        let status = viewer.update(0.0, 0.0);
        assert!(status.is_held && status.jobs.is_empty());
        if lighten {
            viewer.edit("method.particles", &json!(100)).unwrap()
        } else {
            viewer.document.release_hold()
        }
        assert!(!viewer.update(0.0, 0.0).jobs.is_empty());
    }
}

#[test]
fn exported_particles_give_back_the_estimates_and_the_eves() {
    let result = exported(scene(&json!({ "data": { "simulate": { "steps": 9 } }, "method": { "particles": 12, "essThreshold": 0.6 } }))).unwrap();
    let (particles, mut eves) = (&result["particles"], (0..12).map(f64::from).collect::<Vec<_>>());
    for step in 0..9 {
        let mean = numbers(&particles["weights"][step])
            .iter()
            .enumerate()
            .map(|(index, weight)| weight * numbers(&particles["states"][step][index])[0])
            .sum();
        assert_close(&[mean], &numbers(&result["runs"][0]["mean"][step]), 1e-12, "mean");
        if step > 0 {
            eves =
                numbers(&particles["ancestors"][step]).iter().map(|&parent| eves[parent as usize]).collect();
        }
        assert_eq!(eves, numbers(&particles["eves"][step]));
    }
    let csv = tidy(&result);
    assert!(csv.contains(&format!("\r\nparticles,weights,8,,11,,{}\r\n", particles["weights"][8][11])));
    assert!(csv.lines().all(|line| line.split(',').count() == 7));
    assert!(exported(scene(&json!({ "method": { "particles": 1001 } }))).unwrap().get("particles").is_none());
}

#[test]
fn a_spreadsheet_takes_no_text_for_a_formula() {
    assert_eq!(
        row(&["=1+1", " @a", "-2", "-2+3", "a;=b", "say \"x\""]),
        "'=1+1,' @a,-2,'-2+3,\"a;=b\",\"say \"\"x\"\"\"\r\n"
    );
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_link_is_refused_or_draws(
        start in prop::sample::select(vec![
            "view=Filter&method.particles=9", "view=Resampling&method.particles=9", "view=Genealogy&method.particles=9", "view=Variance&method.particles=9",
            "method.name=multilevel&method.particles=[9,5]", "method.name=pairs&method.pairs=9&options.benchmark=9",
            "method.name=pmmh&method.iterations=5&method.burnIn=0&exact=false", "method.name=smc2&method.thetaParticles=5&exact=false",
        ]),
        rest in r"(&options\.((bar|window|across|up|lag)=(0|1|7|100|-1)|scripted=true|weights=\[[01],[03]\]|focus=(tree|over-time)|aspect=beam|function=mean|picture=heat|pseudocode=true|study=(profile|bars|bias|paths|sweep|convergence|allocation|pooled))|&pinned\.method\.(particles=5|name=pairs|name=pmmh)|&t=(0|3|99|end)|&.{0,6}){0,3}",
    ) {
        let mut page = Page { viewer: fresh(), status: Default::default() };
        if let Ok(playback) = page.viewer.open_link(&format!("v=1&data.simulate.steps=4&{start}{rest}")) {
            page.settle();
            page.check(playback.playhead.unwrap_or(1) as f64, (200.0, 100.0));
        }
    }
}
