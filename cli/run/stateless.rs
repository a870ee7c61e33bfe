//! Under `--json`, a command that cannot start prints its object too.

use std::path::Path;

use revasm_engine::ir::Machine;
use revasm_engine::run::{Fault, FaultCode, Report, Stop as Halt};

use crate::outcome::{Outcome, Stop, print_json};
use crate::program::{Program, refuse};

/// Reads a file that has no errors, or shows them.
pub fn load(path: &Path, json: bool) -> Outcome<Program> {
    let refused = |code, message: String, stop: Stop| {
        let (labels, question) = (Vec::new(), None);
        let fault = Fault { code: FaultCode::Refused(code), message, labels, question };
        print(&Machine::default(), &fault.into(), json).err().unwrap_or(stop)
    };
    let program = Program::read(path)?
        .map_err(|refusal| refused(refusal.code(), refusal.to_string(), refuse(path, refusal)))?;
    match (program.show_errors(), program.analysis.first_error()) {
        (Err(stop), Some(error)) => Err(refused(error.code.name(), error.message.clone(), stop)),
        _ => Ok(program),
    }
}

pub fn print(machine: &Machine, halt: &Halt, json: bool) -> Outcome {
    if json { print_json(&Report::without_state(machine, halt)) } else { Ok(()) }
}
