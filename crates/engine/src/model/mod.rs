//! The traits that a model implements, and the types that they use.
//!
//! The filter knows only [`crate::FeynmanKac`]: a Markov kernel M_t and a potential G_t for each step. [`Guided`] makes
//! one from a [`StateSpace`] model, its observations and a proposal q, with M = q and G = f·g/q.

mod affine;
mod capabilities;
mod cumulative;
mod description;
mod distribution;
mod exact_forms;
mod guided;
mod inputs;
mod invalid;
mod inverse;
mod lattice;
mod levels;
mod marginal;
mod moments;
mod normal;
mod observations;
mod proposal;
mod run_state;
mod state_space;
mod step;
mod structure;
mod timeline;
mod truncated_normal;
mod von_mises;

pub use {
    affine::Affine,
    capabilities::{
        Controller, LikelihoodEstimator, ObservationSampler, Predictions, Shortcut, TransitionDensity,
        Vehicle,
    },
    description::{Description, Names, ScaleReliability},
    distribution::Distribution,
    exact_forms::{
        FiniteState, GridResolution, KalmanFailure, LinearForm, LinearSystem, Outcomes, ScalarTransition,
        SymbolicKalman,
    },
    guided::Guided,
    inputs::{Inputs, MAX_INPUTS},
    invalid::InvalidParticles,
    lattice::{Coordinate, Lattice},
    levels::Levels,
    marginal::{Marginal, QUANTILE_LEVELS, Quantiles},
    moments::{ExactStep, NormalFilter, Smoothed},
    normal::Normal,
    observations::{MAX_SERIES, MAX_STEPS, Observations},
    proposal::{GuidedProposal, LookAhead, Proposal, ProposalMode},
    run_state::{ParticleValues, RunState},
    state_space::{Capabilities, StateSpace},
    step::Step,
    structure::{Marginalised, Structure, Twist},
    timeline::Timeline,
    truncated_normal::TruncatedNormal,
    von_mises::VonMises,
};
