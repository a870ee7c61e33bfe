//! The loop that takes steps.

use super::{Outcome, Vm};
use crate::run::code::{Code, Entry};
use crate::run::{Control, Fault, FaultCode};

/// What to run for each step.
#[derive(Clone, Copy)]
pub(in crate::run) struct Plan {
    pub step: Entry,
    pub forwards: bool,
    /// Whether to keep [`Vm::first_fired`] up to date.
    pub dates_sites: bool,
    pub invariants: Option<Entry>,
    pub probe: Option<Entry>,
}

pub(in crate::run) enum Halt {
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

impl Vm {
    pub(in crate::run) fn take_steps(
        &mut self,
        code: &Code,
        plan: Plan,
        count: u64,
        control: &Control,
    ) -> Halt {
        if std::mem::take(&mut self.observer.probe_is_due)
            && plan.forwards
            && count > 0
            && let Some(halt) = self.inspect(code, Plan { invariants: None, ..plan }, control)
        {
            return halt;
        }
        let observed = !self.observer.is_idle();
        let inspected = observed || plan.invariants.is_some() || plan.probe.is_some();
        for _ in 0..count {
            self.fuel -= plan.step.cost;
            if (self.fuel <= 0 || self.history_is_due)
                && let Some(halt) = self.poll_between_steps(plan, control)
            {
                return halt;
            }
            if let Err(fault) = self.collect(code, plan.step, control) {
                return Halt::Step(fault);
            }
            if !self.has_updates() {
                return Halt::Terminal;
            }
            if plan.dates_sites {
                self.date_sites();
            }
            if observed {
                self.commit_observed(code, plan.forwards);
            } else {
                self.commit();
            }
            self.step = self.step.saturating_add_signed(if plan.forwards { 1 } else { -1 });
            if inspected && let Some(halt) = self.inspect(code, plan, control) {
                return halt;
            }
        }
        Halt::Counted
    }

    #[inline(always)]
    fn date_sites(&mut self) {
        for update in &self.pending.updates {
            let first = &mut self.first_fired[update.site as usize];
            if self.step < *first {
                *first = self.step;
            }
        }
    }

    #[cold]
    fn poll_between_steps(&mut self, plan: Plan, control: &Control) -> Option<Halt> {
        self.end_work();
        // Steps taken before have their room already.
        if plan.forwards && self.step >= self.frontier && self.history_bytes() > self.history_limit
        {
            return Some(Halt::HistoryFull);
        }
        let outcome = self.poll(control);
        self.history_is_due = false;
        outcome.err().map(Halt::State)
    }

    /// Looks at the state that a step has led to.
    #[inline(never)]
    fn inspect(&mut self, code: &Code, plan: Plan, control: &Control) -> Option<Halt> {
        if let Some(invariants) = plan.invariants
            && let Err(fault) = self.look(code, invariants, control)
        {
            return Some(Halt::State(fault));
        }
        let interruption = plan.probe.and_then(|probe| self.probe(code, probe, control));
        (!self.observer.hits.is_empty()).then_some(Halt::Watch).or(interruption.map(Halt::State))
    }

    /// Gives only an interruption. Any other fault is the coming step's, to report if it is taken.
    #[inline]
    pub(in crate::run) fn probe(
        &mut self,
        code: &Code,
        probe: Entry,
        control: &Control,
    ) -> Option<Box<Fault>> {
        let earlier_hits = self.observer.hits.len();
        let fault = self.look(code, probe, control).err();
        self.observer.probe_is_due = fault.is_some() && self.observer.hits.len() == earlier_hits;
        fault.filter(|fault| fault.code == FaultCode::Interrupted)
    }

    /// Runs code, and applies none of its updates.
    #[inline]
    pub(in crate::run) fn look(&mut self, code: &Code, entry: Entry, control: &Control) -> Outcome {
        self.fuel -= entry.cost;
        self.prepare(code, entry, control)?;
        self.discard();
        Ok(())
    }
}
