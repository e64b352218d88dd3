//! Runs a loop with the widest vector instructions that the processor has, which are found at run time.
//!
//! Rust never fuses or reorders floating-point operations, so every version gives the same bits as the wasm build.

/// Calls `work`, which must be a closure marked `#[inline(always)]` so that it is compiled for each kind of processor.
#[cfg(target_arch = "x86_64")]
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512dq+avx512vl+avx512bw+bmi1+bmi2",
    "x86_64+avx2+bmi1+bmi2"
))]
pub fn with_widest_vectors<T, Work: FnOnce() -> T>(work: Work) -> T {
    work()
}

/// Other processors have only one width.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub fn with_widest_vectors<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Whether the compiler widens plain loops. For wasm it does not, and the loops are written in lanes instead.
pub(crate) const WIDENS_LOOPS: bool = cfg!(target_arch = "x86_64");
