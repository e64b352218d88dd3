//! A filter's run at the playhead, with any run that it is compared with.

use crate::display::{Snapshot, extends, layer};
use crate::runs::filter::FilterResults;
use crate::runs::filter::{Frame, families_of, family_of};
use chart::{Colour, Handle, HandleAction, Theme};
use engine::model::{Proposal, ProposalMode};
use engine::reduction::Reduction;
use engine::run::FilterSettings;
use models::custom::{Custom, Role};
use std::rc::Rc;

/// The handle of a particle. Its place is a frame and a slot.
pub const PARTICLE: Handle = Handle::new("particle", HandleAction::Select);

#[derive(Clone, Copy)]
pub struct FilterSnapshot<'a> {
    pub base: Snapshot<'a>,
    pub settings: &'a FilterSettings,
    pub frames: &'a [Rc<Frame>],
    pub results: FilterResults<'a>,
    other: Option<(Snapshot<'a>, FilterResults<'a>)>,
}

extends!(FilterSnapshot: Snapshot);

impl<'a> FilterSnapshot<'a> {
    pub(super) fn new(
        (base, results): (Snapshot<'a>, FilterResults<'a>),
        other: Option<(Snapshot<'a>, FilterResults<'a>)>,
    ) -> Self {
        Self { base, settings: &results.recorded.settings, frames: results.frames(), results, other }
    }

    /// Returns whether the run was made elsewhere.
    pub fn is_recorded(&self) -> bool {
        self.problem.scene.recorded().is_some()
    }

    /// Returns the index by which the user knows a particle of a frame. A recorded run has its own order.
    pub fn given_index(&self, frame: usize, index: u32) -> u32 {
        self.problem.scene.given_index(self.schedule().step_of(frame), index as usize) as u32
    }

    /// Returns the label of an axis of particles. A recorded run is drawn sorted, or its lineages would cross.
    pub fn index_label(&self) -> &'static str {
        if self.is_recorded() { "particles, sorted by parent" } else { "particle index" }
    }

    /// Describes what the filter's proposal does when it moves the particles to a step.
    pub fn proposal_mode(&self, step: usize) -> ProposalMode {
        match self.settings.reduction {
            Reduction::RaoBlackwell => ProposalMode { guides: true, looks_ahead: false },
            Reduction::Twisted(_) => ProposalMode { guides: true, looks_ahead: step > 0 },
            _ => self
                .problem
                .model
                .proposal_mode(self.settings.proposal, self.problem.data.observations.step(step)),
        }
    }

    /// Returns whether the filter looks ahead at any step.
    pub fn ever_looks_ahead(&self) -> bool {
        let is_typed = |custom: &Custom| {
            self.settings.proposal == Proposal::Typed && custom.program.has(Role::LookAhead)
        };
        if let Some(recorded) = self.problem.scene.recorded() {
            return recorded.record.steps().iter().any(|step| step.resampling_weights.is_some());
        }
        self.settings.proposal == Proposal::FullyAdapted
            || matches!(self.settings.reduction, Reduction::Twisted(_))
            || self.problem.scene.model.custom().is_some_and(is_typed)
    }

    /// Returns the name of log Z. A model without data has no marginal likelihood.
    pub fn log_z_name(&self) -> &'static str {
        if self.problem.description.has_data || !self.problem.scene.has_model() {
            "Log marginal likelihood"
        } else {
            "Log normalising constant"
        }
    }

    pub fn frame(&self) -> Option<&'a Frame> {
        self.frames.get(self.moment().frame).map(Rc::as_ref)
    }

    /// Returns the snapshot of the other run in a comparison, at the same moment.
    pub fn of_other(&self) -> Option<Self> {
        Some(Self::new(self.other?, Some((self.base, self.results))))
    }

    /// The pinned run, if there is one, and then the current run.
    pub fn each_run(&self) -> impl Iterator<Item = Self> + use<'a> {
        self.of_other().into_iter().chain([*self])
    }

    /// The chosen particle's slot, if it belongs to the frame at the playhead.
    pub fn selected_slot(&self) -> Option<usize> {
        let [frame, slot] = self.selected?.among(PARTICLE)?;
        (frame == self.moment().frame && slot < self.frame()?.particles.len()).then_some(slot)
    }

    pub fn first_frames(&self, count: usize) -> &'a [Rc<Frame>] {
        &self.frames[..count.min(self.frames.len())]
    }

    pub fn eve_count(&self) -> usize {
        self.frames.first().map_or(1, |frame| frame.count)
    }

    /// Returns an Eve's colour, or the run's colour if the layer of Eves is hidden.
    pub fn eve_colour(&self, theme: &Theme, eve: u32) -> Colour {
        if self.shows(layer::EVES) {
            theme.family(family_of(eve, self.eve_count()))
        } else {
            self.colour(theme)
        }
    }

    /// Returns the key's text, which says when one colour stands for several Eves.
    pub fn colour_key(&self) -> String {
        let families = families_of(self.eve_count());
        if families == self.eve_count() {
            "coloured by Eve".to_owned()
        } else {
            format!("coloured by Eve, in {families} groups")
        }
    }

    /// Returns the error of the first component's mean at each of the first `count` frames.
    pub fn errors(&self, count: usize) -> impl Iterator<Item = f64> + 'a {
        self.first_frames(count)
            .iter()
            .zip(self.exact())
            .map(|(frame, exact)| frame.mean[0] - exact.moments.mean[0])
    }
}
