//! Everything that the user has chosen: a view, a scene, and how to show it.

use crate::film::WHOLE_LIMIT;
use crate::plot::{Aspect, Focus, Options};
use crate::scene::{Data, Method, Problem, check_tree};
use crate::study::Study;
use crate::{Scene, SceneError};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

crate::named::named_choices! {
    pub enum View {
        Filter = "Filter",
        Resampling = "Resampling",
        Genealogy = "Genealogy",
        Variance = "Variance",
        Multilevel = "Multilevel",
        Parameters = "Parameters",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub view: View,
    pub scene: Scene,
    #[serde(default)]
    pub options: Options,
    /// The run to compare with. It takes its data and its variance form from `scene`.
    #[serde(default)]
    pub pinned: Option<Scene>,
    /// The title of the example that this came from, and whether its scene has been changed since.
    #[serde(default)]
    pub example: Option<String>,
    #[serde(default)]
    pub is_changed: bool,
}

impl Setup {
    /// Whether it is anything but an example as it comes.
    pub fn is_own(&self) -> bool {
        self.is_changed || self.example.is_none()
    }

    pub fn has_phases(&self) -> bool {
        self.scene.variance.is_none()
    }

    /// The phase of each step that is shown when phases are not played.
    pub fn resting_phase(&self) -> usize {
        if matches!(self.view, View::Resampling | View::Parameters) { 2 } else { 1 }
    }

    /// The chosen one, unless it is the beam and the model has none.
    pub fn aspect(&self, problem: &Problem) -> Aspect {
        if self.options.aspect == Aspect::Beam && problem.model.beam().is_none() {
            Aspect::Step
        } else {
            self.options.aspect
        }
    }

    pub fn can_compare(&self) -> bool {
        let shows_one_run = self.options.study.is_none() && !self.options.scripted;
        shows_one_run && self.view != View::Resampling && self.scene.method.filter().is_some()
    }

    /// Those that Repeat offers here.
    pub fn studies(&self) -> &'static [Study] {
        match (self.view, &self.scene.method) {
            _ if self.options.scripted => &[],
            (View::Filter, _) => &[Study::Convergence],
            (View::Variance, Method::Filter(_)) => &[
                Study::Estimators,
                Study::Bars,
                Study::Allocation,
                Study::Adaptive,
                Study::Pooled,
                Study::Bias,
            ],
            (View::Variance, Method::Pairs(_)) => &[Study::Paths, Study::Strategies],
            (View::Multilevel, _) => &[Study::Matched, Study::Sweep, Study::Scaling],
            (View::Parameters, _) => &[Study::Profile],
            _ => &[],
        }
    }

    /// Checks that all of it can run, and loads the scene.
    pub fn load(&self) -> Result<Problem, SceneError> {
        let is_at_home = match self.scene.method {
            Method::Filter(_) => {
                !matches!(self.view, View::Multilevel | View::Parameters)
                    && (self.view == View::Variance) == self.scene.variance.is_some()
            }
            Method::Pairs(_) => self.view == View::Variance,
            Method::Multilevel(_) => self.view == View::Multilevel,
            Method::Pmmh(_) | Method::Smc2(_) => self.view == View::Parameters,
        };
        if !is_at_home {
            return Err(SceneError::new(
                "The scene",
                format!("has a method or a variance that the {:?} view cannot show", self.view),
            ));
        }
        if !self.options.fit(&self.scene) {
            return Err(SceneError::new(
                "options",
                "ask for a replay or a figure that this scene does not have",
            ));
        }
        if self.pinned.as_ref().is_some_and(|pinned| pinned.method.filter().is_none()) {
            return Err(SceneError::new("pinned.method.name", "must be filter"));
        }
        let problem = Problem::new(self.scene.clone())?;
        if let Some(design) = self.options.design() {
            if !self.studies().contains(&design.study) {
                return Err(SceneError::new(
                    "options.study",
                    "must be an experiment that this view and method offer",
                ));
            }
            design.check(&problem)?;
        }
        for scene in self
            .pinned_scene(&problem)?
            .iter()
            .chain([&self.scene])
            .filter(|scene| self.needs_lineages(scene))
        {
            let Some(settings) = scene.method.filter() else { continue };
            check_tree(
                settings,
                crate::film::Schedule::new(problem.steps()).frames(),
                settings.has_exact_terms(),
            )?;
        }
        Ok(problem)
    }

    pub(super) fn needs_lineages(&self, scene: &Scene) -> bool {
        let shows_meetings = self.view == View::Variance
            && self.options.focus == Focus::Tree
            && self.options.study.is_none()
            && self.pinned.is_none();
        (self.view == View::Genealogy || shows_meetings)
            && scene.method.filter().is_some_and(|settings| settings.particles.most() > WHOLE_LIMIT)
    }

    /// The pinned run on the current data, if this view shows it.
    pub(super) fn pinned_scene(&self, current: &Problem) -> Result<Option<Scene>, SceneError> {
        let Some(pinned) = self.pinned.as_ref().filter(|_| self.can_compare()) else {
            return Ok(None);
        };
        let misfit = |error: SceneError| {
            SceneError::new(
                "The pinned run",
                format!("cannot follow this change, as {} {}. Unpin it first", error.field, error.problem),
            )
        };
        let description = pinned.model.build()?.describe();
        if description.planar != current.description.planar
            || description.observations.len() != current.description.observations.len()
        {
            return Err(SceneError::new(
                "The pinned run",
                "cannot share axes and data with this model. Unpin it first",
            ));
        }
        if description.has_data != current.description.has_data {
            return Err(SceneError::new(
                "The pinned run",
                "cannot share data with this model. Unpin it first",
            ));
        }
        let data = match &self.scene.data {
            Data::Builtin { .. } => self.scene.data.clone(),
            _ if !description.has_data => self.scene.data.clone(),
            _ if pinned.model == self.scene.model => self.scene.data.clone(),
            _ => Data::Values(current.data.for_model(description)),
        };
        Scene::from_value(&Scene { data, variance: self.scene.variance, ..pinned.clone() }.to_value())
            .map(Some)
            .map_err(misfit)
    }

    /// `other`'s view showing this scene. Fails with the reason why that view cannot run it.
    pub(super) fn carried_to(&self, other: &Self, problem: &Problem) -> Result<Self, String> {
        let with = |scene: &Value| {
            let carried = Self {
                view: other.view,
                scene: Scene::from_value(scene)?,
                options: Options {
                    window: self.options.window,
                    study: None,
                    weights: None,
                    scripted: false,
                    replay: None,
                    ..other.options.clone()
                },
                example: None,
                ..self.clone()
            };
            carried.load().map(|_| carried)
        };
        let why = |error: SceneError| format!("{} {}", error.field, error.problem);
        let variance = (other.view == View::Variance).then(|| other.scene.variance.unwrap_or_default());
        let mut scene = Scene { variance, ..self.scene.clone() }.to_value();
        let refusal = match with(&scene) {
            Ok(carried) => return Ok(carried),
            Err(error) if self.scene.method.title() == other.scene.method.title() => why(error),
            Err(_) => format!(
                "it is set up for {}, and this view runs {}",
                self.scene.method.title(),
                other.scene.method.title()
            ),
        };
        // The user's own model and data go even where their method cannot, and take up that view's.
        if self.scene.model.custom().is_none() && problem.data.name.is_none() {
            return Err(refusal);
        }
        scene["method"] = json!(other.scene.method);
        scene["variance"] = json!(other.scene.variance);
        if let Some(method) = scene["method"].as_object_mut() {
            method.retain(|field, _| !["accuracy", "proposal", "marginal"].contains(&field.as_str()));
        }
        if other.view == View::Multilevel && (self.scene.model.custom().is_some() || with(&scene).is_err()) {
            if problem.model.typed().is_none() && self.scene.model.custom().is_none() {
                return Err("its model has no cheaper likelihood to serve as level 0".to_owned());
            }
            scene["model"] = super::own::with_levels(super::own::as_typed(problem));
        }
        super::edit::renew_priors(&mut scene).and_then(|()| with(&scene)).map_err(why)
    }
}
