//! The tokens and lines around a place in the text.

use revasm_syntax::{SyntaxKind, TextRange, TextSize, Token, lex};

pub(super) struct Layout<'t> {
    pub text: &'t str,
    tokens: Vec<Token>,
    /// Every line ending: LF, CRLF or CR.
    endings: Vec<TextRange>,
}

impl<'t> Layout<'t> {
    pub fn new(text: &'t str) -> Self {
        let bytes = text.as_bytes();
        let starts = text
            .match_indices(['\n', '\r'])
            .map(|(at, _)| at)
            .filter(|&at| !bytes[..=at].ends_with(b"\r\n"));
        let ending = |at: usize| {
            TextRange::at(
                TextSize::new(at as u32),
                TextSize::new(1 + u32::from(bytes[at..].starts_with(b"\r\n"))),
            )
        };
        Self { text, tokens: lex(text), endings: starts.map(ending).collect() }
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
        self.after(at).find(is_visible).filter(|token| self.same_line(at, token.range.start()))
    }

    pub fn previous_on_line(&self, at: TextSize) -> Option<Token> {
        self.before(at).find(is_visible).filter(|token| self.same_line(token.range.end(), at))
    }

    fn line(&self, at: TextSize) -> usize {
        self.endings.partition_point(|ending| ending.end() <= at)
    }

    pub fn same_line(&self, a: TextSize, b: TextSize) -> bool {
        self.line(a) == self.line(b)
    }

    /// The ending of the line before the one that holds `at`.
    pub fn ending_before(&self, at: TextSize) -> Option<TextRange> {
        self.line(at).checked_sub(1).map(|line| self.endings[line])
    }

    /// The ending of the line that holds `at`; an empty range at the end of the text.
    pub fn ending_after(&self, at: TextSize) -> TextRange {
        self.endings
            .get(self.line(at))
            .copied()
            .unwrap_or(TextRange::empty(TextSize::of(self.text)))
    }

    /// The line ending to use in text inserted at `at`.
    pub fn newline(&self, at: TextSize) -> &'t str {
        let own = self.endings.get(self.line(at)).or(self.endings.last());
        own.map_or("\n", |&ending| &self.text[ending])
    }

    pub fn line_start(&self, at: TextSize) -> TextSize {
        self.ending_before(at).map_or(TextSize::default(), TextRange::end)
    }

    pub fn indentation(&self, at: TextSize) -> &'t str {
        let line = &self.text[TextRange::new(self.line_start(at), self.ending_after(at).start())];
        &line[..line.len() - line.trim_start().len()]
    }

    /// Where the line ends, if only spaces and comments follow `at` on it.
    pub fn clear_line_end(&self, at: TextSize) -> Option<TextSize> {
        for token in self.after(at) {
            if !token.kind.is_trivia() {
                return None;
            }
            if token.kind == SyntaxKind::WHITESPACE
                && !self.same_line(token.range.start(), token.range.end())
            {
                return Some(self.ending_after(token.range.start()).start());
            }
        }
        Some(TextSize::of(self.text))
    }
}

pub(super) fn is_visible(token: &Token) -> bool {
    token.kind != SyntaxKind::WHITESPACE
}

pub(super) fn is_separator(token: &Token) -> bool {
    matches!(token.kind, SyntaxKind::BARS | SyntaxKind::SEMICOLON)
}
