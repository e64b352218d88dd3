//! The Parameters view's pictures.

pub mod chain;
pub mod cloud;
pub mod inner;
pub mod marginal;
mod plane;
pub mod profile;

use crate::film::{ChainFrame, CloudFrame, Extent};
use crate::inference::Unknown;
use crate::numeric::quantiles;
use crate::plot::Shot;
use crate::plot::draw::Axis;

impl<'a> Shot<'a> {
    pub fn unknowns(&self) -> &'a [Unknown] {
        self.take.problem.scene.method.inference().map_or(&[], |(_, unknowns)| unknowns)
    }

    /// The unknown on axis 0 or 1.
    pub fn unknown_on(&self, axis: usize) -> usize {
        self.options.axes(self.unknowns().len())[axis]
    }

    pub fn unknown_label(&self, unknown: usize) -> &'a str {
        self.take.problem.scene.model.parameter(&self.unknowns()[unknown].name).label
    }

    /// The last word of its label.
    pub fn unknown_symbol(&self, unknown: usize) -> &'a str {
        let label = self.unknown_label(unknown);
        label
            .rsplit_once(' ')
            .map(|(_, symbol)| symbol)
            .filter(|symbol| symbol.contains('{') || symbol.chars().count() == 1)
            .unwrap_or(label)
    }

    pub fn chain_frame(&self) -> Option<&'a ChainFrame> {
        self.take.film.moves.get(self.moment().frame)
    }

    pub fn cloud_frame(&self) -> Option<&'a CloudFrame> {
        self.take.film.clouds.get(self.moment().frame)
    }

    /// The iterations that have been decided.
    pub fn iterations_done(&self) -> usize {
        self.chain_frame()
            .map_or(0, |frame| frame.iteration - usize::from(self.moment().phase != crate::Phase::Resampled))
    }

    /// One unknown's values so far in PMMH's chain and in the exact one, each from iteration `first`.
    pub fn chains_from(&self, first: usize, unknown: usize) -> [&'a [f64]; 2] {
        [Some(self.take.film), self.take.companion].map(|footage| {
            let chain = footage.and_then(|footage| footage.chain.get(unknown)).map_or(&[][..], Vec::as_slice);
            chain.get(first..self.iterations_done().min(chain.len())).unwrap_or_default()
        })
    }

    pub fn burn_in(&self) -> usize {
        self.take.problem.scene.method.pmmh().map_or(0, |settings| settings.burn_in)
    }

    /// It holds the exact posterior, the start, and nearly all of the chain or the first cloud.
    fn parameter_axis(&self, unknown: usize) -> Axis {
        let (film, exact) = (self.take.film, self.take.answers.posterior.as_ref());
        let extent = match exact {
            Some(exact) => {
                let (marginal, peak) = (
                    exact.marginal(unknown),
                    Extent::of(exact.marginal(unknown).iter().map(|point| point.1)).high,
                );
                Extent::of(marginal.iter().filter(|point| point.1 > 0.002 * peak).map(|point| point.0))
            }
            None => Extent::of(film.chain.get(unknown).into_iter().flatten().copied()),
        };
        let start = film.moves.first().map(|frame| frame.latest.from.values[unknown]);
        let clouds = [film.clouds.first(), film.clouds.last()].into_iter().flatten();
        let spread = clouds.flat_map(|frame| {
            quantiles(
                &frame.weighted.iter().map(|theta| theta.values[unknown]).collect::<Vec<_>>(),
                [0.02, 0.98],
            )
        });
        Axis::linear(
            extent.including(start.into_iter().chain(spread)).padded(0.07),
            self.unknown_label(unknown),
        )
    }
}
