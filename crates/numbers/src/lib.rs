//! Numerical helpers for the engine and the charts: SIMD loops, sample statistics and number formatting.

mod exponential;
mod extent;
mod lanes;
mod logarithm;
mod order;
pub mod special;
mod summary;
pub mod text;
mod widest;

pub use exponential::{Exponential, exp_and_sum, exp_in_place};
pub use extent::Extent;
pub use lanes::{
    Lanes, accumulate, accumulate_scaled, add_scaled, all_within, count_runs, dot, fill, gather, largest,
    map, round_to_index, scale, sum, sum_lanes, totals_after, update,
};
pub use logarithm::{Logarithm, log_in_place};
pub use order::{count_in_sorted, cumulative_counts, evenly_spaced, golden_ratio_point, order_of, sorted_by};
pub use summary::{
    LOG_ROOT_TAU, NORMAL_95, Spread, log_add, log_mean_exp, quantiles, root_mean_square, sample_moments,
    sum_pairs, weighted_moments, weighted_quantiles,
};
pub use widest::with_widest_vectors;
