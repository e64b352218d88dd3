//! Adds a scene's `diagnostics` and `forecast` to a run and to the exact answers.

use crate::Problem;
use crate::result::{Estimates, Exact, Forecast, Marginals};
use engine::Random;
use engine::diagnostics::invalid_particles;
use engine::exact::Solution;
use engine::model::{Marginal, Quantiles};
use engine::prediction::{self, Forecaster, Member, StepCheck, exact_checks, exact_forecast};

impl Marginals {
    fn of<'a, Entry: Copy + Into<Option<Marginal>> + 'a>(rows: impl Iterator<Item = &'a Vec<Entry>>) -> Self {
        let mut table = Self::default();
        for row in rows {
            let entries = || row.iter().map(|&entry| entry.into());
            table.mean.push(entries().map(|entry| Some(entry?.mean)).collect());
            table.sd.push(entries().map(|entry| Some(entry?.sd)).collect());
            table.quantiles.push(entries().map(|entry| Some(entry?.quantiles)).collect());
        }
        table
    }
}

impl From<prediction::Forecast> for Forecast {
    fn from(forecast: prediction::Forecast) -> Self {
        Self {
            state: Marginals::of(forecast.states.iter()),
            observation: Marginals::of(forecast.observations.iter()),
        }
    }
}

/// Sets the fields that a run and the exact answers share. A field is left out if the checks do not have it.
macro_rules! set_checks {
    ($result:ident, $checks:ident) => {
        $result.conditional_log_likelihood =
            Some($checks.iter().map(|check| check.conditional_log_likelihood).collect());
        $result.quantiles = $checks
            .iter()
            .map(|check| (!check.quantiles.is_empty()).then(|| check.quantiles.clone()))
            .collect();
        $result.pit =
            $checks.iter().map(|check| (!check.pit.is_empty()).then(|| check.pit.clone())).collect();
        $result.predictive =
            $result.pit.as_ref().map(|_| Marginals::of($checks.iter().map(|check| &check.predictive)));
    };
}

impl Estimates {
    pub(crate) fn with_checks(mut self, checks: &[StepCheck]) -> Self {
        set_checks!(self, checks);
        self
    }

    /// Adds the scene's forecast, if it has one and the run has not stopped. `members` is called only then.
    pub(crate) fn with_forecast(
        self,
        problem: &Problem,
        stream: &Random,
        members: impl FnOnce() -> Vec<Member>,
    ) -> Self {
        let Some(future) = problem.future().filter(|_| self.stopped.is_none()) else { return self };
        let mut forecaster = Forecaster::new(members(), stream);
        let stopped = forecaster.finish(&future).err();
        Self { forecast: Some(forecaster.forecast.into()), stopped, ..self }
            .warn(invalid_particles(&forecaster.invalid))
    }
}

impl Exact {
    /// `solution` is the exact filter of `problem`.
    pub(crate) fn with_predictions(mut self, problem: &Problem, solution: &Solution) -> Self {
        if problem.scene.diagnostics {
            let checks = exact_checks(&problem.guided(), solution);
            set_checks!(self, checks);
        }
        self.forecast =
            problem.future().and_then(|future| exact_forecast(&*problem.model, &future)).map(Into::into);
        self
    }
}

impl Problem {
    pub(crate) fn restore_order_of_predictions(
        &self,
        quantiles: &mut Option<Vec<Vec<Quantiles>>>,
        forecast: &mut Option<Forecast>,
    ) {
        self.restore_order(quantiles.as_deref_mut().unwrap_or_default());
        if let Some(Forecast { state, .. }) = forecast {
            self.restore_order(&mut state.mean);
            self.restore_order(&mut state.sd);
            self.restore_order(&mut state.quantiles);
        }
    }
}
