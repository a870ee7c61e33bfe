//! Debugging a `test` block.
//!
//! The engine carries out the test, which leaves its answers in the computation, and goes back to
//! state 0. From there it is an ordinary run, with one more stop: the step at which the test ended.

use revasm_engine::run::{Computation, Control, FaultCode, Mode, Stop, Tester};

use super::state::{Direction, Motion, Session, TestEnd};
use super::stops::count_steps;
use crate::error::{Error, Result};
use crate::program::LoadedFile;
use crate::protocol::Events;

/// Of several tests of this name, takes the first that fails.
pub(super) fn run_test(
    program: &LoadedFile,
    name: &str,
    mode: Mode,
    seed: u64,
    history_limit: Option<usize>,
    control: Control,
) -> Result<(Computation, TestEnd)> {
    let mut tester = Tester::new(&program.analysis);
    tester.seed = seed;
    let mut latest = None;
    for test in program.machine().tests.iter().filter(|test| test.name == name) {
        let mut computation =
            tester.set_up(test, mode, control).map_err(|fault| program.error_for(&fault))?;
        if let Some(bytes) = history_limit {
            computation.set_history_limit(bytes);
        }
        let result = tester.run_in(&mut computation, test, control);
        let failed = result.fault.is_some();
        latest = Some((computation, result));
        if failed {
            break;
        }
    }
    let (mut computation, result) = latest.ok_or_else(|| Error::NoSuchTest(name.into()))?;
    let mut failure = result.fault;
    if let Some(fault) = failure.take_if(|fault| fault.code == FaultCode::Interrupted) {
        return Err(fault.into());
    }
    if let (Some(fault), Some(expectation)) = (&mut failure, result.expectation) {
        fault.message = format!("{expectation}: {fault}");
    }
    if mode == Mode::Reversible {
        let stop = computation.back(None, control);
        if stop != Stop::AtStart {
            return Err(Error::UnreachableStep { step: 0, fault: stop.fault().cloned() });
        }
    }
    Ok((computation, TestEnd { step: result.steps, failure }))
}

impl Session {
    /// How many steps Continue may take before it must show how the test ends.
    pub(super) fn steps_to_test_end(&self) -> Option<u64> {
        let end = self.test_end.as_ref().filter(|_| !self.here.test_end_shown)?;
        end.step.checked_sub(self.step_number())
    }

    pub(super) fn stop_at_test_end(&mut self, events: &mut Events) {
        self.rewind_step();
        match self.test_end.as_ref().and_then(|end| end.failure.clone()) {
            Some(fault) => self.stop_on_fault(fault, Motion::Continue(Direction::Forwards), events),
            None => {
                let description =
                    format!("The test passed after {}", count_steps(self.step_number()));
                events.print("console", &description);
                self.stop("test", &description, &[], events);
                self.here.test_end_shown = true;
            }
        }
    }

    /// After a new answer for `step`, the run is no longer the test's.
    pub(super) fn forget_test_end_after(&mut self, step: u64) {
        self.test_end.take_if(|end| step <= end.step);
    }
}
