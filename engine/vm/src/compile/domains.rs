//! `extend` and `retract`. Each updates the location that tells whether an element is present.

use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, EnumId, LocalId, SymbolId, Term};

use super::compiler::Compiler;
use crate::bytecode::{CompiledAssignment, Op, Reg, add};
use crate::preview::EventShape;
use crate::word::TRUE;

impl Compiler<'_> {
    /// Leaves the names bound.
    pub(super) fn extend(&mut self, domain: EnumId, locals: &[LocalId], effects: bool) {
        for &local in locals {
            let to = self.declare(local);
            self.emit(Op::MakeElement { to, domain });
        }
        if let Some(symbol) = self.machine[domain].elements.filter(|_| effects) {
            locals
                .iter()
                .for_each(|local| self.set_presence(symbol, self.body.locals[local], true));
        }
    }

    pub(super) fn retract(&mut self, element: &Term) {
        let (machine, element, found) = (self.machine, self.value(element), self.temporary());
        for (id, domain) in machine.enums.iter_enumerated() {
            let Some(symbol) = domain.elements else { continue };
            let (named, next) = (self.literal(Value::members(id, machine)), self.label());
            for (set, when) in [(symbol.raw(), false), (named, true)] {
                let a = self.binary(BinaryOp::In, element, set, found);
                self.emit(Op::JumpIs { when, a, word: TRUE as i32, target: next });
            }
            self.set_presence(symbol, element, false);
            self.define(next);
        }
    }

    fn set_presence(&mut self, symbol: SymbolId, key: Reg, present: bool) {
        let (value, node) = (self.literal(Value::Bool(present)), self.body.node);
        let assignment = CompiledAssignment { symbol, args: vec![key], value, node };
        let assignment = add(&mut self.code.assignments, assignment);
        self.emit(Op::Set { key, value, assignment });
        self.event(node, EventShape::Assign);
    }
}
