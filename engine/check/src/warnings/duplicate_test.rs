//! The `duplicate` warning: two tests with one name, which no report or filter can tell apart.

use revasm_ir::Machine;
use revasm_syntax::{Diagnostic, DiagnosticCode, Fix, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn check(machine: &Machine, found: &mut Vec<Diagnostic>) {
    let taken: FxHashSet<_> = machine.tests.iter().map(|test| test.name.as_str()).collect();
    // For each name, where it is first, and the last number that a fix has given it.
    let mut seen = FxHashMap::default();
    for test in machine.tests.iter().filter(|test| !machine.focus(test.node).range.is_empty()) {
        let place = machine.focus(test.node);
        let (first, number) = seen.entry(&test.name).or_insert((place, 1));
        if *first == place || !machine.places.text(place).ends_with('"') {
            continue;
        }
        *number += 1;
        while taken.contains(format!("{} ({number})", test.name).as_str()) {
            *number += 1;
        }
        let before_quote = TextRange::empty(place.end() - TextSize::of('"'));
        found.push(
            Diagnostic::warning(DiagnosticCode::Duplicate, place, "another test has this name")
                .with_related(*first, "the first one")
                .with_fix(Fix::new(
                    "Number this test's name",
                    before_quote,
                    format!(" ({number})"),
                )),
        );
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fix_tests::in_files;

    #[test]
    fn a_second_test_of_one_name_gets_a_free_number() {
        in_files(
            &[r#"test "a" end test "a (2)" end test "a" end"#],
            expect![[r#"
            test "a" end test "a (2)" end test "a" end
                duplicate: another test has this name
                => test "a" end test "a (2)" end test "a (3)" end
        "#]],
        );
    }
}
