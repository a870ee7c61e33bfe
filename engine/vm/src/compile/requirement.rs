//! Conditions that must hold: `assert`, invariants and a test's `check`. Where one fails, the code
//! computes its parts again, so that the message can show their values.

use super::compiler::Compiler;
use crate::bytecode::{Failure, Op, Requirement, add};
use revasm_ir::{BinaryOp, Quantifier, Term, TermKind, UnaryOp};

const MAX_PARTS: usize = 8;

impl Compiler<'_> {
    pub(super) fn require(&mut self, requirement: Requirement, condition: &Term) {
        let holds = self.label();
        self.scoped(condition.node(), |this| match condition.kind() {
            TermKind::And(conjuncts) => {
                conjuncts.iter().for_each(|it| this.require(requirement, it))
            }
            TermKind::Binary(BinaryOp::Implies, premise, conclusion) => {
                this.branch(premise, false, holds);
                this.require(requirement, conclusion);
            }
            TermKind::Quantified(Quantifier::Forall, binders, body) => {
                this.for_each(binders, None, &mut |this| this.require(requirement, body));
            }
            TermKind::Literal(_)
            | TermKind::Local(_)
            | TermKind::Apply(..)
            | TermKind::Builtin(..)
            | TermKind::Pick { .. }
            | TermKind::Enabled(..)
            | TermKind::Members(_)
            | TermKind::Unary(..)
            | TermKind::Binary(..)
            | TermKind::Or(_)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..)
            | TermKind::Quantified(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => {
                this.branch(condition, true, holds);
                let mut parts = Vec::new();
                collect_parts(condition, Some(false), false, &mut parts);
                parts.retain(|part| *part != condition);
                let parts = parts.iter().map(|part| (part.node(), this.value(part))).collect();
                let locals =
                    this.body.scope.iter().map(|local| (*local, this.body.locals[local])).collect();
                let failure = Failure { requirement, condition: condition.clone(), locals, parts };
                let failure = add(&mut this.code.failures, failure);
                this.emit(Op::Fail { failure });
            }
        });
        self.define(holds);
    }
}

/// Finds the names and the compared terms that were certainly evaluated, given the term's `truth`,
/// so that evaluating them again asks nothing new and comes to an end.
fn collect_parts<'t>(term: &'t Term, truth: Option<bool>, compared: bool, out: &mut Vec<&'t Term>) {
    let is_name = matches!(term.kind(), TermKind::Apply(..) | TermKind::Local(_));
    let is_range = matches!(term.kind(), TermKind::Binary(BinaryOp::Range, ..));
    let is_shown = is_name || compared && !is_range && !is_written_out(term);
    if out.len() == MAX_PARTS {
        return;
    }
    if is_shown && !out.contains(&term) {
        out.push(term);
    }
    match term.kind() {
        TermKind::Unary(UnaryOp::Not, it) => collect_parts(it, truth.map(|it| !it), false, out),
        TermKind::And(all) | TermKind::Or(all) => {
            if truth == Some(matches!(term.kind(), TermKind::And(_))) {
                all.iter().for_each(|operand| collect_parts(operand, truth, false, out));
            } else if let Some(first) = all.first() {
                collect_parts(first, None, false, out);
            }
        }
        TermKind::Binary(BinaryOp::Implies, premise, _) => collect_parts(premise, None, false, out),
        TermKind::Binary(op, a, b) => {
            [a, b].into_iter().for_each(|it| collect_parts(it, None, op.is_relational(), out));
        }
        kind @ (TermKind::Apply(..)
        | TermKind::Builtin(..)
        | TermKind::Unary(..)
        | TermKind::Collection(..)) => kind.each_child(|it| collect_parts(it, None, false, out)),
        TermKind::Literal(_)
        | TermKind::Local(_)
        | TermKind::Pick { .. }
        | TermKind::Enabled(..)
        | TermKind::Members(_)
        | TermKind::Comprehension(..)
        | TermKind::Quantified(..)
        | TermKind::If(..)
        | TermKind::Let(..)
        | TermKind::Error => {}
    }
}

/// Whether its text shows its value.
fn is_written_out(term: &Term) -> bool {
    match term.kind() {
        TermKind::Literal(_) | TermKind::Members(_) => true,
        TermKind::Unary(UnaryOp::Negate, operand) => is_written_out(operand),
        TermKind::Collection(_, elements) => elements.iter().all(is_written_out),
        TermKind::Local(_)
        | TermKind::Apply(..)
        | TermKind::Builtin(..)
        | TermKind::Pick { .. }
        | TermKind::Enabled(..)
        | TermKind::Unary(..)
        | TermKind::Binary(..)
        | TermKind::And(_)
        | TermKind::Or(_)
        | TermKind::Comprehension(..)
        | TermKind::Quantified(..)
        | TermKind::If(..)
        | TermKind::Let(..)
        | TermKind::Error => false,
    }
}
