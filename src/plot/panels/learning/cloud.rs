//! SMC²'s cloud of parameters, and how it fares over time.

use super::plane;
use crate::Phase;
use crate::film::Extent;
use crate::inference::smc2::ESS_THRESHOLD;
use crate::plot::draw::{
    Align, Axis, ChartSpec, Disc, Glyph, Key, Mark, Pen, Point, Thread, Type, blend, symmetric,
};
use crate::plot::{Sheet, Shot, Target};
use crate::scene::Smc2Settings;
use crate::text::{amount, briefly, count, counted, fixed, percent};

impl<'a> Shot<'a> {
    pub fn smc2_settings(&self) -> Option<&'a Smc2Settings> {
        self.take.problem.scene.method.smc2()
    }

    pub fn exact_log_evidence(&self, frame: usize) -> Option<f64> {
        self.take.answers.posterior.as_ref()?.log_evidences.get(frame).copied()
    }
}

/// The three phases of a step here are to reweight, to resample and to move.
pub fn draw(shot: &Shot, sheet: &mut Sheet) {
    let (Some(frame), Some(settings), theme, moment) =
        (shot.cloud_frame(), shot.smc2_settings(), sheet.theme, shot.moment())
    else {
        return;
    };
    let subset = if frame.settled.len() < settings.theta_particles {
        format!("{} of ", frame.settled.len())
    } else {
        String::new()
    };
    let title = format!("{subset}{}: area is weight", counted(settings.theta_particles, "θ-particle"));
    let mut chart =
        plane::open(shot, sheet, &title, [Key::line(Pen::solid(theme.likelihood, 1.2), "an accepted move")]);
    let [reweighted, resampled, moved] =
        [Phase::Moved, Phase::Weighted, Phase::Resampled].map(|phase| moment.through(phase));
    let replaced = if frame.acceptance_rate.is_some() { resampled } else { f64::from(resampled > 0.0) };
    let unit = (50.0 / (frame.settled.len() as f64).sqrt()).min(6.0);
    let disc = |at: Point, weight: f64, opacity: f64| Disc {
        at,
        radius: unit * weight.min(50.0).sqrt(),
        colour: theme.estimate.faded(0.5 * opacity),
    };
    let place = |values: &[f64], slot: usize| chart.place(plane::point(shot, &chart, values, slot));
    let weighted = frame.weighted.iter().enumerate().filter(|_| replaced < 1.0);
    let mut discs: Vec<Disc> = weighted
        .map(|(slot, theta)| {
            disc(
                place(&theta.values, slot),
                blend(theta.weights[0], theta.weights[1], reweighted),
                1.0 - replaced,
            )
        })
        .collect();
    let mut moves = Vec::new();
    for (slot, theta) in frame.settled.iter().enumerate().filter(|_| replaced > 0.0) {
        let (from, to) = (place(&theta.from, slot), place(&theta.recipe.values, slot));
        let at = (blend(from.0, to.0, moved), blend(from.1, to.1, moved));
        moves.extend(chart.area.clip(from, at).filter(|_| from != at).map(|(from, to)| Thread {
            from,
            to,
            width: 0.8,
            colour: theme.likelihood.faded(0.35),
        }));
        discs.push(disc(
            at,
            if frame.has_exchanged { blend(1.0, theta.weight, moved) } else { theta.weight },
            replaced,
        ));
    }
    let settled: Vec<Point> =
        frame.settled.iter().enumerate().map(|(slot, theta)| place(&theta.recipe.values, slot)).collect();
    discs.retain(|disc| chart.area.contains(disc.at));
    chart.sheet.marks.extend([Mark::Threads(moves), Mark::Discs(discs)]);
    let values: Vec<Point> =
        frame.settled.iter().map(|theta| plane::point(shot, &chart, &theta.recipe.values, 0)).collect();
    chart.enter("θ-particle", values);
    plane::mark_truth(shot, &mut chart);
    // While a cloud is being renewed, its particles are not yet where they will settle.
    let living = (0..settled.len()).filter(|&slot| {
        (frame.acceptance_rate.is_none() || moved == 1.0)
            && frame.settled[slot].weight > 0.0
            && chart.area.contains(settled[slot])
    });
    let hovered = chart.sheet.nearest(10.0, living.clone().map(|slot| (settled[slot], slot)));
    let chosen =
        living.clone().find(|&slot| Some(&frame.settled[slot].recipe) == shot.options.replay.as_ref());
    chart.sheet.glyphs(
        Glyph::Ring,
        theme.ink,
        hovered.into_iter().chain(chosen).map(|slot| (settled[slot], unit + 4.0)),
    );
    if let Some(slot) = hovered {
        let theta = &frame.settled[slot];
        chart.sheet.tip = Some(format!(
            "θ = ({})\nlog-likelihood estimate {}\nClick for its filter",
            briefly(&theta.recipe.values),
            fixed(theta.log_likelihood, 2)
        ));
        chart.sheet.target = Some(Target::Theta { frame: moment.frame, slot });
    }
}

pub fn draw_ess(shot: &Shot, sheet: &mut Sheet) {
    let (Some(settings), frames, pen) =
        (shot.smc2_settings(), &shot.take.film.clouds, Pen::dashed(sheet.theme.muted, 1.0))
    else {
        return;
    };
    let mut chart = ChartSpec::new("ESS / N_{θ}", shot.time_axis(), Axis::percent(1.0))
        .key(Key::line(pen, "resample below"))
        .draw(sheet);
    chart.level(ESS_THRESHOLD, pen);
    chart.leading_line(
        &shot.series(|frame| Some(frames[frame].ess / settings.theta_particles as f64)),
        chart.theme.estimate,
    );
    if let Some(frame) = shot.hovered_frame(&chart) {
        chart.tell_at(
            shot.time_of(frame),
            format!("{}\nESS {}", shot.frame_name(frame), amount(frames[frame].ess)),
        );
    }
}

pub fn draw_acceptance(shot: &Shot, sheet: &mut Sheet) {
    let (Some(settings), frames, theme) = (shot.smc2_settings(), &shot.take.film.clouds, sheet.theme) else {
        return;
    };
    let (pen, top) = (
        Pen::dashed(theme.muted, 1.0),
        frames.iter().filter_map(|frame| frame.acceptance_rate).fold(0.5, f64::max),
    );
    let mut chart = ChartSpec::new("Moves accepted", shot.time_axis(), Axis::percent(1.1 * top))
        .key(Key::line(pen, "double N_{x} below"))
        .draw(sheet);
    chart.level(settings.exchange_below, pen);
    let rates = shot.series(|frame| frames[frame].acceptance_rate);
    chart.enter("share accepted", rates.iter().copied());
    chart.glyphs(Glyph::Dot, theme.estimate, 3.2, rates);
    let mut free = chart.area.left;
    for frame in shot.past().filter(|&frame| frames[frame].has_exchanged) {
        let (x, text, style) = (
            chart.across(shot.time_of(frame)),
            count(frames[frame].particles),
            Type::small(theme.likelihood).sized(11.0).bold().aligned(Align::Left),
        );
        chart.upright(shot.time_of(frame), Pen::solid(theme.likelihood, 1.2));
        if x >= free {
            chart.sheet.label((x + 4.0, chart.area.top + 6.0), &text, style);
            free = x + 6.0 + chart.sheet.text_width(&text, style);
        }
    }
    if let Some(frame) = shot.hovered_frame(&chart) {
        let rate =
            frames[frame].acceptance_rate.map_or("not moved".to_owned(), |rate| percent(rate) + " accepted");
        chart.tell_at(
            shot.time_of(frame),
            format!(
                "{}\n{rate}\n{} in each filter",
                shot.frame_name(frame),
                counted(frames[frame].particles, "particle")
            ),
        );
    }
}

pub fn draw_evidence(shot: &Shot, sheet: &mut Sheet) {
    let (frames, exact_pen, has_exact) =
        (&shot.take.film.clouds, Pen::solid(sheet.theme.ink, 1.0), shot.exact_log_evidence(0).is_some());
    let value = |frame: usize| frames[frame].log_evidence - shot.exact_log_evidence(frame).unwrap_or(0.0);
    let all = Extent::of((0..frames.len()).map(value)).including([0.0]);
    let (title, extent) = if has_exact {
        ("Error of the log evidence", symmetric(all.high.max(-all.low)))
    } else {
        ("Log evidence", all.padded(0.05))
    };
    let mut chart = ChartSpec::new(title, shot.time_axis(), Axis::linear(extent, ""))
        .key(has_exact.then(|| Key::line(exact_pen, "exact")))
        .draw(sheet);
    if has_exact {
        chart.level(0.0, exact_pen);
    }
    chart.leading_line(&shot.series(|frame| Some(value(frame))), chart.theme.estimate);
    if let Some(frame) = shot.hovered_frame(&chart) {
        let [own, exact] = [Some(frames[frame].log_evidence), shot.exact_log_evidence(frame)]
            .map(|log| fixed(log.unwrap_or(f64::NAN), 3));
        chart.tell_at(
            shot.time_of(frame),
            format!("{}\nestimate {own}\nexact {exact}", shot.frame_name(frame)),
        );
    }
}
