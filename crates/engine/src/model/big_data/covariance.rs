//! The sensors' covariance, and quadratic forms in it at any bandwidth.

use crate::Random;
use crate::random::Purpose;
use numbers::dot;
use wide::f64x8;

/// Products of anything smaller would be subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-140;

/// Σ_ij = (AAᵀ)_ij·exp(−2|i − j|) with A uniform on [0, 1), as the rows of its lower triangle.
pub fn covariance(dimension: usize) -> Vec<Vec<f64>> {
    let mut random = Random::for_purpose(0, Purpose::Model);
    let a: Vec<Vec<f64>> =
        (0..dimension).map(|_| (0..dimension).map(|_| random.uniform()).collect()).collect();
    let entry = |i: usize, j: usize| {
        let decay = (-2.0 * (i - j) as f64).exp();
        if decay < NEGLIGIBLE { 0.0 } else { decay * dot(&a[i], &a[j]) }
    };
    (0..dimension).map(|i| (0..=i).map(|j| entry(i, j)).collect()).collect()
}

/// The Cholesky factor L of the covariance of some sensors, cut off beyond a bandwidth. Scaled to a unit diagonal,
/// Σ is diagonally dominant, so every such band is positive definite.
pub struct Factor {
    /// Each row's entries from the edge of the band to just before the diagonal.
    rows: Vec<Vec<f64>>,
    inverse_diagonal: Vec<f64>,
}

impl Factor {
    pub fn new(covariance: &[Vec<f64>], sensors: &[usize], bandwidth: usize) -> Self {
        let mut factor = Self { rows: Vec::new(), inverse_diagonal: Vec::new() };
        for (i, &sensor) in sensors.iter().enumerate() {
            let mut row: Vec<f64> = Vec::new();
            for j in i.saturating_sub(bandwidth)..i {
                let entry =
                    if sensor - sensors[j] > bandwidth { 0.0 } else { covariance[sensor][sensors[j]] };
                let value = (entry - dot(&row, &factor.rows[j][factor.rows[j].len() - row.len()..]))
                    * factor.inverse_diagonal[j];
                row.push(if value.abs() < NEGLIGIBLE { 0.0 } else { value });
            }
            factor.inverse_diagonal.push((covariance[sensor][sensor] - dot(&row, &row)).sqrt().recip());
            factor.rows.push(row);
        }
        factor
    }

    /// L·white.
    pub fn colour(&self, white: &[f64]) -> Vec<f64> {
        self.rows
            .iter()
            .enumerate()
            .map(|(i, row)| dot(row, &white[i - row.len()..i]) + white[i] / self.inverse_diagonal[i])
            .collect()
    }

    /// L⁻¹·values.
    pub fn whiten(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.rows.iter().enumerate() {
            values[i] = (values[i] - dot(row, &values[i - row.len()..i])) * self.inverse_diagonal[i];
        }
        values
    }

    /// Writes −½ (y − x)ᵀ Σ⁻¹ (y − x) for each x, by a forward substitution of its own. Eight go side by side.
    pub fn log_kernels(&self, readings: &[f64], states: &[f64], out: &mut [f64]) {
        let is_diagonal = self.rows.iter().all(Vec::is_empty);
        let mut white = vec![f64x8::ZERO; if is_diagonal { 0 } else { readings.len() }];
        for (states, out) in states.chunks(8).zip(out.chunks_mut(8)) {
            let x = f64x8::from(std::array::from_fn::<f64, 8, _>(|lane| states[lane.min(states.len() - 1)]));
            let scaled = readings
                .iter()
                .zip(&self.inverse_diagonal)
                .map(|(&y, &scale)| (f64x8::splat(y) - x, f64x8::splat(scale)));
            let mut squares = f64x8::ZERO;
            if is_diagonal {
                scaled.map(|(residual, scale)| residual * scale).for_each(|z| squares += z * z);
            } else {
                for (i, (row, (residual, scale))) in self.rows.iter().zip(scaled).enumerate() {
                    let z = row
                        .iter()
                        .zip(&white[i - row.len()..i])
                        .fold(residual, |rest, (&entry, &earlier)| rest - f64x8::splat(entry) * earlier)
                        * scale;
                    white[i] = z;
                    squares += z * z;
                }
            }
            out.iter_mut().zip(squares.to_array()).for_each(|(out, squares)| *out = -0.5 * squares);
        }
    }
}
