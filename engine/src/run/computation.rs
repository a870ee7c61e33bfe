//! A run of a machine, and moving along it.

use std::ops::Range;

use super::code::{Code, Entry};
use super::vm::{Halt, Plan, Vm};
use super::{Control, Fault, FaultCode, Hit, Mode, Update};
use revasm_ir::limits::LimitError;

/// A state and the means to leave it. Whatever stops it, it is in a whole state and can go on.
pub struct Computation {
    pub(super) code: Code,
    pub(super) vm: Vm,
    pub(super) mode: Mode,
    pub(super) first_step: u64,
    /// Until it has been fired.
    pub(super) init: Option<Entry>,
    /// The step as the user wrote it.
    pub(super) step: Entry,
    pub(super) reversal: Option<Reversal>,
    pub(super) invariants: Option<Entry>,
    pub(super) checks_invariants: bool,
    pub(super) probe: Option<Entry>,
    /// Sites one of which fires whenever the probe has a hit, if there are such.
    pub(super) witnesses: Option<Vec<usize>>,
    pub(super) preview: Option<Entry>,
}

/// The step with generated bookkeeping, and the generated inverse.
pub(super) struct Reversal {
    pub forwards: Entry,
    pub back: Entry,
    /// The assignments of both.
    pub sites: Range<usize>,
}

/// Why steps are no longer being taken.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Stop {
    /// As many were taken as asked for.
    Limit,
    Terminal,
    /// Going back has reached the state that the computation began in.
    AtStart,
    Interrupted,
    Watch(Vec<Hit>),
    /// Raising the history's limit lets it go on.
    HistoryFull(Fault),
    /// The coming step fails or needs an answer; or, for `invariant`, the state reached is at fault.
    Failed(Fault),
}

impl Stop {
    pub fn fault(&self) -> Option<&Fault> {
        match self {
            Self::HistoryFull(fault) | Self::Failed(fault) => Some(fault),
            _ => None,
        }
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        if fault.code == FaultCode::Interrupted { Self::Interrupted } else { Self::Failed(fault) }
    }
}

impl Computation {
    /// Fires `init` and checks the invariants in state 0, unless `init` has been fired already.
    /// [`Self::run`] does so by itself.
    pub fn start(&mut self, control: Control) -> Result<(), Fault> {
        let Some(init) = self.init else { return Ok(()) };
        self.vm.begin_work(true);
        let outcome = self.vm.prepare(&self.code, init, &control).and_then(|()| {
            self.vm.commit_observed(&self.code, true);
            self.vm.observer.hits.clear();
            self.vm.mark_start();
            self.init = None;
            self.active_invariants()
                .map_or(Ok(()), |entry| self.vm.look(&self.code, entry, &control))
        });
        self.vm.end_work();
        Ok(outcome?)
    }

    /// Whether `start` and `run` stop at a broken invariant, which they do unless told not to.
    pub fn check_invariants(&mut self, on: bool) {
        self.checks_invariants = on;
    }

    fn active_invariants(&self) -> Option<Entry> {
        self.invariants.filter(|_| self.checks_invariants)
    }

    /// Takes steps until something stops it, and `max_steps` at most.
    pub fn run(&mut self, max_steps: Option<u64>, control: Control) -> Stop {
        if let Err(fault) = self.start(control) {
            return fault.into();
        }
        let plan = Plan {
            step: self.reversal.as_ref().map_or(self.step, |reversal| reversal.forwards),
            forwards: self.mode != Mode::Inverse,
            dates_sites: self.reversal.is_some(),
            invariants: self.active_invariants(),
            probe: self.probe,
        };
        let wanted = max_steps.unwrap_or(u64::MAX);
        let count = if self.mode == Mode::Inverse { wanted.min(self.vm.step) } else { wanted };
        match self.follow(plan, count, control) {
            Halt::Counted if count < wanted => {
                self.end_of_inverse(control).unwrap_or_else(Stop::from)
            }
            Halt::Step(fault) if self.reversal.is_some() => {
                self.in_users_terms(*fault, control).into()
            }
            halt => self.stop_for(halt),
        }
    }

    /// Fires the generated inverse until something stops it, and `max_steps` times at most.
    pub fn back(&mut self, max_steps: Option<u64>, control: Control) -> Stop {
        let Some(Reversal { back: step, .. }) = self.reversal else {
            let message = "this run keeps no history, so it cannot step back";
            return Stop::Failed(Fault::new(FaultCode::NotRunnable, message));
        };
        let plan =
            Plan { step, forwards: false, dates_sites: false, invariants: None, probe: None };
        let available = self.vm.step - self.first_step;
        let count = max_steps.filter(|&count| count <= available);
        let total = count.unwrap_or(available);
        let probed = total.min(self.vm.step.saturating_sub(self.earliest_hit()));
        let halt = match self.follow(Plan { probe: self.probe, ..plan }, probed, control) {
            Halt::Counted if probed < total => self.follow(plan, total - probed, control),
            halt => halt,
        };
        match halt {
            Halt::Counted if count.is_none() => Stop::AtStart,
            Halt::Step(fault) => Fault { labels: Vec::new(), ..*fault }.into(),
            Halt::Terminal => {
                let message = format!("the generated inverse does not undo step {}", self.vm.step);
                Stop::Failed(Fault::new(FaultCode::WrongInverse, message))
            }
            halt => self.stop_for(halt),
        }
    }

    /// Runs `movement`, and gives also the updates that it made to the file's own symbols.
    /// They are kept in memory, so it should take few steps.
    pub fn traced<T>(&mut self, movement: impl FnOnce(&mut Self) -> T) -> (T, Vec<Update>) {
        self.vm.observer.log = Some(Vec::new());
        let result = movement(self);
        (result, self.vm.observer.log.take().unwrap_or_default())
    }

    fn follow(&mut self, plan: Plan, count: u64, control: Control) -> Halt {
        self.vm.begin_work(plan.forwards);
        self.vm.observer.hits.clear();
        let halt = self.vm.take_steps(&self.code, plan, count, &control);
        self.vm.end_work();
        self.vm.frontier = self.vm.frontier.max(self.vm.step);
        halt
    }

    /// The file's inverse has reached state 0, which must be terminal for it.
    fn end_of_inverse(&mut self, control: Control) -> Result<Stop, Fault> {
        self.vm.prepare(&self.code, self.step, &control)?;
        let first = self.vm.net_updates(&self.code).next();
        self.vm.discard();
        first.map_or(Ok(Stop::Terminal), |update| Err(self.vm.passes_state_zero(&update)))
    }

    fn stop_for(&mut self, halt: Halt) -> Stop {
        match halt {
            Halt::Counted => Stop::Limit,
            Halt::Terminal => Stop::Terminal,
            Halt::Watch => Stop::Watch(std::mem::take(&mut self.vm.observer.hits)),
            Halt::HistoryFull => {
                Stop::HistoryFull(LimitError::History(self.vm.history_limit).into())
            }
            Halt::Step(fault) | Halt::State(fault) => (*fault).into(),
        }
    }

    /// The step with bookkeeping fails when the user's does, and the user's can say where.
    fn in_users_terms(&mut self, fault: Fault, control: Control) -> Fault {
        if fault.code == FaultCode::Interrupted {
            return fault;
        }
        let own = self.vm.look(&self.code, self.step, &control);
        self.vm.end_work();
        own.err().map_or(Fault { labels: Vec::new(), ..fault }, Fault::from)
    }
}
