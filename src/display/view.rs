//! The trait through which the app uses a view, and the entry by which a view declares itself.

use super::{
    AnyViewOptions, Change, Command, Controls, Draft, Edit, Edited, Layout, Pace, Panel, Report, Run, Setup,
    Viewpoint, options_of,
};
use crate::jobs::{Jobs, Schedule, TaskEntry};
use crate::runs::{Format, Measure, RecordedRun};
use chart::{DisplayList, Handle, Point};
use engine::diagnostics::Diagnostic;
use scene::fields::Fields;
use scene::{Effort, Method, Problem, Scene, SceneError};
use serde::Serialize;
use serde_json::Value;

pub type Opened = Result<Box<dyn View>, SceneError>;

/// One tab of the page.
pub struct ViewEntry {
    pub name: &'static str,
    /// The view's examples, as JSON. The view opens with the first one.
    pub examples: &'static str,
    /// Every panel that the view can draw.
    pub panels: &'static [&'static [Panel]],

    /// Returns whether the view has pictures of this method.
    pub shows: fn(&Method) -> bool,
    /// Whether the view's filters keep a genealogy, and so have a `variance`.
    pub has_variance: bool,
    /// Whether it shows an SMC sampler as a filter, with a filter's statistics.
    pub shows_sampler_as_filter: bool,
    /// The example on whose stage a user's filter is shown, if the view's method starts from the run of a filter.
    pub example_for_filters: Option<&'static str>,
    /// Whether the view is for the analysis of one data set. The data then stays fixed when the model changes, and the
    /// page shows the model's editor and a table of its parameters in place of the settings.
    pub is_workbench: bool,
    /// Returns the scene and the options with which this view shows a scene's `diagnostics` or `forecast`, if it can.
    pub adopts: fn(&Scene) -> Option<(Value, Value)>,
    /// Reads the view's options. This is `options_of::<T>` for the view's type of options.
    pub read_options: fn(&mut Fields) -> Result<Box<dyn AnyViewOptions>, SceneError>,
    /// The options that change what is measured, which an exercise holds fixed.
    pub measuring_options: &'static [&'static str],
    pub tasks: &'static [TaskEntry],
    /// Returns the format of a statistic, if the statistic is one of this view's.
    pub statistic_format: fn(&str) -> Option<Format>,
    /// Checks that the view can show the setup, and requests the jobs that it needs.
    pub open: fn(&Setup, Problem, &mut Jobs) -> Opened,
    /// Applies a control that the view itself translates into changes to the draft.
    pub edit: fn(&mut Draft, &str, &Value) -> Result<Edited, SceneError>,
    /// Adapts the method to a change in the rest of the scene.
    pub follow: fn(&mut Draft, Change) -> Result<(), SceneError>,
    /// Adapts a setup's stage, which was arranged for the given scene, to the setup's current scene.
    pub adapt_stage: fn(&mut Setup, &Scene),
}

impl ViewEntry {
    /// The defaults for `..ViewEntry::PLAIN`, which are those of a view with no options, tasks, statistics or controls.
    pub const PLAIN: Self = Self {
        name: "",
        examples: "[]",
        panels: &[],

        shows: |_| false,
        has_variance: false,
        shows_sampler_as_filter: false,
        example_for_filters: None,
        is_workbench: false,
        adopts: |_| None,
        read_options: options_of::<()>,
        measuring_options: &[],
        tasks: &[],
        statistic_format: |_| None,
        open: |setup, _, _| Err(setup.misplaced()),
        edit: |_, _, _| Ok(Edited::Nothing),
        follow: |_, _| Ok(()),
        adapt_stage: |_, _| (),
    };
}

impl PartialEq for ViewEntry {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for ViewEntry {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.name)
    }
}

impl Serialize for ViewEntry {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name)
    }
}

/// The effect of pressing a mark in a picture.
pub struct Press {
    /// The position at which the playhead pauses.
    pub pause: f64,
    pub commands: Vec<Command>,
}

impl Press {
    pub fn pausing_at(pause: f64) -> Self {
        Self { pause, commands: Vec::new() }
    }
}

/// A view of one setup. It holds its method's settings and its jobs, so it never has to ask which method it has.
pub trait View {
    fn run(&self) -> &Run;

    /// Returns the run that the current one is compared with.
    fn pinned(&self) -> Option<&Run> {
        None
    }

    /// Returns names for the pinned run and the current one, which say how the two differ.
    fn run_names(&self) -> Option<&[String; 2]> {
        None
    }

    /// Returns places in the plane that the axes should hold, in addition to those of the run.
    fn outlying(&self, _jobs: &Jobs) -> Vec<Point> {
        Vec::new()
    }

    fn pace(&self) -> Pace;

    /// Returns the value of a link's `t` at each frame.
    fn times(&self) -> Vec<usize> {
        Schedule::new(self.run().problem.steps()).framed_steps()
    }

    /// Returns false if the pictures are of values that were set by hand, and not of the scene's model.
    fn uses_scene(&self) -> bool {
        true
    }

    /// Returns the scene whose result has the numbers in the pictures.
    fn scene_of_pictures(&self) -> &Scene {
        &self.run().problem.scene
    }

    /// Returns all the work that the view requests, given the work of one run.
    fn effort(&self, of_run: Effort) -> Effort {
        of_run
    }

    fn add_controls(&self, setup: &Setup, controls: &mut Controls);

    /// Returns the layout that shows everything. Its first panel is the view's main picture.
    fn layout(&self) -> Layout;

    /// Returns the panels that a stage can show for this setup.
    fn panels(&self) -> Vec<Panel> {
        super::distinct(self.layout().panels.iter().map(|cell| cell.panel))
    }

    /// Returns whether the results have left a panel with nothing to show at any step.
    fn lacks(&self, _panel: Panel, _at: &Viewpoint) -> bool {
        false
    }

    fn draw(&self, panel: &str, at: &Viewpoint, display: &mut DisplayList);

    fn report(&self, at: &Viewpoint) -> Report;

    /// Returns the run that has its statistics and diagnostics, or the pinned one. A study has none.
    fn recorded(&self, _is_pinned: bool) -> Option<&dyn RecordedRun> {
        None
    }

    /// Returns the reasons not to trust the run, up to the playhead. The page adds them to the report.
    fn diagnostics(&self, at: &Viewpoint) -> Vec<Diagnostic> {
        let Some(recorded) = self.recorded(at.is_pinned) else { return Vec::new() };
        recorded.diagnostics_until(at.snapshot(recorded.run()).moment().position(), at.jobs)
    }

    /// Returns false if the picture does not show the estimates that the diagnostics are about.
    fn shows_diagnostics(&self) -> bool {
        true
    }

    /// Returns a statistic of the run, or of a study, by the name that lessons use.
    fn statistic(&self, name: &str, at: &Viewpoint) -> Option<f64> {
        self.recorded(at.is_pinned)?.statistic(name, at.jobs)
    }

    /// Lists the statistics that a sweep can plot. A view with none cannot be swept.
    fn measures(&self) -> &'static [Measure] {
        self.recorded(false).map_or(&[], RecordedRun::measures)
    }

    /// Returns whether the numbers are incomplete, so that asking for the report again would continue their
    /// computation.
    fn is_partial(&self, _at: &Viewpoint) -> bool {
        false
    }

    /// Returns the numbers of trials done and planned, if the view shows a study.
    fn trials(&self, _jobs: &Jobs) -> Option<(usize, usize)> {
        None
    }

    /// Returns a row for each trial so far, if the view keeps such a table.
    fn csv(&self, _jobs: &Jobs) -> Option<String> {
        None
    }

    /// Asks for any jobs that had to wait for the results of others.
    fn advance(&mut self, _jobs: &mut Jobs) {}

    /// Returns the edit that takes the best settings that the study or the fit has found so far.
    fn best_settings(&self, _at: &Viewpoint) -> Option<Edit> {
        None
    }

    fn press(&self, _handle: Handle, at: &Viewpoint) -> Press {
        Press::pausing_at(at.playhead.ceil())
    }

    /// Returns the handle that the arrow keys press while this panel has the focus, if they steer there. The handle's
    /// place then gives the forward and the leftward direction, each from 0 to 2.
    fn wheel(&self, _panel: &str) -> Option<Handle> {
        None
    }

    /// Returns the edit that moves a mark to a place on its axes, or with `None` deletes it. `latest` may be newer than
    /// the problem that the view shows.
    fn drag(&self, _handle: Handle, _to: Option<Point>, _latest: &Problem) -> Option<Edit> {
        None
    }
}
