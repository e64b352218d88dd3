//! The distributions that can be typed, with what each asks of its numbers.

use crate::model::parameters::Allowed;
use crate::model::{Law, Normal};
use numbers::Extent;

#[derive(Debug)]
pub struct Family {
    pub name: &'static str,
    /// In lower case.
    pub other_names: &'static [&'static str],
    pub arguments: &'static [(&'static str, Allowed)],
    pub build: fn([f64; 3]) -> Law,
    pub smoothness: Smoothness,
}

/// What a grid has to cope with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Smoothness {
    Smooth,
    /// It has a kink, a jump or an edge.
    Rough,
    /// It is for observations only.
    Counts,
}

const ANY: Allowed = Allowed::Any;
const POSITIVE: Allowed = Allowed::Positive;
const CHANCE: (&str, Allowed) = ("probability", Allowed::From(0.0, 1.0));

pub static FAMILIES: [Family; 10] = [
    Family {
        name: "Normal",
        other_names: &["n", "gaussian"],
        arguments: &[("mean", ANY), ("sd", POSITIVE)],
        build: |[mean, sd, _]| Normal::new(mean, sd).into(),
        smoothness: Smoothness::Smooth,
    },
    Family {
        name: "StudentT",
        other_names: &["t", "student"],
        arguments: &[("degrees", POSITIVE), ("centre", ANY), ("scale", POSITIVE)],
        build: |[degrees, centre, scale]| Law::StudentT { degrees, centre, scale },
        smoothness: Smoothness::Smooth,
    },
    Family {
        name: "Laplace",
        other_names: &[],
        arguments: &[("centre", ANY), ("scale", POSITIVE)],
        build: |[centre, scale, _]| Law::Laplace { centre, scale },
        smoothness: Smoothness::Rough,
    },
    Family {
        name: "Cauchy",
        other_names: &[],
        arguments: &[("centre", ANY), ("scale", POSITIVE)],
        build: |[centre, scale, _]| Law::StudentT { degrees: 1.0, centre, scale },
        smoothness: Smoothness::Smooth,
    },
    Family {
        name: "Uniform",
        other_names: &[],
        arguments: &[("low", ANY), ("high", ANY)],
        build: |[low, high, _]| Law::Uniform(Extent::new(low, high)),
        smoothness: Smoothness::Rough,
    },
    Family {
        name: "LogNormal",
        other_names: &[],
        arguments: &[("mean of the log", ANY), ("sd of the log", POSITIVE)],
        build: |[mean, sd, _]| Law::LogNormal(Normal::new(mean, sd)),
        smoothness: Smoothness::Rough,
    },
    Family {
        name: "Gamma",
        other_names: &[],
        arguments: &[("shape", POSITIVE), ("rate", POSITIVE)],
        build: |[shape, rate, _]| Law::Gamma { shape, rate },
        smoothness: Smoothness::Rough,
    },
    Family {
        name: "Poisson",
        other_names: &[],
        arguments: &[("rate", Allowed::NotNegative)],
        build: |[rate, ..]| Law::Poisson(rate),
        smoothness: Smoothness::Counts,
    },
    Family {
        name: "Binomial",
        other_names: &[],
        arguments: &[("trials", Allowed::Whole(0.0, 1e9)), CHANCE],
        build: |[trials, chance, _]| Law::Binomial { trials, chance },
        smoothness: Smoothness::Counts,
    },
    Family {
        name: "Bernoulli",
        other_names: &[],
        arguments: &[CHANCE],
        build: |[chance, ..]| Law::Binomial { trials: 1.0, chance },
        smoothness: Smoothness::Counts,
    },
];

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Family {
    /// Case, hyphens and underscores do not matter.
    pub fn named(name: &str) -> Option<&'static Self> {
        let name = name.replace(['-', '_'], "").to_ascii_lowercase();
        FAMILIES.iter().find(|family| {
            family.name.eq_ignore_ascii_case(&name) || family.other_names.contains(&name.as_str())
        })
    }

    pub fn is_normal(&self) -> bool {
        self.name == "Normal"
    }

    /// "Normal(mean, sd)".
    pub fn signature(&self) -> String {
        format!(
            "{}({})",
            self.name,
            self.arguments.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
        )
    }

    pub fn law(&self, numbers: [f64; 3]) -> Option<Law> {
        let is_allowed =
            self.arguments.iter().zip(numbers).all(|((_, allowed), number)| allowed.contains(number));
        is_allowed
            .then(|| (self.build)(numbers))
            .filter(|law| !matches!(law, Law::Uniform(extent) if extent.span() <= 0.0))
    }

    /// Why these numbers give no law.
    pub fn complaint(&self, numbers: [f64; 3]) -> String {
        let said = |number: f64| match number {
            _ if number.is_nan() => "is not a number".to_owned(),
            _ if number.is_infinite() => "is infinite".to_owned(),
            _ => format!("is {}", numbers::text::plain(number)),
        };
        match self.arguments.iter().zip(numbers).find(|((_, allowed), number)| !allowed.contains(*number)) {
            Some(((name, _), number)) if !number.is_finite() => format!("{name} {}", said(number)),
            Some(((name, allowed), number)) => format!("{name} {}, but must be {allowed}", said(number)),
            None => format!(
                "low end {} and its high end {}, which is no higher",
                said(numbers[0]),
                said(numbers[1])
            ),
        }
    }
}
