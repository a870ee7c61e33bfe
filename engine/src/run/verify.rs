//! Checks the file's own `inverse` against one run.

use revasm_vm::{Bookkeeping, Control, Entry, Fault, FaultCode};

use super::computation::Computation;
use super::inverse_check::{InverseCheck, Mismatch};
use super::mode::Mode;
use super::stop::Stop;

#[derive(Debug)]
pub struct Verification {
    /// How the run ended. The inverse is at fault if this is a fault with the code `WrongInverse`;
    /// `Terminal` and `Limit` mean that it undid every step.
    pub stop: Stop,
    /// The particulars, if the inverse gave a wrong state and did not just fail.
    pub mismatch: Option<Mismatch>,
}

impl Computation {
    /// Runs forwards, and after each step evaluates the file's `inverse` and compares. After an
    /// answer, call it again to go on.
    pub fn verify(&mut self, max_steps: Option<u64>, control: Control) -> Verification {
        let mut check = match self.compile_inverse() {
            Ok(inverse) => InverseCheck::new(inverse),
            Err(fault) => return Verification { stop: fault.into(), mismatch: None },
        };
        let outcome = self.verify_steps(&mut check, max_steps.unwrap_or(u64::MAX), control);
        self.evaluator.end_work();
        Verification { stop: outcome.unwrap_or_else(Stop::from), mismatch: check.mismatch }
    }

    fn compile_inverse(&mut self) -> Result<Entry, Fault> {
        let machine = self.machine().clone();
        let refusal = match (&machine.inverse, self.mode) {
            (None, _) => "the file has no `inverse` block to verify",
            (Some(inverse), Mode::Forwards) => {
                return Ok(self.program.compile_rules(&inverse.body, Bookkeeping::Undone));
            }
            _ => "only a run that goes forwards without history can be verified",
        };
        Err(Fault::new(FaultCode::NotRunnable, refusal))
    }

    fn verify_steps(
        &mut self,
        check: &mut InverseCheck,
        count: u64,
        control: Control,
    ) -> Result<Stop, Fault> {
        self.start(control)?;
        let (step, invariants) = (self.step, self.invariants);
        let (evaluator, mut context) = self.parts(control);
        evaluator.begin_work(true);
        if evaluator.step == 0 {
            check.stops_here(evaluator, &mut context)?;
        }
        for _ in 0..count {
            evaluator.spend(1, &control)?;
            evaluator.prepare(&mut context, step)?;
            if !evaluator.has_updates() {
                return Ok(Stop::Terminal);
            }
            check.commit_and_undo(evaluator, &mut context)?;
            if let Some(entry) = invariants {
                evaluator.dry_run(&mut context, entry)?;
            }
        }
        Ok(Stop::Limit)
    }
}
