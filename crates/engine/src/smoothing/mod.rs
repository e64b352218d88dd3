//! Particle smoothing: the distribution p(x_t | y_{0:T−1}) of each past state, given all the data.
//!
//! The genealogy smoother (Kitagawa 1996), the fixed-lag smoother and backward sampling (FFBS) read the [`History`] of
//! one forward run. Conditional SMC instead makes a Markov chain on whole paths.

mod backward;
pub mod conditional;
mod history;
mod path_moments;

pub use crate::model::Smoothed;
pub use backward::{Backward, backward_weights};
pub use history::{History, Marginal, Path};
pub use path_moments::PathMoments;

use crate::Random;
use crate::model::Guided;
use crate::run::FilterSettings;
use serde::Serialize;

crate::named_choices! {
    /// A particle smoother.
    pub enum Smoothing {
        /// The genealogy smoother, which uses the ancestors of the final particles.
        Genealogy = "genealogy",
        /// The fixed-lag smoother, which uses the ancestors of the particles a few steps later.
        FixedLag = "fixed-lag",
        /// Backward sampling (FFBS), which draws paths from the end and chooses a new parent at each step.
        Backward = "backward",
    }
}

/// How a smoother is to be run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct SmootherSettings {
    /// The forward pass.
    #[serde(flatten)]
    pub filter: FilterSettings,
    /// The backward pass.
    pub smoothing: Smoothing,
    /// How many later steps the fixed-lag smoother uses.
    pub lag: usize,
    /// How many paths backward sampling draws.
    pub paths: usize,
}

impl SmootherSettings {
    /// Makes settings with a lag of 5 and a path for each particle.
    pub fn new(filter: FilterSettings, smoothing: Smoothing) -> Self {
        Self { paths: filter.particles.largest(), filter, smoothing, lag: 5 }
    }

    /// Runs the backward pass over a whole forward run.
    #[doc(hidden)]
    pub fn smooth(&self, history: &History, model: &Guided, random: Random) -> Smoothed {
        let mut pass = BackwardPass::new(self.smoothing, self, history, random);
        let steps = (0..history.steps()).rev().map(|step| {
            pass.go_to(step, history, model);
            let (states, masses) = pass.sample(history.cloud(step));
            states.moments(&masses)
        });
        steps.collect::<Smoothed>().reversed()
    }
}

/// The marginals of one smoother, from the last step back to the first.
pub enum BackwardPass {
    Genealogy(Marginal),
    FixedLag(usize, Marginal),
    Backward(Box<Backward>),
}

impl BackwardPass {
    /// `random` is for backward sampling.
    pub fn new(smoothing: Smoothing, settings: &SmootherSettings, history: &History, random: Random) -> Self {
        match smoothing {
            Smoothing::Genealogy => Self::Genealogy(Marginal::default()),
            Smoothing::FixedLag => Self::FixedLag(settings.lag, Marginal::default()),
            Smoothing::Backward => Self::Backward(Box::new(Backward::new(history, settings.paths, random))),
        }
    }

    /// Moves to `step`. Call this for each step in turn, from the last. A fixed lag may skip steps.
    pub fn go_to(&mut self, step: usize, history: &History, model: &Guided) {
        let last = history.steps() - 1;
        match self {
            Self::Genealogy(marginal) if step == last => *marginal = history.filter_at(step),
            Self::Genealogy(marginal) => history.merge_into_parents(marginal, step + 1),
            Self::FixedLag(lag, marginal) => {
                let end = (step + *lag).min(last);
                *marginal = history.filter_at(end);
                (step + 1..=end).rev().for_each(|later| history.merge_into_parents(marginal, later));
            }
            Self::Backward(_) if step == last => {}
            Self::Backward(paths) => paths.step_back(step + 1, history, model),
        }
    }

    /// The states and their masses, given the cloud of the step that has been reached.
    pub fn sample(&self, cloud: &crate::Cloud) -> (crate::Cloud, Vec<f64>) {
        match self {
            Self::Genealogy(marginal) | Self::FixedLag(_, marginal) => marginal.sample(cloud),
            Self::Backward(paths) => paths.sample(),
        }
    }

    /// Returns the number of distinct particles of that cloud that the marginal uses.
    pub fn distinct(&self, cloud: &crate::Cloud) -> usize {
        match self {
            Self::Genealogy(marginal) | Self::FixedLag(_, marginal) => marginal.indices.len(),
            Self::Backward(paths) => paths.distinct(cloud.len()),
        }
    }
}
