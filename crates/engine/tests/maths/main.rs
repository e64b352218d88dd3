//! The mathematics against exact answers, in one binary so that it links once. It needs no picture and no browser.
#![cfg(not(target_arch = "wasm32"))]

extern crate particlescope_engine as engine;

mod analysis;
mod answers;
mod applications;
mod builtin_models;
mod count_draws;
mod defaults;
mod dimensions;
mod ekf;
mod exact;
mod faults;
mod filter;
mod genealogy;
mod inference;
mod kernels;
mod library;
mod multilevel;
mod pairs;
mod reduction;
mod resampling;
mod robot;
mod sampling;
mod scenes;
mod smoothing;
mod support;
mod teams;
mod tempered;
mod terrain;
mod test_functions;
mod typed;
mod variance;
