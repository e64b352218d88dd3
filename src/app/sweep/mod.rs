//! Sweeps: a statistic against any setting, over many seeds. The statistics are those of [`crate::runs`].

mod contours;
mod controls;
mod design;
mod editing;
mod factor;
mod picture;

mod table;
mod tally;
mod view;

pub use controls::mark_sweepable;
pub use design::SweepDesign;
pub use editing::{SweepHistory, sweep_controls};
pub use table::Table;
pub use view::open;

use crate::display::{Setup, View};
use crate::runs::{Measure, TIME, WARNING};

fn measures_of(view: &dyn View) -> impl Iterator<Item = Measure> {
    view.measures().iter().copied().chain([WARNING, TIME])
}

impl Setup {
    fn unswept(&self) -> Self {
        let mut setup = self.clone();
        setup.options.sweep = None;
        setup
    }
}
