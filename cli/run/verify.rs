//! `revasm verify`

use std::num::NonZero;

use revasm_engine::run::{Computation, Stop as Halt};
use revasm_explore::{Options, Status};

use super::progress::watched;
use super::settings::{self, Settings};
use super::{display, explore, prompt};
use crate::interrupt;
use crate::outcome::{Outcome, print};
use crate::program::Program;
use crate::words::count;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    settings: Settings,
    /// Check every run: each choice, and each answer of an external
    #[arg(long, conflicts_with_all = ["seed", "random"])]
    all: bool,
    /// With --all: the threads to search with [default: one for each core]
    #[arg(long, value_name = "N", requires = "all")]
    threads: Option<NonZero<usize>>,
    /// With --all: the memory that the states may take [default: 1024]
    #[arg(long, value_name = "MiB", requires = "all")]
    memory_limit: Option<NonZero<usize>>,
}

pub fn run(Args { settings, all, threads, memory_limit }: &Args) -> Outcome {
    let program = Program::load(&settings.file)?;
    if *all {
        let options = explore::options(&settings.set, settings.steps, *threads, *memory_limit);
        return verify_all(&program, &Options { verifies_inverse: true, ..options });
    }
    interrupt::listen();
    let made = watched(true, |it| Computation::new(&program.analysis, &settings.setup(), it));
    let (halt, steps) = match made {
        Ok(mut computation) => {
            let halt = prompt::answering(&mut computation, |it| {
                let left = settings.steps.map(|limit| limit - it.step_number());
                watched(true, |control| it.verify(left, control).stop)
            });
            (halt, computation.step_number())
        }
        Err(fault) => (fault.into(), 0),
    };
    let ending = match &halt {
        Halt::Failed(fault) | Halt::HistoryFull(fault) => {
            let note = (steps > 0 && fault.code != revasm_engine::run::FaultCode::WrongInverse)
                .then(|| format!("the inverse undid the {} before this", count(steps, "step")));
            display::fault(&program.report(), fault, program.analysis.machine(), note);
            return settings::outcome(&halt);
        }
        Halt::Terminal => "to its terminal state",
        Halt::Interrupted => "until it was interrupted",
        _ => "up to the limit",
    };
    print(&format!(
        "the inverse undoes every step of this run, {ending} ({})\n\
         this checks one run, not all runs: other inputs, seeds or answers may differ\n",
        count(steps, "step")
    ))?;
    settings::outcome(&halt)
}

fn verify_all(program: &Program, options: &Options) -> Outcome {
    let report = explore::search(program, options, false)?.report;
    explore::tell_findings(program, &report);
    let claim = match report.status {
        Status::Holds => "the inverse undoes every step of every run, for these inputs\n",
        _ => "",
    };
    explore::outcome(report.status, print(&format!("{claim}{}", report.text())))
}
