//! Text to tokens. Every byte belongs to exactly one token.

use logos::{Lexer, Logos};
use rowan::{TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::{Diagnostic, MAX_ERRORS, literal};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token {
    pub kind: SyntaxKind,
    pub range: TextRange,
}

#[derive(Logos)]
enum Lexeme {
    #[regex(r"[\p{White_Space}\u{feff}\u{200b}]+", |_| WHITESPACE)]
    #[token("//", line_comment)]
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*", word)]
    #[regex(r"[0-9]", number)]
    #[token("(", |_| L_PAREN)]
    #[token(")", |_| R_PAREN)]
    #[token("[", |_| L_BRACKET)]
    #[token("]", |_| R_BRACKET)]
    #[token("{", |_| L_BRACE)]
    #[token("}", |_| R_BRACE)]
    #[token(",", |_| COMMA)]
    #[token(":", |_| COLON)]
    #[token(";", |_| SEMICOLON)]
    #[token("?", |_| QUESTION)]
    #[token("..", |_| DOTS)]
    #[token("=", |_| EQ)]
    #[token("<", |_| LT)]
    #[token(">", |_| GT)]
    #[token("+", |_| PLUS)]
    #[token("/", |_| SLASH)]
    #[token("^", |_| CARET)]
    #[token("|", |_| BAR)]
    #[regex(":=|≔", |_| ASSIGN)]
    #[regex(r"\|\||∥|‖", |_| BARS)]
    // U+0338 is how ≠ and ∉ look in a file saved as decomposed Unicode.
    #[regex(r"!=|≠|=\u{338}", |_| NE)]
    #[regex(r"∉|∈\u{338}", |_| NOTIN_KW)]
    #[regex("<=|≤", |_| LE)]
    #[regex(">=|≥", |_| GE)]
    #[regex("-|−", |_| MINUS)]
    #[regex(r"\*|×", |_| STAR)]
    #[token("∧", |_| AND_KW)]
    #[token("∨", |_| OR_KW)]
    #[token("¬", |_| NOT_KW)]
    #[token("⊤", |_| TRUE_KW)]
    #[token("⊥", |_| FALSE_KW)]
    #[token("∈", |_| IN_KW)]
    #[token("∪", |_| UNION_KW)]
    #[token("∩", |_| INTERSECT_KW)]
    #[token("∅", |_| EMPTY_SET)]
    #[token("∀", |_| FORALL_KW)]
    #[token("∃", |_| EXISTS_KW)]
    #[token("⇒", |_| IMPLIES_KW)]
    // One token, so that the parser can name it.
    #[regex("<=>|<->", |_| UNKNOWN)]
    Plain(SyntaxKind),

    /// A sign of another language, read as the one that was meant.
    #[regex("===?|≡", |_| EQ)]
    #[regex("<>|/=|~=|!==", |_| NE)]
    #[regex(r"&&?|/\\", |_| AND_KW)]
    #[token("\\/", |_| OR_KW)]
    #[regex("·|⋅", |_| STAR)]
    #[token("÷", |_| SLASH)]
    #[regex(r"\.\.\.|…", |_| DOTS)]
    #[token("⩽", |_| LE)]
    #[token("⩾", |_| GE)]
    #[regex("!|~", |_| NOT_KW)]
    #[token("%", |_| MOD_KW)]
    #[token("**", |_| CARET)]
    #[regex("==?>|→|⟹", |_| IMPLIES_KW)]
    #[token("←", |_| ASSIGN)]
    #[regex(r"–|—|\\|∖", |_| MINUS)]
    Foreign(SyntaxKind),

    #[token("\"", |lexer| quoted(lexer, &['"']))]
    String(bool),

    #[regex("“|”|„", |lexer| quoted(lexer, &['”', '“', '"']))]
    #[regex("'|‘", |lexer| quoted(lexer, &['\'', '’']))]
    ForeignString(bool),

    #[token("/*", block_comment)]
    BlockComment(bool),

    #[token("(*", pascal_comment)]
    PascalComment(bool),

    #[token("#", line_comment)]
    HashComment(SyntaxKind),
}

/// A reserved word, a name, or a name with the number of a made element.
fn word(lexer: &mut Lexer<Lexeme>) -> SyntaxKind {
    if let Some(keyword) = SyntaxKind::keyword(lexer.slice()) {
        return keyword;
    }
    let number = lexer.remainder().strip_prefix('#').unwrap_or_default();
    match number.bytes().take_while(u8::is_ascii_digit).count() {
        0 => NAME,
        digits => {
            lexer.bump(1 + digits);
            MADE_ELEMENT
        }
    }
}

fn line_comment(lexer: &mut Lexer<Lexeme>) -> SyntaxKind {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\n', '\r']).unwrap_or(rest.len()));
    let text = lexer.slice();
    if text.starts_with("///") && !text.starts_with("////") { DOC_COMMENT } else { LINE_COMMENT }
}

/// Gives whether the comment is closed.
fn block_comment(lexer: &mut Lexer<Lexeme>) -> Option<bool> {
    let rest = lexer.remainder();
    let close = rest.find("*/");
    lexer.bump(close.map_or(rest.len(), |at| at + 2));
    Some(close.is_some())
}

/// Gives whether the comment is closed. One that is not takes only its line.
fn pascal_comment(lexer: &mut Lexer<Lexeme>) -> Option<bool> {
    let rest = lexer.remainder();
    // Stopping at the next opener keeps lexing linear.
    let rest = &rest[..rest.find("(*").unwrap_or(rest.len())];
    let close = rest.find("*)").map(|at| at + 2);
    lexer.bump(close.or_else(|| rest.find(['\n', '\r'])).unwrap_or(rest.len()));
    Some(close.is_some())
}

/// Gives whether the string is closed on its line.
fn quoted(lexer: &mut Lexer<Lexeme>, closers: &[char]) -> Option<bool> {
    let rest = lexer.remainder();
    let mut escaped = false;
    for (at, character) in rest.char_indices() {
        if matches!(character, '\n' | '\r') {
            lexer.bump(at);
            return Some(false);
        }
        if !escaped && closers.contains(&character) {
            lexer.bump(at + character.len_utf8());
            return Some(true);
        }
        escaped = !escaped && character == '\\';
    }
    lexer.bump(rest.len());
    Some(false)
}

/// A fraction or an exponent needs a digit, so `1..3` and `1end` begin with the number 1.
fn number(lexer: &mut Lexer<Lexeme>) -> SyntaxKind {
    let rest = lexer.remainder().as_bytes();
    let digit_at = |at: usize| rest.get(at).is_some_and(u8::is_ascii_digit);
    let after_digits = |from: usize| {
        from + rest[from..].iter().take_while(|b| matches!(b, b'0'..=b'9' | b'_')).count()
    };
    let mut end = after_digits(0);
    if rest.get(end) == Some(&b'.') && digit_at(end + 1) {
        end = after_digits(end + 1);
    }
    if matches!(rest.get(end), Some(b'e' | b'E')) {
        let first = end + 1 + usize::from(matches!(rest.get(end + 1), Some(b'+' | b'-')));
        if digit_at(first) {
            end = after_digits(first);
        }
    }
    lexer.bump(end);
    NUMBER
}

/// The tokens of `text`, with spaces and comments.
pub fn lex(text: &str) -> Vec<Token> {
    lex_reporting(text, &mut Vec::new())
}

pub(crate) fn lex_reporting(text: &str, errors: &mut Vec<Diagnostic>) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::with_capacity(text.len() / 3);
    for (lexeme, span) in Lexeme::lexer(text).spanned() {
        let range =
            TextRange::new(TextSize::new(span.start as u32), TextSize::new(span.end as u32));
        let kind = lexeme.map_or(UNKNOWN, |lexeme| classify(lexeme, &text[span], range, errors));
        match tokens.last_mut() {
            Some(last) if kind == UNKNOWN && last.kind == UNKNOWN => {
                last.range = last.range.cover(range)
            }
            _ => tokens.push(Token { kind, range }),
        }
    }
    tokens
}

fn classify(
    lexeme: Lexeme,
    text: &str,
    range: TextRange,
    errors: &mut Vec<Diagnostic>,
) -> SyntaxKind {
    let opener = |length| TextRange::at(range.start(), TextSize::new(length));
    let (kind, error) = match lexeme {
        Lexeme::Plain(kind) => return kind,
        Lexeme::BlockComment(true) => return BLOCK_COMMENT,
        Lexeme::ForeignString(false) => return UNKNOWN,
        Lexeme::Foreign(kind) => (kind, Some(Diagnostic::misspelled(range, text, kind))),
        Lexeme::String(true) => (STRING, literal::escape_error(text, range)),
        Lexeme::String(false) => {
            let error = Diagnostic::syntax(range, "this string is not closed").with_hint(
                "a string ends with `\"` on the line where it starts; write `\\n` for a line break",
            );
            (STRING, Some(error))
        }
        Lexeme::ForeignString(true) => {
            let straight = format!("\"{}\"", literal::between_quotes(text).replace('"', "\\\""));
            let error = Diagnostic::syntax(range, "a string needs straight double quotes")
                .with_hint("write `\"…\"`; word processors turn these into curly quotes")
                .fix("Use straight double quotes", range, straight);
            (STRING, Some(error))
        }
        Lexeme::BlockComment(false) => {
            let error = Diagnostic::syntax(opener(2), "this comment is not closed")
                .with_hint("end it with `*/`");
            (BLOCK_COMMENT, Some(error))
        }
        Lexeme::PascalComment(is_closed) => {
            let mut error = Diagnostic::syntax(opener(2), "a comment is written `/* … */`");
            if is_closed {
                let inside = text[2..text.len() - 2].replace("*/", "* /");
                error = error.fix("Write `/* … */`", range, format!("/*{inside}*/"));
            }
            (BLOCK_COMMENT, Some(error))
        }
        Lexeme::HashComment(kind) => {
            let error = Diagnostic::syntax(opener(1), "a comment starts with `//`, not `#`");
            (kind, Some(error.fix("Replace `#` with `//`", opener(1), "//")))
        }
    };
    errors.extend(error.filter(|_| errors.len() <= MAX_ERRORS));
    kind
}
