//! Moving a computation forwards and back.

use revasm_ir::Rule;
use revasm_ir::limits::LimitError;
use revasm_vm::{
    Bookkeeping, Control, Entry, Fault, FaultCode, Requirement, Reversal, Stepping, StepsEnd,
    Update,
};

use super::computation::Computation;
use super::listener::Traced;
use super::mode::Mode;
use super::stop::Stop;

impl Computation {
    /// Fires `init` and checks the invariants in state 0, unless `init` has been fired already.
    /// [`Self::run`] does so by itself.
    pub fn start(&mut self, control: Control) -> Result<(), Fault> {
        let Some(init) = self.init else { return Ok(()) };
        self.telling(Traced::Init, |computation| computation.restart_after(init, control))
    }

    /// Fires a test's `exec`. Its state becomes the first, so `back` does not go past it.
    pub(super) fn exec(&mut self, block: &[Rule], control: Control) -> Result<(), Fault> {
        let entry = self.program.compile_rules(block, Bookkeeping::Skipped);
        self.telling(Traced::Exec, |computation| computation.restart_after(entry, control))
    }

    fn restart_after(&mut self, rules: Entry, control: Control) -> Result<(), Fault> {
        self.evaluator.begin_work(true);
        let outcome = self.fire_and_mark_start(rules, control);
        self.evaluator.end_work();
        outcome.map_err(|fault| self.with_all_invariants(fault, control))
    }

    fn fire_and_mark_start(&mut self, rules: Entry, control: Control) -> Result<(), Fault> {
        let (evaluator, mut context) = self.parts(control);
        evaluator.prepare(&mut context, rules)?;
        evaluator.commit_observed(context.program, true);
        evaluator.observer.hits.clear();
        evaluator.forget_history(context.program);
        self.mark_start();
        let Some(invariants) = self.active_invariants() else { return Ok(()) };
        let (evaluator, mut context) = self.parts(control);
        Ok(evaluator.dry_run(&mut context, invariants)?)
    }

    /// Whether `start` and `run` stop at a broken invariant, which they do unless told not to.
    pub fn check_invariants(&mut self, on: bool) {
        self.checks_invariants = on;
    }

    /// Checks one invariant in the present state. A run reports only the first that is false.
    pub fn check_invariant(&mut self, index: usize, control: Control) -> Result<(), Fault> {
        let condition = self.machine().invariants[index].condition.clone();
        let entry =
            self.program.compile_requirements([(Requirement::Invariant(index), &condition)]);
        let (evaluator, mut context) = self.parts(control);
        evaluator.begin_work(false);
        Ok(evaluator.dry_run(&mut context, entry)?)
    }

    fn active_invariants(&self) -> Option<Entry> {
        self.invariants.filter(|_| self.checks_invariants)
    }

    /// Takes steps until something stops it, and `max_steps` at most.
    pub fn run(&mut self, max_steps: Option<u64>, control: Control) -> Stop {
        if let Err(fault) = self.start(control) {
            return fault.into();
        }
        let stepping = Stepping {
            step: self.reversal.as_ref().map_or(self.step, |reversal| reversal.forwards),
            forwards: self.mode != Mode::Inverse,
            records_first_firing: self.reversal.is_some(),
            invariants: self.active_invariants(),
            probe: self.probe,
        };
        let wanted = max_steps.unwrap_or(u64::MAX);
        let count = if stepping.forwards { wanted } else { wanted.min(self.step_number()) };
        match self.take_steps(stepping, count, control) {
            StepsEnd::Counted if count < wanted => {
                self.end_of_inverse(control).unwrap_or_else(Stop::from)
            }
            StepsEnd::State(fault) => self.with_all_invariants(*fault, control).into(),
            end => self.stop_for(end),
        }
    }

    /// Fires the generated inverse until something stops it, and `max_steps` times at most.
    pub fn back(&mut self, max_steps: Option<u64>, control: Control) -> Stop {
        let Some(Reversal { back: step, .. }) = self.reversal else {
            let message = "this run keeps no history, so it cannot step back";
            return Stop::Failed(Fault::new(FaultCode::NotRunnable, message));
        };
        let plain = Stepping {
            step,
            forwards: false,
            records_first_firing: false,
            invariants: None,
            probe: None,
        };
        let available = self.step_number() - self.first_step;
        let count = max_steps.filter(|&count| count <= available);
        let total = count.unwrap_or(available);
        let probed = total.min(self.step_number().saturating_sub(self.earliest_hit()));
        let end = match self.take_steps(Stepping { probe: self.probe, ..plain }, probed, control) {
            StepsEnd::Counted if probed < total => self.take_steps(plain, total - probed, control),
            end => end,
        };
        let step = self.step_number();
        if available > 0
            && step == self.first_step
            && let Err(fault) = self.check_first_state()
        {
            return fault.into();
        }
        match end {
            StepsEnd::Counted if count.is_none() => Stop::AtStart,
            StepsEnd::Step(fault) if fault.code != FaultCode::Interrupted => {
                Fault::internal(format!("the generated inverse fails in state {step}: {fault}"))
                    .into()
            }
            StepsEnd::Terminal => {
                Fault::internal(format!("the generated inverse does not undo step {step}")).into()
            }
            end => self.stop_for(end),
        }
    }

    /// Fails unless stepping back has given the state that the computation began in.
    fn check_first_state(&self) -> Result<(), Fault> {
        let found = self.evaluator.state().fingerprint();
        let Some(symbol) = found.difference(&self.first_state) else { return Ok(()) };
        let (step, name) = (self.first_step, &self.vocabulary()[symbol].name);
        Err(Fault::internal(format!(
            "after stepping back to state {step}, `{name}` is not as it was"
        )))
    }

    /// Runs `movement`, and gives also the updates that it made to the file's own symbols.
    /// They are kept in memory, so it should take few steps.
    pub fn traced<T>(&mut self, movement: impl FnOnce(&mut Self) -> T) -> (T, Vec<Update>) {
        self.evaluator.observer.log = Some(Vec::new());
        let result = movement(self);
        (result, self.evaluator.observer.log.take().unwrap_or_default())
    }

    /// The file's inverse has reached state 0, which must be terminal for it.
    fn end_of_inverse(&mut self, control: Control) -> Result<Stop, Fault> {
        let inverse = self.step;
        let (evaluator, mut context) = self.parts(control);
        evaluator.prepare(&mut context, inverse)?;
        let first = evaluator.net_updates(context.program).next();
        evaluator.discard();
        first.map_or(Ok(Stop::Terminal), |update| Err(evaluator.passes_state_zero(&update)))
    }

    fn stop_for(&mut self, end: StepsEnd) -> Stop {
        match end {
            StepsEnd::Counted => Stop::Limit,
            StepsEnd::Terminal => Stop::Terminal,
            StepsEnd::Watch => Stop::Watch(std::mem::take(&mut self.evaluator.observer.hits)),
            StepsEnd::HistoryFull => {
                Stop::HistoryFull(LimitError::History(self.history_limit()).into())
            }
            StepsEnd::Step(fault) | StepsEnd::State(fault) => (*fault).into(),
        }
    }
}
