//! The errors and warnings of `type`, `case`, patterns and properties.

use expect_test::{Expect, expect};
use revasm_ir::{Formula, Paths, Quantifier};

use crate::Analysis;
use crate::tests::show;

fn diagnostics(source: &str, expected: Expect) {
    expected
        .assert_eq(&show(source, |found| !matches!(found.code.name(), "unused" | "never-halts")));
}

#[test]
fn a_type_is_a_static_set_with_an_element() {
    diagnostics(
        "dynamic n: Nat type A = 0..n type B = 3..2 type C = 7 type D = {} type E = 1..3
         dynamic e: E dynamic f: E?
         program e := 4 || f := \"a\" || E := {} || assert E end",
        expect![[r#"
            not-static "n": a type cannot use `n`, which is a dynamic symbol
                "n": declared here
            type "3..2": the type `B` needs a set of values, but this is empty
            type "7": the type `C` needs a set of values, but this is no set
            type "{}": the type `D` needs a set of values, but this is empty
            type "4": the value of `e` should be of type `E`, which this term never is
                "e": declared here
            type "\"a\"": the value of `f` should be of type `E?`, which this term never is
                "f": declared here
            not-dynamic "E": `E` is a type, so it cannot be assigned
                "E": declared here
            not-relational "E": an assertion must be relational, but `E` is a set
        "#]],
    );
}

#[test]
fn a_case_reports_its_subject_once_and_its_dead_arms() {
    diagnostics(
        "ancillary k dynamic x
         invariant case x of when 1 then true end
         program
           case k of when 1 then x := 1 when 2 then x := 2 end
           case x of when 1, 2 then skip when 2 then x := 3 end
         end",
        expect![[r#"
            not-relational "case": an invariant must be relational, but this `case` is `nil` where no arm fits
            ancillary-use "k": only bookkeeping may read the ancillary `k`
                "k": declared ancillary here
            never-fires "2": this guard cannot hold, so its rules never fire
                "x := 3": this never fires
        "#]],
    );
}

#[test]
fn nested_case_terms_grow_linearly() {
    let nested =
        (0..200).fold("x".to_owned(), |it, _| format!("case {it} of when 1, 2 then 3 end"));
    let analysis = Analysis::new(format!("static f(x) = {nested}"));
    assert_eq!(analysis.first_error(), None);
    assert!(analysis.machine().symbols[0].term.as_ref().unwrap().size() < 200 * 20);
}

#[test]
fn temporal_operators_stand_only_in_the_skeleton_of_a_property() {
    diagnostics(
        "dynamic x: Bool dynamic s: Set
         invariant AG(x)
         property a: AG(x) = x
         property a: AU(x) or EF(s)
         property b: forall i in s holds AF(x)
         fair AF(x)",
        expect![[r#"
            misplaced "AG": the temporal operator `AG` cannot stand here
            misplaced "AG": the temporal operator `AG` cannot stand here
            duplicate "a": the property `a` is declared twice
                "a": first declared here
            arity "AU": `AU` takes 2 formulas
            not-relational "s": a property must be relational, but `s` is of type `Set`
                "s": declared here
            not-static "s": a quantifier around a temporal operator needs a static set
            misplaced "AF": the temporal operator `AF` cannot stand here
        "#]],
    );
}

#[test]
fn a_property_keeps_its_conditions_whole() {
    let analysis = Analysis::new(
        "dynamic x: Nat static EX(a): Bool = a = 1
         property p: forall i in 1..2 holds (x > 0 and EX(i)) implies EU(x = i, not AX(x = 0))",
    );
    assert_eq!(analysis.first_error(), None);
    let Formula::Quantified(Quantifier::Forall, _, body) =
        &analysis.machine().properties[0].formula
    else {
        panic!()
    };
    let Formula::Implies(premise, conclusion) = &**body else { panic!() };
    assert!(matches!(**premise, Formula::State(_)));
    let Formula::Until(Paths::Some, _, goal) = &**conclusion else { panic!() };
    assert!(matches!(&**goal, Formula::Not(it) if matches!(**it, Formula::Next(Paths::All, _))));
}
