//! Distribution functions, against sums and integrals of the densities.

use crate::support::assert_close;
use engine::model::{Distribution, Normal, TruncatedNormal};
use numbers::special::{normal_cdf, normal_quantile};
use numbers::{Extent, Spread};

#[test]
fn a_count_has_the_sum_of_its_probabilities() {
    let cases = [
        Distribution::Poisson(0.0),
        Distribution::Poisson(3.3),
        Distribution::Poisson(40_000.0),
        Distribution::NegativeBinomial { mean: 12.0, size: 0.4 },
        Distribution::NegativeBinomial { mean: 0.0, size: 3.0 },
        Distribution::NegativeBinomial { mean: 900.0, size: 2e4 },
        Distribution::NegativeBinomial { mean: 5.0, size: 1e13 },
        Distribution::ZeroInflatedPoisson { rate: 4.0, zero_probability: 0.3 },
        Distribution::ZeroInflatedNegativeBinomial { mean: 4.0, size: 2.0, zero_probability: 0.3 },
        Distribution::binomial(20.0, 0.93),
        Distribution::binomial(20.0, 1.0),
        Distribution::binomial(200_000.0, 0.2),
    ];
    for distribution in cases {
        let (Normal { mean, sd }, mut total) = (distribution.moments(), 0.0);
        for count in 0..(mean + 8.0 * sd) as u32 + 3 {
            let before = total;
            total += distribution.log_density(count.into()).exp();
            let found = distribution.probabilities_below(count.into()).unwrap();
            assert_close(&found, &[before, total], 1e-8, &format!("{distribution:?} at {count}"));
        }
    }
}

#[test]
fn a_continuous_distribution_has_the_integral_of_its_density() {
    let truncated = |low, high| {
        Distribution::TruncatedNormal(TruncatedNormal {
            normal: Normal::new(1.0, 2.0),
            support: Extent::new(low, high),
        })
    };
    let cases = [
        (Distribution::StudentT { degrees: 1.0, centre: 1.0, scale: 2.0 }, -30.0, 1.5),
        (Distribution::StudentT { degrees: 7.5, centre: 1.0, scale: 2.0 }, 0.5, 9.0),
        (Distribution::Laplace { centre: 1.0, scale: 2.0 }, -3.0, 5.0),
        (Distribution::Uniform(Extent::new(-1.0, 3.0)), 0.0, 2.5),
        (Distribution::LogNormal(Normal::new(0.3, 0.8)), 0.0, 4.0),
        (Distribution::Gamma { shape: 0.5, rate: 2.0 }, 0.1, 3.0),
        (Distribution::Gamma { shape: 900.0, rate: 3.0 }, 280.0, 310.0),
        (Distribution::Beta { a: 0.6, b: 3.0 }, 0.05, 0.9),
        (truncated(0.0, f64::INFINITY), 0.0, 3.0),
        (truncated(f64::NEG_INFINITY, -80.0), -80.3, -80.0),
        (truncated(90.0, 91.0), 90.0, 90.1),
    ];
    for (distribution, low, high) in cases {
        let density =
            |part: u32| distribution.log_density(low + (high - low) * (f64::from(part) + 0.5) / 1e5).exp();
        let integral = (0..100_000).map(density).sum::<f64>() * (high - low) / 1e5;
        let [below_low, below_high] = [low, high].map(|y| distribution.probabilities_below(y).unwrap()[1]);
        assert_close(&[below_high - below_low], &[integral], 1e-7, &format!("{distribution:?}"));
        let ends = [-1e30, 1e30].map(|y| distribution.probabilities_below(y).unwrap()[1]);
        assert_close(&ends, &[0.0, 1.0], 1e-12, &format!("the ends of {distribution:?}"));
    }
}

#[test]
fn the_normal_quantile_inverts_the_distribution_function() {
    for z in [-37.0, -8.0, -1.0, 0.0, 0.3, 2.5, 5.0] {
        assert_close(&[normal_quantile(normal_cdf(z))], &[z], 1e-9, "the quantile");
    }
}

#[test]
fn log_mean_exp_counts_zeros_and_has_the_jackknife_error() {
    let spread = Spread::of_log_mean_exp(&[
        1f64.ln() - 900.0,
        3f64.ln() - 900.0,
        f64::NEG_INFINITY,
        8f64.ln() - 900.0,
    ]);
    let without = [11.0 / 3.0, 3.0, 4.0, 4.0 / 3.0].map(f64::ln);
    let mean = without.iter().sum::<f64>() / 4.0;
    let error = (0.75 * without.iter().map(|log| (log - mean).powi(2)).sum::<f64>()).sqrt();
    assert_close(&[spread.centre, spread.reach], &[3f64.ln() - 900.0, error], 1e-11, "log-mean-exp");
    assert_eq!(Spread::of_log_mean_exp(&[0.0, f64::NEG_INFINITY]).reach, f64::INFINITY);
}
