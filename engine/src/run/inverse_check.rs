//! Checks the file's own `inverse` against one step. The work grows with the step's updates, not
//! with the state.

use revasm_ir::value::Value;
use revasm_ir::{Machine, NodeId};
use revasm_vm::{Context, Entry, Evaluator, Fault, FaultCode, Location, Update};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mismatch {
    /// The step that is not undone; or 0, if state 0 is not terminal for the inverse.
    pub step: u64,
    pub location: Location,
    pub wanted: Value,
    pub found: Value,
    /// The inverse's assignment that gave `found`. `None` if it left the location alone.
    pub assignment: Option<NodeId>,
}

pub struct InverseCheck {
    inverse: Entry,
    /// The last step's updates, each with the value that it replaced.
    done: Vec<Update>,
    /// The inverse's updates, in the order of their locations.
    undone: Vec<Update>,
    /// The particulars, once the inverse has given a wrong state.
    pub mismatch: Option<Mismatch>,
}

impl InverseCheck {
    pub fn new(inverse: Entry) -> Self {
        Self { inverse, done: Vec::new(), undone: Vec::new(), mismatch: None }
    }

    /// Fails unless the present state, a first one, is terminal for the inverse.
    pub fn stops_here(
        &mut self,
        evaluator: &mut Evaluator,
        context: &mut Context,
    ) -> Result<(), Fault> {
        self.evaluate_inverse(evaluator, context)?;
        let Some(update) = self.undone.first() else { return Ok(()) };
        let Update { location, value: found, node } = update.clone();
        let wanted = evaluator.state().read(location.symbol, &location.args);
        self.mismatch = Some(Mismatch { step: 0, location, wanted, found, assignment: node });
        Err(evaluator.passes_state_zero(update))
    }

    /// Commits the prepared step, and fails unless the inverse would then undo it.
    pub fn commit_and_undo(
        &mut self,
        evaluator: &mut Evaluator,
        context: &mut Context,
    ) -> Result<(), Fault> {
        self.done.clear();
        self.done.extend(evaluator.net_updates(context.program));
        for update in &mut self.done {
            update.value = evaluator.state().read(update.location.symbol, &update.location.args);
        }
        self.done.sort_unstable_by(|a, b| a.location.cmp(&b.location));
        evaluator.commit();
        evaluator.step = evaluator.step.saturating_add(1);
        self.evaluate_inverse(evaluator, context)?;
        // What the inverse writes wrongly comes first: it has an assignment to point at.
        for Update { location, .. } in self.undone.iter().chain(&self.done) {
            let (done, undone) = (find(&self.done, location), find(&self.undone, location));
            let present = || evaluator.state().read(location.symbol, &location.args);
            let [wanted, found] =
                [done, undone].map(|it| it.map_or_else(present, |it| it.value.clone()));
            if wanted != found {
                let (location, assignment) = (location.clone(), undone.and_then(|it| it.node));
                let mismatch =
                    Mismatch { step: evaluator.step, location, wanted, found, assignment };
                let forwards = done.and_then(|update| update.node);
                let fault = describe(evaluator, context.program.machine(), &mismatch, forwards);
                self.mismatch = Some(mismatch);
                return Err(fault);
            }
        }
        Ok(())
    }

    fn evaluate_inverse(
        &mut self,
        evaluator: &mut Evaluator,
        context: &mut Context,
    ) -> Result<(), Fault> {
        evaluator.prepare(context, self.inverse).map_err(|fault| match fault.code {
            FaultCode::Interrupted | FaultCode::Limit => *fault,
            _ => {
                let message = format!("the inverse fails in state {}: {fault}", evaluator.step);
                Fault { code: FaultCode::WrongInverse, message, ..*fault }
            }
        })?;
        self.undone.clear();
        self.undone.extend(evaluator.net_updates(context.program));
        evaluator.discard();
        self.undone.sort_unstable_by(|a, b| a.location.cmp(&b.location));
        Ok(())
    }
}

fn describe(
    evaluator: &Evaluator,
    machine: &Machine,
    mismatch: &Mismatch,
    forwards: Option<NodeId>,
) -> Fault {
    let keyword = machine.inverse.as_ref().map(|it| machine.focus(it.node)).unwrap_or_default();
    let (step, location) = (mismatch.step, mismatch.location.abridged(machine));
    let (wanted, found) = (evaluator.show(&mismatch.wanted), evaluator.show(&mismatch.found));
    let (place, action) = match mismatch.assignment {
        Some(node) => (machine.place(node), format!("sets `{location}` to {found}")),
        None => (keyword, format!("leaves `{location}` at {found}")),
    };
    let message = format!(
        "the inverse does not undo step {step}: it {action}, which was {wanted} before that step"
    );
    Fault::new(FaultCode::WrongInverse, message)
        .at(place, format!("{action}, where {wanted} is wanted"))
        .at(
            machine.place(forwards.unwrap_or_default()),
            format!("step {step} updates `{location}` here"),
        )
}

fn find<'a>(updates: &'a [Update], location: &Location) -> Option<&'a Update> {
    updates.binary_search_by(|update| update.location.cmp(location)).ok().map(|at| &updates[at])
}
