//! Terms, for their values.

use super::compiler::Compiler;
use crate::bytecode::{CompiledCall, Op, Reg, add};
use revasm_ir::value::{self, Value};
use revasm_ir::{BinaryOp, Binding, Builtin, Collection, SymbolId, SymbolKind};
use revasm_ir::{Term, TermKind, UnaryOp};

/// Operands heavier than this are not worth computing with before it is known that they are needed.
const FOLDED_WEIGHT: usize = 64;

impl Compiler<'_> {
    /// The register that holds the term's value, until the enclosing scope ends.
    pub(super) fn value(&mut self, term: &Term) -> Reg {
        let spare = self.temporary();
        let result = self.scoped(term.node(), |this| this.compute(term, spare));
        self.body.in_use -= usize::from(result != spare);
        result
    }

    pub(super) fn values(&mut self, terms: &[Term]) -> Vec<Reg> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    pub(super) fn value_into(&mut self, term: &Term, to: Reg) {
        let from = self.scoped(term.node(), |this| this.compute(term, to));
        if from != to {
            self.emit(Op::Move { to, from });
        }
    }

    /// Gives `to`, or a register that holds the value already.
    fn compute(&mut self, term: &Term, to: Reg) -> Reg {
        match term.kind() {
            TermKind::Literal(value) => return self.literal(value.clone()),
            TermKind::Members(id) => return self.literal(Value::members(*id, self.machine)),
            TermKind::Error => return self.literal(Value::Nil),
            TermKind::Local(local) => {
                let register = self.body.locals.get(local).copied();
                return register.unwrap_or_else(|| self.literal(Value::Nil));
            }
            TermKind::Apply(symbol, args) => return self.apply(*symbol, args, to),
            TermKind::Collection(kind, elements) => return self.collection(*kind, elements, to),
            TermKind::Unary(UnaryOp::Negate, operand) => {
                let (zero, operand) = (self.literal(Value::Int(0)), self.value(operand));
                return self.binary(BinaryOp::Sub, zero, operand, to);
            }
            TermKind::Binary(op, a, b) if !op.is_relational() => {
                let (a, b) = (self.value(a), self.value(b));
                return self.binary(*op, a, b, to);
            }
            TermKind::Builtin(function, args) => self.builtin(*function, args, to),
            TermKind::Enabled(rule, args) => self.enabled(*rule, args, to),
            TermKind::Pick { from, salt } => self.pick(from, *salt, to),
            TermKind::Comprehension(kind, element, binders) => {
                self.emit(Op::BeginCollection { kind: *kind });
                self.for_each(&binders.each, binders.filter.as_ref(), &mut |this| {
                    let from = this.value(element);
                    this.emit(Op::Collect { from });
                });
                self.emit(Op::EndCollection { to });
            }
            TermKind::If(arms, otherwise) => {
                let guards = arms.iter().map(|(guard, _)| Some(guard)).chain([None]);
                self.select(&guards.collect::<Vec<_>>(), &mut |this, index| {
                    this.value_into(arms.get(index).map_or(otherwise, |(_, result)| result), to);
                });
            }
            TermKind::Let(bindings, body) => {
                self.bindings(bindings);
                self.value_into(body, to);
            }
            TermKind::Unary(UnaryOp::Not, _)
            | TermKind::Binary(..)
            | TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Quantified(..) => {
                let done = self.label();
                self.load(to, Value::Bool(false));
                self.branch(term, false, done);
                self.load(to, Value::Bool(true));
                self.define(done);
            }
        }
        to
    }

    pub(super) fn load(&mut self, to: Reg, value: Value) {
        let from = self.literal(value);
        self.emit(Op::Move { to, from });
    }

    /// Each gets a copy: a `seq` may change the variable that a name was bound to.
    pub(super) fn bindings(&mut self, bindings: &[Binding]) {
        for binding in bindings {
            let register = self.temporary();
            self.value_into(&binding.value, register);
            self.bind(binding.local, register);
        }
    }

    fn apply(&mut self, symbol: SymbolId, args: &[Term], to: Reg) -> Reg {
        let args = self.values(args);
        let kind = self.machine[symbol].kind;
        let op = match (kind, &args[..]) {
            (SymbolKind::Dynamic | SymbolKind::Ancillary, []) => return symbol.raw(),
            (SymbolKind::Dynamic | SymbolKind::Ancillary, &[key]) => Op::Read { to, symbol, key },
            (SymbolKind::Dynamic | SymbolKind::Ancillary, _) => {
                let (is_pair, list) = (args.len() == 2, add(&mut self.code.lists, args.into()));
                if is_pair {
                    Op::ReadPair { to, symbol, list }
                } else {
                    Op::ReadTuple { to, symbol, list }
                }
            }
            (SymbolKind::Input | SymbolKind::Static, []) => {
                if !self.computed[symbol.index()] {
                    self.emit(Op::Force { symbol });
                }
                return symbol.raw();
            }
            _ => {
                let call = add(&mut self.code.calls, CompiledCall { routine: symbol.raw(), args });
                match kind {
                    SymbolKind::External => Op::Ask { to, symbol, call },
                    _ => Op::Call { to, call },
                }
            }
        };
        self.emit(op);
        to
    }

    fn foldable(&self, register: Reg) -> Option<Value> {
        self.constant(register).filter(|value| value.weight() <= FOLDED_WEIGHT)
    }

    pub(super) fn binary(&mut self, op: BinaryOp, a: Reg, b: Reg, to: Reg) -> Reg {
        if let (Some(left), Some(right)) = (self.foldable(a), self.foldable(b))
            && op != BinaryOp::Range
            && (op != BinaryOp::Power || matches!(right, Value::Int(-64..=64)))
            && let Ok(result) = value::binary(op, &left, &right)
        {
            return self.literal(result);
        }
        let power_of_two = match self.constant(b) {
            Some(Value::Int(n @ 1..0x1_0000_0000)) if n.count_ones() == 1 => Some(n.ilog2() as u8),
            _ => None,
        };
        self.emit(match op {
            BinaryOp::Add => Op::Add { to, a, b },
            BinaryOp::Sub => Op::Sub { to, a, b },
            BinaryOp::Mul => Op::Mul { to, a, b },
            BinaryOp::Div => {
                power_of_two.map_or(Op::Div { to, a, b }, |bits| Op::Shift { bits, to, a })
            }
            BinaryOp::Mod => {
                power_of_two.map_or(Op::Mod { to, a, b }, |bits| Op::Mask { bits, to, a })
            }
            _ => Op::Binary { op, to, a, b },
        });
        to
    }

    fn builtin(&mut self, function: Builtin, args: &[Term], to: Reg) {
        let args = self.values(args);
        let list = add(&mut self.code.lists, args.into());
        self.emit(Op::Builtin { function, to, list });
    }

    fn collection(&mut self, kind: Collection, elements: &[Term], to: Reg) -> Reg {
        let elements = self.values(elements);
        let known: Option<Vec<_>> = elements.iter().map(|&it| self.foldable(it)).collect();
        let build = if kind == Collection::Set { Value::set } else { Value::list };
        if let Some(Ok(collection)) = known.map(build) {
            return self.literal(collection);
        }
        let list = add(&mut self.code.lists, elements.into());
        self.emit(Op::Build { kind, to, list });
        to
    }
}
