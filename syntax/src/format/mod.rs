//! The formatter: one style, with two spaces of indentation and lines of 100 characters.
//!
//! Data flows from the tree (`rules`, `terms`) through the `writer`, which places the comments, to
//! the `page`, which chooses the line breaks. Tokens keep their spelling and their order. Only a
//! trailing comma, and a separator between rules that no longer share a line, come and go.

mod page;
mod part;
mod rules;
mod terms;
#[cfg(test)]
mod tests;
mod writer;

use crate::SyntaxKind::{self, *};
use crate::{line_ending, parse};
use part::Part;
use writer::Writer;

/// `text` in the standard style, or None if it does not parse.
pub fn format(text: &str) -> Option<String> {
    let parse = parse(text);
    if !parse.errors().is_empty() {
        return None;
    }
    let mut writer = Writer::new(text);
    rules::file(&mut writer, Part::root(&parse.syntax().green()));
    Some(writer.finish().print(line_ending(text)))
}

fn position(parts: &[Part], kind: SyntaxKind) -> usize {
    parts.iter().position(|part| part.kind() == kind).unwrap_or(parts.len())
}

/// Writes parts with a space between them, where one belongs.
fn spaced(w: &mut Writer, parts: &[Part]) {
    for (index, next) in parts.iter().enumerate() {
        if index > 0 && !matches!(next.kind(), ARG_LIST | PARAM_LIST | COLON | QUESTION) {
            w.space();
        }
        part(w, next);
    }
}

fn part(w: &mut Writer, part: &Part) {
    if !part.is_node() {
        return w.token();
    }
    let parts = part.parts();
    match part.kind() {
        SYMBOL_DECL | BINDING | COMMAND => terms::definition(w, &parts, EQ),
        ASSIGN_RULE => terms::definition(w, &parts, ASSIGN),
        INVARIANT => terms::definition(w, &parts, COLON),
        ENUM_DECL => {
            let (head, members) = parts.split_at(position(&parts, L_BRACE));
            spaced(w, head);
            w.space();
            terms::list(w, members);
        }
        RULE_DECL | SECTION => rules::block_declaration(w, &parts),
        TEST => rules::test(w, &parts),
        IF_RULE | PAR_RULE | SEQ_RULE | LET_RULE | FORALL_RULE | CHOOSE_RULE | IF_TERM
        | LET_TERM => rules::compound(w, part.range(), &parts),
        PARAM_LIST | ARG_LIST | COLLECTION => terms::list(w, &parts),
        COMPREHENSION => terms::comprehension(w, &parts),
        QUANTIFIED_TERM => terms::quantified(w, &parts),
        CHAIN_TERM | BINARY_TERM => terms::operators(w, parts),
        UNARY_TERM if w.next_text() == "not" => spaced(w, &parts),
        UNARY_TERM | PAREN_TERM | INDEX_TERM => parts.iter().for_each(|it| self::part(w, it)),
        _ => spaced(w, &parts),
    }
}
