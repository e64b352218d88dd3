//! The Variance view's pictures, of one run and of many.

pub mod adaptive;
pub mod allocation;
pub mod bars;
pub mod estimators;
pub mod meetings;
pub mod threshold;
pub mod totals;
