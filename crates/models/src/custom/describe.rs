//! Derives a user-defined model's [`Description`], which pictures and grids need, from its statements.

use super::expression::{Expression, Source};
use super::family::Smoothness;
use super::statement::Draw;
use super::{Custom, Program, Role, integer_bounds, linearity};
use engine::model::{Description, Names, Proposal, ScaleReliability};

/// The series that is centred on this slot itself, and so can share its axis.
fn direct_observation_of(program: &Program, slot: usize) -> Option<usize> {
    let (statement, _) = program.field(Role::Observation).draws().find(|(_, draw)| {
        let mut arguments = draw.arguments.iter().enumerate();
        arguments.any(|(place, argument)| {
            *argument == Expression::Name(Source::Slot(slot)) && draw.family.is_centred_on(place)
        })
    })?;
    Some(statement.slot - program.dimension)
}

/// Returns the kind of grid that the model needs, and the tolerance within which two grids must agree.
fn scale_reliability(program: &Program) -> (ScaleReliability, f64) {
    // A density that is rough in y can be smooth in x. It is rough in x only if the state moves its kink or its edges.
    let has_moving_edge = |draw: &Draw| {
        let reads_slot = |end: &Expression| end.reads(&|source| matches!(source, Source::Slot(_)));
        draw.family.name == "TruncatedNormal" && draw.arguments[2..].iter().any(reads_slot)
    };
    let is_rough = program
        .field(Role::Observation)
        .draws()
        .any(|(_, draw)| matches!(draw.family.name, "Laplace" | "Uniform") || has_moving_edge(draw))
        || program.moves().any(|family| family.smoothness == Smoothness::Rough);
    match (is_rough, program.moves().all(|family| family.is_normal())) {
        (true, _) => (ScaleReliability::Rough, 1e-3),
        (false, false) => (ScaleReliability::Rough, 1e-4),
        (false, true) => (ScaleReliability::Estimated, 1e-6),
    }
}

fn proposals(Custom { program, values, .. }: &Custom) -> &'static [Proposal] {
    use Proposal::{Bootstrap, FullyAdapted, Optimal, Typed};
    let has_typed = program.has(Role::Proposal) || program.has(Role::LookAhead);
    match (linearity::has_optimal_proposal(program, values, &[Role::Transition]), has_typed) {
        (true, true) => &[Bootstrap, Optimal, FullyAdapted, Typed],
        (true, false) => &[Bootstrap, Optimal, FullyAdapted],
        (false, true) => &[Bootstrap, Typed],
        (false, false) => &[Bootstrap],
    }
}

pub fn describe(custom: &Custom) -> Description {
    let (program, order, planar) = (&*custom.program, custom.order(), custom.focus.len() == 2);
    let (observation, drawn) = (program.field(Role::Observation), [order[0], order[usize::from(planar)]]);
    let (direct_observations, whole) = (
        drawn.map(|slot| direct_observation_of(program, slot)),
        integer_bounds::bounds(program, &custom.values),
    );
    let is_count =
        |slot| observation.draws().any(|(statement, draw)| statement.slot == slot && draw.family.is_count());
    let is_read = |&(index, _): &(usize, &String)| program.reader_of(Source::Input(index)).is_some();
    let ((scale_reliability, exact_tolerance), plain) = (scale_reliability(program), Description::SCALAR);
    Description {
        states: match program.is_short(Role::Initial) {
            true => plain.states,
            false => Names::Typed(order.iter().map(|&slot| program.slots[slot].clone()).collect()),
        },
        observations: match program.is_short(Role::Observation) {
            true => plain.observations,
            false => Names::Typed(program.series().into()),
        },
        inputs: Names::Typed(
            program.inputs.iter().enumerate().filter(is_read).map(|(_, name)| name.clone()).collect(),
        ),
        observes_state: direct_observations.iter().all(Option::is_some),
        direct_observations: direct_observations.map(Option::unwrap_or_default),
        planar,
        whole: drawn.map(|slot| whole[slot]),
        counts: std::array::from_fn(|series| is_count(program.dimension + series)),
        likelihood_uses_others: order[1..]
            .iter()
            .any(|&slot| observation.reads(Source::Slot(slot)).is_some()),
        proposals: proposals(custom),
        scale_reliability,
        can_start_early: true,
        reads_previous: (0..program.width)
            .any(|series| program.reader_of(Source::Previous(series)).is_some()),
        exact_tolerance,
        ..Description::SCALAR
    }
}
