//! SMC²: a cloud of parameters, each with a filter of its own.

pub mod panels;
mod report;

use super::controls::{add_axes, add_learning, add_method_choice, add_particles};
use super::options::Options;
use super::snapshot::{LearningSnapshot, VisitedValues};
use super::{PACE, REPEAT, stacked_pair};
use crate::display::{
    Command, Controls, Edit, Group, Input, Layout, Opened, PHASES, Pace, Panel, Press, Report, Run, Setup,
    View, Viewpoint, extends,
};
use crate::jobs::{Job, Jobs, Track};
use crate::runs::RecordedRun;
use crate::runs::smc2::{CloudFrame, RecordedSmc2, Replay};
use chart::{DisplayList, Handle, HandleAction};
use engine::inference::smc2::{ESS_THRESHOLD, Growth, MAX_INNER_PARTICLES, ReplaySpec, Smc2Settings};
use models::parameters::Slider;
use numbers::{Extent, quantiles};
use panels::{
    ACCEPTANCE, EVIDENCE, FIRST_MARGINAL, INNER_FILTER, SECOND_MARGINAL, THETA_ESS, THETAS, THIRD_MARGINAL,
};
use scene::{Problem, SceneError};
use serde_json::json;

/// The handle of a θ-particle at the end of a step, indexed by frame and slot.
const THETA: Handle = Handle::new("theta", HandleAction::Click);

impl VisitedValues for Vec<CloudFrame> {
    fn extent(&self, _: usize) -> Extent {
        Extent::EMPTY
    }

    /// Returns the 2% and 98% quantiles of the first cloud and of the last cloud.
    fn required_values(&self, unknown: usize) -> Vec<f64> {
        let ends = |frame: &CloudFrame| {
            quantiles(
                &frame.weighted.iter().map(|theta| theta.values[unknown]).collect::<Vec<_>>(),
                [0.02, 0.98],
            )
        };
        [self.first(), self.last()].into_iter().flatten().flat_map(ends).collect()
    }
}

pub struct CloudSnapshot<'a> {
    base: LearningSnapshot<'a>,
    settings: &'a Smc2Settings,
    frames: &'a [CloudFrame],
    /// The chosen θ-particle, and its filter once that has been run again.
    replay: Option<&'a ReplaySpec>,
    replayed: Option<&'a (Track, f64)>,
}

extends!(CloudSnapshot: LearningSnapshot);

impl<'a> CloudSnapshot<'a> {
    fn cloud_frame(&self) -> Option<&'a CloudFrame> {
        self.frames.get(self.moment().frame)
    }
}

struct CloudView {
    recorded: RecordedSmc2,
    options: Options,
    replayed: Option<Job<Vec<(Track, f64)>>>,
}

pub fn open(options: Options, problem: Problem, settings: &Smc2Settings, jobs: &mut Jobs) -> Opened {
    let fits = |replay_spec: &ReplaySpec| {
        replay_spec.values.len() == settings.priors.len()
            && replay_spec.steps <= problem.steps()
            && (2..=MAX_INNER_PARTICLES / settings.theta_particles).contains(&replay_spec.particles)
    };
    if !options.replay.iter().all(fits) {
        return Err(SceneError::new("options", "ask for a replay that this scene does not have"));
    }
    let replayed =
        options.replay.clone().map(|replay_spec| jobs.request(Replay(replay_spec), &problem.scene, settings));
    let recorded = RecordedSmc2::request(problem, settings, jobs);
    Ok(Box::new(CloudView { recorded, options, replayed }))
}

impl CloudView {
    fn snapshot<'a>(&'a self, at: &Viewpoint<'a>) -> CloudSnapshot<'a> {
        let frames = at.jobs.recording(&self.recorded.frames);
        let base = LearningSnapshot {
            base: at.snapshot(&self.recorded.run),
            unknowns: &self.recorded.settings.priors,
            shown: self.options.axes(self.recorded.settings.priors.len()),
            posterior: at.snapshot(&self.recorded.run).answers.posterior.as_ref(),
            is_sequential: true,
            visited: frames,
            further: [numbers::Extent::of([]); 3],
        };
        let replayed = self.replayed.as_ref().and_then(|job| at.jobs.recording(job).first());
        CloudSnapshot {
            base,
            settings: &self.recorded.settings,
            frames,
            replay: self.options.replay.as_ref(),
            replayed,
        }
    }
}

impl View for CloudView {
    fn run(&self) -> &Run {
        &self.recorded.run
    }

    fn pace(&self) -> Pace {
        PACE
    }

    fn add_controls(&self, setup: &Setup, controls: &mut Controls) {
        let settings = &self.recorded.settings;
        add_method_choice(controls, "smc2");
        add_particles(controls, "Particles N_{x}", &settings.filter);
        controls.add(
            Group::Method,
            "method.thetaParticles",
            "Particles N_{θ}",
            Input::count(settings.theta_particles, Slider::log(10.0, 10_000.0)),
        );
        controls
            .add(
                Group::Method,
                "method.exchangeBelow",
                "Double N_{x} below",
                Input::number(settings.exchange_below, Slider::linear(0.0, 0.5)),
            )
            .hint = Some("The filters double when the acceptance rate falls below this.");
        let growths = [(Growth::Conditional, "Conditional SMC"), (Growth::Exchange, "Exchange")];
        controls.add(Group::Method, "method.grow", "Doubling method", Input::choice(settings.grow, growths));
        let share = Input::number(settings.temper_below, Slider::linear(0.0, ESS_THRESHOLD));
        controls.add(Group::More, "method.temperBelow", "Temper below", share).hint = Some(
            "If an observation would make ESS / N smaller than this, it is introduced in stages (tempering).",
        );
        controls.add(
            Group::More,
            "method.moves",
            "PMMH moves",
            Input::count(settings.moves, Slider::linear(1.0, 10.0)),
        );
        add_learning(controls, &self.recorded.run.problem, Some(&settings.filter), &settings.priors);
        add_axes(controls, setup, &settings.priors, self.options.axes(settings.priors.len()));
        controls.add_repeat(REPEAT, setup);
    }

    fn layout(&self) -> Layout {
        let cells = [
            vec![(THETAS, 0, 0..3), (INNER_FILTER, 0, 3..4)],
            vec![(THETA_ESS, 1, 0..1), (ACCEPTANCE, 1, 1..2), (EVIDENCE, 1, 2..4)],
            stacked_pair(&self.recorded.settings.priors, [FIRST_MARGINAL, SECOND_MARGINAL], 2, 0),
        ];
        Layout::new(&[1.5, 1.15, 1.0], &[1.0, 1.0, 0.55, 1.05], (2, 2..4), cells.concat())
    }

    fn panels(&self) -> Vec<Panel> {
        let third = (self.recorded.settings.priors.len() > 2).then_some(THIRD_MARGINAL);
        self.layout().panels.iter().map(|cell| cell.panel).chain(third).collect()
    }

    fn lacks(&self, panel: Panel, _: &Viewpoint) -> bool {
        panel == INNER_FILTER && self.options.replay.is_none()
    }

    fn draw(&self, panel: &str, at: &Viewpoint, display: &mut DisplayList) {
        panels::draw_panel(panel, &self.snapshot(at), display);
    }

    fn report(&self, at: &Viewpoint) -> Report {
        let snapshot = self.snapshot(at);
        Report::at(snapshot.moment_name(Some(["reweight", "resample", "move"])), report::report(&snapshot))
    }

    fn recorded(&self, _is_pinned: bool) -> Option<&dyn RecordedRun> {
        Some(&self.recorded)
    }

    fn press(&self, handle: Handle, at: &Viewpoint) -> Press {
        let [frame, slot] = handle.place;
        let theta =
            at.jobs.recording(&self.recorded.frames).get(frame).and_then(|frame| frame.settled.get(slot));
        Press {
            pause: (PHASES * frame + 2) as f64,
            commands: vec![
                Command::Edit(Edit::option("replay", json!(theta.map(|theta| &theta.replay_spec)))),
                Command::ShowPanel(INNER_FILTER.name.to_owned(), true),
            ],
        }
    }
}
