//! Checks the file's own `inverse` against one run.

use revasm_ir::NodeId;

use super::code::Entry;
use super::compile::{Compiler, Purpose};
use super::setup::fired_block;
use super::{Computation, Control, Fault, FaultCode, Location, Mode, Stop, Update};
use revasm_ir::value::Value;

#[derive(Debug)]
pub struct Verification {
    /// How the run ended. The inverse is at fault if this is a fault with the code `WrongInverse`;
    /// `Terminal` and `Limit` mean that it undid every step.
    pub stop: Stop,
    /// The particulars, if the inverse gave a wrong state and did not just fail.
    pub mismatch: Option<Mismatch>,
}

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

impl Computation {
    /// Runs forwards, and after each step evaluates the file's `inverse` and compares. The work
    /// grows with the step's updates, not with the state. After an answer, call it again to go on.
    pub fn verify(&mut self, max_steps: Option<u64>, control: Control) -> Verification {
        let machine = self.machine().clone();
        let mut verifier = Verifier {
            inverse: Compiler::new(&machine, &mut self.code, &mut self.vm)
                .section(fired_block(&machine, Mode::Inverse), Purpose::Step),
            keyword: machine
                .inverse
                .as_ref()
                .map(|section| machine.focus(section.node))
                .unwrap_or_default(),
            computation: self,
            control,
            done: Vec::new(),
            undone: Vec::new(),
            mismatch: None,
        };
        let outcome = verifier.run(max_steps.unwrap_or(u64::MAX));
        let Verifier { mismatch, .. } = verifier;
        self.vm.end_work();
        self.vm.frontier = self.vm.frontier.max(self.vm.step);
        Verification { stop: outcome.unwrap_or_else(Stop::from), mismatch }
    }
}

struct Verifier<'a> {
    computation: &'a mut Computation,
    control: Control<'a>,
    inverse: Entry,
    keyword: revasm_ir::Place,
    /// The last step's updates, each with the value that it replaced.
    done: Vec<Update>,
    /// The inverse's updates, in the order of their locations.
    undone: Vec<Update>,
    mismatch: Option<Mismatch>,
}

impl Verifier<'_> {
    fn run(&mut self, count: u64) -> Result<Stop, Fault> {
        let refusal = match self.computation.mode {
            _ if self.keyword.range.is_empty() => Some("the file has no `inverse` block to verify"),
            Mode::Forwards => None,
            _ => Some("only a run that goes forwards without history can be verified"),
        };
        if let Some(message) = refusal {
            return Err(Fault::new(FaultCode::NotRunnable, message));
        }
        self.computation.start(self.control)?;
        self.computation.vm.begin_work(true);
        if self.computation.step_number() == 0 {
            self.check_state_zero()?;
        }
        for _ in 0..count {
            let Computation { vm, code, step, invariants, .. } = &mut *self.computation;
            let invariants = *invariants;
            vm.spend(step.cost, &self.control)?;
            vm.prepare(code, *step, &self.control)?;
            if !vm.has_updates() {
                return Ok(Stop::Terminal);
            }
            self.done.clear();
            self.done.extend(vm.net_updates(code));
            for update in &mut self.done {
                update.value = vm.read(update.location.symbol, &update.location.args);
            }
            vm.commit();
            vm.step = vm.step.saturating_add(1);
            self.check_step()?;
            if let Some(entry) = invariants {
                self.computation.vm.look(&self.computation.code, entry, &self.control)?;
            }
        }
        Ok(Stop::Limit)
    }

    fn evaluate_inverse(&mut self) -> Result<(), Fault> {
        let Computation { vm, code, .. } = &mut *self.computation;
        vm.prepare(code, self.inverse, &self.control).map_err(|fault| match fault.code {
            FaultCode::Interrupted | FaultCode::Limit => *fault,
            _ => {
                let message = format!("the inverse fails in state {}: {}", vm.step, fault.message);
                Fault { code: FaultCode::WrongInverse, message, ..*fault }
            }
        })?;
        self.undone.clear();
        self.undone.extend(vm.net_updates(code));
        vm.discard();
        self.undone.sort_unstable_by(|a, b| a.location.cmp(&b.location));
        Ok(())
    }

    fn check_state_zero(&mut self) -> Result<(), Fault> {
        self.evaluate_inverse()?;
        let Some(update) = self.undone.first() else { return Ok(()) };
        let (vm, Update { location, value: found, node }) = (&self.computation.vm, update.clone());
        let wanted = vm.read(location.symbol, &location.args);
        self.mismatch = Some(Mismatch { step: 0, location, wanted, found, assignment: node });
        Err(vm.passes_state_zero(update))
    }

    fn check_step(&mut self) -> Result<(), Fault> {
        self.evaluate_inverse()?;
        self.done.sort_unstable_by(|a, b| a.location.cmp(&b.location));
        let vm = &self.computation.vm;
        // What the inverse writes wrongly comes first: it has an assignment to point at.
        for update in self.undone.iter().chain(&self.done) {
            let location = &update.location;
            let (done, undone) = (find(&self.done, location), find(&self.undone, location));
            let value = |update: Option<&Update>| {
                update
                    .map_or_else(|| vm.read(location.symbol, &location.args), |it| it.value.clone())
            };
            let (wanted, found) = (value(done), value(undone));
            if wanted != found {
                let (location, assignment) = (location.clone(), undone.and_then(|it| it.node));
                let mismatch = Mismatch { step: vm.step, location, wanted, found, assignment };
                let fault = self.describe(&mismatch, done.and_then(|update| update.node));
                self.mismatch = Some(mismatch);
                return Err(fault);
            }
        }
        Ok(())
    }

    fn describe(&self, mismatch: &Mismatch, forwards: Option<NodeId>) -> Fault {
        let vm = &self.computation.vm;
        let (step, location) = (mismatch.step, mismatch.location.abridged(&vm.machine));
        let (wanted, found) = (vm.show(&mismatch.wanted), vm.show(&mismatch.found));
        let (place, action) = match mismatch.assignment {
            Some(node) => (vm.machine.place(node), format!("sets `{location}` to {found}")),
            None => (self.keyword, format!("leaves `{location}` at {found}")),
        };
        let message = format!(
            "the inverse does not undo step {step}: it {action}, which was {wanted} before that step"
        );
        Fault::new(FaultCode::WrongInverse, message)
            .at(place, format!("{action}, where {wanted} is wanted"))
            .at(
                vm.machine.place(forwards.unwrap_or_default()),
                format!("step {step} updates `{location}` here"),
            )
    }
}

fn find<'a>(updates: &'a [Update], location: &Location) -> Option<&'a Update> {
    updates.binary_search_by(|update| update.location.cmp(location)).ok().map(|at| &updates[at])
}
