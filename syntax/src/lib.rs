//! Lexer, lossless tree and formatter for abstract state machines.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

pub mod ast;
mod diagnostic;
mod edit;
mod error;
mod format;
mod kind;
mod level;
mod lexer;
mod lines;
mod literal;
mod parser;
mod place;
pub mod source;

use std::borrow::Cow;

pub use diagnostic::{Diagnostic, DiagnosticCode, Fix, MAX_ERRORS, Severity};
pub use edit::{TextEdit, apply_edits, indentation, line_start};
pub use format::{LINE_WIDTH, format, format_within};
pub use kind::{Language, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use level::Level;
pub use lexer::{Token, lex};
pub use lines::{ColumnUnit, LineColumn, LineTable};
pub use literal::string_value;
pub use parser::{MAX_DEPTH, Parse, built_in_type_for, keyword_for, parse, parse_term};
pub use place::{FileId, Place};
pub use rowan::{Direction, NodeOrToken, TextRange, TextSize, TokenAtOffset, WalkEvent};
pub use source::line_ending;
use unicode_normalization::UnicodeNormalization;

/// A name in NFC, the form in which names are compared.
pub fn normalize(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { Cow::Borrowed(name) } else { Cow::Owned(name.nfc().collect()) }
}

pub fn is_reserved(word: &str) -> bool {
    SyntaxKind::keyword(word).is_some()
}

/// Whether `text` is exactly one name, and so not a reserved word.
pub fn is_name(text: &str) -> bool {
    matches!(lex(text)[..], [Token { kind: SyntaxKind::NAME, .. }])
}

/// Whether `character` would join a name that it follows.
pub fn is_word_character(character: char) -> bool {
    match character {
        _ if character.is_ascii() => character.is_ascii_alphanumeric() || character == '_',
        _ => is_name(&format!("_{character}")),
    }
}
