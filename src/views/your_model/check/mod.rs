//! The step Check: predictions one step ahead, and the residuals that come from them.

mod panels;
mod run;

pub use panels::PANELS;
pub use run::{CheckSnapshot, CheckedRun, STATISTICS};

use super::controls::add_series;
use super::options::Options;
use super::{Analysis, Step};
use crate::display::{Controls, Panel, Report, Run, Table};
use chart::DisplayList;
use engine::diagnostics::Diagnostic;
use engine::prediction::Residuals;
use numbers::text::{fixed, percent};
use scene::Scene;

/// A test's p-value below this is reported as a fault of the model.
const LEVEL: f64 = 0.01;
/// With fewer observations than this, the tests have no power and their p-values are not accurate.
const MIN_OBSERVATIONS: usize = 10;

fn p_value(p: f64) -> String {
    if p < 0.001 { "below 0.001".to_owned() } else { fixed(p, 3) }
}

fn table(residuals: &Residuals) -> Table {
    let ((mean, sd), count) = (residuals.moments(), residuals.count() as f64);
    let [low, high] = residuals.usual_counts(0.95).map(|inside| percent(inside as f64 / count));
    let test = |p: Option<f64>| {
        [
            p_value(p.filter(|_| residuals.count() >= MIN_OBSERVATIONS).unwrap_or(f64::NAN)),
            format!("above {LEVEL}"),
        ]
    };
    Table::new(&["Check", "found", "a right model"])
        .row("Inside the 95% interval", [percent(residuals.coverage(0.95)), format!("{low} to {high}")])
        .row(
            "Mean and sd of the residuals",
            [format!("{} and {}", fixed(mean, 2), fixed(sd, 2)), "near 0 and 1".to_owned()],
        )
        .row("Flat histogram (p-value of Pearson's test)", test(Some(residuals.uniformity())))
        .row("No autocorrelation (p-value of the Ljung-Box test)", test(residuals.independence()))
}

fn verdict(snapshot: &CheckSnapshot) -> String {
    let residuals = snapshot.checks.residuals();
    if residuals.count() < MIN_OBSERVATIONS {
        return format!(
            "The series has fewer than {MIN_OBSERVATIONS} observations, which is too few to check the model."
        );
    }
    let ((mean, sd), error) = (residuals.moments(), (residuals.count() as f64).sqrt().recip());
    let shape = match () {
        () if mean.abs() > 3.0 * error => {
            Some(if mean > 0.0 { "The predictions are too low." } else { "The predictions are too high." })
        }
        () if sd.ln().abs() > 2.2 * error => Some(if sd > 1.0 {
            "The predictive intervals are too narrow."
        } else {
            "The predictive intervals are too wide."
        }),
        () => (residuals.uniformity() < LEVEL)
            .then_some("The PIT values are not uniform, so the predictions have the wrong shape."),
    };
    let is_dependent = residuals.independence().is_some_and(|p| p < LEVEL)
        || residuals
            .autocorrelations()
            .first()
            .copied()
            .flatten()
            .is_some_and(|(first, _)| first.abs() > 2.8 * error);
    let dependence = is_dependent
        .then_some("The residuals are correlated, so the model misses some dependence over time.");
    let outlier = residuals.farthest().filter(|(_, score)| score.abs() > residuals.outlier_limit()).map(
        |(step, score)| {
            format!(
                "The observation at {} is an outlier, with a residual of {}.",
                snapshot.step_name(step),
                fixed(score, 1)
            )
        },
    );
    let faults: Vec<String> = shape.into_iter().chain(dependence).map(str::to_owned).chain(outlier).collect();
    match faults.is_empty() {
        true => "These checks find no fault in the model at these parameter values. They cannot prove that it is right.".to_owned(),
        false => faults.join(" ") + " These checks use the values in the table of parameters, which may need fitting.",
    }
}

pub struct CheckStep(pub CheckedRun);

impl Step for CheckStep {
    fn run(&self) -> &Run {
        &self.0.run
    }

    fn pictures(&self) -> Vec<Panel> {
        PANELS.to_vec()
    }

    fn add_controls(&self, options: &Options, controls: &mut Controls) {
        add_series(controls, &self.0.run.problem, options);
    }

    fn draw(&self, panel: &str, analysis: Analysis, display: &mut DisplayList) {
        self.0.snapshot(analysis).inspect(|snapshot| panels::draw_panel(panel, snapshot, display));
    }

    fn report(&self, analysis: Analysis) -> Report {
        // The checks of a filter that stopped would leave out its worst observation.
        let Some(snapshot) = self.0.snapshot(analysis).filter(|snapshot| snapshot.log_likelihood().is_some())
        else {
            return Report::default();
        };
        let lacks_predictions =
            snapshot.exact.is_some_and(|exact| exact.steps.iter().all(|step| step.predicted.is_none()));
        let why = "There are no exact predictions, as the model is not linear and Gaussian.";
        let no_exact = snapshot.why_no_exact.clone().or(lacks_predictions.then(|| why.to_owned()));
        Report { no_exact, ..Report::saying(verdict(&snapshot), [table(snapshot.checks.residuals())]) }
    }

    fn diagnostics(&self, analysis: Analysis) -> Vec<Diagnostic> {
        self.0.diagnostics(analysis)
    }

    fn statistic(&self, name: &str, analysis: Analysis) -> Option<f64> {
        self.0.statistic(name, analysis)
    }

    fn scene_of_pictures(&self) -> Option<&Scene> {
        Some(&self.0.scene)
    }
}
