//! Sampling and densities for one statement's distribution, for each particle of a batch.

use super::batch::{Buffers, Extensions, Value, extension};
use super::expression::Operator;
use super::extended::Extended;
use super::family::Family;
use super::saturation::correct;
use crate::parameters::{Allowed, HUGE};
use engine::Random;
use engine::model::{Distribution, Normal};
use numbers::special::quick_normal_quantile;
use numbers::{all_within, map, sum_lanes, update};

pub struct Distributions<'a> {
    pub family: &'a Family,
    pub arguments: &'a [Value],
    extensions: &'a [Extensions],
}

/// A draw that rounds to an end of an open support is moved just inside it, where its density and its log exist.
fn sample_inside(distribution: Distribution, random: &mut Random) -> f64 {
    match (distribution, distribution.sample(random)) {
        (Distribution::Gamma { .. } | Distribution::Beta { .. } | Distribution::LogNormal(_), 0.0) => {
            f64::MIN_POSITIVE
        }
        (Distribution::Beta { .. }, 1.0) => 1f64.next_down(),
        (_, value) => value,
    }
}

impl<'a> Distributions<'a> {
    pub fn new(family: &'a Family, buffers: &'a Buffers) -> Self {
        Self { family, arguments: &buffers.arguments, extensions: &buffers.extended_arguments }
    }

    /// Returns one particle's distribution, or `None` if it is categorical or its arguments are invalid.
    #[inline]
    pub fn at(&self, index: usize) -> Option<Distribution> {
        let number = |place: usize| self.arguments.get(place).map_or(0.0, |argument| argument.at(index));
        self.family.distribution(std::array::from_fn(number))
    }

    fn numbers(&self, index: usize) -> impl Iterator<Item = f64> {
        self.arguments.iter().map(move |argument| argument.at(index))
    }

    /// Whether this particle's arguments are invalid.
    pub fn is_invalid(&self, index: usize) -> bool {
        match self.family.is_categorical() {
            true => self.family.total_weight(self.numbers(index)).is_none(),
            false => self.at(index).is_none(),
        }
    }

    /// Says why this particle's arguments are invalid, if they are.
    pub fn error_message(&self, index: usize) -> Option<String> {
        self.is_invalid(index).then(|| self.family.error_message(&self.numbers(index).collect::<Vec<_>>()))
    }

    /// Returns `None` if the arguments are invalid. For a count, `point` must be a non-negative integer.
    pub fn log_density(&self, index: usize, point: f64) -> Option<f64> {
        let mut log = if self.family.is_categorical() {
            let total = self.family.total_weight(self.numbers(index))?;
            (self.numbers(index).nth(point as usize).unwrap_or(0.0) / total).ln()
        } else {
            self.at(index)?.log_density(point)
        };
        if !self.extensions.is_empty() {
            self.correct_log_density(index, point, &mut log);
        }
        Some(log)
    }

    /// Corrects the log probability of a count where a probability has rounded to 0 or 1.
    #[cold]
    fn correct_log_density(&self, index: usize, count: f64, log: &mut f64) {
        let extended = |place: usize| extension(self.extensions, place, index);
        let times_log =
            |factor: f64, number: Extended| if factor == 0.0 { 0.0 } else { factor * number.ln().value() };
        let accurate = match self.at(index) {
            Some(binomial @ Distribution::Binomial { trials, .. })
                if count <= trials && self.arguments.len() <= 2 =>
            {
                extended(self.arguments.len() - 1).map(|probability| {
                    let complement = Extended::from(1.0).combine(Operator::Subtract, probability);
                    binomial.log_constant(count)
                        + times_log(count, probability)
                        + times_log(trials - count, complement)
                })
            }
            None if self.family.is_categorical() && !self.is_invalid(index) => {
                extended(count as usize).map(|share| times_log(1.0, share))
            }
            _ => None,
        };
        correct(log, accurate.unwrap_or(f64::NAN));
    }

    pub fn sample_one(&self, index: usize, random: &mut Random) -> Option<f64> {
        if !self.family.is_categorical() {
            return Some(sample_inside(self.at(index)?, random));
        }
        let total = self.family.total_weight(self.numbers(index))?;
        Some(self.category_at(index, total * random.uniform()))
    }

    /// Writes each particle's quantile at its own level, or NaN if its arguments are invalid.
    pub fn quantiles(&self, levels: &[f64], out: &mut [f64]) {
        if let Some((means, sd)) = self.plain_normal() {
            let each = out.iter_mut().zip(levels).enumerate();
            return each.for_each(|(index, (out, &level))| {
                *out = means.at(index) + sd * quick_normal_quantile(level)
            });
        }
        for (index, (out, &level)) in out.iter_mut().zip(levels).enumerate() {
            let quantile = match self.family.is_categorical() {
                true => self
                    .family
                    .total_weight(self.numbers(index))
                    .map(|total| self.category_at(index, total * level)),
                false => self.at(index).and_then(|distribution| distribution.quantile(level)),
            };
            *out = quantile.unwrap_or(f64::NAN);
        }
    }

    /// Returns the category in which the cumulative weight passes `left`.
    fn category_at(&self, index: usize, mut left: f64) -> f64 {
        let mut chosen = 0;
        for (value, weight) in self.numbers(index).enumerate().filter(|&(_, weight)| weight > 0.0) {
            chosen = if left >= 0.0 { value } else { chosen };
            left -= weight;
        }
        chosen as f64
    }

    /// Returns the means and the sd for the commonest case: a normal with one shared sd and valid arguments.
    fn plain_normal(&self) -> Option<(&Value, f64)> {
        let [means, Value::Same(sd)] = self.arguments else { return None };
        (self.family.is_normal() && self.are_all_allowed()).then_some((means, *sd))
    }

    /// Whether every argument is in range and no scale is 0. The check is conservative, so it may wrongly say no.
    pub(super) fn are_all_allowed(&self) -> bool {
        self.arguments.iter().zip(self.family.arguments).all(|(argument, &(_, allowed))| match argument {
            Value::Same(number) => allowed.contains(*number),
            Value::Each(numbers) => match allowed {
                Allowed::Any => all_within(numbers, -HUGE, HUGE),
                Allowed::Positive => all_within(numbers, f64::MIN_POSITIVE, HUGE),
                Allowed::NotNegative => all_within(numbers, 0.0, HUGE),
                Allowed::From(low, high) => all_within(numbers, low, high),
                Allowed::Whole(low, high) => {
                    all_within(numbers, low, high)
                        && sum_lanes(numbers, numbers, |number, _| number - number.floor()) == 0.0
                }
                Allowed::Between(..) => false,
            },
        })
    }

    /// Draws into `out`. Returns the first particle whose arguments are invalid or whose draw is not finite.
    ///
    /// With `in_bulk`, normals use the random stream as the built-in models do, so that a copy of one gives the same run.
    pub fn sample(&self, out: &mut [f64], in_bulk: bool, random: &mut Random) -> Option<usize> {
        if in_bulk && self.family.is_normal() {
            random.fill_normal(out);
            if let Some((means, sd)) = self.plain_normal() {
                match means {
                    Value::Each(means) => update(out, means, |noise, mean| mean + noise * sd),
                    Value::Same(mean) => map(out, |noise| *mean + noise * sd),
                }
                return None;
            }
        }
        if in_bulk && self.sample_in_lanes(out, random).is_some() {
            return (!all_within(out, 0.0, f64::MAX))
                .then(|| out.iter().position(|value| !value.is_finite()))?;
        }
        for (index, out) in out.iter_mut().enumerate() {
            *out = match in_bulk.then(|| self.at(index)) {
                Some(Some(Distribution::Normal(Normal { mean, sd }))) => mean + sd * *out,
                Some(Some(distribution)) => sample_inside(distribution, random),
                _ => self.sample_one(index, random).unwrap_or(f64::NAN),
            };
        }
        out.iter().position(|value| !value.is_finite())
    }

    /// Writes the log densities. Returns the first particle with invalid arguments, whose density is 0.
    pub fn log_densities(&self, points: &Value, out: &mut [f64]) -> Option<usize> {
        let first_invalid = self.plain_log_densities(points, out);
        if !self.extensions.is_empty() && self.family.is_count() {
            for (index, log) in out.iter_mut().enumerate() {
                self.correct_log_density(index, points.at(index), log);
            }
        }
        first_invalid
    }

    fn plain_log_densities(&self, points: &Value, out: &mut [f64]) -> Option<usize> {
        if self.log_densities_in_lanes(points, out).is_some() {
            return None;
        }
        let is_same = |value: &Value| matches!(value, Value::Same(_));
        let is_shared = (is_same(points) || !self.family.is_count())
            && self.family.shapes.iter().all(|&place| is_same(&self.arguments[place]));
        let (mut shared, mut first_invalid) = (None, None);
        for (index, out) in out.iter_mut().enumerate() {
            let point = points.at(index);
            let log = match self.at(index) {
                Some(Distribution::Point(_)) => Some(f64::NEG_INFINITY),
                Some(distribution) if is_shared => Some(
                    *shared.get_or_insert_with(|| distribution.log_constant(point))
                        + distribution.log_shape(point),
                ),
                Some(distribution) => Some(distribution.log_density(point)),
                None => self.log_density(index, point),
            };
            first_invalid = first_invalid.or(log.is_none().then_some(index));
            *out = log.unwrap_or(f64::NEG_INFINITY);
        }
        first_invalid
    }
}
