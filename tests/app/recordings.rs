//! Frames hold the same numbers as results, and stay small.

use crate::support::*;
use particlescope::app::start_worker;
use particlescope::jobs::{Jobs, Schedule, SolveExact, Task};
use particlescope::runs::filter::{Frame, RecordFilter};
use particlescope::runs::smc2::RecordCloud;
use particlescope::views::variance::Scripted;
use serde_json::{Value, json};
use std::rc::Rc;

/// Looks at what a task records, and at the size of what its worker sent.
fn record<T: Task, Seen>(task: T, value: &Value, look: impl FnOnce(&T::Recording, usize) -> Seen) -> Seen {
    let (problem, mut jobs) = (problem(value), Jobs::new(1));
    let job = jobs.request(task, &problem.scene, settings(&problem));
    let encoded = start_worker(&jobs.begin(job.id).unwrap(), || 0.0).unwrap().pump(1.0);
    jobs.receive(job.id, &encoded).unwrap();
    assert!(jobs.progress(job.id).is_finished);
    look(jobs.recording(&job), encoded.len())
}

fn frames_of(value: &Value) -> Vec<Rc<Frame>> {
    record(RecordFilter { lineages: true, ..RecordFilter::PLAIN }, value, |frames, _| frames.clone())
}

#[test]
fn each_frame_has_the_result_of_the_scene_cut_off_there() {
    for (proposal, form, threshold) in [
        ("bootstrap", "filter", 0.5),
        ("bootstrap", "predictive", 1.0),
        ("fully-adapted", "predictive", 1.0),
        ("optimal", "predictive", 0.9),
    ] {
        let with_steps = |steps| {
            let method = json!({ "particles": 500, "proposal": proposal, "essThreshold": threshold });
            json!({ "data": { "simulate": { "steps": steps } }, "method": method, "variance": { "form": form } })
        };
        let terms = record(SolveExact, &with_steps(6), |answers, _| answers.terms.clone());
        for (step, frame) in frames_of(&with_steps(6)).iter().enumerate() {
            let result = run(&with_steps(step + 1));
            let run = &result.runs[0];
            assert_eq!((Some(frame.log_likelihood), frame.mean[0]), (run.log_likelihood, means(run)[step]));
            assert_eq!(
                frame.assessment.clone().map(|found| found.variance),
                run.variance,
                "{proposal}, {form}, step {step}"
            );
            if let Some(exact) = result.exact.unwrap().variance {
                assert_close(&terms[&step].variance.likelihood, &exact.likelihood.terms, 1e-5, "likelihood");
                assert_close(&terms[&step].variance.mean, &exact.mean.terms, 1e-5, "mean");
            }
        }
    }
}

#[test]
fn traced_lines_are_true_lines_of_descent_and_never_cross() {
    for (steps, scheme, threshold) in
        [(300, "multinomial", 1.0), (40, "residual", 0.5), (2500, "stratified", 0.5)]
    {
        let method = json!({ "particles": 120, "resampling": scheme, "essThreshold": threshold });
        let frames = frames_of(&json!({ "data": { "simulate": { "steps": steps } }, "method": method }));
        assert_eq!(frames.len(), Schedule::new(steps).frames());
        for pair in frames.windows(2) {
            assert!(pair[1].particles.is_sorted_by_key(|particle| particle.parent));
            assert!(
                pair[1]
                    .particles
                    .iter()
                    .all(|particle| particle.eve == pair[0].particles[particle.parent as usize].eve)
            );
        }
        let ancestor = |index: u32, from: usize, to: usize| {
            (to + 1..=from).rev().fold(index, |index, frame| frames[frame].particles[index as usize].parent)
        };
        let (last, columns) = (frames.len() - 1, &frames[frames.len() - 1].lineages);
        for pair in columns.windows(2) {
            assert!(pair[1].nodes.iter().all(|node| pair[0].nodes[node.parent as usize].index
                == ancestor(node.index, pair[1].frame, pair[0].frame)));
        }
        let common = (0..last)
            .rfind(|&frame| (1..120).all(|index| ancestor(index, last, frame) == ancestor(0, last, frame)));
        assert_eq!(columns.iter().rfind(|column| column.nodes.len() == 1).map(|column| column.frame), common);
    }
}

#[test]
fn a_recording_does_not_grow_with_n() {
    let size = |particles| {
        record(
            RecordFilter { lineages: true, ..RecordFilter::PLAIN },
            &json!({ "data": { "simulate": { "steps": 10 } }, "method": { "particles": particles } }),
            |_, size| size,
        )
    };
    assert!(size(200_000) < size(2000) * 5 / 4);
}

#[test]
fn pooled_terms_keep_their_sum() {
    let scene = json!({ "data": { "simulate": { "steps": 2345 } }, "method": { "particles": 300 }, "variance": { "form": "predictive" }, "exact": false });
    let pooled = frames_of(&scene).pop().unwrap().assessment.clone().unwrap().variance.mean.terms;
    let terms = run(&scene).runs.remove(0).variance.unwrap().mean.terms;
    assert_eq!(pooled.len(), Schedule::new(2345).frames() + 1);
    assert_close(&[pooled.iter().sum()], &[terms.iter().sum()], 1e-12, "sum");
}

#[test]
fn the_exact_band_holds_95_per_cent_of_a_large_cloud() {
    let scene = json!({ "model": { "name": "stochastic-volatility" }, "data": { "values": [1.5, 0.0, -0.2] }, "method": { "particles": 100_000 } });
    let (exact, problem) =
        (record(SolveExact, &scene, |answers, _| answers.exact.clone().unwrap()), problem(&scene));
    let tails: Vec<[f64; 2]> = (0..20)
        .map(|replicate| {
            let mut run = problem.start_filter(settings(&problem), problem.stream(replicate));
            (0..3).for_each(|_| run.advance_to(particlescope::Phase::Weighted).unwrap());
            let weighted = || run.filter.states().component(0).iter().zip(run.filter.weights());
            [exact[2].band.low, exact[2].band.high]
                .map(|edge| weighted().filter(|(state, _)| **state < edge).map(|(_, weight)| weight).sum())
        })
        .collect();
    for (side, share) in [0.025, 0.975].into_iter().enumerate() {
        assert_mean(&tails.iter().map(|tails| tails[side]).collect::<Vec<_>>(), share, 5e-4, "quantile");
    }
}

#[test]
fn the_scripted_frames_are_figure_1() {
    let file = reference("figure-1-genealogy");
    let frames = record(
        Scripted,
        &json!({ "data": { "values": [0, 0, 0, 0] }, "variance": { "centred": false } }),
        |frames, _| frames.clone(),
    );
    let eves: Vec<Vec<u32>> =
        frames.iter().map(|frame| frame.particles.iter().map(|particle| particle.eve).collect()).collect();
    assert_eq!(json!(eves), file["eves"]);
    let estimate = &frames[3].assessment.as_ref().unwrap().variance.mean;
    assert_close(&[estimate.total], &[file["V"].as_f64().unwrap()], 1e-9, "V");
    assert_close(&estimate.terms, &numbers(&file["terms"]), 1e-9, "terms");
}

#[test]
fn workers_that_share_smc2_send_the_same_frames_as_one_worker() {
    let model = json!({ "name": "custom", "initial": "Normal(3, 2)", "transition": "Normal(rho*x, 2)", "observation": "Normal(x, sqrt(x + 2))", "parameters": { "rho": 0.9 } });
    let method = json!({ "name": "smc2", "thetaParticles": 500, "particles": 150, "proposal": "bootstrap" });
    let problem = problem(
        &json!({ "model": model, "data": { "values": [0.5, null, 19.0, 7.0, -1.0] }, "method": method }),
    );
    let sent_by = |workers: usize| {
        let mut jobs = Jobs::new(workers);
        let job = jobs.request(RecordCloud, &problem.scene, settings(&problem));
        let specs = jobs.begin_in_team(job.id);
        let mut team: Vec<_> = specs.iter().map(|spec| start_worker(spec, || 0.0).unwrap()).collect();
        let mut sent = Vec::new();
        while !team[0].is_finished {
            sent.extend(team.iter_mut().map(|member| member.pump(1.0)).collect::<Vec<_>>().remove(0));
            let messages: Option<Vec<_>> =
                team.iter().map(|member| member.mailbox.borrow_mut().outgoing.take()).collect();
            team.iter().for_each(|member| member.mailbox.borrow_mut().incoming = messages.clone());
        }
        jobs.receive(job.id, &sent).unwrap();
        let frames = jobs.recording(&job);
        assert!(
            frames.iter().any(|frame| frame.acceptance_rate.is_some()) && !frames[4].diagnostics.is_empty()
        );
        (team.len(), sent)
    };
    let (_, alone) = sent_by(1);
    assert!(sent_by(2) == (2, alone.clone()) && sent_by(8) == (3, alone));
}
