//! The low charts under a main picture: one number a step, for the run and for any pinned one.

use crate::film::{Extent, Frame};
use crate::model::Proposal;
use crate::plot::draw::{Axis, Chart, ChartSpec, Glyph, Key, Pen};
use crate::plot::{Sheet, Shot};
use crate::text::{amount, brief, count, fixed, percent};

/// Draws `value` of each run's frames, and tells it under the pointer.
fn draw_runs(
    shot: &Shot,
    chart: &mut Chart,
    value: impl Fn(&Shot, usize) -> Option<f64>,
    say: impl Fn(&Shot, usize) -> String,
) {
    for run in shot.each_run() {
        chart.leading_line(&run.series(|frame| value(&run, frame)), run.colour(chart.theme));
    }
    if let Some(frame) = shot.hovered_frame(chart) {
        let lines = shot
            .each_run()
            .filter(|run| run.past().contains(&frame))
            .map(|run| format!("\n{}", run.title(&say(&run, frame))));
        chart.tell_at(shot.time_of(frame), shot.frame_name(frame) + &lines.collect::<String>());
    }
}

fn with_run_keys(shot: &Shot, sheet: &Sheet, spec: ChartSpec) -> ChartSpec {
    let key = |colour, label| shot.other.map(|_| Key::line(Pen::solid(colour, 2.0), label));
    spec.key(key(sheet.theme.pinned, "pinned")).key(key(sheet.theme.estimate, "current"))
}

fn frame_of<'a>(run: &Shot<'a>, frame: usize) -> &'a Frame {
    &run.take.film.frames[frame]
}

fn most_particles(shot: &Shot) -> f64 {
    shot.each_run().map(|run| run.take.problem.filter_settings().particles.most()).max().unwrap_or(2) as f64
}

pub fn draw_ess(shot: &Shot, sheet: &mut Sheet) {
    let (threshold, theme) = (shot.take.problem.filter_settings().ess_threshold, sheet.theme);
    let threshold_pen = (0.0 < threshold && threshold < 1.0).then(|| Pen::dashed(theme.muted, 1.0));
    let looks_ahead = shot.each_run().any(|run| run.take.problem.guided().proposal == Proposal::FullyAdapted);
    let title = if looks_ahead { "ESS / N, after any look-ahead" } else { "Effective sample size / N" };
    let spec = ChartSpec::new(title, shot.time_axis(), Axis::percent(1.0));
    let mut chart = with_run_keys(shot, sheet, spec)
        .key(if threshold > 0.0 {
            Key::glyph(Glyph::Up, theme.estimate.faded(0.7), "resampled")
        } else {
            Key::note("never resampled")
        })
        .key(threshold_pen.map(|pen| Key::line(pen, "threshold")))
        .draw(sheet);
    threshold_pen.into_iter().for_each(|pen| chart.level(threshold, pen));
    let radius = (0.3 * super::cloud::column_width(shot, &chart)).clamp(1.0, 3.0);
    let marks: Vec<_> = shot
        .past()
        .filter(|&frame| frame_of(shot, frame).resampled)
        .map(|frame| (chart.across(shot.time_of(frame)), chart.area.bottom - radius))
        .collect();
    chart.sheet.glyphs(Glyph::Up, theme.estimate.faded(0.7), marks.into_iter().map(|at| (at, radius)));
    let share =
        |run: &Shot, frame| frame_of(run, frame).ess_at_resampling() / frame_of(run, frame).count as f64;
    let say = |run: &Shot, frame| {
        format!(
            "ESS {}, or {} of N",
            amount(frame_of(run, frame).ess_at_resampling()),
            percent(share(run, frame))
        )
    };
    draw_runs(shot, &mut chart, |run, frame| Some(share(run, frame)), say);
}

pub fn draw_likelihood(shot: &Shot, sheet: &mut Sheet) {
    let has_exact = shot.each_run().all(|run| !run.take.exact().is_empty());
    let exact =
        |run: &Shot, frame: usize| run.take.exact().get(frame).map(|exact| exact.moments.log_likelihood);
    let value = |run: &Shot, frame| {
        frame_of(run, frame).log_likelihood - exact(run, frame).filter(|_| has_exact).unwrap_or(0.0)
    };
    let all = Extent::of(
        shot.each_run().flat_map(|run| (0..run.take.film.frames.len()).map(move |frame| value(&run, frame))),
    )
    .including([0.0]);
    let (title, extent) = match has_exact {
        true => ("Error of the log-likelihood", crate::plot::draw::symmetric(all.high.max(-all.low))),
        false => ("Log-likelihood estimate", all.padded(0.05)),
    };
    let exact_pen = Pen::solid(sheet.theme.ink, 1.0);
    let spec = ChartSpec::new(title, shot.time_axis(), Axis::linear(extent, ""));
    let mut chart =
        with_run_keys(shot, sheet, spec).key(has_exact.then(|| Key::line(exact_pen, "exact"))).draw(sheet);
    if has_exact {
        chart.level(0.0, exact_pen);
    }
    let say = |run: &Shot, frame| {
        let exact = exact(run, frame).map(|exact| format!(", exact {}", fixed(exact, 3))).unwrap_or_default();
        format!("estimate {}{exact}", fixed(frame_of(run, frame).log_likelihood, 3))
    };
    draw_runs(shot, &mut chart, |run, frame| Some(value(run, frame)), say);
}

pub fn draw_weight_variance(shot: &Shot, sheet: &mut Sheet) {
    const LEAST: f64 = 0.01;
    let ceiling_pen = Pen::dashed(sheet.theme.muted, 1.0);
    let spec = ChartSpec::new(
        "Variance of the weights N·W",
        shot.time_axis(),
        Axis::log(Extent::new(LEAST, 2.0 * most_particles(shot)), ""),
    );
    let mut chart =
        with_run_keys(shot, sheet, spec).key(Key::line(ceiling_pen, "one particle has it all")).draw(sheet);
    chart.level(most_particles(shot) - 1.0, ceiling_pen);
    let variance = |run: &Shot, frame| frame_of(run, frame).weight_variance();
    draw_runs(
        shot,
        &mut chart,
        |run, frame| Some(variance(run, frame).max(LEAST)),
        |run, frame| format!("variance {}", brief(variance(run, frame))),
    );
}

pub fn draw_eves(shot: &Shot, sheet: &mut Sheet) {
    let spec = ChartSpec::new(
        "Eves with descendants",
        shot.time_axis(),
        Axis::log(Extent::new(0.8, 1.3 * most_particles(shot)), ""),
    );
    let mut chart = with_run_keys(shot, sheet, spec).draw(sheet);
    let eves = |run: &Shot, frame| frame_of(run, frame).eves;
    draw_runs(
        shot,
        &mut chart,
        |run, frame| Some(eves(run, frame) as f64),
        |run, frame| format!("{} left", count(eves(run, frame))),
    );
}
