//! What can go wrong with a Markov chain or with SMC².

use super::filter::invalid_particles;
use super::{Diagnostic, WarningKind};
use crate::filter::InvalidSummary;
use crate::inference::diagnostics::{MAX_R_HAT, Mixing};
use crate::inference::smc2::Smc2;
use crate::inference::{Domain, Moments, PilotRuns, PosteriorTarget, PriorFamily, Unknown};
use crate::smoothing::conditional::PathChain;
use numbers::text::{brief, count, counted, fixed, plain};

/// Below this many effective draws, a posterior sd is uncertain by more than about 7%.
const MIN_ESS: f64 = 100.0;
/// PMMH rarely moves when the sd of the log marginal likelihood estimate is above this.
const MAX_LOG_LIKELIHOOD_SD: f64 = 2.0;
/// The iterations needed before a path counts as stuck. With fewer, a step may be unchanged just at random.
const MIN_ITERATIONS: usize = 30;

/// `kept` has each unknown's values after the burn-in, with the chains one after another.
pub fn of_chain(domains: &[Domain], unknowns: &[Unknown], kept: &[&[f64]], chains: usize) -> Vec<Diagnostic> {
    let posterior: Vec<Moments> = kept.iter().map(|values| Moments::of(values)).collect();
    let mixing = poor_mixing(unknowns, kept, chains);
    // The sd of chains that disagree measures the distance between them, and not a tail that a prior cuts.
    let disagree = chains > 1 && mixing.is_some();
    [prior_cuts_off(domains, unknowns, &posterior).filter(|_| !disagree), mixing]
        .into_iter()
        .flatten()
        .collect()
}

fn poor_mixing(unknowns: &[Unknown], kept: &[&[f64]], chains: usize) -> Option<Diagnostic> {
    let describe = |(Unknown { name, .. }, values): (&Unknown, &&[f64])| match Mixing::of(values, chains) {
        Mixing { r_hat: None, .. } => Some(format!("{name} (it never moved)")),
        Mixing { ess, r_hat: Some(r_hat) } => (ess < MIN_ESS || r_hat > MAX_R_HAT)
            .then(|| format!("{name} (ESS {}, R̂ {})", fixed(ess, 0), fixed(r_hat, 2))),
    };
    let poor: Vec<String> = unknowns.iter().zip(kept).filter_map(describe).collect();
    let message = match (chains, poor.join(", ")) {
        (1, poor) => format!(
            "The chain has not mixed in {poor}. It needs an ESS of {MIN_ESS} and R̂ below {MAX_R_HAT}, so use more iterations or more particles."
        ),
        (_, poor) => format!(
            "The chains have not mixed in {poor}. They need an ESS of {MIN_ESS} and R̂ below {MAX_R_HAT}. Use a longer burn-in and more iterations, and look for separate modes."
        ),
    };
    (!poor.is_empty()).then(|| Diagnostic::new(WarningKind::PoorMixing, 0, message))
}

/// Finds an unknown whose mean is near an end of its uniform prior, where the model would go further.
fn prior_cuts_off(domains: &[Domain], unknowns: &[Unknown], posterior: &[Moments]) -> Option<Diagnostic> {
    let all = unknowns.iter().zip(domains).zip(posterior);
    let mut uniform = all.filter(|((unknown, _), _)| unknown.prior.family == PriorFamily::Uniform);
    uniform.find_map(|((Unknown { name, prior }, domain), &Moments { mean, sd })| {
        let cuts = |&end: &f64| {
            let (beyond, sds) = (end + sd.copysign(end - mean), (end - mean).abs() / sd);
            // The end of a usual range is a fair end for a prior, unless the data contradict it. If a normal
            // distribution is cut 2 sds before its mode, the mean of what remains is 1.1 sds from the cut.
            match domain.is_usual_range && !domain.range.contains(beyond) {
                true => sds < 1.1 && domain.allowed.contains(beyond),
                false => sds < 2.0 && domain.range.contains(beyond),
            }
        };
        let end = plain(prior.numbers.into_iter().find(cuts)?);
        let message =
            format!("The prior of {name} ends at {end}, which truncates its posterior. Use a wider prior.");
        Some(Diagnostic::new(WarningKind::PriorCutsOff, 0, message))
    })
}

/// `pilot` is at the chain's mean, or at its latest state while it is still running.
pub fn of_pmmh_filters(target: &PosteriorTarget, pilot: Option<&PilotRuns>) -> Vec<Diagnostic> {
    let noisy = pilot.filter(|pilot| pilot.sd > MAX_LOG_LIKELIHOOD_SD).map(|pilot| {
        let symptom = match pilot.sd.is_finite() {
            true => format!("The estimate of the log marginal likelihood is noisy (sd {})", brief(pilot.sd)),
            false => "Most filters end with every weight zero".to_owned(),
        };
        let message = format!(
            "{symptom}, so the chain rarely moves, although its target is still exact. Use more particles."
        );
        Diagnostic::new(WarningKind::NoisyLikelihood, 0, message)
    });
    let invalid = pilot.and_then(|pilot| invalid_particles(&pilot.invalid));
    [noisy, invalid, failed_filters(target)].into_iter().flatten().collect()
}

fn failed_filters(target: &PosteriorTarget) -> Option<Diagnostic> {
    let fault = target.failures.borrow().first_fault.clone()?;
    let message = format!("Some parameter values were rejected only because their filter {fault}.");
    Some(Diagnostic::new(WarningKind::FailedFilters, fault.step, message))
}

pub fn of_paths(chain: &PathChain) -> Vec<Diagnostic> {
    let is_stuck = |updates: usize| chain.kept() >= MIN_ITERATIONS && updates < (chain.kept() / 30).min(5);
    let stuck: Vec<usize> = (0..chain.updates.len()).filter(|&step| is_stuck(chain.updates[step])).collect();
    let stuck_path = stuck.first().map(|&first| {
        let message = format!(
            "The path is stuck at {}, from t = {first}, so the estimates there depend on a few draws, even if the chain's ESS is large.",
            counted(stuck.len(), "step")
        );
        Diagnostic::new(WarningKind::StuckPath, first, message)
    });
    [stuck_path, invalid_particles(&chain.invalid)].into_iter().flatten().collect()
}

/// Returns the warnings for the observations that the sampler has processed so far.
pub fn of_smc2(sampler: &Smc2) -> Vec<Diagnostic> {
    let (target, mut invalid) = (&sampler.target, InvalidSummary::default());
    let weighted =
        sampler.thetas.iter().zip(sampler.weights.normalised()).filter(|(_, weight)| **weight > 0.0);
    weighted.for_each(|(theta, _)| invalid.merge(theta.invalid()));
    let limit = sampler.capped_at.map(|step| {
        let message = format!(
            "Few moves were accepted at t = {step}, but the filters have reached their size limit and cannot double again."
        );
        Diagnostic::new(WarningKind::ParticleLimit, step, message)
    });
    let cut_off = (sampler.steps() == target.steps())
        .then(|| prior_cuts_off(&target.domains, &target.unknowns, &sampler.posterior()))
        .flatten();
    [theta_collapse(sampler), limit, cut_off, invalid_particles(&invalid), failed_filters(target)]
        .into_iter()
        .flatten()
        .collect()
}

fn theta_collapse(sampler: &Smc2) -> Option<Diagnostic> {
    let size = sampler.thetas.len();
    let (least, now) = (sampler.min_ess, (sampler.steps() - 1, distinct_ess(sampler)));
    let (step, ess) = [least, now].into_iter().find(|&(_, ess)| ess < (0.05 * size as f64).min(20.0))?;
    let message = format!(
        "At t = {step} the {} θ-particles had an effective sample size of {}, so the posterior and the evidence cannot be trusted.",
        count(size),
        fixed(ess, 1)
    );
    Some(Diagnostic::new(WarningKind::ThetaCollapse, step, message))
}

/// The ESS when copies that no move has separated count as one particle.
fn distinct_ess(sampler: &Smc2) -> f64 {
    let weighted = sampler.values(0).into_iter().zip(sampler.weights.normalised().iter().copied());
    let sorted = numbers::sorted_by(weighted, |&(value, _)| value);
    let total_weight = |copies: &[(f64, f64)]| copies.iter().map(|(_, weight)| weight).sum::<f64>();
    sorted.chunk_by(|a, b| a.0 == b.0).map(|copies| total_weight(copies).powi(2)).sum::<f64>().recip()
}
