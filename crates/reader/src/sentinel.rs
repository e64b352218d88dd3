//! Finds numbers such as −99.99 that stand for a missing value.

use super::{Choice, Rows, Switch, layout::Table, notes::Notes, number};

/// The fill values of 16-bit, climate-model and NetCDF files.
const FILL_VALUES: [f64; 6] = [-32768.0, 1e20, -1e20, 1e30, -1e30, 9.96921e36];
/// Notes on missing values are looked for in this many lines.
const LONGEST_PREAMBLE: usize = 200;

/// The numbers on lines that speak of missing values, each with its line.
pub fn declared_in(text: &str) -> Vec<(usize, f64)> {
    let lines = (1..=LONGEST_PREAMBLE).zip(text.lines());
    let lines = lines.filter(|(_, line)| line.len() < 1000 && line.to_lowercase().contains("missing"));
    let numbers = lines.flat_map(|(line, text)| {
        let words = text.split(|c: char| c.is_whitespace() || ":=,;()\"".contains(c));
        words.filter_map(move |word| Some((line, number::parse_either(word.trim_end_matches('.'))?)))
    });
    numbers.collect()
}

/// How many nines the value is written with, if it is written with nothing else.
fn nines(value: f64) -> Option<usize> {
    let text = (9.0..1e12).contains(&value.abs()).then(|| value.abs().to_string())?;
    text.chars().all(|c| c == '9' || c == '.').then(|| text.matches('9').count())
}

fn is_candidate(value: f64) -> bool {
    FILL_VALUES.contains(&value) || value == -9.0 || nines(value).is_some_and(|count| count > 1)
}

/// Whether the value surely stands for missing, or `None` if there is no cause to suspect it.
fn judge(value: f64, others: &[f64]) -> Option<bool> {
    let (low, high) =
        others.iter().fold((f64::MAX, f64::MIN), |(low, high), &it| (low.min(it), high.max(it)));
    // 99, 999 and −9.9 are also ordinary readings.
    let is_customary = value <= -99.0 || value > 999.0;
    if others.len() < 2 {
        return is_customary.then_some(false);
    }
    let distance = (low - value).max(value - high);
    let is_far = distance > 3.0 * (high - low) || (value < 0.0 && low >= 0.0);
    match (is_customary, is_far) {
        (true, true) => Some(true),
        (true, false) if distance > 0.0 || value <= -999.0 => Some(false),
        (false, true) => Some(false),
        _ => None,
    }
}

/// Blanks the sentinels in `rows`, which are still in the file's order. `wanted` overrules the judgement.
/// The places of a row are judged apart, unless they are all `one_series`.
pub fn blank(
    rows: &mut Rows,
    table: &Table,
    one_series: bool,
    wanted: Option<bool>,
    notes: &mut Notes,
) -> Option<Choice> {
    let width = rows.first()?.len();
    let group = if one_series { width } else { 1 };
    let is_declared = |value: f64| {
        table.grid.declared_missing.iter().any(|&(line, own)| own == value && line < table.rows[0].number)
    };
    let (mut found, mut are_all_missing) = (Vec::new(), true);
    for places in (0..width).step_by(group).map(|first| first..first + group) {
        let values = rows.iter().flat_map(|row| row[places.clone()].iter().flatten().copied());
        let (mut candidates, others): (Vec<f64>, Vec<f64>) = values.partition(|&value| is_candidate(value));
        candidates.sort_by(f64::total_cmp);
        candidates.dedup();
        for value in candidates {
            let verdict = if is_declared(value) { Some(true) } else { judge(value, &others) };
            let Some(is_missing) = verdict.map(|is_sure| wanted.unwrap_or(is_sure)) else { continue };
            let mut numbers = Vec::new();
            for (row, source) in rows.iter_mut().zip(&table.rows) {
                for cell in row[places.clone()].iter_mut().filter(|cell| **cell == Some(value)) {
                    *cell = cell.filter(|_| !is_missing);
                    numbers.push(source.number);
                }
            }
            numbers.dedup();
            let shown = if value.abs() < 1e12 { value.to_string() } else { format!("{value:e}") };
            let what = if is_missing {
                format!("{shown} was taken to stand for a missing value")
            } else {
                format!("{shown} was kept as a real value, although it often stands for a missing one")
            };
            notes.add_for_rows(&what, numbers);
            are_all_missing &= is_missing;
            if !found.contains(&shown) {
                found.push(shown);
            }
        }
    }
    let label = format!("Read {} as missing", found.join(" and "));
    (!found.is_empty()).then_some(Choice { switch: Switch::BlankSentinels, label, is_on: are_all_missing })
}
