//! `seq` and `while`.

use revasm_ir::value::Value;
use revasm_ir::{Rule, Term};

use super::compiler::Compiler;
use crate::bytecode::Op;

impl Compiler<'_> {
    pub(super) fn sequence(&mut self, parts: &[Rule], effects: bool) {
        let Some(last) = parts.iter().rposition(|part| self.is_needed(part, effects)) else {
            return;
        };
        self.emit(Op::BeginSeq);
        for part in parts[..last].chunks(1) {
            self.block_at(part, true, true);
            self.emit(Op::ContinueSeq);
        }
        self.block_at(&parts[last..=last], effects, true);
        // Applying the last part pays off only where `seq`s may nest without bound.
        let stays_applied = self.body.ends_part && self.body.is_recursive;
        self.emit(if stays_applied { Op::EndLastSeq } else { Op::EndSeq });
    }

    /// A probe needs the effects too, since they decide whether there is another round.
    pub(super) fn repeat(&mut self, rule: &Rule, condition: &Term, body: &[Rule]) {
        let (round, start, done) = (self.temporary(), self.label(), self.label());
        self.load(round, Value::Int(0));
        self.body.context.push(round);
        self.emit(Op::BeginSeq);
        self.define(start);
        self.branch(condition, false, done);
        self.fires(rule.node);
        self.block_at(body, true, true);
        let counts_bookkeeping = rule.bookkeeping || self.in_inverse;
        self.emit(Op::NextRound { counts_bookkeeping, round, target: start });
        self.define(done);
        self.emit(if self.body.ends_part { Op::EndLastSeq } else { Op::EndSeq });
    }
}
