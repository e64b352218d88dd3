//! The noisy likelihood: many estimates of log L along one parameter, and their spread against N.

use crate::jobs::{Bench, Evidence, Experiment, Trial, interleaved};
use engine::filter::MAX_PARTICLES;
use engine::inference::pmmh::PmmhSettings;
use engine::named_choices;
use numbers::sample_moments;
use serde::{Deserialize, Serialize};

/// The first arms are points along the parameter. Then come multiples of N at the model's own values, and last
/// the exact curve.
pub const POINTS: usize = 24;
pub const MULTIPLES: [f64; 5] = [0.25, 0.5, 1.0, 2.0, 4.0];
pub const CURVE: Trial = Trial { arm: POINTS + MULTIPLES.len(), replicate: 0 };

/// Pairs of a place and log L there. The place is the parameter's value, or N.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Profiled(pub Vec<(f64, f64)>);

named_choices! {
    pub enum Study {
        /// The likelihood estimate along one parameter.
        Profile = "profile",
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Design {
    /// Which unknown the likelihood is followed along.
    pub along: usize,
}

impl Experiment for Design {
    const NAME: &str = "profile";
    type Settings = PmmhSettings;
    type Finding = Profiled;

    fn trials(self, replicates: usize, _: &PmmhSettings) -> Vec<Trial> {
        [vec![CURVE], interleaved(0..CURVE.arm, replicates)].concat()
    }

    fn run(bench: &Bench<Self>, trial: Trial) -> Option<Profiled> {
        Some(bench.profile(trial))
    }
}

impl Bench<Design> {
    fn profile(&self, trial: Trial) -> Profiled {
        let (target, random) =
            (self.problem.target(&self.settings.filter, &self.settings.priors), self.stream(trial, 0));
        let along = self.design.along;
        let range = target.range(along, 2.0);
        let model_at = |point: usize, points: usize| {
            let mut values = target.own_values();
            values[along] =
                target.unknowns[along].prior.value(range.at((point as f64 + 0.5) / points as f64));
            Some((values[along], target.model_at(&values)?))
        };
        Profiled(if trial == CURVE {
            let mut work_left = 500_000_000;
            let exact = |(value, model)| {
                Some((value, engine::exact::log_likelihoods(&model, &mut work_left)?.pop()?))
            };
            (0..4 * POINTS).filter_map(|point| model_at(point, 4 * POINTS)).filter_map(exact).collect()
        } else if let Some(rung) = trial.arm.checked_sub(POINTS) {
            let particles = ((MULTIPLES[rung] * target.particles() as f64) as usize).clamp(2, MAX_PARTICLES);
            vec![(
                particles as f64,
                target.estimate(self.problem.with_proposal(target.filter.proposal), particles, random),
            )]
        } else {
            model_at(trial.arm, POINTS)
                .map(|(value, model)| (value, target.estimate(model, target.particles(), random)))
                .into_iter()
                .collect()
        })
    }
}

impl Evidence<'_, Design> {
    pub fn profiled(self, arm: usize) -> Vec<(f64, f64)> {
        self.findings(arm).flat_map(|points| &points.0).copied().collect()
    }

    /// (N, the sd of log L^N) at the model's own values.
    pub fn noise(self) -> Vec<(f64, f64)> {
        let rung = |arm: usize| {
            let (counts, logs): (Vec<f64>, Vec<f64>) = self.profiled(arm).into_iter().unzip();
            Some((*counts.get(1)?, sample_moments(&logs).1))
        };
        (POINTS..CURVE.arm).filter_map(rung).collect()
    }
}
