//! The loop that takes steps.

use super::definition::{Context, Evaluator};
use crate::bytecode::{Bytecode, Entry};
use crate::control::Control;
use crate::fault::{Fault, FaultCode};

/// What to run for each step.
#[derive(Clone, Copy)]
pub struct Stepping {
    pub step: Entry,
    pub forwards: bool,
    /// Whether to keep [`Evaluator::first_firing`] up to date.
    pub records_first_firing: bool,
    pub invariants: Option<Entry>,
    pub probe: Option<Entry>,
}

/// Why [`Evaluator::take_steps`] has returned.
pub enum StepsEnd {
    /// As many were taken as asked for.
    Counted,
    Terminal,
    /// The observer has the hits.
    Watch,
    HistoryFull,
    /// The step was not taken.
    Step(Box<Fault>),
    /// The fault is in the state reached.
    State(Box<Fault>),
}

impl Evaluator {
    /// Takes `count` steps, unless something ends them sooner.
    pub fn take_steps(
        &mut self,
        context: &mut Context,
        stepping: Stepping,
        count: u64,
    ) -> StepsEnd {
        let program = context.program;
        self.add_registers(program);
        if stepping.records_first_firing {
            self.first_fired.resize(program.code.assignments.len(), u64::MAX);
        }
        self.begin_work(stepping.forwards);
        self.observer.hits.clear();
        let end = self.repeat_step(&program.code, context, stepping, count);
        self.end_work();
        end
    }

    /// The earliest state that a compiled assignment has fired from, as far as it was recorded.
    pub fn first_firing(&self, assignment: usize) -> Option<u64> {
        self.first_fired.get(assignment).copied().filter(|&step| step != u64::MAX)
    }

    /// With `code` as a parameter of its own, the optimizer knows that it does not change.
    #[inline(never)]
    fn repeat_step(
        &mut self,
        code: &Bytecode,
        context: &mut Context,
        stepping: Stepping,
        count: u64,
    ) -> StepsEnd {
        if std::mem::take(&mut self.observer.probe_is_due)
            && stepping.forwards
            && count > 0
            && let Some(end) = self.inspect(context, Stepping { invariants: None, ..stepping })
        {
            return end;
        }
        let observed = !self.observer.is_idle();
        let inspected = observed || stepping.invariants.is_some() || stepping.probe.is_some();
        for _ in 0..count {
            self.fuel -= stepping.step.cost;
            if (self.fuel <= 0 || self.history_is_due)
                && let Some(end) = self.poll_between_steps(stepping, &context.control)
            {
                return end;
            }
            if let Err(fault) = self.collect(code, context, stepping.step) {
                return StepsEnd::Step(fault);
            }
            if !self.has_updates() {
                return StepsEnd::Terminal;
            }
            if stepping.records_first_firing {
                self.record_first_firing();
            }
            if observed {
                self.commit_observed(context.program, stepping.forwards);
            } else {
                self.commit();
            }
            self.step = self.step.saturating_add_signed(if stepping.forwards { 1 } else { -1 });
            if inspected && let Some(end) = self.inspect(context, stepping) {
                return end;
            }
        }
        StepsEnd::Counted
    }

    #[inline(always)]
    fn record_first_firing(&mut self) {
        for update in &self.pending.updates {
            let first = &mut self.first_fired[update.assignment as usize];
            if self.step < *first {
                *first = self.step;
            }
        }
    }

    #[cold]
    fn poll_between_steps(&mut self, stepping: Stepping, control: &Control) -> Option<StepsEnd> {
        self.heap.settle();
        // Steps taken before have their room already.
        if stepping.forwards
            && self.step >= self.furthest_step
            && self.history_bytes() > self.history_limit
        {
            return Some(StepsEnd::HistoryFull);
        }
        let outcome = self.poll(control);
        self.history_is_due = false;
        outcome.err().map(StepsEnd::State)
    }

    /// Looks at the state that a step has led to.
    #[inline(never)]
    fn inspect(&mut self, context: &mut Context, stepping: Stepping) -> Option<StepsEnd> {
        if let Some(invariants) = stepping.invariants
            && let Err(fault) = self.dry_run(context, invariants)
        {
            return Some(StepsEnd::State(fault));
        }
        let interruption = stepping.probe.and_then(|probe| self.probe(context, probe));
        (!self.observer.hits.is_empty())
            .then_some(StepsEnd::Watch)
            .or(interruption.map(StepsEnd::State))
    }

    /// Gives only an interruption. Any other fault is the coming step's, to report if it is taken.
    #[inline]
    pub fn probe(&mut self, context: &mut Context, probe: Entry) -> Option<Box<Fault>> {
        let earlier_hits = self.observer.hits.len();
        let fault = self.dry_run(context, probe).err();
        self.observer.probe_is_due = fault.is_some() && self.observer.hits.len() == earlier_hits;
        fault.filter(|fault| fault.code == FaultCode::Interrupted)
    }
}
