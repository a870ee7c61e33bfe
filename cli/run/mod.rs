//! `revasm run`, and the other commands that run a machine.

mod coverage;
mod display;
pub mod explore;
mod junit;
mod movement;
mod progress;
mod prompt;
pub mod prove;
mod setting_slips;
mod settings;
mod stateless;
pub mod test;
pub mod verify;

use std::path::PathBuf;

use revasm_engine::limits::grouped;
use revasm_engine::run::{
    Computation, Control, Fault, FaultCode, Mode, Report, Setup, Stop as Halt,
};
use revasm_engine::{RecordedRun, write_test_with};

use crate::outcome::{Outcome, Stop, print, print_json, print_with};
use crate::program::Program;
use crate::words::count;
use crate::{files, interrupt};
use movement::{Direction, Observer};
use settings::Settings;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    settings: Settings,
    /// After the run, take N steps back, or all of them
    #[arg(long, value_name = "N|all", value_parser = back_count)]
    back: Option<u64>,
    /// The memory that --back may use for the run's history
    #[arg(long, value_name = "MiB", requires = "back")]
    history_limit: Option<usize>,
    /// Print each step's updates
    #[arg(long)]
    trace: bool,
    /// Write the state reached to a file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Start from a saved state, not from `init`
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// Fire the file's own `inverse` in place of its `program`
    #[arg(long, requires = "from", conflicts_with = "back")]
    inverse: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Print the run as a `test` block, with its inputs, answers and final state
    #[arg(long, conflicts_with_all = ["json", "quiet", "back", "from"])]
    as_test: bool,
    /// Print only the closing line
    #[arg(long, short, conflicts_with = "json")]
    quiet: bool,
}

fn back_count(text: &str) -> Result<u64, &'static str> {
    match text {
        "all" => Ok(u64::MAX),
        _ => settings::step_count(text).map_err(|_| "this must be a whole number, or `all`"),
    }
}

/// How a run went.
struct Journey {
    halt: Halt,
    steps: u64,
    back: Option<u64>,
}

pub fn run(args: &Args) -> Outcome {
    args.check_paths()?;
    let program = stateless::load(&args.settings.file, args.json)?;
    if args.save.as_deref().is_some_and(|path| program.uses(path)) {
        return Err(Stop::Usage("`--save` would overwrite a file that the program uses".into()));
    }
    let saved = args.from.as_deref().map(files::read_state).transpose()?;
    let mode = match args.back {
        Some(_) => Mode::Reversible,
        None if args.inverse => Mode::Inverse,
        None => Mode::Forwards,
    };
    let setup = args.settings.setup();
    let start = Setup { mode, from: saved.as_deref(), ..setup.clone() };
    interrupt::listen();
    let made = progress::watched(!args.quiet, |it| Computation::new(&program.analysis, &start, it));
    let mut computation = made.map_err(|fault| args.cannot_start(&program, fault))?;
    drop(saved);
    if let Some(mebibytes) = args.history_limit {
        computation.set_history_limit(mebibytes.saturating_mul(1 << 20));
    }
    let journey = args.travel(&mut computation).map_err(Stop::from_output)?;
    // Before anything is printed, so that a closed pipe does not lose it.
    let stored = match &args.save {
        Some(path) if computation.has_started() => {
            files::write_with(path, |out| computation.save(out))
        }
        _ => Ok(()),
    };
    let printed = match journey.halt {
        _ if !args.as_test => args.print(&computation, &journey),
        Halt::Interrupted => Ok(()),
        _ => print_as_test(&program, &computation, &setup, &journey),
    };
    if let Some(fault) = journey.halt.fault() {
        let note = matches!(journey.halt, Halt::HistoryFull(_))
            .then(|| "`--history-limit` raises it".to_owned());
        display::fault(&program.report(), fault, computation.machine(), note);
    }
    stored.and(settings::outcome(&journey.halt)).and(printed)
}

/// The test gets a name that none in the file has.
fn print_as_test(
    program: &Program,
    computation: &Computation,
    setup: &Setup,
    journey: &Journey,
) -> Outcome {
    let plain = format!("a run of {}", count(journey.steps, "step"));
    let numbered = (2..).map(|number| format!("{plain} ({number})"));
    let is_free = |name: &String| computation.machine().tests.iter().all(|test| test.name != *name);
    let name = [plain.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
    let run = RecordedRun::of(computation);
    let write = |control: Control| write_test_with(&program.analysis, &name, &run, setup, control);
    match progress::watched(true, write) {
        Ok(test) => print(&test),
        Err(fault) if fault.code == FaultCode::Interrupted => Err(Stop::Status(interrupt::STATUS)),
        Err(fault) => {
            display::fault(&program.report(), &fault, computation.machine(), None);
            Err(Stop::Fault)
        }
    }
}

impl Args {
    /// Finds out now, and not after a long run, that its state cannot be saved.
    fn check_paths(&self) -> Outcome {
        let file = &self.settings.file;
        if files::is_stdin(file) && self.from.as_deref().is_some_and(files::is_stdin) {
            return Err(Stop::Usage(
                "standard input cannot hold both the program and the state".into(),
            ));
        }
        match &self.save {
            Some(path) if files::is_stdin(path) => Err(Stop::Usage("`--save` needs a file".into())),
            Some(path) if files::is_same(path, file) => {
                Err(Stop::Usage("`--save` would overwrite the program".into()))
            }
            Some(path) => files::check_writable(path),
            None => Ok(()),
        }
    }

    fn cannot_start(&self, program: &Program, fault: Fault) -> Stop {
        let machine = program.analysis.machine();
        match (&self.from, fault.code) {
            (_, FaultCode::Interrupted) => {}
            (Some(path), FaultCode::BadState) => {
                crate::report::Report::new(&files::name(path), "").tell(&display::notice(&fault))
            }
            _ => display::fault(&program.report(), &fault, machine, None),
        }
        let is_wrong_call =
            fault.code == FaultCode::Type && settings::gave(&self.settings.set, machine, &fault);
        let halt = fault.into();
        let outcome = if is_wrong_call { Err(Stop::Status(2)) } else { settings::outcome(&halt) };
        stateless::print(machine, &halt, self.json).and(outcome).err().unwrap_or(Stop::Fault)
    }

    fn travel(&self, computation: &mut Computation) -> std::io::Result<Journey> {
        let mut observer = match (self.trace, self.quiet) {
            (true, _) => Observer::trace(self.json || self.as_test),
            (false, true) => Observer::Nobody,
            (false, false) => Observer::Progress,
        };
        let mut halt = observer.follow(computation, Direction::Forwards, self.settings.steps)?;
        let turn = computation.step_number();
        if self.back.is_some() && halt != Halt::Interrupted && computation.has_started() {
            match observer.follow(computation, Direction::Back, self.back)? {
                Halt::Limit | Halt::AtStart => {}
                other => halt = other,
            }
        }
        let back = self.back.map(|_| turn - computation.step_number());
        Ok(Journey { halt, steps: turn.abs_diff(computation.first_step()), back })
    }

    fn print(&self, computation: &Computation, journey: &Journey) -> Outcome {
        let mut report = Report::new(computation, &journey.halt, journey.steps);
        report.back = journey.back;
        if self.json {
            return print_json(&report);
        }
        print_with(|out| {
            if !self.quiet && computation.has_started() {
                display::state(out, computation)?;
            }
            write!(out, "{} after {}", report.status, count(journey.steps, "step"))?;
            let state = grouped(computation.step_number());
            match journey.back {
                Some(back) => writeln!(out, ", then {} back to state {state}", grouped(back)),
                None if self.from.is_some() => writeln!(out, ", in state {state}"),
                None => writeln!(out),
            }
        })
    }
}
