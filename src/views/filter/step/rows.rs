//! The rows of the picture, and the name and the pseudocode of each.

use super::PSEUDOCODE;
use crate::filter_run::FilterSnapshot;
use crate::views::filter::pseudocode::lines_of;
use chart::{Chart, Pen, Rect, Sheet, Type, blend};
use engine::Phase;

const NAMES: [(Phase, &str); 3] =
    [(Phase::Moved, "Move"), (Phase::Weighted, "Weight"), (Phase::Resampled, "Resample")];
const WITH_CODE: f64 = 178.0;
const WITH_NAMES: f64 = 92.0;
const NARROW: f64 = 74.0;
const MARGIN: f64 = 12.0;
const LINE: f64 = 16.0;

/// Heights on the sheet.
pub struct Rows {
    pub before: f64,
    pub moved: f64,
    /// The curves stand on the second.
    pub curves: [f64; 2],
    pub weighted: f64,
    pub resampled: f64,
    /// How far a row's dots may stray above it or below.
    pub depth: f64,
}

/// The room on the left for the words.
pub fn gutter(snapshot: &FilterSnapshot, sheet: &Sheet) -> f64 {
    match sheet.width {
        540.0.. if snapshot.shows(PSEUDOCODE) && sheet.height > 260.0 => WITH_CODE,
        420.0.. => WITH_NAMES,
        _ => NARROW,
    }
}

/// With no room for all the pseudocode, the line that is running goes over the rows.
fn has_code_above(snapshot: &FilterSnapshot, area: Rect) -> bool {
    snapshot.shows(PSEUDOCODE) && area.left != WITH_CODE
}

impl Rows {
    pub fn within(snapshot: &FilterSnapshot, area: Rect) -> Self {
        let top = area.top + if has_code_above(snapshot, area) { LINE } else { 0.0 };
        let down = |share| blend(top, area.bottom, share);
        Self {
            before: down(0.055),
            moved: down(0.215),
            curves: [down(0.3), down(0.645)],
            weighted: down(0.73),
            resampled: down(0.905),
            depth: 0.04 * area.height(),
        }
    }

    pub fn draw(&self, snapshot: &FilterSnapshot, chart: &mut Chart) {
        let (theme, area, now) = (chart.theme, chart.area, snapshot.moment().phase);
        if let Some(line) =
            lines_of(snapshot, now).iter().rfind(|line| line.is_lit && has_code_above(snapshot, area))
        {
            chart.sheet.text(
                (MARGIN, area.top + 3.0),
                &line.text,
                Type::small(theme.for_words(theme.estimate)),
            );
        }
        let name_style = Type::small(theme.muted).sized(if area.left == NARROW { 12.0 } else { 14.5 });
        let is_first = snapshot.frame().is_some_and(|frame| frame.step == 0);
        chart.sheet.text((MARGIN, self.before), "Before", name_style);
        if is_first {
            let style = Type::small(theme.muted).centred();
            chart.sheet.text((area.centre().0, self.before), "nothing yet: this is the first step", style);
        }
        // From the bottom up, so that a long block pushes up the one above it.
        let mut floor = chart.sheet.height - 12.0;
        for ((phase, name), row) in NAMES.into_iter().zip([self.moved, self.weighted, self.resampled]).rev() {
            chart.trace(&[(area.left, row), (area.right, row)], Pen::solid(theme.grid, 1.0));
            let mut code = Vec::new();
            for line in lines_of(snapshot, phase).iter().filter(|_| area.left == WITH_CODE) {
                let style = Type::small(if line.is_lit { theme.ink } else { theme.muted });
                code.extend(
                    chart
                        .sheet
                        .wrapped(&line.text, WITH_CODE - 24.0, style)
                        .into_iter()
                        .map(|text| (text, style)),
                );
            }
            let height = LINE * code.len() as f64;
            let top = (row - 0.25 * height).min(floor - height);
            floor = top - 25.0;
            if phase == now {
                let (from, to) = (top - 12.0, top + height + 11.0);
                chart.sheet.rect((2.0, from), (area.left - 2.0, to), theme.estimate.faded(0.11));
                chart.sheet.rect((2.0, from), (5.0, to), theme.estimate);
            }
            let style =
                if phase == now { Type { colour: theme.ink, ..name_style.bold() } } else { name_style };
            chart.sheet.text((MARGIN, top), name, style);
            for (rank, (text, style)) in code.iter().enumerate() {
                chart.sheet.text((MARGIN, top + 1.0 + LINE * (rank + 1) as f64), text, *style);
            }
        }
    }
}
