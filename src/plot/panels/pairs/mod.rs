//! The Pairs algorithm: one run of it, and many against independent replicates.

pub mod run;
pub mod study;
