//! Draws observations from a user-defined model, to simulate data and to predict it.

use super::batch::{Batch, Value};
use super::running::SampleSite;
use super::{Interpreter, Role};
use engine::model::{ObservationSampler, Predictions, Step};
use engine::{Cloud, Random};

impl Interpreter {
    /// Draws one series, and returns true. A series that needs a missing covariate is missing too.
    fn draw_series(&self, site: &SampleSite, batch: &mut Batch, random: &mut Random) -> bool {
        let lacks_covariate = batch.known.step.inputs.iter().any(|input| input.is_nan())
            && batch.buffers.arguments.iter().any(|argument| argument.at(0).is_nan());
        match lacks_covariate {
            true => batch.set(site.statement.slot, Value::Same(f64::NAN)),
            false => self.draw(site, batch, random),
        }
        !lacks_covariate
    }
}

impl ObservationSampler for Interpreter {
    fn sample_observation(
        &self,
        step: Step,
        _: Option<&[f64]>,
        state: &[f64],
        random: &mut Random,
    ) -> Vec<f64> {
        self.with_batch(step, 1, |batch| {
            self.load(batch, Some(&Cloud::repeat(state, 1)), 0..1);
            self.run(Role::Observation, batch, &mut |site, batch| _ = self.draw_series(site, batch, random));
            batch.buffers.slots[self.program.series_slots()].iter().map(|value| value.at(0)).collect()
        })
    }

    /// A line that reads an earlier series sees its draw, so each series gets its marginal distribution.
    fn predict(
        &self,
        step: Step,
        _: Option<&Cloud>,
        states: &Cloud,
        out: &mut Predictions,
        random: &mut Random,
    ) {
        self.in_batches(step, states.len(), |batch, range| {
            self.load(batch, Some(states), range);
            self.run(Role::Observation, batch, &mut |site, batch| {
                let (slot, family) = (site.statement.slot, site.draw.family);
                let (series, is_drawn) =
                    (slot - self.program.dimension, self.draw_series(site, batch, random));
                let observed = step.value(series).filter(|_| is_drawn).map(|value| family.point_of(value));
                let distributions = site.distributions(batch);
                for particle in 0..batch.len {
                    let below = |y| distributions.at(particle)?.probabilities_below(y);
                    out.set(
                        series,
                        batch.first + particle,
                        batch.buffers.slots[slot].at(particle),
                        observed,
                        below,
                    );
                }
            });
        });
    }
}
