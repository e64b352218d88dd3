//! The multilevel filter's estimates over time.

use crate::film::Extent;
use crate::plot::draw::{Axis, ChartSpec, Glyph, Key, Pen, symmetric};
use crate::plot::panels::cloud::state_axis;
use crate::plot::{Sheet, Shot};
use crate::text::{brief, fixed, percent};

pub fn draw_estimate(shot: &Shot, sheet: &mut Sheet) {
    let (theme, frames) = (sheet.theme, &shot.take.film.signed);
    let (coarse_pen, exact_pen) = (Pen::dashed(theme.rival, 1.6), Pen::solid(theme.ink, 1.0));
    let mut chart = ChartSpec::new("The filter mean", shot.time_axis(), state_axis(shot, 0))
        .key(Key::line(Pen::solid(theme.estimate, 2.0), "multilevel"))
        .key(Key::line(coarse_pen, "level 0 alone"))
        .key(shot.exact_now().map(|_| Key::line(exact_pen, "exact")))
        .tall()
        .draw(sheet);
    let exact = |frame: usize| shot.take.exact().get(frame).map(|exact| exact.moments.mean[0]);
    chart.line(&shot.series(|frame| shot.take.coarse_mean(frame)), coarse_pen);
    chart.leading_line(&shot.series(|frame| frames[frame].estimates.mean), theme.estimate);
    chart.line(&shot.series(exact), exact_pen);
    if shot.take.coarse_mean(shot.moment().frame).is_some_and(|mean| !chart.y.extent.contains(mean)) {
        chart.remark("level 0 alone is off the axis");
    }
    if let Some(frame) = shot.hovered_frame(&chart) {
        let [own, coarse, exact] = [frames[frame].estimates.mean, shot.take.coarse_mean(frame), exact(frame)]
            .map(|mean| brief(mean.unwrap_or(f64::NAN)));
        chart.tell_at(
            shot.time_of(frame),
            format!("{}\nmultilevel {own}\nlevel 0 alone {coarse}\nexact {exact}", shot.frame_name(frame)),
        );
    }
}

pub fn draw_negative_share(shot: &Shot, sheet: &mut Sheet) {
    let (theme, frames) = (sheet.theme, &shot.take.film.signed);
    let limit_pen = Pen::dashed(theme.muted, 1.0);
    let top = frames.iter().fold(0.56, |top: f64, frame| top.max(frame.estimates.negative_fraction));
    let mut chart = ChartSpec::new("Negative particles", shot.time_axis(), Axis::percent(top))
        .key(Key::line(limit_pen, "no net mass"))
        .draw(sheet);
    let shares = shot.series(|frame| Some(frames[frame].estimates.negative_fraction));
    chart.band(&shot.series(|_| Some(0.0)), &shares, theme.negative.faded(0.15));
    chart.level(0.5, limit_pen);
    chart.leading_line(&shares, theme.negative);
    if let Some(frame) = shot.hovered_frame(&chart) {
        chart.tell_at(
            shot.time_of(frame),
            format!(
                "{}\n{} negative after resampling",
                shot.frame_name(frame),
                percent(frames[frame].estimates.negative_fraction)
            ),
        );
    }
}

pub fn draw_net_mass(shot: &Shot, sheet: &mut Sheet) {
    let (theme, frames) = (sheet.theme, &shot.take.film.signed);
    let extent = Extent::of(frames.iter().map(|frame| frame.estimates.net_mass)).including([-0.15, 1.0]);
    let mut chart = ChartSpec::new("Net mass Σw / Σ|w|", shot.time_axis(), Axis::linear(extent, ""))
        .key(Key::patch(theme.negative.faded(0.18), "too little to divide by"))
        .draw(sheet);
    chart.bar(
        (chart.x.extent.low, extent.low),
        (chart.x.extent.high, crate::multilevel::LOW_NET_MASS),
        theme.negative.faded(0.18),
    );
    chart.level(0.0, Pen::solid(theme.muted, 1.0));
    chart.leading_line(&shot.series(|frame| Some(frames[frame].estimates.net_mass)), theme.estimate);
    if let Some(frame) = shot.hovered_frame(&chart) {
        chart.tell_at(
            shot.time_of(frame),
            format!("{}\nnet mass {}", shot.frame_name(frame), fixed(frames[frame].estimates.net_mass, 3)),
        );
    }
}

impl Shot<'_> {
    /// The signed estimate of Z over the exact one.
    pub fn signed_ratio(&self, frame: usize) -> Option<f64> {
        let estimate = self.take.film.signed.get(frame)?.estimates.likelihood?;
        Some(estimate.sign * (estimate.log_size - self.take.exact().get(frame)?.moments.log_likelihood).exp())
    }
}

pub fn draw_likelihood(shot: &Shot, sheet: &mut Sheet) {
    if shot.take.exact().is_empty() {
        return sheet.message("There is no exact likelihood to set the estimate against.");
    }
    let (theme, exact_pen) = (sheet.theme, Pen::solid(sheet.theme.ink, 1.0));
    let reach = (0..=shot.last_frame())
        .filter_map(|frame| shot.signed_ratio(frame))
        .fold(0.0, |reach: f64, ratio| reach.max((ratio - 1.0).abs()));
    let Extent { low, high } = symmetric(reach.min(5.0));
    let mut chart = ChartSpec::new(
        "The signed likelihood estimate",
        shot.time_axis(),
        Axis::linear(Extent::new(1.0 + low, 1.0 + high), "Z^{N} / Z"),
    )
    .keys([Key::glyph(Glyph::Down, theme.negative, "negative"), Key::line(exact_pen, "exact")])
    .tall()
    .draw(sheet);
    let ratios = shot.series(|frame| shot.signed_ratio(frame));
    chart.level(1.0, exact_pen);
    chart.leading_line(&ratios, theme.estimate);
    chart.glyphs(
        Glyph::Down,
        theme.negative,
        2.2,
        ratios.iter().filter(|point| point.1 < 0.0).map(|&(time, ratio)| (time, ratio.max(1.0 + 0.98 * low))),
    );
    if let Some(frame) = shot.hovered_frame(&chart) {
        chart.tell_at(
            shot.time_of(frame),
            format!(
                "{}\nestimate over exact: {}",
                shot.frame_name(frame),
                brief(shot.signed_ratio(frame).unwrap_or(f64::NAN))
            ),
        );
    }
}
