//! Labels the steps, and finds out from the labels which way time runs.

use std::cmp::Ordering;

use super::{
    cell::Kind,
    date::{self, FIELD_ORDERS, FieldOrder},
    layout::Table,
    notes::Notes,
    number,
};

pub fn labels(table: &Table, columns: &[usize]) -> Option<Vec<String>> {
    let label =
        |row| columns.iter().map(|&column| table.grid.text(row, column)).collect::<Vec<_>>().join(" ");
    (!columns.is_empty()).then(|| table.rows.iter().map(|row| label(row).trim().to_owned()).collect())
}

/// Whether the rows run newest first. Any other disorder is reported and left alone.
pub fn runs_backwards(table: &Table, columns: &[usize], notes: &mut Notes) -> bool {
    let is_time = |&column: &usize| table.rows.iter().any(|row| is_readable(table.grid.text(row, column)));
    let columns: Vec<usize> = columns.iter().copied().filter(is_time).collect();
    let Some(&main) = columns.first() else { return false };
    let unreadable = table.rows.iter().filter(|row| !is_readable(table.grid.text(row, main)));
    notes.add_for_rows(
        "Kept as steps although the time is missing or unreadable",
        unreadable.map(|row| row.number),
    );

    // 01/02/2024 has two readings. The right one makes sense of the most dates and keeps to one direction.
    let readings = FIELD_ORDERS.map(|order| Reading::new(table, &columns, order));
    let Some(best) = readings.iter().min_by_key(|reading| reading.flaws()) else { return false };
    if readings
        .iter()
        .any(|other| other.flaws() == best.flaws() && other.is_backwards() != best.is_backwards())
    {
        notes.add("The dates run either way, depending on how they are read, so the file's order was kept.");
        return false;
    }
    let is_backwards = best.is_backwards();
    if is_backwards {
        notes.add("The rows ran newest first, and were reversed into time order.");
    }
    let out_of_order = if is_backwards { &best.later } else { &best.earlier };
    notes.add_for_rows("Not in time order, and not sorted", out_of_order.iter().copied());
    notes.add_for_rows("Kept as separate steps although the time repeats", best.same.iter().copied());
    if columns.len() == 1 {
        note_gaps(table, main, notes);
    }
    is_backwards
}

fn is_readable(text: &str) -> bool {
    number::parse_either(text).is_some()
        || FIELD_ORDERS.iter().any(|&order| date::parse(text, order).is_some())
}

/// The numbers of the rows, by how each one's time compares with that of the row before.
#[derive(Default)]
struct Reading {
    later: Vec<usize>,
    earlier: Vec<usize>,
    same: Vec<usize>,
    unreadable: usize,
}

impl Reading {
    fn new(table: &Table, columns: &[usize], order: FieldOrder) -> Self {
        let mut reading = Self::default();
        let mut previous: Option<Vec<Time>> = None;
        for row in &table.rows {
            let times = columns.iter().map(|&column| match table.grid.kind(row, column) {
                Kind::Number => number::parse_either(table.grid.text(row, column)).map(Time::Number),
                _ => date::parse(table.grid.text(row, column), order).map(Time::Date),
            });
            let Some(times) = times.collect::<Option<Vec<Time>>>() else {
                reading.unreadable += 1;
                continue;
            };
            if let Some(previous) = previous {
                let mut comparisons = times.iter().zip(&previous).map(|(time, before)| time.compare(before));
                match comparisons.find(|&comparison| comparison != Some(Ordering::Equal)) {
                    Some(Some(Ordering::Greater)) => reading.later.push(row.number),
                    Some(Some(_)) => reading.earlier.push(row.number),
                    Some(None) => reading.unreadable += 1,
                    None => reading.same.push(row.number),
                }
            }
            previous = Some(times);
        }
        reading
    }

    /// Allows for a few exceptions, such as a mistyped date or the clocks going back.
    fn is_backwards(&self) -> bool {
        self.earlier.len() > 4 * self.later.len()
    }

    fn flaws(&self) -> (usize, usize) {
        (self.unreadable, self.later.len().min(self.earlier.len()))
    }
}

enum Time {
    Number(f64),
    Date(date::Date),
}

impl Time {
    fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(this), Self::Number(other)) => this.partial_cmp(other),
            (Self::Date(this), Self::Date(other)) => Some(this.compare(other)),
            _ => None,
        }
    }
}

/// A year or index left out is not a missing observation, though the user may expect it to be.
fn note_gaps(table: &Table, column: usize, notes: &mut Notes) {
    // Dates skip weekends, and longer numbers are dates in disguise.
    let count = |row| table.grid.text(row, column).parse::<u16>().ok();
    let steps = table
        .rows
        .windows(2)
        .filter_map(|pair| Some((pair[1].number, count(&pair[0])?.abs_diff(count(&pair[1])?))));
    let steps: Vec<(usize, u16)> = steps.collect();
    if 2 * steps.iter().filter(|&&(_, step)| step == 1).count() >= steps.len() {
        let gaps = steps.iter().filter(|&&(_, step)| step > 1).map(|&(row, _)| row);
        notes.add_for_rows("The time jumps, and no steps were added for the gap", gaps);
    }
}
