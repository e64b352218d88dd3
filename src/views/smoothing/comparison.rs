//! The picture that compares the filter with the smoother.

use super::timeline::Timeline;
use crate::display::draw_band;
use crate::jobs::{Track, TrackPoint};
use chart::{DisplayList, Key, Pen};
use numbers::text::brief;

pub fn interval(track_point: TrackPoint) -> String {
    let [low, high] = track_point.band.map(brief);
    format!("{} ({low} to {high})", brief(track_point.mean))
}

/// `source` says where the two tracks came from.
pub fn draw(
    timeline: &Timeline,
    display: &mut DisplayList,
    [filter, smoother]: [&Track; 2],
    source: &str,
    now: usize,
) {
    let pens = [Pen::solid(display.theme.rival, 2.0), Pen::solid(display.theme.estimate, 2.6)];
    let keys =
        [Key::line(pens[0], "known at the time (filter)"), Key::line(pens[1], "in hindsight (smoother)")];
    let mut chart = timeline.open(display, "Filter and smoother", keys.into(), Some(source));
    draw_band(&mut chart, filter, pens[0], 0.17);
    draw_band(&mut chart, smoother, pens[1], 0.24);
    chart.vertical_line(now as f64, Pen::dashed(chart.theme.muted, 1.0));
    timeline.finish(&mut chart, &|step| {
        Some(format!("filter {}\nsmoother {}", interval(filter.at(step)?), interval(smoother.at(step)?)))
    });
}
