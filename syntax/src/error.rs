//! Shorthands for the errors of the lexer and the parser.

use rowan::TextRange;

use crate::diagnostic::{Diagnostic, DiagnosticCode, Fix};
use crate::kind::SyntaxKind;
use crate::place::Place;

impl Diagnostic {
    pub(crate) fn syntax(range: TextRange, message: impl Into<String>) -> Self {
        Self::error(DiagnosticCode::Syntax, Place::in_root(range), message)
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
        Self::syntax(range, message).respell(found, meant)
    }

    /// Keeps a word that a fix puts in place of a sign apart from its neighbours: `a&&b`, `!p`.
    pub fn space_fixes(&mut self, text: &str) {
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
