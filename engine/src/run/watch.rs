//! Breakpoints. They work in both directions.

use revasm_syntax::TextRange;

use super::compile::Compiler;
use super::setup::fired_block;
use super::{Computation, Control, Location};
use crate::ir::{SymbolId, Term};
use crate::value::Value;

#[derive(Debug, Clone)]
pub enum Watch {
    /// Stops on arriving in a state from which a rule fires. `range` is a rule's, or that of an
    /// arm's keyword. The condition, a [`crate::Query`]'s term, may use the names bound there:
    /// for a `let`, `forall` or `choose`, also its own.
    Rule { range: TextRange, condition: Option<Term> },
    /// Stops on crossing a step that changes a location, or with no `args` any of a function's.
    Data { symbol: SymbolId, args: Option<Vec<Value>> },
    /// Stops on arriving in a state in which the term is true.
    Condition(Term),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hit {
    /// An index into the watches that were set.
    pub watch: usize,
    /// For [`Watch::Data`]: the first location that changed.
    pub change: Option<Change>,
}

/// `before` is the value in the state with the lower step number, whichever way the run went.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub location: Location,
    pub before: Value,
    pub after: Value,
}

impl Computation {
    /// Replaces the watches. They hold for every later `run` and `back`.
    pub fn set_watches(&mut self, watches: &[Watch]) {
        let machine = self.machine().clone();
        let block = fired_block(&machine, self.mode);
        self.probe = Compiler::new(&machine, &mut self.code, &mut self.vm).probe(block, watches);
        self.vm.observer.watch(watches);
    }

    /// The rules and conditions that would have stopped a run on arriving in the present state.
    pub fn watches_here(&mut self, control: Control) -> Vec<Hit> {
        self.vm.observer.hits.clear();
        if let Some(probe) = self.probe.filter(|_| self.has_started()) {
            self.vm.begin_work(false);
            self.vm.probe(&self.code, probe, &control);
        }
        std::mem::take(&mut self.vm.observer.hits)
    }
}
