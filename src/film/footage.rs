//! What has arrived from one job.

use super::{
    ChainFrame, Chunk, CloudFrame, ExactFrame, Frame, Noise, Opening, PairsFrame, SignedFrame, Track,
};
use crate::Stopped;
use crate::exact::{Posterior, Terms};
use crate::study::Outcome;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Footage {
    pub opening: Option<Opening>,
    pub frames: Vec<Frame>,
    pub signed: Vec<SignedFrame>,
    /// By frame.
    pub coarse_means: Vec<Option<f64>>,
    pub pairs: Vec<PairsFrame>,
    pub moves: Vec<ChainFrame>,
    /// For each unknown, its value after each iteration.
    pub chain: Vec<Vec<f64>>,
    pub noise: Option<Noise>,
    pub clouds: Vec<CloudFrame>,
    /// With its log-likelihood estimate.
    pub replayed: Option<(Track, f64)>,
    pub posterior: Option<Posterior>,
    pub fitted: Option<Vec<(String, f64)>>,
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
                Chunk::CoarseMean(mean) => self.coarse_means.push(mean),
                Chunk::Pairs(frame) => self.pairs.push(frame),
                Chunk::SecondMoments(logs) => self.log_second_moments = logs,
                Chunk::State(values) => {
                    self.chain.resize(values.len(), Vec::new());
                    self.chain.iter_mut().zip(values).for_each(|(chain, value)| chain.push(value));
                }
                Chunk::Chain(frame) => self.moves.push(*frame),
                Chunk::Noise(noise) => self.noise = Some(noise),
                Chunk::Cloud(frame) => self.clouds.push(*frame),
                Chunk::Replayed(track, log_likelihood) => self.replayed = Some((track, log_likelihood)),
                Chunk::Posterior(posterior) => self.posterior = Some(*posterior),
                Chunk::Fitted(values) => self.fitted = Some(values),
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
        // A job makes frames of only one kind.
        self.frames.len() + self.signed.len() + self.pairs.len() + self.moves.len() + self.clouds.len()
    }
}
