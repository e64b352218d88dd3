//! The engine's native tests, in one binary so that they link once.
#![cfg(not(target_arch = "wasm32"))]

mod applications;
mod custom;
mod driver;
mod exact;
mod faults;
mod film;
mod filter;
mod genealogy;
mod inference;
mod keeping;
mod kernels;
mod lessons;
mod models;
mod multilevel;
mod pairs;
mod resampling;
mod scenes;
mod sharing;
mod studies;
mod support;

mod tempered;
mod test_functions;
mod variance;
mod viewer;
