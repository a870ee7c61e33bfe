//! One run of a program, and where in it the user stands.

mod completions;
mod console;
mod evaluate;
mod externals;
mod focus;
mod hits;
mod motion;
mod scopes;
mod stack;
mod stops;
mod survey;
mod timeline;
mod variables;

use std::rc::Rc;
use std::time::Duration;

use revasm_engine::run::{Computation, Fault, FaultCode, Mode, Preview, Setup};

use crate::program::Program;
use crate::protocol::Interrupt;
use crate::protocol::arguments::Launch;
pub(crate) use evaluate::parse_query;
use focus::Focus;
pub(crate) use motion::Direction;
use motion::Motion;

/// How long a stopped debugger works on one term, or on the coming step, just to show it.
const PATIENCE: Duration = Duration::from_secs(3);

pub(crate) struct Session {
    pub program: Program,
    computation: Computation,
    interrupt: Interrupt,
    /// Launched with `noDebug`: it keeps no history, and ends where it would stop.
    plain: bool,
    motion: Option<Motion>,
    /// How many steps to take before looking for requests again.
    stride: u64,
    watching: Watching,
    here: Here,
    /// The furthest step reached since an answer last changed the future.
    last: u64,
    references: variables::References,
    timeline: timeline::Timeline,
}

/// What holds only in the present state.
#[derive(Default)]
struct Here {
    preview: Option<Rc<Preview>>,
    /// The place within the coming step. `None` is before all of it.
    focus: Option<Focus>,
    survey: survey::Survey,
    /// Why it stopped, if that was an exception or a question.
    fault: Option<Fault>,
    /// What a question has interrupted.
    suspended: Option<Motion>,
}

/// What the engine is watching.
#[derive(Default)]
struct Watching {
    /// Of the breakpoints. `None` if it watches nothing.
    version: Option<u64>,
    /// For each watch, the index of its breakpoint.
    owners: Vec<usize>,
}

impl Session {
    pub fn new(program: Program, launch: &Launch, interrupt: Interrupt) -> Result<Self, String> {
        let setup = Setup {
            set: launch.set.clone().into_iter().collect(),
            seed: launch.seed,
            mode: if launch.no_debug { Mode::Forwards } else { Mode::Reversible },
            ..Setup::default()
        };
        let made = Computation::new(&program.analysis, &setup, interrupt.control());
        let mut computation = made.map_err(|fault| describe(&program, &fault))?;
        if let Some(megabytes) = launch.history_limit {
            computation.set_history_limit(history_bytes(megabytes)?);
        }
        let motion = match launch.stop_on_entry && !launch.no_debug {
            true => Motion::To { step: 0, reason: "entry" },
            false => Motion::Continue(Direction::Forwards),
        };
        Ok(Self {
            program,
            computation,
            interrupt,
            plain: launch.no_debug,
            motion: Some(motion),
            stride: 1,
            watching: Watching::default(),
            here: Here::default(),
            last: 0,
            references: Default::default(),
            timeline: Default::default(),
        })
    }

    pub fn name(&self) -> String {
        self.program.machine().name.clone().unwrap_or_else(|| self.program.file_name())
    }

    fn step_number(&self) -> u64 {
        self.computation.step_number()
    }

    /// Stands before all of the coming step again.
    fn rewind_step(&mut self) {
        self.here = Here { preview: self.here.preview.take(), ..Here::default() };
    }

    /// The coming step, to be shown. If it takes too long, as much of it as there was time for.
    fn preview(&mut self) -> Rc<Preview> {
        let preview =
            || self.interrupt.within(PATIENCE, |control| self.computation.preview(control)).into();
        self.here.preview.get_or_insert_with(preview).clone()
    }

    /// The coming step, to move through. It is cut short only by a pause.
    fn whole_preview(&mut self) -> Rc<Preview> {
        self.here.preview.take_if(|preview| is_unfinished(preview));
        let control = self.interrupt.control();
        self.here.preview.get_or_insert_with(|| self.computation.preview(control).into()).clone()
    }
}

fn is_unfinished(preview: &Preview) -> bool {
    preview.fault.as_ref().is_some_and(|fault| fault.code == FaultCode::Interrupted)
}

fn history_bytes(megabytes: f64) -> Result<usize, String> {
    match megabytes > 0.0 {
        true => Ok((megabytes * f64::from(1 << 20)) as usize),
        false => Err("the history's limit must be a positive number of megabytes".into()),
    }
}

/// A fault that ends or prevents a run.
fn describe(program: &Program, fault: &Fault) -> String {
    let hint = match fault.code {
        FaultCode::MissingInput | FaultCode::Unanswered => "; give one in the launch's `set`",
        _ => "",
    };
    program.describe(fault.range(), fault.code.name(), &fault.message) + hint
}
