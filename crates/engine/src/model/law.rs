//! The distributions on the line that a move or an observation can have.

use super::Normal;
use crate::Random;
use libm::lgamma;
use numbers::Extent;
use rand_distr::{Binomial, Gamma, Poisson, StudentT};
use std::f64::consts::PI;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Normal(Normal),
    StudentT {
        degrees: f64,
        centre: f64,
        scale: f64,
    },
    Laplace {
        centre: f64,
        scale: f64,
    },
    Uniform(Extent),
    /// By the law of its log.
    LogNormal(Normal),
    Gamma {
        shape: f64,
        rate: f64,
    },
    Poisson(f64),
    Binomial {
        trials: f64,
        chance: f64,
    },
}

impl From<Normal> for Law {
    fn from(normal: Normal) -> Self {
        Self::Normal(normal)
    }
}

/// a·log b, which is 0 when a is, even if b is too.
fn times_log(a: f64, b: f64) -> f64 {
    if a == 0.0 { 0.0 } else { a * b.ln() }
}

impl Law {
    pub fn normal(self) -> Option<Normal> {
        if let Self::Normal(normal) = self { Some(normal) } else { None }
    }

    /// For a count, `x` must be whole and not negative.
    pub fn log_density(self, x: f64) -> f64 {
        self.log_constant(x) + self.log_shape(x)
    }

    pub fn log_densities(self, points: &[f64], out: &mut [f64]) {
        match self {
            Self::Normal(normal) => normal.log_densities(points, out),
            Self::Poisson(_) | Self::Binomial { .. } => {
                out.iter_mut().zip(points).for_each(|(out, &x)| *out = self.log_density(x))
            }
            _ => {
                let constant = self.log_constant(0.0);
                out.iter_mut().zip(points).for_each(|(out, &x)| *out = constant + self.log_shape(x));
            }
        }
    }

    /// The part of the log density that needs gamma functions. It depends only on the first number of the law,
    /// and for a count on `x`.
    pub fn log_constant(self, x: f64) -> f64 {
        match self {
            Self::StudentT { degrees, .. } => {
                lgamma(0.5 * (degrees + 1.0)) - lgamma(0.5 * degrees) - 0.5 * (degrees * PI).ln()
            }
            Self::Gamma { shape, .. } => -lgamma(shape),
            Self::Poisson(_) => -lgamma(x + 1.0),
            Self::Binomial { trials, .. } if x <= trials => {
                lgamma(trials + 1.0) - lgamma(x + 1.0) - lgamma(trials - x + 1.0)
            }
            _ => 0.0,
        }
    }

    /// The rest of it.
    pub fn log_shape(self, x: f64) -> f64 {
        match self {
            Self::Normal(normal) => normal.log_density(x),
            Self::StudentT { degrees, centre, scale } => {
                -scale.ln() - 0.5 * (degrees + 1.0) * (((x - centre) / scale).powi(2) / degrees).ln_1p()
            }
            Self::Laplace { centre, scale } => -(2.0 * scale).ln() - (x - centre).abs() / scale,
            Self::Uniform(extent) if extent.contains(x) => -extent.span().ln(),
            Self::LogNormal(of_log) if x > 0.0 => of_log.log_density(x.ln()) - x.ln(),
            Self::Gamma { shape, rate } if x > 0.0 || (x == 0.0 && shape == 1.0) => {
                rate.ln() + times_log(shape - 1.0, rate * x) - rate * x
            }
            Self::Poisson(rate) => times_log(x, rate) - rate,
            Self::Binomial { trials, chance } if x <= trials => {
                times_log(x, chance) + times_log(trials - x, 1.0 - chance)
            }
            _ => f64::NEG_INFINITY,
        }
    }

    /// NaN if its numbers are too large to draw from.
    pub fn sample(self, random: &mut Random) -> f64 {
        match self {
            Self::Normal(Normal { mean, sd }) => mean + sd * random.normal(),
            Self::StudentT { degrees, centre, scale } => {
                StudentT::new(degrees).map_or(f64::NAN, |law| centre + scale * random.sample(law))
            }
            Self::Laplace { centre, scale } => centre + scale * (random.exponential() - random.exponential()),
            Self::Uniform(extent) => extent.at(random.uniform()),
            Self::LogNormal(of_log) => Self::Normal(of_log).sample(random).exp(),
            Self::Gamma { shape, rate } => {
                Gamma::new(shape, 1.0).map_or(f64::NAN, |law| random.sample(law) / rate)
            }
            Self::Poisson(0.0) => 0.0,
            Self::Poisson(rate) => Poisson::new(rate).map_or(f64::NAN, |law| random.sample(law)),
            Self::Binomial { trials, chance } => {
                Binomial::new(trials as u64, chance).map_or(f64::NAN, |law| random.sample::<u64>(law) as f64)
            }
        }
    }

    /// Its mean and standard deviation, which are infinite or NaN where they do not exist.
    pub fn moments(self) -> Normal {
        match self {
            Self::StudentT { degrees, centre, scale } => Normal::new(
                if degrees > 1.0 { centre } else { f64::NAN },
                scale * (degrees / (degrees - 2.0).max(0.0)).sqrt(),
            ),
            Self::Laplace { centre, scale } => Normal::new(centre, scale * std::f64::consts::SQRT_2),
            Self::LogNormal(Normal { mean, sd }) => {
                let mean = (mean + 0.5 * sd * sd).exp();
                Normal::new(mean, mean * (sd * sd).exp_m1().sqrt())
            }
            _ => self.outline(),
        }
    }

    /// Where it lies and how wide its peak is, whatever its tails.
    pub fn outline(self) -> Normal {
        match self {
            Self::Normal(normal) => normal,
            Self::StudentT { centre, scale, .. } | Self::Laplace { centre, scale } => {
                Normal::new(centre, scale)
            }
            Self::Uniform(extent) => Normal::new(extent.at(0.5), extent.span() / 12f64.sqrt()),
            Self::LogNormal(Normal { mean, sd }) => Normal::new(mean.exp(), sd * (mean - sd * sd).exp()),
            Self::Gamma { shape, rate } => Normal::new(shape / rate, shape.sqrt() / rate),
            Self::Poisson(rate) => Normal::new(rate, rate.sqrt()),
            Self::Binomial { trials, chance } => {
                Normal::new(trials * chance, (trials * chance * (1.0 - chance)).sqrt())
            }
        }
    }

    /// Whether its density falls only as a power.
    pub fn has_heavy_tails(self) -> bool {
        matches!(self, Self::StudentT { .. })
    }

    /// Outside this, the log density is at least `depth` below its peak. Heavy tails are cut off sooner.
    pub fn span(self, depth: f64) -> Extent {
        let (Normal { mean, sd }, sds) = (self.outline(), (2.0 * depth).sqrt());
        let within = |reach: f64| Extent::new(mean - reach * sd, mean + reach * sd);
        match self {
            Self::StudentT { .. } => within(4.0 * depth),
            Self::Laplace { .. } => within(depth),
            Self::Uniform(extent) => extent,
            Self::LogNormal(of_log) => Extent::new(
                (of_log.mean - (sds + of_log.sd) * of_log.sd).exp(),
                (of_log.mean + sds * of_log.sd).exp(),
            ),
            Self::Gamma { rate, .. } => {
                Extent::new((mean - sds * sd).max(0.0), mean + sds * sd + depth / rate)
            }
            _ => within(sds),
        }
    }
}
