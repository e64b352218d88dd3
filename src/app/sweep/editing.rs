//! Starting a sweep, changing it, and leaving it for one of its runs.

use super::view::Sweep;

use crate::app::{Document, LoadedSetup, Page};
use crate::display::{Command, Controls, Group, Input, Plan, Range, SWEEP, Setup, Stage, distinct};
use crate::jobs::Trial;
use crate::runs::LIKELIHOOD;
use scene::SceneError;

/// Returns the paths of the controls that a sweep's stage shows.
pub fn sweep_controls() -> [String; 9] {
    [
        "reading",
        "across.from",
        "across.to",
        "compare",
        "contours",
        "lines.from",
        "lines.to",
        "redraw",
        "close",
    ]
    .map(|name| format!("sweep.{name}"))
}

/// Chooses the number of replicates so that the first sweep takes about the same time for every method.
fn usual_replicates(setup: &Setup) -> usize {
    let effort = setup.scene.method.algorithm().effort();
    (4e6 / (effort.particles as f64 * effort.passes * setup.scene.data.steps() as f64)).clamp(4.0, 30.0)
        as usize
}

/// What the user can return to: the stage from before a sweep, and the sweep from which a run was opened.
#[derive(Default)]
pub struct SweepHistory {
    stage: Option<Stage>,
    sweep: Option<Setup>,
}

impl SweepHistory {
    pub fn add_return_button(&self, page: &mut Page) {
        if self.sweep.is_some() {
            let mut added = Controls::default();
            added
                .add(
                    Group::Method,
                    "sweep.return",
                    "Back to the sweep",
                    Input::Button { value: true.into(), pressed: None },
                )
                .commands = vec![Command::ReturnToSweep];
            page.controls.extend(added.0);
            page.in_sight.iter_mut().for_each(|paths| paths.push("sweep.return".to_owned()));
        }
    }
}

fn staged(stage: &Stage, panel: &str, controls: impl IntoIterator<Item = String>) -> Stage {
    let is_chosen = !stage.is_everything();
    Stage {
        panels: is_chosen.then(|| vec![panel.to_owned()]),
        controls: is_chosen.then(|| distinct(controls)),
        ..Stage::default().with_featured_of(stage)
    }
}

impl Document {
    fn is_parameter(&self, path: &str) -> bool {
        let model = &self.scene().model;
        model.learnable().iter().any(|parameter| model.path_of(parameter.name) == path)
    }

    /// Sweeps the control at `path`. `statistic` is the one to plot, if the run on screen suggests one.
    pub(in crate::app) fn start_sweep(
        &mut self,
        path: &str,
        statistic: Option<&str>,
    ) -> Result<(), SceneError> {
        let mut setup = self.setup().clone();
        let (was_sweep, stage) = (setup.is_sweep(), setup.stage.clone());
        let has_likelihood = self.loaded().view.measures().iter().any(|measure| measure.name == LIKELIHOOD);
        let statistic = if has_likelihood && self.is_parameter(path) { Some(LIKELIHOOD) } else { statistic };
        let plan = setup.options.sweep.get_or_insert_with(Plan::default);
        plan.across = Range::of(path);
        plan.statistic = statistic.map(str::to_owned).or(plan.statistic.take());
        if setup.scene.replicates == 1 {
            setup.scene.replicates = usual_replicates(&setup);
        }
        setup.stage = staged(&stage, SWEEP.name, sweep_controls());
        self.set_setup(setup)?;
        let history = self.sweep_history();
        *history =
            SweepHistory { stage: if was_sweep { history.stage.take() } else { Some(stage) }, sweep: None };
        Ok(())
    }

    /// Opens one of the sweep's runs, or with `None` the scene that the sweep started from.
    pub(in crate::app) fn leave_sweep(&mut self, trial: Option<Trial>) -> Result<(), SceneError> {
        let left = self.setup().clone();
        let Sweep { inner, grid, .. } = Sweep::new(&left, self.loaded().problem().clone())?;
        let mut setup = trial.map_or(Ok(inner), |trial| grid.load(&left, trial))?.setup;
        setup.scene.replicates = 1;
        let main = LoadedSetup::new(setup.clone())?.view.layout().panels[0].panel.name;
        let swept = grid.settings.into_iter().map(|(path, _)| path);
        setup.stage = match self.sweep_history().stage.clone().filter(|_| !left.stage.is_everything()) {
            Some(stage) if trial.is_none() => stage,
            Some(stage) => Stage { callouts: Vec::new(), ..stage },
            None => staged(&left.stage, main, swept),
        };
        self.set_setup(setup)?;
        self.sweep_history().sweep = trial.map(|_| left);
        Ok(())
    }

    pub(in crate::app) fn return_to_sweep(&mut self) -> Result<(), SceneError> {
        self.sweep_history().sweep.take().map_or(Ok(()), |setup| self.set_setup(setup))
    }

    /// Gives the sweep a line for each value of the control at `path`, or a single line.
    pub(in crate::app) fn compare_in_sweep(&mut self, path: Option<&str>) -> Result<(), SceneError> {
        let mut setup = self.setup().clone();
        if let Some(plan) = &mut setup.options.sweep {
            plan.lines = path.map(Range::of);
            plan.contours =
                self.is_parameter(&plan.across.path) && path.is_some_and(|path| self.is_parameter(path));
        }
        self.set_setup(setup)
    }
}
