//! `--` that was meant as a comment, and `//` that was meant to divide.

use std::collections::HashSet;

use super::scan::{ends_operand, starts_operand};
use crate::SyntaxKind::*;
use crate::{Diagnostic, TextRange, TextSize, Token, lex};

pub(super) fn reinterpret(text: &str, tokens: &mut Vec<Token>, errors: &mut Vec<Diagnostic>) {
    let names = tokens.iter().filter(|token| token.kind == NAME);
    let names: HashSet<_> = names.map(|token| &text[token.range]).collect();
    let (mut comments, mut found) = (Vec::new(), Vec::new());
    let mut old = std::mem::take(tokens).into_iter().peekable();
    let mut follows_operand = false;
    while let Some(token) = old.next() {
        let start = token.range.start();
        let sign = TextRange::at(start, 2.into());
        if token.kind == MINUS && starts_dashed_comment(text, start) {
            let mut range = token.range;
            while let Some(next) = old.next_if(|next| !text[next.range].contains(['\n', '\r'])) {
                range = range.cover(next.range);
            }
            tokens.push(Token { kind: LINE_COMMENT, range });
            comments.push(range);
            let error = Diagnostic::syntax(sign, "a comment starts with `//`, not `--`");
            found.push(error.fix("Replace `--` with `//`", sign, "//"));
        } else if token.kind == LINE_COMMENT
            && follows_operand
            && is_code(&text[token.range], &names)
        {
            tokens.push(Token { kind: DIV_KW, range: sign });
            let rest = lex(&text[token.range][2..]).into_iter();
            tokens.extend(rest.map(|it| Token { range: it.range + sign.end(), ..it }));
            let error = Diagnostic::syntax(sign, "`//` starts a comment; to divide, write `div`");
            found.push(error.respell("//", DIV_KW));
        } else {
            tokens.push(token);
        }
        if token.kind != WHITESPACE || text[token.range].contains(['\n', '\r']) {
            follows_operand = ends_operand(token.kind);
        }
    }
    errors.retain(|error| {
        let next = comments.partition_point(|comment| comment.end() <= error.range.start());
        comments.get(next).is_none_or(|comment| !comment.contains(error.range.start()))
    });
    errors.extend(found);
}

/// `--` after a space, unless it negates twice, as in `x := --y`.
fn starts_dashed_comment(text: &str, at: TextSize) -> bool {
    let (before, rest) = text.split_at(at.into());
    let Some(comment) = rest.strip_prefix("--") else { return false };
    let code = before.trim_end_matches([' ', '\t']);
    let starts_line = code.is_empty() || code.ends_with(['\n', '\r']);
    let is_apart = comment.chars().next().is_none_or(|next| next.is_whitespace() || next == '-');
    starts_line || (code.len() < before.len() && is_apart)
}

/// Whether a comment is a divisor and then the rest of a rule, as in `// 2 > 0 then` or `// n)`.
fn is_code(comment: &str, names: &HashSet<&str>) -> bool {
    let text = comment.strip_prefix("//").unwrap_or_default();
    let tokens: Vec<_> = lex(text).into_iter().filter(|token| !token.kind.is_trivia()).collect();
    let is_prose = tokens.iter().any(|token| {
        token.kind == UNKNOWN || (token.kind == NAME && !names.contains(&text[token.range]))
    }) || tokens
        .windows(2)
        .any(|pair| ends_operand(pair[0].kind) && matches!(pair[1].kind, NAME | NUMBER | STRING));
    let count = |kinds: &[_]| tokens.iter().filter(|token| kinds.contains(&token.kind)).count();
    let closes = count(&[R_PAREN, R_BRACKET, R_BRACE, END_KW, THEN_KW, DO_KW]);
    let opens = count(&[L_PAREN, L_BRACKET, L_BRACE]) + 2 * count(&[IF_KW]);
    tokens.first().is_some_and(|first| starts_operand(first.kind)) && !is_prose && closes > opens
}
