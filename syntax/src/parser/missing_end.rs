//! Finds which block lacks its `end`.
//!
//! An inner block takes the `end` of the one around it, so the parser misses one only at the
//! outermost. Indentation tells which block the writer left open.

use super::Parser;
use crate::SyntaxKind::*;
use crate::{Diagnostic, TextRange, indentation, line_ending};

const MESSAGE_END: &str = "has no `end`";

pub(super) fn is_missing_end(error: &Diagnostic) -> bool {
    error.message.ends_with(MESSAGE_END)
}

pub(super) fn expect_end(p: &mut Parser, opener: usize) {
    if p.at(END_KW) {
        p.closed.push((opener, p.position));
        p.bump();
        return two_word_end(p, opener);
    }
    if p.recovering || p.abandoned {
        return;
    }
    let closed = std::mem::take(&mut p.closed);
    let inside = closed.iter().filter(|(inner, _)| *inner > opener);
    let outdented = inside
        .clone()
        .find(|&&(inner, end)| p.significant[end].starts_line && indent(p, end) < indent(p, inner));
    let else_if = inside.clone().find(|&&(inner, _)| follows_else(p, inner));
    let culprit = else_if.filter(|found| outdented.is_none_or(|outdented| found.1 <= outdented.1));
    let culprit = culprit.or(outdented).map_or(opener, |&(inner, _)| inner);
    let error = if follows_else(p, culprit) {
        else_if_error(p, culprit)
    } else {
        unclosed_error(p, culprit)
    };
    p.report(error);
}

/// `end if`
fn two_word_end(p: &mut Parser, opener: usize) {
    if p.at(p.significant[opener].kind)
        && (!p.at(NAME) || (p.current_text() == &p.text[p.range_at(opener)] && !p.at_word("exec")))
        && !p.starts_line(0)
        && p.starts_line(1)
        && !p.at_declaration()
    {
        let extra = TextRange::new(p.previous_range().end(), p.range().end());
        let error = Diagnostic::syntax(p.range(), "a block is closed by `end` alone");
        p.report(error.fix(format!("Remove `{}`", p.current_text()), extra, ""));
        p.node(ERROR, Parser::bump);
    }
}

fn indent(p: &Parser, position: usize) -> usize {
    indentation(p.text, p.range_at(position).start()).chars().count()
}

fn follows_else(p: &Parser, position: usize) -> bool {
    let token = p.significant[position];
    token.kind == IF_KW && !token.starts_line && p.significant[position - 1].kind == ELSE_KW
}

fn else_if_error(p: &Parser, position: usize) -> Diagnostic {
    let both = p.range_at(position - 1).cover(p.range_at(position));
    Diagnostic::syntax(both, format!("`else if` opens a second `if`, which {MESSAGE_END}"))
        .with_hint("write `elseif` to go on with the same `if`")
        .respell("else if", ELSEIF_KW)
}

fn unclosed_error(p: &Parser, opener: usize) -> Diagnostic {
    let range = p.range_at(opener);
    let margin = indentation(p.text, range.start());
    let width = margin.chars().count();
    let leaves_block = |&position: &usize| {
        let token = p.significant[position];
        let continues = matches!(token.kind, ELSE_KW | ELSEIF_KW | THEN_KW | DO_KW | WITH_KW)
            || &p.text[p.range_at(position)] == "when";
        token.starts_line && indent(p, position) + usize::from(continues) <= width
    };
    let is_declaration = p.significant[opener].kind.starts_declaration();
    let after = (opener + 1..p.position)
        .find(leaves_block)
        .filter(|_| !is_declaration)
        .unwrap_or(p.position);
    let last = p.range_at(after - 1).end();
    let (place, text) = if p.significant.get(after).is_none_or(|token| token.starts_line) {
        let rest = &p.tokens[p.significant[after - 1].index + 1..];
        let comments = rest.iter().take_while(|token| {
            token.kind.is_trivia() && !p.text[token.range].contains(['\n', '\r'])
        });
        (
            comments.last().map_or(last, |token| token.range.end()),
            format!("{}{margin}end", line_ending(p.text)),
        )
    } else {
        (last, " end".to_owned())
    };
    Diagnostic::syntax(range, format!("this `{}` {MESSAGE_END}", &p.text[range])).fix(
        "Add the missing `end`",
        TextRange::empty(place),
        text,
    )
}
