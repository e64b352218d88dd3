//! Lays one sheet of an .xlsx workbook out as a grid.

use super::{
    DecimalMark, MAX_BYTES, Preview, TableError,
    grid::Grid,
    notes::{Notes, quote},
    separator::Separator,
};
use calamine::{DataRef, Reader, Xlsx, XlsxError};
use std::io::Cursor;

/// A small archive can unpack to far more than memory holds.
const MOST_CELLS: usize = 5_000_000;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

impl From<XlsxError> for TableError {
    fn from(error: XlsxError) -> Self {
        Self::BadWorkbook { reason: super::notes::excerpt(&error.to_string()) }
    }
}

#[derive(Default)]
struct Sheet {
    /// By row and column, from 0.
    cells: Vec<((u32, u32), String)>,
    has_numbers: bool,
    has_fractions: bool,
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Int(value) => value.to_string(),
        DataRef::Float(value) if value.abs() < 1e15 && value.fract() == 0.0 => value.to_string(),
        DataRef::Float(value) => format!("{value:?}"),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(span) if span.is_duration() || !(0.0..3e6).contains(&span.as_f64()) => {
            span.as_f64().to_string()
        }
        DataRef::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (.., hour, minute, second, _) if moment.as_f64() < 1.0 => {
                format!("{hour:02}:{minute:02}:{second:02}")
            }
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn read_sheet(workbook: &mut Workbook, name: &str) -> Result<Sheet, TableError> {
    let (mut reader, mut sheet, mut bytes) = (workbook.worksheet_cells_reader(name)?, Sheet::default(), 0);
    while let Some(cell) = reader.next_cell()? {
        let (value, text) = (cell.get_value(), text_of(cell.get_value()));
        sheet.has_numbers |= super::number::parse_either(&text).is_some();
        sheet.has_fractions |= matches!(value, DataRef::Float(value) if value.fract() != 0.0);
        bytes += text.len();
        if !text.is_empty() {
            sheet.cells.push((cell.get_position(), text));
        }
        if sheet.cells.len() > MOST_CELLS || bytes > 5 * MAX_BYTES {
            return Err(TableError::TooManyCells);
        }
    }
    Ok(sheet)
}

pub fn read(
    bytes: &[u8],
    wanted: Option<&str>,
    preview: &mut Preview,
    notes: &mut Notes,
) -> Result<Grid, TableError> {
    let mut workbook = Workbook::new(Cursor::new(bytes))?;
    let tables =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    preview.sheets = tables.map(|sheet| sheet.name.clone()).collect();
    if let Some(name) = wanted.filter(|&name| !preview.sheets.iter().any(|own| own == name)) {
        return Err(TableError::UnknownSheet { name: name.to_owned(), available: preview.sheets.clone() });
    }
    for name in preview.sheets.iter().filter(|name| wanted.is_none_or(|wanted| wanted == *name)) {
        preview.sheet = Some(name.clone());
        let sheet = read_sheet(&mut workbook, name)?;
        if sheet.has_numbers {
            if wanted.is_none() && preview.sheets.len() > 1 {
                notes.add(format!(
                    "Of the workbook's {} sheets, {} was read.",
                    preview.sheets.len(),
                    quote(name)
                ));
            }
            return lay_out(sheet);
        }
    }
    Err(TableError::NoNumbers)
}

fn lay_out(Sheet { mut cells, has_fractions, .. }: Sheet) -> Result<Grid, TableError> {
    cells.sort_by_key(|&(place, _)| place);
    let columns = || cells.iter().map(|&((_, column), _)| column as usize);
    let first = columns().min().unwrap_or(0);
    let width = columns().max().unwrap_or(0) + 1 - first;
    let (top, bottom) = (cells[0].0.0, cells[cells.len() - 1].0.0);
    if width.saturating_mul((bottom - top) as usize + 1) > MAX_BYTES {
        return Err(TableError::TooManyCells);
    }
    let (mut grid, mut rest) = (Grid::default(), &cells[..]);
    grid.separator = Some(Separator::Character(b'\t'));
    grid.decimal = has_fractions.then_some(DecimalMark::Point);
    for row in top..=bottom {
        let (own, later) = rest.split_at(rest.partition_point(|&((own, _), _)| own == row));
        let mut texts = vec![""; width];
        own.iter().for_each(|((_, column), text)| texts[*column as usize - first] = text);
        grid.push_row((row as usize).saturating_add(1), texts)?;
        rest = later;
    }
    Ok(grid)
}
