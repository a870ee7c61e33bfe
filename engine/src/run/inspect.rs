//! Looking at a computation without moving it.

use std::sync::Arc;

use revasm_check::Query;
use revasm_ir::value::Value;
use revasm_ir::{LocalId, Machine, SymbolId, Term};
use revasm_vm::{Bookkeeping, Chooser, Control, Fault, Location, Preview, Program, State};

use super::computation::Computation;

impl Computation {
    /// The user's file.
    pub fn machine(&self) -> &Arc<Machine> {
        self.program.machine()
    }

    /// The file's symbols under their own ids, and after them the generated bookkeeping.
    /// A [`Query`] may be checked against it, with no locals.
    pub fn vocabulary(&self) -> &Arc<Machine> {
        self.program.vocabulary()
    }

    /// With the inputs, the constants and the functions of this run.
    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn present_state(&self) -> &State {
        self.evaluator.state()
    }

    /// The present state's number.
    pub fn step_number(&self) -> u64 {
        self.evaluator.step
    }

    /// The number of the state that it began in: 0, or a saved state's.
    pub fn first_step(&self) -> u64 {
        self.first_step
    }

    /// The highest step number reached so far.
    pub fn furthest_step(&self) -> u64 {
        self.evaluator.furthest_step()
    }

    /// Whether `init` has been fired, or a saved state has taken its place.
    pub fn has_started(&self) -> bool {
        self.evaluator.has_started()
    }

    pub fn seed(&self) -> u64 {
        self.script.seed()
    }

    pub fn history_bytes(&self) -> usize {
        self.evaluator.history_bytes()
    }

    pub fn history_limit(&self) -> usize {
        self.evaluator.history_limit
    }

    pub fn set_history_limit(&mut self, bytes: usize) {
        self.evaluator.history_limit = bytes;
    }

    /// The value of an input, or of a dynamic or ancillary symbol at `args`.
    pub fn read(&self, symbol: SymbolId, args: &[Value]) -> Value {
        self.evaluator.state().read(symbol, args)
    }

    /// The default of a dynamic or ancillary symbol.
    pub fn default_of(&self, symbol: SymbolId) -> &Value {
        self.evaluator.state().default_of(symbol)
    }

    /// How many locations [`Self::locations`] lists.
    pub fn count(&self, symbol: SymbolId) -> usize {
        self.evaluator.state().count(symbol)
    }

    /// A variable's one location, or those of a function that differ from its default, in the order
    /// of their arguments and without the first `skip`.
    pub fn locations(
        &self,
        symbol: SymbolId,
        skip: usize,
    ) -> impl Iterator<Item = (Location, Value)> {
        self.evaluator.state().locations(symbol, skip)
    }

    /// The locations of all the file's dynamic and ancillary symbols, in the order of declaration.
    pub fn state(&self) -> impl Iterator<Item = (Location, Value)> {
        let machine = self.machine();
        let stored = machine.symbol_ids().filter(|&symbol| machine[symbol].kind.is_stored());
        stored.flat_map(|symbol| self.locations(symbol, 0))
    }

    /// The value of a term in the present state. `locals` go with the query's scope, in order.
    /// Externals give their answers for the coming step.
    pub fn evaluate(
        &mut self,
        query: &Query,
        locals: &[Value],
        control: Control,
    ) -> Result<Value, Fault> {
        let locals: Vec<_> = query.scope.iter().copied().zip(locals.iter().cloned()).collect();
        self.evaluate_term(&query.term, &locals, control)
    }

    pub fn evaluate_term(
        &mut self,
        term: &Term,
        locals: &[(LocalId, Value)],
        control: Control,
    ) -> Result<Value, Fault> {
        self.evaluator.begin_work(false);
        let value =
            self.evaluator.evaluate(&mut self.program, &mut self.script, term, locals, control);
        // The term's places may be in a text of its own.
        value.map_err(|fault| Fault { labels: Vec::new(), ..*fault })
    }

    /// Evaluates the coming step, with the choices that it will make, and applies nothing.
    /// While `init` has not been fired, that is the coming step.
    pub fn preview(&mut self, control: Control) -> Preview {
        let machine = self.machine().clone();
        let entry = if self.init.is_some()
            && let Some(init) = &machine.init
        {
            self.program.compile_preview(&init.body, Bookkeeping::Skipped)
        } else {
            let compile =
                || self.program.compile_preview(self.mode.rules(&machine), self.mode.bookkeeping());
            *self.preview.get_or_insert_with(compile)
        };
        let (evaluator, mut context) = self.parts(control);
        evaluator.begin_work(false);
        evaluator.preview(&mut context, entry)
    }
}
