//! A chain's jobs, controls and layout.

use super::panels::{
    self, AUTOCORRELATION, CHAIN, FIRST_MARGINAL, FIRST_TRACE, INNER_FILTER, SECOND_MARGINAL, SECOND_TRACE,
    SPEED, STATE, THIRD_MARGINAL,
};
use super::{ChainSnapshot, report};
use crate::display::{
    Controls, Group, Input, Layout, Pace, Panel, Report, Run, Setup, View, Viewpoint, distinct,
};
use crate::jobs::framed_iterations;
use crate::runs::RecordedRun;
use crate::runs::chain::RecordedChain;
use crate::views::parameters::controls::{add_axes, add_learning, add_method_choice, add_particles};
use crate::views::parameters::options::Options;
use crate::views::parameters::snapshot::LearningSnapshot;
use crate::views::parameters::{PACE, REPEAT, stacked_pair};
use chart::DisplayList;
use engine::inference::gibbs::GibbsSettings;
use models::parameters::Slider;
use numbers::Extent;
use numbers::text::count;
use scene::{Effort, Settings};

struct ChainView {
    recorded: RecordedChain,
    shown: [usize; 2],
    /// Whether the caption describes the state, because the state's panel is shown and the chain's panel is not.
    describes_state: bool,
}

pub fn open(setup: &Setup, options: &Options, recorded: RecordedChain) -> Box<dyn View> {
    let describes_state = recorded.settings.paths && setup.stage.lists(STATE) && !setup.stage.lists(CHAIN);
    Box::new(ChainView { shown: options.axes(recorded.settings.priors.len()), describes_state, recorded })
}

impl ChainView {
    fn gibbs(&self) -> Option<&GibbsSettings> {
        GibbsSettings::of(&self.recorded.run.problem.scene.method)
    }

    fn snapshot<'a>(&'a self, at: &Viewpoint<'a>) -> ChainSnapshot<'a> {
        let (recording, is_gibbs) = (at.jobs.recording(&self.recorded.chain), self.gibbs().is_some());
        let mut base = LearningSnapshot {
            base: at.snapshot(&self.recorded.run),
            unknowns: &self.recorded.settings.priors,
            shown: self.shown,
            posterior: at.snapshot(&self.recorded.run).answers.posterior.as_ref(),
            is_sequential: false,
            visited: recording,
            further: [Extent::of([]); 3],
        };
        let chains = self.recorded.chains(at.jobs);
        base.further = [0, 1, 2].map(|axis| {
            let kept = chains[1..].iter().flat_map(|chain| {
                chain.values(base.unknown_on(axis), self.recorded.settings.burn_in..usize::MAX)
            });
            Extent::of(kept.copied())
        });
        ChainSnapshot {
            base,
            settings: &self.recorded.settings,
            is_gibbs,
            recording,
            chains,
            other: self.recorded.other.as_ref().map(|job| at.jobs.recording(job)),
            shows_other: base.shows(if is_gibbs { panels::PMMH_CHAIN } else { panels::EXACT_CHAIN }),
            exact_state: self.recorded.exact_state.as_ref().and_then(|job| at.jobs.recording(job).first()),
        }
    }
}

impl View for ChainView {
    fn run(&self) -> &Run {
        &self.recorded.run
    }

    fn pace(&self) -> Pace {
        Pace { has_phases: self.gibbs().is_none(), ..PACE }
    }

    fn times(&self) -> Vec<usize> {
        framed_iterations(self.recorded.settings.length())
    }

    fn effort(&self, of_run: Effort) -> Effort {
        of_run.times(1 + usize::from(self.gibbs().is_some()))
    }

    fn add_controls(&self, setup: &Setup, controls: &mut Controls) {
        let (settings, gibbs) = (&self.recorded.settings, self.gibbs());
        add_method_choice(controls, if gibbs.is_some() { "particle-gibbs" } else { "pmmh" });
        add_particles(controls, "Particles N", &settings.filter);
        controls.add_chain_length(settings.iterations, settings.burn_in);
        let mut add = |path, label, input| _ = controls.add(Group::Method, path, label, input);
        if let Some(gibbs) = gibbs {
            add(
                "method.ancestorSampling",
                "Ancestor sampling",
                Input::Switch { value: gibbs.conditional.ancestor_sampling },
            );
        } else {
            add(
                "method.stepSize",
                "Step, in prior sds",
                Input::number(settings.step_size, Slider::log(0.01, 5.0)),
            );
            add("method.chains", "Chains", Input::count(settings.chains, Slider::linear(1.0, 8.0)));
            add("method.adapt", "Adapt step in burn-in", Input::Switch { value: settings.adapt });
            add("method.paths", "Keep a path with each θ", Input::Switch { value: settings.paths });
        }
        add_learning(
            controls,
            &self.recorded.run.problem,
            gibbs.is_none().then_some(&settings.filter),
            &settings.priors,
        );
        add_axes(controls, setup, &settings.priors, self.shown);
        if gibbs.is_none() {
            controls.add_repeat(REPEAT, setup);
        }
    }

    fn layout(&self) -> Layout {
        let corner = if self.recorded.settings.paths { STATE } else { INNER_FILTER };
        let cells = [
            vec![
                (CHAIN, 0, 0..2),
                (corner, 1, 0..1),
                (if self.gibbs().is_some() { SPEED } else { AUTOCORRELATION }, 1, 1..2),
            ],
            stacked_pair(&self.recorded.settings.priors, [FIRST_TRACE, SECOND_TRACE], 0, 2),
            stacked_pair(&self.recorded.settings.priors, [FIRST_MARGINAL, SECOND_MARGINAL], 1, 2),
        ];
        Layout::new(&[1.65, 1.1, 0.92], &[1.25, 1.25, 0.85, 0.85], (2, 0..4), cells.concat())
    }

    fn panels(&self) -> Vec<Panel> {
        let others = [AUTOCORRELATION].into_iter().chain(self.gibbs().is_none().then_some(INNER_FILTER));
        let third = (self.recorded.settings.priors.len() > 2).then_some(THIRD_MARGINAL);
        distinct(self.layout().panels.iter().map(|cell| cell.panel).chain(third).chain(others))
    }

    fn draw(&self, panel: &str, at: &Viewpoint, display: &mut DisplayList) {
        panels::draw_panel(panel, &self.snapshot(at), display);
    }

    fn report(&self, at: &Viewpoint) -> Report {
        let snapshot = self.snapshot(at);
        let phase = if snapshot.is_gibbs {
            ""
        } else {
            [" · propose", " · filter", " · decide"][snapshot.moment().phase as usize]
        };
        let iteration = snapshot.chain_frame().map_or(1, |frame| frame.iteration);
        Report::at(
            format!("iteration {}{phase}", count(iteration)),
            report::report(&snapshot, self.describes_state),
        )
    }

    fn recorded(&self, _is_pinned: bool) -> Option<&dyn RecordedRun> {
        Some(&self.recorded)
    }
}
