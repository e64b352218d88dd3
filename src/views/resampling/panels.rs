//! The four resampling schemes, side by side on the same weights.

use super::schemes::{SchemeComparison, SchemeTrial};
use super::{SchemesSnapshot, WEIGHT};
use crate::display::{PHASES, panels};
use chart::{Axis, Chart, ChartSpec, Colour, Glyph, Key, Pen, Point, Sheet, Type, blend};
use engine::named::Named;
use engine::{Phase, Resampling};
use numbers::text::{brief, count, fixed};
use numbers::{Extent, largest};

/// One for each scheme, so that the schemes differ in shape and leave colour to the particles.
const GLYPHS: [Glyph; 4] = [Glyph::Dot, Glyph::Diamond, Glyph::Up, Glyph::Ring];

fn numbered(schemes: &SchemeComparison) -> Vec<(f64, String)> {
    (1..=schemes.weights.len()).map(|number| (number as f64, number.to_string())).collect()
}

fn particle_axis(schemes: &SchemeComparison) -> Axis {
    // The room on the right is for the axis's label.
    Axis::linear(Extent::new(0.4, 1.075 * schemes.weights.len() as f64 + 0.6), "particle")
        .with_ticks(numbered(schemes))
}

fn with_scheme_keys(spec: ChartSpec, sheet: &Sheet) -> ChartSpec {
    Resampling::ALL
        .iter()
        .zip(GLYPHS)
        .fold(spec, |spec, (scheme, glyph)| spec.key(Key::glyph(glyph, sheet.theme.ink, scheme.name())))
}

/// Where scheme number `rank` stands within a particle's column.
fn beside(particle: usize, rank: usize) -> f64 {
    (particle + 1) as f64 + 0.19 * (rank as f64 - 1.5)
}

fn hovered_particle(chart: &Chart, schemes: &SchemeComparison) -> Option<usize> {
    (chart.pointer_value()?.0.round() as usize)
        .checked_sub(1)
        .filter(|&particle| particle < schemes.weights.len())
}

/// How far the uniform of this rank has fallen, from 0 to 1. They start once drawn, and land from left to right.
fn fallen(snapshot: &SchemesSnapshot, point: f64) -> f64 {
    let played = snapshot.playhead - (PHASES * snapshot.moment().frame) as f64;
    ((played - 1.0 - 0.6 * point) / 0.4).clamp(0.0, 1.0).powi(2)
}

fn has_landed(snapshot: &SchemesSnapshot) -> bool {
    snapshot.moment().through(Phase::Resampled) == 1.0
}

pub fn draw_weights(snapshot: &SchemesSnapshot, sheet: &mut Sheet) {
    let (Some(schemes), theme) = (snapshot.schemes, sheet.theme) else { return };
    let expected: Vec<f64> = schemes.expected().collect();
    let most_children = schemes
        .trials
        .iter()
        .flat_map(|trial| &trial.children)
        .fold(0.0, |most: f64, &children| most.max(children.into()));
    let top = if snapshot.is_by_hand { (0.5 * expected.len() as f64).min(6.0) } else { 4.0 };
    let extent = Extent::new(-0.25, top.max(largest(&expected)).max(most_children).ceil() + 0.3);
    let spec = ChartSpec::new(
        "Children, against N·W",
        particle_axis(schemes),
        Axis::whole_numbers(extent, "children"),
    );
    let mut chart = with_scheme_keys(spec.key(Key::families("N·W")), sheet).draw(sheet);
    for (particle, &height) in expected.iter().enumerate() {
        let middle = (particle + 1) as f64;
        chart.enter("N·W", [(middle, height)]);
        chart.bar((middle - 0.42, 0.0), (middle + 0.42, height), theme.family(particle as u32).faded(0.75));
    }
    let radius = (0.07 * chart.unit_width()).clamp(1.5, 3.2);
    for (rank, trial) in schemes.trials.iter().enumerate().filter(|_| has_landed(snapshot)) {
        chart.glyphs(
            GLYPHS[rank],
            theme.ink,
            radius,
            trial
                .children
                .iter()
                .enumerate()
                .map(|(particle, &children)| (beside(particle, rank), children.into())),
        );
    }
    if let Some(particle) = hovered_particle(&chart, schemes) {
        chart.sheet.tip = Some(format!(
            "Particle {}: W = {}, N·W = {}\nDrag to change",
            particle + 1,
            brief(schemes.weights[particle]),
            brief(expected[particle])
        ));
        chart.sheet.handle = Some(WEIGHT.at([particle, 0]));
    }
}

fn explanation(trial: &SchemeTrial) -> String {
    let count = trial.children.len();
    match trial.scheme {
        Resampling::Multinomial => {
            format!("{count} independent uniforms, made in order from {} exponential gaps", count + 1)
        }
        Resampling::Stratified => "one uniform in each stratum".to_owned(),
        Resampling::Systematic => "one uniform, repeated in every stratum".to_owned(),
        _ => format!(
            "{} children are certain; {} uniforms fall on what is left",
            count - trial.points.len(),
            trial.points.len()
        ),
    }
}

pub fn draw_uniforms(snapshot: &SchemesSnapshot, sheet: &mut Sheet) {
    let Some(schemes) = snapshot.schemes else { return };
    let rows = schemes.trials.len() as f64;
    let spec = ChartSpec::new(
        "Uniforms fall on the cumulative weights",
        Axis::from_zero(1.0, "cumulative weight"),
        Axis::from_zero(rows, "").without_ticks(),
    );
    let mut chart = spec.key(Key::note("a faded particle has no child")).draw(sheet);
    chart.enter_as(["draw", "uniform"]);
    for (rank, trial) in schemes.trials.iter().enumerate() {
        chart.enter(trial.scheme.name(), (1..).map(f64::from).zip(trial.points.iter().copied()));
        let (top, bottom) = (chart.down(rows - rank as f64), chart.down(rows - rank as f64 - 1.0) - 5.0);
        draw_scheme(snapshot, &mut chart, trial, GLYPHS[rank], top, bottom);
    }
}

fn draw_scheme(
    snapshot: &SchemesSnapshot,
    chart: &mut Chart,
    trial: &SchemeTrial,
    glyph: Glyph,
    top: f64,
    bottom: f64,
) {
    let (theme, count) = (chart.theme, trial.children.len());
    let (name, name_style) = (trial.scheme.name(), Type::small(theme.ink).bold());
    chart.sheet.text((chart.area.left, top + 6.0), name, name_style);
    let after_name = chart.area.left + chart.sheet.text_width(name, name_style) + 8.0;
    if after_name + chart.sheet.text_width(&explanation(trial), Type::small(theme.muted)) < chart.sheet.width
    {
        chart.sheet.text((after_name, top + 6.0), &explanation(trial), Type::small(theme.muted));
    }
    let (ceiling, bar_top) = (top + 20.0, bottom - (0.3 * (bottom - top)).clamp(10.0, 22.0));

    let mut reached = 0.0;
    for (particle, &share) in trial.shares.iter().enumerate() {
        let (left, right) = (chart.across(reached), chart.across(reached + share));
        reached += share;
        let is_lost = has_landed(snapshot) && trial.children[particle] == 0;
        let colour = theme.family(particle as u32).faded(if is_lost { 0.22 } else { 1.0 });
        if share > 0.0 {
            chart.sheet.rect((left, bar_top), ((right - 1.0).max(left), bottom), colour);
        }
        if right - left > 15.0 {
            let style =
                Type::small(if is_lost { theme.muted } else { theme.paper }).sized(11.0).bold().centred();
            chart.sheet.text(
                (0.5 * (left + right), 0.5 * (bar_top + bottom) + 0.5),
                &(particle + 1).to_string(),
                style,
            );
        }
        if chart.sheet.pointer.is_some_and(|(x, y)| (left..right).contains(&x) && (top..bottom).contains(&y))
        {
            let children = if has_landed(snapshot) {
                format!(": {} of the children", trial.children[particle])
            } else {
                String::new()
            };
            chart.sheet.tip =
                Some(format!("Particle {}{children}\n{} of this bar", particle + 1, brief(share)));
        }
    }
    if matches!(trial.scheme, Resampling::Stratified | Resampling::Systematic) {
        let edges = (0..=count)
            .map(|edge| chart.across(edge as f64 / count as f64))
            .map(|x| vec![(x, ceiling - 5.0), (x, bar_top)])
            .collect();
        chart.sheet.lines(edges, Pen::solid(theme.extinct.faded(0.7), 1.0));
    } else {
        draw_gaps(chart, &trial.points, ceiling, theme.extinct);
    }
    // The uniforms appear in the second phase, and fall in the third.
    let appeared = snapshot.moment().through(Phase::Weighted);
    let radius = if count > 20 { 2.6 } else { 3.3 };
    let places: Vec<Point> = trial
        .points
        .iter()
        .map(|&point| (chart.across(point), blend(ceiling, bar_top - radius, fallen(snapshot, point))))
        .collect();
    chart.sheet.lines(
        places.iter().map(|&(x, y)| vec![(x, ceiling), (x, y)]).collect(),
        Pen::solid(theme.ink.faded(0.3), 1.0),
    );
    chart.sheet.glyphs(glyph, theme.ink.faded(appeared), places.into_iter().map(|at| (at, radius)));
}

/// The spacings between sorted uniforms, as a broken rule.
fn draw_gaps(chart: &mut Chart, points: &[f64], y: f64, colour: Colour) {
    let edges: Vec<f64> =
        [&[0.0], points, &[1.0]].concat().into_iter().map(|point| chart.across(point)).collect();
    let gaps = edges
        .windows(2)
        .filter(|gap| gap[1] - gap[0] > 4.0)
        .map(|gap| vec![(gap[0] + 2.0, y), (gap[1] - 2.0, y)]);
    chart.sheet.lines(gaps.collect(), Pen::solid(colour, 2.0));
}

pub fn draw_inverse(snapshot: &SchemesSnapshot, sheet: &mut Sheet) {
    let (Some(schemes), theme) = (snapshot.schemes, sheet.theme) else { return };
    let (trial, count) = (&schemes.trials[0], schemes.weights.len() as f64);
    let particles = Axis::linear(Extent::new(0.0, count + 0.8), "particle").with_ticks(numbered(schemes));
    let mut chart = ChartSpec::new(
        "Multinomial: the inverse CDF",
        particles,
        Axis::linear(Extent::new(0.0, 1.02), "cumulative weight"),
    )
    .key(Key::glyph(Glyph::Dot, theme.ink, "a uniform picks the step that it meets"))
    .tall()
    .draw(sheet);
    let mut points = trial.points.iter().peekable();
    let mut reached = 0.0;
    for (particle, (weight, &children)) in schemes.weights.iter().zip(&trial.children).enumerate() {
        let (x, colour) = ((particle + 1) as f64, theme.family(particle as u32));
        chart.line(&[(x - 1.0, reached), (x, reached)], Pen::solid(theme.extinct, 1.0));
        chart.line(&[(x, reached), (x, reached + weight)], Pen::solid(colour, 3.5));
        reached += weight;
        for &point in points.by_ref().take(children as usize) {
            let end = (x * fallen(snapshot, point), point);
            chart.line(&[(0.0, point), end], Pen::solid(colour.faded(0.55), 1.0));
            chart.glyphs(Glyph::Dot, theme.ink.faded(snapshot.moment().through(Phase::Weighted)), 2.6, [end]);
        }
    }
}

pub fn draw_repeats(snapshot: &SchemesSnapshot, sheet: &mut Sheet) {
    let (Some(schemes), theme) = (snapshot.schemes, sheet.theme) else { return };
    let expected: Vec<f64> = schemes.expected().collect();
    let title = format!("Over {} repeats: mean less N·W, ± sd", count(schemes.repeats()));
    let reach = 1.1 * largest(&schemes.trials[0].variances()).sqrt().max(1.5);
    let spec =
        ChartSpec::new(title, particle_axis(schemes), Axis::linear(Extent::new(-reach, reach), "children"));
    let mut chart = with_scheme_keys(spec, sheet).draw(sheet);
    let (radius, width) =
        ((0.06 * chart.unit_width()).clamp(1.3, 2.8), (0.07 * chart.unit_width()).clamp(1.0, 3.0));
    for (rank, trial) in schemes.trials.iter().enumerate() {
        let centre = |particle: usize| (beside(particle, rank), trial.mean(particle) - expected[particle]);
        for (particle, variance) in trial.variances().iter().enumerate() {
            let (x, gap) = centre(particle);
            chart.line(
                &[(x, gap - variance.sqrt()), (x, gap + variance.sqrt())],
                Pen::solid(theme.family(particle as u32), width),
            );
        }
        chart.glyphs(GLYPHS[rank], theme.ink, radius, (0..expected.len()).map(centre));
    }
    if let Some(particle) = hovered_particle(&chart, schemes) {
        let line = |trial: &SchemeTrial| {
            format!(
                "\n{}: mean {}, variance {}",
                trial.scheme.name(),
                fixed(trial.mean(particle), 2),
                fixed(trial.variances()[particle], 2)
            )
        };
        chart.sheet.tip = Some(format!(
            "Particle {}, N·W = {}{}",
            particle + 1,
            fixed(expected[particle], 2),
            schemes.trials.iter().map(line).collect::<String>()
        ));
    }
}

panels! {
    SchemesSnapshot:
    OFFSPRING = "offspring", draw_weights, "The weights, and each particle's children under each scheme";
    UNIFORMS = "uniforms", draw_uniforms, "Uniforms falling onto the cumulative weights, for each scheme";
    INVERSE = "inverse", draw_inverse, "Multinomial resampling as the inverse of a distribution function";
    REPEATS = "repeats", draw_repeats, "The mean and spread of each particle's children over many repeats";
}
