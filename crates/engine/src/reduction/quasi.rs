//! Sequential quasi-Monte Carlo (Gerber & Chopin 2015).
//!
//! Each step takes a scrambled Sobol set. A point's first coordinate chooses a parent by inversion, from the particles
//! in order of their state. Its other coordinates make the draws of the move, also by inversion. Each point is uniform
//! by itself, so the estimate of the marginal likelihood stays unbiased.

use crate::filter::InvalidShare;
use crate::model::Guided;
use crate::{Cloud, FeynmanKac, Random};
use numbers::{Extent, order_of, weighted_moments};
use sobol_burley::parts::{owen_scramble_rev, sobol_rev};
use spacecurve::SpaceCurve;
use spacecurve::curves::hilbert::Hilbert;
use spacecurve::point::Point;
use std::cell::RefCell;

/// The Sobol sequence repeats after this many points.
pub const MAX_POINTS: usize = 1 << 16;
/// Later draws of a step use ordinary random numbers, since Sobol points gain nothing in so many dimensions.
const MAX_DRAWS: usize = 63;
/// A position on the Hilbert curve has 31 bits, and each component that it orders needs at least two of them.
const HILBERT_BITS: usize = 31;

/// The points of the latest step, each with the index of the particle that it makes.
#[derive(Clone, Default)]
pub struct QuasiPoints(RefCell<Points>);

#[derive(Clone, Default)]
struct Points {
    /// Each coordinate of the sequence before it is scrambled, with its bits reversed.
    sequence: Vec<Vec<u32>>,
    /// The place in the sequence of each particle's point.
    of_particle: Vec<u32>,
    /// Each particle's first coordinate, which chose its parent.
    firsts: Vec<f64>,
    /// The cumulative weights of the ordered parents.
    boundaries: Vec<f64>,
}

impl Points {
    /// Returns one coordinate, newly scrambled, as a function of the place in the sequence.
    fn coordinate(&mut self, dimension: usize, count: usize, random: &mut Random) -> impl Fn(u32) -> f64 {
        self.sequence.resize(self.sequence.len().max(dimension + 1), Vec::new());
        let known = &mut self.sequence[dimension];
        known.extend(
            (known.len() as u32..count as u32).map(|place| sobol_rev(place.reverse_bits(), dimension as u32)),
        );
        // The shift makes each point exactly uniform, whatever the quality of the scramble's hash.
        let [scramble, shift] = [(); 2].map(|()| random.seed() as u32);
        move |place| {
            let bits = owen_scramble_rev(known[place as usize], scramble).reverse_bits() ^ shift;
            (f64::from(bits) + 0.5) / 4_294_967_296.0
        }
    }
}

/// Returns the indices in increasing order of their keys. Buckets make the time linear for keys that are well spread.
fn order_by_buckets(keys: &[f64]) -> Vec<u32> {
    const LONGEST_INSERTION: usize = 24;
    let extent = Extent::of(keys.iter().copied());
    let per_unit = (keys.len() as f64 / extent.span()).min(1e300);
    let bucket = |key: f64| (((key - extent.low) * per_unit) as u32 as usize).min(keys.len() - 1);
    let mut ends = vec![0u32; keys.len() + 1];
    keys.iter().for_each(|&key| ends[bucket(key) + 1] += 1);
    let mut crowded = Vec::new();
    for index in 0..keys.len() {
        crowded.extend(
            (ends[index + 1] as usize > LONGEST_INSERTION)
                .then(|| ends[index]..ends[index] + ends[index + 1]),
        );
        ends[index + 1] += ends[index];
    }
    let mut sorted = vec![(0.0, 0); keys.len()];
    for (index, &key) in (0..).zip(keys) {
        let place = &mut ends[bucket(key)];
        sorted[*place as usize] = (key, index);
        *place += 1;
    }
    for range in crowded {
        let members = &mut sorted[range.start as usize..range.end as usize];
        let order = order_of(&members.iter().map(|member| member.0).collect::<Vec<_>>());
        let ordered: Vec<_> = order.iter().map(|&(_, member)| members[member as usize]).collect();
        members.copy_from_slice(&ordered);
    }
    for next in 1..sorted.len() {
        let (item, mut place) = (sorted[next], next);
        while place > 0 && sorted[place - 1].0 > item.0 {
            sorted[place] = sorted[place - 1];
            place -= 1;
        }
        sorted[place] = item;
    }
    sorted.into_iter().map(|(_, index)| index).collect()
}

/// Returns the places of Sobol points in increasing order. No two of the first 2^m points share an interval of length
/// 2^−m, so nothing needs to be compared.
fn order_of_sobol(coordinates: &[f64]) -> Vec<u32> {
    let intervals = coordinates.len().next_power_of_two();
    let mut places = vec![u32::MAX; intervals];
    for (place, coordinate) in (0..).zip(coordinates) {
        places[(coordinate * intervals as f64) as u32 as usize] = place;
    }
    places.retain(|&place| place != u32::MAX);
    assert_eq!(places.len(), coordinates.len(), "Sobol points are stratified");
    places
}

/// Orders the particles by value, or along a Hilbert curve through the components that vary.
fn order_of_states(states: &Cloud) -> Vec<u32> {
    if states.dimension() == 1 {
        return order_by_buckets(states.component(0));
    }
    let even = vec![(states.len() as f64).recip(); states.len()];
    let with_moments =
        |component| (states.component(component), weighted_moments(states.component(component), &even));
    let varies = |(_, (mean, sd)): &(&[f64], (f64, f64))| *sd > 1e-12 * mean.abs();
    let varying: Vec<_> =
        (0..states.dimension()).map(with_moments).filter(varies).take(HILBERT_BITS / 2).collect();
    if varying.len() < 2 {
        return order_by_buckets(varying.first().map_or(&even, |(values, _)| values));
    }
    let side = 1 << (HILBERT_BITS / varying.len());
    let curve = Hilbert::from_dimensions(varying.len() as u32, side).expect("the index has at most 31 bits");
    let position = |particle: usize| {
        let cell = |&(values, (mean, sd)): &(&[f64], (f64, f64))| {
            let score = (values[particle] - mean) / sd;
            ((0.5 * (1.0 + score / (1.0 + score.abs())) * f64::from(side)) as u32).min(side - 1)
        };
        f64::from(curve.index(&Point(varying.iter().map(cell).collect())))
    };
    order_by_buckets(&(0..states.len()).map(position).collect::<Vec<_>>())
}

impl QuasiPoints {
    /// Returns the Feynman-Kac model that these points drive.
    pub fn driving<'a>(&'a self, model: &'a Guided) -> impl FeynmanKac + 'a {
        Driven { model, points: &self.0 }
    }

    /// Returns each particle's first two coordinates, and the cumulative weights that the first one was compared with.
    pub fn latest(&self, model: &Guided) -> (Vec<[f64; 2]>, Vec<f64>) {
        let (points, uniforms) = (self.0.borrow(), model.state.uniforms.borrow());
        let seconds = uniforms
            .iter()
            .filter(|uniforms| uniforms.dimension() > 0)
            .flat_map(|uniforms| uniforms.component(0));
        (
            points.firsts.iter().zip(seconds).map(|(&first, &second)| [first, second]).collect(),
            points.boundaries.clone(),
        )
    }
}

struct Driven<'a> {
    model: &'a Guided,
    points: &'a RefCell<Points>,
}

impl FeynmanKac for Driven<'_> {
    fn dimension(&self) -> usize {
        self.model.dimension()
    }

    fn choose_parents(
        &self,
        states: &Cloud,
        weights: &[f64],
        random: &mut Random,
        ancestors: &mut Vec<u32>,
    ) -> bool {
        let (points, count, order) = (&mut *self.points.borrow_mut(), states.len(), order_of_states(states));
        let firsts: Vec<f64> = (0..count as u32).map(points.coordinate(0, count, random)).collect();
        points.boundaries.resize(count, 0.0);
        numbers::gather(&mut points.boundaries, weights, &order);
        let last = points.boundaries.iter().rposition(|&weight| weight > 0.0).unwrap_or(0);
        let total = numbers::accumulate(&mut points.boundaries);
        // The filter needs the parents in increasing order, so the points are counted and then placed in that order.
        let (mut parents, mut starts, mut rank) = (vec![0; count], vec![0u32; count + 1], 0);
        for place in order_of_sobol(&firsts) {
            while rank < last && points.boundaries[rank] <= firsts[place as usize] * total {
                rank += 1;
            }
            parents[place as usize] = order[rank];
            starts[order[rank] as usize + 1] += 1;
        }
        (0..count).for_each(|parent| starts[parent + 1] += starts[parent]);
        ancestors.resize(count, 0);
        points.firsts.resize(count, 0.0);
        for (place, parent) in (0..).zip(parents) {
            let particle = starts[parent as usize] as usize;
            (ancestors[particle], points.of_particle[particle]) = (parent, place);
            points.firsts[particle] = firsts[place as usize];
            starts[parent as usize] += 1;
        }
        true
    }

    fn propagate(
        &self,
        step: usize,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        logs: &mut [f64],
        random: &mut Random,
    ) {
        let (points, count) = (&mut *self.points.borrow_mut(), states.len());
        let places = if parents.is_none() {
            (0..count as u32).collect()
        } else {
            std::mem::take(&mut points.of_particle)
        };
        let structure = self.model.model.capabilities().structure;
        let draws = structure.map_or(0, |structure| structure.draw_count(self.model.observations.step(step)));
        let mut uniforms = self.model.state.uniforms.take().unwrap_or_default();
        uniforms.reshape(draws.min(MAX_DRAWS), count);
        for draw in 0..uniforms.dimension() {
            let coordinate = points.coordinate(draw + usize::from(parents.is_some()), count, random);
            uniforms
                .component_mut(draw)
                .iter_mut()
                .zip(&places)
                .for_each(|(uniform, &place)| *uniform = coordinate(place));
        }
        points.of_particle = places;
        self.model.state.uniforms.replace(Some(uniforms));
        self.model.propagate(step, parents, states, logs, random);
    }

    fn take_fault(&self) -> Option<String> {
        self.model.take_fault()
    }

    fn take_invalid(&self) -> Option<InvalidShare> {
        self.model.take_invalid()
    }
}
