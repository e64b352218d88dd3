//! A normal transition times a twisting function, for a batch of particles.
//!
//! The transition is x = m + B·ε, and log ψ has the gradient h at m and the curvature A. Under f·ψ, the noises ε have
//! the precision L·Lᵀ = I + Bᵀ·A·B. With C = B·L⁻ᵀ and z = Cᵀ·h, a draw is m + C·(z + n) for standard normal n.

use super::batch::{Batch, Value};
use super::expression::Arithmetic;
use super::noise_form::{NoiseForms, add_product, dot, pointwise, write};
use super::passes::fields_run;
use super::running::SampleSite;
use super::statement::Action;
use super::{Interpreter, Role};
use engine::model::{Step, Twist};
use engine::{Cloud, Random};
use std::convert::Infallible;

struct TwistedMove {
    /// The columns of C, and the rows of L.
    columns: Vec<Vec<Value>>,
    root: Vec<Vec<Value>>,
    shifts: Vec<Value>,
    /// The log of the determinant of L.
    log_determinant: Value,
    log_mean_twist: Value,
}

fn same(numbers: &[f64]) -> Vec<Value> {
    numbers.iter().map(|&number| Value::Same(number)).collect()
}

/// Returns (value − a·b)/pivot, which is one step of a triangular solve.
fn eliminated(value: &Value, a: &[Value], b: &[Value], pivot: &Value) -> Value {
    pointwise(&pointwise(value, &dot(a, b), |value, known| value - known), pivot, |rest, pivot| rest / pivot)
}

impl Interpreter {
    /// Runs the transition on affine forms. The batch is left with the means, and the columns of B are returned.
    fn loadings(&self, role: Role, batch: &mut Batch) -> Vec<Vec<Value>> {
        let (step, mut noises) = (batch.known.step, 0);
        let mut forms = NoiseForms { batch, slopes: vec![Vec::new(); self.program.slots.len()] };
        for (role, step) in fields_run(role, step) {
            forms.batch.known.step = step;
            let Ok(()) = self.program.field(role).run::<Infallible>(forms.batch.known, &mut |statement| {
                forms.slopes[statement.slot] = match &statement.action {
                    Action::Draw(draw) => {
                        let form =
                            self.form_of_draw(&SampleSite { role, statement, draw }, &mut forms, noises);
                        noises += 1;
                        forms.batch.set(statement.slot, form.mean);
                        form.slopes
                    }
                    Action::Set(expression) | Action::Repeat(expression) => {
                        let form = forms.evaluate(expression);
                        forms.batch.assign(statement.slot, expression, form.mean);
                        form.slopes
                    }
                };
                Ok(())
            });
        }
        let loading =
            |slot: usize, noise: usize| forms.slopes[slot].get(noise).cloned().unwrap_or(Value::Same(0.0));
        (0..noises).map(|noise| self.order.iter().map(|&slot| loading(slot, noise)).collect()).collect()
    }

    fn twisted_move(&self, twist: &Twist, role: Role, batch: &mut Batch) -> TwistedMove {
        let (loadings, half) = (self.loadings(role, batch), Value::Same(0.5));
        let curvature: Vec<Vec<Value>> = twist.curvature.chunks(self.order.len()).map(same).collect();
        let curved = |vector: &[Value]| curvature.iter().map(|row| dot(row, vector)).collect::<Vec<_>>();
        let offset = |(&slot, &centre): (&usize, &f64)| {
            pointwise(&batch.buffers.slots[slot], &Value::Same(centre), |a, b| a - b)
        };
        let offsets: Vec<Value> = self.order.iter().zip(&twist.centre).map(offset).collect();
        let slopes = same(&twist.slope);
        let gradient: Vec<Value> = slopes
            .iter()
            .zip(curved(&offsets))
            .map(|(slope, fall)| pointwise(slope, &fall, |a, b| a - b))
            .collect();

        let (mut root, mut columns, mut log_determinant) =
            (Vec::<Vec<Value>>::new(), Vec::<Vec<Value>>::new(), Value::Same(0.0));
        for (noise, loading) in loadings.iter().enumerate() {
            let (curved, mut row) = (curved(loading), Vec::new());
            for (earlier, its_row) in root.iter().enumerate() {
                row.push(eliminated(&dot(&loadings[earlier], &curved), &row, its_row, &its_row[earlier]));
            }
            // The exact pivot is at least 1.
            let pivot = pointwise(&dot(loading, &curved), &dot(&row, &row), |whole, used| {
                (1.0 + (whole - used).max(0.0)).sqrt()
            });
            let entry = |(component, loading): (usize, &Value)| {
                let earlier: Vec<Value> =
                    columns[..noise].iter().map(|column| column[component].clone()).collect();
                eliminated(loading, &row, &earlier, &pivot)
            };
            columns.push(loading.iter().enumerate().map(entry).collect());
            log_determinant = pointwise(&log_determinant, &pivot, |total, pivot| total + pivot.ln());
            row.push(pivot);
            root.push(row);
        }
        let shifts: Vec<Value> = columns.iter().map(|column| dot(column, &gradient)).collect();
        let mut twice = dot(&shifts, &shifts);
        [&slopes, &gradient]
            .into_iter()
            .for_each(|vector| add_product(&mut twice, &Value::Same(1.0), &dot(vector, &offsets)));
        let mut log_mean_twist = pointwise(&log_determinant, &half, |log, _| -log);
        add_product(&mut log_mean_twist, &half, &twice);
        TwistedMove { columns, root, shifts, log_determinant, log_mean_twist }
    }

    pub(super) fn write_log_mean_twist(
        &self,
        twist: &Twist,
        step: Step,
        parents: Option<&Cloud>,
        out: &mut [f64],
    ) {
        self.in_batches(step, out.len(), |batch, range| {
            self.load(batch, parents, range.clone());
            write(
                &self.twisted_move(twist, Role::of_move(parents.is_some()), batch).log_mean_twist,
                &mut out[range],
            );
        });
        // A parent whose next state is not a number has no offspring.
        out.iter_mut().filter(|log| log.is_nan()).for_each(|log| *log = f64::NEG_INFINITY);
    }

    pub(super) fn move_twisted(
        &self,
        twist: &Twist,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        logs: &mut [f64],
        random: &mut Random,
    ) {
        self.move_in_batches(step, parents, states, |batch, range| {
            let found = self.twisted_move(twist, Role::of_move(parents.is_some()), batch);
            let mut draw = |_| {
                let mut values = batch.buffer();
                random.fill_normal(&mut values);
                Value::Each(values)
            };
            let mut scores: Vec<Value> = found.shifts.iter().map(&mut draw).collect();
            let of_proposal = dot(&scores, &scores);
            for ((score, shift), column) in scores.iter_mut().zip(&found.shifts).zip(&found.columns) {
                add_product(score, &Value::Same(1.0), shift);
                self.order
                    .iter()
                    .zip(column)
                    .for_each(|(&slot, entry)| add_product(&mut batch.buffers.slots[slot], entry, score));
            }
            // The ratio f/q comes from the noises ε = L⁻ᵀ·(z + n), so it is right even where L has rounding errors.
            for noise in (0..scores.len()).rev() {
                let column: Vec<Value> =
                    found.root[noise + 1..].iter().map(|row| row[noise].clone()).collect();
                scores[noise] =
                    eliminated(&scores[noise], &column, &scores[noise + 1..], &found.root[noise][noise]);
            }
            let mut ratio = pointwise(&of_proposal, &dot(&scores, &scores), |of_proposal, of_transition| {
                0.5 * (of_proposal - of_transition)
            });
            add_product(&mut ratio, &Value::Same(-1.0), &found.log_determinant);
            add_product(&mut ratio, &Value::Same(-f64::from(parents.is_some())), &found.log_mean_twist);
            write(&ratio, &mut logs[range]);
        });
    }
}
