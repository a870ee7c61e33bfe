//! The one object that each command and each request of our own takes.

use revasm_ide::rewrites::Rewrite;
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Url, WorkspaceEdit};

pub(crate) fn read<T: DeserializeOwned>(argument: Value) -> Result<T> {
    if !argument.is_object() {
        return Err(Error::invalid_params("the command takes one object as its argument"));
    }
    serde_path_to_error::deserialize(argument)
        .map_err(|error| Error::invalid_params(format!("bad argument: {error}")))
}

#[derive(Deserialize)]
pub(crate) struct DocumentArguments {
    pub uri: Url,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct RewriteArguments {
    pub uri: Url,
    #[serde(default)]
    pub action: Rewrite,
    /// The version that the rewrite was offered for.
    pub version: Option<i32>,
}

#[derive(Deserialize)]
pub(crate) struct EditArguments {
    pub edit: WorkspaceEdit,
}

#[derive(Deserialize)]
pub(crate) struct RunArguments {
    pub uri: Url,
    #[serde(default, deserialize_with = "terms")]
    pub set: Vec<(String, String)>,
    pub seed: Option<u64>,
    pub steps: Option<u64>,
    pub back: Option<Count>,
    /// Of a test.
    pub name: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct ExploreArguments {
    pub uri: Url,
    #[serde(default, deserialize_with = "terms")]
    pub set: Vec<(String, String)>,
    pub steps: Option<u64>,
    #[serde(default)]
    pub deadlock: bool,
    #[serde(default)]
    pub graph: bool,
}

#[derive(Deserialize)]
pub(crate) struct CounterexampleArguments {
    pub uri: Url,
    /// Of a property.
    pub name: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct StepArguments {
    pub id: u64,
    pub count: Option<Count>,
    #[serde(default, deserialize_with = "terms")]
    pub set: Vec<(String, String)>,
}

/// A number of steps; or `"all"`, which has no number.
#[derive(Clone, Copy)]
pub(crate) struct Count(pub Option<u64>);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            value if value == "all" || value.is_u64() => Ok(Self(value.as_u64())),
            other => Err(D::Error::custom(format!(
                "expected a number of steps or \"all\", found {other}"
            ))),
        }
    }
}

/// Names and their terms. A JSON number or Boolean reads as the term that it looks like.
fn terms<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> std::result::Result<Vec<(String, String)>, D::Error> {
    let term = |(name, value)| match value {
        Value::String(term) => Ok((name, term)),
        Value::Number(_) | Value::Bool(_) => Ok((name, value.to_string())),
        _ => Err(D::Error::custom(format!("give the term for `{name}` as a string"))),
    };
    match Value::deserialize(deserializer)? {
        Value::Object(entries) => entries.into_iter().map(term).collect(),
        Value::Null => Ok(Vec::new()),
        // Lua cannot tell an empty object from an empty list.
        Value::Array(items) if items.is_empty() => Ok(Vec::new()),
        _ => Err(D::Error::custom("expected an object from names to terms")),
    }
}
