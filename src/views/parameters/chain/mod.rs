//! A Markov chain on the parameters: PMMH beside a chain with the exact likelihood, or particle Gibbs beside PMMH.

pub mod panels;
mod report;
mod speed;
mod state;
mod view;

pub use view::open;

use super::snapshot::{LearningSnapshot, VisitedValues};
use crate::display::extends;
use crate::jobs::Track;
use crate::runs::chain::{ChainFrame, ChainRecording, pooled};
use chart::{Pen, Theme};
use engine::inference::pmmh::PmmhSettings;
use numbers::Extent;

impl VisitedValues for ChainRecording {
    fn extent(&self, unknown: usize) -> Extent {
        Extent::of(self.chain.get(unknown).into_iter().flatten().copied())
    }

    fn required_values(&self, unknown: usize) -> Vec<f64> {
        self.frames.first().map(|frame| frame.latest.from.values[unknown]).into_iter().collect()
    }
}

pub struct ChainSnapshot<'a> {
    base: LearningSnapshot<'a>,
    /// The PMMH settings. With particle Gibbs, they belong to the comparison chain.
    settings: &'a PmmhSettings,
    is_gibbs: bool,
    recording: &'a ChainRecording,
    /// The recordings of all the chains that are pooled. `recording` is the first.
    chains: Vec<&'a ChainRecording>,
    /// The comparison chain, and whether it is drawn.
    other: Option<&'a ChainRecording>,
    shows_other: bool,
    exact_state: Option<&'a Track>,
}

extends!(ChainSnapshot: LearningSnapshot);

impl<'a> ChainSnapshot<'a> {
    fn names(&self) -> [&'static str; 2] {
        if self.is_gibbs { ["particle Gibbs", "PMMH"] } else { ["PMMH", "chain with exact Z"] }
    }

    fn pens(&self, theme: &Theme) -> [Pen; 2] {
        let other = if self.is_gibbs { theme.rival.faded(0.8) } else { theme.muted.faded(0.55) };
        [Pen::solid(theme.estimate, 1.6), Pen::solid(other, 1.0)]
    }

    fn chain_frame(&self) -> Option<&'a ChainFrame> {
        self.recording.frames.get(self.moment().frame)
    }

    fn iterations_done(&self) -> usize {
        self.recording.iterations_done(self.moment().position())
    }

    /// Returns one unknown's values so far in the chain and in the other chain, each from iteration `first`.
    fn chains_from(&self, first: usize, unknown: usize) -> [&'a [f64]; 2] {
        [Some(self.recording), self.other.filter(|_| self.shows_other)].map(|recording| {
            recording.map_or(&[][..], |recording| recording.values(unknown, first..self.iterations_done()))
        })
    }

    /// Returns the values of all the chains so far, from iteration `first`.
    fn pooled_from(&self, first: usize, unknown: usize) -> Vec<f64> {
        pooled(&self.chains, unknown, first..self.iterations_done())
    }

    fn is_burning_in(&self) -> bool {
        self.burn_in() > 0 && self.iterations_done() <= self.burn_in()
    }

    /// Returns both chains after the burn-in, or the burn-in itself while it is still running.
    fn usable_chains(&self, unknown: usize) -> [&'a [f64]; 2] {
        self.chains_from(if self.is_burning_in() { 0 } else { self.burn_in() }, unknown)
    }

    fn burn_in(&self) -> usize {
        self.settings.burn_in
    }
}
