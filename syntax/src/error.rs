//! Syntax errors and their fixes.

use rowan::TextRange;

use crate::{SyntaxKind, TextEdit};

/// Each stage keeps this many errors and one more, which shows that there were too many.
pub const MAX_ERRORS: usize = 10_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
    pub hint: Option<String>,
    pub fixes: Vec<Fix>,
    /// The text may be well formed, but it is past a stated limit.
    pub is_limit: bool,
}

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

impl SyntaxError {
    pub(crate) fn new(range: TextRange, message: impl Into<String>) -> Self {
        Self { range, message: message.into(), hint: None, fixes: Vec::new(), is_limit: false }
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub(crate) fn fix(
        mut self,
        title: impl Into<String>,
        range: TextRange,
        text: impl Into<String>,
    ) -> Self {
        self.fixes.push(Fix::new(title, range, text));
        self
    }

    /// Offers to replace the erroneous text, which reads `found`, with a sign or a word.
    pub(crate) fn respell(self, found: &str, meant: SyntaxKind) -> Self {
        let meant = meant.text().unwrap_or_default();
        let range = self.range;
        self.fix(format!("Replace `{found}` with `{meant}`"), range, meant)
    }

    pub(crate) fn misspelled(range: TextRange, found: &str, meant: SyntaxKind) -> Self {
        let message = format!("write `{}` in place of `{found}`", meant.text().unwrap_or_default());
        Self::new(range, message).respell(found, meant)
    }

    /// Keeps a word that a fix puts in place of a sign apart from its neighbours: `a&&b`, `!p`.
    pub(crate) fn space_fixes(&mut self, text: &str) {
        for edit in self.fixes.iter_mut().flat_map(|fix| &mut fix.edits) {
            let (before, after) =
                (&text[..edit.range.start().into()], &text[edit.range.end().into()..]);
            if edit.text.starts_with(crate::is_word_character)
                && before.ends_with(crate::is_word_character)
            {
                edit.text.insert(0, ' ');
            }
            if edit.text.ends_with(crate::is_word_character)
                && after.starts_with(crate::is_word_character)
            {
                edit.text.push(' ');
            }
        }
    }
}
