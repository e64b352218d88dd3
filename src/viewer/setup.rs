//! Everything that the user has chosen: a view, a scene, and how to show it.

use crate::film::WHOLE_LIMIT;
use crate::plot::Options;
use crate::scene::{Data, Problem, VarianceSettings, check_tree};
use crate::variance::Form;
use crate::{Scene, SceneError};
use serde::{Deserialize, Serialize};

crate::named::named_choices! {
    pub enum View {
        Filter = "Filter",
        Resampling = "Resampling",
        Genealogy = "Genealogy",
        Variance = "Variance",
        Multilevel = "Multilevel",
    }
}

impl View {
    pub fn has_phases(self) -> bool {
        matches!(self, Self::Filter | Self::Resampling | Self::Genealogy)
    }

    pub fn can_compare(self) -> bool {
        matches!(self, Self::Filter | Self::Genealogy | Self::Variance)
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
    /// Checks that all of it can run, and loads the scene.
    pub fn load(&self) -> Result<Problem, SceneError> {
        if (self.view == View::Multilevel) != self.scene.method.multilevel().is_some() {
            return Err(SceneError::new(
                "method.name",
                "must be \"multilevel\" in the Multilevel view, and \"filter\" in the others",
            ));
        }
        let problem = Problem::new(self.scene.clone())?;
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
        self.view == View::Genealogy
            && scene.method.filter().is_some_and(|settings| settings.particles.most() > WHOLE_LIMIT)
    }

    /// The pinned run on the current data, if this view shows it.
    pub(super) fn pinned_scene(&self, current: &Problem) -> Result<Option<Scene>, SceneError> {
        let Some(pinned) =
            self.pinned.as_ref().filter(|_| self.view.can_compare() && self.options.study.is_none())
        else {
            return Ok(None);
        };
        let misfit = |error: SceneError| {
            SceneError::new(
                "The pinned run",
                format!("cannot follow this change, as {} {}. Unpin it first", error.field, error.problem),
            )
        };
        let description = pinned.model.build()?.describe();
        if description.planar != current.description.planar {
            return Err(SceneError::new(
                "The pinned run",
                "cannot share axes with this model. Unpin it first",
            ));
        }
        let data = match &self.scene.data {
            Data::Builtin { .. } => self.scene.data.clone(),
            _ if pinned.model == self.scene.model => self.scene.data.clone(),
            _ => Data::Values(current.data.for_model(description)),
        };
        Scene::from_value(&Scene { data, variance: self.scene.variance, ..pinned.clone() }.to_value())
            .map(Some)
            .map_err(misfit)
    }

    /// `other`'s view showing this scene, if the user has made it their own and that view can run it.
    pub(super) fn carried_to(&self, other: &Self) -> Option<Self> {
        let variance = (other.view == View::Variance)
            .then(|| other.scene.variance.unwrap_or(VarianceSettings { form: Form::Filter }));
        let is_same_method = self.scene.method.filter().is_some() == other.scene.method.filter().is_some();
        (self.is_changed && is_same_method).then_some(())?;
        let carried = Self {
            view: other.view,
            scene: Scene::from_value(&Scene { variance, ..self.scene.clone() }.to_value()).ok()?,
            options: Options {
                window: self.options.window,
                study: None,
                weights: None,
                ..other.options.clone()
            },
            example: None,
            ..self.clone()
        };
        carried.load().is_ok().then_some(carried)
    }
}
