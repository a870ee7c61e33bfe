//! The commands and their flags. The comments here are the text of `--help`.

use clap::{Parser, Subcommand};
use clap_complete::Shell;

use crate::{check, explain, format};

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
    /// Format files in place
    Fmt(format::Args),
    /// Explain a diagnostic code, with examples
    Explain(explain::Args),
    /// Print a completion script for a shell
    Completions { shell: Shell },
}
