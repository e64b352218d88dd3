//! Formats numbers for display.

/// The placeholder for a number that is missing or not finite.
pub const NO_NUMBER: &str = "–";

/// Formats an integer with thousands separators.
pub fn count(value: impl TryInto<u64>) -> String {
    let digits = value.try_into().unwrap_or(u64::MAX).to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// Formats a count with its noun, as in "1 Eve" and "7 Eves".
pub fn counted(value: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(value), if value == 1 { "" } else { "s" })
}

/// Formats to a number of decimals. Magnitudes from 1e7 use scientific notation.
pub fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return NO_NUMBER.to_owned();
    }
    if value.abs() >= 1e7 {
        return significant(value, 4);
    }
    let digits = format!("{:.decimals$}", value.abs());
    let is_zero = digits.bytes().all(|digit| matches!(digit, b'0' | b'.'));
    if value < 0.0 && !is_zero { format!("−{digits}") } else { digits }
}

/// Formats to a number of significant figures, but keeps every digit before the point.
pub fn significant(value: f64, figures: usize) -> String {
    let size = value.abs();
    if size == 0.0 || !size.is_finite() {
        fixed(value, 0)
    } else if (1e-4..1e7).contains(&size) {
        fixed(value, (figures as f64 - 1.0 - size.log10().floor()).max(0.0) as usize)
    } else {
        format!("{value:.*e}", figures - 1).replace('-', "−")
    }
}

/// Formats to three significant figures.
pub fn brief(value: f64) -> String {
    significant(value, 3)
}

/// Formats to four significant figures without trailing zeros, for settings and ticks.
pub fn plain(value: f64) -> String {
    precise(value, 4)
}

/// Formats to a number of significant figures without trailing zeros.
pub fn precise(value: f64, figures: usize) -> String {
    let text = significant(value, figures);
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let digits =
        if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits };
    format!("{digits}{exponent}")
}

/// Formats e^`log`, even if it is outside the range of a float.
pub fn exponential(log: f64) -> String {
    if log.abs() < 700.0 || !log.is_finite() {
        brief(log.exp())
    } else {
        format!("exp({})", significant(log, 4))
    }
}

pub fn percent(share: f64) -> String {
    format!("{}%", fixed(100.0 * share, usize::from(share != 0.0 && share.abs() < 0.1)))
}

/// Truncates text from a user, and keeps it on one line.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c });
    shown.chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}

/// Formats a value that may be a count. A whole number has no decimals.
pub fn observed(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e6 { fixed(value, 0) } else { brief(value) }
}

/// Formats a number of particles that need not be whole, such as an effective sample size.
pub fn amount(value: f64) -> String {
    if value >= 1000.0 { count(value.round() as u64) } else { fixed(value, 1) }
}

/// Formats a value with its error, as in "12.3 ± 4.5".
pub fn spread(crate::Spread { centre, reach }: crate::Spread) -> String {
    if centre.is_finite() {
        format!("{} ± {}", brief(centre), significant(reach, 2))
    } else {
        NO_NUMBER.to_owned()
    }
}

/// Formats counts as a sum, as in "4,000 + 1,000".
pub fn counts(values: &[usize]) -> String {
    values.iter().map(|&value| count(value)).collect::<Vec<_>>().join(" + ")
}

/// Formats a list to three significant figures, as in "0.512, 1.20".
pub fn briefly(values: &[f64]) -> String {
    values.iter().copied().map(brief).collect::<Vec<_>>().join(", ")
}
