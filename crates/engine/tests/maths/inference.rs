//! PMMH and SMC² against the exact posterior, and that against the reference and against closed forms.

use crate::support::*;
use engine::Random;
use engine::inference::diagnostics::{effective_size, split_r_hat};
use engine::inference::pmmh::{Chain, MoveOutcome, PmmhSettings};
use engine::inference::smc2::{Smc2, Smc2Settings};
use engine::team::finish;
use scene::result::Estimates;
use serde_json::{Value, json};

fn learning(mut method: Value, replicates: usize) -> Value {
    let file = reference("linear-gaussian");
    method["priors"] = file["priors"].clone();
    reference_scene(&file, json!({ "method": method, "replicates": replicates, "exact": false }))
}

/// Independent runs give the standard errors. Second moments are compared, since a chain's own sd runs low.
fn assert_posterior(runs: &[Estimates], weights: &[f64], expected: &Value, precision: f64) {
    for name in runs[0].posterior.as_ref().unwrap().keys() {
        let (mean, sd) = (expected[name]["mean"].as_f64().unwrap(), expected[name]["sd"].as_f64().unwrap());
        let found =
            runs.iter().zip(weights).map(|(run, weight)| (run.posterior.as_ref().unwrap()[name], weight));
        let errors = found.map(|(moments, weight)| {
            (
                weight * (moments.mean - mean) / sd,
                weight * ((moments.sd.powi(2) + (moments.mean - mean).powi(2)) / (sd * sd) - 1.0),
            )
        });
        let (firsts, seconds): (Vec<f64>, Vec<f64>) = errors.unzip();
        assert_mean(&firsts, 0.0, precision, &format!("the mean of {name}, in sds"));
        assert_mean(&seconds, 0.0, 1.5 * precision, &format!("the variance of {name}, relatively"));
    }
}

#[test]
fn the_exact_posterior_is_the_reference_one() {
    let mut scene = learning(json!({ "name": "pmmh", "iterations": 1, "burnIn": 0 }), 1);
    scene["exact"] = json!(true);
    let (exact, expected) = (run(&scene).exact.unwrap(), &reference("linear-gaussian")["posterior"]);
    assert!((exact.log_evidence.unwrap() - expected["logEvidence"].as_f64().unwrap()).abs() < 1e-3);
    for (name, found) in exact.posterior.unwrap() {
        assert_close(
            &[found.mean, found.sd],
            &numbers(&json!([expected[&name]["mean"], expected[&name]["sd"]])),
            1e-3,
            &name,
        );
    }
}

#[test]
fn the_quick_exact_likelihood_is_the_reference_one() {
    for name in ["pound-dollar", "growth"] {
        let file = reference(name);
        let logs = engine::exact::log_likelihoods(
            &problem(&reference_scene(&file, json!({}))).guided(),
            &mut 1_000_000_000,
        )
        .unwrap();
        assert_close(&logs[logs.len() - 1..], &[file["logLikelihood"].as_f64().unwrap()], 1e-6, name);
    }
}

#[test]
fn pmmh_finds_the_posterior_with_many_particles_and_with_few() {
    for (particles, iterations, precision) in [(150, 1500, 0.04), (20, 10_000, 0.08)] {
        let runs =
            run(&learning(json!({ "name": "pmmh", "proposal": "bootstrap", "particles": particles, "iterations": iterations }), 16))
                .runs;
        assert_posterior(&runs, &[1.0; 16], &reference("linear-gaussian")["posterior"], precision);
        assert_eq!(runs[0].chain.as_ref().unwrap()["rho"].len(), iterations);
    }
}

#[test]
fn smc2_finds_the_posterior_and_the_evidence_with_and_without_the_exchange_step() {
    let expected = &reference("linear-gaussian")["posterior"];
    for (particles, exchange_below, precision) in [(60, 0.0, 0.04), (30, 0.22, 0.1)] {
        let runs = run(&learning(json!({ "name": "smc2", "proposal": "bootstrap", "grow": "exchange", "particles": particles, "thetaParticles": 300, "exchangeBelow": exchange_below }), 40)).runs;
        let doubled =
            runs.iter().filter(|run| run.particles.as_ref().unwrap().last() != Some(&particles)).count();
        assert_eq!(doubled, if exchange_below > 0.0 { runs.len() } else { 0 });
        let ratios: Vec<f64> = runs
            .iter()
            .map(|run| (run.log_evidence.unwrap() - expected["logEvidence"].as_f64().unwrap()).exp())
            .collect();
        assert_mean(&ratios, 1.0, precision, "evidence");
        // Weighting by the evidence removes the bias of a ratio.
        assert_posterior(&runs, &ratios, expected, precision);
    }
}

/// With nothing observed the posterior is the prior, whose moments have closed forms. Without its Jacobian, a
/// gamma of shape 3 would come out with shape 2.
#[test]
fn every_prior_is_recovered_when_nothing_is_observed() {
    let cases = [
        (json!({ "gamma": [3, 2] }), 1.5, 0.75_f64.sqrt()),
        (json!({ "inverseGamma": [12, 11] }), 1.0, 0.1_f64.sqrt()),
        (json!({ "logNormal": [-0.125, 0.5] }), 1.0, 0.25_f64.exp_m1().sqrt()),
        (json!({ "beta": [2, 6] }), 0.25, (1.0_f64 / 48.0).sqrt()),
        (json!({ "uniform": [2, 5] }), 3.5, 0.75_f64.sqrt()),
        // The model allows only the positive half of this one.
        (
            json!({ "normal": [0, 1] }),
            (2.0 / std::f64::consts::PI).sqrt(),
            (1.0 - 2.0 / std::f64::consts::PI).sqrt(),
        ),
    ];
    for (prior, mean, sd) in cases {
        for method in
            [json!({ "name": "pmmh", "iterations": 4000 }), json!({ "name": "smc2", "thetaParticles": 1000 })]
        {
            let mut scene = json!({ "data": { "values": [null] }, "method": method, "replicates": 20 });
            (scene["method"]["priors"], scene["method"]["particles"]) =
                (json!({ "stateSd": prior }), json!(2));
            let result = run(&scene);
            assert_posterior(
                &result.runs,
                &[1.0; 20],
                &json!({ "stateSd": { "mean": mean, "sd": sd } }),
                0.03,
            );
            let exact = result.exact.unwrap();
            let (moments, mass) =
                (exact.posterior.unwrap()["stateSd"], if prior["normal"].is_null() { 1.0 } else { 0.5 });
            assert_close(
                &[moments.mean, moments.sd, exact.log_evidence.unwrap().exp()],
                &[mean, sd, mass],
                2e-3,
                &prior.to_string(),
            );
        }
    }
}

#[test]
fn an_informative_skewed_prior_on_a_positive_parameter_gives_the_answer_found_by_direct_integration() {
    // With the state pinned at 0, the posterior of σ under a gamma(3, 4) prior is ∝ σ^(2 − T)·exp(−4σ − Σy²/2σ²).
    let (values, squares) = ([0.3, -1.1, 0.8, 0.2], 1.98);
    let integral = |power: i32| {
        (1..20_000)
            .map(|point| f64::from(point) * 5e-4)
            .map(|sd| sd.powi(power - 2) * (-4.0 * sd - squares / (2.0 * sd * sd)).exp())
            .sum::<f64>()
    };
    let mean = integral(1) / integral(0);
    let expected =
        json!({ "obsSd": { "mean": mean, "sd": (integral(2) / integral(0) - mean * mean).sqrt() } });
    for method in
        [json!({ "name": "pmmh", "iterations": 4000 }), json!({ "name": "smc2", "thetaParticles": 2000 })]
    {
        let mut scene = json!({ "model": { "stateSd": 1e-6, "initialSd": 1e-6 }, "data": { "values": values }, "method": method, "replicates": 20 });
        (scene["method"]["priors"], scene["method"]["particles"]) =
            (json!({ "obsSd": { "gamma": [3, 4] } }), json!(2));
        assert_posterior(&run(&scene).runs, &[1.0; 20], &expected, 0.02);
    }
}

#[test]
fn pmmh_runs_one_filter_for_each_allowed_proposal_and_no_other() {
    let method = json!({ "name": "pmmh", "stepSize": 1, "adapt": false, "priors": { "rho": { "uniform": [-1, 1] }, "obsSd": { "normal": [1, 1] } } });
    let problem = problem(&json!({ "data": { "simulate": { "steps": 3 } }, "method": method }));
    let pmmh: &PmmhSettings = settings(&problem);
    let (target, mut calls) = (problem.target(&pmmh.filter, &pmmh.priors), 0);
    // Every third estimate is 0.
    let likelihood = &mut |model, random| {
        calls += 1;
        if calls % 3 == 0 { f64::NEG_INFINITY } else { target.estimate(model, 10, random) }
    };
    let mut chain = Chain::new(target.clone(), pmmh, 0, Random::new(1, 0), likelihood).unwrap();
    let moves: Vec<_> = (0..500).map(|_| chain.step(likelihood)).collect();
    let ruled_out = moves.iter().filter(|step| step.outcome == MoveOutcome::RuledOut).count();
    assert!(ruled_out > 50 && calls == 1 + 500 - ruled_out);
    for (step, next) in moves.iter().zip(&moves[1..]) {
        assert_eq!(
            step.outcome == MoveOutcome::RuledOut,
            step.to.values[0].abs() > 1.0 || step.to.values[1] <= 0.0
        );
        assert!(step.outcome != MoveOutcome::Accepted || step.to.log_likelihood.is_finite());
        assert_eq!(&next.from, if step.outcome == MoveOutcome::Accepted { &step.to } else { &step.from });
    }
}

#[test]
fn with_no_possible_start_both_methods_say_so() {
    for name in ["pmmh", "smc2"] {
        let method = json!({ "name": name, "priors": { "obsSd": { "uniform": [-2, -1] } } });
        let result = run(&json!({ "data": { "values": [1] }, "method": method }));
        assert!(
            result.runs[0]
                .stopped
                .as_ref()
                .unwrap()
                .reason
                .contains("positive estimate of the marginal likelihood")
                && result.runs[0].posterior.is_none()
        );
    }
}

#[test]
fn a_theta_s_recipe_replays_its_very_filter_and_copies_go_their_own_ways() {
    let problem = problem(&learning(
        json!({ "name": "smc2", "proposal": "bootstrap", "particles": 5, "thetaParticles": 60, "moves": 1 }),
        1,
    ));
    let smc2: &Smc2Settings = settings(&problem);
    let mut sampler = finish(Smc2::new(problem.target(&smc2.filter, &smc2.priors), smc2, Random::new(1, 0)));
    for _ in 0..30 {
        finish(sampler.observe()).unwrap();
        let mut logs: Vec<f64> = sampler.thetas.iter().map(|theta| theta.log_likelihood()).collect();
        logs.sort_by(f64::total_cmp);
        assert!(logs.windows(2).all(|pair| pair[0] != pair[1]));
        finish(sampler.rejuvenate()).unwrap();
    }
    assert!(sampler.thetas.iter().any(|theta| theta.replay_spec.streams.len() > 1));
    for theta in &sampler.thetas {
        assert_eq!(
            theta.replay_spec.run(&sampler.target, |_| ()).unwrap().filter.log_likelihood(),
            theta.log_likelihood()
        );
    }
}

#[test]
fn the_effective_size_of_an_autoregression_is_the_known_one() {
    let mut random = Random::new(1, 0);
    for rho in [0.0, 0.95] {
        let mut ratio = |_| {
            let chain: Vec<f64> = (0..50_000)
                .scan(0.0, |x, _| Some(rho * *x + random.normal()).inspect(|next| *x = *next))
                .collect();
            effective_size(&chain) / (50_000.0 * (1.0 - rho) / (1.0 + rho))
        };
        // The initial sequence errs on the safe side, by some per cent.
        assert!((0.85..1.05).contains(&mean_and_error(&(0..20).map(&mut ratio).collect::<Vec<_>>()).0));
    }
}

#[test]
fn the_exact_posterior_has_both_modes_when_the_sign_of_rho_cannot_be_told() {
    let simulated = problem(&json!({ "data": { "simulate": { "steps": 400 } } })).data.observations;
    let values: Vec<Value> =
        simulated.rows().enumerate().map(|(step, row)| json!((step % 2 == 0).then_some(row[0]))).collect();
    let method =
        json!({ "name": "pmmh", "iterations": 1, "burnIn": 0, "priors": { "rho": { "uniform": [-1, 1] } } });
    let rho = run(&json!({ "data": { "values": values }, "method": method }))
        .exact
        .unwrap()
        .posterior
        .unwrap()["rho"];
    assert!(rho.mean.abs() < 1e-6 && rho.sd > 0.8, "{rho:?}");
}

#[test]
fn a_chain_that_has_only_just_moved_is_worth_two_draws_at_most() {
    assert!(effective_size(&[vec![0.0; 2500], vec![1.0]].concat()) <= 2.0 + 1e-9);
}

#[test]
fn split_r_hat_is_the_textbook_one() {
    // The halves have means 2 and 5 and variances 1, so B = 13.5, W = 1 and R̂² = (2/3·W + B/3)/W.
    assert_close(
        &[split_r_hat(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], 1).unwrap()],
        &[(31.0_f64 / 6.0).sqrt()],
        1e-12,
        "R̂",
    );
    assert_eq!([&[][..], &[1.0], &[1.0, 1.0, 2.0, 2.0]].map(|chain| split_r_hat(chain, 1)), [None; 3]);
}
