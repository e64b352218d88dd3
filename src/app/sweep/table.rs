//! A sweep as CSV, with a row for each run. The command line makes one from its flags.

use super::design::{Grid, SweepDesign, SweepOutput, is_simulated};
use crate::app::LoadedSetup;
use crate::app::export::{MINUS_INFINITY, line};
use crate::display::{Setup, ViewEntry, distinct};
use crate::jobs::{Clock, Trial, TrialRunner};
use crate::runs::{COMMON_STATISTICS, TIME, WARNING, format_in};
use crate::views::VIEWS;
use engine::diagnostics::Diagnostic;
use models::parameters::Allowed;
use numbers::text::excerpt;
use scene::{Problem, Scene, SceneError};
use serde_json::{Value, json};

/// The most rows that a table may have.
const MAX_ROWS: usize = 100_000_000;
const MAX_SPACED: f64 = 10_000.0;

fn written(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string().trim_end_matches(".0").to_owned(), str::to_owned)
}

impl Grid {
    pub fn header(&self) -> String {
        let paths = self.settings.iter().map(|(path, _)| path.clone());
        line(paths.chain(["replicate".to_owned()]).chain(self.statistics.iter().cloned()))
    }

    /// Writes one run as a line. A statistic that the run lacks is an empty cell.
    pub fn row(&self, trial: Trial, output: &SweepOutput) -> String {
        let statistic = |index: usize| match output.evaluation.as_ref().ok()?.statistics[index]? {
            f64::NEG_INFINITY => Some(MINUS_INFINITY.to_owned()),
            value => Some(written(&json!(value))),
        };
        let values = self.choices(trial.condition).into_iter().map(|(_, value)| written(value));
        let statistics = (0..self.statistics.len()).map(|index| statistic(index).unwrap_or_default());
        line(values.chain([trial.replicate.to_string()]).chain(statistics))
    }
}

/// Reads `FROM:TO:COUNT`. Returns `None` if the text is not three numbers.
fn read_spaced(text: &str) -> Option<Result<Vec<Value>, SceneError>> {
    let numbers: Vec<f64> =
        text.split(':').map(|number| number.trim().parse().ok()).collect::<Option<_>>()?;
    let &[from, to, count] = &numbers[..] else { return None };
    if !Allowed::Whole(2.0, MAX_SPACED).contains(count) || !(to - from).is_finite() {
        let problem =
            format!("needs FROM:TO:COUNT with a COUNT from 2 to {MAX_SPACED}, not \"{}\"", excerpt(text));
        return Some(Err(SceneError::new("--over", problem)));
    }
    let value = |index: u32| {
        let share = f64::from(index) / (count - 1.0);
        let exact = from * (1.0 - share) + to * share;
        // Rounding hides the error of the sum, so that 0:1:11 has 0.3 and −0.1:0.2:4 has 0.
        let is_zero = exact.abs() < 1e-13 * (to - from).abs() && index > 0;
        json!(if is_zero { 0.0 } else { format!("{exact:.13e}").parse().unwrap_or(exact) })
    };
    Some(Ok((0..count as u32).map(value).collect()))
}

/// Parses `PATH=FROM:TO:COUNT` or `PATH=A,B,C`. Each value is JSON, or else a word.
fn read_setting(flag: &str) -> Result<(String, Vec<Value>), SceneError> {
    let refusal = || {
        SceneError::new(
            "--over",
            format!(
                "must be like method.particles=10,100,1000 or model.rho=0:1:11, not \"{}\"",
                excerpt(flag)
            ),
        )
    };
    let (path, text) = flag.split_once('=').filter(|(path, _)| !path.is_empty()).ok_or_else(refusal)?;
    if let Some(values) = read_spaced(text) {
        return Ok((path.trim().to_owned(), values?));
    }
    let word =
        |word: &str| (!word.is_empty()).then(|| serde_json::from_str(word).unwrap_or_else(|_| word.into()));
    let values = serde_json::from_str(&format!("[{text}]"))
        .ok()
        .or_else(|| text.split(',').map(str::trim).map(word).collect());
    Ok((path.trim().to_owned(), values.filter(|values: &Vec<Value>| !values.is_empty()).ok_or_else(refusal)?))
}

/// Chooses the scene's usual view if it has all the statistics, and otherwise the first view that has them.
fn showing(scene: &Scene, statistics: &[String]) -> Result<Setup, SceneError> {
    let usual = Setup::showing(scene.clone(), None)?.view;
    let of = |view: &ViewEntry, name: &str| (view.statistic_format)(name).is_some();
    let known = |view: &ViewEntry, name: &str| {
        [TIME.name, WARNING.name].contains(&name)
            || format_in(COMMON_STATISTICS, name).is_some()
            || of(view, name)
            || of(usual, name)
            || view.has_variance && VIEWS.iter().any(|other| (other.shows)(&scene.method) && of(other, name))
    };
    let others = VIEWS
        .iter()
        .copied()
        .filter(|view| (view.shows)(&scene.method) && (view.has_variance || scene.variance.is_none()));
    let missing = |view: &ViewEntry| statistics.iter().find(|name| !known(view, name));
    let view = [usual].into_iter().chain(others).find(|view| missing(view).is_none()).ok_or_else(|| {
        let measures = Setup::showing(scene.clone(), None)
            .and_then(LoadedSetup::new)
            .map(|loaded| loaded.view.measures());
        let names =
            measures.unwrap_or_default().iter().map(|measure| measure.variance_of.unwrap_or(measure.name));
        let name = excerpt(missing(usual).map_or("", String::as_str));
        let names = distinct(names.chain([WARNING.name, TIME.name])).join(", ");
        SceneError::new(
            "--reading",
            format!("must be a statistic of this method's runs, such as {names}, not \"{name}\""),
        )
    })?;
    Setup::showing(scene.clone(), Some(view))
}

/// The command's sweep, computed a row at a time. The replicates of each condition are consecutive.
pub struct Table {
    grid: Grid,
    runner: TrialRunner<SweepDesign>,
}

impl Table {
    /// Checks every value before any run starts.
    pub fn new(
        scene: &Scene,
        over: &[String],
        statistics: Vec<String>,
        redraws: bool,
        clock: Clock,
    ) -> Result<Self, SceneError> {
        let (base, settings) = (
            showing(scene, &statistics)?,
            over.iter().map(|flag| read_setting(flag)).collect::<Result<_, _>>()?,
        );
        let grid = Grid { settings, statistics, redraws };
        let problem = Problem::new(base.scene.clone())?;
        if redraws && !is_simulated(&problem) {
            return Err(SceneError::new("--redraw", "needs a scene whose data is simulated"));
        }
        if grid.settings.iter().map(|(_, values)| values.len() as f64).product::<f64>()
            * scene.replicates as f64
            > MAX_ROWS as f64
        {
            return Err(SceneError::new(
                "--over",
                "asks for more than a hundred million runs; give fewer values or replicates",
            ));
        }
        if let Some((path, _)) = grid.settings.iter().find(|(path, _)| {
            path == "replicates" || grid.settings.iter().filter(|setting| setting.0 == *path).count() > 1
        }) {
            return Err(SceneError::new(
                "--over",
                format!(
                    "cannot vary {} here: give each setting once, and replicates in the scene",
                    excerpt(path)
                ),
            ));
        }
        (0..grid.conditions())
            .try_for_each(|condition| grid.load(&base, Trial { condition, replicate: 0 }).map(drop))?;
        let runner = TrialRunner::new(SweepDesign::new(&base, &grid), problem, base.scene.method, clock);
        Ok(Self { grid, runner })
    }

    pub fn header(&self) -> String {
        self.grid.header()
    }

    pub fn rows(&self) -> usize {
        self.grid.conditions() * self.runner.problem.scene.replicates
    }

    pub fn row(&mut self, index: usize) -> (String, Vec<Diagnostic>) {
        let replicates = self.runner.problem.scene.replicates;
        let trial = Trial { condition: index / replicates, replicate: index % replicates };
        let output = self.runner.run(trial).output.expect("every trial of a sweep has an output");
        (self.grid.row(trial, &output), output.diagnostics().to_vec())
    }
}
