//! The step Forecast: the future from any origin, at fixed parameters and with uncertain ones.

mod panels;
mod plan;

pub use panels::PANELS;

use super::controls::add_series;
use super::options::Options;
use super::texts::write_numbers;
use super::{Analysis, Step};
use crate::display::{Controls, Edit, Group, Input, Panel, Report, Run, Table, distinct, extends};
use crate::jobs::{Job, Jobs};
use crate::runs::predictions::{Outlook, RecordForecast, RecordPosterior, SolveForecast, smc2_for};
use crate::runs::{Statistic, read_in};
use chart::{DisplayList, Handle, HandleAction, Point};
use engine::diagnostics::Diagnostic;
use engine::fitting::If2Settings;
use engine::model::{Proposal, Quantiles};
use engine::prediction::Forecast;
use engine::run::FilterSettings;
use models::parameters::Slider;
use numbers::text::{brief, count, counted, observed, percent};
use plan::{Plan, column_label, needed_columns};
use scene::{Effort, Problem, Scene};
use serde_json::json;

const ORIGIN: Handle = Handle::new("origin", HandleAction::Drag).sliding();

pub struct ForecastStep {
    run: Run,
    plan: Plan,
    outlook: Job<Vec<Outlook>>,
    exact: Job<Vec<Forecast>>,
    mixed: Option<Job<Vec<Outlook>>>,
    has_unknowns: bool,
}

pub struct ForecastSnapshot<'a> {
    base: Analysis<'a>,
    plan: &'a Plan,
    outlook: &'a Outlook,
    exact: Option<&'a Forecast>,
    /// The forecast that is mixed over the posterior of the unknowns.
    mixed: Option<&'a Forecast>,
}

extends!(ForecastSnapshot: Analysis);

impl ForecastSnapshot<'_> {
    fn horizons(&self) -> usize {
        self.outlook.forecast.states.len()
    }

    fn quantiles(&self, forecast: Option<&Forecast>, horizon: usize) -> Option<Quantiles> {
        Some(forecast?.observations.get(horizon)?[self.shown_series()].quantiles)
    }

    fn happened(&self, horizon: usize) -> Option<f64> {
        self.problem.data.observations.step(self.plan.origin + 1 + horizon).value(self.shown_series())
    }

    /// The width of the 95% interval at the last horizon.
    fn last_width(&self, forecast: Option<&Forecast>) -> Option<f64> {
        self.quantiles(forecast, self.horizons().checked_sub(1)?).map(|quantiles| quantiles[4] - quantiles[0])
    }

    fn widening(&self) -> Option<f64> {
        Some(self.last_width(self.mixed)? / self.last_width(Some(&self.outlook.forecast))?)
            .filter(|ratio| ratio.is_finite())
    }

    /// Counts the later observations that are inside their 95% intervals, and all the later observations.
    fn covered(&self) -> (usize, usize) {
        let is_inside = |horizon: usize| {
            let quantiles = self.quantiles(Some(&self.outlook.forecast), horizon)?;
            Some((quantiles[0]..=quantiles[4]).contains(&self.happened(horizon)?))
        };
        (0..self.horizons())
            .filter_map(is_inside)
            .fold((0, 0), |(inside, all), is_inside| (inside + usize::from(is_inside), all + 1))
    }

    fn table(&self) -> Table {
        let interval = |quantiles: Option<Quantiles>| {
            quantiles.map(|all| format!("{} to {}", observed(all[0]), observed(all[4])))
        };
        let own = |horizon| self.quantiles(Some(&self.outlook.forecast), horizon);
        type Cells<'a> = &'a dyn Fn(usize) -> Option<String>;
        let columns: [(&str, Cells); 5] = [
            ("median", &|horizon| Some(observed(own(horizon)?[2]))),
            ("95% interval", &|horizon| interval(own(horizon))),
            ("exact", &|horizon| interval(self.quantiles(self.exact, horizon))),
            ("with uncertain parameters", &|horizon| interval(self.quantiles(self.mixed, horizon))),
            ("happened", &|horizon| self.happened(horizon).map(observed)),
        ];
        let horizons = distinct(numbers::evenly_spaced(self.horizons(), 4));
        let columns: Vec<_> = columns
            .iter()
            .filter(|(_, cell)| horizons.iter().any(|&horizon| cell(horizon).is_some()))
            .collect();
        let header: Vec<&str> =
            ["Horizon"].into_iter().chain(columns.iter().map(|(title, _)| *title)).collect();
        horizons.iter().fold(Table::new(&header), |table, &horizon| {
            table.row(
                &counted(horizon + 1, "step"),
                columns.iter().map(|(_, cell)| cell(horizon).unwrap_or(brief(f64::NAN))),
            )
        })
    }
}

type Read = fn(&ForecastSnapshot) -> Option<f64>;

pub static STATISTICS: &[Statistic<Read>] = &[
    ("forecastWidth", brief, |snapshot| snapshot.last_width(Some(&snapshot.outlook.forecast))),
    ("forecastWidening", brief, |snapshot| snapshot.widening()),
    ("forecastCoverage", percent, |snapshot| {
        Some(snapshot.covered()).map(|(inside, all)| inside as f64 / all as f64)
    }),
];

impl ForecastStep {
    pub fn request(problem: Problem, options: &Options, settings: &If2Settings, jobs: &mut Jobs) -> Self {
        let (plan, has_unknowns) = (Plan::new(&problem, options, settings), !settings.unknowns.is_empty());
        let outlook = jobs.request(RecordForecast, &plan.scene, &settings.filter);
        let exact = jobs.request(
            SolveForecast,
            &plan.scene.unseeded(),
            &FilterSettings::plain(2, Proposal::Bootstrap),
        );
        let is_mixed = options.uncertain && has_unknowns && plan.scene.forecast.is_some();
        let mixed =
            is_mixed.then(|| jobs.request(RecordPosterior, &plan.scene, &smc2_for(&problem, settings)));
        Self {
            run: Run { problem, main: outlook.id, answers: outlook.id },
            plan,
            outlook,
            exact,
            mixed,
            has_unknowns,
        }
    }

    fn mixed<'a>(&self, jobs: &'a Jobs) -> Option<&'a Outlook> {
        jobs.recording(self.mixed.as_ref()?).first()
    }

    fn snapshot<'a>(&'a self, base: Analysis<'a>) -> Option<ForecastSnapshot<'a>> {
        let (outlook, exact) =
            (base.jobs.recording(&self.outlook).first()?, base.jobs.recording(&self.exact).first());
        let mixed = self.mixed(base.jobs).map(|outlook| &outlook.forecast);
        Some(ForecastSnapshot { base, plan: &self.plan, outlook, exact, mixed })
    }
}

impl Step for ForecastStep {
    fn run(&self) -> &Run {
        &self.run
    }

    fn pictures(&self) -> Vec<Panel> {
        PANELS.to_vec()
    }

    fn add_controls(&self, options: &Options, controls: &mut Controls) {
        let problem = &self.run.problem;
        add_series(controls, problem, options);
        let whole = |value: usize| Input::Number { value: value as f64, whole: true, slider: None };
        controls.add(Group::Tools, "options.horizon", "Steps ahead", whole(options.horizon));
        let origins = Slider::linear(0.0, (problem.steps() - 1).max(1) as f64);
        controls.add(
            Group::Method,
            "options.origin",
            "Origin of the forecast",
            Input::count(self.plan.origin, origins),
        );
        if self.has_unknowns {
            controls.add(
                Group::Tools,
                "options.uncertain",
                "Uncertain parameters",
                Input::Switch { value: options.uncertain },
            );
        }
        for name in needed_columns(problem) {
            let value = options.future.get(&name).map(|values| write_numbers(values)).unwrap_or_default();
            let input = Input::Text { value, placeholder: "1, 2, 3, …".to_owned(), is_fixed: false };
            controls.add(Group::Tools, format!("future.{name}"), column_label(&name), input);
        }
    }

    fn draw(&self, panel: &str, analysis: Analysis, display: &mut DisplayList) {
        self.snapshot(analysis).inspect(|snapshot| panels::draw_panel(panel, snapshot, display));
    }

    fn report(&self, analysis: Analysis) -> Report {
        let Some(snapshot) = self.snapshot(analysis).filter(|snapshot| snapshot.horizons() > 0) else {
            return Report::default().warn(self.plan.request.clone());
        };
        let outcome = match snapshot.covered() {
            (_, 0) => "Drag the origin back to compare a forecast with what happened.".to_owned(),
            (inside, all) => {
                format!("The 95% band holds {} of the {}.", count(inside), counted(all, "later observation"))
            }
        };
        let uncertainty = match snapshot.widening() {
            Some(ratio) => format!(
                "With uncertain parameters, the last interval is {} times as wide. That forecast is mixed over the posterior, from SMC² on the data up to the origin.",
                brief(ratio)
            ),
            None if self.mixed.is_some() && self.mixed(analysis.jobs).is_none() => {
                "SMC² is finding the posterior of the parameters…".to_owned()
            }
            None => "The fan treats the parameters in the table as known.".to_owned(),
        };
        let lacks_exact = snapshot.exact.is_none()
            && analysis.problem.scene.exact
            && analysis.jobs.progress(self.exact.id).is_finished;
        let no_exact = lacks_exact
            .then(|| "There is no exact forecast, because this model is not linear and Gaussian.".to_owned());
        Report { no_exact, ..Report::saying(format!("{outcome} {uncertainty}"), [snapshot.table()]) }
            .warn(self.plan.request.clone())
    }

    fn diagnostics(&self, analysis: Analysis) -> Vec<Diagnostic> {
        let outlooks = analysis.jobs.recording(&self.outlook).iter().chain(self.mixed(analysis.jobs));
        distinct(outlooks.flat_map(|outlook| outlook.diagnostics.clone()))
    }

    fn statistic(&self, name: &str, analysis: Analysis) -> Option<f64> {
        read_in(STATISTICS, name, &self.snapshot(analysis)?)
    }

    fn effort(&self, of_fit: Effort) -> Effort {
        if self.mixed.is_some() { of_fit } else { Effort { passes: 2.0, ..of_fit } }
    }

    fn is_long(&self) -> bool {
        self.mixed.is_some()
    }

    fn scene_of_pictures(&self) -> Option<&Scene> {
        Some(&self.plan.scene)
    }

    fn drag(&self, handle: Handle, to: Option<Point>, latest: &Problem) -> Option<Edit> {
        let origin = handle.among(ORIGIN).and(to)?.0.round().max(0.0) as usize;
        Some(Edit::option("origin", json!((origin + 1 < latest.steps()).then_some(origin))))
    }
}
