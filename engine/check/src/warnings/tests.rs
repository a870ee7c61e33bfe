use expect_test::{Expect, expect};

use crate::tests::show;
use revasm_syntax::{DiagnosticCode, Severity};

const VOCABULARY: &str = "enum E = {A, B} dynamic q: E dynamic n: Nat input S dynamic x dynamic y dynamic p: Bool dynamic f(i: Nat)";

fn warnings(rules: &str, expected: Expect) {
    let source = format!("{VOCABULARY} program {rules} end");
    expected.assert_eq(&show(&source, |found| {
        found.code != DiagnosticCode::Unused && found.severity != Severity::Hint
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
        expect![[r#"
            clash "x := 2": this and another assignment fire together, and give `x` different values
                "x := 1": the other assignment
            clash "y := y - 1": this and another assignment fire together, and give `y` different values
                "y := y + 1": the other assignment
            clash "f(2) := B": this and another assignment fire together, and give `f` different values
                "f(n) := A": the other assignment
            clash "p := not p": this and another assignment fire together, and give `p` different values
                "p := p": the other assignment
            clash "n := i": each turn of the loop gives `n` a different value
                "i": all of these fire at once
        "#]],
    );
}

#[test]
fn assignments_that_may_agree_or_stay_apart_do_not_clash() {
    warnings(
        "if p then x := 1 else x := 2 end
         if n = 0 then y := 1 end || if n = 1 then y := 2 end
         f(n) := 1 || f(2) := 2 || q := q || q := A
         seq n := 1; n := 2 end || n := 2
         choose i in S do p := true else p := false end
         forall i in S do f(7) := i end",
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
        expect![[r#"
            never-fires "n < 0": this guard cannot hold, so its rules never fire
                "x := 1": this never fires
            never-fires "not p": this guard cannot hold, so its rules never fire
                "x := 1": this never fires
            never-fires "n > 3 and n < 4": this guard cannot hold, so its rules never fire
                "x := 1": this never fires
            never-fires "else": this arm is never reached, so its rules never fire
                "x := 1": this never fires
                "q = B": this holds whenever it is tried
            never-fires "x = 1": this guard cannot hold, so its rules never fire
                "y := 1": this never fires
            never-fires "i = 0": this guard cannot hold, so its rules never fire
                "x := 1": this never fires
        "#]],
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
            type "-1": the value of `n` should be of type `Nat`, which this term never is
                "n": declared here
            type "1.5": the value of `n` should be of type `Nat`, which this term never is
                "n": declared here
            type "{}": the value of `n` should be of type `Nat`, which this term never is
                "n": declared here
            type "\"a\"": the argument for `i` should be of type `Nat`, which this term never is
                "i": declared here
            type "1": the value of `q` should be of type `E`, which this term never is
                "q": declared here
            type "\"a\"": the value of `n` must be of type `Nat`, but this is a string
                "n": declared `Nat` here
        "#]],
    );
}

#[test]
fn unused_names_and_endless_programs() {
    let source = "enum E = {A} enum F = {B} static loop(n) = loop(n) static _kept = 1 dynamic x rule r skip end program x := A end";
    expect![[r#"
        unused "F": `F` is never used
        unused "loop": `loop` is never used
        unused "r": `r` is never used
        never-halts "program": no state is terminal: the program's green light is `true`
    "#]]
    .assert_eq(&show(source, |_| true));
}
