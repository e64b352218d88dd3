//! Which weights the Resampling view uses, and what the schemes make of them.

use super::{Report, Table};
use crate::film::evenly_spaced;
use crate::named::Named;
use crate::numeric::sum;
use crate::plot::{MOST_WEIGHTS, Shot};
use crate::study::resampling::SchemeComparison;
use crate::text::{count, fixed, percent};
use crate::{Phase, Resampling};

#[derive(Clone, PartialEq)]
pub struct SchemeInputs {
    weights: Vec<f64>,
    /// The scheme and the uniforms that the filter itself used, if these are all of its weights.
    actual: Option<(Resampling, Vec<f64>)>,
    seed: u64,
    frame: usize,
}

impl SchemeInputs {
    /// `None` if the weights to be shown are all zero.
    pub fn of(shot: &Shot) -> Option<Self> {
        let frame = shot.frame()?;
        let own = || {
            evenly_spaced(frame.particles.len(), MOST_WEIGHTS)
                .map(|slot| frame.particles[slot].chance)
                .collect()
        };
        let weights: Vec<f64> = shot.options.weights.clone().unwrap_or_else(own);
        let is_actual =
            shot.options.weights.is_none() && frame.count <= MOST_WEIGHTS && !frame.points.is_empty();
        let actual =
            is_actual.then(|| (shot.take.problem.filter_settings().resampling, frame.points.clone()));
        (sum(&weights) > 1e-300).then_some(Self {
            weights,
            actual,
            seed: shot.take.problem.scene.seed,
            frame: shot.moment().frame,
        })
    }

    pub fn compare(&self) -> SchemeComparison {
        SchemeComparison::new(
            &self.weights,
            self.actual.as_ref().map(|(scheme, points)| (*scheme, &points[..])),
            self.seed,
            self.frame,
        )
    }
}

pub fn report(shot: &Shot) -> Option<Report> {
    let frame = shot.frame()?;
    let Some(schemes) = shot.schemes else {
        let warning = format!(
            "The {MOST_WEIGHTS} particles that would be shown all have zero weight here. Use fewer particles, or resample more often."
        );
        return Some(Report { warning: Some(warning), ..Report::default() });
    };
    let shown = schemes.weights.len();
    let source = match shot.options.weights {
        Some(_) => "Weights set by hand.".to_owned(),
        None if shown < frame.count => format!(
            "The weights of {shown} of the filter's {} particles at t = {}, rescaled.",
            count(frame.count),
            frame.step
        ),
        None => format!("The filter's weights at t = {}.", frame.step),
    };
    let event = match shot.moment().phase {
        Phase::Moved => "Laid end to end they fill the interval from 0 to 1.".to_owned(),
        Phase::Weighted => "Each scheme places its uniforms in its own way.".to_owned(),
        Phase::Resampled => {
            let lost = |trial: &crate::study::resampling::SchemeTrial| {
                format!(
                    "{} {}",
                    trial.scheme.name(),
                    trial.children.iter().filter(|&&children| children == 0).count()
                )
            };
            format!(
                "A particle gets a child for each uniform that lands on it. Childless, of {shown}: {}.",
                schemes.trials.iter().map(lost).collect::<Vec<_>>().join(", ")
            )
        }
    };
    let mut table = Table::new(&[&format!("{} repeats", count(schemes.repeats())), "variance", "lost"]);
    for trial in &schemes.trials {
        table = table.row(
            trial.scheme.name(),
            [fixed(sum(&trial.variances()) / shown as f64, 3), percent(trial.lost())],
        );
    }
    let key = "Variance is of a particle's number of children, averaged over the particles. Lost is the share with none.";
    Some(Report {
        caption: format!("{source} {event}"),
        tables: vec![table.row(key, [])],
        is_partial: !schemes.is_complete(),
        ..Report::default()
    })
}
