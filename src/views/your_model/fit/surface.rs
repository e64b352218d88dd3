//! The log-likelihood over the plane of two unknowns, or along a single one, with the others at their estimates.

use crate::display::Surface;
use crate::jobs::{Clock, Message, Task, Work};
use crate::runs::fit::{FitResults, fit_of};
use chart::Axis;
use engine::fitting::If2Settings;
use engine::fitting::exact::ExactLikelihood;
use numbers::Extent;
use scene::Problem;
use serde::{Deserialize, Serialize};
use std::iter::once_with;

/// The numbers of nodes on each side that are tried for an exact surface, and the number for an estimated one.
const EXACT_SIDES: [usize; 2] = [41, 21];
const ESTIMATED_SIDE: usize = 15;

/// The range of one unknown in the picture of the searches.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Span {
    pub unknown: usize,
    extent: Extent,
    is_log: bool,
}

impl Span {
    /// Covers these values. A positive parameter that varies more than tenfold gets a log axis.
    pub fn covering(results: &FitResults, unknown: usize, values: Extent) -> Self {
        let range = results.recorded.fit.parameters[unknown].range;
        let is_log = range.low >= 0.0
            && range.high.is_infinite()
            && values.low > 0.0
            && values.high > 10.0 * values.low;
        let extent = match is_log {
            true => Extent::new(values.low.ln(), values.high.ln()).padded(0.18),
            false => values.padded(0.18).intersection(range.padded(1e-3)),
        };
        Self { unknown, extent, is_log }
    }

    /// Covers the paths of all the searches so far.
    pub fn of_searches(results: &FitResults, unknown: usize) -> Self {
        let means = results.searches().flat_map(|search| &search.frames).map(|frame| frame.mean[unknown]);
        Self::covering(results, unknown, Extent::of(means))
    }

    fn value(self, place: f64) -> f64 {
        if self.is_log { place.exp() } else { place }
    }

    pub fn axis(self, label: &str) -> Axis {
        let extent = Extent::new(self.value(self.extent.low), self.value(self.extent.high));
        (if self.is_log { Axis::log } else { Axis::linear })(extent, label)
    }

    /// Returns nodes that are closest together at `centre`, where the peak is.
    fn nodes(self, centre: f64, count: usize) -> Vec<f64> {
        let (centre, unit) = (if self.is_log { centre.ln() } else { centre }, 0.08 * self.extent.span());
        let [low, high] = [self.extent.low, self.extent.high].map(|end| ((end - centre) / unit).asinh());
        let node = |index: usize| {
            centre + unit * Extent::new(low, high).at(index as f64 / (count - 1) as f64).sinh()
        };
        (0..count).map(|index| self.value(node(index))).collect()
    }
}

#[derive(Serialize, Deserialize)]
pub struct LikelihoodSurface {
    /// With a single unknown, this has one row.
    pub surface: Surface,
    pub is_exact: bool,
}

#[derive(Serialize, Deserialize)]
pub struct RecordSurface {
    pub estimate: Vec<f64>,
    pub across: Span,
    pub up: Option<Span>,
}

impl RecordSurface {
    /// Returns `None` if `log_likelihood` does.
    fn evaluate(
        &self,
        side: usize,
        log_likelihood: &mut dyn FnMut(&[f64]) -> Option<f64>,
    ) -> Option<Surface> {
        let nodes_of = |span: Span, count: usize| span.nodes(self.estimate[span.unknown], count);
        let nodes = match self.up {
            Some(up) => [nodes_of(self.across, side), nodes_of(up, side)],
            None => [nodes_of(self.across, 3 * side), vec![0.0]],
        };
        let height = |(&x, &y): (&f64, &f64)| {
            let mut values = self.estimate.clone();
            values[self.across.unknown] = x;
            self.up.into_iter().for_each(|up| values[up.unknown] = y);
            log_likelihood(&values)
        };
        let cells = nodes[1].iter().flat_map(|y| nodes[0].iter().map(move |x| (x, y)));
        let heights = cells.map(height).collect::<Option<_>>()?;
        Some(Surface { nodes, heights })
    }
}

impl Task for RecordSurface {
    const NAME: &str = "likelihood-surface";
    type Settings = If2Settings;
    type Recording = Vec<LikelihoodSurface>;

    fn start(self, problem: Problem, settings: If2Settings, _: Clock) -> Work<LikelihoodSurface> {
        Box::new(once_with(move || {
            let fit = fit_of(&problem, &settings);
            let exact = EXACT_SIDES.into_iter().filter(|_| problem.scene.exact).find_map(|side| {
                let count = side * if self.up.is_some() { side } else { 3 };
                let mut exact = ExactLikelihood::new(&fit, &self.estimate, 2 * count).ok()?;
                self.evaluate(side, &mut |values| exact.at(values))
            });
            // Every filter uses the same random numbers, which makes the estimated contours a little smoother.
            let estimate = || {
                self.evaluate(ESTIMATED_SIDE, &mut |values| {
                    Some(fit.rough_log_likelihood(values, &mut problem.stream(0)))
                })
            };
            Some(Message::Piece(LikelihoodSurface {
                is_exact: exact.is_some(),
                surface: exact.or_else(estimate)?,
            }))
        }))
    }
}
