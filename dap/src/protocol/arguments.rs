//! The arguments of the requests that are served. Members that are not listed are ignored.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use serde_json::Value as Json;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Initialize {
    pub lines_start_at1: Option<bool>,
    pub columns_start_at1: Option<bool>,
    pub path_format: Option<String>,
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Launch {
    pub program: PathBuf,
    #[serde(default, deserialize_with = "terms")]
    pub set: BTreeMap<String, String>,
    pub seed: Option<u64>,
    #[serde(default)]
    pub stop_on_entry: bool,
    #[serde(default)]
    pub no_debug: bool,
    /// In megabytes.
    pub history_limit: Option<f64>,
}

/// Terms are strings, but people write `"n": 9` in launch files, and Lua sends `{}` as `[]`.
fn terms<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<String, String>, D::Error> {
    let members = match Json::deserialize(input)? {
        Json::Object(members) => members,
        Json::Array(list) if list.is_empty() => Default::default(),
        Json::Null => Default::default(),
        _ => return Err(Error::custom("expected an object of names and terms")),
    };
    let term = |(name, value)| match value {
        Json::String(term) => Ok((name, term)),
        Json::Number(_) | Json::Bool(_) => Ok((name, value.to_string())),
        _ => Err(Error::custom(format!("write the term for `{name}` as a string"))),
    };
    members.into_iter().map(term).collect()
}

#[derive(Deserialize)]
pub(crate) struct Restart {
    pub arguments: Option<Launch>,
}

#[derive(Deserialize)]
pub(crate) struct Source {
    #[serde(default)]
    pub path: PathBuf,
}

/// The body of the three requests that set breakpoints.
#[derive(Deserialize)]
pub(crate) struct Breakpoints<Place> {
    #[serde(default = "Vec::new")]
    pub breakpoints: Vec<Breakpoint<Place>>,
}

#[derive(Deserialize)]
pub(crate) struct Breakpoint<Place> {
    #[serde(flatten)]
    pub place: Place,
    #[serde(flatten)]
    pub options: BreakpointOptions,
}

#[derive(Clone, Default, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct BreakpointOptions {
    pub condition: Option<String>,
    pub hit_condition: Option<String>,
    pub log_message: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct InSource {
    pub source: Source,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
pub(crate) struct AtLine {
    pub line: u32,
    pub column: Option<u32>,
}

#[derive(Deserialize)]
pub(crate) struct AtFunction {
    pub name: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct AtData {
    pub data_id: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct BreakpointLocations {
    pub source: Source,
    pub line: u32,
    pub end_line: Option<u32>,
}

#[derive(Deserialize)]
pub(crate) struct ExceptionBreakpoints {
    pub filters: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct DataBreakpointInfo {
    pub variables_reference: Option<usize>,
    pub name: String,
    pub frame_id: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct StackTrace {
    pub start_frame: Option<usize>,
    pub levels: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Scopes {
    pub frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Variables {
    pub variables_reference: usize,
    pub filter: Option<Filter>,
    pub start: Option<usize>,
    pub count: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Filter {
    Indexed,
    Named,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Evaluate {
    pub expression: String,
    pub frame_id: Option<usize>,
    pub context: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Completions {
    pub text: String,
    pub column: usize,
    pub line: Option<usize>,
    pub frame_id: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Timeline {
    pub terms: Option<Vec<String>>,
    pub from: Option<u64>,
    pub to: Option<u64>,
    pub max_points: Option<u64>,
}

#[derive(Deserialize)]
pub(crate) struct Goto {
    pub step: u64,
}

#[derive(Deserialize)]
pub(crate) struct Answer {
    pub location: String,
    pub value: String,
}
