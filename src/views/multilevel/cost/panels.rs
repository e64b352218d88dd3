//! The multilevel filter's error against its cost.

use super::CostSnapshot;
use super::design::{Contender, KINDS, Kind, OWN, PROBE, SAME_ERROR, SAME_TIME, SCALES, SHARES};
use crate::display::panels;
use chart::{Align, Axis, ChartSpec, Glyph, Key, Pen, Series, Sheet, Theme, Type};
use numbers::text::{count, counts, percent};
use numbers::{Extent, quantiles};

fn series(kind: Kind, theme: &Theme) -> Series<'static> {
    match kind {
        Kind::Multilevel => Series::new("multilevel", Glyph::Dot, theme.estimate, 0.0),
        Kind::Bootstrap => Series::new("bootstrap", Glyph::Diamond, theme.pinned, 0.0),
        Kind::LevelZero => Series::new("level 0 alone", Glyph::Up, theme.rival, 0.0),
    }
}

/// A run that has broken down may be off by any amount, and is left at the edge.
fn error_axis<'a>(contenders: impl Iterator<Item = &'a Contender<'a>>) -> Axis {
    Axis::log_around(
        contenders.flat_map(|contender| quantiles(&contender.errors, [0.0, 0.9])),
        "RMSE of the filter mean",
    )
}

pub fn draw_matched(snapshot: &CostSnapshot, sheet: &mut Sheet) {
    let (evidence, theme) = (snapshot.evidence(), sheet.theme);
    let named = [(OWN, "multilevel"), (SAME_TIME, "same time"), (SAME_ERROR, "same error")];
    let found: Vec<_> =
        named.into_iter().filter_map(|(arm, name)| Some((arm, name, evidence.contender(arm)?))).collect();
    let Some(probe) =
        evidence.contender(SAME_TIME).or(evidence.contender(PROBE)).filter(|_| !found.is_empty())
    else {
        return;
    };
    let times = Axis::log_around(
        found.iter().flat_map(|(.., contender)| [0.8, 1.5].map(|room| room * contender.milliseconds)),
        "measured time in ms",
    );
    let ideal_pen = Pen::dashed(theme.pinned, 1.0);
    let mut chart = ChartSpec::new(
        "Error against cost",
        times,
        error_axis(found.iter().map(|(.., contender)| contender)),
    )
    .keys(
        [Kind::Multilevel, Kind::Bootstrap]
            .map(|kind| Key::patch(series(kind, theme).colour.faded(0.6), series(kind, theme).name)),
    )
    .key(Key::line(ideal_pen, "1/√time"))
    .tall()
    .draw(sheet);
    chart.line(&chart.sampled(|time| probe.error * (probe.milliseconds / time).sqrt()), ideal_pen);
    for (arm, name, contender) in &found {
        // The first two share a time, so they stand to either side of it.
        let (kind, side) = if *arm == OWN { (Kind::Multilevel, -1.0) } else { (Kind::Bootstrap, 1.0) };
        let series = Series { shift: 12.0 * side, ..series(kind, theme) };
        chart.box_plot(series, contender.milliseconds, 10.0, &contender.errors);
        let (x, y) = chart.area.clamp(chart.place((contender.milliseconds, contender.error)));
        let style = Type::small(series.colour).aligned(if side < 0.0 { Align::Right } else { Align::Left });
        chart.sheet.label((x + 28.0 * side, y - 8.0), name, style.bold());
        chart.sheet.label((x + 28.0 * side, y + 8.0), &counts(contender.particles), style);
    }
}

pub fn draw_sweep(snapshot: &CostSnapshot, sheet: &mut Sheet) {
    let (splits, best, theme) =
        (snapshot.evidence().splits().collect::<Vec<_>>(), snapshot.evidence().best_split(), sheet.theme);
    let Some(own) = snapshot.evidence().contender(OWN) else { return };
    let ticks = SHARES.iter().enumerate().map(|(split, &share)| (split as f64, percent(share))).collect();
    let shares =
        Axis::linear(Extent::new(-0.6, SHARES.len() as f64 + 1.3), "time above level 0").with_ticks(ticks);
    let own_pen = Pen::dashed(theme.muted, 1.2);
    let mut chart = ChartSpec::new(
        "The same time, shared differently among the levels",
        shares,
        error_axis(splits.iter().map(|(_, split)| split).chain([&own])),
    )
    .keys(
        [Kind::Multilevel, Kind::LevelZero]
            .map(|kind| Key::patch(series(kind, theme).colour.faded(0.6), series(kind, theme).name)),
    )
    .keys([
        Key::patch(theme.estimate.faded(0.1), "best"),
        Key::line(own_pen, "median with the present split"),
    ])
    .tall()
    .draw(sheet);
    if let Some((best, _)) = best {
        chart.bar(
            (best as f64 - 0.5, chart.y.extent.low),
            (best as f64 + 0.5, chart.y.extent.high),
            theme.estimate.faded(0.1),
        );
    }
    chart.level(own.error, own_pen);
    for (split, contender) in &splits {
        let series = series(if *split == 0 { Kind::LevelZero } else { Kind::Multilevel }, theme);
        chart.box_plot(series, *split as f64, 0.22 * chart.unit_width(), &contender.errors);
    }
}

pub fn draw_scaling(snapshot: &CostSnapshot, sheet: &mut Sheet) {
    let (evidence, theme) = (snapshot.evidence(), sheet.theme);
    let arms = |kind: Kind| {
        SCALES.iter().enumerate().filter_map(move |(rung, &scale)| {
            Some((scale, evidence.contender(rung * KINDS.len() + kind as usize)?))
        })
    };
    let found = KINDS.map(|kind| arms(kind).collect::<Vec<_>>());
    let Some((scale, anchor)) = found[0].last() else { return };
    let (ideal_pen, finest) =
        (Pen::dashed(theme.muted, 1.0), snapshot.settings.particles.last().copied().unwrap_or(0));
    let mut chart = ChartSpec::new(
        "Every level scaled up together",
        Axis::ladder(&SCALES, "scale s"),
        error_axis(found.iter().flatten().map(|(_, contender)| contender)),
    )
    .keys([
        series(Kind::Multilevel, theme).key(),
        Series { name: &format!("bootstrap, N = {} s", count(finest)), ..series(Kind::Bootstrap, theme) }
            .key(),
        series(Kind::LevelZero, theme).key(),
    ])
    .key(Key::line(ideal_pen, "1/√s"))
    .tall()
    .draw(sheet);
    chart.line(&chart.sampled(|own| anchor.error * (scale / own).sqrt()), ideal_pen);
    for ((kind, arms), shift) in KINDS.into_iter().zip(&found).zip([0.0, -13.0, 13.0]) {
        let series = Series { shift, ..series(kind, theme) };
        let medians: Vec<_> = arms
            .iter()
            .map(|(scale, contender)| chart.place((*scale, contender.error)))
            .map(|(x, y)| (x + shift, y))
            .collect();
        chart.trace(&medians, Pen::solid(series.colour, 1.4));
        arms.iter().for_each(|(scale, contender)| chart.box_plot(series, *scale, 5.0, &contender.errors));
    }
}

panels! {
    CostSnapshot:
    MATCHED = "matched", Large "Error against cost", draw_matched, "The multilevel filter beside bootstrap filters of the same time and the same error";
    SWEEP = "sweep", Large "Splits", draw_sweep, "The error for each way of sharing the time among the levels";
    SCALING = "scaling", Large "Scaling", draw_scaling, "The error as every level is scaled up";
}
