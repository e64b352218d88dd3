//! The Filter view's pictures of one run.

mod cloud;
mod density;
pub mod observations;
mod plane;
mod ridges;
mod slice;

use crate::display::panels;
use crate::filter_run::FilterSnapshot;

panels! {
    FilterSnapshot:
    CLOUD = "cloud", cloud::draw, "The particles over time, with the observations and the exact filter";
    PLANE = "plane", plane::draw, "The particles in the plane, with their trails";
    HEAT = "heat", density::draw_estimated, "The particles' density over time, as a heat map";
    EXACT_HEAT = "exact-heat", density::draw_exact, "The exact filter's density over time, as a heat map";
    SLICE = "slice", slice::draw, "This step's weighted histogram over the exact density";
    OBSERVATIONS = "observations", observations::draw_strip, "The observations over time";
}
