//! The kinds of mark from which a picture is built up. A view may declare more of its own.

use super::Snapshot;

#[derive(Clone, Copy)]
pub struct Layer {
    pub name: &'static str,
    pub title: &'static str,
    /// Whether it shows where a stage does not list its layers.
    pub is_usual: bool,
    /// Whether this run has anything for it to show.
    pub applies: fn(&Snapshot) -> bool,
}

impl Layer {
    pub const fn new(name: &'static str, title: &'static str) -> Self {
        Self { name, title, is_usual: true, applies: |_| true }
    }
}

impl PartialEq for Layer {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

pub const OBSERVATIONS: Layer = Layer {
    applies: |&Snapshot { problem, .. }| {
        problem.description.observes_state || !problem.description.stations.is_empty()
    },
    ..Layer::new("observations", "Observations")
};
pub const TRUTH: Layer =
    Layer { applies: |snapshot| snapshot.problem.data.truth.is_some(), ..Layer::new("truth", "True state") };
pub const PARTICLES: Layer = Layer::new("particles", "Particles");
pub const LINES: Layer = Layer::new("lines", "Lines to parents");
pub const LIKELIHOOD: Layer = Layer::new("likelihood", "Likelihood");
pub const ESTIMATE: Layer = Layer::new("estimate", "Estimate");
pub const EXACT: Layer =
    Layer { applies: |snapshot| !snapshot.lacks_exact(), ..Layer::new("exact", "Exact answer") };
/// One family soon takes over, and its colour would then say nothing.
pub const EVES: Layer = Layer { is_usual: false, ..Layer::new("eves", "Colour by Eve") };
