use expect_test::expect;

use crate::run::{Computation, Control, Scope, Setup, Tester};
use crate::{Analysis, RecordedRun, write_test};

/// `moves` are `LOCATION = TERM`, an answer for the coming step, or a number of steps. Gives the
/// test, and whether it passes.
fn written(source: &str, setup: Setup, moves: &[&str]) -> (String, bool) {
    let (analysis, control) = (Analysis::new(source), Control::default());
    let mut computation = Computation::new(&analysis, &setup, control).unwrap();
    for text in moves {
        match text.split_once(" = ") {
            Some((at, term)) => computation.set(at, term, Scope::ThisStep, control).unwrap(),
            None => _ = computation.run(Some(text.parse().unwrap()), control),
        }
    }
    let test = write_test(&analysis, "a \"run\"", &RecordedRun::of(&computation), control).unwrap();
    let tested = Analysis::new(format!("{source}\n{test}"));
    assert_eq!(tested.first_error(), None, "{test}");
    let result = Tester::new(&tested).run(&tested.machine().tests[0], control);
    (test, result.fault.is_none())
}

fn passing(source: &str, setup: Setup, moves: &[&str]) -> String {
    let (test, passes) = written(source, setup, moves);
    assert!(passes, "{test}");
    test
}

fn setting(name: &str, term: &str) -> Setup<'static> {
    Setup { set: vec![(name.into(), term.into())], ..Setup::default() }
}

#[test]
fn has_inputs_changed_answers_and_the_final_state() {
    let source = "input n external e dynamic k: Nat dynamic f(i) dynamic odd: Bool
        program if k < n then k := k + 1 || f(k) := [e, -1/2] || odd := not odd end end";
    let moves = ["0", "e = 1", "1", "e = 1", "1", "e = \"a\\n\"", "9"];
    expect![[r#"
        test "a \"run\""
          set n = 3
          set e = 1
          step 2
          set e = "a\n"
          run
          check k = 3
          check f(0) = [1, -1/2]
          check f(1) = [1, -1/2]
          check f(2) = ["a\n", -1/2]
          check odd
        end
    "#]]
    .assert_eq(&passing(source, setting("n", "1 + 2"), &moves));
}

#[test]
fn a_standing_answer_is_set_once() {
    let source = "external e(i) dynamic k = 0 program k := k + e(k) end";
    expect![[r#"
        test "a \"run\""
          set e = 2
          step 50
          check k = 100
        end
    "#]]
    .assert_eq(&passing(source, setting("e", "2"), &["50"]));
}

#[test]
fn init_and_the_first_step_may_get_different_answers() {
    let source = "external e dynamic x dynamic y init x := e end program y := e end";
    let test = passing(source, Setup::default(), &["e = 1", "0", "e = 2", "1"]);
    assert!(test.contains("check x = 1\n  check y = 2"), "{test}");
}

#[test]
fn a_terminal_state_may_need_an_answer() {
    let source = "external go: Bool dynamic k = 0 program if go then k := k + 1 end end";
    let test = passing(source, Setup::default(), &["0", "go = true", "1", "go = false"]);
    assert!(test.contains("step\n  set go = false\n  run"), "{test}");
}

#[test]
fn random_answers_are_set_where_a_test_would_get_others() {
    let source = "external die = pick(1..1000) dynamic sum = 0 program sum := sum + die end";
    assert!(!passing(source, Setup::default(), &["5"]).contains("set"));
    passing(source, Setup { seed: Some(7), ..Setup::default() }, &["5"]);
    passing(source, Setup::default(), &["2", "die = 0", "3"]);
}

#[test]
fn a_run_that_fails_gives_a_test_that_fails() {
    let source = "external e dynamic k = 0 program k := k + 1 || assert e < 9 end";
    let (test, passes) = written(source, Setup::default(), &["0", "e = 1", "1", "e = 9", "1"]);
    assert!(!passes && test.contains("check k = 1\n  set e = 9\n  step // fails"), "{test}");
}
