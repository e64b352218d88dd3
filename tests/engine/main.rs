//! The engine's native tests, in one binary so that they link once.
#![cfg(not(target_arch = "wasm32"))]

mod applications;
mod custom;
mod exact;
mod faults;
mod film;
mod filter;
mod genealogy;
mod inference;
mod kernels;
mod models;
mod multilevel;
mod pairs;
mod resampling;
mod scenes;
mod studies;
mod support;

mod tempered;
mod test_functions;
mod variance;
mod viewer;
