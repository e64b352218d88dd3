//! The page and the lessons use the field's terms, and none of the informal words that those terms replace.

use crate::driver::Page;
use particlescope::app::lesson::COURSE;
use particlescope::app::{EXAMPLES, Viewer};
use particlescope::display::Input;
use serde_json::Value;

const RETIRED: [&str; 8] = ["reading", "law", "bell curve", "chance", "children", "stray", "dear", "bar"];

/// The standard terms, the colour tag and the TeX command that contain a retired word.
const EXEMPT: [&str; 5] = ["error bar", "error-bar", "law of large numbers", "{{reading:", "\\bar"];

/// The fields of a lesson or an example that hold released names or search terms, and no text for a reader.
const NAME_FIELDS: [&str; 9] =
    ["formerTitle", "keywords", "section", "panels", "panel", "layers", "controls", "free", "options"];

/// Returns the first retired word that the text has, in the singular or the plural.
fn retired_word(text: &str) -> Option<&'static str> {
    let text = EXEMPT.iter().fold(text.to_lowercase(), |text, exempt| text.replace(exempt, " "));
    RETIRED.into_iter().find(|word| {
        text.match_indices(word).any(|(start, _)| {
            let rest = &text[start + word.len()..];
            !text[..start].ends_with(char::is_alphabetic)
                && !rest.strip_prefix('s').unwrap_or(rest).starts_with(char::is_alphabetic)
        })
    })
}

#[track_caller]
fn assert_standard(source: &str, texts: impl IntoIterator<Item = impl AsRef<str>>) {
    for text in texts {
        assert_eq!(retired_word(text.as_ref()), None, "{source}: {}", text.as_ref());
    }
}

fn texts_in(value: &Value) -> Vec<&str> {
    match value {
        Value::String(text) => vec![text],
        Value::Array(items) => items.iter().flat_map(texts_in).collect(),
        Value::Object(fields) => fields
            .iter()
            .filter(|(name, _)| !NAME_FIELDS.contains(&name.as_str()))
            .flat_map(|(_, field)| texts_in(field))
            .collect(),
        _ => Vec::new(),
    }
}

/// Checks the caption, the warning, the tables and the words in the pictures.
/// The test that draws every example calls this, so that no example has to run twice.
pub fn assert_standard_at(page: &mut Page, title: &str, playhead: f64) {
    let report = page.viewer.screen().report(playhead);
    assert_standard(title, [Some(report.caption), report.warning, report.no_exact].into_iter().flatten());
    for table in report.tables {
        assert_standard(title, table.header.iter().chain(table.rows.iter().flatten()));
    }
    for panel in 0..page.panel_names().len() {
        assert_standard(title, page.words(panel, playhead));
    }
}

#[test]
fn a_retired_word_is_found_only_as_a_whole_word_outside_standard_terms() {
    for (text, word) in [
        ("Two Readings.", Some("reading")),
        ("The error bar is the sum of the bars", Some("bar")),
        ("{{reading:the bell curve}}", Some("bell curve")),
        ("The law's variance", Some("law")),
        ("Error bars barely show the flaw in spreading \\(\\bar x\\)", None),
        ("{{reading:An observation}} and the law of large numbers", None),
    ] {
        assert_eq!(retired_word(text), word, "{text}");
    }
}

#[test]
fn no_lesson_or_example_uses_a_retired_word() {
    let check = |source: &str, json: &str| {
        let value = serde_json::from_str(json).unwrap();
        let texts = texts_in(&value);
        assert!(!texts.is_empty(), "{source}");
        assert_standard(source, texts);
    };
    for lesson in COURSE.iter() {
        check(lesson.name, &std::fs::read_to_string(format!("lessons/{}.json", lesson.name)).unwrap());
    }
    let mut views: Vec<_> = EXAMPLES.iter().map(|example| example.view).collect();
    views.dedup_by_key(|view| view.name);
    for view in views {
        check(view.name, view.examples);
    }
}

#[test]
fn no_control_of_an_example_uses_a_retired_word() {
    for example in EXAMPLES.iter() {
        for control in Viewer::new(example.setup(), 1).unwrap().document.page().controls {
            let source = format!("{}, {}", example.title, control.path);
            assert_standard(&source, [control.label.as_str()].into_iter().chain(control.hint));
            if let Input::Choice { choices, .. } = control.input {
                assert_standard(&source, choices.into_iter().map(|choice| choice.label));
            }
        }
    }
}
