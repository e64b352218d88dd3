//! One run that several threads share, and several chains of PMMH.

use crate::support::{assert_close, problem, run};
use engine::team::Team;
use serde_json::{Value, json};
use std::rc::Rc;
use std::sync::{Arc, Barrier, Mutex};

/// Returns each member's result.
fn run_in_team(scene: &Value, size: usize) -> Vec<Value> {
    let shared = Arc::new((Mutex::new(vec![Vec::new(); size]), Barrier::new(size)));
    let member = |rank: usize| {
        let (shared, scene) = (shared.clone(), scene.clone());
        std::thread::spawn(move || {
            let exchange = move |own| {
                shared.0.lock().unwrap()[rank] = own;
                shared.1.wait();
                let all = shared.0.lock().unwrap().clone();
                shared.1.wait();
                all
            };
            let mut problem = problem(&scene);
            problem.team = Team::new(rank, size, Rc::new(exchange));
            json!(problem.replicate(0))
        })
    };
    (0..size).map(member).collect::<Vec<_>>().into_iter().map(|thread| thread.join().unwrap()).collect()
}

#[test]
fn a_team_of_any_size_gives_the_same_run() {
    let data = json!({ "values": [0.5, 1.0, null, 9.0, 7.0, 6.5, -3.0, 0.2] });
    let invalid = json!({ "name": "custom", "initial": "Normal(3, 2)", "transition": "Normal(rho*x, 2)", "observation": "Normal(x, sqrt(x + 2))", "parameters": { "rho": 0.9 } });
    let smc2 = |grow| json!({ "name": "smc2", "thetaParticles": 50, "particles": 8, "proposal": "bootstrap", "exchangeBelow": 0.5, "grow": grow });
    for (model, method) in [
        (json!({}), smc2("conditional")),
        (json!({}), smc2("exchange")),
        (invalid, smc2("conditional")),
        (json!({}), json!({ "name": "pmmh", "chains": 4, "iterations": 40, "burnIn": 10, "paths": true })),
        (
            json!({}),
            json!({ "name": "if2", "particles": 50, "iterations": 6, "unknowns": ["rho", "obsSd"], "profile": ["rho"] }),
        ),
    ] {
        // A forecast gives every member all the filters, which would hide a warning that depends on who holds them.
        for forecast in [json!({ "steps": 1 }), Value::Null] {
            let scene = json!({ "model": model, "data": data, "method": method, "forecast": forecast });
            let alone = json!(problem(&scene).replicate(0));
            assert!(alone["stopped"].is_null(), "{alone}");
            for size in [2, 3] {
                assert!(run_in_team(&scene, size).iter().all(|member| *member == alone), "{size}: {method}");
            }
        }
    }
}

#[test]
fn several_chains_reveal_a_mode_that_one_chain_misses() {
    let model = json!({ "name": "custom", "initial": "Normal(0, 1)", "transition": "Normal(0.7*x, 1)", "observation": "Normal(a*x, 0.5)", "parameters": { "a": 2 } });
    let mixing = |chains: usize| {
        let method = json!({ "name": "pmmh", "particles": 20, "iterations": 1000, "burnIn": 200, "stepSize": 0.1, "chains": chains, "priors": { "a": { "uniform": [-4, 4] } } });
        let scene = json!({ "model": model, "data": { "simulate": { "steps": 40 } }, "method": method, "exact": false });
        let found = run(&scene).runs.remove(0);
        (found.mixing.unwrap()["a"], found.chain.unwrap().remove("a").unwrap())
    };
    let ((one, first), (ten, all)) = (mixing(1), mixing(10));
    assert_eq!((&all[..1000], all.len()), (&first[..], 10_000));
    assert!(one.r_hat.unwrap() < 1.1 && ten.r_hat.unwrap() > 2.0 && ten.ess < 20.0, "{one:?} {ten:?}");
}

#[test]
fn pooled_chains_give_the_exact_posterior() {
    let method = json!({ "name": "pmmh", "particles": 30, "iterations": 1500, "chains": 4, "paths": true });
    let mut result = run(&json!({ "data": { "simulate": { "steps": 12 } }, "method": method }));
    let (found, exact) = (result.runs.remove(0), result.exact.unwrap());
    assert_eq!(found.warning, None);
    let [own, right] = [found.posterior, exact.posterior].map(|posterior| posterior.unwrap()["rho"]);
    assert_close(&[own.mean, own.sd], &[right.mean, right.sd], 0.15 * right.sd, "the posterior");
    assert_close(
        &found.smoothed_sd.unwrap().concat(),
        &exact.smoothed_sd.unwrap().concat(),
        0.06,
        "the smoothed sds",
    );
}
