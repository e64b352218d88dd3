//! The named examples of each view, from examples.json. A view opens with its first.

use super::{Setup, View};
use crate::SceneError;
use serde::Deserialize;
use serde_json::Value;
use std::sync::LazyLock;

#[derive(Deserialize)]
pub struct Example {
    pub view: View,
    pub title: String,
    /// What to look at or try.
    pub about: String,
    /// In steps a second.
    pub speed: f64,
    /// The rest of a [`Setup`].
    #[serde(flatten)]
    rest: serde_json::Map<String, Value>,
}

pub static EXAMPLES: LazyLock<Vec<Example>> =
    LazyLock::new(|| serde_json::from_str(include_str!("examples.json")).expect("the examples are tested"));

impl Example {
    pub fn setup(&self) -> Setup {
        let mut fields = self.rest.clone();
        fields.extend([
            ("view".to_owned(), serde_json::json!(self.view)),
            ("example".to_owned(), self.title.as_str().into()),
        ]);
        serde_json::from_value(fields.into()).expect("the examples are tested")
    }
}

pub fn of(view: View) -> impl Iterator<Item = &'static Example> {
    EXAMPLES.iter().filter(move |example| example.view == view)
}

pub fn first(view: View) -> Setup {
    of(view).next().expect("every view has an example").setup()
}

pub fn open(view: View, title: &Value) -> Result<Setup, SceneError> {
    let example = of(view).find(|example| *title == example.title);
    example
        .map(Example::setup)
        .ok_or_else(|| crate::scene::fields::unexpected("example", "one of this view's", title))
}
