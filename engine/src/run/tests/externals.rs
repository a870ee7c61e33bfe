use super::*;

fn question(computation: &mut Computation) -> Option<String> {
    let stop = computation.run(Some(1), FREE);
    Some(stop.fault()?.question.as_ref()?.abridged(computation.machine()))
}

#[test]
fn answers_are_replayed_after_stepping_back() {
    let source = "external e(i) dynamic xs: List program xs := xs + [e(size(xs))] end";
    let mut run = computation(source, Mode::Reversible);
    for (location, answer) in [("e(0)", "10"), ("e(1)", "xs[0] + 1")] {
        assert_eq!(question(&mut run).as_deref(), Some(location));
        run.set(location, answer, Scope::ThisStep, FREE).unwrap();
        assert_eq!(question(&mut run), None);
    }
    run.set("e", "0", Scope::FromNowOn, FREE).unwrap();
    run.run(Some(2), FREE);
    assert_eq!(run.back(None, FREE), Stop::AtStart);
    run.run(Some(4), FREE);
    assert_eq!(state(&run), "xs = [10, 11, 0, 0]");

    run.set("e", "7", Scope::Always, FREE).unwrap();
    run.back(Some(3), FREE);
    run.run(Some(1), FREE);
    assert_eq!(state(&run), "xs = [10, 7]");
}

#[test]
fn a_body_reads_the_state_that_the_step_starts_from_and_an_answer_overrides_it() {
    let source = "external e = [x, f(1)] dynamic x = 0 dynamic f(i) dynamic y
                  program seq x := 1; f(1) := 2; seq x := 3; y := [e, x, f(1)] end end end";
    let mut run = computation(source, Mode::Forwards);
    run.run(Some(1), FREE);
    assert_eq!(evaluate(&mut run, "y"), "[[0, nil], 3, 2]");
    run.set("e", "9", Scope::FromNowOn, FREE).unwrap();
    run.run(Some(1), FREE);
    assert_eq!(evaluate(&mut run, "y"), "[9, 3, 2]");
}

#[test]
fn a_question_from_a_body_inside_seq_leaves_the_state_as_it_was() {
    let source = "external inner external outer = inner dynamic x = 0
                  program seq x := 1; x := 2; x := outer end end";
    let mut run = computation(source, Mode::Forwards);
    assert_eq!(question(&mut run).as_deref(), Some("inner"));
    assert_eq!(state(&run), "x = 0");
}

#[test]
fn init_may_ask_and_is_fired_again() {
    let mut run = computation("external e dynamic x init x := e end program end", Mode::Forwards);
    assert_eq!(question(&mut run).as_deref(), Some("e"));
    run.set("e", "4", Scope::ThisStep, FREE).unwrap();
    assert_eq!((run.run(None, FREE), state(&run)), (Stop::Terminal, "x = 4".to_owned()));
}

#[test]
fn bookkeeping_asks_last_and_not_at_all_if_the_step_fails() {
    let source = |rule| {
        format!("external a external b dynamic x ancillary r: Nat program r := a || {rule} end")
    };
    for mode in [Mode::Forwards, Mode::Reversible] {
        let mut run = computation(&source("x := b"), mode);
        assert_eq!(question(&mut run).as_deref(), Some("b"));
        run.set("b", "1", Scope::ThisStep, FREE).unwrap();
        assert_eq!(question(&mut run).as_deref(), Some("a"));

        let stop = computation(&source("assert x = 1"), mode).run(None, FREE);
        assert_eq!(stop.fault().unwrap().code, FaultCode::Assert);
    }
}

#[test]
fn init_skips_the_bookkeeping_of_the_rules_it_calls() {
    let source = "dynamic x = 0 ancillary r = 0 rule bump x := x + 1 || r := r + 1 end
                  init bump end program bump end";
    let mut run = computation(source, Mode::Forwards);
    run.run(Some(1), FREE);
    assert_eq!(state(&run), "x = 2, r = 1");
}
