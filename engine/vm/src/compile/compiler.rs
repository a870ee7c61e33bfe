//! The compiler's state: the routine under way, its registers and its jumps.

use std::cell::OnceCell;

use revasm_ir::value::Value;
use revasm_ir::{LocalId, Machine, NodeId, Rule, RuleId, SymbolId, SymbolKind, Term, TypeSets};
use revasm_logic::Types;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clash;
use super::watched_rules::WatchedRules;
use crate::bytecode::{
    Address, Bytecode, CompiledTerm, Entry, Index, Op, Reg, Requirement, Routine, add,
};
use crate::program::Program;
use crate::registers::Registers;

/// Stands for an address until the routine is finished.
pub(super) type JumpLabel = Address;

pub(crate) struct Compiler<'a> {
    pub(super) machine: &'a Machine,
    pub(super) code: &'a mut Bytecode,
    pub(super) registers: &'a mut Registers,
    /// For each symbol, whether it is a constant whose register holds its value.
    pub(super) computed: &'a [bool],
    pub(super) type_sets: &'a TypeSets,
    pub(super) literals: FxHashMap<Value, Reg>,
    pub(super) literal_registers: FxHashSet<Reg>,
    pub(super) skips_bookkeeping: bool,
    /// Each rule that fires is recorded, for a preview.
    pub(super) records_events: bool,
    pub(super) counts_rules: bool,
    /// Set for a probe.
    pub(super) watched: Option<WatchedRules<'a>>,
    /// Worked out when an assignment first needs it.
    pub(super) types: OnceCell<Types<'a>>,
    /// The rules are those of `inverse`.
    pub(super) in_inverse: bool,
    /// The routines made from named rules, and those still to compile.
    pub(super) callees: FxHashMap<Callee, Index>,
    pub(super) waiting: Vec<Callee>,
    pub(super) chooses: FxHashMap<RuleId, bool>,
    pub(super) body: OpenRoutine,
}

/// A routine that is made from a named rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Callee {
    Body {
        rule: RuleId,
        effects: bool,
        ends_part: bool,
    },
    /// It computes `enabled`.
    Condition(RuleId),
}

/// The routine that is being compiled.
#[derive(Default)]
pub(super) struct OpenRoutine {
    pub(super) start: usize,
    pub(super) first_switch: usize,
    pub(super) labels: Vec<Address>,
    pub(super) node: NodeId,
    pub(super) locals: FxHashMap<LocalId, Reg>,
    pub(super) scope: Vec<LocalId>,
    /// What the keys of choices depend on here.
    pub(super) context: Vec<Reg>,
    pub(super) registers: Vec<Reg>,
    pub(super) temporaries: Vec<Reg>,
    pub(super) in_use: usize,
    /// It is the body of a rule that reaches itself.
    pub(super) is_recursive: bool,
    /// The present rule is in a part of a `seq` or a round, and nothing of that runs after it.
    pub(super) ends_part: bool,
}

impl<'a> Compiler<'a> {
    pub(crate) fn new(machine: &'a Machine, program: &'a mut Program) -> Self {
        Self {
            machine,
            code: &mut program.code,
            registers: &mut program.registers,
            computed: &program.computed,
            type_sets: &program.type_sets,
            literals: FxHashMap::default(),
            literal_registers: FxHashSet::default(),
            skips_bookkeeping: false,
            records_events: false,
            counts_rules: program.counts_rules,
            watched: None,
            types: OnceCell::new(),
            in_inverse: false,
            callees: FxHashMap::default(),
            waiting: Vec::new(),
            chooses: FxHashMap::default(),
            body: OpenRoutine::default(),
        }
    }

    /// Makes `term` the routine of `symbol`.
    pub(crate) fn function(&mut self, symbol: SymbolId, term: &Term) {
        self.begin();
        let declaration = &self.machine[symbol];
        let params: Vec<_> = declaration.params.iter().map(|&param| self.declare(param)).collect();
        if declaration.kind == SymbolKind::External {
            self.body.context.clone_from(&params);
        }
        let from = self.value(term);
        self.emit(Op::Return { from });
        self.code.routines[symbol.index()] = self.end(params);
        self.compile_callees();
    }

    pub(crate) fn query(mut self, term: &Term, locals: &[(LocalId, Value)]) -> CompiledTerm {
        self.begin();
        for (local, value) in locals {
            let register = self.literal(value.clone());
            self.bind(*local, register);
        }
        let result = self.value(term);
        CompiledTerm { entry: self.entry(false), result }
    }

    /// Conditions that fail unless they hold.
    pub(crate) fn requirements<'t>(
        mut self,
        all: impl IntoIterator<Item = (Requirement, &'t Term)>,
    ) -> Entry {
        self.begin();
        all.into_iter().for_each(|(requirement, condition)| self.require(requirement, condition));
        self.entry(false)
    }

    pub(crate) fn section(mut self, block: &[Rule]) -> Entry {
        self.begin();
        self.top_block(block, true);
        self.entry(clash::is_possible(self.machine, block))
    }

    pub(super) fn entry(&mut self, may_clash: bool) -> Entry {
        self.emit(Op::Halt);
        let address = self.end(Vec::new()).address;
        let cost = 1 + (self.code.ops.len() - address as usize) as isize / 32;
        self.compile_callees();
        Entry { address, may_clash, cost, fallback: None }
    }

    pub(super) fn begin(&mut self) {
        let (start, first_switch) = (self.code.ops.len(), self.code.switches.len());
        self.body = OpenRoutine { start, first_switch, ..OpenRoutine::default() };
    }

    /// Turns labels into addresses, and short-cuts jumps to jumps.
    pub(super) fn end(&mut self, params: Vec<Reg>) -> Routine {
        let OpenRoutine { start, first_switch, labels, registers, .. } =
            std::mem::take(&mut self.body);
        let ops = &mut self.code.ops;
        // Unconditional jumps all go forwards, so a backward pass has seen each one's target.
        let mut destinations: Vec<_> = (start as Address..ops.len() as Address).collect();
        for at in (start..ops.len()).rev() {
            if let Op::Jump { target } = ops[at] {
                destinations[at - start] = destinations[labels[target as usize] as usize - start];
            }
        }
        let resolve = |label: &mut JumpLabel| {
            *label = destinations[labels[*label as usize] as usize - start];
        };
        for at in start..ops.len() {
            ops[at].target_mut().map(resolve);
            if let Op::Jump { target } = ops[at]
                && let last @ (Op::Halt | Op::Return { .. }) = ops[target as usize]
            {
                ops[at] = last;
            }
        }
        for switch in &mut self.code.switches[first_switch..] {
            switch.targets.iter_mut().chain([&mut switch.otherwise]).for_each(resolve);
        }
        Routine { address: start as Address, params, registers }
    }

    pub(super) fn emit(&mut self, op: Op) {
        self.code.ops.push(op);
        self.code.nodes.push(self.body.node);
    }

    pub(super) fn label(&mut self) -> JumpLabel {
        add(&mut self.body.labels, 0)
    }

    /// Makes the label stand for the next op.
    pub(super) fn define(&mut self, label: JumpLabel) {
        self.body.labels[label as usize] = self.code.ops.len() as Address;
    }

    /// Runs `compile` for `node`, then frees the temporaries and names that it took.
    pub(super) fn scoped<T>(&mut self, node: NodeId, compile: impl FnOnce(&mut Self) -> T) -> T {
        let body = &mut self.body;
        let (in_use, scope, context) = (body.in_use, body.scope.len(), body.context.len());
        let outer = std::mem::replace(&mut body.node, node);
        let result = compile(self);
        let body = &mut self.body;
        (body.in_use, body.node) = (in_use, outer);
        body.scope.truncate(scope);
        body.context.truncate(context);
        result
    }

    /// The first of `count` consecutive registers.
    pub(super) fn fresh(&mut self, count: Reg) -> Reg {
        let first = self.registers.len();
        self.registers.resize(first + count);
        self.body.registers.extend(first..first + count);
        first
    }

    pub(super) fn temporary(&mut self) -> Reg {
        if self.body.in_use == self.body.temporaries.len() {
            let register = self.fresh(1);
            self.body.temporaries.push(register);
        }
        self.body.in_use += 1;
        self.body.temporaries[self.body.in_use - 1]
    }

    pub(super) fn bind(&mut self, local: LocalId, register: Reg) {
        self.body.locals.insert(local, register);
        self.body.scope.push(local);
    }

    pub(super) fn declare(&mut self, local: LocalId) -> Reg {
        let register = self.temporary();
        self.bind(local, register);
        register
    }

    pub(super) fn literal(&mut self, value: Value) -> Reg {
        *self.literals.entry(value).or_insert_with_key(|value| {
            let register = self.registers.len();
            self.registers.resize(register + 1);
            self.registers.set(register, value.clone());
            self.literal_registers.insert(register);
            register
        })
    }

    /// A register's value, if it never changes.
    pub(super) fn constant(&self, register: Reg) -> Option<Value> {
        let is_fixed = self.computed.get(register as usize) == Some(&true)
            || self.literal_registers.contains(&register);
        is_fixed.then(|| self.registers.get(register).into_owned())
    }
}
