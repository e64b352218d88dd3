//! How the multilevel filter is doing.

use super::{Report, Table, decimals_for};
use crate::film::SignedFrame;
use crate::numeric::root_mean_square;
use crate::plot::Shot;
use crate::text::{brief, fixed, percent};

/// Dividing by a net mass below this magnifies the Monte Carlo error more than tenfold.
const LOW_NET_MASS: f64 = 0.1;

pub fn report(shot: &Shot) -> Option<Report> {
    let (frame, frames) = (shot.signed_frame()?, &shot.take.film.signed[..=shot.moment().frame]);
    let estimates = frame.estimates;
    let show = |mean: Option<f64>| fixed(mean.unwrap_or(f64::NAN), decimals_for(shot.axes.narrow_sd));
    let line = |table: Table, label, mean: fn(&SignedFrame) -> Option<f64>| {
        let errors = frames
            .iter()
            .zip(shot.take.exact())
            .filter_map(|(frame, exact)| Some(mean(frame)? - exact.moments.mean[0]));
        table.row(label, [show(mean(frame)), brief(root_mean_square(errors))])
    };
    let mut table = Table::new(&[&format!("At t = {}", frame.step), "mean", "RMSE so far"]);
    table = table.row("Exact", [show(shot.exact_now().map(|exact| exact.moments.mean[0]))]);
    table = line(table, "Multilevel", |frame| frame.estimates.mean);
    table = line(table, "After resampling", |frame| frame.estimates.mean_after_resampling);
    table = line(table, "Level 0 alone", |frame| frame.coarse_mean);

    let caption = format!(
        "At t = {}, {} of the weight is negative, leaving a net mass of {}. Resampling by size leaves {} of the particles negative.",
        frame.step,
        percent(0.5 * (1.0 - estimates.net_mass)),
        fixed(estimates.net_mass, 2),
        percent(estimates.negative_fraction)
    );
    let warning = match frames.iter().find(|frame| frame.estimates.has_collapsed()) {
        Some(first) => Some(format!("The net mass fell to zero or below at t = {}. The estimates divide by it, so they cannot be trusted from there on.", first.step)),
        None => (estimates.net_mass < LOW_NET_MASS).then(|| "The net mass is near zero. The estimates divide by it, so their errors are greatly magnified.".to_owned()),
    };
    Some(Report { caption, warning, tables: vec![table], ..Report::default() })
}
