//! A chain's current state, history and mixing.

use super::{ChainSnapshot, speed, state};
use crate::display::{Layer, Snapshot, panels};
use crate::views::parameters::inner::draw_filter;
use crate::views::parameters::marginal::{draw_marginal, equally_weighted};
use crate::views::parameters::plane;
use chart::{Axis, Chart, ChartSpec, DisplayList, Glyph, Key, Pen, Point, Theme, blend};
use engine::Phase;
use engine::inference::diagnostics::autocorrelations;
use engine::inference::gibbs::GibbsSettings;
use engine::inference::pmmh::MoveOutcome;
use numbers::text::{brief, briefly, count, fixed};
use numbers::{Extent, evenly_spaced};
use scene::Settings;

const MAX_DOTS: usize = 3000;
pub const EXACT_CHAIN: Layer = Layer {
    applies: |snapshot| plane::has_likelihood(snapshot) && !is_gibbs(snapshot),
    ..Layer::new("exact-chain", "Chain with exact Z")
};
pub const PMMH_CHAIN: Layer = Layer { applies: is_gibbs, ..Layer::new("pmmh-chain", "PMMH with the same N") };
const OTHERS: &[Layer] = &[EXACT_CHAIN, PMMH_CHAIN];

fn is_gibbs(snapshot: &Snapshot) -> bool {
    GibbsSettings::of(&snapshot.problem.scene.method).is_some()
}

fn keys(snapshot: &ChainSnapshot, theme: &Theme) -> impl Iterator<Item = Key> {
    let drawn = 1 + usize::from(snapshot.other.is_some() && snapshot.shows_other);
    snapshot
        .pens(theme)
        .into_iter()
        .zip(snapshot.names())
        .take(drawn)
        .map(|(pen, name)| Key::line(pen, name))
        .chain(
            (snapshot.chains.len() > 1)
                .then(|| Key::line(Pen::solid(colour_of_chain(theme, 1), 1.6), "further chains")),
        )
}

fn colour_of_chain(theme: &Theme, number: usize) -> chart::Colour {
    [theme.rival, theme.likelihood, theme.negative][(number - 1) % 3]
}

/// Draws the states that the comparison PMMH chain has kept so far.
fn draw_pmmh_states(snapshot: &ChainSnapshot, chart: &mut Chart) {
    let chains: Vec<&[f64]> = (0..snapshot.unknowns.len())
        .map(|unknown| snapshot.chains_from(snapshot.burn_in(), unknown)[1])
        .collect();
    let point = |index: usize| {
        plane::point(snapshot, chart, &chains.iter().map(|chain| chain[index]).collect::<Vec<_>>(), index)
    };
    let mut points: Vec<Point> = evenly_spaced(chains[0].len(), MAX_DOTS).map(point).collect();
    points.dedup();
    chart.glyphs(Glyph::Diamond, chart.theme.rival.faded(0.75), 2.6, points);
}

pub fn draw(snapshot: &ChainSnapshot, display: &mut DisplayList) {
    let (Some(frame), theme, moment, done) =
        (snapshot.chain_frame(), display.theme, snapshot.moment(), snapshot.iterations_done())
    else {
        return;
    };
    let (is_gibbs, shows_pmmh) = (snapshot.is_gibbs, snapshot.is_gibbs && snapshot.shows_other);
    let keys = [
        (true, Key::glyph(Glyph::Dot, theme.estimate, if is_gibbs { "particle Gibbs" } else { "kept" })),
        (shows_pmmh, Key::glyph(Glyph::Diamond, theme.rival, "PMMH")),
        (true, Key::glyph(Glyph::Dot, theme.extinct, "burn-in")),
        (!is_gibbs, Key::glyph(Glyph::Ring, theme.likelihood, "proposal")),
        (!is_gibbs, Key::glyph(Glyph::Cross, theme.negative, "rejected")),
    ];
    let keys = keys.into_iter().filter_map(|(applies, key)| applies.then_some(key));
    let subset = if done > MAX_DOTS { format!(": {} of its states", count(MAX_DOTS)) } else { String::new() };
    let mut chart = plane::open(snapshot, display, &format!("The chain{subset}"), keys);
    let visited = |iteration: usize| {
        plane::point(
            snapshot,
            &chart,
            &snapshot.recording.chain.iter().map(|chain| chain[iteration]).collect::<Vec<_>>(),
            iteration,
        )
    };
    let (discarded, kept): (Vec<usize>, Vec<usize>) =
        evenly_spaced(done, MAX_DOTS).partition(|&iteration| iteration < snapshot.burn_in());
    let [discarded, kept, trail] = [discarded, kept, (done.saturating_sub(12)..done).collect()]
        .map(|iterations| iterations.into_iter().map(visited).collect::<Vec<Point>>());
    let (radius, opacity) = if done > 400 { (1.7, 0.35) } else { (2.6, 0.6) };
    chart.glyphs(Glyph::Dot, theme.extinct.faded(opacity), radius, discarded);
    chart.glyphs(Glyph::Dot, theme.estimate.faded(opacity), radius, kept);
    for (number, further) in snapshot.chains.iter().enumerate().skip(1) {
        let made = further.values(0, snapshot.burn_in()..done).len();
        let point = |kept: usize| {
            let values: Vec<f64> =
                further.chain.iter().map(|chain| chain[snapshot.burn_in() + kept]).collect();
            plane::point(snapshot, &chart, &values, kept)
        };
        let points: Vec<Point> = evenly_spaced(made, MAX_DOTS / snapshot.chains.len()).map(point).collect();
        chart.glyphs(Glyph::Dot, colour_of_chain(theme, number).faded(opacity), radius, points);
    }
    if shows_pmmh {
        draw_pmmh_states(snapshot, &mut chart);
    }
    if snapshot.unknowns.len() > 1 {
        chart.line(&trail, Pen::solid(theme.estimate.faded(0.5), 1.0));
    }
    plane::mark_truth(snapshot, &mut chart);
    let [from, to] =
        [&frame.latest.from, &frame.latest.to].map(|state| plane::point(snapshot, &chart, &state.values, 0));
    let towards =
        |share: f64| chart.area.clamp(chart.place((blend(from.0, to.0, share), blend(from.1, to.1, share))));
    let (decided, is_accepted) =
        (moment.through(Phase::Resampled), frame.latest.outcome == MoveOutcome::Accepted);
    let [start, tip, current] =
        [0.0, moment.through(Phase::Moved), if is_accepted { decided } else { 0.0 }].map(towards);
    if !is_gibbs {
        chart.trace(&[start, tip], Pen::dashed(theme.likelihood, 1.6));
        chart.display.glyphs(Glyph::Ring, theme.likelihood, [(tip, 7.5)]);
    }
    chart.display.glyphs(Glyph::Cross, theme.negative.faded(decided), (!is_accepted).then_some((tip, 5.0)));
    chart.display.glyphs(Glyph::Dot, theme.paper, [(current, 7.0)]);
    chart.display.glyphs(Glyph::Dot, theme.estimate, [(current, 5.5)]);
    if let Some((name, state)) = chart.display.nearest(
        10.0,
        [(start, ("Current", &frame.latest.from)), (tip, ("Proposed", &frame.latest.to))]
            .into_iter()
            .filter(|_| !is_gibbs),
    ) {
        chart.display.tip = Some(format!(
            "{name}: {}\nestimate of log Z: {}",
            briefly(&state.values),
            fixed(state.log_likelihood, 2)
        ));
    }
}

pub fn draw_trace<const AXIS: usize>(snapshot: &ChainSnapshot, display: &mut DisplayList) {
    let (settings, unknown, theme) = (snapshot.settings, snapshot.unknown_on(AXIS), display.theme);
    // The axis grows in jumps, so that the first iterations can be told apart.
    let reach = std::iter::successors(Some(60), |reach| Some(reach * 4))
        .find(|&reach| reach >= snapshot.iterations_done())
        .unwrap_or(60)
        .min(settings.length());
    let iterations = Axis::whole_numbers(Extent::new(0.0, 1.12 * reach as f64), "iteration")
        .ticks_within(Extent::new(0.0, reach as f64));
    let burn_in_shade = theme.extinct.faded(0.18);
    let burn_in_key = (snapshot.burn_in() > 0).then(|| Key::patch(burn_in_shade, "burn-in"));
    let mut chart = ChartSpec::new(
        format!("Trace of {}", snapshot.unknown_symbol(unknown)),
        iterations,
        snapshot.parameter_axis(unknown).labelled(""),
    )
    .keys(keys(snapshot, theme).chain(burn_in_key).filter(|_| AXIS == 0))
    .draw(display);
    chart.bar(
        (0.0, chart.y.extent.low),
        (snapshot.burn_in().min(reach) as f64, chart.y.extent.high),
        burn_in_shade,
    );
    for (number, further) in snapshot.chains.iter().enumerate().skip(1) {
        let chain = further.values(unknown, 0..snapshot.iterations_done());
        let points: Vec<Point> = evenly_spaced(chain.len(), 600)
            .map(|iteration| (iteration as f64 + 1.0, chain[iteration]))
            .collect();
        chart.named_line(
            &format!("chain {}", number + 1),
            &points,
            Pen::solid(colour_of_chain(theme, number), 1.2),
        );
    }
    let chains = snapshot.chains_from(0, unknown);
    for ((chain, pen), name) in chains.into_iter().zip(snapshot.pens(theme)).zip(snapshot.names()).rev() {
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
        chart.tooltip_at(
            iteration as f64,
            format!("Iteration {}: {}", count(iteration), brief(chains[0][iteration - 1])),
        );
    }
}

pub fn draw_autocorrelation(snapshot: &ChainSnapshot, display: &mut DisplayList) {
    const MAX_LAG: usize = 100;
    let (unknown, theme) = (snapshot.unknown_on(0), display.theme);
    let lags = Axis::whole_numbers(Extent::new(0.0, 1.15 * MAX_LAG as f64), "lag");
    let mut chart = ChartSpec::new(
        format!("Autocorrelation of {}", snapshot.unknown_symbol(unknown)),
        lags,
        Axis::linear(Extent::new(-0.15, 1.02), ""),
    )
    .keys(keys(snapshot, theme))
    .tall()
    .draw(display);
    chart.level(0.0, Pen::solid(theme.muted, 1.0));
    let lags = (0..10).chain((10..=MAX_LAG).step_by(5));
    for (chain, pen) in snapshot.usable_chains(unknown).into_iter().zip(snapshot.pens(theme)).rev() {
        let values = autocorrelations(chain, lags.clone().filter(|lag| 3 * lag < chain.len()));
        chart.line(
            &lags.clone().map(|lag| lag as f64).zip(values).collect::<Vec<_>>(),
            Pen { width: 1.8, ..pen },
        );
    }
    // The autocorrelation at lag 0 is always 1, even if the chain is too short for any other lag.
    chart.glyphs(Glyph::Dot, theme.estimate, 3.0, [(0.0, 1.0)]);
    chart.enter("by definition", [(0.0, 1.0)]);
    if snapshot.is_burning_in() {
        chart.corner_note("of the burn-in, so far");
    }
}

fn draw_histogram<const AXIS: usize>(snapshot: &ChainSnapshot, display: &mut DisplayList) {
    let unknown = snapshot.unknown_on(AXIS);
    let kept = &snapshot.pooled_from(if snapshot.is_burning_in() { 0 } else { snapshot.burn_in() }, unknown);
    let [_, other] = snapshot.usable_chains(unknown);
    let other = if snapshot.is_burning_in() { &[] } else { other };
    draw_marginal(
        snapshot,
        display,
        unknown,
        (equally_weighted(kept), snapshot.is_burning_in()),
        Some((
            other,
            snapshot.pens(display.theme)[1],
            if snapshot.is_gibbs { "PMMH" } else { "exact-Z chain" },
        )),
    );
}

fn draw_inner(snapshot: &ChainSnapshot, display: &mut DisplayList) {
    let (Some(frame), progress) = (snapshot.chain_frame(), snapshot.moment().through(Phase::Weighted)) else {
        return;
    };
    draw_filter(
        snapshot,
        display,
        "The proposal's filter",
        &frame.track,
        frame.latest.to.log_likelihood,
        progress,
    );
}

panels! {
    ChainSnapshot:
    CHAIN = "chain", Large "Chain", draw, "The chain and its latest proposal, over the exact posterior", &[plane::TRUTH, plane::EXACT, PMMH_CHAIN];
    FIRST_TRACE = "first-trace", Wide "First trace", draw_trace::<0>, "The first unknown parameter at each iteration", OTHERS;
    SECOND_TRACE = "second-trace", Strip "Second trace", draw_trace::<1>, "The second unknown parameter at each iteration", OTHERS;
    AUTOCORRELATION = "autocorrelation", Side "Autocorrelation", draw_autocorrelation, "The chain's autocorrelation", OTHERS;
    FIRST_MARGINAL = "first-marginal", Side "First posterior", draw_histogram::<0>, "The histogram of the first unknown parameter, with its exact posterior", &[plane::EXACT, EXACT_CHAIN, PMMH_CHAIN];
    SECOND_MARGINAL = "second-marginal", Side "Second posterior", draw_histogram::<1>, "The histogram of the second unknown parameter, with its exact posterior", &[plane::EXACT, EXACT_CHAIN, PMMH_CHAIN];
    THIRD_MARGINAL = "third-marginal", Side "Third posterior", draw_histogram::<2>, "The histogram of an unknown parameter that is on neither axis", OTHERS;
    STATE = "state", Wide "The state", state::draw, "The posterior of the state when the parameters are unknown, estimated and exact", &[plane::EXACT];
    SPEED = "speed", Side "Speed", speed::draw, "The effective samples per second of particle Gibbs and of PMMH";
    INNER_FILTER = "inner-filter", Strip "Inner filter", draw_inner, "The filter for one value of the parameters";
}
