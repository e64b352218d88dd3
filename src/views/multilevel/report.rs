//! How the multilevel filter is doing.

use super::SignedSnapshot;
use super::recorder::SignedFrame;
use crate::display::{Report, Table, decimals_for};
use engine::Phase;
use engine::multilevel::{Cure, LOW_NET_MASS};
use numbers::root_mean_square;
use numbers::text::{brief, fixed, percent};

pub fn report(snapshot: &SignedSnapshot) -> Option<Report> {
    let (frame, frames) = (snapshot.signed_frame()?, &snapshot.frames[..=snapshot.moment().frame]);
    let estimates = frame.estimates;
    let show = |mean: Option<f64>| fixed(mean.unwrap_or(f64::NAN), decimals_for(snapshot.axes.narrow_sd));
    let line = |table: Table, label, mean: &dyn Fn(usize) -> Option<f64>| {
        let errors = (0..frames.len())
            .zip(snapshot.exact())
            .filter_map(|(frame, exact)| Some(mean(frame)? - exact.moments.mean[0]));
        table.row(label, [show(mean(frames.len() - 1)), brief(root_mean_square(errors))])
    };
    let mut table = Table::new(&[&format!("At t = {}", frame.step), "mean", "RMSE so far"]);
    table = table.row("Exact", [show(snapshot.exact_now().map(|exact| exact.moments.mean[0]))]);
    table = line(table, "Multilevel", &|frame| frames[frame].estimates.mean);
    table = line(table, "After resampling", &|frame| frames[frame].estimates.mean_after_resampling);
    table = line(table, "Level 0 alone", &|frame| snapshot.coarse_mean(frame));

    table = table.row(
        "Signed Z^{N} over Z",
        [brief(snapshot.signed_ratio(snapshot.moment().frame).unwrap_or(f64::NAN))],
    );
    if snapshot.problem.model.shortcut().is_some() {
        table =
            table.row("The exact answer takes a shortcut to this likelihood. The filters pay in full.", []);
    }
    let warning = match frames.iter().find(|frame| frame.estimates.has_collapsed()) {
        Some(first) => Some(format!("The net mass fell to zero or below at t = {}. The estimates divide by it, so they cannot be trusted from there on.", first.step)),
        None => (estimates.net_mass < LOW_NET_MASS).then(|| "The net mass is near zero. The estimates divide by it, so their errors are greatly magnified.".to_owned()),
    };
    Some(Report { caption: caption(snapshot, frame), warning, tables: vec![table], ..Report::default() })
}

fn caption(snapshot: &SignedSnapshot, SignedFrame { step, estimates, .. }: &SignedFrame) -> String {
    let negative = percent(estimates.negative_fraction);
    match (snapshot.moment().phase, snapshot.settings.cure()) {
(Phase::Moved, _) if *step == 0 => "Drew every level's particles from the initial law. All are positive.".to_owned(),
(Phase::Moved, Cure::Marginal) => format!("Drew each particle for t = {step} from the signed mixture (39), with the sign of the mixture where it landed."),
(Phase::Moved, _) => format!("Shuffled the particles, dealt them back to the levels, and moved them to t = {step}. Each keeps its sign."),
(Phase::Weighted, _) => format!("Weighted each level by its difference of likelihoods. At t = {step}, {} of the weight is negative, leaving a net mass of {}.", percent(0.5 * (1.0 - estimates.net_mass)), fixed(estimates.net_mass, 2)),
(Phase::Resampled, Cure::Cancel) => "Cancelled each negative weight against its positive neighbours, and resampled on what was left. Every child is positive.".to_owned(),
(Phase::Resampled, Cure::Marginal) => format!("Resampling by size would leave {negative} of the particles negative. The next draw, from (39), lets neighbours cancel instead."),
(Phase::Resampled, _) => format!("Resampled by the size of the weights. Children inherit their parent's sign, which leaves {negative} of the particles negative."),
}
}
