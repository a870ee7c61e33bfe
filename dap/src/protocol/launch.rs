//! The arguments of `launch` and `restart`, which people write by hand.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value as Json};

const OWN_KEYS: [&str; 9] =
    ["program", "cwd", "set", "seed", "test", "replay", "stopOnEntry", "noDebug", "historyLimit"];

/// What editors read from the same object. They also add keys that begin with `_`.
const CLIENT_KEYS: [&str; 15] = [
    "type",
    "request",
    "name",
    "console",
    "debugServer",
    "internalConsoleOptions",
    "linux",
    "osx",
    "postDebugTask",
    "postRestartTask",
    "preLaunchTask",
    "preRestartTask",
    "presentation",
    "suppressMultipleSessionWarning",
    "windows",
];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Launch {
    program: PathBuf,
    cwd: Option<PathBuf>,
    #[serde(default, deserialize_with = "terms")]
    pub set: BTreeMap<String, String>,
    pub seed: Option<u64>,
    /// The name of the `test` block whose run is to be debugged.
    pub test: Option<String>,
    pub replay: Option<Replay>,
    #[serde(default)]
    pub stop_on_entry: bool,
    #[serde(default)]
    pub no_debug: bool,
    /// In megabytes.
    pub history_limit: Option<f64>,
}

/// A run to go through before the first stop, such as a counterexample.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Replay {
    pub steps: u64,
    #[serde(default)]
    pub picks: Vec<Decision>,
    #[serde(default)]
    pub answers: Vec<Decision>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Decision {
    /// 0 is `init`.
    pub step: u64,
    /// The name that a `choose` binds, or the location of an external.
    pub name: String,
    pub value: String,
}

impl Launch {
    pub fn program_path(&self) -> PathBuf {
        self.cwd.as_ref().map_or(self.program.clone(), |folder| folder.join(&self.program))
    }
}

/// One for each key that means nothing. It is no error, since an editor may have keys of its own.
pub(crate) fn unknown_key_warnings(arguments: &Json) -> Vec<String> {
    let keys = arguments.as_object().into_iter().flat_map(Map::keys);
    let is_known = |key: &str| OWN_KEYS.contains(&key) || CLIENT_KEYS.contains(&key);
    let warning = |key: &String| {
        let distance = |own: &str| strsim::osa_distance(&key.to_lowercase(), &own.to_lowercase());
        let nearest = OWN_KEYS.into_iter().min_by_key(|own| distance(own));
        let advice = match nearest.filter(|own| distance(own) <= own.len().div_ceil(4)) {
            Some(own) => format!("did you mean `{own}`?"),
            None => format!("the arguments are `{}`", OWN_KEYS.join("`, `")),
        };
        format!("warning: the launch argument `{key}` is ignored; {advice}")
    };
    keys.filter(|key| !key.starts_with('_') && !is_known(key)).map(warning).collect()
}

/// A restart that names a program has all its arguments. Any other changes only those that it gives.
pub(crate) fn restart_arguments(previous: Option<&Json>, given: &Json) -> Option<Json> {
    // Lua has one empty table, and may send it as a list.
    let is_empty = given.is_null() || given.as_array().is_some_and(Vec::is_empty);
    if !is_empty && (!given.is_object() || given.get("program").is_some()) {
        return Some(given.clone());
    }
    let mut merged = previous?.clone();
    merged.as_object_mut()?.extend(given.as_object().cloned().unwrap_or_default());
    Some(merged)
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
