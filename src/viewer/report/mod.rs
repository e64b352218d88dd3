//! The words and numbers beside the pictures. `_{…}` and `^{…}` mark subscripts and superscripts.

mod compare;
mod convergence;
mod cost;
mod estimators;
mod filter;
mod learning;
mod meetings;
mod multilevel;
mod pairs;
mod particle;
mod pseudocode;
mod resampling;
mod tuning;
mod variance;

pub use pseudocode::CodeLine;
pub use resampling::SchemeInputs;

use super::View;
use super::reel::Reel;
use crate::Phase;
use crate::plot::{Focus, Shot};
use crate::study::Study;
use serde::Serialize;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Report {
    /// Where the playhead is. It may hold a user's label, so it is plain text.
    pub moment: String,
    /// What has just happened.
    pub caption: String,
    /// Why the picture should not be trusted.
    pub warning: Option<String>,
    pub tables: Vec<Table>,
    pub code: Vec<CodeLine>,
    /// Whether asking again would take the numbers further.
    pub is_partial: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Table {
    /// The title, and then a heading for each column of values.
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    fn new(header: &[&str]) -> Self {
        Self { header: header.iter().map(|&text| text.to_owned()).collect(), rows: Vec::new() }
    }

    fn row(mut self, label: &str, values: impl IntoIterator<Item = String>) -> Self {
        self.rows.push([label.to_owned()].into_iter().chain(values).collect());
        self
    }

    /// A row of an estimate beside its exact value.
    fn beside(
        self,
        label: &str,
        estimate: Option<f64>,
        exact: Option<f64>,
        show: impl Fn(f64) -> String,
    ) -> Self {
        self.row(label, [estimate, exact].map(|value| show(value.unwrap_or(f64::NAN))))
    }
}

impl Report {
    fn saying(caption: impl Into<String>, tables: impl IntoIterator<Item = Table>) -> Self {
        Self { caption: caption.into(), tables: tables.into_iter().collect(), ..Self::default() }
    }

    fn of_study(shot: &Shot, study: Study) -> Self {
        let mut report = match study {
            Study::Convergence => return convergence::report(shot),
            Study::Estimators => estimators::against_particles(shot),
            Study::Bars => estimators::bars(shot),
            Study::Pooled => estimators::pooled(shot),
            Study::Bias => estimators::bias(shot),
            Study::Allocation => tuning::allocation(shot),
            Study::Adaptive => tuning::adaptive(shot),
            Study::Matched => cost::matched(shot),
            Study::Sweep => cost::sweep(shot),
            Study::Scaling => cost::scaling(shot),
            Study::Profile => learning::profile(shot),
            Study::Paths => pairs::paths(shot),
            Study::Strategies => pairs::strategies(shot),
        };
        let failed = shot.outcomes.iter().filter(|outcome| outcome.finding.is_none()).count();
        let failures = (failed > 0).then(|| {
            format!(
                "{} stopped, overflowed or had nothing to be measured against, and cannot be counted.",
                crate::text::counted(failed, "run")
            )
        });
        let warnings: Vec<String> =
            [report.warning, failures, variance::outside_theory(shot)].into_iter().flatten().collect();
        report.warning = (!warnings.is_empty()).then(|| warnings.join(" "));
        report
    }

    pub(super) fn new(shot: &Shot, reel: &Reel) -> Self {
        let mut report = match (shot.options.study, reel.setup.view) {
            (Some(study), _) => return Self::of_study(shot, study),
            (_, View::Filter) => filter::report(shot, false),
            (_, View::Genealogy) => filter::report(shot, true),
            (_, View::Resampling) => resampling::report(shot),
            (_, View::Variance) if reel.setup.scene.variance.is_none() => pairs::report(shot),
            (_, View::Variance) if shot.options.focus == Focus::Tree && shot.other.is_none() => {
                meetings::report(shot)
            }
            (_, View::Variance) => variance::report(shot),
            (_, View::Parameters) => learning::pmmh(shot).or_else(|| learning::smc2(shot)),
            (_, View::Multilevel) => multilevel::report(shot),
        }
        .unwrap_or_default();

        let phase = match shot.moment().phase {
            _ if !reel.setup.has_phases() || reel.setup.view == View::Resampling => "",
            Phase::Moved => " · move",
            Phase::Weighted => " · weight",
            Phase::Resampled => " · resample",
        };
        report.moment = if reel.setup.view == View::Parameters {
            learning::moment(shot)
        } else {
            shot.frame_name(shot.moment().frame) + phase
        };
        if let Some(comparison) = compare::table(shot).filter(|_| shot.selected_slot().is_none()) {
            report.tables = vec![comparison];
        }
        if shot.options.pseudocode && reel.setup.view == View::Filter {
            report.code = pseudocode::lines(shot);
        }
        for run in shot.each_run() {
            if let Some(stopped) = &run.take.film.stopped {
                report.warning =
                    Some(run.title(&format!("The run stopped at t = {}: {}.", stopped.step, stopped.reason)));
            }
        }
        report
    }
}

/// Enough decimals to show a hundredth of a standard deviation.
fn decimals_for(sd: f64) -> usize {
    if sd > 0.0 { (2.0 - sd.log10().floor()).clamp(0.0, 9.0) as usize } else { 3 }
}
