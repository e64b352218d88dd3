//! Files that list one series by years, quarters and months in turn, as those of the UK's ONS do.

use super::{
    Preview, TableError,
    date::{self, FieldOrder},
    layout::Table,
    notes::Notes,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Period {
    Years,
    Quarters,
    Months,
}

impl Period {
    fn of(label: &str) -> Option<Self> {
        if label.parse().is_ok_and(date::is_year) {
            return Some(Self::Years);
        }
        let date =
            date::parse(label, FieldOrder::Year).filter(|date| date.day == 0 && date::is_year(date.year))?;
        match date.periods {
            4 => Some(Self::Quarters),
            12 => Some(Self::Months),
            _ => None,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        ["years", "quarters", "months"][self as usize]
    }
}

/// Keeps the rows of one period: the one that is `wanted`, or else the commonest.
pub fn keep_one(
    table: &mut Table,
    wanted: Option<Period>,
    preview: &mut Preview,
    notes: &mut Notes,
) -> Result<(), TableError> {
    let filled = table.rows.iter().filter(|row| !table.grid.is_empty(row));
    let periods: Option<Vec<Period>> = filled.map(|row| Period::of(table.grid.text(row, 0))).collect();
    let periods = periods.unwrap_or_default();
    let count = |period: &Period| periods.iter().filter(|&own| own == period).count();
    let mut present = vec![Period::Years, Period::Quarters, Period::Months];
    present.retain(|period| count(period) > 0);
    if let Some(period) = wanted.filter(|period| !present.contains(period)) {
        return Err(TableError::UnknownPeriod(period.name()));
    }
    // A stray label among the others is a slip, and not a second series.
    let is_mixed = present.len() > 1 && periods.chunk_by(|a, b| a == b).count() == present.len();
    let Some(kept) = wanted.or(present.iter().copied().max_by_key(count)).filter(|_| is_mixed) else {
        return Ok(());
    };
    let names: Vec<&str> = present.iter().map(|period| period.name()).collect();
    notes.add(format!("The file mixes {}; only the {} were read.", names.join(" and "), kept.name()));
    table.rows.retain(|row| Period::of(table.grid.text(row, 0)) == Some(kept));
    (preview.periods, preview.period) = (present, Some(kept));
    Ok(())
}
