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

use crate::SyntaxKind::*;
use crate::{line_ending, parse};
use part::{Part, position};
use writer::Writer;

pub const LINE_WIDTH: usize = 100;

/// `text` in the standard style, or None if it does not parse.
pub fn format(text: &str) -> Option<String> {
    format_within(text, LINE_WIDTH)
}

/// Like [`format`], for lines of `width` characters.
pub fn format_within(text: &str, width: usize) -> Option<String> {
    let parse = parse(text);
    if !parse.errors().is_empty() {
        return None;
    }
    let mut writer = Writer::new(text);
    rules::file(&mut writer, Part::root(&parse.syntax().green()));
    Some(writer.finish().print(line_ending(text), width))
}

impl Writer<'_> {
    /// Writes parts with a space between them, where one belongs.
    fn spaced(&mut self, parts: &[Part]) {
        for (index, next) in parts.iter().enumerate() {
            if index > 0 && !matches!(next.kind(), ARG_LIST | PARAM_LIST | COLON | QUESTION) {
                self.space();
            }
            self.part(next);
        }
    }

    fn part(&mut self, part: &Part) {
        if !part.is_node() {
            return self.token();
        }
        let parts = part.parts();
        match part.kind() {
            COMMAND if parts[0].kind() == EXEC_KW => rules::compound(self, part.range(), &parts),
            SYMBOL_DECL | TYPE_DECL | BINDING | COMMAND => terms::definition(self, &parts, EQ),
            ASSIGN_RULE => terms::definition(self, &parts, ASSIGN),
            INVARIANT | PROPERTY => terms::definition(self, &parts, COLON),
            ENUM_DECL | DOMAIN_DECL if parts.len() > 2 => {
                let (head, members) = parts.split_at(position(&parts, L_BRACE));
                self.spaced(head);
                self.space();
                terms::list(self, members);
            }
            RULE_DECL | SECTION => rules::block_declaration(self, &parts),
            TEST => rules::test(self, &parts),
            IF_RULE | PAR_RULE | SEQ_RULE | LET_RULE | FORALL_RULE | CHOOSE_RULE | IF_TERM
            | LET_TERM | WHILE_RULE | EXTEND_RULE => rules::compound(self, part.range(), &parts),
            CASE_RULE | CASE_TERM => rules::case(self, part.range(), &parts),
            PARAM_LIST | ARG_LIST | COLLECTION | PATTERN => terms::list(self, &parts),
            COMPREHENSION => terms::comprehension(self, &parts),
            QUANTIFIED_TERM => terms::quantified(self, &parts),
            CHAIN_TERM | BINARY_TERM => terms::operators(self, parts),
            UNARY_TERM if self.next_text() == "not" => self.spaced(&parts),
            UNARY_TERM | PAREN_TERM | INDEX_TERM => parts.iter().for_each(|it| self.part(it)),
            _ => self.spaced(&parts),
        }
    }
}
