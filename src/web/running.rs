//! Scenes and sweeps, as the command line and the package run them.

use super::performance_now;
use crate::app::export;
use crate::app::sweep::Table;
use engine::diagnostics::Diagnostic;
use engine::inference::smc2::Smc2Settings;
use engine::named::Named;
use engine::team::Team;
use scene::{ResultBuilder, Scene, Settings};
use std::rc::Rc;
use wasm_bindgen::prelude::*;

/// Gives a result as JSON a piece at a time, since the whole may be too long for one string.
#[wasm_bindgen]
pub struct Runner(ResultBuilder);

/// Returns the text, and then the kind and the message of each of its warnings.
pub(super) fn with_warnings(text: String, diagnostics: &[Diagnostic]) -> Vec<String> {
    let warnings = diagnostics
        .iter()
        .flat_map(|diagnostic| [diagnostic.kind.name().to_owned(), diagnostic.message.clone()]);
    [text].into_iter().chain(warnings).collect()
}

#[wasm_bindgen]
impl Runner {
    #[wasm_bindgen(constructor)]
    pub fn new(scene: &str) -> Result<Self, JsError> {
        Ok(Self(ResultBuilder::new(Scene::from_json(scene)?)?))
    }

    #[wasm_bindgen(getter)]
    pub fn runs(&self) -> usize {
        self.0.problem.scene.replicates
    }

    /// Reports to `watcher` the share of the current replicate that is done.
    pub fn watch(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "(share: number) => void")] watcher: js_sys::Function,
    ) {
        self.0.problem.watcher = Some(Rc::new(move |share| _ = watcher.call1(&JsValue::NULL, &share.into())));
    }

    /// Returns how many of this many threads should share the scene's one run.
    #[wasm_bindgen(js_name = teamSize)]
    pub fn team_size(&self, threads: usize) -> usize {
        self.0.problem.team_size(threads)
    }

    /// Makes this thread a member of the team that shares the run.
    pub fn join(
        &mut self,
        rank: usize,
        size: usize,
        #[wasm_bindgen(unchecked_param_type = "(own: Uint8Array) => Uint8Array[]")]
        exchange: js_sys::Function,
    ) {
        let exchange = move |own: Vec<u8>| {
            let messages = exchange.call1(&JsValue::NULL, &js_sys::Uint8Array::from(&own[..])).unwrap_throw();
            js_sys::Array::from(&messages)
                .iter()
                .map(|message| js_sys::Uint8Array::new(&message).to_vec())
                .collect()
        };
        self.0.problem.team = Team::new(rank, size, Rc::new(exchange));
    }

    /// Does this member's part of the run, and keeps no result.
    pub fn assist(&self) {
        self.0.problem.replicate(0);
    }

    pub fn opening(&self) -> String {
        self.0.json_opening()
    }

    /// Returns a replicate's piece of the JSON, and then the kind and the message of each of its warnings.
    pub fn piece(&mut self, replicate: usize) -> Vec<String> {
        let run = self.0.run(replicate);
        with_warnings(ResultBuilder::json_run(replicate, &run), run.diagnostics())
    }

    pub fn closing(&self) -> String {
        self.0.json_closing()
    }

    /// The highest log of an unbiased estimate among the runs so far.
    #[wasm_bindgen(getter, js_name = highestEstimate)]
    pub fn highest_estimate(&self) -> f64 {
        self.0.highest_estimate
    }

    #[wasm_bindgen(setter, js_name = highestEstimate)]
    pub fn set_highest_estimate(&mut self, estimate: f64) {
        self.0.highest_estimate = estimate;
    }

    /// The log estimate above which a run refutes the exact answers.
    #[wasm_bindgen(getter, js_name = highestCredible)]
    pub fn highest_credible(&self) -> f64 {
        self.0.highest_credible()
    }

    /// Returns the reason why the scene's evidence should not be used to compare models, if there is one.
    #[wasm_bindgen(js_name = evidenceNote)]
    pub fn evidence_note(&self) -> Option<String> {
        self.0.problem.evidence_note(&Smc2Settings::of(&self.0.problem.scene.method)?.priors)
    }
}

/// Returns the tidy CSV of the scene's first replicate, and then the kind and the message of each of its warnings.
#[wasm_bindgen(js_name = tidyTable)]
pub fn tidy_table(scene: &str) -> Result<Vec<String>, JsError> {
    let (csv, warnings) = export::table(Scene::from_json(scene)?)?;
    Ok(with_warnings(csv, &warnings))
}

/// Gives a sweep as CSV, a line at a time.
#[wasm_bindgen]
pub struct Sweeper(Table);

#[wasm_bindgen]
impl Sweeper {
    #[wasm_bindgen(constructor)]
    pub fn new(
        scene: &str,
        over: Vec<String>,
        statistics: Vec<String>,
        redraws: bool,
    ) -> Result<Self, JsError> {
        Ok(Self(Table::new(&Scene::from_json(scene)?, &over, statistics, redraws, performance_now)?))
    }

    pub fn opening(&self) -> String {
        self.0.header()
    }

    #[wasm_bindgen(getter)]
    pub fn runs(&self) -> usize {
        self.0.rows()
    }

    /// Returns a run's line, and then the kind and the message of each of its run's warnings.
    pub fn piece(&mut self, index: usize) -> Vec<String> {
        let (line, diagnostics) = self.0.row(index);
        with_warnings(line, &diagnostics)
    }
}

/// Gives simulated series as CSV, a replicate at a time.
#[wasm_bindgen]
pub struct Simulator(export::Simulations);

#[wasm_bindgen]
impl Simulator {
    #[wasm_bindgen(constructor)]
    pub fn new(scene: &str) -> Result<Self, JsError> {
        Ok(Self(export::Simulations::new(Scene::from_json(scene)?)?))
    }

    pub fn header(&self) -> String {
        self.0.header()
    }

    #[wasm_bindgen(getter)]
    pub fn replicates(&self) -> usize {
        self.0.replicates()
    }

    /// Returns a replicate's rows. If it cannot be simulated, returns an empty text and then the reason.
    pub fn rows(&self, replicate: usize) -> Vec<String> {
        self.0.rows(replicate).map_or_else(|why| vec![String::new(), why], |rows| vec![rows])
    }
}

/// Returns the CSV of a comparison, its verdict, and then its warnings.
#[wasm_bindgen(js_name = compareResults)]
pub fn compare_results(
    names: Vec<String>,
    results: Vec<String>,
    by_step: bool,
) -> Result<Vec<String>, JsError> {
    let table = export::compare(&names, &results)?;
    Ok([vec![if by_step { table.by_step } else { table.summary }, table.verdict], table.warnings].concat())
}
