//! The module `particlescope._native`. Its types are declared in python/particlescope/_native.pyi.

mod analysis;
mod check;
mod figures;
mod results;
mod scenes;
mod team;
mod threads;
mod work;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::sync::LazyLock;
use std::time::Instant;

/// Turns bad input into a `ValueError` with the command's message.
fn refusal(error: impl std::fmt::Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

fn milliseconds() -> f64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64() * 1000.0
}

/// The kind and the message of a warning.
type Warning = (&'static str, String);

fn warnings_of(diagnostics: &[engine::diagnostics::Diagnostic]) -> Vec<Warning> {
    use engine::named::Named;
    diagnostics.iter().map(|found| (found.kind.name(), found.message.clone())).collect()
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::analysis::{compare, simulate};
    #[pymodule_export]
    use super::check::Audit;
    #[pymodule_export]
    use super::figures::{draw, to_pdf, to_png};
    #[pymodule_export]
    use super::results::{equally_weighted, tidy_tables};
    #[pymodule_export]
    use super::scenes::{Scene, Source, names_of};
    #[pymodule_export]
    use super::work::Work;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
