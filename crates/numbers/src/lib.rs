//! What the mathematics and the charts both need: vector loops, summaries of samples, and numbers as text.

mod extent;
mod lanes;
mod order;
mod summary;
pub mod text;

pub use extent::Extent;
pub use lanes::{
    Exponential, Lanes, accumulate, add_scaled, dot, exp_in_place, fill, largest, scale, sum, sum_lanes,
    update, whole_part,
};
pub use order::{evenly_spaced, order_of, running_totals, scattered, sorted_by, times_in};
pub use summary::{
    LOG_ROOT_TAU, NORMAL_95, Spread, log_mean_exp, quantiles, root_mean_square, sample_moments, sum_pairs,
    weighted_moments,
};
