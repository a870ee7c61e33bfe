//! `revasm prove`. These tests need Z3, which `scripts/test.sh` gets if there is none.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{pipe, programs, repository, revasm};

/// Far more than a case takes, so that a busy machine changes no result.
const PATIENT: [&str; 2] = ["--timeout", "1200"];
const COUNTER: &str = "input n: Nat = 0 dynamic x: Nat invariant x >= n program x := x + 1 end";

fn prove(text: &str, flags: &[&str]) -> Value {
    let output = pipe(text, [&["prove", "-", "--json"], &PATIENT[..], flags].concat());
    assert_ne!(output.status, Some(2), "{}\n`scripts/test.sh` installs a solver", output.stderr);
    let report = output.json();
    let status = ["proved", "refuted", "", "unknown"].iter().position(|it| report["status"] == *it);
    assert_eq!(output.status, status.map(|it| it as i32), "{output:?}");
    report
}

/// The status, once other commands have confirmed any refutation.
fn status(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    let report = prove(&text, &[]);
    if report["error"]["code"] == "wrong-inverse" {
        let steps = report["steps"].to_string();
        let set =
            report["set"].as_array().unwrap().iter().flat_map(|it| ["--set", it.as_str().unwrap()]);
        pipe(&text, ["verify", "-", "--steps", &steps].into_iter().chain(set))
            .exits(1)
            .complains("wrong-inverse");
    }
    if let Some(test) = report["test"].as_str() {
        let output = pipe(format!("{text}\n{test}"), ["test", "-"]);
        output.exits(i32::from(report["error"]["code"] == "invariant"));
    }
    report["status"].as_str().unwrap().to_owned()
}

#[test]
fn each_case_gets_an_acceptable_answer() {
    for path in programs("tests/cases/prove") {
        let (text, status) = (fs::read_to_string(&path).unwrap(), status(&path));
        assert!(text.lines().next().unwrap().contains(&status), "{path:?} is {status}");
    }
}

#[test]
fn hand_written_inverses_are_judged_for_all_inputs() {
    for path in programs("tests/cases/wrong-inverse") {
        assert_eq!(status(&path), "refuted", "{path:?}");
    }
    assert_eq!(status(&repository("tests/cases/right-inverse/bisection.rasm")), "proved");
    assert_eq!(status(&repository("tests/cases/right-inverse/sort.rasm")), "refuted");
}

#[test]
fn the_papers_examples_are_proved_in_both_styles() {
    for example in ["examples/bisection.rasm", "examples/sort.rasm"] {
        for style in ["lean", "theorem"] {
            let text = revasm(["reversify", "--style", style, example]).exits(0).stdout;
            assert_eq!(prove(&text, &[])["status"], "proved", "{example}, {style}");
        }
    }
}

#[test]
fn set_fixes_an_input_or_an_answer() {
    assert_eq!(prove(COUNTER, &[])["status"], "refuted");
    assert_eq!(prove(COUNTER, &["--set", "n=0"])["status"], "proved");
    pipe(COUNTER, ["prove", "-", "--set", "n=-1"]).exits(2).complains("Nat");
    pipe(COUNTER, ["prove", "-", "--set", "m=1"]).exits(2).complains("not an input");
    let asking = "external e(i): Int dynamic x: Int invariant x < 9 program x := e(1) end";
    assert_eq!(prove(asking, &["--set", "e(1)=3"])["status"], "proved");
    assert_eq!(prove(asking, &["--set", "e(2)=3"])["status"], "refuted");
}

#[test]
fn an_unreached_state_is_shown() {
    let text = "dynamic x: Nat dynamic y: Nat invariant x != 1001 program y := y + 1 || x := 2 * y + x end";
    let report = prove(text, &[]);
    assert_eq!(report["status"], "unknown");
    assert!(report["state"][0].as_str().unwrap().starts_with("x = "), "{report}");
}

#[test]
fn the_queries_can_be_kept() {
    let folder = tempfile::tempdir().unwrap();
    prove(COUNTER, &["--smt", folder.path().join("queries").to_str().unwrap()]);
    assert!(
        fs::read_to_string(folder.path().join("queries/001.smt2"))
            .unwrap()
            .ends_with("(check-sat)\n")
    );
}

#[test]
fn without_a_solver_it_says_how_to_get_one() {
    pipe(COUNTER, ["prove", "-", "--solver", "./no-such-solver"])
        .exits(2)
        .complains("pip install z3-solver");
}

#[cfg(unix)]
#[test]
fn a_solver_that_hangs_dies_or_babbles_proves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (script, ids) = (folder.path().join("solver.sh"), folder.path().join("ids"));
    let answering = |reply| {
        format!(
            "while read -r line; do case $line in *echo*) printf '{reply}\\nend of reply\\n';; esac; done"
        )
    };
    let cases = [
        (format!("sleep 600 & echo $! >> '{}'; wait", ids.display()), "3", "time ran out"),
        ("exit 1".to_owned(), "1200", "ended"),
        (answering("maybe"), "1200", "no sense"),
        (answering("(error)\\nunsat"), "1200", "no sense"),
    ];
    for (body, seconds, words) in cases {
        fs::write(&script, body).unwrap();
        let solver = format!("sh {}", script.display());
        let output = pipe(
            COUNTER,
            ["prove", "-", "--set", "n=0", "--timeout", seconds, "--solver", &solver],
        )
        .exits(3);
        assert!(output.stdout.contains(words), "{output:?}");
    }
    for id in fs::read_to_string(ids).unwrap_or_default().lines() {
        let state = fs::read_to_string(format!("/proc/{id}/stat")).unwrap_or_default();
        assert!(!state.contains("(sleep) S"), "{state}");
    }
}
