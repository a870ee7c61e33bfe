//! A checked file, and a term checked against one.

use std::sync::Arc;

use revasm_syntax::{MAX_ERRORS, Parse, TextRange, TextSize, parse, parse_term};

use crate::ir::{Definition, Local, LocalId, Machine, Term};
use crate::limits::grouped;
use crate::{Code, Diagnostic, check, lint};

#[derive(Debug)]
pub struct Analysis {
    text: Arc<str>,
    parse: Parse,
    machine: Arc<Machine>,
    diagnostics: Vec<Diagnostic>,
    references: Vec<Reference>,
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

impl Analysis {
    pub fn new(text: impl Into<Arc<str>>) -> Self {
        Self::build(text.into(), true)
    }

    /// For text that nobody will be shown warnings about.
    pub(crate) fn without_warnings(text: String) -> Self {
        Self::build(text.into(), false)
    }

    fn build(text: Arc<str>, warns: bool) -> Self {
        let parse = parse(&text);
        let checked = check::file(&text, &parse);
        let mut warnings = if warns { lint::lint(&checked, &parse) } else { Vec::new() };
        check::drop_on_broken_lines(&text, &parse, &mut warnings);
        let check::Checked { machine, mut diagnostics, mut references } = checked;
        diagnostics.sort_by_key(|error| error.range.start());
        if let Some(first_dropped) = diagnostics.get(MAX_ERRORS).map(|error| error.range) {
            diagnostics.truncate(MAX_ERRORS);
            let message = format!(
                "there are more than {} errors, and the rest are not shown",
                grouped(MAX_ERRORS as u64)
            );
            diagnostics.push(Diagnostic::error(Code::Limit, first_dropped, message));
        }
        diagnostics.extend(warnings.into_iter().take(MAX_ERRORS));
        references.sort_by_key(|reference| reference.range.start());
        diagnostics.sort_by_key(|diagnostic| (diagnostic.range.start(), diagnostic.severity));
        Self { text, parse, machine: Arc::new(machine), diagnostics, references }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn parse(&self) -> &Parse {
        &self.parse
    }

    pub fn machine(&self) -> &Arc<Machine> {
        &self.machine
    }

    /// In source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.is_error())
    }

    pub fn has_errors(&self) -> bool {
        self.first_error().is_some()
    }

    /// Every name that could be resolved, in source order.
    pub fn references(&self) -> &[Reference] {
        &self.references
    }

    /// The name that holds `offset` or ends at it.
    pub fn reference_at(&self, offset: TextSize) -> Option<&Reference> {
        let first = self.references.partition_point(|reference| reference.range.end() < offset);
        self.references.get(first).filter(|reference| reference.range.start() <= offset)
    }
}

/// A term from outside the file, such as a `--set` value or a watch expression.
/// Its ranges, and those of its errors, are in its own text.
#[derive(Debug)]
pub struct Query {
    pub term: Term,
    /// The machine's locals that it may use, as given.
    pub scope: Vec<LocalId>,
    /// The names that it binds. Their ids follow the machine's.
    pub locals: Vec<Local>,
    pub relational: bool,
    /// It uses no part of the state and no external.
    pub is_static: bool,
}

impl Query {
    /// In `scope`, a later local hides an earlier one of the same name.
    pub fn new(machine: &Machine, text: &str, scope: &[LocalId]) -> Result<Self, Vec<Diagnostic>> {
        check::query(machine, text, &parse_term(text), scope)
    }
}
