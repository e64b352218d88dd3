//! Error bars from one run, by the method of Lee & Whiteley (2018).
//!
//! Two particles with different Eves are nearly independent, so the genealogy says how far a run's estimate
//! is likely to be from the truth. V estimates the whole variance. v_{p,n} estimates the part of N times the
//! asymptotic variance that entered at step p, from the pairs of lineages that meet there.

mod genealogy;

pub use genealogy::{Genealogy, VarianceEstimate};

crate::named::named_choices! {
    /// Which distribution the variance is estimated for.
    pub enum Form {
        /// The last state given every observation: n = T − 1, with the last weights.
        Filter = "filter",
        /// The state one step on, as in the paper: n = T, before any weighting.
        Predictive = "predictive",
    }
}

/// Something about each of the two estimates whose variance is reported.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct ForBoth<T> {
    /// For φ = 1: the likelihood, relative to its true value.
    pub likelihood: T,
    /// For φ = the first state component less its mean.
    pub mean: T,
}

impl<T> ForBoth<T> {
    pub(crate) fn map<U>(self, mut change: impl FnMut(T) -> U) -> ForBoth<U> {
        ForBoth { likelihood: change(self.likelihood), mean: change(self.mean) }
    }
}
