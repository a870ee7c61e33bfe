//! `revasm verify`

use revasm_engine::run::{Computation, Stop as Halt};

use super::progress::watched;
use super::settings::{self, Settings};
use super::{display, prompt};
use crate::interrupt;
use crate::outcome::{Outcome, print};
use crate::program::Program;
use crate::words::count;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    settings: Settings,
}

pub fn run(Args { settings }: &Args) -> Outcome {
    let program = Program::load(&settings.file)?;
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
