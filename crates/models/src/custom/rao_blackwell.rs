//! The Rao-Blackwellised model, in which each particle runs a square-root Kalman filter for the integrated components.
//!
//! A step runs the model's lines on affine forms. Observing a form, or sampling one that a line needs as a number,
//! conditions the noises. The step ends by writing the integrated components on as few noises as possible.

use super::batch::{Batch, Value};
use super::expression::{Arithmetic, Source};
use super::integration::{is_normal_draw, need_of};
use super::noise_form::{ConditionedNoise, NoiseForms, add_product, dot, write};
use super::passes::fields_run;
use super::running::SampleSite;
use super::statement::{Action, Statement};
use super::{Interpreter, Role};
use engine::model::{
    Capabilities, Description, GuidedProposal, Names, Proposal, ProposalMode, StateSpace, Step,
};
use engine::{Cloud, Random};
use std::convert::Infallible;

pub(super) struct RaoBlackwellised {
    pub plain: Interpreter,
    pub integrated: Vec<usize>,
}

/// One step of one batch of particles.
struct Pass<'a, 'b, 'c> {
    model: &'a Interpreter,
    forms: NoiseForms<'b, 'c>,
    noise: ConditionedNoise,
    noise_count: usize,
    /// The log densities of the observations that are not normal.
    logs: &'a mut [f64],
    random: &'a mut Random,
}

impl Pass<'_, '_, '_> {
    /// Adds to a slot what the conditioning has fixed. Returns the slopes and the sd of the rest.
    fn settle(&mut self, slot: usize) -> (Vec<Value>, Value) {
        let (known, rest, sd) = self.noise.split(std::mem::take(&mut self.forms.slopes[slot]));
        add_product(&mut self.forms.batch.buffers.slots[slot], &Value::Same(1.0), &known);
        (rest, sd)
    }

    /// Replaces a normal slot by a draw from its distribution.
    fn sample(&mut self, slot: usize) {
        let ((rest, sd), mut scores) = (self.settle(slot), self.forms.batch.buffer());
        self.random.fill_normal(&mut scores);
        let scores = Value::Each(scores);
        add_product(&mut self.forms.batch.buffers.slots[slot], &sd, &scores);
        self.noise.fix(&rest, &sd, scores);
    }

    fn run(&mut self, role: Role, statement: &Statement) {
        let (model, slot, step) = (self.model, statement.slot, self.forms.batch.known.step);
        let observed =
            role.weighs().then(|| step.value(slot.wrapping_sub(model.program.dimension))).flatten();
        let is_unused = observed.is_none()
            && role.weighs()
            && model.program.field(role).reads(Source::Slot(slot)).is_none();
        if is_unused {
            return;
        }
        while let Err(needed) = need_of(role, statement, &|slot| !self.forms.slopes[slot].is_empty()) {
            self.sample(needed);
        }
        let draw = match &statement.action {
            Action::Draw(draw) => draw,
            Action::Set(expression) | Action::Repeat(expression) => {
                let form = self.forms.evaluate(expression);
                self.forms.batch.assign(slot, expression, form.mean);
                return self.forms.slopes[slot] = form.slopes;
            }
        };
        let site = SampleSite { role, statement, draw };
        if !is_normal_draw(role, statement) {
            self.forms.slopes[slot].clear();
            self.forms.batch.evaluate_arguments(draw);
            return match observed {
                Some(value) => model.weigh_one(&site, self.forms.batch, value, self.logs),
                None => model.draw(&site, self.forms.batch, self.random),
            };
        }
        let form = model.form_of_draw(&site, &mut self.forms, self.noise_count);
        self.noise_count += 1;
        if let Some(value) = observed {
            return model.observe(&site, self.forms.batch, form, value, &mut self.noise);
        }
        self.forms.batch.set(slot, form.mean);
        self.forms.slopes[slot] = form.slopes;
        // A missing log-normal series has been drawn as its log.
        if !draw.family.is_normal() {
            self.sample(slot);
            let values = (0..self.forms.batch.len)
                .map(|particle| self.forms.batch.buffers.slots[slot].at(particle).exp());
            self.forms.batch.set(slot, Value::Each(values.collect()));
        }
    }
}

impl RaoBlackwellised {
    fn root_size(&self) -> usize {
        self.integrated.len() * (self.integrated.len() + 1) / 2
    }

    /// `root` has the rows of the parents' square roots. Returns those of the new particles.
    fn step(
        &self,
        role: Role,
        batch: &mut Batch,
        root: Vec<Value>,
        logs: &mut [f64],
        random: &mut Random,
    ) -> Vec<Value> {
        let (model, step) = (&self.plain, batch.known.step);
        let (mut slopes, mut entries) = (vec![Vec::new(); model.program.slots.len()], root.into_iter());
        for (rank, &component) in self.integrated.iter().enumerate() {
            slopes[model.order[component]] = entries.by_ref().take(rank + 1).collect();
        }
        let (forms, noise) = (NoiseForms { batch, slopes }, ConditionedNoise::new());
        let mut pass = Pass { model, forms, noise, noise_count: self.integrated.len(), logs, random };
        for (role, step) in
            fields_run(role, step).chain(step.is_observed().then_some((Role::Observation, step)))
        {
            pass.forms.batch.known.step = step;
            let Ok(()) =
                model.program.field(role).run::<Infallible>(pass.forms.batch.known, &mut |statement| {
                    pass.run(role, statement);
                    Ok(())
                });
        }
        for (component, &slot) in model.order.iter().enumerate() {
            if !self.integrated.contains(&component) && !pass.forms.slopes[slot].is_empty() {
                pass.sample(slot);
            }
        }
        pass.logs
            .iter_mut()
            .enumerate()
            .for_each(|(particle, log)| *log += pass.noise.log_density.at(particle));
        let (mut directions, mut root) = (ConditionedNoise::new(), Vec::new());
        for &component in &self.integrated {
            let (slopes, _) = pass.settle(model.order[component]);
            root.extend(directions.directions().map(|direction| dot(&slopes, direction)));
            let (_, rest, sd) = directions.split(slopes);
            directions.fix(&rest, &sd, Value::Same(0.0));
            root.push(sd);
        }
        root
    }
}

impl StateSpace for RaoBlackwellised {
    fn describe(&self) -> Description {
        let plain = self.plain.describe();
        let names = plain
            .states
            .iter()
            .map(str::to_owned)
            .chain(std::iter::repeat_n(String::new(), self.root_size()));
        Description { states: Names::Typed(names.collect()), ..plain }
    }

    fn sample_transition(
        &self,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        random: &mut Random,
    ) {
        let unobserved = Step { observation: &[], ..step };
        self.sample_proposal(
            Proposal::Typed,
            unobserved,
            parents,
            states,
            &mut vec![0.0; states.len()],
            random,
        );
    }

    fn log_likelihood(&self, step: Step, _: Option<&Cloud>, _: &Cloud, _: &mut [f64]) {
        step.fail(|| "a Rao-Blackwellised particle is weighted as it moves".to_owned());
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities { proposal: Some(self), ..Capabilities::NONE }
    }
}

impl GuidedProposal for RaoBlackwellised {
    fn proposal_mode(&self, _: Proposal, _: Step) -> ProposalMode {
        ProposalMode { guides: true, looks_ahead: false }
    }

    fn sample_proposal(
        &self,
        _: Proposal,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        logs: &mut [f64],
        random: &mut Random,
    ) {
        let (first, mut roots) = (self.plain.order.len(), Cloud::new(self.root_size(), states.len()));
        self.plain.move_in_batches(step, parents, states, |batch, range| {
            let entry = |parents: &Cloud, entry: usize| match &parents.component(first + entry)[range.clone()]
            {
                // Particles often share their covariance, which is then updated only once.
                values if numbers::all_within(values, values[0], values[0]) => Value::Same(values[0]),
                values => Value::Each(values.to_vec()),
            };
            let root = parents
                .iter()
                .flat_map(|parents| (0..self.root_size()).map(|place| entry(parents, place)))
                .collect();
            let root =
                self.step(Role::of_move(parents.is_some()), batch, root, &mut logs[range.clone()], random);
            root.iter()
                .enumerate()
                .for_each(|(entry, value)| write(value, &mut roots.component_mut(entry)[range.clone()]));
        });
        // An invalid particle has weight 0, but its numbers must still be finite.
        for entry in 0..self.root_size() {
            let entries = states.component_mut(first + entry).iter_mut().zip(roots.component(entry));
            entries.for_each(|(out, &value)| *out = if value.is_finite() { value } else { 0.0 });
        }
    }

    fn writes_whole_weight(&self, _: Proposal) -> bool {
        true
    }
}
