//! `revasm check`

use std::collections::BTreeSet;
use std::fs;

use expect_test::expect;
use serde_json::json;

use crate::support::{Folder, pipe, programs, revasm};

#[test]
fn the_marked_lines_get_their_errors_and_no_other_line_does() {
    for path in programs("tests/cases/check") {
        let text = fs::read_to_string(&path).unwrap();
        let marks = text.lines().zip(1..).filter_map(|(line, number)| {
            Some((number, line.split_once("//~ ")?.1.trim().to_owned()))
        });
        let report = pipe(&text, ["check", "-", "--json"]).exits(1).json();
        let errors = report.as_array().unwrap().iter().filter(|it| it["severity"] == "error");
        let found: BTreeSet<_> = errors
            .map(|it| (it["line"].as_u64().unwrap(), it["code"].as_str().unwrap().to_owned()))
            .collect();
        assert_eq!(found, marks.collect(), "{path:?}");
    }
}

#[test]
fn an_error_has_an_excerpt_labels_and_a_hint() {
    let output =
        pipe("dynamic f(i, j)\r\n\r\n\r\ninit\r\n  f(1) := 0\r\nend", ["check", "-"]).exits(1);
    assert_eq!(output.stdout, "");
    expect![[r#"
        error[arity]: `f` takes 2 arguments, but 1 is given
         --> <stdin>:5:3
          |
        1 | dynamic f(i, j) 
          |         - declared here
        ...
        5 |   f(1) := 0
          |   ^^^^ 1 argument here
          |
          = help: write `f(i, j)`

        checked 1 file: 1 error
    "#]]
    .assert_eq(&output.stderr);
}

#[test]
fn json_counts_lines_and_characters_from_1() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = ["dynamic κ", "init", "\tκ := [\"😀\", zork]", "end"].join(line_end);
        let expected = json!([{
            "file": "<stdin>", "line": 3, "column": 13,
            "severity": "error", "code": "unknown-symbol", "message": "`zork` is not declared",
        }]);
        assert_eq!(pipe(text, ["check", "--json", "-"]).exits(1).json(), expected);
    }
}

#[test]
fn a_folder_means_its_programs_at_any_depth() {
    let folder = Folder::new();
    for name in ["b.rasm", "a dir/é.rasm", ".hidden/c.rasm", "notes.txt"] {
        folder.write(&format!("models/{name}"), "init x := 1 end");
    }
    let report = folder.revasm(["check", "models", "--json"]).exits(1).json();
    let files = report.as_array().unwrap().iter().map(|it| it["file"].as_str().unwrap());
    let files: Vec<_> = files.map(|file| file.replace('\\', "/")).collect();
    assert_eq!(files, ["models/a dir/é.rasm", "models/b.rasm"]);

    folder.write("empty/notes.txt", "");
    folder.revasm(["check", "empty"]).exits(2).complains("there is no .rasm file in empty");
}

#[test]
fn an_unreadable_file_does_not_hide_the_others() {
    revasm(["check", "absent.rasm", "tests/cases/check/arity.rasm"])
        .exits(2)
        .complains("cannot read absent.rasm")
        .complains("error[arity]");
}

#[test]
fn a_warning_fails_only_on_request() {
    let text = b"// caf\xe9";
    pipe(text, ["check", "-"]).exits(0).complains("warning[encoding]").complains("`é`");
    pipe(text, ["check", "-", "--deny-warnings"]).exits(1);
}

#[test]
fn messages_stay_small_whatever_the_file() {
    let long_line =
        format!("dynamic x = [{}zork, x]", "\"κκκκκκκκκκκκκκκκκκκκκκκ\", ".repeat(20_000));
    let output = pipe(long_line, ["check", "-"]).exits(1).complains("<stdin>:1:540014");
    assert!(output.stderr.len() < 2_000, "{}", output.stderr.len());

    let long_name = format!("init {} := 1 end", "x".repeat(1_000_000));
    assert!(pipe(long_name, ["check", "-"]).exits(1).stderr.len() < 2_000);

    let many = format!("init\n{}end", "x := 1\n".repeat(1_000));
    let output = pipe(many, ["check", "-"]).exits(1).complains("950 more diagnostics");
    assert_eq!(output.stderr.matches("error[").count(), 50);
}

#[test]
fn the_file_cannot_send_commands_to_the_terminal() {
    let mut command = crate::support::command();
    command.args(["check", "-"]).env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR");
    let output = crate::support::Output::of(&mut command, b"init \x1b]0;title\x07 end").exits(1);
    assert!(output.stderr.contains("\x1b[") && !output.stderr.contains("\x1b]"), "{output:?}");
}
