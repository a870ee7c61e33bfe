//! States, updates and faults, for people.

use std::io::{self, Write};

use revasm_engine::ir::Machine;
use revasm_engine::run::{Computation, Fault, FaultCode, Update};

use crate::report::{Notice, Report};
use crate::words::count;

/// A function with more locations is abridged to half as many.
const MAX_LOCATIONS: usize = 50;
const MAX_VALUE_BYTES: usize = 2_000;

pub fn state(out: &mut dyn Write, computation: &Computation) -> io::Result<()> {
    let machine = computation.machine();
    for symbol in machine.symbol_ids().filter(|&id| machine[id].kind.is_stored()) {
        let total = computation.count(symbol);
        let shown = if total > MAX_LOCATIONS { MAX_LOCATIONS / 2 } else { total };
        for (location, value) in computation.locations(symbol, 0).take(shown) {
            let value = value.for_people(machine, MAX_VALUE_BYTES);
            writeln!(out, "{} = {value}", location.abridged(machine))?;
        }
        if shown < total {
            let (more, name) = (count(total - shown, "more location"), &machine[symbol].name);
            writeln!(out, "… and {more} of {name}; --json lists them all")?;
        }
    }
    Ok(())
}

/// One line of a trace.
pub fn updates(
    out: &mut dyn Write,
    title: &str,
    updates: &[Update],
    machine: &Machine,
) -> io::Result<()> {
    write!(out, "{title}:")?;
    for (index, Update { location, value, .. }) in updates.iter().enumerate() {
        let (between, value) =
            (if index == 0 { "" } else { " ||" }, value.for_people(machine, MAX_VALUE_BYTES));
        write!(out, "{between} {} := {value}", location.abridged(machine))?;
    }
    writeln!(out)
}

pub fn notice(fault: &Fault) -> Notice<'_> {
    let places = fault.labels.iter().map(|label| (label.place, label.text.as_str())).collect();
    let mut lines = fault.message.lines();
    let title = lines.next().unwrap_or_default();
    Notice {
        places,
        notes: lines.map(str::to_owned).collect(),
        ..Notice::error(fault.code.name(), title)
    }
}

/// Shows why `run` or `verify` stopped, with the flag or the command that would help.
pub fn fault(report: &Report, fault: &Fault, machine: &Machine, note: Option<String>) {
    let hint = match (fault.code, &fault.question) {
        (FaultCode::MissingInput, Some(input)) => {
            Some(format!("give it one with `--set {}=TERM`", machine[input.symbol].name))
        }
        (FaultCode::Unanswered, Some(external)) => Some(format!(
            "answer it for every step with `--set {}=TERM`, or run on a terminal to be asked",
            machine[external.symbol].name
        )),
        (FaultCode::WrongInverse, _) => {
            Some("`revasm reversify` writes a right inverse".to_owned())
        }
        _ => None,
    };
    let mut notice = Notice { hint, ..notice(fault) };
    notice.notes.extend(note);
    report.tell(&notice);
}
