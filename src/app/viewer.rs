//! Composes the parts of the page's state, and carries out whatever involves more than one of them.

use super::commands::command_for;
use super::examples::{find_example, find_gallery_entry};
use super::lesson::{LessonProgress, RunStatistics, StepContent};
use super::stored::view_named;
use super::{Document, Interaction, Scheduler, Screen, Status, start_worker};
use crate::display::{Command, Press, Report, Setup};
use crate::jobs::{Clock, Trial};
use chart::{DisplayList, Handle, Point};
use scene::SceneError;
use serde_json::{Value, json};

const SLICE_MS: f64 = 50.0;

pub struct Viewer {
    pub document: Document,
    pub scheduler: Scheduler,
    pub interaction: Interaction,
    pub lesson: Option<LessonProgress>,
}

impl Viewer {
    /// `shards` is the number of workers that share a study.
    pub fn new(setup: Setup, shards: usize) -> Result<Self, SceneError> {
        let (document, scheduler) = (Document::new(setup)?, Scheduler::new(shards));
        Ok(Self { document, scheduler, interaction: Interaction::default(), lesson: None })
    }

    pub fn setup(&self) -> &Setup {
        self.document.setup()
    }

    pub fn screen(&self) -> Screen<'_> {
        Screen::new(&self.scheduler, &self.interaction)
    }

    /// Returns the screen's report, whose messages name controls by their labels.
    pub fn report(&self, playhead: f64) -> Report {
        let mut report = self.screen().report(playhead);
        for message in [&mut report.warning, &mut report.no_exact].into_iter().flatten() {
            *message = self.document.loaded().with_labels(message);
        }
        report
    }

    /// Carries out a command. If the command fails, nothing has changed, and the error names controls by their labels.
    pub fn execute(&mut self, command: &Command) -> Result<(), SceneError> {
        let (view, document) = (self.setup().view, &mut self.document);
        match command {
            Command::Edit(edit) => document.edit(edit),
            Command::OpenView(name) => document.open_view(view_named(&json!(name))?),
            Command::OpenExample(title) => document.open_example(find_example(view, &json!(title))?),
            Command::OpenGalleryEntry(name) => {
                document.open_example(find_gallery_entry(name)?)?;
                self.lesson = None;
                document.match_expansion(false)
            }
            &Command::RestoreScene(index) => document.restore_scene(index),
            &Command::RestoreModel(index) => document.restore_model(index),
            &Command::RestoreSeries(index) => document.restore_series(index),
            Command::FitModel => document.open_fit(),
            Command::RunMethod(method) => {
                // The method starts from the estimates, if the fit has ended.
                _ = self.execute(&Command::UseBestSettings);
                self.document.run_method(method)
            }
            Command::UseBestSettings => {
                // The settings were found for the scene on screen, so they must not overwrite a newer one.
                let is_current =
                    self.scheduler.shown().is_some_and(|shown| shown.setup.scene == *document.scene());
                let edit = self.screen().with_view(0.0, |view, at| view.best_settings(at)).flatten();
                let refusal = || SceneError::new("The result", "is not ready yet");
                self.document.edit(&edit.filter(|_| is_current).ok_or_else(refusal)?)
            }
            Command::ShowPanel(name, is_on) => document.restage(document.loaded().with_panel(name, *is_on)?),
            Command::ShowLayer(name, is_on) => document.restage(document.loaded().with_layer(name, *is_on)?),
            &Command::ShowEverything(is_on) => document.show_everything(is_on),
            Command::FeaturePanels(names) => document.set_stage_field("featured", json!(names)),
            Command::SetCallouts(callouts) => document.set_stage_field("callouts", callouts.clone()),
            Command::StartSweep(path) => {
                let statistic = self.with_statistics(0.0, |statistics| statistics?.first_measure());
                self.document.start_sweep(path, statistic)
            }
            Command::CompareInSweep(path) => document.compare_in_sweep(path.as_deref()),
            &Command::OpenSweepRun(condition, replicate) => {
                document.leave_sweep(Some(Trial { condition, replicate }))
            }
            Command::ReturnToSweep => document.return_to_sweep(),
            Command::CloseSweep => document.leave_sweep(None),
            Command::OpenEditor | Command::OpenImporter => Ok(()),
        }
        .map_err(|error| self.document.loaded().labelled(error))?;
        self.interaction.forget_label_positions();
        if command.replaces_setup() {
            self.interaction.deselect();
        }
        Ok(())
    }

    /// Gives `value` to the control with this name, as the solution of an exercise does.
    pub fn edit(&mut self, control: &str, value: &Value) -> Result<(), SceneError> {
        self.execute(&command_for(control, value, self.setup()))
    }

    /// Starts jobs and swaps pictures. Call this after every command and delivery, and again while `is_changing`.
    pub fn update(&mut self, now_ms: f64, playhead: f64) -> Status {
        self.scheduler.update(&self.document, &self.interaction, now_ms, playhead)
    }

    /// Runs every job on this thread, as the page's workers would. Between slices of work it asks `keep_going`, and
    /// fails if the answer is false.
    pub fn run_jobs(
        &mut self,
        clock: Clock,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Result<Status, SceneError> {
        // A study may ask for more jobs when its first ones have finished.
        loop {
            let status = self.update(0.0, 0.0);
            if status.jobs.is_empty() {
                return Ok(status);
            }
            for job in status.jobs {
                let mut worker = start_worker(&self.scheduler.job_spec(job).unwrap_or_default(), clock)?;
                while !worker.is_finished {
                    if !keep_going() {
                        return Err(SceneError::new("The run", "was interrupted"));
                    }
                    self.scheduler.receive(job, &worker.pump(SLICE_MS)).expect("this build wrote them");
                }
            }
        }
    }

    /// Draws one panel of the layout with the pointer in it, and records what the pointer is over.
    pub fn draw(&mut self, panel: usize, playhead: f64, mut display: DisplayList) -> DisplayList {
        display.pointer = self.interaction.pointer_in(panel);
        let display = self.screen().draw_panel(panel, playhead, display);
        self.interaction.record_hit(panel, &display);
        display
    }

    /// Moves the pointer, and any mark that it is dragging.
    pub fn point(&mut self, pointer: Option<(usize, Point)>) -> Result<(), SceneError> {
        self.interaction.move_pointer(pointer).map_or(Ok(()), |(handle, to)| self.drag(handle, Some(to)))
    }

    /// Deletes the mark under the pointer, if it can be deleted.
    pub fn delete(&mut self) -> Result<(), SceneError> {
        self.interaction.hovered_handle().map_or(Ok(()), |handle| self.drag(handle, None))
    }

    fn drag(&mut self, handle: Handle, to: Option<Point>) -> Result<(), SceneError> {
        let latest = self.document.loaded().problem();
        let edit = self.scheduler.shown().and_then(|shown| shown.view.drag(handle, to, latest));
        edit.map_or(Ok(()), |edit| self.execute(&Command::Edit(edit)))
    }

    /// Presses the mark under the pointer. Returns where the playhead should pause, if it should.
    pub fn press(&mut self, playhead: f64) -> Result<Option<f64>, SceneError> {
        let handle = self.interaction.press();
        self.activate(handle, playhead)
    }

    /// Drives one step from the playhead. `forward` and `left` are from −1 to 1. Returns where the playhead should go.
    pub fn steer(
        &mut self,
        panel: usize,
        playhead: f64,
        forward: i32,
        left: i32,
    ) -> Result<Option<f64>, SceneError> {
        let place = [forward, left].map(|direction| (direction.signum() + 1) as usize);
        self.activate(self.screen().steering_handle(panel).map(|handle| handle.at(place)), playhead)
    }

    fn activate(&mut self, handle: Option<Handle>, playhead: f64) -> Result<Option<f64>, SceneError> {
        let press =
            handle.and_then(|handle| self.screen().with_view(playhead, |view, at| view.press(handle, at)));
        let Some(Press { pause, commands }) = press else { return Ok(None) };
        // The commands were made for the scene on screen, so they do not apply to a newer one.
        if self.scheduler.shown().is_some_and(|shown| shown.setup.scene == *self.document.scene()) {
            commands.iter().try_for_each(|command| self.execute(command))?;
        }
        Ok(Some(pause))
    }

    /// Calls `read` with the run's statistics if the run is of the current setup and is finished, and else with `None`.
    pub fn with_statistics<T>(&self, playhead: f64, mut read: impl FnMut(Option<RunStatistics>) -> T) -> T {
        let result = self.scheduler.has_finished(&self.document).then(|| {
            let screen = self.screen();
            screen.with_view(playhead, |view, at| {
                read((!view.is_partial(at)).then_some(RunStatistics { view, at }))
            })
        });
        result.flatten().unwrap_or_else(|| read(None))
    }

    /// Returns what the open lesson's step says about the current run.
    pub fn step_content(&mut self, playhead: f64) -> Option<StepContent> {
        let mut lesson = self.lesson.take()?;
        let content = self.with_statistics(playhead, |statistics| lesson.content(&self.document, statistics));
        self.lesson = Some(lesson);
        Some(content)
    }
}
