//! The built-in lessons under the names that links use, and their entries in the map of the course.

use crate::display::distinct;
use scene::parse_json;
use serde::Serialize;
use serde_json::{Value, json};

pub struct BuiltinLesson {
    pub name: &'static str,
    pub track: &'static str,
    text: &'static str,
}

impl BuiltinLesson {
    /// Returns the lesson as a separate file would hold it. A lesson that lists `parts` gets their steps and
    /// references.
    pub fn file(&self) -> Value {
        let mut lesson = parse_json(self.text).expect("the lessons are tested");
        let parts = lesson.as_object_mut().and_then(|fields| fields.remove("parts"));
        let Some(Value::Array(parts)) = parts else { return lesson };
        let (mut steps, mut references) = (Vec::new(), Vec::new());
        for part in parts {
            let source = builtin(&part["lesson"]).expect("the lessons are tested").file();
            let [from, to] = ["from", "to"].map(|end| part[end].as_u64().unwrap_or(0) as usize);
            steps.extend_from_slice(&entries(&source["steps"])[from - 1..to]);
            references.extend_from_slice(entries(&source["references"]));
            // The version decides how the steps are read, so it is copied with them.
            lesson["version"] = source["version"].clone();
        }
        (lesson["steps"], lesson["references"]) = (json!(steps), json!(distinct(references)));
        lesson
    }
}

fn entries(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

macro_rules! course {
    ($($track:literal: $($name:literal)+;)+) => {
        &[$($(BuiltinLesson { name: $name, track: $track, text: include_str!(concat!("../../../lessons/", $name, ".json")) },)+)+]
    };
}

/// The lessons in their order. Links name a step by its number, so a released step must keep its place in its lesson.
pub static COURSE: &[BuiltinLesson] = course! {
    "Start here": "start-here";
    "Foundations": "monte-carlo" "hidden-states" "weight-collapse" "resampling" "proposals" "extended-kalman" "convergence" "dimension";
    "Going further": "ancestors" "smoothing" "tempering" "parameters" "particle-gibbs" "own-model" "maximum-likelihood" "checking" "feynman-kac";
    "From the papers": "error-bars" "allocation" "pairs" "multilevel";
    "Less variance": "rao-blackwell" "twisting" "sqmc";
};

/// The lecture takes its steps from the course, and has no lesson before or after it.
pub static LECTURE: BuiltinLesson = BuiltinLesson {
    name: "lecture",
    track: "For a class",
    text: include_str!("../../../lessons/lecture.json"),
};

fn all() -> impl Iterator<Item = &'static BuiltinLesson> {
    COURSE.iter().chain([&LECTURE])
}

/// A lesson as the map shows it.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct LessonSummary {
    pub name: &'static str,
    pub track: &'static str,
    pub title: String,
    pub summary: String,
    pub minutes: u32,
    /// The names of the lessons to do first.
    pub needs: Vec<String>,
    /// The indices of the steps that have an exercise.
    pub exercises: Vec<usize>,
}

pub fn lesson_summaries() -> Vec<LessonSummary> {
    let summarize = |builtin @ &BuiltinLesson { name, track, .. }: &BuiltinLesson| {
        let lesson = builtin.file();
        let steps = entries(&lesson["steps"]);
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        LessonSummary {
            name,
            track,
            title: text(&lesson["title"]),
            summary: text(&lesson["summary"]),
            minutes: lesson["minutes"].as_u64().unwrap_or(0) as u32,
            needs: entries(&lesson["needs"]).iter().map(text).collect(),
            exercises: (0..steps.len()).filter(|&step| steps[step].get("exercise").is_some()).collect(),
        }
    };
    all().map(summarize).collect()
}

pub fn builtin(name: &Value) -> Option<&'static BuiltinLesson> {
    all().find(|builtin| name == builtin.name)
}
