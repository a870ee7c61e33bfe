//! Domains, loops, recursive rules, `enabled`, and the test commands that go with them.

use super::*;

/// The faults of the file's tests, one line for each test.
fn test_results(source: &str) -> Vec<String> {
    let analysis = checked(source);
    let mut tester = Tester::new(&analysis);
    let run = |test| tester.run(test, FREE).fault.map_or("ok".to_owned(), |it| it.message);
    analysis.machine().tests.iter().map(run).collect()
}

fn passes(source: &str) {
    let results = test_results(source);
    assert!(!results.is_empty() && results.iter().all(|it| it == "ok"), "{results:#?}");
}

fn first_fault(source: &str) -> String {
    let Stop::Failed(fault) = computation(source, Mode::Forwards).run(Some(1), FREE) else {
        panic!()
    };
    describe(source, &fault)
}

#[test]
fn made_elements_sort_after_their_own_members() {
    passes(
        r#"domain A = {A1} domain B domain C enum E = {X} domain D = {D1}
        test "t"
          check [x for x in {D#1, D1, X, C#1, B#10, B#9, A#1, A1, "s"}] = ["s", A1, A#1, B#9, B#10, C#1, X, D1, D#1]
          check str(B#4000000000) = "B#4000000000" and B#1 != C#1
        end"#,
    );
}

#[test]
fn retract_undoes_extend_and_leaves_other_values_alone() {
    let source = "domain N = {Root} dynamic top: N
        program extend N with n do top := n end end
        inverse
          if top != Root then retract top || top := [n for n in N][size(N) - 2] end
          retract Root || retract(7)
        end";
    let (mut forwards, mut saved) = (computation(source, Mode::Forwards), Vec::new());
    forwards.run(Some(2), FREE);
    assert_eq!(state(&forwards), "N = {Root, N#1, N#2}, top = N#2");
    forwards.save(&mut saved).unwrap();
    let load = |saved: &[u8]| {
        let setup = Setup { mode: Mode::Inverse, from: Some(saved), ..Setup::default() };
        Computation::new(&checked(source), &setup, FREE)
    };
    let mut back = load(&saved).unwrap();
    assert_eq!(back.run(None, FREE), Stop::Terminal);
    assert_eq!(state(&back), "N = {Root}, top = Root");

    let saved = String::from_utf8(saved).unwrap();
    assert!(saved.contains("\"version\": 2"));
    for (from, to, complaint) in [
        ("{Root, ", "{", "lacks its member Root"),
        ("{Root, ", "{1, Root, ", "cannot hold 1"),
        ("N#1", "N#0", "`N#0` is not an element"),
        ("N#1", "top#1", "`top#1` is not an element"),
    ] {
        let fault = load(saved.replace(from, to).as_bytes()).err().unwrap();
        assert!(fault.message.contains(complaint), "{}", fault.message);
    }
}

#[test]
fn a_made_element_can_answer_an_external() {
    let source = "domain N external who: N dynamic seen(n: N): Bool program seen(who) := true end";
    let setup = Setup { set: vec![("who".into(), "N#2".into())], ..Setup::default() };
    let mut computation = Computation::new(&checked(source), &setup, FREE).unwrap();
    computation.run(Some(1), FREE);
    assert_eq!(state(&computation), "N = {}, seen(N#2) = true");
}

#[test]
fn bookkeeping_keeps_no_loop_going_and_enables_nothing() {
    passes(
        r#"dynamic x: Nat ancillary k: Nat ancillary log(key): Nat
        rule move(by, ancillary key) log(key) := 1 || if x < 3 then x := x + by end end
        derived stuck: Bool = not enabled(move(1))
        program while true do k := k + 1 || move(1, k) end end
        test "t" check not stuck step check x = 3 and stuck end
        test "exec" exec move(2) end check x = 2 end"#,
    );
}

#[test]
fn enabled_tries_every_choice_in_the_state_at_its_place() {
    passes(
        r#"dynamic x: Nat dynamic seen: List
        rule rare choose i in 1..1000 do if i = 77 + x * 1000 then x := 1 end end end
        rule none choose i in {} do skip else assert x = 0 end end
        program seq seen := [enabled(rare), enabled(none)]; x := 1; seen := seen + [enabled(rare), enabled(none)] end end
        test "t" step check seen = [true, false, false, true] end"#,
    );
}

#[test]
fn each_round_chooses_anew() {
    passes(
        r#"dynamic xs: List
        program while size(xs) < 40 do choose x in 1..2 do xs := xs + [x] end end end
        test "random" step check 1 in xs and 2 in xs end
        test "picked" pick x = 2 pick x = 1 step check head(xs) = 2 and 2 notin tail(xs) end"#,
    );
}

#[test]
fn picks_go_to_init_or_to_the_next_step() {
    let results = test_results(
        r#"dynamic a: Nat dynamic b: Nat dynamic c: Nat
        init choose x in 1..99, y in 1..99 do a := x || c := y end end
        program choose x in 100..199 do b := x end end
        test "both" pick x = 5 init pick x = a + 100 step check a = 5 and b = 105 end
        test "by name" pick y = 7 pick x = 100 + c step check c = 7 and b = 107 end
        test "init alone" pick x = 6 check a = 6 end
        test "one step" pick x = 150 step 2 check b != 150 back 2 step check b = 150 end
        test "no candidate" pick x = 5 step end"#,
    );
    assert_eq!(
        results,
        ["ok", "ok", "ok", "ok", "in state 0, the `choose` has no candidate with `x = 5`"]
    );
}

#[test]
fn exec_is_no_step_and_back_stops_there() {
    let results = test_results(
        r#"dynamic k: Nat dynamic last invariant k < 50
        program k := k + 1 || last := k end
        test "t" step 3 exec k := 20 end step 2 check last = 21 back all check k = 20 and last = 2 end
        test "invariant" exec k := 50 end end"#,
    );
    assert_eq!(results[0], "ok");
    assert!(results[1].starts_with("an invariant is broken"), "{results:?}");
}

#[test]
fn a_deep_recursion_through_seq_sees_and_clashes_like_a_shallow_one() {
    let source = |body: &str| {
        format!(
            "dynamic x: Nat dynamic a(i) rule r(n) if n > 0 then {body} end end
             program r(50000) end test \"t\" step check x = 50000 and a(7) = 7 end"
        )
    };
    passes(&source("seq r(n - 1); x := x + 1; a(n) := x end"));
    passes(&source("seq x := x + 1; par a(n) := n || r(n - 1) end end"));
    let clashing = source("seq x := x + 1; par a(n div 2) := n || r(n - 1) end end");
    assert!(first_fault(&clashing).starts_with("clash"));
}

#[test]
fn a_preview_has_the_locals_of_each_level_of_a_recursion() {
    let source = "dynamic x rule r(n) if n > 0 then r(n - 1) else let [v] = [n] do x := v end end end program r(2) end";
    let preview = computation(source, Mode::Forwards).preview(FREE);
    let last = preview.events.last().unwrap();
    let numbers = |locals: &[(_, revasm_ir::value::Value)]| {
        format!("{:?}", locals.iter().map(|it| &it.1).collect::<Vec<_>>())
    };
    let levels: Vec<_> = last.calls.iter().map(|call| numbers(&call.locals)).collect();
    assert_eq!(levels, ["[]", "[Int(2)]", "[Int(1)]"]);
    assert_eq!(numbers(&last.locals), "[Int(0), Int(0)]");
}

#[test]
fn runaways_meet_a_limit_at_their_place() {
    let faults = [
        "dynamic x program while true do x := 1 end end",
        "rule again(n) again(n + 1) end program again(0) end",
        "rule again assert enabled(again) end program again end",
    ];
    expect_test::expect![[r#"
        limit: the `while` loop has not ended within the limit of 5,000,000 updates
          "while true do x := 1 end": the limit was passed here
        limit: the recursion is deeper than the limit of 1,000,000 calls
          "again(n + 1)": the limit was passed here
        limit: the recursion is deeper than the limit of 1,000,000 calls
          "enabled(again)": the limit was passed here
    "#]]
    .assert_eq(&faults.map(first_fault).concat());
}

#[test]
fn a_domain_has_a_limit() {
    let saved = br#"{"format": "revasm-state", "version": 2, "step": 0, "seed": 0,
        "vocabulary": {"N": 0}, "inputs": {}, "state": {"N": "{N#1999999}"}}"#;
    let setup = Setup { from: Some(saved), ..Setup::default() };
    let analysis = checked("domain N program extend N with n do skip end end");
    let mut computation = Computation::new(&analysis, &setup, FREE).unwrap();
    let Stop::Failed(fault) = computation.run(None, FREE) else { panic!() };
    assert_eq!(fault.message, "a domain is larger than the limit of 2,000,000 elements");
    assert_eq!(state(&computation), "N = {N#1999999, N#2000000}");
}
