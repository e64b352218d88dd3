//! The sweep's picture: a line for each value of the second setting, over a dot for each run.

use super::factor::Factor;
use super::tally::Tally;
use super::view::Sweep;
use chart::{
    Axis, Chart, ChartSpec, Colour, DisplayList, Glyph, Handle, HandleAction, Key, Pen, Point, Theme,
};
use numbers::{Extent, Spread, golden_ratio_point};

/// The handle of one run. Its place is a condition and a replicate.
pub const RUN: Handle = Handle::new("sweep-run", HandleAction::Click);
/// The most runs that are drawn at each point, over all the lines.
const MAX_DOTS: usize = 60;

/// Returns a line's colour and glyph. Lines differ in shape as well as in colour.
fn look_of(line: usize, theme: &Theme) -> (Colour, Glyph) {
    let colour = [theme.estimate, theme.rival, theme.pinned, theme.truth].get(line).copied();
    (
        colour.unwrap_or(theme.family(line as u32)),
        [Glyph::Dot, Glyph::Diamond, Glyph::Up, Glyph::Down][line % 4],
    )
}

pub fn axis_of(factor: &Factor) -> Axis {
    let places = || (0..factor.values.len()).map(|index| factor.place(index));
    let (Extent { low, high }, label) = (Extent::of(places()), factor.label.as_str());
    let Some(scale) = factor.scale else {
        let ticks = places().zip(factor.names.iter().cloned()).collect();
        return Axis::linear(Extent::new(low - 0.5, high + 0.5), "").with_ticks(ticks);
    };
    // The axis is extended to leave room for its label after the ticks.
    let room = 0.04 + 0.009 * label.chars().count() as f64;
    let axis = if scale.is_log && high > low {
        Axis::log(Extent::new(low * (low / high).powf(0.04), high * (high / low).powf(room)), label)
    } else {
        let padded = Extent::new(low, high).padded(0.04);
        (if scale.is_whole { Axis::whole_numbers } else { Axis::linear })(
            Extent::new(padded.low, padded.at(1.0 + room - 0.04)),
            label,
        )
    };
    axis.ticks_within(Extent::new(low, high).padded(1e-9))
}

/// Returns the vertical axis, which is logarithmic if the means span more than a factor of six.
fn up(sweep: &Sweep, tallies: &[Tally], dots: usize) -> Axis {
    let summaries = || tallies.iter().filter_map(|tally| tally.summary(sweep.measure));
    let means = Extent::of(summaries().map(|summary| summary.centre));
    let runs = tallies.iter().flat_map(|tally| tally.runs.iter().take(dots)).map(|&(_, value)| value);
    let all = means.including(
        runs.chain(tallies.iter().filter_map(Tally::exact))
            .chain(summaries().map(|summary| summary.centre + summary.reach)),
    );
    if sweep.is_share() {
        Axis::percent(1.05 * all.high)
    } else if means.low > 0.0 && means.high > 6.0 * means.low {
        Axis::log(Extent::new(all.low.max(0.2 * means.low) / 1.25, all.high * 1.25), "")
    } else if all.low >= 0.0 && all.low < 0.6 * all.high {
        Axis::from_zero(1.05 * all.high, "")
    } else {
        Axis::linear(all.padded(0.06), "")
    }
}

pub fn draw(sweep: &Sweep, tallies: &[Tally], display: &mut DisplayList) {
    if tallies
        .iter()
        .all(|tally| tally.summary(sweep.measure).is_none_or(|summary| !summary.centre.is_finite()))
    {
        return;
    }
    let (theme, count) = (display.theme, sweep.line_count());
    let dots = if sweep.measure.variance_of.is_some() { 0 } else { MAX_DOTS.div_ceil(count) };
    let name = |line: usize| sweep.lines.as_ref().map_or("estimate".to_owned(), |lines| lines.setting(line));
    let keys = (0..count).map(|line| Key::glyph(look_of(line, theme).1, look_of(line, theme).0, name(line)));
    let exact = sweep.measure.exact.filter(|_| tallies.iter().any(|tally| tally.exact().is_some()));
    let exact_pen = Pen::dashed(theme.ink, 1.6);
    let mut chart = ChartSpec::new(sweep.measure.label, axis_of(&sweep.across), up(sweep, tallies, dots))
        .keys(keys.filter(|_| count > 1 || exact.is_some()))
        .key(exact.map(|(_, label)| Key::line(exact_pen, label)))
        .key(sweep.data_note().map(Key::note))
        .draw(display);
    chart.record_axis_labels([&sweep.across.label, sweep.measure.label]);
    if sweep.across.scale.is_none() {
        chart.record_categories(&sweep.across.names);
    }
    let mut drawn: Vec<Vec<Point>> = Vec::new();
    for line in 0..count {
        let conditions = (line..tallies.len()).step_by(count);
        let curve: Vec<Point> = conditions
            .filter_map(|condition| {
                Some((sweep.across.place(condition / count), tallies[condition].exact()?))
            })
            .collect();
        if !drawn.contains(&curve) {
            let pieces = curve.iter().flat_map(|&(x, y)| [(x - 0.4, y), (x + 0.4, y), (f64::NAN, y)]);
            exact.iter().for_each(|(_, label)| chart.enter(label, curve.clone()));
            chart.plain_line(
                &if sweep.across.scale.is_some() { curve.clone() } else { pieces.collect() },
                exact_pen,
            );
            drawn.push(curve);
        }
    }
    let mut targets: Vec<(Point, Target)> =
        (0..count).flat_map(|line| draw_runs(sweep, tallies, (line, dots), &mut chart)).collect();
    let points: Vec<_> =
        (0..count).flat_map(|line| draw_line(sweep, tallies, (line, &name(line)), &mut chart)).collect();
    targets.extend(points);
    if let Some(Target { condition, replicate, tooltip }) = chart.display.nearest(12.0, targets.into_iter()) {
        chart.display.tip = Some(format!(
            "{}\n{}",
            sweep.condition_name(condition).replace(['{', '}'], ""),
            tooltip.text(sweep)
        ));
        chart.display.handle = Some(RUN.at([condition, replicate]));
    }
}

enum Tooltip {
    Run(f64),
    Summary(Spread),
}

impl Tooltip {
    fn text(&self, sweep: &Sweep) -> String {
        match *self {
            Self::Run(value) => format!("One run: {}\nClick to open it", sweep.show(value)),
            Self::Summary(summary) => {
                format!("Over the runs: {}\nClick to open a typical run", sweep.show(summary.centre))
            }
        }
    }
}

/// The run that a click would open.
struct Target {
    condition: usize,
    replicate: usize,
    tooltip: Tooltip,
}

/// Returns the position of a value. If the horizontal axis is a choice, the lines are placed side by side.
fn place(sweep: &Sweep, chart: &Chart, condition: usize, value: f64) -> Point {
    let count = sweep.line_count();
    let spacing =
        if sweep.across.scale.is_some() { 0.0 } else { (0.7 * chart.unit_width() / count as f64).min(40.0) };
    let (x, y) = chart.place((sweep.across.place(condition / count), value));
    (x + spacing * ((condition % count) as f64 - 0.5 * (count - 1) as f64), y)
}

fn draw_runs(
    sweep: &Sweep,
    tallies: &[Tally],
    (line, dots): (usize, usize),
    chart: &mut Chart,
) -> Vec<(Point, Target)> {
    let mut targets = Vec::new();
    for condition in (line..tallies.len()).step_by(sweep.line_count()) {
        for &(replicate, value) in tallies[condition].runs.iter().take(dots) {
            let (x, y) = place(sweep, chart, condition, value);
            let at = (x + 18.0 * (golden_ratio_point(replicate + 7 * line) - 0.5), y);
            targets.extend(
                chart
                    .area
                    .contains(at)
                    .then_some((at, Target { condition, replicate, tooltip: Tooltip::Run(value) })),
            );
        }
    }
    chart.display.glyphs(
        Glyph::Dot,
        look_of(line, chart.theme).0.faded(0.28),
        targets.iter().map(|&(at, _)| (at, 1.9)),
    );
    targets
}

fn draw_line(
    sweep: &Sweep,
    tallies: &[Tally],
    (line, name): (usize, &str),
    chart: &mut Chart,
) -> Vec<(Point, Target)> {
    let (count, (colour, glyph)) = (sweep.line_count(), look_of(line, chart.theme));
    let found: Vec<(usize, Spread)> = (line..tallies.len())
        .step_by(count)
        .filter_map(|condition| Some((condition, tallies[condition].summary(sweep.measure)?)))
        .collect();
    let along = |value: fn(Spread) -> f64| -> Vec<Point> {
        found
            .iter()
            .map(|&(condition, summary)| (sweep.across.place(condition / count), value(summary)))
            .collect()
    };
    chart.enter(name, along(|summary| summary.centre));
    chart.enter(&format!("{name}, ±"), along(|summary| summary.reach));
    if sweep.across.scale.is_some() {
        chart.band(
            &along(|summary| summary.centre - summary.reach),
            &along(|summary| summary.centre + summary.reach),
            colour.faded(0.17),
        );
        chart.plain_line(&along(|summary| summary.centre), Pen::solid(colour, 2.4));
    }
    let mut targets = Vec::new();
    for (condition, summary) in found {
        if sweep.across.scale.is_none() {
            let ends = [-summary.reach, summary.reach]
                .map(|reach| place(sweep, chart, condition, summary.centre + reach));
            chart.trace(&ends, Pen::solid(colour, 3.0));
        }
        let middle =
            numbers::quantiles(&tallies[condition].runs.iter().map(|run| run.1).collect::<Vec<_>>(), [0.5])
                [0];
        let typical = tallies[condition]
            .runs
            .iter()
            .min_by(|a, b| (a.1 - middle).abs().total_cmp(&(b.1 - middle).abs()));
        let target = Target {
            condition,
            replicate: typical.map_or(0, |run| run.0),
            tooltip: Tooltip::Summary(summary),
        };
        targets.push((chart.area.clamp(place(sweep, chart, condition, summary.centre)), target));
    }
    for (colour, radius) in [(chart.theme.paper, 6.0), (colour, 4.6)] {
        chart.display.glyphs(glyph, colour, targets.iter().map(|&(at, _)| (at, radius)));
    }
    targets
}
