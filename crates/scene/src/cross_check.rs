//! Withholds an exact answer that a run has shown to be wrong.

use crate::result::{Estimates, Exact};
use crate::{Method, Problem};
use engine::exact::NO_SMOOTHER;
use engine::exact::cross_check::{REFUTED, REFUTED_POSTERIOR, highest_credible};
use engine::fitting::exact::{ExactMaximum, REFUTED_MAXIMUM};

impl Exact {
    /// A run whose [`Problem::unbiased_log_estimate`] is above this refutes these answers.
    #[doc(hidden)]
    pub fn highest_credible(&self) -> f64 {
        match self.maximum {
            _ if self.no_posterior.is_some() || self.no_maximum.is_some() => f64::INFINITY,
            Some(maximum) => ExactMaximum::highest_credible(maximum),
            None => highest_credible(self.log_evidence.unwrap_or(self.log_likelihood)),
        }
    }
}

impl Problem {
    /// The log of a run's unbiased estimate of the likelihood or the evidence. It is −∞ if the run has none. A fit
    /// gives a lower bound on its maximum.
    pub fn unbiased_log_estimate(&self, run: &Estimates) -> f64 {
        if let Some((log, error)) = run.log_likelihood.zip(run.log_likelihood_error) {
            return ExactMaximum::lower_bound(log, error);
        }
        // A run that was made elsewhere may be wrong, so it must not refute an exact answer.
        let is_unbiased = !matches!(self.scene.method, Method::Ekf(_) | Method::Recorded(_));
        let of_particles = run.log_likelihood.filter(|_| is_unbiased);
        run.log_evidence.or(of_particles).unwrap_or(f64::NEG_INFINITY)
    }

    /// A result's `exact` and `noExact`, from [`Self::exact`] and the highest [`Self::unbiased_log_estimate`] of its runs.
    pub fn checked_exact(
        &self,
        exact: Option<Exact>,
        highest_estimate: f64,
    ) -> (Option<Exact>, Option<String>) {
        let Some(mut exact) = exact else { return (None, self.why_no_exact(None)) };
        if highest_estimate > exact.highest_credible() {
            if exact.maximum.is_some() {
                return (None, Some(REFUTED_MAXIMUM.to_owned()));
            } else if exact.log_evidence.take().is_none() {
                return (None, Some(REFUTED.to_owned()));
            }
            (exact.posterior, exact.no_posterior) = (None, Some(REFUTED_POSTERIOR.to_owned()));
        }
        let lacks_smoother = self.scene.method.algorithm().smooths() && exact.smoothed_mean.is_none();
        exact.no_smoother = lacks_smoother.then(|| NO_SMOOTHER.to_owned());
        (Some(exact), None)
    }
}
