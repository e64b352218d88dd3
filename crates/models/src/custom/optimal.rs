//! The locally optimal proposal q(x | parent, y) ∝ f(x | parent)·g(y | x) (Doucet, Godsill & Andrieu 2000).
//!
//! `linearity` says when a user-defined model has one. A first pass writes each observation as an affine form in the
//! transition's noises, and conditions the noises on it. A second pass runs the transition with noises drawn from that
//! conditional distribution. The weight is p(y | parent).

use super::batch::{Batch, Value};
use super::expression::{Arithmetic, Operator, Source};
use super::noise_form::{ConditionedNoise, NoiseForm, NoiseForms, Slopes, write};
use super::passes::fields_run;
use super::running::SampleSite;
use super::statement::Action;
use super::{Interpreter, Role};
use engine::model::{Normal, Step};
use engine::{Cloud, Random};
use std::convert::Infallible;

/// What the first pass finds.
struct Prediction {
    noise: ConditionedNoise,
    /// The number of noises in the transition and the observations. The transition's noises come first.
    noise_count: usize,
    /// The slopes of each slot.
    slopes: Vec<Slopes>,
}

impl Interpreter {
    /// The batch must hold the parents. It is left with each slot's mean before the observation.
    fn predict(&self, role: Role, batch: &mut Batch) -> Prediction {
        let step = batch.known.step;
        let mut forms = NoiseForms { batch, slopes: vec![Vec::new(); self.program.slots.len()] };
        let (mut noise, mut noise_count) = (ConditionedNoise::new(), 0);
        for (role, step) in fields_run(role, step).chain([(Role::Observation, step)]) {
            let field = self.program.field(role);
            forms.batch.known.step = step;
            let Ok(()) = field.run::<Infallible>(forms.batch.known, &mut |statement| {
                let form = match &statement.action {
                    Action::Set(value) | Action::Repeat(value) => forms.evaluate(value),
                    Action::Draw(draw) => {
                        let observed =
                            role.weighs().then(|| step.value(statement.slot - self.program.dimension));
                        if observed == Some(None) && field.reads(Source::Slot(statement.slot)).is_none() {
                            return Ok(());
                        }
                        let site = SampleSite { role, statement, draw };
                        let form = self.form_of_draw(&site, &mut forms, noise_count);
                        noise_count += 1;
                        match observed.flatten() {
                            Some(value) => {
                                self.observe(&site, forms.batch, form, value, &mut noise);
                                forms.number(value)
                            }
                            None => form,
                        }
                    }
                };
                match &statement.action {
                    Action::Set(expression) => forms.batch.assign(statement.slot, expression, form.mean),
                    _ => forms.batch.set(statement.slot, form.mean),
                }
                forms.slopes[statement.slot] = form.slopes;
                Ok(())
            });
        }
        Prediction { noise, noise_count, slopes: forms.slopes }
    }

    /// Returns mean + sd·noise, where `noise` is the index of this draw's noise.
    pub(super) fn form_of_draw(&self, site: &SampleSite, forms: &mut NoiseForms, noise: usize) -> NoiseForm {
        let [NoiseForm { mean, mut slopes }, sd] = [0, 1].map(|place| {
            let argument = &site.draw.arguments[place];
            let mut form = forms.evaluate(argument);
            forms.batch.correct(argument, &mut form.mean);
            form
        });
        slopes.resize(noise, Value::Same(0.0));
        slopes.push(sd.mean.clone());
        let batch = &mut *forms.batch;
        batch.clear_arguments();
        batch.buffers.arguments.extend([mean, sd.mean]);
        if !site.distributions(batch).are_all_allowed() {
            self.mark_invalid_arguments(site, batch);
        }
        NoiseForm { mean: batch.buffers.arguments.swap_remove(0), slopes }
    }

    pub(super) fn observe(
        &self,
        site: &SampleSite,
        batch: &mut Batch,
        form: NoiseForm,
        value: f64,
        noise: &mut ConditionedNoise,
    ) {
        match site.draw.family.is_normal() {
            true => noise.observe(&form.mean, form.slopes, value, 0.0),
            false if value > 0.0 => noise.observe(&form.mean, form.slopes, value.ln(), -value.ln()),
            false => noise.log_density = Value::Same(f64::NEG_INFINITY),
        }
        let without_noise = (0..batch.len).filter(|&particle| noise.log_density.at(particle).is_nan());
        self.mark_invalid(batch, without_noise, |_| {
            self.located(
                site,
                "sd is 0 and the transition adds no noise to it, so the observation has no density",
            )
        });
        batch.recycle(form.mean);
    }

    /// Draws `states` given the observation, and writes log p(y | parent).
    pub(super) fn move_optimally(
        &self,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_weights: &mut [f64],
        random: &mut Random,
    ) {
        let role = Role::of_move(parents.is_some());
        self.move_in_batches(step, parents, states, |batch, range| {
            let Prediction { noise, noise_count, .. } = self.predict(role, batch);
            write(&noise.log_density, &mut log_weights[range.clone()]);
            let mut draw = |_| {
                let mut values = batch.buffer();
                random.fill_normal(&mut values);
                Value::Each(values)
            };
            let mut noises: Vec<Value> = (0..noise_count).map(&mut draw).collect();
            noise.condition(&mut noises);
            let mut noises = noises.into_iter();
            self.load(batch, parents, range);
            self.run(role, batch, &mut |site, batch| {
                let (sd, mean) = (batch.buffers.arguments.remove(1), batch.buffers.arguments.remove(0));
                let noise = noises.next().expect("the first pass made the same draws");
                let deviation = batch.combine(Operator::Multiply, noise, sd);
                let value = batch.combine(Operator::Add, deviation, mean);
                batch.set(site.statement.slot, value);
            });
            noises.for_each(|unused| batch.recycle(unused));
        });
    }

    /// Writes log p(y | parent).
    pub(super) fn log_predictive(&self, step: Step, parents: &Cloud, out: &mut [f64]) {
        self.in_batches(step, parents.len(), |batch, range| {
            self.load(batch, Some(parents), range.clone());
            write(&self.predict(Role::Transition, batch).noise.log_density, &mut out[range]);
        });
    }

    /// The first component's distribution given the observation. `prior` is its distribution without it.
    pub(super) fn optimal_distribution(
        &self,
        step: Step,
        parent: Option<&[f64]>,
        prior: Normal,
    ) -> Option<Normal> {
        self.with_batch(step, 1, |batch| {
            self.load(batch, parent.map(|parent| Cloud::repeat(parent, 1)).as_ref(), 0..1);
            let mut prediction = self.predict(Role::of_move(parent.is_some()), batch);
            let slopes = std::mem::take(&mut prediction.slopes[self.order[0]]);
            let (_, slopes, prior_sd) = ConditionedNoise::new().split(slopes);
            let (shift, _, sd) = prediction.noise.split(slopes);
            let distribution = Normal::new(prior.mean + shift.at(0), sd.at(0));
            // The two sds differ if the component is normal by a route that is not linear.
            let is_linear = (prior_sd.at(0) - prior.sd).abs() <= 1e-9 * prior.sd;
            (is_linear && distribution.mean.is_finite() && distribution.sd > 0.0).then_some(distribution)
        })
    }
}
