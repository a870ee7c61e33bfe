//! Asks the person at the terminal for the answers of externals.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use revasm_engine::run::{Computation, FaultCode, Location, Scope, Stop};

use super::progress::watched;
use crate::interrupt;
use crate::outcome::{tell, tell_inline};
use crate::words::clip;

/// Does `work`, and does it again each time that it stopped for an answer and got one.
pub fn answering(
    computation: &mut Computation,
    mut work: impl FnMut(&mut Computation) -> Stop,
) -> Stop {
    loop {
        let stop = work(computation);
        let fault = stop.fault().filter(|fault| fault.code == FaultCode::Unanswered);
        let Some(location) = fault.and_then(|fault| fault.question.as_ref()) else { return stop };
        if !io::stdin().is_terminal() || !io::stderr().is_terminal() || !ask(computation, location)
        {
            return if interrupt::is_requested() { Stop::Interrupted } else { stop };
        }
    }
}

/// Asks until an answer fits. False if the input ends or Ctrl-C comes first.
fn ask(computation: &mut Computation, location: &Location) -> bool {
    let machine = computation.machine();
    let step = if computation.has_started() {
        format!("step {}", computation.step_number().saturating_add(1))
    } else {
        "init".to_owned()
    };
    let ty = machine[location.symbol].ty.map(|ty| format!(": {}", machine.type_name(ty)));
    let question =
        format!("{step} asks {}{} = ", location.abridged(machine), ty.unwrap_or_default());
    loop {
        tell_inline(&question);
        let Some(line) = read_line() else {
            tell("");
            return false;
        };
        if line.trim().is_empty() {
            tell("type a term, such as 3, true, \"text\" or nil; Ctrl-C ends the run");
            continue;
        }
        let answer = |control: revasm_engine::run::Control| {
            computation.answer_with(location.clone(), line.trim(), Scope::ThisStep, control)
        };
        match watched(false, answer) {
            Ok(()) => return true,
            Err(_) if interrupt::is_requested() => return false,
            Err(fault) => tell(&clip(&fault.message, 400)),
        }
    }
}

/// Reads on another thread, since Ctrl-C does not end a read that blocks.
fn read_line() -> Option<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        let length = io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut bytes).ok()?;
        (length > 0).then(|| sender.send(String::from_utf8_lossy(&bytes).into_owned()))
    });
    loop {
        match receiver.recv_timeout(Duration::from_millis(20)) {
            Err(RecvTimeoutError::Timeout) if !interrupt::is_requested() => {}
            received => return received.ok(),
        }
    }
}
