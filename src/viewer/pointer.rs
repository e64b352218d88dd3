//! Pointing, choosing and dragging in the pictures.

use super::{Setup, Viewer};
use crate::SceneError;
use crate::film::Extent;
use crate::plot::draw::{Point, Rect};
use crate::plot::{Focus, Options, PHASES, Sheet, Target};
use crate::scene::Data;
use serde::Serialize;
use serde_json::json;

/// What is under the pointer.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Hover {
    pub tip: Option<String>,
    pub can_choose: bool,
    pub can_drag: bool,
}

#[derive(Clone, Copy)]
struct Grip {
    target: Target,
    area: Rect,
    extents: [Extent; 2],
}

#[derive(Default)]
pub struct Pointer {
    /// A panel, and a place in it.
    place: Option<(usize, Point)>,
    tip: Option<String>,
    over: Option<Grip>,
    held: Option<Grip>,
}

impl Pointer {
    pub fn within(&self, panel: usize) -> Option<Point> {
        self.place.filter(|&(own, _)| own == panel && self.held.is_none()).map(|(_, at)| at)
    }

    pub fn is_holding(&self) -> bool {
        self.held.is_some()
    }

    pub fn note(&mut self, panel: usize, sheet: &Sheet) {
        if self.within(panel).is_some() {
            self.tip.clone_from(&sheet.tip);
            self.over =
                sheet.target.zip(sheet.frame).map(|(target, (area, extents))| Grip { target, area, extents });
        }
    }
}

impl Viewer {
    /// Moves the pointer, and with it anything that it holds. The next drawing finds what it is over.
    pub fn point(&mut self, place: Option<(usize, Point)>) -> Result<(), SceneError> {
        self.pointer = Pointer { place, held: self.pointer.held, ..Pointer::default() };
        let (Some(Grip { target, area, extents }), Some((_, (x, y)))) = (self.pointer.held, place) else {
            return Ok(());
        };
        // Some way past the edge is allowed, for making an outlier.
        let value =
            |extent: Extent, share: f64| round_within(extent.at(share.clamp(-0.5, 1.5)), extent.span());
        let (x, y) = (
            value(extents[0], (x - area.left) / area.width()),
            value(extents[1], (area.bottom - y) / area.height()),
        );
        match target {
            Target::Observation { step, sensor: None } => self.set_observation(step, None, [x, y]),
            Target::Observation { step, sensor } => self.set_observation(step, sensor, [y, y]),
            Target::Weight(particle) => self.set_weight(particle, y),
            Target::Threshold => self.edit("variance.threshold", &json!(y)),
            Target::Particle { .. } | Target::Bar(_) | Target::Theta { .. } => Ok(()),
        }
    }

    pub fn hover(&self) -> Hover {
        let target = self.pointer.held.or(self.pointer.over).map(|grip| grip.target);
        let can_choose =
            matches!(target, Some(Target::Particle { .. } | Target::Bar(_) | Target::Theta { .. }));
        Hover { tip: self.pointer.tip.clone(), can_choose, can_drag: target.is_some() && !can_choose }
    }

    /// Takes hold of what is under the pointer. Returns where the playhead should pause, if it should.
    pub fn press(&mut self, playhead: f64) -> Result<Option<f64>, SceneError> {
        let target = self.pointer.over.map(|grip| grip.target);
        self.selected = target
            .filter(|&target| matches!(target, Target::Particle { .. }) && self.selected != Some(target));
        self.pointer.held = self.pointer.over.filter(|_| self.hover().can_drag);
        let now = playhead.ceil() as usize / PHASES;
        let Some(target) = target else { return Ok(None) };
        Ok(match target {
            Target::Particle { frame, .. } if frame != now && self.setup.view == super::View::Filter => {
                Some((PHASES * frame + 1) as f64)
            }
            Target::Bar(bar) => {
                let options = Options { bar: Some(bar), focus: Focus::Tree, ..self.setup.options.clone() };
                self.adopt(Setup { options, ..self.setup.clone() })?;
                Some(playhead.ceil())
            }
            Target::Theta { frame, slot } => {
                let replay = self
                    .with_shot(playhead, |shot, _| {
                        Some(shot.take.film.clouds.get(frame)?.settled.get(slot)?.recipe.clone())
                    })
                    .flatten();
                // While a newer scene is on its way, the particles on screen are not its own.
                let is_current = self.shown.as_ref().is_some_and(|reel| reel.setup.scene == self.setup.scene);
                self.adopt(Setup {
                    options: Options { replay: replay.filter(|_| is_current), ..self.setup.options.clone() },
                    ..self.setup.clone()
                })?;
                Some((PHASES * frame + 2) as f64)
            }
            Target::Weight(_) => Some((PHASES * now + 2) as f64),
            _ => Some(playhead.ceil()),
        })
    }

    pub fn release(&mut self) {
        self.pointer.held = None;
    }

    /// Makes the observation under the pointer a missing one.
    pub fn delete(&mut self) -> Result<(), SceneError> {
        match self.pointer.over.map(|grip| grip.target) {
            Some(Target::Observation { step, sensor }) => self.set_observation(step, sensor, [f64::NAN; 2]),
            _ => Ok(()),
        }
    }

    fn set_observation(
        &mut self,
        step: usize,
        sensor: Option<usize>,
        values: [f64; 2],
    ) -> Result<(), SceneError> {
        let mut data = self.problem.data.clone();
        let old = data.observations.step(step).observation.iter().zip(values.into_iter().cycle()).enumerate();
        let row: Vec<f64> = old
            .map(|(own, (&old, new))| if sensor.is_none_or(|sensor| sensor == own) { new } else { old })
            .collect();
        if row.is_empty() {
            return Ok(());
        }
        data.observations = data.observations.with(step, &row).into();
        self.edit("data", &json!(Data::Values(data)))
    }

    /// Gives one particle this many expected children. The others keep their proportions.
    fn set_weight(&mut self, particle: usize, expected: f64) -> Result<(), SceneError> {
        let Some(mut weights) = self
            .schemes
            .as_ref()
            .map(|(_, schemes)| schemes.weights.clone())
            .filter(|weights| particle < weights.len())
        else {
            return Ok(());
        };
        let (count, share) = (weights.len() as f64, (expected / weights.len() as f64).clamp(0.0, 0.99));
        weights[particle] = 0.0;
        let rest = crate::numeric::sum(&weights);
        weights.iter_mut().for_each(|weight| {
            *weight = (1.0 - share) * if rest > 1e-12 { *weight / rest } else { 1.0 / (count - 1.0) }
        });
        weights[particle] = share;
        self.edit("options.weights", &json!(weights))
    }
}

/// To about a thousandth of `span`, which is as fine as a pointer can place it.
fn round_within(value: f64, span: f64) -> f64 {
    let per_unit = 10f64.powf(3.0 - span.log10().floor());
    (value * per_unit).round() / per_unit
}
