//! Lexer, lossless tree and formatter for abstract state machines.

pub mod source;

use std::borrow::Cow;

pub use rowan::{TextRange, TextSize};
use unicode_normalization::UnicodeNormalization;

/// A name in NFC, the form in which names are compared.
pub fn normalize(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { Cow::Borrowed(name) } else { Cow::Owned(name.nfc().collect()) }
}
