//! What a shot says about variance. The pictures and the tables both read it from here.

use super::Shot;
use crate::VarianceEstimate;
use crate::numeric::NORMAL_95;
use crate::study::{Estimate, Evidence, Subject};
use crate::text::plain;
use crate::variance::allocation::over_particles;
use crate::variance::{Assessment, TestFunction, VarianceSettings};

impl<'a> Shot<'a> {
    pub fn variance(&self) -> VarianceSettings {
        self.take.problem.scene.variance.unwrap_or_default()
    }

    pub fn subject(&self) -> Subject {
        Subject::of(self.options.function(), self.take.problem)
    }

    /// "x²", or "x > 1.5".
    pub fn function_name(&self) -> String {
        match self.variance().function {
            TestFunction::Identity => "x".to_owned(),
            TestFunction::Square => "x²".to_owned(),
            TestFunction::Indicator => format!("x > {}", plain(self.variance().threshold)),
        }
    }

    /// "mean of x²", or "chance that x > 1.5".
    pub fn mean_name(&self) -> String {
        let kind =
            if self.variance().function == TestFunction::Indicator { "chance that" } else { "mean of" };
        format!("{kind} {}", self.function_name())
    }

    pub fn subject_name(&self) -> String {
        match self.subject() {
            Subject::Likelihood => "likelihood".to_owned(),
            Subject::Mean => self.mean_name(),
            Subject::Uncentred => format!("unnormalised {}", self.mean_name()),
        }
    }

    pub fn last_frame(&self) -> usize {
        self.schedule().frames() - 1
    }

    pub fn assessment_at(&self, frame: usize) -> Option<&'a Assessment> {
        self.take.film.frames.get(frame)?.assessment.as_ref()
    }

    pub fn estimate_at(&self, frame: usize) -> Option<&'a VarianceEstimate> {
        Some(self.options.function().pick(&self.assessment_at(frame)?.variance))
    }

    /// For multinomial resampling, whatever the scheme. With a threshold the generations differ, and there are none.
    pub fn exact_terms_at(&self, frame: usize) -> Option<&'a [f64]> {
        let terms = self
            .take
            .answers
            .terms
            .get(&frame)
            .filter(|_| self.take.problem.filter_settings().ess_threshold == 1.0)?;
        Some(self.options.function().pick(&terms.variance).as_slice())
    }

    /// N times the exact asymptotic variance.
    pub fn exact_total_at(&self, frame: usize) -> Option<f64> {
        self.exact_terms_at(frame).map(|terms| self.total_of(terms))
    }

    /// N times the exact asymptotic bias of the last mean.
    pub fn exact_bias(&self) -> Option<f64> {
        self.exact_terms_at(self.last_frame())?;
        Some(self.total_of(&self.take.answers.terms[&self.last_frame()].bias))
    }

    /// What to call the exact terms, which are those of multinomial resampling.
    pub fn exact_name(&self) -> &'static str {
        if self.take.problem.filter_settings().has_exact_terms() { "exact" } else { "exact, if multinomial" }
    }

    /// The mean number of particles, by which V is scaled to compare with the terms.
    pub fn mean_count(&self) -> f64 {
        self.take.problem.filter_settings().particles.mean()
    }

    /// Σ v_{p,n}/c_p, where c_p is N_p over the mean of them.
    pub fn total_of(&self, terms: &[f64]) -> f64 {
        let particles = &self.take.problem.filter_settings().particles;
        self.mean_count() * over_particles(terms, |frame| particles.at(self.schedule().step_of(frame)))
    }

    pub fn found_at(&self, frame: usize) -> Option<Estimate> {
        Some(Estimate {
            mean: self.assessment_at(frame)?.function.mean,
            log_likelihood: self.take.film.frames[frame].log_likelihood,
        })
    }

    /// Its mean may be NaN, but only when the subject is the likelihood.
    pub fn truth_at(&self, frame: usize) -> Option<Estimate> {
        let exact = self.take.exact().get(frame)?;
        let mean = exact.varied_mean.or(self.take.answers.terms.get(&frame).map(|terms| terms.mean));
        let mean = mean.or((self.subject() == Subject::Likelihood).then_some(f64::NAN))?;
        Some(Estimate { log_likelihood: exact.moments.log_likelihood, mean })
    }

    /// On the scale of the error bar.
    pub fn error_at(&self, frame: usize) -> Option<f64> {
        Some(self.subject().error_for_interval(self.found_at(frame)?, self.truth_at(frame)?))
    }

    /// Half the width of the 95% interval. A negative V gives none.
    pub fn margin_at(&self, frame: usize) -> Option<f64> {
        self.estimate_at(frame)
            .filter(|estimate| estimate.total >= 0.0)
            .map(|estimate| NORMAL_95 * estimate.total.sqrt())
    }

    /// The fixed-lag estimate of a mean's variance. Until the lag is reached it is Chan & Lai's.
    pub fn fixed_lag_at(&self, frame: usize) -> Option<f64> {
        let by_lag =
            &self.assessment_at(frame).filter(|_| self.subject() == Subject::Mean)?.function.fixed_lag;
        Some(by_lag[self.options.lag.min(by_lag.len() - 1)])
    }

    /// Only while a study is shown.
    pub fn evidence(&self) -> Evidence<'a> {
        let design = self.options.design().expect("a study is shown");
        Evidence {
            problem: self.take.problem,
            design,
            outcomes: self.outcomes,
            exact: self.truth_at(self.last_frame()),
        }
    }
}
