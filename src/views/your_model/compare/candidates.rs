//! The models of a comparison, each with the jobs that score it.

use crate::display::distinct;
use crate::jobs::{Job, Jobs};
use crate::runs::RecordedRun;
use crate::runs::fit::RecordedFit;
use crate::runs::predictions::{Outlook, RecordPosterior, smc2_for};
use crate::views::your_model::options::KeptModel;
use engine::diagnostics::Diagnostic;
use engine::fitting::If2Settings;
use engine::fitting::comparison::{Criterion, EVIDENCE_RUNS, Score};
use scene::{Problem, Scene, SceneError, Settings};

enum Scoring {
    Fit(Box<RecordedFit>),
    Evidence {
        runs: Vec<Job<Vec<Outlook>>>,
        unknowns: usize,
        steps: usize,
    },
    /// The model cannot run on this data.
    Refused(SceneError),
}

pub struct Candidate {
    pub name: String,
    scoring: Scoring,
    /// Why its evidence should not be used, if a prior is a default one.
    pub evidence_note: Option<String>,
}

impl Candidate {
    pub fn of_kept(kept: &KeptModel, current: &Problem, criterion: Criterion, jobs: &mut Jobs) -> Self {
        match Scene::from_value(&kept.on_data_of(current)).and_then(Problem::new) {
            Ok(problem) => Self::request(kept.name.clone(), problem, criterion, jobs),
            Err(error) => {
                Self { name: kept.name.clone(), scoring: Scoring::Refused(error), evidence_note: None }
            }
        }
    }

    pub fn request(name: String, problem: Problem, criterion: Criterion, jobs: &mut Jobs) -> Self {
        let settings = If2Settings::of(&problem.scene.method).expect("a kept model is fitted").clone();
        // With no unknowns, the evidence is the likelihood.
        if criterion == Criterion::Aic || settings.unknowns.is_empty() {
            let fit = RecordedFit::request(problem, &settings, jobs);
            return Self { name, scoring: Scoring::Fit(fit.into()), evidence_note: None };
        }
        let sampler = smc2_for(&problem, &settings);
        let run = |first_replicate| {
            jobs.request(RecordPosterior, &Scene { first_replicate, ..problem.scene.clone() }, &sampler)
        };
        let (runs, unknowns, steps) =
            ((0..EVIDENCE_RUNS).map(run).collect(), settings.unknowns.len(), problem.steps());
        Self {
            name,
            scoring: Scoring::Evidence { runs, unknowns, steps },
            evidence_note: problem.evidence_note(&sampler.priors),
        }
    }

    pub fn advance(&mut self, jobs: &mut Jobs) {
        if let Scoring::Fit(fit) = &mut self.scoring {
            fit.advance(jobs);
        }
    }

    /// Returns the work done and planned, in searches and in runs of SMC².
    pub fn progress(&self, jobs: &Jobs) -> (usize, usize) {
        match &self.scoring {
            Scoring::Fit(fit) => fit.progress(jobs),
            Scoring::Evidence { runs, .. } => {
                (runs.iter().filter(|run| jobs.progress(run.id).is_finished).count(), runs.len())
            }
            Scoring::Refused(_) => (0, 0),
        }
    }

    /// Returns `None` until the model has been scored, and if it cannot be.
    pub fn score(&self, jobs: &Jobs) -> Option<Score> {
        match &self.scoring {
            Scoring::Fit(fit) => Some(Score::of_maximum(fit.results(jobs).maximum()?)),
            Scoring::Evidence { runs, unknowns, steps } => {
                let logs = runs.iter().map(|run| Some(&jobs.recording(run).first()?.log_evidences[..]));
                let score = Score::of_evidences(*unknowns, &logs.collect::<Option<Vec<_>>>()?);
                (score.conditional.len() == *steps).then_some(score)
            }
            Scoring::Refused(_) => None,
        }
    }

    /// Returns a sentence for each reason not to trust the score.
    pub fn warnings(&self, jobs: &Jobs) -> Vec<String> {
        let mut diagnostics: Vec<Diagnostic> = match &self.scoring {
            Scoring::Fit(fit) => fit.results(jobs).diagnostics(),
            Scoring::Evidence { runs, .. } => runs
                .iter()
                .flat_map(|run| jobs.recording(run))
                .flat_map(|run| run.diagnostics.clone())
                .collect(),
            Scoring::Refused(error) => return vec![format!("It cannot run on this data: {error}")],
        };
        let kinds = distinct(diagnostics.iter().map(|diagnostic| diagnostic.kind));
        let first_of_kind = |kind| {
            diagnostics
                .iter()
                .position(|diagnostic| diagnostic.kind == kind)
                .map(|index| diagnostics.remove(index).message)
        };
        kinds.into_iter().filter_map(first_of_kind).collect()
    }
}
