//! What a model offers to scenes and pictures, beyond the engine's traits.

use crate::levels::Multilevel;
use crate::parameters::{Parameter, ParameterError, Values};
use engine::exact::{Solution, solve_state_space};
use engine::model::{Guided, StateSpace};
use engine::reduction::Reduction;
use engine::variance::VarianceSettings;
use numbers::text::count;
use std::any::Any;
use std::ops::Deref;
use std::sync::Arc;

/// How a built-in model declares itself.
pub struct ModelEntry {
    pub name: &'static str,
    pub title: &'static str,
    /// Whether the model has observations. A model without them defines its potentials directly.
    pub has_data: bool,
    pub parameters: &'static [Parameter],
    /// The constructor, which fails if the values are valid separately but not together.
    pub build: fn(&Values) -> Result<BuiltModel, ParameterError>,
    /// The model's equations in TeX, a line each.
    pub equations: fn(&Values) -> Vec<&'static str>,
    /// Parameters that suit a built-in series, where the defaults do not.
    pub fitted: &'static [(&'static str, &'static [(&'static str, f64)])],
    pub needs: Needs,
}

/// What a model is given when a user picks it from the menu, so that a bootstrap filter neither collapses nor takes
/// more than a few seconds.
#[derive(Clone, Copy)]
pub struct Needs {
    pub fewest_particles: u64,
    pub most_particles: u64,
    /// The values with which the model starts, where its defaults are too hard for a bootstrap filter.
    pub parameters: &'static [(&'static str, f64)],
    /// The name of the built-in series for which the model was made.
    pub series: Option<&'static str>,
}

impl Needs {
    pub const NOTHING: Self = Self::particles(0, u64::MAX);

    pub const fn particles(fewest_particles: u64, most_particles: u64) -> Self {
        Self { fewest_particles, most_particles, parameters: &[], series: None }
    }
}

impl PartialEq for ModelEntry {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for ModelEntry {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.name)
    }
}

/// A model that a scene can name. Every method has a default, so `impl Model for MyModel {}` is enough.
pub trait Model: StateSpace + Any {
    /// Returns the same model in the model language. The editor and the extended Kalman filter use it.
    fn typed(&self) -> Option<Typed> {
        None
    }

    /// Returns the formulas that a reduction of variance reads. They may be too long for the editor.
    fn formulas(&self) -> Option<Typed> {
        self.typed()
    }

    fn multilevel(&self) -> Option<&dyn Multilevel> {
        None
    }

    /// The places in the plane from which bearings are taken.
    fn stations(&self) -> &'static [[f64; 2]] {
        &[]
    }

    /// Computes the exact filter. A model overrides this only if it has a special method.
    fn solve_exactly(&self, problem: &Guided, terms: Option<VarianceSettings>) -> Solution {
        solve_state_space(problem, terms)
    }

    /// Says why `solve_exactly` found nothing. The reason follows "There is no exact answer, as".
    fn why_no_exact_answer(&self, problem: &Guided) -> String {
        usual_obstacle(problem)
    }
}

pub(crate) const NO_GRID: &str =
    "numerical integration on a grid did not converge within the limit on computation";
pub(crate) const KALMAN_OVERFLOW: &str = "the Kalman filter's numbers overflow";

pub(crate) fn too_wide(dimension: usize) -> String {
    format!("a grid can handle only one state component, not {}", count(dimension))
}

pub(crate) fn usual_obstacle(problem: &Guided) -> String {
    match problem.model.describe().states.len() {
        _ if problem.model.capabilities().linear_form.is_some() => KALMAN_OVERFLOW.to_owned(),
        dimension @ 2.. => format!("the model is not linear and Gaussian, and {}", too_wide(dimension)),
        _ => NO_GRID.to_owned(),
    }
}

/// A model with values for its parameters. It dereferences to the engine's trait.
#[derive(Clone)]
pub struct BuiltModel {
    model: Arc<dyn Model>,
    /// The same model, or its shortcut.
    state_space: Arc<dyn StateSpace>,
}

impl BuiltModel {
    pub fn new(model: impl Model) -> Self {
        let model: Arc<dyn Model> = Arc::new(model);
        Self { state_space: model.clone(), model }
    }

    pub fn state_space(&self) -> Arc<dyn StateSpace> {
        self.state_space.clone()
    }

    /// Returns the form of the model that a filter with this reduction runs. A reduction reads the model's formulas.
    pub fn state_space_for(&self, reduction: Reduction) -> Arc<dyn StateSpace> {
        let typed = (reduction != Reduction::None).then(|| self.formulas()?.build()).flatten();
        typed.map_or_else(|| self.state_space(), |typed| Arc::new(typed))
    }

    /// Returns the model with its faster likelihood, if it has one.
    pub fn with_shortcut(&self) -> Self {
        Self { state_space: self.shortcut().unwrap_or_else(|| self.state_space()), ..self.clone() }
    }

    pub fn typed(&self) -> Option<Typed> {
        self.model.typed()
    }

    pub fn formulas(&self) -> Option<Typed> {
        self.model.formulas()
    }

    pub fn multilevel(&self) -> Option<&dyn Multilevel> {
        self.model.multilevel()
    }

    pub fn stations(&self) -> &'static [[f64; 2]] {
        self.model.stations()
    }

    /// `problem` is this model with its observations and a proposal. `terms` says which v_{p,n} are wanted.
    pub fn solve_exactly(&self, problem: &Guided, terms: Option<VarianceSettings>) -> Solution {
        self.model.solve_exactly(problem, terms)
    }

    pub fn why_no_exact_answer(&self, problem: &Guided) -> String {
        format!("There is no exact answer, as {}.", self.model.why_no_exact_answer(problem))
    }

    /// Returns the concrete model, for work that belongs to that model alone, such as its own picture.
    pub fn downcast<Concrete: Model>(&self) -> Option<&Concrete> {
        (&*self.model as &dyn Any).downcast_ref()
    }
}

impl Deref for BuiltModel {
    type Target = dyn StateSpace;

    fn deref(&self) -> &Self::Target {
        &*self.state_space
    }
}

/// A model in the model language: its fields, and a value for each parameter.
pub struct Typed {
    /// The initial state, the transition and the observation.
    pub fields: [&'static str; 3],
    pub coarse: Option<&'static str>,
    pub parameters: Vec<(&'static str, f64)>,
    pub focus: &'static [&'static str],
}

impl Typed {
    pub fn new(fields: [&'static str; 3], parameters: Vec<(&'static str, f64)>) -> Self {
        Self { fields, coarse: None, parameters, focus: &[] }
    }
}

impl Default for Typed {
    fn default() -> Self {
        Self::new(["Normal(0, 1)", "Normal(a*x, s)", "Normal(x, 1)"], vec![("a", 0.9), ("s", 1.0)])
    }
}
