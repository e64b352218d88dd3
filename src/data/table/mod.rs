//! Reads a series of observations from a file as people really save it.
//!
//! Bytes become text (`decode`), text becomes cells (`separator` and `delimited`, or `json`), and the cells
//! lose their titles and footers (`layout`). Then `columns` tells values from labels, `values` reads the
//! numbers and `timeline` puts them in order. Each stage either is sure, adds a note, or refuses.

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

use serde::{Deserialize, Serialize};

use super::MAX_STEPS;
pub use error::{Place, TableError};
use notes::Notes;

/// The largest file that is read: 20 MB.
pub const MAX_BYTES: usize = 20 * 1024 * 1024;

/// The character between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    Point,
    Comma,
}

/// What to take from the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadOptions {
    /// By name, or by position from 1. If empty, the columns are chosen when there is only one way to.
    pub columns: Vec<String>,
    /// How many numbers the model observes at each step.
    pub width: usize,
    /// If `None`, the mark is inferred when the file leaves no doubt.
    pub decimal: Option<DecimalMark>,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { columns: Vec::new(), width: 1, decimal: None }
    }
}

/// Observations in time order.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Series {
    /// `width` finite numbers a step, with `None` where one is missing.
    pub rows: Vec<Vec<Option<f64>>>,
    /// The name of each column read, or its position from 1 if it has none.
    pub columns: Vec<String>,
    /// A date, year or name for each step, as the file spells it.
    pub labels: Option<Vec<String>>,
    /// Sentences for the user about whatever was skipped, assumed or reordered.
    pub notes: Vec<String>,
}

/// Reads CSV, TSV, whitespace-separated text, a bare list of numbers or JSON.
///
/// ```
/// use particlescope::data::table::{ReadOptions, read_series};
///
/// let series = read_series(b"year;flow\n1873;9,5\n1872;NA\n1871;11,25\n", &ReadOptions::default())?;
/// assert_eq!(series.rows, [[Some(11.25)], [None], [Some(9.5)]]);
/// # Ok::<(), particlescope::data::table::TableError>(())
/// ```
pub fn read_series(bytes: &[u8], options: &ReadOptions) -> Result<Series, TableError> {
    if bytes.len() > MAX_BYTES {
        return Err(TableError::TooLarge);
    }
    let mut notes = Notes::default();
    let text = decode::decode(bytes, &mut notes)?;
    let grid = if json::looks_like_json(&text) {
        json::read(&text, &mut notes)?
    } else {
        let separator = separator::detect(&text, options, &mut notes)?;
        delimited::read(&text, separator, &mut notes)?
    };
    let mut table = layout::find_table(grid, options, &mut notes)?;
    let roles = columns::assign_roles(&table, options, &mut notes)?;
    table.drop_spacer_rows(&roles.labels, &mut notes);
    if table.rows.len() > MAX_STEPS {
        return Err(TableError::TooManySteps);
    }

    let mut rows = values::read(&table, &roles, options.decimal, &mut notes)?;
    let mut labels = timeline::labels(&table, &roles.labels);
    if timeline::runs_backwards(&table, &roles.labels, &mut notes) {
        rows.reverse();
        labels.iter_mut().for_each(|labels| labels.reverse());
    }
    let columns = roles.values.iter().map(|&column| table.title(column)).collect();
    Ok(Series { rows, columns, labels, notes: notes.into_sentences() })
}
