//! Every particle of a run, with its weight and its parent.

use crate::{Cloud, Filter, Random};
use numbers::{dot, gather};

/// A state for each step.
pub type Path = Vec<Vec<f64>>;

struct Generation {
    cloud: Cloud,
    weights: Vec<f64>,
    /// The parent of each particle. The list is empty if there was no resampling before this step.
    parents: Vec<u32>,
}

#[derive(Default)]
pub struct History(Vec<Generation>);

/// A distribution on some of one step's particles, with the indices in increasing order.
#[derive(Clone, Default)]
pub struct Marginal {
    pub indices: Vec<u32>,
    pub masses: Vec<f64>,
}

impl Marginal {
    fn of_masses(masses: &[f64]) -> Self {
        // The loop has no branch, since about half of the masses may be 0.
        let (mut marginal, mut kept) = (Self { indices: vec![0; masses.len()], masses: masses.to_vec() }, 0);
        for (index, &mass) in (0..).zip(masses) {
            (marginal.indices[kept], marginal.masses[kept]) = (index, mass);
            kept += usize::from(mass > 0.0);
        }
        marginal.indices.truncate(kept);
        marginal.masses.truncate(kept);
        marginal
    }

    /// The particles that have mass, and their masses.
    pub fn sample(&self, cloud: &Cloud) -> (Cloud, Vec<f64>) {
        let mut selected = Cloud::default();
        selected.gather(cloud, &self.indices);
        (selected, self.masses.clone())
    }
}

impl History {
    /// The most memory for one history. WebAssembly has 4 GB at most, and a browser may allow less.
    pub const MAX_BYTES: f64 = 1e9;

    /// Returns the memory needed, in bytes.
    pub fn size(particles: usize, steps: usize, dimension: usize) -> f64 {
        particles as f64 * steps as f64 * (8 * dimension + 12) as f64
    }

    /// Records one step. Call this each time that the filter has been weighted.
    pub fn record(&mut self, filter: &Filter) {
        let parents = filter.ancestors().filter(|_| filter.time() > 0).unwrap_or_default().to_vec();
        self.0.push(Generation {
            cloud: filter.states().clone(),
            weights: filter.weights().to_vec(),
            parents,
        });
    }

    pub fn steps(&self) -> usize {
        self.0.len()
    }

    pub fn cloud(&self, step: usize) -> &Cloud {
        &self.0[step].cloud
    }

    pub fn weights(&self, step: usize) -> &[f64] {
        &self.0[step].weights
    }

    #[inline]
    pub fn parent(&self, step: usize, particle: u32) -> u32 {
        self.0[step].parents.get(particle as usize).copied().unwrap_or(particle)
    }

    pub fn filter_at(&self, step: usize) -> Marginal {
        Marginal::of_masses(self.weights(step))
    }

    /// Replaces each of these particles of `step` by its parent.
    pub fn replace_by_parents(&self, particles: &mut [u32], step: usize) {
        let chosen = &self.0[step].parents[..];
        if !chosen.is_empty() {
            particles.iter_mut().for_each(|particle| *particle = chosen[*particle as usize]);
        }
    }

    /// Moves each mass to its particle's parent. Ancestors are sorted, so siblings are neighbours and one pass merges
    /// them. The loop has no branch, since siblings occur at random. Every mass must be positive.
    pub(super) fn merge_into_parents(&self, Marginal { indices, masses }: &mut Marginal, step: usize) {
        let (chosen, masses_now) = (&self.0[step].parents[..], &mut masses[..indices.len()]);
        if chosen.is_empty() {
            return;
        }
        let (mut kept, mut last, mut total) = (0, u32::MAX, 0.0);
        for child in 0..indices.len() {
            let parent = chosen[indices[child] as usize];
            let is_new = std::mem::replace(&mut last, parent) != parent;
            total = total * f64::from(u8::from(!is_new)) + masses_now[child];
            kept += usize::from(is_new);
            (indices[kept - 1], masses_now[kept - 1]) = (parent, total);
        }
        indices.truncate(kept);
        masses.truncate(kept);
    }

    /// Returns the fixed-lag mean of the first component, for each lag from 0 to `longest` and each step.
    pub fn means_by_lag(&self, longest: usize) -> Vec<Vec<f64>> {
        let (mut means, mut states) = (vec![vec![0.0; self.steps()]; longest + 1], Vec::new());
        for end in 0..self.steps() {
            let mut marginal = self.filter_at(end);
            for lag in 0..=longest.min(end) {
                if lag > 0 {
                    self.merge_into_parents(&mut marginal, end - lag + 1);
                }
                states.resize(marginal.indices.len(), 0.0);
                gather(&mut states, self.cloud(end - lag).component(0), &marginal.indices);
                let mean = dot(&states, &marginal.masses);
                // A longer lag would reach past the data, and so stops at its end.
                let lags = if end + 1 == self.steps() { lag..=longest } else { lag..=lag };
                means[lags].iter_mut().for_each(|means| means[end - lag] = mean);
            }
        }
        means
    }

    /// Returns a particle's index, and then those of its ancestors back to step 0.
    pub fn lineage(&self, step: usize, particle: u32) -> impl Iterator<Item = u32> {
        (0..=step)
            .rev()
            .scan(particle, |index, time| Some(std::mem::replace(index, self.parent(time, *index))))
    }

    /// The index at each step of the ancestor of one of the last particles, which is chosen by weight.
    pub fn draw_lineage(&self, random: &mut Random) -> Vec<usize> {
        let last = self.steps() - 1;
        let chosen = random.choose(self.weights(last)) as u32;
        let mut lineage: Vec<usize> = self.lineage(last, chosen).map(|index| index as usize).collect();
        lineage.reverse();
        lineage
    }

    pub fn path_along(&self, lineage: &[usize]) -> Path {
        lineage.iter().enumerate().map(|(step, &index)| self.cloud(step).state(index)).collect()
    }

    /// The ancestry of one of the last particles, chosen by weight.
    pub fn draw_path(&self, random: &mut Random) -> Path {
        self.path_along(&self.draw_lineage(random))
    }
}
