//! Each lesson's claims against its scenes, and each exercise against its solution.

use crate::driver::Page;
use particlescope::app::lesson::{COURSE, Lesson};
use particlescope::app::{Card, EXAMPLES, Loaded};
use serde_json::json;

fn finished_card(page: &mut Page) -> Card {
    page.settle();
    let end = page.status.end as f64;
    while page.viewer.report(end).is_partial {}
    page.viewer.card(end).unwrap()
}

#[test]
fn every_claim_holds_and_every_exercise_can_be_done() {
    let mut faults = Vec::new();
    for (name, _) in COURSE {
        let (lesson, mut page) = (Lesson::read(&json!(name)).unwrap(), Page::new(EXAMPLES[0].setup(), 1));
        assert!(
            lesson.steps.iter().any(|step| step.prediction.is_some() && !step.claims.is_empty()),
            "{name}"
        );
        assert!(lesson.steps.last().unwrap().exercise.is_some() && !lesson.references.is_empty(), "{name}");
        for (index, step) in lesson.steps.iter().enumerate() {
            let mut expect = |holds: bool, what: String| {
                faults.extend((!holds).then(|| format!("{name}, step {}: {what}", index + 1)))
            };
            page.viewer.open_link(&format!("v=1&lesson={name}&step={}", index + 1)).unwrap();
            let card = finished_card(&mut page);
            let end = page.status.end as f64;

            expect(
                !Loaded::new(step.setup.clone()).unwrap().is_heavy()
                    && !card.text.contains(" –")
                    && !card.text.contains('…'),
                card.text,
            );
            for claim in &step.claims {
                expect(
                    page.viewer.with_finished(end, |numbers| claim.is_met(numbers.unwrap())),
                    format!("{claim:?}"),
                );
            }
            page.check(end, (300.0, 150.0));
            if let Some(task) = card.task {
                expect(
                    task.moral.is_none() && task.off_limits.is_none(),
                    format!("done from the start: {task:?}"),
                );
                page.viewer.solve().unwrap();
                let task = finished_card(&mut page).task.unwrap();
                expect(
                    task.moral.as_ref().is_some_and(|moral| !moral.contains(" –")),
                    format!("not solved: {task:?}"),
                );
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_text_keeps_its_own_run_s_numbers_and_an_exercise_keeps_its_model() {
    let mut page = Page::new(EXAMPLES[0].setup(), 1);
    page.viewer.open_link("v=1&lesson=weight-collapse&step=1").unwrap();
    let text = finished_card(&mut page).text;
    assert!(text.contains(&format!("are worth {}.", page.number("ESS", 1.0))), "{text}");
    page.edit("method.particles", json!(500));
    let card = finished_card(&mut page);
    assert!(card.is_changed && card.text == text);

    page.viewer.go_to_step(3).unwrap();
    page.edit("method.essThreshold", json!(1));
    page.edit("method.particles", json!(5000));
    let task = finished_card(&mut page).task.unwrap();
    assert!(task.off_limits.is_some() && task.moral.is_none());
}

#[test]
fn a_faulty_lesson_names_its_step_and_its_field() {
    let cases = [
        (json!({ "version": 2 }), "lesson.version must be 1"),
        (json!({ "steps": [] }), "at least one step"),
        (json!({ "steps": [{}, { "scene": { "seed": -1 } }] }), "lesson.steps[1]: seed must be"),
        (json!({ "steps": [{ "text": "It is {{wrong}}." }] }), "asks for {{wrong}}"),
        (
            json!({ "steps": [{ "prediction": { "choices": ["a", "b"], "answer": 2 } }] }),
            "prediction.answer must be",
        ),
        (json!({ "steps": [{ "claims": [{ "reading": "ess" }] }] }), "with atLeast or atMost"),
    ];
    for (lesson, message) in cases {
        let error = Lesson::read(&lesson).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
