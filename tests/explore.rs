//! `explore` and `verify --all`. The results in `tests/cases/explore` come from a separate checker.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, pipe, programs, revasm};

fn explore(text: &str, flags: &[&str]) -> Value {
    let own = text.lines().next().and_then(|line| line.strip_prefix("// flags: "));
    let args = ["explore", "-", "--json"].into_iter().chain(own).chain(flags.iter().copied());
    let output = pipe(text, args);
    let report = output.json();
    output.exits(i32::from(report["status"] == "violated"));
    report
}

#[test]
fn each_case_gives_its_result_also_when_it_is_reversified() {
    for path in programs("tests/cases/explore") {
        let text = fs::read_to_string(&path).unwrap();
        let expected: Value =
            serde_json::from_slice(&fs::read(path.with_extension("json")).unwrap()).unwrap();
        let report = explore(&text, &["--threads", "1"]);
        for (field, value) in expected.as_object().unwrap() {
            match value.as_array() {
                Some(codes) => {
                    assert!(codes.contains(&report["error"]["code"]), "{path:?}: {report}")
                }
                None => assert_eq!(&report[field], value, "{path:?}: {field}"),
            }
        }
        let reversified = pipe(&text, ["reversify", "-"]).exits(0).stdout;
        assert_eq!(explore(&reversified, &["--threads", "3"]), report, "{path:?}");

        if let Some(test) = report["test"].as_str() {
            let tested = pipe(format!("{text}\n{test}"), ["test", "-", "--json"]).json();
            let code = Some(&report["error"]["code"]).filter(|code| *code != "deadlock");
            assert_eq!(
                &tested["tests"][0]["error"]["code"],
                code.unwrap_or(&Value::Null),
                "{test}"
            );
            assert_eq!(tested["tests"][0]["steps"], report["steps"], "{test}");
        }
    }
}

#[test]
fn the_exit_status_tells_what_is_known() {
    let counter = "dynamic n: Nat program n := n + 1 end";
    assert_eq!(explore(counter, &["--steps", "3"])["checked"], 3);
    let full = pipe(counter, ["explore", "-", "--memory-limit", "1"]).exits(3).stdout;
    assert!(
        full.contains("most values, at least: `n`") && full.contains("\nunknown: memory ran out"),
        "{full}"
    );

    let asking = "external e: Nat dynamic n program n := e end";
    let refused =
        pipe(asking, ["explore", "-", "--json"]).exits(2).complains("--set e=TERM").json();
    assert_eq!(refused["error"]["name"], "e");
    pipe("input n dynamic x program x := n end", ["explore", "-"])
        .exits(2)
        .complains("missing-input");
    pipe("program x := 1 end", ["explore", "-"]).exits(1).complains("unknown-symbol");
    pipe(counter, ["explore", "-", "--threads", "0"]).exits(2);
    pipe("dynamic x program end fair false property p: AG(false)", ["explore", "-"])
        .exits(0)
        .complains("warning[no-fair-path]");
}

#[test]
fn the_graph_goes_to_a_file_that_is_not_the_program() {
    let folder = Folder::new();
    folder.write("a.rasm", "dynamic on: Bool program on := not on end");
    folder.revasm(["explore", "a.rasm", "--graph", "a.rasm"]).exits(2);
    folder.revasm(["explore", "a.rasm", "--graph", "a.dot"]).exits(0);
    assert!(folder.read("a.dot").contains("s1 -> s0"));
}

#[test]
fn verify_all_finds_what_one_run_misses() {
    let text = "dynamic x: Nat program if x = 0 then choose a in 1..50 do x := a end end end
                inverse if x > 0 and x != 37 then x := 0 end end";
    pipe(text, ["verify", "-"]).exits(0);
    let output = pipe(text, ["verify", "-", "--all"]).exits(1).complains("error[wrong-inverse]");
    assert!(output.stdout.contains("a = 37"), "{output:?}");
    let right = pipe(text, ["reversify", "-"]).exits(0).stdout;
    assert!(
        pipe(right, ["verify", "-", "--all"]).exits(0).stdout.contains("every step of every run")
    );
    for (folder, status) in [("tests/cases/right-inverse", 0), ("tests/cases/wrong-inverse", 1)] {
        for path in programs(folder) {
            revasm(["verify".as_ref(), "--all".as_ref(), path.as_os_str()]).exits(status);
        }
    }
}
