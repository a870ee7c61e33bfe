//! Confirms a run in an ordinary computation, which shares nothing with the search but the
//! evaluator, and writes it as a test.

use revasm_engine::run::{Computation, Setup, Stop};
use revasm_engine::{
    Analysis, Ending, RecordedRun, state_checks, unused_test_name, write_decided_test,
};
use revasm_vm::{Control, Fault, FaultCode};

use crate::model::Model;
use crate::packing::Packer;
use crate::report::{Counterexample, Run};
use crate::stepper::Culprit;
use crate::text::loop_sentence;
use crate::trace::Trace;

pub(crate) struct Replay<'a> {
    pub analysis: &'a Analysis,
    pub model: &'a Model,
    pub control: Control<'a>,
}

impl Replay<'_> {
    /// A run with no fault, that must end in the packed state `last`.
    pub(crate) fn confirm_run(
        &self,
        trace: Trace,
        last: &[u8],
        loops_to: Option<u64>,
        name: &str,
    ) -> Result<Run, Fault> {
        let computation = self.reach(&trace.run, last)?;
        let mut closing = state_checks(&computation);
        closing
            .extend(loops_to.map(|start| format!("// {}.", loop_sentence(start, trace.run.steps))));
        Ok(Run { loops_to, ..self.written(trace, name, Ending::MoreSteps, closing) })
    }

    /// A run to the packed state `last`, in which `culprit` has the fault `found`. There is no such
    /// state if `init` fails.
    pub(crate) fn confirm_fault(
        &self,
        trace: Trace,
        last: Option<&[u8]>,
        culprit: Culprit,
        found: Fault,
    ) -> Result<Counterexample, Fault> {
        const NAME: &str = "counterexample";
        let (steps, control) = (trace.run.steps, self.control);
        if let (Culprit::Deadlock | Culprit::Condition, Some(last)) = (culprit, last) {
            let computation = self.reach(&trace.run, last)?;
            let run = self.written(trace, NAME, Ending::MoreSteps, state_checks(&computation));
            return Ok(Counterexample { fault: found, run });
        }
        let (stop, reached) = match self.prepare(&trace.run) {
            Ok(mut computation) => {
                let count = Some(steps + u64::from(culprit == Culprit::Step && last.is_some()));
                let stop = match self.model.options.verifies_inverse {
                    true => computation.verify(count, control).stop,
                    false => computation.run(count, control),
                };
                (stop, computation.step_number())
            }
            // The body of an external picked an answer outside its type, and a `set` fails alike.
            Err(fault) => (fault.into(), steps),
        };
        let fault = match stop {
            Stop::Interrupted => return Err(Fault::interrupted()),
            Stop::Failed(fault) if fault.code == found.code && reached == steps => fault,
            _ if trace.fails_after_pick => {
                let run =
                    Run { test: None, ..self.written(trace, NAME, Ending::MoreSteps, Vec::new()) };
                return Ok(Counterexample { fault: found, run });
            }
            // Only bookkeeping, which the search left out, can fail sooner in the same step.
            Stop::Failed(fault)
                if reached == steps
                    && culprit == Culprit::Step
                    && self.model.machine().has_bookkeeping() =>
            {
                fault
            }
            _ => {
                return Err(Fault::internal(format!(
                    "a run does not repeat the fault that the search found ({found})"
                )));
            }
        };
        let fails_in_step = culprit == Culprit::Step && last.is_some();
        let ending = if fails_in_step { Ending::FailingStep } else { Ending::MoreSteps };
        Ok(Counterexample { fault, run: self.written(trace, NAME, ending, Vec::new()) })
    }

    fn prepare(&self, run: &RecordedRun) -> Result<Computation, Fault> {
        let setup = Setup { set: self.model.options.set.clone(), ..Setup::default() };
        let mut computation = Computation::new(self.analysis, &setup, self.control)?;
        run.give_picks(&mut computation);
        for answer in &run.answers {
            computation.repeat_answer(answer, self.model.machine(), self.control)?;
        }
        Ok(computation)
    }

    fn reach(&self, run: &RecordedRun, last: &[u8]) -> Result<Computation, Fault> {
        let mut computation = self.prepare(run)?;
        let stop = computation.run(Some(run.steps), self.control);
        let packer = Packer::new(&self.model.layout, computation.present_state());
        // A picture offers the way to a state that breaks an invariant, too.
        let has_arrived =
            stop == Stop::Limit || stop.fault().is_some_and(|it| it.code == FaultCode::Invariant);
        match stop {
            Stop::Interrupted => Err(Fault::interrupted()),
            _ if has_arrived && packer.is_ok_and(|it| it.loaded() == last) => Ok(computation),
            _ => Err(Fault::internal("a run does not reach the state that the search found")),
        }
    }

    fn written(&self, trace: Trace, name: &str, ending: Ending, closing: Vec<String>) -> Run {
        let machine = self.model.machine();
        let test = write_decided_test(
            machine,
            &unused_test_name(machine, name),
            &trace.run,
            ending,
            closing,
        );
        Run {
            steps: trace.run.steps,
            rows: trace.rows,
            loops_to: None,
            recorded: trace.run,
            test: Some(test),
        }
    }
}
