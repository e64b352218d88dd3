//! One step's f·g between points of a lattice, a parent at a time.

use crate::model::{Guided, Normal, Proposal};
use std::ops::Range;

/// The multiples of `spacing` from `first`·`spacing` on.
pub fn lattice(first: i64, count: usize, spacing: f64) -> Vec<f64> {
    (first..first + count as i64).map(|index| index as f64 * spacing).collect()
}

pub struct Kernel<'a> {
    problem: &'a Guided,
    step: usize,
    spacing: f64,
    log_spacing: f64,
    /// How many standard deviations of a move are followed.
    reach: f64,
    walls: Option<[f64; 2]>,
    pub points: Vec<f64>,
    /// log g at each point, unless that depends on the parent.
    pub log_likelihoods: Option<Vec<f64>>,
}

pub fn law(problem: &Guided, proposal: Proposal, step: usize, parent: Option<f64>) -> Normal {
    let parent = parent.as_ref().map(std::slice::from_ref);
    problem
        .model
        .law(proposal, problem.observations.step(step), parent)
        .expect("a model on a grid has normal moves")
}

impl<'a> Kernel<'a> {
    pub fn new(problem: &'a Guided, step: usize, points: Vec<f64>, spacing: f64, reach: f64) -> Self {
        let is_shared = !problem.model.describe().likelihood_uses_parent;
        let log_likelihoods = is_shared.then(|| problem.log_likelihoods(step, None, &points));
        Self {
            problem,
            step,
            spacing,
            log_spacing: spacing.ln(),
            reach,
            walls: problem.model.describe().walls,
            points,
            log_likelihoods,
        }
    }

    /// Near a wall the move gains its mirror image, and a point counts for as much of its cell as lies inside.
    fn log_move_densities(&self, law: Normal, points: &[f64], out: &mut [f64]) {
        law.log_densities(points, out);
        let walls = self.walls.into_iter().flatten().zip([1.0, -1.0]);
        for (wall, inwards) in
            walls.filter(|(wall, _)| (wall - law.mean).abs() < self.reach * law.sd + self.spacing)
        {
            for (log, &x) in out.iter_mut().zip(points) {
                let inside = (0.5 + inwards * (x - wall) / self.spacing).clamp(0.0, 1.0);
                let mirrored = (law.log_density(2.0 * wall - x) - law.log_density(x)).exp();
                *log = if inside > 0.0 { *log + (inside * (1.0 + mirrored)).ln() } else { f64::NEG_INFINITY };
            }
        }
    }

    /// Writes (f·g)²/q·spacing, from the logs that `row` wrote for these points.
    pub fn squares_over_proposal(
        &self,
        parent: Option<f64>,
        range: Range<usize>,
        row: &[f64],
        out: &mut Vec<f64>,
    ) {
        out.resize(row.len(), 0.0);
        self.log_move_densities(
            law(self.problem, self.problem.proposal, self.step, parent),
            &self.points[range],
            out,
        );
        let log_spacing = self.log_spacing;
        out.iter_mut().zip(row).for_each(|(square, log)| {
            *square = if *log > f64::NEG_INFINITY { 2.0 * log - *square - log_spacing } else { *log }
        });
        crate::numeric::exp_in_place(out);
    }

    /// Writes log(f·g·spacing) − `shift` for the points within reach of `parent`, and returns which they are.
    pub fn row(&self, parent: Option<f64>, shift: f64, out: &mut Vec<f64>) -> Range<usize> {
        let prior = law(self.problem, Proposal::Bootstrap, self.step, parent);
        let index_of = |sds: f64| {
            (((prior.mean + sds * prior.sd - self.points[0]) / self.spacing).ceil() as usize)
                .min(self.points.len())
        };
        let range = index_of(-self.reach)..index_of(self.reach);
        let points = &self.points[range.clone()];
        out.resize(points.len(), 0.0);
        self.log_move_densities(prior, points, out);
        let own;
        let log_likelihoods = match &self.log_likelihoods {
            Some(shared) => &shared[range.clone()],
            None => {
                own = self.problem.log_likelihoods(
                    self.step,
                    parent.as_ref().map(std::slice::from_ref),
                    points,
                );
                &own
            }
        };
        crate::numeric::update(out, log_likelihoods, |log, log_likelihood| {
            log + (log_likelihood + (self.log_spacing - shift))
        });
        range
    }
}
