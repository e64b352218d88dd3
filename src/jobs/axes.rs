//! The range of states that the pictures show. A small pilot run sets the range, so that it is the same for any N,
//! scheme, proposal or seed.

use super::{Clock, Message, Task, Work};
use engine::model::{MAX_SERIES, Proposal};
use engine::random::Purpose;
use engine::run::{FilterSettings, Particles};
use engine::{Phase, Random, Resampling};
use numbers::Extent;
use scene::{Method, Problem};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::iter::once_with;
use std::rc::Rc;

/// The bins of a frame's histograms. It has many divisors, so that they can be merged evenly.
pub const BINS: usize = 240;

/// The axes of a run, which are known before its first frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axes {
    /// The ranges of the first two state components. A scalar state has its range twice.
    pub extents: [Extent; 2],
    /// The ranges of the first few observed series, for pictures in which they have a separate axis.
    pub observed: Vec<Extent>,
    /// The component on the vertical axis. The histograms describe this component.
    pub upright: usize,
    /// A low quantile, over the steps, of that component's filtering standard deviation.
    pub narrow_sd: f64,
    /// Whether that component is always a whole number.
    pub is_whole: bool,
    #[serde(skip)]
    pub fitted: FittedExtents,
}

/// The ranges that panels last fitted to a run's results, by the name of the panel.
///
/// A pilot run cannot predict these ranges. They are stored with the axes so that they stay fixed whenever the page
/// holds the axes. All copies of a run's axes share one record.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FittedExtents(Rc<RefCell<BTreeMap<&'static str, Extent>>>);

impl FittedExtents {
    pub fn record(&self, panel: &'static str, extent: Extent) {
        self.0.borrow_mut().insert(panel, extent);
    }

    pub fn get(&self, panel: &str) -> Option<Extent> {
        self.0.borrow().get(panel).copied()
    }

    /// Returns whether both records belong to the axes of the same run.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

const MAX_BARS: usize = 60;

/// Returns a range that ends half way between whole numbers. If the numbers are few, each gets the same number of bins.
fn around_counts(reached: Extent) -> Extent {
    if reached.span() < 0.0 || reached.span() > 1e6 || reached.low.abs() > 1e12 {
        return reached.padded(0.05);
    }
    let (low, least) = (reached.low.floor(), (reached.high.ceil() - reached.low.floor()) as usize + 1);
    let units = (least..=MAX_BARS).find(|&units| BINS.is_multiple_of(units));
    let pad = if units.is_some() { 0 } else { least / 25 };
    let low = low - pad as f64 - 0.5;
    Extent::new(low, low + units.unwrap_or(least + 2 * pad) as f64)
}

fn observed_extents(problem: &Problem) -> Vec<Extent> {
    let description = &problem.description;
    let observed = |series: usize| {
        let values = problem.data.observations.rows().flat_map(|row| match problem.scene.model.custom() {
            Some(_) => &row[series..=series],
            // The series of a built-in model all have the same scale.
            None => row,
        });
        match Extent::of(values.copied()) {
            extent if description.is_count(series) => Extent::new(0.0, 1.1 * extent.high.max(1.0)),
            extent => extent.padded(0.1),
        }
    };
    (0..description.observations.len().min(MAX_SERIES)).map(observed).collect()
}

impl Axes {
    pub fn of(problem: &Problem) -> Self {
        let description = &problem.description;
        let upright = usize::from(description.planar);
        if let Some(extents) = description.bounds {
            return Self { extents, upright, ..Self::spanning(problem, extents[1]) };
        }
        let is_steady = |proposal: &&Proposal| matches!(proposal, Proposal::Optimal | Proposal::Bridge);
        let count = (2_000_000 / problem.steps() / description.states.len().div_ceil(16)).clamp(50, 400);
        let settings = FilterSettings {
            reduction: Default::default(),
            particles: Particles::Constant(count),
            proposal: description.proposals.iter().find(is_steady).copied().unwrap_or(Proposal::Bootstrap),
            resampling: Resampling::Systematic,
            ess_threshold: 1.0,
        };
        let mut pilot =
            problem.with_shortcut().start_filter(&settings, Random::for_purpose(0, Purpose::Pilot));
        let mut extents = [Extent::EMPTY; 2];
        let mut sds = Vec::new();
        for _ in 0..problem.steps() {
            let Ok((mean, sd)) = pilot.advance_to(Phase::Weighted).and_then(|()| pilot.moments()) else {
                break;
            };
            sds.push(sd[upright]);
            // The pilot of a recorded run is that run itself.
            let count = pilot.filter.states().len();
            for (axis, extent) in extents.iter_mut().enumerate() {
                // Either bound alone can be too wide: the extremes by chance, the moments between two modes.
                let component = axis.min(upright);
                let weighted = pilot.filter.states().component(component).iter().zip(pilot.filter.weights());
                let likely = weighted.filter(|&(state, weight)| {
                    weight * count as f64 > 0.1 && (state - mean[component]).abs() <= 3.0 * sd[component]
                });
                *extent = extent.including(likely.map(|(&state, _)| state));
            }
            if pilot.is_at_last_step() {
                break;
            }
        }
        for (axis, extent) in extents.iter_mut().enumerate() {
            let component = axis.min(upright);
            let truth = problem.truth.iter().flat_map(|truth| truth.iter()).map(|state| state[component]);
            let observed = problem
                .data
                .observations
                .rows()
                .filter(|_| description.observes_state)
                .map(|row| row[description.direct_observations[component]]);
            let stations = problem.model.stations().iter().map(|station| station[component]);
            *extent = extent.including(truth.chain(observed).chain(stations));
            *extent = match description.whole[component] {
                Some(bounds) => around_counts(if bounds.span() < 8.0 { bounds } else { *extent }),
                None => extent.padded(0.05),
            };
        }
        let sds = numbers::sorted_by(sds, |&sd| sd);
        let narrow_sd = sds.get(sds.len() / 8).copied().unwrap_or(0.0).max(extents[1].span() / BINS as f64);
        let is_whole = description.whole[upright].is_some();
        let narrow_sd = if is_whole { narrow_sd.max(0.6) } else { narrow_sd };
        let observed = observed_extents(problem);
        Self { extents, observed, upright, narrow_sd, is_whole, fitted: FittedExtents::default() }
    }

    /// Returns axes with a given range, for a picture that needs no pilot run.
    pub fn spanning(problem: &Problem, extent: Extent) -> Self {
        let (observed, narrow_sd) = (observed_extents(problem), extent.span() / 100.0);
        Self {
            extents: [extent; 2],
            observed,
            upright: 0,
            narrow_sd,
            is_whole: false,
            fitted: FittedExtents::default(),
        }
    }

    /// Returns the axes of a view whose pictures take the state's range from their own results.
    pub fn of_data(problem: &Problem) -> Self {
        Self::spanning(problem, Extent::new(0.0, 1.0))
    }

    /// Returns the weight in each bin of the vertical component. A whole number's weight is spread over the unit around
    /// it, since otherwise the bins would hold different counts of whole numbers.
    pub fn histogram(&self, weighted: impl Iterator<Item = (f64, f64)>) -> Vec<f32> {
        let extent = self.upright_extent();
        if !self.is_whole || extent.span() > 20.0 * BINS as f64 {
            return extent.histogram(BINS, weighted);
        }
        let masses = extent.histogram(extent.span().round() as usize, weighted);
        let (mut bins, per_unit) = (vec![0.0; BINS], BINS as f64 / masses.len() as f64);
        for (unit, &mass) in masses.iter().enumerate() {
            let (from, to) = (unit as f64 * per_unit, (unit + 1) as f64 * per_unit);
            for (bin, total) in bins.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize) {
                *total += mass * ((to.min(bin as f64 + 1.0) - from.max(bin as f64)) / per_unit) as f32;
            }
        }
        bins
    }

    /// Returns the number of bins in one unit, if the state has few enough values for each to have a bar.
    pub fn bins_per_count(&self) -> Option<usize> {
        let units = self.upright_extent().span().round() as usize;
        (self.is_whole && units <= MAX_BARS).then(|| BINS / units)
    }

    /// Returns whether these axes are still suitable for a run whose axes are `other`.
    pub fn roughly_fits(&self, other: &Self) -> bool {
        self.extents.iter().zip(&other.extents).all(|(extent, other)| {
            let room = extent.padded(0.3);
            room.contains(other.low) && room.contains(other.high) && other.span() > 0.25 * extent.span()
        })
    }

    pub fn upright_extent(&self) -> Extent {
        self.extents[1]
    }
}

/// The task that sends only the axes, which a study needs.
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
