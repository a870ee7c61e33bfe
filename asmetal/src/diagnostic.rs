//! What the importer has to say about its input.

use std::ops::Range;

/// A stretch of one of the files that were read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) file: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

/// The class of a diagnostic. The first five are errors, the others warnings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// The text does not parse.
    Syntax,
    /// The text parses, but a name or a type is wrong, or an imported file is missing.
    Invalid,
    /// A construct that revasm has no counterpart for.
    Unsupported,
    /// The input or its translation is too large.
    Limit,
    /// The translation does not check, which is a fault in the importer.
    Internal,
    /// Something that does not affect a run was left out.
    Dropped,
    /// A run of the translation may differ from one in ASMETA.
    Differs,
}

impl Kind {
    pub fn is_error(self) -> bool {
        !matches!(self, Kind::Dropped | Kind::Differs)
    }

    pub fn name(self) -> &'static str {
        match self {
            Kind::Syntax => "syntax",
            Kind::Invalid => "invalid",
            Kind::Unsupported => "unsupported",
            Kind::Limit => "limit",
            Kind::Internal => "internal",
            Kind::Dropped => "dropped",
            Kind::Differs => "differs",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub kind: Kind,
    pub message: String,
    pub hint: Option<String>,
    /// An index into [`crate::Import::files`].
    pub file: usize,
    /// Byte offsets into that file's text.
    pub range: Range<usize>,
}

/// The error is boxed to keep the frames of the recursive parser small.
pub(crate) type Result<T> = std::result::Result<T, Box<Diagnostic>>;

impl Diagnostic {
    pub(crate) fn with_hint(mut self: Box<Self>, hint: impl Into<String>) -> Box<Self> {
        self.hint = Some(hint.into());
        self
    }
}

impl Span {
    pub(crate) fn report(self, kind: Kind, message: impl Into<String>) -> Box<Diagnostic> {
        let range = self.start..self.end;
        Box::new(Diagnostic { kind, message: message.into(), hint: None, file: self.file, range })
    }

    pub(crate) fn invalid(self, message: impl Into<String>) -> Box<Diagnostic> {
        self.report(Kind::Invalid, message)
    }

    /// Refuses a construct, which `what` names.
    pub(crate) fn unsupported(self, what: impl std::fmt::Display) -> Box<Diagnostic> {
        self.report(Kind::Unsupported, format!("cannot import {what}"))
    }
}
