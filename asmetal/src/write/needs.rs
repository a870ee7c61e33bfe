//! The built-ins and helpers that a translation calls.

use std::collections::BTreeSet;

use crate::helper::Helper;

/// What the translation calls beside the model's own functions.
#[derive(Default)]
pub(super) struct Needs {
    pub(super) builtins: BTreeSet<&'static str>,
    pub(super) helpers: BTreeSet<Helper>,
}
