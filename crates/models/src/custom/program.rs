//! A user-defined model's fields with every name resolved, and the limits on its size.

use super::expression::{Expression, Source};
use super::field::Field;
use super::ranges::Usage;
use super::statement::{Action, Statement};
use super::{Equation, Role, SourceDiagnostic, elements};
use crate::parameters::Allowed;
use engine::model::{Observations, Step};
use std::ops::Range;

pub const MAX_STATES: usize = 128;
pub const MAX_PARAMETERS: usize = 100;
/// The limit on the statements that one step runs, counting each pass of a repeat.
pub const MAX_STATEMENTS: usize = 10_000;

/// The text of each field, in the order of [`Role::ALL`].
pub type Texts<'a> = [Option<&'a str>; Role::ALL.len()];

/// What a scene says about the names that no line sets.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    /// The names of the covariates.
    pub inputs: &'a [String],
    /// Returns the value of a parameter, if the scene gives one.
    pub parameter: &'a dyn Fn(&str) -> Option<f64>,
    /// While the user edits the model, this gives a value to a parameter that has none.
    pub stand_in: Option<&'a dyn Fn(&str) -> f64>,
}

impl Given<'_> {
    pub const NOTHING: Self = Self { inputs: &[], parameter: &|_| None, stand_in: None };
}

#[derive(Debug, Default)]
pub struct Program {
    pub(super) fields: Vec<Field>,
    /// The names of the state's components, then the observed series, then the temporary variables.
    pub(super) slots: Vec<String>,
    pub(super) dimension: usize,
    pub(super) width: usize,
    /// The parameters' names, in order of first use.
    pub parameters: Vec<String>,
    pub labels: Vec<String>,
    pub(super) usages: Vec<Usage>,
    pub(super) allowed: Vec<Allowed>,
    /// Each parameter that an index or a range uses, with the value for which the text was expanded.
    pub(super) sizes: Vec<(usize, f64)>,
    /// The number of parameters that the model itself uses. The rest serve a proposal, a look-ahead or a coarse level.
    pub model_parameter_count: usize,
    /// The available covariates, whether or not the model reads them.
    pub inputs: Vec<String>,
    /// Warnings about text that is valid, but is probably a mistake.
    pub advice: Vec<SourceDiagnostic>,
}

/// Everything else follows from these parts.
impl PartialEq for Program {
    fn eq(&self, other: &Self) -> bool {
        (self.texts(), &self.inputs, &self.parameters, &self.sizes)
            == (other.texts(), &other.inputs, &other.parameters, &other.sizes)
    }
}

impl Program {
    pub fn field(&self, role: Role) -> &Field {
        &self.fields[role as usize]
    }

    pub fn has(&self, role: Role) -> bool {
        !self.field(role).statements.is_empty()
    }

    pub fn texts(&self) -> Texts<'_> {
        Role::ALL.map(|role| self.field(role).text.as_deref())
    }

    pub fn equations(&self, role: Role) -> Vec<Equation> {
        self.field(role).equations.clone()
    }

    pub fn states(&self) -> &[String] {
        &self.slots[..self.dimension]
    }

    pub fn series(&self) -> &[String] {
        &self.slots[self.series_slots()]
    }

    pub(super) fn series_slots(&self) -> Range<usize> {
        self.dimension..self.dimension + self.width
    }

    /// Whether the field is one bare distribution, and so declares no names.
    pub fn is_short(&self, role: Role) -> bool {
        matches!(&self.field(role).statements[..], [only] if only.is_bare())
    }

    /// Whether an index or a range uses this parameter, so that its value decides which names the model has.
    pub fn is_size(&self, parameter: usize) -> bool {
        self.sizes.iter().any(|&(size, _)| size == parameter)
    }

    /// Whether a repeat's count uses this parameter together with a covariate or a gap.
    pub fn sets_varying_count(&self, parameter: usize) -> bool {
        self.varying_counts().any(|passes| passes.reads(&|source| source == Source::Parameter(parameter)))
    }

    /// Whether any line reads `time` or `dt`.
    pub fn reads_times(&self) -> bool {
        self.fields.iter().any(|field| field.reads(Source::Time).or(field.reads(Source::Gap)).is_some())
    }

    /// Whether a proposal or a look-ahead has all the observations and covariates that it needs at this step.
    pub(super) fn can_use(&self, role: Role, step: Step) -> bool {
        let field = self.field(role);
        let needs = |slot| field.setters(slot).len() > 0 || field.reads(Source::Slot(slot)).is_some();
        let (mut series, mut inputs) = (self.series_slots().enumerate(), step.inputs.iter().enumerate());
        self.has(role)
            && series.all(|(series, slot)| step.value(series).is_some() || !needs(slot))
            && inputs.all(|(input, value)| !value.is_nan() || field.reads(Source::Input(input)).is_none())
    }

    /// Whether nothing but the cheaper observation reads this parameter.
    pub fn is_only_coarse(&self, parameter: usize) -> bool {
        !self.is_size(parameter)
            && self.fields.iter().all(|field| {
                field.role == Role::Coarse || field.reads(Source::Parameter(parameter)).is_none()
            })
    }

    /// Whether the initial distribution is the only part of the model that reads this parameter.
    pub fn is_only_initial(&self, parameter: usize) -> bool {
        [Role::Transition, Role::Observation]
            .iter()
            .all(|&role| self.field(role).reads(Source::Parameter(parameter)).is_none())
    }

    /// Whether the number of passes of any repeat depends on this parameter.
    pub fn sets_count(&self, parameter: usize) -> bool {
        let reads = |passes: &Expression| passes.reads(&|source| source == Source::Parameter(parameter));
        (self.fields.iter().flat_map(|field| &field.statements))
            .any(|statement| matches!(&statement.action, Action::Repeat(passes) if reads(passes)))
    }

    /// Describes the first line that reads this source.
    pub fn reader_of(&self, source: Source) -> Option<String> {
        self.fields.iter().find_map(|field| Some(field.place_of(field.reads(source)?.line)))
    }

    /// Returns text such as "gps on line 1, wheel on line 2".
    pub fn observed_in_words(&self) -> String {
        let draws: Vec<_> = self.field(Role::Observation).draws().map(|(statement, _)| statement).collect();
        let describe = |on_line: &[&Statement]| {
            let names: Vec<String> = on_line.iter().map(|statement| statement.target.clone()).collect();
            format!("{} on line {}", elements::listed(&names, " and "), on_line[0].line)
        };
        draws.chunk_by(|a, b| a.line == b.line).map(describe).collect::<Vec<_>>().join(", ")
    }

    /// Returns the observation's text with its first density halved, as a template for a coarse observation.
    pub fn halved_observation(&self) -> String {
        let field = self.field(Role::Observation);
        let (text, start) = (
            field.text.as_deref().unwrap_or_default(),
            field.draws().next().map(|(statement, _)| &statement.span),
        );
        let mut place =
            start.and_then(|span| text.char_indices().nth(span.end)).map_or(0, |(place, _)| place);
        if start.is_some_and(|span| !span.is_empty()) {
            place = text.len()
                - text[place..].split_once(['~', '∼']).map_or(0, |(_, rest)| rest.trim_start().len());
        }
        format!("{}0.5*{}", &text[..place], &text[place..])
    }

    /// Finds a series that is missing at a step where the density of another needs it, with the line that reads it.
    pub fn missing_series(&self, observations: &Observations) -> Option<(usize, usize)> {
        let field = self.field(Role::Observation);
        self.series_slots().enumerate().find_map(|(series, slot)| {
            let line = field.reads(Source::Slot(slot))?.line;
            (0..observations.steps())
                .any(|step| field.must_draw(series, observations.step(step)))
                .then_some((series, line))
        })
    }

    /// Describes the first line that sets this name.
    pub fn setter_of(&self, name: &str) -> Option<String> {
        self.fields.iter().find_map(|field| {
            Some(field.place_of(
                field.statements.iter().find(|statement| statement.sets() && statement.target == name)?.line,
            ))
        })
    }

    /// The draws of the initial state and of the transition.
    pub(super) fn moves(&self) -> impl Iterator<Item = &'static super::family::Family> {
        self.fields[..2].iter().flat_map(Field::draws).map(|(_, draw)| draw.family)
    }

    /// Returns the values that each parameter may take, judged from a place where it is a whole argument, factor or count.
    pub(super) fn find_allowed_values(&self) -> Vec<Allowed> {
        let whole = Allowed::Whole(1.0, MAX_STATEMENTS as f64);
        let (mut counts, mut places) = (Vec::new(), Vec::new());
        for statement in self.fields.iter().flat_map(|field| &field.statements) {
            match &statement.action {
                Action::Draw(draw) => {
                    let arguments = draw.arguments.iter().enumerate();
                    places
                        .extend(arguments.map(|(place, argument)| (argument, draw.family.argument(place).1)));
                    places.extend(draw.factor.iter().map(|factor| (factor, Allowed::Positive)));
                }
                Action::Repeat(passes) => counts.push((passes, whole)),
                Action::Set(_) => {}
            }
        }
        let mut found = vec![Allowed::Any; self.parameters.len()];
        self.sizes.iter().for_each(|&(size, _)| found[size] = whole);
        for (expression, allowed) in counts.into_iter().chain(places) {
            if let Expression::Name(Source::Parameter(parameter)) = *expression
                && matches!(found[parameter], Allowed::Any)
            {
                found[parameter] = allowed;
            }
        }
        found
    }
}
