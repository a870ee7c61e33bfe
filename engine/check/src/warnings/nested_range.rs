//! The `nested-range` warning: `{1..3}` and `[1..3]` have one element, which is a set.

use revasm_ir::{BinaryOp, Collection, Term, TermKind};
use revasm_logic::{Facts, Kinds};
use revasm_syntax::{Diagnostic, DiagnosticCode, Fix, TextEdit};

use super::written_terms::Role;

pub(super) fn check(facts: &Facts, term: &Term, role: Role) -> Option<Diagnostic> {
    let TermKind::Collection(collection, elements) = term.kind() else { return None };
    let machine = facts.types.machine;
    let place = machine.place(term.node());
    let text = &*machine.places.files[place.file].text;
    let is_bare_range = |element: &&Term| {
        matches!(element.kind(), TermKind::Binary(BinaryOp::Range, ..))
            && !text[..machine.place(element.node()).start().into()].trim_end().ends_with('(')
    };
    let range = elements.iter().find(is_bare_range)?;
    let is_number = |element: &Term| facts.kinds(element).is(Kinds::NUMBER);
    let is_unordered =
        *collection == Collection::Set || matches!(role, Role::Domain | Role::Searched);
    let warning = |message| Diagnostic::warning(DiagnosticCode::NestedRange, place, message);
    if elements.len() > 1 {
        // Pascal's `[1..3, 7]`. With no number beside them, ranges may well be meant as sets.
        return (is_unordered && elements.iter().any(is_number)).then(|| {
            warning("a range in here is one element, a set, and not the numbers in it")
                .with_hint("join ranges and other elements with `union`: `(1..3) union {7}`")
        });
    }
    let template = if is_unordered { "$0" } else { "[@0 for @0 in $0]" };
    let warning = warning("these brackets hold one element, a set, and not the numbers in it")
        .with_fix(Fix::rewrite(text, place.range, template, &[machine.text(range.node())]));
    let inner = machine.place(range.node());
    let edits = vec![TextEdit::insert(inner.start(), "("), TextEdit::insert(inner.end(), ")")];
    Some(warning.with_fix(Fix { title: "Keep the set as one element".to_owned(), edits }))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fix_tests::{in_terms, quiet};

    #[test]
    fn a_range_in_brackets_becomes_what_its_place_needs() {
        in_terms(
            &[
                "{1..3}",
                "[1..n]",
                "{1..3} - S",
                "S union {0..n - 1}",
                "[i for i in[1..3]]",
                "{1..3, 7}",
            ],
            expect![[r#"
                {1..3}
                    nested-range: these brackets hold one element, a set, and not the numbers in it
                    => 1..3
                [1..n]
                    nested-range: these brackets hold one element, a set, and not the numbers in it
                    => [i for i in 1..n]
                {1..3} - S
                    nested-range: these brackets hold one element, a set, and not the numbers in it
                    => (1..3) - S
                S union {0..n - 1}
                    nested-range: these brackets hold one element, a set, and not the numbers in it
                    => S union (0..n - 1)
                [i for i in[1..3]]
                    nested-range: these brackets hold one element, a set, and not the numbers in it
                    => [i for i in 1..3]
                {1..3, 7}
                    nested-range: a range in here is one element, a set, and not the numbers in it (join ranges and other elements with `union`: `(1..3) union {7}`)
            "#]],
        );
    }

    #[test]
    fn sets_of_ranges_can_be_written() {
        quiet("{(1..3)}, [1..2, 3..4], {1..i for i in S}, [n, 1..n]");
    }
}
