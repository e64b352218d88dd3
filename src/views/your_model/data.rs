//! The step Data: the observations and the covariates.

use super::options::Options;
use super::{Analysis, Step};
use crate::display::{
    Controls, Group, IMPORT, Input, Panel, Report, Run, Table, observations, observed_name, panels,
};
use crate::jobs::{Axes, Clock, Jobs, Task, Work, each_step};
use chart::DisplayList;
use numbers::text::{brief, count, counted};
use numbers::{Extent, sample_moments};
use scene::{Method, Problem};
use serde::{Deserialize, Serialize};

/// The most series and covariates that the table lists.
const MAX_ROWS: usize = 12;

panels! {
    Analysis:
    DATA = "data", Large "Data", observations::draw_strip, "The observations and the covariates over time";
}

/// Sends the axes and one empty frame, since a picture is drawn only when its job has a frame.
#[derive(Serialize, Deserialize)]
pub struct OneFrame;

impl Task for OneFrame {
    const NAME: &str = "one-frame";
    type Settings = Method;
    type Recording = Vec<()>;

    fn start(self, problem: Problem, _: Method, _: Clock) -> Work<()> {
        each_step(Axes::of_data(&problem), 1, |_| Ok(Some(())))
    }
}

pub fn still_run(problem: Problem, jobs: &mut Jobs) -> Run {
    let main = jobs.request(OneFrame, &problem.scene, &problem.scene.method).id;
    Run { problem, main, answers: main }
}

pub struct DataStep(Run);

impl DataStep {
    pub fn request(problem: Problem, jobs: &mut Jobs) -> Self {
        Self(still_run(problem, jobs))
    }
}

impl Step for DataStep {
    fn run(&self) -> &Run {
        &self.0
    }

    fn pictures(&self) -> Vec<Panel> {
        vec![DATA]
    }

    fn add_controls(&self, _: &Options, controls: &mut Controls) {
        controls.add(Group::Tools, "data.import", "Import your own data…", Input::button(IMPORT));
    }

    fn draw(&self, panel: &str, analysis: Analysis, display: &mut DisplayList) {
        draw_panel(panel, &analysis, display);
    }

    fn report(&self, analysis: Analysis) -> Report {
        let (problem, data) = (analysis.problem, &analysis.problem.data.observations);
        let series = (0..data.width())
            .map(|series| (observed_name(problem, series), data.rows().map(|row| row[series]).collect()));
        let add_row = |table: Table, (name, column): (String, Vec<f64>)| {
            let values: Vec<f64> = column.iter().copied().filter(|value| !value.is_nan()).collect();
            let ((mean, sd), extent) = (sample_moments(&values), Extent::of(values.iter().copied()));
            let counts = [values.len(), column.len() - values.len()].map(count);
            table.row(&name, counts.into_iter().chain([mean, sd, extent.low, extent.high].map(brief)))
        };
        let header = Table::new(&["Series", "observed", "missing", "mean", "sd", "smallest", "largest"]);
        let source = match problem.data.truth {
            Some(_) => "It was simulated, and it stays fixed when you change the model.",
            None => "Drag an observation to change it, or double-click it to make it missing.",
        };
        let caption = format!("The data has {}. {source}", counted(problem.steps(), "step"));
        Report::saying(caption, [series.chain(data.inputs.columns()).take(MAX_ROWS).fold(header, add_row)])
    }
}
