//! Two-stage allocation: the pilot's bars, the particle numbers that they give, and what is gained.

use super::bars::{draw_bars, draw_crosses, exact_key, generation_axis, pooling_key};
use crate::film::Extent;
use crate::plot::draw::{Axis, ChartSpec, Glyph, Key, Pen, Series};
use crate::plot::{Sheet, Shot};
use crate::study::allocation::NAMES;
use crate::text::{brief, count};

pub fn draw_pilot(shot: &Shot, sheet: &mut Sheet) {
    let (Some(plan), exact) =
        (shot.evidence().plan(), shot.exact_terms_at(shot.last_frame()).unwrap_or_default())
    else {
        return;
    };
    let extent = Extent::of(plan.pilot_terms.iter().chain(exact).copied()).including([0.0]).padded(0.06);
    let mut chart =
        ChartSpec::new("1. A pilot run's bars", generation_axis(shot), Axis::linear(extent, "v_{p,n}"))
            .key(Key::patch(sheet.theme.estimate.faded(0.85), "estimated"))
            .key(exact_key(shot, sheet))
            .key(pooling_key(shot))
            .draw(sheet);
    draw_bars(shot, &mut chart, &plan.pilot_terms, None);
    draw_crosses(shot, &mut chart, exact);
    tell_bar(shot, &mut chart, |bar| Some(brief(*plan.pilot_terms.get(bar)?)));
}

fn tell_bar(shot: &Shot, chart: &mut crate::plot::draw::Chart, say: impl Fn(usize) -> Option<String>) {
    let bar = chart.pointer_value().map(|(time, _)| (time / shot.schedule().stride as f64).round() as usize);
    if let Some((time, said)) = bar.and_then(|bar| Some((shot.time_of(bar), say(bar)?))) {
        chart.tell_at(time, format!("p = {time}: {said}"));
    }
}

pub fn draw_plan(shot: &Shot, sheet: &mut Sheet) {
    let (Some(plan), theme) = (shot.evidence().plan(), sheet.theme) else { return };
    let [estimated, optimal] = [Some(&plan.estimated), plan.optimal.as_ref()]
        .map(|counts| counts.into_iter().flatten().map(|&count| count as f64).collect::<Vec<_>>());
    let constant_pen = Pen::dashed(theme.rival, 1.8);
    let top = 1.06 * crate::numeric::largest(&[&estimated[..], &optimal].concat());
    let mut chart = ChartSpec::new(
        "2. Particles in proportion to their square roots",
        generation_axis(shot),
        Axis::from_zero(top, "N_{p}"),
    )
    .key(Key::line(constant_pen, NAMES[0]))
    .key(Key::patch(theme.estimate.faded(0.85), NAMES[1]))
    .key(plan.optimal.as_ref().map(|_| Key::glyph(Glyph::Cross, theme.ink, NAMES[2])))
    .draw(sheet);
    draw_bars(shot, &mut chart, &estimated, None);
    chart.level(shot.mean_count(), constant_pen);
    draw_crosses(shot, &mut chart, &optimal);
    tell_bar(shot, &mut chart, |bar| Some(count(*plan.estimated.get(bar)?) + " particles"));
}

pub fn draw_gain(shot: &Shot, sheet: &mut Sheet) {
    let (gains, theme, exact) = (
        shot.evidence().gains(),
        sheet.theme,
        shot.exact_terms_at(shot.last_frame()).map(crate::numeric::sum),
    );
    let looks = [
        (Glyph::Diamond, theme.rival, -5.0),
        (Glyph::Dot, theme.estimate, 0.0),
        (Glyph::Cross, theme.ink, 5.0),
    ];
    let series: Vec<Series> = NAMES
        .iter()
        .zip(looks)
        .take(2 + usize::from(exact.is_some()))
        .map(|(name, (glyph, colour, shift))| Series::new(name, glyph, colour, shift))
        .collect();
    let predicted = |kind: usize| {
        gains
            .iter()
            .filter_map(|rung| Some((rung.particles, exact? / rung.particles / rung.predicted[kind])))
            .collect::<Vec<_>>()
    };
    let measured = gains.iter().flat_map(|rung| rung.variances).map(|variance| variance.centre);
    let y = Axis::log_around(
        measured.chain((0..3).flat_map(predicted).map(|(_, variance)| variance)),
        "sample variance",
    );
    let mut chart = ChartSpec::new(
        "3. The variance at equal cost",
        Axis::ladder(&gains.iter().map(|rung| rung.particles).collect::<Vec<_>>(), "mean N"),
        y,
    )
    .keys(series.iter().map(|series| series.key()))
    .key(exact.map(|_| Key::note("lines: predicted")))
    .tall()
    .draw(sheet);
    for (kind, &series) in series.iter().enumerate() {
        chart.line(&predicted(kind), Pen::solid(series.colour, 1.1));
        chart.error_bars(series, 3.8, gains.iter().map(|rung| (rung.particles, rung.variances[kind])));
    }
}
