//! PMMH's chain: where it is, where it has been, and how well it mixes.

use super::plane;
use crate::Phase;
use crate::film::{Extent, evenly_spaced};
use crate::inference::diagnostics::autocorrelations;
use crate::inference::pmmh::Verdict;
use crate::plot::draw::{Axis, ChartSpec, Glyph, Key, Pen, Point, Theme, blend};
use crate::plot::{Sheet, Shot};
use crate::text::{brief, briefly, count, fixed};

const MOST_DOTS: usize = 3000;
const NAMES: [&str; 2] = ["PMMH", "exact-likelihood chain"];

/// For PMMH's chain, and for the one with the exact likelihood.
pub fn pens(theme: &Theme) -> [Pen; 2] {
    [Pen::solid(theme.estimate, 1.6), Pen::solid(theme.muted.faded(0.55), 1.0)]
}

fn keys(shot: &Shot, theme: &Theme) -> impl Iterator<Item = Key> {
    pens(theme)
        .into_iter()
        .zip(NAMES)
        .take(1 + usize::from(shot.take.companion.is_some()))
        .map(|(pen, name)| Key::line(pen, name))
}

pub fn draw(shot: &Shot, sheet: &mut Sheet) {
    let (Some(frame), theme, moment, done) =
        (shot.chain_frame(), sheet.theme, shot.moment(), shot.iterations_done())
    else {
        return;
    };
    let keys = [
        Key::glyph(Glyph::Dot, theme.estimate, "kept"),
        Key::glyph(Glyph::Dot, theme.extinct, "burn-in"),
        Key::glyph(Glyph::Ring, theme.likelihood, "proposal"),
        Key::glyph(Glyph::Cross, theme.negative, "rejected"),
    ];
    let subset =
        if done > MOST_DOTS { format!(": {} of its states", count(MOST_DOTS)) } else { String::new() };
    let mut chart = plane::open(shot, sheet, &format!("The chain{subset}"), keys);
    let visited = |iteration: usize| {
        plane::point(
            shot,
            &chart,
            &shot.take.film.chain.iter().map(|chain| chain[iteration]).collect::<Vec<_>>(),
            iteration,
        )
    };
    let (burnt, kept): (Vec<usize>, Vec<usize>) =
        evenly_spaced(done, MOST_DOTS).partition(|&iteration| iteration < shot.burn_in());
    let [burnt, kept, trail] = [burnt, kept, (done.saturating_sub(12)..done).collect()]
        .map(|iterations| iterations.into_iter().map(visited).collect::<Vec<Point>>());
    let (radius, opacity) = if done > 400 { (1.7, 0.35) } else { (2.6, 0.6) };
    chart.glyphs(Glyph::Dot, theme.extinct.faded(opacity), radius, burnt);
    chart.glyphs(Glyph::Dot, theme.estimate.faded(opacity), radius, kept);
    if shot.unknowns().len() > 1 {
        chart.line(&trail, Pen::solid(theme.estimate.faded(0.5), 1.0));
    }
    plane::mark_truth(shot, &mut chart);
    let [from, to] =
        [&frame.latest.from, &frame.latest.to].map(|state| plane::point(shot, &chart, &state.values, 0));
    let towards =
        |share: f64| chart.area.clamp(chart.place((blend(from.0, to.0, share), blend(from.1, to.1, share))));
    let (decided, is_accepted) =
        (moment.through(Phase::Resampled), frame.latest.verdict == Verdict::Accepted);
    let [start, tip, current] =
        [0.0, moment.through(Phase::Moved), if is_accepted { decided } else { 0.0 }].map(towards);
    chart.trace(&[start, tip], Pen::dashed(theme.likelihood, 1.6));
    chart.sheet.glyphs(Glyph::Ring, theme.likelihood, [(tip, 7.5)]);
    chart.sheet.glyphs(Glyph::Cross, theme.negative.faded(decided), (!is_accepted).then_some((tip, 5.0)));
    chart.sheet.glyphs(Glyph::Dot, theme.paper, [(current, 7.0)]);
    chart.sheet.glyphs(Glyph::Dot, theme.estimate, [(current, 5.5)]);
    if let Some((name, state)) = chart.sheet.nearest(
        10.0,
        [(start, ("Current", &frame.latest.from)), (tip, ("Proposed", &frame.latest.to))].into_iter(),
    ) {
        chart.sheet.tip = Some(format!(
            "{name}: {}\nlog-likelihood estimate {}",
            briefly(&state.values),
            fixed(state.log_likelihood, 2)
        ));
    }
}

pub fn draw_trace<const AXIS: usize>(shot: &Shot, sheet: &mut Sheet) {
    let (Some(settings), unknown, theme) =
        (shot.take.problem.scene.method.pmmh(), shot.unknown_on(AXIS), sheet.theme)
    else {
        return;
    };
    // The axis grows in jumps, so that the first iterations can be told apart.
    let reach = std::iter::successors(Some(60), |reach| Some(reach * 4))
        .find(|&reach| reach >= shot.iterations_done())
        .unwrap_or(60)
        .min(settings.length());
    let iterations = Axis::whole_numbers(Extent::new(0.0, 1.12 * reach as f64), "iteration")
        .ticks_within(Extent::new(0.0, reach as f64));
    let burn_in_shade = theme.extinct.faded(0.18);
    let burn_in_key = (shot.burn_in() > 0).then(|| Key::patch(burn_in_shade, "burn-in"));
    let mut chart = ChartSpec::new(
        format!("Trace of {}", shot.unknown_symbol(unknown)),
        iterations,
        shot.parameter_axis(unknown).labelled(""),
    )
    .keys(keys(shot, theme).chain(burn_in_key).filter(|_| AXIS == 0))
    .draw(sheet);
    chart.bar(
        (0.0, chart.y.extent.low),
        (shot.burn_in().min(reach) as f64, chart.y.extent.high),
        burn_in_shade,
    );
    let chains = shot.chains_from(0, unknown);
    for ((chain, pen), name) in chains.into_iter().zip(pens(theme)).zip(NAMES).rev() {
        let points: Vec<Point> = evenly_spaced(chain.len(), 600)
            .map(|iteration| (iteration as f64 + 1.0, chain[iteration]))
            .collect();
        chart.named_line(name, &points, Pen { width: pen.width.min(1.2), ..pen });
    }
    if let Some(iteration) = chart
        .pointer_value()
        .map(|(iteration, _)| iteration.round() as usize)
        .filter(|iteration| (1..=chains[0].len()).contains(iteration))
    {
        chart.tell_at(
            iteration as f64,
            format!("Iteration {}: {}", count(iteration), brief(chains[0][iteration - 1])),
        );
    }
}

pub fn draw_autocorrelation(shot: &Shot, sheet: &mut Sheet) {
    const LONGEST: usize = 100;
    let (unknown, theme) = (shot.unknown_on(0), sheet.theme);
    let lags = Axis::whole_numbers(Extent::new(0.0, 1.15 * LONGEST as f64), "lag");
    let mut chart = ChartSpec::new(
        format!("Autocorrelation of {}", shot.unknown_symbol(unknown)),
        lags,
        Axis::linear(Extent::new(-0.15, 1.02), ""),
    )
    .keys(keys(shot, theme))
    .tall()
    .draw(sheet);
    chart.level(0.0, Pen::solid(theme.muted, 1.0));
    let lags = (0..10).chain((10..=LONGEST).step_by(5));
    for (chain, pen) in shot.chains_from(shot.burn_in(), unknown).into_iter().zip(pens(theme)).rev() {
        let values = autocorrelations(chain, lags.clone().filter(|lag| 3 * lag < chain.len()));
        chart.line(
            &lags.clone().map(|lag| lag as f64).zip(values).collect::<Vec<_>>(),
            Pen { width: 1.8, ..pen },
        );
    }
    if shot.iterations_done() <= shot.burn_in() {
        chart.remark("after the burn-in");
    }
}
