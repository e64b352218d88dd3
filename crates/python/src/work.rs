//! A run or a sweep as numbered pieces of text, which any number of threads or machines can share.

use crate::scenes::Scene;
use crate::team::{Membership, form_team};
use crate::threads::{Cancellation, run_on_threads};
use crate::{Warning, milliseconds, refusal, warnings_of};
use engine::inference::smc2::Smc2Settings;
use particlescope::app::sweep::Table;
use pyo3::prelude::*;
use scene::{ResultBuilder, SceneError, Settings};
use std::ops::Range;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// The values of `--over`, those of `--reading`, and `--redraw`.
type Sweep = (Vec<String>, Vec<String>, bool);

/// A run's text and its warnings.
type Piece = (String, Vec<Warning>);

/// The highest estimate among some runs, and the text that ends the result if no other run has a higher one.
/// The ending depends on it, because a high estimate can refute the exact answers.
type Ending = (f64, String);

#[derive(Clone)]
#[pyclass(frozen, module = "particlescope._native")]
pub struct Work {
    scene: scene::Scene,
    sweep: Option<Sweep>,
    /// The text that comes before the first piece.
    #[pyo3(get)]
    opening: String,
    #[pyo3(get)]
    runs: usize,
}

/// The pieces that the threads share.
struct Queue {
    wanted: Range<usize>,
    taken: AtomicUsize,
    finished: AtomicUsize,
    threads: AtomicUsize,
    /// For each thread, the bits of the share of its current run that is done.
    shares: Vec<AtomicU64>,
}

impl Queue {
    fn new(wanted: Range<usize>, threads: usize) -> Self {
        let shares = (0..threads).map(|_| AtomicU64::default()).collect();
        Self { wanted, taken: 0.into(), finished: 0.into(), threads: 0.into(), shares }
    }

    fn runs_done(&self) -> f64 {
        let shares = self.shares.iter().map(|share| f64::from_bits(share.load(Relaxed)));
        self.finished.load(Relaxed) as f64 + shares.sum::<f64>()
    }

    /// Computes pieces until none is left.
    fn drain(
        &self,
        cancellation: &Cancellation,
        mut piece: impl FnMut(usize) -> Piece,
    ) -> Vec<(usize, Piece)> {
        let indices = std::iter::from_fn(|| self.wanted.clone().nth(self.taken.fetch_add(1, Relaxed)));
        let compute = |index| {
            cancellation.exit_if_requested();
            let piece = piece(index);
            self.finished.fetch_add(1, Relaxed);
            (index, piece)
        };
        indices.map(compute).collect()
    }
}

fn table(scene: &scene::Scene, (over, statistics, redraws): &Sweep) -> Result<Table, SceneError> {
    Table::new(scene, over, statistics.clone(), *redraws, milliseconds)
}

/// The pieces that one thread computed, with their indices, and the ending if it has one.
type Served = (Vec<(usize, Piece)>, Option<Ending>);

impl Work {
    /// Does one thread's part. Each thread has its own builder, since a builder cannot be shared.
    fn serve(
        &self,
        queue: &Arc<Queue>,
        membership: Option<Membership>,
        cancellation: &Cancellation,
    ) -> Result<Served, SceneError> {
        if let Some(sweep) = &self.sweep {
            let mut table = table(&self.scene, sweep)?;
            let pieces = queue.drain(cancellation, |index| {
                let (line, diagnostics) = table.row(index);
                (line, warnings_of(&diagnostics))
            });
            return Ok((pieces, Some((f64::NEG_INFINITY, String::new()))));
        }
        let mut builder = ResultBuilder::new(self.scene.clone())?;
        let assists = membership.as_ref().is_some_and(|membership| !membership.is_leader());
        builder.problem.team = membership.map(Membership::into_team).unwrap_or_default();
        let (thread, shared, watched) =
            (queue.threads.fetch_add(1, Relaxed), queue.clone(), cancellation.clone());
        builder.problem.watcher = Some(Rc::new(move |share: f64| {
            watched.exit_if_requested();
            shared.shares[thread].store(if assists { 0 } else { share.to_bits() }, Relaxed);
        }));
        if assists {
            builder.problem.replicate(0);
            return Ok((Vec::new(), None));
        }
        let pieces = queue.drain(cancellation, |replicate| {
            let run = builder.run(replicate);
            queue.shares[thread].store(0, Relaxed);
            (ResultBuilder::json_run(replicate, &run), warnings_of(run.diagnostics()))
        });
        Ok((pieces, Some((builder.highest_estimate, builder.json_closing()))))
    }
}

#[pymethods]
impl Work {
    /// Checks the work. Nothing runs yet.
    #[new]
    fn new(py: Python, scene: &Scene, sweep: Option<Sweep>) -> PyResult<Self> {
        let scene = scene.0.clone();
        let planned = py.detach(|| match &sweep {
            Some(sweep) => table(&scene, sweep).map(|table| (table.header(), table.rows())),
            None => {
                ResultBuilder::new(scene.clone()).map(|builder| (builder.json_opening(), scene.replicates))
            }
        });
        let (opening, runs) = planned.map_err(refusal)?;
        Ok(Self { scene, sweep, opening, runs })
    }

    /// Returns the reason why the scene's evidence should not be used to compare models, if there is one.
    fn evidence_note(&self) -> PyResult<Option<String>> {
        let Some(settings) = Smc2Settings::of(&self.scene.method) else { return Ok(None) };
        Ok(scene::Problem::new(self.scene.clone()).map_err(refusal)?.evidence_note(&settings.priors))
    }

    /// Returns the pieces from `start` up to `stop`, in order. It calls `report` with the number of runs done.
    fn compute(
        &self,
        py: Python,
        start: usize,
        stop: usize,
        threads: usize,
        report: Option<Bound<PyAny>>,
    ) -> PyResult<(Vec<Piece>, Vec<Ending>)> {
        let wanted = start..stop.min(self.runs);
        let team = match self.sweep.is_none() && wanted.len() == 1 && threads > 1 {
            true => scene::Problem::new(self.scene.clone()).map_err(refusal)?.team_size(threads),
            false => 1,
        };
        let members = Mutex::new(if team > 1 { form_team(team) } else { Vec::new() });
        let threads = threads.min(wanted.len()).max(team);
        let queue = Arc::new(Queue::new(wanted, threads));
        let (work, shared) = (self.clone(), queue.clone());
        let parts = run_on_threads(
            py,
            threads,
            move |cancellation| {
                work.serve(&shared, members.lock().ok().and_then(|mut members| members.pop()), cancellation)
            },
            || report.iter().try_for_each(|report| report.call1((queue.runs_done(),)).map(drop)),
        )?;
        let (pieces, endings): (Vec<_>, Vec<_>) =
            parts.into_iter().collect::<Result<_, _>>().map_err(refusal)?;
        let mut pieces: Vec<(usize, Piece)> = pieces.into_iter().flatten().collect();
        pieces.sort_unstable_by_key(|&(index, _)| index);
        Ok((pieces.into_iter().map(|(_, piece)| piece).collect(), endings.into_iter().flatten().collect()))
    }
}
