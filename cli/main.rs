//! The `revasm` command: arguments, files and the terminal. The crates below it do the work.

mod args;
mod files;
mod outcome;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Args, Command};
use outcome::{Outcome, print};

fn main() -> ExitCode {
    outcome::finish(dispatch(Args::parse().command))
}

fn dispatch(command: Command) -> Outcome {
    match command {
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Args::command(), "revasm", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}
