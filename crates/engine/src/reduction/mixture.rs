//! Reads a cloud whose particles are Gaussian in some components, as a mixture.

use crate::Cloud;
use numbers::{dot, weighted_moments};

/// The components that each particle's Kalman filter carries. [`crate::model::Marginalised`] gives the cloud's layout.
#[derive(Clone, Debug, Default)]
pub struct KalmanParts {
    pub integrated: Vec<usize>,
}

impl KalmanParts {
    pub fn new(integrated: Vec<usize>) -> Self {
        Self { integrated }
    }

    /// The number of components of the model's own state.
    pub fn dimension(&self, cloud: &Cloud) -> usize {
        cloud.dimension() - self.integrated.len() * (self.integrated.len() + 1) / 2
    }

    /// A component's row of the square root of the covariance. It is empty for a component that is sampled.
    fn row<'a>(&self, cloud: &'a Cloud, component: usize) -> impl Iterator<Item = &'a [f64]> + use<'a> {
        let (rank, first) =
            (self.integrated.iter().position(|&other| other == component), self.dimension(cloud));
        let entries = rank.map_or(0..0, |rank| rank * (rank + 1) / 2..(rank + 1) * (rank + 2) / 2);
        entries.map(move |entry| cloud.component(first + entry))
    }

    /// The covariance of two components within one particle.
    pub fn covariance(&self, cloud: &Cloud, particle: usize, [first, second]: [usize; 2]) -> f64 {
        self.row(cloud, first).zip(self.row(cloud, second)).map(|(a, b)| a[particle] * b[particle]).sum()
    }

    /// The mean and the standard deviation of each component of the mixture.
    pub fn moments(&self, cloud: &Cloud, weights: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let moments = |component: usize| {
            let (mean, sd) = weighted_moments(cloud.component(component), weights);
            let weighted = |entries: &[f64]| {
                dot(&entries.iter().map(|entry| entry * entry).collect::<Vec<_>>(), weights)
            };
            (mean, self.row(cloud, component).fold(sd, |sd, entries| sd.hypot(weighted(entries).sqrt())))
        };
        (0..self.dimension(cloud)).map(moments).unzip()
    }
}
