use super::{assert_smooths, typed};
use crate::support::*;
use engine::team::finish;
use scene::result::RunResult;
use serde_json::{Value, json};

#[test]
fn conditional_smc_is_exact_for_the_fewest_particles() {
    let leverage = json!({ "name": "stochastic-volatility", "variant": "leverage", "leverage": -0.7, "sigma": 0.6, "rho": 0.7, "beta": 1 });
    for model in [json!({}), leverage] {
        for (particles, ancestor_sampling) in [(2, false), (2, true), (4, false), (4, true)] {
            let method = json!({ "name": "csmc", "particles": particles, "ancestorSampling": ancestor_sampling, "iterations": 12_000, "burnIn": 300 });
            assert_smooths(
                &run(
                    &json!({ "model": model, "data": { "values": [1.2, null, -0.4] }, "method": method, "replicates": 24 }),
                ),
                0.02,
            );
        }
    }
}

/// Another implementation changes those steps in 79% of iterations.
#[test]
fn ancestor_sampling_frees_the_early_steps() {
    let [stuck, freed] = [false, true].map(|ancestor_sampling| {
        run(&json!({ "method": { "name": "csmc", "particles": 10, "ancestorSampling": ancestor_sampling } }))
            .runs
            .remove(0)
    });
    assert_eq!(stuck.update_rate.unwrap()[..20], [0.0; 20]);
    assert!(stuck.warning.is_some() && freed.warning.is_none());
    assert_close(&[numbers::sum(&freed.update_rate.unwrap()[..20]) / 20.0], &[0.79], 0.06, "update rate");
}

fn learning(model: Value, method: Value, replicates: usize) -> RunResult {
    let file = reference("linear-gaussian");
    run(
        &json!({ "model": model, "data": { "values": file["values"].as_array().unwrap()[..12] }, "method": method, "replicates": replicates }),
    )
}

#[track_caller]
fn assert_posterior(result: &RunResult, precision: f64) {
    for (name, exact) in result.exact.as_ref().unwrap().posterior.as_ref().unwrap() {
        let found = |value: &dyn Fn(f64, f64) -> f64| {
            let each = result.runs.iter().map(|run| run.posterior.as_ref().unwrap()[name]);
            each.map(|moments| value((moments.mean - exact.mean) / exact.sd, moments.sd / exact.sd))
                .collect::<Vec<_>>()
        };
        assert_mean(&found(&|error, _| error), 0.0, precision, name);
        assert_mean(&found(&|error, sd| error * error + sd * sd), 1.0, 2.5 * precision, name);
    }
}

#[test]
fn particle_gibbs_and_pmmh_s_paths_find_the_exact_posterior_and_smoother() {
    let mut typed_model = typed(["Normal(0, s)", "Normal(rho*x, 1)", "Normal(x, s)"]);
    typed_model["parameters"] = json!({ "rho": 0.5, "s": 1 });
    let priors = |sd: &str| json!({ "rho": { "uniform": [-1, 1] }, sd: { "logNormal": [0, 0.4] } });
    let cases = [
        (
            json!({}),
            json!({ "name": "particle-gibbs", "particles": 4, "iterations": 3000, "priors": priors("stateSd") }),
        ),
        (
            json!({}),
            json!({ "name": "particle-gibbs", "particles": 30, "ancestorSampling": false, "iterations": 2000, "priors": priors("obsSd") }),
        ),
        (
            typed_model,
            json!({ "name": "particle-gibbs", "particles": 8, "iterations": 1000, "priors": priors("s") }),
        ),
        (
            json!({}),
            json!({ "name": "pmmh", "paths": true, "particles": 40, "iterations": 4000, "priors": priors("stateSd") }),
        ),
    ];
    for (model, method) in cases {
        let result = learning(model, method, 20);
        assert_posterior(&result, 0.03);
        assert_smooths(&result, 0.04);
    }
}

#[test]
fn paths_leave_pmmh_s_chain_as_it_was() {
    let [without, with] = [false, true].map(|paths| {
        learning(json!({}), json!({ "name": "pmmh", "paths": paths, "iterations": 50 }), 1).runs.remove(0)
    });
    assert_eq!((with.chain, without.smoothed_mean), (without.chain, None));
}

/// The filters start so small, and are doubled so readily, that a wrong step would show.
#[test]
fn both_ways_of_growing_give_the_exact_posterior_and_evidence() {
    for grow in ["exchange", "conditional"] {
        let priors = json!({ "rho": { "uniform": [-1, 1] }, "stateSd": { "uniform": [0.1, 3] } });
        let method = json!({ "name": "smc2", "proposal": "bootstrap", "grow": grow, "particles": 3, "thetaParticles": 1000, "exchangeBelow": 1, "moves": 1, "priors": priors });
        let result = learning(json!({}), method, 60);
        assert!(result.runs.iter().all(|run| run.particles.as_ref().unwrap()[11] >= 12), "{grow}");
        assert_posterior(&result, 0.03);
        let exact = result.exact.as_ref().unwrap().log_evidence.unwrap();
        assert_mean(
            &result.runs.iter().map(|run| (run.log_evidence.unwrap() - exact).exp()).collect::<Vec<_>>(),
            1.0,
            if grow == "exchange" { 0.1 } else { 0.02 },
            grow,
        );
    }
}

#[test]
fn a_grown_filter_is_replayed_from_its_recipe_and_its_weight_is_left_alone() {
    let method = json!({ "name": "smc2", "grow": "conditional", "particles": 3, "thetaParticles": 30, "exchangeBelow": 1 });
    let problem = problem(&json!({ "data": { "simulate": { "steps": 25 } }, "method": method }));
    let smc2: &engine::inference::smc2::Smc2Settings = settings(&problem);
    let mut sampler = finish(engine::inference::smc2::Smc2::new(
        problem.target(&smc2.filter, &smc2.priors),
        smc2,
        problem.stream(0),
    ));
    for _ in 0..25 {
        finish(sampler.observe()).unwrap();
        finish(sampler.rejuvenate())
            .unwrap()
            .inspect(|renewal| assert_close(&[renewal.ess_after_growth.unwrap()], &[30.0], 1e-12, "ESS"));
    }
    assert!(sampler.thetas.iter().any(|theta| !theta.replay_spec.growths.is_empty()));
    for theta in &sampler.thetas {
        let mut seen = 0;
        let replayed = theta.replay_spec.run(&sampler.target, |_| seen += 1).unwrap();
        assert_eq!((replayed.filter.log_likelihood(), seen), (theta.log_likelihood(), 25));
    }
}
