//! Reads a series of observations from a file as people really save it.
//!
//! Bytes become text (`decode`), text becomes cells (`separator` and `delimited`, or `json`; a `workbook` has them already), and the cells
//! lose their titles and footers (`layout`). Then `columns` tells values from labels, `values` reads the
//! numbers and `timeline` puts them in order. Each stage either is sure, adds a note, or refuses.
//!
//! It is a crate of its own so that it makes a second wasm file, which the page fetches only when it is needed.

mod cell;
mod columns;
mod date;
mod decode;
mod delimited;
mod error;
mod grid;
mod header;
mod json;
mod layout;
mod notes;
mod number;
mod separator;
mod timeline;
mod values;

mod transform;
mod workbook;

use serde::{Deserialize, Serialize};

pub use error::{Place, Question, TableError};
use notes::Notes;
pub use transform::Transform;

/// The largest file that is read: 20 MB.
pub const MAX_BYTES: usize = 20 * 1024 * 1024;
/// The longest series that a scene may hold.
const MAX_STEPS: usize = 100_000;

/// The character between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(untagged)]
pub enum Column {
    /// From 0.
    Index(usize),
    /// Failing a column of that name, it may spell a position from 1.
    Name(String),
}

/// What to take from the file. Whatever is left out is inferred, when the file leaves no doubt.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(default)]
pub struct ReadOptions {
    pub columns: Vec<Column>,
    /// How many numbers the model observes at each step.
    pub width: usize,
    pub decimal: Option<DecimalMark>,
    /// The indices of the columns that name the steps.
    pub labels: Option<Vec<usize>>,
    pub transform: Transform,
    /// Of a workbook. By default it is the first with any numbers.
    pub sheet: Option<String>,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            columns: Vec::new(),
            width: 1,
            decimal: None,
            labels: None,
            transform: Transform::None,
            sheet: None,
        }
    }
}

/// Observations in time order.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Series {
    /// `width` finite numbers a step, with `None` where one is missing.
    pub rows: Vec<Vec<Option<f64>>>,
    /// The columns read, and what was done to them.
    pub name: String,
    /// A date, year or name for each step, as the file spells it.
    pub labels: Option<Vec<String>>,
    /// Sentences for the user about whatever was skipped, assumed or reordered.
    pub notes: Vec<String>,
}

/// How the file was understood, as far as the reading got.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Preview {
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
    /// Each column's name, or else its position from 1.
    pub titles: Vec<String>,
    /// The first few rows, by their numbers in the file.
    pub rows: Vec<(usize, Vec<String>)>,
    /// The indices of the columns taken as values, and as labels.
    pub values: Vec<usize>,
    pub labels: Vec<usize>,
}

/// Exactly one of `series` and `refusal` is there.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Reading {
    pub preview: Preview,
    pub series: Option<Series>,
    pub refusal: Option<String>,
    /// Which option would settle the refusal, if one would.
    pub question: Option<Question>,
}

/// Reads CSV, TSV, whitespace-separated text, a bare list of numbers, JSON or .xlsx.
///
/// ```
/// use particlescope_reader::{ReadOptions, read};
///
/// let reading = read(b"year;flow\n1873;9,5\n1872;NA\n1871;11,25\n", &ReadOptions::default());
/// assert_eq!(reading.series.unwrap().rows, [[Some(11.25)], [None], [Some(9.5)]]);
/// ```
pub fn read(bytes: &[u8], options: &ReadOptions) -> Reading {
    let mut preview = Preview::default();
    match read_series(bytes, options, &mut preview) {
        Ok(series) => Reading { preview, series: Some(series), refusal: None, question: None },
        Err(error) => {
            Reading { preview, series: None, refusal: Some(error.to_string()), question: error.question() }
        }
    }
}

/// `options` and the result are JSON.
#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen(js_name = readJson)]
pub fn read_json(bytes: &[u8], options: &str) -> Result<String, wasm_bindgen::JsError> {
    Ok(serde_json::to_string(&read(bytes, &serde_json::from_str(options)?))?)
}

fn read_grid(
    bytes: &[u8],
    options: &ReadOptions,
    preview: &mut Preview,
    notes: &mut Notes,
) -> Result<grid::Grid, TableError> {
    if bytes.len() > MAX_BYTES {
        return Err(TableError::TooLarge);
    }
    if workbook::is_zip(bytes) {
        return workbook::read(bytes, options.sheet.as_deref(), preview, notes);
    }
    let text = decode::decode(bytes, notes)?;
    if json::looks_like_json(&text) {
        json::read(&text, notes)
    } else {
        let separator = separator::detect(&text, options, notes)?;
        delimited::read(&text, separator, notes)
    }
}

fn read_series(bytes: &[u8], options: &ReadOptions, preview: &mut Preview) -> Result<Series, TableError> {
    const ROWS_SHOWN: usize = 6;
    let mut notes = Notes::default();
    let grid = read_grid(bytes, options, preview, &mut notes)?;
    let mut table = layout::find_table(grid, options, &mut notes)?;
    let cells = |row| (0..table.width()).map(|column| notes::excerpt(table.grid.text(row, column))).collect();
    preview.titles = (0..table.width()).map(|column| notes::excerpt(&table.title(column))).collect();
    preview.rows = table.rows.iter().take(ROWS_SHOWN).map(|row| (row.number, cells(row))).collect();

    let roles = columns::assign_roles(&table, options, &mut notes)?;
    (preview.values, preview.labels) = (roles.values.clone(), roles.labels.clone());
    table.drop_spacer_rows(&roles.labels, &mut notes);
    if table.rows.len() > MAX_STEPS {
        return Err(TableError::TooManySteps);
    }
    let mut rows = values::read(&table, &roles, options.decimal, &mut notes)?;
    options.transform.check(&table, &roles.values, &rows)?;
    let mut labels = timeline::labels(&table, &roles.labels);
    if timeline::runs_backwards(&table, &roles.labels, &mut notes) {
        rows.reverse();
        labels.iter_mut().for_each(|labels| labels.reverse());
    }
    let rows = options.transform.apply(rows, &mut notes)?;
    labels.iter_mut().for_each(|labels| _ = labels.drain(..labels.len() - rows.len()));
    let titles: Vec<&str> = roles.values.iter().map(|&column| preview.titles[column].as_str()).collect();
    let has_name = roles.values.iter().any(|&column| !table.names[column].is_empty());
    let name = options.transform.name(&if has_name { titles.join(", ") } else { "Your data".to_owned() });
    Ok(Series { rows, name, labels, notes: notes.into_sentences() })
}
