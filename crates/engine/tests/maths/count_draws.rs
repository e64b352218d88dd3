//! The samplers of counts and of gamma variables, against their distribution functions.

use engine::Random;
use engine::model::Distribution;
use numbers::special::{normal_quantile, quick_normal_quantile};

const DRAWS: usize = 400_000;

/// Compares the share of draws at or below several of their own quantiles, far into both tails, with its exact value.
#[track_caller]
fn assert_follows(draws: &[f64], exact: Distribution) {
    let sorted = numbers::sorted_by(draws.iter().copied(), |&draw| draw);
    for level in [1e-4, 1e-3, 0.01, 0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95, 0.99, 0.999, 0.9999] {
        let point = sorted[(level * draws.len() as f64) as usize];
        let found = sorted.partition_point(|&draw| draw <= point) as f64;
        let probability = exact.probabilities_below(point).unwrap()[1];
        let expected = probability * draws.len() as f64;
        let sd = (expected * (1.0 - probability)).sqrt();
        assert!((found - expected).abs() <= 4.5 * sd + 2.0, "{exact:?} at {point}: {found}, not {expected}");
    }
}

#[test]
fn binomial_draws_are_exact_on_both_sides_of_each_branch() {
    let cases = [
        (1.0, 0.3),
        (5.0, 0.5),
        (23.0, 0.5),
        (55.0, 0.5),
        (56.0, 0.5),
        (56.0, 0.500_001),
        (1000.0, 0.027_99),
        (1000.0, 0.028),
        (1000.0, 0.972),
        (40.0, 0.97),
        (38_000.0, 0.004),
        (65_540.0, 1e-3),
        (140_000.0, 0.47),
        (1e8, 2e-7),
        (1e12, 3e-12),
        (1e8, 0.3),
    ];
    // The cases alternate, so that one batch has draws of every kind.
    let (trials, probabilities): (Vec<f64>, Vec<f64>) =
        cases.into_iter().cycle().take(cases.len() * DRAWS).unzip();
    let (mut random, mut draws) = (Random::new(1, 0), vec![0.0; trials.len()]);
    random.fill_binomial(&trials, &probabilities, &mut draws);
    for (place, (trials, probability)) in cases.into_iter().enumerate() {
        let exact = Distribution::binomial(trials, probability);
        assert_follows(&draws.iter().skip(place).step_by(cases.len()).copied().collect::<Vec<_>>(), exact);
    }
}

#[test]
fn certain_and_invalid_counts_are_recognised() {
    let mut random = Random::new(1, 0);
    let mut draws = [1.0; 4];
    random.fill_binomial(&[0.0, 70.0, 70.0, 0.0], &[0.4, 0.0, 1.0, 1.0], &mut draws);
    assert_eq!(draws, [0.0, 0.0, 70.0, 0.0]);
    random.fill_poisson(&[0.0, -1.0, 1e30, f64::NAN], &mut draws);
    assert!(draws[0] == 0.0 && draws[1..].iter().all(|draw| draw.is_nan()));
}

#[test]
fn poisson_draws_are_exact_on_both_sides_of_each_branch() {
    let (mut random, mut draws) = (Random::new(2, 0), vec![0.0; DRAWS]);
    for rate in [0.01, 1.0, 12.0, 27.99, 28.0, 45.0, 3000.0, 6e4, 1e8] {
        random.fill_poisson(&vec![rate; DRAWS], &mut draws);
        assert_follows(&draws, Distribution::Poisson(rate));
    }
}

#[test]
fn gamma_draws_are_exact_on_both_sides_of_shape_one() {
    let (mut random, mut draws) = (Random::new(3, 0), vec![0.0; DRAWS]);
    for shape in [0.05, 0.999, 1.0, 2.5, 1e5] {
        random.fill_gamma(shape, &mut draws);
        assert_follows(&draws, Distribution::Gamma { shape, rate: 1.0 });
    }
}

#[test]
fn a_quantile_inverts_its_distribution_function() {
    let counts = [
        Distribution::binomial(1.0, 0.2),
        Distribution::binomial(900.0, 0.99),
        Distribution::Poisson(0.3),
        Distribution::Poisson(400.0),
    ];
    let others = [
        Distribution::Laplace { centre: 1.0, scale: 2.0 },
        Distribution::StudentT { degrees: 1.0, centre: 1.0, scale: 2.0 },
        Distribution::Gamma { shape: 1.0, rate: 3.0 },
    ];
    for level in [1e-9, 1e-3, 0.024, 0.025, 0.3, 0.5, 0.9, 1.0 - 1e-7] {
        assert!((quick_normal_quantile(level) - normal_quantile(level)).abs() < 1e-8, "{level}");
        for distribution in counts.into_iter().chain(others) {
            let [below, at_most] =
                distribution.probabilities_below(distribution.quantile(level).unwrap()).unwrap();
            assert!(below - 1e-11 <= level && level <= at_most + 1e-11, "{distribution:?} at {level}");
        }
    }
}
