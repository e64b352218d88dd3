//! The filter that belongs to one value of the parameters: PMMH's proposal, or a chosen θ-particle.

use crate::Phase;
use crate::numeric::NORMAL_95;
use crate::plot::draw::{ChartSpec, Glyph, Key, Pen, Point};
use crate::plot::panels::cloud::state_axis;
use crate::plot::{Sheet, Shot};
use crate::text::{briefly, fixed};

pub fn draw(shot: &Shot, sheet: &mut Sheet) {
    let replayed =
        shot.take.companion.and_then(|footage| footage.replayed.as_ref()).zip(shot.options.replay.as_ref());
    let (title, track, log_likelihood, progress) = match (shot.chain_frame(), replayed) {
        (Some(frame), _) => (
            "The proposal's filter".to_owned(),
            &frame.track,
            frame.latest.to.log_likelihood,
            shot.moment().through(Phase::Weighted),
        ),
        (None, Some(((track, log_likelihood), recipe))) => {
            (format!("The filter of θ = ({})", briefly(&recipe.values)), track, *log_likelihood, 1.0)
        }
        (None, None) => return sheet.message("Click a θ-particle to see its own filter."),
    };
    let (theme, problem) = (sheet.theme, shot.take.problem);
    let estimate = match progress {
        1.0 if track.0.is_empty() => "no filter was run".to_owned(),
        1.0 => format!("log L^{{N}} = {}", fixed(log_likelihood, 2)),
        _ => "log L^{N} = …".to_owned(),
    };
    let mut chart = ChartSpec::new(title, shot.time_axis(), state_axis(shot, 0).labelled(""))
        .key(Key::note(estimate))
        .draw(sheet);
    let reached = &track.0[..(progress * track.0.len() as f64) as usize];
    let line = |sds: f64| {
        reached
            .iter()
            .map(|&(step, mean, sd)| (f64::from(step), f64::from(mean) + sds * f64::from(sd)))
            .collect::<Vec<Point>>()
    };
    chart.band(&line(-NORMAL_95), &line(NORMAL_95), theme.estimate.faded(0.2));
    if problem.description.observes_state {
        let steps = crate::film::evenly_spaced(problem.steps(), 200);
        chart.glyphs(
            Glyph::Diamond,
            theme.ink.faded(0.7),
            1.4,
            steps.map(|step| (step as f64, problem.data.observations.step(step).observation[0])),
        );
    }
    chart.named_line("filter mean", &line(0.0), Pen::solid(theme.estimate, 1.5));
}
