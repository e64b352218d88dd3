//! Reads and writes the URL fragment, such as `v=2&view=Filter&model.rho=0.5&t=12`. docs/sharing.md has the format.
//!
//! A link lists what differs from the format's defaults, never from an example, so that examples are free to change.

use super::migration::{VERSION, upgrade_from_version_1};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::decompress_to_vec_with_limit;
use numbers::text::excerpt;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use scene::{Scene, SceneError};
use serde_json::{Map, Value, json};

/// The longest link, in characters. Browsers accept longer ones, but mail and chat programs often do not.
pub const LONGEST: usize = 32_000;
const MAX_UNPACKED: usize = 20 << 20;
/// The number of JSON values is limited too, because each one takes far more memory than its text.
const MAX_UNPACKED_VALUES: usize = 2_000_000;
/// The marker that replaces data that is too large for a link.
const TOO_LARGE: &str = "data=too-large";

/// The value of `stage` that shows every panel and control.
const EVERYTHING: &str = "everything";

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b',')
    .remove(b':')
    .remove(b'[')
    .remove(b']')
    .remove(b' ');
/// The keys that are not part of the scene.
const OUTER: [&str; 12] = [
    "view", "options", "stage", "pinned", "example", "t", "phase", "speed", "panel", "hide", "lesson", "step",
];

type Pairs = Vec<(String, Value)>;

fn flatten(path: &str, value: &Value, pairs: &mut Pairs) {
    match value.as_object() {
        Some(fields) => fields.iter().for_each(|(name, value)| {
            flatten(format!("{path}.{name}").trim_start_matches('.'), value, pairs)
        }),
        None => pairs.push((path.to_owned(), value.clone())),
    }
}

/// Flattens one of a setup's outer fields. An empty stage has no keys of its own, so it is written as a word.
fn flatten_group(name: &str, value: &Value, pairs: &mut Pairs) {
    if name == "stage" && *value == json!({}) {
        pairs.push((name.to_owned(), EVERYTHING.into()));
    }
    flatten(name, value, pairs);
}

/// Builds nested objects from dotted keys. Fails with a key that is given twice, or is both a value and a group.
fn nest<'a>(pairs: impl Iterator<Item = &'a (String, Value)>) -> Result<Value, &'a str> {
    let mut root = Map::new();
    for (path, value) in pairs {
        let (groups, name) = path.rsplit_once('.').unwrap_or(("", path));
        let mut groups = groups.split('.').filter(|group| !group.is_empty());
        let place = groups
            .by_ref()
            .take(6)
            .try_fold(&mut root, |fields, group| fields.entry(group).or_insert(json!({})).as_object_mut());
        if groups.next().is_some()
            || place.is_none_or(|fields| fields.insert(name.to_owned(), value.clone()).is_some())
        {
            return Err(path);
        }
    }
    Ok(root.into())
}

/// Returns whether a field is compressed. The user's data and model are unreadable in an address, and compress well.
fn is_packed(path: &str) -> bool {
    const PACKED: [&str; 23] = [
        "options.kept",
        "method.states",
        "method.logWeights",
        "method.weights",
        "method.ancestors",
        "method.resampled",
        "method.resamplingWeights",
        "model.logDensity",
        "model.heights",
        "data.simulate.jumps",
        "stage.callouts",
        "data.values",
        "data.times",
        "data.timeUnit",
        "data.labels",
        "data.truth",
        "data.name",
        "model.initial",
        "model.transition",
        "model.observation",
        "model.proposal",
        "model.lookAhead",
        "model.coarseObservation",
    ];
    let path = path.trim_start_matches("pinned.");
    PACKED.contains(&path) || path.starts_with("data.inputs.")
}

/// Returns the fewest of a scene's fields that give the same scene.
fn minimal_fields(whole: &Value) -> Pairs {
    let (mut pairs, scene) = (Vec::new(), Scene::from_value(whole).ok());
    flatten("", whole, &mut pairs);
    for index in (0..pairs.len()).rev() {
        let others = pairs.iter().enumerate().filter(|&(other, _)| other != index).map(|(_, pair)| pair);
        let path = &pairs[index].0;
        let is_typed = is_packed(path) && path != "model.heights" || path.starts_with("model.parameters.");
        if !is_typed && nest(others).ok().and_then(|value| Scene::from_value(&value).ok()) == scene {
            pairs.remove(index);
        }
    }
    pairs
}

fn escape(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED).to_string().replace(' ', "+")
}

fn encode_value(value: &Value) -> String {
    match value {
        Value::String(text) if serde_json::from_str::<Value>(text).is_err() => text.clone(),
        Value::Array(list) if list.iter().all(Value::is_number) => {
            format!("[{}]", list.iter().map(encode_value).collect::<Vec<_>>().join(","))
        }
        other => other.to_string().trim_end_matches(".0").to_owned(),
    }
}

/// Writes a stored setup, which may have the other outer keys. Returns `None` if the link would be too long.
pub fn write(stored: &Value) -> Option<String> {
    let mut pairs = Pairs::new();
    for (name, value) in stored.as_object()? {
        match name.as_str() {
            "scene" => pairs.extend(minimal_fields(value)),
            "pinned" => pairs.extend(
                [("version".to_owned(), json!(1))]
                    .into_iter()
                    .chain(minimal_fields(value))
                    .map(|(path, value)| (format!("pinned.{path}"), value)),
            ),
            "options" | "stage" => flatten_group(name, value, &mut pairs),
            _ => pairs.push((name.clone(), value.clone())),
        }
    }
    // A stage's lists of names are easier to read without brackets and quotes.
    for (_, value) in pairs.iter_mut().filter(|(path, _)| path.starts_with("stage.") && !is_packed(path)) {
        let names: Vec<&str> = value.as_array().into_iter().flatten().filter_map(Value::as_str).collect();
        *value = names.join(",").into();
    }
    if pairs.iter().filter(|(path, _)| path.starts_with("pinned.")).count() > 1 {
        pairs.retain(|(path, _)| path != "pinned.version");
    }
    let (packed, plain): (Pairs, Pairs) =
        pairs.into_iter().partition(|(path, value)| is_packed(path) || value.is_object());
    let mut link = plain.iter().fold(format!("v={VERSION}"), |link, (path, value)| {
        format!("{link}&{}={}", escape(path), escape(&encode_value(value)))
    });
    if !packed.is_empty() {
        let text = Value::Object(packed.into_iter().collect()).to_string();
        link += &format!("&z={}", URL_SAFE_NO_PAD.encode(compress_to_vec(text.as_bytes(), 6)));
    }
    (link.len() <= LONGEST).then_some(link)
}

/// Writes a link of any length, with every field given and nothing compressed. This is quick even for a long series.
pub fn write_in_full(stored: &Value) -> String {
    let mut pairs = Pairs::new();
    for (name, value) in stored.as_object().into_iter().flatten() {
        flatten_group(if name == "scene" { "" } else { name }, value, &mut pairs);
    }
    let parts =
        pairs.iter().map(|(path, value)| format!("&{}={}", escape(path), escape(&encode_value(value))));
    format!("v={VERSION}{}", parts.collect::<String>())
}

/// Returns the fragment that the address shows when the scene does not fit in it.
pub fn too_large(view: &Value) -> String {
    format!("v={VERSION}&view={}&{TOO_LARGE}", encode_value(view))
}

fn link_error(problem: impl Into<String>) -> SceneError {
    SceneError::new("It", problem)
}

fn unpack(text: &str) -> Option<Map<String, Value>> {
    let json = decompress_to_vec_with_limit(&URL_SAFE_NO_PAD.decode(text).ok()?, MAX_UNPACKED).ok()?;
    let values = json.iter().filter(|byte| b",[{".contains(byte)).count();
    (values <= MAX_UNPACKED_VALUES).then(|| serde_json::from_slice(&json).ok())?
}

/// Reads what [`write`] wrote. The caller checks the fields themselves.
pub fn read(fragment: &str) -> Result<Value, SceneError> {
    let unescape = |text: &str| {
        percent_decode_str(&text.replace('+', " "))
            .decode_utf8()
            .map(String::from)
            .map_err(|_| link_error("has a damaged % escape"))
    };
    let (mut pairs, mut version) = (Pairs::new(), None);
    for part in fragment.trim().split('&').filter(|part| !part.is_empty()) {
        let (key, text) = part
            .split_once('=')
            .ok_or_else(|| link_error(format!("has \"{}\" where a name=value should be", excerpt(part))))?;
        match (unescape(key)?, unescape(text)?) {
            _ if part == TOO_LARGE => {
                return Err(link_error(
                    "was made from data too large for a link. Ask its author for the scene file",
                ));
            }
            (key, text) if key == "v" => version = Some(text),
            (key, text) if key == "stage" && text == EVERYTHING => pairs.push((key, json!({}))),
            (key, text) if key == "z" => pairs.extend(unpack(&text).ok_or_else(|| {
                link_error("has a compressed part that is cut short, damaged or too large")
            })?),
            (key, text) => pairs.push((key, serde_json::from_str(&text).unwrap_or(Value::String(text)))),
        }
    }
    let is_version_1 = version.as_deref() == Some("1");
    match version {
        Some(version) if is_version_1 || version == VERSION.to_string() => {}
        Some(version) => {
            return Err(link_error(format!(
                "is of version {}, and this release reads only versions 1 to {VERSION}",
                excerpt(&version)
            )));
        }
        None => return Err(link_error(format!("does not give its version, as in v={VERSION}"))),
    }
    for (path, _) in
        pairs.iter_mut().filter(|(path, _)| !OUTER.contains(&path.split('.').next().unwrap_or_default()))
    {
        path.insert_str(0, "scene.");
    }
    let mut stored = nest(pairs.iter())
        .map_err(|path| link_error(format!("gives {} twice", excerpt(path.trim_start_matches("scene.")))))?;
    if is_version_1 {
        upgrade_from_version_1(&mut stored);
    }
    Ok(stored)
}
