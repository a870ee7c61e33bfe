//! Types and enums as other languages declare them.

use super::scan::{Scan, declares_signature};
use crate::SyntaxKind::*;
use crate::{Diagnostic, TextEdit};

/// Our name for a type of another language.
pub fn built_in_type_for(name: &str) -> Option<&'static str> {
    Some(match name.to_ascii_lowercase().as_str() {
        "boolean" => "Bool",
        "natural" | "num" => "Nat",
        "integer" => "Int",
        "float" | "double" | "rational" | "number" => "Real",
        "str" | "char" => "String",
        "seq" | "sequence" | "array" | "prod" | "tuple" | "list" => "List",
        "powerset" | "set" => "Set",
        _ => return None,
    })
}

/// AsmetaL's `enum domain E = {A | B}`
pub(super) fn enumeration(scan: &mut Scan, at: usize) {
    if scan.kind(at) != ENUM_KW {
        return;
    }
    let mut edits = Vec::new();
    let has_domain = scan.word(at + 1) == "domain" && scan.kind(at + 2) == NAME;
    if has_domain {
        edits.push(TextEdit::delete(scan.with_gap(at + 1)));
        scan.skip(at + 1..=at + 1);
    }
    let open = at + 3 + usize::from(has_domain);
    let close = scan.partner(open).filter(|_| scan.kind(open) == L_BRACE).unwrap_or(open);
    let bars: Vec<_> = (open..close).filter(|&it| scan.kind(it) == BAR).collect();
    for &bar in &bars {
        let range = if scan.starts_line(bar) { scan.range(bar) } else { scan.with_gap(bar) };
        edits.push(TextEdit::replace(range, ","));
        scan.take_as(bar, COMMA);
    }
    if !edits.is_empty() {
        let range = scan.range(bars.first().copied().unwrap_or(at + 1));
        let error = Diagnostic::syntax(range, "an enum is written `enum E = {A, B}`");
        scan.report_with(error, "Write `enum … = {…, …}`", edits);
    }
}

/// The types of a declaration and of its parameters.
pub(super) fn declaration(scan: &mut Scan, at: usize) {
    if !declares_signature(scan.kind(at)) || scan.kind(at + 1) != NAME {
        return;
    }
    let mut colon = at + 2;
    if let Some(close) = scan.partner(colon).filter(|_| scan.kind(colon) == L_PAREN) {
        let colons: Vec<_> =
            scan.outside_brackets(at + 3).filter(|&it| scan.kind(it) == COLON).collect();
        colons.into_iter().for_each(|colon| element_type(scan, colon + 1));
        colon = close + 1;
    }
    let has_no_parameters = colon == at + 2;
    if scan.kind(colon) == COLON && !(has_no_parameters && arrow(scan, colon)) {
        element_type(scan, colon + 1);
    }
}

/// The last token of `Set(Int)`, `List[Int]`, `List<Int>`, `set of Int` or a plain name.
fn type_end(scan: &Scan, name: usize) -> usize {
    let mut end = name;
    while !scan.starts_line(end + 1) {
        end = match scan.kind(end + 1) {
            L_PAREN | L_BRACKET => match scan.partner(end + 1) {
                Some(close) => close,
                None => break,
            },
            LT => {
                let line = scan.outside_brackets(end + 1).take_while(|&it| !scan.starts_line(it));
                let mut open = 0;
                let mut closers = line.filter(|&it| {
                    open += i32::from(scan.kind(it) == LT) - i32::from(scan.kind(it) == GT);
                    open == 0
                });
                return closers.next().unwrap_or(end);
            }
            NAME if scan.word(end + 1) == "of" && !scan.starts_line(end + 2) => end + 2,
            _ => break,
        };
    }
    end
}

fn plain_type<'a>(scan: &Scan<'a>, name: usize) -> &'a str {
    built_in_type_for(scan.word(name)).unwrap_or(scan.word(name))
}

/// `Set(Int)`
fn element_type(scan: &mut Scan, name: usize) {
    let end = type_end(scan, name);
    if scan.kind(name) != NAME || end == name {
        return;
    }
    let (range, plain) = (scan.span(name..=end), plain_type(scan, name));
    let error = Diagnostic::syntax(range, "a type is one name, and says nothing of its elements");
    scan.report(match plain {
        "Set" | "List" => error
            .with_hint(format!("write `{plain}`; an invariant can say what the elements are"))
            .fix(format!("Write `{plain}`"), range, plain),
        _ => error.with_hint("for a table, declare a function, as in `dynamic f(key: Int): Int`"),
    });
    scan.skip(name + 1..=end);
}

/// `f: Int -> Int`, also with `Prod(A, B)` or `A * B` before the arrow. Gives whether there is one.
fn arrow(scan: &mut Scan, colon: usize) -> bool {
    let is_product = scan.word(colon + 1) == "Prod" && scan.kind(colon + 2) == L_PAREN;
    let is_grouped = is_product || scan.kind(colon + 1) == L_PAREN;
    let mut next = colon + 1 + usize::from(is_product) + usize::from(is_grouped);
    let mut domain = Vec::new();
    while scan.kind(next) == NAME {
        domain.push(plain_type(scan, next));
        next = type_end(scan, next) + 1;
        if !matches!(scan.kind(next), COMMA | STAR) {
            break;
        }
        next += 1;
    }
    next += usize::from(is_grouped);
    let result = match (scan.word(next), scan.word(next + 1)) {
        ("-", ">") => next + 2,
        ("→" | "=>", _) => next + 1,
        _ => return false,
    };
    if domain.is_empty() || scan.kind(result) != NAME {
        return false;
    }
    let end = type_end(scan, result);
    let name = |index: usize| match domain.len() {
        ..=3 => ["x", "y", "z"][index].to_owned(),
        _ => format!("x{}", index + 1),
    };
    let params: Vec<_> =
        domain.iter().enumerate().map(|(at, ty)| format!("{}: {ty}", name(at))).collect();
    let signature = format!("({}): {}", params.join(", "), plain_type(scan, result));
    let title = format!("Write `{}{signature}`", scan.word(colon - 1));
    let error = Diagnostic::syntax(
        scan.span(colon + 1..=end),
        "a function's parameters stand after its name",
    );
    scan.withdraw_errors(scan.range(next));
    scan.report(error.fix(title, scan.with_gap(colon).cover(scan.range(end)), signature));
    scan.skip(colon + 1..=end);
    scan.take_as(result, NAME);
    true
}
