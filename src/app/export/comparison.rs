//! Compares the results of several models on the same data, as CSV.

use super::line;
use engine::fitting::comparison::{Comparison, Criterion, EVIDENCE_RUNS, Score};
use numbers::text::excerpt;
use scene::{Method, Problem, Scene, SceneError, parse_json};
use serde_json::{Value, json};

pub struct ComparisonTable {
    /// A row for each model.
    pub summary: String,
    /// A row for each model and step.
    pub by_step: String,
    pub verdict: String,
    /// The reasons not to trust a model's score.
    pub warnings: Vec<String>,
}

struct Entry {
    criterion: Criterion,
    score: Score,
    /// The bits of the observations, so that one missing value equals another.
    observed: Vec<u64>,
    warnings: Vec<String>,
}

fn conditional(run: &Value) -> Option<Vec<f64>> {
    run["conditionalLogLikelihood"].as_array()?.iter().map(Value::as_f64).collect()
}

/// An error is the rest of a sentence.
fn read_result(text: &str) -> Result<Entry, String> {
    let result = parse_json(text).map_err(|error| error.problem)?;
    let runs = result["runs"].as_array().filter(|runs| !runs.is_empty());
    let runs = runs.ok_or("is not a result. Run the scene first, and compare what the run gives")?;
    let problem = Scene::from_value(&result["scene"]).and_then(Problem::new);
    let problem = problem
        .map_err(|error| format!("has a scene that cannot be read: {} {}", error.field, error.problem))?;
    let (first, stopped) = (&runs[0], "has a run that stopped, so it has no likelihood to compare");
    let (criterion, score) = match &problem.scene.method {
        Method::If2(settings) => {
            let (log, conditional) =
                first["logLikelihood"].as_f64().zip(conditional(first)).ok_or(stopped)?;
            let error = first["logLikelihoodError"].as_f64().unwrap_or(f64::INFINITY);
            (Criterion::Aic, Score { unknowns: settings.unknowns.len(), log, error, conditional })
        }
        Method::Smc2(_) if runs.len() < EVIDENCE_RUNS => {
            return Err(format!(
                "needs replicates of at least {EVIDENCE_RUNS}, so that the error of its evidence can be estimated"
            ));
        }
        Method::Smc2(settings) => {
            let mut totals: Vec<Vec<f64>> =
                runs.iter().map(conditional).collect::<Option<_>>().ok_or(stopped)?;
            totals.iter_mut().for_each(|logs| _ = numbers::accumulate(logs));
            (
                Criterion::Evidence,
                Score::of_evidences(
                    settings.priors.len(),
                    &totals.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                ),
            )
        }
        other => {
            return Err(format!(
                "comes from the method \"{}\", but a comparison needs \"if2\" or \"smc2\"",
                other.name()
            ));
        }
    };
    let reason = runs.iter().find_map(|run| run["warning"]["reason"].as_str());
    let warnings = reason.into_iter().chain(first["evidenceNote"].as_str()).map(str::to_owned).collect();
    let observed = problem.data.observations.rows().flatten().map(|value| value.to_bits()).collect();
    Ok(Entry { criterion, score, observed, warnings })
}

fn written(number: f64) -> String {
    if number.is_finite() { json!(number).to_string() } else { String::new() }
}

/// `results` has the JSON of each model's result, in the order of `names`.
pub fn compare(names: &[String], results: &[String]) -> Result<ComparisonTable, SceneError> {
    let refusal = |name: &str, problem: String| SceneError::new(format!("\"{}\"", excerpt(name)), problem);
    let read = |(name, text): (&String, &String)| read_result(text).map_err(|problem| refusal(name, problem));
    let entries = names.iter().zip(results).map(read).collect::<Result<Vec<_>, _>>()?;
    let [first, _, ..] = &entries[..] else {
        return Err(SceneError::new("A comparison", "needs at least two results"));
    };
    for (name, entry) in names.iter().zip(&entries) {
        if entry.observed != first.observed {
            return Err(refusal(
                name,
                format!(
                    "has other observations than \"{}\", so their likelihoods cannot be compared",
                    excerpt(&names[0])
                ),
            ));
        } else if entry.criterion != first.criterion {
            return Err(refusal(
                name,
                format!(
                    "has another method than \"{}\". An AIC cannot be compared with an evidence",
                    excerpt(&names[0])
                ),
            ));
        }
    }
    let comparison = Comparison::new(first.criterion, entries.iter().map(|entry| &entry.score).collect())
        .expect("there are two");
    let scores: &[&str] = match first.criterion {
        Criterion::Aic => &["logLikelihood", "logLikelihoodError", "aic", "aicError"],
        Criterion::Evidence => &["logEvidence", "logEvidenceError"],
    };
    let header = [
        &["model", "unknowns"],
        scores,
        &["difference", "differenceError", "withinError", "largestDifferenceStep"],
    ]
    .concat();
    let mut summary = line(header.into_iter().map(str::to_owned));
    let mut by_step =
        line(["model", "step", "conditionalLogLikelihood", "differenceSoFar"].map(str::to_owned));
    for (model, (name, Entry { score, .. })) in names.iter().zip(&entries).enumerate() {
        let standing = comparison.standing(model);
        let numbers = [score.log, score.error, standing.value, standing.error].into_iter().take(scores.len());
        let numbers = numbers.chain([standing.difference, standing.difference_error]).map(written);
        let step = comparison.largest_difference(model).map(|(step, _)| step.to_string()).unwrap_or_default();
        summary += &line(
            [name.clone(), score.unknowns.to_string()]
                .into_iter()
                .chain(numbers)
                .chain([standing.is_within_error.to_string(), step]),
        );
        for (step, (&log, difference)) in
            score.conditional.iter().zip(comparison.running_difference(model)).enumerate()
        {
            by_step += &line([name.clone(), step.to_string(), written(log), written(difference)]);
        }
    }
    let warnings = names
        .iter()
        .zip(&entries)
        .flat_map(|(name, entry)| entry.warnings.iter().map(move |warning| format!("“{name}”: {warning}")));
    let verdict = comparison
        .verdict(&names.iter().map(String::as_str).collect::<Vec<_>>(), |step| format!("step {step}"))
        .unwrap_or_default();
    Ok(ComparisonTable { summary, by_step, verdict, warnings: warnings.collect() })
}
