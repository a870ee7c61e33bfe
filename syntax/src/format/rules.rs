//! Declarations, blocks, and everything that closes with `end`.

use super::part::{Part, position};
use super::terms;
use super::writer::Writer;
use crate::SyntaxKind::*;
use crate::TextRange;

pub(super) fn file(w: &mut Writer, file: Part) {
    let mut after_block = false;
    for (index, declaration) in file.parts().iter().enumerate() {
        let is_block = matches!(declaration.kind(), HEADER | RULE_DECL | SECTION | TEST);
        if index > 0 {
            w.new_line(is_block || after_block);
        }
        w.part(declaration);
        after_block = is_block;
    }
}

/// `init`, `program`, `inverse` or a named rule: never on one line.
pub(super) fn block_declaration(w: &mut Writer, parts: &[Part]) {
    let (head, rest) = parts.split_at(position(parts, BLOCK));
    w.group(|w| {
        w.break_group();
        w.spaced(head);
        body(w, &rest[0]);
        w.token();
    });
}

pub(super) fn test(w: &mut Writer, parts: &[Part]) {
    let (head, commands) = parts[..parts.len() - 1].split_at(position(parts, STRING) + 1);
    w.group(|w| {
        w.break_group();
        w.spaced(head);
        w.indented(|w| {
            for (index, command) in commands.iter().enumerate() {
                if index == 0 {
                    w.line()
                } else {
                    w.new_line(false)
                }
                w.part(command);
            }
            w.closing_comments(!commands.is_empty());
        });
        w.line();
        w.token();
    });
}

/// A rule or a term of the form `head body {head body} end`. It stays on one line only if it was
/// written on one and fits.
pub(super) fn compound(w: &mut Writer, range: TextRange, children: &[Part]) {
    let children: Vec<_> = children
        .iter()
        .flat_map(|child| if child.kind() == ARM { child.parts() } else { vec![*child] })
        .collect();
    w.group(|w| {
        if w.spans_lines(range) {
            w.break_group();
        }
        let mut rest = &children[..];
        while let Some(last) = rest.iter().position(|it| {
            matches!(it.kind(), THEN_KW | DO_KW | ELSE_KW | PAR_KW | SEQ_KW | EXEC_KW)
        }) {
            head(w, &rest[..=last]);
            body(w, &rest[last + 1]);
            rest = &rest[last + 2..];
        }
        w.token();
    });
}

/// Each arm is indented, and is laid out like a compound of its own.
pub(super) fn case(w: &mut Writer, range: TextRange, parts: &[Part]) {
    let (opening, arms) = parts[..parts.len() - 1].split_at(position(parts, OF_KW) + 1);
    w.group(|w| {
        if w.spans_lines(range) {
            w.break_group();
        }
        // The parser needs `of` on the subject's line, unless `when` follows.
        w.spaced(opening);
        w.indented(|w| {
            for (index, arm) in arms.iter().enumerate() {
                if index > 0 && w.next_starts_line() {
                    w.new_line(false)
                } else {
                    w.line()
                }
                case_arm(w, arm);
            }
            w.closing_comments(!arms.is_empty());
        });
        w.line();
        w.token();
    });
}

fn case_arm(w: &mut Writer, arm: &Part) {
    let parts = arm.parts();
    let Some((body, labels)) = parts.split_last() else { return };
    let content = if body.kind() == BLOCK { body.parts() } else { vec![*body] };
    w.group(|w| {
        if w.spans_lines(arm.range()) {
            w.break_group();
        }
        head(w, labels);
        if !content.is_empty() {
            w.indented(|w| {
                w.line();
                rows(w, &content);
            });
        }
    });
}

/// `if φ then`, `let … do`, `forall … do`, or a lone keyword. If it takes several lines, the last
/// keyword gets its own, which sets the head off from the body.
fn head(w: &mut Writer, parts: &[Part]) {
    let [_, middle @ .., _] = parts else { return w.token() };
    w.group(|w| {
        w.token();
        w.space();
        match middle {
            [only] => w.part(only),
            [_, with, names @ ..] if with.kind() == WITH_KW => {
                w.spaced(&middle[..2]);
                w.space();
                w.indented(|w| terms::binders(w, names));
            }
            _ => w.indented_once(|w| terms::binders(w, middle)),
        }
        w.line();
        w.token();
    });
}

/// An indented block or term, and the break after it.
fn body(w: &mut Writer, body: &Part) {
    w.indented(|w| {
        let content = if body.kind() == BLOCK { body.parts() } else { vec![*body] };
        if !content.is_empty() {
            w.line();
            rows(w, &content);
        }
        w.closing_comments(!content.is_empty());
    });
    w.line();
}

/// Rules and their separators, on the lines where the author put them.
fn rows(w: &mut Writer, mut content: &[Part]) {
    let mut after_rule = None;
    while let [first, ..] = content {
        let is_rule = first.is_node();
        match after_rule {
            None => {}
            Some(after_rule) if w.next_starts_line() || (after_rule && is_rule) => {
                w.new_line(false)
            }
            Some(_) if first.kind() == SEMICOLON => {}
            Some(_) => w.space(),
        }
        let length = if is_rule { row_length(w, content) } else { 1 };
        let (row, rest) = content.split_at(length);
        // Rules that no longer fit on their line get one each, and then need no separators.
        w.group(|w| {
            w.part(first);
            for pair in row[1..].chunks(2) {
                w.separator();
                w.line();
                w.part(&pair[1]);
            }
        });
        (content, after_rule) = (rest, Some(is_rule));
    }
}

/// How many parts make up `rule || rule || …` with no line end between two rules.
fn row_length(w: &Writer, content: &[Part]) -> usize {
    let joined = content
        .windows(3)
        .step_by(2)
        .take_while(|it| !it[1].is_node() && it[2].is_node() && !terms::apart(w, &it[0], &it[2]));
    1 + 2 * joined.count()
}
