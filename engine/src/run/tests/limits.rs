use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

use super::*;
use revasm_ir::limits::LimitError;

fn message_of(source: &str) -> String {
    computation(source, Mode::Forwards).run(None, FREE).fault().unwrap().message.clone()
}

#[test]
fn values_that_grow_without_end_meet_a_limit() {
    for (start, step, limit) in [
        ("0", "9^9^9^9", LimitError::Number),
        ("3", "x * x", LimitError::Number),
        ("\"ab\"", "x + x", LimitError::String),
        ("0", "[x]", LimitError::ValueDepth),
        ("0", "[x, x]", LimitError::ValueSize),
        ("[0]", "x + x", LimitError::Collection),
        ("0", "1..10^12", LimitError::Collection),
        ("0", "endless(0)", LimitError::Recursion),
        ("0", "any", LimitError::Candidates),
    ] {
        let source = format!(
            "static endless(i) = endless(i) external any = pick(0..10^30)
             dynamic x = {start} program x := {step} end"
        );
        assert_eq!(message_of(&source), limit.to_string(), "{step}");
    }
}

#[test]
fn what_is_not_needed_is_not_computed() {
    let source = "static never = never + 1 static big = 9^9^9^9 dynamic x
        program if x = nil then x := [5 in 1..10^30, exists i in 10^30..10^40 with i mod 7 = 0]
                elseif x = 0 then x := [never, big] end end";
    let mut run = computation(source, Mode::Forwards);
    assert_eq!((run.run(None, FREE), state(&run)), (Stop::Terminal, "x = [true, true]".into()));
}

#[test]
fn deep_recursion_needs_no_stack_and_the_run_outlives_its_limit() {
    let source = "static depth(i) = if i = 0 then 0 else 1 + depth(i - 1) end program end";
    let mut run = computation(source, Mode::Forwards);
    let endless = Query::new(run.machine(), "depth(-1)", &[]).unwrap();
    assert_eq!(run.evaluate(&endless, &[], FREE).unwrap_err().code, FaultCode::Limit);
    assert_eq!(evaluate(&mut run, "depth(100_000)"), "100000");
}

#[test]
fn the_stop_flag_is_honoured_inside_one_step() {
    for endless in ["exists i in 1..10^15 with i = 0", "fib(99) = 0"] {
        let source = format!(
            "static fib(i) = if i < 2 then i else fib(i - 1) + fib(i - 2) end
             dynamic k = 0 program seq k := k + 1; if k = 3 then assert {endless} end end end"
        );
        let (stop, polls) = (AtomicBool::new(false), Cell::new(0));
        let progress = |_| stop.store(polls.replace(polls.get() + 1) > 5, Ordering::Relaxed);
        let control = Control { progress: Some(&progress), ..Control::stopped_by(&stop) };
        let mut run = computation(&source, Mode::Forwards);
        assert_eq!((run.run(None, control), state(&run)), (Stop::Interrupted, "k = 2".into()));
    }
}
