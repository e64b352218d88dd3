//! The distribution of a return given the log-volatility, in every variant.
//!
//! With u the state's standardised innovation, the noise r = (y − αx)·e^{−x/2}/β − λu is normal with variance 1 − λ²,
//! or Student-t. The log-likelihood is the log density of r, minus x/2 + log β.

use crate::parameters::Values;
use engine::Random;
use engine::model::{Distribution, Normal};
use numbers::{Exponential, LOG_ROOT_TAU, Logarithm, update};
use rand_distr::StudentT;

pub struct Returns {
    beta: f64,
    log_beta: f64,
    skew: f64,
    leverage: f64,
    degrees: Option<f64>,
}

const NEWTON_STEPS: usize = 50;
/// This cap prevents 0·∞ when a return is exactly 0.
const MAX_LOG_PRECISION: f64 = 700.0;

impl Returns {
    pub fn new(values: &Values) -> Self {
        Self {
            beta: values.number("beta"),
            log_beta: values.number("beta").ln(),
            skew: values.optional("skew").unwrap_or(0.0),
            leverage: values.optional("leverage").unwrap_or(0.0),
            degrees: values.optional("degrees"),
        }
    }

    pub fn has_leverage(&self) -> bool {
        self.leverage != 0.0
    }

    /// Returns the observation in the model language, and its parameters. `shock` is the state's innovation.
    pub fn typed(&self) -> (&'static str, Vec<(&'static str, f64)>) {
        let beta = ("beta", self.beta);
        match self.degrees {
            Some(degrees) => ("StudentT(nu, 0, beta*exp(x/2))", vec![beta, ("nu", degrees)]),
            None if self.has_leverage() => (
                "size = beta*exp(x/2)\ny ~ Normal(size*lambda*shock, size*sqrt(1 - lambda^2))",
                vec![beta, ("lambda", self.leverage)],
            ),
            None if self.skew != 0.0 => ("Normal(alpha*x, beta*exp(x/2))", vec![beta, ("alpha", self.skew)]),
            None => ("Normal(0, beta*exp(x/2))", vec![beta]),
        }
    }

    pub fn noise_variance(&self) -> f64 {
        1.0 - self.leverage * self.leverage
    }

    pub fn sample(&self, x: f64, prior: Normal, random: &mut Random) -> f64 {
        let noise = match self.degrees {
            Some(degrees) => random.sample(StudentT::new(degrees).expect("degrees are positive")),
            None => {
                self.leverage * (x - prior.mean) / prior.sd + self.noise_variance().sqrt() * random.normal()
            }
        };
        self.skew * x + self.beta * (x / 2.0).exp() * noise
    }

    pub fn distribution(&self, x: f64, prior: Normal) -> Distribution {
        let (centre, scale) = (self.skew * x, self.beta * (x / 2.0).exp());
        match self.degrees {
            Some(degrees) => Distribution::StudentT { degrees, centre, scale },
            None => {
                let shift = self.leverage * (x - prior.mean) / prior.sd;
                Normal::new(centre + scale * shift, scale * self.noise_variance().sqrt()).into()
            }
        }
    }

    pub fn log_densities(&self, y: f64, states: &[f64], prior: impl Fn(usize) -> Normal, out: &mut [f64]) {
        let (exp, level, slope) = (Exponential::get(), y / self.beta, self.skew / self.beta);
        if self.degrees.is_none() && self.skew == 0.0 && !self.has_leverage() {
            let constant = -LOG_ROOT_TAU - self.log_beta;
            // The exponential has a pass of its own, which can use the widest vectors.
            for (out, states) in out.chunks_mut(1024).zip(states.chunks(1024)) {
                update(out, states, |_, x| (x * -0.5).fast_min(MAX_LOG_PRECISION.into()));
                numbers::exp_in_place(out);
                update(out, states, |precision, x| {
                    (constant + x * -0.5) - (precision * level) * (precision * level) * 0.5
                });
            }
            return;
        }
        update(
            out,
            states,
            #[inline(always)]
            |_, x| exp.of_capped(x * -0.5, MAX_LOG_PRECISION) * (level - x * slope),
        );
        if self.has_leverage() {
            for (particle, (noise, x)) in out.iter_mut().zip(states).enumerate() {
                let Normal { mean, sd } = prior(particle);
                *noise -= self.leverage * (x - mean) / sd;
            }
        }

        if let Some(degrees) = self.degrees {
            let (power, per_degree, log) = (0.5 * (degrees + 1.0), degrees.recip(), Logarithm::get());
            let constant = libm::lgamma(power)
                - libm::lgamma(0.5 * degrees)
                - 0.5 * (degrees * std::f64::consts::PI).ln()
                - self.log_beta;
            update(
                out,
                states,
                #[inline(always)]
                |noise, x| constant - x * 0.5 - log.of(noise * noise * per_degree + 1.0) * power,
            );
        } else {
            let constant = -LOG_ROOT_TAU - 0.5 * self.noise_variance().ln() - self.log_beta;
            let half_precision = 0.5 / self.noise_variance();
            update(
                out,
                states,
                #[inline(always)]
                |noise, x| constant - x * 0.5 - noise * noise * half_precision,
            );
        }
    }

    /// The log-likelihood's slope at x, and its curvature with the sign reversed.
    fn derivatives(&self, y: f64, x: f64, prior: Normal) -> (f64, f64) {
        let precision = (-0.5 * x).exp() / self.beta;
        let standardised = (y - self.skew * x) * precision;
        let rate = -self.skew * precision - 0.5 * standardised;
        let bend = 0.5 * (self.skew * precision - rate);
        let noise = standardised - self.leverage * (x - prior.mean) / prior.sd;
        let noise_rate = rate - self.leverage / prior.sd;
        let (score, score_rate) = match self.degrees {
            Some(degrees) => {
                let spread = degrees + noise * noise;
                (
                    (degrees + 1.0) * noise / spread,
                    (degrees + 1.0) * (degrees - noise * noise) / (spread * spread),
                )
            }
            None => (noise / self.noise_variance(), self.noise_variance().recip()),
        };
        (-0.5 - score * noise_rate, score_rate * noise_rate * noise_rate + score * bend)
    }

    /// Returns the Laplace approximation to prior × likelihood. Newton's method finds the mode.
    pub fn laplace(&self, y: f64, prior: Normal) -> Normal {
        let prior_precision = prior.sd.powi(-2);
        let (mut mode, mut precision) = (prior.mean, prior_precision);
        for _ in 0..NEWTON_STEPS {
            let (slope, curvature) = self.derivatives(y, mode, prior);
            // Skew and leverage can make the curvature negative. The prior's curvature then keeps the step uphill.
            precision = prior_precision + curvature.max(0.0);
            let step = (slope - (mode - prior.mean) * prior_precision) / precision;
            mode += step.clamp(-2.0, 2.0);
            if step.abs() < 1e-6 * prior.sd {
                break;
            }
        }
        Normal::new(mode, precision.sqrt().recip())
    }
}
