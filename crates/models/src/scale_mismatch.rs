//! Detects data that is far from a model's scale.

use crate::choice::ModelChoice;
use crate::model::BuiltModel;
use crate::parameters::Learnable;
use engine::model::Observations;
use numbers::text::{plain, precise};
use numbers::{quantiles, sum};

const MAX_STEPS_READ: usize = 300;

/// The first number observed at each step, where there is one.
fn observed(observations: &Observations) -> Vec<f64> {
    observations.rows().map(|row| row[0]).filter(|value| !value.is_nan()).take(MAX_STEPS_READ).collect()
}

/// Returns the median absolute change between steps, or the mean if the median is 0, as it can be for counts.
fn usual_change(series: &[Vec<f64>]) -> f64 {
    let changes: Vec<f64> =
        series.iter().flat_map(|values| values.windows(2)).map(|pair| (pair[1] - pair[0]).abs()).collect();
    let [median] = quantiles(&changes, [0.5]);
    if median > 0.0 { median } else { sum(&changes) / changes.len() as f64 }
}

/// Compares the data with series drawn from the model, and says how they differ if it is by a wide margin.
pub fn scale_mismatch(model: &BuiltModel, observations: &Observations) -> Option<String> {
    let (data, model) = ([observed(observations)], model.with_shortcut());
    let simulate = |seed| {
        engine::data::Simulation::new(data[0].len().clamp(2, 100), seed, observations.inputs.clone())
            .run(&*model)
            .ok()
    };
    let simulated: Vec<Vec<f64>> =
        (0..8).filter_map(simulate).map(|dataset| observed(&dataset.observations)).collect();
    let ([middle], [low, high]) = (quantiles(&data[0], [0.5]), quantiles(&simulated.concat(), [0.02, 0.98]));
    let (change, expected) = (usual_change(&data), usual_change(&simulated));
    // The message uses as many significant figures as it needs to distinguish the data from the expected range.
    let rough = |value: f64, figures: usize| format!("{value:.*e}", figures - 1).parse().unwrap_or(value);
    let tells_apart =
        |&figures: &usize| [low, high].iter().all(|&end| rough(end, figures) != rough(middle, figures));
    let figures = (2..15).find(tells_apart).unwrap_or(15);
    let formatted = |value: f64| precise(rough(value, figures), figures);
    if (low - middle).max(middle - high) > high - low {
        let (low, high) = (formatted(low), formatted(high));
        let expected = if low == high {
            format!("nearly every value to be {low}")
        } else {
            format!("values from {low} to {high}")
        };
        Some(format!("Your data is near {}, but this model expects {expected}.", formatted(middle)))
    } else {
        (change > 8.0 * expected || (0.0 < change && change < expected / 8.0)).then(|| {
            let expected = if expected > 0.0 { plain(rough(expected, 2)) } else { "no change".to_owned() };
            format!(
                "Your data changes by about {} per step, but this model expects {expected}.",
                plain(rough(change, 2))
            )
        })
    }
}

/// Returns values on the scale of the data, for the parameters of a built-in model that are in its units. A search for
/// the maximum likelihood can start from them.
pub fn values_on_scale(model: &ModelChoice, observations: &Observations) -> Vec<(String, f64)> {
    let data = [observed(observations)];
    let rounded = |value: f64| format!("{value:.3e}").parse().ok().filter(|value: &f64| value.is_finite());
    let value = |parameter: Learnable| {
        let is_spread = parameter.range.low >= 0.0;
        let value = if is_spread {
            Some(usual_change(&data)).filter(|&change| change > 0.0)?
        } else {
            *data[0].first()?
        };
        Some((parameter.name.to_owned(), rounded(value)?))
    };
    model
        .learnable()
        .into_iter()
        .filter(|parameter| parameter.slider.in_data_units)
        .filter_map(value)
        .collect()
}
