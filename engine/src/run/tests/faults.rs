use expect_test::{Expect, expect};

use super::*;

/// A run that can step back fails in the same words, and at the same places.
fn check(source: &str, expected: Expect) {
    let [plain, reversible] = [Mode::Forwards, Mode::Reversible].map(|mode| {
        let mut computation = computation(source, mode);
        let stop = computation.run(Some(10), FREE);
        let fault = describe(source, stop.fault().unwrap());
        format!("{fault}state {}: {}\n", computation.step_number(), state(&computation))
    });
    expected.assert_eq(&plain);
    assert_eq!(plain, reversible);
}

#[test]
fn a_clash_names_the_location_both_values_and_both_assignments() {
    check(
        "dynamic f(i, j) dynamic i = 0
         program i := i + 1 || f(i, \"a\") := 1 || f(1, \"a\") := [2] end",
        expect![[r#"
            clash: `f(1, "a")` is given two values in one step: 1 and [2]
              "f(1, \"a\") := [2]": sets `f(1, "a")` to [2]
              "f(i, \"a\") := 1": sets `f(1, "a")` to 1
            state 1: f(0, "a") = 1, f(1, "a") = [2], i = 1
        "#]],
    );
}

#[test]
fn the_first_fault_in_source_order_is_reported() {
    check(
        "dynamic x = 0 dynamic y = 1 program x := 2 || x := y || assert y = 0 end",
        expect![[r#"
            clash: `x` is given two values in one step: 2 and 1
              "x := y": sets `x` to 1
              "x := 2": sets `x` to 2
            state 0: x = 0, y = 1
        "#]],
    );
    check(
        "dynamic x = 0 dynamic y = 1 program assert y = 0 || x := 2 || x := y end",
        expect![[r#"
            assert: an assertion fails: `y = 0` is false, where `y` is 1
              "y = 0": this is false
            state 0: x = 0, y = 1
        "#]],
    );
}

#[test]
fn a_fault_inside_seq_leaves_the_state_as_it_was() {
    check(
        "dynamic x: Nat = 1 dynamic f(i)
         program seq f(x) := 5; x := x - 1; seq f(0) := 6; x := x - 1 end end end",
        expect![[r#"
            type: `x` is declared `Nat`, so it cannot become -1
              "x := x - 1": -1 is outside `Nat`
              "x": declared `Nat` here
            state 0: x = 1
        "#]],
    );
}

#[test]
fn an_argument_outside_its_type_is_named() {
    check(
        "dynamic f(at: Nat) dynamic i = 0 program f(i) := 1 || i := i - 1 end",
        expect![[r#"
        type: `f(-1)` cannot be updated: its argument `at` is declared `Nat`, but is -1
          "f(i) := 1": -1 is outside `Nat`
          "at": declared `Nat` here
        state 1: f(0) = 1, i = -1
    "#]],
    );
}

#[test]
fn a_broken_invariant_shows_its_counterexample() {
    check(
        "dynamic f(i) = 0 invariant low: forall i in 1..3 holds f(i) >= 0 and f(i) + 1 < 4
         program f(2) := f(2) + 2 end",
        expect![[r#"
            invariant: the invariant `low` is broken: `f(i) + 1 < 4` is false, where `f(i) + 1` is 5, `f(i)` is 4, `i` is 2
              "f(i) + 1 < 4": this is false
            state 2: f(2) = 4
        "#]],
    );
}

#[test]
fn settings_that_cannot_be_used_say_why() {
    let source = "input n: Nat input m = n + 1 dynamic x external e(i): Bool program x := m end";
    let outcome = |set: &[(&str, &str)]| {
        let set = set.iter().map(|&(name, term)| (name.into(), term.into())).collect();
        match Computation::new(&checked(source), &Setup { set, ..Setup::default() }, FREE) {
            Ok(mut computation) => evaluate(&mut computation, "[n, m]") + "\n",
            Err(fault) => describe(source, &fault),
        }
    };
    let outcomes = [
        outcome(&[("n", "1"), ("n", "2^3")]),
        outcome(&[("n", "m * 2"), ("m", "4")]),
        outcome(&[]),
        outcome(&[("n", "-1")]),
        outcome(&[("n", "x")]),
        outcome(&[("n", "seven")]),
        outcome(&[("x", "1")]),
        outcome(&[("n", "1"), ("e(2)", "0")]),
    ];
    expect![[r#"
        [8, 9]
        [8, 4]
        missing-input: the input `n` has no value
          "n": declared with no default
        type: the input `n` must be of type `Nat`, but is -1
          "n": declared `Nat` here
        bad-setting: the value of `n` cannot use the state or an external
        bad-setting: cannot read `seven` as the value of `n`: `seven` is not declared; a string needs double quotes
        bad-setting: `x` is not an input or an external; the file has `n`, `m`, `e`
        type: the answer for `e(2)` must be of type `Bool`, but is 0
          "e": declared `Bool` here
    "#]].assert_eq(&outcomes.concat());
}

#[test]
fn verify_names_the_step_the_location_and_the_assignment() {
    let outcome = |inverse: &str| {
        let source = format!(
            "dynamic k: Nat dynamic f(i)
             program if k < 3 then k := k + 1 || f(k) := 1 end end inverse {inverse} end"
        );
        let verification = computation(&source, Mode::Forwards).verify(None, FREE);
        verification.stop.fault().map_or("undone\n".to_owned(), |fault| describe(&source, fault))
    };
    let outcomes = [
        "if k > 0 then k := k - 1 || f(k - 1) := nil end",
        "if k > 0 then seq f(k) := 9; f(k) := nil; k := k - 1; f(k) := nil end end",
        "if k > 0 then k := k - 1 end",
        "if k > 0 then k := k - 1 || f(k - 1) := nil || f(k - 2) := nil end",
        "f(k - 1) := nil || if k > 0 then k := k - 1 end",
        "if k > 0 then k := k - 2 end",
    ];
    expect![[r#"
        undone
        undone
        wrong-inverse: the inverse does not undo step 1: it leaves `f(0)` at 1, which was nil before that step
          "inverse": leaves `f(0)` at 1, where nil is wanted
          "f(k) := 1": step 1 updates `f(0)` here
        wrong-inverse: the inverse does not undo step 2: it sets `f(0)` to nil, which was 1 before that step
          "f(k - 2) := nil": sets `f(0)` to nil, where 1 is wanted
        wrong-inverse: the inverse does not stop in state 0: it sets `f(-1)` to nil
          "f(k - 1) := nil": sets `f(-1)` to nil
        wrong-inverse: the inverse fails in state 1: `k` is declared `Nat`, so it cannot become -1
          "k := k - 2": -1 is outside `Nat`
          "k": declared `Nat` here
    "#]].assert_eq(&outcomes.map(outcome).concat());
}
