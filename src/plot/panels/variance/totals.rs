//! One run's estimates of its whole variance, as it goes on.

use super::bars::greatest;
use crate::film::Extent;
use crate::numeric::{largest, quantiles};
use crate::plot::draw::{Axis, ChartSpec, Glyph, Key, Pen};
use crate::plot::panels::cloud::column_width;
use crate::plot::{Focus, Sheet, Shot};
use crate::study::Subject;
use crate::text::brief;
use crate::variance::LONGEST_LAG;

/// Over a long run, a few surprising steps would otherwise flatten all the rest.
fn scaled_axis(shot: &Shot) -> Axis {
    let is_long = shot.options.focus == Focus::OverTime && shot.subject() == Subject::Mean;
    let usual = |frame| {
        shot.exact_total_at(frame).or(shot.fixed_lag_at(frame).map(|variance| shot.mean_count() * variance))
    };
    let usual = || quantiles(&(0..=shot.last_frame()).filter_map(usual).collect::<Vec<_>>(), [0.9])[0];
    let top = is_long
        .then(usual)
        .filter(|usual| usual.is_normal())
        .map_or_else(|| 1.4 * greatest(shot, |run, terms| run.total_of(terms)), |usual| 2.5 * usual);
    Axis::linear(Extent::new(-0.1 * top, top), "N × variance")
}

pub fn draw_total(shot: &Shot, sheet: &mut Sheet) {
    let (theme, is_main) = (sheet.theme, shot.options.focus == Focus::OverTime);
    let has_lag = is_main && shot.subject() == Subject::Mean;
    let (exact_pen, lag_pen) = (Pen::solid(theme.ink, 1.1), Pen::solid(theme.rival, 1.8));
    let title = if is_main {
        format!("The variance of the {}, step by step", shot.subject_name())
    } else {
        "All the bars together".to_owned()
    };
    let mut chart = ChartSpec::new(shot.title(&title), shot.time_axis(), scaled_axis(shot))
        .key(Key::line(
            Pen::solid(shot.colour(theme), 2.0),
            if is_main { "N·V, from the Eves" } else { "N·V" },
        ))
        .key(has_lag.then(|| {
            Key::line(lag_pen, format!("fixed lag, from the ancestors {} steps back", shot.options.lag))
        }))
        .key(shot.exact_total_at(shot.last_frame()).map(|_| Key::line(exact_pen, shot.exact_name())))
        .tall()
        .draw(sheet);
    chart.level(0.0, Pen::solid(theme.muted, 1.0));
    let scaled = |frame| Some(shot.mean_count() * shot.estimate_at(frame)?.total);
    let lagged = |frame| Some(shot.mean_count() * shot.fixed_lag_at(frame).filter(|_| has_lag)?);
    chart.line(&shot.series(lagged), lag_pen);
    chart.leading_line(&shot.series(scaled), shot.colour(theme));
    chart.line(&shot.series(|frame| shot.exact_total_at(frame)), exact_pen);
    if let Some(last_eve) =
        shot.past().find(|&frame| shot.take.film.frames[frame].eves == 1).filter(|_| is_main)
    {
        chart.upright(shot.time_of(last_eve), Pen::dashed(theme.muted, 1.0));
        chart.remark(&format!("one Eve from t = {}", shot.time_of(last_eve)));
    }
    if let Some(frame) = shot.hovered_frame(&chart) {
        let values =
            [("N·V", scaled(frame)), ("fixed lag", lagged(frame)), ("exact", shot.exact_total_at(frame))];
        let lines: String = values
            .iter()
            .filter_map(|(name, value)| Some(format!("\n{name} {}", brief((*value)?))))
            .collect();
        chart.tell_at(shot.time_of(frame), shot.frame_name(frame) + &lines);
    }
}

pub fn draw_by_lag(shot: &Shot, sheet: &mut Sheet) {
    let (theme, frame) = (sheet.theme, shot.moment().frame);
    let Some(assessment) = shot.assessment_at(frame).filter(|_| shot.subject() == Subject::Mean) else {
        return sheet.message("Fixed lag needs a centred φ: only a mean forgets the distant past.");
    };
    let (exact, exact_pen) = (shot.exact_total_at(frame), Pen::solid(theme.ink, 1.1));
    let lags = Axis::whole_numbers(Extent::new(-2.0, 1.15 * LONGEST_LAG as f64), "lag");
    let mut chart =
        ChartSpec::new(format!("Every lag, at t = {}", shot.time_of(frame)), lags, scaled_axis(shot))
            .key(Key::glyph(Glyph::Ring, theme.rival, "chosen lag"))
            .key(exact.map(|_| Key::line(exact_pen, shot.exact_name())))
            .beside()
            .draw(sheet);
    let curve: Vec<_> = (0..)
        .zip(&assessment.function.fixed_lag)
        .map(|(lag, variance)| (f64::from(lag), shot.mean_count() * variance))
        .collect();
    exact.into_iter().for_each(|exact| chart.level(exact, exact_pen));
    chart.line(&curve, Pen::solid(theme.rival, 1.8));
    chart.glyphs(Glyph::Ring, theme.rival, 4.5, [curve[shot.options.lag.min(curve.len() - 1)]]);
    if let Some(&(lag, value)) = chart.pointer_value().and_then(|(lag, _)| curve.get(lag.round() as usize)) {
        chart.tell_at(lag, format!("lag {lag}: {}", brief(value)));
    }
}

pub fn draw_error_bars(shot: &Shot, sheet: &mut Sheet) {
    let (theme, has_exact) = (sheet.theme, shot.truth_at(shot.last_frame()).is_some());
    let error = |frame| shot.error_at(frame).filter(|error| error.is_finite()).unwrap_or(0.0);
    let reaches = (0..shot.take.film.frames.len())
        .map(|frame| error(frame).abs() + shot.margin_at(frame).unwrap_or(0.0));
    let reach = largest(&reaches.collect::<Vec<_>>());
    let name =
        if shot.subject() == Subject::Likelihood { "log-likelihood".to_owned() } else { shot.subject_name() };
    let title = if has_exact { format!("Error of the {name}") } else { format!("Error bars on the {name}") };
    let exact_pen = Pen::solid(theme.ink, 1.0);
    let mut chart = ChartSpec::new(
        shot.title(&title),
        shot.time_axis(),
        Axis::linear(Extent::new(-reach, reach).padded(0.05), ""),
    )
    .key(Key::glyph(Glyph::Dot, theme.estimate, "estimate ± 1.96 √V"))
    .key(has_exact.then(|| Key::glyph(Glyph::Down, theme.negative, "misses the exact value")))
    .key(has_exact.then(|| Key::line(exact_pen, "exact")))
    .draw(sheet);
    let column = column_width(shot, &chart);
    let misses = |frame: usize| {
        has_exact && shot.margin_at(frame).is_none_or(|margin| error(frame).abs() > margin + 1e-9)
    };
    chart.enter(
        "1.96 √V",
        shot.past().filter_map(|frame| Some((shot.time_of(frame), shot.margin_at(frame)?))),
    );
    for (glyph, colour, is_miss) in [(Glyph::Dot, theme.estimate, false), (Glyph::Down, theme.negative, true)]
    {
        let frames = shot.past().filter(|&frame| misses(frame) == is_miss);
        let ends = |frame| {
            [-1.0, 1.0]
                .map(|side| {
                    chart.place((
                        shot.time_of(frame),
                        error(frame) + side * shot.margin_at(frame).unwrap_or(0.0),
                    ))
                })
                .to_vec()
        };
        let bars = frames
            .clone()
            .map(ends)
            .filter(|ends| ends.iter().all(|&end| chart.area.contains(end)))
            .collect();
        chart.sheet.lines(bars, Pen::solid(colour.faded(0.5), (0.25 * column).clamp(0.6, 2.0)));
        chart.glyphs(
            glyph,
            colour,
            (0.25 * column).clamp(0.8, 3.0),
            frames.map(|frame| (shot.time_of(frame), error(frame))),
        );
    }
    if has_exact {
        chart.level(0.0, exact_pen);
    }
    if let Some(frame) = shot.hovered_frame(&chart) {
        let margin = shot.margin_at(frame).map_or("V is negative: no error bar".to_owned(), |margin| {
            format!("error bar ± {}", brief(margin))
        });
        let error = if has_exact { format!("error {}\n", brief(error(frame))) } else { String::new() };
        chart.tell_at(shot.time_of(frame), format!("{}\n{error}{margin}", shot.frame_name(frame)));
    }
}
