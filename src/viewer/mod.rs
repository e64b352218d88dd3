//! The page's state, without the page: what is set up, what is being computed, and what is on screen.
//!
//! A change to the [`Setup`] starts a new reel of jobs. The old reel stays on screen until the new one has
//! something to show, so a bad or slow change never blanks the picture.

mod controls;
mod course;
mod edit;
mod examples;
mod kept;
mod layout;
pub mod link;
mod own;
mod pointer;
mod reel;
mod report;
mod setup;
mod sharing;
pub(crate) mod stored;

pub use controls::{Choice, Control, Group, Input, Page};
pub use course::{Card, Goal, Question, Task};
pub use examples::{EXAMPLES, Example};
pub use layout::{Area, Cell, Layout};
pub use own::Misfit;
pub use pointer::Hover;
pub use report::{CodeLine, Report, Table};
pub use setup::{Setup, View};
pub use sharing::{Cue, Link};

use crate::SceneError;
use crate::film::Opening;
use crate::named::Named;
use crate::plot::{Moment, PHASES, Sheet, Shot, Target};
use crate::scene::Problem;
use crate::study::resampling::SchemeComparison;
use kept::Recalled;
use reel::{JobId, Jobs, Reel};
use serde::Serialize;
use serde_json::Value;
use std::collections::BTreeMap;

/// How long a new reel may take to reach the playhead before it is shown as it is, or dropped for a newer one.
const PATIENCE_MS: f64 = 120.0;

pub struct Viewer {
    setup: Setup,
    /// The setup's scene, loaded.
    problem: Problem,
    /// What each view showed when it was left.
    left: BTreeMap<&'static str, Setup>,
    kept: kept::Kept,
    /// The view that a scene last had to be altered to leave, and what it was altered to.
    altered: Option<(View, crate::Scene)>,
    /// Something that was done unasked, until the page has been told.
    notice: Option<String>,
    /// The last value of every name that has been typed.
    typed_values: BTreeMap<String, f64>,
    /// Whether the setup has changed since the last reel was started.
    is_stale: bool,
    /// Whether it came from outside, is heavy, and is waiting for the user's word.
    is_held: bool,
    course: Option<course::Course>,
    jobs: Jobs,
    shown: Option<Reel>,
    /// With the time at which it was started.
    incoming: Option<(Reel, f64)>,
    axes: Option<Opening>,
    is_dragging: bool,
    pointer: pointer::Pointer,
    selected: Option<Target>,
    schemes: Option<(report::SchemeInputs, SchemeComparison)>,
}

/// How far the playhead can go, and how it moves.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Status {
    /// The playhead's last position, and the last one that has been computed.
    pub end: usize,
    pub reached: usize,
    /// The phase of each step that is shown when phases are not played.
    pub rest: usize,
    pub has_phases: bool,
    /// Whether a newer setup is on its way to the screen.
    pub is_changing: bool,
    /// The trials done and planned, if a study is shown.
    pub trials: Option<(usize, usize)>,
    /// Whether work was stopped before it was done.
    pub is_cancelled: bool,
    /// Whether the work is long enough to need a Cancel button.
    pub can_cancel: bool,
    pub is_held: bool,
    pub misfit: Option<Misfit>,
    /// The jobs that should be running.
    pub jobs: Vec<JobId>,
}

impl Viewer {
    /// `lanes` is the number of workers that share a study.
    pub fn new(setup: Setup, lanes: usize) -> Result<Self, SceneError> {
        Ok(Self {
            problem: setup.load()?,
            setup,
            left: BTreeMap::new(),
            kept: kept::Kept::default(),
            altered: None,
            notice: None,
            typed_values: BTreeMap::new(),
            is_stale: true,
            is_held: false,
            course: None,
            jobs: Jobs::new(lanes),
            shown: None,
            incoming: None,
            axes: None,
            is_dragging: false,
            pointer: pointer::Pointer::default(),
            selected: None,
            schemes: None,
        })
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    fn adopt(&mut self, setup: Setup) -> Result<(), SceneError> {
        self.problem = setup.load()?;
        self.is_held &= setup.is_heavy();
        self.setup = setup;
        self.is_stale = true;
        Ok(())
    }

    /// Sets the control at `path`. If that fails, nothing has changed, and the error starts with the control's label.
    pub fn edit(&mut self, path: &str, value: &Value) -> Result<(), SceneError> {
        match self.kept.recall(path, value, &self.problem) {
            Some(Recalled::Setup(setup)) => return self.replace(*setup),
            Some(Recalled::Edit(path, value)) => return self.edit(path, &value),
            None => {}
        }
        if path == "example" {
            return self.replace(examples::find(self.setup.view, value)?.setup());
        }
        if path == "view" {
            return self.go_to(edit::choice(path, value)?);
        }
        if path == "adopt" {
            let best = self.with_shot(0.0, |shot, _| {
                Some(shot.options.study.and_then(|_| shot.evidence().best_split())?.1.particles.to_vec())
            });
            let best = best.flatten().ok_or_else(|| SceneError::new("The sweep", "has no result yet"))?;
            return self.edit("method.particles", &best.into());
        }
        if path == "fit" {
            return self.edit("model", &self.fitted_model()?);
        }
        if let Some(custom) = self.setup.scene.model.custom() {
            self.typed_values.extend(custom.lines.names.iter().cloned().zip(custom.values.iter().copied()));
        }
        self.setup
            .edited(&self.problem, path, value, &self.typed_values)
            .and_then(|setup| {
                let left = self.setup.clone();
                self.adopt(setup)?;
                // Dragging an observation changes the data a little at a time, and replaces nothing.
                if path != "data" {
                    self.kept.note(&left, &self.setup, false);
                }
                Ok(())
            })
            .map_err(|error| {
                let control = self.page().controls.into_iter().find(|control| control.path == error.field);
                let fallback =
                    if error.field == "data.simulate" { "The simulation".to_owned() } else { error.field };
                SceneError { field: control.map_or(fallback, |control| control.label), ..error }
            })
    }

    /// Takes up another setup altogether, and keeps the old one if it was the user's.
    fn replace(&mut self, setup: Setup) -> Result<(), SceneError> {
        let left = self.setup.clone();
        self.adopt(setup)?;
        self.kept.note(&left, &self.setup, true);
        self.left.insert(left.view.name(), left);
        self.selected = None;
        Ok(())
    }

    /// A scene that the user has changed follows them to the views that can show it. An example stays behind.
    fn go_to(&mut self, view: View) -> Result<(), SceneError> {
        let (there, from) = (
            self.left.get(view.name()).cloned().unwrap_or_else(|| examples::first(view)),
            self.setup.view.name(),
        );
        let is_way_back =
            self.altered.as_ref().is_some_and(|(own, scene)| *own == view && *scene == self.setup.scene);
        if !self.setup.is_own() || self.setup.options.scripted || is_way_back {
            return self.replace(there);
        }
        let carried = match self.setup.carried_to(&there, &self.problem) {
            Ok(carried) => carried,
            Err(why) => {
                self.notice = (!there.is_own()).then(|| {
                    format!("Your scene cannot run here: {why}. This is an example; yours is kept in {from}.")
                });
                return self.replace(there);
            }
        };
        if carried.scene.method != self.setup.scene.method {
            let is_retyped = carried.scene.model != self.setup.scene.model;
            self.notice = Some(format!(
                "Your model and data came along, to be run by {}.{} Your scene is kept as it was in {from}.",
                carried.scene.method.title(),
                if is_retyped { " The model was given a coarse level." } else { "" }
            ));
            self.altered = Some((self.setup.view, carried.scene.clone()));
        }
        self.kept.note(&there, &carried, true);
        self.replace(carried)
    }

    /// What was done unasked since this was last called.
    pub fn take_notice(&mut self) -> Option<String> {
        self.notice.take()
    }

    pub fn page(&self) -> Page {
        let mut page = Page::new(&self.setup, &self.problem);
        self.kept.offer(&mut page.controls, &self.setup, &self.problem);
        page
    }

    pub fn layout(&self) -> Layout {
        self.shown.as_ref().map(Layout::of).unwrap_or_default()
    }

    /// While this is set, the axes stay as they are for as long as the run roughly fits them.
    pub fn set_dragging(&mut self, is_dragging: bool) {
        self.is_dragging = is_dragging;
    }

    /// Starts and swaps reels. Call it after every edit and every delivery, and again while `is_changing`.
    pub fn update(&mut self, now_ms: f64, playhead: f64) -> Status {
        if self.is_held {
            (self.shown, self.incoming) = (None, None);
            return Status { is_held: true, jobs: self.jobs.keep_only(None, None), ..Status::default() };
        }
        self.swap_if_ready(now_ms, playhead);
        if self.is_stale && self.incoming.as_ref().is_none_or(|(_, started)| now_ms - started > PATIENCE_MS) {
            self.incoming = Some((Reel::new(&self.setup, &self.problem, &mut self.jobs), now_ms));
            self.is_stale = false;
            self.swap_if_ready(now_ms, playhead);
        }
        if let Some(shown) = self.shown.as_mut().filter(|_| self.incoming.is_none()) {
            shown.advance(&mut self.jobs);
        }
        let incoming = self.incoming.as_ref().map(|(reel, _)| reel);
        let jobs = self.jobs.keep_only(incoming, self.shown.as_ref());
        let is_changing = (incoming.is_some() && !jobs.is_empty()) || self.is_stale;
        let Some(shown) = &self.shown else { return Status { jobs, is_changing, ..Status::default() } };

        if let Some(fresh) = shown.axes(&self.jobs) {
            let is_held = self.axes.as_ref().is_some_and(|held| {
                self.pointer.is_holding() || (self.is_dragging && held.roughly_fits(&fresh))
            });
            self.axes = if is_held { self.axes.take() } else { Some(fresh) };
        }
        let film = shown.take(&self.jobs).film;
        let rest = shown.setup.resting_phase();
        let position = |frames: usize| PHASES * frames.saturating_sub(1) + rest;
        let frames =
            if film.is_finished { film.frame_count() } else { crate::film::frame_count(shown.problem()) };
        Status {
            end: position(frames),
            reached: position(film.frame_count()),
            rest,
            has_phases: shown.setup.has_phases(),
            is_changing,
            is_held: false,
            misfit: self.misfit(),
            trials: shown.trials(&self.jobs),
            is_cancelled: self.jobs.is_any_abandoned(),
            can_cancel: shown.setup.options.study.is_some()
                || matches!(shown.setup.view, View::Parameters | View::Multilevel),
            jobs,
        }
    }

    fn swap_if_ready(&mut self, now_ms: f64, playhead: f64) {
        let wanted = |started: f64| {
            if now_ms - started > PATIENCE_MS {
                None
            } else {
                Some(Moment::at(playhead, usize::MAX / 4).frame)
            }
        };
        if let Some((reel, _)) =
            self.incoming.take_if(|(reel, started)| reel.has_reached(wanted(*started), &self.jobs))
        {
            self.shown = Some(reel);
        }
    }

    /// What to send a worker for this job. Anything that an earlier attempt delivered is forgotten.
    pub fn order(&mut self, job: JobId) -> Option<String> {
        self.jobs.begin(job)
    }

    pub fn receive(&mut self, job: JobId, encoded: &[u8]) -> Result<(), postcard::Error> {
        self.jobs.receive(job, encoded)
    }

    /// Stops asking for these jobs, and keeps what they have delivered.
    pub fn abandon(&mut self, jobs: &[JobId]) {
        self.jobs.set_abandoned(|job| jobs.contains(&job), true);
    }

    pub fn resume(&mut self) {
        self.jobs.set_abandoned(|_| true, false);
    }

    /// `None` until there is something to show.
    fn with_shot<T>(&mut self, playhead: f64, look: impl FnOnce(&Shot, &Reel) -> T) -> Option<T> {
        let (reel, axes) = (self.shown.as_ref()?, self.axes.as_ref()?);
        let outcomes = reel.outcomes(&self.jobs);
        let shot = Shot {
            take: reel.take(&self.jobs),
            other: reel.pinned_take(&self.jobs),
            is_pinned: false,
            playhead,
            options: &reel.setup.options,
            axes,
            selected: self.selected,
            schemes: None,
            outcomes: &outcomes,
        };
        let inputs = report::SchemeInputs::of(&shot).filter(|_| reel.setup.view == View::Resampling);
        if inputs.as_ref() != self.schemes.as_ref().map(|(inputs, _)| inputs) {
            self.schemes = inputs.map(|inputs| (inputs.clone(), inputs.compare()));
        }
        Some(look(&Shot { schemes: self.schemes.as_ref().map(|(_, schemes)| schemes), ..shot }, reel))
    }

    /// Draws one panel of the layout, as the pointer finds it.
    pub fn draw(&mut self, index: usize, playhead: f64, mut sheet: Sheet) -> Sheet {
        sheet.pointer = self.pointer.within(index);
        self.fill(index, playhead, &mut sheet);
        self.pointer.note(index, &sheet);
        sheet
    }

    /// Draws it for somewhere else than the page.
    pub fn draw_apart(&mut self, index: usize, playhead: f64, mut sheet: Sheet) -> Sheet {
        self.fill(index, playhead, &mut sheet);
        sheet
    }

    fn fill(&mut self, index: usize, playhead: f64, sheet: &mut Sheet) {
        self.with_shot(playhead, |shot, reel| {
            let Some(cell) = Layout::of(reel).panels.into_iter().nth(index) else { return };
            sheet.shares_axis = cell.shares_axis && !sheet.is_alone;
            let shot = shot.of_other().filter(|_| cell.is_pinned).unwrap_or(*shot);
            if shot.take.film.frame_count() > 0 || shot.options.study.is_some() {
                (cell.panel.draw)(&shot, sheet);
            }
            if sheet.marks.is_empty() {
                let is_finished = shot.outcomes.len() == reel.planned_trials();
                sheet.message(if shot.take.film.is_finished && is_finished {
                    "There is nothing to draw at this step."
                } else {
                    "Running…"
                });
            }
        });
    }

    pub fn report(&mut self, playhead: f64) -> Report {
        let before = self.schemes.as_ref().map(|(inputs, _)| inputs.clone());
        self.with_shot(playhead, |_, _| ());
        if let Some((_, schemes)) =
            self.schemes.as_mut().filter(|(inputs, _)| Some(inputs) == before.as_ref())
        {
            schemes.repeat();
        }
        self.with_shot(playhead, Report::new).unwrap_or_default()
    }
}
