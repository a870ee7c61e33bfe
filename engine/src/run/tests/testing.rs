use expect_test::expect;

use super::*;

#[test]
fn tests_report_what_went_wrong_and_what_they_never_fired() {
    let source = r#"
        input n: Nat = 3
        external e: Nat
        dynamic k: Nat dynamic total: Nat
        program
          if k < n then k := k + 1 || total := total + e
          elseif n = 9 then total := total
          elseif n = 8 then total := 0
          end
        end
        test "passes" set e = 2 step set e = 5 run check total = 12 step 2 back 2 check k = 1
          step until k = 1 check k = 1 step until total > 6 check k = 2 back all check total = 0 end
        test "check" set n = 2 set e = 1 run check k = 2 and total * 2 = k + 1 end
        test "unanswered" step end
        test "until" set e = 0 step until total > 0 end
        test "endless" set n = 9 set e = 0 run end
    "#;
    let analysis = checked(source);
    let mut tester = Tester::new(&analysis);
    tester.max_steps = 1000;
    let mut text = String::new();
    for test in &analysis.machine().tests {
        let result = tester.run(test, FREE);
        let outcome = result.fault.map_or("passed\n".to_owned(), |fault| describe(source, &fault));
        write!(text, "{} at {}: {outcome}", test.name, result.steps).unwrap();
    }
    for (node, fired) in tester.coverage().assignments {
        writeln!(text, "{} {fired}", analysis.machine().text(node)).unwrap();
    }
    expect![[r#"
        passes at 0: passed
        check at 2: test: a check fails at step 2: `total * 2 = k + 1` is false, where `total * 2` is 4, `total` is 2, `k + 1` is 3, `k` is 2
          "total * 2 = k + 1": this is false
        unanswered at 0: unanswered: in state 0, the external `e` has no answer
          "e": asked here
          "step": the test fails here
        until at 3: test: the run ends after step 3, and `total > 0` has not held
          "total > 0": this never holds
        endless at 1000: limit: in state 1000, the command has taken the limit of 1,000 steps
          "run": the test fails here
        k := k + 1 true
        total := total + e true
        total := total true
        total := 0 false
    "#]].assert_eq(&text);
}

#[test]
fn a_failed_check_says_what_it_wanted_and_got() {
    for (check, expected) in [
        ("x = 7", "wanted 7, got 6"),
        ("n + 4 = x", "wanted 7, got 6"),
        ("x > 0 and 5 > x", "wanted less than 5, got 6"),
        ("x > 0 implies x in 1..n", "wanted one of 1..n, got 6"),
        ("forall i in 1..3, j in i..3 holds x != i * j", "wanted anything but 6, got 6"),
        ("not x = 6", "wanted false, got true"),
        ("x = 1 or x = 2", "wanted true, got false"),
    ] {
        let analysis = checked(&format!("input n = 3 dynamic x = 6 test \"t\" check {check} end"));
        let result = Tester::new(&analysis).run(&analysis.machine().tests[0], FREE);
        assert_eq!(result.expectation.unwrap().to_string(), expected, "{check}");
    }
}

#[test]
fn the_latest_set_answers_steps_that_are_taken_again() {
    let analysis = checked(
        "external e(i) dynamic x = 0 program x := x + e(1) end
        test \"t\" set e(1) = 1 step 2 set e = 10 step back all step 3 check x = 30 end",
    );
    assert_eq!(Tester::new(&analysis).run(&analysis.machine().tests[0], FREE).fault, None);
}
