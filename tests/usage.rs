//! What holds for the command line as a whole.

use crate::support::revasm;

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
