//! The views. Each folder holds one view's panels, captions, controls, studies and examples. No view uses another.

pub mod filter;
pub mod genealogy;
pub mod multilevel;
pub mod parameters;
pub mod resampling;
pub mod sampling;
pub mod smoothing;
pub mod variance;
pub mod your_model;

use crate::display::ViewEntry;

/// The page opens on its first example.
pub static FRONT: &ViewEntry = &filter::ENTRY;

/// The views, in the order of their tabs. A scene with no view named opens in the first that can show it.
pub static VIEWS: &[&ViewEntry] = &[
    &sampling::ENTRY,
    &filter::ENTRY,
    &resampling::ENTRY,
    &genealogy::ENTRY,
    &smoothing::ENTRY,
    &variance::ENTRY,
    &multilevel::ENTRY,
    &parameters::ENTRY,
    &your_model::ENTRY,
];
