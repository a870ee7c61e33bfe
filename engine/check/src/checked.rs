//! What the passes of the checker build up.

use revasm_ir::{Definition, Machine};
use revasm_syntax::{Diagnostic, TextRange};

#[derive(Default)]
pub(crate) struct Checked {
    pub machine: Machine,
    pub diagnostics: Vec<Diagnostic>,
    /// The errors that are not shown, since their lines do not parse.
    pub masked: Vec<Diagnostic>,
    pub references: Vec<Reference>,
}

/// One occurrence of a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reference {
    pub range: TextRange,
    pub definition: Definition,
    pub access: Access,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Declaration,
    Read,
    /// An assignment, or a test's `set`.
    Write,
    Call,
}
