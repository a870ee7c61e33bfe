use expect_test::{Expect, expect};

use crate::check::tests::show;
use crate::{Code, Severity};

const VOCABULARY: &str = "enum E = {A, B} dynamic q: E dynamic n: Nat dynamic x dynamic y dynamic p: Bool dynamic f(i: Nat)";

fn warnings(rules: &str, expected: Expect) {
    let source = format!("{VOCABULARY} program {rules} end");
    expected.assert_eq(&show(&source, |found| {
        found.code != Code::Unused && found.severity != Severity::Hint
    }));
}

#[test]
fn certain_clashes_are_found() {
    warnings(
        "x := 1 || if p then x := 2 end
         if n > 5 then y := y + 1 end || if n > 0 then y := y - 1 end
         if n = 2 then f(n) := A || f(2) := B end
         p := p || p := not p
         forall i in 1..3 do n := i end",
        expect![""],
    );
}

#[test]
fn assignments_that_may_agree_or_stay_apart_do_not_clash() {
    warnings(
        "if p then x := 1 else x := 2 end
         if n = 0 then y := 1 end || if n = 1 then y := 2 end
         f(n) := 1 || f(2) := 2 || q := q || q := A
         seq n := 1; n := 2 end || n := 2
         choose i in x do p := true else p := false end
         forall i in x do f(7) := i end",
        expect![""],
    );
}

#[test]
fn guards_that_cannot_hold_are_found() {
    warnings(
        "if n < 0 then x := 1 end
         if p then if not p then x := 1 end end
         if n > 3 and n < 4 then x := 1 end
         if q = A then skip elseif q = B then skip else x := 1 end
         if x = 1 then skip elseif x = 1 then y := 1 end
         forall i in 1..9 with i = 0 do x := 1 end",
        expect![""],
    );
}

#[test]
fn nil_and_seq_keep_guards_alive() {
    warnings(
        "if y < 1 then skip elseif y >= 1 then skip else x := 1 end
         if x > 3 and x < 4 then x := 1 end
         if p then seq p := false; if not p then x := 1 end end end
         if q = A then skip elseif q = B then skip else assert false end",
        expect![""],
    );
}

#[test]
fn values_that_never_fit_are_warned_of() {
    warnings(
        r#"seq n := -1; n := 1.5; n := n - 1; n := size(x); n := {}; x := f("a"); q := (1); n := "a" end"#,
        expect![[r#"
            type "\"a\"": the value of `n` must be of type `Nat`, but this is a string
                "n": declared `Nat` here
        "#]],
    );
}

#[test]
fn unused_names_and_endless_programs() {
    let source = "enum E = {A} enum F = {B} static loop(n) = loop(n) static _kept = 1 dynamic x rule r skip end program x := A end";
    expect![""].assert_eq(&show(source, |_| true));
}
