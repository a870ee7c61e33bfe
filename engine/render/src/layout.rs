//! The tokens and lines around a place in the text.

use revasm_syntax::{LineTable, SyntaxKind, TextSize, Token, lex};

/// Keeps an inserted rule apart from a word that touched the rule before it, as in `f(1)end`.
pub(crate) const SPACER: &str = "/**/";

pub(crate) struct Layout<'t> {
    pub text: &'t str,
    tokens: Vec<Token>,
    pub lines: LineTable,
}

impl<'t> Layout<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, tokens: lex(text), lines: LineTable::new(text) }
    }

    /// The tokens that start at `at` or later.
    pub fn after(&self, at: TextSize) -> impl Iterator<Item = Token> {
        self.tokens[self.tokens.partition_point(|token| token.range.start() < at)..].iter().copied()
    }

    /// The tokens that start before `at`, nearest first.
    pub fn before(&self, at: TextSize) -> impl Iterator<Item = Token> {
        self.tokens[..self.tokens.partition_point(|token| token.range.start() < at)]
            .iter()
            .rev()
            .copied()
    }

    /// The next token that is not a space, if it starts on the line of `at`.
    pub fn next_on_line(&self, at: TextSize) -> Option<Token> {
        self.after(at)
            .find(is_visible)
            .filter(|token| self.lines.same_line(at, token.range.start()))
    }

    pub fn previous_on_line(&self, at: TextSize) -> Option<Token> {
        self.before(at).find(is_visible).filter(|token| self.lines.same_line(token.range.end(), at))
    }

    /// The line ending to use in text inserted at `at`.
    pub fn newline(&self, at: TextSize) -> &'t str {
        let own = Some(self.lines.ending_after(at)).filter(|ending| !ending.is_empty());
        own.or_else(|| self.lines.ending_before(at)).map_or("\n", |ending| &self.text[ending])
    }

    pub fn indentation(&self, at: TextSize) -> &'t str {
        let line = &self.text[self.lines.line_around(at)];
        &line[..line.len() - line.trim_start().len()]
    }

    /// Where the last line with more than comments ends.
    pub fn code_end(&self) -> TextSize {
        let last = self.before(TextSize::of(self.text)).find(|token| !token.kind.is_trivia());
        last.and_then(|token| self.clear_line_end(token.range.end())).unwrap_or_default()
    }

    /// Where the line ends, if only spaces and comments follow `at` on it.
    pub fn clear_line_end(&self, at: TextSize) -> Option<TextSize> {
        for token in self.after(at) {
            if !token.kind.is_trivia() {
                return None;
            }
            if token.kind == SyntaxKind::WHITESPACE
                && !self.lines.same_line(token.range.start(), token.range.end())
            {
                return Some(self.lines.ending_after(token.range.start()).start());
            }
        }
        Some(TextSize::of(self.text))
    }
}

pub(crate) fn is_visible(token: &Token) -> bool {
    token.kind != SyntaxKind::WHITESPACE
}

pub(crate) fn is_separator(token: &Token) -> bool {
    matches!(token.kind, SyntaxKind::BARS | SyntaxKind::SEMICOLON)
}
