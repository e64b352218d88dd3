//! Links, files, lessons and exports, as the page calls them. A refusal is thrown as its message alone, so that the
//! page can tell it from a failure.

use super::Lab;
use super::lab::to_js;
use crate::app::PlaybackState;
use crate::app::export;
use crate::app::lesson::{self, lesson_summaries};
use crate::{Scene, SceneError};
use scene::parse_json;
use serde_json::json;
use wasm_bindgen::prelude::*;

fn refusal(error: SceneError) -> JsValue {
    error.to_string().into()
}

fn playback(outcome: Result<PlaybackState, SceneError>) -> Result<JsValue, JsValue> {
    to_js(&outcome.map_err(refusal)?)
}

#[wasm_bindgen]
impl Lab {
    #[wasm_bindgen(unchecked_return_type = "import('../../types/page').Link")]
    pub fn link(&self, playback: &str) -> Result<JsValue, JsValue> {
        to_js(&self.0.link(&serde_json::from_str(playback).map_err(JsError::from)?))
    }

    #[wasm_bindgen(js_name = lessonLink)]
    pub fn lesson_link(&self) -> Option<String> {
        self.0.lesson.as_ref()?.link()
    }

    /// Returns the picture as a lesson's step stores it. Both `playback` and the result are JSON.
    pub fn stored(&self, playback: &str) -> Result<String, JsError> {
        Ok(self.0.stored(&serde_json::from_str(playback)?).to_string())
    }

    /// Returns the scene as JSON.
    pub fn scene(&self) -> String {
        json!(self.0.document.scene()).to_string()
    }

    #[wasm_bindgen(js_name = openLink, unchecked_return_type = "import('../../types/page').PlaybackState")]
    pub fn open_link(&mut self, fragment: &str) -> Result<JsValue, JsValue> {
        playback(self.0.open_link(fragment))
    }

    /// Takes a stored setup or a lesson's step, as JSON.
    #[wasm_bindgen(unchecked_return_type = "import('../../types/page').PlaybackState")]
    pub fn open(&mut self, stored: &str) -> Result<JsValue, JsValue> {
        playback(parse_json(stored).and_then(|stored| self.0.open(&stored)))
    }

    #[wasm_bindgen(unchecked_return_type = "import('../../types/page').Work")]
    pub fn work(&self) -> Result<JsValue, JsValue> {
        to_js(&self.0.work())
    }

    #[wasm_bindgen(js_name = openWork, unchecked_return_type = "import('../../types/page').PlaybackState")]
    pub fn open_work(&mut self, link: &str) -> Result<JsValue, JsValue> {
        playback(self.0.open_work(link))
    }

    #[wasm_bindgen(js_name = restoreContext)]
    pub fn restore_context(&mut self, context: &str) -> Result<(), JsValue> {
        self.0.document.restore_context(context).map_err(refusal)
    }

    /// Brings the typed model of saved work into this scene.
    #[wasm_bindgen(js_name = useModelOf)]
    pub fn use_model_of(&mut self, link: &str) -> Result<(), JsValue> {
        self.0.document.use_model_of(link).map_err(refusal)
    }

    /// Brings the series of saved work into this scene.
    #[wasm_bindgen(js_name = useSeriesOf)]
    pub fn use_series_of(&mut self, link: &str, context: &str) -> Result<(), JsValue> {
        self.0.document.use_series_of(link, context).map_err(refusal)
    }

    #[wasm_bindgen(js_name = releaseHold)]
    pub fn release_hold(&mut self) {
        self.0.document.release_hold();
    }

    #[wasm_bindgen(js_name = stepContent, unchecked_return_type = "import('../../types/page').StepContent | null")]
    pub fn step_content(&mut self, playhead: f64) -> Result<JsValue, JsValue> {
        to_js(&self.0.step_content(playhead))
    }

    #[wasm_bindgen(js_name = goToStep, unchecked_return_type = "import('../../types/page').PlaybackState")]
    pub fn go_to_step(&mut self, step: usize) -> Result<JsValue, JsValue> {
        playback(self.0.go_to_step(step))
    }

    /// Returns the JSON of a callout at the pointer's place.
    #[wasm_bindgen(js_name = calloutHere)]
    pub fn callout_here(&self) -> Option<String> {
        self.0.interaction.callout_at_pointer(&self.0.screen().layout()).map(|callout| callout.to_string())
    }

    /// Returns the statistics that an exercise on this picture can set goals for, each with its label.
    #[wasm_bindgen(unchecked_return_type = "[string, string][]")]
    pub fn goals(&self) -> Result<JsValue, JsValue> {
        to_js(&self.0.document.loaded().goal_statistics())
    }

    #[wasm_bindgen(js_name = exerciseControls)]
    pub fn exercise_controls(&self) -> Vec<String> {
        self.0.document.loaded().exercise_controls()
    }

    #[wasm_bindgen(js_name = hasLesson)]
    pub fn has_lesson(&self, lesson: &str) -> bool {
        self.0
            .lesson
            .as_ref()
            .is_some_and(|open| parse_json(lesson).is_ok_and(|lesson| *open.source() == lesson))
    }

    /// Returns whether the step should be opened again.
    #[wasm_bindgen(js_name = reviseLesson)]
    pub fn revise_lesson(&mut self, draft: &str) -> Result<bool, JsValue> {
        let Some(lesson) = &mut self.0.lesson else { return Ok(false) };
        parse_json(draft).and_then(|draft| lesson.revise(&draft, &mut self.0.document)).map_err(refusal)
    }

    /// Returns the open lesson as JSON.
    #[wasm_bindgen(js_name = lessonSource)]
    pub fn lesson_source(&self) -> String {
        json!(self.0.lesson.as_ref().map(|lesson| lesson.source())).to_string()
    }

    #[wasm_bindgen(js_name = possibleToggles, unchecked_return_type = "import('../../types/page').StageToggles")]
    pub fn possible_toggles(&self) -> Result<JsValue, JsValue> {
        to_js(&self.0.document.loaded().possible_toggles())
    }

    pub fn solve(&mut self) -> Result<(), JsValue> {
        self.0.solve().map_err(refusal)
    }

    #[wasm_bindgen(js_name = closeLesson)]
    pub fn close_lesson(&mut self) {
        self.0.lesson = None;
    }

    #[wasm_bindgen(js_name = panelTable, unchecked_return_type = "import('../../types/page').Table")]
    pub fn panel_table(&mut self, panel: usize, playhead: f64) -> Result<JsValue, JsValue> {
        to_js(&self.0.screen().panel_table(panel, playhead))
    }

    #[wasm_bindgen(js_name = tablesCsv)]
    pub fn tables_csv(&self, playhead: f64) -> String {
        self.0.screen().tables_csv(playhead)
    }

    /// Returns, as JSON, the scene whose result has the numbers in the pictures.
    #[wasm_bindgen(js_name = sceneOfPictures)]
    pub fn scene_of_pictures(&self) -> String {
        json!(self.0.document.loaded().view.scene_of_pictures()).to_string()
    }

    #[wasm_bindgen(js_name = panelCsv)]
    pub fn panel_csv(&mut self, panel: usize, playhead: f64) -> String {
        self.0.screen().panel_csv(panel, playhead)
    }
}

#[wasm_bindgen(unchecked_return_type = "import('../../types/page').GalleryEntry[]")]
pub fn gallery() -> Result<JsValue, JsValue> {
    to_js(&crate::app::gallery())
}

#[wasm_bindgen(unchecked_return_type = "import('../../types/page').LessonSummary[]")]
pub fn course() -> Result<JsValue, JsValue> {
    to_js(&lesson_summaries())
}

/// Takes a lesson or a built-in lesson's name, and gives a copy whose steps can join another lesson. Both are JSON.
#[wasm_bindgen(js_name = copyLesson)]
pub fn copy_lesson(source: &str) -> Result<String, JsValue> {
    parse_json(source).and_then(|source| lesson::copy(&source)).map(|copy| copy.to_string()).map_err(refusal)
}

/// Throws if a teacher's draft has a fault.
#[wasm_bindgen(js_name = reviewLesson)]
pub fn review_lesson(draft: &str) -> Result<(), JsValue> {
    parse_json(draft).and_then(|draft| lesson::review(&draft)).map(|_| ()).map_err(refusal)
}

#[wasm_bindgen(js_name = isShare)]
pub fn is_share(statistic: &str) -> bool {
    lesson::is_share(statistic)
}

/// Runs the scene, and so should be called in a worker.
#[wasm_bindgen(js_name = exportNumbers)]
pub fn export_numbers(scene: &str, as_csv: bool) -> Result<String, JsError> {
    let numbers = export::numbers(Scene::from_json(scene)?)?;
    Ok(if as_csv { export::tidy(&numbers) } else { numbers.to_string() })
}
