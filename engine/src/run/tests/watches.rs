use expect_test::expect;

use super::*;
use revasm_ir::LocalId;
use revasm_ir::value::Value;

const SOURCE: &str = "
dynamic k: Nat
dynamic f(i) = 0
rule put(at, value) f(at) := value end
program
  if k < 9 then
    k := k + 1
    if k mod 3 = 1 then forall i in k..k + 1 do put(i, k) end
    else seq f(0) := 5; f(0) := 0 end
    end
  end
end";

/// The steps at which a run stops, to its end and back.
fn stops(run: &mut Computation, watch: Watch) -> (Vec<u64>, Vec<u64>) {
    run.set_watches(&[watch]);
    let mut follow = |go: fn(&mut Computation, Option<u64>, Control) -> Stop| {
        let next = || matches!(go(run, None, FREE), Stop::Watch(_)).then(|| run.step_number());
        std::iter::from_fn(next).collect()
    };
    (follow(Computation::run), follow(Computation::back))
}

#[test]
fn a_rule_stops_in_the_state_that_it_fires_from() {
    let mut run = computation(SOURCE, Mode::Reversible);
    let node = node_of(&run, "f(at) := value");
    assert_eq!(
        stops(&mut run, Watch::Rule { node, condition: None }),
        (vec![1, 4, 7], vec![7, 4, 1])
    );

    let params: Vec<LocalId> = run.machine().rules[0].params.clone();
    let condition = Some(Query::new(run.machine(), "at = 5", &params).unwrap().term);
    assert_eq!(stops(&mut run, Watch::Rule { node, condition }), (vec![4], vec![4]));
}

#[test]
fn going_back_probes_only_the_steps_in_which_a_watched_rule_may_have_fired() {
    let mut run = computation(SOURCE, Mode::Reversible);
    run.run(Some(1), FREE);
    run.set_watches(&[Watch::Rule { node: node_of(&run, "f(at) := value"), condition: None }]);
    assert_eq!(run.earliest_hit(), u64::MAX);
    run.run(Some(1), FREE);
    assert_eq!(run.earliest_hit(), 1);
}

#[test]
fn data_stops_on_crossing_a_step_that_changes_it() {
    let mut run = computation(SOURCE, Mode::Reversible);
    let symbol = symbol(&run, "f");
    let at = |key| Watch::Data { symbol, args: Some(vec![Value::Int(key)]) };
    assert_eq!(stops(&mut run, Watch::Data { symbol, args: None }), (vec![2, 5, 8], vec![7, 4, 1]));
    assert_eq!(stops(&mut run, at(0)), (vec![], vec![]));
    assert_eq!(stops(&mut run, at(5)), (vec![5], vec![4]));

    let location = Location { symbol, args: vec![Value::Int(5)] };
    let change = Some(Change { location, before: Value::Int(0), after: Value::Int(4) });
    let hit = Stop::Watch(vec![Hit { watch: 0, change }]);
    assert_eq!((run.run(None, FREE), run.back(None, FREE)), (hit.clone(), hit));
}

#[test]
fn a_rule_behind_a_question_stops_once_that_is_answered() {
    let source = "external e: Bool dynamic k = 0 dynamic x
                  program k := k + 1 || if k > 0 and e then x := k end end";
    let mut run = computation(source, Mode::Reversible);
    run.set_watches(&[Watch::Rule { node: node_of(&run, "x := k"), condition: None }]);
    assert_eq!(run.run(None, FREE).fault().unwrap().code, FaultCode::Unanswered);
    run.set("e", "true", Scope::FromNowOn, FREE).unwrap();
    assert!(matches!(run.run(None, FREE), Stop::Watch(_)));
    assert_eq!(run.step_number(), 1);
}

#[test]
fn a_preview_has_the_calls_and_the_bound_names() {
    let mut run = computation(SOURCE, Mode::Reversible);
    run.run(Some(1), FREE);
    let (preview, machine) = (run.preview(FREE), run.machine());
    let names = |locals: &[(LocalId, Value)]| -> String {
        locals
            .iter()
            .map(|(id, it)| format!(" {}={}", machine[*id].name, it.display(machine)))
            .collect()
    };
    let mut text = String::new();
    for event in &preview.events {
        for call in &event.calls {
            write!(text, "{}{} > ", machine.text(call.node), names(&call.locals)).unwrap();
        }
        writeln!(text, "{}{}", machine.text(event.node), names(&event.locals)).unwrap();
    }
    expect![[r#"
        if
        k := k + 1
        if
        forall i in k..k + 1 do put(i, k) end i=1
        put(i, k) i=1
        put(i, k) i=1 > f(at) := value at=1 value=1
        forall i in k..k + 1 do put(i, k) end i=2
        put(i, k) i=2
        put(i, k) i=2 > f(at) := value at=2 value=1
    "#]]
    .assert_eq(&text);
    assert_eq!(run.traced(|run| run.run(Some(1), FREE)), (Stop::Limit, preview.updates));
}

#[test]
fn history_counts_the_values_that_records_hold() {
    let source = "dynamic x dynamic k = 0 program k := k + 1 || x := [i * k for i in 1..5000] end";
    let mut run = computation(source, Mode::Reversible);
    run.set_history_limit(1 << 20);
    assert!(matches!(run.run(Some(20), FREE), Stop::HistoryFull(_)));
    assert!(run.step_number() > 5);
}

#[test]
fn values_that_a_caller_drops_later_are_not_left_on_the_account() {
    let source = "dynamic x dynamic k = 0 program k := k + 1 || x := [i * k for i in 1..500] end";
    let mut run = computation(source, Mode::Reversible);
    let mut there_and_back = || {
        run.run(Some(2), FREE);
        let held = run.preview(FREE);
        let state: Vec<_> = run.state().collect();
        run.back(None, FREE);
        drop((held, state));
        run.history_bytes()
    };
    let [_, second, third] = [(); 3].map(|()| there_and_back());
    assert_eq!(second, third);
}

#[test]
fn a_full_history_pauses_the_run() {
    let mut run = computation("dynamic x = 1 program x := x * 7 mod 1001 end", Mode::Reversible);
    run.set_history_limit(10_000);
    assert!(matches!(run.run(Some(100_000), FREE), Stop::HistoryFull(_)));
    let full_at = run.step_number();
    assert_eq!((run.back(Some(9), FREE), run.run(Some(9), FREE)), (Stop::Limit, Stop::Limit));
    assert!(matches!(run.run(Some(1), FREE), Stop::HistoryFull(_)));
    run.set_history_limit(100_000);
    assert_eq!((run.run(Some(1), FREE), run.step_number()), (Stop::Limit, full_at + 1));
}
