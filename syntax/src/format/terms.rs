//! Terms, and the lists and binders that they share with rules.

use super::part::{Part, position};
use super::writer::Writer;
use crate::SyntaxKind::{self, *};
use crate::TextRange;

/// Whether a line ends between two parts.
pub(super) fn apart(w: &Writer, left: &Part, right: &Part) -> bool {
    w.spans_lines(TextRange::new(left.range().end(), right.range().start()))
}

/// `head SIGN term`, where the sign and the term may be absent. A long term moves to the next line.
pub(super) fn definition(w: &mut Writer, parts: &[Part], sign: SyntaxKind) {
    match parts {
        [head @ .., term] if position(head, sign) < head.len() && !opens_bracket(term) => {
            w.spaced(head);
            hanging(w, term);
        }
        _ => w.spaced(parts),
    }
}

/// Such a term breaks inside its brackets, so it can start on the line of what leads up to it.
fn opens_bracket(term: &Part) -> bool {
    matches!(term.kind(), COLLECTION | COMPREHENSION)
}

fn hanging(w: &mut Writer, term: &Part) {
    w.group_from_break(|w| {
        w.indented(|w| {
            w.line();
            w.part(term);
        });
    });
}

/// Items between brackets. If the author began a new line after the opening one, the rows stay.
pub(super) fn list(w: &mut Writer, parts: &[Part]) {
    let [open, inside @ .., _] = parts else { return w.token() };
    let items: Vec<_> = inside.iter().filter(|it| it.kind() != COMMA).collect();
    let is_call = open.kind() == L_PAREN;
    let ends_in_comma = inside.last().is_some_and(|it| it.kind() == COMMA);
    w.group(|w| {
        w.token();
        let hugs = match items[..] {
            [] => !w.has_comments(),
            [only] => is_call && opens_bracket(only),
            _ => false,
        };
        if hugs {
            items.iter().for_each(|only| w.part(only));
            if ends_in_comma {
                w.drop_token();
            }
            return w.token();
        }
        let keeps_rows = w.next_starts_line();
        if keeps_rows {
            w.break_group();
        }
        let fills = keeps_rows || (!is_call && items.iter().all(|item| is_small(item)));
        w.indented(|w| {
            if let [first, rest @ ..] = &items[..] {
                w.soft_line();
                w.part(first);
                rest.iter().for_each(|item| next_item(w, item, keeps_rows, fills));
                if ends_in_comma {
                    w.drop_token();
                }
                w.trailing_comma();
            }
            w.closing_comments(!items.is_empty());
        });
        w.soft_line();
        w.token();
    });
}

fn next_item(w: &mut Writer, item: &Part, keeps_rows: bool, fills: bool) {
    w.comma();
    let write = |w: &mut Writer| {
        if keeps_rows && w.next_starts_line() {
            w.new_line(false)
        } else {
            w.line()
        }
        w.part(item);
    };
    if fills { w.group_from_break(write) } else { write(w) }
}

/// A name or a literal, perhaps with a sign: many of them fit on a line.
fn is_small(item: &Part) -> bool {
    match item.kind() {
        NAME | LITERAL => true,
        APPLY_TERM => item.parts().len() == 1,
        UNARY_TERM => item.parts().last().is_some_and(|operand| operand.kind() == LITERAL),
        _ => false,
    }
}

/// Binders or bindings with their commas, and perhaps `with φ`.
pub(super) fn binders(w: &mut Writer, parts: &[Part]) {
    let (list, filter) = parts.split_at(position(parts, FILTER));
    w.group(|w| {
        for item in list {
            if item.kind() == COMMA {
                w.comma();
                w.line();
            } else {
                w.part(item);
            }
        }
    });
    for filter in filter {
        w.line();
        w.part(filter);
    }
}

pub(super) fn comprehension(w: &mut Writer, parts: &[Part]) {
    let [_, element, _, rest @ .., _] = parts else { return w.spaced(parts) };
    let ends_in_comma = rest.last().is_some_and(|it| it.kind() == COMMA);
    w.group(|w| {
        w.token();
        w.indented(|w| {
            w.soft_line();
            w.part(element);
            w.line();
            w.token();
            w.space();
            let rest = &rest[..rest.len() - usize::from(ends_in_comma)];
            let (list, filter) = rest.split_at(position(rest, FILTER));
            w.indented_once(|w| binders(w, list));
            for filter in filter {
                w.line();
                w.part(filter);
            }
            if ends_in_comma {
                w.drop_token();
            }
            w.closing_comments(true);
        });
        w.soft_line();
        w.token();
    });
}

pub(super) fn quantified(w: &mut Writer, parts: &[Part]) {
    let [_, list @ .., _, body] = parts else { return w.spaced(parts) };
    w.token();
    w.space();
    w.indented_once(|w| binders(w, list));
    w.space();
    w.token();
    hanging(w, body);
}

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Connective(SyntaxKind),
    Comparison,
    Sum,
    Product,
    /// Written without spaces.
    Tight,
}

fn family(operator: SyntaxKind) -> Family {
    match operator {
        AND_KW | OR_KW | IMPLIES_KW => Family::Connective(operator),
        PLUS | MINUS | UNION_KW => Family::Sum,
        STAR | SLASH | DIV_KW | MOD_KW | INTERSECT_KW => Family::Product,
        DOTS | CARET => Family::Tight,
        _ => Family::Comparison,
    }
}

/// Operands with operators of one level between them. A line that continues starts with its
/// operator. Connectives break all or none; arithmetic fills its lines.
pub(super) fn operators(w: &mut Writer, parts: Vec<Part>) {
    let kind = family(parts[1].kind());
    if kind == Family::Tight {
        return parts.iter().for_each(|it| w.part(it));
    }
    if kind == Family::Comparison && opens_bracket(&parts[2]) {
        return w.spaced(&parts);
    }
    let mut operands = Vec::new();
    collect_operands(&parts, kind, &mut operands);
    let is_connective = matches!(kind, Family::Connective(_));
    w.group(|w| {
        if is_connective && operands.windows(2).any(|pair| apart(w, &pair[0], &pair[1])) {
            w.break_group();
        }
        match &operands[0] {
            first if first.kind() == CHAIN_TERM => w.indented(|w| w.part(first)),
            first => w.part(first),
        }
        w.indented(|w| {
            for operand in &operands[1..] {
                let write = |w: &mut Writer| {
                    w.break_then_operator();
                    w.space();
                    w.part(operand);
                };
                if is_connective { write(w) } else { w.group_from_break(write) }
            }
        });
    });
}

fn collect_operands<'a>(term: &[Part<'a>], kind: Family, operands: &mut Vec<Part<'a>>) {
    for operand in term.iter().step_by(2) {
        match (operand.kind() == BINARY_TERM).then(|| operand.parts()) {
            Some(inner) if family(inner[1].kind()) == kind => {
                collect_operands(&inner, kind, operands)
            }
            _ => operands.push(*operand),
        }
    }
}
