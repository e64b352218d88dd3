//! Contours of values on a grid of two settings.

use chart::{Chart, Pen, Point, TextStyle, contour};
use numbers::Extent;
use numbers::text::plain;
use serde::{Deserialize, Serialize};

/// The falls in log-likelihood that get a contour. With two parameters, a fall of 3 bounds a 95% confidence region.
const DROPS: [f64; 7] = [3.0, 10.0, 30.0, 100.0, 300.0, 1000.0, 10_000.0];

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Surface {
    /// The grid's horizontal and vertical positions.
    pub nodes: [Vec<f64>; 2],
    /// The values, a row at a time. NaN marks a value that is not known.
    pub heights: Vec<f64>,
}

impl Surface {
    fn extent(&self) -> Extent {
        Extent::of(self.heights.iter().copied())
    }

    /// Draws the contours of a log-likelihood, each labelled with its fall from the highest value.
    pub fn draw_drops(&self, chart: &mut Chart, pen: Pen, is_labelled: bool) {
        let top = self.extent().high;
        // The root of the fall grows linearly with the distance from a peak, so it interpolates well.
        let depth = |height: f64| (top - height).clamp(0.0, 1e6).sqrt();
        self.draw(
            chart,
            (pen, is_labelled),
            &depth,
            DROPS.map(|drop| (drop.sqrt(), format!("−{}", plain(drop)))).into(),
        );
    }

    /// Draws contours at round values.
    pub fn draw_levels(&self, chart: &mut Chart, pen: Pen, is_labelled: bool) {
        self.draw(
            chart,
            (pen, is_labelled),
            &|height| height,
            chart::Axis::linear(self.extent().padded(0.0), "").ticks(9),
        );
    }

    fn draw(
        &self,
        chart: &mut Chart,
        (pen, is_labelled): (Pen, bool),
        scale: &dyn Fn(f64) -> f64,
        levels: Vec<(f64, String)>,
    ) {
        let ([across, up], mut labels) = (&self.nodes, Vec::<Point>::new());
        for (level, text) in levels {
            let value = |column: usize, row: usize| scale(self.heights[row * across.len() + column]);
            let place = |column: usize, row: usize| chart.place((across[column], up[row]));
            let mut segments = contour([across.len(), up.len()], level, value, place);
            segments
                .retain(|segment| segment.len() == 2 && segment.iter().all(|&end| chart.area.contains(end)));
            // A label goes at the highest point of its contour that is clear of the edges and of other labels.
            let is_free = |&(x, y): &Point| {
                [(x - 24.0, y - 10.0), (x + 24.0, y + 10.0)].iter().all(|&corner| chart.area.contains(corner))
                    && labels.iter().all(|other| (other.0 - x).abs() > 44.0 || (other.1 - y).abs() > 16.0)
            };
            let label =
                segments.iter().map(|segment| segment[0]).filter(is_free).min_by(|a, b| a.1.total_cmp(&b.1));
            chart.display.lines(segments, pen);
            if let Some(at) = label.filter(|_| is_labelled) {
                chart.display.label(at, &text, TextStyle::small(chart.theme.muted).centred());
                labels.push(at);
            }
        }
    }
}
