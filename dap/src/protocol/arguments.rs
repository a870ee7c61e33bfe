//! The arguments of the requests that are served. Members that are not listed are ignored.

use std::path::PathBuf;

use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Initialize {
    pub lines_start_at1: Option<bool>,
    pub columns_start_at1: Option<bool>,
    pub path_format: Option<String>,
}

#[derive(Clone, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Source {
    #[serde(default)]
    pub path: PathBuf,
    /// Names the read-only copy of a launched text, unless it is 0.
    source_reference: Option<u64>,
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

impl Source {
    pub fn reference(&self) -> Option<u64> {
        self.source_reference.filter(|&reference| reference > 0)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SourceRequest {
    pub source_reference: u64,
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
    pub column: Option<u32>,
    pub end_line: Option<u32>,
    pub end_column: Option<u32>,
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

impl Evaluate {
    /// What follows the `:` of a console command.
    pub fn console_command(&self) -> Option<&str> {
        let in_console = self.context.as_deref().is_none_or(|context| context == "repl");
        self.expression.trim().strip_prefix(':').filter(|_| in_console)
    }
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

#[derive(Deserialize)]
pub(crate) struct Edited {
    pub text: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct WriteTest {
    pub name: String,
}
