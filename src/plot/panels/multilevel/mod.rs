//! The multilevel filter: one step of it, the whole run, the beam, and its cost.

pub mod beam;
pub mod cost;
pub mod history;
pub mod measures;
pub mod particles;

use crate::film::SignedFrame;
use crate::plot::Shot;
use crate::plot::draw::Axis;

impl<'a> Shot<'a> {
    pub fn signed_frame(&self) -> Option<&'a SignedFrame> {
        self.take.film.signed.get(self.moment().frame)
    }
}

/// The state axis of one step's pictures.
fn window_axis(shot: &Shot, frame: &SignedFrame) -> Axis {
    let is_whole =
        shot.take.film.opening.as_ref().is_some_and(|opening| opening.upright_extent() == frame.window);
    let axis = super::cloud::state_axis(shot, 0);
    if is_whole { axis } else { Axis::linear(frame.window, axis.label + ", close up") }
}

/// What a level's particles are weighted by.
fn weight_name(level: usize) -> String {
    if level == 0 { "g^{0}".to_owned() } else { format!("g^{{{level}}} − g^{{{}}}", level - 1) }
}
