//! The Filter view's pictures of one run.

mod bands;
pub mod cloud;
mod density;
mod gaussians;
mod plane;
mod points;
mod ridges;
mod slice;

pub use plane::ellipse;

use super::{ekf, step};
use crate::display::{layer, observations, panels};
use crate::filter_run::FilterSnapshot;

panels! {
    FilterSnapshot:
    CLOUD = "cloud", Wide "Over time", cloud::draw, "The particles over time, with the observations and the exact filter", &[layer::OBSERVATIONS, layer::TRUTH, layer::PARTICLES, cloud::LINES, layer::LIKELIHOOD, layer::ESTIMATE, layer::EXACT, ekf::LAYER, layer::EVES];
    STEP = "step", Large "One step", step::draw, "One step of the filter: the particles move, are weighted, and are resampled", step::LAYERS;
    PLANE = "plane", Large "The plane", plane::draw, "The particles in the plane, with their trails", &[layer::OBSERVATIONS, layer::TRUTH, layer::PARTICLES, layer::LINES, layer::ESTIMATE, layer::EXACT, ekf::LAYER, layer::EVES];
    GAUSSIANS = "gaussians", Large "Kalman particles", gaussians::draw, "Each particle as the Gaussian of its Kalman filter, with their mixture", &[layer::OBSERVATIONS, layer::TRUTH, layer::EXACT];
    POINTS = "points", Large "Sobol points", points::draw, "Random points beside the Sobol points that choose the parents and the moves";
    HEAT = "heat", Wide "Heat map", density::draw_estimated, "The particles' density over time, as a heat map", &[layer::TRUTH];
    EXACT_HEAT = "exact-heat", Wide "Exact heat map", density::draw_exact, "The exact filter's density over time, as a heat map", &[layer::TRUTH];
    SLICE = "slice", Side "Histogram", slice::draw, "This step's weighted histogram over the exact density", &[layer::EXACT, layer::EVES];
    OBSERVATIONS = "observations", Strip "Data", observations::draw_strip, "The observations over time";
}
