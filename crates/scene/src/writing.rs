//! Writes a scene as JSON, with every default filled in.

use crate::Scene;
use crate::recorded::Written;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

/// The scene in a result has the arrays of a recorded run of up to this many particle-steps.
const MAX_IN_RESULT: usize = 100_000;

#[derive(Serialize)]
#[serde(tag = "name", rename_all = "lowercase")]
enum FullMethod<'a> {
    Recorded(Written<'a>),
}

impl Scene {
    /// With `is_full`, a recorded run has its arrays however large they are.
    fn write<S: Serializer>(&self, serializer: S, is_full: bool) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("version", &self.version)?;
        if self.has_model() {
            map.serialize_entry("model", &self.model)?;
            map.serialize_entry("data", &self.data)?;
        }
        match self.recorded().filter(|_| is_full) {
            Some(settings) => {
                map.serialize_entry("method", &FullMethod::Recorded(Written { settings, has_arrays: true }))?
            }
            None => map.serialize_entry("method", &self.method)?,
        }
        if let Some(variance) = &self.variance {
            map.serialize_entry("variance", variance)?;
        }
        if self.diagnostics {
            map.serialize_entry("diagnostics", &true)?;
        }
        if let Some(forecast) = &self.forecast {
            map.serialize_entry("forecast", forecast)?;
        }
        map.serialize_entry("seed", &self.seed)?;
        map.serialize_entry("replicates", &self.replicates)?;
        if self.first_replicate > 0 {
            map.serialize_entry("firstReplicate", &self.first_replicate)?;
        }
        map.serialize_entry("exact", &self.exact)?;
        map.end()
    }

    pub(crate) fn write_in_result<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.write(
            serializer,
            self.recorded().is_some_and(|recorded| recorded.record.size() <= MAX_IN_RESULT),
        )
    }

    /// Returns JSON that another process can read, because it has every array of a recorded run.
    #[doc(hidden)]
    pub fn to_json_in_full(&self) -> String {
        let mut bytes = Vec::new();
        self.write(&mut serde_json::Serializer::new(&mut bytes), true).expect("a scene is plain data");
        String::from_utf8(bytes).expect("JSON is UTF-8")
    }
}

impl Serialize for Scene {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.write(serializer, false)
    }
}
