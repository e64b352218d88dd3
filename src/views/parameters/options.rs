//! What the Parameters view shows of a scene.

use engine::inference::smc2::Recipe;
use scene::SceneError;
use scene::fields::Fields;
use serde::Deserialize;
use serde::Serialize;

#[derive(Serialize)]
pub struct Options {
    /// The unknowns across and up the picture.
    across: usize,
    up: usize,
    /// The chosen θ-particle's filter.
    pub replay: Option<Recipe>,
}

impl Options {
    pub fn read(fields: &mut Fields) -> Result<Self, SceneError> {
        let replay = fields.take("replay").map_or(Ok(None), Option::deserialize);
        Ok(Self {
            across: fields.count("across", 0, 0, 100)?,
            up: fields.count("up", 1, 0, 100)?,
            replay: replay
                .map_err(|error| SceneError::new("options.replay", format!("is not allowed: {error}")))?,
        })
    }

    /// The unknowns to draw. They differ unless there is only one.
    pub fn axes(&self, unknowns: usize) -> [usize; 2] {
        let (across, up) = (self.across.min(unknowns - 1), self.up.min(unknowns - 1));
        [across, if up == across { (across + 1) % unknowns } else { up }]
    }
}
