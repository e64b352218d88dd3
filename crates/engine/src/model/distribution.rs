//! The univariate distributions that a transition or an observation can have.

use super::{Normal, TruncatedNormal, VonMises};
use crate::Random;
use libm::lgamma;
use numbers::special::log_factorial;
use numbers::{Extent, log_add, weighted_moments};
use rand_distr::{Beta, Binomial, Gamma, Poisson, StudentT};
use std::f64::consts::PI;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distribution {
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
    /// A log-normal distribution, given by the distribution of its log.
    LogNormal(Normal),
    Gamma {
        shape: f64,
        rate: f64,
    },
    Beta {
        a: f64,
        b: f64,
    },
    TruncatedNormal(TruncatedNormal),
    VonMises(VonMises),
    /// A point mass, the limit of a continuous distribution with no spread. Its density is taken to be 0 everywhere.
    Point(f64),
    Poisson(f64),
    NegativeBinomial {
        mean: f64,
        size: f64,
    },
    ZeroInflatedPoisson {
        rate: f64,
        zero_probability: f64,
    },
    ZeroInflatedNegativeBinomial {
        mean: f64,
        size: f64,
        zero_probability: f64,
    },
    Binomial {
        trials: f64,
        probability: f64,
        /// 1 − `probability`, which keeps its digits when the probability rounds to 1.
        complement: f64,
    },
}

impl From<Normal> for Distribution {
    fn from(normal: Normal) -> Self {
        Self::Normal(normal)
    }
}

/// Returns a·log b, which is 0 when a is 0, even if b is 0 too.
fn times_log(a: f64, b: f64) -> f64 {
    if a == 0.0 { 0.0 } else { a * b.ln() }
}

/// log Γ(size + x) − log Γ(size) − x·log size. For a large size that difference would lose all its digits, so it is
/// taken from Stirling's series.
fn log_rising(size: f64, x: f64) -> f64 {
    match size < 1e4 {
        true => lgamma(size + x) - lgamma(size) - x * size.ln(),
        false => (size + x - 0.5) * (x / size).ln_1p() - x - x / (12.0 * size * (size + x)),
    }
}

impl Distribution {
    pub fn binomial(trials: f64, probability: f64) -> Self {
        Self::Binomial { trials, probability, complement: 1.0 - probability }
    }

    /// Replaces a continuous distribution with no spread by a point mass.
    #[inline]
    pub fn or_point(self) -> Self {
        match self {
            Self::Normal(Normal { mean: centre, sd: 0.0 })
            | Self::StudentT { centre, scale: 0.0, .. }
            | Self::Laplace { centre, scale: 0.0 } => Self::Point(centre),
            Self::Uniform(extent) if extent.span() == 0.0 => Self::Point(extent.low),
            Self::LogNormal(Normal { mean, sd }) if sd == 0.0 || mean.is_infinite() => {
                Self::Point(mean.exp())
            }
            Self::Gamma { shape: 0.0, .. } => Self::Point(0.0),
            Self::TruncatedNormal(truncated) if truncated.is_point() => Self::Point(truncated.mode()),
            distribution => distribution,
        }
    }

    /// Returns the ends of the support if the density jumps to 0 there, and is smooth but not constant between them.
    pub fn edges(self) -> Option<Extent> {
        match self {
            Self::TruncatedNormal(truncated) => Some(truncated.support),
            Self::VonMises(_) => Some(VonMises::SUPPORT),
            _ => None,
        }
    }

    pub fn is_count(self) -> bool {
        matches!(
            self,
            Self::Poisson(_)
                | Self::NegativeBinomial { .. }
                | Self::ZeroInflatedPoisson { .. }
                | Self::ZeroInflatedNegativeBinomial { .. }
                | Self::Binomial { .. }
        )
    }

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
            _ if self.is_count() => {
                out.iter_mut().zip(points).for_each(|(out, &x)| *out = self.log_density(x))
            }
            _ => {
                let constant = self.log_constant(0.0);
                out.iter_mut().zip(points).for_each(|(out, &x)| *out = constant + self.log_shape(x));
            }
        }
    }

    /// The part of the log density that needs gamma functions. It depends only on the shape parameters, and for a count
    /// on `x`.
    pub fn log_constant(self, x: f64) -> f64 {
        match self {
            Self::StudentT { degrees, .. } => log_rising(0.5 * degrees, 0.5) - 0.5 * (2.0 * PI).ln(),
            Self::Gamma { shape, .. } => -lgamma(shape),
            Self::Beta { a, b } => lgamma(a + b) - lgamma(a) - lgamma(b),
            Self::Poisson(_) | Self::ZeroInflatedPoisson { .. } => -log_factorial(x),
            Self::VonMises(angle) => angle.log_constant(),
            Self::NegativeBinomial { size, .. } | Self::ZeroInflatedNegativeBinomial { size, .. } => {
                log_rising(size, x) - log_factorial(x)
            }
            Self::Binomial { trials, .. } if x <= trials => {
                log_factorial(trials) - log_factorial(x) - log_factorial(trials - x)
            }
            _ => 0.0,
        }
    }

    /// The part of the log density that `log_constant` leaves out.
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
            Self::Beta { a, b }
                if (x > 0.0 || (x == 0.0 && a == 1.0)) && (x < 1.0 || (x == 1.0 && b == 1.0)) =>
            {
                times_log(a - 1.0, x) + times_log(b - 1.0, 1.0 - x)
            }
            Self::Poisson(rate) => times_log(x, rate) - rate,
            Self::NegativeBinomial { mean, size } => times_log(x, mean) - (size + x) * (mean / size).ln_1p(),
            Self::ZeroInflatedPoisson { rate, zero_probability } => {
                match (-zero_probability).ln_1p() + Self::Poisson(rate).log_shape(x) {
                    counted if x > 0.0 || zero_probability == 0.0 => counted,
                    counted => (zero_probability + counted.exp()).ln(),
                }
            }
            Self::ZeroInflatedNegativeBinomial { mean, size, zero_probability } => {
                match (-zero_probability).ln_1p() + (Self::NegativeBinomial { mean, size }).log_shape(x) {
                    counted if x > 0.0 || zero_probability == 0.0 => counted,
                    counted => log_add(zero_probability.ln(), counted),
                }
            }
            Self::Binomial { trials, probability, complement } if x <= trials => {
                times_log(x, probability) + times_log(trials - x, complement)
            }
            Self::TruncatedNormal(truncated) => truncated.log_density(x),
            Self::VonMises(angle) => angle.log_shape(x),
            _ => f64::NEG_INFINITY,
        }
    }

    /// Draws one value, as simulated data needs. [`Random`] has faster methods for many counts. Returns NaN if the parameters are too large to draw from.
    pub fn sample(self, random: &mut Random) -> f64 {
        match self {
            Self::Normal(Normal { mean, sd }) => mean + sd * random.normal(),
            Self::StudentT { degrees, centre, scale } => StudentT::new(degrees)
                .map_or(f64::NAN, |distribution| centre + scale * random.sample(distribution)),
            Self::Laplace { centre, scale } => centre + scale * (random.exponential() - random.exponential()),
            Self::Uniform(extent) => extent.at(random.uniform()),
            Self::LogNormal(of_log) => Self::Normal(of_log).sample(random).exp(),
            Self::Gamma { shape, rate } => {
                Gamma::new(shape, 1.0).map_or(f64::NAN, |distribution| random.sample(distribution) / rate)
            }
            Self::Beta { a, b } => {
                Beta::new(a, b).map_or(f64::NAN, |distribution| random.sample(distribution))
            }
            Self::Point(value) => value,
            Self::Poisson(0.0) | Self::NegativeBinomial { mean: 0.0, .. } => 0.0,
            Self::NegativeBinomial { mean, size } => {
                Self::Poisson(mean * Self::Gamma { shape: size, rate: size }.sample(random)).sample(random)
            }
            Self::ZeroInflatedPoisson { rate, zero_probability } => {
                Self::Poisson(if random.uniform() < zero_probability { 0.0 } else { rate }).sample(random)
            }
            Self::ZeroInflatedNegativeBinomial { mean, size, zero_probability } => {
                let mean = if random.uniform() < zero_probability { 0.0 } else { mean };
                Self::NegativeBinomial { mean, size }.sample(random)
            }
            Self::TruncatedNormal(truncated) => truncated.sample(random),
            Self::VonMises(angle) => angle.sample(random),
            Self::Poisson(rate) => {
                Poisson::new(rate).map_or(f64::NAN, |distribution| random.sample(distribution))
            }
            Self::Binomial { trials, probability, .. } => Binomial::new(trials as u64, probability)
                .map_or(f64::NAN, |distribution| random.sample::<u64>(distribution) as f64),
        }
    }

    /// The mean and standard deviation, which are infinite or NaN where they do not exist.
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
            Self::TruncatedNormal(_) => self.moments_by_quadrature(),
            // An angle's moments are taken on the turn that is centred on its centre.
            Self::VonMises(angle) => {
                let centred = Self::VonMises(VonMises { centre: 0.0, ..angle });
                Normal::new(angle.centre, centred.moments_by_quadrature().sd)
            }
            _ => self.outline(),
        }
    }

    /// Uses Simpson's rule, which is accurate to about seven digits here.
    fn moments_by_quadrature(self) -> Normal {
        const INTERVALS: u32 = 600;
        let span = self.span(25.0);
        let share_of = |point: u32| f64::from(point) / f64::from(INTERVALS);
        let points: Vec<f64> = (0..=INTERVALS).map(|point| span.at(share_of(point)).min(span.high)).collect();
        let mut weights: Vec<f64> = points.iter().map(|&x| self.log_shape(x).exp()).collect();
        for (point, weight) in weights.iter_mut().enumerate().take(INTERVALS as usize).skip(1) {
            *weight *= if point % 2 == 1 { 4.0 } else { 2.0 };
        }
        let total = numbers::sum(&weights);
        numbers::scale(&mut weights, total.recip());
        let (mean, sd) = weighted_moments(&points, &weights);
        Normal::new(mean, sd)
    }

    /// The location and the width of the peak, which exist whatever the tails.
    pub fn outline(self) -> Normal {
        match self {
            Self::Normal(normal) => normal,
            Self::StudentT { centre, scale, .. } | Self::Laplace { centre, scale } => {
                Normal::new(centre, scale)
            }
            Self::Uniform(extent) => Normal::new(extent.at(0.5), extent.span() / 12f64.sqrt()),
            Self::LogNormal(Normal { mean, sd }) => Normal::new(mean.exp(), sd * (mean - sd * sd).exp()),
            Self::Gamma { shape, rate } => Normal::new(shape / rate, shape.sqrt() / rate),
            Self::Beta { a, b } => Normal::new(a / (a + b), (a * b / (a + b + 1.0)).sqrt() / (a + b)),
            Self::Point(value) => Normal::new(value, 0.0),
            Self::Poisson(rate) => Normal::new(rate, rate.sqrt()),
            Self::NegativeBinomial { mean, size } => Normal::new(mean, (mean + mean * mean / size).sqrt()),
            Self::ZeroInflatedPoisson { rate, zero_probability } => {
                let mean = (1.0 - zero_probability) * rate;
                Normal::new(mean, (mean * (1.0 + zero_probability * rate)).sqrt())
            }
            Self::ZeroInflatedNegativeBinomial { mean, size, zero_probability } => {
                let overall = (1.0 - zero_probability) * mean;
                Normal::new(overall, (overall * (1.0 + mean * (zero_probability + size.recip()))).sqrt())
            }
            Self::Binomial { trials, probability, complement } => {
                Normal::new(trials * probability, (trials * probability * complement).sqrt())
            }
            Self::TruncatedNormal(truncated) => {
                let peak = truncated.span(0.5);
                Normal::new(peak.at(0.5), 0.5 * peak.span())
            }
            Self::VonMises(VonMises { centre, concentration }) => {
                Normal::new(VonMises::wrap(centre), (concentration + 3.0 / (PI * PI)).sqrt().recip())
            }
        }
    }

    /// Whether the density falls only as a power.
    pub fn has_heavy_tails(self) -> bool {
        matches!(self, Self::StudentT { .. })
    }

    /// Returns an interval outside which the log density is at least `depth` below its peak. Heavy tails are cut off
    /// sooner.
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
            Self::Beta { .. } => Extent::new(0.0, 1.0),
            Self::TruncatedNormal(truncated) => truncated.span(depth),
            Self::VonMises(angle) => angle.span(depth),
            _ => within(sds),
        }
    }
}
