//! What a user-defined model tells the methods that reduce variance, and its draws by inversion.

use super::batch::{Batch, Value};
use super::linearity::{MAX_DRAWS, nonlinear_move};
use super::passes::fields_run;
use super::rao_blackwell::RaoBlackwellised;
use super::running::SampleSite;
use super::statement::{Known, Statement};
use super::{Interpreter, Role};
use engine::model::{Marginalised, Step, Structure, Twist};
use engine::{Cloud, Random};
use std::convert::Infallible;
use std::sync::Arc;

const INVERTIBLE: [&str; 10] = [
    "Normal",
    "LogNormal",
    "Uniform",
    "Laplace",
    "Cauchy",
    "Exponential",
    "Poisson",
    "Binomial",
    "Bernoulli",
    "Categorical",
];

impl Structure for Interpreter {
    fn marginalised(&self) -> Result<Marginalised, String> {
        let integrated = self.integrated_components()?;
        Ok(Marginalised {
            model: Arc::new(RaoBlackwellised { plain: self.clone(), integrated: integrated.clone() }),
            integrated,
        })
    }

    fn why_not_normal(&self) -> Option<String> {
        let line = nonlinear_move(&self.program, &self.values, &[Role::Transition])?;
        Some(format!(
            "the state must be linear in at most {MAX_DRAWS} draws from Normal, given its parent, and {} prevents that",
            self.program.field(Role::Transition).place_of(line)
        ))
    }

    fn has_normal_start(&self, step: Step) -> bool {
        let roles: Vec<Role> = fields_run(Role::Initial, step).map(|(role, _)| role).collect();
        nonlinear_move(&self.program, &self.values, &roles).is_none()
    }

    fn log_mean_twist(&self, twist: &Twist, step: Step, parents: Option<&Cloud>, out: &mut [f64]) {
        self.write_log_mean_twist(twist, step, parents, out);
    }

    fn sample_twisted(
        &self,
        twist: &Twist,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        logs: &mut [f64],
        random: &mut Random,
    ) {
        self.move_twisted(twist, step, parents, states, logs, random);
    }

    fn why_not_invertible(&self) -> Option<String> {
        [Role::Initial, Role::Transition].into_iter().find_map(|role| {
            let field = self.program.field(role);
            let (statement, draw) = field.draws().find(|(_, draw)| {
                !INVERTIBLE.contains(&draw.family.name) && !draw.family.name.ends_with("Multinomial")
            })?;
            Some(format!(
                "{} draws from {}, which has no inverse distribution function in closed form",
                field.place_of(statement.line),
                draw.family.name
            ))
        })
    }

    fn draw_count(&self, step: Step) -> usize {
        let mut draws = 0;
        for (role, step) in fields_run(Role::of_move(step.index > 0), step) {
            let Ok(()) = self.program.field(role).run::<Infallible>(
                Known::at(step, &self.values),
                &mut |statement: &Statement| {
                    draws += usize::from(statement.draw().is_some());
                    Ok(())
                },
            );
        }
        draws
    }
}

impl Interpreter {
    /// Makes a draw from one uniform number for each particle of the batch.
    pub(super) fn draw_by_inversion(&self, site: &SampleSite, batch: &mut Batch, uniforms: &[f64]) {
        let mut values = batch.buffer();
        site.distributions(batch).quantiles(uniforms, &mut values);
        if !numbers::all_within(&values, f64::MIN, f64::MAX) {
            let wrong = (0..values.len()).filter(|&particle| !values[particle].is_finite());
            self.mark_invalid(batch, wrong, |particle| self.describe_invalid(site, batch, particle));
        }
        batch.set(site.statement.slot, Value::Each(values));
    }
}
