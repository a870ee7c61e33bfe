//! Tokens of AsmetaL and Avalla. Keywords are words like any other: the reader tells them apart.

use std::ops::Range;

use logos::Logos;
use revasm_syntax::{DiagnosticCode, FileId, Place, TextRange, TextSize};

use crate::diagnostic::{ErrorAt, Result};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{1a}]+")]
pub(crate) enum TokenKind {
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"\$[A-Za-z_][A-Za-z0-9_]*")]
    Variable,
    #[regex(r"[0-9]+")]
    Integer,
    #[regex(r"[0-9]+n")]
    Natural,
    #[regex(r"[0-9]+\.[0-9]+")]
    Real,
    #[token("\"", |lexer| quoted(lexer, '"'))]
    String,
    #[token("'", |lexer| quoted(lexer, '\''))]
    Char,
    #[regex(r":=|->|<=|>=|!=|\.\.|[-+*/^=<>()\[\]{},:;|.]")]
    Sign,
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Comment,
    /// What follows `import`, `load` or `scenario`.
    Path,
    End,
}

type Lexer<'a> = logos::Lexer<'a, TokenKind>;

fn quoted(lexer: &mut Lexer, quote: char) -> bool {
    let mut escaped = false;
    for (offset, character) in lexer.remainder().char_indices() {
        if matches!(character, '\n' | '\r') {
            break;
        }
        if character == quote && !escaped {
            lexer.bump(offset + 1);
            return true;
        }
        escaped = character == '\\' && !escaped;
    }
    false
}

fn line_comment(lexer: &mut Lexer) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\n', '\r']).unwrap_or(rest.len()));
}

fn block_comment(lexer: &mut Lexer) -> bool {
    lexer.remainder().find("*/").map(|end| lexer.bump(end + 2)).is_some()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: TokenKind,
    pub(crate) span: Place,
    /// Line breaks since the token or comment before it.
    pub(crate) breaks: usize,
}

pub(crate) struct Tokens {
    /// Ends with a token of the kind `End`.
    pub(crate) code: Vec<Token>,
    pub(crate) comments: Vec<Token>,
}

/// A path follows each of `path_words` among the first `header` tokens.
pub(crate) fn lex(file: FileId, text: &str, path_words: &[&str], header: usize) -> Result<Tokens> {
    let mut tokens = Tokens { code: Vec::new(), comments: Vec::new() };
    let mut lexer = TokenKind::lexer(text);
    let mut previous_end = 0;
    while let Some(kind) = lexer.next() {
        let span = place(file, lexer.span());
        let start = lexer.span().start;
        let Ok(kind) = kind else {
            let first = text[start..].chars().next().unwrap_or_default();
            let message = match first {
                '"' | '\'' => "this quote is not closed on its line".to_owned(),
                '/' => "this comment is never closed".to_owned(),
                _ => format!("unexpected character `{}`", first.escape_debug()),
            };
            return Err(place(file, start..start + first.len_utf8())
                .report(DiagnosticCode::Syntax, message));
        };
        let breaks = if previous_end == 0 { 1 } else { count_breaks(&text[previous_end..start]) };
        let list = if kind == TokenKind::Comment { &mut tokens.comments } else { &mut tokens.code };
        list.push(Token { kind, span, breaks });
        let last_word = tokens.code.last().map_or("", |last| &text[last.span.range]);
        if tokens.code.len() <= header && path_words.contains(&last_word) {
            tokens.code.extend(path(&mut lexer, file));
        }
        previous_end = lexer.span().end;
    }
    let span = place(file, previous_end..previous_end);
    tokens.code.push(Token { kind: TokenKind::End, span, breaks: 1 });
    Ok(tokens)
}

fn place(file: FileId, range: Range<usize>) -> Place {
    let offset = |at: usize| TextSize::try_from(at).expect("a file's size is limited");
    Place { file, range: TextRange::new(offset(range.start), offset(range.end)) }
}

fn count_breaks(space: &str) -> usize {
    space.matches('\n').count().max(space.matches('\r').count())
}

/// An unquoted path. A quoted one is an ordinary string.
fn path(lexer: &mut Lexer, file: FileId) -> Option<Token> {
    let rest = lexer.remainder().trim_start();
    let length = rest.find(|c: char| c.is_whitespace() || "(\";".contains(c)).unwrap_or(rest.len());
    if length == 0 || rest.starts_with("//") || rest.starts_with("/*") {
        return None;
    }
    let start = lexer.source().len() - rest.len();
    lexer.bump(start + length - lexer.span().end);
    Some(Token { kind: TokenKind::Path, span: place(file, start..start + length), breaks: 0 })
}
