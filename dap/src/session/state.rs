//! What a session holds.

use std::rc::Rc;
use std::time::Duration;

use revasm_engine::ir::LocalId;
use revasm_engine::run::{Computation, Event, Fault, FaultCode, Preview};
use revasm_engine::value::Value;

use super::references::References;
use super::samples::Samples;
use crate::error::{Error, Result};
use crate::program::LoadedFile;
use crate::protocol::Interrupt;

/// How long a stopped debugger works on one term, or on the coming step, just to show it.
pub(super) const DISPLAY_TIMEOUT: Duration = Duration::from_secs(3);

pub(super) type Locals = Vec<(LocalId, Value)>;

pub(crate) struct Session {
    pub program: LoadedFile,
    pub(super) computation: Computation,
    pub(super) interrupt: Interrupt,
    /// Launched with `noDebug`: it keeps no history, and ends where it would stop.
    pub(super) no_debug: bool,
    pub(super) test_end: Option<TestEnd>,
    /// How many of the computation's answers the launch gave. The user gave the rest.
    pub(super) launch_answers: usize,
    /// `None` while it is stopped.
    pub(super) motion: Option<Motion>,
    /// How many steps to take before looking for requests again.
    pub(super) batch_size: u64,
    pub(super) watches: ActiveWatches,
    pub(super) here: AtThisStep,
    /// The furthest step reached since an answer last changed the future.
    pub(super) furthest_step: u64,
    pub(super) references: References,
    pub(super) timeline: Samples,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forwards,
    Back,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Motion {
    /// Until a breakpoint or an end of the run.
    Continue(Direction),
    /// Past any breakpoints. `reason` is that of the `stopped` event.
    To { step: u64, reason: &'static str },
    /// To the next assignment that fires.
    In,
}

/// Where and how the test that is being debugged ends.
pub(super) struct TestEnd {
    pub step: u64,
    /// `None` if it passes.
    pub failure: Option<Fault>,
}

/// What is forgotten when the machine leaves the present state.
#[derive(Default)]
pub(super) struct AtThisStep {
    pub preview: Option<Rc<Preview>>,
    /// `None` is before all of the coming step.
    pub position: Option<StepPosition>,
    pub rule_hits: RuleHits,
    /// Why it stopped, if that was an exception or a question.
    pub fault: Option<Fault>,
    /// The motion to resume once a question is answered.
    pub suspended: Option<Motion>,
    /// The test ends in this state, and the user has been shown how.
    pub test_end_shown: bool,
}

/// A place within the coming step. Nothing of a step is applied until all of it is, so this only
/// points into the preview.
#[derive(Clone)]
pub(super) struct StepPosition {
    /// How many of the preview's events have been reached, this one included.
    pub passed: usize,
    pub event: Event,
}

impl StepPosition {
    pub fn on(index: usize, event: &Event) -> Self {
        Self { passed: index + 1, event: event.clone() }
    }
}

/// The line and function breakpoints that the coming step has been found to hit.
#[derive(Default)]
pub(super) struct RuleHits {
    /// The version of the breakpoints, and the direction, for which all hits have been found.
    pub complete_for: Option<(u64, Direction)>,
    /// The ids of the breakpoints that have been hit. Each is hit once in a step.
    pub counted: Vec<u64>,
    /// In the order of firing.
    pub stops: Vec<RuleStop>,
}

#[derive(Clone)]
pub(super) struct RuleStop {
    pub id: u64,
    pub reason: &'static str,
    pub position: StepPosition,
}

/// Which breakpoints the engine has been given as watches.
#[derive(Default)]
pub(super) struct ActiveWatches {
    /// The version of the breakpoints. `None` if it has no watches.
    pub version: Option<u64>,
    /// For each watch, the index of its breakpoint.
    pub owners: Vec<usize>,
}

impl Session {
    pub fn name(&self) -> String {
        self.program.machine().name.clone().unwrap_or_else(|| self.program.file_name())
    }

    pub fn is_moving(&self) -> bool {
        self.motion.is_some()
    }

    pub(super) fn step_number(&self) -> u64 {
        self.computation.step_number()
    }

    /// How many events of the coming step the user has stepped past.
    pub(super) fn events_passed(&self) -> usize {
        self.here.position.as_ref().map_or(0, |position| position.passed)
    }

    pub(super) fn check_debugging(&self) -> Result<()> {
        if self.no_debug { Err(Error::NoDebug) } else { Ok(()) }
    }

    /// Goes back to before the first rule of the coming step.
    pub(super) fn rewind_step(&mut self) {
        self.here = AtThisStep { preview: self.here.preview.take(), ..AtThisStep::default() };
    }

    /// The coming step, to be shown. If it takes too long, as much of it as there was time for.
    pub(super) fn preview(&mut self) -> Rc<Preview> {
        let preview = || {
            self.interrupt
                .within(DISPLAY_TIMEOUT, |control| self.computation.preview(control))
                .into()
        };
        self.here.preview.get_or_insert_with(preview).clone()
    }

    /// The coming step, to move through. It is cut short only by a pause.
    pub(super) fn whole_preview(&mut self) -> Rc<Preview> {
        self.here.preview.take_if(|preview| is_unfinished(preview));
        let control = self.interrupt.control();
        self.here.preview.get_or_insert_with(|| self.computation.preview(control).into()).clone()
    }
}

pub(super) fn is_unfinished(preview: &Preview) -> bool {
    preview.fault.as_ref().is_some_and(|fault| fault.code == FaultCode::Interrupted)
}
