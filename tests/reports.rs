//! Traces, coverage and reports of tests, and runs that are written as tests.

use expect_test::expect;

use crate::support::{Folder, pipe};

const LIFT: &str = r#"input top: Nat = 2
dynamic floor: Nat
external up: Bool

rule alarm
  floor := 0
end

init floor := 1 end

program
  if up and floor < top then floor := floor + 1
  elseif floor > 5 then alarm
  end
  choose i in 1..floor with i > 7 do skip else assert true end
end

test "goes <up> & \"stops\"\u{1}"
  set up = true
  step until floor = 2
  back
  exec floor := 0 end
  check floor = 1
end
"#;

#[test]
fn a_trace_shows_each_command_and_its_steps() {
    expect![[r#"
        test   <stdin>: goes <up> & "stops"�
          set up = true
            init: floor := 1
          step until floor = 2
            step 1: floor := 2
          back
            undo 1: floor := 1
          exec floor := 0 end
            exec: floor := 0
          check floor = 1
        FAILED <stdin>: goes <up> & "stops"�
        0 passed, 1 failed
    "#]]
    .assert_eq(&pipe(LIFT, ["test", "-", "--trace"]).exits(1).stdout);
    let output = pipe(LIFT, ["test", "-", "--trace", "--json"]).exits(1).complains("undo 1:");
    assert_eq!(output.json()["failed"], 1);
}

#[test]
fn coverage_lists_arms_and_rules_and_is_written_as_lcov() {
    let folder = Folder::new();
    folder.write("lift.rasm", LIFT);
    let output = folder.revasm(["test", "lift.rasm", "--coverage", "--lcov", "lcov.info"]).exits(1);
    expect![[r#"
        not fired lift.rasm:6:3: floor := 0
        not taken lift.rasm:13:3: elseif floor > 5 then alarm
        not taken lift.rasm:15:38: skip else assert true end
        not called lift.rasm:5:1: rule alarm
        coverage lift.rasm: 2 of 3 assignments fired
        coverage lift.rasm: 2 of 4 arms taken
        coverage lift.rasm: 0 of 1 named rule called
        0 passed, 1 failed
    "#]]
    .assert_eq(output.stdout.split_once('\n').unwrap().1);
    expect![[r#"
        SF:lift.rasm
        FN:5,alarm
        FNDA:0,alarm
        FNF:1
        FNH:0
        BRDA:12,0,0,1
        BRDA:12,0,1,0
        BRDA:15,1,0,0
        BRDA:15,1,1,1
        BRF:4
        BRH:2
        DA:6,0
        DA:9,1
        DA:12,1
        DA:13,0
        DA:15,1
        LF:5
        LH:3
        end_of_record
    "#]]
    .assert_eq(&folder.read("lcov.info"));
    let report = folder.revasm(["test", "lift.rasm", "--coverage", "--json"]).json();
    assert_eq!(report["coverage"][0]["uncalled"][0]["line"], 5);
}

#[test]
fn junit_has_failures_broken_files_and_escaped_names() {
    let folder = Folder::new();
    folder.write("a.rasm", LIFT);
    folder.write("b.rasm", "dynamic");
    folder.write("c.rasm", "test \"t\" end");
    folder.revasm(["test", "a.rasm", "b.rasm", "c.rasm", "--junit", "out.xml"]).exits(1);
    let xml = folder.read("out.xml");
    let untimed = xml
        .split(" time=\"")
        .map(|part| part.trim_start_matches(|c: char| "0123456789.\"".contains(c)));
    expect![[r#"
        <?xml version="1.0" encoding="UTF-8"?>
        <testsuites name="revasm" tests="3" failures="1" errors="1">
          <testsuite name="a.rasm" tests="1" failures="1" errors="0">
            <testcase name="goes &lt;up&gt; &amp; &quot;stops&quot;\u{1}" classname="a.rasm" file="a.rasm" line="18">
              <failure type="test" message="a check fails at step 0: `floor = 1` is false, where `floor` is 0">a check fails at step 0: `floor = 1` is false, where `floor` is 0</failure>
            </testcase>
          </testsuite>
          <testsuite name="b.rasm" tests="1" failures="0" errors="1">
            <testcase name="b.rasm" classname="b.rasm" file="b.rasm" line="1">
              <error message="the file cannot be read, or has errors"/>
            </testcase>
          </testsuite>
          <testsuite name="c.rasm" tests="1" failures="0" errors="0">
            <testcase name="t" classname="c.rasm" file="c.rasm" line="1"/>
          </testsuite>
        </testsuites>
    "#]].assert_eq(&untimed.collect::<String>());
    folder.revasm(["test", ".", "--junit", "a.rasm"]).exits(2).complains("would overwrite");
    assert_eq!(folder.read("a.rasm"), LIFT);
}

#[test]
fn a_random_run_becomes_a_test_that_passes_by_itself() {
    let source = "input n: Nat enum Side = {Left, Right}
        external side(i): Side external level external die = pick(1..6)
        dynamic log: List dynamic first
        init choose k in 1..99 do first := [k, level] end end
        program
          forall i in 1..2 do
            choose j in 1..9, m in j..9 with j != i do if i = 2 then log := log + [side(j), level, die, m, n] end end
          end
        end\n";
    for seed in ["0", "1", "2"] {
        let sets = ["--set", "n=pick(1..50)", "--set", "level=pick(1..3)"];
        let args = ["run", "-", "--random", "--steps", "4", "--as-test", "--seed", seed];
        let test = pipe(source, args.into_iter().chain(sets)).exits(0).stdout;
        assert!(test.contains("check log = ["), "{test}");
        pipe(format!("{source}{test}"), ["test", "-"]).exits(0);
    }
}

#[test]
fn a_failing_run_becomes_a_test_that_fails_alike() {
    let source = "dynamic x = 0 invariant a: x < 2 invariant b: x != 2 program x := x + 1 end\n";
    let run = pipe(source, ["run", "-", "--as-test"]).exits(1).complains("`a`").complains("`b`");
    pipe(format!("{source}{}", run.stdout), ["test", "-"]).exits(1).complains("`b` is broken");
}

#[test]
fn a_slip_in_a_setting_is_warned_of() {
    let run = |setting| {
        pipe("input n dynamic x = n program end", ["run", "-", "--set", setting]).exits(0)
    };
    assert!(run("n=7 // 2").complains("`// 2` is a comment").stdout.starts_with("x = 7\n"));
    run("n={1..3}").complains("write `1..3`");
    assert_eq!(run("n=\"a // b\"").stderr, "");
}
