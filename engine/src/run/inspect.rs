//! Looking at a computation without moving it.

use std::sync::Arc;

use super::code::Code;
use super::compile::Compiler;
use super::vm::Vm;
use super::{Computation, Control, Fault, Location};
use crate::Query;
use revasm_ir::value::Value;
use revasm_ir::{LocalId, Machine, SymbolId, Term};

impl Computation {
    /// The user's file.
    pub fn machine(&self) -> &Arc<Machine> {
        &self.vm.machine
    }

    /// The file's symbols under their own ids, and after them the generated bookkeeping. Its ranges
    /// are not in the user's text. A [`Query`] may be checked against it, with no locals.
    pub fn vocabulary(&self) -> &Arc<Machine> {
        &self.vm.vocabulary
    }

    /// The present state's number.
    pub fn step_number(&self) -> u64 {
        self.vm.step
    }

    /// The number of the state that it began in: 0, or a saved state's.
    pub fn first_step(&self) -> u64 {
        self.first_step
    }

    /// The highest step number reached so far.
    pub fn furthest_step(&self) -> u64 {
        self.vm.frontier
    }

    /// Whether `init` has been fired, or a saved state has taken its place.
    pub fn has_started(&self) -> bool {
        self.vm.started
    }

    pub fn seed(&self) -> u64 {
        self.vm.seed
    }

    pub fn history_bytes(&self) -> usize {
        self.vm.history_bytes()
    }

    pub fn history_limit(&self) -> usize {
        self.vm.history_limit
    }

    pub fn set_history_limit(&mut self, bytes: usize) {
        self.vm.history_limit = bytes;
    }

    /// The value of an input, or of a dynamic or ancillary symbol at `args`.
    pub fn read(&self, symbol: SymbolId, args: &[Value]) -> Value {
        self.vm.read(symbol, args)
    }

    /// The default of a dynamic or ancillary symbol.
    pub fn default_of(&self, symbol: SymbolId) -> &Value {
        self.vm.tables[symbol.index()].default()
    }

    /// How many locations [`Self::locations`] lists.
    pub fn count(&self, symbol: SymbolId) -> usize {
        if self.is_variable(symbol) { 1 } else { self.vm.tables[symbol.index()].len() }
    }

    /// A variable's one location, or those of a function that differ from its default, in the order
    /// of their arguments and without the first `skip`.
    pub fn locations(
        &self,
        symbol: SymbolId,
        skip: usize,
    ) -> impl Iterator<Item = (Location, Value)> {
        let variable =
            (self.is_variable(symbol) && skip == 0).then(|| (Vec::new(), self.read(symbol, &[])));
        let entries = self.vm.tables[symbol.index()].entries().skip(skip);
        let entries = entries.map(|(key, value)| (key.into_args(), value.into_owned()));
        variable
            .into_iter()
            .chain(entries)
            .map(move |(args, value)| (Location { symbol, args }, value))
    }

    /// The locations of all the file's dynamic and ancillary symbols, in the order of declaration.
    pub fn state(&self) -> impl Iterator<Item = (Location, Value)> {
        let machine = self.machine();
        let stored = machine.symbol_ids().filter(|&symbol| machine[symbol].kind.is_stored());
        stored.flat_map(|symbol| self.locations(symbol, 0))
    }

    fn is_variable(&self, symbol: SymbolId) -> bool {
        self.vocabulary()[symbol].params.is_empty()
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

    pub(super) fn evaluate_term(
        &mut self,
        term: &Term,
        locals: &[(LocalId, Value)],
        control: Control,
    ) -> Result<Value, Fault> {
        let vocabulary = self.vocabulary().clone();
        self.vm.begin_work(false);
        // The term's ranges may be in a text of its own.
        evaluate(&vocabulary, &mut self.code, &mut self.vm, term, locals, control)
            .map_err(|fault| Fault { labels: Vec::new(), ..fault })
    }
}

/// Compiles a term, runs it, and forgets its code.
pub(super) fn evaluate(
    machine: &Machine,
    code: &mut Code,
    vm: &mut Vm,
    term: &Term,
    locals: &[(LocalId, Value)],
    control: Control,
) -> Result<Value, Fault> {
    let (checkpoint, registers) = (code.checkpoint(), vm.registers.len());
    let (entry, result) = Compiler::new(machine, code, vm).query(term, locals);
    let value = vm.look(code, entry, &control).map(|()| vm.registers.get(result).into_owned());
    code.truncate(checkpoint);
    vm.registers.resize(registers);
    Ok(value?)
}
