//! Bounds that keep the time, memory and stack of an import finite.

use revasm_syntax::{Diagnostic, DiagnosticCode, Place};

use crate::diagnostic::ErrorAt;

/// Nesting of rules, terms and domains, also after a macro's arguments are substituted.
pub(crate) const DEPTH: usize = 6_000;
/// Rules and terms in the translation, with every copy counted.
pub(crate) const SIZE: usize = 1_000_000;
/// Variables in reach at one place.
pub(crate) const VARIABLES: usize = 250;
/// Bytes of a name, a literal or a comment that count as much as a term.
pub(crate) const BYTES_PER_TERM: usize = 32;
/// Modules and scenarios read.
pub(crate) const FILES: usize = 200;
/// Declarations that share one name.
pub(crate) const OVERLOADS: usize = 100;

pub(crate) fn too_deep(span: Place) -> Box<Diagnostic> {
    span.report(DiagnosticCode::Limit, format!("this is nested more than {DEPTH} levels deep"))
}

pub(crate) fn too_large(span: Place) -> Box<Diagnostic> {
    span.report(
        DiagnosticCode::Limit,
        format!("the translation grows past {SIZE} rules and terms here"),
    )
}
