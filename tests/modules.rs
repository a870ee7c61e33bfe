//! Machines of several files, on the command line.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{Folder, pipe, repository, revasm};

fn folder(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    files.iter().for_each(|(name, text)| _ = folder.write(name, text));
    folder
}

/// Each diagnostic of a file, on a line.
fn diagnostics(folder: &Folder, path: &str) -> String {
    let found = folder.revasm(["check", "--json", path]).json();
    let line = |it: &Value| {
        let [file, code, message] =
            ["file", "code", "message"].map(|key| it[key].as_str().unwrap());
        format!("{}:{}:{} {code}: {message}\n", file.replace('\\', "/"), it["line"], it["column"])
    };
    found.as_array().unwrap().iter().map(line).collect()
}

#[test]
fn the_case_runs_both_ways_in_both_styles_and_strips_back() {
    let read = |name| fs::read_to_string(repository("tests/cases/modules").join(name)).unwrap();
    let [main, stack, sizes] = ["modules.rasm", "lib/stack.rasm", "lib/sizes.rasm"].map(read);
    let folder =
        folder(&[("m.rasm", &main), ("lib/stack.rasm", &stack), ("lib/sizes.rasm", &sizes)]);
    let run = |flags: &[&str]| {
        folder.revasm([&["run", "m.rasm", "--json"], flags].concat()).exits(0).json()
    };
    let expected: Value = serde_json::from_str(&read("modules.json")).unwrap();
    assert_eq!(run(&[]), expected);
    assert_eq!(diagnostics(&folder, "m.rasm"), "");
    assert_eq!(folder.revasm(["test", "m.rasm"]).exits(0).stdout, "no tests\n");
    let start = run(&["--steps", "0"])["state"].take();
    assert_eq!(run(&["--back", "all"])["state"], start);
    run(&["--steps", "3", "--save", "half.json"]);
    assert_eq!(run(&["--from", "half.json"])["state"], expected["state"]);

    for style in ["lean", "theorem"] {
        folder.revasm(["reversify", "--write", "--style", style, "m.rasm"]).exits(0);
        assert_eq!(diagnostics(&folder, "m.rasm"), "");
        folder.revasm(["verify", "m.rasm"]).exits(0);
        run(&["--save", "end.json"]);
        let first = run(&["--steps", "0"])["state"].take();
        assert_eq!(run(&["--inverse", "--from", "end.json"])["state"], first);
        assert_eq!(folder.revasm(["strip", "m.rasm"]).exits(0).stdout, main);
    }
    folder.revasm(["fmt", "m.rasm"]).exits(0);
    assert_eq!(diagnostics(&folder, "m.rasm"), "");
    assert_eq!(folder.read("lib/stack.rasm"), stack);

    folder.write("lib/stack.rasm", stack.replace("[x] + stack", "stack + [x]"));
    expect![[r#"
        error[stale]: this copy of `push` is no longer the rule in lib/stack.rasm
          --> m.rasm:20:16
           |
        20 | ancillary rule push(x)
           |                ^^^^
           |
          ::: lib/stack.rasm:8:6
           |
         8 | rule push(x) stack := stack + [x] end
           |      ---- the rule as it is now
           |
           = help: reversify this file again, or strip it

    "#]]
    .assert_eq(&folder.revasm(["run", "m.rasm"]).exits(1).stderr.replace('\\', "/"));
    folder.revasm(["reversify", "--write", "m.rasm"]).exits(0);
    folder.revasm(["verify", "m.rasm"]).exits(0);
    folder.revasm(["run", "m.rasm", "--save", "lib/sizes.rasm"]).exits(2).complains("overwrite");
}

#[test]
fn the_election_steps_back_and_is_reversible() {
    revasm(["test", "examples/election"]).exits(0);
    let folder = Folder::new();
    for name in ["election.rasm", "mail.rasm"] {
        folder.write(name, fs::read(repository("examples/election").join(name)).unwrap());
    }
    let trace =
        || folder.revasm(["run", "election.rasm", "--trace", "--seed", "3"]).exits(0).stdout;
    let moves = |trace: String| -> Vec<_> {
        let steps = trace.lines().filter(|line| line.starts_with("step"));
        steps.map(|line| line.matches("mailbox(").count()).collect()
    };
    let original = moves(trace());
    assert!(original.len() > 4);
    folder.revasm(["reversify", "--write", "election.rasm"]).exits(0);
    folder.revasm(["verify", "election.rasm"]).exits(0);
    assert_eq!(moves(trace()), original);
}

#[test]
fn declarations_join_in_the_place_of_their_first_use() {
    let folder = folder(&[
        (
            "m.rasm",
            "dynamic a = 1 use \"x/b.rasm\" dynamic d = 4 use \"./x/../c.rasm\" program end",
        ),
        ("x/b.rasm", "machine B dynamic b = 2 use \"../c.rasm\" init b := nonsense end"),
        ("c.rasm", "dynamic c = 3"),
    ]);
    let state = folder.revasm(["run", "m.rasm", "--json"]).exits(0).json()["state"].to_string();
    assert_eq!(state, r#"{"a":"1","b":"2","c":"3","d":"4"}"#);
    let from_input = "use \"tests/cases/modules/lib/sizes.rasm\" dynamic x = capacity program end";
    assert_eq!(
        pipe(from_input, ["run", "-", "--json"]).exits(0).json()["state"],
        json!({"x": "4"})
    );
}

#[test]
fn a_use_that_cannot_work_is_one_error_in_its_place() {
    let folder = folder(&[
        ("a.rasm", "use \"b.rasm\""),
        ("b.rasm", "\nuse \"a.rasm\""),
        ("lib/x.rasm", ""),
        ("model.asm", "asm M signature:"),
        ("huge.rasm", &" ".repeat(9 << 20)),
    ]);
    let mut all = diagnostics(&folder, "a.rasm");
    for path in ["m.rasm", "gone.rasm", "lib", "", "lib\\\\x.rasm", "model.asm", "huge.rasm"] {
        folder.write("m.rasm", format!("use \"{path}\"\nprogram push(1) end"));
        all += &diagnostics(&folder, "m.rasm");
    }
    expect![[r#"
        b.rasm:2:5 module: cannot use `a.rasm`: the files would form a circle: a.rasm → b.rasm → a.rasm
        m.rasm:1:5 module: cannot use `m.rasm`: the files would form a circle: m.rasm → m.rasm
        m.rasm:1:5 module: cannot use `gone.rasm`: there is no file gone.rasm
        m.rasm:1:5 module: cannot use `lib`: it is a folder
        m.rasm:1:5 module: cannot use ``: the path is empty
        m.rasm:1:5 module: cannot use `lib\\x.rasm`: the path has a `\`
        m.rasm:1:5 foreign-file: cannot use `model.asm`: this seems to be an AsmetaL model, not a revasm program
        m.rasm:1:5 limit: cannot use `huge.rasm`: the file is larger than the limit of 8 MiB
    "#]].assert_eq(&all);
}

#[test]
fn a_long_chain_of_files_meets_the_limit() {
    let folder = Folder::new();
    for n in 0..=1_001 {
        folder.write(
            &format!("{n}.rasm"),
            format!("use \"{0}.rasm\" use \"{0}.rasm\" dynamic _x{n}", n + 1),
        );
    }
    folder.write("1001.rasm", "");
    assert_eq!(diagnostics(&folder, "1.rasm"), "");
    folder.revasm(["check", "0.rasm"]).exits(1).complains("the limit of 1,000 files");
}

#[cfg(unix)]
#[test]
fn a_linked_file_counts_once_and_a_pipe_is_not_opened() {
    let folder = folder(&[
        ("m.rasm", "use \"link.rasm\" use \"lib/a.rasm\" use \"pipe\""),
        ("lib/a.rasm", "use \"b.rasm\" dynamic a"),
        ("lib/b.rasm", "dynamic b"),
    ]);
    std::os::unix::fs::symlink("lib/a.rasm", folder.path("link.rasm")).unwrap();
    assert!(
        std::process::Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success()
    );
    assert_eq!(
        diagnostics(&folder, "m.rasm"),
        "m.rasm:1:38 module: cannot use `pipe`: it is no ordinary file\n"
    );
}

#[test]
fn a_message_shows_the_file_that_it_is_about() {
    let folder = folder(&[
        (
            "m.rasm",
            "dynamic twice\nuse \"a.rasm\"\nuse \"b.rasm\"\ndynamic mine\nprogram\n  if flag then r(1) end\n  n := mine + twice\nend",
        ),
        (
            "a.rasm",
            "// é\ndynamic twice\ndynamic flag\nstatic n = 1\nrule r twice := mine end\ndynamic c: Color",
        ),
        ("b.rasm", "enum Color = {Red}\ninvariant 1 +"),
    ]);
    expect![[r#"
        error[duplicate]: `twice` is declared twice
         --> m.rasm:1:9
          |
        1 | dynamic twice
          |         ^^^^^
          |
         ::: a.rasm:2:9
          |
        2 | dynamic twice
          |         ----- also declared here

        error[not-relational]: a guard must be relational, but `flag` is not declared `: Bool`
         --> m.rasm:6:6
          |
        6 |   if flag then r(1) end
          |      ^^^^ not relational
          |
         ::: a.rasm:3:9
          |
        3 | dynamic flag
          |         ---- declared here
          |
          = help: add `: Bool` to the declaration of `flag`, or compare it, as in `… = true`

        error[arity]: `r` takes no arguments, but 1 is given
         --> m.rasm:6:16
          |
        6 |   if flag then r(1) end
          |                ^^^^ 1 argument here
          |
         ::: a.rasm:5:6
          |
        5 | rule r twice := mine end
          |      - declared here
          |
          = help: write `r` alone, or `r[i]` for an element of a list

        error[not-dynamic]: `n` is a static function, so it cannot be assigned
         --> m.rasm:7:3
          |
        7 |   n := mine + twice
          |   ^
          |
         ::: a.rasm:4:8
          |
        4 | static n = 1
          |        - declared here
          |
          = help: only a `dynamic` symbol is part of the state

        error[unknown-symbol]: `mine` is not declared
         --> a.rasm:5:17
          |
        5 | rule r twice := mine end
          |                 ^^^^
          |
         ::: m.rasm:4:9
          |
        4 | dynamic mine
          |         ---- declared here, in a file that it does not use
          |
          = help: a module sees only what it declares or uses

        error[unknown-symbol]: the type `Color` is not declared
         --> a.rasm:6:12
          |
        6 | dynamic c: Color
          |            ^^^^^
          |
         ::: b.rasm:1:6
          |
        1 | enum Color = {Red}
          |      ----- declared here, in a file that it does not use
          |
          = help: a module sees only what it declares or uses

        error[syntax]: expected a term after `+`
         --> b.rasm:2:13
          |
        2 | invariant 1 +
          |             ^

        checked 1 file: 7 errors
    "#]]
    .assert_eq(&folder.revasm(["check", "m.rasm"]).exits(1).stderr);
    let all = diagnostics(&folder, ".");
    assert_eq!(all.matches("syntax").count(), 1, "{all}");
}

#[test]
fn faults_and_coverage_point_into_a_module() {
    let folder = folder(&[
        ("m.rasm", "use \"a.rasm\"\nprogram put(1) || x := 2 end\ntest \"t\" step end"),
        ("a.rasm", "dynamic x\n\nrule put(v) x := v end\nrule spare x := 0 end"),
    ]);
    expect![[r#"
        error[clash]: `x` is given two values in one step: 1 and 2
         --> m.rasm:2:19
          |
        2 | program put(1) || x := 2 end
          |                   ^^^^^^ sets `x` to 2
          |
         ::: a.rasm:3:13
          |
        3 | rule put(v) x := v end
          |             ------ sets `x` to 1

    "#]]
    .assert_eq(&folder.revasm(["run", "m.rasm"]).exits(1).stderr);
    let report = folder.revasm(["test", "m.rasm", "--coverage", "--json"]).exits(1).json();
    assert_eq!(report["coverage"][0]["assignments"], 2);
    let unfired = json!({"line": 3, "column": 13, "text": "x := v", "file": "a.rasm"});
    assert_eq!(report["coverage"][0]["unfired"][1], unfired);
}
