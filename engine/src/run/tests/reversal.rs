//! A mistake in the generated bookkeeping or inverse must not go unnoticed.

use super::*;
use crate::run::setup::Parts;

const DECLARATIONS: &str = "dynamic x: Nat dynamic f(i) = 0";
const STEP: &str = "x := x + 1 || f(x) := [x]";

/// Takes three steps and goes back, with these rules in place of the generated ones.
fn there_and_back(bookkeeping: &str, inverse: &str) -> Stop {
    let analysis = checked(&format!("{DECLARATIONS} program {STEP} end"));
    let generated = checked(&format!(
        "{DECLARATIONS} ancillary r(i): Nat program {STEP} || {bookkeeping} end inverse {inverse} end"
    ));
    let steppable = Some(generated.machine());
    let parts = Parts {
        steppable,
        mode: Mode::Reversible,
        seed: 0,
        inputs: Vec::new(),
        counts_rules: false,
    };
    let mut computation = Computation::assemble(analysis.machine(), parts, FREE).unwrap();
    match computation.run(Some(3), FREE) {
        Stop::Limit => computation.back(None, FREE),
        stop => stop,
    }
}

#[test]
fn a_wrong_generated_inverse_is_an_internal_fault() {
    let undo = |rules| format!("if x > 0 then x := x - 1 || {rules} end");
    let right = undo("f(x - 1) := 0 || r(x - 1) := 0");
    assert_eq!(there_and_back("r(x) := 1", &right), Stop::AtStart);
    for (bookkeeping, inverse, message) in [
        ("r(x) := 1", undo("f(x) := 0 || r(x - 1) := 0"), "state 0, `f` is not as it was"),
        ("r(x) := 1", undo("f(x - 1) := 0"), "state 0, `r` is not as it was"),
        ("r(x) := 1", "if x > 1 then x := x - 1 end".to_owned(), "does not undo step 1"),
        ("r(x) := 1", "x := x - 2".to_owned(), "inverse fails in state 2"),
        ("r(x) := 1 - x", right.clone(), "bookkeeping fails in step 3"),
    ] {
        let stop = there_and_back(bookkeeping, &inverse);
        let fault = stop.fault().unwrap_or_else(|| panic!("{inverse}: {stop:?}"));
        assert_eq!(fault.code.name(), "internal", "{fault}");
        assert!(fault.message.contains(message) && fault.message.contains("report"), "{fault}");
    }
}

#[test]
fn the_fault_of_the_rules_comes_before_a_limit_in_their_bookkeeping() {
    let source = |rule| {
        format!("dynamic x: Nat ancillary r program r := 2 ^ (10 ^ 9 + x) || x := {rule} end")
    };
    for mode in [Mode::Forwards, Mode::Reversible] {
        for (rule, code) in [("x - 1", FaultCode::Type), ("x + 1", FaultCode::Limit)] {
            let mut run = computation(&source(rule), mode);
            run.start(FREE).unwrap();
            assert_eq!(run.preview(FREE).fault.unwrap().code, code);
            assert_eq!(run.run(None, FREE).fault().unwrap().code, code);
        }
    }
}
