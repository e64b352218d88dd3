//! The jobs that one setup needs, and a store that shares a job's footage among the setups that need the same one.

use super::Setup;
use crate::Scene;
use crate::film::{Footage, Opening, Order, Task};
use crate::model::Proposal;
use crate::plot::Take;
use crate::scene::{Data, FilterSettings, Method, PairsSettings, PmmhSettings, Problem, Smc2Settings};
use crate::study::{Design, Evidence, Outcome, Study};
use std::collections::BTreeMap;

pub type JobId = u32;

struct Entry {
    order: String,
    footage: Footage,
    is_abandoned: bool,
}

pub struct Jobs {
    entries: BTreeMap<JobId, Entry>,
    next: JobId,
    lanes: usize,
}

impl Jobs {
    pub fn new(lanes: usize) -> Self {
        Self { entries: BTreeMap::new(), next: 0, lanes: lanes.max(1) }
    }

    fn request(&mut self, task: Task, scene: Scene) -> JobId {
        let order = serde_json::to_string(&Order { task, scene }).expect("an order is plain data");
        self.entries.iter().find(|(_, entry)| entry.order == order).map(|(&job, _)| job).unwrap_or_else(
            || {
                self.next += 1;
                self.entries
                    .insert(self.next, Entry { order, footage: Footage::default(), is_abandoned: false });
                self.next
            },
        )
    }

    fn request_study(&mut self, design: Design, scene: &Scene) -> Vec<JobId> {
        let lanes = self.lanes;
        (0..lanes).map(|lane| self.request(Task::Study { design, lane, lanes }, scene.clone())).collect()
    }

    fn footage(&self, job: JobId) -> &Footage {
        &self.entries[&job].footage
    }

    /// Forgets every other job, and returns the unfinished ones of the newer reel.
    pub fn keep_only(&mut self, incoming: Option<&Reel>, shown: Option<&Reel>) -> Vec<JobId> {
        self.entries.retain(|job, _| {
            incoming.into_iter().chain(shown).any(|reel| reel.jobs().any(|own| own == *job))
        });
        let is_wanted =
            |job: &JobId| !(self.entries[job].footage.is_finished || self.entries[job].is_abandoned);
        let is_needed =
            |job: &JobId| incoming.or(shown).is_some_and(|reel| reel.jobs().any(|own| own == *job));
        self.entries.keys().copied().filter(is_needed).filter(is_wanted).collect()
    }

    pub fn begin(&mut self, job: JobId) -> Option<String> {
        let entry = self.entries.get_mut(&job)?;
        entry.footage = Footage::default();
        Some(entry.order.clone())
    }

    pub fn receive(&mut self, job: JobId, encoded: &[u8]) -> Result<(), postcard::Error> {
        self.entries.get_mut(&job).map_or(Ok(()), |entry| entry.footage.receive(encoded))
    }

    pub fn is_any_abandoned(&self) -> bool {
        self.entries.values().any(|entry| entry.is_abandoned)
    }

    pub fn set_abandoned(&mut self, applies: impl Fn(JobId) -> bool, is_abandoned: bool) {
        self.entries
            .iter_mut()
            .filter(|(job, _)| applies(**job))
            .for_each(|(_, entry)| entry.is_abandoned = is_abandoned);
    }
}

struct Run {
    problem: Problem,
    film: JobId,
    answers: JobId,
    companion: Option<JobId>,
}

impl Run {
    fn new(setup: &Setup, problem: Problem, jobs: &mut Jobs) -> Self {
        let scene = Scene { replicates: 1, ..problem.scene.clone() };
        let film = match setup.options.study {
            Some(_) => Task::Opening,
            None if setup.options.scripted => Task::Scripted,
            None => Task::Film { lineages: setup.needs_lineages(&scene) },
        };
        let answers = jobs.request(Task::Exact, question(setup, &scene));
        let has_likelihood = problem.model.linear_system().is_some()
            || problem.model.finest_scale(&problem.data.observations).is_some();
        let companion = match (&scene.method, &setup.options.replay) {
            _ if setup.options.study.is_some() => None,
            (Method::Pmmh(settings), _) if has_likelihood && scene.exact => {
                let method = Method::Pmmh(PmmhSettings {
                    filter: FilterSettings::plain(2, Proposal::Bootstrap),
                    ..settings.clone()
                });
                Some(jobs.request(Task::ExactChain, Scene { method, ..scene.clone() }))
            }
            (Method::Multilevel(_), _) => Some(jobs.request(Task::CoarseLevel, scene.clone())),
            (Method::Smc2(_), Some(recipe)) => {
                Some(jobs.request(Task::Replay(recipe.clone()), scene.clone()))
            }
            _ => None,
        };
        Self { problem, film: jobs.request(film, scene), answers, companion }
    }

    fn take<'a>(&'a self, jobs: &'a Jobs) -> Take<'a> {
        Take {
            problem: &self.problem,
            film: jobs.footage(self.film),
            answers: jobs.footage(self.answers),
            companion: self.companion.map(|job| jobs.footage(job)),
        }
    }
}

/// A scene with only what its exact answers depend on, so that dragging N does not work them out again.
fn question(setup: &Setup, scene: &Scene) -> Scene {
    if let Some((_, unknowns)) = scene.method.inference() {
        let (filter, priors) = (FilterSettings::plain(2, Proposal::Bootstrap), unknowns.to_vec());
        let method = match scene.method {
            Method::Pmmh(_) => Method::Pmmh(PmmhSettings {
                filter,
                priors,
                iterations: 1,
                burn_in: 0,
                step_size: 1.0,
                adapt: false,
            }),
            _ => Method::Smc2(Smc2Settings {
                filter,
                priors,
                theta_particles: 2,
                moves: 1,
                exchange_below: 0.0,
            }),
        };
        return Scene {
            method,
            seed: 0,
            exact: scene.exact && setup.options.study.is_none(),
            ..scene.clone()
        };
    }
    let proposal = scene.method.proposal();
    let second_moment = |particles| (Method::Pairs(PairsSettings { particles, pairs: 2, proposal }), None);
    let (method, variance) = match (&scene.method, setup.options.study) {
        (Method::Pairs(settings), _) => second_moment(settings.particles),
        (Method::Filter(settings), Some(Study::Pooled)) => second_moment(settings.particles.most()),
        (Method::Filter(_), study) if study.is_some() || scene.variance.is_some() => {
            (Method::Filter(FilterSettings::plain(2, proposal)), Some(scene.variance.unwrap_or_default()))
        }
        _ => (Method::Filter(FilterSettings::plain(2, Proposal::Bootstrap)), None),
    };
    Scene { method, variance, seed: 0, ..scene.clone() }
}

pub struct Reel {
    pub setup: Setup,
    current: Run,
    pinned: Option<Run>,
    /// The study's jobs so far, and how many trials its stages have between them.
    lanes: Vec<JobId>,
    trials: usize,
    /// How the user's data is off the model's scale, and the job that looks for better parameters.
    misfit: Option<(String, JobId)>,
}

impl Reel {
    pub fn new(setup: &Setup, problem: &Problem, jobs: &mut Jobs) -> Self {
        let pinned = setup.pinned_scene(problem).ok().flatten().and_then(|scene| Problem::new(scene).ok());
        let is_own_data = setup.example.is_none()
            && matches!(&setup.scene.data, Data::Values(dataset) if dataset.truth.is_none());
        let misfit = is_own_data.then(|| crate::inference::fit::misfit(problem)).flatten().map(|how| {
            let method = Method::Filter(FilterSettings::plain(2, Proposal::Bootstrap));
            (
                how,
                jobs.request(
                    Task::Fit,
                    Scene { method, variance: None, seed: 0, replicates: 1, ..setup.scene.clone() },
                ),
            )
        });
        let design = setup.options.design();
        let stages = design.into_iter().chain(design.and_then(|design| design.second_stage([1.0; 2])));
        Self {
            misfit,
            setup: setup.clone(),
            current: Run::new(setup, problem.clone(), jobs),
            pinned: pinned.map(|problem| Run::new(setup, problem, jobs)),
            lanes: design.map(|design| jobs.request_study(design, &setup.scene)).unwrap_or_default(),
            trials: stages.map(|stage| stage.trials(problem).len()).sum(),
        }
    }

    /// Starts a study's second stage, if it has one and the first has just finished.
    pub fn advance(&mut self, jobs: &mut Jobs) {
        let is_due =
            self.lanes.len() == jobs.lanes && self.lanes.iter().all(|&lane| jobs.footage(lane).is_finished);
        let Some(design) =
            self.setup.options.design().filter(|design| is_due && design.second_stage([1.0; 2]).is_some())
        else {
            return;
        };
        let calibration =
            Evidence { problem: self.problem(), design, outcomes: &self.outcomes(jobs), exact: None }
                .calibration();
        self.lanes.extend(
            design
                .second_stage(calibration)
                .into_iter()
                .flat_map(|stage| jobs.request_study(stage, &self.setup.scene)),
        );
    }

    fn runs(&self) -> impl Iterator<Item = &Run> {
        [&self.current].into_iter().chain(&self.pinned)
    }

    fn jobs(&self) -> impl Iterator<Item = JobId> {
        self.runs()
            .flat_map(|run| [run.film, run.answers].into_iter().chain(run.companion))
            .chain(self.lanes.iter().copied())
            .chain(self.misfit.iter().map(|&(_, job)| job))
    }

    pub fn misfit<'a>(&'a self, jobs: &'a Jobs) -> Option<(&'a str, &'a Footage)> {
        self.misfit.as_ref().map(|(how, job)| (how.as_str(), jobs.footage(*job)))
    }

    pub fn problem(&self) -> &Problem {
        &self.current.problem
    }

    pub fn pinned_problem(&self) -> Option<&Problem> {
        self.pinned.as_ref().map(|run| &run.problem)
    }

    pub fn take<'a>(&'a self, jobs: &'a Jobs) -> Take<'a> {
        self.current.take(jobs)
    }

    pub fn pinned_take<'a>(&'a self, jobs: &'a Jobs) -> Option<Take<'a>> {
        self.pinned.as_ref().map(|run| run.take(jobs))
    }

    /// Whether this frame could be drawn in full, or with `None`, whether anything could be drawn at all.
    pub fn has_reached(&self, frame: Option<usize>, jobs: &Jobs) -> bool {
        let has_frame = |take: Take, frame: usize| take.film.is_finished || take.film.frame_count() > frame;
        match frame {
            None => has_frame(self.take(jobs), 0),
            Some(frame) => self.runs().map(|run| run.take(jobs)).all(|take| {
                has_frame(take, frame)
                    && (take.answers.is_finished || take.answers.terms.contains_key(&frame))
            }),
        }
    }

    /// Axes wide enough for both runs, if their states mean the same.
    pub fn axes(&self, jobs: &Jobs) -> Option<Opening> {
        let mut axes = self.take(jobs).film.opening.clone()?;
        let alike = self.pinned_take(jobs).filter(|pinned| pinned.has_same_state(self.take(jobs)));
        if let Some(other) = alike.and_then(|take| take.film.opening.as_ref()) {
            axes.extents = [0, 1].map(|axis| {
                axes.extents[axis].including([other.extents[axis].low, other.extents[axis].high])
            });
        }
        Some(axes)
    }

    pub fn is_finished(&self, jobs: &Jobs) -> bool {
        self.jobs().all(|job| jobs.footage(job).is_finished)
            && self.trials(jobs).is_none_or(|(done, planned)| done == planned)
    }

    pub fn planned_trials(&self) -> usize {
        self.trials
    }

    pub fn trials(&self, jobs: &Jobs) -> Option<(usize, usize)> {
        self.setup
            .options
            .study
            .map(|_| (self.lanes.iter().map(|&lane| jobs.footage(lane).outcomes.len()).sum(), self.trials))
    }

    /// In the order of the study's trials, whichever lanes ran them.
    pub fn outcomes<'a>(&self, jobs: &'a Jobs) -> Vec<&'a Outcome> {
        let mut outcomes = Vec::new();
        for stage in self.lanes.chunks(jobs.lanes) {
            let own = crate::numeric::sorted_by(
                stage.iter().flat_map(|&lane| &jobs.footage(lane).outcomes),
                |&(&index, _)| index as f64,
            );
            outcomes.extend(own.into_iter().map(|(_, outcome)| outcome));
        }
        outcomes
    }
}
