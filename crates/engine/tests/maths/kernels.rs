//! Each fast kernel against a plain one, and a few seeded results that must change only on purpose.

use crate::support::*;
use engine::filter::Resampler;
use engine::{Random, Resampling};
use numbers::{all_within, count_runs, dot, exp_and_sum, exp_in_place, gather, largest, log_in_place, sum};
use proptest::prelude::*;
use serde_json::json;

#[test]
fn the_fast_exp_is_the_library_s_to_two_units_in_the_last_place() {
    let mut random = Random::new(1, 0);
    let inputs: Vec<f64> = (0..200_003)
        .map(|draw| (2.0 * random.uniform() - 1.0) * [708.0, 20.0, 1.0, 1e-9][draw % 4])
        .collect();
    let mut found = inputs.clone();
    exp_in_place(&mut found);
    assert!(found.iter().zip(inputs).all(|(found, x)| found.to_bits().abs_diff(x.exp().to_bits()) <= 2));
    let mut edges = [0.0, f64::NEG_INFINITY, -1e300, -750.0, f64::INFINITY, 1e300, f64::NAN];
    exp_in_place(&mut edges);
    assert_eq!(edges[..6], [1.0, 0.0, 0.0, 0.0, f64::INFINITY, f64::INFINITY]);
    assert!(edges[6].is_nan());
}

#[test]
fn the_fast_exp_never_falls_on_its_way_out_of_range() {
    for start in [-709.3, 709.0] {
        let mut found: Vec<f64> = (0..20_000).map(|step| start + 5e-5 * f64::from(step)).collect();
        exp_in_place(&mut found);
        assert!(found.is_sorted() && found[0] >= 0.0, "from {start}");
    }
}

#[test]
fn the_fast_log_is_the_library_s_to_three_units_in_the_last_place() {
    let mut random = Random::new(1, 0);
    let mut inputs: Vec<f64> = (0..400_003)
        .map(|draw| ((2.0 * random.uniform() - 1.0) * [745.0, 2.0, 0.02, 1e-9][draw % 4]).exp())
        .collect();
    // Each entry of its table, and where one gives way to the next.
    for place in (256..=2048).map(|part| f64::from(part) / 1024.0) {
        inputs.extend([place.next_down(), place, place.next_up()]);
    }
    inputs.extend([5e-324, f64::MIN_POSITIVE.next_down(), f64::MIN_POSITIVE, f64::MAX / 4.0, f64::MAX]);
    let mut found = inputs.clone();
    log_in_place(&mut found);
    for (found, x) in found.iter().zip(inputs) {
        assert!(found.to_bits().abs_diff(libm::log(x).to_bits()) <= 3, "{found} at {x}");
    }
    let mut edges = [1.0, 0.0, -0.0, f64::INFINITY, -1.0, f64::NEG_INFINITY, f64::NAN];
    log_in_place(&mut edges);
    assert_eq!(edges[..4], [0.0, f64::NEG_INFINITY, f64::NEG_INFINITY, f64::INFINITY]);
    assert!(edges[4..].iter().all(|log| log.is_nan()));
}

/// Pearson's statistic over bins that are evenly spaced far into the tail, in standard deviations from its mean.
fn misfit(fill: fn(&mut Random, &mut [f64]), low: f64, high: f64, survival: fn(f64) -> f64) -> f64 {
    const BINS: usize = 2000;
    let (mut random, mut draws, mut counts) = (Random::new(1, 0), vec![0.0; 10_000], vec![0.0; BINS]);
    for _ in 0..10_000 {
        fill(&mut random, &mut draws);
        draws.iter().for_each(|draw| {
            counts[(((draw - low) / (high - low) * BINS as f64) as usize).min(BINS - 1)] += 1.0
        });
    }
    let above = |edge: usize| match edge {
        0 => 1.0,
        BINS => 0.0,
        _ => survival(low + (high - low) * edge as f64 / BINS as f64),
    };
    let expected = (0..BINS).map(|bin| 1e8 * (above(bin) - above(bin + 1)));
    let pearson: f64 =
        counts.iter().zip(expected).map(|(count, expected)| (count - expected).powi(2) / expected).sum();
    (pearson - (BINS - 1) as f64) / (2.0 * BINS as f64).sqrt()
}

#[test]
fn the_ziggurats_have_their_distributions_in_the_body_and_in_the_tail() {
    let normal = misfit(Random::fill_normal, -4.6, 4.6, |x| 0.5 * libm::erfc(x / std::f64::consts::SQRT_2));
    let exponential = misfit(Random::fill_exponential, 0.0, 11.5, |x| (-x).exp());
    assert!(normal.abs().max(exponential.abs()) < STANDARD_ERRORS, "{normal}, {exponential}");
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn sums_in_lanes_are_plain_sums(values in prop::collection::vec(-9.0..9.0f64, 0..40)) {
        assert_close(&[sum(&values), dot(&values, &values)], &[values.iter().sum(), values.iter().map(|value| value * value).sum()], 1e-13, "sums");
        prop_assert_eq!(largest(&values), values.iter().copied().fold(f64::NEG_INFINITY, f64::max));
        prop_assert_eq!(all_within(&values, -8.5, 8.0), values.iter().all(|value| (-8.5..=8.0).contains(value)));
        let (mut found, expected) = (values.clone(), values.iter().map(|value| (value - 9.0).exp()).collect::<Vec<_>>());
        let (total, squares) = exp_and_sum(&mut found, &values, 9.0);
        assert_close(&found, &expected, 1e-15, "exps");
        assert_close(&[total, squares], &[expected.iter().sum(), expected.iter().map(|value| value * value).sum()], 1e-14, "their sums");
    }

    #[test]
    fn gathering_and_counting_runs_are_as_plain_loops(indices in prop::collection::vec(0..3u32, 0..40)) {
        let mut found = vec![0; indices.len()];
        gather(&mut found, &[10, 11, 12], &indices);
        prop_assert_eq!(found, indices.iter().map(|index| index + 10).collect::<Vec<_>>());
        prop_assert_eq!(count_runs(&indices), indices.chunk_by(|a, b| a == b).count());
    }

    #[test]
    fn each_point_gets_the_particle_that_a_plain_search_finds(
        weights in prop::collection::vec(prop_oneof![Just(0.0), 1e-9..1.0f64, 50.0..99.0f64], 1..60),
        count in 1..300usize,
        seed: u32,
    ) {
        let total: f64 = weights.iter().sum();
        prop_assume!(total > 0.0);
        for scheme in [Resampling::Multinomial, Resampling::Stratified, Resampling::Systematic] {
            let (mut resampler, mut ancestors) = (Resampler::new(scheme), Vec::new());
            resampler.resample(&weights, count, &mut Random::new(seed.into(), 0), &mut ancestors);
            let search = |point: f64| (0..weights.len()).find(|&last| weights[..=last].iter().sum::<f64>() > point * total).unwrap() as u32;
            prop_assert_eq!(ancestors, resampler.points().into_iter().map(search).collect::<Vec<_>>());
        }
    }
}

/// These are not answers to check the mathematics by. They make any change to the random streams show, since
/// a saved scene should go on giving the same run.
#[test]
fn seeded_results_are_as_they_were() {
    let first = |method| {
        run(&json!({ "data": { "simulate": { "steps": 20 } }, "method": method, "exact": false }))
            .runs
            .remove(0)
    };
    let found = [
        first(json!({})).log_likelihood.unwrap(),
        first(json!({ "resampling": "systematic", "proposal": "optimal" })).log_likelihood.unwrap(),
        first(json!({ "name": "pairs" })).log_second_moment.unwrap()[19],
        means(&first(json!({ "name": "multilevel" })))[19],
        first(json!({ "name": "pmmh", "proposal": "bootstrap", "iterations": 50, "burnIn": 50 })).posterior.unwrap()["rho"].mean,
        first(json!({ "name": "smc2", "proposal": "bootstrap", "grow": "exchange", "temperBelow": 0, "thetaParticles": 50 })).log_evidence.unwrap(),
    ];
    assert_close(
        &found,
        &[
            -38.081_991_434_7,
            -37.920_138_535_5,
            -75.595_948_916_4,
            -2.123_515_568_1,
            0.811_067_264_9,
            -39.626_402_497_1,
        ],
        1e-9,
        &format!("{found:?}"),
    );
}

#[test]
fn the_widest_vectors_give_the_bits_that_wasm_gives() {
    let ends = [f64::NEG_INFINITY, -800.0, -709.5, 709.9, f64::INFINITY];
    let inputs: Vec<f64> = (-3000..3000).map(|step| 0.2371 * f64::from(step)).chain(ends).collect();
    let (mut widest, mut in_lanes, exp) = (inputs.clone(), inputs.clone(), numbers::Exponential::get());
    numbers::exp_in_place(&mut widest);
    numbers::map(&mut in_lanes, |values| exp.of(values));
    assert_eq!(widest, in_lanes);
    assert_eq!(numbers::largest(&[&inputs[..6000], &[f64::NAN; 40]].concat()), inputs[5999]);
}
