//! Everything that a picture is drawn from: a run, a moment in it, and how to show it.

use super::Options;
use super::draw::{Axis, Chart, Colour, Theme};
use crate::Phase;
use crate::film::{ExactFrame, Extent, Footage, Frame, Opening, Schedule, families_of, family_of};
use crate::scene::Problem;
use crate::study::Outcome;
use crate::study::resampling::SchemeComparison;
use std::ops::Range;

/// The playhead counts phases, so frame f is moved at 3f, weighted at 3f + 1 and resampled at 3f + 2.
pub const PHASES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub frame: usize,
    pub phase: Phase,
    /// How much of the phase has played, up to 1.
    pub progress: f64,
}

impl Moment {
    /// The playhead is held within the frames that there are.
    pub fn at(playhead: f64, frames: usize) -> Self {
        let playhead = playhead.clamp(0.0, (PHASES * frames.max(1) - 1) as f64);
        let index = playhead.ceil() as usize;
        let phase = [Phase::Moved, Phase::Weighted, Phase::Resampled][index % PHASES];
        Self { frame: index / PHASES, phase, progress: 1.0 - (index as f64 - playhead) }
    }

    /// How far `phase` of this frame has come, eased, from 0 before it to 1 after.
    pub fn through(self, phase: Phase) -> f64 {
        match (self.phase as u8).cmp(&(phase as u8)) {
            std::cmp::Ordering::Less => 0.0,
            std::cmp::Ordering::Equal => self.progress * self.progress * (3.0 - 2.0 * self.progress),
            std::cmp::Ordering::Greater => 1.0,
        }
    }

    /// How many frames have been weighted.
    pub fn weighted_frames(self) -> usize {
        self.frame + usize::from(self.phase != Phase::Moved)
    }
}

/// Something that the pointer can choose or drag.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Particle {
        frame: usize,
        slot: usize,
    },
    /// With no sensor, the two numbers of the step move together, as a point in the plane.
    Observation {
        step: usize,
        sensor: Option<usize>,
    },
    Weight(usize),
    /// The bar of v_{p,n} at a frame.
    Bar(usize),
    /// Where the indicator steps up.
    Threshold,
    /// One of SMC²'s particles, as it ends the step at a frame.
    Theta {
        frame: usize,
        slot: usize,
    },
}

/// One run, as far as it has been computed.
#[derive(Clone, Copy)]
pub struct Take<'a> {
    pub problem: &'a Problem,
    pub film: &'a Footage,
    pub answers: &'a Footage,
    /// PMMH's exact chain, the chosen θ-particle's filter, or the filter with level 0 alone.
    pub companion: Option<&'a Footage>,
}

impl<'a> Take<'a> {
    pub fn exact(self) -> &'a [ExactFrame] {
        self.answers.exact.as_deref().unwrap_or_default()
    }

    pub fn first_frames(self, count: usize) -> &'a [Frame] {
        &self.film.frames[..count.min(self.film.frames.len())]
    }

    /// Whether the two models' states can share an axis.
    pub fn has_same_state(self, other: Self) -> bool {
        self.problem.scene.model.name() == other.problem.scene.model.name()
    }

    pub fn coarse_mean(self, frame: usize) -> Option<f64> {
        *self.companion?.coarse_means.get(frame)?
    }

    pub fn eve_count(self) -> usize {
        self.film.frames.first().map_or(1, |frame| frame.count)
    }

    pub fn eve_colour(self, theme: &Theme, eve: u32) -> Colour {
        theme.family(family_of(eve, self.eve_count()))
    }

    /// Says so where a colour stands for more than one Eve.
    pub fn colour_key(self) -> String {
        let families = families_of(self.eve_count());
        if families == self.eve_count() {
            "coloured by Eve".to_owned()
        } else {
            format!("coloured by Eve, in {families} groups")
        }
    }

    /// The estimate of the first component less the exact mean, at each of the first `count` frames.
    pub fn errors(self, count: usize) -> impl Iterator<Item = f64> + 'a {
        self.first_frames(count)
            .iter()
            .zip(self.exact())
            .map(|(frame, exact)| frame.mean[0] - exact.moments.mean[0])
    }
}

#[derive(Clone, Copy)]
pub struct Shot<'a> {
    pub take: Take<'a>,
    /// The run that this one is compared with, and whether this one is the pinned one of the two.
    pub other: Option<Take<'a>>,
    pub is_pinned: bool,
    pub playhead: f64,
    pub options: &'a Options,
    /// The axes to draw on, which may be held from an earlier run.
    pub axes: &'a Opening,
    pub selected: Option<Target>,
    pub schemes: Option<&'a SchemeComparison>,
    pub outcomes: &'a [&'a Outcome],
}

impl<'a> Shot<'a> {
    pub fn moment(&self) -> Moment {
        Moment::at(self.playhead, self.take.film.frame_count())
    }

    pub fn frame(&self) -> Option<&'a Frame> {
        self.take.film.frames.get(self.moment().frame)
    }

    pub fn exact_now(&self) -> Option<&'a ExactFrame> {
        self.take.exact().get(self.moment().frame)
    }

    pub fn schedule(&self) -> Schedule {
        Schedule::new(self.take.problem.steps())
    }

    /// The same moment of the run that this one is compared with.
    pub fn of_other(&self) -> Option<Self> {
        let take = self.other?;
        let own_axes = take.film.opening.as_ref().filter(|_| !take.has_same_state(self.take));
        Some(Self {
            take,
            axes: own_axes.unwrap_or(self.axes),
            other: Some(self.take),
            is_pinned: !self.is_pinned,
            selected: None,
            ..*self
        })
    }

    /// The pinned run, if there is one, and then the current run.
    pub fn each_run(&self) -> impl Iterator<Item = Self> {
        self.of_other().into_iter().chain([*self])
    }

    pub fn colour(&self, theme: &Theme) -> Colour {
        if self.is_pinned { theme.pinned } else { theme.estimate }
    }

    /// Says which run a panel shows, when there are two.
    pub fn title(&self, title: &str) -> String {
        match (self.other, self.is_pinned) {
            (None, _) => title.to_owned(),
            (_, true) => format!("Pinned · {title}"),
            (_, false) => format!("Current · {title}"),
        }
    }

    /// The frames on the time axis: all of them, or the page that the playhead is on.
    pub fn window(&self) -> Range<usize> {
        let (frames, size) = (self.schedule().frames(), self.options.window);
        if size == 0 || size + 1 >= frames {
            return 0..frames;
        }
        // Pages overlap by a frame, so that a move always starts in view.
        let start = (self.moment().frame.saturating_sub(1) / size * size).min(frames - size - 1);
        start..start + size + 1
    }

    /// The frames on the time axis that have been weighted.
    pub fn past(&self) -> Range<usize> {
        self.window().start
            ..self.moment().weighted_frames().min(self.take.film.frame_count()).max(self.window().start)
    }

    pub fn time_of(&self, frame: usize) -> f64 {
        self.schedule().step_of(frame) as f64
    }

    /// The points (time, value) over the frames that have been weighted. A missing value leaves a gap.
    pub fn series(&self, value: impl Fn(usize) -> Option<f64>) -> Vec<(f64, f64)> {
        self.past().map(|frame| (self.time_of(frame), value(frame).unwrap_or(f64::NAN))).collect()
    }

    pub fn time_axis(&self) -> Axis {
        let (window, stride) = (self.window(), self.schedule().stride as f64);
        let (first, last) = (self.time_of(window.start), self.time_of(window.end - 1));
        // The room on the right is for the last step's likelihood curve and its children.
        let extent = Extent::new(
            first - (0.5 * stride).max(0.032 * (last - first)),
            last + (1.1 * stride).max(0.035 * (last - first)),
        );
        let axis = Axis::whole_numbers(extent, "time t").ticks_within(Extent::new(first, last));
        match &self.take.problem.data.labels {
            Some(labels) => axis.named_by(labels.clone()),
            None => axis,
        }
    }

    /// The weighted frame nearest the pointer, on a chart with the time axis.
    pub fn hovered_frame(&self, chart: &Chart) -> Option<usize> {
        let frame = (chart.pointer_value()?.0 / self.schedule().stride as f64).round().max(0.0) as usize;
        self.past().contains(&frame).then_some(frame)
    }

    /// "t = 12", with the step's label if it has one.
    pub fn step_name(&self, step: usize) -> String {
        match self.take.problem.data.labels.as_ref().and_then(|labels| labels.get(step)) {
            Some(label) => format!("t = {step} ({})", crate::text::excerpt(label)),
            None => format!("t = {step}"),
        }
    }

    pub fn frame_name(&self, frame: usize) -> String {
        self.step_name(self.schedule().step_of(frame))
    }

    /// The chosen particle's slot, if it belongs to the frame at the playhead.
    pub fn selected_slot(&self) -> Option<usize> {
        match self.selected? {
            Target::Particle { frame, slot }
                if frame == self.moment().frame && slot < self.frame()?.particles.len() =>
            {
                Some(slot)
            }
            _ => None,
        }
    }
}
