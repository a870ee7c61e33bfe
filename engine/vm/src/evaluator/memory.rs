//! Fuel, which paces the looks at the caller's control, and the limits on memory.

use revasm_ir::limits::{self, LimitError};
use revasm_ir::value::Collector;

use super::definition::{Evaluator, FUEL};
use crate::control::Control;
use crate::fault::{Fault, Outcome};
use crate::program::Program;
use crate::table::Table;

/// What looking at a state, or leaving it backwards, may take beyond the memory limit.
const RESERVE_BYTES: usize = 128 << 20;

impl Evaluator {
    /// Starts work for a caller, who may be on another thread than the last one was.
    /// Work that does not lead `forwards` is possible also in a state that has reached a limit.
    pub fn begin_work(&mut self, forwards: bool) {
        self.heap.resume();
        self.fuel = 0;
        let reserve = || (self.state_bytes() + RESERVE_BYTES).max(limits::MEMORY_BYTES);
        self.allowance = (!forwards).then(reserve);
    }

    pub fn end_work(&mut self) {
        self.heap.settle();
        self.furthest_step = self.furthest_step.max(self.step);
    }

    /// Makes the present state the one that history is counted from.
    pub fn mark_start(&mut self) {
        (self.started, self.heap_at_start, self.furthest_step) =
            (true, self.heap.bytes(), self.step);
    }

    /// Puts the generated bookkeeping back to its defaults.
    pub fn forget_history(&mut self, program: &Program) {
        for symbol in self.vocabulary.symbol_ids().skip(self.machine.symbols.len()) {
            let (arity, default) =
                (self.vocabulary[symbol].params.len(), program.default_of(symbol));
            self.state.tables[symbol.index()] = Table::new(arity, default.clone());
            self.state.registers.set(symbol.raw(), default);
        }
    }

    fn tables(&self, generated: bool) -> impl Iterator<Item = &Table> {
        let functions =
            self.functions.iter().filter(move |it| self.is_generated(**it) == generated);
        functions.map(|symbol| &self.state.tables[symbol.index()])
    }

    /// Values share their parts, so if records hold any, all growth of the heap counts as history.
    fn recorded_heap(&self) -> usize {
        let holds_any = self.tables(true).any(Table::may_hold_memory);
        if holds_any { self.heap.bytes().saturating_sub(self.heap_at_start) } else { 0 }
    }

    pub fn history_bytes(&self) -> usize {
        self.tables(true).map(Table::bytes).sum::<usize>() + self.recorded_heap()
    }

    fn state_bytes(&self) -> usize {
        self.tables(false).map(Table::bytes).sum::<usize>() + self.unrecorded_heap()
    }

    fn unrecorded_heap(&self) -> usize {
        // What the step under way has made is not history yet.
        let recorded =
            self.recorded_heap().min(self.heap.settled().saturating_sub(self.heap_at_start));
        self.heap.bytes() - recorded
    }

    /// Lets a little work be done before the next look at the [`Control`].
    pub(crate) fn refuel(&mut self) {
        self.fuel = FUEL;
    }

    /// Counts work, and fails if it is time to stop.
    #[inline]
    pub fn spend(&mut self, fuel: isize, control: &Control) -> Outcome {
        self.fuel -= fuel;
        if self.fuel <= 0 { self.poll(control) } else { Ok(()) }
    }

    #[cold]
    pub(super) fn poll(&mut self, control: &Control) -> Outcome {
        (self.fuel, self.history_is_due) = (FUEL, true);
        if control.interrupts() {
            return Err(Box::new(Fault::interrupted()));
        }
        if let Some(progress) = control.progress {
            progress(self.step);
        }
        let working = self.collectors.iter().map(Collector::bytes).sum::<usize>()
            + self.calls.bytes()
            + size_of_val(&self.candidates[..])
            + self.pending.bytes();
        if self.pending.is_too_large() {
            Err(LimitError::Updates.into())
        } else if self.state_bytes() + working > self.allowance.unwrap_or(limits::MEMORY_BYTES) {
            Err(LimitError::Memory.into())
        } else if self.allowance.is_none()
            && self.tables(false).map(Table::len).sum::<usize>() > limits::LOCATIONS
        {
            Err(LimitError::Locations.into())
        } else {
            Ok(())
        }
    }
}
