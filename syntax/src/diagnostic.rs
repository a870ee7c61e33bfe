//! Errors, warnings and hints about a text, as plain data. Every stage reports in this one type.

use rowan::TextRange;

use crate::edit::TextEdit;
use crate::place::{FileId, Place};

/// Each stage keeps this many errors and one more, which shows that there were too many.
pub const MAX_ERRORS: usize = 10_000;

macro_rules! codes {
    ($($variant:ident $name:literal,)+) => {
        /// The names are stable: scripts and editors depend on them.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum DiagnosticCode { $($variant),+ }

        impl DiagnosticCode {
            pub const ALL: &[DiagnosticCode] = &[$(Self::$variant),+];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }
        }
    };
}

codes! {
    Syntax "syntax",
    UnknownSymbol "unknown-symbol",
    Duplicate "duplicate",
    Arity "arity",
    NotRelational "not-relational",
    NotDynamic "not-dynamic",
    NotStatic "not-static",
    Type "type",
    Misplaced "misplaced",
    RecursiveRule "recursive-rule",
    AncillaryUse "ancillary-use",
    Module "module",
    Stale "stale",
    Limit "limit",
    Clash "clash",
    NeverFires "never-fires",
    Unused "unused",
    WrongOperand "wrong-operand",
    NestedRange "nested-range",
    AmbiguousComment "ambiguous-comment",
    WrongInverse "wrong-inverse",
    NeverHalts "never-halts",
    Encoding "encoding",
    ForeignFile "foreign-file",
    Invalid "invalid",
    Unsupported "unsupported",
    Dropped "dropped",
    Differs "differs",
    Internal "internal",
}

impl DiagnosticCode {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Hint => "hint",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: DiagnosticCode,
    pub severity: Severity,
    pub file: FileId,
    pub range: TextRange,
    /// One line that is complete by itself.
    pub message: String,
    /// A few words to show under `range`.
    pub label: Option<String>,
    /// Other places that matter, each with its label.
    pub related: Vec<(Place, String)>,
    pub hint: Option<String>,
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    pub fn new(
        code: DiagnosticCode,
        severity: Severity,
        place: Place,
        message: impl Into<String>,
    ) -> Self {
        let message = message.into();
        Self {
            code,
            severity,
            file: place.file,
            range: place.range,
            message,
            label: None,
            related: Vec::new(),
            hint: None,
            fixes: Vec::new(),
        }
    }

    pub fn error(code: DiagnosticCode, place: Place, message: impl Into<String>) -> Self {
        Self::new(code, Severity::Error, place, message)
    }

    pub fn warning(code: DiagnosticCode, place: Place, message: impl Into<String>) -> Self {
        Self::new(code, Severity::Warning, place, message)
    }

    pub fn with_label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    pub fn with_related(mut self, place: Place, label: impl Into<String>) -> Self {
        self.related.push((place, label.into()));
        self
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub fn with_fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    pub fn place(&self) -> Place {
        Place { file: self.file, range: self.range }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Edits to the file of the diagnostic that offers them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<TextEdit>,
}

impl Fix {
    pub fn new(title: impl Into<String>, range: TextRange, text: impl Into<String>) -> Self {
        Self { title: title.into(), edits: vec![TextEdit::replace(range, text)] }
    }
}
