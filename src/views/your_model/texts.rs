//! The short texts in which the user gives a range, a prior or a list of numbers.

use engine::inference::{Prior, PriorFamily};
use engine::named::Named;
use numbers::Extent;
use numbers::text::{excerpt, precise};

/// The number of significant figures with which a number is written back. It keeps what a user would type.
const FIGURES: usize = 10;

fn write_number(number: f64) -> String {
    match number {
        f64::INFINITY => "∞".to_owned(),
        f64::NEG_INFINITY => "−∞".to_owned(),
        _ => precise(number, FIGURES),
    }
}

fn read_number(word: &str) -> Option<f64> {
    word.replace('−', "-").replace('∞', "inf").parse().ok().filter(|number: &f64| !number.is_nan())
}

/// An error is the rest of a sentence.
pub fn read_numbers(text: &str) -> Result<Vec<f64>, String> {
    let words = text
        .split(|letter: char| letter.is_whitespace() || ",;[]".contains(letter))
        .filter(|word| !word.is_empty());
    words
        .map(|word| {
            read_number(word).ok_or_else(|| format!("has “{}”, which is not a number", excerpt(word)))
        })
        .collect()
}

pub fn write_numbers(numbers: &[f64]) -> String {
    numbers.iter().map(|&number| write_number(number)).collect::<Vec<_>>().join(", ")
}

pub fn write_range(Extent { low, high }: Extent) -> String {
    format!("{} to {}", write_number(low), write_number(high))
}

pub fn read_range(text: &str) -> Result<Extent, String> {
    match read_numbers(&text.replace("to", " ").replace("..", " ").replace(['…', '(', ')'], " ")).as_deref()
    {
        Ok(&[low, high]) if low < high => Ok(Extent::new(low, high)),
        Ok([_, _]) => Err("must run from a lower number to a higher one".to_owned()),
        _ => Err("must be like “0 to 1” or “0 to inf”, or be empty".to_owned()),
    }
}

fn family_name(family: PriorFamily) -> String {
    family.name()[..1].to_uppercase() + &family.name()[1..]
}

pub fn write_prior(Prior { family, numbers }: Prior) -> String {
    format!("{}({})", family_name(family), write_numbers(&numbers))
}

pub fn read_prior(text: &str) -> Result<Prior, String> {
    let prior =
        text.trim().strip_suffix(')').and_then(|rest| rest.split_once('(')).and_then(|(name, numbers)| {
            let name = name.replace(['-', '_', ' '], "");
            let family = *PriorFamily::ALL.iter().find(|family| family.name().eq_ignore_ascii_case(&name))?;
            Some(Prior { family, numbers: read_numbers(numbers).ok()?.try_into().ok()? })
        });
    let signature = |&family: &PriorFamily| {
        format!("{}({})", family_name(family), family.numbers().map(|(name, _)| name).join(", "))
    };
    let prior = prior.ok_or_else(|| {
        format!(
            "must be empty, or be one of {}",
            PriorFamily::ALL.iter().map(signature).collect::<Vec<_>>().join(", ")
        )
    })?;
    let mut numbers = prior.family.numbers().into_iter().zip(prior.numbers);
    match numbers.find(|((_, allowed), number)| !allowed.contains(*number)) {
        Some(((name, allowed), _)) => Err(format!("needs its “{name}” to be {allowed}")),
        None if !prior.is_valid() => Err("must run from a lower number to a higher one".to_owned()),
        None => Ok(prior),
    }
}
