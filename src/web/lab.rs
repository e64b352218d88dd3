//! The viewer, as the page calls it.

use super::{canvas, performance_now};

use crate::app::{EXAMPLES, Viewer};
use crate::display::Setup;
use scene::{SceneError, parse_json};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

pub(super) fn to_js(value: &impl Serialize) -> Result<JsValue, JsValue> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
}

#[wasm_bindgen]
pub struct Lab(pub(super) Viewer);

#[wasm_bindgen]
impl Lab {
    /// Starts from the setup that `save` returned, or else from the first example.
    #[wasm_bindgen(constructor)]
    pub fn new(saved: Option<String>, shards: usize) -> Result<Self, JsError> {
        let setup =
            saved.map_or_else(|| Ok(EXAMPLES[0].setup()), |saved| Setup::restore(&parse_json(&saved)?))?;
        Ok(Self(Viewer::new(setup, shards)?))
    }

    pub fn save(&self) -> Result<String, JsError> {
        Ok(serde_json::to_string(self.0.setup())?)
    }

    /// `command` is the JSON of a `Command`. Returns the reason if it is refused.
    pub fn execute(&mut self, command: &str) -> Result<Option<String>, JsError> {
        Ok(self.0.execute(&serde_json::from_str(command)?).err().map(|error| error.to_string()))
    }

    /// `stage` is JSON. Returns the reason if it is refused.
    #[wasm_bindgen(js_name = setStage)]
    pub fn set_stage(&mut self, stage: &str) -> Option<String> {
        let parsed = parse_json(stage).map_err(|error| SceneError::new("stage", error.problem));
        parsed.and_then(|stage| self.0.document.set_stage(&stage)).err().map(|error| error.to_string())
    }

    #[wasm_bindgen(js_name = takeNotice)]
    pub fn take_notice(&mut self) -> Option<String> {
        self.0.document.take_notice()
    }

    /// Returns a random seed that is short enough to write down.
    #[wasm_bindgen(js_name = freshSeed)]
    pub fn fresh_seed() -> Result<u32, JsError> {
        Ok(getrandom::u32().map_err(|error| JsError::new(&error.to_string()))? % 1_000_000)
    }

    #[wasm_bindgen(unchecked_return_type = "import('../../types/page').Page")]
    pub fn page(&self) -> Result<JsValue, JsValue> {
        to_js(&self.0.document.page())
    }

    /// `drafts` is the JSON of the fields of a typed model that have been refused.
    #[wasm_bindgen(unchecked_return_type = "import('../../types/page').EditorDiagnostic[]")]
    pub fn diagnostics(&self, drafts: &str) -> Result<JsValue, JsValue> {
        to_js(&self.0.document.diagnostics(&parse_json(drafts).map_err(JsError::from)?))
    }

    #[wasm_bindgen(unchecked_return_type = "import('../../types/page').Layout")]
    pub fn layout(&self) -> Result<JsValue, JsValue> {
        to_js(&self.0.screen().layout())
    }

    #[wasm_bindgen(unchecked_return_type = "import('../../types/page').StageToggles")]
    pub fn toggles(&self) -> Result<JsValue, JsValue> {
        to_js(&self.0.screen().toggles(&self.0.setup().stage))
    }

    #[wasm_bindgen(unchecked_return_type = "import('../../types/page').Status")]
    pub fn update(&mut self, playhead: f64) -> Result<JsValue, JsValue> {
        to_js(&self.0.update(performance_now(), playhead))
    }

    #[wasm_bindgen(unchecked_return_type = "import('../../types/page').Report")]
    pub fn report(&mut self, playhead: f64) -> Result<JsValue, JsValue> {
        to_js(&self.0.report(playhead))
    }

    #[wasm_bindgen(unchecked_return_type = "import('../../types/page').Hover")]
    pub fn hover(&self) -> Result<JsValue, JsValue> {
        to_js(&self.0.interaction.hover())
    }

    #[wasm_bindgen(js_name = sweepCsv)]
    pub fn sweep_csv(&self) -> String {
        self.0.scheduler.sweep_csv().unwrap_or_default()
    }

    #[wasm_bindgen(js_name = jobSpec)]
    pub fn job_spec(&mut self, job: u32) -> Option<String> {
        self.0.scheduler.job_spec(job)
    }

    #[wasm_bindgen(js_name = teamSpecs)]
    pub fn team_specs(&mut self, job: u32) -> Vec<String> {
        self.0.scheduler.team_specs(job)
    }

    pub fn kind(&self, job: u32) -> Option<String> {
        self.0.scheduler.kind(job)
    }

    pub fn receive(&mut self, job: u32, encoded: &[u8]) -> Result<(), JsError> {
        Ok(self.0.scheduler.receive(job, encoded)?)
    }

    pub fn abandon(&mut self, jobs: &[u32]) {
        self.0.scheduler.abandon(jobs);
    }

    pub fn resume(&mut self) {
        self.0.scheduler.resume();
    }

    /// The canvas is sized in device pixels, and `scale` of them make one pixel of the picture.
    pub fn draw(
        &mut self,
        panel: usize,
        target: HtmlCanvasElement,
        playhead: f64,
        scale: f64,
        is_dark: bool,
        is_alone: bool,
    ) -> Result<(), JsValue> {
        let display = canvas::display_list_for(&target, scale, is_dark, is_alone);
        canvas::paint(&self.0.draw(panel, playhead, display), target, scale)
    }

    /// Moves the pointer. Without a `panel`, the pointer has left the pictures. Returns the reason if a drag is
    /// refused.
    pub fn point(&mut self, panel: Option<usize>, x: f64, y: f64) -> Option<String> {
        self.0.point(panel.map(|panel| (panel, (x, y)))).err().map(|error| error.to_string())
    }

    /// Returns where the playhead should pause, or the reason if the choice is refused.
    #[wasm_bindgen(unchecked_return_type = "number | string | undefined")]
    pub fn press(&mut self, playhead: f64) -> JsValue {
        self.0.press(playhead).map_or_else(|error| error.to_string().into(), JsValue::from)
    }

    #[wasm_bindgen(js_name = canSteer)]
    pub fn can_steer(&self, panel: usize) -> bool {
        self.0.screen().steering_handle(panel).is_some()
    }

    /// Returns the same as `press` does.
    #[wasm_bindgen(unchecked_return_type = "number | string | undefined")]
    pub fn steer(&mut self, panel: usize, playhead: f64, forward: i32, left: i32) -> JsValue {
        self.0
            .steer(panel, playhead, forward, left)
            .map_or_else(|error| error.to_string().into(), JsValue::from)
    }

    pub fn release(&mut self) {
        self.0.interaction.release();
    }

    pub fn delete(&mut self) -> Option<String> {
        self.0.delete().err().map(|error| error.to_string())
    }

    #[wasm_bindgen(js_name = setDragging)]
    pub fn set_dragging(&mut self, is_dragging: bool) {
        self.0.interaction.set_dragging(is_dragging);
    }
}
