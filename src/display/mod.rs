//! The interface between a view and the app: setups, commands, controls, layouts, snapshots and reports.

mod callout;
mod charts;
mod command;
mod contours;
mod controls;
mod draft;
mod former_names;
mod histogram;
pub mod layer;
mod layout;
pub mod matching;
mod moment;
pub mod observations;
mod options;
mod panel;
mod report;
mod setup;
mod snapshot;
mod stage;
mod sweep_plan;
mod view;

pub use crate::runs::Run;
pub use callout::{Anchor, Callout, Placement};
pub use charts::{
    column_width, draw_band, observed_name, state_axis, state_axis_over, stride_key, truth_pen,
};
pub use command::{Command, Edit, Field};
pub use contours::Surface;
pub use controls::{
    Choice, Control, Controls, EDITOR, FOCUS, Group, IMPORT, Input, ModelOffer, PARTICLES, RANGES, REDUCTION,
    SIMULATED, builtin_title, change_reduction, retargeted,
};
pub use draft::{Change, Draft, Edited, as_typed, choice, place, priors_value};
pub use histogram::{bins_to_merge, density_reach, heights, merged_densities, upright_curve};
pub use layer::Layer;
pub use layout::{Area, Cell, Layout};
pub use moment::{Moment, PHASE_NAMES, PHASES, Pace};
pub use options::{AnyViewOptions, Options, ViewOptions, optional, options_of};
pub use panel::{NUMBERS, Panel, SWEEP, Shape};
pub use report::{CodeLine, Report, Table, decimals_for, observed_value};
pub use setup::Setup;
pub use snapshot::{Snapshot, Viewpoint, WholeSeries};
pub use stage::{Stage, distinct};
pub use sweep_plan::{MAX_LINES, MAX_POINTS, Plan, Range};
pub use view::{Opened, Press, View, ViewEntry};
pub(crate) use {panel::panels, snapshot::extends};
