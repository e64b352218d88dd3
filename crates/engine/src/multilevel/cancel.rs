//! Cancels negative weights against their positive neighbours. This project's own addition: tested, not proved.
//!
//! The signed distribution function F goes down as well as up. The mean of the least rising function above it
//! and the greatest below it is a true distribution function, whose largest gap from any other is at most F's.

/// Writes weights that are never negative, and that sum to the size of the net of `signed_weights`.
pub fn remaining_weights(positions: &[f64], signed_weights: &[f64], out: &mut [f64]) {
    let net: f64 = signed_weights.iter().sum();
    if net == 0.0 {
        return out.fill(0.0);
    }
    let order = numbers::order_of(positions);
    let mut reached = 0.0;
    let cumulative: Vec<f64> = order
        .iter()
        .map(|&(_, particle)| {
            reached += signed_weights[particle as usize];
            (reached / net).clamp(0.0, 1.0)
        })
        .collect();
    let mut lower = cumulative.clone();
    for index in (1..lower.len()).rev() {
        lower[index - 1] = lower[index - 1].min(lower[index]);
    }
    let (mut upper, mut previous) = (0.0_f64, 0.0);
    for ((&(_, particle), value), lower) in order.iter().zip(cumulative).zip(lower) {
        upper = upper.max(value);
        let rising = 0.5 * (upper + lower);
        out[particle as usize] = (rising - previous) * net.abs();
        previous = rising;
    }
}
