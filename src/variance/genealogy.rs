//! V and v_{p,n} in time proportional to the size of the living tree. docs/methods.md has the formulas.

use crate::filter::tree::Tree;
use crate::filter::{Filter, Phase};
use serde::{Deserialize, Serialize};

/// The variance of one estimate, relative to the squared normalising constant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct VarianceEstimate {
    /// V_n^N. It can be negative.
    #[serde(rename = "V")]
    pub total: f64,
    /// v_{p,n}^N for each step p. Steps between two resamplings form one generation, whose term stands at its
    /// first step; the others hold 0.
    pub terms: Vec<f64>,
}

/// Follows a filter, and keeps what the variance estimators need of its history.
#[derive(Clone, Default)]
pub struct Genealogy {
    /// Each node holds the share of its parents' generation's weight that belonged to other Eves.
    tree: Tree<f64>,
    /// The first step and the size of each generation.
    generations: Vec<(usize, usize)>,
    eves: Vec<u32>,
    spare_eves: Vec<u32>,
    family_weights: Vec<f64>,
}

impl Genealogy {
    /// Call this after every [`Filter::advance`], with the phase that it returned.
    pub fn observe(&mut self, filter: &Filter, phase: Phase) {
        match (phase, filter.ancestors()) {
            (Phase::Moved, _) if filter.time() == 0 => self.start(filter.states().len()),
            (Phase::Resampled, Some(ancestors)) => {
                self.branch(filter.time() + 1, filter.weights(), ancestors)
            }
            _ => {}
        }
    }

    #[doc(hidden)]
    pub fn start(&mut self, particles: usize) {
        *self = Self::default();
        self.eves.extend(0..particles as u32);
        self.tree.push(std::iter::repeat_n((0, 1.0), particles));
        self.generations.push((0, particles));
    }

    /// Adds the generation born at `step` by resampling on `weights`. The ancestors may be in any order.
    #[doc(hidden)]
    pub fn branch(&mut self, step: usize, weights: &[f64], ancestors: &[u32]) {
        self.family_weights.clear();
        self.family_weights.resize(self.generations[0].1, 0.0);
        for (&eve, weight) in self.eves.iter().zip(weights) {
            self.family_weights[eve as usize] += weight;
        }
        // Summed by family, so that a lone family's share is exactly 1.
        let total = crate::numeric::sum(&self.family_weights);
        self.spare_eves.clear();
        self.spare_eves.extend(ancestors.iter().map(|&parent| self.eves[parent as usize]));
        std::mem::swap(&mut self.eves, &mut self.spare_eves);
        let others = self.eves.iter().map(|&eve| (total - self.family_weights[eve as usize]) / total);
        self.tree.push(ancestors.iter().copied().zip(others));
        self.generations.push((step, ancestors.len()));
    }

    #[doc(hidden)]
    pub fn eves(&self) -> &[u32] {
        &self.eves
    }

    /// The variance of Σ W_i φ(x_i), where `function` is φ of a particle's index.
    ///
    /// Use φ = 1 for the likelihood, and subtract the estimate from φ for a filtering mean. Call it after the
    /// moved phase for the predictive form, and after the weighted phase for the filter form.
    ///
    /// It is `None` when the estimate overflows, which takes two Eves that outlive hundreds of times N steps.
    pub fn estimate(&self, filter: &Filter, function: impl Fn(usize) -> f64) -> Option<VarianceEstimate> {
        self.estimate_weighted(filter.time(), filter.weights(), function)
    }

    #[doc(hidden)]
    pub fn estimate_weighted(
        &self,
        step: usize,
        weights: &[f64],
        function: impl Fn(usize) -> f64,
    ) -> Option<VarianceEstimate> {
        let newest = self.generations.len().checked_sub(1)?;
        let mut sums: Vec<f64> =
            weights.iter().enumerate().map(|(particle, weight)| weight * function(particle)).collect();
        // meetings[p] sums, over the pairs of lineages that meet in generation p, their product times that node's share.
        let mut meetings = vec![0.0; newest + 1];
        meetings[newest] =
            self.tree.generation(newest).iter().zip(&sums).map(|(node, sum)| sum * sum * node.payload).sum();
        let mut parent_sums = Vec::new();
        for generation in (0..newest).rev() {
            let parents = self.tree.generation(generation);
            parent_sums.clear();
            parent_sums.resize(parents.len(), 0.0);
            let mut met = 0.0;
            for (child, sum) in self.tree.generation(generation + 1).iter().zip(&sums) {
                let parent = child.parent as usize;
                // Multiplying into the running sum, unlike a difference of squares, gives an only child exactly 0.
                met += sum * parent_sums[parent] * parents[parent].payload;
                parent_sums[parent] += sum;
            }
            meetings[generation] = 2.0 * met;
            std::mem::swap(&mut sums, &mut parent_sums);
        }
        let (estimate, unrelated) =
            sums.iter().fold((0.0, 0.0), |(total, pairs), sum| (total + sum, pairs + 2.0 * total * sum));

        let correction: f64 =
            self.generations.iter().map(|&(_, size)| size as f64 / (size as f64 - 1.0)).product();
        let corrected = |pairs: f64| if pairs == 0.0 { 0.0 } else { correction * pairs };
        let mut terms = vec![0.0; step + 1];
        for (&(first_step, size), met) in self.generations.iter().zip(meetings) {
            terms[first_step] = (size as f64 - 1.0) * corrected(met) - corrected(unrelated);
        }
        let total = estimate * estimate - corrected(unrelated);
        (total.is_finite() && terms.iter().all(|term| term.is_finite()))
            .then_some(VarianceEstimate { total, terms })
    }
}
