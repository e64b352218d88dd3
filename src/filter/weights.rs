//! Particle weights, kept in logs so that none is lost to underflow between resamplings.

use crate::numeric::{dot, exp_in_place, largest, scale, sum};

#[derive(Clone, Debug, Default)]
pub struct Weights {
    /// Unnormalised, and meaningless while `even`.
    logs: Vec<f64>,
    /// The log of the sum of the unnormalised weights.
    log_total: f64,
    even: bool,
    normalised: Vec<f64>,
    ess: f64,
}

impl Weights {
    pub fn make_even(&mut self, count: usize) {
        self.logs.resize(count, 0.0);
        self.normalised.clear();
        self.normalised.resize(count, 1.0 / count as f64);
        (self.even, self.ess) = (true, count as f64);
    }

    /// Multiplies by the potentials, and returns the log of their mean under the old weights.
    pub fn multiply(&mut self, log_potentials: &[f64]) -> Result<f64, &'static str> {
        let count = log_potentials.len() as f64;
        let logs = self.logs.iter_mut().zip(log_potentials);
        if std::mem::take(&mut self.even) {
            let log_count = count.ln();
            logs.for_each(|(log, potential)| *log = potential - log_count);
        } else {
            logs.for_each(|(log, potential)| *log = *log - self.log_total + potential);
        }
        let peak = largest(&self.logs);
        self.normalised.iter_mut().zip(&self.logs).for_each(|(weight, log)| *weight = log - peak);
        exp_in_place(&mut self.normalised);
        let total = sum(&self.normalised);
        if !peak.is_finite() || total.is_nan() {
            self.normalised.fill(0.0);
            self.ess = 0.0;
            return Err(if self.logs.iter().any(|log| log.is_nan()) {
                "a particle's weight is not a number"
            } else if peak > 0.0 {
                "a particle's weight is infinite"
            } else {
                "every weight is zero, so the likelihood estimate is 0"
            });
        }
        scale(&mut self.normalised, total.recip());
        self.ess = dot(&self.normalised, &self.normalised).recip().clamp(1.0, count);
        self.log_total = peak + total.ln();
        Ok(self.log_total)
    }

    pub fn normalised(&self) -> &[f64] {
        &self.normalised
    }

    pub fn ess(&self) -> f64 {
        self.ess
    }
}
