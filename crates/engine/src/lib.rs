//! Sequential Monte Carlo for any state-space model. This crate has no pictures and no built-in models.
//!
//! Implement [`StateSpace`] for your model. [`particle_filter`], [`particle_smoother`] and [`conditional_smc`] then
//! estimate its state. Wrap it in a [`ParametricModel`], and [`pmmh`], [`particle_gibbs`] and [`smc2`] estimate its
//! parameters. Some methods need a further trait, which [`Capabilities`] lists. `examples/smooth_and_fit.rs` does all
//! of this.
//!
//! For a sequence of distributions that is not a state-space model, implement [`FeynmanKac`] and step a [`Filter`].
//!
//! Only what these pages show is public API. Build settings from their constructors, as in
//! `PmmhSettings { iterations: 500, ..PmmhSettings::new(priors) }`, because a later version may add fields.

// Each module uses only those above it in this list.

#[doc(hidden)]
pub mod named;

#[doc(hidden)]
pub mod allowed;

#[doc(hidden)]
pub mod team;

#[doc(hidden)]
pub mod random;

#[doc(hidden)]
pub mod filter;

#[doc(hidden)]
pub mod model;

#[doc(hidden)]
pub mod data;

#[doc(hidden)]
pub mod variance;

#[doc(hidden)]
pub mod reduction;

#[doc(hidden)]
pub mod run;

#[doc(hidden)]
pub mod smoothing;

#[doc(hidden)]
pub mod multilevel;

#[doc(hidden)]
pub mod exact;

#[doc(hidden)]
pub mod inference;

#[doc(hidden)]
pub mod prediction;

#[doc(hidden)]
pub mod fitting;

#[doc(hidden)]
pub mod diagnostics;

#[doc(hidden)]
pub mod audit;

#[doc(hidden)]
pub mod methods;

#[doc(inline)]
pub use {
    diagnostics::{Diagnostic, WarningKind},
    filter::{Cloud, FeynmanKac, Filter, Phase, Resampling, SettingsError, Stopped},
    inference::smc2::{Growth, Smc2Settings},
    inference::{Moments, Prior, PriorFamily, Unknown, gibbs::GibbsSettings, pmmh::PmmhSettings},
    methods::*,
    model::{
        Capabilities, Description, GuidedProposal, LookAhead, Names, Observations, Proposal, ProposalMode,
        Smoothed, StateSpace, Step, TransitionDensity,
    },
    random::Random,
    run::{FilterSettings, Particles},
    smoothing::{SmootherSettings, Smoothing, conditional::CsmcSettings},
    variance::{Genealogy, VarianceEstimate},
};
