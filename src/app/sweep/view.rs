//! The view of a sweep, which replaces the view whose setting it varies.

use super::design::{Grid, SweepDesign, SweepOutput, is_simulated};
use super::factor::Factor;
use super::picture::{self, RUN};
use super::tally::Tally;
use super::{contours, controls, measures_of};
use crate::app::LoadedSetup;
use crate::app::lesson::format_of;
use crate::display::{
    Command, Controls, Layout, Opened, Pace, Press, Report, Run, SWEEP, Setup, Table, View, Viewpoint,
    distinct,
};
use crate::jobs::{AxesOnly, Jobs, Trial, Trials, check_size};
use crate::runs::{LIKELIHOOD, Measure, WARNING};
use chart::{DisplayList, Handle};
use engine::named::Named;
use numbers::text::{brief, count, counted};
use numbers::{Extent, Spread, sorted_by};
use scene::fields::{one_of, unexpected};
use scene::{Effort, Problem, SceneError};
use serde_json::json;

pub struct Sweep {
    /// The view of a single run. It lists the controls and the measures, and its jobs are never started.
    pub inner: LoadedSetup,
    pub across: Factor,
    pub lines: Option<Factor>,
    pub measure: Measure,
    pub grid: Grid,
    pub has_contours: bool,
    /// Whether the runs at a point estimate one likelihood, so that the likelihoods are averaged and not their logs.
    pub averages_likelihoods: bool,
}

impl Sweep {
    pub fn new(setup: &Setup, problem: Problem) -> Result<Self, SceneError> {
        let plan =
            setup.options.sweep.clone().ok_or_else(|| SceneError::new("The scene", "is not a sweep"))?;
        let inner = LoadedSetup::with_jobs(setup.unswept(), problem, &mut Jobs::new(1))?;
        let (controls, measures) = (inner.controls(), || measures_of(&*inner.view));
        let across = Factor::new(&plan.across, &controls, 9)?;
        let lines = plan
            .lines
            .filter(|range| range.path != across.path)
            .map(|range| Factor::new(&range, &controls, if plan.contours { 9 } else { 3 }))
            .transpose()?;
        let measure = measures()
            .find(|measure| plan.statistic.as_ref().is_none_or(|name| name == measure.name))
            .ok_or_else(|| {
                unexpected(
                    "The sweep's statistic",
                    one_of(measures().map(|measure| measure.name)),
                    &json!(plan.statistic),
                )
            })?;
        let statistics = [measure.variance_of.unwrap_or(measure.name)]
            .into_iter()
            .chain(measure.exact.map(|exact| exact.0));
        let grid = Grid {
            settings: [&across]
                .into_iter()
                .chain(&lines)
                .map(|factor| (factor.path.clone(), factor.values.clone()))
                .collect(),
            statistics: statistics.map(str::to_owned).collect(),
            redraws: plan.redraw && can_redraw(inner.problem(), measure),
        };
        check_size(&setup.scene, grid.conditions(), 0)?;
        let has_contours =
            plan.contours && lines.as_ref().is_some_and(|lines| lines.scale.and(across.scale).is_some());
        let averages_likelihoods =
            measure.name == LIKELIHOOD && !grid.redraws && across.path.starts_with("model.");
        Ok(Self { inner, across, lines, measure, grid, has_contours, averages_likelihoods })
    }

    pub fn line_count(&self) -> usize {
        self.lines.as_ref().map_or(1, |lines| lines.values.len())
    }

    pub fn condition_name(&self, condition: usize) -> String {
        let line = self.lines.iter().map(|lines| lines.setting(condition % self.line_count()));
        [self.across.setting(condition / self.line_count())]
            .into_iter()
            .chain(line)
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn is_share(&self) -> bool {
        self.measure.name == WARNING.name
            || format_of(self.measure.name).is_some_and(|show| show(0.5).ends_with('%'))
    }

    /// Formats a value. A log-likelihood needs more figures than an error does.
    pub fn show(&self, value: f64) -> String {
        if value == f64::NEG_INFINITY {
            "−∞".to_owned()
        } else if self.is_share() {
            numbers::text::percent(value)
        } else {
            numbers::text::significant(value, if value < -10.0 { 5 } else { 3 })
        }
    }

    /// Returns the note that says which data the runs use, if the model has data.
    pub fn data_note(&self) -> Option<&'static str> {
        self.inner.problem().description.has_data.then_some(match self.grid.redraws {
            true => "new data for each run",
            false if self.grid.settings.iter().any(|(path, _)| path.starts_with("data")) => {
                "the same data at each point"
            }
            false => "the same data for every run",
        })
    }
}

/// A variance is never measured over new data, since it would then be mostly the variance of the data.
pub fn can_redraw(problem: &Problem, measure: Measure) -> bool {
    is_simulated(problem) && measure.variance_of.is_none()
}

pub struct SweepView {
    sweep: Sweep,
    run: Run,
    trials: Trials<SweepDesign>,
}

pub fn open(setup: &Setup, problem: Problem, jobs: &mut Jobs) -> Opened {
    let (sweep, scene) = (Sweep::new(setup, problem.clone())?, &setup.scene);
    let axes = jobs.request(AxesOnly, scene, &scene.method).id;
    let trials = Trials::request(SweepDesign::new(setup, &sweep.grid), scene, &scene.method, jobs);
    Ok(Box::new(SweepView { sweep, run: Run { problem, main: axes, answers: axes }, trials }))
}

impl SweepView {
    /// Returns the finished trials, sorted by their settings and then by replicate.
    fn outputs<'a>(&self, jobs: &'a Jobs) -> Vec<(Trial, &'a SweepOutput)> {
        let outputs = self.trials.outcomes(jobs).into_iter().filter_map(|outcome| {
            Some((
                Trial { condition: outcome.condition, replicate: outcome.replicate },
                outcome.output.as_ref()?,
            ))
        });
        sorted_by(outputs, |(trial, _)| {
            (trial.condition * self.run.problem.scene.replicates + trial.replicate) as f64
        })
    }

    fn tallies<'a>(&self, jobs: &'a Jobs) -> Vec<Tally<'a>> {
        let mut tallies: Vec<Tally> =
            (0..self.sweep.grid.conditions()).map(|_| Tally::new(self.sweep.averages_likelihoods)).collect();
        for (trial, output) in self.outputs(jobs) {
            tallies[trial.condition].add(trial.replicate, output);
        }
        tallies
    }

    /// Estimates the remaining time. A condition that has not been timed is assumed to take the mean time.
    fn time_left(&self, tallies: &[Tally], workers: usize) -> Option<String> {
        let times: Vec<f64> = tallies.iter().filter_map(|tally| tally.milliseconds).collect();
        let (usual, replicates) = (numbers::sample_moments(&times).0, self.run.problem.scene.replicates);
        let left: f64 = tallies
            .iter()
            .map(|tally| tally.milliseconds.unwrap_or(usual) * (replicates - tally.done) as f64)
            .sum();
        let seconds = 1e-3 * left / workers as f64;
        let (amount, unit) = if seconds < 100.0 { (seconds, "s") } else { (seconds / 60.0, "min") };
        (seconds > 0.0).then(|| format!("about {} {unit} left", count(amount.ceil() as u64)))
    }

    /// Counts the runs with a warning, and names the kinds.
    fn warnings_of_runs(&self, jobs: &Jobs) -> Option<String> {
        let outputs = self.outputs(jobs);
        let warned: Vec<_> =
            outputs.iter().map(|(_, output)| output.diagnostics()).filter(|list| !list.is_empty()).collect();
        let kinds = distinct(warned.iter().copied().flatten().map(|diagnostic| diagnostic.kind.name()));
        (!warned.is_empty()).then(|| {
            format!(
                "Runs with a warning: {} of {} ({}).",
                count(warned.len()),
                count(outputs.len()),
                kinds.join(", ")
            )
        })
    }

    fn warning(&self, tallies: &[Tally]) -> Option<String> {
        let refused: Vec<(usize, &str)> = tallies
            .iter()
            .enumerate()
            .filter_map(|(condition, tally)| Some((condition, tally.refusal?)))
            .collect();
        if let Some(&(condition, why)) = refused.first() {
            return Some(format!(
                "{} cannot be run, such as {}: {}",
                counted(refused.len(), "point"),
                self.sweep.condition_name(condition),
                self.sweep.inner.with_labels(why)
            ));
        }
        let missing: usize = tallies.iter().map(|tally| tally.done - tally.runs.len()).sum();
        (missing > 0).then(|| format!("{} stopped, or had no exact answer or true state to compare with. The picture leaves such runs out.", counted(missing, "run")))
    }
}

/// Describes how many seeds each point uses. The number is less than planned if runs are unfinished or have failed.
fn seeds_behind(tallies: &[Tally], measure: Measure, planned: usize) -> String {
    let counts =
        || tallies.iter().filter(|tally| tally.summary(measure).is_some()).map(|tally| tally.runs.len());
    let (fewest, most, all) =
        (counts().min().unwrap_or(0), counts().max().unwrap_or(0), counted(planned, "seed"));
    match fewest {
        _ if fewest == planned => all,
        _ if fewest == most => format!("{} of the {all}", count(most)),
        _ => format!("{} to {} of the {all}", count(fewest), count(most)),
    }
}

impl View for SweepView {
    fn run(&self) -> &Run {
        &self.run
    }

    fn pace(&self) -> Pace {
        Pace::LONG
    }

    /// The work is assumed to grow in proportion to any count that is swept.
    fn effort(&self, of_run: Effort) -> Effort {
        let mut effort = of_run.times(self.sweep.grid.conditions() * self.run.problem.scene.replicates);
        for factor in [&self.sweep.across].into_iter().chain(&self.sweep.lines) {
            let Some(scale) = factor.scale.filter(|scale| scale.is_whole) else { continue };
            let places: Vec<f64> = (0..factor.values.len()).map(|index| factor.place(index).abs()).collect();
            effort.passes *= numbers::sample_moments(&places).0 / scale.value.max(1.0);
            if factor.path.starts_with("method.particles") && Extent::of(places).high >= 5e5 {
                effort.particles = effort.particles.max(scale.to.max(scale.from) as usize);
            }
        }
        effort
    }

    fn add_controls(&self, setup: &Setup, controls: &mut Controls) {
        controls::add(&self.sweep, setup, controls);
    }

    fn layout(&self) -> Layout {
        Layout::stacked(&[SWEEP], &[1.0])
    }

    fn draw(&self, _: &str, at: &Viewpoint, display: &mut DisplayList) {
        let draw = if self.sweep.has_contours { contours::draw } else { picture::draw };
        draw(&self.sweep, &self.tallies(at.jobs), display);
    }

    fn report(&self, at: &Viewpoint) -> Report {
        let (sweep, tallies) = (&self.sweep, self.tallies(at.jobs));
        let mut table = Table::new(&[sweep.measure.label, "estimate", "± for 95%"]);
        for (condition, tally) in tallies.iter().enumerate() {
            let Some(Spread { centre, reach }) = tally.summary(sweep.measure) else { continue };
            table = table.row(
                &sweep.condition_name(condition),
                [
                    sweep.show(centre),
                    if sweep.is_share() && reach.is_finite() { sweep.show(reach) } else { brief(reach) },
                ],
            );
        }
        let runs = seeds_behind(&tallies, sweep.measure, self.run.problem.scene.replicates);
        let caption = match sweep.measure.variance_of {
            _ if sweep.has_contours => {
                let average =
                    if sweep.averages_likelihoods { "log of the mean likelihood" } else { "statistic" };
                format!(
                    "Each dot is one pair of values, with the {average} over {runs}. Click a dot to open one of its runs."
                )
            }
            None if sweep.averages_likelihoods => format!(
                "Each point is the log of the mean likelihood over {runs}, with its 95% interval. A run that stopped counts as a likelihood of 0."
            ),
            Some(_) => format!(
                "Each point is the variance over {runs}, with its 95% interval. Click a point to open one of its runs."
            ),
            None => format!(
                "Each point is the mean over {runs}, with its 95% interval. Each small dot is one run: click it to open it."
            ),
        };
        Report {
            moment: self.time_left(&tallies, at.jobs.shards).unwrap_or_default(),
            warning: self.warning(&tallies),
            ..Report::saying(caption, [table])
        }
        .warn(self.warnings_of_runs(at.jobs))
    }

    fn csv(&self, jobs: &Jobs) -> Option<String> {
        let grid = &self.sweep.grid;
        let with_cell = |line: String, cell: &str| format!("{},{cell}\n", line.trim_end());
        let row = |(trial, output): (Trial, &SweepOutput)| {
            let kinds: Vec<&str> =
                output.diagnostics().iter().map(|diagnostic| diagnostic.kind.name()).collect();
            with_cell(grid.row(trial, output), &kinds.join(" "))
        };
        Some(
            with_cell(grid.header(), "warningKinds")
                + &self.outputs(jobs).into_iter().map(row).collect::<String>(),
        )
    }

    fn trials(&self, jobs: &Jobs) -> Option<(usize, usize)> {
        Some(self.trials.progress(jobs))
    }

    fn press(&self, handle: Handle, _: &Viewpoint) -> Press {
        let open =
            handle.among(RUN).map(|[condition, replicate]| Command::OpenSweepRun(condition, replicate));
        // The run opens at its end, where the statistic was computed.
        Press { pause: 3e6, commands: open.into_iter().collect() }
    }
}
