//! The `revasm` command: arguments, files and the terminal. The crates below it do the work.

mod args;
mod check;
mod excerpt;
mod explain;
mod files;
mod format;
mod green_light;
mod import;
mod interrupt;
mod outcome;
mod program;
mod report;
mod rewrite;
mod run;
mod words;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Args, Command};
use outcome::{Outcome, print};

fn main() -> ExitCode {
    let command = Args::parse().command;
    ExitCode::from(outcome::finish(revasm_engine::with_large_stack(|| dispatch(command))))
}

fn dispatch(command: Command) -> Outcome {
    match command {
        Command::Check(args) => check::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Test(args) => run::test::run(&args),
        Command::Reversify(args) => rewrite::reversify(&args),
        Command::Strip(args) => rewrite::strip(&args),
        Command::GreenLight(args) => green_light::run(&args),
        Command::Verify(args) => run::verify::run(&args),
        Command::Explore(args) => run::explore::run(&args),
        Command::Prove(args) => run::prove::run(&args),
        Command::Fmt(args) => format::run(&args),
        Command::Import(args) => import::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Lsp { client_process_id, .. } => {
            std::process::exit(revasm_lsp::serve(client_process_id))
        }
        Command::Dap => std::process::exit(revasm_dap::serve()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Args::command(), "revasm", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}
