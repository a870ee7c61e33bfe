//! What the passes of the checker build up.

use revasm_ir::{Definition, Machine};
use revasm_syntax::{Diagnostic, FileId, TextRange};

#[derive(Default)]
pub(crate) struct Checked {
    pub machine: Machine,
    pub diagnostics: Vec<Diagnostic>,
    /// The errors that are not shown, since their lines do not parse.
    pub masked: Vec<Diagnostic>,
    /// Those in the root file.
    pub references: Vec<Reference>,
    pub module_references: Vec<(FileId, Reference)>,
}

impl Checked {
    pub fn add_references(&mut self, file: FileId, found: impl IntoIterator<Item = Reference>) {
        if file == FileId::ROOT {
            self.references.extend(found)
        } else {
            self.module_references.extend(found.into_iter().map(|it| (file, it)))
        }
    }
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
