//! The manual and the examples say what the binary does.

use std::path::PathBuf;
use std::process::Stdio;
use std::{fs, io};

use expect_test::expect_file;

use crate::support::{Folder, command, pipe, programs, repository, revasm};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension() == Some("md".as_ref()));
    pages.chain([repository("README.md")]).collect()
}

/// Each fenced block's words after the fence, and its text.
fn blocks(page: &str) -> impl Iterator<Item = (Vec<&str>, &str)> {
    let fenced = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    fenced.map(|(info, text)| (info.split_whitespace().collect(), text))
}

fn check_codes(text: &str) -> Vec<String> {
    let report = pipe(text, ["check", "-", "--json"]).json();
    report.as_array().unwrap().iter().map(|it| it["code"].as_str().unwrap().to_owned()).collect()
}

/// Whether checking, running, verifying or testing the program gives this code.
fn gives(text: &str, code: &str) -> bool {
    let mut commands = vec![&["check", "-"][..], &["run", "-", "--steps", "1000"], &["test", "-"]];
    if text.contains("inverse") {
        commands.push(&["verify", "-", "--steps", "1000"]);
    }
    commands.into_iter().any(|args| pipe(text, args).stderr.contains(&format!("[{code}]")))
}

#[test]
fn every_program_in_the_manual_is_what_its_fence_says() {
    let mut checked = 0;
    for path in pages() {
        for (info, text) in blocks(&fs::read_to_string(&path).unwrap()) {
            let holds = match info[..] {
                ["rasm"] if text.contains("test \"") => pipe(text, ["test", "-"]).status == Some(0),
                ["rasm"] => pipe(text, ["check", "-"]).status == Some(0),
                ["rasm", "wrong", code] => gives(text, code),
                ["rasm", "fragment"] => [text.to_owned(), format!("program\n{text}\nend")]
                    .iter()
                    .any(|whole| !check_codes(whole).contains(&"syntax".to_owned())),
                ["rasm", ..] => false,
                _ => continue,
            };
            assert!(holds, "{path:?}, {info:?}:\n{text}\n{}", pipe(text, ["check", "-"]).stderr);
            checked += 1;
        }
    }
    assert!(checked > 50, "only {checked} programs were found");
}

/// What a terminal would show of a command, both streams in order.
fn screen(folder: &Folder, args: &str) -> String {
    let (mut reader, writer) = io::pipe().unwrap();
    let mut command = command();
    command.current_dir(folder.path("")).args(args.split(' ')).stdin(Stdio::null());
    let mut child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(command);
    let shown = io::read_to_string(&mut reader).unwrap();
    child.wait().unwrap();
    shown
}

/// The commands see the examples, and as `binary.rasm` or `machine.rasm` the page's latest program.
/// `UPDATE_EXPECT=1` writes the output into the page.
#[test]
fn the_terminal_sessions_in_the_manual_are_real() {
    for name in ["docs/tutorial.md", "docs/cli.md", "docs/exploring.md"] {
        let folder = Folder::new();
        for path in programs("examples") {
            let name = path.file_name().unwrap().display();
            folder.write(&format!("examples/{name}"), fs::read(&path).unwrap());
        }
        let page = fs::read_to_string(repository(name)).unwrap();
        let replayed = page.split("```").map(|part| match part.split_once('\n') {
            Some(("console", session)) => {
                let commands = session.lines().filter_map(|line| line.strip_prefix("$ revasm "));
                let shown =
                    commands.map(|args| format!("$ revasm {args}\n{}", screen(&folder, args)));
                format!("console\n{}", shown.collect::<String>())
            }
            Some((info, text)) if info.starts_with("rasm") => {
                folder.write("binary.rasm", text);
                folder.write("machine.rasm", text);
                part.to_owned()
            }
            _ => part.to_owned(),
        });
        expect_file![repository(name)].assert_eq(&replayed.collect::<Vec<_>>().join("```"));
    }
}

#[test]
fn the_manual_has_the_text_of_explain() {
    let explained = fs::read_to_string(repository("engine/check/src/explain/codes.md")).unwrap();
    expect_file![repository("docs/diagnostics.md")].assert_eq(&explained);
    let output = revasm(["explain", "arity"]).exits(0).stdout;
    assert!(output.starts_with("Error. A function") && output.contains("\n      board(1) :="));
    revasm(["explain", "ariti"]).exits(2).complains("'arity'");
}

#[test]
fn no_right_example_gets_the_code_that_it_avoids() {
    for (code, explanation) in revasm_engine::explanations() {
        for (_, text) in blocks(explanation).filter(|(info, _)| info == &["rasm"]) {
            assert!(!gives(text, code), "{code}:\n{text}");
        }
    }
}

#[test]
fn the_examples_are_formatted_have_no_warning_and_pass_their_tests() {
    revasm(["fmt", "--check", "examples"]).exits(0);
    revasm(["check", "--deny-warnings", "examples"]).exits(0);
    for path in programs("examples") {
        let report = revasm(["test".as_ref(), "--json".as_ref(), path.as_os_str()]).exits(0).json();
        assert_eq!(report["tests"][0]["passed"], true, "{path:?}");
    }
}

#[test]
fn the_commands_that_the_examples_suggest_work() {
    for path in programs("examples") {
        let text = fs::read_to_string(&path).unwrap();
        let suggested: Vec<_> =
            text.lines().filter_map(|it| it.strip_prefix("//   revasm ")).collect();
        assert!(!suggested.is_empty(), "{path:?}");
        for command in suggested {
            let output = revasm(command.split(' '));
            assert!(
                output.status == Some(0) || output.stderr.contains("[unanswered]"),
                "{output:?}"
            );
        }
    }
}

/// A command's row in the table of commands, and the sections whose headings name it.
fn reference_for(page: &str, command: &str) -> String {
    let names_it = |text: &str| text.split([' ', ',', '`']).any(|word| word == command);
    let mut sections = page.split("\n## ");
    let rows = sections.next().unwrap().lines();
    let rows = rows.filter(|row| row.split('|').nth(1).is_some_and(names_it));
    let own = sections.filter(|section| section.lines().next().is_some_and(names_it));
    rows.chain(own).collect::<Vec<_>>().join("\n")
}

fn flags(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '-');
    words.filter(|word| word.starts_with("--") && *word != "--help")
}

#[test]
fn the_reference_describes_every_flag_under_its_command() {
    let page = fs::read_to_string(repository("docs/cli.md")).unwrap();
    let help = revasm(["--help"]).exits(0).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"run"));
    for command in commands.into_iter().filter(|command| *command != "help") {
        let reference = reference_for(&page, command);
        assert!(!reference.is_empty(), "{command}");
        for flag in flags(&revasm([command, "--help"]).exits(0).stdout) {
            assert!(flags(&reference).any(|described| described == flag), "{command} {flag}");
        }
    }
}
