//! `revasm green-light`

use std::path::PathBuf;

use revasm_engine::{Firing, green_light};

use crate::outcome::{Outcome, Stop, print, tell};
use crate::program::Program;
use crate::report::Notice;

#[derive(clap::Args)]
pub struct Args {
    /// A program, or - for standard input
    file: PathBuf,
}

pub fn run(args: &Args) -> Outcome {
    let program = Program::load(&args.file)?;
    let Some(section) = &program.analysis.machine().program else {
        let message = "the file has no `program` block, so it has no green light";
        program.report().tell(&Notice::error("not-runnable", message));
        return Err(Stop::Fault);
    };
    let light = green_light(&program.analysis, Firing::Block(&section.body));
    if let Some(reason) = light.inexact {
        tell(&format!("note: this says only when the program may fire, because {reason}"));
    }
    print(&format!("{}\n", light.text))
}
