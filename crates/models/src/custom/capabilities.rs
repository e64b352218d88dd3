//! The engine's traits, for a user-defined model.

use super::symbolic::Symbol;
use super::{Interpreter, Role, scale};
use crate::levels::{Accuracy, Multilevel, level_fractions};
use crate::model::Model;
use engine::model::{
    Capabilities, Description, Distribution, GridResolution, Guided, GuidedProposal, Inputs, Lattice, Levels,
    LikelihoodEstimator, LookAhead, Observations, Proposal, ProposalMode, ScalarTransition, StateSpace, Step,
    TransitionDensity,
};
use engine::{Cloud, Random};

/// Whether this proposal is derived from the model, and not written by the user.
fn is_derived(proposal: Proposal) -> bool {
    matches!(proposal, Proposal::Optimal | Proposal::FullyAdapted)
}

impl StateSpace for Interpreter {
    fn describe(&self) -> Description {
        self.description.clone()
    }

    fn sample_transition(
        &self,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        random: &mut Random,
    ) {
        self.move_cloud(step, parents, states, random);
    }

    fn log_likelihood(&self, step: Step, _: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        self.weigh(Role::Observation, step, states, out, None);
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            transition_density: Some(self),
            proposal: Some(self),
            look_ahead: Some(self),
            observation_sampler: Some(self),
            likelihood_estimator: Some(self),
            scalar_transition: Some(self),
            grid: Some(self),
            symbolic_kalman: Some(self),
            structure: Some(self),
            finite_state: self.is_discrete.then_some(self),
            ..Capabilities::NONE
        }
    }
}

impl TransitionDensity for Interpreter {
    fn log_transition(&self, step: Step, parent: Option<&[f64]>, state: &[f64]) -> Option<f64> {
        let distribution = self
            .transition_distribution(false, step, parent)
            .filter(|distribution| !matches!(distribution, Distribution::Point(_)))?;
        Some(distribution.log_density(state[0]))
    }

    fn log_transitions(&self, step: Step, parents: Option<&Cloud>, states: &Cloud, out: &mut [f64]) {
        self.log_moves(step, parents, states, out);
    }

    fn why_no_density(&self, inputs: &Inputs, from_start: bool) -> Option<String> {
        self.obstacle_to_density(inputs, from_start)
    }
}

impl GuidedProposal for Interpreter {
    fn proposal_mode(&self, proposal: Proposal, step: Step) -> ProposalMode {
        if is_derived(proposal) {
            let guides = proposal.uses(step) && self.has_optimal_proposal_at(step);
            return ProposalMode {
                guides,
                looks_ahead: guides && proposal == Proposal::FullyAdapted && step.index > 0,
            };
        }
        let uses = |role| proposal.uses(step) && step.index > 0 && self.program.can_use(role, step);
        ProposalMode { guides: uses(Role::Proposal), looks_ahead: uses(Role::LookAhead) }
    }

    fn sample_proposal(
        &self,
        proposal: Proposal,
        step: Step,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_ratios: &mut [f64],
        random: &mut Random,
    ) {
        match is_derived(proposal) {
            true => self.move_optimally(step, parents, states, log_ratios, random),
            false => self.guide(step, parents, states, log_ratios, random),
        }
    }

    fn writes_whole_weight(&self, proposal: Proposal) -> bool {
        is_derived(proposal)
    }
}

impl LookAhead for Interpreter {
    fn log_look_ahead(&self, proposal: Proposal, step: Step, parents: &Cloud, out: &mut [f64]) {
        match is_derived(proposal) {
            true => self.log_predictive(step, parents, out),
            false => self.look_ahead(step, parents, out),
        }
    }
}

impl LikelihoodEstimator for Interpreter {
    fn estimate_likelihood(&self, step: Step, states: &Cloud, out: &mut [f64], random: &mut Random) {
        self.weigh(Role::Observation, step, states, out, Some(random));
    }

    fn is_integral(&self, observations: &Observations) -> bool {
        self.program.missing_series(observations).is_some()
    }
}

impl ScalarTransition for Interpreter {
    fn distribution(&self, proposal: Proposal, step: Step, parent: Option<&[f64]>) -> Option<Distribution> {
        let guides = self.proposal_mode(proposal, step).guides;
        if guides && is_derived(proposal) {
            let prior = self.transition_distribution(false, step, parent)?;
            return match prior {
                Distribution::Point(_) => Some(prior),
                _ => self.optimal_distribution(step, parent, prior.normal()?).map(Distribution::Normal),
            };
        }
        self.transition_distribution(guides, step, parent).filter(|distribution| !distribution.is_count())
    }

    /// Whether an argument of a distribution is out of range, or the new state is not finite.
    fn has_invalid_move(&self, step: Step, parent: Option<&[f64]>) -> bool {
        match self.moved(false, step, parent) {
            Ok(Symbol::Known(value)) => !value.is_finite(),
            outcome => outcome.is_err(),
        }
    }
}

impl GridResolution for Interpreter {
    fn lattices(&self, observations: &Observations) -> Option<[Lattice; 2]> {
        (self.order.len() == 1).then(|| scale::estimate(self, observations))?
    }

    fn finest_scale(&self, _: &Observations) -> Option<f64> {
        None
    }
}

impl Multilevel for Interpreter {
    fn accuracy(&self, count: usize) -> Accuracy {
        Accuracy::share(level_fractions(count).collect())
    }

    fn levels(&self, accuracies: &[f64]) -> Box<dyn Levels> {
        Box::new(InterpolatedLevels { model: self.clone(), accuracies: accuracies.to_vec() })
    }
}

impl Model for Interpreter {
    fn multilevel(&self) -> Option<&dyn Multilevel> {
        self.program.has(Role::Coarse).then_some(self)
    }

    fn why_no_exact_answer(&self, problem: &Guided) -> String {
        self.exact_obstacle(problem)
    }
}

/// Level 0 is the coarse observation. An intermediate level interpolates the coarse and exact log-likelihoods.
struct InterpolatedLevels {
    model: Interpreter,
    accuracies: Vec<f64>,
}

impl Levels for InterpolatedLevels {
    fn log_likelihood(&self, level: usize, step: Step, states: &[f64], out: &mut [f64]) {
        let (accuracy, states) =
            (self.accuracies.get(level).copied().unwrap_or(1.0), Cloud::scalar(states.to_vec()));
        self.model.weigh(
            if accuracy == 1.0 { Role::Observation } else { Role::Coarse },
            step,
            &states,
            out,
            None,
        );
        if 0.0 < accuracy && accuracy < 1.0 {
            let mut fine = vec![0.0; states.len()];
            self.model.weigh(Role::Observation, step, &states, &mut fine, None);
            out.iter_mut().zip(fine).for_each(|(log, fine)| *log = (1.0 - accuracy) * *log + accuracy * fine);
        }
    }
}
