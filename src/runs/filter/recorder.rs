//! Runs a filter, and records its frames.

use super::checkpoints::Checkpoints;
use super::frame::{CROWD_LIMIT, kept_components};
use super::lineage::Lineages;
use super::point_strip::PointStrip;
use super::{ChosenBar, CompactParticle, Frame, Particle, WHOLE_LIMIT, family_of};
use crate::jobs::{Axes, Clock, Schedule, Task, Work, each_step, with_estimate};
use engine::diagnostics::{of_filter, of_variance};
use engine::model::Proposal;
use engine::run::{FilterRun, FilterSettings};
use engine::variance::{Assessment, Form, VarianceEstimate, VarianceSettings};
use engine::{Cloud, Filter, Phase, Stopped};
use numbers::special::quick_normal_quantile;
use numbers::{count_in_sorted, count_runs, evenly_spaced, gather, golden_ratio_point};
use scene::Problem;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// The task that records the frames of replicate 0.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct RecordFilter {
    /// Whether to keep the ancestry of the particles however many there are.
    pub lineages: bool,
    /// The variance term that the lineages should explain, if `lineages` is set.
    pub bar: Option<ChosenBar>,
    pub crowd: bool,
}

impl RecordFilter {
    pub const PLAIN: Self = Self { lineages: false, bar: None, crowd: false };

    /// Whether a frame depends on no later data, and on no axes that later data would move.
    pub fn is_incremental(self, problem: &Problem, settings: &FilterSettings) -> bool {
        let is_plain =
            settings.proposal == Proposal::Bootstrap && problem.scene.variance.is_none() && !self.lineages;
        let is_drive = problem.model.vehicle().is_some() && problem.scene.recorded().is_none();
        is_plain && is_drive && Schedule::new(problem.steps()).stride == 1
    }
}

impl Task for RecordFilter {
    const NAME: &str = "filter";
    type Settings = FilterSettings;
    type Recording = Vec<Rc<Frame>>;

    fn start(self, problem: Problem, settings: FilterSettings, clock: Clock) -> Work<Rc<Frame>> {
        self.resume(problem, settings, clock, 0)
    }

    fn resume(
        self,
        problem: Problem,
        settings: FilterSettings,
        clock: Clock,
        kept: usize,
    ) -> Work<Rc<Frame>> {
        let axes = Axes::of(&problem);
        let checkpoints = self.is_incremental(&problem, &settings).then(|| Checkpoints::of(self, &problem));
        let earlier = checkpoints.as_ref().and_then(|checkpoints| checkpoints.borrow().latest_up_to(kept));
        let (first, mut recorder) = earlier
            .unwrap_or_else(|| (0, FilterRecorder::new(&problem, &settings, axes.clone(), self, clock)));
        (recorder.run.model.observations, recorder.schedule) =
            (problem.data.observations.clone(), Schedule::new(problem.steps()));
        recorder.failure = recorder.advance().err();
        let mut has_ended = false;
        let work = each_step(axes, problem.steps() - first, move |done| {
            if has_ended {
                return Ok(None);
            }
            let (step, mut frame) = (first + done, recorder.weigh_and_resample()?);
            if let Some(checkpoints) = checkpoints.as_ref().filter(|_| recorder.failure.is_none()) {
                checkpoints.borrow_mut().keep(step + 1, &recorder);
            }
            has_ended = recorder.run.is_at_last_step();
            recorder.move_on(step, frame.as_mut());
            frame.iter_mut().for_each(|frame| recorder.record_coalescence(frame));
            Ok(frame.filter(|_| step >= kept).map(Rc::new))
        });
        // A run that was made elsewhere may be wrong, so it must not refute an exact answer.
        if problem.scene.recorded().is_some() {
            work
        } else {
            with_estimate(work, |frame| Some(frame.log_likelihood))
        }
    }
}

#[derive(Clone)]
pub(super) struct FilterRecorder {
    run: FilterRun,
    schedule: Schedule,
    axes: Axes,
    variance: Option<VarianceSettings>,
    lineages: Option<Lineages>,
    bar: Option<ChosenBar>,
    /// Whether each frame so far was resampled. The list is filled only if there is a `bar`.
    was_resampled: Vec<bool>,
    has_crowd: bool,
    has_likelihood: bool,
    first_count: usize,
    /// Each particle's ancestor in the latest frame.
    ancestors: Vec<u32>,
    /// A failure that happened after a frame was recorded. It is reported after that frame.
    failure: Option<Stopped>,
    clock: Clock,
    milliseconds: f64,
}

impl FilterRecorder {
    fn new(
        problem: &Problem,
        settings: &FilterSettings,
        axes: Axes,
        task: RecordFilter,
        clock: Clock,
    ) -> Self {
        let variance = problem.scene.variance;
        let first_count = settings.particles.as_slice()[0];
        // Starting includes the fit of a twist.
        let started = clock();
        let run = problem.start_filter(settings, problem.stream(0)).for_variance(variance);
        Self {
            milliseconds: clock() - started,
            run,
            schedule: Schedule::new(problem.steps()),
            axes,
            variance,
            lineages: task.lineages.then(Lineages::default),
            bar: task.bar,
            was_resampled: Vec::new(),
            has_crowd: task.crowd,
            has_likelihood: problem.scene.has_log_weights(),
            first_count,
            ancestors: vec![0; first_count],
            failure: None,
            clock,
        }
    }

    fn advance(&mut self) -> Result<Phase, Stopped> {
        let start = (self.clock)();
        let phase = self.run.advance();
        self.milliseconds += (self.clock)() - start;
        phase
    }

    /// Weights and resamples a step's particles, which must already have been moved.
    fn weigh_and_resample(&mut self) -> Result<Option<Frame>, Stopped> {
        self.failure.take().map_or(Ok(()), Err)?;
        let step = self.run.filter.time();
        let mut frame = self.schedule.has_frame(step).then(|| self.record_moved());
        let carried = (self.has_crowd && frame.is_some()).then(|| self.run.filter.weights().to_vec());
        self.advance()?;
        let moments = self.run.moments()?;
        if let Some(frame) = &mut frame {
            (frame.mean, frame.sd) = moments;
            frame.crowd = carried.map(|carried| crowd(&self.run.filter, &carried)).unwrap_or_default();
            self.record_weighted(frame);
        }
        self.failure = self.advance().err();
        if self.failure.is_some() {
            return Ok(frame);
        }
        if let Some(frame) = &mut frame {
            self.record_resampled(frame);
        }
        match (self.run.filter.ancestors(), &frame) {
            (Some(chosen), Some(_)) => chosen.clone_into(&mut self.ancestors),
            (Some(chosen), None) => {
                self.ancestors = chosen.iter().map(|&parent| self.ancestors[parent as usize]).collect()
            }
            (None, Some(frame)) => self.ancestors = (0..frame.count as u32).collect(),
            (None, None) => {}
        }
        Ok(frame)
    }

    /// Moves the particles on from `step`, whose frame is `frame`.
    fn move_on(&mut self, step: usize, frame: Option<&mut Frame>) {
        self.failure = self.failure.take().or_else(|| self.advance().err());
        if let Some(frame) = frame
            && self.failure.is_none()
            && self.form() == Some(Form::Predictive)
            && !self.is_guided(step + 1)
        {
            self.record_variance(&self.run, frame);
        }
    }

    /// The frame must already have its variance estimate, which shows which term is largest.
    fn record_coalescence(&mut self, frame: &mut Frame) {
        let (Some(lineages), Some(bar)) = (&self.lineages, self.bar) else { return };
        let start = frame.assessment.as_ref().and_then(|assessment| bar.frame_in(assessment));
        // The steps up to a resampling share one term, and their lineages branch at that resampling.
        let end =
            start.and_then(|start| (start..self.was_resampled.len()).find(|&end| self.was_resampled[end]));
        if let Some((coalescence, columns)) = end.map(|end| lineages.coalescing_in(end)) {
            (frame.coalescence, frame.lineages) = (Some(coalescence), columns);
        }
        self.was_resampled.push(frame.resampled);
    }

    fn form(&self) -> Option<Form> {
        self.variance.map(|variance| variance.form)
    }

    fn is_guided(&self, step: usize) -> bool {
        self.run.model.proposal.uses(self.run.model.observations.step(step))
    }

    fn histogram(&self) -> Vec<f32> {
        let filter = &self.run.filter;
        let (states, upright) = (filter.states(), self.axes.upright);
        let weighted = states.component(upright).iter().copied().zip(filter.weights().iter().copied());
        if !self.run.kalman.integrated.contains(&upright) {
            return self.axes.histogram(weighted);
        }
        // Each particle spreads its weight over quantiles of its own Gaussian.
        let each = (20_000 / states.len()).max(1);
        let spread = |(particle, (mean, weight)): (usize, (f64, f64))| {
            let (sd, offset) = (
                self.run.kalman.covariance(states, particle, [upright; 2]).sqrt(),
                golden_ratio_point(particle).max(1e-9),
            );
            (0..each).map(move |rank| {
                (
                    mean + sd * quick_normal_quantile((rank as f64 + offset) / each as f64),
                    weight / each as f64,
                )
            })
        };
        self.axes.histogram(weighted.enumerate().flat_map(spread))
    }

    fn spread_of(&self, particle: usize) -> [f64; 3] {
        let covariance =
            |components| self.run.kalman.covariance(self.run.filter.states(), particle, components);
        let [across, up] = [[0, 0], [1, 1]].map(|components| covariance(components).sqrt());
        [across, up, if across * up > 0.0 { covariance([0, 1]) / (across * up) } else { 0.0 }]
    }

    fn record_moved(&mut self) -> Frame {
        let filter = &self.run.filter;
        let count = filter.states().len();
        let shown = evenly_spaced(count, WHOLE_LIMIT);
        let states_of = |cloud: &Cloud| {
            let components = |index| {
                (0..kept_components(self.run.kalman.dimension(cloud)))
                    .map(move |component| cloud.component(component)[index])
            };
            shown.clone().flat_map(components).collect()
        };
        let particle = |index: usize| Particle {
            index: index as u32,
            parent: self.ancestors[index],
            eve: filter.eves()[index],
            carried: filter.weights()[index],
            log_potential: filter.log_potentials()[index],
            offspring: 1,
            ..Particle::default()
        };
        if let Some(lineages) = &mut self.lineages {
            lineages.push(&self.ancestors, filter.states().component(0), self.axes.extents[0]);
        }
        let (eves, has_kalman) = (filter.eve_count(), !self.run.kalman.integrated.is_empty());
        Frame {
            quasi_points: self
                .run
                .quasi
                .as_ref()
                .map(|points| PointStrip::new(points.latest(&self.run.model))),
            spreads: shown.clone().filter(|_| has_kalman).map(|particle| self.spread_of(particle)).collect(),
            step: filter.time(),
            count,
            eves,
            eves_after: eves,
            before: self.histogram(),
            particles: shown.clone().map(particle).collect(),
            states: states_of(filter.states()),
            parent_states: filter.parents().map(states_of).unwrap_or_default(),
            families: family_sizes(filter.eves(), self.first_count),
            lineages: self.lineages.as_ref().map(Lineages::columns).unwrap_or_default(),
            ..Frame::default()
        }
    }

    fn record_weighted(&self, frame: &mut Frame) {
        let filter = &self.run.filter;
        (frame.ess, frame.milliseconds) = (filter.ess(), self.milliseconds);
        frame.log_likelihood = if self.has_likelihood { filter.log_likelihood() } else { f64::NAN };
        (frame.after, frame.diagnostics) = (self.histogram(), of_filter(filter, frame.step));
        for particle in &mut frame.particles {
            particle.weight = filter.weights()[particle.index as usize];
            particle.probability = particle.weight;
        }
        match self.form() {
            Some(Form::Filter) => self.record_variance(&self.run, frame),
            // A guided move would use the next observation, so a copy of the run makes the move without it.
            Some(Form::Predictive) if self.is_guided(frame.step + 1) => {
                let mut copy = self.run.clone();
                copy.model.observations = std::sync::Arc::new(copy.model.observations.first(frame.step + 1));
                if copy.advance_to(Phase::Moved).is_ok() {
                    self.record_variance(&copy, frame);
                }
            }
            _ => {}
        }
    }

    fn record_resampled(&self, frame: &mut Frame) {
        let filter = &self.run.filter;
        frame.deciding_ess = filter.ess();
        frame
            .particles
            .iter_mut()
            .for_each(|particle| particle.probability = filter.weights()[particle.index as usize]);
        let Some(chosen) = filter.ancestors() else { return };
        frame.resampled = true;
        frame.childless = frame.count - count_runs(chosen);
        let mut eves = vec![0; chosen.len()];
        gather(&mut eves, filter.eves(), chosen);
        frame.eves_after = count_runs(&eves);
        frame.families_after = family_sizes(&eves, self.first_count);
        for particle in &mut frame.particles {
            particle.offspring = count_in_sorted(particle.index, chosen);
        }
        if !frame.is_whole() {
            let states = filter.states().component(self.axes.upright);
            let state_of = |child: usize| states[chosen[child] as usize] as f32;
            frame.offspring = evenly_spaced(chosen.len(), WHOLE_LIMIT).map(state_of).collect();
        }
        if frame.is_whole() && chosen.len() == frame.count {
            frame.points = filter.resampling_points();
        }
    }

    fn record_variance(&self, run: &FilterRun, frame: &mut Frame) {
        let pool = |mut estimate: VarianceEstimate| {
            estimate.terms = self.schedule.pool_terms(&estimate.terms, frame.step);
            estimate
        };
        let Some(settings) = self.variance else { return };
        let assessment = run.assess(settings);
        frame.diagnostics =
            [of_filter(&run.filter, frame.step), of_variance(run, settings, assessment.as_ref())].concat();
        frame.assessment = assessment.map(|found| Assessment { variance: found.variance.map(pool), ..found });
    }
}

fn crowd(filter: &Filter, carried: &[f64]) -> Vec<CompactParticle> {
    let (states, weights) = (filter.states(), filter.weights());
    let mut shown: Vec<usize> = evenly_spaced(states.len(), CROWD_LIMIT).collect();
    let most = numbers::largest(weights);
    let heaviest = weights.iter().position(|&weight| weight == most).unwrap_or(0);
    let place = shown.partition_point(|&index| index < heaviest).min(shown.len() - 1);
    shown[place] = heaviest;
    let compact = |index: usize| CompactParticle {
        state: std::array::from_fn(|component| {
            states.component(component.min(states.dimension() - 1))[index] as f32
        }),
        carried: carried[index] as f32,
        weight: weights[index] as f32,
    };
    shown.into_iter().map(compact).collect()
}

fn family_sizes(mut eves: &[u32], first_count: usize) -> Vec<(u32, u32)> {
    let family_of = |eve| family_of(eve, first_count);
    let mut sizes = Vec::new();
    while let Some(&eve) = eves.first() {
        let size = eves.partition_point(|&other| family_of(other) == family_of(eve));
        sizes.push((family_of(eve), size as u32));
        eves = &eves[size..];
    }
    sizes
}
