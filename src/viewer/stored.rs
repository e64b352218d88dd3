//! A setup as links, lessons and embeds store it: `view`, `scene`, `options`, `pinned` and `example`.

use super::{Cue, Setup, View, examples};
use crate::film::{Schedule, framed_iterations};
use crate::model::parameters::Allowed;
use crate::plot::{Moment, Options, PHASES};
use crate::scene::fields::{Fields, read_number};
use crate::scene::{Method, ModelChoice, Problem};
use crate::{Scene, SceneError};
use serde_json::{Value, json};

const PHASE_NAMES: [&str; PHASES] = ["move", "weight", "resample"];
pub const USUAL_SPEED: f64 = 8.0;
/// About a quarter of a minute's work, or half a gigabyte.
const HEAVY_MOVES: f64 = 4e8;
const HEAVY_PARTICLES: usize = 500_000;

impl Setup {
    /// Without a view, it is the one that the scene's method belongs in. With one, `variance` is made to suit it.
    pub fn showing(mut scene: Scene, view: Option<View>) -> Result<Self, SceneError> {
        let view = view.unwrap_or(match scene.method {
            Method::Filter(_) if scene.variance.is_none() => View::Filter,
            Method::Filter(_) | Method::Pairs(_) => View::Variance,
            Method::Multilevel(_) => View::Multilevel,
            Method::Pmmh(_) | Method::Smc2(_) => View::Parameters,
        });
        let variance = (view == View::Variance && scene.method.filter().is_some())
            .then(|| scene.variance.unwrap_or_default());
        if variance != scene.variance {
            scene = Scene::from_value(&Scene { variance, ..scene }.to_value())?;
        }
        Ok(Self { view, scene, options: Options::default(), pinned: None, example: None, is_changed: true })
    }

    pub(crate) fn read(fields: &mut Fields) -> Result<Self, SceneError> {
        let view = fields.take("view").map(|view| super::edit::choice("view", view)).transpose()?;
        let mut setup = Self::showing(Scene::from_value(fields.take("scene").unwrap_or(&json!({})))?, view)?;
        if let Some(options) = fields.take("options") {
            setup.options = Options::read(options)?;
        }
        let pinned = fields.take("pinned").map(Scene::from_value).transpose();
        setup.pinned =
            pinned.map_err(|error| SceneError::new(format!("pinned.{}", error.field), error.problem))?;
        // The title only brings the example's words with it, so one that is gone does no harm.
        if let Some(example) = fields.take("example").and_then(|title| examples::find(setup.view, title).ok())
        {
            (setup.example, setup.is_changed) =
                (Some(example.title.clone()), example.setup().scene != setup.scene);
        }
        Ok(setup)
    }

    /// Only the options that differ from their defaults are written.
    pub fn stored(&self) -> Value {
        let (mut options, defaults) = (json!(self.options), json!(Options::default()));
        options
            .as_object_mut()
            .into_iter()
            .for_each(|options| options.retain(|name, value| defaults[name] != *value));
        let mut stored = json!({ "view": self.view, "scene": self.scene, "options": options, "pinned": self.pinned, "example": self.example });
        stored.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
        stored
    }

    /// Whether someone who opens it unawares should be asked first. An example, as it comes, is safe.
    pub fn is_heavy(&self) -> bool {
        if examples::find(self.view, &json!(self.example)).is_ok_and(|example| example.setup() == *self) {
            return false;
        }

        let runs = match self.options.study {
            Some(crate::study::Study::Profile) => 30.0 * self.scene.replicates as f64,
            Some(_) => 2.0 * self.scene.replicates as f64,
            None => 1.0,
        };
        let is_heavy = |scene: &Scene| {
            let (particles, passes) = match &scene.method {
                Method::Filter(settings) => (settings.particles.most(), 1),
                Method::Pairs(settings) if self.options.study.is_some() => (
                    settings.pairs.max(self.options.benchmark / scene.replicates),
                    settings.particles.min(100),
                ),
                Method::Pairs(settings) => (settings.pairs, 3),
                Method::Multilevel(settings) => (
                    settings.particles.iter().sum(),
                    if settings.marginal { settings.particles.iter().sum::<usize>() / 5 } else { 2 },
                ),
                Method::Pmmh(settings) => (
                    settings.filter.particles.most(),
                    if self.options.study.is_some() { 1 } else { settings.length() },
                ),
                Method::Smc2(settings) => {
                    (settings.filter.particles.most() * settings.theta_particles, 1 + 4 * settings.moves)
                }
            };
            let finest = scene
                .method
                .multilevel()
                .and_then(|settings| settings.particles.last().copied())
                .unwrap_or(particles);
            let moves = (particles as f64 + finest as f64 * extra_cost(&scene.model))
                * passes as f64
                * self.scene.data.steps() as f64;
            particles >= HEAVY_PARTICLES || moves * runs > HEAVY_MOVES
        };
        self.pinned.iter().chain([&self.scene]).any(is_heavy)
    }
}

/// How many plain particle moves a slow model's likelihood is worth.
fn extra_cost(model: &ModelChoice) -> f64 {
    let ModelChoice::Builtin(_, values) = model else { return 1.0 };
    let size = |name| values.optional(name).unwrap_or(0.0);
    size("dimension").powi(2) / 200.0 + size("mesh") / 10.0 + size("moves")
}

/// The step of each frame, or for PMMH its iteration.
fn times(problem: &Problem) -> Vec<usize> {
    let schedule = Schedule::new(problem.steps());
    problem.scene.method.pmmh().map_or_else(
        || (0..schedule.frames()).map(|frame| schedule.step_of(frame)).collect(),
        |settings| framed_iterations(settings.length()),
    )
}

/// From `t`, `phase`, `speed` and `panel`.
pub fn read_cue(fields: &mut Fields, setup: &Setup, problem: &Problem) -> Result<Cue, SceneError> {
    let speed = fields
        .take("speed")
        .map(|speed| read_number(|| "speed".to_owned(), speed, Allowed::From(0.25, 128.0)));
    Ok(Cue {
        playhead: read_playhead(fields, setup, problem)?,
        speed: speed.transpose()?,
        panel: fields.text("panel")?.map(str::to_owned),
        hidden: Vec::new(),
    })
}

/// Without `t`, it plays.
fn read_playhead(fields: &mut Fields, setup: &Setup, problem: &Problem) -> Result<Option<usize>, SceneError> {
    let phase = if fields.has("phase") {
        fields.among("phase", &[0, 1, 2], |phase| PHASE_NAMES[phase])?
    } else {
        fields.take("phase");
        setup.resting_phase()
    };
    let Some(time) = fields.take("t") else { return Ok(None) };
    let time = if time == "end" {
        f64::INFINITY
    } else {
        read_number(|| "t".to_owned(), time, Allowed::Whole(0.0, 1e9))?
    };
    let times = times(problem);
    Ok(Some(PHASES * times.partition_point(|&own| (own as f64) < time).min(times.len() - 1) + phase))
}

pub fn write_playhead(stored: &mut Value, playhead: f64, setup: &Setup, problem: &Problem) {
    let times = times(problem);
    let moment = Moment::at(playhead, times.len());
    stored["t"] = times[moment.frame].into();
    if moment.phase as usize != setup.resting_phase() {
        stored["phase"] = PHASE_NAMES[moment.phase as usize].into();
    }
}
