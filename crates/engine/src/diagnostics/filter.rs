//! What can go wrong with one run of the filter loop, and with its variance estimates.

use super::{Diagnostic, WarningKind};
use crate::Filter;
use crate::filter::{Collapses, InvalidSummary};
use crate::named::Named;
use crate::run::FilterRun;
use crate::variance::{Assessment, FEW_EVES, VarianceSettings, is_rare_event};
use numbers::text::{counted, fixed, significant};

/// Returns the warnings for the run up to `step`, the latest step that has been weighted.
pub fn of_filter(filter: &Filter, step: usize) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    if let Some(Collapses { count, first, latest, first_ess, latest_ess }) = filter.collapses() {
        if latest == step {
            found.push(collapse(step, latest_ess));
        }
        if first < step {
            let message = format!(
                "The weights collapsed at t = {first} (ESS {}){}, so later estimates may be wrong too.",
                fixed(first_ess, 1),
                match count - 1 {
                    0 => String::new(),
                    more => format!(" and at {}", counted(more, "later step")),
                }
            );
            found.push(Diagnostic::new(WarningKind::EarlierCollapse, first, message));
        }
    }
    found.extend(invalid_particles(filter.invalid()));
    found
}

pub fn collapse(step: usize, ess: f64) -> Diagnostic {
    let message = format!(
        "The weights have collapsed: the effective sample size is {}, so this estimate cannot be trusted.",
        fixed(ess, 1)
    );
    Diagnostic::new(WarningKind::Collapse, step, message)
}

pub fn invalid_particles(invalid: &InvalidSummary) -> Option<Diagnostic> {
    let (step, reason) = invalid.first.as_ref()?;
    let message = format!(
        "The model was not defined for {}% of the particles, averaged over the steps, so they got weight 0. The first case was at t = {step}: {reason}.",
        significant(100.0 * invalid.share(), 2)
    );
    Some(Diagnostic::new(WarningKind::InvalidParticles, *step, message))
}

/// `found` is `None` if the estimate overflowed.
pub fn of_variance(
    run: &FilterRun,
    settings: VarianceSettings,
    found: Option<&Assessment>,
) -> Vec<Diagnostic> {
    let (filter, step) = (&run.filter, run.filter.time().min(run.model.observations.steps() - 1));
    let Some(found) = found else {
        let message = "The variance estimate V is too large to represent. Use more particles.";
        return vec![Diagnostic::new(WarningKind::VarianceOverflow, step, message)];
    };
    let few_eves = (filter.eve_count() < FEW_EVES).then(|| {
        let cause = match filter.eve_count() {
            1 => "Only one Eve is left, so V says nothing about the error.".to_owned(),
            eves => format!("Only {eves} Eves are left, so V cannot be trusted."),
        };
        let remedy = match found.standard_error_lag {
            Some(_) => {
                "For a mean, the error bar uses the adaptive lag instead. For log Z, use more particles."
            }
            None => "Use more particles or fewer steps.",
        };
        Diagnostic::new(WarningKind::FewEves, step, format!("{cause} {remedy}"))
    });
    let rare_event = is_rare_event(settings, found.function.mean, filter.ess()).then(|| {
        let message = "Almost every particle is on one side of the threshold, so V cannot show the error of that probability. Use more particles.";
        Diagnostic::new(WarningKind::RareEvent, step, message)
    });
    let is_adaptive = run.model.model.describe().is_adaptive;
    let scheme = (!filter.is_multinomial()).then(|| filter.scheme());
    let of_quasi = run.quasi.as_ref().map(|_| {
        let message = "The theory of V needs independent random numbers. With quasi-Monte Carlo points, V may be wrong.";
        Diagnostic::new(WarningKind::OutsideTheory, 0, message)
    });
    [few_eves, rare_event, of_quasi.or(Diagnostic::outside_theory(is_adaptive, scheme))]
        .into_iter()
        .flatten()
        .collect()
}

impl Diagnostic {
    /// `scheme` is the resampling scheme, if one is used and it is not multinomial.
    #[doc(hidden)]
    pub fn outside_theory(has_adaptive_exponents: bool, scheme: Option<crate::Resampling>) -> Option<Self> {
        let message = match has_adaptive_exponents {
            true => "The exponents and the moves adapt to the particles, so V may be wrong. The theory of V needs fixed exponents.".to_owned(),
            false => format!(
                "The theory of V needs multinomial resampling. With {} resampling, V may be wrong.",
                scheme?.name()
            ),
        };
        Some(Self::new(WarningKind::OutsideTheory, 0, message))
    }
}
