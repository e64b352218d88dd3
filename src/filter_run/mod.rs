//! What the views of a particle filter share: its snapshot, strips, captions and controls.

mod ancestor_tree;
mod captions;
mod compare;
mod controls;
mod particle;
mod recorded;
mod runs;
mod snapshot;
pub mod strips;
mod swarm;

pub use ancestor_tree::{AncestorTree, Node};
pub use captions::{caption, caption_with_eves};
pub use controls::{add_filter_controls, add_pin};
pub use particle::{Arithmetic, table as particle_table};
pub use runs::FilterRuns;
pub use snapshot::{FilterSnapshot, PARTICLE};
pub use swarm::{LABELLED, Placing, Pose, Swarm, number_column};

use crate::display::{PHASE_NAMES, Report};
use engine::run::FilterSettings;
use scene::{Method, Settings};

/// Returns whether the method is a particle filter. An SMC sampler does not count.
pub fn is_filter_of_data(method: &Method) -> bool {
    matches!(method, Method::Filter(_))
}

/// Returns whether the method is a particle filter, a recorded run of one, or an SMC sampler.
pub fn is_filter(method: &Method) -> bool {
    FilterSettings::of(method).is_some()
}

/// Says where the playhead is, and puts the comparison in place of the tables if there is one.
pub fn finish_report(snapshot: &FilterSnapshot, has_phases: bool, report: Option<Report>) -> Report {
    let mut report = Report::at(snapshot.moment_name(has_phases.then_some(PHASE_NAMES)), report);
    report.caption = snapshot.title(&report.caption);
    if let Some(gain) =
        snapshot.results.gain().filter(|_| snapshot.moment().frame + 1 == snapshot.schedule().frames())
    {
        report.caption = gain.sentence();
    }
    report.is_asked_for = snapshot.selected_slot().is_some();
    if let Some(comparison) = compare::table(snapshot).filter(|_| snapshot.selected_slot().is_none()) {
        report.tables = vec![comparison];
    }
    report
}
