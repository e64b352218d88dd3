//! The adaptive filter: one trial's rounds, and what many trials achieve.

use crate::views::variance::studies::StudySnapshot;
use crate::views::variance::studies::adaptive::{Achieved, Adapted};
use chart::{Axis, ChartSpec, Glyph, Key, Pen, Point, Series, Sheet, Type};
use numbers::Extent;
use numbers::text::{brief, count, plain};

const MOST_FAINT: usize = 30;

pub fn draw_rounds(snapshot: &StudySnapshot, sheet: &mut Sheet) {
    let (trials, theme, tolerance) =
        (snapshot.evidence().adapted(0).take(MOST_FAINT), sheet.theme, snapshot.options.tolerance);
    let Some(first) = trials.clone().next() else { return };
    let longest = trials.clone().max_by_key(|trial| trial.rounds.len()).unwrap_or(first);
    let counts: Vec<f64> = longest.rounds.iter().map(|round| round.particles as f64).collect();
    let exact = snapshot.exact_total_at(snapshot.last_frame());
    let y = Axis::log_around(
        first.rounds.iter().map(|round| round.variance).chain([tolerance / 4.0, 2.0 * tolerance]),
        "V",
    );
    let (floor, exact_pen) = (y.extent.low * 1.2, Pen::solid(theme.ink, 1.1));
    let mut chart = ChartSpec::new(
        "Double N until V lies between 0 and δ, then run afresh",
        Axis::ladder(&counts, "N"),
        y,
    )
    .keys([
        Key::glyph(Glyph::Dot, theme.estimate, "one trial's rounds"),
        Key::glyph(Glyph::Down, theme.negative, "V ≤ 0"),
        Key::glyph(Glyph::Diamond, theme.ink, "its fresh run"),
    ])
    .key(Key::line(Pen::solid(theme.extinct, 1.0), "other trials"))
    .key(exact.map(|_| Key::line(exact_pen, "exact σ²/N")))
    .tall()
    .draw(sheet);
    chart.bar(
        (chart.x.extent.low, chart.y.extent.low),
        (chart.x.extent.high, tolerance),
        theme.estimate.faded(0.08),
    );
    chart.level(tolerance, Pen::dashed(theme.estimate, 1.2));
    chart.sheet.text(
        (chart.area.left + 6.0, chart.down(tolerance) + 11.0),
        &format!("δ = {}", plain(tolerance)),
        Type::small(theme.estimate),
    );
    let path = |trial: &Adapted| {
        trial
            .rounds
            .iter()
            .map(|round| (round.particles as f64, round.variance.max(floor)))
            .collect::<Vec<Point>>()
    };
    trials.skip(1).for_each(|trial| chart.line(&path(trial), Pen::solid(theme.extinct.faded(0.45), 1.0)));
    exact.into_iter().for_each(|exact| chart.line(&chart.sampled(|count| exact / count), exact_pen));
    chart.line(&path(first), Pen::solid(theme.estimate, 2.0));
    for ((number, round), value) in (1..).zip(&first.rounds).zip(path(first)) {
        let ((x, y), is_positive) = (chart.area.clamp(chart.place(value)), round.variance > 0.0);
        chart.sheet.glyphs(
            if is_positive { Glyph::Dot } else { Glyph::Down },
            if is_positive { theme.estimate } else { theme.negative },
            [((x, y), 9.0)],
        );
        chart.sheet.text((x, y + 0.5), &count(number), Type::small(theme.paper).bold().centred());
        if chart.sheet.nearest(12.0, [((x, y), ())].into_iter()).is_some() {
            chart.sheet.tip = Some(format!(
                "Round {number}\nN = {}, V = {}",
                count(round.particles),
                brief(round.variance)
            ));
        }
    }
    if let (Some((_, variance)), Some(round)) = (first.last, first.rounds.last()) {
        let (x, y) = chart.place((round.particles as f64, variance.max(floor)));
        chart.sheet.glyphs(Glyph::Diamond, theme.ink, [(chart.area.clamp((x + 19.0, y)), 5.5)]);
    }
}

fn tolerance_axis(rungs: &[Achieved]) -> Axis {
    Axis::ladder(&rungs.iter().map(|rung| rung.tolerance).collect::<Vec<_>>(), "δ")
}

pub fn draw_achieved(snapshot: &StudySnapshot, sheet: &mut Sheet) {
    let (rungs, goal_pen) = (snapshot.evidence().achieved(), Pen::solid(sheet.theme.ink, 1.1));
    let series = Series::new("sample variance", Glyph::Dot, sheet.theme.estimate, 0.0);
    let y =
        Axis::log_around(rungs.iter().flat_map(|rung| [rung.tolerance, rung.variance.centre]), "variance");
    let mut chart = ChartSpec::new("What the fresh runs achieve", tolerance_axis(&rungs), y)
        .keys([series.key(), Key::line(goal_pen, "δ")])
        .tall()
        .draw(sheet);
    chart.line(&chart.sampled(|tolerance| tolerance), goal_pen);
    chart.error_bars(series, 3.8, rungs.iter().map(|rung| (rung.tolerance, rung.variance)));
}

pub fn draw_cost(snapshot: &StudySnapshot, sheet: &mut Sheet) {
    let (rungs, exact, exact_pen) = (
        snapshot.evidence().achieved(),
        snapshot.exact_total_at(snapshot.last_frame()),
        Pen::solid(sheet.theme.ink, 1.1),
    );
    let series = Series::new("mean", Glyph::Dot, sheet.theme.estimate, 0.0);
    let needed = Extent::of(
        rungs.iter().flat_map(|rung| [rung.particles.centre, exact.unwrap_or(f64::NAN) / rung.tolerance]),
    );
    let mut chart = ChartSpec::new(
        "The particles that they use",
        tolerance_axis(&rungs),
        Axis::log_around([needed.low, needed.high], "N"),
    )
    .key(series.key())
    .key(exact.map(|_| Key::line(exact_pen, "exact σ²/δ")))
    .tall()
    .draw(sheet);
    exact.into_iter().for_each(|exact| chart.line(&chart.sampled(|tolerance| exact / tolerance), exact_pen));
    chart.error_bars(series, 3.8, rungs.iter().map(|rung| (rung.tolerance, rung.particles)));
}
