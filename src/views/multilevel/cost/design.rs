//! The multilevel filter's error against its measured cost: Heine & Burrows's Figure 1 and their two tables.
//!
//! Two of these studies have a second round, whose particle numbers come from the times that the first measured.
//! Errors are summed up by their median, since a ratio of signed sums has no finite mean.

use crate::jobs::{Bench, Evidence, Experiment, Trial, interleaved};
use engine::filter::MAX_PARTICLES;
use engine::model::Proposal;
use engine::multilevel::MultilevelSettings;
use engine::run::{FilterSettings, Particles};
use engine::{Phase, named_choices};
use numbers::{quantiles, root_mean_square};
use serde::{Deserialize, Serialize};

/// The arms of the first rounds, and then of the matched filters.
pub const OWN: usize = 0;
pub const PROBE: usize = 1;
pub const SAME_TIME: usize = 2;
pub const SAME_ERROR: usize = 3;
/// The sweep's arm 2 + k spends this share of the time on the levels above 0.
pub const SHARES: [f64; 10] = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.95];
/// The scaling study has an arm for each of these with each [`Kind`].
pub const SCALES: [f64; 5] = [0.25, 0.5, 1.0, 2.0, 4.0];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    Multilevel,
    Bootstrap,
    LevelZero,
}

pub const KINDS: [Kind; 3] = [Kind::Multilevel, Kind::Bootstrap, Kind::LevelZero];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timed {
    pub particles: Vec<usize>,
    /// The root mean square error of the filter mean, before resampling.
    pub error: f64,
    pub milliseconds: f64,
}

fn scaled(sizes: &[usize], factor: f64) -> Vec<usize> {
    sizes.iter().map(|&size| ((size as f64 * factor).round() as usize).clamp(2, MAX_PARTICLES)).collect()
}

named_choices! {
    pub enum Study {
        /// The multilevel filter beside bootstrap filters that match its time and its error.
        Matched = "matched",
        /// Its error as a fixed time is shared differently among the levels.
        Sweep = "sweep",
        /// Its error as every level grows.
        Scaling = "scaling",
    }
}

impl Study {
    pub fn title(self) -> &'static str {
        match self {
            Self::Matched => "Against bootstrap",
            Self::Sweep => "Sweep the split",
            Self::Scaling => "Scale up",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Design {
    pub study: Study,
    /// What the first round found, if this is the second.
    pub calibration: Option<[f64; 2]>,
}

impl Experiment for Design {
    const NAME: &str = "cost";
    type Settings = MultilevelSettings;
    type Finding = Timed;

    fn trials(self, replicates: usize, _: &MultilevelSettings) -> Vec<Trial> {
        interleaved(self.arms(), replicates)
    }

    fn run(bench: &Bench<Self>, trial: Trial) -> Option<Timed> {
        bench.time(trial)
    }
}

impl Design {
    /// The round that follows this one, given what this one found.
    pub fn second_round(self, calibration: [f64; 2]) -> Option<Self> {
        (self.study != Study::Scaling).then_some(Self { calibration: Some(calibration), ..self })
    }

    fn arms(self) -> std::ops::Range<usize> {
        match (self.study, self.calibration) {
            (Study::Scaling, _) => 0..SCALES.len() * KINDS.len(),
            (_, None) => OWN..PROBE + 1,
            (Study::Matched, _) => SAME_TIME..SAME_ERROR + 1,
            _ => 2..2 + SHARES.len(),
        }
    }

    fn contender(self, own: &[usize], arm: usize) -> (Kind, Vec<usize>) {
        let (coarsest, finest) = (&own[..1], &own[own.len() - 1..]);
        let [first, second] = self.calibration.unwrap_or([1.0; 2]);
        match (self.study, arm) {
            (Study::Scaling, _) => {
                let kind = KINDS[arm % KINDS.len()];
                (kind, scaled([own, finest, coarsest][kind as usize], SCALES[arm / KINDS.len()]))
            }
            (_, OWN) => (Kind::Multilevel, own.to_vec()),
            (Study::Matched, _) => {
                (Kind::Bootstrap, scaled(finest, if arm == SAME_ERROR { second } else { first }))
            }
            (_, PROBE | 2) => (Kind::LevelZero, scaled(coarsest, first)),
            _ => (
                Kind::Multilevel,
                [
                    scaled(coarsest, (1.0 - SHARES[arm - 2]) * first),
                    scaled(&own[1..], SHARES[arm - 2] * second),
                ]
                .concat(),
            ),
        }
    }
}

impl Bench<Design> {
    pub fn time(&self, trial: Trial) -> Option<Timed> {
        let (problem, own) = (&self.problem, &self.settings);
        let exact = self.exact.get_or_init(|| {
            Some(
                engine::exact::solve(&problem.guided(), None).steps.iter().map(|step| step.mean[0]).collect(),
            )
        });
        let exact = exact.as_ref().filter(|exact| !exact.is_empty())?;
        let ((kind, particles), random) =
            (self.design.contender(&own.particles, trial.arm), self.stream(trial, 0));
        let start = (self.clock)();
        let means: Option<Vec<f64>> = if kind == Kind::Bootstrap {
            let settings = FilterSettings {
                particles: Particles::Constant(particles[0]),
                resampling: own.resampling,
                ..FilterSettings::plain(2, Proposal::Bootstrap)
            };
            let mut run = problem.start_filter(&settings, random);
            exact
                .iter()
                .map(|_| Some(run.advance_to(Phase::Weighted).and_then(|()| run.moments()).ok()?.0[0]))
                .collect()
        } else {
            let mut run = problem.start_multilevel(
                &MultilevelSettings { particles: particles.clone(), ..own.clone() },
                particles.len(),
                random,
            );
            exact.iter().map(|_| run.step(|_| ()).ok()?.mean).collect()
        };
        // A browser's clock may tick only every tenth of a millisecond.
        let milliseconds = ((self.clock)() - start).max(0.05);
        Some(Timed {
            particles,
            error: root_mean_square(means?.iter().zip(exact).map(|(mean, exact)| mean - exact)),
            milliseconds,
        })
    }
}

/// The runs of one arm.
pub struct Contender<'a> {
    pub particles: &'a [usize],
    pub errors: Vec<f64>,
    /// Medians.
    pub error: f64,
    pub milliseconds: f64,
}

impl<'a> Evidence<'a, Design> {
    pub fn contender(self, arm: usize) -> Option<Contender<'a>> {
        let runs: Vec<&Timed> = self.findings(arm).collect();
        let (errors, times): (Vec<f64>, Vec<f64>) =
            runs.iter().map(|run| (run.error, run.milliseconds)).unzip();
        Some(Contender {
            particles: &runs.first()?.particles,
            error: quantiles(&errors, [0.5])[0],
            milliseconds: quantiles(&times, [0.5])[0],
            errors,
        })
    }

    /// From the first round. To match a bootstrap filter: what its probe's N is multiplied by for the same time,
    /// and for the same error. To sweep: what level 0, and the levels above it, are multiplied by to fill the time.
    pub fn calibration(self) -> [f64; 2] {
        let Some((own, probe)) = self.contender(OWN).zip(self.contender(PROBE)) else { return [1.0; 2] };
        let same_time = own.milliseconds / probe.milliseconds;
        match self.design.study {
            // The cap keeps the wait bearable. The report allows for any error that is left unmatched.
            Study::Matched => [same_time, (probe.error / own.error).powi(2).min(40.0 * same_time)],
            // The levels above 0 take the rest of the time, which noise must not make nothing.
            _ => [same_time, (1.0 - same_time.recip()).max(0.05).recip()],
        }
    }

    /// Each share of the sweep that has a run so far, by its place in [`SHARES`].
    pub fn splits(self) -> impl Iterator<Item = (usize, Contender<'a>)> {
        (0..SHARES.len()).filter_map(move |split| Some((split, self.contender(2 + split)?)))
    }

    /// Among those that use every level.
    pub fn best_split(self) -> Option<(usize, Contender<'a>)> {
        self.splits().filter(|&(split, _)| split > 0).min_by(|a, b| a.1.error.total_cmp(&b.1.error))
    }
}
