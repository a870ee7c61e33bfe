//! `revasm explore`, and what `verify --all` shares with it.

use std::num::NonZero;
use std::path::PathBuf;

use revasm_engine::Severity;
use revasm_engine::limits::grouped;
use revasm_engine::run::{Control, FaultCode};
use revasm_explore::{
    DEFAULT_MEMORY_MIB, Exploration, Options, Progress, Report, Status, Supervisor, explore,
    write_dot,
};

use super::progress::ProgressLine;
use super::{display, settings, stateless};
use crate::outcome::{Outcome, Stop, UNKNOWN_STATUS, print, print_json};
use crate::program::Program;
use crate::report::Notice;
use crate::words::count;
use crate::{files, interrupt};

#[derive(clap::Args)]
pub struct Args {
    /// A program, or - for standard input
    file: PathBuf,
    /// Give an input, or an external's answer; the term may `pick`
    #[arg(long, value_name = "NAME=TERM", value_parser = settings::name_and_term)]
    set: Vec<(String, String)>,
    /// Count a terminal state as a fault
    #[arg(long)]
    deadlock: bool,
    /// Visit only the states that N steps can reach
    #[arg(long, value_name = "N", value_parser = settings::step_count)]
    steps: Option<u64>,
    /// The threads to search with [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
    /// The memory that the states may take [default: 1024]
    #[arg(long, value_name = "MiB")]
    memory_limit: Option<NonZero<usize>>,
    /// Write the states and steps to a file, in Graphviz's DOT
    #[arg(long, value_name = "FILE")]
    graph: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Outcome {
    match &args.graph {
        Some(path) if files::is_stdin(path) => Err(Stop::Usage("`--graph` needs a file".into())),
        Some(path) if files::is_same(path, &args.file) => {
            Err(Stop::Usage("`--graph` would overwrite the program".into()))
        }
        Some(path) => files::check_writable(path),
        None => Ok(()),
    }?;
    let program = stateless::load(&args.file, args.json)?;
    let options = options(&args.set, args.steps, args.threads, args.memory_limit);
    let exploration = search(&program, &Options { deadlock: args.deadlock, ..options }, args.json)?;
    let report = &exploration.report;
    tell_findings(&program, report);
    let printed = if args.json { print_json(&report.to_json()) } else { print(&report.text()) };
    if let Some(path) = args.graph.as_ref().filter(|_| report.status != Status::Interrupted) {
        let control = Control::stopped_by(&interrupt::REQUESTED);
        let written = files::write_with(path, |out| write_dot(&exploration, out, control));
        written.map_err(|stop| {
            if interrupt::is_requested() { Stop::Status(interrupt::STATUS) } else { stop }
        })?;
    }
    outcome(report.status, printed)
}

pub fn options(
    set: &[(String, String)],
    steps: Option<u64>,
    threads: Option<NonZero<usize>>,
    memory_limit: Option<NonZero<usize>>,
) -> Options {
    Options {
        set: set.to_vec(),
        steps,
        threads: threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZero::get),
        memory_limit: memory_limit.map_or(DEFAULT_MEMORY_MIB, NonZero::get).saturating_mul(1 << 20),
        ..Options::default()
    }
}

/// Searches so that Ctrl-C stops it, with progress. If the search is refused, it says why.
pub fn search<'a>(program: &'a Program, options: &Options, json: bool) -> Outcome<Exploration<'a>> {
    super::setting_slips::warn(&options.set);
    interrupt::listen();
    let line = ProgressLine::new();
    let progress = |Progress { states, depth, bytes }| {
        let Some(line) = &line else { return };
        line.show(|elapsed| {
            let rate = grouped((states as f64 / elapsed.as_secs_f64()) as u64);
            format!(
                "{}, depth {}, {rate} a second, {} MiB",
                count(states, "state"),
                grouped(depth),
                bytes >> 20
            )
        });
    };
    let supervisor = Supervisor { is_interrupted: &interrupt::is_requested, progress: &progress };
    let outcome = explore(&program.analysis, options, supervisor);
    drop(line);
    outcome.map_err(|fault| {
        let machine = program.analysis.machine();
        match fault.code {
            FaultCode::Interrupted => {}
            // The hint of a run does not apply, and the message has its own.
            FaultCode::Unanswered => program.report().tell(&display::notice(&fault)),
            _ => display::fault(&program.report(), &fault, machine, None),
        }
        let is_wrong_call = fault.question.is_some()
            || fault.code == FaultCode::Type && settings::gave(&options.set, machine, &fault);
        let halt = fault.into();
        let outcome = if is_wrong_call { Err(Stop::Status(2)) } else { settings::outcome(&halt) };
        stateless::print(machine, &halt, json).and(outcome).err().unwrap_or(Stop::Fault)
    })
}

/// Writes the fault and the warning, with their places, to standard error.
pub fn tell_findings(program: &Program, report: &Report) {
    let machine = program.analysis.machine();
    if report.lacks_fair_path {
        let places = machine.fairness.iter().map(|it| (machine.place(it.node), "")).collect();
        let notice = Notice::error("no-fair-path", Report::NO_FAIR_PATH);
        program.report().tell(&Notice { severity: Severity::Warning, places, ..notice });
    }
    if let Some(counterexample) = &report.counterexample {
        display::fault(&program.report(), &counterexample.fault, machine, None);
    }
}

/// A closed pipe does not hide the verdict.
pub fn outcome(status: Status, printed: Outcome) -> Outcome {
    match status {
        Status::Holds | Status::Limit => printed,
        Status::Violated => Err(Stop::Fault),
        Status::Unknown => Err(Stop::Status(UNKNOWN_STATUS)),
        Status::Interrupted => Err(Stop::Status(interrupt::STATUS)),
    }
}
