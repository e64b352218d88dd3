//! The multilevel filter: its levels, its signed particles and its estimates.

use super::cloud::state_axis;
use super::density::{bins_to_merge, merged_densities};
use crate::film::{Extent, SignedFrame};
use crate::numeric::largest;
use crate::plot::draw::{Axis, ChartSpec, Glyph, Key, Pen, Point, Type};
use crate::plot::{Sheet, Shot};
use crate::text::{brief, count, percent};

impl<'a> Shot<'a> {
    pub fn signed_frame(&self) -> Option<&'a SignedFrame> {
        self.take.film.signed.get(self.moment().frame)
    }
}

pub fn draw_likelihoods(shot: &Shot, sheet: &mut Sheet) {
    let (Some(frame), problem, theme) = (shot.signed_frame(), shot.take.problem, sheet.theme) else { return };
    let (finest, step) =
        (problem.multilevel_settings().particles.len() - 1, problem.data.observations.step(frame.step));
    let Some(levels) = problem.model.levels(finest + 1).filter(|_| step.is_observed()) else {
        return sheet.message("Nothing was observed at this step, so every particle keeps its weight.");
    };
    let states: Vec<f64> = (0..=300).map(|index| shot.axes.extents[0].at(f64::from(index) / 300.0)).collect();
    let mut logs = vec![vec![0.0; states.len()]; finest + 1];
    logs.iter_mut().enumerate().for_each(|(level, logs)| levels.log_likelihood(level, step, &states, logs));
    let peak = largest(&logs.concat());
    let curves: Vec<Vec<Point>> = logs
        .iter()
        .map(|logs| states.iter().zip(logs).map(|(&x, log)| (x, (log - peak).exp())).collect())
        .collect();
    let difference: Vec<Point> =
        curves[finest].iter().zip(&curves[0]).map(|(fine, coarse)| (fine.0, fine.1 - coarse.1)).collect();
    let lowest = difference.iter().fold(-0.15, |lowest: f64, point| lowest.min(1.1 * point.1));

    let (fine_pen, coarse_pen) = (Pen::solid(theme.likelihood, 2.0), Pen::dashed(theme.likelihood, 1.6));
    let mut chart = ChartSpec::new(
        "Likelihoods",
        state_axis(shot, 0),
        Axis::linear(Extent::new(lowest, 1.08), "relative"),
    )
    .key((finest > 0).then(|| Key::line(coarse_pen, "g^{0}, cheap")))
    .key(Key::line(fine_pen, format!("g^{{{finest}}}, exact")))
    .key((finest > 0).then(|| Key::patch(theme.estimate.faded(0.3), format!("g^{{{finest}}} − g^{{0}}"))))
    .key((finest > 0).then(|| Key::patch(theme.negative.faded(0.7), "where negative")))
    .draw(sheet);
    for (side, colour) in [(1.0, theme.estimate.faded(0.3)), (-1.0, theme.negative.faded(0.7))] {
        let part = difference.iter().map(|&(x, value)| (x, side * (side * value).max(0.0)));
        chart.polygon(part.chain([(chart.x.extent.high, 0.0), (chart.x.extent.low, 0.0)]), colour);
    }
    for (level, curve) in curves.iter().enumerate() {
        chart.line(
            curve,
            if level == finest {
                fine_pen
            } else if level == 0 {
                coarse_pen
            } else {
                Pen::solid(theme.likelihood.faded(0.5), 1.0)
            },
        );
    }
    if let Some((x, _)) = chart.pointer_value() {
        let index = (chart.x.share_of(x) * 300.0).round() as usize;
        let values: String = curves
            .iter()
            .enumerate()
            .map(|(level, curve)| format!("\nlevel {level}: {}", brief(curve[index].1)))
            .collect();
        chart.tell_at(x, format!("x = {}{values}", brief(x)));
    }
}

pub fn draw_particles(shot: &Shot, sheet: &mut Sheet) {
    let (Some(frame), theme) = (shot.signed_frame(), sheet.theme) else { return };
    let sizes = &shot.take.problem.multilevel_settings().particles;
    let (total, lanes) = (sizes.iter().sum::<usize>() as f64, sizes.len() as f64);
    let ticks =
        (0..sizes.len()).map(|level| (lanes - 0.5 - level as f64, format!("level {level}"))).collect();
    let chart =
        ChartSpec::new("Particles", state_axis(shot, 0), Axis::from_zero(lanes, "").with_ticks(ticks))
            .key(Key::glyph(Glyph::Dot, theme.estimate, "positive"))
            .key(Key::glyph(Glyph::Down, theme.negative, "negative"))
            .key(Key::note("area is the size of the weight"))
            .draw(sheet);
    let shown: usize = frame.levels.iter().map(Vec::len).sum();
    let unit = (0.15 * (chart.area.width() * chart.area.height() / shown as f64).sqrt()).clamp(1.4, 6.0);
    let mut places = Vec::new();
    for (level, particles) in frame.levels.iter().enumerate() {
        for (slot, particle) in particles.iter().enumerate() {
            let height = lanes - level as f64 - 0.86 + 0.72 * super::swarm::scattered(slot);
            let radius = (unit * (particle.weight.abs() * total).sqrt()).clamp(0.7, 14.0);
            places.push((chart.place((particle.state, height)), radius, level, particle));
        }
    }
    places.retain(|(at, ..)| chart.area.contains(*at));
    for (glyph, colour, is_negative) in
        [(Glyph::Dot, theme.estimate.faded(0.6), false), (Glyph::Down, theme.negative.faded(0.92), true)]
    {
        chart.sheet.glyphs(
            glyph,
            colour,
            places
                .iter()
                .filter(|place| (place.3.weight < 0.0) == is_negative)
                .map(|place| (place.0, place.1)),
        );
    }
    for (level, (particles, &size)) in frame.levels.iter().zip(sizes).enumerate() {
        let weight =
            if level == 0 { "g^{0}".to_owned() } else { format!("g^{{{level}}} − g^{{{}}}", level - 1) };
        let subset = if particles.len() < size { format!("{} of ", particles.len()) } else { String::new() };
        let at = (chart.area.left + 5.0, chart.down(lanes - level as f64) + 8.0);
        chart.sheet.label(
            at,
            &format!("{subset}{}, weighted by {weight}", count(size)),
            Type::small(theme.muted).sized(11.5),
        );
    }
    if let Some(&(at, radius, level, particle)) =
        chart.sheet.nearest(9.0, places.iter().map(|place| (place.0, place)))
    {
        chart.sheet.glyphs(Glyph::Ring, theme.ink, [(at, radius + 3.0)]);
        chart.sheet.tip = Some(format!(
            "Particle {}, level {level}\nx = {}, weight {}",
            count(particle.index + 1),
            brief(particle.state),
            brief(particle.weight)
        ));
    }
}

pub fn draw_mass(shot: &Shot, sheet: &mut Sheet) {
    let (Some(frame), Some(opening), theme) = (shot.signed_frame(), &shot.take.film.opening, sheet.theme)
    else {
        return;
    };
    let extent = opening.upright_extent();
    // The net is a difference of two histograms, so it is as ragged as one of far fewer particles.
    let merged = bins_to_merge(
        shot.axes.narrow_sd,
        extent,
        0.1 * shot.take.problem.multilevel_settings().particles.iter().sum::<usize>() as f64,
    );
    // Scaled as the filter is, so that the net has mass 1, until there is too little of it to scale by.
    let is_scaled = frame.estimates.net_mass > 0.02;
    let scale = if is_scaled { frame.estimates.net_mass.recip() } else { 1.0 };
    let [positive, negative] =
        [&frame.positive, &frame.negative].map(|masses| merged_densities(masses, merged, extent));
    let (net_pen, exact_pen) = (Pen::solid(theme.estimate, 2.0), Pen::solid(theme.ink, 1.4));
    let peak = 0.4 / shot.axes.narrow_sd;
    let mut chart = ChartSpec::new(
        "Signed mass",
        state_axis(shot, 0),
        Axis::linear(Extent::new(-peak, 2.0 * peak), "density"),
    )
    .key(Key::patch(theme.estimate.faded(0.28), "positive"))
    .key(Key::patch(theme.negative.faded(0.7), "negative"))
    .key(Key::line(net_pen, "net"))
    .key(shot.exact_now().map(|_| Key::line(exact_pen, "exact")))
    .draw(sheet);
    let edge = |bin: usize| extent.at(bin as f64 / positive.len() as f64);
    let outline = |value: &dyn Fn(usize) -> f64| {
        (0..positive.len())
            .flat_map(|bin| [edge(bin), edge(bin + 1)].map(|x| (x, scale * value(bin))))
            .collect::<Vec<_>>()
    };
    let base = [(extent.high, 0.0), (extent.low, 0.0)];
    chart.polygon(outline(&|bin| positive[bin]).into_iter().chain(base), theme.estimate.faded(0.28));
    chart.polygon(outline(&|bin| -negative[bin]).into_iter().chain(base), theme.negative.faded(0.7));
    chart.line(&outline(&|bin| positive[bin] - negative[bin]), net_pen);
    if let Some(exact) = shot.exact_now() {
        chart.line(&chart.sampled(|x| exact.curve.density(x)), exact_pen);
    }
    if !is_scaled {
        chart.remark("not rescaled: almost no net mass is left");
    } else if scale * largest(&positive) > chart.y.extent.high {
        chart.remark(&format!("cut off; the peak is {}", brief(scale * largest(&positive))));
    }
    if let Some((x, _)) = chart.pointer_value() {
        let bin = ((extent.share_of(x) * positive.len() as f64) as usize).min(positive.len() - 1);
        let [positive, negative] = [positive[bin], negative[bin]].map(|density| scale * density);
        chart.tell_at(
            x,
            format!(
                "x = {}\npositive {}, negative {}\nnet {}",
                brief(x),
                brief(positive),
                brief(negative),
                brief(positive - negative)
            ),
        );
    }
}

pub fn draw_estimate(shot: &Shot, sheet: &mut Sheet) {
    let (theme, frames) = (sheet.theme, &shot.take.film.signed);
    let (coarse_pen, exact_pen) = (Pen::dashed(theme.likelihood, 1.6), Pen::solid(theme.ink, 1.0));
    let mut chart = ChartSpec::new("The filter mean", shot.time_axis(), state_axis(shot, 0))
        .key(Key::line(Pen::solid(theme.estimate, 2.0), "multilevel"))
        .key(Key::line(coarse_pen, "level 0 alone"))
        .key(shot.exact_now().map(|_| Key::line(exact_pen, "exact")))
        .tall()
        .draw(sheet);
    let exact = |frame: usize| shot.take.exact().get(frame).map(|exact| exact.moments.mean[0]);
    chart.line(&shot.series(|frame| frames[frame].coarse_mean), coarse_pen);
    chart.leading_line(&shot.series(|frame| frames[frame].estimates.mean), theme.estimate);
    chart.line(&shot.series(exact), exact_pen);
    if let Some(frame) = shot.hovered_frame(&chart) {
        let [own, coarse, exact] = [frames[frame].estimates.mean, frames[frame].coarse_mean, exact(frame)]
            .map(|mean| brief(mean.unwrap_or(f64::NAN)));
        chart.tell_at(
            shot.time_of(frame),
            format!("{}\nmultilevel {own}\nlevel 0 alone {coarse}\nexact {exact}", shot.frame_name(frame)),
        );
    }
}

pub fn draw_negative_share(shot: &Shot, sheet: &mut Sheet) {
    let (theme, frames) = (sheet.theme, &shot.take.film.signed);
    let limit_pen = Pen::dashed(theme.muted, 1.0);
    let top = frames.iter().fold(0.56, |top: f64, frame| top.max(frame.estimates.negative_fraction));
    let mut chart = ChartSpec::new("Negative particles", shot.time_axis(), Axis::percent(top))
        .key(Key::line(limit_pen, "no net mass"))
        .draw(sheet);
    let shares = shot.series(|frame| Some(frames[frame].estimates.negative_fraction));
    chart.band(&shot.series(|_| Some(0.0)), &shares, theme.negative.faded(0.15));
    chart.level(0.5, limit_pen);
    chart.leading_line(&shares, theme.negative);
    if let Some(frame) = shot.hovered_frame(&chart) {
        chart.tell_at(
            shot.time_of(frame),
            format!(
                "{}\n{} negative after resampling",
                shot.frame_name(frame),
                percent(frames[frame].estimates.negative_fraction)
            ),
        );
    }
}
