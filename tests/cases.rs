//! The programs in `tests/cases`, whose expected results come from a separate interpreter.

use std::fs;
use std::path::PathBuf;

use serde_json::{Map, Value};

use crate::support::{Folder, pipe, programs, revasm};

struct Case {
    path: PathBuf,
    text: String,
    expected: Value,
}

fn cases() -> impl Iterator<Item = Case> {
    programs("tests/cases/run").into_iter().map(|path| Case {
        text: fs::read_to_string(&path).unwrap(),
        expected: serde_json::from_slice(&fs::read(path.with_extension("json")).unwrap()).unwrap(),
        path,
    })
}

impl Case {
    fn status(&self) -> i32 {
        i32::from(self.expected["status"] == "failed")
    }

    /// The arguments of a command that runs this case, or a rewriting of it, from standard input.
    fn args<'a>(&'a self, command: &'a str, flags: &[&'a str]) -> Vec<&'a str> {
        let limit = self.text.lines().next().and_then(|line| line.strip_prefix("// steps: "));
        let limit = limit.into_iter().flat_map(|steps| ["--steps", steps]);
        [command, "-"].into_iter().chain(limit).chain(flags.iter().copied()).collect()
    }

    fn report(&self, text: &str, flags: &[&str]) -> Value {
        let args = self.args("run", &[&["--json"], flags].concat());
        let mut report = pipe(text, args).exits(self.status()).json();
        if let Some(error) = report.get_mut("error").and_then(Value::as_object_mut) {
            assert!(error.remove("message").is_some());
        }
        report
    }
}

fn first_state(text: &str) -> Value {
    pipe(text, ["run", "-", "--json", "--steps", "0"]).exits(0).json()["state"].take()
}

fn principal(state: &Value, text: &str) -> Value {
    let name = |text: &str| text.split(['(', ':', ' ']).next().unwrap().to_owned();
    let ancillary: Vec<_> =
        text.lines().filter_map(|it| it.strip_prefix("ancillary ")).map(name).collect();
    let entries = state.as_object().unwrap().clone().into_iter();
    entries
        .filter(|(location, _)| !ancillary.contains(&name(location)))
        .collect::<Map<_, _>>()
        .into()
}

#[test]
fn each_run_gives_its_result() {
    for case in cases() {
        assert_eq!(case.report(&case.text, &[]), case.expected, "{:?}", case.path);
    }
}

#[test]
fn each_run_steps_back_to_state_0() {
    for case in cases() {
        let mut expected = case.expected.clone();
        expected["back"] = expected["steps"].clone();
        expected["state"] = first_state(&case.text);
        assert_eq!(case.report(&case.text, &["--back", "all"]), expected, "{:?}", case.path);
    }
}

#[test]
fn formatting_changes_no_result() {
    for case in cases() {
        let formatted = pipe(&case.text, ["fmt", "-"]).exits(0).stdout;
        assert_eq!(case.report(&formatted, &[]), case.expected, "{:?}", case.path);
    }
}

fn keeps_the_promise(style: &str) {
    let folder = Folder::new();
    let state = folder.path("state.json").display().to_string();
    let reversify = |text: &str| pipe(text, ["reversify", "-", "--style", style]).exits(0).stdout;
    let warnings =
        |text: &str| pipe(text, ["check", "-"]).exits(0).stderr.matches("warning[").count();
    for case in cases() {
        println!("{:?}", case.path);
        let reversible = reversify(&case.text);
        assert!(warnings(&reversible) <= warnings(&case.text), "{reversible}");

        let mut report = case.report(&reversible, &["--save", &state]);
        report["state"] = principal(&report["state"], &reversible);
        assert_eq!(report, case.expected, "{reversible}");

        let verified = pipe(&reversible, case.args("verify", &[])).exits(case.status());
        assert!(!verified.stderr.contains("wrong-inverse"), "{}", verified.stderr);

        let back = pipe(&reversible, ["run", "-", "--json", "--inverse", "--from", &state])
            .exits(0)
            .json();
        assert_eq!(
            (&back["status"], &back["steps"]),
            (&"terminal".into(), &case.expected["steps"])
        );
        assert_eq!(back["state"], first_state(&reversible));

        assert_eq!(pipe(&reversible, ["strip", "-"]).exits(0).stdout, case.text);
        assert_eq!(reversify(&reversible), reversible);
        let formatted = pipe(&reversible, ["fmt", "-"]).exits(0).stdout;
        let stripped = pipe(formatted, ["strip", "-"]).exits(0).stdout;
        assert_eq!(case.report(&stripped, &[]), case.expected, "{stripped}");
    }
}

#[test]
fn the_lean_style_keeps_the_promise() {
    keeps_the_promise("lean");
}

#[test]
fn the_theorem_style_keeps_the_promise() {
    keeps_the_promise("theorem");
}

#[test]
fn verify_accepts_the_right_inverses_and_claims_only_this_run() {
    for path in programs("tests/cases/right-inverse") {
        let output = revasm(["verify".as_ref(), path.as_os_str()]).exits(0);
        assert!(output.stdout.contains("not all runs"), "{output:?}");
    }
}

#[test]
fn verify_refuses_the_wrong_inverses() {
    for path in programs("tests/cases/wrong-inverse") {
        revasm(["verify".as_ref(), path.as_os_str()]).exits(1).complains("error[wrong-inverse]");
    }
    revasm(["verify", "tests/cases/wrong-inverse/sort.rasm"])
        .complains("step 4: it sets `f(1)` to 3, which was 6")
        .complains("sort.rasm:27:40");
}

#[test]
fn the_green_lights_of_the_papers_algorithms() {
    for (name, light) in
        [("bisection", "c = nil\n"), ("sort", "k < m + n\n"), ("karger", "size(P) > 2\n")]
    {
        assert_eq!(
            revasm(["green-light", &format!("examples/{name}.rasm")]).exits(0).stdout,
            light
        );
    }
    let inexact =
        revasm(["green-light", "tests/cases/run/choose.rasm"]).exits(0).complains("may fire");
    assert_eq!(inexact.stdout.lines().count(), 1);
}
