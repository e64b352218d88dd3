//! Reads and writes a setup as links, lessons and embeds store it: `view`, `scene`, `options`, `stage`, `pinned` and
//! `example`.

use super::LoadedSetup;
use super::examples::find_example;
use super::migration::{is_layout_option, read_layout_options};
use crate::display::{Moment, Options, PHASE_NAMES, PHASES, Setup, Stage, View, ViewEntry, distinct};
use crate::filter_run::is_filter;
use crate::views::{FRONT, VIEWS};
use models::parameters::Allowed;
use scene::fields::{Fields, one_of, read_number, unexpected};
use scene::{Scene, SceneError};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub const DEFAULT_SPEED: f64 = 8.0;
/// The fields that describe a picture, in a link or in a lesson's step.
pub const PICTURE_FIELDS: [&str; 10] =
    ["view", "scene", "options", "stage", "pinned", "example", "t", "phase", "speed", "panel"];

/// The part of a picture's state that the page keeps, and that the viewer does not.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct PlaybackState {
    /// The position at which to pause. Without one, the run plays from the start.
    pub playhead: Option<usize>,
    /// The playback speed, in steps a second.
    pub speed: Option<f64>,
    /// The name of the panel that is enlarged.
    pub panel: Option<String>,
    /// The paths of the controls to hide.
    pub hidden: Vec<String>,
}

pub fn view_named(name: &Value) -> Result<&'static ViewEntry, SceneError> {
    let found = VIEWS.iter().copied().find(|view| name == view.name);
    found.ok_or_else(|| unexpected("view", one_of(VIEWS.iter().map(|view| view.name)), name))
}

/// Returns the options of `view`. A link may also have options of other views, which are checked and then dropped.
pub fn read_options(value: Option<&Value>, view: &ViewEntry) -> Result<Options, SceneError> {
    let mut fields = Fields::new("options", value)?;
    let mut of_view = None;
    for other in VIEWS {
        let options = (other.read_options)(&mut fields)?;
        of_view = of_view.or((*other == view).then_some(options));
    }
    let options = Options::read(&mut fields, of_view.expect("every view is in the list"))?;
    fields.finish().map(|()| options)
}

fn default_options(view: &ViewEntry) -> Options {
    read_options(None, view).expect("the defaults are valid")
}

/// Returns whether `options.NAME` is the name of a control in any view.
pub fn is_option(name: &str) -> bool {
    is_layout_option(name) || VIEWS.iter().any(|view| default_options(view).to_json().get(name).is_some())
}

impl Setup {
    /// Makes a setup for a scene. Without a `view`, it takes the first view that can show the scene's method. The
    /// scene's `variance` is added or removed to suit the view.
    pub fn showing(mut scene: Scene, view: Option<&'static ViewEntry>) -> Result<Self, SceneError> {
        let suits = |view: &&ViewEntry| {
            (view.shows)(&scene.method) && (view.has_variance || scene.variance.is_none())
        };
        let view = view.or_else(|| VIEWS.iter().copied().find(suits)).unwrap_or(FRONT);
        let variance =
            (view.has_variance && is_filter(&scene.method)).then(|| scene.variance.unwrap_or_default());
        // The views choose for themselves what to check and to forecast.
        (scene.diagnostics, scene.forecast) = (false, None);
        if variance != scene.variance {
            scene = Scene::from_value(&Scene { variance, ..scene }.to_value())?;
        }
        Ok(Self {
            view,
            scene,
            options: default_options(view),
            stage: Stage::default(),
            pinned: None,
            example: None,
            is_changed: true,
        })
    }

    /// A setup with no `stage` gets the view's main picture and the main controls. An empty stage shows everything.
    pub(crate) fn read(fields: &mut Fields) -> Result<Self, SceneError> {
        let view = fields.take("view").map(view_named).transpose()?;
        let (mut scene, mut options) =
            (Scene::from_value(fields.take("scene").unwrap_or(&json!({})))?, fields.take("options").cloned());
        let mut candidates = VIEWS.iter().filter(|&&other| view.is_none_or(|view| view == other));
        if let Some((adopted, its_options)) = candidates.find_map(|view| (view.adopts)(&scene)) {
            (scene, options) = (Scene::from_value(&adopted)?, options.or(Some(its_options)));
        }
        let mut setup = Self::showing(scene, view)?;
        let featured = read_layout_options(options.as_mut(), setup.view)?;
        setup.options = read_options(options.as_ref(), setup.view)?;
        let stage = fields.take("stage");
        setup.stage = Stage::read(stage, setup.view)?;
        setup.stage.featured = distinct(setup.stage.featured.into_iter().chain(featured));
        let pinned = fields.take("pinned").map(Scene::from_value).transpose();
        setup.pinned =
            pinned.map_err(|error| SceneError::new(format!("pinned.{}", error.field), error.problem))?;
        // The title only selects the example's text, so a title that no longer exists is ignored.
        if let Some(example) = fields.take("example").and_then(|title| find_example(setup.view, title).ok()) {
            (setup.example, setup.is_changed) =
                (Some(example.title.clone()), example.setup().scene != setup.scene);
        }
        if stage.is_none() {
            setup.stage = LoadedSetup::new(setup.clone())?.default_stage().with_featured_of(&setup.stage);
        }
        Ok(setup)
    }

    /// Only the options that differ from their defaults are written.
    pub fn stored(&self) -> Value {
        let (mut options, defaults) = (self.options.to_json(), default_options(self.view).to_json());
        options
            .as_object_mut()
            .into_iter()
            .for_each(|options| options.retain(|name, value| defaults[name] != *value));
        let mut stored = json!({ "view": self.view, "scene": self.scene, "options": options, "stage": self.stage, "pinned": self.pinned, "example": self.example });
        stored.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
        stored
    }

    /// Reads a serialized setup. The page keeps one, so that it can recover from a failure.
    pub fn restore(saved: &Value) -> Result<Self, SceneError> {
        let view = view_named(&saved["view"])?;
        Ok(Self {
            view,
            stage: Stage::read(saved.get("stage"), view)?,
            scene: Scene::from_value(&saved["scene"])?,
            options: read_options(saved.get("options"), view)?,
            pinned: saved
                .get("pinned")
                .filter(|pinned| !pinned.is_null())
                .map(Scene::from_value)
                .transpose()?,
            example: saved["example"].as_str().map(str::to_owned),
            is_changed: saved["is_changed"] == true,
        })
    }
}

/// Reads the fields `t`, `phase`, `speed` and `panel`.
pub fn read_playback(fields: &mut Fields, view: &dyn View) -> Result<PlaybackState, SceneError> {
    let speed = fields
        .take("speed")
        .map(|speed| read_number(|| "speed".to_owned(), speed, Allowed::From(0.25, 128.0)));
    Ok(PlaybackState {
        playhead: read_playhead(fields, view)?,
        speed: speed.transpose()?,
        panel: fields.text("panel")?.map(str::to_owned),
        hidden: Vec::new(),
    })
}

/// Returns `None` if there is no `t`, which means that the run plays.
fn read_playhead(fields: &mut Fields, view: &dyn View) -> Result<Option<usize>, SceneError> {
    let phase = if fields.has("phase") {
        fields.among("phase", &[0, 1, 2], |phase| PHASE_NAMES[phase])?
    } else {
        fields.take("phase");
        view.pace().rest as usize
    };
    let Some(time) = fields.take("t") else { return Ok(None) };
    let time = if time == "end" {
        f64::INFINITY
    } else {
        read_number(|| "t".to_owned(), time, Allowed::Whole(0.0, 1e9))?
    };
    let times = view.times();
    Ok(Some(PHASES * times.partition_point(|&framed| (framed as f64) < time).min(times.len() - 1) + phase))
}

pub fn write_playhead(stored: &mut Value, playhead: f64, view: &dyn View) {
    let times = view.times();
    let moment = Moment::at(playhead, times.len());
    stored["t"] = times[moment.frame].into();
    if moment.phase as usize != view.pace().rest as usize {
        stored["phase"] = PHASE_NAMES[moment.phase as usize].into();
    }
}
