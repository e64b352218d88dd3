//! The tasks that check a model against its data, and that forecast. Each sends one piece, when it has finished.

use crate::jobs::{Axes, Clock, Message, Task, Work, each_step};
use engine::diagnostics::{Diagnostic, invalid_particles, of_filter, of_smc2};
use engine::fitting::If2Settings;
use engine::inference::smc2::{Smc2, Smc2Settings};
use engine::model::{Marginal, Quantiles};
use engine::prediction::{
    Checker, Forecast, Forecaster, Member, Residuals, StepCheck, exact_checks, exact_forecast,
    members_of_smc2,
};
use engine::run::FilterSettings;
use engine::team;
use engine::{Phase, Stopped};
use scene::Problem;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::cell::OnceCell;
use std::iter::once_with;

/// The checks of one step, for the state's first component and one series.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct CheckedStep {
    pub conditional: f64,
    pub state: Option<Quantiles>,
    pub predicted: Option<Quantiles>,
    pub pit: Option<f64>,
}

impl CheckedStep {
    fn of(check: &StepCheck, series: usize) -> Self {
        Self {
            conditional: check.conditional_log_likelihood,
            state: check.quantiles.first().copied(),
            predicted: check.predictive.get(series).copied().flatten().map(|marginal| marginal.quantiles),
            pit: check.pit.get(series).copied().flatten(),
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Checks {
    /// The steps before the end of the data, or before the filter stopped.
    pub steps: Vec<CheckedStep>,
    /// The ESS at each of those steps. The exact filter has none.
    pub ess: Vec<f64>,
    pub diagnostics: Vec<Diagnostic>,
    #[serde(skip)]
    residuals: OnceCell<Residuals>,
}

impl Checks {
    pub fn log_likelihood(&self) -> f64 {
        self.steps.iter().map(|step| step.conditional).sum()
    }

    pub fn residuals(&self) -> &Residuals {
        self.residuals.get_or_init(|| Residuals::new(self.steps.iter().map(|step| step.pit).collect()))
    }
}

/// Calls `advance` once for each step, and then sends what `finish` makes of the state. If a step fails, `finish` gets
/// the reason.
fn stepwise<State: 'static, Piece: Serialize + DeserializeOwned + 'static>(
    axes: Axes,
    steps: usize,
    state: State,
    mut advance: impl FnMut(&mut State, usize) -> Result<(), Stopped> + 'static,
    mut finish: impl FnMut(State, Option<Stopped>) -> Piece + 'static,
) -> Work<Piece> {
    let mut state = Some(state);
    each_step(axes, steps, move |step| {
        let stopped = state.as_mut().and_then(|state| advance(state, step).err());
        Ok(state.take_if(|_| stopped.is_some() || step + 1 == steps).map(|state| finish(state, stopped)))
    })
}

fn explained(problem: &Problem, stopped: Option<Stopped>) -> Option<Diagnostic> {
    Some(Diagnostic::stopped(&problem.explained(&stopped?)))
}

/// Checks the series with this index.
#[derive(Serialize, Deserialize)]
pub struct RecordChecks(pub usize);

impl Task for RecordChecks {
    const NAME: &str = "checks";
    type Settings = FilterSettings;
    type Recording = Vec<Checks>;

    fn start(self, problem: Problem, settings: FilterSettings, _: Clock) -> Work<Checks> {
        let (run, mut checker) =
            (problem.start_filter(&settings, problem.stream(0)), Checker::new(&problem.stream(0)));
        stepwise(
            Axes::of_data(&problem),
            problem.steps(),
            (run, Checks::default()),
            move |(run, checks), _| {
                run.advance_to(Phase::Weighted).and_then(|()| run.moments())?;
                checks.steps.push(CheckedStep::of(&checker.check(run)?, self.0));
                checks.ess.push(run.filter.ess());
                Ok(())
            },
            move |(run, checks), stopped| {
                let of_run = of_filter(&run.filter, checks.steps.len().saturating_sub(1));
                Checks {
                    diagnostics: explained(&problem, stopped).map_or(of_run, |stop| vec![stop]),
                    ..checks
                }
            },
        )
    }
}

/// Sends the exact checks of the series with this index, or the reason why there are none.
#[derive(Serialize, Deserialize)]
pub struct SolveChecks(pub usize);

impl Task for SolveChecks {
    const NAME: &str = "exact-checks";
    type Settings = FilterSettings;
    type Recording = Vec<Result<Checks, String>>;

    fn start(self, problem: Problem, _: FilterSettings, _: Clock) -> Work<Result<Checks, String>> {
        Box::new(once_with(move || {
            let checks =
                exact_checks(&problem.guided(), &problem.scene.exact.then(|| problem.solve_exactly(None))?);
            let steps: Vec<CheckedStep> = checks.iter().map(|check| CheckedStep::of(check, self.0)).collect();
            Some(Message::Piece(match steps.is_empty() {
                true => Err(problem.why_no_exact_answer()),
                false => Ok(Checks { steps, ..Checks::default() }),
            }))
        }))
    }
}

/// A forecast, with what the run learnt of the data before it.
#[derive(Default, Serialize, Deserialize)]
pub struct Outlook {
    pub forecast: Forecast,
    /// The filter's distribution of the state's first component, at each step of the data.
    pub filtered: Vec<Quantiles>,
    /// SMC²'s log evidence after each step of the data.
    pub log_evidences: Vec<f64>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Outlook {
    /// Adds the scene's forecast, unless the run has stopped.
    fn finish(
        mut self,
        problem: &Problem,
        stopped: Option<Stopped>,
        members: impl FnOnce() -> Vec<Member>,
    ) -> Self {
        let mut stopped = stopped;
        if let Some(future) = problem.future().filter(|_| stopped.is_none()) {
            let mut forecaster = Forecaster::new(members(), &problem.stream(0));
            stopped = forecaster.finish(&future).err();
            self.diagnostics.extend(invalid_particles(&forecaster.invalid));
            self.forecast = forecaster.forecast;
        }
        self.diagnostics.extend(explained(problem, stopped));
        self
    }
}

#[derive(Serialize, Deserialize)]
pub struct RecordForecast;

impl Task for RecordForecast {
    const NAME: &str = "forecast";
    type Settings = FilterSettings;
    type Recording = Vec<Outlook>;

    fn start(self, problem: Problem, settings: FilterSettings, _: Clock) -> Work<Outlook> {
        stepwise(
            Axes::of_data(&problem),
            problem.steps(),
            (problem.start_filter(&settings, problem.stream(0)), Outlook::default()),
            |(run, outlook), _| {
                run.advance_to(Phase::Weighted).and_then(|()| run.moments())?;
                let marginal = Marginal::of_sample(run.filter.states().component(0), run.filter.weights());
                outlook.filtered.extend(marginal.map(|marginal| marginal.quantiles));
                Ok(())
            },
            move |(run, outlook), stopped| {
                let diagnostics = of_filter(&run.filter, problem.steps() - 1);
                Outlook { diagnostics, ..outlook }.finish(&problem, stopped, || {
                    vec![Member::of_filter(run.model.model.clone(), &run.filter)]
                })
            },
        )
    }
}

/// Returns the default settings of SMC² for the unknowns and the priors of a fit.
pub fn smc2_for(problem: &Problem, fit: &If2Settings) -> Smc2Settings {
    let mut settings = Smc2Settings::new(problem.priors_of(fit));
    settings.filter.proposal = fit.filter.proposal;
    settings
}

/// Runs SMC², for its evidence and for the scene's forecast, if it has one.
#[derive(Serialize, Deserialize)]
pub struct RecordPosterior;

impl Task for RecordPosterior {
    const NAME: &str = "posterior-forecast";
    type Settings = Smc2Settings;
    type Recording = Vec<Outlook>;

    fn start(self, problem: Problem, settings: Smc2Settings, _: Clock) -> Work<Outlook> {
        let sampler = team::finish(Smc2::new(
            problem.target(&settings.filter, &settings.priors),
            &settings,
            problem.stream(0),
        ));
        stepwise(
            Axes::of_data(&problem),
            problem.steps(),
            (sampler, Outlook::default()),
            |(sampler, outlook), _| {
                team::finish(sampler.observe()).and_then(|()| team::finish(sampler.rejuvenate()))?;
                outlook.log_evidences.push(sampler.log_evidence);
                Ok(())
            },
            move |(sampler, outlook), stopped| {
                let diagnostics = if stopped.is_none() { of_smc2(&sampler) } else { Vec::new() };
                Outlook { diagnostics, ..outlook }
                    .finish(&problem, stopped, || members_of_smc2(&sampler, &problem.stream(0)))
            },
        )
    }
}

#[derive(Serialize, Deserialize)]
pub struct SolveForecast;

impl Task for SolveForecast {
    const NAME: &str = "exact-forecast";
    type Settings = FilterSettings;
    type Recording = Vec<Forecast>;

    fn start(self, problem: Problem, _: FilterSettings, _: Clock) -> Work<Forecast> {
        Box::new(once_with(move || {
            exact_forecast(&*problem.model, &problem.future().filter(|_| problem.scene.exact)?)
                .map(Message::Piece)
        }))
    }
}
