//! Detects data of the user's that is far from the model's scale.

use super::LoadedSetup;
use super::examples::{Example, example_of};
use models::scale_mismatch::scale_mismatch;
use scene::Data;

impl LoadedSetup {
    /// Says how the data differs from the model's scale. Returns `None` if the data fits, or is not the user's.
    pub(super) fn scale_mismatch(&self) -> Option<String> {
        let (setup, problem) = (&self.setup, self.problem());
        // An example's own model may be meant to fit its data badly.
        let has_other_model =
            |example: &Example| example.setup().scene.model.name() != setup.scene.model.name();
        let is_user_data = setup.scene.recorded().is_none()
            && example_of(setup).is_none_or(has_other_model)
            && matches!(&setup.scene.data, Data::Values(series) if series.truth.is_none());
        (is_user_data && !setup.view.is_workbench)
            .then(|| scale_mismatch(&problem.model, &problem.data.observations))?
    }
}
