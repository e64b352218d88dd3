//! The captions that say what a filter has just done.

use super::FilterSnapshot;
use crate::display::observed_value;
use crate::runs::filter::Frame;
use engine::Phase;
use engine::model::{Names, Proposal, ProposalMode};
use engine::reduction::Reduction;
use models::builtin::TemperedMixture;
use numbers::text::{amount, count, counted, plain};

/// Describes the phase at the playhead.
pub fn caption(snapshot: &FilterSnapshot, frame: &Frame) -> String {
    if let Some(caption) = snapshot.is_recorded().then(|| super::recorded::caption(snapshot, frame)).flatten()
    {
        return caption;
    }
    if let Some(caption) = of_reduction(snapshot, frame) {
        return caption;
    }
    match snapshot.moment().phase {
        Phase::Moved => moved(snapshot, frame),
        Phase::Weighted => weighted(snapshot, frame),
        Phase::Resampled => resampled(snapshot, frame),
    }
}

/// Describes the phase at the playhead, with the Eves, for a picture of ancestry.
pub fn caption_with_eves(snapshot: &FilterSnapshot, frame: &Frame) -> String {
    let of_eves = match (snapshot.moment().phase, frame.eves_after) {
        (Phase::Moved, _) if frame.step == 0 => " Each is an Eve, the first ancestor of a family.".to_owned(),
        (Phase::Resampled, 1) if frame.resampled => " One Eve remains.".to_owned(),
        (Phase::Resampled, eves) if frame.resampled => format!(" {} Eves remain.", count(eves)),
        _ => String::new(),
    };
    caption(snapshot, frame) + &of_eves
}

/// Describes the phases that a reduction of variance changes.
fn of_reduction(snapshot: &FilterSnapshot, frame: &Frame) -> Option<String> {
    let (particles, step) = (counted(frame.count, "particle"), frame.step);
    let of_ess = |ess: f64| {
        format!("The effective sample size (ESS) is {} out of {}.", amount(ess), count(frame.count))
    };
    Some(match (snapshot.settings.reduction, snapshot.moment().phase) {
        (Reduction::RaoBlackwell, Phase::Moved) => format!(
            "Each of the {particles} runs a Kalman filter for {}, and samples only the rest.",
            models::custom::elements::listed(&snapshot.problem.integrated()?, " and ")
        ),
        (Reduction::RaoBlackwell, Phase::Weighted) => format!(
            "Kalman filters integrate out {}. Each particle is weighted by how well its filter predicted the observation. {}",
            models::custom::elements::listed(&snapshot.problem.integrated()?, " and "),
            of_ess(frame.ess)
        ),
        (Reduction::Twisted(twisting), Phase::Moved) => {
            let left = snapshot.problem.steps() - 1 - step;
            let later = counted(twisting.look_ahead.map_or(left, |steps| steps.min(left)), "later step");
            format!(
                "The {particles} move to t = {step}, and lean towards the observations of this step and of {later}."
            )
        }
        (Reduction::Twisted(_), Phase::Weighted) => {
            format!(
                "These weights remove the twist, so the particles estimate the true filter. {}",
                of_ess(frame.ess)
            )
        }
        (Reduction::Twisted(_), Phase::Resampled) if frame.resampled => format!(
            "Resampled at t = {step} with the twisted weights, whose ESS is {}: {} of {particles} had no offspring.",
            amount(frame.deciding_ess),
            count(frame.childless)
        ),
        (Reduction::Sqmc, Phase::Moved) => {
            format!(
                "The {particles} move to t = {step}. Each takes its noise from a Sobol point, by the inverse distribution function."
            )
        }
        (Reduction::Sqmc, Phase::Resampled) => format!(
            "The particles are sorted by state, and the first coordinate of each Sobol point picks a parent: {} of {particles} had no offspring.",
            count(frame.childless)
        ),
        _ => return None,
    })
}

fn moved(snapshot: &FilterSnapshot, frame: &Frame) -> String {
    let (problem, particles) = (snapshot.problem, counted(frame.count, "particle"));
    match (frame.step, snapshot.proposal_mode(frame.step).guides) {
        (0, false) => format!("The {particles} are drawn from the initial distribution, with equal weights."),
        (0, true) => {
            format!("The {particles} are drawn from the proposal q, which uses the first observation.")
        }
        (step, false) if !problem.description.has_data => match problem.model.downcast::<TemperedMixture>() {
            Some(model) => format!(
                "Each of the {particles} makes {}. The target at β = {} is invariant under such moves.",
                counted(model.moves, "Metropolis move"),
                plain(TemperedMixture::BETAS[step])
            ),
            None if problem.scene.model.target().is_some() => {
                format!("Each of the {particles} makes its Metropolis moves.")
            }
            None => format!("The {particles} move to t = {step} by the transition density f."),
        },
        (step, false) => {
            format!(
                "The {particles} move to t = {step} by the transition density f, which does not use the \
                 new observation."
            )
        }
        (step, true) => {
            format!("The {particles} move to t = {step} by the proposal q, which uses the new observation.")
        }
    }
}

fn weighted(snapshot: &FilterSnapshot, frame: &Frame) -> String {
    let problem = snapshot.problem;
    let step = problem.data.observations.step(frame.step);
    let ess =
        format!("The effective sample size (ESS) is {} out of {}", amount(frame.ess), count(frame.count));
    let values: Vec<String> = step
        .observation
        .iter()
        .take(2)
        .enumerate()
        .map(|(series, &value)| observed_value(problem, series, value, 3))
        .chain(step.observation.get(2).map(|_| "…".to_owned()))
        .collect();
    let observed = match (&problem.description.observations, &values[..]) {
        (Names::Typed(names), _) => {
            let named = |(series, value): (usize, &String)| {
                if series < 2 { format!("{} = {value}", names[series]) } else { value.clone() }
            };
            values.iter().enumerate().map(named).collect::<Vec<_>>().join(", ")
        }
        (_, [only]) => format!("y_{{{}}} = {only}", frame.step),
        _ => format!("y_{{{}}} = ({})", frame.step, values.join(", ")),
    };
    let ProposalMode { guides, looks_ahead } = snapshot.proposal_mode(frame.step);
    match snapshot.settings.proposal {
        _ if !step.is_observed() => {
            format!("Nothing was observed at t = {}, so the weights do not change. {ess}.", frame.step)
        }
        _ if problem.model.downcast::<TemperedMixture>().is_some() => format!(
            "The particles are reweighted from the target at β = {} to the target at β = {}. {ess}.",
            plain(TemperedMixture::BETAS[frame.step]),
            plain(TemperedMixture::BETAS[frame.step + 1])
        ),
        _ if !problem.description.has_data => format!("Each particle is weighted by the potential G. {ess}."),
        _ if !guides && !looks_ahead => {
            format!("Each particle is weighted by its likelihood for {observed}. {ess}.")
        }
        Proposal::FullyAdapted if frame.step > 0 => {
            format!("The look-ahead has already used {observed}, so the weights do not change. {ess}.")
        }
        _ if looks_ahead => format!(
            "Each particle is weighted by {} for {observed}, divided by the look-ahead. {ess}.",
            if guides { "f·g/q" } else { "its likelihood" }
        ),
        _ => format!(
            "Each particle is weighted for {observed} by f·g/q, which corrects for the proposal. {ess}."
        ),
    }
}

fn resampled(snapshot: &FilterSnapshot, frame: &Frame) -> String {
    let settings = snapshot.settings;
    let looks_ahead = snapshot.proposal_mode(frame.step + 1).looks_ahead;
    if frame.resampled {
        let basis = if looks_ahead {
            ", according to how well each particle predicts the next observation"
        } else {
            ""
        };
        let lost =
            format!("{} of {} had no offspring", count(frame.childless), counted(frame.count, "particle"));
        format!("Resampled at t = {}{basis}: {lost}.", frame.step)
    } else if settings.ess_threshold == 0.0 {
        "This filter never resamples, so every particle keeps its weight.".to_owned()
    } else {
        let (ess, threshold) =
            (amount(frame.deciding_ess), amount(settings.ess_threshold * frame.count as f64));
        format!(
            "The filter did not resample at t = {}, because the ESS, {ess}, is not below the threshold, \
             {threshold}.",
            frame.step
        )
    }
}
