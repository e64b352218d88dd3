//! Labels the steps, and finds out from the labels which way time runs.

use std::cmp::Ordering;

use super::{
    cell::Kind,
    date::{self, FIELD_ORDERS, FieldOrder},
    grid::Row,
    layout::Table,
    notes::Notes,
    number,
};

pub fn labels(table: &Table, columns: &[usize]) -> Option<Vec<String>> {
    let label =
        |row| columns.iter().map(|&column| table.grid.text(row, column)).collect::<Vec<_>>().join(" ");
    (!columns.is_empty()).then(|| table.rows.iter().map(|row| label(row).trim().to_owned()).collect())
}

/// Which way the rows are to be taken, and what that was judged by.
#[derive(Default)]
pub struct Order {
    pub is_reversed: bool,
    /// Whether the user has cause to choose otherwise.
    pub is_open: bool,
    /// The labels that hold times, and the ways of reading them that make the most sense.
    pub columns: Vec<usize>,
    pub readings: Vec<FieldOrder>,
}

/// Rows that run newest first are reversed, unless `wanted` says otherwise. Any other disorder is reported and left alone.
pub fn find_order(table: &Table, labels: &[usize], wanted: Option<bool>, notes: &mut Notes) -> Order {
    let is_time = |&column: &usize| {
        2 * table.present(column).filter(|(row, _)| is_readable(table, row, column)).count()
            > table.present(column).count()
    };
    let mut order = Order { columns: labels.iter().copied().filter(is_time).collect(), ..Order::default() };
    let direction = match order.columns.first() {
        Some(_) => direction(table, &mut order, notes),
        None if labels.is_empty() || table.rows.len() < 2 => Ok(false),
        None => Err("The labels could not be read as times, so the order is unchecked"),
    };
    order.is_reversed = wanted.unwrap_or(direction == Ok(true));
    order.is_open = wanted.is_some() || direction != Ok(false);
    match (direction, order.is_reversed) {
        (Ok(false), false) => {}
        (Ok(false), true) => notes.add("The rows were reversed, as chosen."),
        (Ok(true), true) => notes.add("The rows ran newest first, and were reversed into time order."),
        (Ok(true), false) => notes.add("The rows run newest first, and were left so, as chosen."),
        (Err(doubt), true) => notes.add(format!("{doubt}; the rows were reversed, as chosen.")),
        (Err(doubt), false) => notes.add(format!("{doubt}; the first row was taken as the earliest.")),
    }
    order
}

/// Whether the rows run newest first, or why that is not known.
fn direction(table: &Table, order: &mut Order, notes: &mut Notes) -> Result<bool, &'static str> {
    let unreadable = table.rows.iter().filter(|row| !is_readable(table, row, order.columns[0]));
    notes.add_for_rows(
        "Kept as steps although the time is missing or unreadable",
        unreadable.map(|row| row.number),
    );

    // 01/02/2024 has two readings. The right one makes sense of the most dates and keeps to one direction.
    let mut readings = FIELD_ORDERS.map(|fields| (fields, Reading::new(table, &order.columns, fields)));
    readings.sort_by_key(|(_, reading)| reading.flaws());
    let best = &readings[0].1;
    let equals = || readings.iter().filter(|(_, other)| other.flaws() == best.flaws());
    if equals().any(|(_, other)| other.is_backwards() != best.is_backwards()) {
        return Err("The dates run either way, depending on how they are read");
    }
    order.readings = equals().map(|&(fields, _)| fields).collect();
    let out_of_order = if best.is_backwards() { &best.later } else { &best.earlier };
    notes.add_for_rows("Not in time order, and not sorted", out_of_order.iter().copied());
    notes.add_for_rows("Kept as separate steps although the time repeats", best.same.iter().copied());
    Ok(best.is_backwards())
}

fn is_readable(table: &Table, row: &Row, column: usize) -> bool {
    table.grid.kind(row, column).is_number_or_date()
        || date::month_named(table.grid.text(row, column)).is_some()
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
