//! Tells a listener what a test does, as it happens.

use revasm_vm::{Control, Stepping, StepsEnd, Update};

use super::computation::Computation;
use super::listener::Traced;

impl Computation {
    pub(super) fn tell(&mut self, event: Traced, updates: &[Update]) {
        if let Some(listener) = &mut self.listener {
            listener(self.program.machine(), event, updates);
        }
    }

    /// Does `work`, and tells the listener of its updates, if it makes any.
    pub(super) fn telling<T>(&mut self, event: Traced, work: impl FnOnce(&mut Self) -> T) -> T {
        if self.listener.is_none() {
            return work(self);
        }
        let before = self.evaluator.step;
        let (result, updates) = self.traced(work);
        if !updates.is_empty() || self.evaluator.step != before {
            self.tell(event, &updates);
        }
        result
    }

    pub(super) fn take_steps(
        &mut self,
        stepping: Stepping,
        count: u64,
        control: Control,
    ) -> StepsEnd {
        let take = |computation: &mut Self, count| {
            let (evaluator, mut context) = computation.parts(control);
            evaluator.take_steps(&mut context, stepping, count)
        };
        if self.listener.is_none() {
            return take(self, count);
        }
        for _ in 0..count {
            let now = self.evaluator.step;
            let event = if stepping.forwards { Traced::Step(now + 1) } else { Traced::Undo(now) };
            match self.telling(event, |computation| take(computation, 1)) {
                StepsEnd::Counted => {}
                end => return end,
            }
        }
        StepsEnd::Counted
    }
}
