//! What can go wrong with a maximum likelihood estimate.

use super::{Diagnostic, WarningKind};
use crate::fitting::{Curve, Fit, Fitted, SearchEnd};
use numbers::text::{count, fixed, plain};

/// A search that ends this far below the best one has found something else.
const MAX_SHORTFALL: f64 = 2.0;
const MAX_ERROR: f64 = 0.5;

pub fn of_fit(fit: &Fit, fitted: &Fitted) -> Vec<Diagnostic> {
    let shapes = fitted.slices.iter().filter_map(|slice| {
        let profile = fitted.profiles.iter().find(|profile| profile.unknown == slice.unknown);
        shape(fit, profile.unwrap_or(slice), profile.is_some())
    });
    let disagreement =
        lower_ends(fitted).or_else(|| higher_point(fit, fitted)).or_else(|| ridge(fit, fitted));
    let disagreement = disagreement.map(|message| Diagnostic::new(WarningKind::SearchesDisagree, 0, message));
    let error = fitted.maximum.evaluation.error;
    let noise = (error > MAX_ERROR).then(|| {
        let size =
            if error.is_finite() { format!("is {}", fixed(error, 1)) } else { "is unknown".to_owned() };
        let message =
            format!("The Monte Carlo error of the maximised log-likelihood {size}, so use more particles.");
        Diagnostic::new(WarningKind::NoisyLikelihood, 0, message)
    });
    // A run has each kind of warning once.
    let mut found: Vec<Diagnostic> = disagreement.into_iter().chain(noise).collect();
    for shape in shapes {
        match found.iter_mut().find(|earlier| earlier.kind == shape.kind) {
            Some(earlier) => earlier.message = format!("{} {}", earlier.message, shape.message),
            None => found.push(shape),
        }
    }
    found
}

/// Compares a fit's log-likelihood and its error with the exact maximum.
pub fn below_maximum(log_likelihood: f64, error: f64, maximum: f64) -> Option<Diagnostic> {
    let message = format!(
        "The fit ended {} below the exact maximum of the log-likelihood, so use more starts, iterations or particles.",
        fixed(maximum - log_likelihood, 1)
    );
    (maximum - log_likelihood > 1.0 + 3.0 * error)
        .then(|| Diagnostic::new(WarningKind::FarFromExact, 0, message))
}

fn is_lower(end: &SearchEnd, Fitted { maximum, .. }: &Fitted) -> bool {
    let error = end.evaluation.error.min(MAX_SHORTFALL).hypot(maximum.evaluation.error.min(MAX_SHORTFALL));
    end.evaluation.log_likelihood < maximum.evaluation.log_likelihood - MAX_SHORTFALL.max(3.0 * error)
}

fn lower_ends(fitted: &Fitted) -> Option<String> {
    let (all, lower) =
        (fitted.searches.len(), fitted.searches.iter().filter(|end| is_lower(end, fitted)).count());
    let advice = match all - lower {
        ..=1 => "No second search confirms the best one, so use more starts or more iterations.",
        _ => "The others agree, but the likelihood may have more than one peak.",
    };
    (lower > 0).then(|| {
        format!(
            "The searches disagree: {} of {} ended more than {MAX_SHORTFALL} below the highest log-likelihood. {advice}",
            count(lower),
            count(all)
        )
    })
}

fn higher_point(fit: &Fit, fitted: &Fitted) -> Option<String> {
    let maximum = &fitted.maximum.evaluation;
    fitted.profiles.iter().chain(&fitted.slices).find_map(|curve| {
        let gain = curve.top() - maximum.log_likelihood;
        (gain > 1.0 + 3.0 * maximum.error).then(|| {
            format!(
                "The searches did not reach the maximum: another value of {} has a log-likelihood that is higher by {}. Use more iterations or more particles.",
                fit.parameters[curve.unknown].name,
                fixed(gain, 1)
            )
        })
    })
}

/// Finds searches that are equally high, and yet far apart compared with the width of the peak.
fn ridge(fit: &Fit, fitted: &Fitted) -> Option<String> {
    let is_spread = |slice: &&Curve| {
        let curve = fitted.profiles.iter().find(|profile| profile.unknown == slice.unknown).unwrap_or(slice);
        let ends = fitted.searches.iter().map(|end| end.values[slice.unknown]);
        let [Some(low), Some(high)] = curve.interval else { return false };
        numbers::Extent::of(ends).span() > 2.0 * (high - low)
    };
    let names: Vec<&str> = fitted
        .slices
        .iter()
        .filter(is_spread)
        .map(|slice| fit.parameters[slice.unknown].name.as_str())
        .collect();
    (!names.is_empty()).then(|| {
        format!(
            "The searches reached similar likelihoods at different values of {}. The likelihood has a ridge or several peaks, so use a profile to see which values the data allow.",
            names.join(" and ")
        )
    })
}

fn shape(fit: &Fit, curve: &Curve, is_profile: bool) -> Option<Diagnostic> {
    let (parameter, what) =
        (&fit.parameters[curve.unknown], if is_profile { "profile likelihood" } else { "likelihood" });
    let name = &parameter.name;
    let (kind, message) = match curve.interval {
        [Some(_), Some(_)] => return None,
        [None, None] => (
            WarningKind::FlatProfile,
            format!("The {what} is flat in {name}, so these data do not determine it."),
        ),
        [low, _] => {
            let end = usize::from(low.is_some());
            let limit = [parameter.range.low, parameter.range.high][end];
            let motion = match limit.is_finite() {
                true => format!("approaches {}, the end of its range", plain(limit)),
                false => format!("{} without limit", ["falls", "grows"][end]),
            };
            if curve.is_highest_at(end) {
                let message = format!(
                    "The maximum is on a boundary, within the Monte Carlo error: the {what} does not fall as {name} {motion}. Intervals and the AIC are then only approximate."
                );
                (WarningKind::MaximumOnBoundary, message)
            } else {
                let side = ["low", "high"][end];
                let message = format!(
                    "The {what} falls only slightly as {name} {motion}, so the data rule out no {side} value."
                );
                (WarningKind::FlatProfile, message)
            }
        }
    };
    Some(Diagnostic::new(kind, 0, message))
}
