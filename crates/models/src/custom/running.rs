//! Runs a field's statements on a whole cloud, to propagate the particles or to weight them.

use super::batch::{Batch, Buffers, Value};
use super::distributions::Distributions;
use super::expression::Arithmetic;
use super::family::describe_value;
use super::passes::fields_run;
use super::statement::{Action, Draw, Known, Statement};
use super::{Interpreter, Role};
use engine::model::{RunState, Step};
use engine::{Cloud, Random};
use numbers::text::plain;
use numbers::{add_scaled, fill};
use std::convert::Infallible;
use std::ops::Range;

/// The number of particles in a batch, which is small enough that the buffers of a long expression stay in the cache.
const BATCH_SIZE: usize = 1024;

/// A `~` statement that is being run. Its evaluated arguments are in the batch.
pub(super) struct SampleSite<'a> {
    pub role: Role,
    pub statement: &'a Statement,
    pub draw: &'a Draw,
}

impl SampleSite<'_> {
    pub fn distributions<'a>(&'a self, batch: &'a Batch) -> Distributions<'a> {
        Distributions::new(self.draw.family, batch.buffers)
    }
}

impl Interpreter {
    pub(super) fn with_batch<T>(&self, step: Step, len: usize, work: impl FnOnce(&mut Batch) -> T) -> T {
        Buffers::lend(|buffers| {
            buffers.slots.resize(self.program.slots.len(), Value::Same(0.0));
            let mut batch =
                Batch { run: step.run, known: Known::at(step, &self.values), first: 0, len, buffers };
            (0..self.program.slots.len()).for_each(|slot| batch.set(slot, Value::Same(f64::NAN)));
            for (series, slot) in self.program.series_slots().enumerate() {
                batch.set(slot, Value::Same(step.value(series).unwrap_or(f64::NAN)));
            }
            work(&mut batch)
        })
    }

    pub(super) fn in_batches(
        &self,
        step: Step,
        count: usize,
        mut work: impl FnMut(&mut Batch, Range<usize>),
    ) {
        for start in (0..count).step_by(BATCH_SIZE) {
            let range = start..count.min(start + BATCH_SIZE);
            self.with_batch(step, range.len(), |batch| {
                batch.first = start;
                work(batch, range)
            });
        }
    }

    /// `work` sets the state of a batch. Each move starts a new record of invalid particles.
    pub(super) fn move_in_batches(
        &self,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        mut work: impl FnMut(&mut Batch, Range<usize>),
    ) {
        let private = RunState::default();
        let run = step.run.unwrap_or(&private);
        run.take_invalid();
        self.in_batches(step.in_run(run), states.len(), |batch, range| {
            self.load(batch, parents, range.clone());
            work(batch, range.clone());
            self.store(Role::of_move(parents.is_some()), batch, states, range);
        });
        run.invalid().iter().for_each(|invalid| invalid.replace_states(states));
    }

    /// Copies the cloud into the batch. The cloud may omit trailing components that the field does not read.
    pub(super) fn load(&self, batch: &mut Batch, cloud: Option<&Cloud>, range: Range<usize>) {
        let Some(cloud) = cloud else { return };
        for (component, &slot) in self.order.iter().enumerate().take(cloud.dimension()) {
            let values = batch.copy_of(&cloud.component(component)[range.clone()]);
            batch.set(slot, values);
        }
    }

    pub(super) fn store(&self, role: Role, batch: &Batch, cloud: &mut Cloud, range: Range<usize>) {
        for (component, &slot) in self.order.iter().enumerate() {
            let out = &mut cloud.component_mut(component)[range.clone()];
            match &batch.buffers.slots[slot] {
                Value::Same(value) => fill(out, *value),
                Value::Each(values) => out.copy_from_slice(values),
            }
            // A draw has checked its own values, unless it is in a repeat that may make no pass.
            let setters = fields_run(role, batch.known.step).rev().flat_map(|(role, _)| {
                self.program.field(role).setters(slot).rev().map(move |setter| (role, setter))
            });
            let mut setters = setters.filter(|(_, setter)| setter.draw().is_none() || setter.depth == 0);
            if let Some((role, last)) = setters.next().filter(|(_, setter)| setter.draw().is_none())
                && !numbers::all_within(out, f64::MIN, f64::MAX)
                && let Some(first) = out.iter().position(|value| !value.is_finite())
            {
                let place = self.program.field(role).place_of(last.line);
                let wrong = (first..out.len()).filter(|&particle| !out[particle].is_finite());
                self.mark_invalid(batch, wrong, |particle| {
                    format!("after {place}, {} {}", last.target, describe_value(out[particle]))
                });
            }
        }
    }

    /// Runs the assignments, and hands each draw to `visit`, until that fails.
    pub(super) fn try_run<Fault>(
        &self,
        role: Role,
        batch: &mut Batch,
        visit: &mut dyn FnMut(&SampleSite, &mut Batch) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        for (role, step) in fields_run(role, batch.known.step) {
            batch.known.step = step;
            self.program.field(role).run(batch.known, &mut |statement| {
                match &statement.action {
                    Action::Draw(draw) => {
                        batch.evaluate_arguments(draw);
                        visit(&SampleSite { role, statement, draw }, batch)?;
                    }
                    Action::Set(expression) | Action::Repeat(expression) => {
                        let value = batch.evaluate(expression);
                        batch.assign(statement.slot, expression, value);
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    pub(super) fn run(&self, role: Role, batch: &mut Batch, visit: &mut dyn FnMut(&SampleSite, &mut Batch)) {
        let Ok(()) = self.try_run::<Infallible>(role, batch, &mut |site, batch| {
            visit(site, batch);
            Ok(())
        });
    }

    pub(super) fn draw(&self, site: &SampleSite, batch: &mut Batch, random: &mut Random) {
        let mut values = batch.buffer();
        if let Some(first) = site.distributions(batch).sample(&mut values, !site.role.weighs(), random) {
            let wrong = (first..values.len()).filter(|&particle| !values[particle].is_finite());
            self.mark_invalid(batch, wrong, |particle| self.describe_invalid(site, batch, particle));
        }
        batch.set(site.statement.slot, Value::Each(values));
    }

    pub(super) fn log_densities(&self, site: &SampleSite, batch: &mut Batch, points: &Value) -> Vec<f64> {
        let mut logs = batch.buffer();
        if site.distributions(batch).log_densities(points, &mut logs).is_some() {
            self.mark_invalid_arguments(site, batch);
        }
        logs
    }

    pub(super) fn move_cloud(
        &self,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        random: &mut Random,
    ) {
        let role = Role::of_move(parents.is_some());
        let uniforms = step.run.map(|run| run.uniforms.borrow());
        let uniforms = uniforms.as_deref().and_then(Option::as_ref);
        self.move_in_batches(step, parents, states, |batch, range| {
            let mut given = uniforms
                .iter()
                .flat_map(|all| (0..all.dimension()).map(|draw| &all.component(draw)[range.clone()]));
            self.run(role, batch, &mut |site, batch| match given.next() {
                Some(uniforms) => self.draw_by_inversion(site, batch, uniforms),
                None => self.draw(site, batch, random),
            });
        });
    }

    /// Writes the log-likelihoods, which are −∞ for invalid arguments. Given `random`, a missing series that a later
    /// line reads is drawn.
    pub(super) fn weigh(
        &self,
        role: Role,
        step: Step,
        states: &Cloud,
        out: &mut [f64],
        mut random: Option<&mut Random>,
    ) {
        fill(out, 0.0);
        self.in_batches(step, states.len(), |batch, range| {
            self.load(batch, Some(states), range.clone());
            self.run(role, batch, &mut |site, batch| {
                let series = site.statement.slot - self.program.dimension;
                match (step.value(series), random.as_deref_mut()) {
                    (Some(value), _) => self.weigh_one(site, batch, value, &mut out[range.clone()]),
                    (None, Some(random)) if self.program.field(role).must_draw(series, step) => {
                        self.draw(site, batch, random);
                    }
                    (None, _) => {}
                }
            });
        });
    }

    pub(super) fn weigh_one(&self, site: &SampleSite, batch: &mut Batch, value: f64, out: &mut [f64]) {
        let Draw { factor, family, .. } = site.draw;
        if family.is_count() && (value < 0.0 || value.fract() != 0.0) {
            self.fail_at(site, batch, || {
                format!("{} needs a count, but the observation is {}", family.name, plain(value))
            });
            return out.fill(f64::NEG_INFINITY);
        }
        self.refuse_exact_observation(site, batch);
        let logs = self.log_densities(site, batch, &Value::Same(family.point_of(value)));
        add_scaled(out, 1.0, &logs);
        batch.recycle(Value::Each(logs));
        if let Some(factor) = factor.as_ref().map(|factor| batch.known.evaluate(factor)) {
            if factor <= 0.0 {
                self.fail_at(site, batch, || format!("factor is {}, but must be above 0", plain(factor)));
            }
            let log = factor.max(0.0).ln();
            out.iter_mut().for_each(|out| *out += log);
        }
    }
}
