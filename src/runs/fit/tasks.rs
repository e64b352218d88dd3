//! The parts of a fit, as tasks that different workers can run.

use crate::jobs::{Axes, Clock, Message, Recording, Schedule, Task, Work, each_step};
use engine::Stopped;
use engine::diagnostics::{Diagnostic, invalid_particles};
use engine::fitting::exact::ExactMaximum;
use engine::fitting::{
    Arm, ArmSpec, Curve, CurveKind, CurvePoint, Fit, If2Settings, Maximum, Search, SearchEnd,
};
use scene::Problem;
use serde::{Deserialize, Serialize};
use std::iter::once_with;

/// The number of particles of each swarm that are drawn.
pub const SWARM_DOTS: usize = 60;

pub fn fit_of(problem: &Problem, settings: &If2Settings) -> Fit {
    problem.fit(settings, problem.stream(0))
}

/// The passes that get a frame. Pass 0 is the start.
pub fn pass_schedule(settings: &If2Settings) -> Schedule {
    Schedule::new(if settings.unknowns.is_empty() { 1 } else { settings.iterations + 1 })
}

#[derive(Serialize, Deserialize)]
pub struct PassFrame {
    pub pass: usize,
    pub mean: Vec<f64>,
    pub swarm: Vec<Vec<f64>>,
    /// The log-likelihood of the pass, with the parameters' random steps.
    pub log_likelihood: f64,
}

#[derive(Serialize, Deserialize)]
pub enum SearchPiece {
    Pass(PassFrame),
    End(SearchEnd),
}

#[derive(Default)]
pub struct SearchRecord {
    pub frames: Vec<PassFrame>,
    pub end: Option<SearchEnd>,
}

impl Recording for SearchRecord {
    type Piece = SearchPiece;

    fn add(&mut self, piece: SearchPiece) {
        match piece {
            SearchPiece::Pass(frame) => self.frames.push(frame),
            SearchPiece::End(end) => self.end = Some(end),
        }
    }

    fn frame_count(&self) -> usize {
        self.frames.len()
    }
}

/// The search with this number.
#[derive(Serialize, Deserialize)]
pub struct RecordSearch(pub usize);

impl Task for RecordSearch {
    const NAME: &str = "fit-search";
    type Settings = If2Settings;
    type Recording = SearchRecord;

    fn start(self, problem: Problem, settings: If2Settings, _: Clock) -> Work<SearchPiece> {
        let (fit, schedule) = (fit_of(&problem, &settings), pass_schedule(&settings));
        let mut search = Search::from_start(&fit, self.0);
        each_step(Axes::of_data(&problem), schedule.steps + 1, move |pass| {
            if pass > 0 && !search.pass(&fit) {
                return Ok(Some(SearchPiece::End(search.end(&fit))));
            }
            Ok(schedule.has_frame(pass).then(|| {
                let (mean, swarm) = (search.mean(&fit), search.sample(&fit, SWARM_DOTS));
                SearchPiece::Pass(PassFrame { pass, mean, swarm, log_likelihood: search.log_likelihood })
            }))
        })
    }
}

/// The maximum, with a warning about any invalid particles.
pub type FoundMaximum = Result<(Maximum, Option<Diagnostic>), Stopped>;

#[derive(Serialize, Deserialize)]
pub struct RecordMaximum(pub Vec<SearchEnd>);

impl Task for RecordMaximum {
    const NAME: &str = "fit-maximum";
    type Settings = If2Settings;
    type Recording = Vec<FoundMaximum>;

    fn start(self, problem: Problem, settings: If2Settings, _: Clock) -> Work<FoundMaximum> {
        Box::new(once_with(move || {
            let found = fit_of(&problem, &settings).maximum(&self.0);
            Some(Message::Piece(found.map(|(maximum, invalid)| (maximum, invalid_particles(&invalid)))))
        }))
    }
}

#[derive(Serialize, Deserialize)]
pub struct RecordArm(pub Maximum, pub ArmSpec);

impl Task for RecordArm {
    const NAME: &str = "fit-arm";
    type Settings = If2Settings;
    type Recording = Vec<CurvePoint>;

    fn start(self, problem: Problem, settings: If2Settings, _: Clock) -> Work<CurvePoint> {
        Box::new(
            Arm::new(fit_of(&problem, &settings), self.0, self.1).map(|point| Some(Message::Piece(point))),
        )
    }
}

#[derive(Serialize, Deserialize)]
pub struct SolveMaximum;

impl Task for SolveMaximum {
    const NAME: &str = "exact-maximum";
    type Settings = If2Settings;
    type Recording = Vec<Result<ExactMaximum, String>>;

    fn start(self, problem: Problem, settings: If2Settings, _: Clock) -> Work<Result<ExactMaximum, String>> {
        Box::new(once_with(move || {
            problem.scene.exact.then(|| Message::Piece(fit_of(&problem, &settings).exact_maximum()))
        }))
    }
}

/// The exact slice or profile of one unknown.
#[derive(Serialize, Deserialize)]
pub struct SolveCurve(pub ExactMaximum, pub CurveKind, pub usize);

impl Task for SolveCurve {
    const NAME: &str = "exact-curve";
    type Settings = If2Settings;
    type Recording = Vec<Curve>;

    fn start(self, problem: Problem, settings: If2Settings, _: Clock) -> Work<Curve> {
        Box::new(once_with(move || {
            fit_of(&problem, &settings).exact_curve(&self.0, self.1, self.2).map(Message::Piece)
        }))
    }
}
