//! The exact v_{p,n} of Lee & Whiteley's (10), by a backward pass over the grid.
//!
//! Let b_p(x) be the expectation of φ(X_n) given X_p = x, weighted by the later likelihoods, each divided by its
//! evidence. Then v_{p,n} is the mean of (weight_p · b_p)² over a freshly moved particle, less (the mean of φ)².

use super::Grid;
use super::kernel::law;
use crate::model::Proposal;
use crate::numeric::{dot, exp_in_place, sum_pairs};

use crate::variance::{ForBoth, Form};

pub type Terms = ForBoth<Vec<f64>>;

impl Terms {
    pub(super) fn agree_with(&self, other: &Self) -> bool {
        let agree = |fine: &[f64], coarse: &[f64]| {
            let tolerance = 1e-5 * crate::numeric::largest(fine) + 1e-10;
            fine.iter().zip(coarse).all(|(fine, coarse)| (fine - coarse).abs() <= tolerance)
        };
        agree(&self.likelihood, &other.likelihood) && agree(&self.mean, &other.mean)
    }
}

impl Grid {
    /// The terms given the observations up to `last`. `None` if one is infinite.
    ///
    /// Given the terms for an `earlier` step, the pass ends where the newer observations stop mattering.
    pub fn terms(&self, last: usize, form: Form, earlier: Option<&Terms>) -> Option<Terms> {
        let masses = &self.slices[last].masses;
        let mut of_mean = self.points(last);
        let mut terms = Terms { likelihood: vec![0.0; last + 1], mean: vec![0.0; last + 1] };
        let mut move_variance = 0.0;
        if form == Form::Predictive {
            for (value, mass) in of_mean.iter_mut().zip(masses) {
                let next = law(&self.problem, Proposal::Bootstrap, last + 1, Some(*value));
                *value = next.mean;
                move_variance += mass * next.sd * next.sd;
            }
        }
        let centre = dot(&of_mean, masses);
        of_mean.iter_mut().for_each(|value| *value -= centre);
        let mean_square = |values: &[f64], weights: &[f64]| {
            sum_pairs(values, weights, |value, weight| weight * value * value)
        };
        if form == Form::Predictive {
            terms.likelihood.push(0.0);
            terms.mean.push(mean_square(&of_mean, masses) + move_variance);
        }

        let mut of_one = vec![1.0; masses.len()];
        let mut settled_steps = 0;
        for step in (0..=last).rev() {
            let slice = &self.slices[step];
            terms.likelihood[step] = (mean_square(&of_one, &slice.squared_weights) - 1.0).max(0.0);
            terms.mean[step] = mean_square(&of_mean, &slice.squared_weights);
            if !(dot(&of_one, &slice.squared_weights) + terms.likelihood[step] + terms.mean[step]).is_finite()
            {
                return None;
            }
            if let Some(earlier) = earlier.filter(|earlier| step < earlier.likelihood.len()) {
                let change = (terms.likelihood[step] - earlier.likelihood[step]).abs();
                let is_settled = change < 1e-7 * (1.0 + terms.likelihood[step])
                    && terms.mean[step] < 1e-7 * terms.mean[last];
                settled_steps = if is_settled { settled_steps + 1 } else { 0 };
                if settled_steps == 3 {
                    terms.likelihood[..step].copy_from_slice(&earlier.likelihood[..step]);
                    break;
                }
            }
            if step > 0 {
                [of_one, of_mean] = self.step_back(step, [&of_one, &of_mean]);
            }
        }
        Some(terms)
    }

    /// Turns each function's b_step into its b_{step−1}.
    fn step_back<const COUNT: usize>(&self, step: usize, functions: [&[f64]; COUNT]) -> [Vec<f64>; COUNT] {
        let kernel = self.kernel(step, self.points(step));
        let masses = &self.slices[step - 1].masses;
        let mut earlier = functions.map(|_| vec![0.0; masses.len()]);
        let mut row = Vec::new();
        for (index, parent) in
            self.points(step - 1).into_iter().enumerate().filter(|&(index, _)| masses[index] > 0.0)
        {
            let range = kernel.row(Some(parent), self.slices[step].log_evidence, &mut row);
            exp_in_place(&mut row);
            for (earlier, function) in earlier.iter_mut().zip(functions) {
                earlier[index] = dot(&row, &function[range.clone()]);
            }
        }
        earlier
    }
}
