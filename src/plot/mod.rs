//! Turns frames into pictures.
//!
//! A panel draws a [`Shot`] onto a [`Sheet`], as a list of marks. [`render`] then puts the marks on any plotters
//! backend, so the canvas and an SVG file come from the same code.

pub mod draw;
mod options;
mod panels;
mod pedigree;
mod readings;
mod shot;

pub use draw::{Sheet, render};
pub use options::{Aspect, Focus, MOST_WEIGHTS, Options, Picture, Strip, TreeLayout};
pub use panels::Panel;
pub use shot::{Moment, PHASES, Shot, Take, Target};
