//! What holds for the command line as a whole.

use std::io::Read;
use std::process::Stdio;

use crate::support::{command, revasm};

#[test]
fn a_wrong_call_exits_with_2() {
    revasm(["frobnicate"]).exits(2).complains("unrecognized subcommand");
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            revasm(["completions", shell]).exits(0).stdout.contains("deny-warnings"),
            "{shell}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut command = command();
    command.args(["run", "examples/life.rasm", "--trace"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn flags_that_make_no_sense_together_are_refused() {
    for flags in ["--inverse", "--json --quiet", "--back some", "--steps -1", "--history-limit 5"] {
        revasm(["run", "examples/sort.rasm"].into_iter().chain(flags.split(' '))).exits(2);
    }
    revasm(["reversify", "-", "--write"]).exits(2).complains("needs a file");
    revasm(["run", "examples"]).exits(2).complains("it is a folder");
}
