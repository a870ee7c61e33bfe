//! The errors and warnings of types, domains, `case`, loops, `enabled`, properties and commands.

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

#[test]
fn only_a_domain_grows_and_only_inverse_shrinks_it() {
    diagnostics(
        "domain Node enum Color = {Red} dynamic top: Node dynamic x static all = Node
         rule drop retract x end
         program
           extend Color with c do x := c end || extend Nod with n do skip end
           Node := {} || x := Node#1 || retract(x)
         end
         init extend Node with twice, twice do end end
         inverse drop end
         test \"t\" check x = Node#0 or x = Color#1 end",
        expect![[r#"
            type "Node": `top` has no default, since the domain `Node` starts empty
            not-static "Node": a static function cannot use `Node`, which is a domain
                "Node": declared here
            not-dynamic "Color": `Color` is an enum, not a domain
                "Color": declared here
            unknown-symbol "Nod": the domain `Nod` is not declared
            not-dynamic "Node": `Node` is a domain, so it cannot be assigned
                "Node": declared here
            misplaced "Node#1": only a test or a property can name a made element
            misplaced "retract(x)": `retract` can stand only in `inverse`, and in rules that only it calls
            duplicate "twice": `twice` is declared twice
                "twice": first declared here
            unknown-symbol "Node#0": no element of `Node` has this number
            not-dynamic "Color": `Color` is an enum, not a domain
                "Color": declared here
        "#]],
    );
}

#[test]
fn enabled_takes_a_principal_rule_and_reads_what_that_does() {
    diagnostics(
        "dynamic x external e: Bool ancillary k
         rule asks if e then x := 1 end end rule gives x := e end rule logs k := 1 end
         static s = enabled(gives) derived d: Bool = enabled(asks)
         invariant d or enabled(asks) or enabled(gives) or enabled(logs)
         program assert enabled(x) or enabled(gives(1)) or enabled(asks, gives) end",
        expect![[r#"
            not-static "enabled": a static function cannot use `enabled`, which is a condition on the state
            misplaced "d": an invariant cannot use `d`, which asks an external
            misplaced "enabled(asks)": an invariant cannot use `enabled` on `asks`, which asks an external
            ancillary-use "enabled(logs)": `enabled` cannot ask about `logs`, which is bookkeeping
                "logs": `strip` removes this rule
            misplaced "x": `enabled` takes one call of a named rule
            arity "gives(1)": `gives` takes no arguments, but 1 is given
                "gives": declared here
            misplaced "(asks, gives)": `enabled` takes one call of a named rule
        "#]],
    );
}

#[test]
fn a_loop_assumes_only_its_condition() {
    diagnostics(
        "dynamic x: Nat
         program
           if x = 0 then while x < 3 do if x = 1 then x := 5 elseif x > 3 then x := 0 else x := 1 end end end
           while x < 0 do x := 1 end
           while x = 9 do x := 1 || x := 2 end
         end",
        expect![[r#"
            never-fires "x > 3": this guard cannot hold, so its rules never fire
                "x := 0": this never fires
            never-fires "x < 0": this guard cannot hold, so its rules never fire
                "x := 1": this never fires
            clash "x := 2": this and another assignment fire together, and give `x` different values
                "x := 1": the other assignment
        "#]],
    );
}

#[test]
fn test_commands_have_their_places() {
    diagnostics(
        "dynamic x ancillary k program choose side in {1} do x := side end end
         test \"t\" pick sid = 1 step init exec k := 1 end end",
        expect![[r#"
            unknown-symbol "sid": no `choose` binds `sid`
            misplaced "init": `init` has fired already
            ancillary-use "k := 1": `exec` cannot assign the ancillary `k`
        "#]],
    );
}

#[test]
fn rules_that_call_one_another_are_bookkeeping_only_if_they_hold_some_and_nothing_else() {
    let analysis = Analysis::new(
        "dynamic x ancillary k
         rule a k := 1 || b end rule b if x = 1 then a end end
         rule c k := 1 || d end rule d x := 1 || c end
         rule e if x = 1 then e end end
         rule f a end",
    );
    assert_eq!(analysis.first_error(), None);
    let marks: Vec<_> =
        analysis.machine().rules.iter().map(|it| (it.recursive, it.bookkeeping)).collect();
    assert_eq!(
        marks,
        [(true, true), (true, true), (true, false), (true, false), (true, false), (false, true)]
    );
}
