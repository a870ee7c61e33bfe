//! The commands and their flags. The comments here are the text of `--help`.

use clap::{Parser, Subcommand};
use clap_complete::Shell;

use crate::{check, explain, format, green_light, import, rewrite, run};

/// Check, run, debug and reversify abstract state machines
#[derive(Parser)]
#[command(name = "revasm", version)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show errors and warnings
    Check(check::Args),
    /// Run a program to its terminal state, and print that state
    Run(run::Args),
    /// Run the `test` blocks
    Test(run::test::Args),
    /// Add the bookkeeping and the inverse that make a program reversible
    Reversify(rewrite::ReversifyArgs),
    /// Remove the bookkeeping and the inverse
    Strip(rewrite::Target),
    /// Print the condition under which the program makes a step
    GreenLight(green_light::Args),
    /// Check that the file's own `inverse` undoes each step of a run, or of all runs
    Verify(run::verify::Args),
    /// Check the invariants and properties in every state that the machine can reach
    Explore(run::explore::Args),
    /// Prove the invariants and the inverse for all inputs, with an SMT solver
    Prove(run::prove::Args),
    /// Format files in place
    Fmt(format::Args),
    /// Translate an AsmetaL model, and its Avalla scenarios into tests
    Import(import::Args),
    /// Explain a diagnostic code, with examples
    Explain(explain::Args),
    /// Serve an editor with the Language Server Protocol, on standard input and output
    Lsp {
        /// Some editors pass this. There is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
        /// End when this process does
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process_id: Option<u32>,
    },
    /// Serve an editor with the Debug Adapter Protocol, on standard input and output
    Dap,
    /// Print a completion script for a shell
    Completions { shell: Shell },
}
