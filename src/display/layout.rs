//! Panels, and where they go on a grid.

use serde::Serialize;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Panel {
    pub name: &'static str,
    /// What it shows, for those who cannot see it.
    pub summary: &'static str,
}

/// Declares the panels that are drawn from one kind of snapshot: a constant for each, and `draw_panel`.
macro_rules! panels {
    ($snapshot:ident: $($constant:ident = $name:literal, $draw:expr, $summary:literal;)+) => {
        $(pub const $constant: $crate::display::Panel = $crate::display::Panel { name: $name, summary: $summary };)+

        /// Does nothing if the panel is not one of these.
        pub fn draw_panel(name: &str, snapshot: &$snapshot, sheet: &mut chart::Sheet) {
            match name {
                $($name => $draw(snapshot, sheet),)+
                _ => {}
            }
        }
    };
}
pub(crate) use panels;

#[derive(Clone, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Layout {
    /// Relative sizes.
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
    pub panels: Vec<Cell>,
    /// Where the tables go.
    pub notes: Area,
}

#[derive(Clone, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Area {
    pub column: usize,
    pub rows: Range<usize>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Cell {
    pub panel: Panel,
    pub area: Area,
    pub is_pinned: bool,
    #[serde(skip)]
    pub shares_axis: bool,
}

impl Layout {
    pub fn new(
        columns: &[f64],
        rows: &[f64],
        notes: (usize, Range<usize>),
        panels: impl IntoIterator<Item = (Panel, usize, Range<usize>)>,
    ) -> Self {
        let cell = |(panel, column, rows)| Cell {
            panel,
            area: Area { column, rows },
            is_pinned: false,
            shares_axis: false,
        };
        Self {
            columns: columns.to_vec(),
            rows: rows.to_vec(),
            panels: panels.into_iter().map(cell).collect(),
            notes: Area { column: notes.0, rows: notes.1 },
        }
    }

    /// These panels leave the labelling of their horizontal axis to the one below.
    pub fn sharing_axis(mut self, panels: Range<usize>) -> Self {
        self.panels[panels].iter_mut().for_each(|cell| cell.shares_axis = true);
        self
    }

    /// One large picture over its strips, with a side picture over the tables.
    pub fn standard(main: Panel, side: Panel, strips: &[Panel], side_width: f64, rows: &[f64]) -> Self {
        let below = (1..).zip(strips).map(|(row, &strip)| (strip, 0, row..row + 1));
        let panels = [(main, 0, 0..1), (side, 1, 0..1)].into_iter().chain(below);
        Self::new(&[3.0, side_width], rows, (1, 1..rows.len()), panels).sharing_axis(2..strips.len() + 1)
    }

    /// The pinned run's picture over the current one's, and strips that show both.
    pub fn comparison(main: Panel, strip: Panel, corner: Panel) -> Self {
        let panels = [(main, 0, 0..1), (main, 0, 1..3), (strip, 0, 3..4), (corner, 1, 2..4)];
        let mut layout = Self::new(&[2.15, 1.0], &[2.1, 1.2, 0.9, 1.0], (1, 0..2), panels);
        layout.panels[0].is_pinned = true;
        layout
    }

    /// Four pictures of one size, and the tables beside them.
    pub fn quartered([a, b, c, d]: [Panel; 4]) -> Self {
        Self::new(
            &[1.0, 1.0, 0.78],
            &[1.0, 1.0],
            (2, 0..2),
            [(a, 0, 0..1), (b, 1, 0..1), (c, 0, 1..2), (d, 1, 1..2)],
        )
    }

    /// Pictures one over another, and the tables beside them.
    pub fn stacked(panels: &[Panel], rows: &[f64]) -> Self {
        let cells = (0..).zip(panels).map(|(row, &panel)| (panel, 0, row..row + 1));
        Self::new(&[3.0, 1.25], rows, (1, 0..rows.len()), cells)
    }
}
