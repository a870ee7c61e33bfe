//! The `duplicate` error.

use revasm_syntax::{Diagnostic, DiagnosticCode, Place};

pub(crate) fn duplicate(what: &str, place: Place, first: Place) -> Diagnostic {
    Diagnostic::error(DiagnosticCode::Duplicate, place, format!("{what} is declared twice"))
        .with_label("declared again here")
        .with_related(first, "first declared here")
}
