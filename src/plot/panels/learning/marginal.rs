//! One unknown's histogram, over its exact posterior.

use crate::film::Extent;
use crate::plot::draw::{Axis, ChartSpec, Key, Pen, Point};
use crate::plot::{Sheet, Shot};
use crate::text::brief;

const BINS: usize = 28;

pub fn draw<const AXIS: usize>(shot: &Shot, sheet: &mut Sheet) {
    let (unknown, theme, exact_pen) = (shot.unknown_on(AXIS), sheet.theme, Pen::solid(sheet.theme.ink, 1.3));
    let chain_pen = super::chain::pens(theme)[1];
    let axis = shot.parameter_axis(unknown).labelled(shot.unknown_symbol(unknown));
    let (extent, [kept, exact_chain]) = (axis.extent, shot.chains_from(shot.burn_in(), unknown));
    let outline = |sample: Vec<(f64, f64)>| {
        let per_mass = BINS as f64 / extent.span() / sample.iter().map(|(_, weight)| weight).sum::<f64>();
        let masses = extent.histogram(BINS, sample.into_iter());
        (0..BINS)
            .flat_map(|bin| {
                [bin, bin + 1]
                    .map(|edge| (extent.at(edge as f64 / BINS as f64), per_mass * f64::from(masses[bin])))
            })
            .collect::<Vec<Point>>()
    };
    let evenly = |chain: &[f64]| chain.iter().map(|&value| (value, 1.0)).collect();
    let own = outline(shot.cloud_frame().map_or_else(
        || evenly(kept),
        |frame| frame.settled.iter().map(|theta| (theta.recipe.values[unknown], theta.weight)).collect(),
    ));
    let exact = shot.take.answers.posterior.as_ref().map(|exact| exact.marginal(unknown));
    let top = 1.45 * Extent::of(exact.as_ref().unwrap_or(&own).iter().map(|point| point.1)).high;
    let mut chart =
        ChartSpec::new(
            format!("Posterior of {}", shot.unknown_symbol(unknown)),
            axis,
            Axis::from_zero(top, "density").without_ticks(),
        )
        .key(exact.as_ref().map(|_| {
            Key::line(exact_pen, if shot.cloud_frame().is_some() { "final exact" } else { "exact" })
        }))
        .key((!exact_chain.is_empty()).then(|| Key::line(chain_pen, "exact-L chain")))
        .draw(sheet);
    if kept.is_empty() && shot.chain_frame().is_some() {
        chart.remark("after the burn-in");
    }
    chart.enter("histogram", own.chunks(2).map(|edges| (0.5 * (edges[0].0 + edges[1].0), edges[0].1)));
    chart.polygon(
        own.iter().copied().chain([(extent.high, 0.0), (extent.low, 0.0)]),
        theme.estimate.faded(0.45),
    );
    chart.line(&outline(evenly(exact_chain)), chain_pen);
    chart.line(&exact.unwrap_or_default(), exact_pen);
    if let Some((value, _)) = chart.pointer_value() {
        let density = own[2 * ((extent.share_of(value) * BINS as f64) as usize).min(BINS - 1)].1;
        chart.tell_at(value, format!("Density at {}: {}", brief(value), brief(density)));
    }
}
