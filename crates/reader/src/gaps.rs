//! Finds the rows that a regular series leaves out, and puts missing steps in their place if asked to.

use super::{
    Choice, MAX_STEPS, Steps, Switch, TableError,
    cell::Kind,
    columns::{self, Unit},
    date::{self, Date, FieldOrder},
    grid::Row,
    layout::Table,
    notes::Notes,
    number,
};

/// Times that would need more than this many steps for each row are irregular, rather than full of gaps.
const SPARSEST: usize = 20;

enum Spacing {
    /// How many steps are left out between each row and the next.
    Regular(Vec<usize>),
    Uneven,
}

impl Spacing {
    fn left_out(&self) -> usize {
        if let Self::Regular(gaps) = self { gaps.iter().sum() } else { usize::MAX }
    }
}

/// `steps` are still in the file's order. Of the `orders` in which the dates can be read, the most regular counts.
pub fn handle(
    steps: &mut Steps,
    table: &Table,
    columns: &[usize],
    orders: &[FieldOrder],
    fill: bool,
    notes: &mut Notes,
) -> Result<Option<Choice>, TableError> {
    let mut spacings = Vec::new();
    for &order in orders {
        spacings.extend(positions(table, columns, order).as_deref().and_then(spacing));
        if spacings.last().is_some_and(|spacing| spacing.left_out() == 0) {
            break;
        }
    }
    let gaps = match spacings.into_iter().min_by_key(Spacing::left_out) {
        Some(Spacing::Regular(gaps)) => gaps,
        Some(Spacing::Uneven) => {
            notes.add("The times are not evenly spaced; each row is one step, and none were added.");
            return Ok(None);
        }
        None if fill => {
            notes.add("No gaps were filled, since that needs a readable time on every row, in order.");
            return Ok(None);
        }
        None => return Ok(None),
    };
    let count: usize = gaps.iter().sum();
    if count == 0 {
        return Ok(None);
    }
    let left_out = if count == 1 { "1 row".to_owned() } else { format!("{count} rows") };
    let outcome =
        if fill { "and the gaps were filled with missing values" } else { "and the gaps were closed up" };
    let after_gaps =
        table.rows[1..].iter().zip(&gaps).filter(|&(_, &gap)| gap > 0).map(|(row, _)| row.number);
    notes.add_for_rows(&format!("By its times the file lacks {left_out}, {outcome}"), after_gaps);
    if fill {
        if steps.rows.len() + count > MAX_STEPS {
            return Err(TableError::TooManySteps);
        }
        insert(steps, &gaps);
    }
    Ok(Some(Choice {
        switch: Switch::FillGaps,
        label: "Fill the gaps with missing values".to_owned(),
        is_on: fill,
    }))
}

fn insert(steps: &mut Steps, gaps: &[usize]) {
    let gap_after = |index: usize| gaps.get(index).copied().unwrap_or(0);
    for (index, row) in std::mem::take(&mut steps.rows).into_iter().enumerate() {
        let blank = vec![None; row.len()];
        steps.rows.push(row);
        steps.rows.extend(std::iter::repeat_n(blank, gap_after(index)));
    }
    let Some(labels) = &steps.labels else { return };
    let between = |index: usize, step: usize| {
        let (before, after) = (&labels[index], &labels[index + 1]);
        match (before.parse::<i16>(), after.parse::<i16>()) {
            (Ok(before), Ok(after)) => {
                let stride = (i64::from(after) - i64::from(before)) / (gaps[index] as i64 + 1);
                (i64::from(before) + stride * step as i64).to_string()
            }
            _ => format!("between {before} and {after}"),
        }
    };
    let filled = labels.iter().enumerate().flat_map(|(index, label)| {
        std::iter::once(label.clone()).chain((1..=gap_after(index)).map(move |step| between(index, step)))
    });
    steps.labels = Some(filled.collect());
}

/// `None` unless the positions run one way.
fn spacing(positions: &[f64]) -> Option<Spacing> {
    let direction = (positions.last()? - positions.first()?).signum();
    let distances: Vec<f64> = positions.windows(2).map(|pair| direction * (pair[1] - pair[0])).collect();
    if distances.iter().any(|&distance| distance < 0.0) {
        return None;
    }
    let shortest = distances.iter().copied().filter(|&distance| distance > 0.0).reduce(f64::min)?;
    // Fractions of a year are rounded, and months differ in length.
    let slack = if positions.iter().all(|position| position.fract() == 0.0) { 0.0 } else { 0.15 };
    let singles =
        || distances.iter().filter(|&&distance| distance > 0.0 && distance <= shortest * (1.0 + slack));
    let step = singles().sum::<f64>() / singles().count() as f64;
    let multiples = || distances.iter().map(|distance| distance / step);
    let is_regular = multiples().all(|multiple| (multiple - multiple.round()).abs() <= slack)
        && multiples().sum::<f64>() <= (SPARSEST * positions.len()) as f64;
    let gaps = multiples().map(|multiple| (multiple.round() as usize).saturating_sub(1));
    Some(if is_regular { Spacing::Regular(gaps.collect()) } else { Spacing::Uneven })
}

/// Each row's time, in a unit in which regular times are evenly spaced.
fn positions(table: &Table, columns: &[usize], order: FieldOrder) -> Option<Vec<f64>> {
    if let &[column] = columns
        && table.count(column, Kind::Number) == table.rows.len()
    {
        let texts = || table.rows.iter().map(|row| table.grid.text(row, column));
        return match texts().map(date::parse_compact).collect::<Option<Vec<Date>>>() {
            Some(dates) => date_positions(&dates),
            None => texts().map(number::parse_either).collect(),
        };
    }
    let dates = table.rows.iter().map(|row| date_of(table, row, columns, order));
    date_positions(&dates.collect::<Option<Vec<Date>>>()?)
}

/// Puts together a date that is spread over columns such as year, month and day.
fn date_of(table: &Table, row: &Row, columns: &[usize], order: FieldOrder) -> Option<Date> {
    let (mut whole, mut parts) = (None, Date::default());
    for &column in columns {
        let text = table.grid.text(row, column);
        let count = text.trim_start_matches(['Q', 'M']).parse::<u32>();
        match (columns::unit_named(&table.names[column]), count) {
            (Some(Unit::Year), Ok(year)) => parts.year = year,
            (Some(Unit::Quarter), Ok(quarter)) => (parts.month, parts.periods) = (quarter, 4),
            (Some(Unit::Month), Ok(month)) => (parts.month, parts.periods) = (month, 12),
            (Some(Unit::Week), Ok(week)) => (parts.month, parts.periods) = (week, 52),
            (Some(Unit::Day), Ok(day)) => parts.day = day,
            (Some(Unit::Hour), Ok(hour)) => parts.seconds = 3600.0 * f64::from(hour),
            _ => match date::parse(text, order)? {
                Date { year: 0, month: 0, seconds, .. } => parts.seconds = seconds,
                Date { year: 0, day: 0, month, .. } => (parts.month, parts.periods) = (month, 12),
                date => whole = whole.or(Some(date)),
            },
        }
    }
    Some(whole.map_or(parts, |date| Date { seconds: date.seconds + parts.seconds, ..date }))
}

fn date_positions(dates: &[Date]) -> Option<Vec<f64>> {
    let first = dates.first()?;
    let all = |holds: &dyn Fn(&Date) -> bool| dates.iter().all(holds);
    let each = |position: &dyn Fn(&Date) -> f64| Some(dates.iter().map(position).collect());
    // The season 2000/01 looks like a month.
    if all(&|date| date.day == 0 && date.year > 0 && (date.month == 0 || date.month == (date.year + 1) % 100))
        && all(&|date| date.seconds == first.seconds)
    {
        return each(&|date| f64::from(date.year));
    }
    // With no year, neither weekends nor leap days are known.
    let lacks_year = first.month > 0 && first.day > 0 && all(&|date| date.year == 0);
    if lacks_year || !all(&|date| date.periods == first.periods && (date.day == 0) == (first.day == 0)) {
        return None;
    }
    if !all(&|date| date.seconds == first.seconds) {
        return each(&|date| (1000.0 * (86_400.0 * date.day_number() as f64 + date.seconds)).round());
    }
    // Monthly figures are dated on one day of the month, or on its first or last working day.
    let is_monthly = dates
        .windows(2)
        .all(|pair| (pair[0].year, pair[0].month) != (pair[1].year, pair[1].month))
        && first.month > 0
        && (all(&|date| date.day == first.day) || all(&|date| date.day <= 4) || all(&|date| date.day >= 25));
    if first.day == 0 || is_monthly {
        return each(&|date| {
            date.full_year() as f64 * f64::from(date.periods.max(1)) + f64::from(date.month)
        });
    }
    // Day 0 is a Monday. With no row on a weekend, weekends are not gaps.
    let is_weekday = |date: &Date| date.day_number().rem_euclid(7) < 5;
    let is_daily = dates.windows(2).any(|pair| pair[0].day_number().abs_diff(pair[1].day_number()) == 1);
    if is_daily && all(&is_weekday) {
        return each(&|date| (5 * date.day_number().div_euclid(7) + date.day_number().rem_euclid(7)) as f64);
    }
    each(&|date| date.day_number() as f64)
}
