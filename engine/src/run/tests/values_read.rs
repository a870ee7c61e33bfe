//! What a false condition says of itself, and the settings that make a run random.

use expect_test::expect;

use super::{FREE, checked};
use crate::run::{Computation, FaultCode, Mode, Setup, Stop, Tester};

fn start(source: &str, set: &[(&str, &str)], setup: Setup) -> Computation {
    let set = set.iter().map(|&(name, term)| (name.into(), term.into())).collect();
    Computation::new(&checked(source), &Setup { set, ..setup }, FREE).unwrap()
}

fn failure(source: &str) -> String {
    start(source, &[], Setup::default()).run(Some(9), FREE).fault().unwrap().message.clone()
}

fn state(run: &Computation) -> String {
    let machine = run.machine();
    let show = |(at, value): (crate::run::Location, revasm_ir::value::Value)| {
        format!("{} = {}; ", at.display(machine), value.display(machine))
    };
    run.state().map(show).collect()
}

#[test]
fn every_false_invariant_is_named_with_what_it_read() {
    let source = "input top = 2 dynamic x = 0 dynamic f(i) = 0
        derived total = sum([f(i) for i in 1..top])
        derived safe: Bool = total < 2
        invariant small: x < 2 invariant holds_on: x >= 0 invariant sums: safe
        invariant exists i in 1..20 with f(i) = 0 and x < 2
        program x := x + 1 || f(x + 1) := 1 end";
    expect![[r#"
        the invariant `small` is broken: `x < 2` is false, where `x` is 2
        the invariant `sums` is broken: `safe` is false, where `top` is 2, `f(1)` is 1, `f(2)` is 1
        an invariant is broken: `exists i in 1..20 with f(i) = 0 and x < 2` is false, where `f(1)` is 1, `f(2)` is 1, `f(3)` is 0, `x` is 2, `f(4)` is 0, `f(5)` is 0, `f(6)` is 0, `f(7)` is 0, `f(8)` is 0, `f(9)` is 0, `f(10)` is 0, `f(11)` is 0, and more"#]].assert_eq(&failure(source));
    expect![[r#"
        the invariant `a` is broken: `x > 0` is false, where `x` is 0
        the invariant `b` is broken: `x > 1` is false, where `x` is 0"#]]
    .assert_eq(&failure("dynamic x = 0 invariant a: x > 0 invariant b: x > 1 program end"));
}

#[test]
fn an_assertion_and_a_check_show_what_they_read_where_they_stand() {
    let source = "dynamic f(i) = 0 derived seen(i): Bool = f(i) = 7
        program seq f(2) := 5; forall k in {2} do assert seen(k) end end end
        test \"t\" check size({i for i in 1..2 with seen(i)}) = 1 end";
    expect!["an assertion fails: `seen(k)` is false, where `k` is 2, `f(2)` is 5"]
        .assert_eq(&failure(source));
    let analysis = checked(source);
    let result = Tester::new(&analysis).run(&analysis.machine().tests[0], FREE);
    expect!["a check fails at step 0: `size({i for i in 1..2 with seen(i)}) = 1` is false, where `size({i for i in 1..2 with seen(i)})` is 0, `f(1)` is 0, `f(2)` is 0"].assert_eq(&result.fault.unwrap().message);
}

#[test]
fn a_setting_with_a_pick_runs_as_that_body_would() {
    let source = |body| {
        format!("external e(i){body} dynamic log: List program log := log + [e(1), e(1), e(2)] end")
    };
    let body = "pick(0..size(log) + 9) * 2";
    for seed in 0..5 {
        let setup = || Setup { seed: Some(seed), mode: Mode::Reversible, ..Setup::default() };
        let mut written = start(&source(format!(" = {body}")), &[], setup());
        let mut set = start(&source(String::new()), &[("e", body)], setup());
        assert_eq!(set.run(Some(6), FREE), Stop::Limit);
        written.run(Some(6), FREE);
        assert_eq!(state(&set), state(&written));
        assert_eq!(set.back(None, FREE), Stop::AtStart);
    }
}

#[test]
fn a_pick_for_some_arguments_leaves_the_others_as_they_were() {
    let source = "external e(i) dynamic x program x := [e(1), e(2)] end";
    let mut run = start(source, &[("e(1)", "pick({7})")], Setup::default());
    let fault = run.run(Some(1), FREE).fault().cloned().unwrap();
    assert_eq!(
        (fault.code, &*fault.message),
        (FaultCode::Unanswered, "the external `e(2)` has no answer")
    );
    let mut run = start(source, &[("e", "0"), ("e(1)", "pick({7})")], Setup::default());
    run.run(Some(1), FREE);
    assert_eq!(state(&run), "x = [7, 0]; ");
}

#[test]
fn an_input_is_picked_by_the_seed() {
    let values = (0..20).map(|seed| {
        let setup = Setup { seed: Some(seed), ..Setup::default() };
        state(&start("input n dynamic x = n program end", &[("n", "pick(1..2)")], setup))
    });
    let values: std::collections::BTreeSet<_> = values.collect();
    assert_eq!(Vec::from_iter(values), ["x = 1; ", "x = 2; "]);
}

#[test]
fn random_answers_cover_each_finite_type_and_keep_bodies_and_settings() {
    let source = "enum E = {A, B} type Small = 3..4 domain Node = {Root}
        external p: Bool external e: E? external s(i): Small external who: Node
        external fixed: Bool = false external given: Bool
        dynamic seen(name): Set
        rule note(name, value) seen(name) := seen(name) union {value} end
        program
          note(1, p) || note(2, e) || note(3, s(0)) || note(4, who) || note(5, [fixed, given])
        end";
    let mut run = start(source, &[("given", "true")], Setup { random: true, ..Setup::default() });
    assert_eq!(run.run(Some(60), FREE), Stop::Limit);
    expect!["Node = {Root}; seen(1) = {false, true}; seen(2) = {nil, A, B}; seen(3) = {3, 4}; seen(4) = {Root}; seen(5) = {[false, true]}; "].assert_eq(&state(&run));
}

#[test]
fn a_saved_state_with_a_key_given_twice_or_a_bare_string_is_refused() {
    let analysis = checked("input n = 1 dynamic s dynamic f(i) = 0 program end");
    let refusal = |inputs: &str, state: &str| {
        let json = format!(
            r#"{{"format": "revasm-state", "version": 1, "step": 0, "seed": 0,
            "vocabulary": {{"s": 0, "f": 1}}, "inputs": {{{inputs}}}, "state": {{{state}}}}}"#
        );
        let setup = Setup { from: Some(json.as_bytes()), ..Setup::default() };
        Computation::new(&analysis, &setup, FREE).err().unwrap().message + "\n"
    };
    let refusals = [
        refusal(r#""n": "1", "n": "2""#, r#""s": "1""#),
        refusal(r#""n": "1""#, r#""s": "nil", "s": "1""#),
        refusal(r#""n": "1""#, r#""s": "1", "f(1)": "2", "f( 2/2 )": "3""#),
        refusal(r#""n": "1""#, r#""s": "Ada""#),
    ];
    expect![[r#"
        the saved state is damaged: `n` is given twice at line 2 column 74
        the saved state is damaged: `s` is given twice
        the saved state is damaged: `f(1)` is given twice
        the saved state is damaged: the entry `s` cannot be read: `Ada` lacks the quotes of a string, as in "\"Ada\""
    "#]].assert_eq(&refusals.concat());
}
