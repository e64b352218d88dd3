//! The plan of a sweep, as `options.sweep` stores it. docs/sharing.md has the format.

use models::parameters::Allowed;
use scene::SceneError;
use scene::fields::{Fields, unexpected};
use serde::Serialize;
use serde_json::Value;

pub const MAX_POINTS: usize = 40;
pub const MAX_LINES: usize = 6;
/// This limit is far above the number of choices that any control has.
const MAX_LISTED: usize = 1000;

/// A setting, and the values of it to try. A field that is left out is chosen to suit the setting's control.
#[derive(Clone, Default, Serialize)]
pub struct Range {
    pub path: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub points: Option<usize>,
    /// The values to try, if the setting is a menu and only some of its choices are wanted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub only: Option<Vec<Value>>,
}

#[derive(Clone, Default, Serialize)]
pub struct Plan {
    pub across: Range,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lines: Option<Range>,
    #[serde(rename = "reading", skip_serializing_if = "Option::is_none")]
    pub statistic: Option<String>,
    /// Whether each run simulates its own data.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub redraw: bool,
    /// Whether two numeric settings are drawn as contours, and not as a line for each value of the second.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub contours: bool,
}

impl Range {
    pub fn of(path: &str) -> Self {
        Self { path: path.to_owned(), ..Self::default() }
    }

    fn read(mut fields: Fields, most: usize) -> Result<Self, SceneError> {
        let list =
            |value: &Value| value.as_array().filter(|list| (1..=MAX_LISTED).contains(&list.len())).cloned();
        let only = fields.take("only").map(|only| {
            list(only).ok_or_else(|| {
                unexpected(fields.path("only"), format!("a list of 1 to {MAX_LISTED} values"), only)
            })
        });
        let range = Self {
            path: fields.text("path")?.unwrap_or_default().to_owned(),
            from: fields.optional("from", Allowed::Any)?,
            to: fields.optional("to", Allowed::Any)?,
            points: fields
                .optional("points", Allowed::Whole(2.0, most as f64))?
                .map(|points| points as usize),
            only: only.transpose()?,
        };
        fields.finish().map(|()| range)
    }
}

impl Plan {
    pub fn read(value: &Value) -> Result<Self, SceneError> {
        let mut fields = Fields::new("options.sweep", Some(value))?;
        let (has_lines, contours) = (fields.has("lines"), fields.switch("contours", false)?);
        let most_lines = if contours { MAX_POINTS } else { MAX_LINES };
        let plan = Self {
            across: Range::read(fields.object("across")?, MAX_POINTS)?,
            lines: Some(Range::read(fields.object("lines")?, most_lines)?).filter(|_| has_lines),
            statistic: fields.text("reading")?.map(str::to_owned),
            redraw: fields.switch("redraw", false)?,
            contours,
        };
        fields.finish().map(|()| plan)
    }
}
