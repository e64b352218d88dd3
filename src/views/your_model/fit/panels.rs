//! The pictures of a fit: the swarms that climb the likelihood, their progress, and a slice or a profile.

use super::FitSnapshot;
use super::surface::{LikelihoodSurface, Span};
use crate::display::{layer, panels};
use crate::runs::fit::{PassFrame, SWARM_DOTS, SearchRecord};
use crate::views::your_model::series::exact_pen;
use chart::{Axis, Chart, ChartSpec, Colour, DisplayList, Glyph, Key, Pen, Point, Theme};
use engine::fitting::{Curve, CurveKind, CurvePoint};
use numbers::text::{brief, briefly, count, fixed};
use numbers::{Extent, NORMAL_95};

const NO_UNKNOWNS: &str = "No parameter is to be fitted. Choose some in the column “Fit” of the table.";
/// A slice or a profile shows this much log-likelihood below its top.
const DEPTH: f64 = 7.0;

fn colour_of(search: usize, theme: &Theme) -> Colour {
    [theme.estimate, theme.rival, theme.pinned, theme.truth]
        .get(search)
        .copied()
        .unwrap_or(theme.family(search as u32))
}

impl<'a> FitSnapshot<'a> {
    /// The frames of a search up to the playhead.
    fn reached(&self, search: &'a SearchRecord) -> &'a [PassFrame] {
        &search.frames[..search.frames.len().min(self.now.frame + 1)]
    }

    /// Draws each search's path and its swarm. `place` gives the point of some values of the unknowns.
    fn draw_searches(&self, chart: &mut Chart, place: &dyn Fn(&[f64]) -> Point) {
        let mut ends = Vec::new();
        for (number, search) in self.results.searches().enumerate() {
            let (frames, colour) = (self.reached(search), colour_of(number, chart.theme));
            let (Some(first), Some(now)) = (frames.first(), frames.last()) else { continue };
            let path: Vec<Point> = frames.iter().map(|frame| place(&frame.mean)).collect();
            chart.named_line(&format!("search {}", number + 1), &path, Pen::solid(colour.faded(0.55), 1.4));
            let pixels =
                |values: &[f64]| Some(chart.place(place(values))).filter(|&at| chart.area.contains(at));
            let swarm: Vec<_> =
                now.swarm.iter().filter_map(|values| pixels(values)).map(|at| (at, 2.4)).collect();
            let [start, end] = [first, now].map(|frame| pixels(&frame.mean));
            chart.display.glyphs(Glyph::Dot, colour.faded(0.4), swarm);
            chart.display.glyphs(Glyph::Ring, colour, start.map(|at| (at, 5.0)));
            chart.display.glyphs(Glyph::Dot, colour, end.map(|at| (at, 4.0)));
            ends.extend(end.map(|at| (at, (number, now))));
        }
        if let Some((number, now)) = chart.display.nearest(14.0, ends.into_iter()) {
            chart.display.tip = Some(format!(
                "Search {}, pass {}\nmean ({})",
                number + 1,
                count(now.pass),
                briefly(&now.mean)
            ));
        }
    }
}

/// Returns the height of a curve at a position, by linear interpolation.
fn height_on(curve: &[Point], x: f64) -> f64 {
    let after = curve.partition_point(|point| point.0 < x).clamp(1, curve.len() - 1);
    let [(left, low), (right, high)] = [curve[after - 1], curve[after]];
    chart::blend(low, high, (x - left) / (right - left))
}

fn draw_climb(snapshot: &FitSnapshot, display: &mut DisplayList) {
    let (theme, results) = (display.theme, &snapshot.results);
    let Some((across, up)) = snapshot.axes_shown else { return display.message(NO_UNKNOWNS) };
    let axis = |unknown: usize| Span::of_searches(results, unknown).axis(snapshot.label(unknown));
    let (pen, exact) = (Pen::solid(theme.ink.faded(0.55), 1.0), snapshot.exact_maximum());
    let surface_key = snapshot.surface.map(|LikelihoodSurface { is_exact, .. }| {
        Key::line(pen, if *is_exact { "exact log-likelihood" } else { "estimated log-likelihood" })
    });
    let curve: Vec<Point> = snapshot.surface.map_or(Vec::new(), |found| {
        found.surface.nodes[0]
            .iter()
            .copied()
            .zip(found.surface.heights.iter().copied())
            .filter(|point| point.1.is_finite())
            .collect()
    });
    let y = match up {
        Some(up) => axis(up),
        None if curve.len() > 1 => {
            Axis::linear(Extent::of(curve.iter().map(|point| point.1)).padded(0.08), "log-likelihood")
        }
        None => return,
    };
    let particles = snapshot.settings.filter.particles.largest();
    let dots =
        if particles > SWARM_DOTS { format!("{SWARM_DOTS} of each swarm") } else { "swarm".to_owned() };
    let mut chart = ChartSpec::new("The searches", axis(across), y)
        .keys([Key::glyph(Glyph::Ring, theme.muted, "start"), Key::families(dots)])
        .key(surface_key)
        .key(exact.map(|_| Key::glyph(Glyph::Cross, theme.ink, "exact maximum")))
        .draw(display);
    match (snapshot.surface, up) {
        (Some(found), Some(_)) => found.surface.draw_drops(&mut chart, pen, true),
        (Some(_), None) => chart.line(&curve, pen),
        (None, _) => chart.corner_note("computing the contours…"),
    }
    if snapshot.surface.is_some() && snapshot.settings.unknowns.len() > 2 {
        chart.corner_note("the contours hold the other unknowns at their estimates");
    }
    let place = |values: &[f64]| {
        (values[across], up.map_or_else(|| height_on(&curve, values[across]), |up| values[up]))
    };
    snapshot.draw_searches(&mut chart, &place);
    chart.glyphs(Glyph::Cross, theme.ink, 6.0, exact.map(|exact| place(&exact.values)));
}

fn draw_progress(snapshot: &FitSnapshot, display: &mut DisplayList) {
    if snapshot.axes_shown.is_none() {
        return display.message(NO_UNKNOWNS);
    }
    let (theme, exact) = (display.theme, snapshot.exact_maximum().map(|exact| exact.log_likelihood));
    let logs: Vec<f64> = snapshot
        .results
        .searches()
        .flat_map(|search| &search.frames)
        .map(|frame| frame.log_likelihood)
        .filter(|log| log.is_finite())
        .collect();
    // The first passes can be so low that they would flatten the rest.
    let [low, high] = numbers::quantiles(&logs, [0.04, 1.0]);
    let x = Axis::whole_numbers(Extent::new(0.0, 1.08 * snapshot.settings.iterations as f64), "pass");
    let y = Axis::linear(Extent::of([low, high]).including(exact).padded(0.06), "log-likelihood of the pass");
    let mut chart = ChartSpec::new(
        "Progress of the searches",
        x.ticks_within(Extent::new(0.0, snapshot.settings.iterations as f64)),
        y,
    )
    .key(Key::families("one line for each search"))
    .key(exact.map(|_| Key::line(exact_pen(theme), "exact maximum")))
    .draw(display);
    exact.into_iter().for_each(|exact| chart.level(exact, exact_pen(theme)));
    for (number, search) in snapshot.results.searches().enumerate() {
        let point = |frame: &PassFrame| {
            (
                frame.pass as f64,
                if frame.log_likelihood.is_finite() { frame.log_likelihood } else { f64::NAN },
            )
        };
        let line: Vec<Point> = snapshot.reached(search).iter().map(point).collect();
        chart.named_line(&format!("search {}", number + 1), &line, Pen::solid(colour_of(number, theme), 1.6));
    }
}

fn draw_curve(snapshot: &FitSnapshot, display: &mut DisplayList, kind: CurveKind) {
    let Some((unknown, _)) = snapshot.axes_shown else { return display.message(NO_UNKNOWNS) };
    let Some((curve, is_complete)) = snapshot.results.curve(kind, unknown) else { return };
    let (theme, exact) =
        (display.theme, snapshot.results.exact_curve(kind, unknown).filter(|_| snapshot.shows_exact()));
    let top = Extent::of(
        curve
            .points
            .iter()
            .chain(exact.iter().flat_map(|exact| &exact.points))
            .map(|point| point.log_likelihood),
    )
    .high;
    let shown: Vec<&CurvePoint> =
        curve.points.iter().filter(|point| point.log_likelihood > top - DEPTH).collect();
    let mut values = Extent::of(shown.iter().map(|point| point.value));
    // A flat curve goes on towards 0 for many powers of ten, which would leave no room for its shape.
    if values.low > 0.0 {
        values.low = values.low.max(1e-4 * values.high);
    }
    let x = Span::covering(&snapshot.results, unknown, values).axis(snapshot.label(unknown));
    let has_interval = kind == CurveKind::Profile && is_complete;
    let (pen, band) = (Pen::solid(theme.estimate, 2.2), theme.estimate.faded(0.13));
    let title = if kind == CurveKind::Profile { "Profile likelihood" } else { "Slice of the likelihood" };
    let mut chart =
        ChartSpec::new(title, x, Axis::linear(Extent::new(top - DEPTH, top + 0.6), "log-likelihood"))
            .key(Key::glyph(Glyph::Dot, theme.estimate, "estimates"))
            .key(is_complete.then(|| Key::line(pen, "smooth curve")))
            .key(has_interval.then(|| Key::patch(band, "95% interval")))
            .key(exact.map(|_| Key::line(exact_pen(theme), "exact")))
            .draw(display);
    if has_interval {
        draw_interval(&mut chart, &curve, band);
    }
    exact.into_iter().for_each(|exact| chart.line(&exact.smooth, exact_pen(theme)));
    match is_complete {
        true => chart.line(&curve.smooth, pen),
        false => chart.corner_note("adding points…"),
    }
    for &&CurvePoint { value, log_likelihood, error } in &shown {
        chart.plain_line(
            &[-1.0, 1.0].map(|side| (value, log_likelihood + side * NORMAL_95 * error.min(DEPTH))),
            Pen::solid(theme.estimate, 1.2),
        );
    }
    chart.glyphs(
        Glyph::Dot,
        theme.estimate,
        3.4,
        shown.iter().map(|point| (point.value, point.log_likelihood)),
    );
    let dots: Vec<_> =
        shown.iter().map(|point| (chart.place((point.value, point.log_likelihood)), *point)).collect();
    chart.display.tip = chart.display.nearest(14.0, dots.into_iter()).map(|point| {
        format!("At {}: {} ± {}", brief(point.value), fixed(point.log_likelihood, 2), fixed(point.error, 2))
    });
}

fn draw_interval(chart: &mut Chart, curve: &Curve, colour: Colour) {
    let (across, up) = (chart.x.extent, chart.y.extent);
    let [low, high] = [curve.interval[0].unwrap_or(across.low), curve.interval[1].unwrap_or(across.high)];
    chart.polygon([(low, up.low), (high, up.low), (high, up.high), (low, up.high)], colour);
    chart.level(curve.cutoff, Pen::solid(chart.theme.estimate.faded(0.5), 1.0));
    chart.enter("95% interval", curve.interval.iter().flatten().map(|&end| (end, curve.cutoff)));
}

panels! {
    FitSnapshot:
    CLIMB = "climb", Large "Searches", draw_climb, "The swarm of each search, on the contours of the log-likelihood", &[layer::EXACT];
    PROGRESS = "search-progress", Large "Progress", draw_progress, "The log-likelihood of each pass of each search", &[layer::EXACT];
    SLICE = "likelihood-slice", Large "Slice", |snapshot, display| draw_curve(snapshot, display, CurveKind::Slice), "The log-likelihood along one unknown, with the others at their estimates", &[layer::EXACT];
    PROFILE = "likelihood-profile", Large "Profile", |snapshot, display| draw_curve(snapshot, display, CurveKind::Profile), "The log-likelihood along one unknown, maximised over the others, with its 95% interval", &[layer::EXACT];
}
