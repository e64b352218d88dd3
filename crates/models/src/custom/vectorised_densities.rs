//! Vectorised log densities of the commonest distributions. Terms that the particles share are computed once.

use super::batch::Value;
use super::distributions::Distributions;
use engine::model::{Distribution, Normal};
use numbers::special::{log_factorial, log_factorial_ratio};
use numbers::{LOG_ROOT_TAU, Logarithm, fill, map, scale, update};

/// log(1 + u) loses the last bits of a small u, and the shape multiplies that error. Up to this shape it is negligible.
const MAX_SHAPE: f64 = 1000.0;

impl Distributions<'_> {
    /// Returns `None` if the family has no vectorised form, or if some particle's arguments need the general path.
    pub(super) fn log_densities_in_lanes(&self, points: &Value, out: &mut [f64]) -> Option<()> {
        let first = (!out.is_empty()).then(|| self.at(0))??;
        let has_one_shape =
            self.family.shapes.iter().all(|&place| matches!(self.arguments[place], Value::Same(_)));
        let is_regular = || has_one_shape && self.are_all_allowed();
        match (first, self.arguments, points) {
            (Distribution::Normal(_), [means, sds], _) if is_regular() => normal(points, means, sds, out),
            (Distribution::StudentT { degrees, .. }, [.., centres, scales], _)
                if degrees <= MAX_SHAPE && is_regular() =>
            {
                differences(points, centres, out);
                student(degrees, first.log_constant(0.0), scales, out);
            }
            (Distribution::Poisson(_), [Value::Each(rates)], &Value::Same(count)) if is_regular() => {
                let constant = first.log_constant(count);
                update(out, rates, |_, rate| constant - rate);
                add_logs(out, count, rates);
            }
            (Distribution::NegativeBinomial { size, .. }, [Value::Each(means), _], &Value::Same(count))
                if size <= MAX_SHAPE && is_regular() =>
            {
                let (constant, log) = (first.log_constant(count), Logarithm::get());
                update(
                    out,
                    means,
                    #[inline(always)]
                    |_, mean| constant - log.of(mean / size + 1.0) * (size + count),
                );
                add_logs(out, count, means);
            }
            (
                Distribution::Binomial { .. },
                [Value::Each(trials), Value::Same(probability)],
                &Value::Same(count),
            ) if (f64::MIN_POSITIVE..1.0).contains(probability) && self.are_all_allowed() => {
                let (constant, log_failure) =
                    (count * probability.ln() - log_factorial(count), (1.0 - probability).ln());
                for (out, &trials) in out.iter_mut().zip(trials) {
                    *out = match trials - count {
                        ..0.0 => f64::NEG_INFINITY,
                        failures => constant + log_factorial_ratio(trials, failures) + failures * log_failure,
                    };
                }
            }
            _ => return None,
        }
        Some(())
    }
}

fn differences(points: &Value, centres: &Value, out: &mut [f64]) {
    match (points, centres) {
        (Value::Same(point), Value::Same(centre)) => fill(out, point - centre),
        // The normal and Student-t densities are symmetric, so the sign does not matter.
        (Value::Same(one), Value::Each(each)) | (Value::Each(each), Value::Same(one)) => {
            update(out, each, |_, value| value - *one)
        }
        (Value::Each(points), Value::Each(centres)) => {
            out.copy_from_slice(points);
            update(out, centres, |point, centre| point - centre);
        }
    }
}

/// Adds `factor`·log(value) to each sum, with 0·log 0 = 0.
fn add_logs(sums: &mut [f64], factor: f64, values: &[f64]) {
    let log = Logarithm::get();
    if factor != 0.0 {
        update(
            sums,
            values,
            #[inline(always)]
            |sum, value| sum + log.of(value) * factor,
        );
    }
}

fn normal(points: &Value, means: &Value, sds: &Value, out: &mut [f64]) {
    if let (Value::Same(one), Value::Each(each), Value::Same(sd))
    | (Value::Each(each), Value::Same(one), Value::Same(sd)) = (points, means, sds)
    {
        return Normal::new(*one, *sd).log_densities(each, out);
    }
    differences(points, means, out);
    match sds {
        &Value::Same(sd) => {
            let peak = Normal::new(0.0, sd).log_density(0.0);
            map(out, |difference| peak - (difference / sd) * (difference / sd) * 0.5);
        }
        Value::Each(sds) => {
            let log = Logarithm::get();
            update(
                out,
                sds,
                #[inline(always)]
                |difference, sd| {
                    let z = difference / sd;
                    -LOG_ROOT_TAU - z * z * 0.5 - log.of(sd)
                },
            );
        }
    }
}

/// On entry, `out` holds each point's difference from its centre.
fn student(degrees: f64, mut constant: f64, scales: &Value, out: &mut [f64]) {
    let (root, power, log) = (degrees.sqrt(), 0.5 * (degrees + 1.0), Logarithm::get());
    match scales {
        Value::Same(scale) => {
            constant -= scale.ln();
            map(out, |difference| difference / *scale);
        }
        Value::Each(scales) => update(out, scales, |difference, scale| difference / scale),
    }
    scale(out, root.recip());
    map(
        out,
        #[inline(always)]
        |z| constant - log.of(z * z + 1.0) * power,
    );
    if let Value::Each(scales) = scales {
        add_logs(out, -1.0, scales);
    }
}
