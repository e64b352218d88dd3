//! Tidy CSV: one number a row.

use serde_json::Value;

/// A spreadsheet takes a cell that starts with one of these for a formula, even in quotes.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// Without the marks of subscripts and superscripts.
pub fn plain_text(text: &str) -> String {
    text.replace(['{', '}'], "")
}

fn cell(text: &str) -> String {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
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

struct Writer<'a> {
    csv: String,
    source: &'a str,
    labels: &'a Value,
}

impl Writer<'_> {
    fn write(&mut self, quantity: &str, indices: &[usize], value: &Value) {
        match value {
            Value::Object(fields) => fields.iter().for_each(|(name, value)| {
                self.write(format!("{quantity}.{name}").trim_start_matches('.'), indices, value)
            }),
            Value::Array(list) => list
                .iter()
                .enumerate()
                .for_each(|(index, value)| self.write(quantity, &[indices, &[index]].concat(), value)),
            Value::Null if self.source == "particles" => {}
            Value::Number(_) | Value::Null => {
                let index = |place: usize| indices.get(place).map(usize::to_string).unwrap_or_default();
                let is_timed = !quantity.starts_with("chain.") && !quantity.ends_with("fixedLag");
                let label = indices
                    .first()
                    .filter(|_| is_timed)
                    .and_then(|&step| self.labels[step].as_str())
                    .unwrap_or_default();
                let (particle, component) =
                    if self.source == "particles" { (index(1), index(2)) } else { (String::new(), index(1)) };
                let number = if value.is_null() { String::new() } else { value.to_string() };
                self.csv += &row(&[self.source, quantity, &index(0), label, &particle, &component, &number]);
            }
            _ => {}
        }
    }
}

/// Every number of [`super::numbers`], except the scene's own.
pub fn tidy(numbers: &Value) -> String {
    let header = row(&["source", "quantity", "step", "label", "particle", "component", "value"]);
    let mut writer = Writer { csv: header, source: "", labels: &numbers["data"]["labels"] };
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
