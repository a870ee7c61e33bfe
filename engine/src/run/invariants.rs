//! Names every invariant that is false in a state. A step stops at the first, so as to cost less.

use revasm_vm::{Control, Fault, FaultCode, Requirement};

use super::computation::Computation;

impl Computation {
    /// Gives the fault of an invariant a line and a label for each one that is false.
    pub(super) fn with_all_invariants(&mut self, first: Fault, control: Control) -> Fault {
        let machine = self.machine().clone();
        if first.code != FaultCode::Invariant || machine.invariants.len() < 2 {
            return first;
        }
        let mut all = Fault::new(FaultCode::Invariant, "");
        let mut lines = Vec::new();
        for (index, invariant) in machine.invariants.iter().enumerate() {
            let condition = (Requirement::Invariant(index), &invariant.condition);
            let entry = self.program.compile_requirements([condition]);
            let (evaluator, mut context) = self.parts(control);
            evaluator.begin_work(false);
            match evaluator.dry_run(&mut context, entry) {
                Ok(()) => {}
                Err(fault) if fault.code == FaultCode::Interrupted => break,
                Err(fault) if fault.code == FaultCode::Invariant => {
                    lines.push(fault.message);
                    all.labels.extend(fault.labels);
                }
                // An earlier invariant may have been keeping this one within the limits.
                Err(fault) => lines.push(format!("another invariant cannot be checked: {fault}")),
            }
        }
        if lines.is_empty() { first } else { Fault { message: lines.join("\n"), ..all } }
    }
}
