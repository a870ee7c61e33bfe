//! Shorthands for the importer's errors.

use revasm_syntax::{Diagnostic, DiagnosticCode, Place};

/// The error is boxed to keep the frames of the recursive parser small.
pub(crate) type Result<T> = std::result::Result<T, Box<Diagnostic>>;

pub(crate) trait ErrorAt: Sized {
    fn report(self, code: DiagnosticCode, message: impl Into<String>) -> Box<Diagnostic>;

    fn invalid(self, message: impl Into<String>) -> Box<Diagnostic> {
        self.report(DiagnosticCode::Invalid, message)
    }

    /// Refuses a construct, which `what` names.
    fn unsupported(self, what: impl std::fmt::Display) -> Box<Diagnostic> {
        self.report(DiagnosticCode::Unsupported, format!("cannot import {what}"))
    }
}

impl ErrorAt for Place {
    fn report(self, code: DiagnosticCode, message: impl Into<String>) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(code, self, message))
    }
}

pub(crate) trait BoxedHint {
    fn hinting(self, hint: impl Into<String>) -> Self;
}

impl BoxedHint for Box<Diagnostic> {
    fn hinting(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }
}
