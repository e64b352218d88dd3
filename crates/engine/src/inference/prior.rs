//! Priors on one parameter, and the coordinate that each is sampled in.

use crate::Random;
use crate::model::parameters::Allowed;
use crate::model::{Learnable, Normal};
use crate::named::Named;
use libm::lgamma;
use numbers::Extent;
use rand_distr::{Beta, Gamma};

crate::named_choices! {
    pub enum PriorFamily {
        Uniform = "uniform",
        Normal = "normal",
        LogNormal = "logNormal",
        Gamma = "gamma",
        InverseGamma = "inverseGamma",
        Beta = "beta",
    }
}

impl PriorFamily {
    pub fn title(self) -> &'static str {
        ["Uniform", "Normal", "Log-normal", "Gamma", "Inverse gamma", "Beta"][self as usize]
    }

    /// The name of each of its two numbers, and what it may be.
    pub fn numbers(self) -> [(&'static str, Allowed); 2] {
        const SHAPE: Allowed = Allowed::From(0.01, 1e6);
        match self {
            Self::Uniform => [("from", Allowed::Any), ("to", Allowed::Any)],
            Self::Normal => [("mean", Allowed::Any), ("sd", Allowed::Positive)],
            Self::LogNormal => [("μ", Allowed::From(-200.0, 200.0)), ("σ", Allowed::Between(0.0, 100.0))],
            Self::Gamma => [("shape", SHAPE), ("rate", Allowed::Positive)],
            Self::InverseGamma => [("shape", SHAPE), ("scale", Allowed::Positive)],
            Self::Beta => [("α", SHAPE), ("β", SHAPE)],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prior {
    pub family: PriorFamily,
    pub numbers: [f64; 2],
}

impl serde::Serialize for Prior {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(self.family.name(), self.numbers)])
    }
}

impl Prior {
    /// A fairly wide prior of this family round `value`. `usual` is the range in which such values lie.
    pub fn around(family: PriorFamily, value: f64, usual: Extent) -> Self {
        let size = if value == 0.0 { 1.0 } else { value.abs().clamp(1e-80, 1e80) };
        let numbers = match family {
            PriorFamily::Uniform if usual.contains(value) => [usual.low, usual.high],
            PriorFamily::Uniform => [value - size, value + size],
            PriorFamily::Normal => [value, 0.5 * size],
            PriorFamily::LogNormal => [size.ln(), 0.7],
            PriorFamily::Gamma => [2.0, 2.0 / size],
            PriorFamily::InverseGamma => [3.0, 2.0 * size],
            PriorFamily::Beta => [2.0, 2.0],
        };
        Self { family, numbers: numbers.map(|number| format!("{number:.2e}").parse().unwrap_or(number)) }
    }

    /// Without a family, it is log-normal for a positive parameter, and otherwise uniform.
    pub fn default_for(
        Learnable { value, allowed, slider, .. }: Learnable,
        family: Option<PriorFamily>,
    ) -> Self {
        let is_positive = allowed.bounds()[0] >= 0.0 && !matches!(allowed, Allowed::From(_, 1.0));
        let family =
            family.unwrap_or(if is_positive { PriorFamily::LogNormal } else { PriorFamily::Uniform });
        Self::around(family, value, Extent::new(slider.low, slider.high))
    }

    /// Whether it is what [`Self::around`] makes of this value, where that depends on the value.
    pub fn is_centred_on(self, value: f64) -> bool {
        self.family != PriorFamily::Beta && self == Self::around(self.family, value, Extent::EMPTY)
    }

    /// Whether the coordinate's density has a finite peak.
    pub fn is_bounded(self) -> bool {
        self.family != PriorFamily::Beta || self.numbers.iter().all(|&shape| shape >= 1.0)
    }

    fn is_in_logs(self) -> bool {
        matches!(self.family, PriorFamily::LogNormal | PriorFamily::Gamma | PriorFamily::InverseGamma)
    }

    pub fn value(self, coordinate: f64) -> f64 {
        if self.is_in_logs() { coordinate.exp() } else { coordinate }
    }

    /// A value below the support's reach gives −∞.
    pub fn coordinate(self, value: f64) -> f64 {
        if self.is_in_logs() { value.max(0.0).ln() } else { value }
    }

    /// The slope of the value in the coordinate.
    pub fn jacobian(self, coordinate: f64) -> f64 {
        if self.is_in_logs() { coordinate.exp() } else { 1.0 }
    }

    /// In the coordinate.
    pub fn support(self) -> Extent {
        match self.family {
            PriorFamily::Uniform => Extent::new(self.numbers[0], self.numbers[1]),
            PriorFamily::Beta => Extent::new(0.0, 1.0),
            _ => Extent::new(f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// Of the coordinate, and so with the Jacobian.
    pub fn log_density(self, u: f64) -> f64 {
        let [a, b] = self.numbers;
        let log = match self.family {
            PriorFamily::Uniform => -(b - a).ln(),
            PriorFamily::Normal | PriorFamily::LogNormal => Normal::new(a, b).log_density(u),
            PriorFamily::Gamma => a * (b.ln() + u) - b * u.exp() - lgamma(a),
            PriorFamily::InverseGamma => a * (b.ln() - u) - b * (-u).exp() - lgamma(a),
            PriorFamily::Beta => {
                (a - 1.0) * u.ln() + (b - 1.0) * (-u).ln_1p() + lgamma(a + b) - lgamma(a) - lgamma(b)
            }
        };
        if self.support().contains(u) && log.is_finite() { log } else { f64::NEG_INFINITY }
    }

    /// A coordinate.
    pub fn sample(self, random: &mut Random) -> f64 {
        let [a, b] = self.numbers;
        let mut log_gamma = || random.sample::<f64>(Gamma::new(a, 1.0).expect("the shape was checked")).ln();
        match self.family {
            PriorFamily::Gamma => log_gamma() - b.ln(),
            PriorFamily::InverseGamma => b.ln() - log_gamma(),
            PriorFamily::Uniform => a + (b - a) * random.uniform(),
            PriorFamily::Normal | PriorFamily::LogNormal => a + b * random.normal(),
            PriorFamily::Beta => random.sample(Beta::new(a, b).expect("the shapes were checked")),
        }
    }

    /// A normal that roughly covers the coordinate's law.
    pub fn outline(self) -> Normal {
        let [a, b] = self.numbers;
        let log_gamma_sd = || ((1.0 + a) / (a * a)).sqrt().min(4.0);
        match self.family {
            PriorFamily::Uniform => Normal::new(0.5 * (a + b), (b - a) / 12f64.sqrt()),
            PriorFamily::Normal | PriorFamily::LogNormal => Normal::new(a, b),
            PriorFamily::Gamma => Normal::new((a / b).ln(), log_gamma_sd()),
            PriorFamily::InverseGamma => Normal::new((b / a).ln(), log_gamma_sd()),
            PriorFamily::Beta => Normal::new(a / (a + b), (a * b / (a + b + 1.0)).sqrt() / (a + b)),
        }
    }
}
