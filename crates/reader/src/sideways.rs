//! Turns a table whose time runs along its rows, as the World Bank's and Eurostat's do.

use std::collections::BTreeSet;

use super::{
    TableError,
    cell::Kind,
    date,
    grid::{Grid, Row},
    notes::Notes,
};

const LONGEST_PREAMBLE: usize = 30;
const FEWEST_TIMES: usize = 3;

/// The World Bank writes "1990 [YR1990]".
fn time_in(text: &str) -> &str {
    text.split(" [").next().unwrap_or(text)
}

/// The column from which the row holds nothing but times.
pub fn first_time(grid: &Grid, row: &Row) -> Option<usize> {
    let length = grid.filled_len(row);
    let times = || (0..length).rev().map(|column| time_in(grid.text(row, column)));
    let years: Vec<u32> =
        times().map_while(|text| text.parse().ok().filter(|year| (1700..=2100).contains(year))).collect();
    let strides: BTreeSet<i64> =
        years.windows(2).map(|pair| i64::from(pair[0]) - i64::from(pair[1])).collect();
    // Measurements in the thousands could pass for years, but for the regular stride.
    let are_years =
        strides.iter().all(|it| (1..=10).contains(it)) || strides.iter().all(|it| (-10..0).contains(it));
    let dates = times().take_while(|text| Kind::of(text) == Kind::Date).count();
    let count = dates.max(if are_years { years.len() } else { 0 });
    (count >= FEWEST_TIMES).then(|| length - count)
}

/// Gives the grid back as it is, unless its header is a row of times.
pub fn turn(grid: Grid, notes: &mut Notes) -> Result<Grid, TableError> {
    let mut top = grid.rows.iter().take(LONGEST_PREAMBLE).enumerate();
    let Some((index, first)) = top.find_map(|(index, row)| Some((index, first_time(&grid, row)?))) else {
        return Ok(grid);
    };
    let (above, header, below) = (&grid.rows[..index], &grid.rows[index], &grid.rows[index + 1..]);
    let end = grid.filled_len(header);
    let (series, others): (Vec<&Row>, Vec<&Row>) =
        below.iter().partition(|row| grid.kinds(row).iter().skip(first).any(|&kind| kind == Kind::Number));
    // Rows that have times of their own, such as days under each year, are steps already.
    let is_step =
        |row: &&Row| grid.kind(row, 0).is_number_or_date() || date::month_named(grid.text(row, 0)).is_some();
    let is_sideways = grid.names.is_empty()
        && above.iter().all(|row| grid.filled_len(row) < end)
        && series.iter().all(|row| grid.filled_len(row) <= end && first_time(&grid, row) != Some(first))
        && if first == 0 { series.len() == 1 } else { !series.is_empty() && !series.iter().all(is_step) };
    if !is_sideways {
        return Ok(grid);
    }
    notes.add(format!(
        "Time runs along row {}, so the table was turned; from here on, a row's number is its column in the file.",
        header.number
    ));
    let skipped = above.iter().chain(others).filter(|row| !grid.is_empty(row));
    notes.add_for_rows("Skipped lines with no values, before turning", skipped.map(|row| row.number));

    let mut turned = Grid::default();
    (turned.separator, turned.decimal, turned.is_turned) = (grid.separator, grid.decimal, true);
    turned.names = std::iter::once("date".to_owned()).chain(names(&grid, &series, first)).collect();
    for column in first..end {
        let values = series.iter().map(|row| grid.text(row, column));
        turned.push_row(column + 1, std::iter::once(time_in(grid.text(header, column))).chain(values))?;
    }
    Ok(turned)
}

/// From the first of the leading columns that tells the series apart, or else from all of them.
fn names(grid: &Grid, series: &[&Row], leading: usize) -> Vec<String> {
    let is_telling = |&column: &usize| {
        let names: BTreeSet<&str> = series.iter().map(|row| grid.text(row, column)).collect();
        names.len() == series.len() && !names.contains("")
    };
    let columns = (0..leading).find(is_telling).map_or(0..leading, |column| column..column + 1);
    let name =
        |row: &&Row| columns.clone().map(|column| grid.text(row, column)).collect::<Vec<_>>().join(", ");
    series.iter().map(name).collect()
}
