//! The named examples of each view, from examples.json. A view opens with its first.

use super::{Setup, View};
use crate::SceneError;
use crate::scene::Data;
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
    /// What the paper's full size changes, by JSON pointer into the [`Setup`].
    #[serde(default)]
    pub full: serde_json::Map<String, Value>,
    /// The rest of a [`Setup`].
    #[serde(flatten)]
    rest: serde_json::Map<String, Value>,
}

pub static EXAMPLES: LazyLock<Vec<Example>> =
    LazyLock::new(|| serde_json::from_str(include_str!("examples.json")).expect("the examples are tested"));

impl Example {
    /// Whether its words still fit: the model, the data's source and the experiment are its own.
    pub fn describes(&self, setup: &Setup) -> bool {
        let gist = |Setup { scene, options, .. }: &Setup| {
            let source = if let Data::Builtin { series, .. } = scene.data { Some(series) } else { None };
            (scene.model.name(), source, std::mem::discriminant(&scene.method), options.study)
        };
        gist(&self.setup()) == gist(setup)
    }

    pub fn is_full_size(&self, setup: &Setup) -> bool {
        let setup = serde_json::json!(setup);
        self.full.iter().all(|(pointer, value)| setup.pointer(pointer) == Some(value))
    }

    /// The example afresh, at one size or the other.
    pub fn sized(&self, is_full: bool) -> Setup {
        let mut setup = serde_json::json!(self.setup());
        for (pointer, value) in self.full.iter().filter(|_| is_full) {
            *setup.pointer_mut(pointer).expect("the examples are tested") = value.clone();
        }
        serde_json::from_value(setup).expect("the examples are tested")
    }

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

pub fn find(view: View, title: &Value) -> Result<&'static Example, SceneError> {
    let example = of(view).find(|example| *title == example.title);
    example.ok_or_else(|| crate::scene::fields::unexpected("example", "one of this view's", title))
}
