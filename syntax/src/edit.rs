//! Changes to a text, and the facts about lines that they need.

use rowan::{TextRange, TextSize};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TextEdit {
    pub range: TextRange,
    pub text: String,
}

impl TextEdit {
    pub fn replace(range: TextRange, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    pub fn insert(at: TextSize, text: impl Into<String>) -> Self {
        Self::replace(TextRange::empty(at), text)
    }

    pub fn delete(range: TextRange) -> Self {
        Self::replace(range, "")
    }
}

/// Applies edits that are in order and do not overlap.
pub fn apply_edits(text: &str, edits: &[TextEdit]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for edit in edits {
        result.push_str(&text[done..edit.range.start().into()]);
        result.push_str(&edit.text);
        done = edit.range.end().into();
    }
    result.push_str(&text[done..]);
    result
}

/// The offset at which the line holding `at` starts. A line ends with LF, CRLF or CR.
pub fn line_start(text: &str, at: TextSize) -> TextSize {
    let before = &text.as_bytes()[..at.into()];
    TextSize::new(
        before.iter().rposition(|b| matches!(b, b'\n' | b'\r')).map_or(0, |at| at + 1) as u32
    )
}

/// The spaces that begin the line holding `at`.
pub fn indentation(text: &str, at: TextSize) -> &str {
    let line = &text[line_start(text, at).into()..];
    let code = line.trim_start_matches(|c: char| c.is_whitespace() && !matches!(c, '\n' | '\r'));
    &line[..line.len() - code.len()]
}
