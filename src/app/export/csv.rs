//! Tidy CSV: one number a row.

use engine::model::QUANTILE_LEVELS;
use serde_json::Value;

/// A spreadsheet takes a cell that starts with one of these for a formula, even in quotes.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// The log of a likelihood of 0, as R and pandas read it.
pub const MINUS_INFINITY: &str = "-Inf";

/// Removes the marks of subscripts and superscripts.
pub fn plain_text(text: &str) -> String {
    text.replace(['{', '}'], "")
}

fn cell(text: &str) -> String {
    let is_number = text == MINUS_INFINITY || text.parse::<f64>().is_ok_and(f64::is_finite);
    let guard = if !is_number
        && (text.starts_with(FORMULA_STARTS) || text.trim_start().starts_with(FORMULA_STARTS))
    {
        "'"
    } else {
        ""
    };
    // Some spreadsheets split at semicolons and tabs too.
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

pub fn row(cells: &[&str]) -> String {
    cells.iter().map(|text| cell(text)).collect::<Vec<_>>().join(",") + "\r\n"
}

/// Writes a row that ends as the lines of a command's output do.
pub fn line(cells: impl IntoIterator<Item = String>) -> String {
    cells.into_iter().map(|text| cell(&text)).collect::<Vec<_>>().join(",") + "\n"
}

struct Writer<'a> {
    /// The number of steps of the data, after which a forecast starts.
    steps: usize,
    csv: String,
    source: &'a str,
    labels: &'a Value,
    /// A sampler's exponents, for its run and for its exact answers. They are null for any other method.
    exponents: [&'a Value; 2],
}

impl Writer<'_> {
    /// Returns the step and the label of a list's entry.
    fn step_of(&self, quantity: &str, index: usize) -> (Option<usize>, String) {
        if quantity.starts_with("forecast.") {
            return (Some(self.steps + index), String::new());
        } else if quantity.starts_with("chain.") || quantity.ends_with("fixedLag") {
            return (Some(index), String::new());
        }
        let [Value::Array(of_run), of_exact] = self.exponents else {
            return (Some(index), self.labels[index].as_str().unwrap_or_default().to_owned());
        };
        // An adaptive sampler has exact answers only at the exponents 0 and 1. They take the run's steps for those.
        let (step, exponent) = match self.source {
            "exact" => (of_run.iter().position(|exponent| *exponent == of_exact[index]), of_exact.get(index)),
            _ => (Some(index), of_run.get(index)),
        };
        (step, exponent.map(Value::to_string).unwrap_or_default())
    }

    fn write(&mut self, quantity: &str, indices: &[usize], value: &Value) {
        match value {
            Value::Object(fields) => fields.iter().for_each(|(name, value)| {
                self.write(format!("{quantity}.{name}").trim_start_matches('.'), indices, value)
            }),
            Value::Array(list) if quantity.ends_with("quantiles") && indices.len() == 2 => {
                let named = QUANTILE_LEVELS.iter().zip(list);
                named.for_each(|(level, value)| self.write(&format!("{quantity}.{level}"), indices, value))
            }
            Value::Array(list) => list
                .iter()
                .enumerate()
                .for_each(|(index, value)| self.write(quantity, &[indices, &[index]].concat(), value)),
            Value::Null if self.source == "particles" => {}
            Value::Bool(is_true) => self.write(quantity, indices, &u8::from(*is_true).into()),
            // These lists run over particles, searches or points, and not over steps.
            Value::Number(_) | Value::Null
                if quantity == "weights" && self.source == "estimate"
                    || ["draws.", "searches.", "slice.", "profile."]
                        .iter()
                        .any(|start| quantity.starts_with(start)) =>
            {
                let number = value.as_number().map(ToString::to_string).unwrap_or_default();
                self.csv += &row(&[self.source, quantity, "", "", &indices[0].to_string(), "", &number]);
            }
            // A warning's kinds and sentences, and any note, are written in the column of labels.
            Value::String(text) if self.source == "estimate" => {
                self.csv += &row(&[self.source, quantity, "", text, "", "", ""]);
            }
            Value::Number(_) | Value::Null => {
                let index = |place: usize| indices.get(place).map(usize::to_string).unwrap_or_default();
                let (step, label) =
                    indices.first().map(|&first| self.step_of(quantity, first)).unwrap_or_default();
                let step = step.map(|step| step.to_string()).unwrap_or_default();
                let (particle, component) =
                    if self.source == "particles" { (index(1), index(2)) } else { (String::new(), index(1)) };
                let number = if value.is_null() { String::new() } else { value.to_string() };
                self.csv += &row(&[self.source, quantity, &step, &label, &particle, &component, &number]);
            }
            _ => {}
        }
    }
}

/// Writes every number of [`super::numbers`] as CSV, except those in the scene.
pub fn tidy(numbers: &Value) -> String {
    let header = row(&["source", "quantity", "step", "label", "particle", "component", "value"]);
    let exponents = [&numbers["runs"][0]["exponents"], &numbers["exact"]["exponents"]];
    let steps = numbers["data"]["values"].as_array().map_or(0, Vec::len);
    let mut writer = Writer { steps, csv: header, source: "", labels: &numbers["data"]["labels"], exponents };
    let parts = [
        ("data", &numbers["data"]),
        ("estimate", &numbers["runs"][0]),
        ("exact", &numbers["exact"]),
        ("particles", &numbers["particles"]),
    ];
    for (source, part) in parts.into_iter().filter(|(_, part)| part.is_object()) {
        writer.source = source;
        writer.write("", &[], part);
    }
    writer.csv
}
