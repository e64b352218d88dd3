//! The bars v_{p,n} of one run, with the exact values drawn in.

use crate::film::Extent;
use crate::numeric::largest;
use crate::plot::draw::{Axis, Chart, ChartSpec, Glyph, Key, Pen};
use crate::plot::panels::cloud::column_width;
use crate::plot::{Focus, Sheet, Shot, Target};

use crate::text::{NO_NUMBER, brief};

/// The greatest of something over the exact terms at every frame, or failing those over the estimated ones.
pub fn greatest(shot: &Shot, measure: impl Fn(&Shot, &[f64]) -> f64) -> f64 {
    greatest_from(shot, 0, measure).unwrap_or(1.0)
}

fn greatest_from(shot: &Shot, first: usize, measure: impl Fn(&Shot, &[f64]) -> f64) -> Option<f64> {
    let of_run = |run: Shot| {
        let frames = first..run.schedule().frames();
        let exact: Vec<f64> =
            frames.clone().filter_map(|frame| Some(measure(&run, run.exact_terms_at(frame)?))).collect();
        let estimated = || {
            frames.filter_map(|frame| Some(measure(&run, &run.estimate_at(frame)?.terms))).collect::<Vec<_>>()
        };
        largest(&if exact.is_empty() { estimated() } else { exact })
    };
    Some(largest(&shot.each_run().map(of_run).collect::<Vec<_>>())).filter(|&most| most > 1e-12)
}

/// The axis of the bars. It has room for negative ones as far as the run needs, in a few large steps.
fn bar_axis(shot: &Shot) -> Axis {
    let tallest = |_: &Shot, terms: &[f64]| largest(terms);
    let (ever, frame) = (greatest(shot, tallest), shot.moment().frame);
    // The axis holds still, unless a spike that has passed would leave every later bar too short to read.
    let spike = greatest_from(shot, frame, tallest).map(|ahead| ever / ahead).filter(|&spike| spike > 3.0);
    let zoom = spike.map_or(1.0, |spike| spike.log2().floor().exp2());
    let first = if spike.is_some() { frame } else { 0 };
    let terms = (first..shot.take.film.frames.len())
        .filter_map(|frame| shot.estimate_at(frame))
        .flat_map(|estimate| &estimate.terms);
    // Beside the tree the system is small, and its own bars matter more than the exact ones.
    let own = terms.clone().filter(|_| shot.options.focus == Focus::Tree).copied();
    let top = 1.2 * own.fold(ever / zoom, f64::max);
    let depth = terms.fold(0.0, |depth: f64, term| depth.max(-term / top));
    Axis::linear(
        Extent::new(-[0.18, 0.5].into_iter().find(|&room| room > depth).unwrap_or(1.0) * top, top),
        "v_{p,n}",
    )
}

/// A bar for each frame on the time axis. With one `chosen`, the others step back.
pub fn draw_bars(shot: &Shot, chart: &mut Chart, heights: &[f64], chosen: Option<usize>) {
    chart.level(0.0, Pen::solid(chart.theme.muted, 1.0));
    let half = (shot.schedule().stride as f64 * if column_width(shot, chart) > 4.0 { 0.38 } else { 0.5 })
        .min(30.0 / chart.unit_width());
    for (frame, &height) in heights.iter().enumerate().skip(shot.window().start) {
        let (time, opacity) =
            (shot.time_of(frame), if chosen.is_none_or(|chosen| chosen == frame) { 0.85 } else { 0.3 });
        chart.bar((time - half, 0.0), (time + half, height), chart.theme.sign(height).faded(opacity));
    }
}

pub fn draw_crosses(shot: &Shot, chart: &mut Chart, heights: &[f64]) {
    let places = heights.iter().enumerate().map(|(frame, &height)| (shot.time_of(frame), height));
    chart.glyphs(Glyph::Cross, chart.theme.ink, (0.32 * column_width(shot, chart)).clamp(1.0, 4.0), places);
}

pub fn exact_key(shot: &Shot, sheet: &Sheet) -> Option<Key> {
    shot.exact_terms_at(shot.last_frame())
        .map(|_| Key::glyph(Glyph::Cross, sheet.theme.ink, shot.exact_name()))
}

pub fn pooling_key(shot: &Shot) -> Option<Key> {
    (shot.schedule().stride > 1)
        .then(|| Key::note(format!("each bar adds up {} steps", shot.schedule().stride)))
}

pub fn generation_axis(shot: &Shot) -> Axis {
    let axis = shot.time_axis();
    if shot.take.problem.data.labels.is_some() { axis } else { axis.labelled("step p") }
}

pub fn draw_terms(shot: &Shot, sheet: &mut Sheet) {
    let (theme, frame, Some(held)) = (sheet.theme, shot.moment().frame, shot.frame()) else { return };
    let (estimate, exact) = (shot.estimate_at(frame), shot.exact_terms_at(frame));
    let last = held.step + estimate.map_or(0, |estimate| estimate.terms.len() - frame - 1);
    let title = format!("Where the variance of the {} came from, at n = {last}", shot.subject_name());
    let spec = ChartSpec::new(shot.title(&title), generation_axis(shot), bar_axis(shot))
        .key(Key::patch(theme.estimate.faded(0.85), "v_{p,n} from this one run"))
        .key(Key::patch(theme.negative.faded(0.85), "a negative estimate"))
        .key(exact_key(shot, sheet))
        .key(pooling_key(shot));
    let mut chart = spec.tall().draw(sheet);
    let chosen =
        shot.chosen_generation().filter(|_| shot.options.focus == Focus::Tree).map(|frames| frames.start);
    draw_bars(shot, &mut chart, estimate.map_or(&[], |estimate| &estimate.terms), chosen);
    draw_crosses(shot, &mut chart, exact.unwrap_or_default());
    let Some(estimate) = estimate else {
        return chart.sheet.message("The estimate is too large to hold in a number. Use more particles.");
    };
    if held.eves == 1 && estimate.terms.iter().all(|&term| term == 0.0) {
        chart.remark("one Eve is left, and every bar has collapsed to 0");
    }
    let hovered =
        chart.pointer_value().map(|(time, _)| (time / shot.schedule().stride as f64).round() as usize);
    if let Some(bar) = hovered.filter(|&bar| bar < estimate.terms.len()) {
        let exact = exact.and_then(|exact| exact.get(bar)).map_or(NO_NUMBER.to_owned(), |&term| brief(term));
        let can_choose = shot.other.is_none() && shot.schedule().stride == 1;
        chart.sheet.target = can_choose.then_some(Target::Bar(bar));
        let offer = if can_choose { "\nClick for its pairs of lineages" } else { "" };
        chart.tell_at(
            shot.time_of(bar),
            format!(
                "p = {}\nestimate {}\nexact {exact}{offer}",
                shot.time_of(bar),
                brief(estimate.terms[bar])
            ),
        );
    }
}
