//! `revasm prove`

use std::cell::Cell;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use revasm_engine::run::{Control, Fault, FaultCode};
use revasm_prove::{Options, Report, Status, Verdict, prove};
use revasm_solver::{DEFAULT_TIMEOUT, Solver};

use super::progress::ProgressLine;
use super::{display, settings, stateless};
use crate::outcome::{Outcome, Stop, UNKNOWN_STATUS, print, print_json};
use crate::program::Program;
use crate::{files, interrupt};

#[derive(clap::Args)]
pub struct Args {
    /// A program, or - for standard input
    file: PathBuf,
    /// Fix an input, or an external's answer. All values of the others are covered
    #[arg(long, value_name = "NAME=TERM", value_parser = settings::name_and_term)]
    set: Vec<(String, String)>,
    /// The time for all claims together [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// A solver that reads SMT-LIB on standard input [default: $REVASM_SOLVER, or else z3]
    #[arg(long, value_name = "COMMAND")]
    solver: Option<String>,
    /// Keep each query in this folder, as 001.smt2 and so on
    #[arg(long, value_name = "FOLDER")]
    smt: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|it| *it > 0.0 && *it <= 1e9);
    seconds.map(Duration::from_secs_f64).ok_or("this must be a positive number, such as 30 or 0.5")
}

pub fn run(args: &Args) -> Outcome {
    let program = stateless::load(&args.file, args.json)?;
    let report = attempt(args, &program)?.map_err(|fault| cannot_start(args, &program, fault))?;
    if interrupt::is_requested() {
        let printed =
            stateless::print(program.analysis.machine(), &Fault::interrupted().into(), args.json);
        return printed.and(Err(Stop::Status(interrupt::STATUS)));
    }
    for claim in &report.claims {
        if let Verdict::Refuted(found) = &claim.verdict {
            let note = (!found.set.is_empty()).then(|| format!("with {}", found.set.join(", ")));
            display::fault(&program.report(), &found.fault, program.analysis.machine(), note);
        }
    }
    let printed = if args.json { print_json(&report.to_json()) } else { print(&report.text()) };
    match report.status() {
        Status::Proved => printed,
        Status::Refuted => Err(Stop::Fault),
        Status::Unknown => Err(Stop::Status(UNKNOWN_STATUS)),
    }
}

/// Proves so that Ctrl-C stops it, with progress.
fn attempt(args: &Args, program: &Program) -> Outcome<Result<Report, Fault>> {
    interrupt::listen();
    let timeout = args.timeout.unwrap_or(DEFAULT_TIMEOUT);
    let mut solver = Solver::start(args.solver.as_deref(), timeout).map_err(Stop::Usage)?;
    let (line, activity) = (ProgressLine::new(), Cell::new(""));
    let is_interrupted = || {
        if let Some(line) = &line {
            line.show(|elapsed| format!("{} after {} s", activity.get(), elapsed.as_secs()));
        }
        interrupt::is_requested()
    };
    let (is_over, progress) = (solver.timer(), |now| activity.set(now));
    let control =
        Control { out_of_time: Some(&is_over), ..Control::stopped_by(&interrupt::REQUESTED) };
    let (mut kept, mut keeping) = (0, Ok(()));
    let options = Options { set: &args.set, control, progress: Some(&progress) };
    let report = prove(&program.analysis, options, &mut |commands, share| {
        if let Some(folder) = args.smt.as_ref().filter(|_| commands.ends_with("(check-sat)\n")) {
            kept += 1;
            keeping = keep(folder, kept, commands);
        }
        match keeping {
            Ok(()) => solver.exchange(commands, share, &is_interrupted),
            Err(_) => Err("the query could not be kept".to_owned()),
        }
    });
    keeping.map(|()| report)
}

fn keep(folder: &Path, number: u32, query: &str) -> Outcome {
    let failure = |error| Stop::Usage(format!("cannot make {}: {error}", files::name(folder)));
    fs::create_dir_all(folder).map_err(failure)?;
    files::write(&folder.join(format!("{number:03}.smt2")), query.as_bytes())
}

fn cannot_start(args: &Args, program: &Program, fault: Fault) -> Stop {
    let machine = program.analysis.machine();
    display::fault(&program.report(), &fault, machine, None);
    let stop = if fault.code == FaultCode::NotRunnable { Stop::Fault } else { Stop::Status(2) };
    stateless::print(machine, &fault.into(), args.json).err().unwrap_or(stop)
}
