//! Compares models that were fitted to the same data, with the Monte Carlo error of each difference.

use super::{Maximum, aic};
use numbers::text::fixed;
use numbers::{Spread, log_mean_exp};
use serde::{Deserialize, Serialize};

/// The fewest runs of SMC² from which an evidence and its error are estimated.
pub const EVIDENCE_RUNS: usize = 4;
/// A difference within this many standard errors may be only Monte Carlo error.
const ERRORS: f64 = 2.0;
/// A difference in log-likelihood below this, or twice this in AIC, is weak evidence by convention.
const WEAK: f64 = 1.0;

crate::named_choices! {
    pub enum Criterion {
        Aic = "aic",
        Evidence = "evidence",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Score {
    pub unknowns: usize,
    /// The maximised log-likelihood, or the log evidence.
    pub log: f64,
    /// Its Monte Carlo standard error.
    pub error: f64,
    /// The increase of `log` at each step.
    pub conditional: Vec<f64>,
}

impl Score {
    pub fn of_maximum(Maximum { values, evaluation, .. }: &Maximum) -> Self {
        let (log, error, conditional) =
            (evaluation.log_likelihood, evaluation.error, evaluation.conditional.clone());
        Self { unknowns: values.len(), log, error, conditional }
    }

    /// Averages the evidences of several runs. Each run gives its log evidence after every step.
    pub fn of_evidences(unknowns: usize, runs: &[&[f64]]) -> Self {
        let at = |step: usize| {
            runs.iter().map(|run| run.get(step).copied().unwrap_or(f64::NEG_INFINITY)).collect::<Vec<_>>()
        };
        let (steps, mut earlier) = (runs.iter().map(|run| run.len()).max().unwrap_or(0), 0.0);
        let totals = (0..steps).map(|step| log_mean_exp(&at(step)));
        let conditional = totals.map(|total| total - std::mem::replace(&mut earlier, total)).collect();
        let Spread { centre, reach } = Spread::of_log_mean_exp(&at(steps.saturating_sub(1)));
        Self { unknowns, log: centre, error: reach, conditional }
    }
}

/// One model's place in a comparison. Differences are from the best model, and are not negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Standing {
    /// The AIC or the log evidence.
    pub value: f64,
    pub error: f64,
    pub difference: f64,
    pub difference_error: f64,
    pub is_within_error: bool,
}

pub struct Comparison<'a> {
    pub criterion: Criterion,
    pub scores: Vec<&'a Score>,
    pub best: usize,
}

impl<'a> Comparison<'a> {
    /// Returns `None` if there are no scores.
    pub fn new(criterion: Criterion, scores: Vec<&'a Score>) -> Option<Self> {
        let mut comparison = Self { criterion, scores, best: 0 };
        let merit = |model: &usize| -comparison.value(*model) * comparison.factor();
        comparison.best = (0..comparison.scores.len()).rev().max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
        Some(comparison)
    }

    /// How much the criterion worsens when the log-likelihood or the log evidence falls by 1.
    fn factor(&self) -> f64 {
        if self.criterion == Criterion::Aic { 2.0 } else { -1.0 }
    }

    fn value(&self, model: usize) -> f64 {
        let Score { log, unknowns, .. } = *self.scores[model];
        if self.criterion == Criterion::Aic { aic(log, unknowns) } else { log }
    }

    pub fn standing(&self, model: usize) -> Standing {
        let [error, of_best] = [model, self.best].map(|model| self.factor().abs() * self.scores[model].error);
        let difference = (self.value(model) - self.value(self.best)).abs();
        let difference_error = if model == self.best { 0.0 } else { error.hypot(of_best) };
        let is_within_error = model != self.best && difference <= ERRORS * difference_error;
        Standing { value: self.value(model), error, difference, difference_error, is_within_error }
    }

    /// Returns, at each step, how far a model's log-likelihood so far is above the best model's.
    pub fn running_difference(&self, model: usize) -> Vec<f64> {
        let steps = self.scores[model].conditional.iter().zip(&self.scores[self.best].conditional);
        let mut differences: Vec<f64> = steps.map(|(of_model, of_best)| of_model - of_best).collect();
        numbers::accumulate(&mut differences);
        differences
    }

    /// Returns the step at which a model and the best one differ most, and the model's advantage at that step.
    pub fn largest_difference(&self, model: usize) -> Option<(usize, f64)> {
        let steps = self.scores[model].conditional.iter().zip(&self.scores[self.best].conditional);
        let differences = steps.map(|(of_model, of_best)| of_model - of_best).enumerate();
        differences.filter(|_| model != self.best).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }

    /// Says in full sentences whether the best model is clearly better than the next. It is `None` for one model.
    pub fn verdict(&self, names: &[&str], step_name: impl Fn(usize) -> String) -> Option<String> {
        let others = (0..self.scores.len()).filter(|&model| model != self.best);
        let next =
            others.min_by(|&a, &b| self.standing(a).difference.total_cmp(&self.standing(b).difference))?;
        let Standing { difference, difference_error, is_within_error, .. } = self.standing(next);
        let [best_name, next_name] = [self.best, next].map(|model| names[model]);
        let quantity = if self.criterion == Criterion::Aic { "AIC" } else { "log evidence" };
        let amount = format!("{} ± {}", fixed(difference, 2), fixed(difference_error, 2));
        if is_within_error {
            return Some(format!(
                "“{best_name}” and “{next_name}” differ in {quantity} by {amount}. That is within the Monte Carlo error, so this comparison cannot choose between them."
            ));
        }
        let strength = if difference < WEAK * self.factor().abs() {
            " Such a small difference is weak evidence."
        } else {
            ""
        };
        let place = self
            .largest_difference(next)
            .map(|(step, _)| format!(" They differ most at {}.", step_name(step)));
        Some(format!(
            "“{best_name}” has the best {quantity}, by {amount} over “{next_name}”.{strength}{}",
            place.unwrap_or_default()
        ))
    }
}
