//! Two-stage allocation: the pilot's bars, the particle numbers that they give, and what is gained.

use crate::views::variance::bars::{draw_bars, draw_crosses, exact_key, generation_axis, pooling_key};
use crate::views::variance::studies::StudySnapshot;
use crate::views::variance::studies::allocation::NAMES;
use chart::{Axis, Chart, ChartSpec, Glyph, Key, Pen, Series, Sheet};
use numbers::Extent;
use numbers::text::{brief, count};

pub fn draw_pilot(snapshot: &StudySnapshot, sheet: &mut Sheet) {
    let (Some(plan), exact) =
        (snapshot.evidence().plan(), snapshot.exact_terms_at(snapshot.last_frame()).unwrap_or_default())
    else {
        return;
    };
    let extent = Extent::of(plan.pilot_terms.iter().chain(exact).copied()).including([0.0]).padded(0.06);
    let mut chart =
        ChartSpec::new("A pilot run's bars", generation_axis(snapshot), Axis::linear(extent, "v_{p,n}"))
            .key(Key::patch(sheet.theme.estimate.faded(0.85), "estimated"))
            .key(exact_key(snapshot, sheet))
            .key(pooling_key(snapshot))
            .draw(sheet);
    draw_bars(snapshot, &mut chart, &plan.pilot_terms, None);
    draw_crosses(snapshot, &mut chart, exact);
    tell_bar(snapshot, &mut chart, |bar| Some(brief(*plan.pilot_terms.get(bar)?)));
}

fn tell_bar(snapshot: &StudySnapshot, chart: &mut Chart, say: impl Fn(usize) -> Option<String>) {
    let bar =
        chart.pointer_value().map(|(time, _)| (time / snapshot.schedule().stride as f64).round() as usize);
    if let Some((time, said)) = bar.and_then(|bar| Some((snapshot.time_of(bar), say(bar)?))) {
        chart.tell_at(time, format!("p = {time}: {said}"));
    }
}

pub fn draw_plan(snapshot: &StudySnapshot, sheet: &mut Sheet) {
    let (Some(plan), theme) = (snapshot.evidence().plan(), sheet.theme) else { return };
    let [estimated, optimal] = [Some(&plan.estimated), plan.optimal.as_ref()]
        .map(|counts| counts.into_iter().flatten().map(|&count| count as f64).collect::<Vec<_>>());
    let constant_pen = Pen::dashed(theme.rival, 1.8);
    let top = 1.06 * numbers::largest(&[&estimated[..], &optimal].concat());
    let mut chart = ChartSpec::new(
        "Particles in proportion to the square roots of the bars",
        generation_axis(snapshot),
        Axis::from_zero(top, "N_{p}"),
    )
    .key(Key::line(constant_pen, NAMES[0]))
    .key(Key::patch(theme.estimate.faded(0.85), NAMES[1]))
    .key(plan.optimal.as_ref().map(|_| Key::glyph(Glyph::Cross, theme.ink, NAMES[2])))
    .draw(sheet);
    draw_bars(snapshot, &mut chart, &estimated, None);
    chart.level(snapshot.mean_count(), constant_pen);
    draw_crosses(snapshot, &mut chart, &optimal);
    tell_bar(snapshot, &mut chart, |bar| Some(count(*plan.estimated.get(bar)?) + " particles"));
}

pub fn draw_gain(snapshot: &StudySnapshot, sheet: &mut Sheet) {
    let (gains, theme, exact) = (
        snapshot.evidence().gains(),
        sheet.theme,
        snapshot.exact_terms_at(snapshot.last_frame()).map(numbers::sum),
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
        "The variance at equal cost",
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
