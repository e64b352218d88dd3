//! Lays one sheet of an .xlsx workbook out as a grid.

use super::{
    DecimalMark, MAX_BYTES, Preview, TableError,
    cell::UNSAVED_FORMULA,
    grid::Grid,
    notes::{Notes, plain_list, quote},
    separator::Separator,
};
use calamine::{DataRef, Reader, SheetVisible, Style, Xlsx, XlsxError};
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
    /// The addresses of formulas that were saved without their values.
    formulas: Vec<String>,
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
        DataRef::DateTime(moment) => {
            let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
            let fraction = if milli == 0 { String::new() } else { format!(".{milli:03}") };
            let clock = format!("{hour:02}:{minute:02}:{second:02}{fraction}");
            match clock.as_str() {
                _ if moment.as_f64() < 1.0 => clock,
                "00:00:00" => format!("{year}-{month:02}-{day:02}"),
                _ => format!("{year}-{month:02}-{day:02} {clock}"),
            }
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

/// A percent sign in quotes or after a backslash is only shown, and does not scale the number.
fn is_percent(style: &Style) -> bool {
    style.number_format.as_ref().is_some_and(|format| {
        format.format_code.replace("\\%", "").split('"').step_by(2).any(|unquoted| unquoted.contains('%'))
    })
}

/// As the sheet shows it and saves it to CSV. Moving the exponent is exact, where 0.07 × 100 is not 7.
fn as_percent(value: f64) -> Option<String> {
    let text = format!("{value:e}");
    let (digits, exponent) = text.split_once('e')?;
    let percent: f64 = format!("{digits}e{}", exponent.parse::<i32>().ok()? + 2).parse().ok()?;
    Some(format!("{percent}%"))
}

/// As in B3.
fn address((row, column): (u32, u32)) -> String {
    let places = std::iter::successors(Some(column), |column| (column / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
    format!("{}{}", letters.iter().rev().collect::<String>(), u64::from(row) + 1)
}

/// Programs that write workbooks often leave it to a spreadsheet to work the formulas out.
fn add_unsaved_formulas(workbook: &mut Workbook, name: &str, sheet: &mut Sheet) -> Result<(), TableError> {
    let mut reader = workbook.worksheet_cells_reader(name)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            sheet.formulas.push(address(cell.pos));
            sheet.cells.push((cell.pos, UNSAVED_FORMULA.to_owned()));
        }
        if sheet.cells.len() > MOST_CELLS {
            return Err(TableError::TooManyCells);
        }
    }
    Ok(())
}

fn read_sheet(workbook: &mut Workbook, name: &str) -> Result<Sheet, TableError> {
    let (mut reader, mut sheet, mut bytes) = (workbook.worksheet_cells_reader(name)?, Sheet::default(), 0);
    let percent_styles: Vec<bool> = reader.styles().iter().map(is_percent).collect();
    let mut has_blanks = false;
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        let value = cell.get_value();
        let percent = match value {
            DataRef::Float(value) if percent_styles.get(style) == Some(&true) => as_percent(*value),
            _ => None,
        };
        let text = percent.unwrap_or_else(|| text_of(value));
        has_blanks |= *value == DataRef::Empty;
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
    drop(reader);
    if has_blanks {
        add_unsaved_formulas(workbook, name, &mut sheet)?;
    }
    Ok(sheet)
}

/// The sheet's cells, and the addresses of any formulas that have no value.
pub fn read(
    bytes: &[u8],
    wanted: Option<&str>,
    preview: &mut Preview,
    notes: &mut Notes,
) -> Result<(Grid, Vec<String>), TableError> {
    let mut workbook = Workbook::new(Cursor::new(bytes))?;
    let tables =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let (visible, hidden): (Vec<_>, Vec<_>) =
        tables.partition(|sheet| sheet.visible == SheetVisible::Visible);
    preview.sheets = visible.iter().chain(&hidden).map(|sheet| sheet.name.clone()).collect();
    let visible = visible.len();
    if let Some(name) = wanted.filter(|&name| !preview.sheets.iter().any(|own| own == name)) {
        return Err(TableError::UnknownSheet { name: name.to_owned(), available: preview.sheets.clone() });
    }
    for (index, name) in
        preview.sheets.iter().enumerate().filter(|(_, name)| wanted.is_none_or(|wanted| wanted == *name))
    {
        let is_passed_over = wanted.is_none() && index >= visible;
        if !is_passed_over {
            preview.sheet = Some(name.clone());
        }
        let mut sheet = read_sheet(&mut workbook, name)?;
        if !sheet.has_numbers && sheet.formulas.is_empty() {
            continue;
        }
        if is_passed_over {
            return Err(TableError::HiddenSheet { name: name.clone() });
        }
        if wanted.is_none() && preview.sheets.len() > 1 {
            notes.add(format!(
                "Of the workbook's {} sheets, {} was read.",
                preview.sheets.len(),
                quote(name)
            ));
        }
        let formulas = std::mem::take(&mut sheet.formulas);
        if !formulas.is_empty() {
            notes.add(format!(
                "Formulas saved without their values were read as missing: {}. To get the values, open the workbook in a spreadsheet program and save it again.",
                plain_list(&formulas)
            ));
        }
        return Ok((lay_out(sheet)?, formulas));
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
