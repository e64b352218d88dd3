//! The page's logic and pictures, run natively, in one binary so that it links once.
#![cfg(not(target_arch = "wasm32"))]

mod axis_names;
mod book;
mod captions;
mod drafts;
mod driver;
mod exact;
mod exports;
mod figures;
mod keeping;
mod lessons;
mod main_controls;
mod matching;
mod method_settings;
mod migration;
mod module_graph;
mod pictures;
mod recorded;
mod recordings;
mod reduction;
mod reported_numbers;
mod returning;
mod sampling;
mod scenes;
mod sharing;
mod smoothing;
mod stage;
mod structure;
mod studies;
#[allow(dead_code, reason = "the engine's tests use the rest")]
#[path = "../../crates/engine/tests/maths/support.rs"]
mod support;
mod sweeps;
mod times_and_vectors;
mod typed;
mod variance_drag;
mod viewer;
mod vocabulary;
mod warnings;
mod wording;
mod work;
mod your_model;
