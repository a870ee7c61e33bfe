//! Moves a computation, with prompts, and with either progress or a trace.

use std::io::{self, BufWriter, IsTerminal, Write};

use revasm_engine::limits::grouped;
use revasm_engine::run::{Computation, Control, Stop};

use super::display;
use super::progress::watched;
use super::prompt::answering;
use crate::interrupt;

#[derive(Clone, Copy)]
pub enum Direction {
    Forwards,
    Back,
}

pub enum Observer {
    Nobody,
    Progress,
    Trace(Box<dyn Write>),
}

impl Observer {
    /// Standard error takes the trace where standard output is for a machine to read.
    pub fn trace(to_stderr: bool) -> Self {
        Self::Trace(match to_stderr {
            true => Box::new(io::LineWriter::new(io::stderr())),
            // Someone may be watching, or about to be asked.
            false if io::stdout().is_terminal() => Box::new(io::stdout()),
            false => Box::new(BufWriter::new(io::stdout())),
        })
    }

    /// Takes up to `limit` steps. It fails only if the trace cannot be written.
    pub fn follow(
        &mut self,
        computation: &mut Computation,
        direction: Direction,
        limit: Option<u64>,
    ) -> io::Result<Stop> {
        let start = computation.step_number();
        let left = |now: &Computation| limit.map(|limit| limit - now.step_number().abs_diff(start));
        let Self::Trace(out) = self else {
            let shown = matches!(self, Self::Progress);
            return Ok(answering(computation, |it| {
                watched(shown, |control| advance(it, direction, left(it), control))
            }));
        };
        // No steps at all fire `init`, if that is still to do.
        let mut stop = trace(out, computation, direction, 0)?;
        while stop == Stop::Limit && left(computation) != Some(0) {
            stop = match interrupt::is_requested() {
                true => Stop::Interrupted,
                false => trace(out, computation, direction, 1)?,
            };
        }
        out.flush().map(|()| stop)
    }
}

fn advance(
    it: &mut Computation,
    direction: Direction,
    limit: Option<u64>,
    control: Control,
) -> Stop {
    match direction {
        Direction::Forwards => it.run(limit, control),
        Direction::Back => it.back(limit, control),
    }
}

fn trace(
    out: &mut dyn Write,
    computation: &mut Computation,
    direction: Direction,
    steps: u64,
) -> io::Result<Stop> {
    let before = computation.step_number();
    let (stop, updates) = computation.traced(|it| {
        answering(it, |it| watched(false, |control| advance(it, direction, Some(steps), control)))
    });
    let title = match computation.step_number() {
        after if after > before => format!("step {}", grouped(after)),
        after if after < before => format!("undo {}", grouped(before)),
        _ if steps == 0 && !updates.is_empty() => "init".to_owned(),
        _ => return Ok(stop),
    };
    display::updates(out, &title, &updates, computation.machine()).map(|()| stop)
}
