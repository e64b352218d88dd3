//! Draws of counts and of gamma variables for a whole batch. What the particles share is computed once.

use super::batch::Value;
use super::distributions::Distributions;
use engine::Random;
use engine::model::Distribution;
use numbers::{map, update};
use std::borrow::Cow;

fn each(value: &Value, len: usize) -> Cow<'_, [f64]> {
    match value {
        Value::Same(value) => vec![*value; len].into(),
        Value::Each(values) => values.into(),
    }
}

impl Distributions<'_> {
    /// Returns `None`, and draws nothing, if the family has no such form or some particle's arguments need the general
    /// path.
    pub(super) fn sample_in_lanes(&self, out: &mut [f64], random: &mut Random) -> Option<()> {
        let (first, len) = ((!out.is_empty()).then(|| self.at(0))??, out.len());
        match (first, self.arguments) {
            (Distribution::Binomial { .. }, [trials, probabilities]) if self.are_all_allowed() => {
                random.fill_binomial(&each(trials, len), &each(probabilities, len), out);
            }
            (Distribution::Binomial { .. }, [probabilities]) if self.are_all_allowed() => {
                for (index, out) in out.iter_mut().enumerate() {
                    let (probability, uniform) = (probabilities.at(index), random.uniform());
                    *out = f64::from(if probability <= 0.5 {
                        uniform >= 1.0 - probability
                    } else {
                        uniform < probability
                    });
                }
            }
            (Distribution::Poisson(_), [rates]) if self.are_all_allowed() => {
                random.fill_poisson(&each(rates, len), out);
            }
            (Distribution::NegativeBinomial { size, .. }, [means, Value::Same(_)])
                if self.are_all_allowed() =>
            {
                let mut rates = vec![0.0; len];
                random.fill_gamma(size, &mut rates);
                update(&mut rates, &each(means, len), |gamma, mean| gamma / size * mean);
                random.fill_poisson(&rates, out);
            }
            (Distribution::Gamma { shape, .. }, [Value::Same(_), rates]) if self.are_all_allowed() => {
                let gamma = rand_distr::Gamma::new(shape, 1.0).ok()?;
                out.fill_with(|| random.sample(gamma));
                update(out, &each(rates, len), |gamma, rate| gamma / rate);
                // A draw that rounds to 0 is moved just inside the support, where its log exists.
                map(out, |draws| draws.max(f64::MIN_POSITIVE.into()));
            }
            _ => return None,
        }
        Some(())
    }
}
