//! `revasm test`

use expect_test::expect;
use serde_json::json;

use crate::support::{Folder, pipe};

const MODEL: &str = r#"input n: Nat = 2
dynamic x: Nat

program
  if x < n then x := x + 1 elseif x > 9 then x := 0 end
end

test "counts"
  run
  check x = n
end

test "doubles"
  set n = 3
  step 2
  check x = 2 * n
end
"#;

#[test]
fn a_failed_check_shows_its_parts_and_the_step() {
    let output = pipe(MODEL, ["test", "-", "--coverage"]).exits(1);
    expect![[r#"
        ok     <stdin>: counts
        FAILED <stdin>: doubles
        not fired <stdin>:5:46: x := 0
        not taken <stdin>:5:28: elseif x > 9 then x := 0 end
        coverage <stdin>: 1 of 2 assignments fired
        coverage <stdin>: 1 of 2 arms taken
        1 passed, 1 failed
    "#]]
    .assert_eq(&output.stdout);
    expect![[r#"
        error[test]: a check fails at step 2: `x = 2 * n` is false, where `x` is 2, `2 * n` is 6, `n` is 3
          --> <stdin>:16:9
           |
        16 |   check x = 2 * n
           |         ^^^^^^^^^ this is false

    "#]].assert_eq(&output.stderr);
}

#[test]
fn json_has_each_test_and_the_coverage() {
    let report = pipe(MODEL, ["test", "-", "--coverage", "--json"]).exits(1).json();
    assert_eq!((&report["passed"], &report["failed"]), (&json!(1), &json!(1)));
    let first = json!({"file": "<stdin>", "line": 8, "name": "counts", "passed": true, "steps": 2});
    assert_eq!(report["tests"][0], first);
    assert_eq!(report["tests"][1]["error"]["line"], 16);
    assert_eq!(
        report["coverage"][0]["unfired"],
        json!([{"line": 5, "column": 46, "text": "x := 0"}])
    );
}

#[test]
fn a_filter_picks_tests_and_must_find_one() {
    assert!(
        pipe(MODEL, ["test", "-", "--filter", "count"])
            .exits(0)
            .stdout
            .ends_with("1 passed, 0 failed\n")
    );
    pipe(MODEL, ["test", "-", "--filter", "halves"]).exits(2).complains("no test has `halves`");
}

#[test]
fn a_file_with_errors_fails_but_the_others_run() {
    let folder = Folder::new();
    folder.write("a.rasm", "program x := 1 end");
    folder.write("b.rasm", "test \"sums\" check 1 + 1 = 2 end");
    let output = folder.revasm(["test", "."]).exits(1).complains("[unknown-symbol]");
    assert!(output.stdout.ends_with("1 passed, 0 failed, 1 file not run\n"), "{output:?}");
}
