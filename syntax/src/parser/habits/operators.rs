//! Operators and names that are spelt otherwise here, beyond those that the lexer knows.

use std::collections::{BTreeMap, HashSet};

use super::scan::{Scan, ends_operand, starts_operand};
use crate::SyntaxKind::*;
use crate::{Diagnostic, Fix, SyntaxNode, TextEdit, TextRange, Token, is_reserved};

/// AsmetaL's `$x` becomes one name. Its error stands at the first use, and mends all.
pub(super) fn dollar_names(text: &str, tokens: &mut Vec<Token>, errors: &mut Vec<Diagnostic>) {
    let mut uses: BTreeMap<&str, Vec<TextRange>> = BTreeMap::new();
    tokens.dedup_by(|word, sign| {
        let is_word = word.kind == NAME || is_reserved(&text[word.range]);
        let is_variable = &text[sign.range] == "$" && is_word;
        if is_variable {
            *sign = Token { kind: NAME, range: sign.range.cover(word.range) };
            uses.entry(&text[word.range]).or_default().push(sign.range);
        }
        is_variable
    });
    let taken: HashSet<_> = tokens.iter().map(|token| &text[token.range]).collect();
    for (name, ranges) in uses {
        let mut plain = name.to_owned();
        while is_reserved(&plain) || taken.contains(plain.as_str()) {
            plain.push('_');
        }
        let edits = ranges.iter().map(|&range| TextEdit::replace(range, &plain)).collect();
        let fix = Fix { title: format!("Rename `${name}` to `{plain}`"), edits };
        errors.push(Diagnostic::syntax(ranges[0], "a bound name has no `$`").with_fix(fix));
    }
}

/// An operator that another term replaces. Only the tree shows how far its operands reach.
pub(in crate::parser) struct Infix {
    range: TextRange,
    template: &'static str,
}

impl Infix {
    pub fn add_fix(&self, text: &str, root: &SyntaxNode, errors: &mut [Diagnostic]) -> Option<()> {
        let term =
            root.covering_element(self.range).parent().filter(|it| it.kind() == BINARY_TERM)?;
        let operands: Vec<_> = term.children().map(|it| &text[it.text_range()]).collect();
        let [left, right] = operands[..] else { return None };
        let index = errors.binary_search_by_key(&self.range.start(), |it| it.range.start()).ok()?;
        errors[index].fixes.push(Fix::rewrite(
            text,
            term.text_range(),
            self.template,
            &[left, right],
        ));
        Some(())
    }
}

pub(super) fn infix(scan: &mut Scan, at: usize) -> Option<Infix> {
    let is_word = scan.kind(at) == NAME;
    let is_between = ends_operand(scan.kind_before(at)) && starts_operand(scan.kind(at + 1));
    if !(is_word || scan.kind(at) == UNKNOWN) || !is_between || (is_word && scan.starts_line(at)) {
        return None;
    }
    // `check subset(a, b)` and `while xor(p, q) do` are calls.
    if is_word && scan.kind(at + 1) == L_PAREN && scan.is_attached(at + 1) {
        return None;
    }
    let (kind, template, hint) = match scan.word(at) {
        "⊆" | "subset" | "subseteq" => (LE, "subset($0, $1)", "subset(A, B)"),
        "⊇" | "superset" | "supseteq" => (LE, "subset($1, $0)", "subset(B, A)"),
        "⊂" | "⊊" => (LE, "subset($0, $1) and #0 != #1", "subset(A, B) and A != B"),
        "⊃" | "⊋" => (LE, "subset($1, $0) and #0 != #1", "subset(B, A) and A != B"),
        "⊈" => (LE, "not subset($0, $1)", "not subset(A, B)"),
        "iff" | "<=>" | "<->" | "⇔" | "↔" | "⟺" => (IMPLIES_KW, "#0 = #1", "(φ) = (ψ)"),
        "xor" | "XOR" | "⊕" => (IMPLIES_KW, "#0 != #1", "(φ) != (ψ)"),
        _ => return None,
    };
    let (range, message) = (scan.range(at), format!("there is no operator `{}`", scan.word(at)));
    scan.report(Diagnostic::syntax(range, message).with_hint(format!("write `{hint}`")));
    scan.take_as(at, kind);
    Some(Infix { range, template })
}

/// Operators that the lexer takes for a name, or for two signs.
pub(super) fn two_tokens(scan: &mut Scan, at: usize) {
    if !ends_operand(scan.kind_before(at)) || scan.starts_line(at) || scan.kind(at) == SKIPPED {
        return;
    }
    let is_one_sign = scan.is_attached(at + 1);
    let starts_rule = scan.kind(at - 1) == NAME
        && (scan.starts_line(at - 1)
            || matches!(scan.kind_before(at - 1), THEN_KW | ELSE_KW | DO_KW));
    let (last, meant) = match (scan.word(at), scan.word(at + 1)) {
        ("-", ">") if is_one_sign => (at + 1, IMPLIES_KW),
        ("+", "+") if is_one_sign && scan.kind(at) == PLUS => (at + 1, PLUS),
        ("=", "<") if is_one_sign => (at + 1, LE),
        ("<", "-") if is_one_sign && starts_rule && !scan.is_attached(at + 2) => (at + 1, ASSIGN),
        ("is", "not") => (at + 1, NE),
        ("is", "None" | "nil" | "undef") => (at, EQ),
        ("memberof", _) => (at, IN_KW),
        ("notmemberof", _) => (at, NOTIN_KW),
        _ => return,
    };
    let range = scan.span(at..=last);
    scan.report(Diagnostic::misspelled(range, &scan.text[range], meant));
    scan.skip(at..=last);
    scan.take_as(at, meant);
}
