//! The stretch of state that the pictures show. A small pilot run fixes it, so that it is the same for any N,
//! scheme, proposal or seed.

use crate::model::Proposal;
use crate::random::{Purpose, Random};
use crate::scene::{FilterSettings, Particles, Problem};
use crate::{Phase, Resampling};
use serde::{Deserialize, Serialize};

/// The bins of a frame's histograms. It has many divisors, so that they can be merged evenly.
pub const BINS: usize = 240;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    pub const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };

    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// Values that are not finite are passed over.
    pub fn including(self, values: impl IntoIterator<Item = f64>) -> Self {
        let values = values.into_iter().filter(|value| value.abs() < 1e300);
        values.fold(self, |extent, value| Self::new(extent.low.min(value), extent.high.max(value)))
    }

    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        Self::EMPTY.including(values)
    }

    pub fn span(self) -> f64 {
        self.high - self.low
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// The value that is `share` of the way along.
    pub fn at(self, share: f64) -> f64 {
        self.low + share * self.span()
    }

    pub fn share_of(self, value: f64) -> f64 {
        (value - self.low) / self.span()
    }

    /// Widened by `share` at each end. The result always has some width.
    pub fn padded(self, share: f64) -> Self {
        if self.low > self.high {
            return Self::new(-1.0, 1.0);
        }
        let least = 1e-9 * self.low.abs().max(self.high.abs());
        let pad = if self.span() > 0.0 { (share * self.span()).max(least) } else { least.max(1.0) };
        Self::new(self.low - pad, self.high + pad)
    }

    /// The weight in each of `bins` equal parts. Weight outside is left out.
    pub fn histogram(self, bins: usize, weighted: impl Iterator<Item = (f64, f64)>) -> Vec<f32> {
        // One spare bin at each end takes the strays without a branch.
        let mut masses = vec![0.0; bins + 2];
        let (per_unit, last) = (bins as f64 / self.span(), (bins + 1) as f64);
        for (value, weight) in weighted {
            let place = (value - self.low) * per_unit + 1.0;
            let held = if place < last { place } else { last + 0.5 };
            masses[crate::numeric::whole_part(if held > 0.0 { held } else { 0.0 })] += weight;
        }
        masses[1..=bins].iter().map(|&mass| mass as f32).collect()
    }
}

/// What is known of a run before its first frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Opening {
    /// Of the first two state components, or twice of the only one.
    pub extents: [Extent; 2],
    /// Of the observations, for where they do not share an axis with the state.
    pub observed: Extent,
    /// The component on the vertical axis, which the histograms are of.
    pub upright: usize,
    /// That component's standard deviation where the filter is narrow, but not at its narrowest.
    pub narrow_sd: f64,
}

impl Opening {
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
        let sds = crate::numeric::sorted_by(sds, |&sd| sd);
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
