//! Tables with a year to a row and a month or quarter to a column, which hold one series.

use std::ops::Range;

use super::{Steps, date, layout::Table};

/// The columns of the months or quarters, if the table has them.
pub fn columns(table: &Table) -> Option<Range<usize>> {
    let has_years = || {
        let is_year = |text: &str| text.parse().is_ok_and(date::is_year);
        table.present(0).next().is_some() && table.present(0).all(|(_, text)| is_year(text))
    };
    let run = |length: usize, is_named: &dyn Fn(&str, u32) -> bool| {
        let fits = |names: &[String]| names.iter().zip(1..).all(|(name, place)| is_named(name, place));
        table.names.windows(length).position(fits).map(|first| first..first + length)
    };
    let is_numbered = |name: &str, prefixes: &[&str], place: u32| {
        let name = name.to_lowercase();
        prefixes
            .iter()
            .any(|prefix| name.strip_prefix(prefix).is_some_and(|rest| rest.trim().parse() == Ok(place)))
    };
    run(12, &|name, place| date::month_named(name) == Some(place))
        .or_else(|| run(4, &|name, place| is_numbered(name, &["qtr", "quarter"], place)))
        // Without years beside them, Q1 to Q4 could be questions and 1 to 12 anything.
        .or_else(|| {
            let quarters = run(4, &|name, place| is_numbered(name, &["q"], place));
            let months = run(12, &|name, place| is_numbered(name, &["m", ""], place));
            quarters.or(months).filter(|_| has_years())
        })
}

/// Makes a step of each cell. The blanks before the series starts and after it ends are dropped.
pub fn unfold(steps: Steps, names: &[String]) -> Steps {
    let values = steps.rows.concat();
    let start = values.iter().position(Option::is_some).unwrap_or(0);
    let end = values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let label = |index: usize| match &steps.labels {
        Some(years) => format!("{} {}", years[index / names.len()], names[index % names.len()]),
        None => names[index % names.len()].clone(),
    };
    Steps {
        rows: values[start..end].iter().map(|&value| vec![value]).collect(),
        labels: Some((start..end).map(label).collect()),
    }
}
