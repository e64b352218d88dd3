//! The stretch of state that the pictures show. A small pilot run fixes it, so that it is the same for any N,
//! scheme, proposal or seed.

use super::{Clock, Message, Task, Work};
use engine::model::Proposal;
use engine::random::Purpose;
use engine::run::{FilterSettings, Particles};
use engine::{Phase, Random, Resampling};
use numbers::Extent;
use scene::{Method, Problem};
use serde::{Deserialize, Serialize};
use std::iter::once_with;

/// The bins of a frame's histograms. It has many divisors, so that they can be merged evenly.
pub const BINS: usize = 240;

/// What is known of a run before its first frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axes {
    /// Of the first two state components, or twice of the only one.
    pub extents: [Extent; 2],
    /// Of the observations, for where they do not share an axis with the state.
    pub observed: Extent,
    /// The component on the vertical axis, which the histograms are of.
    pub upright: usize,
    /// That component's standard deviation where the filter is narrow, but not at its narrowest.
    pub narrow_sd: f64,
}

impl Axes {
    pub fn of(problem: &Problem) -> Self {
        let description = problem.description;
        let upright = usize::from(description.planar);
        let is_steady = |proposal: &&Proposal| matches!(proposal, Proposal::Optimal | Proposal::Bridge);
        let count = (2_000_000 / problem.steps()).clamp(50, 400);
        let settings = FilterSettings {
            particles: Particles::Constant(count),
            proposal: description.proposals.iter().find(is_steady).copied().unwrap_or(Proposal::Bootstrap),
            resampling: Resampling::Systematic,
            ess_threshold: 1.0,
        };
        let mut pilot = problem.hurried().start_filter(&settings, Random::for_purpose(0, Purpose::Pilot));
        let mut extents = [Extent::EMPTY; 2];
        let mut sds = Vec::new();
        for _ in 0..problem.steps() {
            let Ok((mean, sd)) = pilot.advance_to(Phase::Weighted).and_then(|()| pilot.moments()) else {
                break;
            };
            sds.push(sd[upright]);
            for (axis, extent) in extents.iter_mut().enumerate() {
                // Either bound alone can be too wide: the extremes by chance, the moments between two modes.
                let component = axis.min(upright);
                let weighted = pilot.filter.states().component(component).iter().zip(pilot.filter.weights());
                let likely = weighted.filter(|&(state, weight)| {
                    weight * count as f64 > 0.1 && (state - mean[component]).abs() <= 3.0 * sd[component]
                });
                *extent = extent.including(likely.map(|(&state, _)| state));
            }
        }
        for (axis, extent) in extents.iter_mut().enumerate() {
            let component = axis.min(upright);
            let truth =
                problem.data.truth.iter().flat_map(|truth| truth.iter()).map(|state| state[component]);
            let observed = problem
                .data
                .observations
                .rows()
                .filter(|_| description.observes_state)
                .map(|row| row[component]);
            let stations = description.stations.iter().map(|station| station[component]);
            *extent = extent.including(truth.chain(observed).chain(stations)).padded(0.05);
        }
        let sds = numbers::sorted_by(sds, |&sd| sd);
        let narrow_sd = sds.get(sds.len() / 8).copied().unwrap_or(0.0).max(extents[1].span() / BINS as f64);
        let observed = Extent::of(problem.data.observations.rows().flatten().copied()).padded(0.1);
        Self { extents, observed, upright, narrow_sd }
    }

    /// Whether a run with `other` as its own axes could still be followed on these.
    pub fn roughly_fits(&self, other: &Self) -> bool {
        self.extents.iter().zip(&other.extents).all(|(own, other)| {
            let room = own.padded(0.3);
            room.contains(other.low) && room.contains(other.high) && other.span() > 0.25 * own.span()
        })
    }

    pub fn upright_extent(&self) -> Extent {
        self.extents[1]
    }
}

/// Sends the axes and nothing else, for a study.
#[derive(Serialize, Deserialize)]
pub struct AxesOnly;

impl Task for AxesOnly {
    const NAME: &str = "axes";
    type Settings = Method;
    type Recording = Vec<()>;

    fn start(self, problem: Problem, _: Method, _: Clock) -> Work<()> {
        Box::new(once_with(move || Some(Message::Axes(Axes::of(&problem)))))
    }
}
