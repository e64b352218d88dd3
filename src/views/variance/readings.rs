//! The numbers that a lesson can quote about a run's variance.

use super::snapshot::VarianceSnapshot;
use crate::display::Reading;
use numbers::text::{brief, percent};
use numbers::{largest, sum};

type Read = fn(&VarianceSnapshot) -> Option<f64>;

pub static VARIANCE_READINGS: &[Reading<Read>] = &[
    ("errorBar", brief, |snapshot| snapshot.margin_at(snapshot.last_frame())),
    ("exactErrorBar", brief, |snapshot| snapshot.exact_margin()),
    ("errorBarRatio", brief, |snapshot| {
        Some(snapshot.margin_at(snapshot.last_frame())? / snapshot.exact_margin()?)
    }),
    ("exactVariance", brief, |snapshot| snapshot.last_terms().map(sum)),
    ("tallestShare", percent, |snapshot| snapshot.last_terms().map(|terms| largest(terms) / sum(terms))),
    ("lastFiveShare", percent, |snapshot| {
        snapshot.last_terms().map(|terms| sum(&terms[terms.len().saturating_sub(5)..]) / sum(terms))
    }),
];
