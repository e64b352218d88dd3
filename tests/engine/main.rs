//! The engine's native tests, in one binary so that they link once.
#![cfg(not(target_arch = "wasm32"))]

mod exact;
mod faults;
mod film;
mod filter;
mod genealogy;
mod models;
mod multilevel;
mod resampling;
mod scenes;
mod support;
mod table;
mod variance;
mod viewer;
