//! Reasons not to trust a run. The page, the exports, the sweeps and the command all take them from here.
//!
//! A healthy run has none. docs/warnings.md lists each kind with its rule.

mod comparison;
mod filter;
mod fitting;
mod inference;
mod multilevel;
mod sampling;

pub use comparison::Comparison;
pub use filter::{collapse, invalid_particles, of_filter, of_variance};
pub use fitting::{below_maximum, of_fit};
pub use inference::{of_chain, of_paths, of_pmmh_filters, of_smc2};
pub use multilevel::NetMassWatch;
pub use sampling::{ExactWeights, misleading_ess, of_target};

use crate::Stopped;
use serde::{Deserialize, Serialize};

crate::named_choices! {
    /// A short name for one reason not to trust a run.
    #[non_exhaustive]
    pub enum WarningKind {
        /// The run ended early.
        Stopped = "stopped",
        /// The weights collapsed at the last step.
        Collapse = "collapse",
        /// The weights collapsed at an earlier step.
        EarlierCollapse = "earlier-collapse",
        /// Some particles had weight 0 because an argument was out of range.
        InvalidParticles = "invalid-particles",
        /// Too few Eves are left for V.
        FewEves = "few-eves",
        /// Almost no particle is on one side of an indicator's threshold.
        RareEvent = "rare-event",
        /// The theory of V does not cover these settings.
        OutsideTheory = "outside-theory",
        /// V is too large to hold in a number.
        VarianceOverflow = "variance-overflow",
        /// The weights have infinite variance.
        InfiniteVariance = "infinite-variance",
        /// The ESS is far above its exact limit.
        MisleadingEss = "misleading-ess",
        /// The multilevel filter's net mass was near 0 or below it.
        LowNetMass = "low-net-mass",
        /// The extended Kalman filter learns nothing from these observations.
        UninformedEkf = "uninformed-ekf",
        /// A chain has too few effective draws, or its halves disagree.
        PoorMixing = "poor-mixing",
        /// The log marginal likelihood estimate is so noisy that a chain sticks.
        NoisyLikelihood = "noisy-likelihood",
        /// Conditional SMC hardly ever changes the path at some steps.
        StuckPath = "stuck-path",
        /// An end of a uniform prior cuts off the posterior.
        PriorCutsOff = "prior-cuts-off",
        /// Some filters stopped with a fault, and their parameter values were rejected.
        FailedFilters = "failed-filters",
        /// A few θ-particles held nearly all the weight.
        ThetaCollapse = "theta-collapse",
        /// SMC² had no room to double its filters.
        ParticleLimit = "particle-limit",
        /// The searches for the maximum likelihood ended at different places, or below a point that was found later.
        SearchesDisagree = "searches-disagree",
        /// The likelihood hardly falls on one side of a parameter's estimate, or on both.
        FlatProfile = "flat-profile",
        /// The likelihood is highest at an end of a parameter's range.
        MaximumOnBoundary = "maximum-on-boundary",
        /// An estimate is far from the exact answer.
        FarFromExact = "far-from-exact",
    }
}

/// One reason not to trust a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Diagnostic {
    /// The reason, as a short name.
    pub kind: WarningKind,
    /// The first step affected.
    pub step: usize,
    /// The explanation, in full sentences.
    pub message: String,
}

impl Diagnostic {
    fn new(kind: WarningKind, step: usize, message: impl Into<String>) -> Self {
        Self { kind, step, message: message.into() }
    }

    #[doc(hidden)]
    pub fn stopped(Stopped { step, reason }: &Stopped) -> Self {
        Self::new(WarningKind::Stopped, *step, format!("The run stopped at t = {step}: {reason}."))
    }

    #[doc(hidden)]
    pub fn uninformed_ekf() -> Self {
        let message = "The mean of the observation does not depend on the state, so the extended Kalman filter learns nothing from the data.";
        Self::new(WarningKind::UninformedEkf, 0, message)
    }
}
