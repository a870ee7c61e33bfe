//! A position among a file's tokens, and the comments that were passed but not yet placed.

use std::collections::HashSet;
use std::rc::Rc;

use revasm_syntax::{Diagnostic, DiagnosticCode, FileId, Place, TextRange};

use crate::diagnostic::{ErrorAt, Result};
use crate::lexer::{Token, TokenKind, Tokens, lex};
use crate::model::Comment;

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "abstract", "agent", "anydomain", "asm", "basic", "case", "choose", "controlled", "default",
    "definitions", "derived", "do", "domain", "dynamic", "else", "endif", "endlet", "endpar",
    "endseq", "endswitch", "enum", "export", "extend", "false", "forall", "function", "if",
    "ifnone", "import", "in", "init", "invariant", "let", "macro", "main", "module", "monitored",
    "otherwise", "out", "over", "par", "rule", "seq", "shared", "signature", "skip", "static",
    "subsetof", "switch", "then", "true", "turbo", "undef", "with",
];

#[derive(Clone)]
pub(super) struct Cursor {
    text: Rc<str>,
    tokens: Rc<Tokens>,
    position: usize,
    next_comment: usize,
}

impl Cursor {
    pub(super) fn for_model(file: FileId, text: &str) -> Result<Self> {
        Ok(Self::new(text, lex(file, text, &["import"], usize::MAX)?))
    }

    pub(super) fn for_scenario(file: FileId, text: &str) -> Result<Self> {
        Ok(Self::new(text, lex(file, text, &["scenario", "load"], 3)?))
    }

    fn new(text: &str, tokens: Tokens) -> Self {
        Cursor { text: text.into(), tokens: Rc::new(tokens), position: 0, next_comment: 0 }
    }

    fn token(&self, ahead: usize) -> &Token {
        &self.tokens.code[(self.position + ahead).min(self.tokens.code.len() - 1)]
    }

    pub(super) fn source(&self, span: Place) -> &str {
        &self.text[span.range]
    }

    pub(super) fn ahead(&self, ahead: usize) -> &str {
        self.source(self.token(ahead).span)
    }

    pub(super) fn kind_ahead(&self, ahead: usize) -> TokenKind {
        self.token(ahead).kind
    }

    pub(super) fn peek(&self) -> &str {
        self.ahead(0)
    }

    pub(super) fn kind(&self) -> TokenKind {
        self.kind_ahead(0)
    }

    pub(super) fn span(&self) -> Place {
        self.token(0).span
    }

    /// From the start of `first` to the end of the last token taken.
    pub(super) fn since(&self, first: Place) -> Place {
        let end = self.tokens.code[self.position.saturating_sub(1)].span.end();
        first.with_range(TextRange::new(first.start(), end.max(first.start())))
    }

    pub(super) fn at(&self, text: &str) -> bool {
        self.peek() == text
    }

    pub(super) fn at_end(&self) -> bool {
        self.kind() == TokenKind::End
    }

    pub(super) fn at_name(&self) -> bool {
        self.kind() == TokenKind::Word && KEYWORDS.binary_search(&self.peek()).is_err()
    }

    pub(super) fn after_blank_line(&self) -> bool {
        self.token(0).breaks > 1
    }

    pub(super) fn bump(&mut self) -> Place {
        let span = self.span();
        self.position += usize::from(!self.at_end());
        span
    }

    pub(super) fn take(&mut self) -> (String, Place) {
        (self.peek().to_owned(), self.bump())
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.bump();
        }
        found
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<Place> {
        if self.at(text) { Ok(self.bump()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub(super) fn name(&mut self, what: &str) -> Result<(String, Place)> {
        if self.at_name() { Ok(self.take()) } else { Err(self.expected(what)) }
    }

    pub(super) fn path(&mut self, what: &str) -> Result<(String, Place)> {
        if !matches!(self.kind(), TokenKind::Path | TokenKind::String | TokenKind::Word) {
            return Err(self.expected(what));
        }
        let (text, span) = self.take();
        Ok((text.trim_matches('"').to_owned(), span))
    }

    pub(super) fn expected(&self, what: &str) -> Box<Diagnostic> {
        let found = match self.peek() {
            "" => "the end of the file".to_owned(),
            text => format!("`{}`", text.chars().take(40).collect::<String>()),
        };
        self.span().report(DiagnosticCode::Syntax, format!("expected {what}, found {found}"))
    }

    /// A cursor just after the first place in the file where these two tokens follow each other.
    pub(super) fn after(&self, first: &str, second: &str) -> Option<Cursor> {
        let is_it = |pair: &[Token]| {
            self.source(pair[0].span) == first && self.source(pair[1].span) == second
        };
        let position = self.tokens.code.windows(2).position(is_it)? + 2;
        let start = self.tokens.code[position - 1].span.end();
        let next_comment =
            self.tokens.comments.partition_point(|comment| comment.span.start() < start);
        Some(Cursor { position, next_comment, ..self.clone() })
    }

    /// All comments up to the current token.
    pub(super) fn comments(&mut self) -> Vec<Comment> {
        self.comments_while(|_| true)
    }

    /// The comments inside what was just read, and on its last line.
    pub(super) fn trailing_comments(&mut self) -> Vec<Comment> {
        let end = self.tokens.code[self.position.saturating_sub(1)].span.end();
        self.comments_while(|comment| comment.span.start() < end || comment.breaks == 0)
    }

    fn comments_while(&mut self, wanted: impl Fn(&Token) -> bool) -> Vec<Comment> {
        let end = self.span().start();
        let comments: Vec<_> = self.tokens.comments[self.next_comment..]
            .iter()
            .take_while(|comment| comment.span.start() < end && wanted(comment))
            .map(|comment| Comment {
                text: self.source(comment.span).to_owned(),
                breaks: comment.breaks,
            })
            .collect();
        self.next_comment += comments.len();
        comments
    }

    /// Each token in the file that follows `word`.
    pub(super) fn words_after(&self, word: &str) -> HashSet<String> {
        let pairs = self.tokens.code.windows(2).filter(|pair| self.source(pair[0].span) == word);
        pairs.map(|pair| self.source(pair[1].span).to_owned()).collect()
    }

    /// Whether the token at `span` is the first argument of a call of `at`.
    pub(super) fn follows_at(&self, span: Place) -> bool {
        let before = &self.tokens.code
            [..self.tokens.code.partition_point(|token| token.span.start() < span.start())];
        let [.., name, opener] = before else { return false };
        self.source(name.span) == "at" && self.source(opener.span) == "("
    }
}
