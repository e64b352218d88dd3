//! The boundary with JavaScript. This module converts values and holds no logic.

mod canvas;
mod figures;
mod lab;
mod recorded;
mod running;
mod sharing;

use crate::app::{Names, start_worker};
use crate::jobs::Worker;
use scene::parse_json;
use wasm_bindgen::prelude::*;

pub use canvas::paint;
pub use lab::Lab;
pub use running::Runner;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn performance_now() -> f64;
}

thread_local! {
    static LAST_PANIC: std::cell::RefCell<Option<String>> = const { std::cell::RefCell::new(None) };
}

#[wasm_bindgen(start)]
fn keep_panic_messages() {
    std::panic::set_hook(Box::new(|panic| {
        LAST_PANIC.set(Some(panic.payload_as_str().unwrap_or("no cause given").to_owned()))
    }));
}

/// Returns the message of the last panic, once. The panic itself reaches JavaScript as a trap with no message.
#[wasm_bindgen(js_name = takePanic)]
pub fn take_panic() -> Option<String> {
    LAST_PANIC.take()
}

/// Does the least work that a step can do, which is one normal draw and one exp for each particle. The benchmark uses
/// it.
#[wasm_bindgen]
pub fn floor(particles: usize, steps: usize) -> f64 {
    let (mut random, mut values) = (crate::Random::new(1, 0), vec![0.0; particles]);
    let step = |_| {
        random.fill_normal(&mut values);
        numbers::exp_in_place(&mut values);
        values[0]
    };
    (0..steps).map(step).sum()
}

/// One job, as a worker runs it.
#[wasm_bindgen]
pub struct Job(Worker);

#[wasm_bindgen]
impl Job {
    #[wasm_bindgen(constructor)]
    pub fn new(spec: &str) -> Result<Self, JsError> {
        Ok(Self(start_worker(spec, performance_now)?))
    }

    pub fn pump(&mut self, milliseconds: f64) -> Vec<u8> {
        self.0.pump(milliseconds)
    }

    /// Returns the message for the team, if the job cannot continue until `deliver` gives it every member's message.
    #[wasm_bindgen(js_name = takeMessage)]
    pub fn take_message(&mut self) -> Option<Vec<u8>> {
        self.0.mailbox.borrow_mut().outgoing.take()
    }

    pub fn deliver(&mut self, messages: Vec<js_sys::Uint8Array>) {
        self.0.mailbox.borrow_mut().incoming =
            Some(messages.iter().map(js_sys::Uint8Array::to_vec).collect());
    }

    #[wasm_bindgen(getter, js_name = isFinished)]
    pub fn is_finished(&self) -> bool {
        self.0.is_finished
    }
}

/// Returns the names in a scene whose data is to come from a file, which has `inputs` among its columns.
#[wasm_bindgen(js_name = namesOf, unchecked_return_type = "import('../../types/page').Names")]
pub fn names_of(scene: &str, inputs: Vec<String>) -> Result<JsValue, JsValue> {
    let names = parse_json(scene).and_then(|scene| Names::awaiting_data(&scene, &inputs));
    lab::to_js(&names.map_err(JsError::from)?)
}

/// Returns the distributions and functions of the model language.
#[wasm_bindgen(unchecked_return_type = "import('../../types/page').Keyword[]")]
pub fn words() -> Result<JsValue, JsValue> {
    lab::to_js(&crate::app::keywords())
}
