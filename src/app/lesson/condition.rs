//! Something that a run's numbers either meet or do not.

use super::Numbers;
use super::readings::is_known;
use scene::SceneError;
use scene::fields::{Fields, unexpected};
use serde_json::Value;

#[derive(Clone, Debug)]
pub struct Condition {
    pub label: String,
    pub reading: String,
    /// Each is a number, or the name of another reading.
    bounds: [Option<Value>; 2],
}

impl Condition {
    pub fn read(path: String, value: &Value) -> Result<Self, SceneError> {
        let mut fields = Fields::new(path, Some(value))?;
        let mut term = |name| match fields.take(name) {
            Some(term) if !term.is_number() && !term.as_str().is_some_and(is_known) => {
                Err(unexpected(fields.path(name), "a number, or the name of one that a run has", term))
            }
            term => Ok(term.cloned()),
        };
        let (reading, bounds) = (term("reading")?, [term("atLeast")?, term("atMost")?]);
        let Some(Value::String(reading)) = reading.filter(|_| bounds.iter().any(Option::is_some)) else {
            return Err(SceneError::new(
                fields.path("reading"),
                "must be given by name, with atLeast or atMost",
            ));
        };
        let label = fields.text("label")?.unwrap_or(&reading).to_owned();
        fields.finish().map(|()| Self { label, reading, bounds })
    }

    /// A reading that the run lacks meets nothing.
    pub fn is_met(&self, numbers: Numbers) -> bool {
        let number =
            |term: &Value| term.as_f64().or_else(|| numbers.read(term.as_str()?)).unwrap_or(f64::NAN);
        let ([least, most], value) =
            (self.bounds.each_ref().map(|bound| bound.as_ref().map(number)), numbers.read(&self.reading));
        value.is_some_and(|value| {
            least.is_none_or(|least| value >= least) && most.is_none_or(|most| value <= most)
        })
    }
}
