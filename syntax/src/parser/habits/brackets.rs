//! Brackets as other languages use them.

use super::scan::{Scan, declares_signature, ends_operand};
use crate::SyntaxKind::*;
use crate::{Diagnostic, Fix, TextEdit};

/// AsmetaL's `r[]` and `r[a]`, and `f[i][j] := t`
pub(super) fn square_arguments(scan: &mut Scan, at: usize) {
    if scan.kind(at) != NAME || scan.kind(at + 1) != L_BRACKET || scan.starts_line(at + 1) {
        return;
    }
    let Some(mut close) = scan.partner(at + 1) else { return };
    let mut joints = Vec::new();
    while let Some(next) = scan.partner(close + 1).filter(|_| scan.kind(close + 1) == L_BRACKET) {
        joints.push(close);
        close = next;
    }
    let range = scan.span(at + 1..=close);
    let is_assigned = scan.kind(close + 1) == ASSIGN;
    if close == at + 2 && (scan.is_function(at) || scan.is_attached(at + 1)) {
        let error =
            Diagnostic::syntax(range, "a rule with no arguments is called by its name alone");
        scan.report(error.fix("Remove `[]`", range, ""));
        scan.skip(at + 1..=close);
    } else if scan.is_function(at) || declares_signature(scan.kind_before(at)) {
        let mut edits = vec![TextEdit::replace(scan.range(at + 1), "(")];
        for joint in joints {
            edits.push(TextEdit::replace(scan.span(joint..=joint + 1), ", "));
            scan.take_as(joint, COMMA);
            scan.skip(joint + 1..=joint + 1);
        }
        edits.push(TextEdit::replace(scan.range(close), ")"));
        let error =
            Diagnostic::syntax(range, "arguments stand in parentheses; `[…]` indexes a list");
        scan.report_with(error, "Put the arguments in parentheses", edits);
        scan.take_as(at + 1, L_PAREN);
        scan.take_as(close, R_PAREN);
    } else if is_assigned {
        let name = scan.word(at);
        let error = Diagnostic::syntax(range, "an element of a list cannot be assigned");
        scan.report(error.with_hint(format!(
            "declare a function, `dynamic {name}(i)`, and write `{name}(i) := t`; or assign the \
             whole list: `slice({name}, 0, i) + [t] + slice({name}, i + 1, size({name}))`"
        )));
        scan.skip(at + 1..=close);
    }
}

/// A `:` or a `|` directly inside braces or square brackets.
pub(super) fn separator_inside(scan: &mut Scan, open: usize) {
    if !matches!(scan.kind(open), L_BRACE | L_BRACKET) {
        return;
    }
    let Some(close) = scan.partner(open) else { return };
    let binds = |at: &usize| matches!(scan.kind(*at), FOR_KW | FORALL_KW | EXISTS_KW);
    let inside: Vec<_> = scan.outside_brackets(open + 1).take_while(|at| !binds(at)).collect();
    let all = |kind| inside.iter().copied().filter(|&at| scan.kind(at) == kind).collect::<Vec<_>>();
    let (colons, commas) = (all(COLON), all(COMMA));
    let binder_at = |at: usize| (scan.kind(at), scan.kind(at + 1)) == (NAME, IN_KW);
    let is_index = scan.kind(open) == L_BRACKET
        && ends_operand(scan.kind_before(open))
        && scan.is_attached(open);
    let divider = inside.iter().copied().find(|&at| matches!(scan.kind(at), COLON | BAR | WITH_KW));
    match (divider, &colons[..]) {
        (Some(divider), _) if binder_at(open + 1) && ends_operand(scan.kind(divider - 1)) => {
            let element = colons.last().copied();
            set_builder(
                scan,
                [open, divider, close],
                element.filter(|&at| at > divider || scan.word(open + 1).starts_with('$')),
            );
        }
        (_, &[colon]) if binder_at(colon + 1) => {
            let error = Diagnostic::syntax(scan.range(colon), COMPREHENSION_FORM);
            scan.report(error.respell(":", FOR_KW));
            scan.take_as(colon, FOR_KW);
        }
        (_, &[colon]) if is_index => slice(scan, [open, colon, close]),
        (_, &[colon])
            if commas.is_empty()
                && scan.kind(open + 1) != STRING
                && (open + 2..close - 1).contains(&colon) =>
        {
            let (whole, bounds) =
                (scan.span(open..=close), [scan.between(open, colon), scan.between(colon, close)]);
            let template =
                if scan.kind(open) == L_BRACE { "$0..$1" } else { "[@0 for @0 in $0..$1]" };
            let error = Diagnostic::syntax(whole, "a range is written `a..b`, with no brackets");
            scan.report(error.with_fix(Fix::rewrite(scan.text, whole, template, &bounds)));
            scan.skip(open..=open);
            scan.skip(close..=close);
            scan.take_as(colon, DOTS);
        }
        (_, &[colon, ..]) if !is_index => {
            let error = Diagnostic::syntax(scan.range(colon), "a set or a list has no `:` in it");
            scan.report(error.with_hint(
                "for a table, declare a function such as `dynamic f(key)`; for a range with a \
                 step, write `{2 * i for i in 1..n}`",
            ));
            colons.into_iter().for_each(|colon| scan.take_as(colon, COMMA));
        }
        _ => {}
    }
}

const COMPREHENSION_FORM: &str = "a comprehension is written `{t for x in S with φ}`";

/// The books' `{x in S | φ}`, and AsmetaL's `{$x in S | φ : t}`, whose `:` is at `before_element`.
fn set_builder(scan: &mut Scan, [open, divider, close]: [usize; 3], before_element: Option<usize>) {
    let element = before_element.map_or(scan.word(open + 1), |colon| scan.between(colon, close));
    let mut edits = vec![TextEdit::insert(scan.range(open + 1).start(), format!("{element} for "))];
    if before_element != Some(divider) {
        edits.push(TextEdit::replace(scan.with_gap(divider), " with"));
        scan.take_as(divider, WITH_KW);
    }
    if let Some(colon) = before_element {
        edits.push(TextEdit::delete(scan.with_gap(colon).cover(scan.range(close - 1))));
        scan.skip(colon..=close - 1);
    }
    let error = Diagnostic::syntax(scan.range(divider), COMPREHENSION_FORM);
    scan.report_with(error, "Write it with `for`", edits);
    scan.supply_after(open, NUMBER);
    scan.supply_after(open, FOR_KW);
}

/// Python's `xs[a:b]`
fn slice(scan: &mut Scan, [open, colon, close]: [usize; 3]) {
    let mut first = open - 1;
    while let Some(opener) = scan.partner(first).filter(|&opener| opener < first) {
        first = opener
            - usize::from(ends_operand(scan.kind_before(opener)) && scan.is_attached(opener));
    }
    let list = &scan.text[scan.span(first..=open - 1)];
    let bound = |text: &str, absent: String| match text {
        "" => absent,
        _ if text.starts_with('-') => format!("size({list}) - {}", text[1..].trim_start()),
        _ => text.to_owned(),
    };
    let from = bound(scan.between(open, colon), "0".to_owned());
    let to = bound(scan.between(colon, close), format!("size({list})"));
    let error = Diagnostic::syntax(
        scan.span(open..=close),
        "a part of a list is written `slice(xs, from, to)`",
    );
    let fix =
        Fix::rewrite(scan.text, scan.span(first..=close), "slice($0, $1, $2)", &[list, &from, &to]);
    scan.report(error.with_fix(fix));
    scan.skip(open..=close);
}
