//! The steps Model and Simulate: series that are drawn from the model, with no use of the observations.

use super::controls::add_series;
use super::options::{Options, StepName};
use super::{Analysis, Step};
use crate::display::{
    Controls, Group, Input, Panel, Report, Run, Table, extends, panels, state_axis_over, stride_key,
};
use crate::jobs::{Axes, Clock, Job, Jobs, Message, Schedule, Task, Work};
use chart::{Axis, Chart, ChartSpec, DisplayList, Key, Pen, Point};
use engine::model::Proposal;
use engine::prediction::summary_statistics;
use engine::run::FilterSettings;
use numbers::text::{brief, count, counted, percent};
use numbers::{Extent, quantiles};
use scene::Problem;
use serde::{Deserialize, Serialize};

/// The steps of all the simulations together are limited, so that the picture follows a slider.
const MAX_STEPS_IN_ALL: usize = 20_000;
const MAX_LINES: usize = 40;
const STATISTICS: [&str; 4] = ["Mean", "Standard deviation", "Largest value", "Autocorrelation at lag 1"];

#[derive(Default, Serialize, Deserialize)]
pub struct Simulations {
    /// The first simulations, at the steps that have a frame.
    lines: Vec<Vec<f32>>,
    statistics: Vec<[f64; 4]>,
    /// Why each of the other simulations failed.
    failures: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct RecordSimulations {
    /// The series to draw, or `None` for the state's first component.
    series: Option<usize>,
}

impl RecordSimulations {
    fn add(&self, problem: &Problem, replicate: usize, all: &mut Simulations) {
        let dataset = match problem.simulate(replicate) {
            Ok(dataset) => dataset,
            Err(why) => return all.failures.push(why),
        };
        let rows = dataset.observations.rows().zip(problem.data.observations.rows());
        // The statistics use only the steps at which the data was observed.
        let (values, compared): (Vec<f64>, Vec<f64>) = match self.series {
            Some(series) => rows.map(|(row, real)| (row[series], row[series] + 0.0 * real[series])).unzip(),
            None => {
                dataset.truth.iter().flat_map(|truth| truth.iter()).map(|state| (state[0], state[0])).unzip()
            }
        };
        all.statistics.push(summary_statistics(&compared));
        if all.lines.len() < MAX_LINES {
            all.lines.push(
                Schedule::new(values.len())
                    .framed_steps()
                    .into_iter()
                    .map(|step| values[step] as f32)
                    .collect(),
            );
        }
    }

    /// The vertical axis holds the data and most of each typical simulation.
    fn extent(&self, problem: &Problem, Simulations { lines, .. }: &Simulations) -> Extent {
        let extents: Vec<Extent> =
            lines.iter().map(|line| Extent::of(line.iter().map(|&value| value.into()))).collect();
        let [low] = quantiles(&extents.iter().map(|extent| extent.low).collect::<Vec<_>>(), [0.1]);
        let [high] = quantiles(&extents.iter().map(|extent| extent.high).collect::<Vec<_>>(), [0.9]);
        let observed = self
            .series
            .iter()
            .flat_map(|&series| problem.data.observations.rows().map(move |row| row[series]));
        Extent::of(observed.chain([low, high])).padded(0.06)
    }
}

impl Task for RecordSimulations {
    const NAME: &str = "simulations";
    type Settings = FilterSettings;
    type Recording = Vec<Simulations>;

    fn start(self, problem: Problem, _: FilterSettings, _: Clock) -> Work<Simulations> {
        let (wanted, mut all) = ((MAX_STEPS_IN_ALL / problem.steps()).clamp(10, 100), Simulations::default());
        Box::new((0..wanted + 2).map(move |turn| {
            if turn < wanted {
                self.add(&problem, turn, &mut all);
                return None;
            }
            // The page holds the axes while a slider is dragged, so the picture's range is sent as a part of them.
            Some(match turn == wanted {
                true => Message::Axes(Axes::spanning(&problem, self.extent(&problem, &all))),
                false => Message::Piece(std::mem::take(&mut all)),
            })
        }))
    }
}

pub struct SimulationSnapshot<'a> {
    base: Analysis<'a>,
    simulations: &'a Simulations,
}

extends!(SimulationSnapshot: Analysis);

fn draw_lines<'a>(
    snapshot: &SimulationSnapshot,
    display: &'a mut DisplayList,
    title: &str,
    y: Axis,
    data: Option<Key>,
) -> Chart<'a> {
    let (lines, theme) = (&snapshot.simulations.lines, display.theme);
    let faint = theme.estimate.faded(if snapshot.problem.steps() > 150 { 0.12 } else { 0.24 });
    let mut chart = ChartSpec::new(title, snapshot.time_axis(), y)
        .key(data)
        .key(Key::line(Pen::solid(theme.estimate.faded(0.5), 1.2), counted(lines.len(), "simulation")))
        .key(Key::line(Pen::solid(theme.estimate, 2.0), "one of them"))
        .key(stride_key(snapshot))
        .draw(display);
    for (number, line) in lines.iter().enumerate().rev() {
        let points: Vec<Point> =
            line.iter().enumerate().map(|(frame, &value)| (snapshot.time_of(frame), value.into())).collect();
        let pen = if number == 0 {
            Pen::solid(theme.estimate, if line.len() > 300 { 1.0 } else { 2.0 })
        } else {
            Pen::solid(faint, 1.2)
        };
        chart.named_line(&format!("simulation {}", number + 1), &points, pen);
    }
    chart
}

fn draw_observations(snapshot: &SimulationSnapshot, display: &mut DisplayList) {
    let (y, key) = (snapshot.observed_axis(snapshot.axes.upright_extent()), snapshot.data_key(display.theme));
    let mut chart = draw_lines(snapshot, display, "Simulations and the data", y, Some(key));
    snapshot.draw_data(&mut chart);
}

fn draw_states(snapshot: &SimulationSnapshot, display: &mut DisplayList) {
    let y = state_axis_over(snapshot, 0, snapshot.axes.upright_extent());
    draw_lines(snapshot, display, "Simulations of the hidden state", y, None);
}

panels! {
    SimulationSnapshot:
    SIMULATIONS = "simulations", Large "Simulations", draw_observations, "Series that were simulated from the model, with the data";
    SIMULATED_STATES = "simulated-states", Large "Simulated states", draw_states, "Paths of the hidden state that were simulated from the model";
}

pub struct SimulateStep {
    run: Run,
    job: Job<Vec<Simulations>>,
    is_of_state: bool,
}

impl SimulateStep {
    pub fn request(problem: Problem, options: &Options, jobs: &mut Jobs) -> Self {
        let is_of_state = options.step == StepName::Model;
        let task = RecordSimulations { series: (!is_of_state).then(|| options.series_in(&problem)) };
        let job = jobs.request(task, &problem.scene, &FilterSettings::plain(2, Proposal::Bootstrap));
        Self { run: Run { problem, main: job.id, answers: job.id }, job, is_of_state }
    }
}

/// Lists what the model is made of.
fn parts_table(analysis: Analysis) -> Table {
    let (description, model) = (&analysis.problem.description, &analysis.problem.scene.model);
    let listed = |names: Vec<&str>| {
        [if names.is_empty() { "none".to_owned() } else { numbers::text::excerpt(&names.join(", ")) }]
    };
    let (fitted, fixed): (Vec<_>, Vec<_>) = model
        .learnable()
        .into_iter()
        .partition(|parameter| analysis.settings.unknowns.iter().any(|name| name == parameter.name));
    Table::new(&["Part of the model", "names"])
        .row("Hidden state", listed(description.states.iter().collect()))
        .row("Observed series", listed(description.observations.iter().collect()))
        .row("Parameters to fit", listed(fitted.iter().map(|parameter| parameter.name).collect()))
        .row("Fixed parameters", listed(fixed.iter().map(|parameter| parameter.name).collect()))
}

fn compare_with_data(analysis: Analysis, Simulations { statistics, .. }: &Simulations) -> Report {
    let (mut table, mut unusual) =
        (Table::new(&["Statistic", "data", "95% of simulations", "share below the data"]), Vec::new());
    for (index, (name, of_data)) in
        STATISTICS.into_iter().zip(summary_statistics(&analysis.observed())).enumerate()
    {
        let simulated: Vec<f64> =
            statistics.iter().map(|all| all[index]).filter(|value| value.is_finite()).collect();
        let [low, high] = quantiles(&simulated, [0.025, 0.975]);
        let below =
            simulated.iter().filter(|&&value| value < of_data).count() as f64 / simulated.len() as f64;
        let share = if of_data.is_finite() { below } else { f64::NAN };
        table =
            table.row(name, [brief(of_data), format!("{} to {}", brief(low), brief(high)), percent(share)]);
        unusual.extend((of_data < low || of_data > high).then(|| name.to_lowercase()));
    }
    let all = counted(statistics.len(), "simulation");
    let caption = match unusual.is_empty() {
        _ if statistics.is_empty() => String::new(),
        true => format!(
            "The data resembles the {all} in its mean, spread, largest value and autocorrelation. Drag a parameter to see what it does."
        ),
        false => format!(
            "The data differs from nearly all the {all} in these statistics: {}. Drag a parameter to bring them closer.",
            unusual.join(", ")
        ),
    };
    Report::saying(caption, [table])
}

impl Step for SimulateStep {
    fn run(&self) -> &Run {
        &self.run
    }

    fn pictures(&self) -> Vec<Panel> {
        vec![if self.is_of_state { SIMULATED_STATES } else { SIMULATIONS }]
    }

    fn add_controls(&self, options: &Options, controls: &mut Controls) {
        if !self.is_of_state {
            add_series(controls, &self.run.problem, options);
        }
        let next_seed = (self.run.problem.scene.seed + 1) % (1 << 53);
        controls.add(Group::Tools, "seed.next", "Simulate again", Input::button(next_seed));
    }

    fn draw(&self, panel: &str, base: Analysis, display: &mut DisplayList) {
        if let Some(simulations) = base.jobs.recording(&self.job).first() {
            draw_panel(panel, &SimulationSnapshot { base, simulations }, display);
        }
    }

    fn report(&self, analysis: Analysis) -> Report {
        let Some(simulations) = analysis.jobs.recording(&self.job).first() else { return Report::default() };
        let (failures, about_state) = (
            &simulations.failures,
            "Each line is one path of the hidden state. These paths do not use the data.",
        );
        let all = count(failures.len() + simulations.statistics.len());
        let report = match self.is_of_state {
            true => Report::saying(about_state, [parts_table(analysis)]),
            false => compare_with_data(analysis, simulations),
        };
        report.warn(failures.first().map(|why| {
            format!(
                "{} of the {all} simulations failed, and are left out. The first one {why}.",
                count(failures.len())
            )
        }))
    }
}
