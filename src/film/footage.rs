//! What has arrived from one job.

use super::{Chunk, ExactFrame, Frame, Opening, PairsFrame, SignedFrame};
use crate::Stopped;
use crate::exact::Terms;
use crate::study::Outcome;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Footage {
    pub opening: Option<Opening>,
    pub frames: Vec<Frame>,
    pub signed: Vec<SignedFrame>,
    pub pairs: Vec<PairsFrame>,
    pub stopped: Option<Stopped>,
    /// `None` until it is known, and empty if there is no exact filter.
    pub exact: Option<Vec<ExactFrame>>,
    /// By frame.
    pub terms: BTreeMap<usize, Terms>,
    /// The exact log E[(Z^N)²] at each step, if it was asked for and is known.
    pub log_second_moments: Vec<f64>,
    /// By trial.
    pub outcomes: BTreeMap<usize, Outcome>,
    pub is_finished: bool,
}

impl Footage {
    pub fn receive(&mut self, encoded: &[u8]) -> Result<(), postcard::Error> {
        for chunk in postcard::from_bytes::<Vec<Chunk>>(encoded)? {
            match chunk {
                Chunk::Opening(opening) => self.opening = Some(opening),
                Chunk::Frame(frame) => self.frames.push(*frame),
                Chunk::Signed(frame) => self.signed.push(*frame),
                Chunk::Pairs(frame) => self.pairs.push(frame),
                Chunk::SecondMoments(logs) => self.log_second_moments = logs,
                Chunk::Stopped(stopped) => self.stopped = Some(stopped),
                Chunk::Exact(frames) => self.exact = Some(frames),
                Chunk::Terms { frame, terms } => _ = self.terms.insert(frame, terms),
                Chunk::Trial { index, outcome } => _ = self.outcomes.insert(index, outcome),
                Chunk::Finished => self.is_finished = true,
            }
        }
        Ok(())
    }

    pub fn frame_count(&self) -> usize {
        self.frames.len().max(self.signed.len()).max(self.pairs.len())
    }
}
