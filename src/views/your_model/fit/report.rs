//! The table and the caption of a fit.

use super::FitSnapshot;
use super::panels::{PROFILE, SLICE};
use crate::display::{Report, Table};
use engine::fitting::{Curve, CurveKind, Maximum, aic};
use numbers::text::{brief, count, fixed, significant};

fn interval(Curve { interval, .. }: &Curve) -> String {
    match interval.map(|end| end.map(brief)) {
        [Some(low), Some(high)] => format!("{low} to {high}"),
        [Some(low), None] => format!("above {low}"),
        [None, Some(high)] => format!("below {high}"),
        [None, None] => "no bounds".to_owned(),
    }
}

fn table(snapshot: &FitSnapshot, maximum: &Maximum) -> Table {
    let (results, exact) = (&snapshot.results, snapshot.exact_maximum());
    let profiles: Vec<_> = (0..maximum.values.len())
        .map(|unknown| results.complete_curve(CurveKind::Profile, unknown))
        .collect();
    let has_profiles = profiles.iter().any(Option::is_some);
    let has_column = [true, exact.is_some(), has_profiles, has_profiles && exact.is_some()];
    let kept = |cells: [String; 4]| {
        cells.into_iter().zip(has_column).filter_map(|(cell, is_kept)| is_kept.then_some(cell))
    };
    let mut table = Table::new(&["Maximum likelihood"]);
    table.header.extend(kept(["estimate", "exact", "95% interval", "exact interval"].map(str::to_owned)));
    for (unknown, (&value, profile)) in maximum.values.iter().zip(&profiles).enumerate() {
        let [value, exact] = [Some(value), exact.map(|exact| exact.values[unknown])]
            .map(|value| significant(value.unwrap_or(f64::NAN), 4));
        let [own, of_exact] = [profile.as_ref(), results.exact_curve(CurveKind::Profile, unknown)]
            .map(|curve| curve.map(interval).unwrap_or_default());
        table = table.row(snapshot.label(unknown), kept([value, exact, own, of_exact]));
    }
    let (log, error) = (maximum.evaluation.log_likelihood, maximum.evaluation.error);
    let of_exact = fixed(exact.map_or(f64::NAN, |exact| exact.log_likelihood), 2);
    table.row(
        "Log-likelihood",
        kept([format!("{} ± {}", fixed(log, 2), fixed(error, 2)), of_exact, String::new(), String::new()]),
    )
}

fn caption(snapshot: &FitSnapshot, pass: usize) -> String {
    let (label, results) =
        (snapshot.axes_shown.map_or("", |(unknown, _)| snapshot.label(unknown)), &snapshot.results);
    match results.maximum() {
        _ if results.outcome().is_some_and(Result::is_err) => String::new(),
        Some(_) if snapshot.is_staged(PROFILE) && !label.is_empty() => {
            format!("At each value of {label}, the other unknowns are fitted again. The interval holds the values within about 1.92 of the top.")
        }
        Some(_) if snapshot.is_staged(SLICE) && !label.is_empty() => {
            format!("Only {label} changes along this slice. A slice can be narrower than a profile, so it gives no interval.")
        }
        Some(Maximum { values, evaluation, .. }) if values.is_empty() || pass >= snapshot.settings.iterations => format!(
            "Fresh filters estimate the log-likelihood at the end of the best search. The AIC is {}. The model's parameters change only when you use the estimates.",
            fixed(aic(evaluation.log_likelihood, values.len()), 1)
        ),
        _ => "Each particle carries its own parameters, which take random steps. Resampling keeps the particles that explain the data, and the steps shrink at each pass.".to_owned(),
    }
}

pub fn report(snapshot: &FitSnapshot, times: &[usize]) -> Report {
    let pass = times[snapshot.now.frame.min(times.len() - 1)];
    let pass = if times.len() > 1 { pass } else { snapshot.settings.iterations };
    Report {
        moment: format!("pass {} of {}", count(pass), count(snapshot.settings.iterations)),
        no_exact: snapshot.results.exact().and_then(Result::err).map(str::to_owned),
        ..Report::saying(
            caption(snapshot, pass),
            snapshot.results.maximum().map(|maximum| table(snapshot, maximum)),
        )
    }
}
