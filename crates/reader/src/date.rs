//! Reads a date or a time of day just well enough to tell which of two comes first.

use std::cmp::Ordering;

const LONGEST_DATE: usize = 48;

/// English, German, French, Spanish and Italian. Any beginning of three letters or more names the month.
const MONTHS: [&str; 12] = [
    "january januar janvier enero gennaio",
    "february februar février febrero febbraio",
    "march märz mrz mars marzo",
    "april avril abril aprile",
    "may mai mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august août agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre diciembre dicembre",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
const FILLERS: [&str; 10] = ["t", "st", "nd", "rd", "th", "of", "de", "年", "月", "日"];
/// Quarter, month, week and half, as in 1990Q1.
const PERIODS: [&str; 4] = ["q", "m", "w", "h"];

/// Which field comes first in a date such as 01/02/03, where its own spelling does not settle it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FieldOrder {
    Day,
    Month,
    Year,
}

pub const FIELD_ORDERS: [FieldOrder; 3] = [FieldOrder::Day, FieldOrder::Month, FieldOrder::Year];

/// Fields that the text leaves out are zero.
#[derive(Clone, Copy)]
pub struct Date {
    year: u32,
    month: u32,
    day: u32,
    seconds: f64,
}

impl Date {
    pub fn compare(&self, other: &Self) -> Ordering {
        // Two-digit years wrap, so that 99 comes before 00.
        let wraps = self.year.max(other.year) < 100 && self.year.abs_diff(other.year) > 50;
        let years = if wraps { other.year.cmp(&self.year) } else { self.year.cmp(&other.year) };
        years
            .then((self.month, self.day).cmp(&(other.month, other.day)))
            .then(self.seconds.total_cmp(&other.seconds))
    }
}

pub fn is_date(text: &str) -> bool {
    // A month's name alone is as likely to be a header.
    text.contains(|c: char| c.is_ascii_digit())
        && FIELD_ORDERS.iter().any(|&order| parse(text, order).is_some())
}

pub fn parse(text: &str, order: FieldOrder) -> Option<Date> {
    if text.len() > LONGEST_DATE || text.starts_with(['-', '+']) {
        return None;
    }
    let text = text.to_lowercase();
    let (calendar, seconds) = match text.split_once(':') {
        Some((before, after)) => {
            let calendar = before.trim_end_matches(|c: char| c.is_ascii_digit());
            (calendar, parse_clock(&before[calendar.len()..], after)?)
        }
        None => (text.as_str(), 0.0),
    };
    let is_time_alone = calendar.is_empty() && !text.is_empty();
    let (year, month, day) = if is_time_alone { (0, 0, 0) } else { parse_calendar(calendar, order)? };
    Some(Date { year, month, day, seconds })
}

/// Seconds since midnight. A time zone is ignored.
fn parse_clock(hours: &str, rest: &str) -> Option<f64> {
    let suffix = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':' || c == '.');
    let clock = &rest[..rest.len() - suffix.len()];
    let (minutes, seconds) = clock.split_once(':').unwrap_or((clock, "0"));
    if suffix.contains([',', ';']) {
        return None;
    }
    let hours: f64 = hours.parse().ok()?;
    let hours = match suffix.trim_start().get(..2) {
        Some("am" | "a.") => hours % 12.0,
        Some("pm" | "p.") => hours % 12.0 + 12.0,
        _ => hours,
    };
    Some(3600.0 * hours + 60.0 * minutes.parse::<f64>().ok()? + seconds.parse::<f64>().ok()?)
}

/// Year, month (or other period) and day.
fn parse_calendar(text: &str, order: FieldOrder) -> Option<(u32, u32, u32)> {
    if !text.replace(", ", " ").chars().all(|c| c.is_alphanumeric() || " -/.'\u{A0}\u{2013}".contains(c)) {
        return None;
    }
    let mut named_month = None;
    let mut has_period = false;
    for word in text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
        let begins = |names: &str| word.len() >= 3 && names.split(' ').any(|name| name.starts_with(word));
        if let Some(index) = MONTHS.iter().position(|names| begins(names)) {
            named_month = Some(index as u32 + 1);
        } else if PERIODS.contains(&word) {
            has_period = true;
        } else if !FILLERS.contains(&word) && !begins(WEEKDAYS) {
            return None;
        }
    }
    let digits = text.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let numbers: Vec<u32> = digits.map(|digits| digits.parse().ok()).collect::<Option<_>>()?;
    let is_year = |number: u32| (1000..3000).contains(&number);
    let year_first = order == FieldOrder::Year;

    let (year, month, day) = match (named_month, numbers.as_slice()) {
        (Some(month), &[]) => (0, month, 0),
        (Some(month), &[year]) if year > 31 || year_first => (year, month, 0),
        (Some(month), &[day]) => (0, month, day),
        (Some(month), &[year, day]) if is_year(year) => (year, month, day),
        (Some(month), &[day, year]) => (year, month, day),
        (None, &[year, period] | &[period, year]) if is_year(year) && period < 100 => {
            // Besides 1990Q1 and 1990-01, this is the season 1990/91.
            let fits = has_period || period <= 12 || period == (year + 1) % 100;
            return fits.then_some((year, period, 0));
        }
        (None, &[year, next]) if is_year(year) && next == year + 1 => (year, 0, 0),
        (None, &[first, second]) if text.contains('/') => match order {
            FieldOrder::Day => (0, second, first),
            FieldOrder::Month => (0, first, second),
            FieldOrder::Year => (second, first, 0),
        },
        (None, &[year, month, day]) if is_year(year) || year_first => (year, month, day),
        (None, &[day, month, year]) if order == FieldOrder::Day => (year, month, day),
        (None, &[month, day, year]) => (year, month, day),
        _ => return None,
    };
    ((year < 100 || is_year(year)) && month <= 12 && day <= 31).then_some((year, month, day))
}
