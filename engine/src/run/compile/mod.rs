//! Compiles the IR to [`Code`].

mod clash;
mod condition;
mod demand;
mod loops;
mod probe;
mod rule;
mod term;
mod typing;

use revasm_ir::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Address, Code, Demand, Entry, Index, Op, Reg, Routine, add};
use super::vm::{Registers, Vm};
use probe::Probe;
use revasm_ir::value::Value;
use revasm_ir::{LocalId, Machine, Rule, RuleId, SymbolId, SymbolKind, Term, TypeSets};

/// What a block of rules is compiled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Step,
    /// Bookkeeping is left out.
    Init,
    /// Each rule that fires is noted.
    Preview,
    InitPreview,
}

impl Purpose {
    fn skips_bookkeeping(self) -> bool {
        matches!(self, Self::Init | Self::InitPreview)
    }

    fn takes_notes(self) -> bool {
        matches!(self, Self::Preview | Self::InitPreview)
    }
}

/// Stands for an address until the routine is finished.
type Label = Address;

pub(super) struct Compiler<'a> {
    machine: &'a Machine,
    code: &'a mut Code,
    registers: &'a mut Registers,
    /// For each symbol, whether it is a constant whose register holds its value.
    settled: &'a [bool],
    type_sets: &'a TypeSets,
    literals: FxHashMap<Value, Reg>,
    literal_registers: FxHashSet<Reg>,
    purpose: Purpose,
    probe: Option<Probe<'a>>,
    /// The routines of named rules, with and without their effects, and those still to compile.
    callees: FxHashMap<(RuleId, bool), Index>,
    waiting: Vec<(RuleId, bool)>,
    chooses: FxHashMap<RuleId, bool>,
    has_externals: bool,
    body: Body,
}

/// The routine that is being compiled.
#[derive(Default)]
struct Body {
    start: usize,
    first_switch: usize,
    labels: Vec<Address>,
    node: NodeId,
    locals: FxHashMap<LocalId, Reg>,
    scope: Vec<LocalId>,
    /// What random answers depend on here.
    context: Vec<Reg>,
    registers: Vec<Reg>,
    temporaries: Vec<Reg>,
    in_use: usize,
    in_bookkeeping: bool,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(machine: &'a Machine, code: &'a mut Code, vm: &'a mut Vm) -> Self {
        Self {
            machine,
            code,
            registers: &mut vm.registers,
            settled: &vm.settled,
            type_sets: &vm.type_sets,
            literals: FxHashMap::default(),
            literal_registers: FxHashSet::default(),
            purpose: Purpose::Step,
            probe: None,
            callees: FxHashMap::default(),
            waiting: Vec::new(),
            chooses: FxHashMap::default(),
            has_externals: vm.has_externals,
            body: Body::default(),
        }
    }

    /// Makes `term` the routine of `symbol`.
    pub(super) fn function(&mut self, symbol: SymbolId, term: &Term) {
        self.begin();
        let declaration = &self.machine[symbol];
        let params: Vec<_> = declaration.params.iter().map(|&param| self.declare(param)).collect();
        if declaration.kind == SymbolKind::External {
            self.body.context.clone_from(&params);
        }
        let from = self.value(term);
        self.emit(Op::Return { from });
        self.code.routines[symbol.index()] = self.end(params);
    }

    /// A lone term, and the register that holds its value afterwards.
    pub(super) fn query(mut self, term: &Term, locals: &[(LocalId, Value)]) -> (Entry, Reg) {
        self.begin();
        for (local, value) in locals {
            let register = self.literal(value.clone());
            self.bind(*local, register);
        }
        let result = self.value(term);
        (self.entry(false), result)
    }

    /// Conditions that fail unless they hold.
    pub(super) fn demands<'t>(mut self, all: impl Iterator<Item = (Demand, &'t Term)>) -> Entry {
        self.begin();
        all.for_each(|(demand, condition)| self.demand(demand, condition));
        self.entry(false)
    }

    pub(super) fn section(mut self, block: &[Rule], purpose: Purpose) -> Entry {
        self.purpose = purpose;
        self.begin();
        self.block(block, true);
        self.entry(clash::is_possible(self.machine, block))
    }

    fn entry(&mut self, may_clash: bool) -> Entry {
        self.emit(Op::Halt);
        let address = self.end(Vec::new()).address;
        let cost = 1 + (self.code.ops.len() - address as usize) as isize / 32;
        while let Some((rule, effects)) = self.waiting.pop() {
            self.named_rule(rule, effects);
        }
        Entry { address, may_clash, cost }
    }

    fn begin(&mut self) {
        let (start, first_switch) = (self.code.ops.len(), self.code.switches.len());
        self.body = Body { start, first_switch, ..Body::default() };
    }

    /// Turns labels into addresses, and short-cuts jumps to jumps.
    fn end(&mut self, params: Vec<Reg>) -> Routine {
        let Body { start, first_switch, labels, registers, .. } = std::mem::take(&mut self.body);
        let ops = &mut self.code.ops;
        // Unconditional jumps all go forwards, so a backward pass has seen each one's target.
        let mut destinations: Vec<_> = (start as Address..ops.len() as Address).collect();
        for at in (start..ops.len()).rev() {
            if let Op::Jump { target } = ops[at] {
                destinations[at - start] = destinations[labels[target as usize] as usize - start];
            }
        }
        let resolve = |label: &mut Label| {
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

    fn emit(&mut self, op: Op) {
        self.code.ops.push(op);
        self.code.nodes.push(self.body.node);
    }

    fn label(&mut self) -> Label {
        add(&mut self.body.labels, 0)
    }

    fn place(&mut self, label: Label) {
        self.body.labels[label as usize] = self.code.ops.len() as Address;
    }

    /// Runs `compile` for the text at `range`, then frees the temporaries and names that it took.
    fn scoped<T>(&mut self, node: NodeId, compile: impl FnOnce(&mut Self) -> T) -> T {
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
    fn fresh(&mut self, count: Reg) -> Reg {
        let first = self.registers.len();
        self.registers.resize(first + count);
        self.body.registers.extend(first..first + count);
        first
    }

    fn temporary(&mut self) -> Reg {
        if self.body.in_use == self.body.temporaries.len() {
            let register = self.fresh(1);
            self.body.temporaries.push(register);
        }
        self.body.in_use += 1;
        self.body.temporaries[self.body.in_use - 1]
    }

    fn bind(&mut self, local: LocalId, register: Reg) {
        self.body.locals.insert(local, register);
        self.body.scope.push(local);
    }

    fn declare(&mut self, local: LocalId) -> Reg {
        let register = self.temporary();
        self.bind(local, register);
        register
    }

    fn literal(&mut self, value: Value) -> Reg {
        *self.literals.entry(value).or_insert_with_key(|value| {
            let register = self.registers.len();
            self.registers.resize(register + 1);
            self.registers.set(register, value.clone());
            self.literal_registers.insert(register);
            register
        })
    }

    /// A register's value, if it never changes.
    fn constant(&self, register: Reg) -> Option<Value> {
        let is_fixed = self.settled.get(register as usize) == Some(&true)
            || self.literal_registers.contains(&register);
        is_fixed.then(|| self.registers.get(register).into_owned())
    }
}
