//! The particles of a Rao-Blackwellised filter, each drawn as the Gaussian of its own Kalman filter.

use super::ellipse;
use crate::display::{layer, state_axis_over, truth_pen};
use crate::filter_run::FilterSnapshot;
use crate::runs::filter::Frame;
use chart::{Axis, ChartSpec, DisplayList, Glyph, Key, Pen, Point};
use engine::Phase;
use engine::exact::ExactStep;
use engine::model::Normal;
use numbers::text::count;
use numbers::{Extent, evenly_spaced};

const MOST_DRAWN: usize = 60;

pub fn draw(snapshot: &FilterSnapshot, display: &mut DisplayList) {
    let Some(frame) = snapshot.frame() else { return };
    let weight = |slot: usize| match snapshot.moment().phase {
        Phase::Moved => frame.particles[slot].carried,
        _ => frame.particles[slot].weight,
    };
    let weights: Vec<f64> = (0..frame.particles.len()).map(weight).collect();
    let drawn = frame.count.min(MOST_DRAWN);
    let subset = if drawn < frame.count { format!("{drawn} of ") } else { String::new() };
    let title = snapshot.title(&format!("At t = {}: {subset}{} particles", frame.step, count(frame.count)));
    match snapshot.problem.description.planar {
        _ if frame.spreads.is_empty() => {
            display.message("The particles of this filter are points, and not Gaussians.")
        }
        true => draw_ellipses(snapshot, display, (frame, &weights), title),
        false => draw_curves(snapshot, display, (frame, &weights), title),
    }
}

fn draw_curves(
    snapshot: &FilterSnapshot,
    display: &mut DisplayList,
    (frame, weights): (&Frame, &[f64]),
    title: String,
) {
    let (theme, truth_pen) = (display.theme, truth_pen(display));
    let (truth, pen) = (snapshot.truth(snapshot.moment().frame), Pen::solid(theme.estimate, 3.0));
    let step = snapshot.problem.data.observations.step(frame.step);
    let observed = step.value(snapshot.problem.description.direct_observations[0]);
    let observed = observed
        .filter(|_| snapshot.problem.description.observes_state && snapshot.shows(layer::OBSERVATIONS));
    // The axes follow this step, because one particle is very narrow on the axis of the whole run.
    let half_width = (4.0 * frame.sd[0]).max(snapshot.axes.extents[0].span() / 8.0);
    let marked = observed.into_iter().chain(truth.map(|truth| truth[0]));
    let extent =
        Extent::of([frame.mean[0] - half_width, frame.mean[0] + half_width]).including(marked).padded(0.04);
    // A sampled component has no spread, so it is given the width of a few pixels.
    let normal =
        |slot: usize| Normal::new(frame.state(slot)[0], frame.spreads[slot][0].max(extent.span() / 300.0));
    let (heaviest, total) = (numbers::largest(weights), numbers::sum(weights));
    let mixture = |x: f64| {
        (0..weights.len()).map(|slot| weights[slot] * normal(slot).log_density(x).exp()).sum::<f64>() / total
    };
    let reach = 1.15
        * (0..=300)
            .map(|index| mixture(extent.at(f64::from(index) / 300.0)))
            .fold(extent.span().recip(), f64::max);
    let mut chart =
        ChartSpec::new(title, state_axis_over(snapshot, 0, extent), Axis::from_zero(reach, "density"))
            .key(Key::patch(theme.rival.faded(0.35), "one particle, enlarged"))
            .key(Key::line(pen, "their mixture"))
            .key(snapshot.exact_now().map(|_| Key::line(Pen::dashed(theme.ink, 1.6), "exact filter")))
            .key(truth.map(|_| Key::line(truth_pen, "true state")))
            .key(observed.map(|_| Key::glyph(Glyph::Diamond, theme.ink, "observed")))
            .draw(display);
    for slot in evenly_spaced(weights.len(), MOST_DRAWN).filter(|&slot| weights[slot] > 0.0) {
        // The heights are in proportion to the weights, and are enlarged so that a single particle can be seen.
        let (Normal { mean, sd }, height) = (normal(slot), 0.45 * reach * weights[slot] / heaviest);
        let scores = (-14..=14).map(|index| 0.25 * f64::from(index));
        let curve: Vec<Point> =
            scores.map(|score| (mean + score * sd, height * (-0.5 * score * score).exp())).collect();
        chart.polygon(curve.iter().copied(), theme.rival.faded(0.012));
        chart.plain_line(&curve, Pen::solid(theme.rival.faded(0.55), 1.0));
    }
    if total > 0.0 {
        chart.line(&chart.sampled(mixture), pen);
    }
    if let Some(exact) = snapshot.exact_now() {
        chart.line(&chart.sampled(|x| exact.curve.density(x)), Pen::dashed(theme.ink, 1.6));
    }
    truth.into_iter().for_each(|truth| chart.vertical_line(truth[0], truth_pen));
    chart.glyphs(Glyph::Diamond, theme.ink, 5.0, observed.map(|value| (value, 0.02 * reach)));
}

fn draw_ellipses(
    snapshot: &FilterSnapshot,
    display: &mut DisplayList,
    (frame, weights): (&Frame, &[f64]),
    title: String,
) {
    let (theme, truth_pen, pen) =
        (display.theme, truth_pen(display), Pen::solid(display.theme.estimate, 2.4));
    let reach = (9.0 * frame.sd[0].max(frame.sd[1])).max(1e-9);
    let axis = |component: usize| {
        state_axis_over(
            snapshot,
            component,
            Extent::new(frame.mean[component] - reach, frame.mean[component] + reach),
        )
    };
    let mut chart = ChartSpec::new(title, axis(0), axis(1))
        .key(Key::line(Pen::solid(theme.rival, 1.2), "95% ellipse of one particle"))
        .key(Key::line(pen, "mean of the mixture"))
        .key(snapshot.truth(0).map(|_| Key::line(truth_pen, "true path")))
        .tall()
        .draw(display);
    let heaviest = numbers::largest(weights);
    for slot in evenly_spaced(weights.len(), MOST_DRAWN).filter(|&slot| weights[slot] > 0.0) {
        let [across, up, correlation] = frame.spreads[slot];
        let moments =
            ExactStep { mean: frame.state(slot)[..2].to_vec(), sd: vec![across, up], log_likelihood: 0.0 };
        let colour = theme.rival.faded(0.12 + 0.6 * weights[slot] / heaviest);
        chart.plain_line(&ellipse(&moments, correlation), Pen::solid(colour, 1.2));
        chart.glyphs(Glyph::Dot, colour, 1.8, [(moments.mean[0], moments.mean[1])]);
    }
    let path = |point: &dyn Fn(usize) -> Option<Point>| snapshot.past().filter_map(point).collect::<Vec<_>>();
    let truth = path(&|frame| snapshot.truth(frame).map(|state| (state[0], state[1])));
    chart.line(&truth, truth_pen);
    chart.line(&path(&|frame| snapshot.frames.get(frame).map(|frame| (frame.mean[0], frame.mean[1]))), pen);
    chart.glyphs(Glyph::Cross, theme.truth, 6.0, truth.last().copied());
}
