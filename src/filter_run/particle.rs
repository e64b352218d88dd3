//! The calculation of one particle's weight.

use super::FilterSnapshot;
use crate::display::Table;
use crate::runs::filter::Frame;
use engine::Cloud;
use engine::model::{Distribution, Names, Normal, Proposal, ProposalMode};
use numbers::text::{brief, count, exponential, significant};

/// The densities behind a particle's weight, as logs.
pub struct Arithmetic {
    /// The log transition density. It is `None` if the model has none.
    pub log_f: Option<f64>,
    pub log_g: f64,
    /// The log of f/q.
    pub log_ratio: f64,
    /// The log of f·g/q.
    pub log_potential: f64,
    /// Whether the potential was applied before the last resampling, as the fully adapted filter does.
    pub looked_ahead: bool,
    /// The value of a user-defined look-ahead at the particle's parent. The potential divides by it.
    pub log_guess: Option<f64>,
    /// The distribution that the particle was drawn from, if that is Gaussian.
    pub distribution: Option<String>,
}

impl Arithmetic {
    /// Handles a sampler, or a state that is too wide for a frame. An unknown value is NaN, and is shown as a dash.
    fn of_potential(log_potential: f64, ProposalMode { guides, looks_ahead }: ProposalMode) -> Self {
        let unknown_if = |is_unknown: bool, log: f64| if is_unknown { f64::NAN } else { log };
        Self {
            log_f: None,
            log_g: unknown_if(guides, log_potential),
            log_ratio: unknown_if(guides, 0.0),
            log_potential: unknown_if(looks_ahead, log_potential),
            looked_ahead: looks_ahead,
            log_guess: None,
            distribution: None,
        }
    }

    pub fn of(snapshot: &FilterSnapshot, frame: &Frame, slot: usize) -> Self {
        let (particle, state, parent) = (&frame.particles[slot], frame.state(slot), frame.parent_state(slot));
        let (problem, proposal) = (snapshot.problem, snapshot.settings.proposal);
        let step = problem.data.observations.step(frame.step);
        if state.len() < frame.mean.len() || problem.scene.model.target().is_some() {
            return Self::of_potential(particle.log_potential, snapshot.proposal_mode(frame.step));
        }
        let mut log_g = [0.0];
        if step.is_observed() {
            problem.model.log_likelihood(
                step,
                parent.map(|parent| Cloud::repeat(parent, 1)).as_ref(),
                &Cloud::repeat(state, 1),
                &mut log_g,
            );
        }
        // The fully adapted filter applied this step's f·g/q before resampling, and so recorded no potential.
        let tilt = parent.and_then(|parent| {
            problem.with_proposal(proposal).log_tilts(frame.step, &Cloud::repeat(parent, 1))
        });
        let (tilt, [log_g]) = (tilt.map(|logs| logs[0]), log_g);
        let log_potential = particle.log_potential + tilt.unwrap_or(0.0);
        let looked_ahead = tilt.is_some() && proposal == Proposal::FullyAdapted;
        let distribution = problem.model.distribution(proposal, step, parent).and_then(Distribution::normal);
        Self {
            log_f: problem.model.log_transition(step, parent, state),
            log_g,
            log_ratio: if snapshot.proposal_mode(frame.step).guides { log_potential - log_g } else { 0.0 },
            log_potential,
            looked_ahead,
            log_guess: tilt.filter(|_| !looked_ahead),
            distribution: distribution
                .map(|Normal { mean, sd }| format!("Normal({}, {}²)", significant(mean, 4), brief(sd))),
        }
    }
}

fn add_densities(mut table: Table, snapshot: &FilterSnapshot, frame: &Frame, slot: usize) -> Table {
    let (is_guided, proposal) = (snapshot.proposal_mode(frame.step).guides, snapshot.settings.proposal);
    if is_guided && snapshot.settings.reduction != engine::reduction::Reduction::None {
        return table.row("Incremental weight", [exponential(frame.particles[slot].log_potential)]);
    }
    let Arithmetic { log_f, log_g, log_ratio, log_potential, looked_ahead, log_guess, distribution } =
        Arithmetic::of(snapshot, frame, slot);
    table = table.row(
        "Proposal",
        [distribution.unwrap_or_else(|| {
            if is_guided { engine::named::Named::name(proposal) } else { "the transition" }.to_owned()
        })],
    );
    table = match log_f {
        Some(log_f) => table
            .row("Transition f", [exponential(log_f)])
            .row("Proposal q", [exponential(log_f - log_ratio)]),
        None => table.row("f/q along its path", [exponential(log_ratio)]),
    };
    table = table.row("Likelihood g", [exponential(log_g)]);
    table = table
        .row(if looked_ahead { "f·g/q, in the look-ahead" } else { "f·g/q" }, [exponential(log_potential)]);
    if let Some(log_guess) = log_guess {
        table = table.row("÷ the look-ahead", [exponential(log_guess)]);
    }
    table
}

pub fn table(snapshot: &FilterSnapshot) -> Option<Table> {
    let (frame, slot) = (snapshot.frame()?, snapshot.selected_slot()?);
    let (particle, state, parent) = (&frame.particles[slot], frame.state(slot), frame.parent_state(slot));
    let now = snapshot.moment().frame;
    let place = |state: &[f64]| {
        state[..=snapshot.axes.upright]
            .iter()
            .map(|&value| significant(value, 4 - snapshot.axes.upright))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let symbol = match &snapshot.problem.description.states {
        Names::Typed(names) => names[..=snapshot.axes.upright].join(", "),
        Names::Fixed(_) => "x".to_owned(),
    };
    let mut table = Table::new(&[
        &format!("Particle {}", count(snapshot.given_index(now, particle.index) + 1)),
        &format!("{symbol} = {}", place(state)),
    ]);
    let origin = match parent {
        Some(parent) if snapshot.schedule().stride == 1 => {
            format!("{}, at {}", count(snapshot.given_index(now - 1, particle.parent) + 1), place(parent))
        }
        Some(parent) => format!("at {}", place(parent)),
        None => "none".to_owned(),
    };
    table = table.row("Parent", [format!("{origin}; Eve {}", count(particle.eve + 1))]);
    if !snapshot.is_recorded() {
        table = add_densities(table, snapshot, frame, slot);
    }
    table = table.row("Weight W", [format!("{} → {}", brief(particle.carried), brief(particle.weight))]);
    let next_count = snapshot.settings.particles.at(frame.step + 1) as f64;
    let offspring = if frame.resampled {
        format!("{}, expected {}", particle.offspring, brief(particle.probability * next_count))
    } else {
        "not resampled".to_owned()
    };
    Some(table.row("Offspring", [offspring]))
}
