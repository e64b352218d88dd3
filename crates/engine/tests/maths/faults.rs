//! Faults that users of other particle libraries have met. Missing data is in `models`, rounding in `resampling`.

use crate::support::*;
use engine::{Cloud, FeynmanKac, Filter, Phase, Random, Resampling};
use serde_json::json;

/// Particles that stay at their index, with a log potential that depends on the step and the index alone.
struct Potentials(fn(usize, usize) -> f64);

impl FeynmanKac for Potentials {
    fn propagate(
        &self,
        step: usize,
        _: Option<&Cloud>,
        _: &mut Cloud,
        log_potentials: &mut [f64],
        _: &mut Random,
    ) {
        log_potentials.iter_mut().enumerate().for_each(|(particle, log)| *log = self.0(step, particle));
    }
}

fn after(steps: usize, threshold: f64, model: &Potentials) -> (Filter, Result<(), engine::Stopped>) {
    let (mut filter, mut random) =
        (Filter::new(&[9], Resampling::Multinomial, threshold).unwrap(), Random::new(1, 0));
    let outcome = (0..steps).try_for_each(|_| filter.step(model, &mut random));
    (filter, outcome)
}

#[test]
fn all_weights_zero_stops_the_run_with_a_likelihood_of_zero() {
    let (filter, outcome) =
        after(5, 1.0, &Potentials(|step, _| if step == 2 { f64::NEG_INFINITY } else { 0.0 }));
    let stopped = outcome.unwrap_err();
    assert_eq!((stopped.step, filter.log_likelihood()), (2, f64::NEG_INFINITY));
    assert!(stopped.reason.contains("every weight is zero"));
}

#[test]
fn one_nan_weight_stops_the_run() {
    // The first is in a SIMD block, and the second is past the last one.
    for model in [
        Potentials(|_, particle| if particle == 2 { f64::NAN } else { 0.0 }),
        Potentials(|_, particle| if particle == 8 { f64::NAN } else { 0.0 }),
    ] {
        assert!(after(1, 1.0, &model).1.unwrap_err().reason.contains("not a number"));
    }
}

#[test]
fn skipping_resampling_gives_the_mean_of_the_products() {
    let (filter, _) = after(3, 0.0, &Potentials(|step, particle| ((step + 1 + particle) as f64).ln()));
    let mean_product =
        (0..9).map(|particle| f64::from((1 + particle) * (2 + particle) * (3 + particle))).sum::<f64>() / 9.0;
    assert_close(&[filter.log_likelihood()], &[mean_product.ln()], 1e-14, "likelihood");
}

#[test]
fn a_weight_too_small_for_a_float_can_recover() {
    let (filter, _) = after(
        2,
        0.0,
        &Potentials(|step, particle| if (step == 0) == (particle == 0) { -2000.0 } else { 0.0 }),
    );
    assert_close(filter.weights(), &[1.0 / 9.0; 9], 1e-12, "weights");
    assert_close(&[filter.log_likelihood()], &[-2000.0], 1e-14, "likelihood");
}

#[test]
fn resampling_makes_the_weights_even() {
    let model = Potentials(|_, particle| particle as f64);
    let (mut filter, _) = after(1, 1.0, &model);
    let mut random = Random::new(2, 0);
    assert_eq!(filter.advance(&model, &mut random), Ok(Phase::Resampled));
    assert_eq!(filter.advance(&model, &mut random), Ok(Phase::Moved));
    assert_eq!(filter.weights(), [1.0 / 9.0; 9]);
}

#[test]
fn a_stopped_scene_keeps_its_earlier_steps() {
    let result =
        run(&json!({ "model": { "obsSd": 1e-100 }, "data": { "values": [0, 0, 1e100, 0] }, "variance": {} }));
    let run = &result.runs[0];
    assert_eq!((run.stopped.as_ref().unwrap().step, means(run).len()), (2, 2));
    assert_eq!(json!(run)["logLikelihood"], json!(null));
}

#[test]
fn states_that_overflow_stop_the_run() {
    let result = run(
        &json!({ "model": { "rho": 10 }, "data": { "values": vec![json!(null); 400] }, "method": { "particles": 10 } }),
    );
    assert!(result.runs[0].stopped.as_ref().unwrap().reason.contains("too large"));
    assert!(means(&result.runs[0]).iter().all(|mean| mean.is_finite()) && result.exact.is_none());
}
