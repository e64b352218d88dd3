//! Which panels a view has, and where they go on a grid.

use super::reel::Reel;
use super::{Setup, View};
use crate::plot::{Aspect, Focus, Panel, Picture, Strip};
use crate::study::Study;
use crate::variance::{Function, TestFunction};
use serde::Serialize;
use std::ops::Range;

#[derive(Clone, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Layout {
    /// Relative sizes.
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
    pub panels: Vec<Cell>,
    /// Where the tables go.
    pub notes: Area,
}

#[derive(Clone, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Area {
    pub column: usize,
    pub rows: Range<usize>,
}

#[derive(Clone, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Cell {
    #[cfg_attr(feature = "typescript", ts(type = "{ name: string; summary: string }"))]
    pub panel: Panel,
    pub area: Area,
    pub is_pinned: bool,
    #[serde(skip)]
    pub shares_axis: bool,
}

impl Layout {
    fn new(
        columns: &[f64],
        rows: &[f64],
        notes: (usize, Range<usize>),
        panels: impl IntoIterator<Item = (Panel, usize, Range<usize>)>,
    ) -> Self {
        let cell = |(panel, column, rows)| Cell {
            panel,
            area: Area { column, rows },
            is_pinned: false,
            shares_axis: false,
        };
        Self {
            columns: columns.to_vec(),
            rows: rows.to_vec(),
            panels: panels.into_iter().map(cell).collect(),
            notes: Area { column: notes.0, rows: notes.1 },
        }
    }

    /// These panels leave the labelling of their horizontal axis to the one below.
    fn sharing_axis(mut self, panels: Range<usize>) -> Self {
        self.panels[panels].iter_mut().for_each(|cell| cell.shares_axis = true);
        self
    }

    /// One large picture over its strips, with a side picture over the tables.
    fn standard(main: Panel, side: Panel, strips: &[Panel], side_width: f64, rows: &[f64]) -> Self {
        let below = (1..).zip(strips).map(|(row, &strip)| (strip, 0, row..row + 1));
        let panels = [(main, 0, 0..1), (side, 1, 0..1)].into_iter().chain(below);
        Self::new(&[3.0, side_width], rows, (1, 1..rows.len()), panels).sharing_axis(2..strips.len() + 1)
    }

    /// The pinned run's picture over the current one's, and strips that show both.
    fn comparison(main: Panel, strip: Panel, corner: Panel) -> Self {
        let panels = [(main, 0, 0..1), (main, 0, 1..3), (strip, 0, 3..4), (corner, 1, 2..4)];
        let mut layout = Self::new(&[2.15, 1.0], &[2.1, 1.2, 0.9, 1.0], (1, 0..2), panels);
        layout.panels[0].is_pinned = true;
        layout
    }

    pub(super) fn of(reel: &Reel) -> Self {
        let is_comparing = reel.pinned_problem().is_some();
        match (reel.setup.options.study, reel.setup.view) {
            (Some(study), _) => Self::of_study(study),
            (_, View::Filter) => Self::of_filter(reel),
            (_, View::Resampling) => {
                let panels = [
                    (Panel::OFFSPRING, 0, 0..1),
                    (Panel::UNIFORMS, 0, 1..3),
                    (Panel::INVERSE, 1, 0..2),
                    (Panel::REPEATS, 0, 3..4),
                ];
                Self::new(&[2.5, 1.0], &[1.35, 1.75, 1.05, 1.1], (1, 2..4), panels)
            }
            (_, View::Genealogy) if is_comparing => Self::comparison(Panel::TREE, Panel::EVES, Panel::ESS),
            (_, View::Genealogy) => Self::standard(
                Panel::TREE,
                Panel::FAMILIES_NOW,
                &[Panel::FAMILIES, Panel::EVES],
                0.9,
                &[4.1, 1.05, 0.95],
            ),
            (_, View::Variance) if is_comparing => {
                Self::comparison(Panel::TERMS, Panel::ERROR_BARS, Panel::EVES)
            }
            (_, View::Variance) => Self::of_variance(&reel.setup),
            (_, View::Parameters) => Self::of_learning(&reel.setup),
            (_, View::Multilevel) => Self::of_multilevel(reel.setup.aspect(reel.problem())),
        }
    }

    fn of_learning(setup: &Setup) -> Self {
        let is_plane = setup.scene.method.inference().is_some_and(|(_, unknowns)| unknowns.len() > 1);
        // With one unknown, the first picture of each pair takes the second's place as well.
        let pair = |panels: [Panel; 2], column: usize, row: usize| match is_plane {
            true => vec![(panels[0], column, row..row + 1), (panels[1], column, row + 1..row + 2)],
            false => vec![(panels[0], column, row..row + 2)],
        };
        let marginals = [Panel::FIRST_MARGINAL, Panel::SECOND_MARGINAL];
        if setup.scene.method.pmmh().is_some() {
            let upper = vec![
                (Panel::CHAIN, 0, 0..2),
                (Panel::INNER_FILTER, 1, 0..1),
                (Panel::AUTOCORRELATION, 1, 1..2),
            ];
            Self::new(
                &[1.65, 1.1, 0.92],
                &[1.25, 1.25, 0.85, 0.85],
                (2, 0..4),
                [upper, pair([Panel::FIRST_TRACE, Panel::SECOND_TRACE], 0, 2), pair(marginals, 1, 2)]
                    .concat(),
            )
        } else {
            let left = vec![(Panel::THETAS, 0, 0..3), (Panel::INNER_FILTER, 0, 3..4)];
            let middle =
                vec![(Panel::THETA_ESS, 1, 0..1), (Panel::ACCEPTANCE, 1, 1..2), (Panel::EVIDENCE, 1, 2..4)];
            Self::new(
                &[1.5, 1.15, 1.0],
                &[1.0, 1.0, 0.55, 1.05],
                (2, 2..4),
                [left, middle, pair(marginals, 2, 0)].concat(),
            )
        }
    }

    fn of_multilevel(aspect: Aspect) -> Self {
        let with_side = |left: &[(Panel, usize, Range<usize>)]| {
            let right = [(Panel::SIGNED_ESTIMATE, 1, 0..2), (Panel::NEGATIVE_SHARE, 1, 2..4)];
            Self::new(
                &[1.6, 1.0],
                &[1.05, 1.25, 0.65, 0.5, 1.6],
                (1, 4..5),
                left.iter().cloned().chain(right),
            )
        };
        match aspect {
            Aspect::Step => with_side(&[
                (Panel::LEVEL_LIKELIHOODS, 0, 0..1),
                (Panel::LEVELS, 0, 1..4),
                (Panel::SIGNED_MASS, 0, 4..5),
            ])
            .sharing_axis(0..2),
            Aspect::Sum => with_side(&[(Panel::TELESCOPE, 0, 0..5)]),
            Aspect::Beam => with_side(&[(Panel::BEAM, 0, 0..3), (Panel::LEVELS, 0, 3..5)]),
            Aspect::OverTime => Self::standard(
                Panel::SIGNED_ESTIMATE,
                Panel::SIGNED_LIKELIHOOD,
                &[Panel::NET_MASS, Panel::NEGATIVE_SHARE],
                1.5,
                &[2.6, 1.1, 1.1],
            ),
        }
    }

    /// Four pictures of one size, and the tables beside them.
    fn quartered([a, b, c, d]: [Panel; 4]) -> Self {
        Self::new(
            &[1.0, 1.0, 0.78],
            &[1.0, 1.0],
            (2, 0..2),
            [(a, 0, 0..1), (b, 1, 0..1), (c, 0, 1..2), (d, 1, 1..2)],
        )
    }

    /// Pictures one over another, and the tables beside them.
    fn stacked(panels: &[Panel], rows: &[f64]) -> Self {
        let cells = (0..).zip(panels).map(|(row, &panel)| (panel, 0, row..row + 1));
        Self::new(&[3.0, 1.25], rows, (1, 0..rows.len()), cells)
    }

    fn of_study(study: Study) -> Self {
        match study {
            Study::Convergence => {
                Self::quartered([Panel::RATIOS, Panel::LOG_RATIOS, Panel::RATE, Panel::LIMIT])
            }
            Study::Estimators => Self::stacked(&[Panel::ESTIMATORS, Panel::COVERAGE], &[2.3, 1.0]),
            Study::Bars => Self::stacked(&[Panel::MEAN_BARS], &[1.0]),
            Study::Pooled => Self::stacked(&[Panel::POOLED], &[1.0]),
            Study::Matched => Self::stacked(&[Panel::MATCHED], &[1.0]),
            Study::Sweep => Self::stacked(&[Panel::SWEEP], &[1.0]),
            Study::Scaling => Self::stacked(&[Panel::SCALING], &[1.0]),
            Study::Profile => Self::new(
                &[2.3, 1.0],
                &[1.3, 1.0],
                (1, 1..2),
                [(Panel::PROFILE, 0, 0..2), (Panel::NOISE, 1, 0..1)],
            ),
            Study::Bias => Self::stacked(&[Panel::BIAS], &[1.0]),
            Study::Allocation => Self::new(
                &[1.75, 1.0],
                &[1.0, 0.35, 0.7],
                (1, 2..3),
                [(Panel::PILOT, 0, 0..1), (Panel::PLAN, 0, 1..3), (Panel::GAIN, 1, 0..2)],
            ),
            Study::Adaptive => Self::new(
                &[2.0, 1.0],
                &[1.25, 0.7, 0.55],
                (0, 2..3),
                [(Panel::ROUNDS, 0, 0..2), (Panel::ACHIEVED, 1, 0..1), (Panel::ADAPTIVE_COST, 1, 1..3)],
            ),
            Study::Paths => Self::new(
                &[2.2, 1.05, 1.25],
                &[1.0],
                (2, 0..1),
                [(Panel::PATHS, 0, 0..1), (Panel::BOXES, 1, 0..1)],
            ),
            Study::Strategies => Self::quartered([
                Panel::MEAN_LIKELIHOODS,
                Panel::STRATEGIES,
                Panel::STRATEGY_DENSITY,
                Panel::STRATEGY_TAILS,
            ]),
        }
    }

    fn of_variance(Setup { scene, options, .. }: &Setup) -> Self {
        let Some(variance) = scene.variance else {
            return Self::new(
                &[1.4, 1.0],
                &[2.2, 1.1, 1.2],
                (1, 2..3),
                [(Panel::PAIRS, 0, 0..3), (Panel::SECOND_MOMENT, 1, 0..1), (Panel::COALESCENCE, 1, 1..2)],
            );
        };
        let has_threshold =
            options.function == Function::Mean && variance.function == TestFunction::Indicator;
        let (main, side) = match options.focus {
            Focus::Tree => {
                return Self::stacked(&[Panel::MEETINGS, Panel::TERMS], &[1.75, 1.0]).sharing_axis(0..1);
            }
            Focus::Bars => (Panel::TERMS, if has_threshold { Panel::THRESHOLD } else { Panel::TOTAL }),
            Focus::OverTime => (Panel::TOTAL, Panel::BY_LAG),
        };
        Self::standard(main, side, &[Panel::ERROR_BARS, Panel::EVES], 1.2, &[3.3, 1.2, 0.9])
    }

    fn of_filter(reel: &Reel) -> Self {
        let (options, description) = (&reel.setup.options, reel.problem().description);
        let chosen = if options.strip == Strip::Weights { Panel::WEIGHTS } else { Panel::LIKELIHOOD };
        let is_heat = options.picture == Picture::Heat && !description.planar;
        let main = if description.planar {
            Panel::PLANE
        } else if is_heat {
            Panel::HEAT
        } else {
            Panel::CLOUD
        };
        let shows_data = description.has_data && !description.observes_state;
        let side_width = if options.pseudocode { 1.5 } else { 1.08 };
        if reel.pinned_problem().is_some() {
            let (strip, corner) =
                if chosen.name == Panel::WEIGHTS.name { (chosen, Panel::ESS) } else { (Panel::ESS, chosen) };
            Self::comparison(main, strip, corner)
        } else if is_heat {
            let strip =
                if options.strip == Strip::Weights || !shows_data { chosen } else { Panel::OBSERVATIONS };
            let panels =
                [(main, 0, 0..1), (Panel::SLICE, 1, 0..1), (Panel::EXACT_HEAT, 0, 1..2), (strip, 0, 2..3)];
            Self::new(&[3.0, side_width], &[2.2, 2.2, 1.0], (1, 1..3), panels)
        } else if !shows_data {
            Self::standard(main, Panel::SLICE, &[Panel::ESS, chosen], side_width, &[3.7, 0.85, 1.0])
        } else {
            Self::standard(
                main,
                Panel::SLICE,
                &[Panel::OBSERVATIONS, Panel::ESS, chosen],
                side_width,
                &[3.5, 1.0, 0.8, 1.0],
            )
        }
    }
}
