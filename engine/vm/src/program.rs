//! A compiled machine.

use std::sync::Arc;

use revasm_ir::value::Value;
use revasm_ir::{Machine, NodeId, SymbolId, TypeSets};

use crate::bytecode::{Bytecode, Routine};
use crate::registers::Registers;

/// Running only reads it. Compiling more into it, such as a query or a probe, takes `&mut`: whoever
/// shares a program does that to a clone, which the same evaluator can go on with.
#[derive(Debug, Clone)]
pub struct Program {
    /// The user's file.
    pub(crate) machine: Arc<Machine>,
    /// The file with generated bookkeeping, whose symbols follow the file's. Else the file again.
    pub(crate) vocabulary: Arc<Machine>,
    pub(crate) type_sets: Arc<TypeSets>,
    pub(crate) code: Bytecode,
    /// What the registers hold at first: constants, the defaults of stored symbols, and literals.
    pub(crate) registers: Registers,
    /// For each symbol, whether it is a constant whose register holds its value.
    pub(crate) computed: Vec<bool>,
    /// The rules that are compiled from now on count how often they are reached.
    pub counts_rules: bool,
}

impl Program {
    pub(crate) fn empty(machine: Arc<Machine>, vocabulary: Arc<Machine>) -> Self {
        let count = vocabulary.symbols.len();
        let code = Bytecode { routines: vec![Routine::default(); count], ..Bytecode::default() };
        let mut registers = Registers::default();
        registers.resize(count as u32);
        Self {
            machine,
            vocabulary,
            type_sets: Arc::default(),
            code,
            registers,
            computed: vec![false; count],
            counts_rules: false,
        }
    }

    pub fn machine(&self) -> &Arc<Machine> {
        &self.machine
    }

    pub fn vocabulary(&self) -> &Arc<Machine> {
        &self.vocabulary
    }

    /// The values of each declared `type`.
    pub fn type_sets(&self) -> &TypeSets {
        &self.type_sets
    }

    /// The default of a dynamic or ancillary symbol.
    pub fn default_of(&self, symbol: SymbolId) -> Value {
        self.registers.get(symbol.raw()).into_owned()
    }

    /// The rule behind each compiled assignment, in the order of their numbers.
    pub fn assignment_nodes(&self) -> impl ExactSizeIterator<Item = NodeId> {
        self.code.assignments.iter().map(|assignment| assignment.node)
    }
}
