use std::sync::atomic::{AtomicU64, Ordering};

use expect_test::expect;
use revasm_engine::run::FaultCode;

use super::*;
use crate::{Status, write_dot};

fn shown(source: &str, options: &Options) -> String {
    let report = explored(source, options);
    let runs = report
        .counterexample
        .iter()
        .map(|it| &it.run)
        .chain(report.verdicts.iter().flat_map(|it| &it.run));
    let text: String =
        runs.map(|run| run.table() + run.test.as_deref().unwrap_or("no test\n")).collect();
    if let Some(found) = report.counterexample.as_ref().filter(|it| it.run.test.is_some()) {
        let code = fault_of_test(source, found.run.test.as_ref().unwrap()).map(|it| it.code);
        let fails = !matches!(found.fault.code, FaultCode::Deadlock | FaultCode::WrongInverse);
        assert_eq!(code, fails.then_some(found.fault.code), "{text}");
    }
    text + &report.summary()
}

fn refusal(source: &str, set: &[(&str, &str)]) -> String {
    let set = set.iter().map(|(name, term)| (name.to_string(), term.to_string())).collect();
    let options = Options { set, ..Options::default() };
    explore(&checked(source), &options, Supervisor::default())
        .map_or_else(|it| it.message, |it| it.report.summary())
}

const WIDE: &str = "type Cell = 0..8 dynamic on(i: Cell): Bool dynamic count: Nat
    program choose i in Cell with not on(i) do on(i) := true || count := count + 1 end end";

#[test]
fn the_report_and_the_graph_do_not_depend_on_the_threads() {
    for (claim, memory_limit) in [
        ("invariant count < 6 or on(0) or on(3)", 1 << 20),
        ("property p: AG(count < 6 or AF(not on(4)))", 1 << 20),
        ("", 10_000),
    ] {
        let analysis = checked(&format!("{WIDE} {claim}"));
        let [one, three] = [1, 3].map(|threads| {
            let options = Options { threads, memory_limit, ..Options::default() };
            let (exploration, mut dot) =
                (explore(&analysis, &options, Supervisor::default()).unwrap(), Vec::new());
            write_dot(&exploration, &mut dot, Control::default()).unwrap();
            assert!(exploration.state_count() > 130 && exploration.report.status != Status::Holds);
            (exploration.report.to_json(), dot)
        });
        assert!(one == three, "{claim}");
    }
}

#[test]
fn a_counterexample_has_the_decisions_of_init_and_of_each_step() {
    let source =
        "input top = 2 external up(i): Bool external die = pick(1..2) external twice = 2 * die
        dynamic x: Nat
        init choose a in 0..1 do x := a end end
        program choose a in 1..top with up(a) do assert x < 6 || x := x + a * twice end end";
    expect![[r#"
        step  chose  was answered                      changed
        init  a = 0                                    nothing
        1     a = 1  up(1) = true, die = 1, twice = 2  x := 2
        2     a = 1  up(1) = true, die = 2, twice = 4  x := 6
        3     a = 1  up(1) = true                      fails
        test "counterexample"
          set top = 1
          pick a = 0
          init
          set up(1) = true
          set die = 1
          pick a = 1
          step
          set die = 2
          pick a = 1
          step
          pick a = 1
          step // fails
        end
        violated after 2 steps"#]]
    .assert_eq(&shown(
        source,
        &Options { set: vec![("top".into(), "1".into())], ..Options::default() },
    ));
}

#[test]
fn a_fault_may_be_in_init_or_in_the_body_of_an_external() {
    let sources = [
        "dynamic x: Nat init choose a in {1, -1} do x := a end end program end",
        "dynamic x = 1 invariant x = 0 program end",
        "external e: Nat = 1 - pick(0..2) dynamic x program x := e end",
        "external e = 2 ^ pick({1, 10 ^ 9}) dynamic x program x := e end",
    ];
    expect![[r#"
        step  chose   changed
        init  a = -1  fails
        test "counterexample"
          pick a = -1
          init
        end
        violated after 0 steps

        It shows in the first state.
        test "counterexample"
        end
        violated after 0 steps

        step  was answered  changed
        1     e = -1        fails
        test "counterexample"
          set e = -1
          step // fails
        end
        violated after 0 steps

        step  changed
        1     fails
        test "counterexample"
          step // fails
        end
        violated after 0 steps"#]]
    .assert_eq(&sources.map(|source| shown(source, &Options::default())).join("\n\n"));
}

#[test]
fn a_loop_meets_every_fair_and_may_make_no_update() {
    let source = "dynamic x = 0 property ends: AF(x = 9)
        program choose to in 0..2 with to != x do x := to end end fair x = 2 fair x = 1";
    let idle = "external go: Bool dynamic x = 0 property moves: AF(x = 1) property calm: AG(not go)
        program if go then x := 1 end end";
    expect![[r#"
        step  chose   changed
        1     to = 2  x := 2
        2     to = 1  x := 1
        3     to = 0  x := 0
        Steps 1 to 3 repeat forever.
        test "counterexample to ends"
          pick to = 2
          step
          pick to = 1
          step
          pick to = 0
          step
          check x = 0
          // Steps 1 to 3 repeat forever.
        end
        violated: 3 states, depth 1, 0 terminal

        step  was answered  changed
        -     go = false    no update
        The run stays in state 0 forever.
        test "counterexample to moves"
          check x = 0
          // The run stays in state 0 forever.
        end
        step  was answered
        next  go = true
        test "counterexample to calm"
          check x = 0
        end
        violated: 4 states, depth 1, 0 terminal"#]]
    .assert_eq(&[source, idle].map(|source| shown(source, &Options::default())).join("\n\n"));
}

#[test]
fn a_first_state_with_no_fair_path_gets_a_warning() {
    let report = explored(
        "dynamic x = 0 program end fair x = 1 property a: AG(false) property e: EF(true)",
        &Options::default(),
    );
    assert!(report.lacks_fair_path && report.verdicts[0].holds && !report.verdicts[1].holds);
}

#[test]
fn values_of_every_kind_are_kept_apart() {
    let values = r#"[nil, false, 0, 239, 240, -1, 2^62, -2^63, 2^70, 1/3, "", "0", "κ", A, [], {}, [0], {0}, [[], 0], [[0]]]"#;
    let source = format!(
        "enum E = {{A}} type T = {{v for v in {values}}} dynamic x dynamic typed: T dynamic f(i) = 1 dynamic done: Bool
        invariant done implies x = typed and f(x) = x
        program if not done then choose v in T do x := v || typed := v || f(v) := v || done := true end end end"
    );
    assert_eq!(
        explored(&source, &Options::default()).summary(),
        "holds: 21 states, depth 1, 20 terminal"
    );
}

#[test]
fn a_domain_is_part_of_the_state_and_bounds_an_external() {
    let source = "domain Node = {Root} external poked: Node dynamic hit(n: Node): Bool
        program if size(Node) < 3 then extend Node with n do skip end else hit(poked) := true end end";
    assert_eq!(
        explored(source, &Options::default()).summary(),
        "holds: 10 states, depth 5, 0 terminal"
    );
    let broken = format!("{source} invariant forall n in Node holds n = Root or not hit(n)");
    expect![[r#"
        step  was answered    changed
        1                     extend with Node#1
        2                     extend with Node#2
        3     poked = Node#1  hit(Node#1) := true
        test "counterexample"
          step 2
          set poked = Node#1
          step
        end
        violated after 3 steps"#]]
    .assert_eq(&shown(&broken, &Options::default()));
}

#[test]
fn an_external_must_be_bounded_where_it_is_read() {
    let source =
        "external e(i): Nat external unused dynamic x = 0 program if x < 2 then x := e(x) end end";
    assert!(refusal(source, &[]).contains("`e` cannot all be tried: its type is not finite"));
    assert!(refusal(source, &[("e(0)", "1")]).contains("`e` cannot all be tried"));
    assert_eq!(refusal(source, &[("e(0)", "5")]), "holds: 2 states, depth 1, 1 terminal");
    assert!(
        refusal("type T = 1..10^9 external e: T dynamic x program x := e end", &[])
            .contains("too many values")
    );
    for (parameter, argument) in [("i", "true"), ("i: Small", "x")] {
        let source = format!(
            "type Small = 0..1 external e({parameter}): Bool dynamic x program end property p: AG(e({argument}))"
        );
        assert!(refusal(&source, &[]).contains("needs a finite type"), "{source}");
        assert!(refusal(&source, &[("e", "true")]).starts_with("holds"), "{source}");
    }
}

#[test]
fn an_endless_search_ends_with_what_is_known() {
    let analysis = checked(
        "dynamic n: Nat dynamic odd: Bool dynamic same program n := n + 1 || odd := not odd end",
    );
    let ended = |options, supervisor| explore(&analysis, &options, supervisor).unwrap().report;
    let limited = ended(Options { steps: Some(4), ..Options::default() }, Supervisor::default());
    assert_eq!(limited.summary(), "limit: nothing is wrong within 4 steps (5 states found)");

    let full = ended(Options { memory_limit: 50_000, ..Options::default() }, Supervisor::default());
    let coverage = full.coverage.unwrap();
    assert_eq!((full.status, coverage.checked_depth), (Status::Unknown, Some(coverage.found - 2)));
    assert_eq!(coverage.most_values, [("n".to_owned(), coverage.found), ("odd".to_owned(), 2)]);

    let depth = AtomicU64::new(0);
    let supervisor = Supervisor {
        is_interrupted: &|| depth.load(Ordering::Relaxed) >= 100,
        progress: &|progress| depth.store(progress.depth, Ordering::Relaxed),
    };
    assert_eq!(ended(Options::default(), supervisor).status, Status::Interrupted);

    let wide = "dynamic x program choose i in 1..10^15 do x := i end end";
    assert_eq!(
        explored(wide, &Options { memory_limit: 200_000, ..Options::default() }).status,
        Status::Unknown
    );
}

#[test]
fn the_inverse_is_checked_on_every_run() {
    let source = |undo| {
        format!(
            "dynamic x: Nat ancillary k: Nat ancillary added(i)
            program if x < 3 then choose a in 1..2 do x := x + a || k := k + 1 || added(k + 1) := a end end end
            inverse if k > 0 then x := x - {undo} || k := k - 1 || added(k) := nil end end"
        )
    };
    let options = Options { verifies_inverse: true, ..Options::default() };
    assert_eq!(shown(&source("added(k)"), &options), "holds: 9 states, depth 3, 5 terminal");
    assert_eq!(
        shown(&source("added(k)"), &Options::default()),
        "holds: 5 states, depth 2, 2 terminal"
    );
    let wrong = source("added(1)");
    assert_eq!(
        explored(&wrong, &Options { steps: Some(1), ..options.clone() }).status,
        Status::Limit
    );
    expect![[r#"
        step  chose  changed
        1     a = 1  x := 1 || k := 1 || added(1) := 1
        2     a = 2  x := 3 || k := 2 || added(2) := 2
        test "counterexample"
          pick a = 1
          step
          pick a = 2
          step
        end
        violated after 2 steps"#]]
    .assert_eq(&shown(&wrong, &options));
}

#[test]
fn bookkeeping_that_chooses_gets_its_picks_too() {
    let source = "dynamic x = 0 ancillary r invariant x != 7
        program choose a in 1..2 do r := a end || choose a in 6..7 do x := a end end";
    assert!(shown(source, &Options::default()).contains("pick a = 1\n  pick a = 7\n"));
}

#[test]
fn strings_stay_text_in_a_graph() {
    let analysis = checked(
        r#"dynamic s invariant s != 1 program choose t in {"\"]; \\N &lt;\n", 1} with s = nil do s := t end end"#,
    );
    let (exploration, mut dot) =
        (explore(&analysis, &Options::default(), Supervisor::default()).unwrap(), Vec::new());
    write_dot(&exploration, &mut dot, Control::default()).unwrap();
    expect![[r##"
        digraph states {
          node [shape=box, fontname=monospace];
          edge [fontname=monospace];
          s0 [label="s = nil\l", style="bold", color="#c62828", fontcolor="#c62828"];
          s0 -> s1 [label="t = 1\l", color="#c62828", fontcolor="#c62828"];
          s0 -> s2 [label="t = \"\\\"]; \\\\N &amp;lt;\\n\"\l"];
          s1 [label="s = 1\l", style="filled", color="#c62828", fontcolor="#c62828", fillcolor="#ffebee"];
          s2 [label="s = \"\\\"]; \\\\N &amp;lt;\\n\"\l", style="dashed"];
        }
    "##]].assert_eq(&String::from_utf8(dot).unwrap());
}

#[test]
fn many_decisions_in_one_step_take_linear_time() {
    let source = "external coin(i): Bool dynamic f(i) dynamic x = 0 program
        forall i in 1..20000 do choose a in 1..2 with a > 1 do f(i) := coin(a + i) end end || assert x = 1 end";
    assert_eq!(explored(source, &Options::default()).summary(), "violated after 0 steps");
}

#[test]
fn a_choice_that_is_reached_twice_may_have_other_candidates() {
    let source = "domain Node = {Root} dynamic took(n): Bool
        program if size(Node) = 1 then forall i in [1, 1] do extend Node with n do
          choose c in {Root, n} with c != nil do took(c) := true end end end end end
        invariant size({n for n in Node with took(n)}) < 2";
    assert!(shown(source, &Options::default()).contains("pick c = Node#1\n  pick c = Node#2\n"));
}

#[test]
fn equal_turns_do_not_take_each_others_candidates() {
    let program = |choice: &str, invariant: &str| {
        let source = format!(
            "domain D dynamic f(d) = 0 invariant {invariant}
            program if size(D) = 0 then forall i in [1, 1] do extend D with n do {choice} end end end end"
        );
        explored(&source, &Options::default()).counterexample.map(|it| it.fault.code)
    };
    let second_only = r#"choose m in 1..2 with str(n) = "D#2" do f(n) := m end"#;
    assert_eq!(program(second_only, "size({d for d in D with f(d) > 0}) < 2"), None);
    let own = "choose m in {n} do f(m) := 1 end";
    assert_eq!(program(own, "size(D) = 0"), Some(FaultCode::Invariant));
}

#[test]
fn nil_is_one_argument_in_an_optional_type_that_lists_it() {
    let source = "type T = {nil, 1} dynamic f(i: T?): Bool
        invariant not f(nil) program f(nil) := true end";
    let found = explored(source, &Options::default()).counterexample.unwrap();
    assert_eq!(found.fault.code, FaultCode::Invariant);
}
